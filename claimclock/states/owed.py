"""The money that follows from a claim's facts: its penalty, its reserve, and estimates of what a court might add."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.basics.text import Text, figure, joined
from claimclock.law import terms
from claimclock.law.statutes import cite, statutes
from claimclock.law.terms import Pause
from claimclock.money.lines import percent_of, sums
from claimclock.money.penalty import Debt, Penalty, accrue, penalty_rule
from claimclock.money.policy import UNUSED, PolicyUse
from claimclock.money.settlement import settle
from claimclock.states.deadlines import (
    Deadline,
    act_deadline,
    deadlines_named,
    decision_deadline,
    every_deadline_named,
    one_term,
    rule_for,
)
from claimclock.states.facts import Facts
from claimclock.states.judging import start_is_bounded


def debts(facts: Facts, now: Moment) -> list[Debt]:
    """Each act in money whose payout term is not paused."""
    return debts_under(facts, deadlines_named(facts, "payout", now)) if facts.acts else []


def debts_under(facts: Facts, payouts: list[Deadline]) -> list[Debt]:
    # A refusal that came after the one term had passed does not stop the penalty on what is granted later.
    missed = next((each for each in payouts if each.missed and not each.about), None)
    found = []
    for deadline in sorted((each for each in payouts if each.about), key=lambda each: each.number):
        act, term = deadline.about, missed if missed and deadline.about is facts.decision.act else deadline
        if term.due:
            late = (each for each in facts.deferrals if "payout" in each.holds and each.at.day > term.due.day)
            free = [Pause(each.at.day + DAY, each.ends + DAY if each.ends else date.max) for each in late]
            found.append(Debt(act.calculation.indemnity, term.due.day, act.reductions, term.provisional, free))
    return found


def penalty_through(facts: Facts, owing: list[Debt], day: date) -> Penalty:
    rule = penalty_rule(facts.policy, facts.rulebook, facts.signed() or sum((debt.amount for debt in owing), ZERO))
    if (moratorium := statutes().moratorium).switch in facts.law.turned_on:
        rule = rule._replace(free_days=[Pause(moratorium.in_force, moratorium.through + DAY)])
    return accrue(owing, day, rule, facts.law.key_rate)


def moratorium_note(facts: Facts, owing: list[Debt], day: date) -> Text | None:
    """For a delay that runs into the moratorium, whether or not it is applied."""
    law = statutes().moratorium
    if not any(debt.due < law.through for debt in owing):
        return None
    periods = accrue(owing, day, penalty_rule(facts.policy, facts.rulebook), facts.law.key_rate).periods
    if not any(each.first <= law.through and law.in_force <= each.last for each in periods):
        return None
    values = {"first": law.in_force, "last": law.through, "law": cite(law.clause)}
    if law.switch in facts.law.turned_on:
        return Text(
            "За дни с {first} по {last} пеня не начислена ({law}).",
            "No penalty accrues from {first} through {last} ({law}).",
            **values,
        )
    return Text(
        "Просрочка захватывает мораторий с {first} по {last} ({law}). Он не применён: пеня начислена и за эти дни.",
        "The delay spans the moratorium of {first} through {last} ({law}). It is not applied: those days count too.",
        **values,
    )


def unsettled_penalty(facts: Facts, penalty: Penalty) -> Decimal:
    return max(penalty.amount - settled_penalty(facts), ZERO)


def settled_penalty(facts: Facts) -> Decimal:
    """Paid, waived, or taken over by an award."""
    return facts.penalty_paid + facts.penalty_waived + sum(act.award.penalty for act in facts.awards if act.award)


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
    in_kind = bool(facts.acts) and facts.acts[0].signed_form == "repair"
    return settle(facts.loss, facts.policy, facts.rulebook.settlement, day, others, in_kind=in_kind).indemnity


def overpaid(facts: Facts, day: date, others: PolicyUse) -> Decimal:
    """An advance that no act took up; and what was paid, less what a later assessment gives, less what was returned."""
    advanced = facts.advanced() if facts.decision.made or facts.decision.dropped else ZERO
    if not facts.is_reassessed() or any(act.award and act.award.indemnity for act in facts.awards):
        return advanced
    # A change of the exchange rate between the act and its payment is no overpayment.
    owing = sum(act.calculation.indemnity if act.in_kind else act.outstanding for act in facts.acts if not act.cleared)
    paid = min(facts.indemnity_paid() - advanced - facts.advances_returned, facts.signed() - owing)
    returned = facts.refunded() + sum(found.returned for found in facts.found)
    return advanced + max(paid - now_due(facts, day, others) - returned, ZERO)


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
    if not facts.policy.has_a_consumer() or not delay:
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
    late_act = _last_day_to_pay(facts, decision.due, now) if decision and decision.missed else None
    if facts.has_one_term():
        # Once there is an act, the delay before it is in the penalty itself.
        term = None if facts.acts else one_term(facts, facts.decision, now)
        late_act = term.due if term and term.missed else None
    owing = {
        "late_act": _debts_had_the_act_been_due(facts, late_act, now, others),
        "wrong_refusal": _debts_had_the_act_been_due(facts, _last_day_but_for_the_refusal(facts, now), now, others),
        "underpayment": _supplements_as_if_in_the_first_act(facts, now),
    }
    accrued = {name: (each, penalty_through(facts, each, now.day)) for name, each in owing.items() if each}
    return {name: each for name, each in accrued.items() if each[1].days}


def _last_day_but_for_the_refusal(facts: Facts, now: Moment) -> Moment | None:
    """Counted from the first refusal that an act has replaced, or from the day its decision was due if earlier."""
    refused = next((each for each in facts.decisions if each.refusal and each.revoked), None)
    if not refused or not facts.decision.act:
        return None
    if (term := one_term(facts, refused, now)) and term.due:
        return term.due
    term = decision_deadline(facts, refused, now)
    return _last_day_to_pay(facts, term.due if term and term.missed else refused.made, now)


def latest_day_to_pay(facts: Facts, now: Moment) -> Moment | None:
    """Had the act come on its last day. Whenever it came, a later payment proves that one of the terms was missed."""
    term = next(iter(every_deadline_named(facts, "decision", now)), None)
    if not term or not facts.complete or facts.has_one_term() or not start_is_bounded(facts, term):
        return None
    return _last_day_to_pay(facts, term.due, now)


def _last_day_to_pay(facts: Facts, signed: Moment | None, now: Moment) -> Moment | None:
    if not signed or not (rule := rule_for(facts, "payout")) or facts.open_deferrals(now.day, "payout"):
        return None
    pauses = facts.past_pauses(now.day, "payout")
    return terms.due(rule.term, signed, facts.calendar, facts.zone, pauses, lenient=False)


def _debts_had_the_act_been_due(facts: Facts, due: Moment | None, now: Moment, others: PolicyUse) -> list[Debt]:
    if not due or facts.is_rejected() or (facts.last_grant and not facts.decision.act):
        return []
    first = facts.decision.act
    calculation = first.calculation if first else facts.calculate(now.day, others)
    if not calculation or (first and first.was_in_kind):
        return []
    paid = first.reductions if first else [(each.at.day, each.amount) for each in facts.transfers if not each.act]
    return [Debt(calculation.indemnity, due.day, paid), *debts(facts, now)[1:]]


def _supplements_as_if_in_the_first_act(facts: Facts, now: Moment) -> list[Debt]:
    """The insurer could have granted them from the start if it has learnt nothing since."""
    supplements = [act for act in facts.acts[1:] if not act.in_kind and not act.new_documents]
    if (
        not supplements
        or facts.has_one_term()
        or not (first := act_deadline(facts, facts.acts[0], now))
        or not first.due
    ):
        return []
    return [Debt(act.calculation.indemnity, first.due.day, act.reductions) for act in supplements]
