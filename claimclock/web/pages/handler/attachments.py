"""A claim's files: upload, download, and accepting or rejecting what the claimant sent."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from fastapi import APIRouter, Response
from sqlalchemy import Connection

from claimclock.activities.correspondence import Correspondence
from claimclock.activities.news import tell_handler
from claimclock.basics.dates import Moment
from claimclock.basics.errors import BadInput, ClaimclockError, Conflict, Stale, Unavailable
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.models import Model, Prose
from claimclock.basics.text import Text
from claimclock.states.steps import ReceiveDocuments
from claimclock.store import files, messages, refiling
from claimclock.store.claims import Stored
from claimclock.store.tables import Record, attachments
from claimclock.templates.letters import Letters
from claimclock.web.errors import status_of
from claimclock.web.pages.forms.changes import Changes, changes_since, take_from_form
from claimclock.web.pages.forms.form import TRY_AGAIN
from claimclock.web.pages.forms.uploads import uploaded
from claimclock.web.pages.handler.claim import claim_page
from claimclock.web.pages.render import address
from claimclock.web.pages.visit import SignedIn, Visit, redirect
from claimclock.web.services import download

router = APIRouter()
_REVIEWED = Text("По этому файлу уже принято другое решение.", "This file has already been decided the other way.")
_GONE = Text(
    "Один из файлов уже перенесли или убрали. Отметьте остальные ещё раз.",
    "One of the files has been moved or removed. Tick the others again.",
)
_STILL_WAITS = Text("Файл по-прежнему ждёт решения.", "The file still waits for your decision.")
_ONLY_UPLOADED = Text(
    "Файлы загружены, но документ не отмечен полученным.",
    "The files are uploaded, but the document is not marked as received.",
)


class Rejection(Model):
    reason: Prose


@router.post("/claims/{id}/files")
def upload(visit: SignedIn, id: str) -> Response:
    stored, document = visit.load(id), visit.posted("document")
    try:
        refiling.require_listed(stored, document)
        received = uploaded(visit)
        with visit.store.db.write() as connection:
            serial, by = stored.row.serial, visit.user.login
            added = [files.attach(connection, serial, document, *each, by, visit.now) for each in received]
            is_news = tell_of_files(visit, connection, serial, str(added), [each.name for each in received])
        if is_news:
            ring_post_office(visit)
        if visit.posted("receive"):
            _receive(visit, stored, document)
    except Stale:
        return _ask_again(visit, id, document, _ONLY_UPLOADED)
    except ClaimclockError as error:
        return failed(visit, id, error)
    return redirect(_back(visit, id, "uploaded"))


@router.get("/claims/{id}/files/{file}")
def download_file(visit: SignedIn, id: str, file: int) -> Response:
    _, attachment = _find(visit, id, file)
    with visit.store.db.read() as connection:
        return download(attachment.name, files.get_blob(connection, attachment.blob))


@router.post("/claims/{id}/files/{file}/accept")
def accept(visit: SignedIn, id: str, file: int) -> Response:
    return _accept(visit, id, [_find(visit, id, file)[1]])


@router.post("/claims/{id}/files/accept")
def accept_several(visit: SignedIn, id: str) -> Response:
    ticked = set(visit.form.get("files", ()))
    with visit.store.db.read() as connection:
        every = files.attachments_of(connection, visit.store.load(connection, id).row.serial)
    chosen = [each for each in every if str(each.id) in ticked]
    if not ticked:
        return failed(visit, id, BadInput.at("", Text("Отметьте файлы.", "Tick the files.")))
    if len(chosen) < len(ticked):
        return failed(visit, id, Conflict(_GONE))
    return _accept(visit, id, chosen)


def _accept(visit: Visit, claim_id: str, chosen: list[Record]) -> Response:
    """The step goes first: if it fails, the file still waits and can be accepted again.

    A document of several files counts from the first to arrive, as it would if they were accepted one by one.
    """
    if any(each.status == "rejected" for each in chosen):
        return failed(visit, claim_id, Conflict(_REVIEWED))
    try:
        chosen = _filed_as_asked(visit, claim_id, chosen)
    except ClaimclockError as error:
        return failed(visit, claim_id, error)
    by_document: dict[str, list[Record]] = {}
    for each in sorted((each for each in chosen if each.status == "pending"), key=lambda each: each.uploaded_at):
        by_document.setdefault(each.document, []).append(each)
    for document, waiting in by_document.items():
        # Each step needs a key of its own.
        asked = replace(visit, form=visit.form | {"key": [f"{waiting[0].id}:{visit.key}"]})
        try:
            _receive(asked, visit.load(claim_id), document, waiting[0].uploaded_at)
            with visit.store.db.write() as connection:
                for each in waiting:
                    files.review_attachment(connection, each.id, "accepted")
        except Stale:
            return _ask_again(visit, claim_id, document, _STILL_WAITS)
        except ClaimclockError as error:
            return failed(visit, claim_id, error)
    return redirect(_back(visit, claim_id, "accepted" if len(chosen) == 1 else "saved"))


def _filed_as_asked(visit: Visit, claim_id: str, chosen: list[Record]) -> list[Record]:
    """Mail's attachments come under no document, so the form may name one for them."""
    if not (document := visit.posted("document")):
        return chosen
    with visit.store.db.write() as connection:
        stored = visit.store.load(connection, claim_id, for_update=True)
        for each in (each for each in chosen if each.status == "pending" and not each.document):
            refiling.move(connection, each, stored, document, visit.user.login, visit.now)
        return [files.get_attachment(connection, claim_id, each.id) for each in chosen]


@router.post("/claims/{id}/files/{file}/reject")
def reject(visit: SignedIn, id: str, file: int) -> Response:
    store, (_, attachment) = visit.store, _find(visit, id, file)
    # If it fails, Overview shows the form again with the reason that was typed.
    again = replace(visit, form=visit.form | {"tab": ["overview"]})
    try:
        reason = Rejection.read({"reason": visit.posted("reason")}).reason
        require_visible({"reason": reason})
        with store.db.write() as connection:
            stored = store.load(connection, id, for_update=True)
            status = files.get_row(connection, attachments, file).status
            if status == "accepted":
                raise Conflict(_REVIEWED)
            if status == "pending":
                if _changes(visit, stored, attachment.document):
                    raise Stale(_STILL_WAITS)
                files.review_attachment(connection, file, "rejected", reason)
            # A claimant must not hear of a file that the police or a stranger mailed.
            if status == "pending" and file not in messages.files_from_others(connection, stored.row.serial):
                templates, assessment = Letters(store.settings.config / "templates"), store.assess(stored, visit.now)
                post = Correspondence(connection, store.settings, templates, stored.row.serial, id, assessment)
                post.send("upload_rejected", str(file), {"file": attachment.name, "reason": reason})
    except Stale:
        return _ask_again(again, id, attachment.document, _STILL_WAITS)
    except ClaimclockError as error:
        return failed(again, id, error)
    ring_post_office(visit)
    return redirect(_back(visit, id, "rejected"))


def tell_of_files(visit: Visit, connection: Connection, claim: int, key: str, names: list[str]) -> bool:
    """The handler hears of files that a colleague has put on their claim."""
    line = Text("Новые файлы ({by}): {names}.", "New files from {by}: {names}.", by=visit.user.name, names=names)
    settings, by = visit.store.settings, visit.user.login
    return tell_handler(connection, settings, claim, "upload", f"staff:{key}", line, visit.now, but=by)


def ring_post_office(visit: Visit) -> None:
    # The letter is safe in the outbox, and goes with the post office's next round in any case.
    with suppress(Unavailable):
        visit.wait(visit.services.desk.ring_post_office())


def _tab(visit: Visit) -> str:
    """The tab that the form was on. Overview and Files both have forms for files."""
    return "files" if visit.posted("tab") == "files" else "overview"


def _back(visit: Visit, claim_id: str, done: str) -> str:
    return address(f"/claims/{claim_id}", tab=_tab(visit) == "files" and "files", done=done)


def _find(visit: Visit, claim_id: str, file: int) -> tuple[Stored, Record]:
    with visit.store.db.read() as connection:
        stored = visit.store.load(connection, claim_id)
        return stored, files.get_row(connection, attachments, file, stored.row.serial)


def _receive(visit: Visit, stored: Stored, document: str, arrived: datetime | None = None) -> None:
    """A document counts from when it arrived, so a slow review never lengthens the insurer's term."""
    facts = stored.claim.facts
    if document not in facts.outstanding or facts.closed:
        return
    asked_again = arrived and Moment.of(arrived, facts.zone).before(facts.outstanding[document])
    take_from_form(visit, stored.row.id, ReceiveDocuments(documents=(document,), at=None if asked_again else arrived))


def _changes(visit: Visit, stored: Stored, document: str) -> Changes | None:
    step = ReceiveDocuments.model_construct(documents=(document,))
    return changes_since(stored, visit.posted("version"), step.step, step)


def _ask_again(visit: Visit, claim_id: str, document: str, outcome: Text) -> Response:
    changes = _changes(visit, visit.load(claim_id), document)
    return claim_page(visit, claim_id, 409, _tab(visit), problem=outcome, changes=changes)


def failed(visit: Visit, claim_id: str, error: ClaimclockError) -> Response:
    problem = TRY_AGAIN if isinstance(error, Unavailable) else error.text
    return claim_page(visit, claim_id, status_of(error), _tab(visit), problem=problem)
