"""Guards on documents, the inspection and the assessment."""

from decimal import Decimal
from fractions import Fraction

from claimclock.basics.dates import Moment
from claimclock.basics.errors import quoted, unknown
from claimclock.basics.numbers import to_kopecks
from claimclock.basics.text import Text, roubles
from claimclock.money.lines import percent_of
from claimclock.money.policy import NOT_IN_RULEBOOK, provides_for
from claimclock.money.settlement import settle
from claimclock.money.valuation import Basis, loss_problem
from claimclock.states import steps
from claimclock.states.effects import from_authorities
from claimclock.states.facts import Facts
from claimclock.states.guards.base import NOTHING_TO_DO, Attempt, Refusal, bad_field, not_in_rulebook

TITLE = "title"
_GET_THE_DOCUMENTS = Text("Получите документы в обычном порядке.", "Collect the documents as usual.")


def something_outstanding(attempt: Attempt) -> Refusal | None:
    if attempt.facts.outstanding:
        return None
    return Refusal(
        "nothing_outstanding", Text("Все документы уже получены.", "No document is outstanding."), NOTHING_TO_DO
    )


def something_received(attempt: Attempt) -> Refusal | None:
    if any(name not in attempt.facts.lacking() and not each.waived for name, each in attempt.facts.settled.items()):
        return None
    reason = Text("Ни один документ ещё не получен.", "No document has been received.")
    return Refusal("nothing_received", reason, Text("Сначала примите документ.", "Receive it first."))


def names_something(attempt: Attempt, step: steps.RequestDocuments) -> Refusal | None:
    return something_outstanding(attempt) if step.documents == (steps.ALL,) else None


def documents_are_known(attempt: Attempt, step: steps.ReceiveDocuments | steps.WaiveDocuments) -> Refusal | None:
    facts = attempt.facts
    for name in step.documents if step.documents != (steps.ALL,) else ():
        if name not in facts.outstanding and name not in facts.settled and name not in facts.rulebook.documents:
            what = Text("не запрашивался документ", "nobody asked for the document")
            cause = unknown(what, name, [*facts.outstanding, *facts.rulebook.documents])
            remedy = Text(
                "Назовите его как в перечне или сначала запросите.", "Name it as listed, or request it first."
            )
            return bad_field("documents", cause, remedy=remedy)._replace(code="unknown_document")
    return None


def document_was_received(attempt: Attempt, step: steps.RejectDocument) -> Refusal | None:
    facts = attempt.facts
    if step.document in facts.settled and step.document not in facts.lacking():
        return None
    return bad_field("document", Text("{name} не получен", "{name} has not been received", name=quoted(step.document)))


def not_yet_inspected(attempt: Attempt) -> Refusal | None:
    if not (inspected := attempt.facts.inspected):
        return None
    reason = Text(
        "Осмотр уже проведён или отменён {day}.", "The inspection was held or waived on {day}.", day=inspected.at.day
    )
    return Refusal("already_inspected", reason, NOTHING_TO_DO)


def inspection_is_ahead(attempt: Attempt, step: steps.ScheduleInspection) -> Refusal | None:
    if step.scheduled_for and Moment.of(step.scheduled_for, attempt.facts.zone).before(attempt.at):
        return bad_field("scheduled_for", Text("раньше дня назначения", "is before the day it was arranged"))
    return None


def rulebook_knows_the_gap(attempt: Attempt, step: steps.RecordCover) -> Refusal | None:
    return None if provides_for(attempt.facts.rulebook, step) else bad_field("kind", NOT_IN_RULEBOOK)


def figures_fit_the_policy(attempt: Attempt, step: steps.AssessLoss) -> Refusal | None:
    facts = attempt.facts
    problem = loss_problem(Basis(facts.policy, facts.rulebook.settlement, step, step.exchange_rate))
    return bad_field(problem.field, problem.cause) if problem else _kinds_fit_the_peril(facts, step)


def _kinds_fit_the_peril(facts: Facts, step: steps.AssessLoss) -> Refusal | None:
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
    if not facts.loss or attempt.calculation:
        return None
    if refusal := figures_fit_the_policy(attempt, facts.loss):
        return refusal._replace(remedy=Text("Оцените ущерб заново.", "Assess the loss again."), field=None)
    clause, lender = facts.rulebook.settlement.lender_first, facts.policy.lender or facts.policy.beneficiary
    if not clause or not lender or facts.loss.lender_debt is not None:
        return None
    reason = Text(
        "Не указан долг перед кредитором: {name}.", "The debt to the lender is not stated: {name}.", name=lender.name
    )
    remedy = Text(
        "Укажите его в оценке ущерба, даже если он равен нулю.",
        "Give it in the assessment, even if it is zero (`lender_debt`).",
    )
    return Refusal("lender_debt_unknown", reason, remedy, clause)


def loss_is_assessed(attempt: Attempt) -> Refusal | None:
    if attempt.facts.loss:
        return None
    reason, remedy = Text("Ущерб не оценён.", "The loss is not assessed."), Text("Оцените ущерб.", "Assess it first.")
    return Refusal("loss_not_assessed", reason, remedy, attempt.facts.rulebook.settlement.damage.clause)


def may_settle_without_documents(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    rule = facts.rulebook.settlement.without_documents
    if not rule or (rule.perils and facts.report.peril not in rule.perils):
        what = Text("выплату без справок по этому риску", "settlement without documents for this peril")
        return not_in_rulebook(what, _GET_THE_DOCUMENTS)
    if not from_authorities(facts):
        reason = Text("Справок компетентных органов ждать не нужно.", "No authority's document is outstanding.")
        return Refusal("nothing_outstanding", reason, NOTHING_TO_DO)
    return loss_is_assessed(attempt) or within_the_once_only_limit(attempt)


def within_the_once_only_limit(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    rule, policy = facts.rulebook.settlement.without_documents, facts.policy
    if not rule or not facts.loss:
        return None
    if attempt.others.without_documents:
        reason = Text(
            "По этому полису выплата без справок уже была.", "This policy has already had its one such settlement."
        )
        return Refusal("without_documents_used", reason, _GET_THE_DOCUMENTS, rule.clause)
    if policy.without_documents_limit is not None:
        limit = Fraction(policy.without_documents_limit)
    elif rule.percent_of_sum is not None:
        limit = percent_of(rule.percent_of_sum, Fraction(policy.effective_sum()))
    else:
        reason = Text("В договоре нет лимита выплаты без справок.", "The policy states no without_documents_limit.")
        return Refusal("without_documents_limit", reason, _GET_THE_DOCUMENTS, rule.clause)
    calculation = settle(facts.loss, policy, facts.rulebook.settlement, attempt.at.day)
    limit *= Fraction(calculation.rate or Decimal(1))
    if Fraction(calculation.loss) <= limit:
        return None
    reason = Text(
        "Ущерб {loss} выше лимита выплаты без справок, {limit}.",
        "The loss of {loss} is above the limit for settling without documents, {limit}.",
        loss=roubles(calculation.loss),
        limit=roubles(to_kopecks(limit)),
    )
    return Refusal("without_documents_limit", reason, _GET_THE_DOCUMENTS, rule.clause)
