"""Money that the claimant gives back: for stolen property that is found, or because it was overpaid."""

from typing import Any, Literal

from claimclock.basics.dates import Moment
from claimclock.basics.models import Money
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.owed import overpaid
from claimclock.states.records import Found
from claimclock.states.refusals import NOTHING_TO_DO, Attempt, Refusal, amount_within
from claimclock.states.state import CLOSED, ENDED, REFUSED, WITHDRAWN, go, stay
from claimclock.states.step import Step
from claimclock.states.steps.recovery import LEFT_OF_WHAT_WAS_PAID, PAID_OUT, not_yet_got_back, something_was_paid


def something_was_stolen(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    items = facts.loss.all_items() if facts.loss else ()
    if facts.rulebook.perils[facts.report.peril].theft or any(item.kind == "theft" for item in items):
        return None
    return Refusal("not_a_theft", Text("Это дело не о хищении.", "This claim is not for a theft."), NOTHING_TO_DO)


class RecordPropertyFound(Step):
    step: Literal["record_property_found"] = "record_property_found"
    amount: Money | None = None  # What was paid for the property found; by default, all.
    repair_costs: Money = ZERO

    title = Text("Записать, что похищенное найдено", "Record that stolen property was found")
    past = Text("Похищенное имущество найдено", "The stolen property was found")
    labels = {"repair_costs": Text("Расходы на ремонт найденного", "Cost of repairing what was found")}
    moves = stay(PAID_OUT) | go([CLOSED], *ENDED)
    ready = (
        something_was_stolen,
        something_was_paid,
    )

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        return {"amount": not_yet_got_back(facts)} if self.amount is None else {}

    def check(self, attempt: Attempt) -> Refusal | None:
        return amount_within(self.amount, not_yet_got_back(attempt.facts), LEFT_OF_WHAT_WAS_PAID)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        owed = max((self.amount or ZERO) - self.repair_costs, ZERO)
        facts.found.append(Found(at, owed, done=None if owed else at))
        facts.closed = None


def return_is_owed(attempt: Attempt) -> Refusal | None:
    if any(not found.done for found in attempt.facts.found):
        return None
    reason = Text("Возвращать нечего.", "No payment is to be returned.")
    return Refusal("nothing_to_return", reason, Text("Запишите, что имущество найдено.", "Record the find first."))


class DemandReturn(Step):
    step: Literal["demand_return"] = "demand_return"

    title = Text("Потребовать возврат выплаты", "Demand the payment back")
    past = Text("Направлено требование вернуть выплату", "The payment was demanded back")
    moves = stay(PAID_OUT)
    ready = (return_is_owed,)
    rank = 250

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        for found in facts.found:
            if not found.done:
                found.demanded = found.demanded or at


def something_to_return(attempt: Attempt) -> Refusal | None:
    return None if overpaid(attempt.facts, attempt.at.day, attempt.others) else return_is_owed(attempt)


class RecordReturn(Step):
    step: Literal["record_return"] = "record_return"
    amount: Money

    title = Text("Записать возврат выплаты", "Record a returned payment")
    past = Text("Заявитель вернул {amount}", "The claimant returned {amount}")
    moves = stay((*PAID_OUT, REFUSED, WITHDRAWN))
    ready = (something_to_return,)
    rank = 260

    def check(self, attempt: Attempt) -> Refusal | None:
        facts = attempt.facts
        owed = sum((found.owed - found.returned for found in facts.found), ZERO)
        owed = max(owed, overpaid(facts, attempt.at.day, attempt.others))
        return amount_within(self.amount, owed, Text("подлежит возврату", "what is to be returned"))

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        left = self.amount
        for advance in (each for each in facts.transfers if not each.act):
            part = min(left, advance.amount)
            advance.amount, left = advance.amount - part, left - part
            facts.advances_returned += part
        for found in facts.found:
            if (part := min(left, found.owed - found.returned)) > 0:
                found.returned += part
                left -= part
                found.done = at if found.returned == found.owed else None
        if facts.last_grant:
            facts.last_grant.refunded += left
