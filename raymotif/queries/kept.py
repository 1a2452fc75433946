"""A query's answers on disk, from when they are paid for until their owner has them."""

from __future__ import annotations

import json
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.queries.answers import Answers
from raymotif.releasing.checkpoint.folder import state_folder
from raymotif.releasing.checkpoint.store import add_advice


@contextmanager
def keeping_answers() -> Iterator[Callable[[Answers], Answers]]:
    """Gives a function that saves answers and returns them. If the block fails, its error names the file."""
    path = _folder() / f"{secrets.token_hex(8)}.json"

    def keep(answers: Answers) -> Answers:
        text = json.dumps(answers.to_dict(), indent=2) + "\n"
        with suppress(InputError, OSError):  # showing them may work all the same
            path.parent.mkdir(0o700, parents=True, exist_ok=True)
            storage.write_atomically(path, lambda file: file.write(text.encode()))
        return answers

    try:
        yield keep
    except BaseException as error:
        if path.exists():
            advice = f"The answers are paid for, and are kept in {path}. Asking again would spend again."
            add_advice(error, advice)
        raise
    with suppress(OSError):
        path.unlink()
        path.parent.rmdir()


def notices_of_kept_answers() -> list[str]:
    """A notice if earlier queries have left answers, of which their owner may never have heard."""
    with suppress(OSError):
        if paths := sorted(map(str, _folder().glob("*.json"))):
            return [
                "An earlier query was paid for, and may not have shown its answers. They are kept in "
                f"{' and '.join(paths)}, which you can delete once you have read them."
            ]
    return []


def _folder() -> Path:
    return state_folder().with_name("raymotif-answers")
