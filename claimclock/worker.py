"""The worker: runs the workflows and activities, and keeps the department's standing workflows alive."""

import asyncio
import logging
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from datetime import timedelta

from temporalio.worker import UnsandboxedWorkflowRunner, Worker, WorkflowRunner

import claimclock
from claimclock.activities.bookkeeping import bookkeeping
from claimclock.activities.erasure import ErasureActivities, unfinished
from claimclock.activities.imap import MailboxActivities
from claimclock.activities.key_rate import KeyRateActivities
from claimclock.activities.post import PostActivities
from claimclock.activities.recording import ClaimActivities
from claimclock.activities.sweep import SweepActivities
from claimclock.activities.upkeep import UpkeepActivities
from claimclock.basics.errors import Unavailable
from claimclock.desk import Desk
from claimclock.store import waking
from claimclock.store.database import get_mark, set_mark
from claimclock.templates.letters import Letters
from claimclock.workflows.claim import ClaimWorkflow
from claimclock.workflows.inbox import InboxWorkflow
from claimclock.workflows.key_rate import KeyRateWorkflow
from claimclock.workflows.post_office import PostOfficeWorkflow
from claimclock.workflows.upkeep import DigestsWorkflow, ErasureWorkflow, SweepWorkflow

WORKFLOWS = (
    ClaimWorkflow,
    PostOfficeWorkflow,
    DigestsWorkflow,
    SweepWorkflow,
    InboxWorkflow,
    KeyRateWorkflow,
    ErasureWorkflow,
)
THREADS = 8
CHECK_SECONDS, CHECKS_A_REGISTRATION = 3, 10
CHECKS_AN_ERASURE, ERASURE_TAKES = 100, timedelta(minutes=5)

log = logging.getLogger(__name__)


def build_worker(desk: Desk, threads: ThreadPoolExecutor, runner: WorkflowRunner | None = None) -> Worker:
    """With no `runner`, workflows run outside the SDK's sandbox. The tests run every one of them inside it.

    Most steps and wake-ups find their claim out of the cache, and a new sandbox would be two-fifths of their cost.
    """
    store, settings = desk.store, desk.store.settings
    templates = Letters(settings.config / "templates")
    claim = ClaimActivities(store, templates, searchable=lambda: desk.search_attributes.usable)
    post, sweep = PostActivities(store, templates), SweepActivities(store, desk.refresh)
    upkeep = UpkeepActivities(store, templates, desk.refresh)
    return Worker(
        desk.client,
        task_queue=settings.task_queue,
        # Or the SDK makes one by hashing every loaded module, which takes a second.
        build_id=claimclock.__version__,
        workflows=WORKFLOWS,
        workflow_runner=runner or UnsandboxedWorkflowRunner(),
        activities=[
            claim.register_claim,
            claim.record_step,
            claim.review_claim,
            post.deliver_mail,
            MailboxActivities(store).read_mailbox,
            KeyRateActivities(store).read_key_rate,
            ErasureActivities(store, desk.finish_erasures).erase_what_is_due,
            upkeep.send_digests,
            sweep.mark_all_claims,
            sweep.relist_claims,
            sweep.nudge_marked_claims,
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


class ChangeMonitor:
    """Watches for what no timer can: a changed operator file, an import, a Temporal that came back empty."""

    def __init__(self, desk: Desk) -> None:
        self.desk, self.store = desk, desk.store
        self._rules: str | None = None
        self._recovering = True
        self._checks = 0

    async def run(self) -> None:
        while True:
            try:
                await self.check()
            except Unavailable:
                if not self._recovering:
                    log.warning("the database or Temporal is away")
                self._recovering = True
            except Exception:
                log.exception("the check for changes failed")
            await asyncio.sleep(CHECK_SECONDS)

    async def check(self) -> None:
        # Again now and then: an admin may have added them, or Temporal may have lost them.
        if self._recovering or self._checks % CHECKS_A_REGISTRATION == 0:
            await self.desk.search_attributes.register()
        self._checks += 1
        await self.desk.start_routines()
        if await asyncio.to_thread(self._has_work_for_the_sweep):
            await self.desk.start_sweep()
        if await asyncio.to_thread(self._has_erasing_to_do):
            await self.desk.start_erasure()
        if self._recovering:
            await self.desk.ring_post_office()
            self._recovering = False

    def _has_work_for_the_sweep(self) -> bool:
        if (rules := self._rules_in_force()) != self._rules:
            self._follow(rules)
            self._rules = rules
        if self._recovering:
            with self.store.db.write() as connection:
                waking.mark_latest(connection)
        with self.store.db.read() as connection:
            return bool(waking.batch(connection, 1) or waking.relisting(connection))

    def _has_erasing_to_do(self) -> bool:
        """The retention period may have changed since the last start, and whoever began an erasure may have died."""
        if self._recovering:
            return bool(self.store.settings.retention_days or unfinished(self.store))
        is_time = self._checks % CHECKS_AN_ERASURE == 0
        return is_time and bool(unfinished(self.store, before=self.desk.clock() - ERASURE_TAKES))

    def _rules_in_force(self) -> str:
        """The release, and then all else that a deadline or a timer depends on."""
        reference, settings = self.store.reference, self.store.settings
        reference.law()
        hours = (settings.timezone, settings.office_opens, settings.office_closes)
        return " ".join(map(str, (claimclock.__version__, reference.fingerprint, *settings.stall_limits, *hours)))

    def _follow(self, rules: str) -> None:
        with self.store.db.write() as connection:
            before = get_mark(connection, "rules") or ""
            if before == rules:
                return
            if before.partition(" ")[0] == claimclock.__version__:
                log.info("the calendar, key rate or settings changed; open claims will be relisted")
                waking.begin_relisting(connection)
            elif marked := waking.mark(connection):
                log.info("a new release; open claims will be reviewed", extra={"count": marked})
            set_mark(connection, "rules", rules)


@asynccontextmanager
async def running_worker(desk: Desk, runner: WorkflowRunner | None = None) -> AsyncIterator[None]:
    # Before the first task, so that the first claim is already listed.
    await desk.search_attributes.register()
    with ThreadPoolExecutor(THREADS, "activity") as threads:
        async with build_worker(desk, threads, runner), bookkeeping(desk.store, lambda: desk.clock()):
            monitor = asyncio.create_task(ChangeMonitor(desk).run())
            try:
                yield
            finally:
                monitor.cancel()
