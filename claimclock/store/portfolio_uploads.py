"""Files of policies that wait between their check and their import."""

import secrets
from datetime import datetime, timedelta

from sqlalchemy import Column, Connection, LargeBinary, Table, Text, select

from claimclock.basics import text
from claimclock.basics.errors import NotFound
from claimclock.store.tables import Instant, Record, metadata

KEPT_FOR = timedelta(days=7)
portfolio_uploads = Table(
    "portfolio_uploads",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
    # How to read it, as a JSON object.
    Column("options", Text, nullable=False),
    Column("at", Instant, nullable=False),
)


def add(connection: Connection, name: str, content: bytes, options: str, now: datetime) -> str:
    connection.execute(portfolio_uploads.delete().where(portfolio_uploads.c.at < now - KEPT_FOR))
    row = {"id": (upload := secrets.token_hex(10)), "name": name, "content": content, "options": options, "at": now}
    connection.execute(portfolio_uploads.insert(), row)
    return upload


def get(connection: Connection, upload: str) -> Record:
    query = select(portfolio_uploads).where(portfolio_uploads.c.id == upload)
    if not upload.isalnum() or not (row := connection.execute(query).first()):
        raise NotFound(text.Text("Этого файла уже нет; загрузите его снова.", "That file is gone; upload it again."))
    return row
