"""Guards on payments, the penalty, and closing."""

import re
import unicodedata
from decimal import Decimal

from claimclock.basics.errors import quoted
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text, roubles
from claimclock.money.penalty import penalty_rule
from claimclock.rulebooks.schema import DeadlineName
from claimclock.states import steps
from claimclock.states.deadlines import rule_for
from claimclock.states.guards.base import NOTHING_TO_DO, Attempt, Refusal, bad_field
from claimclock.states.owed import interest_payable, penalty_owed

_ORDER_PREFIX = re.compile(r"^(пп|платежноепоручение|платежка|(payment)?order)?(no?)?0*(?=\d)")
_OUTSTANDING = Text("осталось выплатить", "what is outstanding")


def amount_within(amount: Decimal | None, most: Decimal, what: Text, clause: str | None = None) -> Refusal | None:
    if amount is None or amount <= 0:
        return bad_field("amount", Text("должна быть больше нуля", "must be above zero"))._replace(code="not_positive")
    if amount <= most:
        return None
    cause = Text("{amount} больше, чем {what}", "{amount} is above {what}", amount=roubles(amount), what=what)
    remedy = Text("Укажите не больше {most}.", "Give at most {most}.", most=roubles(most))
    return bad_field("amount", cause, clause, remedy)._replace(code="amount_too_large")


def _payout_clause(attempt: Attempt) -> str:
    return attempt.facts.rulebook.deadlines["payout"].clause


def act_is_signed(attempt: Attempt) -> Refusal | None:
    if attempt.facts.acts:
        return None
    reason = Text("Страховой акт не подписан.", "No act is signed.")
    return Refusal("no_act", reason, Text("Сначала подпишите акт.", "Sign the act first."), _payout_clause(attempt))


def money_is_owed(attempt: Attempt) -> Refusal | None:
    if attempt.facts.unpaid():
        return None
    return Refusal("nothing_owed", Text("Денежного долга по акту нет.", "No money is outstanding."), NOTHING_TO_DO)


def payment_fits(attempt: Attempt, step: steps.RecordPayment) -> Refusal | None:
    facts = attempt.facts
    if step.payee not in (None, "lender") and (to_lender := facts.unpaid("lender")):
        return Refusal(
            "lender_first",
            Text("Кредитору ещё причитается {sum}.", "The lender is still owed {sum}.", sum=roubles(to_lender)),
            Text("Сначала заплатите кредитору.", "Pay the lender first."),
            facts.rulebook.settlement.lender_first,
            "payee",
        )
    return amount_within(step.amount, facts.unpaid(step.payee), _OUTSTANDING, _payout_clause(attempt))


def order_is_new(attempt: Attempt, step: steps.RecordPayment | steps.PayPenalty) -> Refusal | None:
    if not step.reference:
        return None
    order = (attempt.at.day, step.step, step.amount, _order_number(step.reference))
    if not any(
        (day, each.step, each.amount, _order_number(each.reference or "")) == order
        for day, each in attempt.facts.orders
    ):
        return None
    reason = Text(
        "Платёж {reference} от {day} на {sum} уже записан.",
        "The payment {reference} of {day} for {sum} is already recorded.",
        reference=quoted(step.reference),
        day=attempt.at.day,
        sum=roubles(step.amount or ZERO),
    )
    remedy = Text("Если это другой платёж, укажите его номер.", "If this is another payment, give its own reference.")
    return Refusal("repeated_payment", reason, remedy, field="reference")


def _order_number(reference: str) -> str:
    """«п/п № 0771» and "771" are one order."""
    squeezed = re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", reference).casefold().replace("ё", "е"))
    return _ORDER_PREFIX.sub("", squeezed) or reference


def repair_is_owed(attempt: Attempt) -> Refusal | None:
    if any(act.in_kind for act in attempt.facts.open_acts()):
        return None
    reason = Text("Ремонта или замены по акту не осталось.", "No repair or replacement is owed.")
    return Refusal("nothing_owed", reason, NOTHING_TO_DO)


def paid_at_the_days_rate(attempt: Attempt) -> Refusal | None:
    rule = attempt.facts.rulebook.settlement.currency
    if rule and rule.rate_day == "payment" and any(act.rate for act in attempt.facts.open_acts()):
        return None
    reason = Text("Сумма акта не зависит от курса дня выплаты.", "The act does not depend on the payment day's rate.")
    return Refusal("rate_is_fixed", reason, NOTHING_TO_DO)


def penalty_is_owed(attempt: Attempt) -> Refusal | None:
    if penalty_owed(attempt.facts, attempt.at):
        return None
    return Refusal("no_penalty", Text("Непогашенной пени нет.", "No penalty is owed."), NOTHING_TO_DO)


def interest_is_payable(attempt: Attempt) -> Refusal | None:
    return None if interest_payable(attempt.facts, attempt.at) else penalty_is_owed(attempt)


def interest_fits(attempt: Attempt, step: steps.PayPenalty) -> Refusal | None:
    most = interest_payable(attempt.facts, attempt.at)
    return amount_within(
        step.amount, most, Text("пеня или её наибольшая оценка", "the penalty or its largest estimate")
    )


def penalty_fits(attempt: Attempt, step: steps.WaivePenalty) -> Refusal | None:
    owed = penalty_owed(attempt.facts, attempt.at)
    return amount_within(step.amount, owed, Text("начисленная пеня", "the penalty owed"))


def nothing_is_owed(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    if facts.open_acts():
        return Refusal(
            "indemnity_owed",
            Text("Не возмещено {sum}.", "Indemnity of {sum} is still owed.", sum=roubles(facts.unsettled())),
            Text("Запишите выплату или ремонт.", "Record the payment or the repair."),
            _payout_clause(attempt),
        )
    if facts.is_reassessed() and (more := facts.calculate(attempt.at.day, attempt.others)) and more.indemnity:
        return Refusal(
            "supplement_unsigned",
            Text(
                "По новой оценке причитается ещё {sum}.",
                "The new assessment gives {sum} more.",
                sum=roubles(more.indemnity),
            ),
            Text(
                "Подпишите дополнительный акт или отмените эту оценку.",
                "Sign the supplementary act, or void that assessment.",
            ),
            facts.rulebook.settlement.damage.clause,
        )
    if facts.acts and (owed := penalty_owed(facts, attempt.at)):
        return Refusal(
            "penalty_owed",
            Text("Не погашена пеня {sum}.", "A penalty of {sum} is still owed.", sum=roubles(owed)),
            Text("Выплатите её или спишите с указанием причины.", "Pay it, or waive it with a reason."),
            penalty_rule(facts.policy, facts.rulebook).clause,
        )
    if refusal := facts.decision.refusal and _refusal_is_delivered(attempt):
        return refusal
    if facts.complaints and any(not complaint.done for complaint in facts.complaints):
        reason = Text("Претензия осталась без ответа.", "A complaint has not been answered.")
        rule = rule_for(facts, "complaint_reply")
        return Refusal("reply_owed", reason, Text("Ответьте на неё.", "Answer it."), rule.clause if rule else None)
    if not facts.decision.made and not facts.decision.dropped:
        reason = Text("Решение по делу не принято.", "The claim is not decided.")
        remedy = Text("Подпишите акт, откажите или запишите отзыв.", "Sign the act, refuse, or record a withdrawal.")
        return Refusal("not_decided", reason, remedy)
    return None


def _refusal_is_delivered(attempt: Attempt) -> Refusal | None:
    facts = attempt.facts
    name: DeadlineName
    for name in ("refusal_letter", "refusal_notice"):
        rule = facts.rulebook.deadline(name, facts.report.peril) or rule_for(facts, name)
        if rule and not (facts.decision.sent if name == "refusal_letter" else facts.decision.told):
            return Refusal(
                "refusal_letter_owed",
                Text("Письменный отказ не направлен.", "The written refusal has not been sent."),
                Text("Направьте его и запишите это.", "Send it, and record send_refusal."),
                rule.clause,
            )
    return None
