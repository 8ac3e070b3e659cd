"""Whether the facts bear out a ground for refusal."""

from typing import TYPE_CHECKING

from claimclock.basics.dates import Moment
from claimclock.basics.errors import unknown
from claimclock.basics.text import Text, roubles, to_type
from claimclock.law.statutes import statutes
from claimclock.law.terms import last_day
from claimclock.states.cover import cover_gap
from claimclock.states.deadlines import Deadline, Status, opening_deadlines, request_deadlines
from claimclock.states.refusals import Attempt, Refusal, bad_field, loss_is_assessed
from claimclock.states.unknowns import UNKNOWN

if TYPE_CHECKING:
    from claimclock.states.steps.decision import Refuse

_OTHER_GROUND = Text("Выберите другое основание или подпишите акт.", "Choose another ground, or sign the act.")


def ground_is_made_out(attempt: Attempt, step: "Refuse") -> Refusal | None:
    grounds = attempt.facts.rulebook.refusals
    if step.ground == UNKNOWN and attempt.imported:
        return None
    if step.ground not in grounds:
        cause = unknown(Text("в правилах нет основания", "this rulebook has no ground"), step.ground, grounds)
        return bad_field("ground", cause)._replace(code="not_in_rulebook")
    check = _GROUNDS.get(step.ground)
    refusal = check(attempt, step) if check else None
    return refusal._replace(clause=refusal.clause or grounds[step.ground].clause) if refusal else None


def _late_notice(attempt: Attempt, step: "Refuse") -> Refusal | None:
    duties = opening_deadlines(attempt.facts, attempt.at)
    if not any(each.name in ("notice", "application") and each.missed for each in duties):
        reason = Text("Сроки сообщения и заявления не нарушены.", "Neither the notice nor the application was late.")
        return Refusal("notice_was_timely", reason, _OTHER_GROUND)
    if step.prejudice:
        return None
    return Refusal(
        "no_prejudice",
        Text("Одного опоздания для отказа мало.", "Lateness alone is no ground."),
        Text(
            "Опишите, чем оно повредило страховщику.",
            "Say how the delay harmed the insurer{code}.",
            code=to_type("prejudice"),
        ),
        "Civil Code 961",
        "prejudice",
    )


def _missing_documents(attempt: Attempt, step: "Refuse") -> Refusal | None:
    facts = attempt.facts
    if not facts.lacking():
        return Refusal(
            "nothing_outstanding", Text("Все документы получены.", "No document is outstanding."), _OTHER_GROUND
        )
    # A request for what the insurer already holds puts the claimant under no duty.
    requests = [
        each
        for each in request_deadlines(facts, attempt.at)
        if not each.about or each.about.waiting - facts.asked_again
    ]
    expired = any(each.status is Status.OVERDUE for each in requests)
    if not expired and facts.rulebook.refusals[step.ground].after_request_expires:
        return Refusal(
            "request_not_expired",
            Text("Срок ни по одному письменному запросу ещё не истёк.", "No written request has run out its term."),
            Text("Запросите документы и дождитесь конца срока.", "Request the documents and wait until it has."),
        )
    return None if attempt.imported else _claimant_has_time(attempt, requests)


def _claimant_has_time(attempt: Attempt, requests: list[Deadline]) -> Refusal | None:
    facts, terms = attempt.facts, [*opening_deadlines(attempt.facts, attempt.at), *requests]
    first_asked = min((facts.outstanding[name] for name in facts.lacking()), key=lambda moment: moment.day)
    running = [
        (each.title, each.due, each.rule.clause)
        for each in terms
        if each.party == "claimant" and each.status is Status.RUNNING
    ]
    if not requests and first_asked != facts.notified:
        law = statutes().on_demand
        due = Moment(last_day(law.term, first_asked.day, facts.calendar))
        running += [] if due.before(attempt.at) else [(facts.rulebook.deadline_title("documents"), due, law.clause)]
    for title, ends, clause in running:
        reason = Text(
            "У заявителя ещё идёт срок «{name}», по {due}.",
            "The claimant still has time: {name}, due {due}.",
            name=title,
            due=ends and ends.value,
        )
        return Refusal(
            "claimant_has_time", reason, Text("Дождитесь конца срока.", "Wait until it has run out."), clause
        )
    return None


def _not_covered(attempt: Attempt, _step: "Refuse") -> Refusal | None:
    if cover_gap(attempt.facts, attempt.others):
        return None
    reason = Text(
        "Событие произошло в период страхования, и риск застрахован.",
        "The event is inside the policy's period, and its peril is covered.",
    )
    return Refusal("event_is_covered", reason, _OTHER_GROUND)


def _below_deductible(attempt: Attempt, step: "Refuse") -> Refusal | None:
    if not (calculation := attempt.facts.calculate(attempt.at.day, attempt.others)):
        return loss_is_assessed(attempt)
    if calculation.loss <= calculation.deductible:
        return None if attempt.imported else _nothing_payable(attempt, step)
    reason = Text(
        "Ущерб {loss} выше франшизы {deductible}.",
        "The loss of {loss} is above the deductible of {deductible}.",
        loss=roubles(calculation.loss),
        deductible=roubles(calculation.deductible),
    )
    return Refusal("above_deductible", reason, _OTHER_GROUND)


def _nothing_payable(attempt: Attempt, _step: "Refuse") -> Refusal | None:
    """For a loss above the deductible that the ratio, the cap, a recovery or a set-off brings to nothing."""
    if not (calculation := attempt.facts.calculate(attempt.at.day, attempt.others)):
        return loss_is_assessed(attempt)
    if not calculation.indemnity:
        return None
    reason = Text("По расчёту к выплате {sum}.", "The calculation gives {sum}.", sum=roubles(calculation.indemnity))
    return Refusal("something_payable", reason, _OTHER_GROUND)


def _exclusion(attempt: Attempt, step: "Refuse") -> Refusal | None:
    exclusions = attempt.facts.rulebook.exclusions
    if step.clause in exclusions:
        return None
    cause = Text("укажите пункт об исключении", "is required for an exclusion")
    if step.clause:
        cause = unknown(Text("среди исключений нет пункта", "the exclusions have no clause"), step.clause, exclusions)
    remedy = Text(
        "Выберите пункт из списка исключений.",
        "Choose one of the rulebook's{code}.",
        code=to_type("claimclock rulebook show"),
    )
    return bad_field("clause", cause, remedy=remedy)._replace(code="not_an_exclusion")


_GROUNDS = {
    "late_notice": _late_notice,
    "missing_documents": _missing_documents,
    "not_covered": _not_covered,
    "below_deductible": _below_deductible,
    "nothing_payable": _nothing_payable,
    "exclusion": _exclusion,
}
