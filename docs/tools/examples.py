"""Runs the examples of a page in order, in one folder, and tells what each of them prints.

| Block | What happens |
|---|---|
| `console` | Each line after `$ ` is run, and the lines below it are its output |
| `python`, `r` | It is run, and a `text` block directly below it is its output |
| Any with `title="NAME"` | It is saved as that file |
"""

from __future__ import annotations

import io
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import raymotif.cli
from raymotif.errors import PrivacyWarning

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WIDTH = 100

_BLOCK = re.compile(
    r'^```(?P<language>\w*)(?: title="(?P<file>[^"]+)")?\n(?P<code>.*?)^```\n'
    r"(?:\n```text\n(?P<output>.*?)^```\n)?",
    re.DOTALL | re.MULTILINE,
)
_COMMAND = re.compile(r"^\$ (?P<code>(?:.*\\\n)*.*)\n(?P<output>(?:(?!\$ ).*\n)*)", re.MULTILINE)


@dataclass(frozen=True)
class Example:
    language: str
    code: str
    shown: str = ""
    span: tuple[int, int] | None = None  # of `shown` in the page
    file: str | None = None


def examples_of(page: str) -> Iterator[Example]:
    # Python on a page that imports nothing is a quotation from the source.
    runs = {"python": re.search(r"^import ", page, re.MULTILINE), "r": "```r\n" in page and has_r()}
    for block in _BLOCK.finditer(page):
        language = block["language"]
        if block["file"]:
            yield Example(language, block["code"], file=block["file"])
        elif language == "console":
            for line in _COMMAND.finditer(page, *block.span("code")):
                yield Example(language, line["code"], line["output"], line.span("output"))
        elif runs.get(language):
            span = None if block["output"] is None else block.span("output")
            yield Example(language, block["code"], block["output"] or "", span)


def run_page(page: str) -> Iterator[tuple[Example, str]]:
    """Each example with what it printed. The current folder must be an empty one."""
    shutil.copytree(ROOT / "examples", "examples")
    names: dict[str, Any] = {}
    for example in examples_of(page):
        if example.file:
            Path(example.file).write_text(example.code, "utf-8")
        elif example.language == "python":
            yield example, _python(example.code, names)
        elif example.language == "r":
            yield example, _program(["Rscript", "-"], example.code)
        elif "-m benchmarks." not in example.code:  # those depend on the machine, and have their own tests
            yield example, _command(example)


def agrees(printed: str, shown: str) -> bool:
    """A notice or a warning that the page lacks is let pass, since the noise decides on some of them."""
    lines = printed.splitlines()
    kept = [
        line for line in lines if not line.startswith(("Notice", "Warning")) or _shape(line) in _shape(shown)
    ]
    return _shape("\n".join(kept)) == _shape(shown)


def _shape(output: str) -> str:
    """The words of an output, without its layout and without what the noise decides."""
    output = re.sub(r"^Verdict: .*?(?=\n\n|\Z)", "Verdict", output, flags=re.DOTALL | re.MULTILINE)
    output = re.sub(r"(?<![^,\n])p[a-z0-9]{8}(?![^,\n])", "#", output)  # a pseudonym
    output = re.sub(r"\b[0-9a-f]{32}\b", "#", output)  # the id of a charge
    output = re.sub(r"-?\d+(?:[,.]\d+)*(?:e[+-]?\d+)?", "#", output)
    return " ".join(output.split())


def wrapped(output: str) -> str:
    """Long lines are broken, as a terminal would break them."""
    broken = (
        textwrap.fill(line, WIDTH, break_long_words=False, break_on_hyphens=False)
        for line in output.splitlines()
    )
    return "".join(f"{line}\n" for line in broken)


@cache
def has_r() -> bool:
    command = ["Rscript", "-e", "library(igraph)"]
    return bool(shutil.which("Rscript")) and subprocess.run(command, capture_output=True).returncode == 0


class _Terminal(io.TextIOWrapper):
    """Leaves out the lines of progress, and presses Ctrl-C if asked to, once the release has paid."""

    def __init__(self, interrupt: bool = False) -> None:
        super().__init__(io.BytesIO(), "utf-8", write_through=True)
        self._interrupt = interrupt

    def getvalue(self) -> str:
        return self.buffer.getvalue().decode()

    def write(self, text: str) -> int:
        if not text.endswith("...\n"):
            return super().write(text)
        if self._interrupt and text.startswith("Estimating"):
            super().write("^C")
            signal.raise_signal(signal.SIGINT)
        return len(text)


def _command(example: Example) -> str:
    line = example.code.replace("\\\n", "").removeprefix("uv run ")
    if not line.startswith("raymotif "):
        return _program(["bash", "-c", line])

    # raymotif runs in this process and without Ray, since starting either takes longer than the work.
    own, *onward = re.split(r" (?=[|>] )", line, maxsplit=1)
    arguments = shlex.split(own)[1:]
    if arguments[0] in ("release", "resample", "batch") and "--ray" not in arguments:
        arguments += ["--ray", "off"]
    terminal, pipe, status = _Terminal("^C" in example.shown), _Terminal(), None
    with redirect_stderr(terminal), redirect_stdout(pipe if onward else terminal):
        try:
            raymotif.cli.main(arguments)
        except SystemExit as ending:
            status = ending.code
    if bool(status) != bool(re.search(r"^(Error|\^C)", example.shown, re.MULTILINE)):
        raise RuntimeError(f"`{line}` ended with the status {status}:\n{terminal.getvalue()}")
    rest = _program(["bash", "-c", f"cat {onward[0]}"], pipe.getvalue()) if onward else ""
    return (terminal.getvalue() + rest).replace(os.getcwd(), "/your/folder")


def _python(code: str, names: dict[str, Any]) -> str:
    with redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings():
        warnings.simplefilter("ignore", PrivacyWarning)
        exec(code, names)
    return printed.getvalue()


def _program(command: list[str], given: str = "") -> str:
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(ROOT), "LC_ALL": "C.UTF-8"}
    done = subprocess.run(command, input=given, env=environment, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise RuntimeError(f"{command} ended with the status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout
