"""What payments, repairs, the penalty and the reserve change."""

from decimal import Decimal
from fractions import Fraction

from claimclock.basics.dates import Moment
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.money.currency import payable_rate
from claimclock.states import steps
from claimclock.states.effects.base import on
from claimclock.states.facts import Act, Facts, Payment, ReserveMark
from claimclock.states.journal import Entry


@on(steps.RevalueAct)
def _revalue(facts: Facts, step: steps.RevalueAct, at: Moment, _entry: Entry) -> None:
    rule = facts.rulebook.settlement.currency
    for act in facts.open_acts():
        if rule and act.rate:
            rate, before = payable_rate(step.exchange_rate, at.day, facts.policy, rule)[0], act.outstanding
            change = Fraction(rate) / Fraction(act.rate)
            act.dues, act.rate = {role: to_kopecks(Fraction(due) * change) for role, due in act.dues.items()}, rate
            _reduce(act, at, before - act.outstanding)
    facts.reserve_marks.append(ReserveMark(at, step, facts.unsettled()))


def _reduce(act: Act, at: Moment, amount: Decimal) -> None:
    act.reductions.append((at.day, amount))
    if not act.outstanding:
        act.cleared = at


@on(steps.RecordPayment)
def _pay(facts: Facts, step: steps.RecordPayment, at: Moment, _entry: Entry) -> None:
    left = step.amount
    facts.orders.append((at.day, step))
    # The lender first, and for each payee the oldest act first.
    dues = [(act, role) for act in facts.acts for role in act.dues]
    for act, role in sorted(dues, key=lambda due: due[1] != "lender") if dues[1:] else dues:
        if step.payee in (None, role) and (part := min(left, act.dues[role])) > 0:
            act.dues[role] -= part
            left -= part
            facts.payments.append(Payment(at, role, part, step.reference))
            _reduce(act, at, part)
    facts.reserve_marks.append(ReserveMark(at, step, facts.unsettled()))


@on(steps.RecordRepair)
def _repair(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    for act in [act for act in facts.open_acts() if act.in_kind][:1]:
        act.cleared = at
    facts.reserve_marks.append(ReserveMark(at, step, facts.unsettled()))


@on(steps.PayPenalty)
def _pay_penalty(facts: Facts, step: steps.PayPenalty, at: Moment, _entry: Entry) -> None:
    facts.orders.append((at.day, step))
    facts.penalty_paid += step.amount or ZERO


@on(steps.WaivePenalty)
def _waive_penalty(facts: Facts, step: steps.WaivePenalty, _at: Moment, _entry: Entry) -> None:
    facts.penalty_waived += step.amount or ZERO


@on(steps.SetReserve)
def _set_reserve(facts: Facts, step: steps.SetReserve, at: Moment, _entry: Entry) -> None:
    facts.reserve_marks.append(ReserveMark(at, step, step.amount))
