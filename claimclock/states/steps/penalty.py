"""Paying or waiving the penalty for a delay."""

from typing import Any, Literal

from claimclock.basics.dates import Moment
from claimclock.basics.models import Line, Money, Prose
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.owed import interest_payable, penalty_owed
from claimclock.states.refusals import NOTHING_TO_DO, Attempt, Refusal, amount_within
from claimclock.states.state import APPROVAL, GRANTED, stay
from claimclock.states.step import Step
from claimclock.states.steps.payout import order_is_new


def penalty_is_owed(attempt: Attempt) -> Refusal | None:
    if penalty_owed(attempt.facts, attempt.at):
        return None
    return Refusal("no_penalty", Text("Непогашенной пени нет.", "No penalty is owed."), NOTHING_TO_DO)


def interest_is_payable(attempt: Attempt) -> Refusal | None:
    return None if interest_payable(attempt.facts, attempt.at) else penalty_is_owed(attempt)


class PayPenalty(Step):
    step: Literal["pay_penalty"] = "pay_penalty"
    amount: Money | None = None  # By default, all that is owed.
    reference: Line | None = None

    title = Text("Выплатить пеню", "Pay the penalty")
    past = Text("Выплачена пеня", "The penalty was paid")
    moves = stay((*GRANTED, APPROVAL))
    ready = (interest_is_payable,)
    rank = 190

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return _has_stopped_accruing(facts, now)

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        """Only what is owed goes without saying. Interest by an estimate has to be named."""
        return {"amount": penalty_owed(facts, at)} if self.amount is None else {}

    def check(self, attempt: Attempt) -> Refusal | None:
        most = interest_payable(attempt.facts, attempt.at)
        return order_is_new(attempt, self) or amount_within(
            self.amount, most, Text("пеня или её наибольшая оценка", "the penalty or its largest estimate")
        )

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.orders.append((at.day, self))
        facts.penalty_paid += self.amount or ZERO


class WaivePenalty(Step):
    step: Literal["waive_penalty"] = "waive_penalty"
    reason: Prose
    amount: Money | None = None

    title = Text("Списать пеню", "Waive the penalty")
    past = Text("Списана пеня", "The penalty was waived")
    moves = stay((*GRANTED, APPROVAL))
    ready = (penalty_is_owed,)
    rank = 200

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return _has_stopped_accruing(facts, now)

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        return {"amount": penalty_owed(facts, at)} if self.amount is None else {}

    def check(self, attempt: Attempt) -> Refusal | None:
        owed = penalty_owed(attempt.facts, attempt.at)
        return amount_within(self.amount, owed, Text("начисленная пеня", "the penalty owed"))

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.penalty_waived += self.amount or ZERO


def _has_stopped_accruing(facts: Facts, now: Moment) -> bool:
    """While it still accrues, the payment comes first."""
    return not facts.unpaid() and bool(penalty_owed(facts, now))
