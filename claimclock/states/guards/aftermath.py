"""Guards on complaints, experts, subrogation and the return of a payment."""

from decimal import Decimal

from claimclock.basics.errors import quoted
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text
from claimclock.states import steps
from claimclock.states.deadlines import rule_for
from claimclock.states.effects import recovery_named
from claimclock.states.facts import Facts
from claimclock.states.guards.base import NOTHING_TO_DO, Attempt, Refusal, bad_field, not_in_rulebook
from claimclock.states.guards.payment import amount_within
from claimclock.states.owed import overpaid

_PAID = Text("осталось от выплаченного", "what is left of the sum paid")


def breach_came_first(attempt: Attempt, step: steps.ReceiveComplaint) -> Refusal | None:
    if step.breach_on and step.breach_on > attempt.at.day:
        return bad_field("breach_on", Text("позже самой претензии", "is after the complaint"))
    return None


def complaint_is_open(attempt: Attempt) -> Refusal | None:
    if any(not complaint.done for complaint in attempt.facts.complaints):
        return None
    return Refusal("no_complaint", Text("Претензий без ответа нет.", "No complaint awaits a reply."), NOTHING_TO_DO)


def rulebook_has_experts(attempt: Attempt) -> Refusal | None:
    if rule_for(attempt.facts, "expert"):
        return None
    what = Text("срока для назначения эксперта", "term for appointing an expert")
    return not_in_rulebook(what, Text("Запишите это заметкой.", "Record it as a note."))


def expert_is_demanded(attempt: Attempt) -> Refusal | None:
    if any(not demand.done for demand in attempt.facts.expert_demands):
        return None
    return Refusal("no_demand", Text("Эксперта никто не требовал.", "Nobody has demanded an expert."), NOTHING_TO_DO)


def something_was_paid(attempt: Attempt) -> Refusal | None:
    if attempt.facts.paid():
        return None
    reason = Text("Выплаты ещё не было.", "Nothing has been paid.")
    return Refusal("nothing_paid", reason, Text("Сначала запишите выплату.", "Record the payment first."))


def may_be_pursued(attempt: Attempt, step: steps.NameLiable) -> Refusal | None:
    rule = attempt.facts.rulebook.subrogation
    if step.family and rule.not_against_family and not (step.intentional and rule.family_liable_if_intentional):
        reason = Text("К членам семьи требование не предъявляется.", "No recovery lies against the family.")
        return Refusal("family", reason, NOTHING_TO_DO, rule.not_against_family, "family")
    if recovery_named(attempt.facts, step.liable):
        return bad_field("liable", Text("{name} уже указан", "{name} is already named", name=quoted(step.liable)))
    return None


def someone_is_liable(attempt: Attempt) -> Refusal | None:
    if attempt.facts.recoveries:
        return None
    reason, remedy = Text("Виновник не указан.", "Nobody is named liable."), Text("Укажите его.", "Record name_liable.")
    return Refusal("nobody_liable", reason, remedy, attempt.facts.rulebook.subrogation.clause)


def not_yet_got_back(facts: Facts) -> Decimal:
    return max(facts.paid() - facts.recovered() - facts.to_be_returned() - facts.refunded(), ZERO)


def recovery_fits(
    attempt: Attempt, step: steps.DemandRecovery | steps.RecordRecovery | steps.EndRecovery
) -> Refusal | None:
    facts = attempt.facts
    if not recovery_named(facts, step.liable):
        names = [each.liable for each in facts.recoveries.values()]
        return bad_field("liable", Text("укажите одного из: {names}", "name one of: {names}", names=names))
    if isinstance(step, steps.EndRecovery):
        return None
    most = not_yet_got_back(facts)
    if isinstance(step, steps.DemandRecovery):
        pursued = (each for each in facts.recoveries.values() if each.outcome != "written_off")
        most = max(most - sum(max(each.demanded - each.recovered, ZERO) for each in pursued), ZERO)
    return amount_within(step.amount, most, _PAID, facts.rulebook.subrogation.clause)


def something_was_stolen(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    items = facts.loss.all_items() if facts.loss else ()
    if facts.rulebook.perils[facts.report.peril].theft or any(item.kind == "theft" for item in items):
        return None
    return Refusal("not_a_theft", Text("Это дело не о хищении.", "This claim is not for a theft."), NOTHING_TO_DO)


def found_within_what_was_paid(attempt: Attempt, step: steps.RecordPropertyFound) -> Refusal | None:
    return amount_within(step.amount, not_yet_got_back(attempt.facts), _PAID)


def return_is_owed(attempt: Attempt) -> Refusal | None:
    if any(not found.done for found in attempt.facts.found):
        return None
    reason = Text("Возвращать нечего.", "No payment is to be returned.")
    return Refusal("nothing_to_return", reason, Text("Запишите, что имущество найдено.", "Record the find first."))


def something_to_return(attempt: Attempt) -> Refusal | None:
    return None if overpaid(attempt.facts, attempt.at.day, attempt.others) else return_is_owed(attempt)


def return_fits(attempt: Attempt, step: steps.RecordReturn) -> Refusal | None:
    facts = attempt.facts
    owed = sum((found.owed - found.returned for found in facts.found), ZERO)
    owed = max(owed, overpaid(facts, attempt.at.day, attempt.others))
    return amount_within(step.amount, owed, Text("подлежит возврату", "what is to be returned"))
