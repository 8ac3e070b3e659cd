"""Messages: mail that came in, reports, questions, calls and post. Each is on a claim, or in the inbox."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import Connection, select

from claimclock.basics.text import Text
from claimclock.store import files
from claimclock.store.database import insert_if_new, to_json
from claimclock.store.message_tables import message_files, messages
from claimclock.store.tables import Record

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
