"""Fetching a public graph from its publisher, and keeping it only if it is the graph that we expect."""

from __future__ import annotations

import re
import tarfile
import tempfile
import zipfile
import zlib
from http.client import HTTPException
from pathlib import Path
from urllib.request import Request, urlopen

import numpy as np
from scipy.sparse.csgraph import connected_components

from benchmarks.catalogue import Counts, Published
from benchmarks.graph_files import save_graph
from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, ReadOptions, read_graph, storage
from raymotif.io.inspection import count_triangles

_SILENT_SECONDS = 30
_MOST_BYTES = 1 << 28


class FetchError(Exception):
    """The message names the cause."""


def fetch(published: Published, path: Path, downloads: Path) -> None:
    """Save the graph at `path`, with its credit beside it. A file already in `downloads` is used instead."""
    with tempfile.TemporaryDirectory() as scratch:
        file = downloads / published.file_name
        if not file.is_file():
            file = Path(scratch, published.file_name)
            file.write_bytes(_downloaded(published.url))
        try:
            graph, labels = _read(published, file, Path(scratch))
        except (InputError, OSError, EOFError, zlib.error, zipfile.BadZipFile, tarfile.TarError) as error:
            raise FetchError(f"{published.file_name} cannot be read: {error}") from None
    if (found := Counts(graph.vertex_count, graph.edge_count, count_triangles(graph))) != published.counts:
        raise FetchError(f"{published.file_name} holds another graph: {found}, not {published.counts}")
    path.parent.mkdir(parents=True, exist_ok=True)
    credit = f"{published.credit}.\nFrom {published.url}, whose terms of use apply.\n"
    storage.write_atomically(
        path.with_suffix(".credit.txt"), lambda out: out.write(credit.encode()), force=True
    )
    save_graph(graph, labels, path)


def _downloaded(url: str) -> bytes:
    try:
        with urlopen(
            Request(url, headers={"User-Agent": "raymotif-benchmarks"}), timeout=_SILENT_SECONDS
        ) as reply:
            content, promised = reply.read(_MOST_BYTES + 1), int(reply.headers.get("Content-Length", 0))
    except (OSError, HTTPException, ValueError) as error:
        raise FetchError(f"{url} did not answer with the file: {error}") from None
    if len(_limited(content)) < promised:
        raise FetchError(f"the download of {url} was cut short")
    return content


def _limited(content: bytes) -> bytes:
    if len(content) > _MOST_BYTES:
        raise FetchError("the file is far larger than the graph")
    return content


def _read(published: Published, file: Path, scratch: Path) -> tuple[Graph, np.ndarray | None]:
    if published.member:
        content, file = _member(file, published.member), scratch / published.member
        # Without its names, a GML file's vertices go by the numbers that its labels are found under.
        file.write_bytes(re.sub(rb'\blabel\s+"[^"]*"', b"", content) if published.label_count else content)
    graph = read_graph(file, ReadOptions(**published.reading)).graph
    kept = np.flatnonzero(graph.degrees())
    if published.largest_component:
        components = connected_components(graph.adjacency(), directed=False)[1]
        kept = np.flatnonzero(components == np.bincount(components).argmax())
    return graph.induced(kept), _labels(graph, kept, file) if published.label_count else None


def _member(archive: Path, name: str) -> bytes:
    """Nothing is unpacked to a path that the archive chooses."""
    if zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            for entry in zipped.namelist():
                if Path(entry).name == name:
                    return _limited(zipped.open(entry).read(_MOST_BYTES + 1))
    elif tarfile.is_tarfile(archive):
        with tarfile.open(archive) as packed:
            for item in packed:
                if item.isfile() and Path(item.name).name == name:
                    return _limited(packed.extractfile(item).read(_MOST_BYTES + 1))
    raise FetchError(f"{archive.name} is not an archive that holds {name}")


def _labels(graph: LabelledGraph, kept: np.ndarray, file: Path) -> np.ndarray:
    values = dict(re.findall(r"\bid\s+(\d+)\s+value\s+(\d+)", file.read_text("latin-1")))
    ids = graph.ids.take(kept).to_pylist()
    if not values.keys() >= set(ids):
        raise FetchError(f"{file.name} does not give every vertex a value")
    return np.array([int(values[vertex]) for vertex in ids])
