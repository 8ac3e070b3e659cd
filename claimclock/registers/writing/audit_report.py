"""An audit as JSON, and as tables for a screen or a workbook."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Language, Text, joined
from claimclock.law.statutes import cite
from claimclock.registers.audit import Audit, Breach, Finding
from claimclock.registers.columns import COLUMNS, DERIVED, VERDICT
from claimclock.registers.outcome import RowProblem
from claimclock.registers.reading.own_words import STATUSES
from claimclock.registers.writing.refused_rows import REFUSED_ROWS
from claimclock.registers.writing.spreadsheet import Head, Page, Value
from claimclock.states.deadlines import Status
from claimclock.states.explanations import STATUS_TITLES
from claimclock.states.state import STATE_TITLES
from claimclock.states.unknowns import titled

TOTALS = {
    "rows": Text("Строк с делами", "Rows of claims"),
    "claims": Text("Проверено дел", "Claims audited"),
    "refused": Text("Строк не принято", "Rows refused"),
    "later": Text("Позже даты проверки", "Notified later"),
    "open": Text("Открытых дел", "Open claims"),
    "breached": Text("Дел с нарушениями", "Claims with a breach"),
    "breaches": Text("Нарушено сроков", "Breaches"),
    "overdue": Text("Дел просрочено сейчас", "Claims overdue now"),
    "paid": Text("Выплачено, ₽", "Paid, ₽"),
    "outstanding": Text("Осталось выплатить, ₽", "Outstanding, ₽"),
    "penalty": Text("Начислено пени, ₽", "Penalty accrued, ₽"),
    "penalty_owed": Text("Не погашено пени, ₽", "Penalty owed, ₽"),
}
PROVISIONAL = Text(
    "Часть сроков и сумм предварительна: для них ещё нет календаря или ключевой ставки.",
    "Some dates and sums are provisional: their calendar or key rate is not known yet.",
)
_ROW, _DEADLINE = Head(Text("Строка", "Row"), "whole", 9), Text("Срок", "Deadline")
_PENALTY = Head(Text("Пеня, ₽", "Penalty, ₽"), "money", 14)
_HANDLER, _HOLDER = Head(COLUMNS["handler"].title, width=22), Head(COLUMNS["holder"].title, width=28)


def audit_json(audit: Audit, language: Language) -> dict[str, Any]:
    """The same for the same claims, however the file was laid out; only a refused row is named by its place."""
    return {
        "as_of": audit.as_of.isoformat(),
        "totals": _plain(audit.totals()),
        "claims": [_claim_json(each) for each in audit.findings],
        "refused": [problem.as_json(language) for problem in audit.problems],
    }


def _claim_json(finding: Finding) -> dict[str, Any]:
    claim = finding._asdict()
    del claim["row"]
    claim |= {"unknown": list(finding.unknown), "not_judged": [name for name, _ in finding.not_judged]}
    if not finding.unknown and not finding.not_judged:
        del claim["outcome"], claim["unknown"], claim["not_judged"]
    for name in ("indemnity", "paid", "outstanding", "penalty", "penalty_owed"):
        claim[name] = None if claim[name] is None else f"{claim[name]:.2f}"
    breaches = [
        {name: value for name, value in each._asdict().items() if name != "title" and (value or name != "at_least")}
        for each in finding.breaches
    ]
    return claim | {"overdue": finding.overdue, "breaches": list(map(_plain, breaches))}


def _plain(values: dict[str, Any]) -> dict[str, Any]:
    return {
        name: f"{value:.2f}" if isinstance(value, Decimal) else value.isoformat() if isinstance(value, date) else value
        for name, value in values.items()
    }


def totals_page(audit: Audit) -> Page:
    rows: list[list[Value]] = [[Text("На дату", "As of"), audit.as_of]]
    rows += [[TOTALS[name], value] for name, value in audit.totals().items() if value or name != "later"]
    if unjudged := sum(bool(each.not_judged) for each in audit.findings):
        rows.append([Text("Дел со сроками без оценки", "Claims not fully judged"), unjudged])
    rows.append([Text("Заголовков и итогов пропущено", "Titles and totals passed over"), audit.register.skipped])
    heads = [Head(Text("Показатель", "Figure"), width=34), Head(Text("Значение", "Value"), "money", 20)]
    return Page(Text("Итоги", "Totals"), heads, rows)


def breaches_page(audit: Audit) -> Page:
    heads = [
        _ROW,
        Head(COLUMNS["number"].title),
        _HANDLER,
        Head(_DEADLINE, width=24),
        Head(Text("Основание", "Clause")),
        Head(DERIVED["due"], "date"),
        Head(Text("Исполнено", "Done"), "date"),
        Head(Text("Статус", "Status"), width=14),
        Head(Text("Дней просрочки", "Days late"), "whole", 12),
        _PENALTY,
    ]
    rows = (
        [
            *(each.row, each.number, each.handler, breach.title or breach.deadline, cite(breach.clause)),
            *(breach.due, breach.done, STATUS_TITLES[Status(breach.status)]),
            Text("не менее {n}", "at least {n}", n=breach.days) if breach.at_least else breach.days,
            breach.penalty or None,
        ]
        for each in audit.findings
        for breach in each.breaches
    )
    return Page(Text("Нарушения", "Breaches"), heads, rows)


def not_judged_page(audit: Audit) -> Page:
    heads = [
        _ROW,
        Head(COLUMNS["number"].title),
        Head(Text("Итог", "Outcome"), width=22),
        Head(Text("Сроки без оценки", "Deadlines not judged"), "wrapped", 40),
        Head(Text("Не известно", "Unknown"), "wrapped", 80),
    ]
    rows: Iterator[list[Value]] = (
        [
            *(each.row, each.number, STATUSES[each.outcome]),
            joined([title for _, title in each.not_judged], ", ") if each.not_judged else None,
            joined(titled(list(each.unknown)), ", "),
        ]
        for each in audit.findings
        if each.unknown or each.not_judged
    )
    return Page(Text("Что нельзя оценить", "Could not be judged"), heads, rows)


def _grouped(audit: Audit, name: Text, head: Head, group: Callable[[Finding, Breach], str | Text]) -> Page:
    groups: dict[str | Text, list[Breach]] = {}
    for finding in audit.findings:
        for breach in finding.breaches:
            groups.setdefault(group(finding, breach), []).append(breach)
    rows: list[list[Value]] = [
        [title, len(found), sum(each.status == "overdue" for each in found), sum((b.penalty for b in found), ZERO)]
        for title, found in sorted(groups.items(), key=lambda group: -len(group[1]))
    ]
    counts = [Head(TOTALS["breaches"], "whole"), Head(Text("Ещё не исполнено", "Still overdue"), "whole")]
    return Page(name, [head, *counts, _PENALTY], rows)


def by_deadline(audit: Audit) -> Page:
    title = Text("По срокам", "By deadline")
    return _grouped(audit, title, Head(_DEADLINE, width=28), lambda _, breach: breach.title or breach.deadline)


def by_handler(audit: Audit) -> Page:
    return _grouped(audit, Text("По исполнителям", "By handler"), _HANDLER, lambda finding, _: finding.handler or "—")


def claims_page(audit: Audit) -> Page:
    heads = [
        _ROW,
        *(Head(COLUMNS[name].title, width=20) for name in ("number", "policy_number", "rulebook")),
        _HOLDER,
        _HANDLER,
        Head(DERIVED["state"], width=22),
        Head(DERIVED["breaches"], "whole", 12),
        Head(DERIVED["calculated"], "money"),
        *(Head(TOTALS[name], "money") for name in ("paid", "outstanding", "penalty", "penalty_owed")),
        Head(Text("Основание пени", "Penalty's clause")),
        Head(Text("Расчёт предварительный", "Provisional")),
    ]
    rows = (
        [
            *(each.row, each.number, each.policy_number, each.rulebook, each.holder, each.handler),
            *(STATE_TITLES[each.state], len(each.breaches), each.indemnity, each.paid, each.outstanding, each.penalty),
            *(each.penalty_owed, each.penalty_clause and cite(each.penalty_clause)),
            Text("да", "yes") if each.provisional else None,
        ]
        for each in audit.findings
    )
    return Page(Text("Дела", "Claims"), heads, rows)


def problems_page(problems: list[RowProblem]) -> Page:
    return Page(REFUSED_ROWS, [_ROW, Head(VERDICT[1], "wrapped", 26), Head(VERDICT[2], "wrapped", 100)], problems)


def notes_of(audit: Audit) -> list[Text]:
    return audit.register.remarks.all() + [PROVISIONAL] * any(each.provisional for each in audit.findings)


def audit_pages(audit: Audit) -> list[Page]:
    notes = Text("Замечания", "Notes")
    return [
        totals_page(audit),
        breaches_page(audit),
        by_deadline(audit),
        by_handler(audit),
        *[not_judged_page(audit)] * any(each.unknown or each.not_judged for each in audit.findings),
        claims_page(audit),
        problems_page(audit.problems),
        Page(notes, [Head(notes, "wrapped", 120)], [[note] for note in notes_of(audit)]),
    ]
