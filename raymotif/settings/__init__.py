"""The tuning of `guided`, as frozen records that tests and benchmarks can vary without patching.

No setting is a sensitivity or a noise scale, so no value of one can weaken the guarantee. Settings are not
part of the released interface: any of them may be renamed or removed.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any

from raymotif.settings.inference import InferenceSettings
from raymotif.settings.measuring import MeasuringSettings
from raymotif.settings.synthesis import SynthesisSettings


@dataclass(frozen=True)
class Settings:
    """All the records. A field of one is a number, a name, a tuple of those, or another record."""

    measuring: MeasuringSettings = field(default_factory=MeasuringSettings)
    inference: InferenceSettings = field(default_factory=InferenceSettings)
    synthesis: SynthesisSettings = field(default_factory=SynthesisSettings)

    def changed(self, changes: Mapping[str, Any]) -> Settings:
        """A copy with new values under dotted names, such as `{"measuring.schedule.small": 100}`."""
        settings = self
        for name, value in changes.items():
            settings = _with_value(settings, name, value)
        return settings

    def changes(self) -> dict[str, Any]:
        """The values that are not the defaults, in the form that `changed` takes."""
        return _differences(self, Settings())


def _with_value(record: Any, name: str, value: Any) -> Any:
    first, _, rest = name.partition(".")
    if rest:
        return replace(record, **{first: _with_value(getattr(record, first), rest, value)})
    return replace(record, **{first: _frozen(value)})


def _frozen(value: Any) -> Any:
    """The value with tuples for the lists that JSON has made of them."""
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


def _differences(record: Any, default: Any, prefix: str = "") -> dict[str, Any]:
    values: dict[str, Any] = {}
    for item in fields(record):
        name, value, usual = prefix + item.name, getattr(record, item.name), getattr(default, item.name)
        if value != usual:
            values |= _differences(value, usual, f"{name}.") if is_dataclass(value) else {name: value}
    return values
