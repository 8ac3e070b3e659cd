"""Whether the loss was covered, and what it comes to."""

from typing import Literal

from claimclock.basics.dates import Moment
from claimclock.basics.errors import unknown
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text, to_type
from claimclock.money.loss import Loss
from claimclock.money.policy import NOT_IN_RULEBOOK, CoverFact, provides_for
from claimclock.money.valuation import Basis, figure_that_a_part_lacks, loss_problem, pays_far_above_its_value
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.records import ReserveMark
from claimclock.states.refusals import Attempt, Refusal, bad_field
from claimclock.states.state import GRANTED, UNDECIDED, stay
from claimclock.states.step import Step

TITLE = "title"


class RecordCover(CoverFact, Step):
    step: Literal["record_cover"] = "record_cover"

    title = Text("Записать перерыв в страховании", "Record a gap in cover")
    past = Text("Установлен перерыв в страховании", "A gap in cover was found")
    moves = stay(UNDECIDED)

    def check(self, attempt: Attempt) -> Refusal | None:
        return None if provides_for(attempt.facts.rulebook, self) else bad_field("kind", NOT_IN_RULEBOOK)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.cover.append(self)


class AssessLoss(Loss, Step):
    step: Literal["assess_loss"] = "assess_loss"

    title = Text("Оценить ущерб", "Assess the loss")
    past = Text("Оценён ущерб", "The loss was assessed")
    moves = stay((*UNDECIDED, *GRANTED))
    rank = 90

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        return facts.state(now.day) in UNDECIDED

    def check(self, attempt: Attempt) -> Refusal | None:
        facts = attempt.facts
        problem = loss_problem(Basis(facts.policy, facts.rulebook.settlement, self, self.exchange_rate))
        if problem:
            return bad_field(problem.field, problem.cause)
        if refusal := _exclusions_are_the_rulebooks(facts, self):
            return refusal
        return None if attempt.imported else _kinds_fit_the_peril(facts, self) or _parts_have_their_figures(facts, self)

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        facts.loss, facts.assessed = self, at
        if not facts.is_rejected():
            signed, unsettled = (facts.granted(), facts.unsettled()) if facts.grants else (ZERO, ZERO)
            facts.reserve_marks.append(ReserveMark(at, self, self, signed, unsettled))


def _exclusions_are_the_rulebooks(facts: Facts, step: AssessLoss) -> Refusal | None:
    rulebook = facts.rulebook
    for number, item in enumerate(step.all_items()):
        known = (
            [*rulebook.exclusions, *(ground.clause for ground in rulebook.refusals.values())] if item.excluded else []
        )
        if item.excluded and item.excluded.clause not in known:
            what = Text("среди исключений нет пункта", "the exclusions have no clause")
            field = f"items[{number}].excluded.clause" if step.items else "excluded.clause"
            return bad_field(field, unknown(what, item.excluded.clause, known))._replace(code="not_an_exclusion")
    return None


def _parts_have_their_figures(facts: Facts, step: AssessLoss) -> Refusal | None:
    basis = Basis(facts.policy, facts.rulebook.settlement, step, step.exchange_rate)
    for number, item in enumerate(step.all_items()):
        if name := figure_that_a_part_lacks(basis, item):
            cause = Text("обязательно для части имущества", "is required for a part of the property")
            return bad_field(f"items[{number}].{name}" if step.items else name, cause)
    return None


def _whole_is_meant(facts: Facts, step: AssessLoss) -> Refusal | None:
    basis = Basis(facts.policy, facts.rulebook.settlement, step, step.exchange_rate)
    if not any(pays_far_above_its_value(basis, item) for item in step.all_items()):
        return None
    reason = Text(
        "За позицию с малой стоимостью выходит вся страховая сумма.",
        "An item of small value would pay the whole sum insured.",
    )
    remedy = Text(
        "Укажите в оценке, всё ли это имущество.",
        "Say in the assessment whether it is the whole property{code}.",
        code=to_type("whole"),
    )
    return Refusal("whole_or_part", reason, remedy, basis.rules.destruction.clause)


def _kinds_fit_the_peril(facts: Facts, step: AssessLoss) -> Refusal | None:
    """Loss of title is a peril of its own, paid by its own measure."""
    peril, clause = facts.rulebook.perils[facts.report.peril], facts.rulebook.settlement.title
    if not clause or TITLE not in facts.rulebook.perils:
        return None
    for number, item in enumerate(step.all_items()):
        if item.kind and (item.kind == TITLE) != (facts.report.peril == TITLE):
            cause = Text("не подходит к риску «{peril}»", "does not go with the peril: {peril}", peril=peril.title)
            return bad_field(f"items[{number}].kind" if step.items else "kind", cause, clause)
    return None


def assessment_still_holds(attempt: Attempt) -> Refusal | None:
    """One that an earlier release accepted may lack what is asked for now."""
    facts = attempt.facts
    if not facts.loss or attempt.calculation or attempt.imported:
        return None
    if refusal := facts.loss.check(attempt):
        return refusal._replace(remedy=Text("Оцените ущерб заново.", "Assess the loss again."), field=None)
    if refusal := _whole_is_meant(facts, facts.loss):
        return refusal
    clause, lender = facts.rulebook.settlement.lender_first, facts.policy.lender or facts.policy.beneficiary
    if not clause or not lender or facts.loss.lender_debt is not None:
        return None
    reason = Text(
        "Не указан долг перед кредитором: {name}.", "The debt to the lender is not stated: {name}.", name=lender.name
    )
    remedy = Text(
        "Укажите его в оценке ущерба, даже если он равен нулю.",
        "Give it in the assessment, even if it is zero{code}.",
        code=to_type("lender_debt"),
    )
    return Refusal("lender_debt_unknown", reason, remedy, clause)
