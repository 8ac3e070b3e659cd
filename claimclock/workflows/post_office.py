"""The one sender of mail. It sleeps until it is signalled, or until a letter's next attempt."""

from datetime import timedelta

from temporalio import workflow
from temporalio.common import RetryPolicy
from temporalio.exceptions import ActivityError, FailureError

from claimclock.workflows.common import POST_OFFICE, RING, SEND_LETTERS, history_is_long, sleep_until, workflow_id

with workflow.unsafe.imports_passed_through():
    from claimclock.activities.messages import RING_COVERS, NextRound, Round
    from claimclock.activities.post import PostActivities

AFTER_FAILURE = timedelta(seconds=5)


@workflow.defn(name="PostOffice")
class PostOfficeWorkflow:
    def __init__(self) -> None:
        self._signalled = True

    @workflow.run
    async def run(self) -> None:
        failures, once_more = 0, None
        while not history_is_long():
            if self._signalled:
                # One signal stands for all the letters that its worker queues in the next moment, so look again.
                self._signalled, once_more = False, workflow.now() + 2 * RING_COVERS
            elif once_more and once_more <= workflow.now():
                once_more = None
            upcoming = await self._round(failures)
            if failures := upcoming.failures:
                # New letters would not revive a dead server.
                await sleep_until(upcoming.at, unless=lambda: False, summary="Another try at the mail server")
            else:
                wake_at = min(filter(None, [upcoming.at, once_more]), default=None)
                await sleep_until(wake_at, unless=lambda: self._signalled, summary="The next letter that is due")
        workflow.continue_as_new()

    @workflow.signal(name=SEND_LETTERS)
    def send_letters(self) -> None:
        self._signalled = True

    @workflow.signal(name=RING)
    def ring(self) -> None:
        self.send_letters()

    async def _round(self, failures: int) -> NextRound:
        try:
            return await workflow.execute_activity_method(
                PostActivities.deliver_mail,
                Round(now=workflow.now(), failures=failures),
                # A round that waited for a worker, or was retried, would judge staleness by an old clock.
                schedule_to_start_timeout=timedelta(minutes=1),
                retry_policy=RetryPolicy(maximum_attempts=1),
                start_to_close_timeout=timedelta(hours=6),  # A relay may take ten minutes over one letter.
                heartbeat_timeout=timedelta(seconds=15),
            )
        except ActivityError:
            return NextRound(at=workflow.now() + AFTER_FAILURE, failures=failures + 1)


async def signal_post_office(signal: str) -> None:
    post_office = workflow.get_external_workflow_handle(workflow_id(workflow.info().task_queue, POST_OFFICE))
    try:
        await post_office.signal(signal)
    except FailureError:
        # The letters are safe in the outbox, and a post office that starts begins with a round.
        workflow.logger.warning("the post office is not running")
