"""Reading a finished receipt, which may be damaged or someone else's."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.storage import Location
from raymotif.io.storage.locations import receipt_beside
from raymotif.stored.receipt import FORMAT_VERSION, Receipt, check_settled
from raymotif.values import is_integer, is_real

# Tools such as jq write 2.0 as 2.
_FLOATS = ("epsilon", "delta", "weight_unit")
_ESTIMATES = {"expected_cut_error": math.inf, "expected_real_edge_share": 1, "expected_real_weight_share": 1}


def load_receipt(location: Location) -> Receipt:
    content = storage.read_bytes(location)
    try:
        return checked_receipt(json.loads(content), str(location))
    except InputError:
        raise
    except (ValueError, RecursionError):
        pass
    if storage.exists(beside := receipt_beside(location)):
        raise InputError(f"{location} is not a receipt. Give {beside} instead.")
    raise _not_a_receipt(str(location))


def checked_receipt(given: Any, name: str) -> Receipt:
    """The receipt, if it is whole and finished. A refusal calls it `name`."""
    version = given.get("format_version") if isinstance(given, Mapping) else None
    if is_integer(version) and version > FORMAT_VERSION and "protected_unit" in given:
        raise InputError(
            f"{name} has format {version}, and this raymotif reads up to {FORMAT_VERSION}. Upgrade raymotif."
        )
    with suppress(TypeError, KeyError, ValueError, OverflowError):
        receipt = {**given, **{key: float(given[key]) for key in _FLOATS if is_real(given[key])}}
        check_settled(receipt)
        if is_integer(version) and version >= 1 and _is_whole(receipt):
            return receipt
    raise _not_a_receipt(name)


def _is_whole(receipt: Receipt) -> bool:
    estimates = [(receipt.get(key), most) for key, most in _ESTIMATES.items()]
    return (
        receipt["finished"] is True
        and isinstance(receipt["version"], str)
        and isinstance(receipt["warnings"], list)
        and all(isinstance(warning, str) for warning in receipt["warnings"])
        and math.isfinite(receipt["epsilon"])
        and 0 <= receipt["delta"] < 1
        and receipt["vertex_count"] > 1
        and isinstance(receipt.get("pseudonyms", False), bool)
        and is_integer(receipt.get("singled_out", 0))
        and receipt["vertex_source"] in ("file", "list")
        and all(value is None or (is_real(value) and 0 <= float(value) <= most) for value, most in estimates)
    )


def _not_a_receipt(name: str) -> InputError:
    return InputError(
        f"{name} is not the receipt of a finished release, or is damaged. Give the file OUT.receipt.json "
        "that raymotif wrote beside the output."
    )
