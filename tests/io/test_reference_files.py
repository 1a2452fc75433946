"""Files as they circulate, where the reference data is present."""

import csv
import io
import json

import pytest
from typer.testing import CliRunner

from raymotif.cli import app
from raymotif.io import inspect
from tests.io.support import check_schema_pins
from tests.support import SHARED, needs_shared

pytestmark = needs_shared
FORMS = SHARED / "input-forms"
CASES = [
    (expected.parent, json.loads(line))
    for expected in sorted(FORMS.rglob("expected.jsonl"))
    for line in expected.read_text().splitlines()
]


@pytest.mark.parametrize(("folder", "case"), CASES, ids=[case["file"] for _, case in CASES])
def test_input_form(folder, case, monkeypatch, tmp_path):
    monkeypatch.chdir(folder)
    words = ["inspect", case["file"], *case.get("options", [])]
    done = CliRunner().invoke(app, [*words, "--edges", "--save-schema", str(tmp_path / "schema.json")])
    if "refusal" in case:
        assert done.exception.exit_code == 2
        assert case["refusal"] in str(done.exception)
        return
    assert done.exit_code == 0, done.exception
    rows = list(csv.reader(io.StringIO(done.stdout)))[1:]
    assert sorted((*sorted(row[:2]), float(row[2])) for row in rows) == sorted(
        (*sorted(edge[:2]), edge[2]) for edge in case["edges"]
    )
    assert json.loads(CliRunner().invoke(app, [*words, "--json"]).stdout)["vertices"] == case["vertices"]
    roster = words[words.index("--vertices") :][:2] if "--vertices" in words else []
    pinned = [*words[:2], *roster, "--edges", "--schema", str(tmp_path / "schema.json")]
    assert CliRunner().invoke(app, pinned).stdout == done.stdout


@pytest.mark.parametrize(
    ("name", "options", "counts"),
    [
        ("jazz.net", {}, (198, 2742, 17899, False)),
        ("caltech.mtx", {}, (769, 16656, 119563, False)),
        ("usair.txt", {}, (332, 2126, 12181, False)),
        ("lesmis.gml", {}, (77, 254, 467, True)),
        ("email-eu-core.txt", {}, (1005, 16064, 105461, False)),
        ("hospital.gz", {"source_column": 2, "target_column": 3, "count": True}, (75, 1139, 8215, True)),
    ],
)
def test_published_graph(name, options, counts):
    found = inspect(SHARED / "graphs" / "as-found" / name, **options)
    assert (found.vertices, found.edges, found.triangles, found.weighted) == counts
    check_schema_pins(found, SHARED / "graphs" / "as-found" / name)
