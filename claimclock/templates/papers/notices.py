"""The request for documents, and the notices of a deferral and of more time to answer a complaint."""

from collections.abc import Sequence

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.text import Text, days, joined
from claimclock.law.statutes import CONTRACT, cite
from claimclock.states import steps
from claimclock.states.checklist import ChecklistItem, missing
from claimclock.states.deadlines import (
    Deadline,
    Status,
    deadlines_named,
    deciding_term,
    opening_deadlines,
    request_deadlines,
    rule_for,
)
from claimclock.states.explanations import explain, start_in_words
from claimclock.states.facts import Facts
from claimclock.states.records import Deferral
from claimclock.states.steps.transfers import BANK_DETAILS
from claimclock.templates.papers import blocks, parts
from claimclock.templates.papers.blocks import Block, Draft, heading, paragraph
from claimclock.templates.papers.parts import Occasion

REQUEST = Text("Запрос документов", "Request for documents")
DEFERRAL_NOTICE = Text("Уведомление об отсрочке", "Deferral notice")
COMPLAINT_EXTENSION = Text("Уведомление о продлении срока ответа", "Notice of more time to answer")


def outstanding(occasion: Occasion) -> list[ChecklistItem]:
    facts, at = occasion.facts, occasion.at
    return missing(facts, [*opening_deadlines(facts, at), *request_deadlines(facts, at)])


def request(occasion: Occasion, step: steps.RequestDocuments | steps.RejectDocument) -> Draft:
    facts, items = occasion.facts, outstanding(occasion)
    names, clause = facts.requests[-1].waiting, cite(facts.rulebook.request_clause)
    asked = [item for item in items if item.name in names]
    if isinstance(step, steps.RejectDocument):
        opening = [
            Text(
                "Представленный документ «{name}» не может быть принят. Причина: {reason}",
                "We cannot accept the document “{name}”. The reason: {reason}",
                name=facts.rulebook.document_title(step.document),
                reason=step.reason,
            ),
            Text(
                "Просим устранить недостатки и представить документ повторно ({clause}):",
                "Please correct it and supply it again ({clause}):",
                clause=clause,
            ),
        ]
    else:
        opening = [
            Text(
                "Для рассмотрения заявленного события просим представить следующие документы ({clause}):",
                "To consider the claim, we ask you to supply these documents ({clause}):",
                clause=clause,
            )
        ]
    body = [*parts.letter_opening(occasion, REQUEST), *map(paragraph, opening), _due_table(asked)]
    if isinstance(step, steps.RequestDocuments) and step.reason:
        body.append(paragraph(Text("Причина запроса: {reason}", "Why we ask: {reason}", reason=step.reason)))
    if others := [item for item in items if item.name not in names]:
        reminder = Text("Кроме того, нами ещё не получены:", "We are also still waiting for:")
        body += [paragraph(reminder), _due_table(others)]
    deadlines = {item.deadline.key: item.deadline for item in items if item.deadline}.values()
    terms = [joined([each.title, explain(facts, each)], ": ") for each in deadlines]
    if terms := [*terms, *_decision_term(occasion)]:
        body += [heading(Text("Сроки", "Terms")), *map(paragraph, terms)]
    return Draft(REQUEST, [*body, *parts.letter_closing(occasion)])


def _due_table(items: Sequence[ChecklistItem]) -> Block:
    columns = [
        parts.NUMBER,
        blocks.column(parts.DOCUMENT, 7),
        blocks.column(parts.BASIS, 2),
        blocks.column(Text("Срок представления", "Due"), 3),
    ]
    rows = ([number, item.title, cite(item.clause), _due(item)] for number, item in enumerate(items, 1))
    return blocks.table(columns, rows)


def _due(item: ChecklistItem) -> object:
    deadline = item.deadline
    if not deadline or not deadline.due:
        return Text("не установлен", "no term is set")
    due = parts.when(deadline.due)
    if deadline.status is Status.OVERDUE:
        text = Text("истёк {due}", "was due {due}", due=due)
    else:
        text = Text("не позднее {due}", "by {due}", due=due)
    if deadline.provisional:
        text = Text("{text}, предварительно", "{text}, provisional", text=text)
    return blocks.noted(text, cite(deadline.rule.clause))


def _decision_term(occasion: Occasion) -> list[Text]:
    facts = occasion.facts
    name, label = "decision", facts.rulebook.deadline_title("decision")
    if name not in facts.rulebook.deadlines:
        name, label = "payout", Text("Выплата или отказ", "Payout or refusal")
    if facts.decision.made or not (rule := rule_for(facts, name)):
        return []
    if deadline := deciding_term(facts, facts.decision, occasion.at):
        return [joined([label, explain(facts, deadline)], ". " if deadline.held_by == "request" else ": ")]
    is_not_inspected = rule.start == "complete_and_inspection" and not facts.rulebook.needs_inspection(
        facts.report.peril
    )
    start = start_in_words(facts.rulebook, "complete" if is_not_inspected else rule.start)
    term = parts.cited(joined([rule.term.text, start]), CONTRACT if rule.source == "contract" else rule.clause)
    return [parts.sentence(joined([label, term], ": "))]


def paused_titles(facts: Facts, deferral: Deferral) -> list[Text]:
    """The deadlines that its ground names, other than the decision and the payout."""
    return [
        facts.rulebook.deadline_title(name) for name in deferral.ground.paused if name not in ("decision", "payout")
    ]


def _what_is_deferred(facts: Facts, deferral: Deferral) -> tuple[Text, Text, list[Text]]:
    """The news, the terms that stand still, and what goes on regardless."""
    paused, others = deferral.ground.paused, paused_titles(facts, deferral)
    terms = [Text("срок «{title}»", "the term “{title}”", title=title) for title in others]
    decision, payout = "decision" in paused and not facts.decision.made, "payout" in paused
    if decision and payout:
        news = Text(
            "принятие решения и страховая выплата по заявленному событию отсрочены",
            "the decision and the payout on the claim are deferred",
        )
    elif decision:
        news = Text("принятие решения по заявленному событию отсрочено", "the decision on the claim is deferred")
    elif payout:
        news = Text("страховая выплата по заявленному событию отсрочена", "the payout on the claim is deferred")
    else:
        news = Text("течение сроков по заявленному событию приостановлено", "terms on the claim stand still")
    if "payout" in deferral.holds:
        terms.insert(0, Text("срок выплаты", "the payout term"))
    if decision and "decision" in facts.rulebook.deadlines:
        terms.insert(0, Text("срок принятия решения", "the term for the decision"))
    meanwhile = []
    if decision and not {"documents", "inspection"} & deferral.holds:
        meanwhile.append(
            Text(
                "Приём документов и осмотр имущества на время отсрочки не приостанавливаются.",
                "Documents and the inspection go on meanwhile.",
            )
        )
    elif "decision" not in paused and "decision" in facts.rulebook.deadlines:
        meanwhile.append(
            Text("На срок принятия решения отсрочка не влияет.", "The term for the decision is not affected.")
        )
    return news, joined(terms, ", "), meanwhile


def deferral_notice(occasion: Occasion) -> Draft:
    deferral = occasion.facts.deferrals[-1]
    ground, (what, term, meanwhile) = deferral.ground, _what_is_deferred(occasion.facts, deferral)
    news = Text(
        "Сообщаем, что с {day} {what} ({clause}).",
        "We inform you that {what} from {day} ({clause}).",
        day=deferral.at.day,
        what=what,
        clause=cite(ground.clause),
    )
    effect = Text(
        "Дни отсрочки не засчитываются в {term}; после её окончания течение срока продолжится.",
        "The days of the deferral do not count towards {term}; the count goes on when it ends.",
        term=term,
    )
    assurance = Text("Отсрочка не является отказом в страховой выплате.", "A deferral is not a refusal.")
    details = [
        (Text("Основание", "Ground"), parts.cited(ground.title, ground.clause)),
        (Text("Номер производства или документ", "Case or document"), deferral.step.reference),
        (Text("Отсрочка действует", "The deferral lasts"), parts.cited(_until(deferral), ground.clause)),
    ]
    body = [paragraph(news, "strong"), blocks.fields(details), paragraph(joined([effect, *meanwhile, assurance]))]
    return Draft(
        DEFERRAL_NOTICE, [*parts.letter_opening(occasion, DEFERRAL_NOTICE), *body, *parts.letter_closing(occasion)]
    )


def _until(deferral: Deferral) -> Text:
    ground = deferral.ground
    if deferral.step.ground == BANK_DETAILS:
        until = Text("до получения от Вас верных банковских реквизитов", "until you give us correct bank details")
    elif ground.awaits == "claimant":
        until = Text("до устранения Вами её причины", "until you remove its cause")
    elif ground.awaits == "answer":
        until = Text("до получения ответа или устранения её причины", "until the answer comes or its cause is removed")
    elif ground.accused_needs_verdict and deferral.step.insured_accused:
        until = Text(
            "до вынесения приговора или прекращения уголовного дела",
            "until a verdict is given or the case is terminated",
        )
    else:
        until = Text(
            "до завершения или приостановления производства по указанному делу", "until the case ends or is suspended"
        )
    if not deferral.ends_by or ground.days_in_all is None:
        return until
    return Text(
        "{until}, но не дольше чем по {last} включительно: общий предел таких отсрочек — {limit}",
        "{until}, and through {last} at the latest: such deferrals may take {limit} in all",
        until=until,
        last=deferral.ends_by - DAY,
        limit=days(ground.days_in_all),
    )


def extended_term(facts: Facts, extended: Moment, now: Moment) -> Deadline | None:
    """The term to answer the complaint that was extended at that moment."""
    terms = deadlines_named(facts, "complaint_reply", now)
    return next((each for each in terms if facts.complaints[each.number - 1].extended is extended), None)


def complaint_extension(occasion: Occasion, step: steps.ExtendComplaint, term: Deadline) -> Draft:
    news = Text(
        "Сообщаем, что срок ответа на Вашу претензию, полученную {day}, продлён для получения документов. "
        "Ответ будет направлен не позднее {due}.",
        "We need more time to obtain documents before we answer your complaint, received on {day}. "
        "We will answer by {due}.",
        day=term.start.day,
        due=term.due and term.due.value,
    )
    body = [
        paragraph(news, "strong"),
        paragraph(Text("Запрошены: {reason}", "We are obtaining: {reason}", reason=step.reason)),
        paragraph(joined([term.title, explain(occasion.facts, term)], ": ")),
    ]
    opening = parts.letter_opening(occasion, COMPLAINT_EXTENSION)
    return Draft(COMPLAINT_EXTENSION, [*opening, *body, *parts.letter_closing(occasion)])
