"""Messages in a manifest's words. They are written for `raymotif release`, whose flags a batch lacks."""

from __future__ import annotations

import json
import re
from dataclasses import fields

from raymotif.io import ReadOptions
from raymotif.io.formats.table import FORMATS
from raymotif.io.schema import DELIMITERS
from raymotif.motifs import MOTIFS
from raymotif.options import FOCUSES, METHOD_NAMES, SOLVERS, ReleaseOptions
from raymotif.releasing.request import Request

_OPTIONS = [*fields(ReleaseOptions), *fields(ReadOptions), *fields(Request)[3:]]
_KEYS = {option.name for option in _OPTIONS} - {"ray", "settings"}
_SWITCHES = {
    **{option.name: f"{option.name} = true" for option in _OPTIONS if option.default is False},
    "header": "header = true",
    "no_header": "header = false",
    "no_escape": "escape = false",
}
_CHOICES = {
    "method": METHOD_NAMES,
    "motif": MOTIFS,
    "focus": FOCUSES,
    "solver": SOLVERS,
    "format": FORMATS,
    "delimiter": DELIMITERS,
    "merge": ("sum", "max"),
}
_FIGURES = r"-?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?"  # also a list of columns, or a code such as 09
_TOML_NUMBER = r"-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?"
# A whole command in backticks, or a flag with what may be its value.
_MENTION = re.compile(
    rf"`[^`]*`|(?<![^\s(])--(?P<flag>[a-z]+(?:-[a-z]+)*)(?![\w/-]|\.\w)"
    rf"(?P<rest> (?:'(?P<quoted>[^']*)'|(?P<figures>{_FIGURES})(?!\w)|(?P<word>[a-z][\w-]*)))?"
)


def in_manifest_words(message: str) -> str:
    """The message with each flag of a release as its key: --start-over becomes `start_over = true`."""
    return _MENTION.sub(_as_key, message)


def _as_key(mention: re.Match[str]) -> str:
    key, rest = (mention["flag"] or "").replace("-", "_"), mention["rest"] or ""
    if key in _SWITCHES:
        return f"`{_SWITCHES[key]}`{rest}"
    if key not in _KEYS:
        return mention[0]
    word = mention["word"] or ""
    is_encoding = key == "encoding" and any(map(str.isdigit, word))
    if re.fullmatch(_TOML_NUMBER, mention["figures"] or ""):
        return f"`{key} = {mention['figures']}`"
    text = word if word in _CHOICES.get(key, ()) or is_encoding else mention["quoted"] or mention["figures"]
    return f"`{key}`{rest}" if text is None else f"`{key} = {json.dumps(text, ensure_ascii=False)}`"
