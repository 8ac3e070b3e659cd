"""Moving, removing and restoring a misfiled file. Each leaves a trace, and none destroys anything."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import Connection, select

from claimclock.basics.errors import BadInput, Conflict
from claimclock.basics.text import Text
from claimclock.store.claims import Stored
from claimclock.store.file_tables import file_changes
from claimclock.store.files import REMOVED, require_not_erased, same_file
from claimclock.store.tables import Record, attachments, claims


def require_listed(stored: Stored, document: str) -> None:
    facts = stored.claim.facts
    if document and document not in (*facts.outstanding, *facts.settled):
        raise BadInput.at("document", Text("его нет в перечне", "is not on the checklist"))


def move(connection: Connection, file: Record, to: Stored, document: str, by: str, now: datetime) -> None:
    """A claimant's file is reviewed again where it was rejected, or where it could now settle a document."""
    require_not_erased(connection, to.row.serial)
    require_listed(to, document)
    if (file.claim, file.document) == (to.row.serial, document):
        return
    _require_room(connection, file, to.row.serial, document)
    again = file.status == "rejected" or (not file.uploaded_by and document in to.claim.facts.outstanding)
    place = {"claim": to.row.serial, "document": document}
    _change(connection, file, "moved", place | ({"status": "pending", "reason": None} if again else {}), by, now)


def remove(connection: Connection, file: Record, reason: str, by: str, now: datetime) -> None:
    if file.status != REMOVED:
        _change(connection, file, "removed", {"status": REMOVED}, by, now, reason)


def restore(connection: Connection, file: Record, by: str, now: datetime) -> None:
    if file.status == REMOVED:
        _require_room(connection, file, file.claim, file.document)
        last = select(file_changes.c.status).where(file_changes.c.attachment == file.id)
        status = connection.scalar(last.order_by(file_changes.c.id.desc()).limit(1))
        _change(connection, file, "restored", {"status": status}, by, now)


def changes_of(connection: Connection, claim: int) -> Sequence[Record]:
    """Of files that were on this claim or came to it, with each one's name and where it is now. The latest first."""
    source, target, change = claims.alias("source"), claims.alias("target"), file_changes.c
    query = (
        select(file_changes, attachments.c.name, attachments.c.status.label("status_now"))
        .add_columns(attachments.c.claim.label("claim_now"))
        .add_columns(source.c.id.label("claim_id"), source.c.number)
        .add_columns(target.c.id.label("to_claim_id"), target.c.number.label("to_number"))
        .join_from(file_changes, attachments, change.attachment == attachments.c.id)
        .join(source, source.c.serial == change.claim)
        .join(target, target.c.serial == change.to_claim)
    )
    here = (change.claim == claim) | (change.to_claim == claim)
    return connection.execute(query.where(here).order_by(change.id.desc())).all()


def _require_room(connection: Connection, file: Record, claim: int, document: str) -> None:
    if same_file(connection, claim, document, file.blob):
        raise Conflict(Text("Такой же файл там уже есть.", "The same file is there already."))


def _change(
    connection: Connection,
    file: Record,
    action: str,
    values: dict[str, object],
    by: str,
    now: datetime,
    reason: str | None = None,
) -> None:
    was = {"claim": file.claim, "document": file.document, "status": file.status}
    unchanged = [attachments.c.id == file.id, *(attachments.c[name] == value for name, value in was.items())]
    if not connection.execute(attachments.update().where(*unchanged).values(values)).rowcount:
        raise Conflict(Text("Файл только что изменил кто-то другой.", "Someone else has just changed the file."))
    to = {"to_claim": values.get("claim", file.claim), "to_document": values.get("document", file.document)}
    trace = {"attachment": file.id, "action": action, "reason": reason, "changed_at": now, "changed_by": by}
    connection.execute(file_changes.insert(), trace | was | to)
