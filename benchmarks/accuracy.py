"""Cut errors, communities and degrees on real graphs. With one seed, all parts take about an hour."""

from __future__ import annotations

import argparse
import json
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, fields
from multiprocessing import get_context
from typing import Any, NamedTuple

import numpy as np

import raymotif
from benchmarks.attributes import roster_of
from benchmarks.curators import curator_for
from benchmarks.scoring import Reference, mean_and_spread, parser_with_shared, print_table
from raymotif.graph import Graph
from raymotif.inference.answers import Answers
from raymotif.inference.core.likelihood import answers_likelihood
from raymotif.inference.core.motif_total import MotifTotal
from raymotif.inference.core.pooling import PairMeans
from raymotif.inference.posterior import Chains, Means, Posterior
from raymotif.options import DEFAULT_REPETITIONS, ReleaseOptions
from raymotif.privacy.budget import Budget
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.noise import Noise
from raymotif.runtime.inline import InlineExecutor
from raymotif.settings import Settings
from raymotif.settings.inference import InferenceSettings
from raymotif.settings.synthesis import Corrections
from raymotif.strategies.guided.method import Guided
from raymotif.synthesis.pipeline import sparsifier
from raymotif.synthesis.result import Synthesis
from raymotif.triangles import Pattern, triangle_total

SMALL = ("jazz", "usair", "caltech", "email-eu-core", "polblogs", "chameleon")
MIDDLING = ("facebook", "ca-grqc")
LARGE = ("facebook-pages", "email-enron", "github", "ca-condmat")
OTHER_LARGE = ("ca-hepph", "deezer-hu", "cornell")
WEIGHTED = ("hospital", "lesmis", "celegans")
VARIANTS: dict[str, dict[str, Any]] = {
    "default": {},
    "no estimate": {},
    "no descent": {"steps": 0},
    "one repetition": {"repetitions": 1},
    "`--unweighted-output`": {"unweighted_output": True},
    "`rr`": {"method": "rr"},
    "`laplace`": {"method": "laplace"},
    "`paper`": {"method": "paper"},
}
FOCUSES = {focus: {"focus": focus} for focus in ("balanced", "triangles", "communities")}
WITHOUT_A_CORRECTION = {
    f"no `{item.name}`": {f"synthesis.corrections.{item.name}": False} for item in fields(Corrections)
}
CORRECTED = ("jazz", "caltech", "ca-grqc")  # the last has a rim


class Run(NamedTuple):
    graph: str
    epsilon: float
    seed: int
    variant: str = "default"


class Score(NamedTuple):
    error: float
    expected: float
    edges: float  # as a share of the input's
    communities: float
    degrees: float
    isolated: float


@dataclass
class Scorer:
    """Makes each release once, side by side with others."""

    reference: Reference
    seeds: int
    pool: ProcessPoolExecutor
    settings: Settings
    attributes: list[str] | None

    def __post_init__(self) -> None:
        self._started: dict[Run, Any] = {}

    def __call__(
        self, graphs: Sequence[str], epsilons: Sequence[float], variant: str = "default"
    ) -> np.ndarray:
        """Indexed by the field of `Score`, graph, ε and seed."""
        runs = [Run(g, e, seed, variant) for g in graphs for e in epsilons for seed in range(self.seeds)]
        for run in runs:
            if run not in self._started:
                self.reference.path(run.graph)  # found here, so that the workers agree on it
                self._started[run] = self.pool.submit(
                    _score, self.reference, run, self.settings, self.attributes
                )
        scores = np.array([self._started[run].result() for run in runs])
        return scores.T.reshape(len(Score._fields), len(graphs), len(epsilons), self.seeds)


def _score(reference: Reference, run: Run, settings: Settings, attributes: list[str] | None) -> Score:
    graph, seed = reference.graph(run.graph), 1000 + run.seed
    settings = settings.changed(WITHOUT_A_CORRECTION.get(run.variant, {}))
    options = {"insecure_seed": seed, "settings": settings, **(VARIANTS | FOCUSES).get(run.variant, {})}
    if run.variant == "no estimate":
        result = _without_a_model(graph.unlabelled(), ReleaseOptions(run.epsilon, **options))
        made, details = graph.labelling(result.graph), result.details
    else:
        source = reference.path(run.graph) if attributes else graph
        if attributes:
            options |= {"vertices": roster_of(source), "attributes": attributes}
        with warnings.catch_warnings(action="ignore"):
            release = raymotif.release(source, run.epsilon, ray="off", **options)
        made, details = release.graph, release.receipt
    expected, scores = details.get("expected_cut_error", np.nan), reference.scores(run.graph, made)
    return Score(
        scores["cut_error"],
        expected,
        made.edge_count / graph.edge_count,
        scores["communities_kept"],
        scores["degree_error"],
        float(np.mean(made.degrees() == 0)),
    )


def _without_a_model(graph: Graph, options: ReleaseOptions) -> Synthesis:
    """The usual measuring and sparsifier, with the answers at face value in between."""
    curator = curator_for(graph, Budget(options.epsilon), Noise(options.insecure_seed))
    posterior = _answers_at_face_value(Guided().measure(curator, options), options.settings.inference)
    *seeds, last = np.random.SeedSequence(options.insecure_seed).spawn(DEFAULT_REPETITIONS + 1)
    return sparsifier(posterior, options, InlineExecutor(), seeds, np.random.default_rng(last))


def _answers_at_face_value(measured: Measurements, settings: InferenceSettings) -> Posterior:
    """Each positive answer is an edge with one and the same chance, and the totals are unbiased."""
    answers = Answers.of(measured).matrix().astype(float)
    yeses = Graph.from_pairs(len(answers), *np.nonzero(np.triu(answers > 0)))
    chances = np.full(yeses.edge_count, np.clip(answers.sum() / 2 / yeses.edge_count, 1e-3, 1))
    total = max(1.0, np.sum(answers * (answers @ answers)) / 6)
    triangles = Pattern.of(yeses).two_step(yeses.weights) * (total / triangle_total(yeses))
    draw = yeses.with_weights(yeses.weights * (total / triangle_total(yeses)) ** (1 / 3))
    means = Means(PairMeans(yeses.with_weights(chances), chances, triangles, chances, chances), rim=None)
    as_counted = MotifTotal(np.ones(1), settings.total.largest_scale)
    no_chains = Chains(answers_likelihood(Answers.of(measured), settings), [], np.empty((0, 0, 0)))
    return Posterior(measured, means, as_counted, [draw], no_chains, settings)


def _geometric_mean(errors: np.ndarray) -> np.ndarray:
    return np.exp(np.log(errors).mean(axis=0))


def _table(scorer: Scorer, graphs: Sequence[str], epsilons: Sequence[float], with_mean: bool = False) -> None:
    errors, expected, edges, *_ = scorer(graphs, epsilons)

    def rows() -> Iterator[list[str]]:
        for k, graph in enumerate(map(scorer.reference.title, graphs)):
            ratios = expected[k] / np.maximum(errors[k], 1e-4), edges[k]
            yield [graph, *map(mean_and_spread, errors[k]), *(f"{r.min():.2f}–{r.max():.2f}" for r in ratios)]
        if with_mean:
            yield ["**geometric mean**", *map(mean_and_spread, _geometric_mean(errors)), "", ""]

    print_table(["Graph", *(f"ε = {e:g}" for e in epsilons), "Expected ÷ true", "Edges ÷ input's"], rows())


def _structure(scorer: Scorer, graphs: Sequence[str], epsilon: float, variant: str) -> None:
    errors, expected, edges, communities, degrees, isolated = scorer(graphs, [epsilon], variant)[:, :, 0]
    figures = np.array([errors, communities, degrees, isolated, expected / errors, edges]).mean(axis=2).T
    titles = [*map(scorer.reference.title, graphs), "**mean**"][: len(graphs) + (graphs in (SMALL, LARGE))]
    rows = (
        [title, *(f"{figure:.3f}" for figure in row[:3]), f"{row[3]:.1%}", f"{row[4]:.2f}", f"{row[5]:.2f}"]
        for title, row in zip(titles, [*figures, figures.mean(axis=0)], strict=False)
    )
    columns = ["Cut error", "Communities", "Degree error", "No edge", "Expected ÷ true", "Edges ÷ input's"]
    print_table([f"{variant}, ε = {epsilon:g}", *columns], rows)


def _large(scorer: Scorer, focus: str, chosen: Sequence[str] | None) -> None:
    for graphs in [chosen] if chosen else [LARGE, OTHER_LARGE]:
        _structure(scorer, graphs, 2, focus)
    for epsilon in (1, 4) if focus == "communities" and not chosen else ():
        _structure(scorer, LARGE, epsilon, focus)


def _extremes(scorer: Scorer) -> None:
    graphs, epsilons = (*SMALL, *WEIGHTED), (0.1, 0.5, 16)
    rows = zip(map(scorer.reference.title, graphs), scorer(graphs, epsilons)[0], strict=True)
    print_table(
        ["Graph", *(f"ε = {e:g}" for e in epsilons)], ([g, *map(mean_and_spread, row)] for g, row in rows)
    )


def _ablation(scorer: Scorer) -> None:
    graphs, epsilons = SMALL[:3], (1, 2, 4)
    rows = (
        [variant, *map(mean_and_spread, _geometric_mean(scorer(graphs, epsilons, variant)[0]))]
        for variant in VARIANTS
        if variant != "`paper`"
    )
    print_table(["; ".join(map(scorer.reference.title, graphs)), *(f"ε = {e}" for e in epsilons)], rows)


def _corrections(scorer: Scorer, graphs: Sequence[str]) -> None:
    def rows(graph: str) -> Iterator[list[str]]:
        for variant in ("default", *WITHOUT_A_CORRECTION):
            errors, expected, _, communities, degrees, _ = scorer([graph], [2], variant)[:, 0, 0]
            yield [variant, *map(mean_and_spread, (errors, communities, degrees, expected / errors))]

    columns = ["Cut error", "Communities", "Degree error", "Expected ÷ true"]
    for graph in graphs:
        print_table([f"{scorer.reference.title(graph)}, ε = 2", *columns], rows(graph))


def _plot(scorer: Scorer, file: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.subplots()
    for variant in ("default", "`rr`", "`laplace`", "`paper`"):
        epsilons = (0.25, 2, 16) if variant == "`paper`" else (0.25, 0.5, 1, 2, 4, 8, 16)
        errors = scorer(["jazz"], epsilons, variant)[0, 0].mean(axis=-1)
        label = "guided" if variant == "default" else variant.strip("`")
        axes.loglog(epsilons, np.maximum(errors, 1e-4), "o-", label=label)
    axes.axhline(1, color="grey", linestyle=":", label="an empty graph")
    axes.set(xlabel="ε", ylabel=f"Triangle cut error: {scorer.reference.title('jazz')}", ylim=(2e-3, 30))
    axes.set_xticks([0.25, 0.5, 1, 2, 4, 8, 16], ["0.25", "0.5", "1", "2", "4", "8", "16"])
    axes.set_xticks([], minor=True)
    axes.legend()
    figure.savefig(file, dpi=110, metadata={"Software": None})


def _change(text: str) -> dict[str, Any]:
    """The change of one setting that NAME=VALUE asks for."""
    name, _, value = text.partition("=")
    try:
        change = {name: json.loads(value)}
        Settings().changed(change)
    except (AttributeError, TypeError, ValueError):
        raise argparse.ArgumentTypeError(
            f"{text!r} must be a dotted name from raymotif/settings and a JSON value, such as "
            "inference.chain.temperature=0.9"
        ) from None
    return change


def main() -> None:
    parts = {
        "small": lambda: _table(scorer, SMALL, (1, 2, 4), with_mean=True),
        "structure": lambda: _structure(scorer, SMALL, 2, "default"),
        "middling": lambda: _structure(scorer, MIDDLING, 2, "default"),
        **{focus: lambda focus=focus: _large(scorer, focus, given.graphs) for focus in FOCUSES},
        "weighted": lambda: _table(scorer, WEIGHTED, (1, 2, 4)),
        "extremes": lambda: _extremes(scorer),
        "ablation": lambda: _ablation(scorer),
        "corrections": lambda: _corrections(scorer, given.graphs or CORRECTED),
        "plot": lambda: _plot(scorer, given.plot),
    }
    parser = parser_with_shared(__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument(
        "--graphs", nargs="+", help="in place of the usual ones, for the focuses and corrections"
    )
    parser.add_argument(
        "--set", type=_change, action="append", default=[], metavar="NAME=VALUE", help="change a setting"
    )
    parser.add_argument("--attributes", nargs="+", help="to declare, for --graphs that have a vertex table")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--plot", default="docs/error.png", metavar="FILE")
    parser.add_argument("--workers", type=int, help="releases at a time (default: one for each core)")
    given = parser.parse_args()
    settings = Settings().changed({name: value for change in given.set for name, value in change.items()})
    with ProcessPoolExecutor(given.workers, mp_context=get_context("spawn")) as pool:
        scorer = Scorer(given.shared, given.seeds, pool, settings, given.attributes)
        for part in given.parts:
            parts[part]()


if __name__ == "__main__":
    main()
