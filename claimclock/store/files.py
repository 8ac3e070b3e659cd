"""Uploaded files and issued documents, stored by content in the database, so that one backup holds everything."""

import json
import re
import unicodedata
from collections.abc import Callable, Sequence
from datetime import datetime
from hashlib import sha256
from typing import Any, Literal

from sqlalchemy import Connection, Table, func, select

from claimclock.basics.errors import Conflict, NotFound
from claimclock.basics.text import Text, joined
from claimclock.states.erasure import IS_ERASED
from claimclock.store.database import insert_if_new, to_json
from claimclock.store.tables import Record, attachments, blobs, claims, papers

_VOID = Text("(недействителен)", "(void)")
LARGEST_ID = 2**63 - 1
LONGEST_NAME = 150
# The status of a misfiled file that was taken off its claim. It is kept, so that it can be restored.
REMOVED = "removed"
# The two joiners are part of the spelling in some scripts, and of emoji.
_JOINERS = "\u200c\u200d"


def put_blob(connection: Connection, content: bytes) -> str:
    digest = sha256(content).hexdigest()
    connection.execute(insert_if_new(connection, blobs), {"digest": digest, "content": content})
    return digest


def get_blob(connection: Connection, digest: str) -> bytes:
    content: bytes = connection.execute(select(blobs.c.content).where(blobs.c.digest == digest)).scalar_one()
    return content


def file_name(given: str) -> str:
    """With no folders and no characters that hide or reorder it. A long name keeps its extension.

    It is composed, since macOS sends «й» as two characters.
    """
    spaced = re.sub(r"\s", " ", given.replace("\\", "/").rpartition("/")[2])
    shown = (each for each in spaced if each in _JOINERS or unicodedata.category(each) not in ("Cc", "Cf", "Cs"))
    name = unicodedata.normalize("NFC", "".join(shown)).strip(f" {_JOINERS}")
    return (name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 21]}…{name[-20:]}") or "file"


def same_file(connection: Connection, claim: int, document: str, blob: str) -> int | None:
    same = (attachments.c.claim == claim, attachments.c.document == document, attachments.c.blob == blob)
    return connection.scalar(select(attachments.c.id).where(*same, attachments.c.status.in_(("pending", "accepted"))))


def require_not_erased(connection: Connection, claim: int) -> None:
    """An erasure waits until the caller's transaction ends."""
    query = select(claims.c.erased_at).where(claims.c.serial == claim)
    if connection.scalar(query.with_for_update(read=True, key_share=True)):
        raise Conflict(IS_ERASED)


def attach(
    connection: Connection, claim: int, document: str, name: str, content: bytes, by: str | None, now: datetime
) -> int:
    """The same file against the same document is kept once. `by` is None for the claimant."""
    require_not_erased(connection, claim)
    blob = put_blob(connection, content)
    existing = same_file(connection, claim, document, blob)
    row = {"claim": claim, "document": document, "name": file_name(name), "size": len(content), "blob": blob}
    row |= {"uploaded_at": now, "uploaded_by": by, "status": "accepted" if by else "pending"}
    return existing or connection.execute(attachments.insert().returning(attachments.c.id), row).scalar_one()


def review_attachment(
    connection: Connection, attachment: int, status: Literal["accepted", "rejected"], reason: str | None = None
) -> None:
    kept = attachments.update().where(attachments.c.id == attachment, attachments.c.status != REMOVED)
    connection.execute(kept.values(status=status, reason=reason))


def attachments_of(connection: Connection, claim: int) -> Sequence[Record]:
    query = select(attachments).where(attachments.c.claim == claim, attachments.c.status != REMOVED)
    return connection.execute(query.order_by(attachments.c.id)).all()


def count_attachments(connection: Connection, claim: int) -> int:
    query = select(func.count()).where(attachments.c.claim == claim, attachments.c.status != REMOVED)
    return connection.execute(query).scalar_one()


def get_attachment(connection: Connection, claim_id: str, attachment: int, *, removed_too: bool = False) -> Record:
    """Without loading the claim, since a page asks for a hundred thumbnails."""
    query = select(attachments).join(claims).where(attachments.c.id == attachment, claims.c.id == claim_id)
    row = connection.execute(query).first() if 0 < attachment <= LARGEST_ID and claim_id.isalnum() else None
    if row is None or (row.status == REMOVED and not removed_too):
        raise NotFound(
            Text("Такого файла здесь нет: возможно, его перенесли или убрали.", "The claim has no such file now.")
        )
    return row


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


def is_void(title: Text) -> bool:
    return title.en.endswith(_VOID.en)


def void_papers(connection: Connection, claim: int, which: Callable[[Record], bool]) -> None:
    """Only the title says so. The document itself stays as it was issued."""
    for paper in filter(which, papers_of(connection, claim)):
        if not is_void(title := Text.of(json.loads(paper.title))):
            voided = to_json(joined([title, _VOID]).both())
            connection.execute(papers.update().where(papers.c.id == paper.id).values(title=voided))


def papers_of(connection: Connection, claim: int) -> Sequence[Record]:
    """Without their content. `title` is JSON in both languages."""
    columns = (papers.c.id, papers.c.entry, papers.c.kind, papers.c.title, papers.c.issued_at)
    return connection.execute(select(*columns).where(papers.c.claim == claim).order_by(papers.c.id)).all()


def get_row(connection: Connection, table: Table, row_id: int, claim: int | None = None) -> Record:
    """An attachment, a document or a letter; with `claim`, only if it is that claim's."""
    row = connection.execute(select(table).where(table.c.id == row_id)).first() if 0 < row_id <= LARGEST_ID else None
    if row is None or claim not in (None, row.claim) or (table is attachments and row.status == REMOVED):
        raise NotFound(Text("Такого файла или письма нет.", "There is no such file or letter."))
    return row
