"""Connections to PostgreSQL that behave alike whether they are direct or go through a pooler such as PgBouncer.

A pooler refuses start-up options or drops them, and may give each transaction another session. So behind one nothing
is left in the session: no statement is prepared, and the settings are made anew in each transaction.
"""

import re
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, Dialect, Engine, event
from sqlalchemy.pool import ConnectionPoolEntry

# The URL's own parameters and `options` take the place of these.
PARAMETERS = {"connect_timeout": 3, "tcp_user_timeout": 5000, "client_encoding": "UTF8"}
SETTINGS = {"lock_timeout": "5s", "idle_in_transaction_session_timeout": "10min"}
_FOR_EACH_TRANSACTION = "settings for each transaction"


def prepare(engine: Engine) -> None:
    event.listen(engine, "do_connect", _connect)
    event.listen(engine, "checkin", _forget_access_mode)


def begin(connection: Connection) -> None:
    if settings := connection.info[_FOR_EACH_TRANSACTION]:
        calls, values = _setting(settings, is_local=True)
        connection.exec_driver_sql(calls, values)


def settings_in(options: str) -> dict[str, str]:
    """What `-c NAME=VALUE` and `--NAME=VALUE` set. As for libpq, a backslash keeps the character after it."""
    words: Iterator[str] = (re.sub(r"\\(.)", r"\1", word) for word in re.findall(r"(?:\\.|\S)+", options))
    found = {}
    for word in words:
        if word.startswith(("-c", "--")):
            name, _, value = (word[2:] or next(words, "")).partition("=")
            found[name.replace("-", "_").lower()] = value
    return found


def _connect(dialect: Dialect, record: ConnectionPoolEntry, arguments: Any, given: dict[str, Any]) -> Any:
    import psycopg

    parameters: dict[str, Any] = PARAMETERS | {"options": ""} | given
    try:
        session = dialect.connect(*arguments, **parameters)
    except psycopg.OperationalError as error:
        if not (parameters["options"] and "unsupported startup parameter" in str(error)):
            raise
        session = dialect.connect(*arguments, **parameters | {"options": ""})
    try:
        record.info[_FOR_EACH_TRANSACTION] = _set_up(session, settings_in(parameters["options"]))
    except BaseException:
        session.close()
        raise
    return session


def _forget_access_mode(session: Any, _record: ConnectionPoolEntry) -> None:
    """After a read SQLAlchemy leaves it at READ WRITE, which would overrule a database that was made read-only."""
    if session is not None and not session.closed:
        session.read_only = None


def _set_up(session: Any, own: dict[str, str]) -> dict[str, str]:
    """Returns the settings that the session cannot be trusted to keep."""
    # A pooler greets its client with a process id of its own invention.
    is_pooled = session.execute("SELECT pg_backend_pid()").fetchone()[0] != session.info.backend_pid
    if is_pooled:
        session.prepare_threshold = None
    elif lacking := {name: value for name, value in SETTINGS.items() if name not in own}:
        session.execute(*_setting(lacking, is_local=False))
    session.commit()
    # A default comes too late for a transaction that has begun.
    is_read_only = own.get("default_transaction_read_only", "").lower() in ("on", "true", "yes", "1")
    return SETTINGS | own | ({"transaction_read_only": "on"} if is_read_only else {}) if is_pooled else {}


def _setting(settings: dict[str, str], *, is_local: bool) -> tuple[str, tuple[str, ...]]:
    calls = ", ".join([f"set_config(%s, %s, {is_local})"] * len(settings))
    return f"SELECT {calls}", tuple(part for pair in settings.items() for part in pair)
