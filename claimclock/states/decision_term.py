"""When the decision's term starts, stops and goes on. The insurer's own act or delay never buys it time."""

from claimclock.basics.dates import Moment
from claimclock.law.terms import Pause
from claimclock.states.deadlines import decision_deadline, inspection_deadline
from claimclock.states.facts import Facts


def documents_are_in(facts: Facts, at: Moment) -> None:
    facts.documents_in = at.or_later(facts.documents_in)
    decision = facts.decision
    if decision.made or decision.dropped or decision.start:
        return
    if not decision.complete:
        decision.complete = facts.documents_in.or_later(decision.opened)
    elif decision.stopped:
        decision.pauses += (Pause(decision.stopped.day, at.day),)
    decision.stopped = None
    set_start(facts)


def count_afresh(facts: Facts) -> None:
    """A document that the stopped term was waiting for has come. A term that was never stopped stays as it is."""
    if not facts.decision.start:
        facts.decision.complete, facts.decision.pauses = None, ()


def stop(facts: Facts, at: Moment) -> None:
    """For a document that the insurer lacks. A term that has already fallen due stays as it is."""
    decision = facts.decision
    if not decision.start or decision.made or is_overdue(facts, at):
        return
    facts.restarts += decision.has_started(at.day)
    decision.start, decision.stopped = None, at


def is_overdue(facts: Facts, at: Moment) -> bool:
    deadline = decision_deadline(facts, facts.decision, at)
    return deadline is not None and deadline.missed


def set_start(facts: Facts) -> None:
    """Call it again whenever the inspection, or its term, changes."""
    decision, peril = facts.decision, facts.report.peril
    if not decision.complete or decision.stopped or decision.made or decision.dropped:
        return
    decision.start, decision.inspection_due = decision.complete, None
    rule, inspection, inspected = facts.rulebook.deadline("decision", peril), facts.rulebook.inspection, facts.inspected
    if not rule or rule.start != "complete_and_inspection" or (inspection and peril in inspection.except_perils):
        return
    own_term = facts.rulebook.deadline("inspection", peril) and inspection_deadline(facts, decision.complete)
    if own_term and own_term.due:
        in_time = inspected and not own_term.due.before(inspected.at)
        decision.start = decision.complete.or_later(inspected.at if inspected and in_time else own_term.due)
        decision.inspection_due = None if inspected else own_term.due
    elif inspected and not inspected.waived:
        decision.start = decision.complete.or_later(inspected.at)
