"""The insurance act and the inspection act."""

from typing import NamedTuple

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text, figure, joined, roubles
from claimclock.law.statutes import CONTRACT, cite
from claimclock.states import steps, unknowns
from claimclock.states.checklist import ChecklistItem, checklist
from claimclock.states.deadlines import act_deadline, opening_deadlines
from claimclock.states.explanations import explain
from claimclock.states.facts import Facts
from claimclock.states.records import Act
from claimclock.templates.papers import blocks, parts, payees
from claimclock.templates.papers.blocks import BLANK, Block, Draft, fields, heading, paragraph
from claimclock.templates.papers.parts import Occasion, cited, contract_sum
from claimclock.templates.papers.words import spelled

ACT = Text("Страховой акт", "Insurance act")
SUPPLEMENTARY_ACT = Text("Дополнительный страховой акт", "Supplementary insurance act")
INSPECTION_ACT = Text("Акт осмотра", "Inspection act")
MISSED_INSPECTION = Text("Акт о несостоявшемся осмотре", "Record of a missed inspection")
FORM_CHANGE = Text("Решение об изменении формы возмещения", "Decision to change the form of the indemnity")
_PROPERTY = {
    "flat": Text("Квартира", "Flat"),
    "building": Text("Строение", "Building"),
    "contents": Text("Домашнее имущество", "Contents"),
}
_IN_KIND = {
    "repair": Text("ремонт повреждённого имущества", "repair of the damaged property"),
    "replacement": Text("замена имущества", "replacement of the property"),
}
_ADDRESS = Text("Место страхования", "Insured address")


def act_name(number: int) -> Text:
    return Text("{act} №\u00a0{n}", "{act} No.\u00a0{n}", act=ACT if number == 1 else SUPPLEMENTARY_ACT, n=number)


def insurance_act(occasion: Occasion) -> Draft:
    facts = occasion.facts
    act, number = facts.acts[-1], len(facts.acts)
    total = Text("Страховое возмещение", "Indemnity") if number == 1 else Text("Доплата", "Supplement")
    circumstances = facts.report.description
    body = [
        parts.letterhead(occasion.insurer),
        blocks.title(act_name(number), parts.of_claim(occasion)),
        heading(Text("1. Стороны и договор", "1. Parties and policy")),
        fields([*parts.party_rows(occasion), *parts.policy_rows(facts), *_terms(facts)]),
        heading(Text("2. Событие", "2. The event")),
        fields([*parts.event_rows(facts), _inspection_row(facts), _earlier_acts_row(facts)]),
        *([paragraph(_circumstances(circumstances))] if circumstances else []),
        heading(Text("3. Документы, на которых основано решение", "3. Documents relied on")),
        _documents(facts),
        heading(Text("4. Расчёт страхового возмещения", "4. Calculation of the indemnity")),
        parts.calculation_table(act.calculation, total),
        heading(Text("5. Решение", "5. Decision")),
        *_decision(facts, act, number),
        *_term(occasion, act),
        *_exclusions(act),
    ]
    signers = [(Text("Акт составил(а)", "Drawn up by"), ""), parts.signatory(occasion.insurer)]
    body += [*parts.decided_by(occasion), blocks.signatures(signers, seal=True)]
    return Draft(ACT if number == 1 else SUPPLEMENTARY_ACT, body)


def _term(occasion: Occasion, act: Act) -> list[Block]:
    if not (deadline := act_deadline(occasion.facts, act, occasion.at)):
        return []
    term = Text("Срок ремонта или замены", "Term for the repair or replacement")
    term = term if act.in_kind else Text("Срок выплаты", "Payout term")
    return [paragraph(joined([term, explain(occasion.facts, deadline)], ": "))]


class Excluded(NamedTuple):
    name: object
    clause: str
    reason: str


def excluded_items(act: Act) -> list[Excluded]:
    return [
        Excluded(item.name or Text("Позиция {n}", "Item {n}", n=number), item.excluded.clause, item.excluded.reason)
        for number, item in enumerate(act.loss.all_items() if act.loss else (), 1)
        if item.excluded
    ]


def _exclusions(act: Act) -> list[Block]:
    if not (items := excluded_items(act)):
        return []
    # As paragraphs: a table's cell cannot run over a page, and a reason may be long.
    reasons = (paragraph(joined([cited(each.name, each.clause), each.reason], ". ")) for each in items)
    recourse = Text(
        "Отказ в этой части можно оспорить, направив страховщику претензию.",
        "The refusal of this part may be contested by a complaint to the insurer.",
    )
    return [
        heading(Text("6. Что не возмещается и почему", "6. What is not covered, and why")),
        *reasons,
        paragraph(recourse),
    ]


def _circumstances(description: str) -> Text:
    return Text("Обстоятельства по сообщению заявителя: {text}", "As reported: {text}", text=description)


def _terms(facts: Facts) -> list[tuple[object, object]]:
    policy = facts.policy
    starts, ends = unknowns.known(policy, "starts"), unknowns.known(policy, "ends")
    period = Text("с {starts} по {ends}", "{starts} to {ends}", starts=starts, ends=ends)
    is_sum_unknown = unknowns.is_stand_in("sum_insured", policy.sum_insured)
    sum_insured = unknowns.NOT_KNOWN if is_sum_unknown else contract_sum(facts, policy.sum_insured)
    return [
        (Text("Срок страхования", "Period of cover"), cited(period, facts.rulebook.cover.period)),
        (Text("Имущество", "Property"), _PROPERTY[policy.property] if policy.property else None),
        (_ADDRESS, policy.address),
        (Text("Страховая сумма", "Sum insured"), sum_insured),
        (Text("Страховая стоимость", "Insured value"), contract_sum(facts, policy.insured_value)),
        (Text("Лимит на один случай", "Limit for one event"), contract_sum(facts, policy.limit_per_event)),
        (Text("Франшиза", "Deductible"), _deductible(facts)),
    ]


def _deductible(facts: Facts) -> Text:
    if not (terms := facts.policy.deductible):
        return Text("не установлена", "none")
    kind = Text("условная", "conditional") if terms.kind == "conditional" else Text("безусловная", "unconditional")
    if terms.percent is None:
        return joined([kind, contract_sum(facts, terms.amount)], ", ")
    share = Text("{percent}% страховой суммы", "{percent}% of the sum insured", percent=figure(terms.percent))
    return joined([kind, cited(share, CONTRACT)], ", ")


def _inspection_row(facts: Facts) -> tuple[object, object]:
    label, inspected, rule = Text("Осмотр", "Inspection"), facts.inspected, facts.rulebook.inspection
    if not inspected:
        return label, None
    if inspected.waived:
        text = Text(
            "не проводился по решению страховщика от {at}", "waived by the insurer on {at}", at=inspected.at.day
        )
    else:
        text = Text("проведён {at}", "held on {at}", at=inspected.at.day)
    return label, cited(text, rule.clause) if rule else text


def _earlier_acts_row(facts: Facts) -> tuple[object, object]:
    earlier = [
        Text(
            "№\u00a0{number} от {day} на {sum}",
            "No.\u00a0{number} of {day} for {sum}",
            number=number,
            day=act.at.day,
            sum=roubles(act.calculation.indemnity),
        )
        for number, act in enumerate(facts.acts[:-1], 1)
    ]
    return Text("Прежние акты", "Earlier acts"), joined(earlier, "; ") if earlier else None


def _documents(facts: Facts) -> Block:
    def standing(item: ChecklistItem) -> Text:
        if item.status == "waived":
            return Text("не требуется с {day}", "waived on {day}", day=item.since.day)
        return Text("получен {day}", "received on {day}", day=item.since.day)

    settled = (item for item in checklist(facts) if item.status != "outstanding")
    columns = [
        parts.NUMBER,
        blocks.column(parts.DOCUMENT, 4),
        blocks.column(parts.BASIS, 1),
        blocks.column(Text("Отметка", "Status")),
    ]
    rows = ([number, item.title, cite(item.clause), standing(item)] for number, item in enumerate(settled, 1))
    return blocks.table(columns, rows)


def _decision(facts: Facts, act: Act, number: int) -> list[Block]:
    calculation, clause = act.calculation, facts.rulebook.perils[facts.report.peril].clause
    is_first = number == 1 and not any(each.awarded for each in facts.awards)
    if is_first:
        finding = Text("Событие признано страховым случаем", "The event is accepted as an insured event")
    else:
        finding = Text(
            "Ущерб по ранее признанному страховому случаю определён заново",
            "The loss from the insured event already accepted has been assessed again",
        )
    found = paragraph(parts.sentence(cited(finding, clause)))
    amount = spelled(calculation.indemnity)
    if act.in_kind:
        award = Text(
            "Возмещение предоставляется в натуральной форме: {form}. Его стоимость по расчёту — {sum}.",
            "The claim is settled in kind: {form}. Its value, as calculated, is {sum}.",
            form=cited(_IN_KIND[act.form], facts.rulebook.settlement.in_kind or CONTRACT),
            sum=amount,
        )
        return [found, paragraph(award, "strong"), _receivers(act)]
    if is_first:
        award = Text("Выплатить страховое возмещение в размере {sum}.", "Pay an indemnity of {sum}.", sum=amount)
    else:
        award = Text("Доплатить страховое возмещение в размере {sum}.", "Pay a further indemnity of {sum}.", sum=amount)
    return [found, paragraph(payees.less_the_advance(award, act), "strong"), *payees.payment_details(facts, act)]


def _receivers(act: Act) -> Block:
    return fields((Text("Получатель", "Recipient"), cited(each.name, each.clause)) for each in act.payees.values())


def with_changed_form(facts: Facts, at: Moment) -> Act:
    """The act whose form has just been changed: the oldest that was still owed in kind."""
    turned_to_money = [act for act in facts.acts if act.changed_to_money is at]
    return turned_to_money[-1] if turned_to_money else next(act for act in facts.open_acts() if act.in_kind)


def form_change(occasion: Occasion, step: steps.ChangeForm) -> Draft:
    facts = occasion.facts
    act = with_changed_form(facts, occasion.at)
    amount = spelled(act.calculation.indemnity)
    if act.in_kind:
        order = Text(
            "Новая форма возмещения — {form}. Стоимость по акту не меняется: {sum}.",
            "The claim is now settled by {form}. Its value under the act stays {sum}.",
            form=_IN_KIND[act.form],
            sum=amount,
        )
    else:
        order = Text(
            "Вместо возмещения в натуральной форме выплатить {sum}.",
            "In place of settlement in kind, pay {sum}.",
            sum=amount,
        )
    signed = Text("{act} от {day}", "{act} of {day}", act=act_name(facts.acts.index(act) + 1), day=act.at.day)
    body = [
        parts.letterhead(occasion.insurer),
        blocks.title(FORM_CHANGE, parts.of_claim(occasion)),
        fields([*parts.party_rows(occasion), *parts.policy_rows(facts), *parts.event_rows(facts)]),
        fields(
            [(Text("Изменяется", "It amends"), signed), (Text("Форма по акту", "Its form"), _IN_KIND[act.signed_form])]
        ),
        paragraph(Text("Причина: {reason}", "The reason: {reason}", reason=step.reason)),
        paragraph(payees.less_the_advance(order, act), "strong"),
        *([_receivers(act)] if act.in_kind else payees.payment_details(facts, act)),
        *_term(occasion, act),
        blocks.signatures([parts.signatory(occasion.insurer)], seal=True),
    ]
    return Draft(FORM_CHANGE, body)


def inspection_act(occasion: Occasion, step: steps.RecordInspection) -> Draft:
    facts, plan = occasion.facts, _plan(occasion)
    inspector = step.inspector or plan.inspector or ""
    visit = [
        (Text("Дата осмотра", "Inspected on"), parts.when(occasion.at)),
        (Text("Место осмотра", "Place"), step.place or plan.place or BLANK * 2),
        (Text("Осмотр провёл(а)", "Inspector"), inspector or BLANK * 2),
        (Text("Присутствовали", "Present"), step.attendees or BLANK * 2),
    ]
    body = [
        *_visit_opening(occasion, Text("Акт осмотра имущества", "Inspection act")),
        heading(Text("2. Осмотр", "2. The inspection")),
        fields(visit),
    ]
    for deadline in opening_deadlines(facts, occasion.at):
        if deadline.name == "inspection" and deadline.done == occasion.at:
            body.append(paragraph(joined([Text("Срок осмотра", "Term"), explain(facts, deadline)], ": ")))
    caveat = Text(
        "Акт фиксирует состояние имущества на момент осмотра и не является решением о страховой выплате.",
        "This act records the state of the property when inspected. It is not a decision on the claim.",
    )
    signers = [
        (Text("Осмотр провёл(а)", "Inspector"), inspector),
        (Text("Страхователь или его представитель", "The holder or their representative"), ""),
    ]
    body += [
        heading(Text("3. При осмотре установлено", "3. Findings")),
        paragraph(step.findings) if step.findings else blocks.ruled(7),
        heading(Text("4. Замечания присутствовавших", "4. Remarks of those present")),
        blocks.ruled(2),
        paragraph(caveat),
        blocks.signatures(signers),
    ]
    return Draft(INSPECTION_ACT, body)


def missed_inspection(occasion: Occasion, step: steps.RecordMissedInspection) -> Draft:
    plan, zone = _plan(occasion), occasion.facts.zone
    inspector = step.inspector or plan.inspector or ""
    booked = parts.when(Moment.of(plan.scheduled_for, zone)) if plan.scheduled_for else None
    visit = [
        (Text("Осмотр был назначен на", "It was set for"), booked),
        (Text("Дата выезда", "Visited on"), parts.when(occasion.at)),
        (Text("Место осмотра", "Place"), step.place or plan.place or occasion.facts.policy.address or BLANK * 2),
        (Text("Представитель страховщика", "Inspector"), inspector or BLANK * 2),
    ]
    finding = Text(
        "Осмотр не состоялся: заявитель отсутствовал или не предоставил доступ к имуществу.",
        "The inspection did not take place: the claimant was absent, or gave no access to the property.",
    )
    caveat = Text(
        "Акт не является отказом в страховой выплате. Новое время осмотра согласуется с заявителем.",
        "This record is not a refusal. A new time for the inspection is to be agreed with the claimant.",
    )
    signers = [(Text("Представитель страховщика", "Inspector"), inspector), (Text("Свидетель", "Witness"), "")]
    body = [
        *_visit_opening(occasion, MISSED_INSPECTION),
        heading(Text("2. Выезд", "2. The visit")),
        fields(visit),
        paragraph(finding, "strong"),
        heading(Text("3. Обстоятельства", "3. What happened")),
        paragraph(step.reason) if step.reason else blocks.ruled(3),
        paragraph(caveat),
        blocks.signatures(signers),
    ]
    return Draft(MISSED_INSPECTION, body)


def _visit_opening(occasion: Occasion, title: Text) -> list[Block]:
    facts = occasion.facts
    policy = [*parts.policy_rows(facts), (_ADDRESS, facts.policy.address)]
    return [
        parts.letterhead(occasion.insurer),
        blocks.title(title, parts.of_claim(occasion)),
        heading(Text("1. Стороны, договор и событие", "1. Parties, policy and event")),
        fields([*parts.party_rows(occasion), *policy, *parts.event_rows(facts)]),
    ]


def _plan(occasion: Occasion) -> steps.ScheduleInspection:
    """How this inspection was arranged, if it was."""
    for event in reversed(occasion.events[:-1]):
        if isinstance(event.step, steps.ScheduleInspection):
            return event.step
        if isinstance(event.step, steps.RecordInspection | steps.WaiveInspection | steps.RecordMissedInspection):
            break
    return steps.ScheduleInspection()
