"""Guards on the act, the refusal, and a second person's approval of either."""

from claimclock.basics.errors import unknown
from claimclock.basics.text import Text, joined, roubles
from claimclock.states import steps
from claimclock.states.cover import cover_gap
from claimclock.states.deadlines import Status, opening_deadlines, request_deadlines
from claimclock.states.explanations import DEADLINE_TITLES
from claimclock.states.guards.base import NOTHING_TO_DO, Attempt, Refusal, bad_field, not_in_rulebook
from claimclock.states.guards.evidence import loss_is_assessed, within_the_once_only_limit

_OTHER_GROUND = Text("Выберите другое основание или подпишите акт.", "Choose another ground, or sign the act.")


def _decision_clause(attempt: Attempt) -> str:
    return attempt.facts.rulebook.deadlines["decision"].clause


def documents_complete(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    if not (lacking := facts.lacking()):
        return None
    missing = joined(map(facts.rulebook.document_title, lacking), "; ")
    return Refusal(
        "documents_outstanding",
        Text("Не хватает документов: {missing}.", "Documents are outstanding: {missing}.", missing=missing),
        Text("Примите их или решите не требовать.", "Receive or waive them."),
        _decision_clause(attempt),
    )


def inspection_held(attempt: Attempt) -> Refusal | None:
    facts, rule = attempt.facts, attempt.facts.rulebook.inspection
    if facts.inspected or not rule or not facts.rulebook.needs_inspection(facts.report.peril):
        return None
    reason = Text("Осмотр не проведён.", "The inspection has not been held.")
    return Refusal(
        "not_inspected", reason, Text("Запишите осмотр или отказ от него.", "Record or waive it."), rule.clause
    )


def cover_in_force(attempt: Attempt) -> Refusal | None:
    # A supplementary act adds to an event that was already accepted.
    if attempt.facts.acts or not (gap := cover_gap(attempt.facts, attempt.others)):
        return None
    remedy = Text("Откажите в выплате или исправьте данные дела.", "Refuse it (`not_covered`), or amend its details.")
    return Refusal(gap.code, gap.reason, remedy, gap.clause)


def shortcut_still_holds(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    if not facts.without_documents:
        return None
    waived = (name for name, each in facts.settled.items() if each.waived and name in facts.rulebook.documents)
    if any(facts.rulebook.documents[name].from_authority for name in waived):
        return within_the_once_only_limit(attempt)
    return None


def something_payable(attempt: Attempt, form: str = "money") -> Refusal | None:
    """Leaves the calculation on the attempt, for the act to keep."""
    facts = attempt.facts
    attempt.calculation = attempt.calculation or facts.calculate(attempt.at.day, attempt.others, form)
    if not attempt.calculation or attempt.calculation.indemnity:
        return None
    if facts.acts:
        return _no_supplement()
    last = attempt.calculation.lines[-1]
    emptied = next((line for line in reversed(attempt.calculation.lines) if line.change), last)
    reason = Text("По расчёту к выплате ничего нет. {why}.", "Nothing is payable. {why}.", why=emptied.title)
    remedy = Text("Оцените ущерб заново или откажите в выплате.", "Assess it again, or refuse it (`nothing_payable`).")
    return Refusal("nothing_payable", reason, remedy, emptied.clause)


def _no_supplement() -> Refusal:
    reason = Text("Акт уже подписан, и доплаты по расчёту нет.", "The act is signed, and nothing more is payable.")
    remedy = Text("Для дополнительного акта оцените ущерб заново.", "For a supplementary act, assess the loss again.")
    return Refusal("nothing_payable", reason, remedy)


def assessed_since_the_last_act(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    return _no_supplement() if facts.acts and facts.acts[-1].loss is facts.loss else None


def act_can_be_signed(attempt: Attempt, step: steps.SignAct) -> Refusal | None:
    if step.form != "money" and not attempt.facts.rulebook.settlement.in_kind:
        what = Text("ремонта или замены вместо выплаты", "repair or replacement in place of money")
        return not_in_rulebook(what, Text("Подпишите акт на выплату.", "Sign an act for money."), "form")
    return something_payable(attempt, step.form)


def ground_is_made_out(attempt: Attempt, step: steps.Refuse) -> Refusal | None:
    grounds = attempt.facts.rulebook.refusals
    if step.ground not in grounds:
        cause = unknown(Text("в правилах нет основания", "this rulebook has no ground"), step.ground, grounds)
        return bad_field("ground", cause)._replace(code="not_in_rulebook")
    check = _GROUNDS.get(step.ground)
    refusal = check(attempt, step) if check else None
    return refusal._replace(clause=refusal.clause or grounds[step.ground].clause) if refusal else None


def _late_notice(attempt: Attempt, step: steps.Refuse) -> Refusal | None:
    duties = opening_deadlines(attempt.facts, attempt.at)
    if not any(each.name in ("notice", "application") and each.missed for each in duties):
        reason = Text("Сроки сообщения и заявления не нарушены.", "Neither the notice nor the application was late.")
        return Refusal("notice_was_timely", reason, _OTHER_GROUND)
    if step.prejudice:
        return None
    return Refusal(
        "no_prejudice",
        Text("Одного опоздания для отказа мало.", "Lateness alone is no ground."),
        Text("Опишите, чем оно повредило страховщику.", "Say how the delay harmed the insurer (`prejudice`)."),
        "Civil Code 961",
        "prejudice",
    )


def _missing_documents(attempt: Attempt, step: steps.Refuse) -> Refusal | None:
    facts = attempt.facts
    if not facts.lacking():
        return Refusal(
            "nothing_outstanding", Text("Все документы получены.", "No document is outstanding."), _OTHER_GROUND
        )
    requests = list(request_deadlines(facts, attempt.at))
    expired = any(each.status is Status.OVERDUE for each in requests)
    if not expired and facts.rulebook.refusals[step.ground].after_request_expires:
        return Refusal(
            "request_not_expired",
            Text("Срок ни по одному письменному запросу ещё не истёк.", "No written request has run out its term."),
            Text("Запросите документы и дождитесь конца срока.", "Request the documents and wait until it has."),
        )
    for term in (*opening_deadlines(facts, attempt.at), *requests):
        if term.party == "claimant" and term.status is Status.RUNNING and term.due:
            reason = Text(
                "У заявителя ещё идёт срок «{name}», по {due}.",
                "The claimant still has time: {name}, due {due}.",
                name=DEADLINE_TITLES[term.name],
                due=term.due.value,
            )
            remedy = Text("Дождитесь конца срока.", "Wait until it has run out.")
            return Refusal("claimant_has_time", reason, remedy, term.rule.clause)
    return None


def _not_covered(attempt: Attempt, _step: steps.Refuse) -> Refusal | None:
    if cover_gap(attempt.facts, attempt.others):
        return None
    reason = Text(
        "Событие произошло в период страхования, и риск застрахован.",
        "The event is inside the policy's period, and its peril is covered.",
    )
    return Refusal("event_is_covered", reason, _OTHER_GROUND)


def _below_deductible(attempt: Attempt, step: steps.Refuse) -> Refusal | None:
    if not (calculation := attempt.facts.calculate(attempt.at.day, attempt.others)):
        return loss_is_assessed(attempt)
    if calculation.loss <= calculation.deductible:
        return _nothing_payable(attempt, step)
    reason = Text(
        "Ущерб {loss} выше франшизы {deductible}.",
        "The loss of {loss} is above the deductible of {deductible}.",
        loss=roubles(calculation.loss),
        deductible=roubles(calculation.deductible),
    )
    return Refusal("above_deductible", reason, _OTHER_GROUND)


def _nothing_payable(attempt: Attempt, _step: steps.Refuse) -> Refusal | None:
    """For a loss above the deductible that the ratio, the cap, a recovery or a set-off brings to nothing."""
    if not (calculation := attempt.facts.calculate(attempt.at.day, attempt.others)):
        return loss_is_assessed(attempt)
    if not calculation.indemnity:
        return None
    reason = Text("По расчёту к выплате {sum}.", "The calculation gives {sum}.", sum=roubles(calculation.indemnity))
    return Refusal("something_payable", reason, _OTHER_GROUND)


def _exclusion(attempt: Attempt, step: steps.Refuse) -> Refusal | None:
    exclusions = attempt.facts.rulebook.exclusions
    if step.clause in exclusions:
        return None
    cause = Text("укажите пункт об исключении", "is required for an exclusion")
    if step.clause:
        cause = unknown(Text("среди исключений нет пункта", "the exclusions have no clause"), step.clause, exclusions)
    remedy = Text("Выберите пункт из списка исключений.", "Choose one of the rulebook's (`claimclock rulebook show`).")
    return bad_field("clause", cause, remedy=remedy)._replace(code="not_an_exclusion")


_GROUNDS = {
    "late_notice": _late_notice,
    "missing_documents": _missing_documents,
    "not_covered": _not_covered,
    "below_deductible": _below_deductible,
    "nothing_payable": _nothing_payable,
    "exclusion": _exclusion,
}


def may_approve(attempt: Attempt) -> Refusal | None:
    proposal, actor = attempt.facts.proposal, attempt.actor
    if not proposal:
        return Refusal("nothing_to_approve", Text("Утверждать нечего.", "Nothing awaits approval."), NOTHING_TO_DO)
    ask = Text("Обратитесь к руководителю.", "Ask a supervisor.")
    if actor and actor.login == proposal.by:
        return Refusal(
            "own_decision", Text("Своё решение утвердить нельзя.", "Nobody approves their own decision."), ask
        )
    if actor and not actor.may_approve:
        return Refusal("no_authority", Text("Утверждает руководитель.", "Only a supervisor or an admin approves."), ask)
    return None


def may_decline(attempt: Attempt) -> Refusal | None:
    """The author may take a proposal back."""
    refusal = may_approve(attempt)
    return None if refusal and refusal.code == "own_decision" else refusal


def within_the_approvers_limit(attempt: Attempt) -> Refusal | None:
    actor, calculation = attempt.actor, attempt.calculation
    if not (actor and calculation and actor.limit is not None and is_above_limit(attempt)):
        return None
    reason = Text(
        "Сумма выше вашего лимита, {limit}.", "It is above your limit of {limit}.", limit=roubles(actor.limit)
    )
    remedy = Text("Нужен руководитель с большим лимитом.", "Ask someone with a higher limit.")
    return Refusal("above_limit", reason, remedy)


def is_above_limit(attempt: Attempt) -> bool:
    """All of a claim's acts count together, so that splitting one does not get round the limit."""
    actor, calculation = attempt.actor, attempt.calculation
    if not actor or actor.limit is None or not calculation:
        return False
    return attempt.facts.signed() + calculation.indemnity > actor.limit
