"""Another graph from saved measurements. Nothing here can see the private graph, so nothing is spent."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from raymotif.errors import InputError
from raymotif.io.storage import Location
from raymotif.io.storage.overlap import check_not_an_input
from raymotif.options import ReleaseOptions
from raymotif.process.interrupts import uninterrupted
from raymotif.process.warning_filters import warnings_never_raise
from raymotif.releasing.intake import check_possible
from raymotif.releasing.request import AFTER_MEASURING, Listener, public_options
from raymotif.releasing.result import Destination, Release
from raymotif.releasing.stages import synthesise, write
from raymotif.runtime.start import check_ray_choice, running_coordinators
from raymotif.settings import Settings
from raymotif.stored.measurements import SavedMeasurements, load_measurements

_CHANGEABLE = (*AFTER_MEASURING, "insecure_seed")


def run_resample(
    location: Location,
    changes: Mapping[str, Any],
    destination: Destination | None,
    ray: str | None,
    listener: Listener,
) -> Release:
    """A new release from saved measurements. An option that is None or absent in `changes` stays."""
    check_ray_choice(ray)
    if unknown := changes.keys() - {*_CHANGEABLE, "settings"}:
        raise InputError(f"Resampling cannot set {min(unknown)!r}. It can set: {', '.join(_CHANGEABLE)}.")
    if destination:
        check_not_an_input(destination.output, location)
    listener.phase("Reading the measurements")
    saved = load_measurements(location)
    given = {name: value for name, value in changes.items() if value is not None}
    options = replace(_first_options(saved, location), **given)
    check_possible(saved.receipt["vertex_count"], saved.receipt["weighted"], options)
    if destination:
        destination.check(saved.vertices)
    receipt = {**saved.receipt, "options": public_options(options), "resampled": True}
    with (
        warnings_never_raise(),
        running_coordinators(ray, listener.phase) as coordinators,
        coordinators.open(options, listener.phase) as coordinator,
    ):
        coordinator.adopt(saved.measurements)
        release = synthesise(coordinator, saved.vertices, receipt)
        # Stopping now would leave an output that is in the way of the next run.
        with uninterrupted():
            return write(release, destination, listener)


def _first_options(saved: SavedMeasurements, location: Location) -> ReleaseOptions:
    """The options of the first release. Any settings are left out, since their names do not last."""
    try:
        return ReleaseOptions(**{**saved.receipt["options"], "settings": Settings()})
    except (TypeError, InputError):
        raise InputError(
            f"{location} was saved with options that this raymotif does not know. Upgrade raymotif."
        ) from None
