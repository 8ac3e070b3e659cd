"""Each deadline in words: its start, its term, the days skipped and its clause."""

from datetime import date

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.text import Text, joined
from claimclock.law import terms
from claimclock.law.statutes import CONTRACT, cite
from claimclock.states.deadlines import RECOVERY_LIMITATION, Deadline, Status
from claimclock.states.facts import Facts

MOST_SPANS_NAMED = 12

DEADLINE_TITLES = {
    "notice": Text("Сообщение о событии", "Notice of the loss"),
    "application": Text("Письменное заявление", "Written application"),
    "inventory": Text("Опись имущества", "Inventory"),
    "documents": Text("Документы по запросу", "Requested documents"),
    "inspection": Text("Осмотр", "Inspection"),
    "decision": Text("Решение по убытку", "Decision"),
    "payout": Text("Выплата", "Payout"),
    "repair": Text("Ремонт или замена", "Repair or replacement"),
    "refusal_notice": Text("Сообщение об отказе", "Notice of the refusal"),
    "refusal_letter": Text("Письменный отказ", "Written refusal"),
    "complaint_reply": Text("Ответ на претензию", "Reply to the complaint"),
    "expert": Text("Назначение эксперта", "Appointing an expert"),
    "payment_return": Text("Возврат выплаты", "Return of the payment"),
    RECOVERY_LIMITATION: Text("Исковая давность по суброгации", "Limitation of the recovery"),
    "scene": Text("Можно убрать место события", "The scene may be cleared from"),
    "limitation": Text("Исковая давность по договору", "Limitation under the contract"),
}
STATUS_TITLES = {
    Status.RUNNING: Text("идёт", "running"),
    Status.PAUSED: Text("приостановлен", "paused"),
    Status.MET: Text("в срок", "met"),
    Status.LATE: Text("с опозданием", "late"),
    Status.OVERDUE: Text("просрочен", "overdue"),
    Status.VOID: Text("отпал", "void"),
}
_STARTS = {
    "event": Text("с события", "from the event"),
    "discovery": Text("с обнаружения ущерба", "from discovery"),
    "notice": Text("с сообщения о событии", "from the notice"),
    "request": Text("с письменного запроса", "from the written request"),
    "complete": Text("с получения всех документов", "from the last document"),
    "complete_and_inspection": Text(
        "с получения всех документов и осмотра", "from the later of the last document and the inspection"
    ),
    "act": Text("с подписания страхового акта", "from the act"),
    "refusal": Text("с решения об отказе", "from the refusal"),
    "decision_due": Text("с последнего дня срока на решение", "from the day the decision falls due"),
    "complaint": Text("с получения претензии", "from receipt of the complaint"),
    "demand": Text("с предъявления требования", "from the demand"),
    "property_found": Text("с возвращения имущества", "from the return of the property"),
}
OUTCOME_TITLES = {
    "verdict": Text("вынесен приговор или решение суда", "a verdict was given"),
    "terminated": Text("дело прекращено", "the case was terminated"),
    "suspended": Text("дело приостановлено", "the case was suspended"),
    "answered": Text("получен ответ", "the answer came"),
    "lifted": Text("отсрочка снята страховщиком", "the insurer lifted it"),
    "expired": Text("истёк предельный срок отсрочки", "its time limit ran out"),
}


def explain(facts: Facts, deadline: Deadline) -> Text:
    rule, basis = deadline.rule, _basis(deadline)
    if deadline.held_by == "request":
        return Text(
            "Срок остановлен запросом документов от {day} и начнётся заново, когда они поступят: {term} ({basis}).",
            "Stopped by the request for documents of {day}; it starts afresh when they are in: {term} ({basis}).",
            day=deadline.start.day,
            term=rule.term.text,
            basis=basis,
        )
    if rule.term.length == 0 and rule.start == "decision_due":
        opening = Text("В пределах срока на решение ({basis}).", "Within the decision's term ({basis}).", basis=basis)
    else:
        pattern = "{term} {start}, {day} ({basis})."
        day = deadline.start.value if rule.term.in_hours else deadline.start.day
        opening = Text(pattern, pattern, term=rule.term.text, start=_start(facts, deadline), day=day, basis=basis)
    return joined(filter(None, [opening, _bare_start(deadline), *_not_counted(facts, deadline), _ending(deadline)]))


def _start(facts: Facts, deadline: Deadline) -> Text:
    if deadline.rule.start != "complete_and_inspection" or (facts.inspected and facts.inspected.at == deadline.start):
        return _STARTS[deadline.rule.start]
    if deadline.start == facts.decisions[deadline.number - 1].complete:
        return _STARTS["complete"]
    return Text("с последнего дня срока на осмотр", "from the last day for the inspection")


def _basis(deadline: Deadline) -> Text:
    rule = deadline.rule
    if rule.source == "contract" and rule.clause != CONTRACT:
        return Text("срок из договора, {clause}", "the contract's term, {clause}", clause=cite(rule.clause))
    if rule.source == "agreement":
        return Text("срок согласован сторонами, {clause}", "agreed by the parties, {clause}", clause=cite(rule.clause))
    return cite(rule.clause)


def _bare_start(deadline: Deadline) -> Text | None:
    if not deadline.rule.term.in_hours or deadline.start.time:
        return None
    if deadline.party == "claimant":
        return Text(
            "Время не указано, часы идут с конца этого дня.", "With no time given, hours run from that day's end."
        )
    return Text(
        "Время не указано, часы идут с начала этого дня.", "With no time given, hours run from that day's start."
    )


def skipped(facts: Facts, deadline: Deadline) -> list[date]:
    if not deadline.due:
        return []
    start, term = deadline.start, deadline.rule.term
    if term.in_hours and not start.time and deadline.party == "claimant":
        start = Moment(start.day + DAY)
    return terms.skipped_days(term, start.day, deadline.due.day, facts.calendar, deadline.pauses)


def _not_counted(facts: Facts, deadline: Deadline) -> list[Text]:
    waits = facts.decisions[deadline.number - 1].pauses if deadline.name == "decision" else ()
    parts = [
        Text(
            "Не считаются дни {why} с {first} по {last}.",
            "The {why} from {first} through {last} is not counted.",
            why=Text("ожидания документов", "wait for documents") if pause in waits else Text("отсрочки", "deferral"),
            first=pause.starts,
            last=pause.ends - DAY,
        )
        for pause in deadline.pauses
        if pause.starts < pause.ends and deadline.start.day < pause.ends
    ]
    if not (days := skipped(facts, deadline)):
        return parts
    if deadline.rule.term.counts_working_time:
        return [*parts, Text("Пропущены нерабочие дни: {days}.", "Days off skipped: {days}.", days=_spans(days))]
    moved = Text(
        "Последний день выпал на нерабочий ({days}) и перенесён ({law}).",
        "The last day fell on a day off ({days}) and moved ({law}).",
        days=_spans(days),
        law=cite("Civil Code 193"),
    )
    return [*parts, moved]


def _spans(days: list[date]) -> list[object]:
    spans: list[list[date]] = []
    for day in days:
        if spans and day - spans[-1][-1] == DAY:
            spans[-1].append(day)
        else:
            spans.append([day])
    named: list[object] = [span[0] if len(span) == 1 else joined([span[0], span[-1]], "–") for span in spans]
    if len(named) <= MOST_SPANS_NAMED:
        return named
    return [*named[:MOST_SPANS_NAMED], Text("всего {count}", "{count} in all", count=len(days))]


def _ending(deadline: Deadline) -> Text:
    if not deadline.due:
        return Text("Срок стоит на время отсрочки.", "The term stands still during the deferral.")
    ending = Text("Срок истекает {due}.", "Due {due}.", due=deadline.due.value)
    if not deadline.provisional:
        return ending
    return Text(
        "{ending} Дата предварительная: производственного календаря на этот год нет.",
        "{ending} The date is provisional: there is no production calendar for that year.",
        ending=ending,
    )
