"""Money and payees that leave the usual path: an advance, a payment that comes back, an heir or an assignee."""

from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import Field

from claimclock.basics.dates import Moment
from claimclock.basics.models import Line, Money
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.basics.text import Text, roubles
from claimclock.money.parties import Sharers
from claimclock.money.payees import Payee, is_replaced
from claimclock.money.policy import left_of_sum
from claimclock.states import ledger
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.records import Bounce, Payment, ReserveMark, Transfer
from claimclock.states.refusals import (
    NOTHING_TO_DO,
    Attempt,
    Refusal,
    amount_within,
    bad_field,
    loss_is_assessed,
)
from claimclock.states.state import (
    APPROVAL,
    CLOSED,
    ENDED,
    GRANTED,
    OPEN,
    PAYING,
    PAYOUT_DEFERRED,
    UNDECIDED,
    go,
    stay,
)
from claimclock.states.step import Prerequisites, Step
from claimclock.states.steps.deferral import Defer, begin_deferral
from claimclock.states.steps.payout import is_a_payee, order_is_new

BANK_DETAILS = "bank_details"


class RecordAdvance(Step):
    step: Literal["record_advance"] = "record_advance"
    amount: Money
    payee: Line | None = None  # Needed only among co-owners or successors.
    reference: Line | None = None

    title = Text("Записать аванс", "Record an advance")
    past = Text("Выплачен аванс {amount}", "An advance of {amount} was paid")
    labels = {"reference": Text("Платёжное поручение", "Payment order")}
    moves = stay([*UNDECIDED, APPROVAL])

    @classmethod
    def forecast(cls, attempt: Attempt) -> Refusal | None:
        if not attempt.facts.last_grant:
            return None
        reason = Text("Акт уже подписан.", "An act is already signed.")
        return Refusal("already_decided", reason, Text("Запишите выплату по акту.", "Record a payment on it."))

    def check(self, attempt: Attempt) -> Refusal | None:
        facts, actor = attempt.facts, attempt.actor
        rate = (facts.loss and facts.loss.exchange_rate) or 1
        if facts.policy.currency != "RUB" and not facts.loss:
            return loss_is_assessed(attempt)
        most = to_kopecks(Fraction(left_of_sum(facts.policy, attempt.others)) * Fraction(rate)) - facts.advanced()
        left, clause = (
            Text("осталось от страховой суммы", "what is left of the sum insured"),
            facts.rulebook.settlement.clause_of("cap"),
        )
        refusal = self.forecast(attempt) or is_a_payee(self.payee, facts.claimants()) or order_is_new(attempt, self)
        if refusal := refusal or amount_within(self.amount, max(most, ZERO), left, clause):
            return refusal
        if actor and actor.limit is not None and facts.advanced() + self.amount > actor.limit:
            reason = Text(
                "Авансы по делу выше вашего лимита, {limit}.",
                "The claim's advances would be above your limit of {limit}.",
                limit=roubles(actor.limit),
            )
            return Refusal(
                "above_limit", reason, Text("Нужен сотрудник с большим лимитом.", "Ask someone with a higher limit.")
            )
        return None

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        payee = next((each for each in facts.claimants() if each.answers_to(self.payee)), facts.claimants()[0])
        facts.orders.append((at.day, self))
        facts.transfers.append(Transfer(at, self.payee and payee.key, self.amount))
        facts.payments.append(Payment(at, payee.role, self.amount, self.reference, payee.name, is_advance=True))


def something_was_sent(attempt: Attempt) -> Refusal | None:
    if ledger.sent_to(attempt.facts, None):
        return None
    return Refusal("nothing_paid", Text("Платежей по делу нет.", "No payment has been made."), NOTHING_TO_DO)


class RecordBounce(Step):
    """The bank has sent a payment back. Both transfers stay on record."""

    step: Literal["record_bounce"] = "record_bounce"
    amount: Money
    fault: Literal["claimant", "insurer"]
    payee: Line | None = None
    reference: Line | None = None

    title = Text("Записать возврат платежа банком", "Record a payment that came back")
    past = Text("Банк вернул платёж на {amount}", "The bank returned a payment of {amount}")
    labels = {
        "fault": Text("По чьей ошибке", "Whose mistake"),
        "claimant": Text("Получатель дал неверные реквизиты", "The payee gave wrong details"),
        "insurer": Text("Ошибся страховщик или его банк", "The insurer or its bank made a mistake"),
        "reference": Text("Документ банка", "The bank's reference"),
    }
    moves = stay(OPEN) | go(GRANTED, *GRANTED) | go([CLOSED], *ENDED, PAYING, PAYOUT_DEFERRED)
    ready = (something_was_sent,)

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [("record_payment", each.at) for each in ledger.sent_to(facts, self.payee)[-1:]]

    def check(self, attempt: Attempt) -> Refusal | None:
        facts = attempt.facts
        if refusal := is_a_payee(self.payee, facts.payees() or facts.claimants()):
            return refusal
        sent = ledger.sent_to(facts, self.payee)
        alike = {each.key for each in sent if each.amount == self.amount} or {each.key for each in sent}
        if not self.payee and len(alike - {None}) > 1:
            names = sorted(filter(None, alike))
            return bad_field("payee", Text("укажите одного из: {names}", "name one of: {names}", names=names))
        if self.reference and any(
            each.step.reference == self.reference and each.step.amount == self.amount for each in facts.bounces
        ):
            return bad_field("reference", Text("этот возврат уже записан", "is already recorded for that sum"))
        # What the claimant has given back, or been asked to, did reach them.
        reached = facts.refunded() + facts.to_be_returned()
        most = min(
            sum((each.amount for each in sent), ZERO), max(facts.paid() - facts.advances_returned - reached, ZERO)
        )
        return amount_within(self.amount, most, Text("было перечислено", "what was sent"))

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        paid_at = ledger.bounce(facts, self.amount, self.payee) or at
        facts.bounces.append(Bounce(at, self, paid_at))
        facts.closed = None
        is_deferred = any(each.step.ground == BANK_DETAILS for each in facts.open_deferrals(at.day))
        if self.fault == "claimant" and facts.unpaid() and not is_deferred:
            begin_deferral(facts, Defer(ground=BANK_DETAILS, reference=self.reference or "—"), paid_at)
        if facts.grants:
            facts.reserve_marks.append(ReserveMark(at, self, facts.unsettled()))


class ChangePayee(Step):
    """What is still unpaid goes to heirs or assignees. No deadline moves, and a supervisor must confirm it."""

    step: Literal["change_payee"] = "change_payee"
    cause: Literal["inheritance", "assignment", "other"]
    reference: Line
    payees: Annotated[Sharers, Field(min_length=1)]
    replaces: Line | None = None  # Needed only where there are several payees.

    title = Text("Сменить получателя", "Change the payee")
    past = Text("Сменился получатель выплаты", "The payee changed")
    labels = {
        "cause": Text("Основание", "Cause"),
        "inheritance": Text("Наследование", "Inheritance"),
        "assignment": Text("Уступка требования", "Assignment"),
        "other": Text("Иное", "Other"),
        "reference": Text("Свидетельство, договор или иной документ", "The certificate, contract or other document"),
        "payees": Text("Новые получатели", "New payees"),
        "share": Text("Доля", "Share"),
        "replaces": Text("Вместо кого", "In place of"),
    }
    moves = stay(OPEN)

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        meant = self._meant(facts)
        return {"replaces": meant[0].key} if len(meant) == 1 else {}

    def check(self, attempt: Attempt) -> Refusal | None:
        if len(self._meant(attempt.facts)) == 1:
            return None
        names = [payee.name for payee in _owed_or_entitled(attempt.facts)]
        return bad_field("replaces", Text("укажите одного из: {names}", "name one of: {names}", names=names))

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        ledger.pass_on(facts, self)
        facts.successions.append(self)

    def _meant(self, facts: Facts) -> list[Payee]:
        return [payee for payee in _owed_or_entitled(facts) if is_replaced(payee, self.replaces)]


def _owed_or_entitled(facts: Facts) -> list[Payee]:
    owed = [payee for payee in facts.payees() if payee.role != "lender" and facts.due_to(payee)]
    return list({payee.key: payee for payee in (*facts.claimants(), *owed)}.values())
