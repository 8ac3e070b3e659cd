"""Write a letter, log a call or paper post, and keep the saved texts."""

import asyncio
import json
from contextlib import suppress
from secrets import token_hex
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from claimclock.activities import contacts
from claimclock.activities.contacts import NewContact
from claimclock.activities.writing import NewLetter, Writing
from claimclock.basics.errors import Unavailable
from claimclock.store import files, letter_texts, messages, tables
from claimclock.store.tables import Record
from claimclock.store.users import User
from claimclock.templates.letters import saved_texts
from claimclock.templates.letters.saved_texts import LetterText, Saved
from claimclock.web.api.access import ApiSupervisor, ApiUser
from claimclock.web.api.claims import Key, read_body
from claimclock.web.api.schema import answers, body
from claimclock.web.services import Services, WithServices, download

router = APIRouter(prefix="/api/v1", tags=["letters"])
_ADDED = answers(201, "Contact", 404, 409, 413)


def _shown(services: Services, message: Record) -> dict[str, Any]:
    with services.store.db.read() as connection:
        letter = files.get_row(connection, tables.outbox, message.letter) if message.letter else None
        attached = messages.files_of(connection, [message.id])[message.id]
    details = json.loads(message.details)
    return {name: getattr(message, name) for name in ("id", "channel", "direction", "name", "subject", "text")} | {
        "at": message.at.isoformat(),
        "by": message.handled_by,
        "address": letter.recipient if letter else message.address,
        "reference": details.get("reference"),
        "status": letter and letter.status,
        "error": letter and letter.error,
        "struck_by": details.get("struck_by"),
        "files": [{"id": each.id, "name": each.name, "size": each.size} for each in attached],
    }


async def _created(services: Services, claim_id: str, message: Record) -> Response:
    place = f"{router.prefix}/claims/{claim_id}/contacts/{message.id}"
    return JSONResponse(await asyncio.to_thread(_shown, services, message), 201, {"Location": place})


@router.post("/claims/{id}/letters", status_code=201, responses=_ADDED, openapi_extra=body("NewLetter"))
async def write_letter(id: str, request: Request, services: WithServices, user: ApiUser, key: Key = None) -> Response:
    """Send a letter to anyone, or with no `email` draw it on the letterhead to be printed."""
    letter = NewLetter.read(await read_body(request))
    message = await asyncio.to_thread(lambda: Writing(services.store, id, letter, user, services.clock()).send(key))
    if message.letter:
        # The letter is safe in the outbox, and goes with the post office's next round in any case.
        with suppress(Unavailable):
            await services.desk.ring_post_office()
    return await _created(services, id, message)


@router.post("/claims/{id}/contacts", status_code=201, responses=_ADDED, openapi_extra=body("NewContact"))
async def log_contact(id: str, request: Request, services: WithServices, user: ApiUser, key: Key = None) -> Response:
    """Log a call or paper post. It moves no deadline."""
    contact = NewContact.read(await read_body(request))
    message = await asyncio.to_thread(contacts.log_contact, services.store, id, contact, user, key, services.clock())
    return await _created(services, id, message)


@router.get("/claims/{id}/contacts/{message}", responses=answers(200, "Contact", 404))
def get_contact(id: str, message: int, services: WithServices, _user: ApiUser) -> Response:
    """A handler's letter, with how its delivery stands, or a logged call or paper post."""
    with services.store.db.read() as connection:
        found = contacts.own_message_on(connection, services.store.load(connection, id).row.serial, message)
    return JSONResponse(_shown(services, found))


@router.get(
    "/claims/{id}/contacts/{message}/files/{file}",
    response_class=Response,
    responses=answers(200, "application/octet-stream", 404),
)
def get_enclosure(id: str, message: int, file: int, services: WithServices, _user: ApiUser) -> Response:
    return download(*contacts.enclosure(services.store, id, message, file))


@router.post("/claims/{id}/contacts/{message}/strike", responses=answers(200, "Contact", 403, 404, 409))
def strike_out(id: str, message: int, services: WithServices, user: ApiUser) -> Response:
    """Mark it as a mistake. A letter that has not gone is cancelled; one that has is a 409."""
    return JSONResponse(_shown(services, contacts.strike_out(services.store, id, message, user, services.clock())))


def _text(saved: Saved) -> dict[str, Any]:
    return {"name": saved.name, "built_in": saved.is_built_in, **saved.content.model_dump()}


@router.get("/letter-texts", responses=answers(200, "SavedTextList"))
def list_texts(services: WithServices, _user: ApiUser) -> Response:
    with services.store.db.read() as connection:
        return JSONResponse({"items": [*map(_text, saved_texts.all_texts(connection).values())]})


@router.get("/claims/{id}/letter-texts", responses=answers(200, "SavedTextList", 404))
def list_filled_texts(id: str, services: WithServices, _user: ApiUser) -> Response:
    """The saved texts as this claim fills them in. Replace each `[[gap]]` before you send one."""
    store = services.store
    with store.db.read() as connection:
        facts, texts = store.load(connection, id).claim.facts, saved_texts.all_texts(connection).values()
    filled = (each._replace(content=saved_texts.filled(each.content, facts, store.settings.insurer)) for each in texts)
    return JSONResponse({"items": [*map(_text, filled)]})


def _save(services: Services, name: str, content: LetterText, user: User, *, is_new: bool) -> dict[str, Any]:
    with services.store.db.write() as connection:
        if not is_new:
            saved_texts.find_text(connection, name)
        letter_texts.save(connection, name, content.model_dump(), user.login, services.clock())
        return _text(saved_texts.find_text(connection, name))


@router.post(
    "/letter-texts", status_code=201, responses=answers(201, "SavedText", 403, 413), openapi_extra=body("LetterText")
)
async def add_text(request: Request, services: WithServices, user: ApiSupervisor, key: Key = None) -> Response:
    content, name = LetterText.read(await read_body(request)), saved_texts.new_name(user.login, key or token_hex(16))
    return JSONResponse(await asyncio.to_thread(_save, services, name, content, user, is_new=True), 201)


@router.put(
    "/letter-texts/{saved}", responses=answers(200, "SavedText", 403, 404, 413), openapi_extra=body("LetterText")
)
async def change_text(saved: str, request: Request, services: WithServices, user: ApiSupervisor) -> Response:
    content = LetterText.read(await read_body(request))
    return JSONResponse(await asyncio.to_thread(_save, services, saved, content, user, is_new=False))


@router.delete("/letter-texts/{saved}", responses=answers(200, "SavedText", 403, 404))
def delete_text(saved: str, services: WithServices, _user: ApiSupervisor) -> Response:
    """Answers with the text as it was. A built-in one goes back to its own wording."""
    with services.store.db.write() as connection:
        found = saved_texts.find_text(connection, saved)
        letter_texts.delete(connection, saved)
    return JSONResponse(_text(found))
