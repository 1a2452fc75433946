"""Which columns of a table hold the ends, the weight, and whether a row is an edge at all."""

from __future__ import annotations

from typing import NamedTuple

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.names import bare, is_weight_name
from raymotif.io.options import ReadOptions
from raymotif.io.tables.end_columns import BY_ORDER, choose_ends
from raymotif.io.tables.headings import is_relation_heading, is_tie_heading
from raymotif.io.tables.table import Table, asked_column, described


class Roles(NamedTuple):
    source: int
    targets: list[int]  # several in a survey
    weight: int | None
    tie: int | None  # where this holds 0, the row is no edge
    relation: int | None
    guessed: bool  # whether neither an option nor a known name settled the ends

    @property
    def ends(self) -> list[int]:
        return [self.source, *self.targets]

    @property
    def used(self) -> list[int]:
        details = (column for column in (self.weight, self.tie, self.relation) if column is not None)
        return list(dict.fromkeys([*self.ends, *details]))


def choose_roles(table: Table, account: Account) -> Roles:
    options, names = account.options, table.names
    weight = asked_column("weight_column", names, options)
    weights = [k for k, name in enumerate(names) if is_weight_name(name)]
    source, targets, basis = choose_ends(table, options, weights if weight is None else [weight, *weights])
    if len({source, *targets, weight}) < len(targets) + 2:
        raise InputError("One column is chosen twice. Give each of the --…-column options its own column.")
    rest = [k for k in range(len(names)) if k != source and k not in targets]
    if options.ignores_weights:
        weight = None
    elif weight is None:
        weight = _weight_column(table, [source, *targets], rest, options)
    # Before the ends, a column named edge or link numbers the rows.
    ties = [k for k in rest if is_tie_heading(names[k]) and k > source and len(targets) == 1]
    relations = [k for k in rest if is_relation_heading(names[k]) and options.relation is not None]
    relations.sort(key=lambda k: bare(names[k]) == "type")  # in Gephi, Type is the direction
    roles = Roles(
        source, targets, weight, min(ties, default=None), next(iter(relations), None), basis == BY_ORDER
    )
    _report(roles, basis, names, account)
    return roles


def _weight_column(table: Table, ends: list[int], rest: list[int], options: ReadOptions) -> int | None:
    if len(ends) > 2:  # in a survey, a column named weight is about the respondent
        if options.weighted:
            raise InputError(
                "A survey has no weight for each nominee. Leave out --weighted, or give --count."
            )
        return None
    named = [k for k in rest if is_weight_name(table.names[k])]
    if len(named) > 1:
        raise InputError("Several columns are named weight. Give --weight-column with a position.")
    if named or not (options.weighted or (table.promises_weights and rest)):
        return min(named, default=None)
    if not rest:
        raise InputError("--weighted needs a third column, and there is none. Leave the option out.")
    return min(rest, key=lambda k: (k < max(ends), k))


def _report(roles: Roles, basis: str, names: list[str], account: Account) -> None:
    account.read_as |= {
        "source": described(names, [roles.source]),
        "target": described(names, roles.targets),
        "ends": basis,
    }
    for role, column in (("weight", roles.weight), ("tie", roles.tie)):
        if column is not None:
            account.read_as[role] = described(names, [column])
    used = set(roles.used)
    if not (ignored := [k for k in range(len(names)) if k not in used]):
        return
    if roles.guessed and any(names):
        account.notices.append(
            f"The ends were taken from {described(names, roles.ends)}. "
            "To change that, give --source-column and --target-column."
        )
    notice = f"Ignored {described(names, ignored)}."
    if roles.weight is None and not account.options.ignores_weights and len(roles.targets) == 1:
        notice += " The graph is unweighted. For weights, give --weighted or --weight-column."
    account.notices.append(notice)
