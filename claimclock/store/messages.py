"""Messages: mail that came in, reports, questions, calls and post. Each is on a claim, or in the inbox."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, func, select

from claimclock.basics.errors import NotFound
from claimclock.basics.text import Text
from claimclock.store import files
from claimclock.store.database import insert_if_new, to_json
from claimclock.store.message_tables import message_files, messages
from claimclock.store.tables import Record, attachments

WAITING, FILED, DISMISSED = "waiting", "filed", "dismissed"
Channel = Literal["email", "report", "question", "call", "post"]
Kind = Literal["message", "bounce", "automatic"]


@dataclass(frozen=True, kw_only=True)
class NewMessage:
    """`name` and `address` are the other party's. `files` are names with contents."""

    key: str
    channel: Channel
    at: datetime
    text: str
    direction: Literal["in", "out"] = "in"
    kind: Kind = "message"
    name: str = ""
    address: str = ""
    subject: str = ""
    message_id: str | None = None
    original: bytes | None = None
    letter: int | None = None
    set_aside: Text | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    origin: str | None = None
    files: Sequence[tuple[str, bytes]] = ()


def add(connection: Connection, new: NewMessage, now: datetime, claim: int | None, by: str | None = None) -> int | None:
    """To the claim's conversation, or with no claim to the inbox. None if its key was taken before."""
    if find(connection, new.key):
        return None
    row = {name: value for name, value in vars(new).items() if name != "files"} | {
        "claim": claim,
        "status": FILED if claim else WAITING,
        "recorded_at": now,
        "handled_by": by,
        "original": files.put_blob(connection, new.original) if new.original else None,
        "set_aside": new.set_aside and to_json(new.set_aside.both()),
        "details": to_json(new.details),
    }
    message = connection.scalar(insert_if_new(connection, messages).returning(messages.c.id), row)
    for name, content in new.files if message else ():
        kept = {"message": message, "name": name, "size": len(content), "blob": files.put_blob(connection, content)}
        connection.execute(message_files.insert(), kept)
    return message


def find(connection: Connection, key: str) -> Record | None:
    return connection.execute(select(messages).where(messages.c.key == key)).first()


def of_claim(connection: Connection, claim: int) -> Sequence[Record]:
    query = select(messages).where(messages.c.claim == claim)
    return connection.execute(query.order_by(messages.c.at, messages.c.id)).all()


def files_of(connection: Connection, ids: Sequence[int]) -> dict[int, list[Record]]:
    found = defaultdict(list)
    query = select(message_files).where(message_files.c.message.in_(ids)).order_by(message_files.c.id)
    for file in connection.execute(query):
        found[file.message].append(file)
    return found


def get(connection: Connection, message: int, *, for_update: bool = False) -> Record:
    query = select(messages).where(messages.c.id == message)
    query = query.with_for_update() if for_update else query
    if not 0 < message <= files.LARGEST_ID or not (row := connection.execute(query).first()):
        raise NotFound(Text("Такого сообщения нет.", "There is no such message."))
    return row


def details_of(message: Record) -> dict[str, Any]:
    return json.loads(message.details)


def update(connection: Connection, message: int, **values: Any) -> None:
    connection.execute(messages.update().where(messages.c.id == message).values(values))


def count_of_claim(connection: Connection, claim: int) -> int:
    return connection.execute(select(func.count()).where(messages.c.claim == claim)).scalar_one()


def in_inbox(connection: Connection, status: str, limit: int, offset: int = 0) -> Sequence[Record]:
    """The newest first, each with only the beginning of its text."""
    columns = [column for column in messages.c if column.name != "text"]
    query = select(*columns, func.substr(messages.c.text, 1, 600).label("text")).where(messages.c.status == status)
    return connection.execute(query.order_by(messages.c.id.desc()).limit(limit).offset(offset)).all()


def count_waiting(connection: Connection) -> int:
    return connection.execute(select(func.count()).where(messages.c.status == WAITING)).scalar_one()


def count_since(connection: Connection, channel: Channel, since: datetime, *which: ColumnElement[bool]) -> int:
    query = select(func.count()).where(messages.c.channel == channel, messages.c.recorded_at > since, *which)
    return connection.execute(query).scalar_one()


def link_file(connection: Connection, file: int, attachment: int | None) -> None:
    connection.execute(message_files.update().where(message_files.c.id == file).values(attachment=attachment))


def origins_of_files(connection: Connection, claim: int) -> dict[int, Record]:
    """For each of the claim's files that came with a message, that message's `address` and `details`."""
    # Not by the message's claim: a file may have been moved from there.
    here = select(attachments.c.id).where(attachments.c.claim == claim)
    query = select(message_files.c.attachment, messages.c.address, messages.c.details).join(messages)
    query = query.where(message_files.c.attachment.in_(here), messages.c.direction == "in")
    return {row.attachment: row for row in connection.execute(query.order_by(messages.c.id.desc()))}


def files_from_others(connection: Connection, claim: int) -> set[int]:
    """The claim's files that someone other than a claimant mailed, and that a claimant must not hear of."""
    origins = origins_of_files(connection, claim)
    return {file for file, message in origins.items() if not details_of(message).get("from_claimant")}
