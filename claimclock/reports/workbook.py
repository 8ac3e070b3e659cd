"""A report as XLSX: the totals, the three breakdowns, and the claims journal that adds up to them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime

from sqlalchemy import Connection, select

from claimclock.basics.text import Language, Text
from claimclock.registers.writing.spreadsheet import Download, Head, Page, Value, download
from claimclock.reports.figures import ACCRUED, FIGURES, IN_ORDER, SECTIONS, SETTLEMENTS, SUMS
from claimclock.reports.scope import KNOWN_TITLES, UNASSIGNED, Dimension, Scope
from claimclock.reports.summary import (
    DIMENSION_TITLES,
    PATIENCE_SECONDS,
    Report,
    Tally,
    accrued,
    prepare,
    summarise,
)
from claimclock.states.postings import Kind
from claimclock.store.claims import Store
from claimclock.store.report_tables import postings
from claimclock.store.tables import claims

_SHEETS: dict[Dimension, Text] = {
    "handler": Text("По исполнителям", "By handler"),
    "rulebook": Text("По правилам", "By rulebook"),
    "peril": Text("По рискам", "By peril"),
}
_RESTRICTED = Text("Доступ ограничен", "Restricted")
_SUMMED = [name for name in IN_ORDER if name in SUMS]
_PAYMENTS = (Kind.ON_ACTS, Kind.ADVANCED, Kind.ON_AWARDS, Kind.IN_KIND)
_JOURNAL_HEADS = (
    Head(Text("Номер дела", "Claim"), width=16),
    Head(Text("Полис", "Policy"), width=20),
    Head(Text("Страхователь", "Holder"), width=30),
    Head(DIMENSION_TITLES["rulebook"], width=24),
    Head(DIMENSION_TITLES["peril"], width=22),
    Head(DIMENSION_TITLES["handler"], width=22),
    Head(Text("Дата события", "Event"), "date", 12),
    Head(Text("Дата сообщения", "Notice"), "date", 12),
    Head(Text("Последняя выплата", "Last payment"), "date", 12),
    Head(Text("Дата отказа", "Refused on"), "date", 12),
    Head(Text("Дата урегулирования", "Settled on"), "date", 16),
    Head(Text("Дней до урегулирования", "Days to settle"), "whole", 16),
)


@dataclass(slots=True)
class _Line:
    """One claim in the journal. It is shown with the handler of its latest posting."""

    tally: Tally = field(default_factory=Tally)
    last: dict[str, date] = field(default_factory=dict)
    latest: tuple[date, bool, str, str, str] = (date.min, False, "", "", "")


def report_workbook(
    store: Store, scope: Scope, now: datetime, language: Language, seconds: float | None = PATIENCE_SECONDS
) -> Download:
    prepare(store, scope, now, seconds)
    with store.db.read() as connection:
        report = summarise(store, connection, scope, now)
        lines = list(_journal(connection, report))
    heads = (Head(Text("Раздел", "Section"), width=26), Head(Text("Показатель", "Figure"), "wrapped", 44))
    pages = [
        Page(Text("Итоги", "Totals"), (*heads, Head(Text("Значение", "Value"), width=28)), _totals(store, report)),
        *(
            Page(
                _SHEETS[dimension],
                (Head(DIMENSION_TITLES[dimension], "wrapped", 36), *map(_head, IN_ORDER)),
                [(group.title, *group.figures.values()) for group in groups],
            )
            for dimension, groups in report.by.items()
        ),
        Page(Text("Журнал убытков", "Claims journal"), (*_JOURNAL_HEADS, *map(_head, _SUMMED)), lines),
    ]
    return download(f"report-{scope.since}-{scope.through}", "xlsx", pages, language)


def _head(name: str) -> Head:
    figure = FIGURES[name]
    return Head(figure.title, "money", 19) if figure.unit == "money" else Head(figure.title, "whole", 17)


def _totals(store: Store, report: Report) -> Iterator[tuple[Value, ...]]:
    scope, about = report.scope, Text("Отчёт", "Report")
    yield about, Text("Первый день", "First day"), scope.since
    yield about, Text("Последний день", "Last day"), scope.through
    yield about, Text("Данные", "Knowledge"), KNOWN_TITLES[scope.known]
    yield about, Text("Составлен", "Made at"), report.made_at.astimezone(store.settings.zone)
    for dimension, key in scope.only.items():
        yield about, DIMENSION_TITLES[dimension], report.titles[dimension].get(key, key)
    yield from ((about, note) for note in report.notes)
    for section, names in SECTIONS.values():
        yield from ((section, FIGURES[name].title, report.totals[name]) for name in names)


def _journal(connection: Connection, report: Report) -> Iterator[tuple[Value, ...]]:
    """Every claim with a part in any figure. Zeros are left blank."""
    lines, c, hidden = _lines(connection, report.scope), claims.c, report.scope.sight.hidden_serials(connection)
    named = select(c.serial, c.number, c.policy_number, c.holder, c.event_day, c.notified_day)
    for serial, number, policy, holder, event_day, notified_day in connection.execute(named.order_by(c.serial)):
        if not (line := lines.get(serial)) or not any(amounts := [line.tally.amount(SUMS[name]) for name in _SUMMED]):
            continue
        *_, handler, rulebook, peril = line.latest
        keys: dict[Dimension, str] = {"rulebook": rulebook, "peril": peril, "handler": handler or UNASSIGNED}
        yield (
            # A restricted claim keeps its line, so that the journal still adds up to the totals.
            *((_RESTRICTED, None, None) if serial in hidden else (number, policy, holder)),
            *(report.titles[dimension].get(key, key) for dimension, key in keys.items()),
            event_day,
            line.last.get(Kind.REPORTED, notified_day),
            max((line.last[kind] for kind in _PAYMENTS if kind in line.last), default=None),
            line.last.get(Kind.REFUSED),
            line.last.get(Kind.SETTLED),
            line.tally.within.get(Kind.SETTLED),
            *(SUMS[name].value(amount) if amount else None for name, amount in zip(_SUMMED, amounts, strict=True)),
        )


def _lines(connection: Connection, scope: Scope) -> dict[int, _Line]:
    lines, p = defaultdict[int, _Line](_Line), postings.c
    counts = (p.day >= scope.since) | p.kind.in_([Kind.REPORTED, *SUMS["reserve_opening"].signs])
    query = select(p.claim, p.kind, p.day, p.amount, p.handler, p.rulebook, p.peril)
    query = query.where(*scope.conditions(postings), p.day <= scope.through, counts)
    for serial, kind, day, amount, handler, rulebook, peril in connection.execute(query):
        line = lines[serial]
        (line.tally.before if day < scope.since else line.tally.within)[kind] += amount
        line.last[kind] = max(day, line.last.get(kind, day))
        line.latest = max(line.latest, (day, amount >= 0, handler, rulebook, peril))
        if kind == Kind.SETTLED:
            line.tally.within[SETTLEMENTS] += 1
    for row, amount, _ in accrued(connection, scope):
        line = lines[row.claim]
        line.tally.within[ACCRUED] += amount
        line.latest = max(line.latest, (row.first, True, row.handler, row.rulebook, row.peril))
    return lines
