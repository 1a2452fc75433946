"""What scripts are written against. A later release may add to it, and may take nothing away."""

import inspect
import json
from dataclasses import MISSING, fields
from pathlib import Path

import pytest
import typer

import raymotif
from raymotif import analysis
from raymotif.cli import app
from raymotif.io import Inspection, LabelledGraph, ReadOptions
from raymotif.options import DEFAULT_REPETITIONS, ReleaseOptions
from raymotif.releasing.request import Request
from tests.releasing.support import QUICK, receipt_of, write_manifest
from tests.support import ROOT

READING = (
    "--vertices --source-column --target-column --weight-column --weighted --unweighted --count --merge "
    "--weight-unit --format --delimiter --header --no-header --encoding --decimal --skip-rows --sheet "
    "--attributes --schema"
)
# The number of arguments, the required flags, and the others.
COMMANDS = {
    "": (0, "", "--version"),
    "release": (
        1,
        "--epsilon --output",
        "--method --motif --delta --repetitions --steps --step-size --solver --edges --unweighted-output "
        "--nonnegative --ray --ledger --dataset --save-measurements --insecure-seed --no-escape --force "
        f"--quiet --resume --start-over --pseudonyms --label --unit-name {READING}",
    ),
    "resample": (
        1,
        "--output",
        "--repetitions --steps --edges --unweighted-output --weighted-output --insecure-seed --ray "
        "--no-escape --force --quiet",
    ),
    "batch": (1, "", "--ray --parallel --json --quiet"),
    "query": (
        1,
        "--epsilon",
        f"--set --labels --motif --ledger --dataset --insecure-seed --json --label {READING}",
    ),
    "statement": (1, "", ""),
    "ledger init": (1, "--dataset --epsilon", "--delta"),
    "ledger show": (1, "", "--json"),
    "plan": (
        0,
        "--vertex-count --epsilon",
        "--method --motif --weighted --delta --repetitions --steps --json",
    ),
    "inspect": (1, "", f"--json --edges --escape --no-escape --save-schema --force {READING}"),
    "evaluate": (
        2,
        "",
        f"--motif --communities --synthetic-weighted --json --report --force --pseudonyms {READING}",
    ),
    "cut": (1, "", f"--set --labels --motif --json {READING}"),
    "communities": (1, "--count --output", f"--motif --count-rows --no-escape --force {READING}"),
    "sparsify": (1, "--edges --output", f"--motif --seed --no-escape --force {READING}"),
}
# The required parameters, the optional ones that may go by position, and those that go by keyword.
FUNCTIONS = {
    "release": ("graph epsilon", "", ""),
    "resample": ("measurements", "output", "force escape ray"),
    "batch": ("manifest", "", "ray parallel"),
    "statement": ("receipt", "", ""),
    "ledger_init": ("ledger dataset epsilon", "delta", ""),
    "ledger_show": ("ledger", "", ""),
    "plan": ("vertex_count epsilon", "", "weighted"),
    "inspect": ("source", "", ""),
    "evaluate": ("original synthetic", "", "motif communities synthetic_weighted report force"),
    "mixing": ("graph attribute", "", ""),
    "cut": ("graph", "sets", "labels motif"),
    "communities": ("graph", "count", "motif output force escape count_rows"),
    "sparsify": ("graph edges", "", "motif seed output force escape"),
}
KEYWORDS = {
    ReleaseOptions: "method motif delta repetitions steps step_size solver edges unweighted_output "
    "nonnegative insecure_seed",
    ReadOptions: "vertices source_column target_column weight_column weighted unweighted count merge "
    "weight_unit format delimiter header encoding decimal skip_rows sheet attributes schema",
    Request: "output force escape ray ledger dataset save_measurements resume start_over pseudonyms",
}
RESULTS = {
    raymotif.Release: "graph receipt write resumed_from to_networkx to_igraph to_pandas",
    raymotif.Outcome: "dataset output status receipt error exit_code",
    raymotif.Answers: "motif epsilon private protected_unit confidence sets to_dict",
    LabelledGraph: "to_arrow to_networkx to_scipy matrix_ids vertices write vertex_count edge_count "
    "to_igraph to_pandas vertex_table",
    analysis.Mixing: "attribute values sizes weights assortativity",
    Inspection: "vertices edges triangles weighted notices graph to_dict schema",
    analysis.Plan: "charges memory_bytes refusal to_dict",
    analysis.Evaluation: "cut_error cut_error_upper_bound notices to_dict to_html",
    analysis.Cuts: "sets notices to_dict",
    analysis.SetCut: "name size cut volume conductance",
    analysis.Communities: "labels sizes notices to_arrow write",
    analysis.Sparsifier: "graph input_edges notices",
}
JSON_KEYS = {
    "inspect graph.csv": "vertices edges triangles weighted",
    "evaluate graph.csv graph.csv": "cut_error cut_error_upper_bound",
    "plan --vertex-count 30 --epsilon 2": "epsilon delta method charges memory_bytes refusal",
    "ledger show ledger.db": "datasets",
}
RECEIPT_KEYS = (
    "format_version version epsilon delta method motif private charges protected_unit weighted weight_unit "
    "vertex_count vertex_source vertex_note options warnings ids_escaped finished expected_cut_error "
    "public_attributes"
)


def commands_under(command, name=""):
    yield name, command
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands_under(inner, f"{name} {word}".strip())


def flags_of(command):
    """Each flag, and whether it is required."""
    options = [parameter for parameter in command.params if parameter.param_type_name == "option"]
    return {flag: option.required for option in options for flag in [*option.opts, *option.secondary_opts]}


ACTUAL = dict(commands_under(typer.main.get_command(app)))
REFERENCE = (ROOT / "docs/reference.md").read_text("utf-8")


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_flags_and_requires_no_more(name):
    argument_count, required, optional = COMMANDS[name]
    flags = flags_of(ACTUAL[name])
    arguments = [parameter for parameter in ACTUAL[name].params if parameter.param_type_name == "argument"]
    assert sum(argument.required for argument in arguments) <= argument_count <= len(arguments)
    assert set(f"{required} {optional}".split()) <= set(flags)
    assert {flag for flag in flags if flags[flag]} <= set(required.split())


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_keeps_its_parameters_and_requires_no_more(name):
    required, optional, keywords = (names.split() for names in FUNCTIONS[name])
    signature, positional = inspect.signature(getattr(raymotif, name)), required + optional
    assert name in raymotif.__all__
    assert list(signature.bind(*positional).arguments) == positional
    assert list(signature.bind(**dict.fromkeys(required)).arguments) == required
    assert set(keywords) <= set(signature.parameters)


@pytest.mark.usefixtures("workplace")
def test_functions_take_the_options_as_keywords():
    given = {}
    for kind, names in KEYWORDS.items():
        defaults = {item.name: item.default for item in fields(kind) if item.default is not MISSING}
        given[kind] = {name: defaults[name] for name in names.split()}
    shaping, reading, own = given.values()
    own |= {"ray": "off", "save_measurements": "kept"}
    assert raymotif.release("graph.csv", 2, **(shaping | QUICK), **reading, **own).graph.vertex_count == 30
    assert raymotif.plan(30, 2, **shaping).method == "guided"
    assert raymotif.inspect("graph.csv", **reading).vertices == 30
    changes = {"repetitions": 1, "steps": 1, "edges": 20, "unweighted_output": True, "insecure_seed": 0}
    assert raymotif.resample("kept", ray="off", **changes).graph.edge_count <= 20


@pytest.mark.parametrize(
    ("option", "choices"),
    [("method", "guided paper laplace rr"), ("motif", "triangle wedge edge"), ("solver", "newton scs")],
)
def test_an_option_keeps_its_choices_and_its_default(option, choices):
    for choice in choices.split():
        assert getattr(ReleaseOptions(1, **{option: choice}), option) == choice
    flag = next(parameter for parameter in ACTUAL["release"].params if parameter.name == option)
    assert getattr(ReleaseOptions(1), option) == flag.default == choices.split()[0]


def test_the_help_gives_the_real_number_of_repetitions():
    """It is written out there, since importing it would load SciPy for every `--help`."""
    flag = next(parameter for parameter in ACTUAL["release"].params if parameter.name == "repetitions")
    assert flag.help.endswith(f"Default: {DEFAULT_REPETITIONS}.")


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_keeps_its_attributes(kind):
    assert set(RESULTS[kind].split()) <= {*dir(kind), *(item.name for item in fields(kind))}


def test_errors_keep_their_names_and_exit_statuses():
    statuses = {"RaymotifError": 1, "UnwrittenError": 1, "InputError": 2, "BudgetExhaustedError": 3}
    for name, status in statuses.items():
        assert issubclass(getattr(raymotif, name), raymotif.RaymotifError)
        assert getattr(raymotif, name).exit_code == status
    assert issubclass(raymotif.PrivacyWarning, UserWarning)


@pytest.mark.usefixtures("workplace")
@pytest.mark.parametrize("words", JSON_KEYS)
def test_json_keeps_its_keys(words, command):
    assert set(JSON_KEYS[words].split()) <= set(json.loads(command(words, "--json").stdout))


@pytest.mark.usefixtures("workplace")
def test_a_batch_keeps_the_keys_of_its_outcomes_and_receipts(command):
    manifest = write_manifest({"output": "out/graph.csv", **QUICK})
    (outcome,) = json.loads(command("batch", manifest, "--ray off --json").stdout)
    receipt = receipt_of("out/graph.csv")
    assert set(RESULTS[raymotif.Outcome].split()) <= set(outcome)
    assert set(RECEIPT_KEYS.split()) <= set(receipt)
    assert {"name", "epsilon", "delta"} <= set(receipt["charges"][0])
    assert (receipt["vertex_source"], receipt["version"]) == ("file", raymotif.__version__)
    assert [key for key in receipt if f"`{key}`" not in REFERENCE] == []


@pytest.mark.usefixtures("workplace")
def test_tables_keep_their_columns(command):
    command("release graph.csv --epsilon 2 --method rr --ray off --output out.csv")
    command("communities graph.csv --count 2 --output labels.csv")
    assert Path("out.csv").read_text().startswith("source,target,weight\n")
    assert Path("labels.csv").read_text().startswith("vertex,label\n")
    assert command("inspect graph.csv --edges").stdout.startswith("source,target,weight\n")


@pytest.mark.parametrize("name", ACTUAL)
def test_help_shows_no_value_after_a_switch(name, command):
    shown = command(name, "--help").stdout
    assert "--help" in shown
    assert "<bool>" not in shown
