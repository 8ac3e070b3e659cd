"""The money that follows from a claim's facts: its penalty, its reserve, and estimates of what a court might add."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from claimclock.basics.dates import Moment
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.basics.text import Text, figure, joined
from claimclock.law import terms
from claimclock.law.statutes import statutes
from claimclock.money.lines import percent_of, sums
from claimclock.money.penalty import Debt, Penalty, accrue, penalty_rule
from claimclock.money.policy import PolicyUse
from claimclock.money.settlement import settle
from claimclock.states.deadlines import act_deadline, decision_deadline, rule_for
from claimclock.states.facts import Facts


def debts(facts: Facts, now: Moment) -> list[Debt]:
    """Each act in money whose payout term is not paused."""
    return [
        Debt(act.calculation.indemnity, deadline.due.day, act.reductions, deadline.provisional)
        for act in facts.acts
        if not act.in_kind and (deadline := act_deadline(facts, act, now)) and deadline.due
    ]


def penalty_through(facts: Facts, owing: list[Debt], day: date) -> Penalty:
    return accrue(owing, day, penalty_rule(facts.policy, facts.rulebook), facts.law.key_rate)


def unsettled_penalty(facts: Facts, penalty: Penalty) -> Decimal:
    return max(penalty.amount - facts.penalty_paid - facts.penalty_waived, ZERO)


def penalty_owed(facts: Facts, now: Moment) -> Decimal:
    for debt in (owing := debts(facts, now)):
        if debt.due < now.day:
            return unsettled_penalty(facts, penalty_through(facts, owing, now.day))
    return ZERO


class Reserve(NamedTuple):
    at: Moment
    amount: Decimal
    cause: Text
    reason: str | None = None


def reserve_history(facts: Facts, others: PolicyUse) -> list[Reserve]:
    """The first estimate, then the assessed indemnity, then what is left to pay. A handler may always set it."""
    if facts.report.estimate is None:
        history = [Reserve(facts.notified, ZERO, Text("Оценки ещё нет", "No estimate yet"))]
    else:
        history = [Reserve(facts.notified, facts.report.estimate, Text("Первоначальная оценка", "First estimate"))]
    for at, step, basis, signed, unsettled in facts.reserve_marks:
        if not isinstance(basis, Decimal):
            whole = settle(basis, facts.policy, facts.rulebook.settlement, at.day, others).indemnity
            basis = unsettled + max(whole - signed, ZERO)
        if basis != history[-1].amount:
            history.append(Reserve(at, basis, step.title, getattr(step, "reason", None)))
    return history


class Estimate(NamedTuple):
    name: str
    title: Text
    amount: Decimal
    formula: Text
    clause: str


def exposure(facts: Facts, now: Moment, others: PolicyUse) -> list[Estimate]:
    """Not owed: what the delay could cost if the claimant went to court."""
    actual = penalty_through(facts, debts(facts, now), now.day)
    estimates, delay, unpaid = [], actual.days, facts.unpaid() if actual.days else ZERO
    if notional_debts := _debts_had_the_act_been_on_time(facts, now, others):
        notional = penalty_through(facts, notional_debts, now.day)
        if notional.days:
            title = Text("Пеня, если считать от последнего дня для акта", "Penalty had the act been signed when due")
            formula = joined([period.formula for period in notional.periods], " + ")
            estimates.append(Estimate("late_act", title, notional.amount, formula, notional.rule.clause))
            delay, unpaid = max(delay, notional.days), facts.unpaid() if facts.acts else notional_debts[0].amount
    if facts.policy.holder.kind != "person" or not delay:
        return estimates
    law, premium, consumer = statutes(), facts.policy.premium, ZERO
    if premium:
        rule = law.consumer_penalty
        consumer = min(to_kopecks(percent_of(rule.percent, Fraction(premium)) * delay), premium)
        formula = sums("min({sum} × {rate}% × {days}; {sum})", sum=premium, rate=figure(rule.percent), days=delay)
        title = Text("Неустойка потребителю", "Consumer's penalty")
        estimates.append(Estimate("consumer_penalty", title, consumer, formula, rule.clause))
    owed, rule = unsettled_penalty(facts, actual), law.court_fine
    if awarded := unpaid + owed + consumer:
        formula = sums("({a} + {b} + {c}) × {rate}%", a=unpaid, b=owed, c=consumer, rate=figure(rule.percent))
        fine = to_kopecks(percent_of(rule.percent, Fraction(awarded)))
        estimates.append(Estimate("court_fine", Text("Штраф по суду", "Court fine"), fine, formula, rule.clause))
    return estimates


def _debts_had_the_act_been_on_time(facts: Facts, now: Moment, others: PolicyUse) -> list[Debt]:
    decision, rule = decision_deadline(facts, facts.decision, now), rule_for(facts, "payout")
    if not (decision and decision.missed and decision.due and rule) or facts.is_rejected():
        return []
    first = facts.acts[0] if facts.acts else None
    calculation = first.calculation if first else facts.calculate(now.day, others)
    if not calculation or (first and first.in_kind) or facts.open_deferrals(now.day, "payout"):
        return []
    pauses = facts.past_pauses(now.day, "payout")
    due = terms.due(rule.term, decision.due, facts.calendar, facts.zone, pauses, lenient=False)
    return [Debt(calculation.indemnity, due.day, first.reductions if first else ()), *debts(facts, now)[1:]]
