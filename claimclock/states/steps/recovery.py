"""Subrogation: getting back from the person at fault what was paid."""

from decimal import Decimal
from typing import Literal

from claimclock.basics.dates import Moment
from claimclock.basics.errors import quoted
from claimclock.basics.models import Flag, Line, Money, Prose
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Name, Text
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.records import Recovery
from claimclock.states.refusals import NOTHING_TO_DO, Attempt, Refusal, amount_within, bad_field
from claimclock.states.state import APPROVAL, CLOSED, GRANTED, stay
from claimclock.states.step import Step

PAID_OUT = (*GRANTED, APPROVAL, CLOSED)
LEFT_OF_WHAT_WAS_PAID = Text("осталось от выплаченного", "what is left of the sum paid")


def something_was_paid(attempt: Attempt) -> Refusal | None:
    if attempt.facts.paid():
        return None
    reason = Text("Выплаты ещё не было.", "Nothing has been paid.")
    return Refusal("nothing_paid", reason, Text("Сначала запишите выплату.", "Record the payment first."))


def someone_is_liable(attempt: Attempt) -> Refusal | None:
    if attempt.facts.recoveries:
        return None
    reason, remedy = (
        Text("Виновник не указан.", "Nobody is named liable."),
        Text("Укажите его.", "Record {name}.", name=Name("name_liable")),
    )
    return Refusal("nobody_liable", reason, remedy, attempt.facts.rulebook.subrogation.clause)


class NameLiable(Step):
    step: Literal["name_liable"] = "name_liable"
    liable: Line
    family: Flag = False
    intentional: Flag = False

    title = Text("Указать виновника для суброгации", "Name who is liable")
    past = Text("Установлен виновник: {liable}", "{liable} was named as liable")
    labels = {
        "family": Text("Член семьи страхователя", "One of the insured's family"),
        "intentional": Text("Вред причинён умышленно", "The harm was intentional"),
    }
    moves = stay(PAID_OUT)
    ready = (something_was_paid,)

    def check(self, attempt: Attempt) -> Refusal | None:
        rule = attempt.facts.rulebook.subrogation
        if self.family and rule.not_against_family and not (self.intentional and rule.family_liable_if_intentional):
            reason = Text("К членам семьи требование не предъявляется.", "No recovery lies against the family.")
            return Refusal("family", reason, NOTHING_TO_DO, rule.not_against_family, "family")
        if recovery_named(attempt.facts, self.liable):
            return bad_field("liable", Text("{name} уже указан", "{name} is already named", name=quoted(self.liable)))
        return None

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.recoveries.setdefault(self.liable.casefold(), Recovery(self.liable))


class DemandRecovery(Step):
    step: Literal["demand_recovery"] = "demand_recovery"
    amount: Money
    liable: Line | None = None  # Needed only where several are liable.

    title = Text("Предъявить требование виновнику", "Demand recovery")
    past = Text("Виновнику предъявлено требование на {amount}", "{amount} was demanded from the liable party")
    moves = stay(PAID_OUT)
    ready = (someone_is_liable,)
    rank = 270

    def check(self, attempt: Attempt) -> Refusal | None:
        facts = attempt.facts
        pursued = (each for each in facts.recoveries.values() if each.outcome != "written_off")
        most = max(not_yet_got_back(facts) - sum(max(each.demanded - each.recovered, ZERO) for each in pursued), ZERO)
        clause = facts.rulebook.subrogation.clause
        return _is_named(facts, self.liable) or amount_within(self.amount, most, LEFT_OF_WHAT_WAS_PAID, clause)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        if recovery := recovery_named(facts, self.liable):
            recovery.demanded += self.amount
            if recovery.outcome != "sued":
                recovery.outcome = recovery.ended = None


class RecordRecovery(Step):
    step: Literal["record_recovery"] = "record_recovery"
    amount: Money
    liable: Line | None = None

    title = Text("Записать поступление от виновника", "Record a recovery")
    past = Text("От виновника поступило {amount}", "{amount} was recovered from the liable party")
    moves = stay(PAID_OUT)
    ready = (someone_is_liable,)
    rank = 280

    def check(self, attempt: Attempt) -> Refusal | None:
        facts, clause = attempt.facts, attempt.facts.rulebook.subrogation.clause
        return _is_named(facts, self.liable) or amount_within(
            self.amount, not_yet_got_back(facts), LEFT_OF_WHAT_WAS_PAID, clause
        )

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        if recovery := recovery_named(facts, self.liable):
            recovery.recovered += self.amount
            if recovery.recovered >= (recovery.demanded or facts.indemnity_paid() - facts.to_be_returned()):
                recovery.outcome, recovery.ended = "recovered", recovery.ended or at


class EndRecovery(Step):
    step: Literal["end_recovery"] = "end_recovery"
    outcome: Literal["sued", "written_off"]
    reason: Prose
    liable: Line | None = None

    title = Text("Передать суброгацию в суд или списать", "Take the recovery to court or write it off")
    past = Text("Досудебная работа с виновником завершена", "Recovery out of court ended")
    moves = stay(PAID_OUT)
    ready = (someone_is_liable,)

    def check(self, attempt: Attempt) -> Refusal | None:
        return _is_named(attempt.facts, self.liable)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        if recovery := recovery_named(facts, self.liable):
            recovery.outcome, recovery.ended = self.outcome, recovery.ended or at


def recovery_named(facts: Facts, liable: str | None) -> Recovery | None:
    if liable is None:
        return next(iter(facts.recoveries.values())) if len(facts.recoveries) == 1 else None
    return facts.recoveries.get(liable.casefold())


def _is_named(facts: Facts, liable: str | None) -> Refusal | None:
    if recovery_named(facts, liable):
        return None
    names = [each.liable for each in facts.recoveries.values()]
    return bad_field("liable", Text("укажите одного из: {names}", "name one of: {names}", names=names))


def not_yet_got_back(facts: Facts) -> Decimal:
    return max(
        facts.indemnity_paid()
        - facts.advanced()
        - facts.advances_returned
        - facts.recovered()
        - facts.to_be_returned()
        - facts.refunded(),
        ZERO,
    )
