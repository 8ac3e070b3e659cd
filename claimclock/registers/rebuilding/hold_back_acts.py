"""A refused row may have used up its policy, so a later act that depends on it waits until that row is mended."""

from collections.abc import Container, Iterable
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from claimclock.basics.errors import Invalid
from claimclock.basics.lookalikes import number_key
from claimclock.basics.numbers import LARGEST_SUM, ZERO
from claimclock.basics.text import Text
from claimclock.money.policy import UNUSED, PolicyUse
from claimclock.money.settlement import settle
from claimclock.registers.outcome import RowRefused
from claimclock.registers.reading.cells import day_of
from claimclock.registers.reading.register import Register
from claimclock.registers.reading.sheets.grid import Row
from claimclock.registers.rebuilding.draft_claims import Draft
from claimclock.registers.rebuilding.several_rows import payments_of
from claimclock.states.cover import cover_gap
from claimclock.states.facts import Facts

# What a cell that cannot be read is taken for.
_AT_WORST = {"number": "", "sign_act": date.min, "record_payment": date.min} | dict.fromkeys(
    ("amount", "mitigation", "indemnity", "paid"), LARGEST_SUM
)


class Doubt(NamedTuple):
    """A refused row with an act or a payment, and the most that it can have taken."""

    decided: date
    row: int
    number: str
    most: PolicyUse


def doubt_of(row: int, values: dict[str, Any]) -> Doubt | None:
    act, paid_on = values.get("sign_act"), values.get("record_payment")
    if not (act or paid_on):
        return None
    loss: Decimal = (values.get("amount") or ZERO) + (values.get("mitigation") or ZERO)
    paid = sum((each.amount or ZERO for each in payments_of(values)), ZERO)
    most = max(loss, values.get("indemnity") or ZERO, paid) or LARGEST_SUM
    use = PolicyUse(most, 1, 0, most, paid_on and day_of(paid_on))
    return Doubt(min(map(day_of, filter(None, [act, paid_on]))), row, number_key(values.get("number") or ""), use)


def doubt_of_unread(register: Register, row: Row) -> Doubt | None:
    values = {}
    for name, worst in _AT_WORST.items():
        try:
            values[name] = register.parsers[name](register.cell(row, name))
        except Invalid:
            values[name] = worst
    return doubt_of(row.number, values)


class Doubts:
    """Of one policy, whose rows come in the order of their decisions."""

    def __init__(self, unread: Iterable[Doubt] = ()) -> None:
        self._unread, self._passed = sorted(unread, key=lambda doubt: doubt[:2]), 0
        self._most, self._largest = UNUSED, Doubt(date.min, 0, "", UNUSED)
        self._counted: Container[str] = ()

    def besides(self, counted: Container[str]) -> "Doubts":
        """A copy that passes over the claims, by number, whose acts are in the store already."""
        doubts = copy(self)
        doubts._counted = counted
        return doubts

    def add(self, doubt: Doubt | None) -> None:
        if doubt and doubt.number not in self._counted:
            self._most += doubt.most
            self._largest = max(self._largest, doubt, key=lambda each: each.most.used)

    def check(self, draft: Draft, facts: Facts, others: PolicyUse) -> None:
        """Refuses a row whose act would be another, had the refused rows before it gone in."""
        while self._passed < len(self._unread) and self._unread[self._passed][:2] < (draft.decided, draft.row):
            self.add(self._unread[self._passed])
            self._passed += 1
        # An export says what the other claims had used at each act.
        if draft.details or "calculation" in facts.report.unknown:
            return
        if not self._most.events or not facts.acts or not (loss := facts.acts[-1].loss):
            return
        rules, day, at_worst = facts.rulebook.settlement, facts.acts[-1].at.day, others + self._most
        sums = {settle(loss, facts.policy, rules, day, use).indemnity for use in (others, at_worst)}
        if len(sums) > 1 or cover_gap(facts, at_worst):
            cause = Text(
                "сумма акта зависит от непринятой строки {row} с тем же полисом; исправьте её и загрузите обе",
                "the act's sum depends on row {row}, of the same policy, which is refused; mend it and import both",
                row=self._largest.row,
            )
            raise RowRefused(("sign_act", cause))
