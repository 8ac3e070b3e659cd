"""Write a letter on a claim, log a call or paper post, and strike out a mistaken one."""

import json
import re
from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Response
from sqlalchemy import Connection

from claimclock.activities import contacts
from claimclock.activities.contacts import NewContact
from claimclock.activities.writing import MOST_MIB, NewLetter, Writing, can_be_answered
from claimclock.basics.errors import BadInput, ClaimclockError, Unavailable
from claimclock.basics.text import Text, joined
from claimclock.money.parties import Party
from claimclock.states.steps.recovery import recovery_named
from claimclock.store import addresses, files, messages, tables
from claimclock.store.claims import Stored
from claimclock.store.users import names_of
from claimclock.templates.letters import saved_texts
from claimclock.web.pages.forms.fields import Field
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.forms.uploads import uploaded
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Values, Visit, Working, redirect
from claimclock.web.services import download

router = APIRouter()
ON_LETTERHEAD = Text("Оформить на бланке (PDF)", "Put it on the letterhead (PDF)")
_DIRECTIONS = {
    "call": {"out": Text("Мы позвонили", "We called"), "in": Text("Нам позвонили", "They called")},
    "post": {"out": Text("Мы отправили", "We sent it"), "in": Text("Мы получили", "We received it")},
}


@router.get("/claims/{id}/write")
def start_letter(visit: Working, id: str) -> Response:
    stored = visit.load(id)
    with visit.store.db.read() as connection:
        values = _to_start_from(visit, connection, stored)
    return _letter_page(visit, stored, _letter_form(visit, stored, values))


@router.post("/claims/{id}/write")
def send_letter(visit: SignedIn, id: str) -> Response:
    stored = visit.load(id)
    form = _letter_form(visit, stored, visit.form)
    try:
        asked = form.data() | {"reply_to": form.value("reply_to") or None}
        is_a_draft = bool(visit.posted("draft"))
        letter = NewLetter.read(asked | {"on_letterhead": True} if is_a_draft else asked)
        writing = Writing(visit.store, id, letter, visit.user, visit.now, uploaded(visit) if visit.uploads else ())
        if is_a_draft:
            return download(*writing.draft(), "application/pdf")
        message = writing.send(visit.key)
    except ClaimclockError as error:
        return _letter_page(visit, stored, form.fail(error))
    if message.letter:
        # The letter is safe in the outbox, and goes with the post office's next round in any case.
        with suppress(Unavailable):
            visit.wait(visit.services.desk.ring_post_office())
    return redirect(f"/claims/{id}/contacts/{message.id}")


def _to_start_from(visit: Visit, connection: Connection, stored: Stored) -> Values:
    """By `?to=ROLE`, `?text=NAME` and `?reply=MESSAGE`, each on top of the one before."""
    facts, parties = stored.claim.facts, addresses.parties_of(stored.claim)
    _, first = addresses.first_of(parties)
    given = _of_party(None if visit.query("to") == "other" else parties.get(visit.query("to"), first))
    if name := visit.query("text"):
        text = saved_texts.filled(saved_texts.find_text(connection, name).content, facts, visit.store.settings.insurer)
        if text.to != "claimant":
            recovery = recovery_named(facts, None) if text.to == "liable" else None
            given = {"name": recovery.liable} if recovery else {}
        given |= {"subject": text.subject, "text": text.text, "on_letterhead": "yes" * text.on_letterhead}
    if reply := visit.query("reply"):
        number = int(reply) if re.fullmatch("[0-9]{1,18}", reply) else 0
        if not can_be_answered(parent := contacts.message_on(connection, stored.row.serial, number)):
            raise BadInput.at("", Text("На это сообщение не отвечают.", "That message is not one to answer."))
        if "@" in parent.address:
            given |= _of_party(None) | {"name": parent.name or parent.address, "email": parent.address}
        elif parent.name:
            # A call or paper post has no address to answer by email, unless it is from a party to the claim.
            given |= _of_party(next((each for each in parties.values() if each.name == parent.name), None))
            given |= {"name": parent.name} | (
                {"address": parent.address} if parent.channel == "post" and parent.address else {}
            )
        topic = re.sub(r"(?i)^(re: *)+", "", parent.subject)
        given |= {"reply_to": reply, "subject": f"Re: {topic}"[:120] if topic else given.get("subject", "")}
    return {name: [value] for name, value in given.items()}


def _of_party(party: Party | None) -> dict[str, str]:
    return {name: getattr(party, name, None) or "" for name in ("name", "email", "address")}


def _letter_form(visit: Visit, stored: Stored, values: Values) -> Form:
    with visit.store.db.read() as connection:
        issued, held = (
            files.papers_of(connection, stored.row.serial),
            files.attachments_of(connection, stored.row.serial),
        )
    titles = {paper: Text.of(json.loads(paper.title)) for paper in issued}
    papers = {
        str(paper.id): joined([title, visit.local(paper.issued_at).date()], ", ")
        for paper, title in titles.items()
        if not files.is_void(title)
    }
    accepted = {str(each.id): each.name for each in held if each.status == "accepted"}
    hint = Text("Без него письмо нужно распечатать", "With none, the letter is to be printed")
    letter = [
        Field("name", Text("Кому", "To"), required=True),
        Field("email", Text("Электронная почта", "Email"), "email", hint=hint),
        Field("address", Text("Почтовый адрес", "Postal address")),
        Field("subject", Text("Тема", "Subject"), required=True),
        Field("text", Text("Текст", "Text"), "prose", required=True),
        Field("on_letterhead", ON_LETTERHEAD, "flag"),
    ]
    enclosures = [
        Field("papers", Text("Выданные документы", "Issued documents"), "ticks", choices={**papers}),
        Field("files", Text("Файлы дела", "The claim's files"), "ticks", choices={**accepted}),
    ]
    groups = [Group(letter)]
    if offered := [each for each in enclosures if each.choices]:
        groups.append(Group(offered, Text("Приложить из дела", "Attach from the claim"), folded=True))
    return Form(groups, visit.language, values)


def _letter_page(visit: Visit, stored: Stored, form: Form) -> Response:
    language = stored.claim.facts.report.language or visit.store.settings.language
    with visit.store.db.read() as connection:
        texts = [each for each in saved_texts.all_texts(connection).values() if each.content.language == language]
    values: dict[str, Any] = {"texts": texts, "parties": addresses.parties_of(stored.claim), "most_mib": MOST_MIB}
    return page(visit, "writing/letter.html", form.status, claim=stored.row, form=form, **values)


@router.get("/claims/{id}/contacts")
def start_contact(visit: Working, id: str) -> Response:
    stored, channel = visit.load(id), _channel(visit.query("channel"))
    _, party = addresses.first_of(addresses.parties_of(stored.claim))
    address = party.phone if channel == "call" else party.address
    values = {"name": [party.name], "address": [address or ""], "direction": ["out"]}
    return _contact_page(visit, stored, channel, _contact_form(visit, channel, values))


@router.post("/claims/{id}/contacts")
def log_contact(visit: SignedIn, id: str) -> Response:
    stored, channel = visit.load(id), _channel(visit.posted("channel"))
    form = _contact_form(visit, channel, visit.form)
    try:
        contact = NewContact.read(form.data() | {"channel": channel}, form.date_order)
        message = contacts.log_contact(visit.store, id, contact, visit.user, visit.key, visit.now)
    except ClaimclockError as error:
        return _contact_page(visit, stored, channel, form.fail(error))
    return redirect(f"/claims/{id}?tab=messages&done=saved#message-{message.id}")


def _channel(asked: str) -> str:
    return "post" if asked == "post" else "call"


def _contact_form(visit: Visit, channel: str, values: Values) -> Form:
    is_a_call = channel == "call"
    fields = [
        Field("direction", Text("Направление", "Direction"), "select", True, choices={**_DIRECTIONS[channel]}),
        Field("at", Text("Когда", "When"), "when", hint=Text("Если не указано — сейчас", "Now, if left empty")),
        Field(
            "name", Text("С кем", "With whom") if is_a_call else Text("Кому или от кого", "To or from"), required=True
        ),
        Field("address", Text("Телефон", "Phone") if is_a_call else Text("Почтовый адрес", "Postal address")),
        *([] if is_a_call else [Field("reference", Text("Трек-номер или входящий №", "Tracking or entry number"))]),
        Field(
            "text",
            Text("О чём говорили", "What was said") if is_a_call else Text("Что в письме", "What it held"),
            "prose",
            True,
        ),
    ]
    return Form([Group(fields)], visit.language, values)


def _contact_page(visit: Visit, stored: Stored, channel: str, form: Form) -> Response:
    return page(visit, "writing/contact.html", form.status, claim=stored.row, channel=channel, form=form)


@router.get("/claims/{id}/contacts/{message}")
def show_contact(visit: SignedIn, id: str, message: int) -> Response:
    row = visit.load(id).row
    with visit.store.db.read() as connection:
        found = contacts.own_message_on(connection, row.serial, message)
        values = {
            "details": json.loads(found.details),
            "letter": files.get_row(connection, tables.outbox, found.letter) if found.letter else None,
            "attached": messages.files_of(connection, [message])[message],
            "author": names_of(connection, [found.handled_by]).get(found.handled_by),
        }
    return page(visit, "writing/sent.html", claim=row, message=found, **values)


@router.get("/claims/{id}/contacts/{message}/files/{file}")
def download_enclosure(visit: SignedIn, id: str, message: int, file: int) -> Response:
    return download(*contacts.enclosure(visit.store, id, message, file))


@router.post("/claims/{id}/contacts/{message}/strike")
def strike_out(visit: SignedIn, id: str, message: int) -> Response:
    contacts.strike_out(visit.store, id, message, visit.user, visit.now)
    return redirect(f"/claims/{id}/contacts/{message}")
