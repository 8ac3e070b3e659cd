"""Routes for whatever watches the server: health and metrics."""

import asyncio

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest

from claimclock.basics.errors import Unavailable
from claimclock.store import board, outbox
from claimclock.store.database import get_mark
from claimclock.web.api.access import ApiSupervisor
from claimclock.web.api.schema import answers
from claimclock.web.services import Services, WithServices

router = APIRouter()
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
