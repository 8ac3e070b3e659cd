"""An assessment for a person to read."""

from claimclock.basics.text import Text, days, joined, roubles
from claimclock.cli.options import say
from claimclock.cli.tables import cell, heading, print_table
from claimclock.law.statutes import cite
from claimclock.money.settlement import ROLE_TITLES, Calculation
from claimclock.states.assessment import TURN_TITLES, Assessment
from claimclock.states.checklist import missing
from claimclock.states.claim import Claim
from claimclock.states.deadlines import Status
from claimclock.states.explanations import DEADLINE_TITLES, explain, status_title
from claimclock.states.history import corrections
from claimclock.states.milestones import milestones
from claimclock.states.state import STATE_TITLES

CLAUSE, SUM, FORMULA = Text("Основание", "Clause"), Text("Сумма, ₽", "Sum, ₽"), Text("Формула", "Formula")
_AT_THE_EARLIEST = Text("не ранее", "at the earliest")
_STYLES = {Status.OVERDUE: "bold red", Status.LATE: "red", Status.MET: "green", Status.PAUSED: "yellow"}


def show_assessment(assessment: Assessment, name: str) -> None:
    facts = assessment.facts
    about = [
        facts.policy.holder.name,
        facts.policy.number,
        facts.rulebook.name,
        facts.rulebook.perils[facts.report.peril].title,
    ]
    heading(joined([facts.report.number or name, *about], " · "))
    standing = [
        Text("На {now}: {state}.", "As of {now}: {state}.", now=assessment.now, state=STATE_TITLES[assessment.state])
    ]
    if assessment.turn:
        standing.append(Text("Следующим действует {turn}.", "Whose turn: {turn}.", turn=TURN_TITLES[assessment.turn]))
    if assessment.stalled and assessment.idleness:
        standing.append(Text("Дело стоит. {why}.", "Stalled. {why}.", why=assessment.idleness.reason))
    if gap := assessment.cover_gap:
        standing.append(Text("{why} ({clause})", "{why} ({clause})", why=gap.reason, clause=cite(gap.clause)))
    say(joined([*standing, "\n"]))
    _show_deadlines(assessment)
    print_table(
        Text("Не хватает документов", "Outstanding documents"),
        [Text("Имя", "Name"), Text("Документ", "Document"), CLAUSE],
        ((item.name, item.title, item.clause) for item in missing(facts)),
    )
    _show_money(assessment)
    _show_lifted(assessment)
    for warning in assessment.warnings:
        say(Text("Внимание. {warning}\n", "Warning. {warning}\n", warning=warning))
    if next_steps := assessment.next_steps(assessment.options()):
        say(Text("Следующие действия: {steps}\n", "Next steps: {steps}\n", steps=next_steps))


def _show_deadlines(assessment: Assessment) -> None:
    rows: list[tuple[object, ...]] = [
        (
            each.title,
            each.due and each.due.value,
            cell(status_title(each), _STYLES.get(each.status, "")),
            explain(assessment.facts, each),
        )
        for each in assessment.deadlines
    ]
    rows += [
        (
            DEADLINE_TITLES[each.name],
            each.at.value,
            _AT_THE_EARLIEST if each.earliest else None,
            joined([each.term.text, cite(each.clause)], ", "),
        )
        for each in milestones(assessment.facts)
    ]
    print_table(
        None, [Text("Срок", "Deadline"), Text("До", "Due"), Text("Статус", "Status"), Text("Почему", "Why")], rows
    )


def _show_lifted(assessment: Assessment) -> None:
    confirmed = {True: Text("да", "yes"), False: Text("нет", "no")}
    print_table(
        Text("Снятые нарушения", "Lifted breaches"),
        [
            Text("Срок", "Deadline"),
            Text("Истекал", "Was due"),
            CLAUSE,
            Text("Запись", "Entry"),
            Text("Подтверждено", "Confirmed"),
            Text("Снято пени, ₽", "Penalty off, ₽"),
        ],
        (
            (
                assessment.facts.rulebook.deadline_title(one.deadline),
                one.due_at,
                one.clause,
                each.entry.index,
                confirmed[each.confirmed],
                one.penalty,
            )
            for each in assessment.reviewed
            for one in each.review.lifted
        ),
    )


def _show_calculation(title: Text, calculation: Calculation) -> None:
    rows: list[tuple[object, ...]] = [
        (each.title, each.formula, each.clause, each.change) for each in calculation.lines
    ]
    rows.append((Text("Страховое возмещение", "Indemnity"), None, None, calculation.indemnity))
    rows += [
        (joined([ROLE_TITLES[each.role], each.name]), None, each.clause, each.amount) for each in calculation.payees
    ]
    print_table(title, [Text("Строка", "Line"), FORMULA, CLAUSE, SUM], rows)


def _show_money(assessment: Assessment) -> None:
    for act in assessment.facts.acts:
        _show_calculation(Text("Страховой акт от {day}", "Act of {day}", day=act.at.day), act.calculation)
    if assessment.draft:
        _show_calculation(Text("Расчёт, акт не подписан", "Calculation, not yet signed"), assessment.draft)
    if penalty := assessment.penalty:
        print_table(
            Text("Пеня ({clause})", "Penalty ({clause})", clause=cite(penalty.rule.clause)),
            [Text("С", "From"), Text("По", "Through"), FORMULA, SUM],
            ((each.first, each.last, each.formula, each.amount) for each in penalty.periods),
        )
        if penalty.is_capped:
            most = roubles(penalty.amount)
            say(Text("По правилам пеня не может превышать {most}.", "The rules cap the penalty at {most}.", most=most))
        say(
            Text(
                "Осталось выплатить {unpaid}. Пеня за {days}: {accrued}{unsure}, не погашено {owed}.\n",
                "Outstanding: {unpaid}. Penalty for {days}: {accrued}{unsure}, of which {owed} is owed.\n",
                unpaid=roubles(assessment.facts.unpaid()),
                days=days(penalty.days),
                accrued=roubles(penalty.amount),
                unsure=Text(" (предварительно)", " (provisional)") if penalty.provisional else "",
                owed=roubles(assessment.penalty_owed),
            )
        )
    if assessment.overpaid:
        say(Text("Переплата: {sum}.\n", "Overpaid: {sum}.\n", sum=roubles(assessment.overpaid)))
    print_table(
        Text("Оценка риска, не долг", "Exposure: estimates, not owed"),
        [Text("Что", "What"), FORMULA, CLAUSE, SUM],
        ((each.title, each.formula, each.clause, each.amount) for each in assessment.exposure),
    )


def show_journal(claim: Claim) -> None:
    corrected = corrections(claim.entries)
    print_table(
        Text("Журнал", "Journal"),
        [
            Text("№", "Index"),
            Text("Действие", "Step"),
            Text("Когда", "At"),
            Text("Записан", "Recorded"),
            Text("Кем", "By"),
        ],
        (
            (
                entry.index,
                joined([entry.step.step, *([Text("(исправлен)", "(corrected)")] if entry.index in corrected else [])]),
                entry.step.at,
                entry.recorded_at.astimezone(claim.facts.zone),
                entry.by,
            )
            for entry in claim.entries
        ),
    )
