"""The digests of each working morning, the sweep that gives claims their timers back, and the nightly erasure."""

from datetime import timedelta
from typing import Any

from temporalio import workflow
from temporalio.common import RetryPolicy
from temporalio.exceptions import ActivityError

from claimclock.workflows.common import RING, history_is_long, sleep_until
from claimclock.workflows.post_office import signal_post_office

with workflow.unsafe.imports_passed_through():
    from claimclock.activities.erasure import ErasureActivities
    from claimclock.activities.messages import DigestRun, Round
    from claimclock.activities.sweep import SweepActivities
    from claimclock.activities.upkeep import UpkeepActivities

ERASURE = "erasure"
KEEP_TRYING = RetryPolicy(maximum_interval=timedelta(seconds=15))
TIME_LIMIT = timedelta(minutes=5)
A_BATCH: dict[str, Any] = {
    "start_to_close_timeout": timedelta(minutes=30),
    "heartbeat_timeout": timedelta(seconds=20),
    "retry_policy": KEEP_TRYING,
}


@workflow.defn(name="Digests")
class DigestsWorkflow:
    @workflow.run
    async def run(self, run: DigestRun) -> None:
        if not run.continued:
            # This workflow never ends, so a fresh start means that Temporal is new or has lost its data.
            await workflow.execute_local_activity_method(
                SweepActivities.mark_all_claims, start_to_close_timeout=TIME_LIMIT, retry_policy=KEEP_TRYING
            )
        while not history_is_long():
            try:
                upcoming = await workflow.execute_activity_method(
                    UpkeepActivities.send_digests,
                    Round(now=workflow.now()),
                    # Retried here, with a fresh clock: yesterday's digest is of no use.
                    schedule_to_close_timeout=TIME_LIMIT,
                    retry_policy=RetryPolicy(maximum_attempts=1),
                )
            except ActivityError:
                await workflow.sleep(timedelta(minutes=1), summary="Another try at the digests")
            else:
                await signal_post_office(RING)
                await sleep_until(upcoming.at, unless=lambda: False, summary="The next working morning")
        workflow.continue_as_new(DigestRun(continued=True))


@workflow.defn(name="Sweep")
class SweepWorkflow:
    """Relists open claims under new rules, and has each marked one review itself, starting its workflow if need be."""

    @workflow.run
    async def run(self) -> None:
        while True:
            relisted = workflow.patched("relist") and await workflow.execute_activity_method(
                SweepActivities.relist_claims, Round(now=workflow.now()), **A_BATCH
            )
            nudged = await workflow.execute_activity_method(SweepActivities.nudge_marked_claims, **A_BATCH)
            if not (relisted or nudged):
                return
            if history_is_long():
                workflow.continue_as_new()


@workflow.defn(name="Erasure")
class ErasureWorkflow:
    """Erases what is past the retention period each night, and finishes any erasure that was cut short.

    No claim passes through its history. It ends when no retention period is set.
    """

    def __init__(self) -> None:
        self._asked = False

    @workflow.run
    async def run(self) -> None:
        while not history_is_long():
            self._asked = False
            try:
                upcoming = await workflow.execute_activity_method(
                    ErasureActivities.erase_what_is_due,
                    Round(now=workflow.now()),
                    start_to_close_timeout=timedelta(hours=20),
                    heartbeat_timeout=timedelta(seconds=30),
                    retry_policy=RetryPolicy(maximum_attempts=1),
                )
            except ActivityError:
                await workflow.sleep(timedelta(hours=1), summary="Another try at erasing")
                continue
            if not (upcoming.at or self._asked):
                return
            await sleep_until(upcoming.at, unless=lambda: self._asked, summary="The next night's erasure")
        workflow.continue_as_new()

    @workflow.signal
    def erase_now(self) -> None:
        self._asked = True
