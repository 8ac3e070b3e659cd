"""A lawsuit or a complaint to the ombudsman, and what comes of it."""

from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from claimclock.basics.dates import Moment
from claimclock.basics.errors import Invalid
from claimclock.basics.models import Day, Flag, Line, Money, OptionalProse, When
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text
from claimclock.law.statutes import AWARD
from claimclock.money.lines import Sheet, sums
from claimclock.money.payees import share_out
from claimclock.money.settlement import Calculation
from claimclock.states import ledger
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.records import Act, Decision, Dispute, Proposal, ReserveMark
from claimclock.states.refusals import (
    NOTHING_TO_DO,
    Attempt,
    Refusal,
    bad_field,
)
from claimclock.states.state import (
    ANY,
    APPROVAL,
    CLOSED,
    ENDED,
    OPEN,
    go,
    stay,
)
from claimclock.states.step import Prerequisites, Step
from claimclock.states.steps.decision import is_above_limit, propose_or_decide

Forum = Literal["court", "ombudsman"]
_FORUMS = {"court": Text("Суд", "Court"), "ombudsman": Text("Финансовый уполномоченный", "Financial ombudsman")}
_CASE = Text("Номер дела или обращения", "Case number")
_AWARDED = {
    "indemnity": Text("Страховое возмещение", "Indemnity"),
    "penalty": Text("Неустойка или проценты", "Penalty or interest"),
    "fine": Text("Штраф", "Fine"),
    "costs": Text("Расходы и прочие суммы", "Costs and other sums"),
}


class RecordDispute(Step):
    """Recorded again under the same reference, it replaces the sum and the dates."""

    step: Literal["record_dispute"] = "record_dispute"
    forum: Forum
    reference: Line
    claimed: Money | None = None
    hearings: Annotated[tuple[When, ...], Field(max_length=30)] = ()
    replies: Annotated[tuple[Day, ...], Field(max_length=30)] = ()

    title = Text("Записать иск или обращение к финансовому уполномоченному", "Record a lawsuit or an ombudsman's case")
    past = Text("Получены сведения о споре {reference}", "The dispute {reference} was recorded")
    labels = _FORUMS | {
        "forum": Text("Кто рассматривает", "Forum"),
        "reference": _CASE,
        "claimed": Text("Сумма требований", "Sum claimed"),
        "hearings": Text("Заседания", "Hearings"),
        "replies": Text("Сроки подачи отзывов", "Replies due"),
    }
    moves = stay(OPEN) | go([CLOSED], *ENDED)

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        return {"hearings": tuple(Moment.of(when, facts.zone).value for when in self.hearings)}

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.closed = None
        if same := _open_disputes(facts, self.reference):
            same[0].step = self
        else:
            facts.disputes.append(Dispute(self, at))


def _open_disputes(facts: Facts, reference: str | None = None) -> list[Dispute]:
    still_open = (each for each in facts.disputes if not each.ended)
    return [each for each in still_open if not reference or each.step.reference.casefold() == reference.casefold()]


def dispute_is_open(attempt: Attempt) -> Refusal | None:
    if _open_disputes(attempt.facts):
        return None
    return Refusal("no_dispute", Text("Незавершённых споров нет.", "No dispute is open."), NOTHING_TO_DO)


class EndDispute(Step):
    """With nothing to pay. An award ends its dispute by itself."""

    step: Literal["end_dispute"] = "end_dispute"
    outcome: Literal["dismissed", "dropped", "settled"]
    reference: Line | None = None  # Needed only where several are open.
    reason: OptionalProse = None

    title = Text("Завершить спор без взыскания", "End the dispute with no award")
    past = Text("Спор завершился без взыскания", "The dispute ended with no award")
    labels = {
        "reference": _CASE,
        "dismissed": Text("В требованиях отказано", "The demands were dismissed"),
        "dropped": Text("Заявитель отказался от требований", "The claimant dropped them"),
        "settled": Text("Спор урегулирован", "The parties settled"),
    }
    moves = stay(OPEN)
    ready = (dispute_is_open,)
    rank = 284

    def comes_after(self, facts: Facts) -> Prerequisites:
        return [("record_dispute", each.at) for each in _open_disputes(facts, self.reference)[:1]]

    def check(self, attempt: Attempt) -> Refusal | None:
        if len(_open_disputes(attempt.facts, self.reference)) == 1:
            return None
        names = [each.step.reference for each in _open_disputes(attempt.facts)]
        return bad_field("reference", Text("укажите одно из дел: {names}", "name one of: {names}", names=names))

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        for dispute in _open_disputes(facts, self.reference)[:1]:
            dispute.ended, dispute.outcome = at, self.outcome


class RecordAward(Step):
    """Owed whatever the cover or the claim's state. An indemnity in it sets aside a refusal or a withdrawal."""

    step: Literal["record_award"] = "record_award"
    by: Forum
    reference: Line
    due: Day
    indemnity: Money = ZERO
    penalty: Money = ZERO
    fine: Money = ZERO
    costs: Money = ZERO
    for_approval: Flag = False

    title = Text("Записать взыскание по решению", "Record an award")
    past = Text("Вынесено решение о взыскании", "An award was made")
    labels = (
        _FORUMS
        | _AWARDED
        | {"by": Text("Кто вынес решение", "Made by"), "reference": _CASE, "due": Text("Исполнить до", "To be paid by")}
    )
    moves = go((state for state in ANY if state is not APPROVAL), *OPEN)
    rank = 282

    @model_validator(mode="after")
    def _awards_something(self) -> Self:
        if not (self.indemnity or self.penalty or self.fine or self.costs):
            raise Invalid(Text("укажите хотя бы одну взысканную сумму", "give at least one sum awarded"), "indemnity")
        return self

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return bool(_open_disputes(facts))

    def check(self, attempt: Attempt) -> Refusal | None:
        """Leaves the calculation on the attempt, for the award to keep."""
        if self.due < attempt.facts.notified.day:
            return bad_field("due", Text("раньше сообщения о событии", "is before the claim's notice"))
        for earlier in (act.award for act in attempt.facts.awards if act.award):
            if earlier.reference.casefold() == self.reference.casefold() and earlier.sums() == self.sums():
                return bad_field("reference", Text("это взыскание уже записано", "that award is already recorded"))
        attempt.calculation = attempt.calculation or self._calculation(attempt)
        return None

    def needs_approval(self, attempt: Attempt) -> bool:
        return is_above_limit(attempt)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.closed = None
        propose_or_decide(facts, Proposal(self, at, entry.by, entry.calculation))

    def decide(self, facts: Facts, proposal: Proposal, at: Moment, approved_by: str | None) -> None:
        if not proposal.calculation:
            return
        award = Act(at, "money", proposal.calculation, facts.loss, proposal.by, approved_by, {}, None, award=self)
        if self.indemnity:
            award.awarded, facts.last_grant = ledger.take_over(facts, at, self.indemnity), award
            if facts.is_rejected():
                facts.decision.revoked = at
                facts.decisions.append(Decision(at, by_award=True))
            facts.decision.made = facts.decision.made or at
        ledger.grant(facts, award)
        only = _open_disputes(facts) if len(_open_disputes(facts)) == 1 else []
        for dispute in _open_disputes(facts, self.reference) or only:
            dispute.ended, dispute.outcome = at, "awarded"
        facts.reserve_marks.append(ReserveMark(at, self, facts.unsettled()))

    def sums(self) -> dict[str, Decimal]:
        return {name: amount for name in _AWARDED if (amount := getattr(self, name))}

    def _calculation(self, attempt: Attempt) -> Calculation:
        facts, sheet = attempt.facts, Sheet()
        for name, amount in self.sums().items():
            sheet.add(Fraction(amount), _AWARDED[name], sums("{amount}", amount=amount), AWARD)
        to_lender = min(facts.unpaid("lender"), self.indemnity)
        payees = facts.with_successors(share_out(sheet.total, to_lender, facts.policy, facts.rulebook.settlement))
        return Calculation(tuple(sheet.lines), ZERO, ZERO, sheet.total, payees, ZERO, other_claims=attempt.others)
