"""Every name that a public module exports keeps working with the arguments that it was released with.

`signatures.json` is the record. `python -m tests.test_signatures` adds new names and parameters to it.
"""

import inspect
import json
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

import pytest

PUBLIC_MODULES = ("raymotif", "raymotif.api", "raymotif.analysis", "raymotif.io", "raymotif.errors")
RECORD = Path(__file__).with_name("signatures.json")
RELEASED = json.loads(RECORD.read_text("utf-8"))


def exported():
    """Each public name, and each public member of a class, by its dotted name."""
    for module in map(import_module, PUBLIC_MODULES):
        for name in getattr(module, "__all__", [name for name in dir(module) if name[0] != "_"]):
            path, value = f"{module.__name__}.{name}", getattr(module, name)
            yield path, value
            if inspect.isclass(value) and not issubclass(value, BaseException):
                members = {
                    *dir(value),
                    *(item.name for item in (fields(value) if is_dataclass(value) else ())),
                }
                for member in sorted(member for member in members if member[0] != "_"):
                    yield f"{path}.{member}", getattr(value, member, None)


def parameters_of(value):
    """As "name", "name=default", "*name=default" for one that goes by keyword only, or "**" for any other."""
    if not (inspect.isfunction(value) or (inspect.isclass(value) and inspect.isfunction(value.__init__))):
        return []
    return [
        "**"
        if parameter.kind is parameter.VAR_KEYWORD
        else "*" * (parameter.kind is parameter.KEYWORD_ONLY)
        + parameter.name
        + ("" if parameter.default is parameter.empty else f"={parameter.default!r}")
        for parameter in inspect.signature(value).parameters.values()
    ]


def breaks(released, current):
    """The ways in which a call that fitted the `released` parameters would now fail or mean another thing."""
    positional = [parameter for parameter in released if parameter[0] != "*"]
    found = ["the positional parameters changed"] if current[: len(positional)] != positional else []
    known, kept = (
        {parameter.lstrip("*") for parameter in side if parameter != "**"} for side in (released, current)
    )
    found += [f"{parameter} is gone" for parameter in known - kept]
    found += [f"{parameter} is required" for parameter in kept - known if "=" not in parameter]
    return found + (["other keywords are refused"] if "**" in released and "**" not in current else [])


CURRENT = {name: parameters_of(value) for name, value in exported()}


def test_every_released_name_keeps_its_signature():
    assert RELEASED.keys() - CURRENT.keys() == set()
    assert {name: found for name in RELEASED if (found := breaks(RELEASED[name], CURRENT[name]))} == {}


@pytest.mark.parametrize(
    "current",
    [["b", "a", "*c=1"], ["a", "b"], ["a", "b", "*c=2"], ["a", "b", "*c=1", "*d"], ["a", "*b", "*c=1"]],
)
def test_a_break_is_noticed(current):
    assert breaks(["a", "b", "*c=1"], current)
    assert not breaks(["a", "b", "*c=1"], ["a", "b", "c=1", "*d=2"])


if __name__ == "__main__":
    test_every_released_name_keeps_its_signature()
    rows = [f"  {json.dumps(name)}: {json.dumps(CURRENT[name])}" for name in sorted(CURRENT)]
    RECORD.write_text("{\n" + ",\n".join(rows) + "\n}\n", "utf-8")
