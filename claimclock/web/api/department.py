"""Routes about the whole department: rulebooks, the board and the feed of events."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse
from sqlalchemy import select

from claimclock.basics.errors import BadInput, NotFound
from claimclock.states.report import money
from claimclock.store import board, feed
from claimclock.store.restrictions import Sight
from claimclock.store.tables import claims
from claimclock.web import guard
from claimclock.web.api import monitoring
from claimclock.web.api.access import STRICT, ApiSupervisor, ApiUser
from claimclock.web.api.schema import answers
from claimclock.web.errors import asked_language
from claimclock.web.services import WithServices

router = APIRouter(tags=["department"])
router.include_router(monitoring.router)


@router.get("/api/v1/rulebooks", responses=answers(200, "Object"))
def list_rulebooks(request: Request, services: WithServices, _user: ApiUser) -> Response:
    language = asked_language(request)
    books = services.store.reference.library().all()
    return JSONResponse(
        {"items": [{"name": each.name, "title": each.title.to(language), "edition": each.edition} for each in books]}
    )


@router.get("/api/v1/rulebooks/{name}", responses=answers(200, "Object", 404))
def get_rulebook(name: str, services: WithServices, _user: ApiUser) -> Response:
    try:
        return JSONResponse(services.store.reference.library().get(name).as_json())
    except BadInput as error:
        raise NotFound(error.problems[0].cause) from None


@router.get("/api/v1/board", responses=answers(200, "Object", 403))
def get_board(services: WithServices, _user: ApiSupervisor) -> Response:
    """How many claims each `view` holds, the penalty owed and to come, and what unconfirmed steps took off it."""
    store, now = services.store, services.clock()
    with store.db.read() as connection:
        penalty = board.penalty_totals(connection, now.astimezone(store.settings.zone).date())
        counts, taken_off = board.view_counts(store, connection, now), board.penalty_taken_off(connection)
    totals = {name: money(total) for name, total in penalty._asdict().items()}
    return JSONResponse({"counts": counts, "penalty": totals, "penalty_taken_off": money(taken_off)})


@router.get("/api/v1/events", responses=answers(200, "EventPage"), dependencies=STRICT)
def list_events(
    request: Request,
    services: WithServices,
    user: ApiUser,
    cursor: Annotated[int, Query(ge=0, le=2**62, description="`next_cursor` of the page before.")] = 0,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> Response:
    """Every registration and step, each exactly once. An empty page means that you have caught up."""
    guard.require_export(services.store.settings, user)
    if events := feed.events_after(services.store.db, cursor, limit, Sight(user)):
        guard.exported(request, select(claims.c.serial).where(claims.c.id.in_({each["claim_id"] for each in events})))
    return JSONResponse({"items": events, "next_cursor": events[-1]["cursor"] if events else cursor})
