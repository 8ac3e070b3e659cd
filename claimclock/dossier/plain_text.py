"""A claim's journal and its calculation as plain text, for a reader who has never seen Claimclock."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from pydantic import BaseModel

from claimclock.basics.text import Language, Text, days, figure, joined, roubles, show
from claimclock.law.statutes import cite
from claimclock.law.terms import Term
from claimclock.money.settlement import ROLE_TITLES, Calculation
from claimclock.registers.columns import COLUMNS
from claimclock.registers.reading.choices import FIXED, fixed_title
from claimclock.states.assessment import Assessment
from claimclock.states.explanations import STATUS_TITLES, explain
from claimclock.states.facts import Facts
from claimclock.states.history import corrections
from claimclock.states.state import STATE_TITLES
from claimclock.states.steps import Step
from claimclock.states.unknowns import known

INDENT = "    "
_FIELDS = {
    name: Text(*titles.split("/"))
    for name, titles in {
        "documents": "документы/documents", "document": "документ/document", "reason": "причина/reason",
        "amount": "сумма/amount", "scheduled_for": "назначен на/set for", "place": "место/place",
        "inspector": "осмотрел/inspector", "attendees": "присутствовали/present", "findings": "установлено/findings",
        "ground": "основание/ground", "reference": "документ/reference", "outcome": "итог/outcome",
        "deadline": "срок/deadline", "term": "длительность/term", "form": "форма/form", "clause": "пункт/clause",
        "for_approval": "на утверждение/for approval", "prejudice": "вред от опоздания/harm of the delay",
        "channel": "способ/channel", "payee": "получатель/payee", "text": "текст/text", "expert": "эксперт/expert",
        "liable": "виновник/liable", "handler": "исполнитель/handler", "index": "запись/entry", "kind": "вид/kind",
        "replacement": "верная запись/replacement", "policy": "полис/policy", "claim": "дело/claim",
        "items": "позиции/items", "name": "название/name", "materials": "материалы/materials",
        "labour": "работы/labour", "other": "прочее/other", "wear_percent": "износ, %/wear, %",
        "salvage": "годные остатки/salvage", "value": "стоимость/value", "at": "когда/at",
        "mitigation": "уменьшение ущерба/mitigation", "recovered": "получено от виновника/recovered",
        "lender_debt": "долг кредитору/debt to the lender", "exchange_rate": "курс/exchange rate",
        "standard_form": "по стандартной форме/on the standard form", "breach_on": "день нарушения/day of the breach",
        "element": "элемент/element", "lost_share": "утраченная доля, %/share lost, %", "currency": "валюта/currency",
        "expert_fees": "экспертиза/expert fees", "document_fees": "расходы на документы/document fees",
        "expediting": "срочные работы/expediting", "repair_costs": "стоимость ремонта/repair costs",
        "starts": "с/from", "ends": "по/through", "notified_on": "сообщено/notified on", "by": "кем/by",
        "decisive": "решение зависит от исхода/decisive", "insured_accused": "обвиняется страхователь/insured accused",
        "whole": "всё имущество/the whole property", "undoes": "отменяет запись/takes back entry",
        "quantity": "количество/quantity", "unit": "единица/unit", "price": "цена/price", "share": "доля/share",
        "excluded": "не возмещается/excluded", "email": "почта/email", "phone": "телефон/phone",
        "address": "адрес/address", "account": "реквизиты/bank details", "authority": "полномочия/authority",
        "representative": "представитель/representative", "inn": "ИНН/INN", "bank": "счёт в банке/bank account",
        "bic": "БИК/BIC", "correspondent": "корреспондентский счёт/correspondent account",
        "stated": "сумма по реестру/sum in the register", "unknown": "не было в реестре/not in the register",
    }.items()
}  # fmt: skip
_EVEN_IF_NIL = ("index", "undoes", "lender_debt", "whole", "about_money")
_WORDS = {
    "damage": Text("повреждение", "damage"),
    "destruction": Text("гибель", "destruction"),
    "theft": Text("хищение", "theft"),
    "title": Text("утрата права", "loss of title"),
    "claimant": Text("заявитель", "the claimant"),
    "insurer": Text("страховщик", "the insurer"),
    "person": Text("физическое лицо", "a person"),
    "company": Text("организация", "a company"),
    "sued": Text("передано в суд", "sued"),
    "written_off": Text("списано", "written off"),
    **{str(role): title for role, title in ROLE_TITLES.items()},
}


def _page(lines: Iterable[object], language: Language) -> str:
    return "".join(show(line, language) + "\n" for line in lines)


def _indented(*parts: object, separator: str = "; ") -> Text:
    return joined([INDENT, joined(parts, separator)], "")


def _heading(assessment: Assessment, title: Text) -> Iterator[object]:
    facts = assessment.facts
    policy = facts.policy
    yield title
    yield Text("На {now} ({zone})", "As of {now} ({zone})", now=assessment.now, zone=policy.timezone)
    yield ""
    for name, value in {
        "number": facts.report.number,
        "holder": policy.holder.name,
        "policy_number": policy.number,
        "period": joined([known(policy, "starts"), known(policy, "ends")], " – "),
        "sum_insured": joined([known(policy, "sum_insured"), policy.currency.replace("RUB", "₽")]),
        "rulebook": facts.rulebook.title,
        "peril": facts.rulebook.perils[facts.report.peril].title,
        "occurred_at": facts.occurred.value,
        "notified_at": facts.notified.value,
        "description": facts.report.description,
    }.items():
        if value:
            yield joined([COLUMNS[name].title, value], ": ")
    state = Text("АННУЛИРОВАНО", "CANCELLED") if facts.cancelled else STATE_TITLES[assessment.state]
    yield joined([Text("Состояние", "State"), state], ": ")
    yield ""


def journal_text(assessment: Assessment, language: Language) -> str:
    claim, facts = assessment.claim, assessment.facts
    lines, corrected = (
        list(_heading(assessment, Text("ЖУРНАЛ ДЕЛА", "THE CLAIM'S JOURNAL"))),
        corrections(claim.entries),
    )
    for entry in claim.entries:
        step = entry.step
        lines.append(joined([f"{entry.index}.", step.at, "—", step.title]))
        lines += [_indented(field) for field in _fields(facts, step, leave_out="at")]
        recorded = Text("записано {at}", "recorded {at}", at=entry.recorded_at.astimezone(facts.zone))
        lines.append(_indented(recorded, *filter(None, [entry.by]), separator=", "))
        if correction := corrected.get(entry.index):
            mark = Text("ЗАПИСЬ ИСПРАВЛЕНА", "AMENDED") if correction.replacement else Text("ЗАПИСЬ ОТМЕНЕНА", "VOID")
            lines.append(_indented(mark, correction.reason, separator=": "))
    return _page(lines, language)


def _fields(facts: Facts, model: BaseModel, leave_out: str = "") -> list[Text]:
    own = model.labels if isinstance(model, Step) else {}
    return [
        joined([_FIELDS.get(name) or own.get(name, name), _value(facts, model, name, value)], ": ")
        for name, value in model
        if name not in ("step", leave_out) and (value or (name in _EVEN_IF_NIL and value is not None))
    ]


def _value(facts: Facts, model: BaseModel, name: str, value: object) -> object:
    rulebook = facts.rulebook
    match value:
        case True:
            return Text("да", "yes")
        case False:
            return Text("нет", "no")
        case Term():
            return value.text
        case tuple():
            return joined((_value(facts, model, name, each) for each in value), "; ")
        case BaseModel():
            return joined([*([value.title] if isinstance(value, Step) else []), *_fields(facts, value)], ", ")
        case Decimal():
            return figure(value) if name in ("wear_percent", "lost_share", "exchange_rate", "quantity") else value
        case dict():
            return joined((joined([key, _value(facts, model, "", each)], " = ") for key, each in value.items()), ", ")
        case date() | int() | None:
            return value
    words = str(value)
    if name in ("documents", "document"):
        return rulebook.document_title(words)
    if name == "ground" and (ground := rulebook.refusals.get(words) or rulebook.deferral_grounds.get(words)):
        return ground.title
    if name == "event" and words in rulebook.events:
        return rulebook.events[words].title
    if isinstance(model, Step) and name in ("forum", "by", "fault", "cause", "outcome") and words in model.labels:
        return model.labels[words]
    if name == "element" and (elements := rulebook.settlement.elements):
        return elements.titles.get(words, words)
    if name in ("kind", "by", "outcome", "payee") and words in _WORDS:
        return _WORDS[words]
    if words in FIXED.get(name, ()):
        return fixed_title(name, words)
    # A note's own line breaks must not pass for entries.
    return rulebook.deadline_title(words) if name == "deadline" else f"\n{INDENT * 2}".join(words.splitlines())


def calculation_text(assessment: Assessment, language: Language) -> str:
    facts = assessment.facts
    lines = [*_heading(assessment, Text("СРОКИ И РАСЧЁТ", "DEADLINES AND CALCULATION")), Text("Сроки", "Deadlines")]
    for each in assessment.deadlines:
        lines.append(_indented(each.title, STATUS_TITLES[each.status], separator=": "))
        lines.append(_indented(_indented(explain(facts, each))))
    for act in facts.acts:
        lines += _calculation(Text("Страховой акт от {day}", "Act of {day}", day=act.at.day), act.calculation)
    if assessment.draft:
        lines += _calculation(Text("Расчёт, акт не подписан", "Calculation, not yet signed"), assessment.draft)
    for award in facts.awards:
        lines += _calculation(Text("Взыскание от {day}", "Award of {day}", day=award.at.day), award.calculation)
    if facts.grants or facts.payments:
        lines += ["", Text("Выплаты", "Payments")]
        for paid in facts.payments:
            parts = [ROLE_TITLES[paid.payee], paid.name, Text("аванс", "an advance") if paid.is_advance else None]
            lines.append(_indented(paid.at.day, *filter(None, parts), roubles(paid.amount)))
        came_back = Text("возвращено банком", "returned by the bank")
        lines += [_indented(each.at.day, came_back, roubles(-each.step.amount)) for each in facts.bounces]
        lines.append(_indented(Text("Осталось выплатить {sum}", "Outstanding: {sum}", sum=roubles(facts.unpaid()))))
    if penalty := assessment.penalty:
        lines += ["", Text("Пеня ({clause})", "Penalty ({clause})", clause=cite(penalty.rule.clause))]
        for period in penalty.periods:
            span, worked = joined([period.first, period.last], " – "), [period.formula, roubles(period.amount)]
            lines.append(_indented(span, joined(worked, " = "), separator=": "))
        if penalty.is_capped:
            lines.append(_indented(Text("Не больше {sum}", "At most {sum}", sum=roubles(penalty.amount))))
        total = Text(
            "За {days}: {accrued}{unsure}; не погашено {owed}",
            "For {days}: {accrued}{unsure}; still owed: {owed}",
            days=days(penalty.days),
            accrued=roubles(penalty.amount),
            unsure=Text(" (предварительно)", " (provisional)") if penalty.provisional else "",
            owed=roubles(assessment.penalty_owed),
        )
        lines.append(_indented(total))
    return _page(lines, language)


def _calculation(title: Text, calculation: Calculation) -> list[object]:
    lines: list[object] = ["", title]
    for line in calculation.lines:
        words = Text(
            "{title} ({clause}): {formula}; итого {total}",
            "{title} ({clause}): {formula}; total {total}",
            title=line.title,
            clause=cite(line.clause),
            formula=line.formula,
            total=roubles(line.total),
        )
        lines.append(_indented(words))
    lines.append(_indented(Text("Страховое возмещение: {s}", "Indemnity: {s}", s=roubles(calculation.indemnity))))
    return lines + [_indented(ROLE_TITLES[each.role], each.name, roubles(each.amount)) for each in calculation.payees]
