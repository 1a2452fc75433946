"""A schema that an earlier raymotif saved must still pin the same reading."""

import json
from pathlib import Path

from tests.io.support import edges_of, read

SAMPLE = Path(__file__).parent / "schema-v1"


def test_a_schema_of_version_1_opens_whole():
    reading = read(SAMPLE / "loans.csv", vertices=SAMPLE / "members.csv", schema=SAMPLE / "schema.json")
    assert edges_of(reading.graph) == {("1", "2"): 1.5, ("3", "4"): 2.25}
    assert reading.graph.vertex_count == 5
    saved, loaded = json.loads((SAMPLE / "schema.json").read_text("utf-8")), reading.schema.to_dict()
    assert [loaded[part] for part in ("graph", "vertex_list")] == [saved["graph"], saved["vertex_list"]]
