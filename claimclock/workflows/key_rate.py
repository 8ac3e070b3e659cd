"""The daily reading of the key rate."""

from datetime import timedelta

from temporalio import workflow
from temporalio.common import RetryPolicy
from temporalio.exceptions import ActivityError

from claimclock.workflows.common import history_is_long, sleep_until

with workflow.unsafe.imports_passed_through():
    from claimclock.activities.key_rate import KeyRateActivities
    from claimclock.activities.messages import Round

KEY_RATE = "key-rate"


@workflow.defn(name="KeyRate")
class KeyRateWorkflow:
    """It ends when the daily run is no longer set."""

    @workflow.run
    async def run(self) -> None:
        while not history_is_long():
            try:
                upcoming = await workflow.execute_activity_method(
                    KeyRateActivities.read_key_rate,
                    Round(now=workflow.now()),
                    # Retried by the loop, with a fresh clock.
                    schedule_to_close_timeout=timedelta(minutes=5),
                    retry_policy=RetryPolicy(maximum_attempts=1),
                )
            except ActivityError:
                await workflow.sleep(timedelta(minutes=5), summary="Another try at the key rate")
                continue
            if upcoming.at is None:
                return
            await sleep_until(upcoming.at, unless=lambda: False, summary="The next reading of the key rate")
        workflow.continue_as_new()
