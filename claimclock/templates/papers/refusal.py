"""The written refusal: its ground, the facts that make it out, and how to complain."""

from datetime import date

from claimclock.basics.text import Text, days, joined, roubles
from claimclock.law.statutes import CONTRACT, StatutoryTerm, cite, statutes
from claimclock.states import steps
from claimclock.states.checklist import missing
from claimclock.states.cover import cover_gap
from claimclock.states.deadlines import opening_deadlines, request_deadlines, rule_for
from claimclock.states.explanations import explain
from claimclock.states.facts import Facts
from claimclock.states.milestones import milestones
from claimclock.templates.papers import blocks, parts, payees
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
    if advance := facts.advanced():
        body.append(paragraph(payees.to_be_returned(advance)))
    body += [
        heading(Text("Порядок обжалования", "How to complain")),
        *map(paragraph, how_to_complain(facts, occasion.insurer.address, occasion.at.day)),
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
            texts.append(joined([deadline.title, term], ": "))
    return texts


def _missing_documents(occasion: Occasion) -> list[Block]:
    facts = occasion.facts
    columns = [parts.NUMBER, blocks.column(parts.DOCUMENT, 4), blocks.column(parts.BASIS, 1)]
    rows = ([number, item.title, cite(item.clause)] for number, item in enumerate(missing(facts), 1))
    expired = [
        paragraph(joined([deadline.title, explain(facts, deadline)], ": "))
        for deadline in request_deadlines(facts, occasion.at)
        if deadline.missed and not deadline.done
    ]
    lead = Text("На день решения не представлены:", "Still missing on the day of the decision:")
    return [paragraph(lead), blocks.table(columns, rows), *expired]


def how_to_complain(facts: Facts, address: str, day: date) -> list[Text]:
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
    in_force = {law.covers: law for law in statutes().deadlines if law.in_force <= day <= law.through}
    goes_to_the_ombudsman = facts.policy.has_a_consumer() and "money_claims" in in_force
    by_statute = _statutory_terms(in_force.get("other_complaints"), of_a_consumer=goes_to_the_ombudsman)
    first += by_statute
    if rule and by_statute:
        first.append(Text("Применяется срок, который истекает раньше.", "The term that ends first applies."))
    ombudsman = Text(
        "Если ответ Вас не устроит или не поступит в срок, Вы вправе обратиться к финансовому уполномоченному; "
        "по спорам, которые он рассматривает, это необходимо сделать до обращения в суд ({scope}, {court}).",
        "If the reply does not satisfy you or does not come in time, you may apply to the financial ombudsman; "
        "in a dispute within the ombudsman's remit you must do so before going to court ({scope}; {court}).",
        scope=cite("Law 123-FZ 15"),
        court=cite("Law 123-FZ 25"),
    )
    return [joined(first), joined([ombudsman] * goes_to_the_ombudsman + _limitation(facts))]


def _statutory_terms(general: StatutoryTerm | None, *, of_a_consumer: bool) -> list[Text]:
    """A consumer's claim for money has its own statute. The `general` one governs every other complaint."""
    found, law = [], statutes().complaint
    if of_a_consumer:
        found.append(
            Text(
                "По закону срок ответа на денежное требование — {short}, если претензия подана в электронном виде "
                "по стандартной форме и со дня нарушения прошло не больше чем {within}, а в остальных случаях — "
                "{long} ({clause}).",
                "By statute the reply to a claim for money is due in {short} if the complaint is sent on the standard "
                "electronic form within {within} of the breach, and otherwise in {long} ({clause}).",
                short=law.standard_form_term.text,
                within=days(law.standard_form_within_days),
                long=law.term.text,
                clause=cite(law.clause),
            )
        )
    if general and general.term:
        other = Text("Срок ответа на иное обращение", "The reply to any other complaint is due in")
        found.append(
            Text(
                "{lead} — {term}; страховщик вправе продлить его для получения документов, уведомив Вас ({clause}).",
                "{lead} {term}; on notice to you, the insurer may extend that to obtain documents ({clause}).",
                lead=other if of_a_consumer else Text("По закону срок ответа", "By statute the reply is due in"),
                term=general.term.text,
                clause=cite(general.clause),
            )
        )
    return found


def _limitation(facts: Facts) -> list[Text]:
    law, ends = statutes().limitation, next(each for each in milestones(facts) if each.name == "limitation")
    by_statute = Text(
        "Отказ можно оспорить в суде. Срок исковой давности — {term} со дня отказа ({clause}).",
        "The refusal may be contested in court. The limitation period is {term} from the refusal ({clause}).",
        term=law.term.text,
        clause=cite(law.clause),
    )
    if ends.term == law.term:
        return [by_statute]
    longer = Text(
        "Правила страхования дают больше времени: по {day} ({clause}).",
        "The rules of insurance allow longer: through {day} ({clause}).",
        day=ends.at.day,
        clause=cite(ends.clause),
    )
    return [by_statute, longer]
