"""Public attributes as JSON, the form in which saved measurements and a kept graph hold them."""

from __future__ import annotations

from typing import Any

from raymotif.attributes import Attribute, Value
from raymotif.stored.receipt import Receipt


def stored_attributes(attributes: tuple[Attribute, ...]) -> list[dict[str, Any]]:
    return [{"name": item.name, "values": item.values, "codes": item.codes.tolist()} for item in attributes]


def restored_attributes(stored: Any, receipt: Receipt) -> tuple[Attribute, ...]:
    """The stored attributes. Raises an error of any kind unless they are whole, and are the receipt's."""
    attributes = []
    for item in stored:
        values = dict(enumerate(item["values"]))
        cells = [values[code] for code in item["codes"]]
        if len(cells) != receipt["vertex_count"] or not all(isinstance(v, Value) for v in values.values()):
            raise ValueError("an attribute does not fit the vertices")
        attributes.append(Attribute.of(item["name"], cells))
    if [attribute.name for attribute in attributes] != receipt.get("public_attributes", []):
        raise ValueError("the attributes are not those of the receipt")
    return tuple(attributes)
