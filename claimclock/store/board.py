"""The department's totals, for the supervisors' board and the digest."""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, func, select

from claimclock.basics.dates import DAY
from claimclock.basics.numbers import ZERO
from claimclock.states.state import State
from claimclock.store.claims import Store
from claimclock.store.lists import IS_OPEN, NOT_CANCELLED, VIEWS, Filter, View, count_claims, kopecks_of_penalty
from claimclock.store.tables import Record, claims

AGE_BANDS = (7, 30, 60, 90, 180)  # Upper ends, in days since the notice; the last band is open.
RECENT_DAYS = 90


class PenaltyTotals(NamedTuple):
    """Owed today, and what the coming days add if nothing is paid."""

    owed: Decimal
    next_day: Decimal
    next_7_days: Decimal
    next_30_days: Decimal


class OnTime(NamedTuple):
    """`lifted` counts the breaches that later steps took off the record, which `missed` no longer shows."""

    met: int = 0
    missed: int = 0
    lifted: int = 0


@dataclass(frozen=True)
class Trends:
    """Ageing and the reserve are of open claims; the rest also takes in those closed in the last `RECENT_DAYS`."""

    as_of: datetime
    ageing: list[int]
    reserve: Decimal
    stage_days: dict[State, Decimal]
    by_handler: dict[str | None, OnTime]
    by_rulebook: dict[str, OnTime]


def view_counts(store: Store, connection: Connection, now: datetime, handlers: tuple[str, ...] = ()) -> dict[View, int]:
    counted = (view for view in VIEWS if view != "cancelled")
    return {view: count_claims(store, connection, Filter((view,), handlers=handlers), now) for view in counted}


def penalty_totals(connection: Connection, today: date, handlers: tuple[str, ...] = ()) -> PenaltyTotals:
    def owed_on(day: date) -> ColumnElement[int]:
        return func.coalesce(func.sum(kopecks_of_penalty(day)), 0)

    query = select(*(owed_on(today + DAY * ahead) for ahead in (0, 1, 7, 30))).where(claims.c.owes_penalty.is_(True))
    totals = connection.execute(query.where(claims.c.handler.in_(handlers)) if handlers else query).one()
    owed, *later = (Decimal(total).scaleb(-2) for total in totals)
    return PenaltyTotals(owed, *(total - owed for total in later))


def penalty_taken_off(connection: Connection) -> Decimal:
    """By the steps that await confirmation."""
    query = select(func.sum(claims.c.to_confirm)).where(claims.c.to_confirm >= ZERO, NOT_CANCELLED)
    return connection.scalar(query) or ZERO


def trends(store: Store, connection: Connection, now: datetime) -> Trends:
    today, c = now.astimezone(store.settings.zone).date(), claims.c
    query = select(
        c.state,
        c.handler,
        c.rulebook,
        c.notified_day,
        c.reserve,
        c.deadlines_met,
        c.deadlines_missed,
        c.deadlines_lifted,
        c.stage_days,
        c.stage_since,
    ).where(IS_OPEN | (c.closed_on > today - DAY * RECENT_DAYS), NOT_CANCELLED)
    ageing, reserve = [0] * (len(AGE_BANDS) + 1), Decimal("0.00")
    days, visits = Counter[str](), Counter[str]()
    by_handler, by_rulebook = defaultdict[str | None, OnTime](OnTime), defaultdict[str, OnTime](OnTime)
    for row in connection.execute(query):
        spent = json.loads(row.stage_days)
        if row.state != State.CLOSED:
            ageing[sum((today - row.notified_day).days > end for end in AGE_BANDS)] += 1
            reserve += row.reserve
            spent[row.state] = spent.get(row.state, 0) + max((today - row.stage_since).days, 0)
        days.update(spent)
        visits.update(spent.keys())
        by_handler[row.handler] = _plus(by_handler[row.handler], row)
        by_rulebook[row.rulebook] = _plus(by_rulebook[row.rulebook], row)
    average: dict[State, Decimal] = {
        state: round(Decimal(days[state]) / visits[state], 1)
        for state in State
        if visits[state] and state != State.CLOSED
    }
    return Trends(now, ageing, reserve, average, dict(by_handler), dict(by_rulebook))


def _plus(tally: OnTime, row: Record) -> OnTime:
    return OnTime(
        tally.met + row.deadlines_met, tally.missed + row.deadlines_missed, tally.lifted + row.deadlines_lifted
    )
