"""The claim's page, and the documents that it offers."""

import json
from typing import Any

from fastapi import APIRouter, Response

from claimclock.activities.printing import printed
from claimclock.basics.text import Text
from claimclock.states.checklist import checklist
from claimclock.states.milestones import milestones
from claimclock.store import files, outbox, tokens
from claimclock.store.claims import likely_duplicates
from claimclock.store.collisions import collisions_of
from claimclock.store.users import Staff
from claimclock.web import temporal_ui
from claimclock.web.api.claims import PDF, penalty_pdf
from claimclock.web.pages.display.journal import Describer, journal_lines
from claimclock.web.pages.display.list_rows import time_left
from claimclock.web.pages.display.payees import payee_lines
from claimclock.web.pages.display.timeline import Timeline
from claimclock.web.pages.display.vocabulary import names_of, vocabulary_of
from claimclock.web.pages.handler.take_step import options_for
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import SignedIn, Visit
from claimclock.web.services import download

router = APIRouter()
# These move a claim on too, but are not what usually comes next: the first are shown quietly, the others folded away.
SELDOM = ("request_documents", "defer", "refuse", "decline", "reopen")
RARE = ("waive_documents", "settle_without_documents", "waive_inspection", "waive_penalty", "confirm")


@router.get("/claims/{id}")
def show_claim(visit: SignedIn, id: str) -> Response:
    return claim_page(visit, id)


def claim_page(visit: Visit, claim_id: str, status: int = 200, **extra: Any) -> Response:
    """`problem` says why a small form failed, `changes` what it had not seen, and `link` is a claimant's new link."""
    store = visit.store
    with store.db.read() as connection:
        stored, staff = store.load(connection, claim_id), Staff(connection, visit.today)
        serial = stored.row.serial
        kept = {
            "duplicates": likely_duplicates(connection, stored.row),
            "collisions": list(collisions_of(connection, stored.row)),
            "attachments": files.attachments_of(connection, serial),
            "letters": outbox.letters_of(connection, serial)[::-1],
            "papers": [(each, Text.of(json.loads(each.title))) for each in files.papers_of(connection, serial)],
            "links": tokens.live_links(connection, serial, visit.now),
        }
    assessment = store.assess(stored, visit.now)
    facts, options = assessment.facts, options_for(visit, assessment)
    words, deadline = Describer(vocabulary_of(facts.rulebook, staff), facts.zone), assessment.next_deadline
    folded = (*RARE, "assess_loss") if facts.loss else RARE
    following = [name for name in assessment.next_steps(options) if name not in folded]
    following.sort(key=lambda name: name in SELDOM)
    return page(
        visit,
        "claim.html",
        status,
        id=claim_id,
        a=assessment,
        version=stored.version,
        facts=facts,
        names=names_of(staff),
        acting=staff.acting_for(facts.handler),
        left=deadline and deadline.due and time_left(deadline.due.value, assessment.now, facts.calendar),
        following=following,
        seldom=SELDOM,
        allowed=[name for name, refusal in options.items() if not refusal and name not in following],
        blocked={name: refusal for name, refusal in options.items() if refusal},
        timeline=Timeline(assessment),
        milestones=milestones(facts),
        payees=payee_lines(assessment, assessment.payees),
        workflow_link=temporal_ui.workflow_link(store.settings, visit.user, claim_id),
        checklist=checklist(facts, assessment.deadlines),
        journal=journal_lines(assessment, staff),
        report=words.details(facts.report, ("number", "handler", "peril")),
        policy=words.details(facts.policy, ("number", "holder", "starts", "ends")),
        exposure=assessment.exposure if visit.user.supervises else [],
        **{"problem": None, "changes": None, "link": None} | kept | extra,
    )


@router.get("/claims/{id}/papers/{paper}")
def download_paper(visit: SignedIn, id: str, paper: int) -> Response:
    return download(*printed(visit.store.db, paper, visit.load(id).row.serial), PDF)


@router.get("/claims/{id}/penalty.pdf")
def download_penalty(visit: SignedIn, id: str) -> Response:
    return penalty_pdf(visit.services, id)
