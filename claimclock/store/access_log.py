"""Who signed in, who saw which claim, and who changed users, rulebooks or tables."""

import logging
from datetime import datetime
from typing import Literal, NamedTuple

from sqlalchemy import Connection

from claimclock.basics.errors import Unavailable
from claimclock.store.access_tables import access_log
from claimclock.store.database import Database

Action = Literal[
    "sign_in", "sign_in_failed", "sign_out", "denied",
    "read", "download", "export", "restrict", "unrestrict", "erase",
    "user_changed", "rulebook_changed", "tables_changed", "backup", "restore",
]  # fmt: skip
# Stands for the network address, and for the login where no user is named.
COMMAND_LINE = "(command line)"
MOST_CHARACTERS = 300
log = logging.getLogger(__name__)


class Access(NamedTuple):
    """`claim` is an id. `subject` never names a claimant or holds a secret: the log outlives an erasure."""

    at: datetime
    login: str | None
    action: Action
    address: str = COMMAND_LINE
    claim: str | None = None
    subject: str = ""


def record(connection: Connection, access: Access) -> int:
    """In the transaction of the change that it tells of. Returns the entry's id."""
    row = {name: _storable(value) if isinstance(value, str) else value for name, value in access._asdict().items()}
    return connection.execute(access_log.insert().returning(access_log.c.id), row).scalar_one()


def note(db: Database, access: Access) -> None:
    """A database that takes no writes must not stop people reading, so the entry then goes to the process's log."""
    try:
        with db.write() as connection:
            record(connection, access)
    except Unavailable:
        log.error("access not stored", extra={"action": access.action, "login": access.login, "claim": access.claim})


def _storable(typed: str) -> str:
    return "".join(each if each.isprintable() else "?" for each in typed[:MOST_CHARACTERS])
