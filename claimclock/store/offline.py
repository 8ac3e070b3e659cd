"""Published rulebooks and kept tables, for commands that need no database and must start fast where there is one.

This reads and never migrates. It spares SQLite the import of SQLAlchemy, which takes as long as all of `assess`.
"""

import logging
import os
import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import Any

from claimclock.basics.errors import Unavailable
from claimclock.reference import DEFAULT_DATA_DIR, Reference, Revision, config_dir_from_environment

DATABASE_FILE = "claimclock.db"
PUBLISHED = """
    SELECT name, rulebook FROM publications JOIN editions USING (edition)
    WHERE id IN (SELECT max(id) FROM publications GROUP BY name)
"""
KEPT_TABLES = "SELECT revision, content FROM kept_tables ORDER BY revision DESC LIMIT 1"
log = logging.getLogger(__name__)


def reference_from_environment() -> Reference:
    """The operator's files, and the rulebooks, rates and days in the database that the environment names, if any."""
    return Reference(config_dir_from_environment(), published=cache(_published), kept=cache(_kept))


def local_database() -> Path:
    return Path(os.environ.get("CLAIMCLOCK_DATA_DIR") or DEFAULT_DATA_DIR).expanduser().resolve() / DATABASE_FILE


def has_a_database() -> bool:
    return bool(os.environ.get("CLAIMCLOCK_DATABASE_URL")) or local_database().is_file()


def _published() -> dict[str, str]:
    return dict(_rows("publications", PUBLISHED, "published rulebooks"))


def _kept() -> Revision:
    return Revision(*next(iter(_rows("kept_tables", KEPT_TABLES, "stored key rates and days off")), ()))


def _rows(table: str, query: str, what: str) -> list[Any]:
    if not has_a_database():
        return []
    try:
        return (_at_the_url if os.environ.get("CLAIMCLOCK_DATABASE_URL") else _in_the_data_folder)(table, query)
    except (Unavailable, sqlite3.Error) as error:
        why = error.for_operator if isinstance(error, Unavailable) else error
        log.warning("claimclock: %s cannot be read, so only files are used: %s", what, why)
        return []


def _in_the_data_folder(table: str, query: str) -> list[Any]:
    with closing(sqlite3.connect(local_database())) as connection:
        has_table = connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [table]).fetchone()
        return connection.execute(query).fetchall() if has_table else []


def _at_the_url(table: str, query: str) -> list[Any]:
    from sqlalchemy import inspect, text

    from claimclock.settings import load_settings
    from claimclock.store.database import Database, database_url

    with closing(Database(database_url(load_settings()))) as database, database.read() as connection:
        return list(map(tuple, connection.execute(text(query)))) if inspect(connection).has_table(table) else []
