"""The claim's page, and the documents that it offers."""

from typing import Any

from fastapi import APIRouter, HTTPException, Response

from claimclock.activities.printing import printed
from claimclock.authoring.publishing import edition_in_use
from claimclock.states.checklist import checklist
from claimclock.store import files, outbox
from claimclock.store.claims import find_original
from claimclock.store.collisions import collisions_of
from claimclock.store.details import HIDDEN_DUPLICATE, duplicates_in_sight
from claimclock.store.restrictions import restriction_of
from claimclock.store.users import Staff
from claimclock.web import temporal_ui
from claimclock.web.api.claims import PDF, penalty_pdf
from claimclock.web.pages.display.actions import actions_for
from claimclock.web.pages.display.journal import journal_lines
from claimclock.web.pages.display.list_rows import time_left
from claimclock.web.pages.display.vocabulary import authors_of
from claimclock.web.pages.handler.tabs import HEADER_LINES, TABS
from claimclock.web.pages.handler.tabs.parts import OpenClaim
from claimclock.web.pages.handler.take_step import options_for
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Visit
from claimclock.web.services import download

router = APIRouter()


@router.get("/claims/{id}")
def show_claim(visit: SignedIn, id: str) -> Response:
    return claim_page(visit, id, tab=visit.query("tab") or TABS[0].name)


def claim_page(visit: Visit, claim_id: str, status: int = 200, tab: str = TABS[0].name, **extra: Any) -> Response:
    """`problem` says why a small form failed, `changes` what it had not seen, and `link` is a claimant's new link."""
    store, shown = visit.store, next((each for each in TABS if each.name == tab), None)
    if not shown:
        raise HTTPException(404)
    with store.db.read() as connection:
        stored = store.load(connection, claim_id)
        visit.only_reads |= bool(stored.row.erased_at)
        claim = OpenClaim(visit, connection, stored, store.assess(stored, visit.now), Staff(connection, visit.today))
        values = _summary(claim) | {"open_tab": shown}
        values["tabs"] = [(each, each.count and each.count(claim)) for each in TABS]
        for line in HEADER_LINES:
            values |= line.values(claim)
        values |= shown.values(claim)
    if extra.get("changes"):
        values["journal"] = journal_lines(claim.assessment, claim.staff)
    return page(visit, "claim.html", status, **values | extra)


def _summary(claim: OpenClaim) -> dict[str, Any]:
    """What the header shows, and every tab may use."""
    visit, connection, stored, assessment, staff = claim
    facts, options, deadline = assessment.facts, options_for(visit, assessment, staff), assessment.next_deadline
    original = facts.cancelled and facts.cancelled.duplicate_of
    in_use = edition_in_use(visit.store.reference.library(), facts.rulebook.name) if visit.user.supervises else ""
    duplicates, has_hidden_duplicate = duplicates_in_sight(connection, stored.row, visit.sight)
    return {
        "id": stored.row.id,
        "a": assessment,
        "version": stored.version,
        "facts": facts,
        "names": authors_of(staff),
        "acting": staff.acting_for(facts.handler),
        "left": deadline and deadline.due and time_left(deadline.due.value, assessment.now, facts.calendar),
        "actions": actions_for(assessment, options),
        "original": original and find_original(connection, original),
        "has_newer_edition": not facts.closed and in_use not in ("", stored.row.edition),
        "is_held": any(user.login == facts.handler for user in staff.active),
        "allowed": [name for name, refusal in options.items() if not refusal and not visit.only_reads],
        "blocked": {name: refusal for name, refusal in options.items() if refusal},
        "workflow_link": not stored.row.erased_at
        and temporal_ui.workflow_link(visit.store.settings, visit.user, stored.row.id),
        "checklist": checklist(facts, assessment.deadlines),
        "duplicates": duplicates,
        "hidden_duplicate": has_hidden_duplicate and HIDDEN_DUPLICATE,
        "restriction": restriction_of(connection, claim.serial),
        "collisions": list(collisions_of(connection, stored.row)),
        "attachments": files.attachments_of(connection, claim.serial),
        "letters": outbox.letters_of(connection, claim.serial)[::-1],
        "header_lines": HEADER_LINES,
        "problem": None,
        "changes": None,
        "link": None,
    }


@router.get("/claims/{id}/papers/{paper}")
def download_paper(visit: SignedIn, id: str, paper: int) -> Response:
    return download(*printed(visit.store.db, paper, visit.load(id).row.serial), PDF)


@router.get("/claims/{id}/penalty.pdf")
def download_penalty(visit: SignedIn, id: str) -> Response:
    return penalty_pdf(visit.services, id)
