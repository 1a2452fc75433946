"""A list of measurements as entries of plain values and arrays, and back again with every part checked."""

from __future__ import annotations

import hashlib
import json
from dataclasses import asdict
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, get_type_hints

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.privacy import queries
from raymotif.privacy.budget import Charge
from raymotif.privacy.measurements import Measurement, Measurements
from raymotif.privacy.noise_models import NoiseModel
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.group_totals import GroupTotals
from raymotif.privacy.queries.rim_degrees import RimDegrees
from raymotif.privacy.queries.triangle_total import TriangleTotal
from raymotif.privacy.queries.wave_counts import WaveCounts
from raymotif.privacy.query import Query
from raymotif.privacy.units import PrivacyUnit

Entry = dict[str, Any]
_LEAST_EPSILON = 1e-12  # far below any share of the smallest ε that a release takes


class UnknownQueryError(LookupError):
    """The file has a kind of measurement that a later release added."""


def entry_of(measurement: Measurement[Any]) -> Entry:
    """The form in which a measurement is saved. Its query's parameters are whole numbers or arrays."""
    return {
        "query": measurement.query.name,
        "parameters": dict(vars(measurement.query)),
        "value": measurement.value,
        "noise": _described(measurement.noise),
        "charge": asdict(measurement.charge),
    }


def digest(measured: Measurements) -> str:
    """A checksum of everything in the list."""

    def checksum(array: np.ndarray) -> str:
        return hashlib.sha256(array.tobytes()).hexdigest()

    text = json.dumps([entry_of(one) for one in measured], sort_keys=True, default=checksum)
    return hashlib.sha256(text.encode()).hexdigest()


def restored(entries: list[Entry], domain: GraphDomain, unit: PrivacyUnit, epsilon: float) -> Measurements:
    """The measurements of a release at `epsilon`. Raises an error of any kind if the entries are damaged."""
    measured = Measurements(domain, tuple(_measurement(entry, domain, unit) for entry in entries))
    if not (
        all(_LEAST_EPSILON <= one.noise.epsilon <= epsilon for one in measured) and _is_complete(measured)
    ):
        raise ValueError("the measurements do not fit together")
    return measured


def _measurement(entry: Entry, domain: GraphDomain, unit: PrivacyUnit) -> Measurement[Any]:
    query, value = _query(entry["query"], entry["parameters"]), entry["value"]
    noise = query.noise(domain, unit, entry["noise"]["epsilon"])
    if entry["noise"] != _described(noise) or not query.is_answered_by(value, domain):
        raise ValueError(f"the measurement {query.name} is damaged")
    return Measurement(query, value, noise, Charge(**entry["charge"]))


def _described(noise: NoiseModel) -> dict[str, Any]:
    return {"kind": noise.name, **asdict(noise)}


@cache
def _kinds_of_query() -> dict[str, type[Query]]:
    """Every query in `privacy/queries`, by its name. So a new one needs no line here."""
    modules = [import_module(f"{queries.__name__}.{found.name}") for found in iter_modules(queries.__path__)]
    kinds = [kind for module in modules for kind in vars(module).values() if isinstance(kind, type)]
    return {kind.name: kind for kind in kinds if issubclass(kind, Query) and hasattr(kind, "name")}


def _query(name: str, parameters: dict[str, Any]) -> Query:
    if name not in _kinds_of_query():
        raise UnknownQueryError(name)
    kind = _kinds_of_query()[name]
    types = get_type_hints(kind)
    if not all(type(value) is types[key] for key, value in parameters.items()):
        raise TypeError(f"a parameter of {name} has the wrong type")
    return kind(**parameters)


def _is_complete(measured: Measurements) -> bool:
    """Whether the estimate has what it needs. A lookup raises if its kind is there twice."""
    degrees, counts, totals = measured.get(Degrees), measured.get(WaveCounts), measured.get(GroupTotals)
    rim_degrees, _ = measured.get(RimDegrees), measured.get(TriangleTotal)
    if not len(measured.rim):
        return counts is None and totals is None
    if degrees and counts and totals:
        return counts.value.shape[1] == totals.query.group_count
    if degrees and rim_degrees and not (counts or totals):
        return np.array_equal(rim_degrees.query.core, measured.core)
    return False
