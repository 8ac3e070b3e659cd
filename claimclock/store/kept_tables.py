"""The key rates and days off that the database holds. Rows are only added, and the latest one holds them all."""

import json
from collections.abc import Callable, Sequence
from datetime import datetime

from sqlalchemy import Column, Connection, Integer, Table, Text, select, text

from claimclock.law.kept import KeptTables
from claimclock.reference import Revision
from claimclock.store import access_log
from claimclock.store.database import Database, Lock, lock, to_json
from claimclock.store.offline import KEPT_TABLES
from claimclock.store.tables import Instant, Record, metadata

# A row with no login was fetched from the Bank of Russia.
kept_tables = Table(
    "kept_tables",
    metadata,
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("content", Text, nullable=False),
    Column("at", Instant, nullable=False),
    Column("login", Text),
)
_LATEST = text(KEPT_TABLES)


def latest(connection: Connection) -> Revision:
    return Revision(*connection.execute(_LATEST).first() or ())


def latest_in(database: Database) -> Revision:
    with database.read() as connection:
        return latest(connection)


def change(
    database: Database, edit: Callable[[KeptTables], KeptTables], at: datetime, login: str | None, address: str = ""
) -> Revision:
    """An edit that changes nothing adds no row."""
    with database.write() as connection:
        lock(connection, Lock.TABLES)
        was = latest(connection)
        if (edited := edit(was.tables())) == was.tables():
            return was
        now = Revision(was.number + 1, to_json(edited.as_json()))
        connection.execute(
            kept_tables.insert(), {"revision": now.number, "content": now.content, "at": at, "login": login}
        )
        subject = f"key rate and calendar, revision {now.number}{'' if login else ', from the Bank of Russia'}"
        access_log.record(connection, access_log.Access(at, login, "tables_changed", address, subject=subject))
        return now


def history(connection: Connection, most: int = 20) -> list[tuple[Record, KeptTables, KeptTables]]:
    """What people did, the latest first: each row, with the tables before and after it."""
    before = kept_tables.alias("earlier")
    query = (
        select(kept_tables, before.c.content.label("was"))
        .outerjoin(before, before.c.revision == kept_tables.c.revision - 1)
        .where(kept_tables.c.login.is_not(None))
    )
    rows: Sequence[Record] = connection.execute(query.order_by(kept_tables.c.revision.desc()).limit(most)).all()
    return [
        (row, KeptTables.read(json.loads(row.was or "{}")), KeptTables.read(json.loads(row.content))) for row in rows
    ]
