"""The sum set aside for the claim."""

from typing import Literal

from claimclock.basics.dates import Moment
from claimclock.basics.models import Money, OptionalProse
from claimclock.basics.text import Text
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.records import ReserveMark
from claimclock.states.state import OPEN, stay
from claimclock.states.step import Step


class SetReserve(Step):
    step: Literal["set_reserve"] = "set_reserve"
    amount: Money
    reason: OptionalProse = None

    title = Text("Изменить резерв", "Set the reserve")
    past = Text("Установлен резерв {amount}", "The reserve was set to {amount}")
    moves = stay(OPEN)
    ends_a_stall = False

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.reserve_marks.append(ReserveMark(at, self, self.amount))
