"""The user's tasks and booked inspections, for My work."""

from typing import Any

from sqlalchemy import Connection

from claimclock.store import inspections, tasks
from claimclock.store.users import Staff
from claimclock.web.pages.visit import Visit

MOST_LINES = 10


def diary_of(visit: Visit, connection: Connection, staff: Staff) -> dict[str, Any]:
    """One line more than is shown tells that there are others."""
    login = visit.user.login
    return {
        "my_tasks": tasks.list_tasks(connection, staff.answered_for_by(login), MOST_LINES + 1, sight=visit.sight),
        "my_inspections": inspections.for_user(connection, staff, login, MOST_LINES + 1),
        "most_diary_lines": MOST_LINES,
    }
