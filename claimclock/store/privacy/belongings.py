"""Erases what a claim has beside its journal: letters, messages, files, tasks and the bank's records."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Table, select

from claimclock.states.erasure import ERASED
from claimclock.store import outbox as post
from claimclock.store.all_tables import metadata
from claimclock.store.bank_tables import offered_details, payment_orders, statement_lines
from claimclock.store.database import to_json
from claimclock.store.diary_tables import inspections, task_requests, tasks
from claimclock.store.file_tables import file_changes, previews
from claimclock.store.files import REMOVED
from claimclock.store.message_tables import message_files, messages
from claimclock.store.portfolio_uploads import portfolio_uploads
from claimclock.store.privacy.mentions import UPLOAD, Mentions
from claimclock.store.tables import attachments, blobs, imports, notices, outbox, papers, tokens

# An order keeps its row, since its id is the number that the bank knows. This stands for its recipient.
_NOBODY = to_json({"name": ERASED, "bank": {"account": "0" * 20, "bic": "0" * 9, "name": ERASED}})
_UNDECIDED = ("pending", "refused", "proposed", "doubtful")
# Mail keeps its key, so that reading the mailbox again does not bring it back. No list shows this status.
_ERASED_MAIL: dict[str, Any] = {
    "status": "erased", "claim": None, "name": "", "address": "", "subject": ERASED, "text": "", "details": "{}",
    "message_id": None, "original": None, "letter": None, "set_aside": None, "origin": None,
}  # fmt: skip

T = TypeVar("T")


def erase_belongings(connection: Connection, serial: int, mentions: Mentions) -> None:
    contents = _erase_messages(connection, serial, mentions.messages)
    contents |= _erase_files(connection, serial, contents)
    _erase_letters(connection, serial, mentions.staff_letters)
    contents |= _deleted(connection, papers, papers.c.claim == serial)
    _erase_bank_records(connection, serial, mentions.statement_lines)
    for table in (task_requests, tasks, inspections, offered_details, tokens):
        connection.execute(table.delete().where(table.c.claim == serial))
    contents |= _erase_imports(connection, mentions.imports)
    connection.execute(portfolio_uploads.delete().where(portfolio_uploads.c.id.in_(mentions.portfolio_uploads)))
    _delete_unused(connection, contents)


def _parts(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[start : start + 500] for start in range(0, len(items), 500))


def _deleted(connection: Connection, table: Table, which: ColumnElement[bool]) -> set[str]:
    """Returns the contents that the rows had."""
    return set(filter(None, connection.scalars(table.delete().where(which).returning(table.c.blob)).all()))


def _erase_messages(connection: Connection, serial: int, in_the_inbox: list[int]) -> set[str]:
    # One that has been put on another claim meanwhile is that claim's.
    which = (messages.c.claim == serial) | (messages.c.id.in_(in_the_inbox) & messages.c.claim.is_(None))
    contents = set(filter(None, connection.scalars(select(messages.c.original).where(which).with_for_update())))
    contents |= _deleted(connection, message_files, message_files.c.message.in_(select(messages.c.id).where(which)))
    is_mail = (messages.c.channel == "email") & (messages.c.direction == "in")
    connection.execute(messages.delete().where(which, ~is_mail))
    connection.execute(messages.update().where(which).values(_ERASED_MAIL))
    return contents


def _erase_files(connection: Connection, serial: int, mailed: set[str]) -> set[str]:
    """With them go the copies that were taken off other claims as misfiled."""
    own = attachments.c.claim == serial
    alike = {*mailed, *connection.scalars(select(attachments.c.blob).where(own))}
    which = own | ((attachments.c.status == REMOVED) & attachments.c.blob.in_(alike))
    gone, change = select(attachments.c.id).where(which), file_changes.c
    connection.execute(message_files.update().where(message_files.c.attachment.in_(gone)).values(attachment=None))
    connection.execute(file_changes.delete().where(change.attachment.in_(gone)))
    connection.execute(file_changes.update().where(change.claim == serial).values(document="", reason=None))
    connection.execute(file_changes.update().where(change.to_claim == serial).values(to_document=""))
    return _deleted(connection, attachments, which)


def _erase_letters(connection: Connection, serial: int, to_staff: list[int]) -> None:
    """A letter to staff may name several claims. It loses its words, and unsent alerts go in a new one."""
    carriers = connection.scalars(notices.delete().where(notices.c.claim == serial).returning(notices.c.letter)).all()
    for part in _parts(sorted({*to_staff, *filter(None, carriers)})):
        for unsent in connection.scalars(select(outbox.c.id).where(outbox.c.id.in_(part), post.MAY_GO)).all():
            post.cancel(connection, unsent)
        connection.execute(
            outbox.update().where(outbox.c.id.in_(part)).values(subject=ERASED, text=ERASED, html="", error=None)
        )
    own = select(outbox.c.id).where(outbox.c.claim == serial)
    connection.execute(messages.update().where(messages.c.letter.in_(own)).values(letter=None))
    connection.execute(outbox.delete().where(outbox.c.claim == serial))


def _erase_bank_records(connection: Connection, serial: int, unmatched: list[int]) -> None:
    blank = {"payee": ERASED, "recipient": _NOBODY, "account": "", "purpose": ERASED, "task": None, "reason": None}
    connection.execute(payment_orders.update().where(payment_orders.c.claim == serial).values(blank))
    line = statement_lines.c
    which = (line.claim == serial) | (line.id.in_(unmatched) & line.claim.is_(None))
    connection.execute(statement_lines.update().where(which, line.status.in_(_UNDECIDED)).values(status="dismissed"))
    connection.execute(
        statement_lines.update().where(which).values(party=ERASED, account="", purpose=ERASED, step=None, note=None)
    )


def _erase_imports(connection: Connection, jobs: list[str]) -> set[str]:
    """Their counts stay."""
    contents = set()
    for job in connection.execute(select(imports).where(imports.c.id.in_(jobs)).with_for_update()).all():
        was = json.loads(job.progress)
        progress = {name: was[name] for name in ("dry_run", "language", "told") if name in was}
        progress["summary"] = was["summary"] | {"notes": [], "problems": []}
        values = {"name": ERASED, "progress": to_json(progress), "rejects": None}
        connection.execute(imports.update().where(imports.c.id == job.id).values(values))
        contents |= {UPLOAD + job.id, job.rejects} - {None}
    return contents


def _delete_unused(connection: Connection, contents: set[str]) -> None:
    """Files are stored by content, so another claim may have the very same one."""
    keys = (key for table in metadata.sorted_tables if table is not previews for key in table.foreign_keys)
    users = [key.parent for key in keys if key.column is blobs.c.digest]
    for part in _parts(sorted(contents)):
        used = {digest for column in users for digest in connection.scalars(select(column).where(column.in_(part)))}
        unused = set(part) - used
        connection.execute(previews.delete().where(previews.c.blob.in_(unused)))
        connection.execute(blobs.delete().where(blobs.c.digest.in_(unused)))
