"""Each duty of a rulebook, and of the statutes, read back as plain sentences with its clause."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from claimclock.basics.text import Text, figure, joined, roubles
from claimclock.law.duties import Condition, Limit, TermRule, Variant
from claimclock.law.statutes import StatutoryTerm, cite, statutes
from claimclock.law.tables import Law
from claimclock.law.terms import Term, Unit
from claimclock.rulebooks.moments import FROM_THE_ACT, MOMENTS, SAME_AS
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.steps import STEPS

_PARTIES = {
    "insurer": Text("Страховщик обязан", "The insurer must"),
    "claimant": Text("Заявитель обязан", "The claimant must"),
}
_PAY_OR_REFUSE = Text("выплатить возмещение или отказать в выплате", "pay or refuse")
_ACTIONS = {
    "notice": Text("сообщить о событии", "report the loss"),
    "application": Text("подать письменное заявление", "apply in writing"),
    "inventory": Text("представить опись имущества", "hand in an inventory"),
    "inspection": Text("провести осмотр", "inspect the property"),
    "documents": Text("представить запрошенные документы", "hand in the requested documents"),
    "missing_documents_notice": Text("сообщить о недостающих документах", "say which documents are missing"),
    "decision": Text("подписать страховой акт или отказать в выплате", "sign the act or refuse"),
    "refusal_notice": Text("сообщить об отказе", "tell the claimant of a refusal"),
    "refusal_letter": Text("направить письменный отказ", "send a refusal in writing"),
    "payout": Text("выплатить возмещение", "pay"),
    "repair": Text("отремонтировать или заменить имущество", "repair or replace the property"),
    "complaint_reply": Text("ответить на претензию", "answer a complaint"),
    "expert": Text("назначить эксперта", "appoint an expert"),
    "payment_return": Text("вернуть выплату за найденное имущество", "return the payment for property that is found"),
    "recovery_limitation": Text("предъявить иск к виновнику", "sue the person at fault"),
}
# After «в течение»: for 1, 21 and so on, and for any other number.
_GENITIVES = {
    Unit.WORKING_DAYS: ("рабочего дня", "рабочих дней"),
    Unit.BANKING_DAYS: ("банковского дня", "банковских дней"),
    Unit.DAYS: ("календарного дня", "календарных дней"),
    Unit.WEEKS: ("недели", "недель"),
    Unit.MONTHS: ("месяца", "месяцев"),
    Unit.YEARS: ("года", "лет"),
    Unit.HOURS: ("часа", "часов"),
}
_ASIDES: dict[Unit, tuple[Unit, Text | str]] = {
    Unit.DAYS_WITHOUT_HOLIDAYS: (
        Unit.DAYS,
        Text(", не считая нерабочих праздничных дней", ", public holidays not counted"),
    ),
    Unit.WORKING_HOURS: (Unit.HOURS, Text(", не считая выходных и праздничных дней", ", days off not counted")),
}
# Steps that terms often run from. Their titles are those of buttons, which do not fit in a sentence.
_STEPS = {
    "record_payment": Text("выплаты", "the payment"),
    "record_advance": Text("выплаты аванса", "the advance"),
    "record_repair": Text("окончания ремонта", "the repair's completion"),
    "receive_documents": Text("получения документов", "the receipt of documents"),
    "reject_document": Text("отклонения документа", "the rejection of a document"),
    "schedule_inspection": Text("назначения осмотра", "the booking of the inspection"),
    "assess_loss": Text("оценки ущерба", "the assessment of the loss"),
    "defer": Text("начала отсрочки", "the deferral"),
    "resume": Text("окончания отсрочки", "the end of the deferral"),
    "approve": Text("утверждения решения", "the decision's approval"),
    "notify_refusal": Text("сообщения об отказе", "the notice of the refusal"),
    "send_refusal": Text("отправки письменного отказа", "the sending of the written refusal"),
    "answer_complaint": Text("ответа на претензию", "the reply to the complaint"),
    "appoint_expert": Text("назначения эксперта", "the expert's appointment"),
} | {step: MOMENTS[same[0]] for step, same in SAME_AS.items() if len(same) == 1 and same[0] in MOMENTS}
_COVERS = {
    "consumers": Text("Если заявитель — физическое лицо:", "Where the claimant is a person:"),
    "money_claims": Text("По денежному требованию физического лица:", "On a person's claim for money:"),
    "other_complaints": Text("По остальным обращениям:", "On any other complaint:"),
}
_HAPPENED = {
    "recent_on_standard_form": Text(
        "претензия подана по стандартной форме не позднее {n} дней после нарушения",
        "the complaint is on the standard form, within {n} days of the breach",
        n=statutes().standard_form_within_days,
    ),
    "extended": Text("срок продлён для получения документов", "the term was extended to obtain documents"),
}


class Reading(NamedTuple):
    name: str
    title: Text
    text: Text


def duties(book: Rulebook) -> list[Reading]:
    return [Reading(name, book.deadline_title(name), joined(_duty(book, name))) for name in book.deadlines]


def statutory_duties(book: Rulebook, law: Law) -> list[Reading]:
    return [
        Reading(each.duty, book.deadline_title(each.duty), joined(_statute(book, each, law)))
        for each in statutes().deadlines
    ]


def penalty(book: Rulebook) -> Text:
    if not (rule := book.penalty):
        return Text(
            "За просрочку выплаты начисляются проценты по ключевой ставке ({clause}).",
            "A late payout bears interest at the key rate ({clause}).",
            clause=cite("Civil Code 395"),
        )
    most: object = ""
    if rule.ceiling:
        base = {
            "indemnity": Text("возмещения", "the indemnity"),
            "sum_insured": Text("страховой суммы", "the sum insured"),
            "premium": Text("премии", "the premium"),
        }[rule.ceiling.of]
        share = Text("{n}% {base}", "{n}% of {base}", n=figure(rule.ceiling.percent or Decimal(0)), base=base)
        amount = share if rule.ceiling.amount is None else roubles(rule.ceiling.amount)
        most = Text(", но не более {amount}", ", up to {amount}", amount=amount)
    return Text(
        "За просрочку выплаты начисляется пеня {n}% в день{most} ({clause}).",
        "A late payout bears a penalty of {n}% a day{most} ({clause}).",
        n=figure(rule.percent_a_day),
        most=most,
        clause=cite(rule.clause),
    )


def _duty(book: Rulebook, name: str) -> Iterator[Text]:
    deadline = book.deadlines[name]
    yield from _rule(book, name, deadline)
    for peril, rule in deadline.for_peril.items():
        title = book.perils[peril].title
        if rule:
            yield Text("По риску «{peril}»:", "For the peril “{peril}”:", peril=title)
            first, *rest = _rule(book, name, rule)
            yield from (_lowered(first), *rest)
        else:
            yield Text(
                "По риску «{peril}» этой обязанности нет.", "It is not owed for the peril “{peril}”.", peril=title
            )
    if deadline.ends:
        ends = _listed((_met(book, end) for end in deadline.ends), Text(" или ", " or "))
        comma = "," if deadline.ends[0] in book.events else ""
        yield Text("Обязанность считается исполненной{c} {ends}.", "It is met {ends}.", c=comma, ends=ends)
    if deadline.lapses:
        yield Text(
            "Исполнение не требуется с момента {ends}.", "It lapses with {ends}.", ends=_any(book, deadline.lapses)
        )
    for ground in book.deferral_grounds.values():
        is_one_term = name == "payout" and deadline.starts() - FROM_THE_ACT
        if name in ground.paused or (is_one_term and "decision" in ground.paused):
            yield Text(
                "Срок приостанавливается по основанию «{title}» ({clause}).",
                "The term is paused on the ground “{title}” ({clause}).",
                title=ground.title,
                clause=cite(ground.clause),
            )


def _statute(book: Rulebook, term: StatutoryTerm, law: Law) -> Iterator[Text]:
    first, *rest = _rule(book, term.duty, term)
    yield from (_COVERS[term.covers], _lowered(first)) if term.covers in _COVERS else [first]
    yield from rest
    if term.in_force != date.min:
        yield Text("Действует с {day}.", "In force from {day}.", day=term.in_force)
    if term.through != date.max:
        yield Text("Действует по {day}.", "In force through {day}.", day=term.through)
    if term.switch and term.switch not in law.turned_on:
        yield Text("Не применяется, пока не включено: {name}.", "Off until {name} is turned on.", name=term.switch)


def _rule(book: Rulebook, name: str, rule: TermRule) -> Iterator[Text]:
    duty, start = book.duties[name], rule.start or book.duties[name].start
    own = Text("выполнить действие «{title}»", "carry out “{title}”", title=duty.title)
    is_one_term = name == "payout" and rule.starts() - FROM_THE_ACT
    values = {
        "who": _PARTIES[duty.party] if duty.binds else Text("Страховщик вправе", "The insurer may"),
        "what": _PAY_OR_REFUSE if is_one_term else _ACTIONS.get(name, own),
        "clause": cite(rule.clause),
    }
    if when := _when(book, rule.term, start, rule.limits):
        yield Text("{who} {what} {when} ({clause}).", "{who} {what} {when} ({clause}).", when=when, **values)
    elif rule.blank:
        yield Text(
            "{who} {what} в срок, который задаёт договор, считая со дня {start} ({clause}).",
            "{who} {what} within the term that the policy sets, from {start} ({clause}).",
            start=_moment(book, start),
            **values,
        )
    else:
        yield Text("{who} {what}; срок не установлен ({clause}).", "{who} {what}; no term is set ({clause}).", **values)
    for number, variant in enumerate(rule.variants):
        yield _variant(book, rule, variant, start, is_first=not number)
    if rule.otherwise:
        yield Text(
            "Если этот отсчёт не начался — {when}.",
            "Where that start has not come, {when}.",
            when=_within(book, rule.otherwise, "refusal"),
        )


def _variant(book: Rulebook, rule: TermRule, variant: Variant, start: str, *, is_first: bool) -> Text:
    limits = variant.limits or (() if variant.term else rule.limits)
    start = variant.start or start
    counted = Text("считая со дня {start}", "counting from {start}", start=_moment(book, start))
    return Text(
        "{opening} {condition}, — {when} ({clause}).",
        "{opening} {condition}, {when} ({clause}).",
        opening=Text("Если", "If") if is_first else Text("Иначе, если", "Otherwise, if"),
        condition=_listed(_conditions(book, variant.when), Text(" и ", " and ")),
        when=_when(book, variant.term or rule.term, start, limits) or counted,
        clause=cite(variant.clause or rule.clause),
    )


def _conditions(book: Rulebook, when: Condition) -> Iterator[Text]:
    if when.peril:
        titles = (Text("«{title}»", "“{title}”", title=book.perils[name].title) for name in when.peril)
        yield Text(
            "ущерб заявлен по риску {perils}", "the peril is {perils}", perils=_listed(titles, Text(" или ", " or "))
        )
    if when.holder:
        kind = Text("физическое лицо", "a person") if when.holder == "person" else Text("организация", "a company")
        yield Text("страхователем является {kind}", "the holder is {kind}", kind=kind)
    if when.total_loss is not None:
        total = Text("имущество погибло", "it is a total loss")
        yield total if when.total_loss else Text("имущество не погибло", "it is not a total loss")
    for name in when.happened:
        if name in book.events:
            yield Text("произошло событие «{t}»", "the event “{t}” has happened", t=book.events[name].title)
        else:
            reached = Text("наступил день {moment}", "{moment} has taken place", moment=_moment(book, name))
            yield _HAPPENED.get(name, reached)


def _when(book: Rulebook, term: Term | None, start: str, limits: tuple[Limit, ...]) -> Text | None:
    if not limits:
        return _within(book, term, start) if term else None
    each = (
        joined([_within(book, limit.term, limit.start or start, at_the_latest=bool(place)), *_bracketed(limit.clause)])
        for place, limit in enumerate(limits)
    )
    return _listed(each, Text(", но ", ", but "))


def _bracketed(clause: str | None) -> list[Text]:
    return [joined(["(", cite(clause), ")"], "")] if clause else []


def _within(book: Rulebook, term: Term, start: str, *, at_the_latest: bool = False) -> Text:
    if not term.length:
        return Text("не позднее дня {start}", "no later than the day of {start}", start=_moment(book, start))
    is_singular = term.length % 10 == 1 and term.length % 100 != 11
    plain_unit, aside = _ASIDES.get(term.unit, (term.unit, ""))
    return Text(
        "{within} {n} {unit} {since} {start}{aside}",
        "{within} {term} {since} {start}{aside}",
        within=Text("не позднее", "no later than") if at_the_latest else Text("в течение", "within"),
        n=term.length,
        unit=_GENITIVES[plain_unit][not is_singular],
        since=Text("с момента" if term.in_hours else "со дня", "after" if at_the_latest else "of"),
        term=Term(term.length, plain_unit).text,
        start=_moment(book, start),
        aside=aside,
    )


def _met(book: Rulebook, name: str) -> Text:
    if name in book.events:
        return Text("когда записано событие «{t}»", "when the event “{t}” is recorded", t=book.events[name].title)
    return Text("с момента {moment}", "upon {moment}", moment=_moment(book, name))


def _moment(book: Rulebook, name: str) -> Text:
    if words := MOMENTS.get(name) or _STEPS.get(name):
        return words
    if name in book.events:
        return Text("события «{title}»", "the event “{title}”", title=book.events[name].title)
    return Text("действия «{title}»", "the step “{title}”", title=STEPS[name].title if name in STEPS else name)


def _any(book: Rulebook, names: Iterable[str]) -> Text:
    return _listed((_moment(book, name) for name in names), Text(" или ", " or "))


def _listed(parts: Iterable[Text], between: Text) -> Text:
    return joined([each for part in parts for each in (between, part)][1:], "")


def _lowered(sentence: Text) -> Text:
    return Text(*(words[0].lower() + words[1:] for words in sentence.both().values()))
