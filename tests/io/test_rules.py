"""The list of rules is complete, and the manual says what each rule's docstring says."""

import inspect
import re
from importlib import import_module

import pytest

from raymotif.io.lint import RULES
from raymotif.values import flag
from tests.support import ROOT


def words_of(rule):
    return " ".join(rule.check.__doc__.split())


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.check.__name__)
def test_a_rule_says_what_it_does_and_what_overrules_it(rule):
    words = words_of(rule)
    assert inspect.isgeneratorfunction(rule.check) == bool(re.search("[Nn]otes|notice", words))
    assert words.startswith("Notes") or re.match("Refuses .*(Overruled by|Nothing overrules it)", words)
    assert rule.unless is None or flag(rule.unless) in words


def test_no_rule_is_left_out_of_the_list():
    names = (path.stem for path in (ROOT / "raymotif/io/lint").glob("[a-z]*.py"))
    modules = [import_module(f"raymotif.io.lint.{name}") for name in names]
    functions = {item for module in modules for item in vars(module).values() if inspect.isfunction(item)}
    rules = {item for item in functions if (item.__doc__ or "").startswith(("Refuses", "Notes"))}
    assert rules == {rule.check for rule in RULES}


def test_the_manual_has_a_row_for_each_rule():
    section = (ROOT / "docs/reading.md").read_text("utf-8").partition("\n## Rules\n")[2].partition("\n## ")[0]
    rows = [line for line in section.splitlines() if line.startswith("| `")]
    assert rows == [f"| `{rule.check.__name__}` | {words_of(rule)} |" for rule in RULES]
