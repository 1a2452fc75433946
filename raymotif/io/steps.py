"""What the readers of a graph and of a vertex list share: sniffing unless a schema is given, and linting."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from raymotif.errors import InputError
from raymotif.io.formats.table import DELIMITED, FORMATS, Format
from raymotif.io.formats.workbook import sheet_text
from raymotif.io.lint import lint
from raymotif.io.notes import Notes, shown
from raymotif.io.options import ReadOptions
from raymotif.io.schema import Schema
from raymotif.io.sniff.files import Content, choose_sheet, open_file
from raymotif.io.storage.decoding import check_line_lengths
from raymotif.io.storage.locations import Location
from raymotif.io.tables.table import TypedTable

Subject = TypeVar("Subject")


class Steps:
    """One reading of a source. `schema` grows as it is sniffed, or is given whole and never changes."""

    def __init__(self, options: ReadOptions, notes: Notes, given: Schema | None) -> None:
        self.options, self.notes, self.pinned = options, notes, given is not None
        self.schema = given or Schema(format="")

    def sniff(self, sniffer: Callable[[Subject, Schema, ReadOptions], Schema], subject: Subject) -> None:
        if not self.pinned:
            self.schema = sniffer(subject, self.schema, self.options)

    def lint(self, subject: object) -> None:
        self.notes.notices.extend(lint(subject, self.options))

    def found(self, **facts: Any) -> None:
        """Record what the source states about itself, such as its format. A given schema must agree."""
        for name, fact in facts.items() if self.pinned else ():
            if fact != (pinned := getattr(self.schema, name)):
                raise InputError(f"Its {name} is {shown(fact)}, but the schema says {shown(pinned)}.")
        self.schema = replace(self.schema, **facts)

    def open(self, location: Location, is_header: Callable[[list[str]], bool]) -> tuple[Format, Content]:
        """A file's format and content. Of a workbook, that is the sheet which `is_header` points to."""
        kind, content = open_file(location, self.options, self.notes)
        if kind is DELIMITED and self.schema.format == "networkx":
            kind = FORMATS["networkx"]
        self.found(format=kind.name)
        if not self.pinned:
            self.schema = replace(self.schema, encoding=self.notes.read_as.get("encoding"))
        if isinstance(content, TypedTable):
            return kind, content
        if kind.name == "xlsx":
            choose = partial(choose_sheet, is_header=is_header, options=self.options, notes=self.notes)
            sheet, content = sheet_text(content, choose, self.options.missing, self.notes)
            self.found(sheet=sheet)
        if kind.by_lines:
            check_line_lengths(content)
        return kind, content

    @contextmanager
    def assuming(self, **changes: Any) -> Iterator[None]:
        """Take some steps under other options."""
        before, self.options = self.options, replace(self.options, **changes)
        yield
        self.options = before
