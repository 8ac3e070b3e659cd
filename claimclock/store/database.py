"""Connections and transactions. A database that is away raises `Unavailable`, promptly."""

import json
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    Connection,
    Engine,
    Insert,
    Table,
    create_engine,
    event,
    exc,
    func,
    inspect,
    make_url,
    select,
    text,
)
from sqlalchemy.dialects import postgresql, sqlite

from claimclock.basics.errors import BadInput, ClaimclockError, Unavailable
from claimclock.basics.text import Text
from claimclock.settings import Settings
from claimclock.store import postgres
from claimclock.store.outages import Outages, is_outage
from claimclock.store.tables import marks

MIGRATIONS = Path(__file__).parent / "migrations"
DATABASE_FILE = "claimclock.db"
SITE = "site"  # The mark that holds the address of the server last started.
WAIT_SECONDS = 3
_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))
_ONE_MOMENT: dict[str, Any] = {"isolation_level": "REPEATABLE READ", "postgresql_readonly": True}


class Lock(IntEnum):
    MIGRATION = 1
    REGISTRATION = 2
    FEED = 3
    SIGN_IN = 4
    STAFF = 5
    POSTING = 20
    TABLES = 21


def database_url(settings: Settings) -> URL:
    if not settings.database_url:
        return URL.create("sqlite", database=str(settings.data_dir.resolve() / DATABASE_FILE))
    try:
        url = make_url(settings.database_url.get_secret_value())
        if "@" in (url.host or ""):
            # The rest of the password would be taken for the host, and so be shown.
            cause = Text("знак @ в пароле пишется как %40", "an @ in the password must be written as %40")
            raise BadInput.at("CLAIMCLOCK_DATABASE_URL", cause)
        if url.get_backend_name() in ("postgres", "postgresql"):
            return url.set(drivername="postgresql+psycopg")
        if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
            return url.set(drivername="sqlite")
    except (exc.ArgumentError, ValueError):
        pass
    forms = "postgresql://USER:PASSWORD@HOST/NAME, sqlite:///FILE"
    raise BadInput.at("CLAIMCLOCK_DATABASE_URL", Text("нужно: {forms}", "must look like one of: {forms}", forms=forms))


class Database:
    def __init__(self, url: URL) -> None:
        self.url, self.is_sqlite = url, url.get_backend_name() == "sqlite"
        self.outages = Outages(url)
        # Until a write is known to work again.
        self.has_refused_a_write = False
        # SQLite's own busy handler sleeps and is unfair; writers of one process queue here instead.
        self._writer = threading.Lock()
        pool: dict[str, Any] = {
            "pool_size": 8,
            "max_overflow": 40 if self.is_sqlite else 8,
            "pool_timeout": WAIT_SECONDS,
        }
        if self.is_sqlite:
            file = Path(url.database or "")
            file.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            if not file.exists():
                file.touch(0o600)
            arguments: dict[str, Any] = {"timeout": WAIT_SECONDS, "isolation_level": None}
        else:
            pool["pool_pre_ping"] = True
            arguments = {}
        # Parameters hold personal details, and error messages reach the logs.
        try:
            self.engine = create_engine(url, connect_args=arguments, hide_parameters=True, pool_use_lifo=True, **pool)
        except (exc.ArgumentError, ValueError) as error:
            raise ClaimclockError(f"CLAIMCLOCK_DATABASE_URL: {self.outages.reason(error)}") from None
        if self.is_sqlite:
            event.listen(self.engine, "connect", _tune_sqlite)
        else:
            postgres.prepare(self.engine)
        # By default PostgreSQL shows each statement of a transaction a later moment.
        self._reader = self.engine.execution_options(**{} if self.is_sqlite else _ONE_MOMENT)

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """Sees the database as it stood at its first statement, whatever others commit meanwhile."""
        with self._connection(self._reader, "BEGIN") as connection:
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """Commits on leaving. On SQLite there is one writer at a time; on PostgreSQL, lock what you read."""
        if self.is_sqlite and not self._writer.acquire(timeout=WAIT_SECONDS):
            raise self.outages.unavailable("another write keeps it busy")
        try:
            with self._connection(self.engine, "BEGIN IMMEDIATE") as connection:
                yield connection
        except Unavailable as error:
            self.has_refused_a_write |= not error.is_busy
            raise
        finally:
            if self.is_sqlite:
                self._writer.release()

    @contextmanager
    def _connection(self, engine: Engine, begin: str) -> Iterator[Connection]:
        has_begun = False
        try:
            with engine.begin() as connection:
                if self.is_sqlite:
                    connection.connection.cursor().execute(begin)
                else:
                    postgres.begin(connection)
                has_begun = True
                yield connection
        except exc.DBAPIError as error:
            # Whatever stops PostgreSQL before the first statement lies in the URL or the server.
            if is_outage(error) or not (has_begun or self.is_sqlite):
                raise self.outages.unavailable(error.orig or error) from error
            raise
        except (sqlite3.OperationalError, exc.TimeoutError) as error:
            raise self.outages.unavailable(error) from error

    def migrate(self) -> None:
        """Bring the schema up to date. Safe when several processes start at once."""
        known = sorted(path.name.split("_")[0] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))
        try:
            with self.read() as connection:
                current = schema_version(connection)
        except exc.DatabaseError as error:
            raise ClaimclockError(f"the database cannot be opened: {error.orig}") from None
        if current and current not in known:
            raise ClaimclockError(
                f"the database has schema {current}, which a newer Claimclock wrote; upgrade this one"
            )
        if current != known[-1]:
            self.upgrade("head")
        self.outages.is_logged = True

    def upgrade(self, revision: str) -> None:
        from alembic import command, config  # Slow to import, and seldom needed.

        with self.write() as connection:
            lock(connection, Lock.MIGRATION)
            setup = config.Config(attributes={"connection": connection})
            setup.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
            command.upgrade(setup, revision)

    def close(self) -> None:
        self.engine.dispose()


def schema_version(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    version: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return version


def _tune_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    # FULL: an acknowledged step must survive a power cut, not only a crash.
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "cache_size=-8000"):
        connection.execute(f"PRAGMA {pragma}")


def lock(connection: Connection, name: Lock) -> None:
    """Held until the transaction ends. A writer on SQLite is alone already."""
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(0x636C61, int(name))))


def insert_if_new(connection: Connection, table: Table) -> Insert:
    return _insert_if_new(connection.dialect.name, table)


@cache
def _insert_if_new(dialect: str, table: Table) -> Insert:
    statement: Insert = (postgresql if dialect == "postgresql" else sqlite).insert(table).on_conflict_do_nothing()
    return statement


def get_mark(connection: Connection, name: str) -> str | None:
    return connection.scalar(select(marks.c.value).where(marks.c.name == name))


def set_mark(connection: Connection, name: str, value: str) -> None:
    connection.execute(insert_if_new(connection, marks), {"name": name, "value": value})
    connection.execute(marks.update().where(marks.c.name == name).values(value=value))


def to_json(data: object) -> str:
    return _ENCODER.encode(data)
