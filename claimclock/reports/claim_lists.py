"""The claims behind a figure, each with its part in it."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import Connection, case, func, literal, select

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.reports.figures import ACCRUED, SETTLEMENTS, Figure, as_json, figure_named
from claimclock.reports.scope import Scope
from claimclock.reports.summary import accrued, prepare
from claimclock.states.postings import Kind
from claimclock.store.claims import Store
from claimclock.store.cursors import Cursor
from claimclock.store.report_tables import postings
from claimclock.store.tables import Record, claims

PAGE = 50
_LISTED_WITH = {
    "days": Text("Дней до урегулирования", "Days to settle"),
    "percent": Text("Сроков соблюдено и нарушено", "Deadlines met or missed"),
}


class Share(NamedTuple):
    """`claim` is its list row as it is today."""

    claim: Record
    value: Decimal | int


@dataclass(frozen=True)
class Shares:
    """One page, the largest first. `total` and `count` are of all pages."""

    name: str
    figure: Figure
    items: list[Share]
    count: int
    total: Decimal | int
    # How many of `count` are restricted, and so on no page.
    hidden: int = 0
    next_cursor: str | None = None

    @property
    def heading(self) -> Text:
        return _LISTED_WITH.get(self.figure.unit, self.figure.title)

    def as_json(self) -> dict[str, Any]:
        items = [{"id": row.id, "number": row.number, "value": as_json(value)} for row, value in self.items]
        return {
            "figure": self.name,
            "count": self.count,
            "total": as_json(self.total),
            "items": items,
            "hidden": self.hidden,
            "next_cursor": self.next_cursor,
        }


def claims_behind(
    store: Store,
    scope: Scope,
    name: str,
    now: datetime,
    *,
    offset: int = 0,
    limit: int = PAGE,
    known_on: date | None = None,
    after: str | None = None,
) -> Shares:
    """`known_on` is for a part of a longer period that is given as it stood then: the last day of the whole."""
    figure = figure_named(name)
    if known_on and known_on < scope.through:
        raise BadInput.at("known_on", Text("раньше конца периода", "is before the period's last day"))
    cursor = Cursor(name)
    last = cursor.read(after) if after else None
    prepare(store, scope, now)
    with store.db.read() as connection:
        amounts = _amounts(connection, scope, figure, known_on)
        hidden = scope.sight.hidden_serials(connection) & amounts.keys()
        places = sorted(
            ((abs(amount), serial) for serial, amount in amounts.items() if serial not in hidden), reverse=True
        )
        places = [place for place in places if not last or place < last][offset:]
        page = [serial for _, serial in places[:limit]]
        rows = {row.serial: row for row in connection.execute(select(claims).where(claims.c.serial.in_(page)))}
    items = [Share(rows[serial], figure.value(amounts[serial])) for serial in page]
    following = cursor.write(*places[limit - 1]) if len(places) > limit else None
    return Shares(name, figure, items, len(amounts), figure.value(sum(amounts.values())), len(hidden), following)


def _amounts(connection: Connection, scope: Scope, figure: Figure, known_on: date | None) -> dict[int, int]:
    p, amounts = postings.c, Counter[int]()
    if ACCRUED in figure.signs:
        for row, amount, _ in accrued(connection, scope, known_on):
            amounts[row.claim] += amount
    else:
        counts = SETTLEMENTS in figure.signs
        signs = {Kind.SETTLED.value: 1} if counts else {str(kind): sign for kind, sign in figure.signs.items()}
        days = {
            "within": p.day.between(scope.since, scope.through),
            "opening": p.day < scope.since,
            "closing": p.day <= scope.through,
        }
        total = func.sum((literal(1) if counts else p.amount) * case(signs, value=p.kind))
        query = select(p.claim, total).where(
            *scope.conditions(postings, known_on), p.kind.in_(signs), days[figure.span]
        )
        amounts.update({serial: int(amount) for serial, amount in connection.execute(query.group_by(p.claim))})
    # A claim settled on the day of its notice took no days, and is settled all the same.
    return {serial: amount for serial, amount in amounts.items() if amount or figure.unit == "days"}
