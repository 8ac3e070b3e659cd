"""The demo's mailbox. Outside the demo there is none."""

import re
from email.message import EmailMessage

from fastapi import APIRouter, HTTPException, Response

from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Anyone, Visit
from claimclock.web.services import download

router = APIRouter()


@router.get("/mailbox")
def show_mailbox(visit: Anyone) -> Response:
    return page(visit, "mailbox.html", messages=list(_messages(visit).items())[::-1])


@router.get("/mailbox/{number}")
def show_message(visit: Anyone, number: int) -> Response:
    message = _message(visit, number)
    body, site = message.get_body(("plain",)), visit.store.settings.base_url
    # Every second part is one of our own addresses, and becomes a link.
    parts = re.split(rf"({re.escape(site)}/[\w/?=&-]*)", body.get_content() if body else "")
    attached = [part.get_filename() for part in message.iter_attachments()]
    return page(visit, "message.html", number=number, message=message, parts=parts, attached=attached, site=site)


@router.get("/mailbox/{number}/{place}")
def download_attachment(visit: Anyone, number: int, place: int) -> Response:
    part = dict(enumerate(_message(visit, number).iter_attachments())).get(place)
    if part is None or not isinstance(content := part.get_payload(decode=True), bytes):
        raise HTTPException(404)
    return download(part.get_filename() or "file", content)


def _messages(visit: Visit) -> dict[int, EmailMessage]:
    if not visit.services.mailbox:
        raise HTTPException(404)
    return dict(visit.services.mailbox.messages.copy())


def _message(visit: Visit, number: int) -> EmailMessage:
    if (message := _messages(visit).get(number)) is None:
        raise HTTPException(404)
    return message
