"""The line in My work that says what waits in the inbox."""

from typing import Any

from sqlalchemy import Connection

from claimclock.store import messages
from claimclock.store.users import Staff
from claimclock.web.pages.visit import Visit


def inbox_of(_visit: Visit, connection: Connection, _staff: Staff) -> dict[str, Any]:
    return {"inbox_waiting": messages.count_waiting(connection)}
