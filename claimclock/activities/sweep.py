"""The sweep: brings list rows up to date with new rules, and wakes the claims that are marked for it."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Sequence
from datetime import datetime

from temporalio import activity

from claimclock.activities.failures import as_application_error
from claimclock.activities.messages import Round
from claimclock.basics.errors import Unavailable
from claimclock.states.assessment import Assessment
from claimclock.states.tasks import Task
from claimclock.states.watch import watch
from claimclock.store import claims, tasks, waking
from claimclock.store.claims import Store
from claimclock.store.rows import list_row
from claimclock.store.tables import Record

CLAIMS_A_SWEEP = 500
# A handler's step queues behind the sweep's calls, so it waits about as long as one of them takes.
QUICK_ANSWER_SECONDS = 0.25
FEWEST_AT_ONCE, MOST_AT_ONCE = 4, 100
log = logging.getLogger(__name__)


class Pace:
    """How many claims to wake at once: more while the workers answer quickly, fewer when they do not."""

    def __init__(self) -> None:
        self.at_once = float(FEWEST_AT_ONCE)

    def answered_in(self, seconds: float) -> None:
        change = 1 / self.at_once if seconds < QUICK_ANSWER_SECONDS else -0.25
        self.at_once = min(max(self.at_once + change, FEWEST_AT_ONCE), MOST_AT_ONCE)


class SweepActivities:
    def __init__(self, store: Store, nudge: Callable[[str], Awaitable[None]]) -> None:
        self.store, self.nudge, self.pace = store, nudge, Pace()

    @activity.defn
    def mark_all_claims(self) -> None:
        with as_application_error(), self.store.db.write() as connection:
            waking.mark(connection)

    @activity.defn
    def relist_claims(self, turn: Round) -> bool:
        """One batch of the open claims, after a change to the calendar, key rate or settings. True if there was one."""
        with as_application_error():
            with self.store.db.read() as connection:
                if not (place := waking.relisting(connection)):
                    return False
                batch = waking.watched_after(connection, place, CLAIMS_A_SWEEP)
            for row in batch:
                try:
                    self._relist(row.id, turn.now)
                except Unavailable:
                    raise
                except Exception:
                    log.exception("the claim cannot be relisted; it is left to its workflow", extra={"claim": row.id})
                    self._mark([row.id])
                activity.heartbeat()
            with self.store.db.write() as connection:
                waking.move_relisting(connection, place, batch[-1].serial if batch else None)
        return True

    def _relist(self, claim_id: str, now: datetime) -> None:
        store = self.store
        with store.db.read() as connection:
            stored = store.load(connection, claim_id)
            its_tasks = tasks.tasks_of(connection, stored.row.serial)
        assessment = store.assess(stored, now)
        is_listed_right = list_row(assessment).items() <= stored.row._asdict().items()
        if is_listed_right and not self._must_wake(stored.row, assessment, its_tasks):
            return
        with store.db.write() as connection:
            stored = store.load(connection, claim_id, for_update=True)
            assessment = store.assess(stored, now)
            claims.rewrite_row(connection, stored.row, assessment, {})
            if self._must_wake(stored.row, assessment, its_tasks):
                waking.mark_ids(connection, [claim_id])

    def _must_wake(self, row: Record, assessment: Assessment, its_tasks: list[Task]) -> bool:
        """Its timer or its next due date has moved, or an alert has become true or untrue."""
        facts, told, upcoming = assessment.facts, waking.told(row), assessment.next_deadline
        standing, due, wake_at = watch(assessment, self.store.settings.office(facts.law.calendar), told, its_tasks)
        overdue_at = upcoming.due.end(facts.zone) if upcoming and upcoming.due else None
        return (wake_at, overdue_at) != (row.wake_at, row.overdue_at) or bool(due or told - standing)

    @activity.defn
    async def nudge_marked_claims(self) -> bool:
        """One batch. True if there may be more."""
        with as_application_error():
            marked, missed = await asyncio.to_thread(self._marked), list[str]()
            async with asyncio.TaskGroup() as calls:
                running: set[asyncio.Task[None]] = set()
                for row in marked:
                    while len(running) >= self.pace.at_once:
                        _, running = await asyncio.wait(running, return_when=asyncio.FIRST_COMPLETED)
                    running.add(calls.create_task(self._nudge(row.id, missed)))
            await asyncio.to_thread(self._unmark, marked, missed)
        return len(missed) < len(marked)

    async def _nudge(self, claim_id: str, missed: list[str]) -> None:
        started = time.monotonic()
        try:
            await self.nudge(claim_id)
        except Exception:
            log.warning("the claim cannot be reached; it stays marked", exc_info=True, extra={"claim": claim_id})
            missed.append(claim_id)
        self.pace.answered_in(time.monotonic() - started)
        activity.heartbeat()

    def _marked(self) -> Sequence[Record]:
        with self.store.db.read() as connection:
            return waking.batch(connection, CLAIMS_A_SWEEP)

    def _mark(self, claim_ids: Sequence[str]) -> None:
        with self.store.db.write() as connection:
            waking.mark_ids(connection, claim_ids)

    def _unmark(self, nudged: Sequence[Record], missed: Sequence[str]) -> None:
        with self.store.db.write() as connection:
            # One more mark keeps a missed claim from being cleared, and puts it behind the others.
            waking.mark_ids(connection, missed)
            waking.clear(connection, nudged)
