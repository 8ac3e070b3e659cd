"""When claims wake, and which of them must look at the journal again because something changed behind their backs."""

import json
import secrets
from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Connection, Select, bindparam, func, select

from claimclock.store.database import get_mark, set_mark
from claimclock.store.tables import Record, claims, journal, marks

# Far more steps than can be in flight when a process dies.
IN_FLIGHT = 100
OVERSLEPT = timedelta(hours=1)
# So many claims that wake at one moment are woken by the sweep.
SMALLEST_CROWD, LARGEST_CROWD = 20, 50_000
# The mark that holds how far a relisting has got: the last serial done, and a word that tells it from an earlier one.
RELISTING = "relisting"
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


def mark_crowd(connection: Connection, moment: datetime) -> None:
    """Hands the claims that wake at `moment` to the sweep, if they are many."""
    if waking_at(connection, moment) >= SMALLEST_CROWD:
        # A row that is locked is being reviewed, and waiting for it could deadlock.
        unmarked = select(claims.c.serial).where(claims.c.wake_at == moment, claims.c.stale == 0)
        mark(connection, claims.c.serial.in_(unmarked.with_for_update(skip_locked=True)))


def told(row: Record) -> frozenset[str]:
    return frozenset(json.loads(row.told))


def begin_relisting(connection: Connection) -> None:
    set_mark(connection, RELISTING, f"0 {secrets.token_hex(4)}")


def relisting(connection: Connection) -> str | None:
    """The place that the relisting has reached, if one is under way."""
    return get_mark(connection, RELISTING)


def watched_after(connection: Connection, place: str, size: int) -> Sequence[Record]:
    later = select(claims.c.serial, claims.c.id).where(WATCHED, claims.c.serial > int(place.split()[0]))
    return connection.execute(later.order_by(claims.c.serial).limit(size)).all()


def move_relisting(connection: Connection, place: str, serial: int | None) -> None:
    """On to `serial`, or with None to its end. One that was begun again meanwhile stays at its start."""
    change = marks.update().values(value=f"{serial} {place.split()[1]}") if serial else marks.delete()
    connection.execute(change.where(marks.c.name == RELISTING, marks.c.value == place))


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
