"""What deferrals and agreed terms change."""

from claimclock.basics.dates import DAY, Moment
from claimclock.states import steps
from claimclock.states.effects.base import on
from claimclock.states.facts import Deferral, Facts
from claimclock.states.journal import Entry


@on(steps.Defer)
def _defer(facts: Facts, step: steps.Defer, at: Moment, _entry: Entry) -> None:
    ground, ends_by = facts.rulebook.deferrals[step.ground], None
    if ground.days_in_all is not None:
        ends_by = at.day + DAY * (ground.days_in_all - facts.capped_days_used(at.day))
    facts.deferrals.append(Deferral(step, ground, at, ends_by))


def deferrals_ended_by(facts: Facts, step: steps.Resume, at: Moment) -> list[Deferral]:
    """The open deferrals that a `resume` may mean."""
    candidates = [each for each in facts.resumable(at.day) if step.ground in (None, each.step.ground)]
    if step.outcome == "lifted":
        return candidates
    awaits = "answer" if step.outcome == "answered" else "case"
    return [each for each in candidates if each.ground.awaits == awaits] or candidates


@on(steps.Resume)
def _resume(facts: Facts, step: steps.Resume, at: Moment, _entry: Entry) -> None:
    for deferral in deferrals_ended_by(facts, step, at)[:1]:
        deferral.resumed, deferral.outcome = at, step.outcome


@on(steps.AgreeTerm)
def _agree(facts: Facts, step: steps.AgreeTerm, at: Moment, _entry: Entry) -> None:
    facts.agreements.append((at, step))
    facts.agreed[step.deadline] = step.term
