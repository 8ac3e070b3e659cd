"""What a handler should know before signing or paying, though nothing forbids the step."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

from claimclock.basics.text import Text, roubles
from claimclock.money.policy import PolicyUse
from claimclock.money.settlement import Calculation
from claimclock.states import owed
from claimclock.states.facts import Facts
from claimclock.states.review import Reviewed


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
    if facts.awards or not facts.open_acts():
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
