"""The request for documents and the deferral notice."""

from collections.abc import Sequence

from claimclock.basics.dates import DAY
from claimclock.basics.text import Text, days, joined
from claimclock.law.statutes import CONTRACT, cite
from claimclock.states import steps
from claimclock.states.checklist import ChecklistItem, missing
from claimclock.states.deadlines import Status, decision_deadline, opening_deadlines, request_deadlines, rule_for
from claimclock.states.explanations import DEADLINE_TITLES, explain
from claimclock.states.records import Deferral
from claimclock.templates.papers import blocks, parts
from claimclock.templates.papers.blocks import Block, Draft, heading, paragraph
from claimclock.templates.papers.parts import Occasion

REQUEST = Text("Запрос документов", "Request for documents")
DEFERRAL_NOTICE = Text("Уведомление об отсрочке", "Deferral notice")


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
    terms = [joined([DEADLINE_TITLES[each.name], explain(facts, each)], ": ") for each in deadlines]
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
    facts, label = occasion.facts, DEADLINE_TITLES["decision"]
    if facts.decision.made or not (rule := rule_for(facts, "decision")):
        return []
    if deadline := decision_deadline(facts, facts.decision, occasion.at):
        return [joined([label, explain(facts, deadline)], ". " if deadline.held_by == "request" else ": ")]
    start = Text("с получения всех документов", "from the last document")
    if rule.start == "complete_and_inspection" and facts.rulebook.needs_inspection(facts.report.peril):
        start = Text("с получения всех документов и осмотра", "from the later of the last document and the inspection")
    term = parts.cited(joined([rule.term.text, start]), CONTRACT if rule.source == "contract" else rule.clause)
    return [parts.sentence(joined([label, term], ": "))]


def deferral_notice(occasion: Occasion) -> Draft:
    deferral = occasion.facts.deferrals[-1]
    ground, clause = deferral.ground, cite(deferral.ground.clause)
    if ground.pauses == "decision":
        news = Text(
            "Сообщаем, что с {day} принятие решения по заявленному событию отсрочено ({clause}).",
            "We inform you that the decision on the claim is deferred from {day} ({clause}).",
            day=deferral.at.day,
            clause=clause,
        )
        term = Text("срок принятия решения", "the term for the decision")
        meanwhile = Text(
            "Приём документов и осмотр имущества на время отсрочки не приостанавливаются.",
            "Documents and the inspection go on meanwhile.",
        )
    else:
        news = Text(
            "Сообщаем, что с {day} страховая выплата по заявленному событию отсрочена ({clause}).",
            "We inform you that the payout on the claim is deferred from {day} ({clause}).",
            day=deferral.at.day,
            clause=clause,
        )
        term = Text("срок выплаты", "the payout term")
        meanwhile = Text("На срок принятия решения отсрочка не влияет.", "The term for the decision is not affected.")
    effect = Text(
        "Дни отсрочки не засчитываются в {term}; после её окончания течение срока продолжится. {meanwhile} "
        "Отсрочка не является отказом в страховой выплате.",
        "The days of the deferral do not count towards {term}, which goes on when it ends. {meanwhile} "
        "A deferral is not a refusal.",
        term=term,
        meanwhile=meanwhile,
    )
    details = [
        (Text("Основание", "Ground"), parts.cited(ground.title, ground.clause)),
        (Text("Дело или документ", "Case or document"), deferral.step.reference),
        (Text("Отсрочка действует", "The deferral lasts"), parts.cited(_until(deferral), ground.clause)),
    ]
    body = [paragraph(news, "strong"), blocks.fields(details), paragraph(effect)]
    return Draft(
        DEFERRAL_NOTICE, [*parts.letter_opening(occasion, DEFERRAL_NOTICE), *body, *parts.letter_closing(occasion)]
    )


def _until(deferral: Deferral) -> Text:
    ground = deferral.ground
    if ground.awaits == "answer":
        until = Text("до получения ответа или устранения её причины", "until the answer comes or its cause is removed")
    elif ground.accused_needs_verdict and deferral.step.insured_accused:
        until = Text(
            "до вынесения приговора или прекращения дела", "until a verdict is given or the case is terminated"
        )
    else:
        until = Text("до завершения или приостановления производства по делу", "until the case ends or is suspended")
    if not deferral.ends_by or ground.days_in_all is None:
        return until
    return Text(
        "{until}, но не дольше чем по {last} включительно: общий предел таких отсрочек — {limit}",
        "{until}, and through {last} at the latest: such deferrals may take {limit} in all",
        until=until,
        last=deferral.ends_by - DAY,
        limit=days(ground.days_in_all),
    )
