"""The written refusal: its ground, the facts that make it out, and how to complain."""

from claimclock.basics.text import Text, days, joined, roubles
from claimclock.law.statutes import CONTRACT, cite, statutes
from claimclock.states import steps
from claimclock.states.checklist import missing
from claimclock.states.cover import cover_gap
from claimclock.states.deadlines import opening_deadlines, request_deadlines, rule_for
from claimclock.states.explanations import DEADLINE_TITLES, explain
from claimclock.states.facts import Facts
from claimclock.templates.papers import blocks, parts
from claimclock.templates.papers.blocks import BLANK, Block, Draft, heading, paragraph
from claimclock.templates.papers.parts import Occasion, cited

REFUSAL = Text("Отказ в страховой выплате", "Refusal of the claim")


def refusal(occasion: Occasion, step: steps.Refuse) -> Draft:
    facts = occasion.facts
    ground = facts.rulebook.refusals[step.ground]
    decision = Text(
        "Рассмотрев заявленное событие, страховщик {day} принял решение отказать в страховой выплате.",
        "Having considered the claim, the insurer decided on {day} to refuse it.",
        day=occasion.at.day,
    )
    clause = step.clause if step.ground == "exclusion" and step.clause else ground.clause
    grounds: list[tuple[object, object]] = [(Text("Основание отказа", "Ground"), cited(ground.title, clause))]
    if step.clause and (exclusion := facts.rulebook.exclusions.get(step.clause)):
        grounds.append((Text("Исключение", "Exclusion"), cited(exclusion, step.clause)))
    elif step.clause and step.clause != ground.clause:
        grounds.append((Text("Также применяется", "Also relied on"), cite(step.clause)))
    body = [
        *parts.letter_opening(occasion, REFUSAL),
        paragraph(decision, "strong"),
        blocks.fields(grounds),
        heading(Text("Мотивы отказа", "Reasons")),
        paragraph(step.reason),
        *_particulars(occasion, step),
    ]
    if step.prejudice:
        harm = Text("Как это сказалось на обязанности страховщика", "How this harmed the insurer")
        label = cited(harm, "Civil Code 961") if step.ground == "late_notice" else harm
        body.append(paragraph(joined([label, step.prejudice], ": ")))
    body += [
        heading(Text("Порядок обжалования", "How to complain")),
        *map(paragraph, _how_to_complain(facts, occasion.insurer.address)),
        *parts.decided_by(occasion),
        blocks.signatures([parts.signatory(occasion.insurer)], seal=True),
    ]
    return Draft(REFUSAL, body)


def _particulars(occasion: Occasion, step: steps.Refuse) -> list[Block]:
    facts = occasion.facts
    match step.ground:
        case "late_notice":
            return [paragraph(text) for text in _missed_terms(occasion)]
        case "missing_documents":
            return _missing_documents(occasion)
        case "not_covered" if gap := cover_gap(facts, occasion.others):
            basis = Text(
                "{reason} Основание: {clause}.", "{reason} See {clause}.", reason=gap.reason, clause=cite(gap.clause)
            )
            return [paragraph(basis)]
        case "below_deductible" if calculation := facts.calculate(occasion.at.day, occasion.others):
            comparison = Text(
                "Ущерб составил {loss} при франшизе {deductible} ({clause}):",
                "The loss is {loss} and the deductible is {deductible} ({clause}):",
                loss=roubles(calculation.loss),
                deductible=roubles(calculation.deductible),
                clause=cite(facts.rulebook.refusals[step.ground].clause),
            )
            return [paragraph(comparison), parts.calculation_table(calculation, Text("Итого", "Total"))]
        case "nothing_payable" if calculation := facts.calculate(occasion.at.day, occasion.others):
            return [parts.calculation_table(calculation, Text("Итого", "Total"))]
    return []


def _missed_terms(occasion: Occasion) -> list[Text]:
    texts = []
    for deadline in opening_deadlines(occasion.facts, occasion.at):
        if deadline.name in ("notice", "application") and deadline.missed:
            outcome = Text("В срок не получено.", "It was not received in time.")
            if deadline.done:
                outcome = Text("Получено {at}.", "Received on {at}.", at=parts.when(deadline.done))
            term = joined([explain(occasion.facts, deadline), outcome])
            texts.append(joined([DEADLINE_TITLES[deadline.name], term], ": "))
    return texts


def _missing_documents(occasion: Occasion) -> list[Block]:
    facts = occasion.facts
    columns = [parts.NUMBER, blocks.column(parts.DOCUMENT, 4), blocks.column(parts.BASIS, 1)]
    rows = ([number, item.title, cite(item.clause)] for number, item in enumerate(missing(facts), 1))
    expired = [
        paragraph(joined([DEADLINE_TITLES[deadline.name], explain(facts, deadline)], ": "))
        for deadline in request_deadlines(facts, occasion.at)
        if deadline.missed and not deadline.done
    ]
    lead = Text("На день решения не представлены:", "Still missing on the day of the decision:")
    return [paragraph(lead), blocks.table(columns, rows), *expired]


def _how_to_complain(facts: Facts, address: str) -> list[Text]:
    law, is_person = statutes(), facts.policy.holder.kind == "person"
    first = [
        Text(
            "Если Вы не согласны с решением, Вы вправе направить страховщику письменную претензию по адресу: {to}.",
            "If you disagree, you may send the insurer a written complaint at: {to}.",
            to=address or BLANK,
        )
    ]
    if rule := rule_for(facts, "complaint_reply"):
        term = cited(rule.term.text, CONTRACT if rule.source == "contract" else rule.clause)
        first.append(Text("Срок ответа со дня её получения — {term}.", "The reply is due in {term}.", term=term))
    further = []
    if is_person:
        first.append(
            Text(
                "По закону срок ответа — {short}, если претензия подана в электронном виде по стандартной форме "
                "и со дня нарушения прошло не больше чем {within}, а в остальных случаях — {long} ({clause}).",
                "By statute the reply is due in {short} if the complaint is sent on the standard electronic form "
                "within {within} of the breach, and otherwise in {long} ({clause}).",
                short=law.complaint.standard_form_term.text,
                within=days(law.complaint.standard_form_within_days),
                long=law.complaint.term.text,
                clause=cite(law.complaint.clause),
            )
        )
        if rule:
            first.append(Text("Применяется срок, который истекает раньше.", "The term that ends first applies."))
        further.append(
            Text(
                "Если ответ Вас не устроит или не поступит в срок, Вы вправе обратиться к финансовому уполномоченному; "
                "по спорам, которые он рассматривает, это необходимо сделать до обращения в суд ({scope}, {court}).",
                "If the reply does not satisfy you or does not come in time, you may apply to the financial ombudsman; "
                "in a dispute within the ombudsman's remit you must do so before going to court ({scope}; {court}).",
                scope=cite("Law 123-FZ 15"),
                court=cite("Law 123-FZ 25"),
            )
        )
    limitation = facts.rulebook.limitation or law.limitation
    further.append(
        Text(
            "Отказ можно оспорить в суде. Срок исковой давности — {term}.",
            "The refusal may be contested in court. The limitation period is {term}.",
            term=cited(limitation.term.text, limitation.clause),
        )
    )
    return [joined(first), joined(further)]
