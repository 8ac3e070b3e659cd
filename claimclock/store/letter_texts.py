"""The texts from which handlers start their letters, as far as supervisors have added or changed them."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Boolean, Column, Connection, Table, Text, select

from claimclock.store.database import insert_if_new
from claimclock.store.tables import Instant, Record, metadata

letter_texts = Table(
    "letter_texts",
    metadata,
    # With the name of a built-in text, it stands in for that one.
    Column("name", Text, primary_key=True),
    Column("language", Text, nullable=False),
    Column("title", Text, nullable=False),
    # claimant, liable or other.
    Column("to", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("text", Text, nullable=False),
    Column("on_letterhead", Boolean, nullable=False),
    Column("saved_by", Text, nullable=False),
    Column("saved_at", Instant, nullable=False),
)


def stored(connection: Connection) -> Sequence[Record]:
    return connection.execute(select(letter_texts).order_by(letter_texts.c.title, letter_texts.c.name)).all()


def save(connection: Connection, name: str, fields: dict[str, Any], by: str, now: datetime) -> None:
    row = fields | {"saved_by": by, "saved_at": now}
    connection.execute(insert_if_new(connection, letter_texts), row | {"name": name})
    connection.execute(letter_texts.update().where(letter_texts.c.name == name).values(row))


def delete(connection: Connection, name: str) -> None:
    connection.execute(letter_texts.delete().where(letter_texts.c.name == name))
