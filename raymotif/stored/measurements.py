"""Noisy measurements on disk, from which more graphs can be made for no more budget.

The file is a zip of `header.json` and one `.npy` for each array. Nothing in it is pickled, and it holds
released and public values only.
"""

from __future__ import annotations

import ast
import io
import json
import zipfile
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any, BinaryIO, get_args, get_origin, get_type_hints

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.graph import Graph, pair_count
from raymotif.io import LabelledGraph, storage
from raymotif.io.labelled import OwnIds
from raymotif.io.storage import Location, limits
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.mixing_tables import cell_count
from raymotif.stored.public_attributes import restored_attributes, stored_attributes
from raymotif.stored.receipt import Receipt, check_settled

FORMAT_NAME, FORMAT_VERSION = "raymotif.measurements", 2
_HEADER = "header.json"


@dataclass(frozen=True, repr=False)
class SavedMeasurements:
    measurements: Measurements
    vertices: LabelledGraph  # only its ids and attributes count
    receipt: Receipt  # as it stands after measuring
    charge_id: str | None = None  # of the charge in a ledger that paid for them


def save_measurements(saved: SavedMeasurements, location: Location, force: bool = False) -> None:
    values = {item.name: getattr(saved.measurements, item.name) for item in fields(saved.measurements)}
    attributes = stored_attributes(values.pop("attributes"))
    arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    header = {
        "format": FORMAT_NAME,
        "format_version": FORMAT_VERSION,
        "receipt": saved.receipt,
        "scalars": {name: _plain(value) for name, value in values.items() if name not in arrays},
        "ids": saved.vertices.ids.to_pylist(),
        **_described_ids(saved.vertices),
        "attributes": attributes,
        "charge_id": saved.charge_id,
    }

    def write(stream: BinaryIO) -> None:
        with zipfile.ZipFile(stream, "w") as archive:
            archive.writestr(zipfile.ZipInfo(_HEADER), json.dumps(header))  # a bare ZipInfo has no time
            for name, array in arrays.items():
                with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                    np.save(member, array, allow_pickle=False)

    storage.write_atomically(location, write, force=force)


def load_measurements(location: Location) -> SavedMeasurements:
    content = storage.read_bytes(location)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
                raise ValueError("too large")
            header = json.loads(archive.read(_HEADER))
            _check_format(header, location)
            arrays = {
                name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
                for name in archive.namelist()
                if name != _HEADER
            }
        check_settled(header["receipt"])
        vertices = _vertices(header)
        measurements = _filled({**header["scalars"], **arrays, "attributes": vertices.attributes})
        _check_fit(measurements, header["receipt"])
        if not isinstance(charge_id := header.get("charge_id"), str | None):
            raise TypeError("charge_id")
        return SavedMeasurements(measurements, vertices, header["receipt"], charge_id)
    except InputError:
        raise
    except Exception:  # zip, JSON, NumPy and Arrow each have their own ways to refuse
        raise InputError(
            f"{location} is not a file of raymotif's measurements, or is damaged. Give the file that "
            "--save-measurements wrote, or restore it from a backup."
        ) from None


def _check_format(header: dict[str, Any], location: Location) -> None:
    if header["format"] != FORMAT_NAME:
        raise ValueError("another format")
    if header["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"The measurements {location} have format {header['format_version']}, and this raymotif reads up "
            f"to {FORMAT_VERSION}. Upgrade raymotif."
        )


def _filled(values: dict[str, Any]) -> Measurements:
    for name, hint in get_type_hints(Measurements).items():
        kinds = get_args(hint) if type(None) in get_args(hint) else (hint,)
        allowed = tuple(int | float if kind is float else get_origin(kind) or kind for kind in kinds)
        if name in values and not isinstance(values[name], allowed):
            raise TypeError(name)
    return Measurements(**values)


def _check_fit(measured: Measurements, receipt: Receipt) -> None:
    """The file may be someone else's, and the compiled kernels check no index."""
    count, core = measured.vertex_count, measured.core
    pairs = pair_count(len(core))
    lengths = [
        (measured.answers, pairs if measured.weighted else (pairs + 7) // 8),
        (measured.degrees, count),
        (measured.rim_degrees, count),
        (measured.spoke_degrees, count - len(core)),
    ]
    if not (
        (count, measured.weighted) == (receipt["vertex_count"], receipt["weighted"])
        and core.dtype.kind == "i"
        and (np.diff(core, prepend=-1, append=count) > 0).all()
        and 0 < measured.pair_epsilon <= receipt["epsilon"]
        and all(part is None or _is_table(part, size) for part, size in lengths)
        and (measured.degrees is None or 0 < measured.degree_epsilon <= receipt["epsilon"])
        and _rim_fits(measured)
        and _tables_fit(measured)
    ):
        raise ValueError("the parts do not fit together")


def _rim_fits(measured: Measurements) -> bool:
    """A rim has waves, or in version 1 its degrees."""
    waves, groups, counts, totals = measured.waves, measured.groups, measured.counts, measured.group_totals
    count, by_degrees = (
        measured.vertex_count,
        (measured.degrees, measured.rim_degrees, measured.spoke_degrees),
    )
    if waves is None or groups is None or counts is None or totals is None:
        none_at_all = all(part is None for part in (waves, groups, counts, totals))
        return none_at_all and (len(measured.core) == count or all(part is not None for part in by_degrees))
    width = counts.shape[-1]
    return (
        measured.degrees is not None
        and 0 < measured.group_epsilon < np.inf
        and _is_table(counts, count, width)
        and _is_table(totals, 2, width, width)
        and all(_is_numbering(part, count, end) for part, end in ((waves, count), (groups, width)))
    )


def _tables_fit(measured: Measurements) -> bool:
    widths, epsilons, tables = measured.mixing_widths, measured.mixing_epsilons, measured.mixing_tables
    if widths is None or epsilons is None or tables is None:
        return widths is None and epsilons is None and tables is None
    count = len(measured.codes)
    return (
        _is_numbering(widths - 1, count, measured.vertex_count)
        and _is_table(tables, count, tables.shape[-1])
        and tables.shape[-1] >= cell_count(int(widths.max()))  # zeros fill what a table did not need
        and _is_table(epsilons, count)
        and bool(((epsilons > 0) | ((epsilons == 0) & (len(measured.rim) == 0))).all())
    )


def _is_table(array: np.ndarray, *shape: int) -> bool:
    return array.shape == shape and bool(np.isfinite(array).all())


def _is_numbering(array: np.ndarray, length: int, end: int) -> bool:
    return array.shape == (length,) and array.dtype.kind == "i" and 0 <= array.min() <= array.max() < end


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _described_ids(graph: LabelledGraph) -> dict[str, Any]:
    """How to get the caller's ids back from their text. Ids of other types come back as text."""
    description: dict[str, Any]
    with suppress(ValueError, SyntaxError, TypeError, pa.ArrowException):
        if isinstance(graph.own_ids, np.ndarray):
            description = {"id_literals": [repr(_plain(vertex)) for vertex in graph.own_ids]}
        elif graph.own_ids is not None:
            description = {"id_type": str(getattr(graph.own_ids.type, "value_type", graph.own_ids.type))}
        else:
            return {}
        if LabelledGraph(graph, graph.ids, _own_ids(graph.ids, description)).vertices() == graph.vertices():
            return description
    return {}


def _own_ids(ids: pa.Array, header: dict[str, Any]) -> OwnIds | None:
    if "id_literals" in header:
        return np.fromiter(map(ast.literal_eval, header["id_literals"]), object, len(ids))
    return ids.cast(pa.type_for_alias(header["id_type"])) if "id_type" in header else None


def _vertices(header: dict[str, Any]) -> LabelledGraph:
    ids, none = pa.array(header["ids"], pa.string()), np.empty(0, np.int32)
    if ids.null_count or len(ids.unique()) < len(ids):
        raise ValueError("ids are missing or repeated")
    empty = Graph.from_pairs(header["receipt"]["vertex_count"], none, none)
    attributes = restored_attributes(header.get("attributes", []), header["receipt"])
    return LabelledGraph(empty, ids, _own_ids(ids, header), attributes)
