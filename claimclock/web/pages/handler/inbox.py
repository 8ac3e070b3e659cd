"""The inbox: mail and reports that found no claim, and each message's own page."""

from collections.abc import Sequence
from contextlib import suppress

from fastapi import APIRouter, Response
from sqlalchemy import Connection, select

from claimclock.activities import intake
from claimclock.activities.imap import mailbox_trouble
from claimclock.basics.errors import Conflict, NotFound, Unavailable
from claimclock.basics.text import Text
from claimclock.store import files, lists, matching, messages
from claimclock.store.messages import DISMISSED, WAITING
from claimclock.store.tables import Record, claims
from claimclock.web.errors import status_of
from claimclock.web.pages.display.conversation import Shown, shown
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Visit, redirect
from claimclock.web.services import download

router = APIRouter()
A_PAGE, MOST_FOUND = 50, 8


@router.get("/inbox")
def show_inbox(visit: SignedIn) -> Response:
    archive, asked = visit.query("view") == "archive", visit.query("page")
    number = max(int(asked), 1) if asked.isdecimal() and len(asked) < 7 else 1
    with visit.store.db.read() as connection:
        rows = messages.in_inbox(connection, DISMISSED if archive else WAITING, A_PAGE + 1, (number - 1) * A_PAGE)
        listed = shown(connection, rows[:A_PAGE])
        suggested = {serial for each in listed for serial in each.details.get("suggested", ())}
        values = {
            "suggested": _claims(visit, connection, suggested),
            "waiting": messages.count_waiting(connection),
            "trouble": visit.store.settings.imap_url and mailbox_trouble(connection),
        }
    more = len(rows) > A_PAGE
    return page(visit, "inbox/list.html", listed=listed, archive=archive, number=number, more=more, **values)


@router.get("/inbox/{message}")
def show_message(visit: SignedIn, message: int) -> Response:
    return _message_page(visit, message)


@router.post("/inbox/{message}/attach")
def attach(visit: SignedIn, message: int) -> Response:
    try:
        with visit.store.db.read() as connection:
            claim_id = visit.find(connection, visit.posted("claim").strip())
        put_on_claim(visit, message, claim_id)
    except (Conflict, NotFound) as error:
        return _message_page(visit, message, status_of(error), error.text)
    return redirect(f"/claims/{claim_id}?tab=messages&done=attached#message-{message}")


@router.post("/inbox/{message}/detach")
def detach(visit: SignedIn, message: int) -> Response:
    with visit.store.db.write() as connection:
        serial = visit.store.load(connection, visit.find(connection, visit.posted("claim")), for_update=True).row.serial
        intake.return_to_inbox(visit.store, connection, message, serial, visit.user.login, visit.now)
    return redirect(f"/inbox/{message}?done=detached")


@router.post("/inbox/{message}/dismiss")
def dismiss(visit: SignedIn, message: int) -> Response:
    return _shelve(visit, message, DISMISSED, "/inbox?done=archived")


@router.post("/inbox/{message}/restore")
def restore(visit: SignedIn, message: int) -> Response:
    return _shelve(visit, message, WAITING, "/inbox?done=detached")


@router.get("/inbox/{message}/original")
def download_original(visit: SignedIn, message: int) -> Response:
    with visit.store.db.read() as connection:
        if not (original := messages.get(connection, message).original):
            raise NotFound(Text("У этого сообщения нет оригинала.", "This message has no original."))
        return download(f"message-{message}.eml", files.get_blob(connection, original))


@router.get("/inbox/{message}/files/{file}")
def download_message_file(visit: SignedIn, message: int, file: int) -> Response:
    with visit.store.db.read() as connection:
        carried = messages.files_of(connection, [messages.get(connection, message).id])[message]
        if not (found := next((each for each in carried if each.id == file), None)):
            raise NotFound(Text("Такого файла в сообщении нет.", "The message has no such file."))
        return download(found.name, files.get_blob(connection, found.blob))


def put_on_claim(visit: Visit, message: int, claim_id: str) -> None:
    with visit.store.db.write() as connection:
        stored = visit.store.load(connection, claim_id, for_update=True)
        intake.file_on_claim(visit.store, connection, message, stored, visit.user.login, visit.now)
    # The handler's notice is safe in the outbox, and goes with the post office's next round in any case.
    with suppress(Unavailable):
        visit.wait(visit.services.desk.ring_post_office())


def _shelve(visit: Visit, message: int, status: str, then: str) -> Response:
    with visit.store.db.write() as connection:
        is_taken = messages.get(connection, message, for_update=True).claim is not None
        if not is_taken:
            messages.update(connection, message, status=status, handled_by=visit.user.login)
    return _message_page(visit, message, 409, intake.TAKEN) if is_taken else redirect(then)


def _message_page(visit: Visit, message: int, status: int = 200, problem: Text | None = None) -> Response:
    with visit.store.db.read() as connection:
        [found] = shown(connection, [messages.get(connection, message)])
        on_claim = connection.execute(select(claims).where(claims.c.serial == found.row.claim)).first()
        offered: Sequence[Record] = [] if on_claim else _offered(visit, connection, found)
    names = names_of(visit.staff())
    return page(
        visit, "inbox/message.html", status, m=found, on_claim=on_claim, offered=offered, problem=problem, names=names
    )


def _offered(visit: Visit, connection: Connection, message: Shown) -> Sequence[Record]:
    """Looked up afresh: the claim may be newer than the message, and the public page looks nothing up."""
    if text := visit.query("text"):
        return lists.list_claims(
            visit.store, connection, lists.Filter(text=text, sight=visit.sight), visit.now, MOST_FOUND
        )
    row = message.row
    said = "\n".join([message.details.get("policy") or "", row.subject, row.text])
    found = matching.suggestions(visit.store, connection, row.address, said, visit.now)
    return list(_claims(visit, connection, {*found, *message.details.get("suggested", ())}).values())


def _claims(visit: Visit, connection: Connection, serials: set[int]) -> dict[int, Record]:
    query = select(claims).where(claims.c.serial.in_(serials), visit.sight.over(claims.c.serial))
    return {row.serial: row for row in connection.execute(query)}
