"""The journal's entries, and who makes them."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from claimclock.basics.dates import Moment
from claimclock.money.settlement import Calculation

if TYPE_CHECKING:
    from claimclock.states.step import Step


@dataclass(frozen=True, slots=True)
class Actor:
    """Who takes a step. `limit` is the largest indemnity that they may grant alone."""

    login: str
    limit: Decimal | None = None
    may_approve: bool = False
    refusals_need_approval: bool = False


@dataclass(frozen=True, slots=True)
class Lifted:
    """A breach that a step took off the record. `due` is its old last day or moment, in ISO 8601."""

    deadline: str
    due: str
    clause: str
    penalty: Decimal

    @property
    def due_at(self) -> date:
        return datetime.fromisoformat(self.due) if "T" in self.due else date.fromisoformat(self.due)


@dataclass(frozen=True, slots=True)
class PayeeChange:
    role: str
    was_name: str | None
    name: str | None
    was_account: str | None
    account: str | None
    was_email: str | None = None


@dataclass(frozen=True, slots=True)
class Review:
    """What a supervisor must confirm of a step, unless it is `excused`: the past, entered as a whole, is."""

    lifted: tuple[Lifted, ...] = ()
    payees: tuple[PayeeChange, ...] = ()
    excused: bool = False


@dataclass(slots=True)
class Entry:
    """A step as it was recorded. An act carries its `calculation`, which is never worked out again."""

    index: int
    step: "Step"
    recorded_at: datetime
    by: str | None = None
    calculation: Calculation | None = None
    review: Review | None = None


class Event(NamedTuple):
    """An entry that is in force, with its step as corrected."""

    entry: Entry
    step: "Step"
    at: Moment
