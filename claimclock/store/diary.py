"""A claim's tasks and its booked inspection, for its JSON."""

from datetime import datetime
from typing import Any

from sqlalchemy import Connection

from claimclock.store import inspections, tasks
from claimclock.store.claims import Store, Stored


def diary_json(store: Store, connection: Connection, stored: Stored, now: datetime) -> dict[str, Any]:
    today, booking = now.astimezone(store.settings.zone).date(), inspections.booking_of(stored.claim.facts)
    return {
        "tasks": [task.as_json(today) for task in tasks.tasks_of(connection, stored.row.serial)],
        "inspection": booking and booking.as_json(),
    }
