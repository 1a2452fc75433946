"""All that a public module exports says what it is, and explains each of its parameters and fields."""

import inspect
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property

import pytest

import raymotif.analysis
import raymotif.api
import raymotif.errors
import raymotif.io
from docs.tools.reference import parse_docstring

MODULES = [raymotif, raymotif.api, raymotif.analysis, raymotif.io, raymotif.errors]


def public(names):
    return [name for name in names if name[0] != "_" and name not in ("self", "cls")]


def to_explain(owner):
    """The parameters of a function, and the fields of a record or else the parameters that make a class."""
    if is_dataclass(owner):
        return public(item.name for item in fields(owner))
    function = owner.__init__ if inspect.isclass(owner) else owner
    return public(inspect.signature(function).parameters) if inspect.isfunction(function) else []


def gaps(name, owner):
    """What its docstring leaves out, and those of the methods and properties that it defines."""
    prose, meanings = parse_docstring(owner)
    explained = {one for names in meanings for one in names}
    if not prose or prose.startswith(f"{name}("):  # a dataclass without a docstring gets its signature
        yield name
    yield from (f"{name}: {one}" for one in to_explain(owner) if one not in explained)
    for member in public(vars(owner)) if inspect.isclass(owner) else ():
        value = inspect.unwrap(vars(owner)[member])  # the function of a static or a class method
        if inspect.isfunction(value) or isinstance(value, property | cached_property):
            yield from gaps(f"{name}.{member}", value)


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_every_export_is_documented(module):
    names = getattr(module, "__all__", public(vars(module)))
    assert names
    assert [gap for name in names for gap in gaps(name, getattr(module, name))] == []


def test_a_gap_is_noticed():
    @dataclass
    class Record:
        size: int

        @property
        def bare(self): ...

        @staticmethod
        def of(first, second, third, fourth, **others):
            """A record, for which a mention of `third` is not enough.

            Parameters
            ----------
            first, **others
                These are explained, but `second` is not.
            fourth
            """

    unexplained = [f"Record.of: {name}" for name in ("second", "third", "fourth")]
    assert list(gaps("Record", Record)) == ["Record", "Record: size", "Record.bare", *unexplained]
