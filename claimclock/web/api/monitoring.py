"""Routes for whatever watches the server: health and metrics."""

import asyncio
import logging
from dataclasses import dataclass

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST, Metric, generate_latest

from claimclock.basics.errors import Unavailable
from claimclock.operations.gauges import department_gauges, gauge
from claimclock.operations.storage import Fault, StorageCheck
from claimclock.store.database import get_mark
from claimclock.web.api.access import ApiSupervisor
from claimclock.web.api.schema import answers
from claimclock.web.services import Services, WithServices

router = APIRouter()
HEALTH_SECONDS = 5
log = logging.getLogger(__name__)


class Health:
    """One for each application."""

    def __init__(self, services: Services) -> None:
        self.services, self.storage = services, StorageCheck(services.store.settings, services.store.db)
        self._last_fault: Fault | None = None

    @classmethod
    def of(cls, request: Request) -> "Health":
        state = request.app.state
        if not hasattr(state, "health"):
            state.health = cls(state.services)
        health: Health = state.health
        return health

    async def require(self) -> None:
        desk = self.services.desk
        try:
            async with asyncio.timeout(HEALTH_SECONDS):
                await asyncio.to_thread(self._require_storage)
                if not await desk.is_reachable():
                    raise Unavailable("Temporal is unreachable")
                if not self.services.has_worker and not await desk.has_workers():
                    raise Unavailable("no worker is running")
        except TimeoutError:
            raise Unavailable("the database or Temporal does not answer") from None

    def _require_storage(self) -> None:
        with self.services.store.db.read() as connection:
            get_mark(connection, "rules")
        before, self._last_fault = self._last_fault, (fault := self.storage.fault())
        if fault:
            if not before:
                log.error("%s", fault.words)
            raise Unavailable(fault.gist)


@dataclass
class _Collected:
    families: list[Metric]

    def collect(self) -> list[Metric]:
        return self.families


@router.get("/healthz", responses=answers(200, "Object"))
async def health(request: Request, services: WithServices) -> Response:
    """200 while claims can be taken and stored. Needs no token."""
    await Health.of(request).require()
    return JSONResponse(
        {"status": "ok", "mail": "configured" if services.store.settings.smtp_url else "not configured"}
    )


@router.get("/metrics", response_class=Response, responses=answers(200, "text/plain", 403))
async def prometheus_metrics(request: Request, services: WithServices, _user: ApiSupervisor) -> Response:
    """This process's counters, and the department's totals."""
    totals = await asyncio.to_thread(department_gauges, services.store, services.clock())
    try:
        await Health.of(request).require()
        is_healthy = True
    except Unavailable:
        is_healthy = False
    collected = _Collected([*totals, gauge("healthy", "1 while /healthz answers 200", is_healthy)])
    content = await asyncio.to_thread(lambda: generate_latest() + generate_latest(collected))
    return Response(content, media_type=CONTENT_TYPE_LATEST)
