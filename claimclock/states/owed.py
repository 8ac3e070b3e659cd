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
from claimclock.money.policy import UNUSED, PolicyUse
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


def now_due(facts: Facts, day: date, others: PolicyUse) -> Decimal:
    """What the last assessment gives in all, once there is an act."""
    if not facts.loss:
        return facts.signed()
    in_kind = facts.acts[0].form == "repair"
    return settle(facts.loss, facts.policy, facts.rulebook.settlement, day, others, in_kind=in_kind).indemnity


def overpaid(facts: Facts, day: date, others: PolicyUse) -> Decimal:
    """Paid, less what a later assessment gives, less what was returned."""
    if not facts.is_reassessed():
        return ZERO
    # A change of the exchange rate between the act and its payment is no overpayment.
    paid = min(facts.paid(), facts.signed() - facts.unsettled())
    returned = facts.refunded() + sum(found.returned for found in facts.found)
    return max(paid - now_due(facts, day, others) - returned, ZERO)


class Estimate(NamedTuple):
    name: str
    title: Text
    amount: Decimal
    formula: Text
    clause: str


_NOTIONAL_TITLES = {
    "late_act": Text("Пеня, если считать от последнего дня для акта", "Penalty had the act been signed when due"),
    "wrong_refusal": Text("Пеня за время отменённого отказа", "Penalty for the time of a revoked refusal"),
    "underpayment": Text("Пеня на недоплату по первому акту", "Penalty on what the first act left unpaid"),
}


def exposure(facts: Facts, now: Moment, others: PolicyUse) -> list[Estimate]:
    """Not owed: what the delay could cost if the claimant went to court."""
    actual = penalty_through(facts, debts(facts, now), now.day)
    estimates, delay, unpaid = [], actual.days, facts.unpaid() if actual.days else ZERO
    for name, (owing, notional) in _notional_penalties(facts, now, others).items():
        formula = joined([period.formula for period in notional.periods], " + ")
        estimates.append(Estimate(name, _NOTIONAL_TITLES[name], notional.amount, formula, notional.rule.clause))
        delay, unpaid = max(delay, notional.days), facts.unpaid() if facts.acts else owing[0].amount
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


def interest_payable(facts: Facts, now: Moment) -> Decimal:
    """The most that may still be paid for the delay: the penalty, or the largest estimate of it."""
    if not facts.acts:
        return ZERO
    notional = [penalty for _, penalty in _notional_penalties(facts, now, UNUSED).values()]
    return max([penalty_owed(facts, now), *(unsettled_penalty(facts, penalty) for penalty in notional)])


def _notional_penalties(facts: Facts, now: Moment, others: PolicyUse) -> dict[str, tuple[list[Debt], Penalty]]:
    decision = decision_deadline(facts, facts.decision, now)
    late = decision.due if decision and decision.missed else None
    owing = {
        "late_act": _debts_had_the_act_been_signed(facts, late, now, others),
        "wrong_refusal": _debts_had_the_act_been_signed(facts, _wrongly_refused(facts, now), now, others),
        "underpayment": _supplements_as_if_in_the_first_act(facts, now),
    }
    accrued = {name: (each, penalty_through(facts, each, now.day)) for name, each in owing.items() if each}
    return {name: each for name, each in accrued.items() if each[1].days}


def _wrongly_refused(facts: Facts, now: Moment) -> Moment | None:
    """The first refusal that an act has replaced, or the day its decision was due if that was earlier."""
    refused = next((each for each in facts.decisions if each.refusal and each.revoked), None)
    if not refused or not facts.acts:
        return None
    term = decision_deadline(facts, refused, now)
    return term.due if term and term.missed else refused.made


def _debts_had_the_act_been_signed(facts: Facts, at: Moment | None, now: Moment, others: PolicyUse) -> list[Debt]:
    if not at or facts.is_rejected() or not (rule := rule_for(facts, "payout")):
        return []
    first = facts.acts[0] if facts.acts else None
    calculation = first.calculation if first else facts.calculate(now.day, others)
    if not calculation or (first and first.in_kind) or facts.open_deferrals(now.day, "payout"):
        return []
    pauses = facts.past_pauses(now.day, "payout")
    due = terms.due(rule.term, at, facts.calendar, facts.zone, pauses, lenient=False)
    return [Debt(calculation.indemnity, due.day, first.reductions if first else ()), *debts(facts, now)[1:]]


def _supplements_as_if_in_the_first_act(facts: Facts, now: Moment) -> list[Debt]:
    """The insurer could have granted them from the start if it has learnt nothing since."""
    supplements = [act for act in facts.acts[1:] if not act.in_kind and not act.on_new_documents]
    if not supplements or not (first := act_deadline(facts, facts.acts[0], now)) or not first.due:
        return []
    return [Debt(act.calculation.indemnity, first.due.day, act.reductions) for act in supplements]
