"""Uploaded files and issued documents, stored by content in the database, so that one backup holds everything."""

import json
from collections.abc import Callable, Sequence
from datetime import datetime
from hashlib import sha256
from typing import Any, Literal

from sqlalchemy import Connection, Table, select

from claimclock.basics.errors import NotFound
from claimclock.basics.text import Text, joined
from claimclock.store.database import insert_if_new, to_json
from claimclock.store.tables import Record, attachments, blobs, papers

_VOID = Text("(недействителен)", "(void)")
LARGEST_ID = 2**63 - 1


def put_blob(connection: Connection, content: bytes) -> str:
    digest = sha256(content).hexdigest()
    connection.execute(insert_if_new(connection, blobs), {"digest": digest, "content": content})
    return digest


def get_blob(connection: Connection, digest: str) -> bytes:
    content: bytes = connection.execute(select(blobs.c.content).where(blobs.c.digest == digest)).scalar_one()
    return content


def attach(
    connection: Connection, claim: int, document: str, name: str, content: bytes, by: str | None, now: datetime
) -> int:
    """The same file against the same document is kept once. `by` is None for the claimant."""
    blob = put_blob(connection, content)
    same = (attachments.c.claim == claim, attachments.c.document == document, attachments.c.blob == blob)
    existing: int | None = connection.scalar(select(attachments.c.id).where(*same, attachments.c.status != "rejected"))
    row = {"claim": claim, "document": document, "name": name, "size": len(content), "blob": blob}
    row |= {"uploaded_at": now, "uploaded_by": by, "status": "accepted" if by else "pending"}
    return existing or connection.execute(attachments.insert().returning(attachments.c.id), row).scalar_one()


def review_attachment(
    connection: Connection, attachment: int, status: Literal["accepted", "rejected"], reason: str | None = None
) -> None:
    connection.execute(attachments.update().where(attachments.c.id == attachment).values(status=status, reason=reason))


def attachments_of(connection: Connection, claim: int) -> Sequence[Record]:
    return connection.execute(select(attachments).where(attachments.c.claim == claim).order_by(attachments.c.id)).all()


def with_pending_uploads(connection: Connection, claims: Sequence[int]) -> set[int]:
    query = select(attachments.c.claim).where(attachments.c.claim.in_(claims), attachments.c.status == "pending")
    return set(connection.scalars(query))


def issue_paper(
    connection: Connection,
    claim: int,
    entry: int | None,
    kind: str,
    title: Text,
    content: dict[str, Any],
    now: datetime,
) -> int:
    row = {"claim": claim, "entry": entry, "kind": kind, "title": to_json(title.both()), "content": to_json(content)}
    paper: int = connection.execute(papers.insert().returning(papers.c.id), row | {"issued_at": now}).scalar_one()
    return paper


def void_papers(connection: Connection, claim: int, which: Callable[[Record], bool]) -> None:
    """Only the title says so. The document itself stays as it was issued."""
    for paper in filter(which, papers_of(connection, claim)):
        if not (title := Text.of(json.loads(paper.title))).en.endswith(_VOID.en):
            voided = to_json(joined([title, _VOID]).both())
            connection.execute(papers.update().where(papers.c.id == paper.id).values(title=voided))


def papers_of(connection: Connection, claim: int) -> Sequence[Record]:
    """Without their content. `title` is JSON in both languages."""
    columns = (papers.c.id, papers.c.entry, papers.c.kind, papers.c.title, papers.c.issued_at)
    return connection.execute(select(*columns).where(papers.c.claim == claim).order_by(papers.c.id)).all()


def get_row(connection: Connection, table: Table, row_id: int, claim: int | None = None) -> Record:
    """An attachment, a document or a letter; with `claim`, only if it is that claim's."""
    row = connection.execute(select(table).where(table.c.id == row_id)).first() if 0 < row_id <= LARGEST_ID else None
    if row is None or claim not in (None, row.claim):
        raise NotFound(Text("Такого файла или письма нет.", "There is no such file or letter."))
    return row
