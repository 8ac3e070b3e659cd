"""Routes about the whole department: health, metrics, rulebooks, the board and the feed of events."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest

from claimclock.basics.errors import BadInput, NotFound, Unavailable
from claimclock.states.report import money
from claimclock.store import board, feed, outbox
from claimclock.store.database import get_mark
from claimclock.web.api.access import STRICT, ApiSupervisor, ApiUser
from claimclock.web.api.schema import answers
from claimclock.web.errors import asked_language
from claimclock.web.services import Services, WithServices

router = APIRouter(tags=["department"])
HEALTH_SECONDS = 5


def _touch_database(services: Services) -> None:
    with services.store.db.read() as connection:
        get_mark(connection, "rules")


@router.get("/healthz", responses=answers(200, "Object"))
async def health(services: WithServices) -> Response:
    """200 once claims can be taken. Needs no token."""
    try:
        async with asyncio.timeout(HEALTH_SECONDS):
            await asyncio.to_thread(_touch_database, services)
            if not await services.desk.is_reachable():
                raise Unavailable("Temporal is unreachable")
            if not services.has_worker and not await services.desk.has_workers():
                raise Unavailable("no worker is running")
    except TimeoutError:
        raise Unavailable("the database or Temporal does not answer") from None
    return JSONResponse(
        {"status": "ok", "mail": "configured" if services.store.settings.smtp_url else "not configured"}
    )


@router.get("/metrics", response_class=Response, responses=answers(200, "text/plain", 403))
def prometheus_metrics(services: WithServices, _user: ApiSupervisor) -> Response:
    """This process's counters, and the department's totals."""
    totals = CollectorRegistry()
    claims = Gauge("claimclock_claims", "Claims in each list", ["view"], registry=totals)
    letters = Gauge("claimclock_outbox_letters", "Letters not yet delivered", ["status"], registry=totals)
    with services.store.db.read() as connection:
        for view, count in board.view_counts(services.store, connection, services.clock()).items():
            claims.labels(view).set(count)
        for status, count in outbox.counts(connection).items():
            letters.labels(status).set(count)
    return Response(generate_latest() + generate_latest(totals), media_type=CONTENT_TYPE_LATEST)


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
    services: WithServices,
    _user: ApiUser,
    cursor: Annotated[int, Query(ge=0, le=2**62, description="`next_cursor` of the page before.")] = 0,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> Response:
    """Every registration and step, each exactly once. An empty page means that you have caught up."""
    events = feed.events_after(services.store.db, cursor, limit)
    return JSONResponse({"items": events, "next_cursor": events[-1]["cursor"] if events else cursor})
