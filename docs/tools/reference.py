"""Writes docs/commands.md from the command's help, and docs/python.md from the docstrings.

The pages are committed, so that they can be read without building the site: `python -m docs.tools.reference`.
"""

import dataclasses
import inspect
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import typer

from docs.tools.examples import ROOT, WIDTH
from raymotif import analysis, api, errors, io
from raymotif.cli import app

_NOTE = "<!-- Written by `python -m docs.tools.reference`. To change this page, change the source. -->"
_COMMANDS = """# Commands

Look here for every argument and flag of a command. The text is that of `raymotif COMMAND --help`.
[Getting started](tutorial.md) shows the commands at work, and [Receipts and statuses](reference.md)
tells what they give back."""
_READING = """## Reading options

Every command that reads a graph takes these. [Prepare your files](preparing.md) shows when you need them."""
_PYTHON = """# Python functions and classes

Look here for the keywords of a function, and for what its result holds. The text is that of `help()`.
[Getting started](tutorial.md#5-do-the-same-in-python) shows the functions at work."""
# A numpydoc heading, and an entry under it: names on one line, and their meaning indented below.
_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_ENTRY = re.compile(r"^(\S.*)\n((?: +.*\n)+)", re.MULTILINE)

# Most members of a graph, and a few of other results, are there for raymotif's own use.
_GRAPH_MEMBERS = {"vertex_count", "edge_count", "vertices", "vertex_table", "matrix_ids", "write"} | {
    f"to_{form}" for form in ("arrow", "igraph", "networkx", "pandas", "scipy")
}
_INTERNAL = {(analysis.Mixing, "of"), (analysis.Mixing, "shown")}


def pages() -> dict[str, str]:
    parts = {"commands.md": _commands_page(), "python.md": _python_page()}
    return {name: "\n\n".join([_NOTE, *paragraphs]) + "\n" for name, paragraphs in parts.items()}


def _commands_page() -> Iterator[str]:
    root = typer.main.get_command(app)
    commands = dict(_commands_under(root, "raymotif"))
    reading = _reading_flags(commands["raymotif release"])
    yield _COMMANDS
    rows = [
        (f"[`{name}`](#{name.replace(' ', '-')})", one.help.split("\n")[0]) for name, one in commands.items()
    ]
    yield _table(("Command", "What it does"), rows)
    yield "These flags need no command:"
    yield _flag_table(root.params)
    for name, command in commands.items():
        yield f"## `{name}`"
        yield f"```text\n{' '.join([name, *(_label(one) for one in command.params if one.required)])}\n```"
        yield inspect.cleandoc(command.help)
        shared = [one for one in _reading_flags(command) if _label(one) in map(_label, reading)]
        yield _flag_table([one for one in command.params if one not in shared])
        if shared:
            yield "It also takes the [reading options](#reading-options)."
    yield _READING
    yield _flag_table(reading)


def _commands_under(group: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    for word, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from _commands_under(command, f"{prefix} {word}")
        else:
            yield f"{prefix} {word}", command


def _reading_flags(command: Any) -> list[Any]:
    return [one for one in command.params if one.rich_help_panel == "Reading"]


def _label(parameter: Any) -> str:
    placeholder = parameter.metavar or parameter.name.upper()
    if parameter.param_type_name == "argument":
        return placeholder
    names = ", ".join([*parameter.opts, *parameter.secondary_opts])
    return names if parameter.is_flag else f"{names} {placeholder}"


def _flag_table(parameters: list[Any]) -> str:
    def meaning(one: Any) -> str:
        has_default = isinstance(one.default, str | int | float) and not isinstance(one.default, bool)
        ending = " Required." if one.required else f" Default: {one.default}." if has_default else ""
        return re.sub(r"(?<![`\w])(--[a-z-]+)", r"`\1`", (one.help or "").replace("*", r"\*")) + ending

    # A table cell cannot hold a bar in a way that both GitHub and MkDocs understand.
    rows = [(f"`{_label(one)}`".replace("|", "`, `"), meaning(one)) for one in parameters]
    return _table(("Argument or flag", "Meaning"), rows)


def _table(header: tuple[str, ...], rows: list[tuple[str, str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ("---",) * len(header), *rows])


def parse_docstring(owner: Any) -> tuple[str, dict[tuple[str, ...], str]]:
    """Its prose, and the meaning of each group of names under "Parameters" or "Attributes"."""
    prose, *sections = _HEADING.split(inspect.cleandoc(owner.__doc__ or "") + "\n")
    meanings = {}
    for heading, text in zip(sections[::2], sections[1::2], strict=True):
        if heading not in ("Parameters", "Attributes"):
            prose += f"{heading}: {' '.join(text.split())}\n\n"
            continue
        for names, meaning in _ENTRY.findall(text):
            meanings[tuple(re.findall(r"\w+", names))] = " ".join(meaning.split())
    return prose.strip(), meanings


def _python_page() -> Iterator[str]:
    public = {"release": api.release}  # first, since the others refer to it
    public |= {name: getattr(module, name) for module in (api, analysis) for name in module.__all__}
    public |= {name: one for name, one in vars(errors).items() if inspect.isclass(one)}
    public |= {"Inspection": io.Inspection, "LabelledGraph": io.LabelledGraph}
    classes = {name: one for name, one in public.items() if inspect.isclass(one)}
    yield _PYTHON
    yield "## Functions"
    for name, function in public.items():
        if name not in classes:
            yield from (f"### `{name}`", f"```text\n{_signature(f'raymotif.{name}', function)}\n```")
            yield from _described(function)
    yield "## Reading options"
    yield "Every function that reads a graph takes the fields of `raymotif.io.ReadOptions` as keywords."
    yield from _described(io.ReadOptions)
    yield "## Results"
    for name, kind in classes.items():
        if not issubclass(kind, Exception):
            yield from (
                f"### `{name}`",
                parse_docstring(kind)[0],
                "\n".join([*_fields(kind), *_methods(kind)]),
            )
    yield "## Errors and warnings"
    for name, kind in classes.items():
        if issubclass(kind, Exception):
            yield from (f"### `{name}`", *_described(kind), f"It derives from {_bases(kind)}.")


def _described(owner: Any) -> list[str]:
    """The docstring as paragraphs of Markdown, of which the parameters are one list."""
    prose, meanings = parse_docstring(owner)
    items = "\n".join(_item(names, meaning) for names, meaning in meanings.items())
    return [prose, items] if items else [prose]


def _item(labels: Iterable[str], meaning: str) -> str:
    named = ", ".join(f"`{label}`" for label in labels)
    return f"- {named}: {meaning}" if meaning else f"- {named}"


def _bases(kind: type) -> str:
    return " and ".join(f"`{base.__name__}`" for base in kind.__bases__)


def _signature(name: str, function: Any) -> str:
    signature = inspect.signature(function)
    parts = []
    for one in signature.parameters.values():
        if one.kind is one.KEYWORD_ONLY and "*" not in parts:
            parts.append("*")
        stars = "**" if one.kind is one.VAR_KEYWORD else ""
        default = "" if one.default is one.empty else f" = {one.default!r}"
        if one.name != "self":
            parts.append(f"{stars}{one.name}: {_type_name(one.annotation)}{default}")
    result = _type_name(signature.return_annotation)
    line = f"{name}({', '.join(parts)}) -> {result}"
    if len(line) <= WIDTH or "self" in signature.parameters:
        return line
    return "\n".join([f"{name}(", *(f"    {part}," for part in parts), f") -> {result}"])


def _type_name(annotation: Any) -> str:
    """Without the module, which is internal and differs between versions of Python."""
    text = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
    text = text.replace("Location", "str | PathLike[str]")
    return re.sub(r"\b(raymotif|collections|typing|pathlib|os)(\.[a-z_]+)*\.", "", text)


def _is_public(kind: type, name: str) -> bool:
    if kind is io.LabelledGraph:
        return name in _GRAPH_MEMBERS
    return not name.startswith("_") and (kind, name) not in _INTERNAL


def _fields(kind: type) -> Iterator[str]:
    """A list item for each group of fields that the docstring explains, and for each public one left."""
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    labels = {
        one.name: f".{one.name}: {_type_name(one.type)}" for one in fields if _is_public(kind, one.name)
    }
    for names, meaning in parse_docstring(kind)[1].items():
        if explained := [labels.pop(name) for name in names if name in labels]:
            yield _item(explained, meaning)
    yield from (_item([label], "") for label in labels.values())


def _methods(kind: type) -> Iterator[str]:
    """A list item for each public method and property, with its parameters nested under it."""
    for name, member in inspect.getmembers(kind):
        is_method = inspect.isfunction(member)
        if _is_public(kind, name) and (is_method or isinstance(member, property | cached_property)):
            prose, meanings = parse_docstring(member)
            yield _item(
                [_signature(f".{name}", member) if is_method else f".{name}"], " ".join(prose.split())
            )
            yield from (f"    {_item(names, meaning)}" for names, meaning in meanings.items())


if __name__ == "__main__":
    for name, text in pages().items():
        (ROOT / "docs" / name).write_text(text, "utf-8")
