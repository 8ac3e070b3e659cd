"""The digests of each working morning, and the sweep that gives claims their timers back."""

from datetime import timedelta

from temporalio import workflow
from temporalio.common import RetryPolicy
from temporalio.exceptions import ActivityError

from claimclock.workflows.common import history_is_long, sleep_until
from claimclock.workflows.post_office import ring_post_office

with workflow.unsafe.imports_passed_through():
    from claimclock.activities.messages import DigestRun, Round
    from claimclock.activities.upkeep import UpkeepActivities

KEEP_TRYING = RetryPolicy(maximum_interval=timedelta(seconds=15))
TIME_LIMIT = timedelta(minutes=5)


@workflow.defn(name="Digests")
class DigestsWorkflow:
    @workflow.run
    async def run(self, run: DigestRun) -> None:
        if not run.continued:
            # This workflow never ends, so a fresh start means that Temporal is new or has lost its data.
            await workflow.execute_local_activity_method(
                UpkeepActivities.mark_all_claims, start_to_close_timeout=TIME_LIMIT, retry_policy=KEEP_TRYING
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
                await workflow.sleep(timedelta(minutes=1))
            else:
                await ring_post_office()
                await sleep_until(upcoming.at, unless=lambda: False)
        workflow.continue_as_new(DigestRun(continued=True))


@workflow.defn(name="Sweep")
class SweepWorkflow:
    """Has each marked claim review itself, starting its workflow if there is none."""

    @workflow.run
    async def run(self) -> None:
        while await workflow.execute_activity_method(
            UpkeepActivities.nudge_marked_claims,
            start_to_close_timeout=timedelta(minutes=30),
            heartbeat_timeout=timedelta(seconds=20),
            retry_policy=KEEP_TRYING,
        ):
            if history_is_long():
                workflow.continue_as_new()
