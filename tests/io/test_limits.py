"""Each stated limit ends in a refusal that names it."""

import gzip
import zipfile

import pyarrow as pa
import pytest
from pyarrow import parquet

from raymotif.errors import InputError
from raymotif.io.storage import limits
from tests.io.support import read


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("*Vertices 99999999999\n", "declares.*limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n99999999999 99999999999 0\n", "declares.*limit"),
        ("graph [" + " a [" * 200, "nested.*limit"),
        ("<graphml>" + "<a>" * 200, "nested.*limit"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml><graph><node id="&a;"/></graph></graphml>', "not expanded"),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "graph.csv">]><graphml>&a;</graphml>', "not expanded"),
    ],
    ids=lambda value: value[:20],
)
def test_declared_sizes_nesting_and_entities(saved, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(content))


def test_line_length(saved):
    assert read(saved("a,b\nc," + "d" * (limits.LINE_BYTES - 2) + "\n")).graph.edge_count == 2
    with pytest.raises(InputError, match="Line 2 is longer than the limit"):
        read(saved("a,b\nc," + "d" * limits.LINE_BYTES))


def test_file_size(saved):
    with open(path := saved(""), "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 2 GiB"):
        read(path)


def test_decompressed_size(saved, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION_FREE_BYTES", 2**16)
    rows = b"a,b\n" * 10**6
    with zipfile.ZipFile(tmp_path / "g.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("g.csv", rows)
    parquet.write_table(
        pa.table({"source": ["a" * 999] * 999, "target": ["b"] * 999}), tmp_path / "g.parquet"
    )
    for path in (saved(gzip.compress(rows)), tmp_path / "g.zip", tmp_path / "g.parquet"):
        with pytest.raises(InputError, match="decompresses to more than the limit"):
            read(path)
