"""What every command shows on the terminal."""

import sys


def printable(text: str) -> str:
    """Spell out control characters, so that text from a user's file cannot steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else c.encode("unicode_escape").decode() for c in text)


def say(message: str, result: bool = False) -> None:
    """Write a result to stdout, or a notice or an error to stderr."""
    print(printable(message), file=sys.stdout if result else sys.stderr)
