"""The access log, and restricting a claim to its handler and the supervisors."""

from contextlib import suppress

from fastapi import APIRouter, Response
from sqlalchemy import Connection

from claimclock.basics.dates import DAY, midnight
from claimclock.basics.errors import BadInput, Conflict, NotFound
from claimclock.basics.text import Text
from claimclock.reports.scope import read_day
from claimclock.store import access_log, restrictions
from claimclock.store.access_log import ACTION_TITLES, ACTIONS, Search
from claimclock.web.pages.display.access_words import subject_words
from claimclock.web.pages.display.vocabulary import NOT_USERS
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Overseer, Supervisor, Visit, redirect

router = APIRouter()
A_PAGE = 100
LABELS = {
    "login": Text("Кто", "Who"),
    "action": Text("Что", "What"),
    "claim": Text("Дело", "Claim"),
    "since": Text("С даты", "From"),
    "through": Text("По дату", "Through"),
}


@router.get("/access-log")
def show_access_log(visit: Overseer) -> Response:
    with visit.store.db.read() as connection:
        try:
            found, problem = access_log.entries(connection, _search(visit, connection), A_PAGE + 1), None
        except BadInput as error:
            found, problem = [], error.problems[0]
        hidden = visit.sight.hidden_among(connection, {each.claim for each in found if each.claim})
    return page(
        visit,
        "access_log.html",
        422 if problem else 200,
        entries=found[:A_PAGE],
        before=found[A_PAGE - 1].id if len(found) > A_PAGE else None,
        hidden=hidden,
        problem=problem,
        asked={name: visit.query(name) for name in LABELS},
        subject_words=subject_words,
        NOT_USERS=NOT_USERS,
        LABELS=LABELS,
        ACTIONS=ACTION_TITLES,
    )


def _search(visit: Visit, connection: Connection) -> Search:
    since, through = (read_day(visit.request.query_params, name) for name in ("since", "through"))
    action, claim, before = next((each for each in ACTIONS if each == visit.query("action")), None), None, 0
    if visit.query("action") and not action:
        raise BadInput.at("action", Text("неизвестное действие", "unknown action"))
    if visit.query("claim"):
        try:
            claim = visit.store.load(connection, visit.find(connection, visit.query("claim"))).row
        except (NotFound, Conflict) as error:
            raise BadInput.at("claim", error.text) from None
    with suppress(ValueError):
        before = int(visit.query("before")[:18])
    zone = visit.store.settings.zone
    first, after_last = midnight(since, zone) if since else None, midnight(through + DAY, zone) if through else None
    return Search(visit.query("login"), action, claim, first, after_last, before)


@router.post("/claims/{id}/restriction")
def restrict_claim(visit: Supervisor, id: str) -> Response:
    if (wanted := visit.posted("restricted")) not in ("yes", "no"):
        raise BadInput.at("restricted", Text("нужно yes или no", "must be yes or no"))
    with visit.store.db.write() as connection:
        row = visit.store.load(connection, id).row
        restrictions.restrict(connection, row, wanted == "yes", visit.user.login, visit.client, visit.now)
    return redirect(f"/claims/{id}?done=saved")
