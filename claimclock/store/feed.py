"""The journal as a feed for other systems."""

import json
from typing import Any

from sqlalchemy import bindparam, func, select

from claimclock.store.claims import REGISTRATION
from claimclock.store.database import Database, Lock, lock
from claimclock.store.restrictions import WHOLE, Sight
from claimclock.store.tables import claims, journal


def events_after(db: Database, cursor: int, limit: int, sight: Sight = WHOLE) -> list[dict[str, Any]]:
    """Row ids would skip an event whose transaction commits after a later one's.

    So positions are given out here, under a lock, to rows that are already committed.
    """
    # A batch may be all of claims that the reader cannot see, and an empty page must mean the end.
    while len(found := _read(db, cursor, limit, sight)) < limit and _give_positions(db, limit):
        pass
    return found


def _give_positions(db: Database, limit: int) -> int:
    with db.write() as connection:
        lock(connection, Lock.FEED)
        last = connection.scalar(select(func.max(journal.c.position))) or 0
        waiting = select(journal.c.id).where(journal.c.position.is_(None)).order_by(journal.c.id).limit(limit)
        if rows := [{"this": row, "position": last + n} for n, row in enumerate(connection.scalars(waiting), 1)]:
            connection.execute(journal.update().where(journal.c.id == bindparam("this")), rows)
    return len(rows)


def _read(db: Database, cursor: int, limit: int, sight: Sight) -> list[dict[str, Any]]:
    query = (
        select(journal, claims.c.id.label("claim_id"), claims.c.number).join(claims).where(sight.over(claims.c.serial))
    )
    with db.read() as connection:
        rows = connection.execute(query.where(journal.c.position > cursor).order_by(journal.c.position).limit(limit))
        return [
            {
                "cursor": row.position,
                "claim_id": row.claim_id,
                "claim_number": row.number,
                "entry": None if row.entry == REGISTRATION else row.entry,
                "step": (body := json.loads(row.body)).get("step", "register"),
                "recorded_at": row.recorded_at.isoformat(),
                "recorded_by": row.recorded_by,
                "data": body,
            }
            for row in rows
        ]
