"""The insurance act and the inspection act."""

from claimclock.basics.text import Text, figure, joined, roubles
from claimclock.law.statutes import CONTRACT, cite
from claimclock.money.settlement import ROLE_TITLES, Payee, payment_purpose
from claimclock.states import steps
from claimclock.states.checklist import ChecklistItem, checklist
from claimclock.states.deadlines import act_deadline, opening_deadlines
from claimclock.states.explanations import explain
from claimclock.states.facts import Facts
from claimclock.states.records import Act
from claimclock.templates.papers import blocks, parts
from claimclock.templates.papers.blocks import BLANK, Block, Draft, fields, heading, paragraph
from claimclock.templates.papers.parts import Occasion, cited, contract_sum
from claimclock.templates.papers.words import spelled

ACT = Text("Страховой акт", "Insurance act")
SUPPLEMENTARY_ACT = Text("Дополнительный страховой акт", "Supplementary insurance act")
INSPECTION_ACT = Text("Акт осмотра", "Inspection act")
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
    ]
    if deadline := act_deadline(facts, act, occasion.at, number):
        term = Text("Срок ремонта или замены", "Term for the repair or replacement")
        term = term if act.in_kind else Text("Срок выплаты", "Payout term")
        body.append(paragraph(joined([term, explain(facts, deadline)], ": ")))
    signers = [(Text("Акт составил(а)", "Drawn up by"), ""), parts.signatory(occasion.insurer)]
    body += [*parts.decided_by(occasion), blocks.signatures(signers, seal=True)]
    return Draft(ACT if number == 1 else SUPPLEMENTARY_ACT, body)


def _circumstances(description: str) -> Text:
    return Text("Обстоятельства по сообщению заявителя: {text}", "As reported: {text}", text=description)


def _terms(facts: Facts) -> list[tuple[object, object]]:
    policy = facts.policy
    period = Text("с {starts} по {ends}", "{starts} to {ends}", starts=policy.starts, ends=policy.ends)
    return [
        (Text("Срок страхования", "Period of cover"), cited(period, facts.rulebook.cover.period)),
        (Text("Имущество", "Property"), _PROPERTY[policy.property] if policy.property else None),
        (_ADDRESS, policy.address),
        (Text("Страховая сумма", "Sum insured"), contract_sum(facts, policy.sum_insured)),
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
    if number == 1:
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
        receivers = [(Text("Получатель", "Recipient"), cited(each.name, each.clause)) for each in calculation.payees]
        return [found, paragraph(award, "strong"), fields(receivers)]
    if number == 1:
        award = Text("Выплатить страховое возмещение в размере {sum}.", "Pay an indemnity of {sum}.", sum=amount)
    else:
        award = Text("Доплатить страховое возмещение в размере {sum}.", "Pay a further indemnity of {sum}.", sum=amount)
    shared = len(calculation.payees) > 1
    return [found, paragraph(award, "strong"), *(_payee(facts, payee, shared) for payee in calculation.payees)]


def _payee(facts: Facts, payee: Payee, shared: bool) -> Block:
    amount = spelled(payee.amount) if shared else roubles(payee.amount)
    return fields(
        [
            (Text("Получатель", "Payee"), joined([ROLE_TITLES[payee.role], payee.name or BLANK], ": ")),
            (Text("Сумма", "Amount"), joined([amount, cite(payee.clause)], ", ")),
            (Text("Банковские реквизиты", "Bank details"), payee.account or BLANK * 2),
            (Text("Назначение платежа", "Payment purpose"), payment_purpose(payee, facts.policy)),
        ]
    )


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
        parts.letterhead(occasion.insurer),
        blocks.title(Text("Акт осмотра имущества", "Inspection act"), parts.of_claim(occasion)),
        heading(Text("1. Стороны, договор и событие", "1. Parties, policy and event")),
        fields(
            [
                *parts.party_rows(occasion),
                *parts.policy_rows(facts),
                (_ADDRESS, facts.policy.address),
                *parts.event_rows(facts),
            ]
        ),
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


def _plan(occasion: Occasion) -> steps.ScheduleInspection:
    """How this inspection was arranged, if it was."""
    for event in reversed(occasion.events[:-1]):
        if isinstance(event.step, steps.ScheduleInspection):
            return event.step
        if isinstance(event.step, steps.RecordInspection | steps.WaiveInspection):
            break
    return steps.ScheduleInspection()
