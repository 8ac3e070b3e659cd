"""Who signed in, who saw which claim, and who changed users, rulebooks or tables."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Literal, NamedTuple, get_args

from sqlalchemy import ColumnElement, Connection, Select, false, func, literal, select

from claimclock.basics.errors import Unavailable
from claimclock.basics.text import Text
from claimclock.store.access_tables import access_log, exported_claims
from claimclock.store.database import Database
from claimclock.store.tables import Record, claims

Action = Literal[
    "sign_in", "sign_in_failed", "sign_out", "denied",
    "read", "download", "export", "restrict", "unrestrict", "erase",
    "user_changed", "rulebook_changed", "tables_changed", "backup", "restore", "key_changed",
]  # fmt: skip
ACTIONS: tuple[Action, ...] = get_args(Action)
ACTION_TITLES: dict[Action, Text] = {
    "sign_in": Text("Вход", "Signed in"),
    "sign_in_failed": Text("Неудачный вход", "Failed to sign in"),
    "sign_out": Text("Выход", "Signed out"),
    "denied": Text("Отказ в доступе", "Was refused"),
    "read": Text("Просмотр", "Read"),
    "download": Text("Скачивание", "Downloaded"),
    "export": Text("Выгрузка", "Exported"),
    "restrict": Text("Доступ к делу ограничен", "Restricted a claim"),
    "unrestrict": Text("Ограничение снято", "Lifted a restriction"),
    "erase": Text("Персональные данные удалены", "Erased personal data"),
    "user_changed": Text("Изменён пользователь", "Changed a user"),
    "rulebook_changed": Text("Изменены правила", "Changed a rulebook"),
    "tables_changed": Text("Изменены справочники", "Changed the tables"),
    "backup": Text("Резервная копия", "Made a backup"),
    "restore": Text("Восстановление из копии", "Restored a backup"),
    "key_changed": Text("Смена ключа шифрования", "Changed the payload key"),
}
# Stands for the network address, and for the login where no user is named.
COMMAND_LINE = "(command line)"
MOST_CHARACTERS = 300
# A claim's tabs and thumbnails would otherwise bury everything else.
SAME_VISIT = timedelta(minutes=5)
log = logging.getLogger(__name__)


class Access(NamedTuple):
    """`claim` is an id. `subject` never names a claimant or holds a secret: the log outlives an erasure."""

    at: datetime
    login: str | None
    action: Action
    address: str = COMMAND_LINE
    claim: str | None = None
    subject: str = ""


@dataclass(frozen=True)
class Search:
    """`claim` is a claim's row. `until` is not included, nor is the entry `before`."""

    login: str | None = None
    action: Action | None = None
    claim: Record | None = None
    since: datetime | None = None
    until: datetime | None = None
    before: int | None = None


def record(connection: Connection, access: Access, held: Select[Any] | None = None) -> int:
    """In the transaction of the change that it tells of. `held` selects the serials of an export's claims."""
    entry: int = connection.execute(access_log.insert().returning(access_log.c.id), _row(access)).scalar_one()
    if held is not None:
        rows = select(*held.subquery().c, literal(entry)).distinct()
        connection.execute(exported_claims.insert().from_select(["claim", "entry"], rows))
    return entry


def note(db: Database, access: Access, held: Select[Any] | None = None) -> None:
    """A database that takes no writes must not stop people reading, so the entry then goes to the process's log."""
    try:
        if held is not None or access.action not in ("read", "denied") or not _is_known(db, access):
            with db.write() as connection:
                record(connection, access, held)
    except Unavailable:
        log.error("access not stored", extra={"action": access.action, "login": access.login, "claim": access.claim})


def _is_known(db: Database, access: Access) -> bool:
    same = (access_log.c[name] == value for name, value in _row(access).items() if name != "at")
    query = select(access_log.c.id).where(access_log.c.at > access.at - SAME_VISIT, *same)
    with db.read() as connection:
        return connection.scalar(query.limit(1)) is not None


def _row(access: Access) -> dict[str, Any]:
    return {name: _storable(value) if isinstance(value, str) else value for name, value in access._asdict().items()}


def _storable(typed: str) -> str:
    return "".join(each if each.isprintable() else "?" for each in typed[:MOST_CHARACTERS])


def entries(connection: Connection, asked: Search, limit: int) -> Sequence[Record]:
    """The newest first, each with its claim's `number`, or the count of `claims` that it held."""
    c, found = access_log.c, list[ColumnElement[bool]]()
    if asked.login:
        found.append(c.login == asked.login if asked.login.isprintable() else false())
    if asked.action:
        found.append(c.action == asked.action)
    if asked.claim:
        among = select(exported_claims.c.entry).where(exported_claims.c.claim == asked.claim.serial)
        found.append((c.claim == asked.claim.id) | c.id.in_(among))
    if asked.since:
        found.append(c.at >= asked.since)
    if asked.until:
        found.append(c.at < asked.until)
    if asked.before:
        found.append(c.id < asked.before)
    number = select(claims.c.number).where(claims.c.id == c.claim).scalar_subquery()
    held = select(func.count()).where(exported_claims.c.entry == c.id).scalar_subquery()
    query = select(access_log, number.label("number"), held.label("claims")).where(*found)
    return connection.execute(query.order_by(c.id.desc()).limit(limit)).all()


def claims_held(connection: Connection, entry: int) -> Sequence[str]:
    query = select(claims.c.id).join(exported_claims, exported_claims.c.claim == claims.c.serial)
    return connection.scalars(query.where(exported_claims.c.entry == entry).order_by(claims.c.serial)).all()


def forget_before(connection: Connection, moment: datetime) -> None:
    old = access_log.c.at < moment
    connection.execute(exported_claims.delete().where(exported_claims.c.entry.in_(select(access_log.c.id).where(old))))
    connection.execute(access_log.delete().where(old))
