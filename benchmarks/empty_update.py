"""The yardstick: a workflow whose update does nothing."""

from temporalio import workflow


@workflow.defn
class Empty:
    @workflow.run
    async def run(self) -> None:
        await workflow.wait_condition(lambda: False)

    @workflow.update
    async def nothing(self) -> None:
        return None
