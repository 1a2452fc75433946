"""Hiding the ids behind pseudonyms. The graph is renumbered too, so that no order follows the real ids."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import LabelledGraph, storage
from raymotif.io.notes import shown
from raymotif.io.storage import Location
from raymotif.io.storage.files import explained
from raymotif.io.storage.locations import identity, local_path
from raymotif.releasing.locking import lock_beside
from raymotif.releasing.singling_out import (
    attributes_like_ids,
    check_attributes_name_nobody,
    count_singled_out,
)
from raymotif.runtime.start import check_lasting
from raymotif.stored.pseudonym_key import Key, damaged_key, load_key, random_pseudonym, save_key
from raymotif.values import is_path

_TURN = threading.Lock()  # for a batch's threads, where files cannot be locked


def check_key_place(location: object) -> None:
    if not is_path(location):
        raise InputError(f"--pseudonyms must be the path of a key, such as key.csv, but is {location!r}.")
    if storage.is_remote(location):
        raise InputError(
            f"The key {location} would hold the real ids, and only a file on a disk can be closed to others. "
            "Give --pseudonyms a path."
        )
    check_lasting(location)


def pseudonymised(graph: LabelledGraph, location: Location, notice: Callable[[str], None]) -> LabelledGraph:
    """The graph under the key's pseudonyms. Ids that the key lacks are on disk in it before this returns."""
    check_attributes_name_nobody(graph)
    path, ids = Path(os.path.realpath(local_path(location) or location)), graph.ids.to_pylist()
    with _TURN, ExitStack() as held:  # releases that share a key take turns, or additions would be lost
        locked = lock_beside(path, held)
        known = load_key(location) if storage.exists(path) else {}
        new = [vertex for vertex in ids if vertex not in known]
        _check_spelling(new, known.keys() - set(ids), location)
        key = _extended(known, new)
        if new:
            storage.check_writable(path, force=True)
            with explained("write the key", location):
                save_key(key, path)
    if new and not locked:
        notice(
            f"The key {location} cannot be locked, so a release that adds to it at the same moment could "
            "undo these additions. Run one release at a time with it, or keep it on a disk with file locks."
        )
    if known and new:
        notice(
            f"The key {location} lacked {len(new):,} of the graph's {len(ids):,} ids, and now has new "
            "pseudonyms for them. If you expected it to have them, check that it is the right key."
        )
    if os.name == "posix" and path.stat().st_mode & 0o044:
        notice(f"Other users can read the key {location}, which undoes the pseudonyms. Give it the mode 600.")
    for name in attributes_like_ids(graph):
        notice(
            f"Most values of the attribute {shown(name)} are also ids. If they stand for vertices, the "
            "output shows real ids in spite of the pseudonyms. Check that before you publish it."
        )
    if alone := count_singled_out(graph.attributes):
        notice(
            f"The public attributes single out {alone:,} of the {len(ids):,} vertices, which share their "
            "values with no other. Whoever knows those values can see through their pseudonyms."
        )
    return _renamed(graph, key)


def notices_about_key_place(key: Location, output: Location | None) -> list[str]:
    """A notice if the key is beside the output, or below a folder that is not the home or working one."""
    if output is None or (path := local_path(output)) is None:
        return []
    folder, holders = identity(os.path.dirname(path)), Path(os.path.realpath(local_path(key) or key)).parents
    is_general = folder in (identity("."), identity("~"))
    if folder not in map(identity, holders[:1] if is_general else holders):
        return []
    return [
        f"The key {key} is in the same folder as the release, and whoever is given that folder can undo the "
        "pseudonyms. Copy the release and its receipt to a folder of their own, and publish only that."
    ]


def unmasked(graph: LabelledGraph, location: Location) -> LabelledGraph:
    """A release under its real ids again, for the owner's own analyses."""
    real = {pseudonym: vertex for vertex, pseudonym in load_key(location).items()}
    unknown = sum(name not in real for name in graph.ids.to_pylist())
    if unknown and graph.edge_count:
        raise InputError(
            f"The key {location} lacks {unknown:,} of the synthetic graph's {graph.vertex_count:,} ids. Give "
            "the key that it was released with, or leave out --pseudonyms if it has the real ids."
        )
    return graph if unknown else _renamed(graph, real)


def key_of(released: LabelledGraph, location: Location) -> Key | None:
    """The key, unless it is lost, damaged or no longer the one that `released` was named by."""
    with suppress(InputError):
        key = load_key(location)
        if set(released.ids.to_pylist()) <= set(key.values()):
            return key
    return None


def has_the_vertices_of(graph: LabelledGraph, released: LabelledGraph, location: Location) -> bool:
    """Whether the key renames the one's vertices to the other's. Without it, their numbers are compared."""
    key: Key = {}
    with suppress(InputError):
        key = load_key(location)
    # A key that has lost some rows, such as those of people who have withdrawn, is still the key.
    if set(key.values()).isdisjoint(released.ids.to_pylist()):
        return graph.vertex_count == released.vertex_count
    return key.keys() >= set(graph.ids.to_pylist()) and _renamed(graph, key).has_vertices_of(released)


def _renamed(graph: LabelledGraph, names: dict[str, str]) -> LabelledGraph:
    ids = pa.array([names[name] for name in graph.ids.to_pylist()], pa.string())
    order = pc.sort_indices(ids).to_numpy().astype("int64")
    attributes = tuple(attribute.reordered(order) for attribute in graph.attributes)
    return LabelledGraph(graph.induced(order), ids.take(order), None, attributes)


def _extended(known: Key, new: list[str]) -> Key:
    key, taken = dict(known), {*known, *known.values(), *new}
    for vertex in new:
        while (pseudonym := random_pseudonym()) in taken:
            pass
        taken.add(pseudonym)
        key[vertex] = pseudonym
    return key


def _check_spelling(new: list[str], unused: set[str], location: Location) -> None:
    """Refuse a key in which a spreadsheet has saved 007 as 7. That person would get a second pseudonym."""
    if new and (numbers := set(map(_number, unused)) - {None}) and not numbers.isdisjoint(map(_number, new)):
        raise damaged_key(
            location, "it spells some of the graph's ids otherwise, as when a spreadsheet saves 007 as 7"
        )


def _number(text: str) -> Decimal | None:
    with suppress(ArithmeticError):
        if (number := Decimal(text)).is_finite():
            return number
    return None
