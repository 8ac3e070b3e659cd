"""Each handler's deadlines over the next ten working days, beside their absences."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from sqlalchemy import ColumnElement, false, func, select

from claimclock.basics.dates import DAY
from claimclock.basics.text import Text
from claimclock.reports.scope import UNASSIGNED
from claimclock.reports.summary import NO_HANDLER, NotReady
from claimclock.store import posting
from claimclock.store.claims import Store
from claimclock.store.lists import IS_OPEN
from claimclock.store.report_tables import open_deadlines
from claimclock.store.restrictions import WHOLE, Sight
from claimclock.store.tables import Record, claims, journal
from claimclock.store.users import Staff, User

WORKING_DAYS = 10
# The board has other things to show, and must not wait long for this one.
PATIENCE_SECONDS = 1


class Slot(NamedTuple):
    """A working day, with the days off that follow it: what falls due on those has to be done on this one."""

    day: date
    since: date
    through: date


class Load(NamedTuple):
    """`acting` is who stands in on a day when the handler is `away`, if anyone does."""

    deadlines: int
    away: bool
    acting: User | None


class Line(NamedTuple):
    handler: str
    title: Text | str
    user: User | None
    overdue: int
    days: list[Load]


@dataclass(frozen=True)
class Workload:
    """While claims are `waiting` to be posted, there are no lines."""

    slots: list[Slot]
    lines: list[Line]
    waiting: int = 0

    @property
    def yesterday(self) -> date:
        return self.slots[0].since - DAY


def workload(store: Store, now: datetime) -> Workload:
    today, law = now.astimezone(store.settings.zone).date(), store.reference.law()
    calendar = law.calendar
    days = [calendar.shift(calendar.on_or_after(today), ahead) for ahead in range(WORKING_DAYS + 1)]
    starts = [today, *days[1:]]
    slots = [Slot(days[place], starts[place], starts[place + 1] - DAY) for place in range(WORKING_DAYS)]
    with store.db.read() as connection:
        staff, last_entry = Staff(connection, today), connection.scalar(select(func.max(journal.c.id)))
    try:
        due = _due_by_day(store, now.replace(second=0, microsecond=0), slots[-1].through, (last_entry, law))
    except NotReady as error:
        return Workload(slots, [], error.left)
    # The first place is for what is overdue.
    counts = defaultdict[str, list[int]](lambda: [0] * (WORKING_DAYS + 1))
    for handler, day, count in due:
        counts[handler or UNASSIGNED][bisect_right(starts, day)] += count
    logins = {*counts, *(user.login for user in staff.active if user.role == "handler")}
    lines = [_line(staff, login, slots, counts[login]) for login in logins]
    return Workload(slots, sorted(lines, key=lambda line: (line.user is None, str(line.title), line.handler)))


@lru_cache(maxsize=1)
def _due_by_day(store: Store, minute: datetime, through: date, _made_from: object) -> Sequence[Record]:
    """Kept until the journal or the law changes. The minute bounds it, since an entry can commit after a later one."""
    if waiting := posting.catch_up(store, minute, seconds=PATIENCE_SECONDS, among=IS_OPEN):
        raise NotReady(waiting)
    query = select(claims.c.handler, open_deadlines.c.day, func.count()).join_from(open_deadlines, claims)
    query = query.where(IS_OPEN, open_deadlines.c.day <= through).group_by(claims.c.handler, open_deadlines.c.day)
    with store.db.read() as connection:
        return connection.execute(query).all()


def _line(staff: Staff, login: str, slots: list[Slot], counts: list[int]) -> Line:
    user, loads = staff.everyone.get(login), []
    for slot, count in zip(slots, counts[1:], strict=True):
        staff.day = slot.day
        away = bool(user and not staff.is_at_work(user))
        loads.append(Load(count, away, staff.acting_for(login) if away else None))
    return Line(login, user.name if user else NO_HANDLER if login == UNASSIGNED else login, user, counts[0], loads)


class Due(NamedTuple):
    claim: Record
    title: Text
    due: date


def deadlines_due(
    store: Store,
    now: datetime,
    handler: str,
    since: date | None,
    through: date,
    offset: int,
    limit: int,
    sight: Sight = WHOLE,
) -> tuple[Sequence[Due], int]:
    """One page of them, the earliest first, and how many there are in all. With no `handler`, everyone's."""
    if waiting := posting.catch_up(store, now, seconds=PATIENCE_SECONDS, among=IS_OPEN):
        raise NotReady(waiting)
    d = open_deadlines.c
    chosen: list[ColumnElement[bool]] = [IS_OPEN, d.day.between(since or date.min, through), sight.over(d.claim)]
    if handler == UNASSIGNED:
        chosen.append(claims.c.handler.is_(None))
    elif handler:
        chosen.append(claims.c.handler == handler if handler.isprintable() else false())
    query = select(claims, d.name.label("duty"), d.clause, d.due.label("due_at")).join(open_deadlines).where(*chosen)
    with store.db.read() as connection:
        total = connection.execute(select(func.count()).select_from(query.subquery())).scalar_one()
        rows = connection.execute(query.order_by(d.day, d.due, d.claim, d.key).offset(offset).limit(limit)).all()
        titles = [store.edition(connection, row.edition).deadline_title(row.duty) for row in rows]
    return [Due(row, title, _when(row.due_at)) for row, title in zip(rows, titles, strict=True)], total


def _when(written: str) -> date:
    return datetime.fromisoformat(written) if "T" in written else date.fromisoformat(written)
