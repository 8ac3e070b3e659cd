"""The claimant's page, and the links that open it. Its template is given only what the claimant may see."""

from fastapi import APIRouter, Response

from claimclock.basics.dates import DAY
from claimclock.basics.errors import BadInput, Conflict, NotFound
from claimclock.basics.text import Text
from claimclock.states.assessment import Assessment
from claimclock.states.checklist import ChecklistItem, missing
from claimclock.states.deadlines import RECOVERY_LIMITATION, Status
from claimclock.states.explanations import explain
from claimclock.states.state import UNDECIDED, State
from claimclock.store import files, tokens
from claimclock.store.claims import Stored
from claimclock.web.errors import status_of
from claimclock.web.pages.display.labels import OTHER_DOCUMENT
from claimclock.web.pages.forms.uploads import uploaded
from claimclock.web.pages.handler.claim import claim_page
from claimclock.web.pages.render import address, page
from claimclock.web.pages.visit import Anyone, SignedIn, Visit, redirect

router = APIRouter()
MOST_FILES = 40


@router.post("/claims/{id}/links")
def issue_link(visit: SignedIn, id: str) -> Response:
    settings, serial = visit.store.settings, visit.load(id).row.serial
    with visit.store.db.write() as connection:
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
    return _shown(visit, secret, _opened(visit, secret))


@router.post("/status/{secret}/files")
def upload(visit: Anyone, secret: str) -> Response:
    store, stored, document = visit.store, _opened(visit, secret), visit.posted("document")
    try:
        if stored.claim.facts.closed:
            raise Conflict(Text("Дело закрыто, файлы не принимаются.", "The claim is closed, and takes no files."))
        if document and document not in stored.claim.facts.outstanding:
            raise BadInput.at("", Text("Этот документ уже не нужен.", "This document is no longer needed."))
        received = uploaded(visit)
        with store.db.write() as connection:
            serial = store.load(connection, stored.row.id, for_update=True).row.serial
            for name, content in received:
                files.attach(connection, serial, document, name, content, None, visit.now)
            if sum(each.uploaded_by is None for each in files.attachments_of(connection, serial)) > MOST_FILES:
                raise Conflict(
                    Text(
                        "По одному делу здесь можно загрузить до {n} файлов. Остальные передайте страховщику иначе.",
                        "Up to {n} files can be uploaded here for one claim. Send the insurer the rest another way.",
                        n=MOST_FILES,
                    )
                )
    except (BadInput, Conflict) as error:
        return _shown(visit, secret, stored, status_of(error), error.text)
    return redirect(address(f"/status/{secret}", done="uploaded", lang=visit.query("lang")))


def _opened(visit: Visit, secret: str) -> Stored:
    with visit.store.db.read() as connection:
        if not (claim_id := tokens.claim_for(connection, secret, visit.now)):
            raise NotFound(
                Text(
                    "Ссылка не действует: она отозвана или устарела. Попросите у страховщика новую.",
                    "This link is revoked or has expired. Ask the insurer for a new one.",
                )
            )
        stored = visit.store.load(connection, claim_id)
    visit.guest_language = stored.claim.facts.report.language or visit.store.settings.language
    return stored


def _outward_state(assessment: Assessment) -> State:
    """That a decision awaits approval is the insurer's own affair."""
    if assessment.state is not State.APPROVAL:
        return assessment.state
    return next(state for state, _ in reversed(assessment.facts.stages) if state is not State.APPROVAL)


def _shown(visit: Visit, secret: str, stored: Stored, status: int = 200, problem: Text | None = None) -> Response:
    assessment = visit.store.assess(stored, visit.now)
    facts, state = assessment.facts, _outward_state(assessment)
    needed: list[ChecklistItem] = missing(facts, assessment.deadlines) if state in UNDECIDED else []
    with visit.store.db.read() as connection:
        sent = [each for each in files.attachments_of(connection, stored.row.serial) if each.uploaded_by is None]
    return page(
        visit,
        "status.html",
        status,
        me=None,
        banners=[],
        secret=secret,
        problem=problem,
        number=facts.report.number,
        policy_number=facts.policy.number,
        peril=facts.rulebook.perils[facts.report.peril].title,
        occurred=facts.occurred.day,
        notified=facts.notified.day,
        state=state,
        deadlines=[
            (each, explain(facts, each))
            for each in assessment.deadlines
            if each.name != RECOVERY_LIMITATION and each.status is not Status.VOID
        ],
        deferrals=[(each.at.day, each.ground) for each in facts.open_deferrals(assessment.today)],
        granted=facts.signed() if facts.acts else None,
        paid=facts.paid(),
        needed=needed,
        other_document=OTHER_DOCUMENT,
        sent=[(each, facts.rulebook.document_title(each.document) if each.document else None) for each in sent],
    )
