"""A claim's life: take steps one at a time, sleep until something falls due, and end once nothing is left to watch.

The rules live in the activities. The workflow follows only the `Plan` that each one returns, so a corrected guard
or a new calendar never breaks a replay.
"""

import asyncio
from collections.abc import Callable
from datetime import timedelta

from temporalio import workflow
from temporalio.common import RetryPolicy
from temporalio.exceptions import ApplicationError, FailureError

with workflow.unsafe.imports_passed_through():
    from claimclock.activities.messages import ClaimRun, Plan, Receipt, Recorded, Recording, Review, Submission
    from claimclock.activities.recording import ClaimActivities

    # These keep no state, and loading them anew would be a tenth of the cost of waking a claim.
    from claimclock.workflows.common import history_is_long, sleep_until
    from claimclock.workflows.post_office import ring_post_office

# A caller is waiting, so a database that is away fails the step instead of holding it.
ONE_ATTEMPT = RetryPolicy(maximum_attempts=1)
TIME_LIMIT = timedelta(seconds=30)
FIRST_RETRY, LONGEST_RETRY = timedelta(seconds=2), timedelta(minutes=5)


@workflow.defn(name="Claim")
class ClaimWorkflow:
    @workflow.init
    def __init__(self, run: ClaimRun) -> None:
        self._claim_id = run.claim_id
        self._plan = run.plan or Plan(is_open=True)
        self._needs_review = run.plan is None
        self._has_mail = False
        self._retry_after = FIRST_RETRY
        self._one_at_a_time = asyncio.Lock()

    @workflow.run
    async def run(self, _run: ClaimRun) -> None:
        while True:
            if self._needs_review:
                await self._review()
            elif self._has_mail:
                self._has_mail = False
                await ring_post_office()
            elif not (self._is_over() or history_is_long()):
                await self._sleep()
            elif not workflow.all_handlers_finished():
                await workflow.wait_condition(workflow.all_handlers_finished)
            elif self._is_over():
                # A step on a closed claim starts a new run, from the journal.
                return
            else:
                workflow.continue_as_new(ClaimRun(claim_id=self._claim_id, plan=self._plan))

    @workflow.update
    async def register(self, case: Submission) -> Receipt:
        return await self._record(ClaimActivities.register_claim, case)

    @workflow.update
    async def take_step(self, step: Submission) -> Receipt:
        return await self._record(ClaimActivities.record_step, step)

    @workflow.update
    async def refresh(self) -> Plan:
        """The calendar, the settings or the journal changed, or the claim's timers were lost."""
        self._needs_review = True
        await self._review()
        return self._plan

    @workflow.signal
    def refresh_later(self) -> None:
        """`refresh` for a workflow that cannot answer now: Temporal keeps a signal until it can."""
        self._needs_review = True

    @workflow.query
    def plan(self) -> Plan:
        return self._plan

    async def _record(
        self, record: Callable[[ClaimActivities, Recording], Recorded], submission: Submission
    ) -> Receipt:
        async with self._one_at_a_time:
            was_needed, self._needs_review = self._needs_review, False
            try:
                recorded = await workflow.execute_local_activity_method(
                    record,
                    Recording(claim_id=self._claim_id, submission=submission, now=workflow.now()),
                    start_to_close_timeout=TIME_LIMIT,
                    retry_policy=ONE_ATTEMPT,
                )
            except FailureError as failure:
                # A refusal changed nothing. After any other failure, the step may have been committed all the same.
                self._needs_review |= was_needed or not _is_refusal(failure)
                raise
            self._follow(recorded.plan)
            return Receipt(entry=recorded.entry)

    async def _review(self) -> None:
        async with self._one_at_a_time:
            if not self._needs_review:
                return
            self._needs_review = False
            try:
                plan = await workflow.execute_local_activity_method(
                    ClaimActivities.review_claim,
                    Review(claim_id=self._claim_id, now=workflow.now()),
                    start_to_close_timeout=TIME_LIMIT,
                    retry_policy=ONE_ATTEMPT,
                )
            except FailureError:
                # Retried by a timer, so that the next attempt has a fresh clock and steps can pass meanwhile.
                self._plan = Plan(is_open=True, wake_at=workflow.now() + self._retry_after)
                self._retry_after = min(self._retry_after * 2, LONGEST_RETRY)
            else:
                self._follow(plan)

    def _follow(self, plan: Plan) -> None:
        self._plan, self._retry_after = plan, FIRST_RETRY
        self._has_mail |= plan.has_mail

    async def _sleep(self) -> None:
        """Only an earlier wake-up resets the timer. A later one is set when this one fires, off the step's path."""
        set_for = self._plan.wake_at

        def has_news() -> bool:
            wake_at = self._plan.wake_at
            sooner = wake_at is not None and (set_for is None or wake_at < set_for)
            return sooner or self._needs_review or self._has_mail or self._is_over() or history_is_long()

        if await sleep_until(set_for, unless=has_news) and self._plan.wake_at == set_for:
            self._needs_review = True

    def _is_over(self) -> bool:
        return not self._plan.is_open and self._plan.wake_at is None


def _is_refusal(failure: FailureError) -> bool:
    cause = failure.cause or failure
    return isinstance(cause, ApplicationError) and cause.non_retryable
