"""Small helpers for the tests of reading."""

import json
import re
import shlex
from collections.abc import Iterator
from types import SimpleNamespace
from urllib.parse import urlsplit

import openpyxl
import pytest
from pyarrow import fs

from raymotif.errors import InputError
from raymotif.io import ReadOptions, read_graph
from raymotif.io.storage import files


def edges_of(graph):
    """The edges by id, as {(lesser, greater): weight}."""
    ids = graph.ids.to_pylist()
    return {(ids[s], ids[t]): w for s, t, w in zip(graph.sources, graph.targets, graph.weights, strict=True)}


def read(source, **options):
    return read_graph(source, ReadOptions(**options))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def mock_store(monkeypatch, folder, denied=()):
    """Make each URI name a file in `folder`, on a file system that refuses the `denied` operations."""

    def deny(*_):
        raise PermissionError("Access denied")

    local = fs.SubTreeFileSystem(str(folder), fs.LocalFileSystem())
    methods = {
        **dict.fromkeys([*fs.FileSystemHandler.__abstractmethods__], deny),
        **{
            name: getattr(local, name) for name in ("get_file_info", "open_input_file", "move", "delete_file")
        },
        "get_file_info_selector": local.get_file_info,
        "open_output_stream": lambda path, _: local.open_output_stream(path),
        "get_type_name": lambda: "store",
        **dict.fromkeys(denied, deny),
    }
    handler = type("Handler", (fs.FileSystemHandler,), {k: staticmethod(v) for k, v in methods.items()})
    bucket = fs.PyFileSystem(handler())
    by_uri = SimpleNamespace(from_uri=lambda uri: (bucket, urlsplit(uri).path.lstrip("/")))
    monkeypatch.setattr(files, "fs", SimpleNamespace(**{**vars(fs), "FileSystem": by_uri}))


def check_schema_pins(reading, source, **options):
    """Its schema as JSON gives the same graph again, with none of the options that a schema holds."""
    kept = {name: options[name] for name in ("vertices", "attributes", "weight_unit") if name in options}
    again = read(source, **kept, schema=json.loads(reading.schema.to_json()))
    assert again.schema == reading.schema
    assert (again.graph.vertices(), again.graph.weighted) == (
        reading.graph.vertices(),
        reading.graph.weighted,
    )
    assert edges_of(again.graph) == edges_of(reading.graph)


def drawn(source, **options):
    """The graph in short, as "a-b b-c:2.5 d": its edges, with any weight, and then its isolated vertices.

    Every input that is drawn is also read by its own schema.
    """
    reading = read(source, **options)
    if not any(isinstance(given, Iterator) for given in (source, options.get("vertices"))):
        check_schema_pins(reading, source, **options)
    graph = reading.graph
    edges = [
        f"{a}-{b}" + (f":{weight:g}" if graph.weighted else "") for (a, b), weight in edges_of(graph).items()
    ]
    return " ".join(edges + graph.ids.filter(graph.degrees() == 0).to_pylist())


_VALUE = r"(?!(?:and|if|or|with)\b)(?:'[^']*'|[^\s,']*[^\s,.']|\.)"
_OPTION = rf"--(?:weighted|unweighted|header|no-header)\b|--[a-z-]+ {_VALUE}"


def advice(source, **options):
    """The options of each run of flags in the refusal, as a user would copy them, added to `options`."""
    with pytest.raises(InputError) as refusal:
        read(source, **options)
    pieces = []
    for run in re.findall(rf"(?:(?:{_OPTION}) ?)+", str(refusal.value)):
        piece = dict(options)
        for flag, *values in map(shlex.split, re.findall(_OPTION, run)):
            name = flag.removeprefix("--").removeprefix("no-").replace("-", "_")
            value = values[0] if values else not flag.startswith("--no-")
            piece[name] = [*piece.get(name, ()), value] if name == "missing" else value
        pieces.append(piece)
    return pieces


def advised(source, **options):
    """The graph that each piece of advice in the refusal leads to."""
    return [drawn(source, **piece) for piece in advice(source, **options)]
