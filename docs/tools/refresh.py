"""Runs the examples of the manual with default options, and writes their real output into the pages.

python -m docs.tools.refresh [PAGE ...]    all pages, or only these
"""

import os
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from docs.tools.examples import PAGES, run_page, wrapped


def refresh(path: Path) -> None:
    page = path.read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as state, chdir(folder):
        os.environ["XDG_STATE_HOME"] = state
        outputs = list(run_page(page))
    for example, printed in reversed(outputs):
        if example.span:
            start, end = example.span
            page = page[:start] + wrapped(printed) + page[end:]
    path.write_text(page, "utf-8")


if __name__ == "__main__":
    for path in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        refresh(path)
