"""The journal's entries, and the order in which they took effect."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from decimal import Decimal
from typing import NamedTuple

from claimclock.basics.dates import Moment
from claimclock.money.settlement import Calculation
from claimclock.states.case import Opening
from claimclock.states.steps import Amend, Close, Confirm, Correct, ReceiveComplaint, RecordPropertyFound, Reopen, Step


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
    step: Step
    recorded_at: datetime
    by: str | None = None
    calculation: Calculation | None = None
    review: Review | None = None


class Event(NamedTuple):
    """An entry that is in force, with its step as corrected."""

    entry: Entry
    step: Step
    at: Moment


def corrections(entries: Sequence[Entry]) -> dict[int, Correct]:
    """The latest correction of each corrected entry."""
    return {entry.step.index: entry.step for entry in entries if isinstance(entry.step, Correct)}


def voided(entries: Sequence[Entry]) -> set[int]:
    """The entries that were voided, and the corrections and amendments that were taken back."""
    undone = (entry.step.undoes for entry in entries if isinstance(entry.step, Correct | Amend))
    void = {index for index, correction in corrections(entries).items() if correction.replacement is None}
    return void | {index for index in undone if index is not None}


def current_opening(registered: Opening, entries: Sequence[Entry]) -> Opening:
    for entry in entries:
        if isinstance(entry.step, Amend):
            registered = registered.amended(entry.step)
    return registered


def timeline(entries: Sequence[Entry], zone: tzinfo) -> list[Event]:
    """The steps in force, by when they happened. Those of one moment stay as they were recorded."""
    corrected, events = corrections(entries), list[Event]()
    for entry in entries:
        step = corrected[entry.index].replacement if entry.index in corrected else entry.step
        if step is None or isinstance(step, Correct | Amend | Confirm):
            continue
        at, place = Moment.of(step.at or entry.recorded_at, zone), len(events)
        while place and at.before(events[place - 1].at) and not _stays_ahead(events[place - 1].step, step):
            place -= 1
        events.insert(place, Event(entry, step, at))
    return events


def _stays_ahead(earlier: Step, late_entry: Step) -> bool:
    """What is entered after a reopening, or itself reopens the claim, keeps its date but does not upset the closing."""
    reopens = isinstance(late_entry, ReceiveComplaint | RecordPropertyFound)
    return isinstance(earlier, Reopen) or (reopens and isinstance(earlier, Close))
