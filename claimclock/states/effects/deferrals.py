"""What deferrals and agreed terms change."""

from claimclock.basics.dates import DAY, Moment
from claimclock.states import decision_term, steps
from claimclock.states.effects.base import on
from claimclock.states.facts import Deferral, Facts
from claimclock.states.journal import Entry


@on(steps.Defer)
def _defer(facts: Facts, step: steps.Defer, at: Moment, _entry: Entry) -> None:
    _begin(facts, step, at)


def defer_for_rejected_document(facts: Facts, document: str, at: Moment) -> bool:
    """False if the rulebook has no such deferral. Once its days are used up, a rejection holds nothing."""
    name = next((name for name, ground in facts.rulebook.deferrals.items() if ground.on_rejected_document), None)
    if name is None:
        return False
    most, running = facts.rulebook.deferrals[name].days_in_all, facts.open_deferrals(at.day)
    has_days = most is None or facts.capped_days_used(at.day) < most
    if has_days and not any(each.by_rejection for each in running) and not decision_term.is_overdue(facts, at):
        reference = facts.rulebook.document_title(document).to(facts.report.language or "ru")
        _begin(facts, steps.Defer(ground=name, reference=reference[:300]), at).by_rejection = True
    return True


def _begin(facts: Facts, step: steps.Defer, at: Moment) -> Deferral:
    ground, ends_by = facts.rulebook.deferrals[step.ground], None
    if ground.days_in_all is not None:
        ends_by = at.day + DAY * (ground.days_in_all - facts.capped_days_used(at.day))
    facts.deferrals.append(Deferral(step, ground, at, ends_by))
    return facts.deferrals[-1]


def deferrals_ended_by(facts: Facts, step: steps.Resume, at: Moment) -> list[Deferral]:
    """The open deferrals that a `resume` may mean."""
    candidates = [each for each in facts.resumable(at.day) if step.ground in (None, each.step.ground)]
    candidates = [each for each in candidates if not each.by_rejection] or candidates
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
    decision_term.set_start(facts)
