"""What the documents have in common: the letterhead, the parties, the policy, the event and the signatures."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text, joined, roubles
from claimclock.law.statutes import CONTRACT, cite
from claimclock.money.lines import Line
from claimclock.money.parties import Party, shares_of
from claimclock.money.policy import ROUBLE, PolicyUse
from claimclock.money.settlement import ROLE_TITLES, Calculation
from claimclock.settings import Insurer
from claimclock.states import steps, unknowns
from claimclock.states.facts import Facts
from claimclock.states.journal import Event
from claimclock.store import addresses
from claimclock.templates.papers import blocks
from claimclock.templates.papers.blocks import BLANK, SHORT_BLANK, Block

NUMBER = blocks.column(Text("№", "No."), align="right")
DOCUMENT = Text("Документ", "Document")
BASIS = Text("Основание", "Basis")
DASH = "—"
LONGEST_NOTE = 400
_DECIDING = (steps.SignAct, steps.Refuse, steps.RecordAward)


# Looks up the names of users by their logins.
Names = Callable[[list[str]], dict[str, str]]


class Occasion(NamedTuple):
    """A claim as it stood just after the last of `events`."""

    facts: Facts
    events: Sequence[Event]
    at: Moment
    insurer: Insurer
    others: PolicyUse
    names: Names | None = None


def cited(text: object, clause: str) -> Text:
    return Text("{text} ({clause})", "{text} ({clause})", text=text, clause=cite(clause))


def sentence(text: object) -> Text:
    return joined([text, "."], "")


def when(moment: Moment) -> object:
    if not moment.time:
        return moment.day
    offset = f"{moment.time:%z}"
    return joined([moment.time, f"(UTC{offset[:3]}:{offset[3:5]})"])


def claim_number(facts: Facts) -> str:
    return facts.report.number or SHORT_BLANK


def of_claim(occasion: Occasion) -> Text:
    return Text(
        "от {day} по делу №\u00a0{number}",
        "of {day}, claim {number}",
        day=occasion.at.day,
        number=claim_number(occasion.facts),
    )


def letterhead(insurer: Insurer) -> Block:
    contacts = Text(
        "Адрес: {address}. Телефон: {phone}",
        "Address: {address}. Phone: {phone}",
        address=insurer.address or BLANK + SHORT_BLANK,
        phone=insurer.phone or BLANK,
    )
    numbers = Text(
        "ИНН {inn}, ОГРН {ogrn}. Лицензия: {licence}",
        "INN {inn}, OGRN {ogrn}. Licence: {licence}",
        inn=insurer.inn or "_" * 16,
        ogrn=insurer.ogrn or "_" * 20,
        licence=insurer.licence or BLANK,
    )
    unnamed = Text("Страховщик: {blank}", "Insurer: {blank}", blank=BLANK + SHORT_BLANK)
    return blocks.letterhead(insurer.name or unnamed, [contacts, numbers])


def letter_opening(occasion: Occasion, title: Text) -> list[Block]:
    """To the holder, or to the heirs, with a copy to each other party."""
    facts = occasion.facts
    parties = addresses.parties(facts.policy, occasion.events)
    _, first = addresses.first_of(parties)
    to = addressed(first.name, first.address)
    if others := list(dict.fromkeys(each.name for each in parties.values() if each.name != first.name)):
        to.append(Text("Копия: {names}", "Copy to: {names}", names=others))
    return [
        *letter_heading(occasion, to),
        blocks.title(title),
        blocks.fields([*policy_rows(facts), *event_rows(facts)]),
    ]


def addressed(name: str, address: str | None) -> list[Text]:
    return [
        Text("Кому: {name}", "To: {name}", name=name),
        Text("Адрес: {address}", "Address: {address}", address=address or BLANK),
    ]


def letter_heading(occasion: Occasion, to: Sequence[Text]) -> list[Block]:
    reference = [
        Text("Исх. № {blank} от {day}", "Ref. {blank} of {day}", blank=SHORT_BLANK, day=occasion.at.day),
        Text("Дело №\u00a0{number}", "Claim {number}", number=claim_number(occasion.facts)),
    ]
    return [letterhead(occasion.insurer), blocks.addressee(reference, to)]


def party_rows(occasion: Occasion) -> list[tuple[object, object]]:
    policy = occasion.facts.policy
    co_owners = [
        Text("{party}, доля {share}", "{party}, a share of {share}", party=party(each), share=share)
        for each, share in zip(policy.beneficiaries, shares_of(policy.beneficiaries), strict=True)
    ]
    return [
        (Text("Страховщик", "Insurer"), occasion.insurer.name or BLANK),
        (ROLE_TITLES["holder"], party(policy.holder)),
        (ROLE_TITLES["beneficiary"], policy.beneficiary and party(policy.beneficiary)),
        *((ROLE_TITLES["beneficiary"], each) for each in co_owners),
        (ROLE_TITLES["lender"], policy.lender and policy.lender.name),
    ]


def party(named: Party) -> str:
    return f"{named.name}, {named.address}" if named.address else named.name


def policy_rows(facts: Facts) -> list[tuple[object, object]]:
    policy = facts.policy
    number = Text("№\u00a0{number}", "{number}", number=policy.number)
    if policy.signed_on:
        number = Text("{number} от {day}", "{number} of {day}", number=number, day=policy.signed_on)
    return [
        (Text("Договор страхования", "Policy"), number),
        (
            Text("Правила страхования", "Rulebook"),
            Text(
                "{title}; далее номера пунктов даны по этому документу",
                "{title}; clause numbers below refer to it",
                title=facts.rulebook.title,
            ),
        ),
    ]


def event_rows(facts: Facts) -> list[tuple[object, object]]:
    def dated(name: str, at: Moment) -> object:
        return unknowns.NOT_KNOWN if unknowns.is_undated(facts.report, name, at) else when(at)

    peril = facts.rulebook.perils[facts.report.peril]
    return [
        (Text("Заявленное событие", "Reported event"), cited(peril.title, peril.clause)),
        (Text("Дата события", "Date of the event"), dated("occurred_at", facts.occurred)),
        (Text("Сообщение получено", "Notice received"), dated("notified_at", facts.notified)),
    ]


def contract_sum(facts: Facts, amount: Decimal | None) -> Text | None:
    """A sum that the policy states, in its own currency."""
    if amount is None:
        return None
    currency = facts.policy.currency
    return cited(roubles(amount) if currency == ROUBLE else joined([amount, currency], "\u00a0"), CONTRACT)


def calculation_table(calculation: Calculation, total: Text) -> Block:
    columns = [
        NUMBER,
        blocks.column(Text("Статья и расчёт", "Item and formula"), 3),
        blocks.column(BASIS, 1),
        blocks.column(Text("Сумма,\u00a0₽", "Amount,\u00a0₽"), align="right"),
        blocks.column(Text("Итог,\u00a0₽", "Total,\u00a0₽"), align="right"),
    ]
    rows = (
        [number, _item(line), cite(line.clause), line.change or DASH, line.total]
        for number, line in enumerate(calculation.lines, 1)
    )
    return blocks.table(columns, rows, [total, calculation.indemnity])


def _item(line: Line) -> object:
    """A formula that only repeats the amount is left out."""
    if line.formula == joined([line.change]):
        return line.title
    # An excluded item's reason stands in for its formula. A cell cannot run over a page, so a long one is cut.
    is_too_long = not line.change and len(reason := line.formula.to("ru")) > LONGEST_NOTE
    return blocks.noted(line.title, f"{reason[:LONGEST_NOTE]}…" if is_too_long else line.formula)


def signatory(insurer: Insurer) -> tuple[object, object]:
    return insurer.signatory_title or Text("Представитель страховщика", "For the insurer"), insurer.signatory


def decided_by(occasion: Occasion) -> list[Block]:
    """Who made the decision and who approved it."""
    last = occasion.events[-1]
    made = next(each for each in reversed(occasion.events) if isinstance(each.step, _DECIDING))
    what = "Распоряжение" if isinstance(made.step, steps.RecordAward) else "Решение"
    roles = [(Text(f"{what} подписал(а)", "Signed by"), made)]
    if made is not last:
        roles.append((Text(f"{what} утвердил(а)", "Approved by"), last))
    logins = [event.entry.by or "" for _, event in roles]
    names = occasion.names(logins) if occasion.names else {}
    lines = (
        Text(
            "{role}: {by}, {at}.",
            "{role}: {by}, {at}.",
            role=role,
            by=names.get(login, login) or BLANK,
            at=when(event.at),
        )
        for (role, event), login in zip(roles, logins, strict=True)
    )
    return [blocks.paragraph(joined(lines, "\n"))]


def letter_closing(occasion: Occasion) -> list[Block]:
    number = claim_number(occasion.facts)
    ask = Text(
        "При обращении к нам, пожалуйста, указывайте номер дела: {number}.",
        "When you contact us, please quote the claim's number: {number}.",
        number=number,
    )
    return [blocks.paragraph(ask), blocks.signatures([signatory(occasion.insurer)], seal=True)]
