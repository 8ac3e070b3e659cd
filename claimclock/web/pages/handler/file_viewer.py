"""Looking at a claim's photos and PDFs, and moving, removing or restoring a misfiled one."""

import asyncio
import re
from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Response

from claimclock.basics.errors import BadInput, ClaimclockError, NotFound
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.text import Text
from claimclock.states.checklist import checklist
from claimclock.store import files, messages, refiling
from claimclock.store.claims import Stored
from claimclock.store.tables import Record
from claimclock.store.users import Staff
from claimclock.web.errors import status_of
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.handler.attachments import Rejection, failed, ring_post_office, tell_of_files
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Visit, redirect
from claimclock.web.previews import FAILURES, THUMBNAIL, preview
from claimclock.web.previews.drawing import MOST_PAGES

router = APIRouter()
_SAVED = "/claims/{}?tab=files&done=saved"
_PLACEHOLDER = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="320" height="240" viewBox="0 0 160 120">'
    '<path d="M56 26h34l16 16v52H56z" fill="#fff" stroke="#8793a1" stroke-width="2" stroke-linejoin="round"/>'
    '<text x="81" y="72" text-anchor="middle" font-family="sans-serif" font-size="13" fill="#5c6877">{}</text></svg>'
)


@router.get("/claims/{id}/files/{file}/thumbnail")
async def thumbnail(visit: SignedIn, id: str, file: int) -> Response:
    return await _picture(visit, id, file, THUMBNAIL)


@router.get("/claims/{id}/files/{file}/pages/{number}")
async def page_picture(visit: SignedIn, id: str, file: int, number: int) -> Response:
    return await _picture(visit, id, file, number)


async def _picture(visit: Visit, claim_id: str, file: int, number: int) -> Response:
    """Always drawn here, so nothing that was uploaded reaches the browser as it came."""

    def find() -> Record:
        with visit.store.db.read() as connection:
            return files.get_attachment(connection, claim_id, file)

    attachment = await asyncio.to_thread(find)
    drawn = await preview(visit.store.db, attachment.blob, number)
    if drawn.picture:
        return Response(drawn.picture, media_type="image/jpeg", headers={"Cache-Control": "private, max-age=3600"})
    if drawn.failure == "page":
        raise NotFound(FAILURES["page"])
    ending = re.search(r"\.([A-Za-z0-9]{1,4})$", attachment.name)
    return Response(_PLACEHOLDER.format(ending[1].upper() if ending else ""), media_type="image/svg+xml")


@router.get("/claims/{id}/files/{file}/view")
def view_file(visit: SignedIn, id: str, file: int) -> Response:
    return _viewer(visit, id, file)


def _viewer(visit: Visit, claim_id: str, file: int, status: int = 200, **extra: Any) -> Response:
    with visit.store.db.read() as connection:
        shown, stored = files.get_attachment(connection, claim_id, file), visit.store.load(connection, claim_id)
        others, staff = files.attachments_of(connection, shown.claim), Staff(connection, visit.today)
        by_mail = file in messages.files_from_others(connection, shown.claim)
    asked = visit.query("page")
    number = max(int(asked), 1) if asked.isdecimal() and len(asked) < 6 else 1
    drawn, assessment = visit.wait(preview(visit.store.db, shown.blob, number)), visit.store.assess(stored, visit.now)
    listed = checklist(assessment.facts)
    # In the order of the claim's page: by document, and then as they came.
    places = {item.name: place for place, item in enumerate(listed)}
    ids = [each.id for each in sorted(others, key=lambda each: places.get(each.document, len(places)))]
    return page(
        visit,
        "files/viewer.html",
        status,
        id=claim_id,
        a=assessment,
        version=stored.version,
        file=shown,
        ids=ids,
        by_mail=by_mail,
        number=number,
        pages=drawn.pages,
        most_pages=MOST_PAGES,
        failure=FAILURES.get(drawn.failure or ""),
        checklist=listed,
        names=names_of(staff),
        **{"problem": None, "target": None} | extra,
    )


@router.post("/claims/{id}/files/{file}/move")
def move_file(visit: SignedIn, id: str, file: int) -> Response:
    """Given another claim's number, this first shows whose claim that is, and asks for the document there."""
    store, login = visit.store, visit.user.login
    try:
        target = _target(visit, id)
        if target.row.id != id and not visit.posted("confirmed"):
            return _viewer(visit, id, file, target=(target.row, checklist(target.claim.facts)))
        with store.db.write() as connection:
            attachment = files.get_attachment(connection, id, file)
            refiling.move(connection, attachment, target, visit.posted("document"), login, visit.now)
            serial = target.row.serial
            is_news = serial != attachment.claim and tell_of_files(
                visit, connection, serial, str(file), [attachment.name]
            )
        if is_news:
            ring_post_office(visit)
    except NotFound as error:
        return failed(visit, id, error)
    except ClaimclockError as error:
        return _viewer(visit, id, file, status_of(error), problem=error.text)
    return redirect(_SAVED.format(id))


def _target(visit: Visit, claim_id: str) -> Stored:
    with visit.store.db.read() as connection:
        if not (named := visit.posted("claim").strip()):
            return visit.store.load(connection, claim_id)
        with suppress(NotFound):
            return visit.store.load(connection, visit.find(connection, named))
    raise BadInput.at("", Text("Дела с таким номером нет.", "There is no claim with that number."))


@router.post("/claims/{id}/files/{file}/remove")
def remove_file(visit: SignedIn, id: str, file: int) -> Response:
    try:
        reason = Rejection.read({"reason": visit.posted("reason")}).reason
        require_visible({"reason": reason})
        with visit.store.db.write() as connection:
            attachment = files.get_attachment(connection, id, file, removed_too=True)
            refiling.remove(connection, attachment, reason, visit.user.login, visit.now)
    except ClaimclockError as error:
        return failed(visit, id, error)
    return redirect(_SAVED.format(id))


@router.post("/claims/{id}/files/{file}/restore")
def restore_file(visit: SignedIn, id: str, file: int) -> Response:
    try:
        with visit.store.db.write() as connection:
            attachment = files.get_attachment(connection, id, file, removed_too=True)
            refiling.restore(connection, attachment, visit.user.login, visit.now)
    except ClaimclockError as error:
        return failed(visit, id, error)
    return redirect(_SAVED.format(id))
