"""The one reader of the department's mailbox."""

from datetime import timedelta

from temporalio import workflow
from temporalio.common import RetryPolicy
from temporalio.exceptions import ActivityError

from claimclock.workflows.common import SEND_LETTERS, history_is_long
from claimclock.workflows.post_office import signal_post_office

with workflow.unsafe.imports_passed_through():
    from claimclock.activities.imap import MailboxActivities, MailboxRound
    from claimclock.activities.messages import Round

INBOX = "inbox"
AFTER_FAILURE = timedelta(seconds=5)


@workflow.defn(name="Inbox")
class InboxWorkflow:
    """No mail passes through its history, only counts. It ends when the mailbox is no longer set."""

    @workflow.run
    async def run(self) -> None:
        failures, was_cut_short = 0, True
        while not history_is_long():
            try:
                done = await self._read_mailbox(failures)
            except ActivityError:
                was_cut_short = True
                await workflow.sleep(AFTER_FAILURE, summary="Another try at the mailbox")
                continue
            if done.pause is None:
                return
            # A round that was cut short may have taken mail too, and handlers must hear of it.
            if done.taken or was_cut_short:
                await signal_post_office(SEND_LETTERS)
            failures, was_cut_short = done.failures, False
            if done.pause:
                summary = "Another try at the mailbox" if failures else "The next look at the mailbox"
                await workflow.sleep(done.pause, summary=summary)
        workflow.continue_as_new()

    async def _read_mailbox(self, failures: int) -> MailboxRound:
        return await workflow.execute_activity_method(
            MailboxActivities.read_mailbox,
            Round(now=workflow.now(), failures=failures),
            # Retried by the loop, with a fresh clock.
            schedule_to_start_timeout=timedelta(minutes=1),
            retry_policy=RetryPolicy(maximum_attempts=1),
            start_to_close_timeout=timedelta(hours=1),
            heartbeat_timeout=timedelta(seconds=10),
        )
