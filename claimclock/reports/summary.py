"""A period's figures: in all, by handler, rulebook and peril, and over time."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from statistics import median
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select

from claimclock.basics.dates import DAY
from claimclock.basics.errors import BadInput, Unavailable, unknown
from claimclock.basics.text import Language, Text, joined, show
from claimclock.reports.figures import ACCRUED, IN_ORDER, SETTLEMENTS, SUMS, Figure, Value, as_json
from claimclock.reports.scope import DIMENSIONS, KNOWN_TITLES, UNASSIGNED, Dimension, Grain, Scope
from claimclock.states.postings import Kind
from claimclock.store import posting
from claimclock.store.claims import Store
from claimclock.store.report_tables import accruals, posted, postings
from claimclock.store.tables import Record, claims, editions, users

OVER_TIME = ("reported", "paid")
TENTH = Decimal("0.1")
# How long a request waits for claims to be posted before it says how many are left.
PATIENCE_SECONDS = 5
NO_HANDLER = Text("Без исполнителя", "Unassigned")
DIMENSION_TITLES: dict[Dimension, Text] = {
    "handler": Text("Исполнитель", "Handler"),
    "rulebook": Text("Правила страхования", "Rulebook"),
    "peril": Text("Риск", "Peril"),
}
Figures = dict[str, Value]
Titles = dict[Dimension, dict[str, Text | str]]


class NotReady(Unavailable):
    """Part of a sum is a wrong sum, so a report is given only once every claim is in it."""

    def __init__(self, left: int) -> None:
        self.left = left
        super().__init__(
            Text(
                "Отчёт готовится; осталось учесть дел: {left}. Повторите чуть позже.",
                "The report is being prepared; claims still to take in: {left}. Ask again shortly.",
                left=left,
            )
        )


@dataclass(slots=True)
class Tally:
    """Postings added up by kind, and the days that each settled claim took."""

    before: Counter[str] = field(default_factory=Counter)
    within: Counter[str] = field(default_factory=Counter)
    days: list[int] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        self.before.update(other.before)
        self.within.update(other.within)
        self.days += other.days

    def amount(self, figure: Figure) -> int:
        before, within = figure.span != "within", figure.span != "opening"
        return sum(
            sign * (self.before.get(kind, 0) * before + self.within.get(kind, 0) * within)
            for kind, sign in figure.signs.items()
        )

    def figures(self) -> Figures:
        met, judged, days = self.within[Kind.MET], self.within[Kind.MET] + self.within[Kind.MISSED], self.days
        found: Figures = {name: figure.value(self.amount(figure)) for name, figure in SUMS.items()}
        found["median_days"] = Decimal(median(days)).quantize(TENTH) if days else None
        found["mean_days"] = (Decimal(sum(days)) / len(days)).quantize(TENTH, ROUND_HALF_UP) if days else None
        # Rounded down, so that 100 means that none was missed.
        found["on_time"] = (Decimal(100 * met) / judged).quantize(TENTH, ROUND_DOWN) if judged else None
        return {name: found[name] for name in IN_ORDER}


class Group(NamedTuple):
    key: str
    title: Text | str
    figures: Figures


class Part(NamedTuple):
    since: date
    through: date
    figures: dict[str, Decimal | int]


@dataclass(frozen=True)
class Report:
    scope: Scope
    made_at: datetime
    totals: Figures
    by: dict[Dimension, list[Group]]
    grain: Grain
    over_time: list[Part]
    titles: Titles
    notes: list[Text]

    @property
    def title(self) -> Text:
        return describe(self.scope, self.titles)

    def as_json(self, language: Language) -> dict[str, Any]:
        def written(figures: Figures | dict[str, Decimal | int]) -> dict[str, Any]:
            return {name: as_json(value) for name, value in figures.items()}

        groups = {
            f"by_{dimension}": [
                {dimension: each.key, "title": show(each.title, language), **written(each.figures)} for each in found
            ]
            for dimension, found in self.by.items()
        }
        parts = [
            {"since": each.since.isoformat(), "through": each.through.isoformat(), **written(each.figures)}
            for each in self.over_time
        ]
        notes = [note.to(language) for note in self.notes]
        return {**self.scope.as_query(), "totals": written(self.totals), **groups, "over_time": parts, "notes": notes}


def describe(scope: Scope, titles: Titles) -> Text:
    only = (titles[dimension].get(key, key) for dimension, key in scope.only.items())
    return joined([joined([scope.since, scope.through], " – "), KNOWN_TITLES[scope.known], *only], ", ")


def require_known(store: Store, scope: Scope) -> None:
    """A misspelt name would otherwise give a report of zeros."""
    if not scope.only:
        return
    with store.db.read() as connection:
        titles = titles_of(store, connection)
        for dimension, key in scope.only.items():
            if key in titles[dimension]:
                continue
            # An imported claim may name a handler who has no account.
            used = select(postings.c.claim).where(postings.c[dimension] == key).limit(1)
            if not key.isprintable() or connection.scalar(used) is None:
                what = Text("нет дел с таким значением:", "no claim has")
                raise BadInput.at(dimension, unknown(what, key, titles[dimension]))


def prepare(store: Store, scope: Scope, now: datetime, seconds: float | None = PATIENCE_SECONDS) -> None:
    if left := posting.catch_up(store, now, seconds=seconds):
        raise NotReady(left)
    require_known(store, scope)


def make_report(store: Store, scope: Scope, now: datetime, seconds: float | None = PATIENCE_SECONDS) -> Report:
    prepare(store, scope, now, seconds)
    with store.db.read() as connection:
        return summarise(store, connection, scope, now)


def summarise(store: Store, connection: Connection, scope: Scope, now: datetime) -> Report:
    cells, notes = _cells(connection, scope), list(_left_out(connection))
    confirmed, is_provisional = store.reference.law().key_rate.confirmed_through, False
    for row, amount, follows_key_rate in accrued(connection, scope):
        cells[row.handler, row.rulebook, row.peril].within[ACCRUED] += amount
        is_provisional |= follows_key_rate and min(row.last, scope.through) > confirmed
    if is_provisional:
        notes.append(
            Text(
                "Проценты за дни после {day} предварительные: ключевая ставка подтверждена только по эту дату.",
                "Interest for days after {day} is provisional: the key rate is confirmed only that far.",
                day=confirmed,
            )
        )
    total, tallies = Tally(), {dimension: defaultdict[str, Tally](Tally) for dimension in DIMENSIONS}
    for keys, cell in cells.items():
        total.add(cell)
        for dimension, key in zip(DIMENSIONS, keys, strict=True):
            tallies[dimension][key or UNASSIGNED].add(cell)
    titles = titles_of(store, connection)
    by = {dimension: _groups(tallies[dimension], titles[dimension]) for dimension in DIMENSIONS}
    grain, parts = scope.parts()
    return Report(scope, now, total.figures(), by, grain, _over_time(connection, scope, parts), titles, notes)


def _cells(connection: Connection, scope: Scope) -> defaultdict[tuple[str, str, str], Tally]:
    """By handler, rulebook and peril at once."""
    cells, p = defaultdict[tuple[str, str, str], Tally](Tally), postings.c
    keys, shown = (p.kind, p.handler, p.rulebook, p.peril), scope.conditions(postings)
    sums = select(*keys, func.sum(p.amount)).where(*shown).group_by(*keys)
    in_period = p.day.between(scope.since, scope.through)
    for kind, handler, rulebook, peril, amount in connection.execute(sums.where(in_period, p.kind != Kind.SETTLED)):
        cells[handler, rulebook, peril].within[kind] = int(amount)
    earlier = sums.where(p.day < scope.since, p.kind.in_(SUMS["reserve_opening"].signs))
    for kind, handler, rulebook, peril, amount in connection.execute(earlier):
        cells[handler, rulebook, peril].before[kind] = int(amount)
    settled = select(p.handler, p.rulebook, p.peril, p.amount).where(*shown, in_period, p.kind == Kind.SETTLED)
    for handler, rulebook, peril, days in connection.execute(settled):
        cells[handler, rulebook, peril].days.append(days)
    for cell in cells.values():
        cell.within[SETTLEMENTS] = len(cell.days)
    return cells


def accrued(connection: Connection, scope: Scope, known_on: date | None = None) -> Iterator[tuple[Record, int, bool]]:
    """Each spell of penalty, the kopecks that it added in the period, and whether they follow the key rate."""
    overlaps = (accruals.c.first <= scope.through, accruals.c.last >= scope.since)
    for row in connection.execute(select(accruals).where(*scope.conditions(accruals, known_on), *overlaps)):
        accrual = posting.read_accrual(row.accrual)
        amount = accrual.through(min(row.last, scope.through)) - accrual.through(max(row.first, scope.since) - DAY)
        yield row, amount, accrual.follows_key_rate


def _groups(tallies: dict[str, Tally], titles: dict[str, Text | str]) -> list[Group]:
    """Those who paid most come first."""
    groups = (Group(key, titles.get(key, key), tally.figures()) for key, tally in sorted(tallies.items()))
    active = (group for group in groups if any(group.figures.values()))
    return sorted(active, key=lambda group: (group.figures["paid"], group.figures["reported"]), reverse=True)


def _over_time(connection: Connection, scope: Scope, parts: list[tuple[date, date]]) -> list[Part]:
    p, kinds = postings.c, [kind for name in OVER_TIME for kind in SUMS[name].signs]
    query = select(p.kind, p.day, func.sum(p.amount)).where(*scope.conditions(postings), p.kind.in_(kinds))
    tallies, starts = [Tally() for _ in parts], [since for since, _ in parts]
    by_day = query.where(p.day.between(scope.since, scope.through)).group_by(p.day, p.kind)
    for kind, day, amount in connection.execute(by_day):
        tallies[bisect_right(starts, day) - 1].within[kind] += int(amount)
    return [
        Part(*part, {name: SUMS[name].value(tally.amount(SUMS[name])) for name in OVER_TIME})
        for part, tally in zip(parts, tallies, strict=True)
    ]


def titles_of(store: Store, connection: Connection) -> Titles:
    """From the stored editions, so that a rulebook that is no longer offered keeps its name."""
    books = [store.edition(connection, each) for each in connection.scalars(select(editions.c.edition)).all()]
    books.sort(key=lambda book: (book.name, book.edition))
    perils: dict[str, Text | str] = {}
    for name, peril in (each for book in books for each in book.perils.items()):
        # Rulebooks word one peril differently, and the shortest wording is the most general.
        if name not in perils or len(peril.title.ru) < len(show(perils[name], "ru")):
            perils[name] = peril.title
    people = {row.login: row.name for row in connection.execute(select(users.c.login, users.c.name))}
    return {
        "handler": people | {UNASSIGNED: NO_HANDLER},
        "rulebook": {book.name: book.title for book in books},
        "peril": perils,
    }


def _left_out(connection: Connection) -> Iterator[Text]:
    unreadable = claims.c.serial.in_(select(posted.c.claim).where(posted.c.unreadable))
    if numbers := connection.scalars(select(claims.c.number).where(unreadable).order_by(claims.c.serial)).all():
        yield Text(
            "Не удалось прочитать и учесть дел: {count} ({numbers}). Причина — в журнале сервера.",
            "Claims left out because they could not be read: {count} ({numbers}). The server's log says why.",
            count=len(numbers),
            numbers=list(numbers[:20]),
        )
