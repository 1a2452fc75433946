"""The commands that a page of the docs shows, each with the output that stands below it."""

import re
import shlex

from tests.support import ROOT


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def shown_commands(page):
    """In a `console` block, a command follows "$ "."""
    for part in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        line, _, output = part.replace("\\\n", "").partition("\n")
        yield shlex.split(line), output


def without_figures(text):
    """What stays the same from one run to the next."""
    return re.sub(r"\d[\d,.]*", "#", text).split()
