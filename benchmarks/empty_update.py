"""The yardstick: a workflow whose update only calls a local activity that does nothing."""

from datetime import timedelta

from temporalio import activity, workflow


@activity.defn
def do_nothing() -> None:
    return None


@workflow.defn
class Empty:
    @workflow.run
    async def run(self) -> None:
        await workflow.wait_condition(lambda: False)

    @workflow.update
    async def nothing_in_an_activity(self) -> None:
        await workflow.execute_local_activity(do_nothing, start_to_close_timeout=timedelta(seconds=30))
