"""Withdrawing, closing and reopening."""

from typing import Literal, Self

from pydantic import model_validator

from claimclock.basics.dates import Moment
from claimclock.basics.errors import Invalid
from claimclock.basics.models import Number, OptionalProse
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Name, Text, roubles
from claimclock.money.penalty import penalty_rule
from claimclock.states.deadlines import deadlines_named
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.owed import penalty_owed
from claimclock.states.records import ReserveMark
from claimclock.states.refusals import Attempt, Refusal, bad_field, by_a_supervisor
from claimclock.states.state import ANY, CLOSED, COLLECTING, DECIDING, ENDED, PAID, REFUSED, UNDECIDED, WITHDRAWN, go
from claimclock.states.step import Prerequisites, Step
from claimclock.states.steps.decision import decide_again, end_without_payment
from claimclock.states.steps.payout import payout_clause


class Withdraw(Step):
    step: Literal["withdraw"] = "withdraw"
    reason: OptionalProse = None

    title = Text("Записать отзыв заявления", "Record a withdrawal")
    past = Text("Заявление отозвано", "The claim was withdrawn")
    moves = go(UNDECIDED, WITHDRAWN)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.decision.dropped, facts.proposal = at, None
        end_without_payment(facts, self, at)


def nothing_is_owed(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    if facts.open_acts():
        return Refusal(
            "indemnity_owed",
            Text("Не возмещено {sum}.", "Indemnity of {sum} is still owed.", sum=roubles(facts.unsettled())),
            Text("Запишите выплату или ремонт.", "Record the payment or the repair."),
            payout_clause(attempt),
        )
    more = facts.calculate(attempt.at.day, attempt.others) if facts.is_reassessed() and not attempt.imported else None
    if more and more.indemnity:
        return Refusal(
            "supplement_unsigned",
            Text(
                "По новой оценке причитается ещё {sum}.",
                "The new assessment gives {sum} more.",
                sum=roubles(more.indemnity),
            ),
            Text(
                "Подпишите дополнительный акт или отмените эту оценку.",
                "Sign the supplementary act, or void that assessment.",
            ),
            facts.rulebook.settlement.damage.clause,
        )
    if facts.acts and (owed := penalty_owed(facts, attempt.at)):
        return Refusal(
            "penalty_owed",
            Text("Не погашена пеня {sum}.", "A penalty of {sum} is still owed.", sum=roubles(owed)),
            Text("Выплатите её или спишите с указанием причины.", "Pay it, or waive it with a reason."),
            penalty_rule(facts.policy, facts.rulebook).clause,
        )
    if dispute := next((each for each in facts.disputes if not each.ended), None):
        reason = Text("Спор {case} не завершён.", "The dispute {case} is still open.", case=dispute.step.reference)
        return Refusal("dispute_open", reason, Text("Запишите, чем он закончился.", "Record how it ended."))
    if refusal := facts.decision.refusal and _refusal_is_delivered(attempt):
        return refusal
    if facts.complaints and any(not complaint.done for complaint in facts.complaints):
        reason = Text("Претензия осталась без ответа.", "A complaint has not been answered.")
        clause = next(
            (each.rule.clause for each in deadlines_named(facts, "complaint_reply", attempt.at) if each.is_open), None
        )
        return Refusal("reply_owed", reason, Text("Ответьте на неё.", "Answer it."), clause)
    if not facts.decision.made and not facts.decision.dropped:
        reason = Text("Решение по делу не принято.", "The claim is not decided.")
        remedy = Text("Подпишите акт, откажите или запишите отзыв.", "Sign the act, refuse, or record a withdrawal.")
        return Refusal("not_decided", reason, remedy)
    return None


def _refusal_is_delivered(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    if "send_refusal" in facts.report.unknown and not facts.decision.is_anew:
        return None
    for name in ("refusal_letter", "refusal_notice"):
        rule = facts.rulebook.deadline(name, facts.report.peril) or next(
            (each.rule for each in deadlines_named(facts, name, attempt.at)), None
        )
        if rule and not (facts.decision.sent if name == "refusal_letter" else facts.decision.told):
            return Refusal(
                "refusal_letter_owed",
                Text("Письменный отказ не направлен.", "The written refusal has not been sent."),
                Text("Направьте его и запишите это.", "Send it, and record {name}.", name=Name("send_refusal")),
                rule.clause,
            )
    return None


class Close(Step):
    step: Literal["close"] = "close"
    reason: OptionalProse = None

    title = Text("Закрыть дело", "Close the claim")
    past = Text("Дело закрыто", "The claim was closed")
    moves = go(ENDED, CLOSED)
    ready = (nothing_is_owed,)
    rank = 300

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [("reopen", facts.reopened), *(("record_payment", act.cleared) for act in facts.grants)]

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.closed = at
        facts.reserve_marks.append(ReserveMark(at, self, ZERO))


class Reopen(Step):
    step: Literal["reopen"] = "reopen"
    reason: OptionalProse = None

    title = Text("Возобновить дело", "Reopen the claim")
    past = Text("Дело возобновлено", "The claim was reopened")
    moves = go([CLOSED], PAID, REFUSED, COLLECTING, DECIDING) | go([WITHDRAWN], COLLECTING, DECIDING)
    rank = 310

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.closed, facts.reopened = None, at
        if facts.decision.dropped:
            decide_again(facts, self, at)


def no_money_has_gone(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    if not (kept := facts.paid() - facts.refunded() - facts.advances_returned) and not facts.penalty_paid:
        return None
    reason = Text(
        "По делу выплачено {sum}.", "{sum} has been paid on this claim.", sum=roubles(kept + facts.penalty_paid)
    )
    remedy = Text(
        "Сначала отмените ошибочные записи о выплатах или запишите возврат.",
        "Void the mistaken payments, or record their return, first.",
    )
    return Refusal("something_paid", reason, remedy)


class Cancel(Step):
    """For a claim that was registered by mistake, or twice. It stays readable, and counts for nothing."""

    step: Literal["cancel"] = "cancel"
    reason: OptionalProse = None
    duplicate_of: Number | None = None

    title = Text("Аннулировать ошибочно заведённое дело", "Cancel a claim registered by mistake")
    past = Text("Дело аннулировано", "The claim was cancelled")
    labels = {"duplicate_of": Text("Номер дела, которое оно повторяет", "The claim that it repeats")}
    moves = go(ANY, CLOSED)
    ready = (by_a_supervisor, no_money_has_gone)

    @model_validator(mode="after")
    def _says_why(self) -> Self:
        if not self.reason and not self.duplicate_of:
            raise Invalid(
                Text("укажите причину или дело, которое оно повторяет", "give a reason, or the claim that it repeats"),
                "reason",
            )
        return self

    def check(self, attempt: Attempt) -> Refusal | None:
        if self.duplicate_of and self.duplicate_of == attempt.facts.report.number:
            return bad_field("duplicate_of", Text("это то же самое дело", "is this very claim"))
        return None

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.cancelled, facts.closed, facts.proposal = self, at, None
        facts.acts, facts.awards, facts.grants, facts.last_grant = [], [], [], None
        facts.reserve_marks.append(ReserveMark(at, self, ZERO))
