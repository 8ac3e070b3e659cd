"""What came of a register's rows."""

from collections import Counter
from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import Any, NamedTuple

from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Language, Text, joined

MOST_SHOWN = 200
MOST_NAMED = 12
MOST_REMARKS = 50


class RowRefused(Exception):
    """Each fault is a column's name, or "" for the whole row, and a reason."""

    def __init__(self, *faults: tuple[str, Text]) -> None:
        super().__init__(faults)
        self.faults = faults


class RowProblem(NamedTuple):
    """`column` is the heading as the file has it."""

    row: int
    column: str
    reason: Text

    def as_json(self, language: Language) -> dict[str, Any]:
        return {"row": self.row, "column": self.column, "reason": self.reason.to(language)}


class Remarks:
    """What was assumed or passed over. Each is said once, with the rows that it concerns."""

    def __init__(self) -> None:
        self.general: list[Text] = []
        self._rows: dict[Text, set[int]] = {}

    def add(self, remark: Text, row: int) -> None:
        self._rows.setdefault(remark, set()).add(row)

    def all(self) -> list[Text]:
        sizes = Counter({remark: len(rows) for remark, rows in self._rows.items()})
        said = [joined([remark, _listed(self._rows[remark])]) for remark, _ in sizes.most_common(MOST_REMARKS)]
        if more := len(sizes) - len(said):
            said.append(Text("И ещё замечаний: {more}.", "And {more} more remarks.", more=more))
        return [*self.general, *said]


def _listed(rows: set[int]) -> Text:
    first = sorted(rows)[:MOST_NAMED]
    if len(rows) == 1:
        return Text("Строка {rows}.", "Row {rows}.", rows=first)
    if len(rows) == len(first):
        return Text("Строки {rows}.", "Rows {rows}.", rows=first)
    return Text("Строки {rows} и ещё {n}.", "Rows {rows} and {n} more.", rows=first, n=len(rows) - len(first))


@dataclass
class Summary:
    """`rows` counts claims' rows, which end up added, updated, unchanged or refused; `skipped` counts the others.

    The breaches and the penalty are those of the claims added or updated; after a killed import, of all.
    """

    rows: int = 0
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    refused: int = 0
    skipped: int = 0
    steps: int = 0
    watched: int = 0
    breaches: int = 0
    overdue: int = 0
    penalty: Decimal = ZERO
    notes: list[Text] = field(default_factory=list)
    problems: list[RowProblem] = field(default_factory=list)

    @property
    def done(self) -> int:
        return self.added + self.updated + self.unchanged + self.refused

    def counts(self) -> dict[str, Any]:
        counts = {each.name: getattr(self, each.name) for each in fields(self) if each.type is int}
        return counts | {"penalty": f"{self.penalty:.2f}"}

    def as_json(self, language: Language) -> dict[str, Any]:
        problems = [problem.as_json(language) for problem in self.problems]
        return self.counts() | {"notes": [note.to(language) for note in self.notes], "problems": problems}

    def stored(self) -> dict[str, Any]:
        problems = [[row, column, reason.packed()] for row, column, reason in self.problems[:MOST_SHOWN]]
        return self.counts() | {"notes": [note.packed() for note in self.notes], "problems": problems}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Summary":
        rich: dict[str, Any] = {
            "penalty": Decimal(stored["penalty"]),
            "notes": [Text.of(note) for note in stored["notes"]],
            "problems": [RowProblem(row, column, Text.of(reason)) for row, column, reason in stored["problems"]],
        }
        return cls(**stored | rich)
