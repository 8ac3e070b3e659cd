"""The claimant's page, and the links that open it. Its template is given only what the claimant may see."""

from contextlib import suppress
from hashlib import sha256
from typing import NamedTuple

from fastapi import APIRouter, Response

from claimclock.activities.intake import file_on_claim
from claimclock.activities.news import tell_handler
from claimclock.activities.printing import printed
from claimclock.basics.dates import DAY
from claimclock.basics.errors import BadInput, Conflict, NotFound, Unavailable
from claimclock.basics.models import Line, Model, Prose
from claimclock.basics.text import Text
from claimclock.incoming.decoding import safe
from claimclock.incoming.reading import same_address
from claimclock.store import addresses, files, messages, tokens
from claimclock.store.claims import Stored
from claimclock.store.message_tables import messages as message_table
from claimclock.store.users import Staff
from claimclock.web.api.claims import PDF
from claimclock.web.errors import status_of
from claimclock.web.pages.claimant import outward
from claimclock.web.pages.display.labels import OTHER_DOCUMENT
from claimclock.web.pages.forms.uploads import uploaded
from claimclock.web.pages.handler.claim import claim_page
from claimclock.web.pages.render import address, page
from claimclock.web.pages.visit import Anyone, SignedIn, Visit, redirect
from claimclock.web.services import download

router = APIRouter()
MOST_FILES, QUESTIONS_A_DAY = 40, 10
_TOO_MANY_FILES = Text(
    "По одному делу здесь можно загрузить до {n} файлов. Остальные передайте страховщику иначе.",
    "Up to {n} files can be uploaded here for one claim. Send the insurer the rest another way.",
    n=MOST_FILES,
)
_TOO_MANY_QUESTIONS = Text(
    "За сутки здесь можно задать до {n} вопросов. Дождитесь ответа или позвоните страховщику.",
    "Up to {n} questions a day can be asked here. Wait for the answer, or phone the insurer.",
    n=QUESTIONS_A_DAY,
)


class Question(Model):
    text: Prose
    contact: Line | None = None


class Link(NamedTuple):
    """`reader` is the address that it was mailed to. A link that a handler handed out has none."""

    secret: str
    stored: Stored
    reader: str


@router.post("/claims/{id}/links")
def issue_link(visit: SignedIn, id: str) -> Response:
    settings, serial = visit.store.settings, visit.load(id).row.serial
    with visit.store.db.write() as connection:
        files.require_not_erased(connection, serial)
        secret = tokens.issue(
            connection, "link", visit.now, claim=serial, expires_at=visit.now + DAY * settings.link_days
        )
    return claim_page(visit, id, link=f"{settings.base_url}/status/{secret}")


@router.post("/claims/{id}/links/revoke")
def revoke_links(visit: SignedIn, id: str) -> Response:
    serial = visit.load(id).row.serial
    with visit.store.db.write() as connection:
        tokens.revoke_links(connection, serial)
    return redirect(f"/claims/{id}?done=revoked")


@router.get("/status/{secret}")
def show_status(visit: Anyone, secret: str) -> Response:
    return _shown(visit, _opened(visit, secret))


@router.post("/status/{secret}/files")
def upload(visit: Anyone, secret: str) -> Response:
    store, link, document = visit.store, _opened(visit, secret), visit.posted("document")
    facts = link.stored.claim.facts
    try:
        if facts.closed or facts.cancelled:
            raise Conflict(Text("Дело закрыто, файлы не принимаются.", "The claim is closed, and takes no files."))
        if document and document not in facts.outstanding:
            raise BadInput.at("", Text("Этот документ уже не нужен.", "This document is no longer needed."))
        received = uploaded(visit)
        with store.db.write() as connection:
            serial = store.load(connection, link.stored.row.id, for_update=True).row.serial
            added = [files.attach(connection, serial, document, *each, None, visit.now) for each in received]
            mailed = messages.origins_of_files(connection, serial)
            every = files.attachments_of(connection, serial)
            if sum(each.uploaded_by is None and each.id not in mailed for each in every) > MOST_FILES:
                raise Conflict(_TOO_MANY_FILES)
            news = Text("Заявитель загрузил файлы: {n}.", "Files uploaded by the claimant: {n}.", n=len(added))
            tell_handler(connection, store.settings, serial, "upload", str(max(added)), news, visit.now)
    except (BadInput, Conflict) as error:
        return _shown(visit, link, status_of(error), error.text)
    return _done(visit, secret, "uploaded")


@router.post("/status/{secret}/questions")
def ask(visit: Anyone, secret: str) -> Response:
    link = _opened(visit, secret)
    try:
        typed = {name: value for name in Question.model_fields if (value := safe(visit.posted(name)).strip())}
        if "text" not in typed:
            raise BadInput.at("", Text("Напишите вопрос.", "Write your question."))
        _record(visit, link, Question.read(typed))
    except (BadInput, Conflict) as error:
        return _shown(visit, link, status_of(error), error.text)
    return _done(visit, secret, "asked")


@router.get("/status/{secret}/papers/{paper}")
def download_own_paper(visit: Anyone, secret: str, paper: int) -> Response:
    stored = _opened(visit, secret).stored
    with visit.store.db.read() as connection:
        offered = [each.id for each, _ in outward.outward_papers(connection, stored.row.serial)]
    if paper not in offered or stored.claim.facts.cancelled:
        raise NotFound(Text("Такого документа нет.", "There is no such document."))
    return download(*printed(visit.store.db, paper, stored.row.serial), PDF)


def _record(visit: Visit, link: Link, question: Question) -> None:
    reader = same_address(link.reader)
    parties = addresses.parties_of(link.stored.claim).values()
    asked = f"{link.secret} {visit.key} {question.text}".encode(errors="replace")
    new = messages.NewMessage(
        key=f"question:{sha256(asked).hexdigest()}",
        channel="question",
        at=visit.now,
        name=next((each.name for each in parties if each.email and same_address(each.email) == reader), ""),
        address=reader,
        text=question.text,
        details={"reader": reader, "phone": question.contact},
    )
    with visit.store.db.write() as connection:
        stored = visit.store.load(connection, link.stored.row.id, for_update=True)
        if message := messages.add(connection, new, visit.now, None):
            file_on_claim(visit.store, connection, message, stored, None, visit.now)
            here = message_table.c.claim == stored.row.serial
            if messages.count_since(connection, "question", visit.now - DAY, here) > QUESTIONS_A_DAY:
                raise Conflict(_TOO_MANY_QUESTIONS)


def _done(visit: Visit, secret: str, done: str) -> Response:
    # The handler's notice is safe in the outbox, and goes with the post office's next round in any case.
    with suppress(Unavailable):
        visit.wait(visit.services.desk.ring_post_office())
    return redirect(address(f"/status/{secret}", done=done, lang=visit.query("lang")))


def _opened(visit: Visit, secret: str) -> Link:
    with visit.store.db.read() as connection:
        if not (claim_id := tokens.claim_for(connection, secret, visit.now)):
            raise NotFound(
                Text(
                    "Ссылка не действует: она отозвана или устарела. Попросите у страховщика новую.",
                    "This link is revoked or has expired. Ask the insurer for a new one.",
                )
            )
        stored, reader = visit.store.load(connection, claim_id), tokens.label_of(connection, secret)
    visit.guest_language = stored.claim.facts.report.language or visit.store.settings.language
    return Link(secret, stored, reader)


def _shown(visit: Visit, link: Link, status: int = 200, problem: Text | None = None) -> Response:
    assessment, serial = visit.store.assess(link.stored, visit.now), link.stored.row.serial
    facts = assessment.facts
    if facts.cancelled:
        return page(visit, "claimant/cancelled.html", status, me=None, banners=[], number=facts.report.number)
    with visit.store.db.read() as connection:
        claim = outward.outward_claim(assessment, Staff(connection, visit.today), visit.store.settings.insurer_address)
        sent = outward.own_files(connection, serial, link.reader)
        questions = outward.own_questions(connection, serial, link.reader)
        papers = outward.outward_papers(connection, serial)
    return page(
        visit,
        "status.html",
        status,
        me=None,
        banners=[],
        secret=link.secret,
        reader=link.reader,
        problem=problem,
        other_document=OTHER_DOCUMENT,
        sent=[(each, facts.rulebook.document_title(each.document) if each.document else None) for each in sent],
        questions=[(each.at.astimezone(facts.zone), each.text) for each in questions],
        papers=[(each.id, title, each.issued_at.astimezone(facts.zone).date()) for each, title in papers],
        **claim,
    )
