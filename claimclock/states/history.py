"""The journal as it stands after its corrections: the steps in force, in the order in which they took effect."""

from collections.abc import Sequence
from datetime import tzinfo

from claimclock.basics.dates import Moment
from claimclock.states.journal import Entry, Event
from claimclock.states.opening import Opening
from claimclock.states.state import CLOSED
from claimclock.states.step import Step
from claimclock.states.steps.closing import Close, Reopen
from claimclock.states.steps.corrections import Amend, Confirm, Correct
from claimclock.states.steps.events import ChangeEdition

_ABOUT_THE_JOURNAL = {Correct, Amend, Confirm, ChangeEdition}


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
        if step is None or type(step) in _ABOUT_THE_JOURNAL:
            continue
        at, place = Moment.of(step.at or entry.recorded_at, zone), len(events)
        while place and at.before(events[place - 1].at) and not _stays_ahead(events[place - 1].step, step):
            place -= 1
        events.insert(place, Event(entry, step, at))
    return events


def _stays_ahead(earlier: Step, late_entry: Step) -> bool:
    """What is entered after a reopening, or itself reopens the claim, keeps its date but does not upset the closing."""
    if isinstance(earlier, Close):
        return not isinstance(late_entry, Reopen) and CLOSED not in late_entry.moves.get(CLOSED, (CLOSED,))
    return isinstance(earlier, Reopen)
