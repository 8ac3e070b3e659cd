"""Rulebooks published in the database. Rows are only added, and a name's latest one holds."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import Column, Connection, ForeignKey, Table, Text, select, text

from claimclock.rulebooks.schema import Rulebook
from claimclock.store.database import Database, insert_if_new, to_json
from claimclock.store.offline import PUBLISHED
from claimclock.store.tables import Instant, Record, Serial, editions, metadata

# A row with no edition withdraws the name. `source` is the file as written, with its comments and examples.
publications = Table(
    "publications",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("name", Text, nullable=False),
    Column("edition", Text, ForeignKey("editions.edition")),
    Column("source", Text),
    Column("at", Instant, nullable=False),
    Column("login", Text),
)
_PUBLISHED = text(PUBLISHED)


def published(connection: Connection) -> dict[str, str]:
    """Each name, with its rulebook as JSON."""
    return {row.name: row.rulebook for row in connection.execute(_PUBLISHED)}


def published_in(database: Database) -> dict[str, str]:
    with database.read() as connection:
        return published(connection)


def is_kept(connection: Connection, edition: str) -> bool:
    return connection.scalar(select(editions.c.edition).where(editions.c.edition == edition)) is not None


def keep_edition(connection: Connection, rulebook: Rulebook) -> None:
    row = {"edition": rulebook.edition, "rulebook": to_json(rulebook.as_json())}
    connection.execute(insert_if_new(connection, editions), row)


def add(connection: Connection, rulebook: Rulebook, source: str, at: datetime, login: str | None) -> None:
    keep_edition(connection, rulebook)
    row = {"name": rulebook.name, "edition": rulebook.edition, "source": source, "at": at, "login": login}
    connection.execute(publications.insert(), row)


def add_withdrawal(connection: Connection, name: str, at: datetime, login: str | None) -> None:
    connection.execute(publications.insert(), {"name": name, "at": at, "login": login})


def history(connection: Connection, name: str, most: int = 50) -> Sequence[Record]:
    """The latest first."""
    query = select(publications).where(publications.c.name == name).order_by(publications.c.id.desc())
    return connection.execute(query.limit(most)).all()
