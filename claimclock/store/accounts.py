"""Changes to a user and to their API tokens, each with its entry in the access log."""

import re
from datetime import datetime, timedelta, tzinfo
from typing import Any, NamedTuple

from sqlalchemy import Connection

from claimclock.basics.dates import Moment, parse_when
from claimclock.basics.errors import BadInput, Invalid
from claimclock.basics.text import Text
from claimclock.store import access_log, tokens, users
from claimclock.store.access_log import COMMAND_LINE, Access, Action
from claimclock.store.database import Lock, lock
from claimclock.store.users import Profile, User


class Author(NamedTuple):
    """Who acts, when and from where."""

    at: datetime
    login: str | None = COMMAND_LINE
    address: str = COMMAND_LINE

    def record(self, connection: Connection, action: Action, subject: str = "") -> None:
        access_log.record(connection, Access(self.at, self.login, action, self.address, None, subject))

    def changed(self, connection: Connection, login: str, what: str) -> None:
        self.record(connection, "user_changed", f"{login}: {what}")


def add(connection: Connection, by: Author, profile: Profile) -> User:
    user = users.add_user(connection, profile)
    by.changed(connection, user.login, f"added as {user.role}, limit {_limit(user)}")
    return user


def change(connection: Connection, by: Author, login: str, changes: dict[str, Any]) -> User:
    lock(connection, Lock.STAFF)
    old, new = users.get_user(connection, login), users.update_user(connection, login, changes)
    differences = {
        f"role {old.role} to {new.role}": old.role != new.role,
        f"limit {_limit(old)} to {_limit(new)}": old.authority_limit != new.authority_limit,
        "activated" if new.active else "deactivated": old.active != new.active,
        _absence(new): _absence(old) != _absence(new),
        "name": old.name != new.name,
        "email": old.email != new.email,
    }
    if said := ", ".join(words for words, differs in differences.items() if differs):
        by.changed(connection, login, said)
    return new


def _limit(user: User) -> str:
    return "none" if user.authority_limit is None else str(user.authority_limit)


def _absence(user: User) -> str:
    if not user.deputy:
        return "absence cleared"
    return f"absence {user.absent_from} to {user.absent_through} with deputy {user.deputy}"


def read_expiry(field: str, written: str | None, now: datetime, zone: tzinfo) -> datetime | None:
    """Days from now, such as `90d`, or a moment, or a date, which lasts through its end."""
    if written is None:
        return None
    if days := re.fullmatch(r"([0-9]{1,4}) ?(d|days?|д|дн\.?|день|дня|дней)?", written.strip().lower()):
        expiry = now + timedelta(days=int(days[1]))
    else:
        try:
            expiry = Moment.of(parse_when(written), zone).end(zone)
        except Invalid as error:
            cause = Text("{why}; можно и число дней: 90d", "{why}; or give days, such as 90d", why=error.cause)
            raise BadInput.at(field, cause) from None
    if expiry <= now:
        raise BadInput.at(field, Text("этот срок уже прошёл", "must be in the future"))
    return expiry.astimezone(zone)


def issue_token(
    connection: Connection, by: Author, user: User, label: str, expires_at: datetime | None, read_only: bool
) -> str:
    """An auditor's token only reads, and stays so if their role changes."""
    read_only = read_only or user.only_reads
    secret = tokens.issue(
        connection, "api", by.at, login=user.login, label=label, expires_at=expires_at, read_only=read_only
    )
    lasts = f"expires {expires_at.isoformat(timespec='seconds')}" if expires_at else "never expires"
    rights = "read-only" if read_only else "read and write"
    by.changed(connection, user.login, f"token {tokens.id_of(connection, secret)} issued, {rights}, {lasts}")
    return secret


def revoke_tokens(connection: Connection, by: Author, login: str, only: int | None = None) -> list[int]:
    """Returns the ids of those that there were."""
    wanted = [each.id for each in tokens.of_user(connection, login, "api") if only in (None, each.id)]
    revoked = [each for each in wanted if tokens.retire(connection, each)]
    for each in revoked:
        by.changed(connection, login, f"token {each} revoked")
    return revoked
