"""The ledger: what each dataset may ever spend, and what it has spent. It sees no graph, and never refunds.

Amounts count as the decimals that the user wrote, so ten charges of 0.1 use up a limit of 1 exactly.
"""

from __future__ import annotations

import math
import secrets
import sqlite3
from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Context, Decimal, InvalidOperation, localcontext
from typing import Any

from raymotif.errors import BudgetExhaustedError, InputError
from raymotif.io.storage import Location
from raymotif.io.storage.locations import local_path
from raymotif.stored.ledger_file import FORMAT_VERSION, damaged, transaction
from raymotif.values import is_line, is_real

_EXACT = Context(prec=1000)  # wider than the range of a float, so no sum is rounded
_AMOUNTS = ("epsilon", "delta")
QUERY_METHOD = "query"  # stands where a release has its method

Balance = dict[str, Any]


@dataclass(frozen=True)
class LedgerEntry:
    """One charge: what a release or a query cost, and what it was for."""

    epsilon: float
    delta: float
    method: str
    private: bool
    protected_unit: str | None = None
    label: str | None = None
    output: str | None = None
    # Random, so that no other charge can pass for this one, even in a ledger that was restored or made anew.
    id: str = field(default_factory=lambda: secrets.token_hex(16))


@dataclass(frozen=True)
class Account:
    """One dataset's budget in a ledger. The path is absolute, since the coordinator has its own folder."""

    ledger: str
    dataset: str

    @staticmethod
    def at(ledger: Location, dataset: str) -> Account:
        if not is_line(dataset):
            raise InputError(f"--dataset must be a name in printable text, but is {dataset!r}.")
        return Account(_path_of(ledger), dataset)

    def open(self, epsilon: float, delta: float = 0.0) -> None:
        """Set the limit, once and for all. The ledger is created if it is not there."""
        if not (is_real(epsilon) and 0 < epsilon < 1e300):
            raise InputError(f"--epsilon must be a positive, finite number, such as 4, but is {epsilon!r}.")
        if not (is_real(delta) and 0 <= delta < 1):
            raise InputError(f"--delta must be at least 0 and below 1, such as 1e-6, but is {delta!r}.")
        with transaction(self.ledger, "create") as database:
            if self.dataset in _names(database):
                raise InputError(
                    f"The ledger {self.ledger} already has the dataset {self.dataset!r}, and a limit is "
                    "never changed. See `raymotif ledger show`."
                )
            row = self.dataset, _text(epsilon), _text(delta)
            database.execute("INSERT INTO datasets VALUES (?, ?, ?)", row)

    def balance(self) -> Balance:
        """The limit, what is spent, what remains and the charges, as `ledger show --json` gives them."""
        with transaction(self.ledger, "read") as database:
            return self._balance(database)

    def check(self, epsilon: float, delta: float, method: str = "") -> None:
        """Refuse now what `charge` would refuse. This reserves nothing."""
        self._refuse_overdraft(self.balance(), epsilon, delta, method)

    def charge(self, entry: LedgerEntry) -> None:
        """Enter a charge, unless its id is there. Noise may be drawn once this returns: it is on disk."""
        with transaction(self.ledger, "write") as database:
            balance = self._balance(database)
            if any(known.get("id") == entry.id for known in balance["charges"]):
                return
            self._refuse_overdraft(balance, entry.epsilon, entry.delta, entry.method)
            row = {
                "dataset": self.dataset,
                "epsilon": _text(entry.epsilon),
                "delta": _text(entry.delta),
                "method": entry.method,
                "private": entry.private,
                "day": datetime.now(UTC).date().isoformat(),
                "charge_id": entry.id,
                "label": entry.label,
                # A file's name need not be valid Unicode, and SQLite's text must be.
                "output": entry.output and entry.output.encode(errors="backslashreplace").decode(),
                "protected_unit": entry.protected_unit,
            }
            names, places = ", ".join(row), ", ".join("?" * len(row))
            database.execute(f"INSERT INTO charges ({names}) VALUES ({places})", tuple(row.values()))

    def _refuse_overdraft(self, balance: Balance, epsilon: float, delta: float, method: str) -> None:
        left = balance["remaining"]
        if epsilon <= left["epsilon"] and delta <= left["delta"]:
            return
        if not left["epsilon"]:
            remedy = (
                "Its budget is used up; `raymotif resample` makes graphs from saved measurements for free."
            )
        elif delta > left["delta"]:
            remedy = "Ask for no more than that. Only --method paper needs a δ."
        else:
            remedy = "Ask for no more than that."
        asker = "query" if method == QUERY_METHOD else "release"
        raise BudgetExhaustedError(
            f"The {asker} needs {amounts({'epsilon': epsilon, 'delta': delta})}, but the dataset "
            f"{self.dataset!r} has {amounts(left)} remaining in the ledger {self.ledger}. "
            f"Nothing was spent. {remedy}"
        )

    def _balance(self, database: sqlite3.Connection) -> Balance:
        name = (self.dataset,)
        limit = database.execute("SELECT epsilon, delta FROM datasets WHERE name = ?", name).fetchone()
        if limit is None:
            raise InputError(
                f"The ledger {self.ledger} has no dataset {self.dataset!r}. Check the name against "
                "`raymotif ledger show`, or add it with `raymotif ledger init`."
            )
        rows = database.execute("SELECT * FROM charges WHERE dataset = ? ORDER BY id", name).fetchall()
        balance: Balance = {"dataset": self.dataset, "limit": {}, "spent": {}, "remaining": {}}
        with localcontext(_EXACT):
            for amount in _AMOUNTS:
                most = self._parsed(limit[amount])
                spent = sum(self._parsed(row[amount]) for row in rows)
                balance["limit"][amount] = float(most)
                balance["spent"][amount] = float(spent)
                balance["remaining"][amount] = _largest_charge(most - spent)
        balance["charges"] = [_shown(dict(row)) for row in rows]
        return balance

    def _parsed(self, text: str) -> Decimal:
        try:
            if (amount := Decimal(text)).is_finite() and amount >= 0:
                return amount
        except (InvalidOperation, TypeError):
            pass
        raise damaged(self.ledger)


def balances(ledger: Location) -> dict[str, Any]:
    """The balance of every dataset, at one moment."""
    path = _path_of(ledger)
    with transaction(path, "read") as database:
        datasets = [Account(path, name)._balance(database) for name in _names(database)]
    return {"format_version": FORMAT_VERSION, "datasets": datasets}


def amounts(budget: dict[str, float]) -> str:
    """ε and δ as text, with every digit, so that what is shown as remaining can be asked for."""
    return ", ".join(
        f"{symbol} = {_text(budget[amount]).removesuffix('.0')}"
        for symbol, amount in zip("εδ", _AMOUNTS, strict=True)
    )


def _shown(row: dict[str, Any]) -> dict[str, Any]:
    """A charge as `ledger show` gives it. One that version 1 of the ledger recorded has no id or purpose."""
    charge = {
        "epsilon": float(row["epsilon"]),
        "delta": float(row["delta"]),
        "method": row["method"],
        "private": bool(row["private"]),
        "day": row["day"],
    }
    if row.get("charge_id") is None:
        return charge
    return (
        charge | {"id": row["charge_id"]} | {key: row[key] for key in ("label", "output", "protected_unit")}
    )


def _path_of(ledger: Location) -> str:
    if (path := local_path(ledger)) is None:
        raise InputError(
            f"The ledger cannot live at {ledger}, since it needs file locks. "
            "Give a path on a disk of this machine."
        )
    return path


def _names(database: sqlite3.Connection) -> list[str]:
    return [name for (name,) in database.execute("SELECT name FROM datasets ORDER BY name")]


def _largest_charge(remaining: Decimal) -> float:
    """The largest float whose decimal fits in what remains. Floats sort as their decimals do."""
    nearest = float(remaining)
    return max(0.0, nearest if Decimal(_text(nearest)) <= remaining else math.nextafter(nearest, 0))


def _text(amount: float) -> str:
    return repr(float(amount))
