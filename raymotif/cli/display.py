"""What every command shows on the terminal."""

import sys
from collections.abc import Iterable


def printable(text: str) -> str:
    """Spell out control characters, so that text from a user's file cannot steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else c.encode("unicode_escape").decode() for c in text)


def say(message: str, result: bool = False) -> None:
    """Write a result to stdout, or a notice or an error to stderr."""
    stream = sys.stdout if result else sys.stderr
    # One write, so that the lines of a batch's threads stay whole. Not every terminal can show ε.
    encoding = stream.encoding or "utf-8"
    stream.write(f"{printable(message)}\n".encode(encoding, "backslashreplace").decode(encoding))
    stream.flush()


def say_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        say(f"Notice: {notice}")
