"""Who is paid what: the blocks for accounts, and the orders that follow an award or a change of payee."""

from decimal import Decimal
from typing import Any, NamedTuple

from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Text, joined, roubles
from claimclock.law.statutes import cite
from claimclock.money.parties import shares_of
from claimclock.money.payees import ROLE_TITLES, SUCCESSION, Payee
from claimclock.money.settlement import payment_purpose
from claimclock.states import steps
from claimclock.states.facts import Facts
from claimclock.states.records import Act
from claimclock.templates.papers import blocks, parts
from claimclock.templates.papers.blocks import BLANK, Block, Draft, column, fields, heading, paragraph
from claimclock.templates.papers.parts import Occasion
from claimclock.templates.papers.words import spelled

AWARD_ORDER = Text("Распоряжение о выплате по решению", "Order to pay an award")
PAYEE_ORDER = Text("Распоряжение о замене получателя", "Order to change the payee")
_SUCCESSOR = Text("Правопреемник", "Successor")
_BANK_DETAILS = Text("Банковские реквизиты", "Bank details")
_CAUSES = {
    "inheritance": Text("наследование", "inheritance"),
    "assignment": Text("уступка требования", "assignment of the claim"),
    "other": Text("переход права требования", "transfer of the claim"),
}
_AWARDED_BY = {
    "court": Text("Решение суда", "The court's judgment"),
    "ombudsman": Text("Решение финансового уполномоченного", "The financial ombudsman's decision"),
}


class Due(NamedTuple):
    """One payee's part of an act that has just been signed."""

    payee: Payee
    role: Text
    share: str | None
    set_off: Decimal
    to_pay: Decimal


def dues(act: Act) -> list[Due]:
    found = []
    for key, payee in act.payees.items():
        role = _SUCCESSOR if payee.clause == SUCCESSION else ROLE_TITLES[payee.role]
        to_pay, share = act.dues.get(key, payee.amount), None if payee.share == "1" else payee.share
        found.append(Due(payee, role, share, payee.amount - to_pay, to_pay))
    return found


def advance_set_off(act: Act) -> Decimal:
    return sum((each.set_off for each in dues(act)), ZERO)


def less_the_advance(order: Text, act: Act) -> Text:
    """In the order's own paragraph, so that no page break comes between them and the advance is not paid twice."""
    if not (set_off := advance_set_off(act)):
        return order
    return Text(
        "{order} В счёт этой суммы зачтён ранее выплаченный аванс: {advance}. Остаётся выплатить {left}.",
        "{order} The advance already paid, {advance}, is set against it. That leaves {left} to pay.",
        order=order,
        advance=roubles(set_off),
        left=spelled(act.outstanding) if act.outstanding else roubles(ZERO),
    )


def payment_details(facts: Facts, act: Act) -> list[Block]:
    excess = [paragraph(to_be_returned(facts.advanced()))] if facts.advanced() and not act.award else []
    return excess + [_details(facts, act, due, in_words=len(act.payees) > 1) for due in dues(act)]


def to_be_returned(advance: Decimal) -> Text:
    return Text(
        "Аванс в размере {sum} не зачтён в счёт возмещения и подлежит возврату страховщику.",
        "An advance of {sum} is not set against any indemnity, and is to be returned to the insurer.",
        sum=roubles(advance),
    )


def _details(facts: Facts, act: Act, due: Due, *, in_words: bool) -> Block:
    payee = due.payee
    amount = spelled(payee.amount) if in_words else roubles(payee.amount)
    rows = [
        (Text("Получатель", "Payee"), joined([due.role, payee.name or BLANK], ": ")),
        (Text("Доля", "Share"), due.share),
        (Text("Сумма", "Amount"), joined([amount, cite(payee.clause)], ", ")),
        (Text("Зачтён аванс", "Advance set off"), roubles(due.set_off) if due.set_off else None),
        (Text("К перечислению", "To transfer"), roubles(due.to_pay) if due.set_off else None),
        (_BANK_DETAILS, payee.account or BLANK * 2),
        (Text("Назначение платежа", "Payment purpose"), _purpose(facts, act, payee)),
    ]
    return fields(rows, on_one_page=True)


def _purpose(facts: Facts, act: Act, payee: Payee) -> Text:
    if not act.award:
        return payment_purpose(payee, facts.policy)
    return Text(
        "Исполнение решения № {case}, договор страхования № {policy}",
        "Payment of the award in case {case}, policy {policy}",
        case=act.award.reference,
        policy=facts.policy.number,
    )


def award_order(occasion: Occasion, act: Act, award: steps.RecordAward) -> Draft:
    facts, total = occasion.facts, act.calculation.indemnity
    columns = [
        parts.NUMBER,
        column(Text("Взыскано", "Awarded"), 1),
        column(Text("Сумма,\u00a0₽", "Amount,\u00a0₽"), align="right"),
    ]
    rows = ([number, line.title, line.change] for number, line in enumerate(act.calculation.lines, 1))
    basis = joined([_AWARDED_BY[award.by], Text("№\u00a0{case}", "in case {case}", case=award.reference)])
    order = Text(
        "Выплатить {sum} не позднее {due}.", "Pay {sum} by {due}.", sum=spelled(total), due=award.due
    )  # fmt: skip
    body = [
        *_order_opening(occasion, AWARD_ORDER),
        heading(Text("Решение по спору", "The award")),
        fields([(parts.BASIS, basis)]),
        blocks.table(columns, rows, [Text("Итого", "Total"), total]),
        paragraph(order, "strong"),
        *payment_details(facts, act),
        *parts.decided_by(occasion),
        blocks.signatures([parts.signatory(occasion.insurer)], seal=True),
    ]
    return Draft(AWARD_ORDER, body)


def succession(facts: Facts, step: steps.ChangePayee) -> dict[str, Any]:
    """What a letter or a document says of a change of payee."""
    owed = {payee.name: facts.due_to(payee) for payee in facts.payees() if payee.share}
    named = {"holder": facts.policy.holder, "beneficiary": facts.policy.beneficiary}.get(step.replaces or "")
    return {
        "cause": _CAUSES[step.cause],
        "reference": step.reference,
        "replaced": named.name if named else step.replaces,
        "successors": [
            {"name": each.name, "share": str(share) if share < 1 else None, "owed": owed.get(each.name)}
            for each, share in zip(step.payees, shares_of(step.payees), strict=True)
        ],
    }


def payee_order(occasion: Occasion, step: steps.ChangePayee) -> Draft:
    change = succession(occasion.facts, step)
    order = Text(
        "Всё, что не выплачено прежнему получателю на {day}, выплачивается новым получателям. Сроки не меняются.",
        "All that is unpaid to the former payee on {day} goes to the new payees. No deadline changes.",
        day=occasion.at.day,
    )
    grounds = [
        (Text("Прежний получатель", "Former payee"), change["replaced"]),
        (parts.BASIS, joined([change["cause"], step.reference], ": ")),
    ]
    body = [*_order_opening(occasion, PAYEE_ORDER), fields(grounds), paragraph(order, "strong")]
    for successor, party in zip(change["successors"], step.payees, strict=True):
        rows = [
            (Text("Новый получатель", "New payee"), parts.party(party)),
            (Text("Доля в перешедшем требовании", "Share of what passes"), successor["share"]),
            (Text("Всего к выплате", "Owed in all"), spelled(successor["owed"]) if successor["owed"] else None),
            (_BANK_DETAILS, party.bank_details or BLANK * 2),
        ]
        body.append(fields(rows))
    signers = [(Text("Составил(а)", "Drawn up by"), ""), (Text("Подтвердил(а) руководитель", "Confirmed by"), "")]
    return Draft(PAYEE_ORDER, [*body, blocks.signatures(signers, seal=True)])


def _order_opening(occasion: Occasion, title: Text) -> list[Block]:
    facts = occasion.facts
    return [
        parts.letterhead(occasion.insurer),
        blocks.title(title, parts.of_claim(occasion)),
        fields([*parts.party_rows(occasion), *parts.policy_rows(facts), *parts.event_rows(facts)]),
    ]
