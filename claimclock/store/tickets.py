"""A sign-in that is under way. Its ticket is short-lived, works once and in one browser, and opens no page.

It is kept in the database, since another web process may take the next request.
"""

from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from sqlalchemy import Connection, select

from claimclock.store import tables, tokens

Purpose = Literal["second_step", "provider"]
LASTS = timedelta(minutes=15)
_COLUMNS = tables.tokens.c


class Ticket(NamedTuple):
    login: str | None
    note: str


def issue(connection: Connection, purpose: Purpose, browser: str, now: datetime, login: str | None, note: str) -> str:
    """`browser` is the secret of one of its cookies."""
    tokens.revoke(connection, _COLUMNS.kind == purpose, _COLUMNS.expires_at < now)
    label = tokens.digest(browser) + note
    return tokens.issue(connection, purpose, now, login=login, label=label, expires_at=now + LASTS)


def find(connection: Connection, purpose: Purpose, browser: str, now: datetime, secret: str) -> Ticket | None:
    live = (_COLUMNS.digest == tokens.digest(secret), _COLUMNS.kind == purpose, _COLUMNS.expires_at > now)
    row = connection.execute(select(_COLUMNS.login, _COLUMNS.label).where(*live)).first()
    if not row or not row.label.startswith(holder := tokens.digest(browser)):
        return None
    return Ticket(row.login, row.label.removeprefix(holder))


def spend(connection: Connection, secret: str) -> bool:
    """False if another request has just spent it."""
    return bool(tokens.revoke(connection, _COLUMNS.digest == tokens.digest(secret)))
