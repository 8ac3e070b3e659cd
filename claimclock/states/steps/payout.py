"""Paying the act, or making the repair that it grants."""

import re
import unicodedata
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from claimclock.basics.dates import Moment
from claimclock.basics.errors import quoted, unknown
from claimclock.basics.models import Line, Prose, Rate
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.basics.text import Text, roubles
from claimclock.money.currency import payable_rate
from claimclock.money.payees import Payee
from claimclock.states import ledger
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.records import ReserveMark
from claimclock.states.refusals import NOTHING_TO_DO, Attempt, Refusal, amount_within, bad_field
from claimclock.states.state import (
    APPROVAL,
    GRANTED,
    PAID,
    PAYING,
    PAYOUT_DEFERRED,
    REFUSED,
    REPAIRING,
    UNDECIDED,
    WITHDRAWN,
    go,
    stay,
)
from claimclock.states.step import Prerequisites, SignedMoney, Step
from claimclock.states.steps.deferral import payout_not_deferred

if TYPE_CHECKING:
    from claimclock.states.steps.penalty import PayPenalty
    from claimclock.states.steps.transfers import RecordAdvance

_ORDER_PREFIX = re.compile(r"^(пп|платежноепоручение|платежка|(payment)?order)?(no?)?0*(?=\d)")
_OUTSTANDING = Text("осталось выплатить", "what is outstanding")


def payout_clause(attempt: Attempt) -> str:
    return attempt.facts.rulebook.deadlines["payout"].clause


def act_is_signed(attempt: Attempt) -> Refusal | None:
    if attempt.facts.grants:
        return None
    reason = Text("Страховой акт не подписан.", "No act is signed.")
    return Refusal("no_act", reason, Text("Сначала подпишите акт.", "Sign the act first."), payout_clause(attempt))


def paid_at_the_days_rate(attempt: Attempt) -> Refusal | None:
    rule = attempt.facts.rulebook.settlement.currency
    if rule and rule.rate_day == "payment" and any(act.rate for act in attempt.facts.open_acts()):
        return None
    reason = Text("Сумма акта не зависит от курса дня выплаты.", "The act does not depend on the payment day's rate.")
    return Refusal("rate_is_fixed", reason, NOTHING_TO_DO)


class RevalueAct(Step):
    step: Literal["revalue_act"] = "revalue_act"
    exchange_rate: Rate

    title = Text("Пересчитать по курсу дня выплаты", "Revalue at the payment day's rate")
    past = Text("Акт пересчитан по курсу {exchange_rate}", "The act was revalued at {exchange_rate}")
    moves = go([PAYING], PAYING, PAID)
    ready = (
        act_is_signed,
        payout_not_deferred,
        paid_at_the_days_rate,
    )
    rank = 160

    def comes_after(self, facts: Facts) -> Prerequisites:
        return _oldest_open_act(facts)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        rule = facts.rulebook.settlement.currency
        for act in facts.open_acts():
            if rule and act.rate:
                rate, before = payable_rate(self.exchange_rate, at.day, facts.policy, rule)[0], act.outstanding
                change = Fraction(rate) / Fraction(act.rate)
                act.dues, act.rate = {role: to_kopecks(Fraction(due) * change) for role, due in act.dues.items()}, rate
                act.reduce(at, before - act.outstanding)
        facts.reserve_marks.append(ReserveMark(at, self, facts.unsettled()))


def money_is_owed(attempt: Attempt) -> Refusal | None:
    if attempt.facts.unpaid():
        return None
    return Refusal("nothing_owed", Text("Денежного долга по акту нет.", "No money is outstanding."), NOTHING_TO_DO)


class RecordPayment(Step):
    step: Literal["record_payment"] = "record_payment"
    amount: SignedMoney
    payee: Line | None = None  # A role or a name.
    reference: Line | None = None

    title = Text("Записать выплату", "Record a payment")
    past = Text("Выплачено {amount}", "{amount} was paid")
    labels = {"reference": Text("Платёжное поручение", "Payment order")}
    moves = go([PAYING], PAYING, REPAIRING, PAID) | stay([APPROVAL, *UNDECIDED, REFUSED, WITHDRAWN])
    ready = (
        act_is_signed,
        payout_not_deferred,
        money_is_owed,
    )
    rank = 170

    def comes_after(self, facts: Facts) -> Prerequisites:
        return _oldest_open_act(facts)

    def check(self, attempt: Attempt) -> Refusal | None:
        facts = attempt.facts
        if refusal := order_is_new(attempt, self):
            return refusal
        if refusal := is_a_payee(self.payee, facts.payees()):
            return refusal
        is_for_the_lender = any(each.role == "lender" and each.answers_to(self.payee) for each in facts.payees())
        if not is_for_the_lender and (to_lender := facts.unpaid("lender")):
            return Refusal(
                "lender_first",
                Text("Кредитору ещё причитается {sum}.", "The lender is still owed {sum}.", sum=roubles(to_lender)),
                Text("Сначала заплатите кредитору.", "Pay the lender first."),
                facts.rulebook.settlement.lender_first,
                "payee",
            )
        return amount_within(self.amount, facts.unpaid(self.payee), _OUTSTANDING, payout_clause(attempt))

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.orders.append((at.day, self))
        ledger.pay(facts, at, self.amount, self.payee, self.reference)
        facts.reserve_marks.append(ReserveMark(at, self, facts.unsettled()))


def repair_is_owed(attempt: Attempt) -> Refusal | None:
    if any(act.in_kind for act in attempt.facts.open_acts()):
        return None
    reason = Text("Ремонта или замены по акту не осталось.", "No repair or replacement is owed.")
    return Refusal("nothing_owed", reason, NOTHING_TO_DO)


class RecordRepair(Step):
    step: Literal["record_repair"] = "record_repair"
    reference: Line | None = None

    title = Text("Записать ремонт или замену", "Record the repair or replacement")
    past = Text("Выполнен ремонт или замена", "The repair or replacement was made")
    moves = {REPAIRING: (REPAIRING, PAID)} | stay((PAYING, APPROVAL))
    ready = (
        act_is_signed,
        payout_not_deferred,
        repair_is_owed,
    )
    rank = 180

    def comes_after(self, facts: Facts) -> Prerequisites:
        return _oldest_open_act(facts)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        for act in [act for act in facts.open_acts() if act.in_kind][:1]:
            act.cleared = at
        facts.reserve_marks.append(ReserveMark(at, self, facts.unsettled()))


class ChangeForm(Step):
    """A repair or a replacement has failed. The act keeps its sum, and money has its own term from this day."""

    step: Literal["change_form"] = "change_form"
    form: Literal["money", "repair", "replacement"]
    reason: Prose

    title = Text("Изменить форму возмещения", "Change the form of the indemnity")
    past = Text("Изменена форма возмещения", "The form of the indemnity was changed")
    moves = go([REPAIRING, PAYING], *GRANTED) | go([PAYOUT_DEFERRED], PAYOUT_DEFERRED, PAID) | stay([APPROVAL])
    ready = (act_is_signed, repair_is_owed)

    def comes_after(self, facts: Facts) -> Prerequisites:
        return _oldest_open_act(facts)

    def check(self, attempt: Attempt) -> Refusal | None:
        if next(act for act in attempt.facts.open_acts() if act.in_kind).form == self.form:
            return bad_field("form", Text("акт уже подписан на эту форму", "is the form that the act already has"))
        return None

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        for act in [act for act in facts.open_acts() if act.in_kind][:1]:
            act.form = self.form
            if self.form == "money":
                act.changed_to_money = at
                ledger.make_due(facts, act)
        facts.reserve_marks.append(ReserveMark(at, self, facts.unsettled()))


def is_a_payee(name: str | None, payees: list[Payee]) -> Refusal | None:
    if name is None or any(payee.answers_to(name) for payee in payees):
        return None
    return bad_field("payee", unknown(Text("нет получателя", "there is no payee"), name, [each.key for each in payees]))


def _oldest_open_act(facts: Facts) -> Prerequisites:
    return [("sign_act", act.at) for act in facts.open_acts()[:1]]


def order_is_new(attempt: Attempt, step: "RecordPayment | RecordAdvance | PayPenalty") -> Refusal | None:
    if not step.reference or attempt.imported:
        return None
    order = (attempt.at.day, step.step, step.amount, order_number(step.reference))
    if not any(
        (day, each.step, each.amount, order_number(each.reference or "")) == order for day, each in attempt.facts.orders
    ):
        return None
    reason = Text(
        "Платёж {reference} от {day} на {sum} уже записан.",
        "The payment {reference} of {day} for {sum} is already recorded.",
        reference=quoted(step.reference),
        day=attempt.at.day,
        sum=roubles(step.amount or ZERO),
    )
    remedy = Text("Если это другой платёж, укажите его номер.", "If this is another payment, give its own reference.")
    return Refusal("repeated_payment", reason, remedy, field="reference")


def order_number(reference: str) -> str:
    """«п/п № 0771» and "771" are one order."""
    squeezed = re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", reference).casefold().replace("ё", "е"))
    return _ORDER_PREFIX.sub("", squeezed) or reference
