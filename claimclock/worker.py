"""The worker: runs the workflows and activities, and keeps the department's standing workflows alive."""

import asyncio
import logging
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from datetime import timedelta
from importlib.metadata import version

from temporalio.worker import Worker

from claimclock.activities.post import PostActivities
from claimclock.activities.recording import ClaimActivities
from claimclock.activities.upkeep import UpkeepActivities
from claimclock.basics.errors import Unavailable
from claimclock.desk import Desk
from claimclock.store import waking
from claimclock.store.database import get_mark, set_mark
from claimclock.templates.letters import Letters
from claimclock.workflows.claim import ClaimWorkflow
from claimclock.workflows.post_office import PostOfficeWorkflow
from claimclock.workflows.upkeep import DigestsWorkflow, SweepWorkflow

WORKFLOWS = (ClaimWorkflow, PostOfficeWorkflow, DigestsWorkflow, SweepWorkflow)
THREADS = 8
KEEPER_SECONDS = 3
log = logging.getLogger(__name__)


def build_worker(desk: Desk, threads: ThreadPoolExecutor) -> Worker:
    store, settings = desk.store, desk.store.settings
    templates = Letters(settings.config / "templates")
    claim, post = ClaimActivities(store, templates), PostActivities(store, templates)
    upkeep = UpkeepActivities(store, templates, desk.refresh)
    return Worker(
        desk.client,
        task_queue=settings.task_queue,
        workflows=WORKFLOWS,
        activities=[
            claim.register_claim,
            claim.record_step,
            claim.review_claim,
            post.deliver_mail,
            upkeep.send_digests,
            upkeep.mark_all_claims,
            upkeep.nudge_marked_claims,
        ],
        activity_executor=threads,
        max_concurrent_activities=4,
        max_concurrent_local_activities=THREADS - 2,
        # Well below the cache's size: a run evicted to make room would lose its local activity.
        max_concurrent_workflow_tasks=min(max(settings.cached_workflows // 2, 2), 32)
        if settings.cached_workflows
        else 1,
        # A waiting claim needs no place here, so memory stays level however many are open.
        max_cached_workflows=settings.cached_workflows,
        sticky_queue_schedule_to_start_timeout=timedelta(seconds=3),
        graceful_shutdown_timeout=timedelta(seconds=3),
    )


class Keeper:
    """Watches for what no timer can: a changed operator file, an import, a Temporal that came back empty."""

    def __init__(self, desk: Desk) -> None:
        self.desk, self.store = desk, desk.store
        self._rules: str | None = None
        self._recovering = True

    async def run(self) -> None:
        while True:
            try:
                await self.check()
            except Unavailable:
                if not self._recovering:
                    log.warning("the database or Temporal is away")
                self._recovering = True
            except Exception:
                log.exception("the keeper's check failed")
            await asyncio.sleep(KEEPER_SECONDS)

    async def check(self) -> None:
        await self.desk.start_routines()
        if await asyncio.to_thread(self._mark_claims):
            await self.desk.start_sweep()
        if self._recovering:
            await self.desk.ring_post_office()
            self._recovering = False

    def _mark_claims(self) -> bool:
        """True if any claim is waiting for the sweep."""
        store, settings = self.store, self.store.settings
        store.reference.law()
        hours = (settings.timezone, settings.office_opens, settings.office_closes)
        rules = " ".join(map(str, (version("claimclock"), store.reference.fingerprint, *settings.stall_limits, *hours)))
        if rules != self._rules or self._recovering:
            with store.db.write() as connection:
                if rules != self._rules and rules != get_mark(connection, "rules"):
                    log.info("the rules changed; claims will follow", extra={"count": waking.mark(connection)})
                    set_mark(connection, "rules", rules)
                waking.mark_latest(connection)
            self._rules = rules
        with store.db.read() as connection:
            return bool(waking.batch(connection, 1))


@asynccontextmanager
async def running_worker(desk: Desk) -> AsyncIterator[None]:
    with ThreadPoolExecutor(THREADS, "activity") as threads:
        async with build_worker(desk, threads):
            keeper = asyncio.create_task(Keeper(desk).run())
            try:
                yield
            finally:
                keeper.cancel()
