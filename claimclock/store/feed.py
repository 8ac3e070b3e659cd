"""The journal as a feed for other systems."""

import json
from typing import Any

from sqlalchemy import bindparam, func, select

from claimclock.store.claims import REGISTRATION
from claimclock.store.database import Database, Lock, lock
from claimclock.store.tables import claims, journal


def events_after(db: Database, cursor: int, limit: int) -> list[dict[str, Any]]:
    """Row ids would skip an event whose transaction commits after a later one's.

    So positions are given out here, under a lock, to rows that are already committed.
    """
    if len(found := _read(db, cursor, limit)) == limit:
        return found
    with db.write() as connection:
        lock(connection, Lock.FEED)
        last = connection.scalar(select(func.max(journal.c.position))) or 0
        waiting = select(journal.c.id).where(journal.c.position.is_(None)).order_by(journal.c.id).limit(limit)
        if rows := [{"this": row, "position": last + n} for n, row in enumerate(connection.scalars(waiting), 1)]:
            connection.execute(journal.update().where(journal.c.id == bindparam("this")), rows)
    return _read(db, cursor, limit)


def _read(db: Database, cursor: int, limit: int) -> list[dict[str, Any]]:
    query = select(journal, claims.c.id.label("claim_id"), claims.c.number).join(claims)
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
