"""When claims wake, and which of them must look at the journal again because something changed behind their backs."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Connection, Select, bindparam, func, select

from claimclock.store.tables import Record, claims, journal

# Far more steps than can be in flight when a process dies.
IN_FLIGHT = 100
OVERSLEPT = timedelta(hours=1)
LARGEST_CROWD = 50_000
# Open, or closed with a reminder still ahead.
WATCHED = claims.c.urgency.is_not(None) | claims.c.wake_at.is_not(None)


def mark(connection: Connection, which: ColumnElement[bool] = WATCHED) -> int:
    return connection.execute(claims.update().where(which).values(stale=claims.c.stale + 1)).rowcount


def mark_ids(connection: Connection, claim_ids: Sequence[str]) -> None:
    for start in range(0, len(claim_ids), 500):
        mark(connection, claims.c.id.in_(claim_ids[start : start + 500]))


def mark_latest(connection: Connection) -> None:
    """A crash between a step's commit and its workflow task would leave the workflow with its old timer."""
    latest = select(journal.c.claim).order_by(journal.c.id.desc()).limit(IN_FLIGHT)
    mark(connection, claims.c.serial.in_(latest) & WATCHED)


def overslept(now: datetime) -> ColumnElement[bool]:
    return claims.c.wake_at < now - OVERSLEPT


def _crowd(which: ColumnElement[bool]) -> Select[int]:
    return select(func.count()).select_from(select(claims.c.wake_at).where(which).limit(LARGEST_CROWD).subquery())


_WAKING_AT, _WAKING_BY = _crowd(claims.c.wake_at == bindparam("at")), _crowd(claims.c.wake_at <= bindparam("at"))


def waking_at(connection: Connection, moment: datetime) -> int:
    return connection.execute(_WAKING_AT, {"at": moment}).scalar_one()


def still_to_wake(connection: Connection, now: datetime) -> int:
    return connection.execute(_WAKING_BY, {"at": now}).scalar_one()


def batch(connection: Connection, size: int) -> Sequence[Record]:
    """The least often marked come first."""
    marked = select(claims.c.id, claims.c.stale).where(claims.c.stale > 0)
    return connection.execute(marked.order_by(claims.c.stale).limit(size)).all()


def clear(connection: Connection, nudged: Sequence[Record]) -> None:
    """A claim that was marked again in the meantime stays marked."""
    if nudged:
        unchanged = (claims.c.id == bindparam("this"), claims.c.stale == bindparam("seen"))
        rows = [{"this": row.id, "seen": row.stale} for row in nudged]
        connection.execute(claims.update().where(*unchanged).values(stale=0), rows)
