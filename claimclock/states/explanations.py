"""Each deadline in words: its start, its term, the days skipped and its clause."""

from datetime import date

from claimclock.basics.dates import DAY, Moment
from claimclock.basics.text import Text, joined
from claimclock.law import terms
from claimclock.law.duties import Condition, standard_duties
from claimclock.law.statutes import CONTRACT, cite
from claimclock.rulebooks.schema import FROM_THE_ACT, Rulebook
from claimclock.states.deadlines import Deadline, Status
from claimclock.states.facts import Facts, fits
from claimclock.states.records import Act
from claimclock.states.step import STEPS

MOST_SPANS_NAMED = 12

# A rulebook's own deadlines are not here: ask `Deadline.title` or `Rulebook.deadline_title`.
DEADLINE_TITLES = {name: duty.title for name, duty in standard_duties().items()} | {
    "scene": Text("Сохранять место события до", "The scene may be cleared from"),
    "limitation": Text("Исковая давность по договору", "Limitation under the contract"),
}
STATUS_TITLES = {
    Status.RUNNING: Text("идёт", "running"),
    Status.PAUSED: Text("приостановлен", "paused"),
    Status.MET: Text("в срок", "met"),
    Status.LATE: Text("с опозданием", "late"),
    Status.OVERDUE: Text("просрочен", "overdue"),
    Status.VOID: Text("не требуется", "void"),
}
_STARTS = {
    "event": Text("с события", "from the event"),
    "discovery": Text("с обнаружения ущерба", "from discovery"),
    "notice": Text("с сообщения о событии", "from the notice"),
    "application": Text("с получения заявления", "from the application"),
    "inspection": Text("с осмотра", "from the inspection"),
    "decision": Text("с принятия решения", "from the decision"),
    "withdrawal": Text("с отзыва заявления", "from the withdrawal"),
    "closing": Text("с закрытия дела", "from the closing"),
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
    "terminated": Text("уголовное или судебное дело прекращено", "the case was terminated"),
    "suspended": Text("производство по уголовному или судебному делу приостановлено", "the case was suspended"),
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
    if rule.source == "award" and deadline.due:
        case = deadline.about.award if deadline.name == "award" else deadline.about.step
        return Text(
            "Дата назначена по делу {case}: {due}.",
            "The date is set in case {case}: {due}.",
            case=case.reference,
            due=deadline.due.value,
        )
    if rule.term.length == 0 and rule.start == "decision_due":
        opening = Text("В пределах срока на решение ({basis}).", "Within the decision's term ({basis}).", basis=basis)
    else:
        pattern = "{term} {start}, {day} ({basis})."
        day = deadline.start.value if rule.term.in_hours else deadline.start.day
        opening = Text(pattern, pattern, term=rule.term.text, start=_start(facts, deadline), day=day, basis=basis)
    why = [_why_this_term(facts, deadline), _bare_start(deadline), *_not_counted(facts, deadline)]
    return joined(filter(None, [opening, *why, _ending(deadline)]))


def start_in_words(rulebook: Rulebook, name: str) -> Text:
    if name in _STARTS:
        return _STARTS[name]
    if name in rulebook.events:
        return Text("со дня события «{title}»", "from the event '{title}'", title=rulebook.events[name].title)
    return Text(
        "с даты действия «{title}»", "from the step '{title}'", title=STEPS[name].title if name in STEPS else name
    )


def _start(facts: Facts, deadline: Deadline) -> Text:
    name, start, decision, about = deadline.rule.start, deadline.start, deadline.occasion.decision, deadline.about
    if isinstance(about, Act) and deadline.name == "payout" and start == about.changed_to_money:
        return Text("с замены ремонта выплатой", "from the change to money")
    if isinstance(about, Act) and name not in FROM_THE_ACT and start == about.new_documents:
        return _STARTS["complete"]
    if decision and decision.is_anew and start == decision.opened:
        return Text("с возобновления рассмотрения", "from the day the claim was taken up again")
    if name != "complete_and_inspection" or (facts.inspected and facts.inspected.at == start):
        return start_in_words(facts.rulebook, name)
    if start == (decision or facts.decisions[0]).complete:
        return _STARTS["complete"]
    return Text("с последнего дня срока на осмотр", "from the last day for the inspection")


def _basis(deadline: Deadline) -> Text:
    rule = deadline.rule
    if rule.source == "contract" and rule.clause != CONTRACT:
        return Text("срок из договора, {clause}", "the contract's term, {clause}", clause=cite(rule.clause))
    if rule.source == "agreement":
        return Text("срок согласован сторонами, {clause}", "agreed by the parties, {clause}", clause=cite(rule.clause))
    return cite(rule.clause)


def _why_this_term(facts: Facts, deadline: Deadline) -> Text | None:
    """Where the rulebook has several terms for the duty."""
    printed, term = facts.rulebook.deadline(deadline.name, facts.report.peril), deadline.rule.term
    if not printed or deadline.rule.source != "rulebook":
        return None
    possible = (each for each in printed.variants if fits(each.when, facts.report.peril, facts.policy.holder.kind))
    if term != printed.term and (variant := next((each for each in possible if each.term == term), None)):
        return Text(
            "Этот срок применяется, потому что {why}.",
            "This term applies because {why}.",
            why=_conditions(facts, variant.when),
        )
    if len(printed.limits) > 1:
        return Text(
            "Из начавшихся сроков по этому пункту он истекает первым.",
            "Of the limits that have started, this one ends first.",
        )
    return None


def _conditions(facts: Facts, when: Condition) -> list[Text]:
    events, peril = facts.rulebook.events, facts.rulebook.perils[facts.report.peril].title
    happened = [
        events[name].title if name in events else STEPS[name].title if name in STEPS else name for name in when.happened
    ]
    said = {
        Text("заявлен риск «{peril}»", "the peril is '{peril}'", peril=peril): when.peril,
        Text("страхователь — физическое лицо", "the holder is a person"): when.holder == "person",
        Text("страхователь — организация", "the holder is a company"): when.holder == "company",
        Text("имущество утрачено полностью", "the loss is total"): when.total_loss,
        Text("имущество не утрачено полностью", "the loss is not total"): when.total_loss is False,
        Text("записано «{what}»", "'{what}' is recorded", what=happened): happened,
    }
    return [words for words, applies in said.items() if applies]


def status_title(deadline: Deadline) -> Text:
    if deadline.status is Status.VOID and deadline.missed:
        return Text("пропущен, больше не требуется", "missed, no longer owed")
    return STATUS_TITLES[deadline.status]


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
    if not deadline.due or deadline.rule.source == "award":
        return []
    start, term = deadline.start, deadline.rule.term
    if term.in_hours and not start.time and deadline.party == "claimant":
        start = Moment(start.day + DAY)
    return terms.skipped_days(term, start.day, deadline.due.day, facts.calendar, deadline.pauses)


def _not_counted(facts: Facts, deadline: Deadline) -> list[Text]:
    waits = decision.pauses if (decision := deadline.occasion.decision) else ()
    parts = [
        Text(
            "Не считаются дни {why} с {first} по {last}.",
            "The {why} from {first} through {last} is not counted.",
            why=Text("ожидания документов", "wait for documents") if pause in waits else Text("отсрочки", "deferral"),
            first=pause.starts,
            last=pause.ends - DAY,
        )
        for pause in deadline.pauses
        if pause.starts < pause.ends
        and deadline.start.day < pause.ends
        and not (deadline.due and deadline.due.day < pause.starts)
    ]
    if not (days := skipped(facts, deadline)):
        return parts
    if deadline.rule.term.counts_working_time:
        return [*parts, Text("Пропущены нерабочие дни: {days}.", "Days off skipped: {days}.", days=_spans(days))]
    if deadline.rule.term.unit is terms.Unit.DAYS_WITHOUT_HOLIDAYS:
        if holidays := [day for day in days if facts.calendar.is_holiday(day)]:
            parts.append(
                Text("Не считаются праздники: {days}.", "Holidays not counted: {days}.", days=_spans(holidays))
            )
        if not (days := [day for day in days if day not in holidays]):
            return parts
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
    ending = Text(
        "Последний день — {due}." if not deadline.due.time else "Крайний срок — {due}.",
        "Due {due}.",
        due=deadline.due.value,
    )
    if not deadline.provisional:
        return ending
    return Text(
        "{ending} Дата предварительная: производственного календаря на этот год нет.",
        "{ending} The date is provisional: there is no production calendar for that year.",
        ending=ending,
    )
