"""When a term that counts from the documents starts, stops and goes on. The insurer's own act never buys it time."""

from claimclock.basics.dates import Moment
from claimclock.law.terms import Pause
from claimclock.states.deadlines import Status, deadlines_named, decision_deadline, one_term
from claimclock.states.facts import Facts


def documents_are_in(facts: Facts, at: Moment) -> None:
    facts.documents_in = at.or_later(facts.documents_in)
    facts.first_complete = facts.first_complete or at
    decision = facts.decision
    if decision.made or decision.dropped or (decision.complete and not decision.stopped):
        return
    if not decision.complete:
        decision.complete = facts.documents_in.or_later(decision.opened)
    elif decision.stopped:
        decision.pauses += (Pause(decision.stopped.day, at.day),)
    decision.stopped = None
    set_start(facts)


def count_afresh(facts: Facts) -> None:
    """A document that the stopped term was waiting for has come. A term that was never stopped stays as it is."""
    if facts.decision.stopped:
        facts.decision.complete, facts.decision.pauses = None, ()


def stop(facts: Facts, at: Moment) -> None:
    """For a document that the insurer lacks. A term that has already fallen due stays as it is."""
    decision = facts.decision
    if not decision.complete or decision.stopped or decision.made or is_overdue(facts, at):
        return
    facts.restarts += decision.has_started(at.day)
    decision.stopped = at


def is_overdue(facts: Facts, at: Moment) -> bool:
    terms = (decision_deadline(facts, facts.decision, at), one_term(facts, facts.decision, at))
    return any(term and term.missed for term in terms)


def set_start(facts: Facts) -> None:
    """Call it again whenever the inspection, or its term, changes."""
    decision, peril = facts.decision, facts.report.peril
    if not (complete := decision.complete) or decision.stopped or decision.made or decision.dropped:
        return
    deciding = "decision" if "decision" in facts.rulebook.deadlines else "payout"
    waits = "complete_and_inspection" in facts.starts_of(deciding)
    decision.counts_from = "complete_and_inspection" if waits else "complete"
    decision.with_inspection, decision.inspection_due = complete, None
    inspection, inspected = facts.rulebook.inspection, facts.inspected
    if (inspection and peril in inspection.except_perils) or (inspected and not complete.before(inspected.at)):
        return
    has_own_term = facts.rulebook.deadline("inspection", peril) is not None
    own_term = next(iter(deadlines_named(facts, "inspection", complete)), None) if has_own_term else None
    if facts.was_absent and not (own_term and own_term.status is Status.LATE):
        # The wait is the claimant's doing, so it is the inspection itself that starts the term.
        decision.with_inspection = complete.or_later(inspected.at) if inspected else None
    elif own_term and own_term.due:
        in_time = inspected and not own_term.due.before(inspected.at)
        decision.with_inspection = complete.or_later(inspected.at if inspected and in_time else own_term.due)
        decision.inspection_due = None if inspected else own_term.due
    elif inspected and not inspected.waived:
        decision.with_inspection = complete.or_later(inspected.at)
