"""What every command shows on the terminal."""

import codecs
import errno
import io
import json
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, TextIO

_SPELLINGS = {"ε": "epsilon", "δ": "delta", "η": "eta", "≤": "<=", "≥": ">=", "×": "x", "✓": "+"}


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_SPELLINGS.get(c) or c.encode("unicode_escape").decode() for c in missing), error.end


codecs.register_error("raymotif.spell", _spell)


def spell_what_cannot_be_shown() -> None:
    """Not every terminal can show ε, and on Windows neither can output that is sent to a file."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.encoding.lower().startswith("utf"):
            stream.reconfigure(errors="raymotif.spell")


def printable(text: str) -> str:
    """Spell out control characters, so that text from a user's file cannot steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else c.encode("unicode_escape").decode() for c in text)


def show(result: str) -> None:
    """Write a result to stdout."""
    _write(result, sys.stdout)


def say(message: str) -> None:
    """Write a notice or an error to stderr."""
    _write(message, sys.stderr)


def _write(message: str, stream: TextIO | None) -> None:
    if stream is None:
        raise OSError(errno.EBADF, "It is closed")
    # One write, so that the lines of a batch's threads stay whole.
    encoding = stream.encoding or "utf-8"
    stream.write(f"{printable(message)}\n".encode(encoding, "raymotif.spell").decode(encoding))
    stream.flush()


def tell(message: str) -> None:
    """Write to stderr if possible: a closed terminal or pipe must not end work that is paid for."""
    with suppress(OSError):
        say(message)


def show_paid_result(message: str) -> bool:
    """Write a result to stdout, or failing that to stderr. Returns whether stdout took it."""
    try:
        show(message)
    except OSError:
        # Python would try again as it exits, and then end with a status of its own.
        with suppress(OSError, AttributeError), open(os.devnull, "w", encoding="utf-8") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        tell(message)
        return False
    return True


def as_json_text(value: Any) -> str:
    return json.dumps(value, indent=2)


def say_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        say(f"Notice: {notice}")
