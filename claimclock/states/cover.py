"""Whether cover was in force on the day of the event."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from claimclock.basics.dates import DAY
from claimclock.basics.text import Text
from claimclock.law.terms import Term, Unit, last_day
from claimclock.money.policy import CoverFact, PolicyUse
from claimclock.states.facts import Facts


class Gap(NamedTuple):
    code: str
    reason: Text
    clause: str


def cover_gap(facts: Facts, others: PolicyUse) -> Gap | None:
    return next(_gaps(facts, others), None)


def _gaps(facts: Facts, others: PolicyUse) -> Iterator[Gap]:
    policy, cover, rules, day = facts.policy, facts.rulebook.cover, facts.rulebook.settlement, facts.occurred.day
    if not policy.starts <= day <= policy.ends:
        reason = Text(
            "Событие {day} произошло вне срока страхования ({starts} – {ends}).",
            "The event of {day} is outside the policy's period ({starts} – {ends}).",
            day=day,
            starts=policy.starts,
            ends=policy.ends,
        )
        yield Gap("outside_period", reason, cover.period)
    if policy.perils and facts.report.peril not in policy.perils:
        peril = facts.rulebook.perils[facts.report.peril].title
        reason = Text("Риск «{peril}» не застрахован.", "The policy does not cover the peril: {peril}.", peril=peril)
        yield Gap("peril_not_covered", reason, cover.perils)
    for fact in facts.cover:
        if gap := _gap_from(facts, fact, day):
            yield gap
    if rules.event_limit and policy.max_events and others.events >= policy.max_events:
        reason = Text(
            "Число страховых случаев по полису исчерпано: {most}.",
            "The policy's number of events, {most}, is used up.",
            most=policy.max_events,
        )
        yield Gap("events_used_up", reason, rules.event_limit)
    paid_earlier = policy.paid_before or (others.first_paid_on and others.first_paid_on < day)
    if policy.first_risk and rules.first_risk_ends_at_payment and paid_earlier:
        reason = Text(
            "Договор по первому риску прекратился с первой выплатой.",
            "The first-risk policy ended at its first payment.",
        )
        yield Gap("policy_ended", reason, rules.first_risk_ends_at_payment)


def _gap_from(facts: Facts, fact: CoverFact, day: date) -> Gap | None:
    cover, starts, ends = facts.rulebook.cover, fact.starts or date.min, fact.ends or date.max
    match fact.kind:
        case "missed_instalment" if rule := cover.missed_instalment:
            grace_ends = last_day(Term(rule.grace_days, Unit.DAYS), starts, facts.calendar)
            if grace_ends < min(day, ends) and not (rule.restored_by_payment and ends < day):
                reason = Text(
                    "Взнос со сроком {due} не был уплачен по {grace}, и страхование не действовало.",
                    "The instalment due {due} was not paid by {grace}, so cover had lapsed.",
                    due=starts,
                    grace=grace_ends,
                )
                return Gap("instalment_missed", reason, rule.clause)
        case "suspended_works" if cover.suspended_works and starts <= day <= ends:
            reason = Text("С {day} работы были приостановлены.", "The works were suspended from {day}.", day=starts)
            return Gap("works_suspended", reason, cover.suspended_works)
        case "warranty" if cover.warranty and facts.report.peril in cover.warranty.perils and day <= ends:
            reason = Text("По {day} действовала гарантия изготовителя.", "The warranty ran through {day}.", day=ends)
            return Gap("under_warranty", reason, cover.warranty.clause)
        case "suspension" | "termination":
            return _gap_on_notice(facts, fact, day)
    return None


def _gap_on_notice(facts: Facts, fact: CoverFact, day: date) -> Gap | None:
    """It takes effect no sooner than the rules allow, whatever day the insurer named."""
    rule = facts.rulebook.cover.on_notice
    if not (rule and fact.starts and fact.notified_on and fact.instalment_due):
        return None
    overdue = rule.monthly_overdue_days if fact.monthly else rule.overdue_days
    longest = rule.monthly_suspension_days if fact.monthly else rule.suspension_days
    notice_ends = last_day(rule.notice, fact.notified_on, facts.calendar)
    starts = max(fact.starts, notice_ends, fact.instalment_due + DAY * (overdue + 1))
    if fact.kind == "termination" and starts <= day:
        reason = Text("С {day} договор расторгнут за неуплату взноса.", "The policy was ended from {day}.", day=starts)
        return Gap("policy_ended", reason, rule.clause)
    if starts <= day <= min(fact.ends or date.max, starts + DAY * (longest - 1)):
        reason = Text("С {day} действие договора было приостановлено.", "Cover was suspended from {day}.", day=starts)
        return Gap("cover_suspended", reason, rule.clause)
    return None
