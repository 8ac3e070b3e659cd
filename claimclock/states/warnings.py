"""What a handler should know before signing or paying, though nothing forbids the step."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

from claimclock.basics.text import Text, roubles
from claimclock.money.policy import PolicyUse
from claimclock.money.settlement import Calculation
from claimclock.states import owed, unknowns
from claimclock.states.facts import Facts
from claimclock.states.review import Reviewed


def from_a_register(facts: Facts) -> Iterator[Text]:
    wanted, is_open = unknowns.wanted_for_an_act(facts.policy, facts.report), not facts.decision.made
    if wanted and is_open and not facts.decision.dropped:
        yield Text(
            "В реестре не было: {names}. Внесите это в данные дела: без этого расчёт неполон и акт не подписать.",
            "The register did not give {names}. Amend the claim: until then no sum is final and no act can be signed.",
            names=unknowns.titled(wanted),
        )
    if rest := [name for name in still_unknown(facts) if not (is_open and name in wanted)]:
        yield Text(
            "По реестру не известно: {names}. Даты таких записей условны, и сроки по ним не оцениваются.",
            "The register leaves unknown: {names}. Such entries have stand-in dates, by which no deadline is judged.",
            names=unknowns.titled(rest),
        )


def still_unknown(facts: Facts) -> list[str]:
    """What a register left out and nobody has recorded since."""
    report, decision = facts.report, facts.decision
    since = {
        "occurred_at": not unknowns.is_undated(report, "occurred_at", facts.occurred),
        "notified_at": not unknowns.is_undated(report, "notified_at", facts.notified),
        "record_inspection": facts.inspected,
        "receive_documents": not facts.documents_are_undated(),
        "sign_act": decision.made and not unknowns.is_undated(report, "sign_act", decision.made),
        "refuse": not unknowns.is_undated(report, "refuse", decision.made),
        "send_refusal": decision.sent or not decision.refusal,
    }
    names = {*unknowns.wanted_for_an_act(facts.policy, report), *(n for n in report.unknown if not since.get(n))}
    if decision.refusal and decision.refusal.ground == unknowns.UNKNOWN:
        names.add("ground")
    return [name for name in unknowns.TITLES if name in names] if names else []


def before_signing(calculation: Calculation) -> Iterator[Text]:
    yield from calculation.remarks
    if any(payee.role == "lender" and not payee.name for payee in calculation.payees):
        yield Text("Долг кредитору указан, но кредитора в полисе нет.", "A lender is owed, but the policy names none.")


def before_paying(facts: Facts, day: date, others: PolicyUse, to_confirm: Sequence[Reviewed]) -> Iterator[Text]:
    if any(each.review.payees for each in to_confirm):
        yield Text(
            "Получатель или его реквизиты изменены, и руководитель этого ещё не подтвердил.",
            "A payee or their bank details have changed, and no supervisor has confirmed it yet.",
        )
    if facts.awards or not facts.open_acts() or "calculation" in facts.report.unknown:
        return
    last, granted = facts.acts[-1], facts.signed() - facts.refunded()
    if facts.is_reassessed():
        if (due := owed.now_due(facts, day, others)) < granted:
            yield Text(
                "По новой оценке причитается {due}, а акты подписаны на {signed}. Прежде чем платить, отмените акт "
                "или эту оценку.",
                "The new assessment gives {due}, but the acts come to {signed}. Void the act or that assessment "
                "before you pay.",
                due=roubles(due),
                signed=roubles(granted),
            )
    elif len(facts.acts) == 1 and (due := owed.now_due(facts, last.at.day, last.calculation.other_claims)) != granted:
        yield Text(
            "По нынешним данным дела выходит {due}, а акт подписан на {signed}. Проверьте его до выплаты.",
            "The claim's present figures give {due}, but the act is for {signed}. Check it before you pay.",
            due=roubles(due),
            signed=roubles(granted),
        )


def after_paying(facts: Facts) -> Iterator[Text]:
    """With no reference, two payments cannot be told from one that was entered twice."""
    alike = Counter((day, each.step, each.amount) for day, each in facts.orders)
    unsure = dict.fromkeys((day, each.step, each.amount) for day, each in facts.orders if not each.reference)
    for day, _, amount in (order for order in unsure if alike[order] > 1):
        yield Text(
            "За {day} записано несколько платежей по {sum}. Проверьте, не один ли это платёж.",
            "Several payments of {sum} are recorded for {day}. Check that they are not one and the same.",
            day=day,
            sum=amount and roubles(amount),
        )
