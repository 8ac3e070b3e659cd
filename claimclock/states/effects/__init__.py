"""What each step changes. Nothing here refuses: a stored journal replays whatever the guards now say."""

from claimclock.basics.dates import Moment
from claimclock.states import steps
from claimclock.states.effects import decision, payment
from claimclock.states.effects.aftermath import recovery_named
from claimclock.states.effects.base import EFFECTS, on
from claimclock.states.effects.deferrals import deferrals_ended_by
from claimclock.states.effects.evidence import from_authorities, named_documents
from claimclock.states.facts import Facts, State
from claimclock.states.journal import Entry, Event

# Importing a topic's module is what registers its effects.
__all__ = [
    "apply", "decision", "deferrals_ended_by", "from_authorities", "named_documents", "note_expired_deferral",
    "payment", "recovery_named",
]  # fmt: skip
# These move no claim forward, so they do not end a stall.
_IDLE = (steps.Assign, steps.SetReserve)


def apply(facts: Facts, event: Event) -> State:
    entry, step, at = event
    note_expired_deferral(facts, at)
    kind, day = type(step), at.day
    EFFECTS[kind](facts, step, at, entry)
    if day > facts.last_step and kind not in _IDLE:
        facts.last_step = day
    state, (stage, since) = facts.state(day), facts.stages[-1]
    if state is not stage:
        facts.stages.append((state, day if day > since else since))
    return state


def note_expired_deferral(facts: Facts, at: Moment) -> None:
    """A capped deferral, or the wait for an inspection, ends with no step. Write the stage after it once it has."""
    due = facts.decision.inspection_due
    if (facts.deferrals or due) and (state := facts.state(at.day)) is not facts.stages[-1][0]:
        ends = [each.ends for each in facts.deferrals] + [due.day if due else None]
        ended = [day for day in ends if day and day <= at.day]
        facts.stages.append((state, max(ended, default=at.day)))


@on(steps.Assign)
def _assign(facts: Facts, step: steps.Assign, _at: Moment, _entry: Entry) -> None:
    facts.handler = step.handler


@on(steps.Note)
def _note(facts: Facts, _step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.last_note = max(facts.last_note, at.day)
