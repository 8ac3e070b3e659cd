"""Whether a deadline can be judged, on a claim whose register left dates out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from claimclock.states.facts import Facts
from claimclock.states.opening import Unknown
from claimclock.states.records import FROM_THE_DOCUMENTS
from claimclock.states.unknowns import UNKNOWN, is_undated

if TYPE_CHECKING:
    from claimclock.states.deadlines import Deadline

# The dates, of those that a register may leave out, from which a term starts and with which a duty is met.
_STARTED_BY = {
    "event": "occurred_at",
    "discovery": "occurred_at",
    "notice": "notified_at",
    **dict.fromkeys(("act", "sign_act", "approve"), "sign_act"),
    **dict.fromkeys(("refusal", "refuse"), "refuse"),
}
_MET_BY: dict[str, Unknown] = {
    "notice": "notified_at",
    "inspection": "record_inspection",
    **dict.fromkeys(("application", "inventory", "documents", "missing_documents_notice"), "receive_documents"),
    **dict.fromkeys(("refusal_notice", "refusal_letter"), "send_refusal"),
}


def has_gaps(facts: Facts) -> bool:
    return bool(facts.report.unknown) or facts.report.peril == UNKNOWN


def can_be_judged(facts: Facts, deadline: Deadline) -> bool:
    """Not if a register left out the day on which it began, or the day on which it was met."""
    report, name, done = facts.report, deadline.name, deadline.done
    if is_undated(report, _STARTED_BY.get(deadline.rule.start, ""), deadline.start):
        # An act is no later than its first payment, so a term missed even from then was missed.
        return name == "payout" and deadline.missed and not is_undated(report, "record_payment", done)
    if not start_is_bounded(facts, deadline) or _depends_on_an_unknown_peril(facts, name):
        return False
    ended = done or (None if deadline.is_open else facts.decision.made or facts.decision.dropped)
    if is_undated(report, "refuse", ended) or is_undated(report, "withdraw", ended):
        return bool(done) and name not in ("decision", "payout")
    if name == "payout":
        return not is_undated(report, "record_payment", done)
    if name == "decision" and "sign_act" in report.unknown and (not done or is_undated(report, "sign_act", done)):
        return not deadline.missed and bool(facts.complete) and not is_undated(report, "record_payment", done)
    if name == "decision":
        return True
    # A register has no columns for a rulebook's own duties.
    is_own = deadline.duty is not None and deadline.duty.per == "start"
    until = report.unknown.get(_MET_BY[name]) if name in _MET_BY else None
    if is_own:
        until = max(report.unknown.values(), default=None)
    if done or not until or (until < deadline.start.day and deadline.rule.start != "decision_due"):
        return True
    # One that was still running when the register was read is watched from then on.
    return not (facts.decision.made or facts.decision.dropped) and not (deadline.due and deadline.due.day < until)


def _depends_on_an_unknown_peril(facts: Facts, name: str) -> bool:
    printed = facts.rulebook.deadlines.get(name) if facts.report.peril == UNKNOWN else None
    return bool(printed and (printed.for_peril or any(each.when.peril for each in printed.variants)))


def awaits_an_unknown_inspection(facts: Facts, deadline: Deadline) -> bool:
    is_unknown = "record_inspection" in facts.report.unknown and not facts.inspected
    return is_unknown and deadline.rule.start == "complete_and_inspection"


def start_is_bounded(facts: Facts, deadline: Deadline) -> bool:
    """Undated documents may have come at any time, and so may an inspection with no term of its own."""
    if deadline.rule.start in (*FROM_THE_DOCUMENTS, "decision_due") and facts.documents_are_undated():
        return False
    return "inspection" in facts.rulebook.deadlines or not awaits_an_unknown_inspection(facts, deadline)
