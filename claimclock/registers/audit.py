"""What a register's claims have missed, and what that costs. Needs no server and no database."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from operator import attrgetter
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text
from claimclock.money.policy import UNUSED
from claimclock.reference import Reference
from claimclock.registers.outcome import RowProblem, RowRefused
from claimclock.registers.reading.cells import day_of
from claimclock.registers.reading.options import Options
from claimclock.registers.reading.register import Register
from claimclock.registers.rebuilding.draft_claims import Draft, Drafting
from claimclock.registers.rebuilding.group_by_policy import Policies
from claimclock.registers.rebuilding.hold_back_acts import doubt_of
from claimclock.registers.rebuilding.take_steps import Historian
from claimclock.states.assessment import Assessment
from claimclock.states.deadlines import (
    Deadline,
    from_the_inspection_on,
    not_judged,
    rule_for,
)
from claimclock.states.facts import Facts
from claimclock.states.judging import awaits_an_unknown_inspection
from claimclock.states.owed import latest_day_to_pay, penalty_through
from claimclock.states.records import Act
from claimclock.states.state import State
from claimclock.states.unknowns import has_unknowns, is_undated
from claimclock.states.warnings import still_unknown

_LATER = Text("О событии сообщили позже даты проверки; пропущено.", "Notified after the --as-of day; left out.")
_DECIDE_AND_PAY = Text("Решение и выплата вместе", "Decision and payout together")
_CANCELLED = Text("Дело аннулировано; в итоги не входит.", "The claim is cancelled, and is left out of the totals.")


class Breach(NamedTuple):
    """`days` are calendar days past the last one; a term in hours missed on its own day has none."""

    deadline: str
    clause: str
    due: date
    done: date | None
    status: str
    days: int
    penalty: Decimal
    title: Text | None = None
    at_least: bool = False  # The known dates prove this much, and the delay may have been longer.


class Finding(NamedTuple):
    """One claim. `penalty` is all that accrued, and `penalty_owed` what is neither paid nor waived."""

    row: int
    number: str
    policy_number: str
    rulebook: str
    holder: str
    peril: str
    handler: str | None
    state: State
    indemnity: Decimal | None
    paid: Decimal
    outstanding: Decimal
    penalty: Decimal
    penalty_owed: Decimal
    penalty_clause: str | None
    provisional: bool
    breaches: tuple[Breach, ...]
    outcome: str = "open"
    unknown: tuple[str, ...] = ()
    not_judged: tuple[tuple[str, Text], ...] = ()  # Deadlines, by name and title.

    @property
    def overdue(self) -> bool:
        return bool(self.breaches) and any(breach.status == "overdue" for breach in self.breaches)


@dataclass
class Audit:
    register: Register
    as_of: date
    findings: list[Finding]
    problems: list[RowProblem]
    later: int

    def totals(self) -> dict[str, Any]:
        findings = self.findings
        counts = {
            "rows": len(self.register.rows),
            "claims": len(findings),
            "refused": len(self.problems),
            "later": self.later,
            "open": sum(each.state is not State.CLOSED for each in findings),
            "breached": sum(bool(each.breaches) for each in findings),
            "breaches": sum(len(each.breaches) for each in findings),
            "overdue": sum(each.overdue for each in findings),
        }
        sums = ("paid", "outstanding", "penalty", "penalty_owed")
        return counts | {name: sum(map(attrgetter(name), findings), ZERO) for name in sums}


def audit(content: bytes, options: Options, reference: Reference, now: datetime, as_of: date | None = None) -> Audit:
    register = Register(content, options)
    day = as_of or now.astimezone(ZoneInfo("Europe/Moscow")).date()
    policies = Policies(Drafting(register, reference.library(), "en", day_of(day)))
    historian = Historian(reference.law(), now, "en", register.remarks, as_of)
    later: list[int] = []
    findings = [_finding(*each) for each in _assessed(policies, historian, later)]
    findings.sort(key=lambda finding: finding.row)
    return Audit(register, day, findings, sorted(policies.problems, key=lambda each: each.row), len(later))


def _assessed(policies: Policies, historian: Historian, later: list[int]) -> Iterator[tuple[Draft, Assessment]]:
    """The rows notified after the audit's day go into `later`."""
    for policy in policies:
        used = UNUSED
        for draft in policy.drafts:
            zone = draft.opening.policy.timezone
            if historian.is_later(draft.opening.claim.notified_at, zone):
                historian.remarks.add(_LATER, draft.row)
                later.append(draft.row)
                continue
            try:
                claim = policy.open(historian, draft, used)
                if policy.doubts:
                    policy.doubts.check(draft, claim.facts, used)
            except RowRefused as refused:
                policies.refuse(draft.row, refused)
                if policy.doubts:
                    policy.doubts.add(doubt_of(draft.row, draft.values))
                continue
            if claim.facts.cancelled:
                historian.remarks.add(_CANCELLED, draft.row)
                continue
            yield draft, Assessment(claim, historian.present(zone), used)
            if draft is not policy.drafts[-1]:
                used += claim.facts.policy_use()


def _finding(draft: Draft, assessment: Assessment) -> Finding:
    facts = assessment.facts
    missed = [each for each in from_the_inspection_on(facts, assessment.moment) if each.missed and each.binds_insurer]
    # A penalty runs only past a payout's last day, so most claims need none worked out.
    penalty = assessment.penalty if any(each.name == "payout" for each in missed) else None
    breaches = [_breach(assessment, each) for each in missed]
    if "sign_act" in facts.report.unknown and not penalty:
        breaches += _delay_with_no_act(assessment)
    return Finding(
        draft.row,
        draft.number,
        facts.policy.number,
        facts.rulebook.name,
        facts.policy.holder.name,
        facts.report.peril,
        draft.values.get("handler"),
        assessment.state,
        assessment.indemnity,
        facts.paid(),
        facts.unpaid(),
        penalty.amount if penalty else ZERO,
        assessment.penalty_owed if penalty else ZERO,
        penalty.rule.clause if penalty else None,
        bool(penalty and penalty.provisional) or any(each.provisional for each in missed),
        tuple(breaches),
        _outcome(facts),
        tuple(still_unknown(facts)) if facts.decision.refusal or has_unknowns(assessment.claim.opening) else (),
        tuple((name, facts.rulebook.deadline_title(name)) for name in not_judged(facts, assessment.moment)),
    )


def _outcome(facts: Facts) -> str:
    if facts.decision.refusal:
        return "refused"
    if facts.decision.dropped:
        return "no_payment" if "outcome" in facts.report.unknown else "withdrawn"
    return "paid" if facts.grants and not facts.open_acts() else "open"


def _delay_with_no_act(assessment: Assessment) -> list[Breach]:
    """The penalty runs from the act, so none is claimed for it."""
    facts = assessment.facts
    if not facts.payments or is_undated(facts.report, "record_payment", paid := facts.payments[0].at):
        return []
    due, rule = latest_day_to_pay(facts, assessment.moment), rule_for(facts, "payout")
    if not due or not rule or not due.before(paid):
        return []
    days = (paid.day - due.day).days
    return [Breach("payout", rule.clause, due.value, paid.value, "late", days, ZERO, _DECIDE_AND_PAY, at_least=True)]


def _breach(assessment: Assessment, deadline: Deadline) -> Breach:
    facts, due, done, penalty = assessment.facts, deadline.due or assessment.moment, deadline.done, ZERO
    # Under one term to pay or refuse, a payout may be overdue with no act, and so with no debt yet.
    act = deadline.about if deadline.name == "payout" else None
    if deadline.name == "payout" and assessment.penalty and len(facts.acts) == 1:
        first = next(each for each in assessment.breaches if each.name == "payout")
        penalty = assessment.penalty.amount if first.key == deadline.key else ZERO
    elif isinstance(act, Act):
        own = [debt for debt in assessment.debts if debt.payments is act.reductions]
        penalty = penalty_through(facts, own, assessment.today).amount
    # A duty that fell away undone was late until the decision or the withdrawal that ended it.
    ended = done or (None if deadline.is_open else facts.decision.made or facts.decision.dropped)
    days = max(((ended or assessment.moment).day - due.day).days, 0)
    return Breach(
        deadline.name,
        deadline.rule.clause,
        due.value,
        done.value if done else None,
        deadline.status.value,
        days,
        penalty,
        deadline.title,
        awaits_an_unknown_inspection(facts, deadline) or is_undated(facts.report, "sign_act", deadline.start),
    )
