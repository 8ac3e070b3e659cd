"""An admin erases a closed claim, and exports one person's data."""

import asyncio
from contextlib import suppress

from fastapi import APIRouter, Response

from claimclock.activities.erasure import unfinished
from claimclock.basics.errors import BadInput, Conflict, NotFound, Unavailable
from claimclock.basics.text import Text, joined
from claimclock.desk import Desk
from claimclock.states.refusals import Refused
from claimclock.store.privacy.erasing import PARTS, erase, plan_erasure
from claimclock.store.privacy.person import Person, export_person
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Admin, Visit, redirect
from claimclock.web.services import download

router = APIRouter()
_LABELS = {"name": Text("ФИО", "Full name"), "email": Text("Электронная почта", "Email address")}
_NOT_CONFIRMED = Text("Отметьте, что понимаете: данные не вернуть.", "Tick that you know it cannot be undone.")
PATIENCE_SECONDS = 20


@router.get("/personal-data")
def personal_data(visit: Admin) -> Response:
    if not (number := visit.query("claim")):
        return _overview(visit)
    try:
        with visit.store.db.read() as connection:
            return redirect(f"/claims/{visit.find(connection, number)}/erase")
    except (NotFound, Conflict) as error:
        return _overview(visit, 404, error.text)


@router.post("/personal-data/export")
def export(visit: Admin) -> Response:
    """A POST, so that the name is in no address, and so in no proxy's log."""
    try:
        person = Person.read({name: visit.posted(name).strip() or None for name in _LABELS})
        content = export_person(visit.store, person, visit.user.login, visit.now, visit.client)
    except BadInput as error:
        field, cause = error.problems[0]
        return _overview(visit, 422, joined([_LABELS.get(field, field), cause], ": "))
    except NotFound as error:
        return _overview(visit, 404, error.text)
    return download("person.json", content, "application/json")


def _overview(visit: Visit, status: int = 200, problem: Text | None = None) -> Response:
    return page(visit, "privacy/overview.html", status, problem=problem, labels=_LABELS)


@router.get("/claims/{id}/erase")
def ask(visit: Admin, id: str) -> Response:
    return _erasure_page(visit, id)


@router.post("/claims/{id}/erase")
def erase_claim(visit: Admin, id: str) -> Response:
    visit.load(id)
    if not visit.posted("confirm"):
        return _erasure_page(visit, id, 422, _NOT_CONFIRMED)
    try:
        if plan := plan_erasure(visit.store, id, visit.now):
            erase(visit.store, plan, visit.user.login, visit.now, visit.client)
    except Refused:
        return _erasure_page(visit, id, 409)
    visit.wait(_finish(visit.services.desk))
    return redirect(f"/claims/{id}/erase")


async def _finish(desk: Desk) -> None:
    """What takes longer than a browser should wait is left to a worker."""
    try:
        await asyncio.wait_for(desk.finish_erasures(), PATIENCE_SECONDS)
    except (Unavailable, TimeoutError):
        with suppress(Unavailable):
            await desk.start_erasure()


def _erasure_page(visit: Visit, claim_id: str, status: int = 200, problem: Text | None = None) -> Response:
    stored, plan = visit.load(claim_id), None
    try:
        plan = plan_erasure(visit.store, claim_id, visit.now)
    except Refused as refused:
        problem = refused.text
    return page(
        visit,
        "privacy/erase.html",
        status,
        id=claim_id,
        a=visit.store.assess(stored, visit.now),
        row=stored.row,
        names=names_of(visit.staff()),
        plan=plan,
        parts=PARTS,
        problem=problem,
        is_unfinished=any(each.id == claim_id for each in unfinished(visit.store)),
    )
