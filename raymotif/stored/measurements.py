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
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa

from raymotif.domain import GraphDomain
from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, storage
from raymotif.io.edges.graph_with_ids import OwnIds
from raymotif.io.storage import Location, limits
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.units import PrivacyUnit
from raymotif.stored.measurement_list import UnknownQueryError, entry_of, restored
from raymotif.stored.old_measurements import upgraded
from raymotif.stored.public_attributes import restored_attributes, stored_attributes
from raymotif.stored.receipt import Receipt, restored_receipt

FORMAT_NAME, FORMAT_VERSION = "raymotif.measurements", 3
_HEADER = "header.json"
_ARRAY = "npy"  # in the header, {"npy": "3"} stands for the array in 3.npy


@dataclass(frozen=True, repr=False)
class SavedMeasurements:
    measurements: Measurements
    vertices: LabelledGraph  # only its ids and attributes count
    receipt: Receipt  # as it stands after measuring
    charge_id: str | None = None  # of the charge in a ledger that paid for them


def save_measurements(saved: SavedMeasurements, location: Location, force: bool = False) -> None:
    """Write the file whole, or not at all."""
    header = {
        "format": FORMAT_NAME,
        "format_version": FORMAT_VERSION,
        "receipt": saved.receipt,
        "measurements": [entry_of(measurement) for measurement in saved.measurements],
        "ids": saved.vertices.ids.to_pylist(),
        **_described_ids(saved.vertices),
        "attributes": stored_attributes(saved.measurements.domain.attributes),
        "charge_id": saved.charge_id,
    }

    arrays: dict[str, np.ndarray] = {}

    def set_aside(array: np.ndarray) -> dict[str, str]:
        name = str(len(arrays))
        arrays[name] = array
        return {_ARRAY: name}

    text = json.dumps(header, default=set_aside)

    def write(stream: BinaryIO) -> None:
        with zipfile.ZipFile(stream, "w") as archive:
            archive.writestr(zipfile.ZipInfo(_HEADER), text)  # a bare ZipInfo has no time
            for name, array in arrays.items():
                with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                    np.save(member, array, allow_pickle=False)

    storage.write_atomically(location, write, force=force)


def load_measurements(location: Location) -> SavedMeasurements:
    """The content of a file of any version, in today's form."""
    content = storage.read_bytes(location)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
                raise ValueError("too large")
            text = archive.read(_HEADER)
            version = _checked_version(json.loads(text), location)
            arrays = {
                name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
                for name in archive.namelist()
                if name != _HEADER
            }
        header = json.loads(text, object_hook=lambda item: arrays[item[_ARRAY]] if _ARRAY in item else item)
        if version < FORMAT_VERSION:
            header = upgraded(header, arrays)
        receipt = restored_receipt(header["receipt"])
        vertices = _vertices(header)
        domain = GraphDomain(vertices.vertex_count, receipt["weighted"], vertices.attributes)
        unit = PrivacyUnit(receipt["protect"], receipt["weight_unit"])
        measurements = restored(header["measurements"], domain, unit, receipt["epsilon"])
        if not isinstance(charge_id := header.get("charge_id"), str | None):
            raise TypeError("charge_id")
        return SavedMeasurements(measurements, vertices, receipt, charge_id)
    except InputError:
        raise
    except UnknownQueryError:
        raise InputError(
            f"{location} has a kind of measurement that this raymotif does not know. Upgrade raymotif."
        ) from None
    except Exception:  # zip, JSON, NumPy and Arrow each have their own ways to refuse
        raise InputError(
            f"{location} is not a file of raymotif's measurements, or is damaged. Give the file that "
            "--save-measurements wrote, or restore it from a backup."
        ) from None


def _checked_version(header: dict[str, Any], location: Location) -> int:
    if header["format"] != FORMAT_NAME:
        raise ValueError("another format")
    if header["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"The measurements {location} have format {header['format_version']}, and this raymotif reads up "
            f"to {FORMAT_VERSION}. Upgrade raymotif."
        )
    return header["format_version"]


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
