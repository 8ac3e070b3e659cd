"""A claim's life, from the notice to the last thing there is to watch.

People move a claim on with steps: documents, an inspection, a deferral, the act, the payout. Time moves it on too: a
reminder falls due, a deadline passes, a deferral ends, the claim stalls, a penalty starts. After either, an activity
returns a `Plan`, which names the claim's stage and each thing ahead, and the workflow waits for the first of them.

The rules live in the activities. The workflow follows only recorded plans, so a corrected guard or a new calendar
never breaks a replay. The plans of release 0.1.0 have no `status`, and are followed as that release followed them.
"""

import asyncio
from collections.abc import Callable, Sequence
from datetime import timedelta

from temporalio import workflow
from temporalio.common import RawValue, RetryPolicy
from temporalio.exceptions import ApplicationError, FailureError

from claimclock.workflows import display
from claimclock.workflows.common import RING, SEND_LETTERS, history_is_long, sleep_until
from claimclock.workflows.post_office import signal_post_office

with workflow.unsafe.imports_passed_through():
    from claimclock.activities.messages import (
        Ahead,
        ClaimRun,
        Plan,
        Receipt,
        Recorded,
        Recording,
        Review,
        Status,
        Submission,
    )
    from claimclock.activities.recording import ClaimActivities

# A caller is waiting, so a database that is away fails the step instead of holding it.
ONE_ATTEMPT = RetryPolicy(maximum_attempts=1)
TIME_LIMIT = timedelta(seconds=30)
FIRST_RETRY, LONGEST_RETRY = timedelta(seconds=2), timedelta(minutes=5)


@workflow.defn(name="Claim")
class ClaimWorkflow:
    @workflow.init
    def __init__(self, run: ClaimRun) -> None:
        self._claim_id, self._number = run.claim_id, run.number
        self._plan = run.plan or Plan(is_open=True)
        self._needs_review = run.plan is None
        self._has_mail = False
        self._retry_after = FIRST_RETRY
        self._one_at_a_time = asyncio.Lock()

    @workflow.run
    async def run(self, _run: ClaimRun) -> Status | None:
        display.show_details(self._plan)
        while True:
            if self._needs_review:
                await self._do_what_is_due()
            elif self._has_mail:
                await self._have_letters_sent()
            elif self._plan.is_watched and not history_is_long():
                await self._wait_for_what_is_next()
            elif not workflow.all_handlers_finished():
                await workflow.wait_condition(workflow.all_handlers_finished)
            elif self._plan.is_watched:
                workflow.continue_as_new(ClaimRun(claim_id=self._claim_id, number=self._number, plan=self._plan))
            else:
                # Closed, with nothing ahead. A later step, such as a complaint, starts a new run from the journal.
                return self._plan.status

    # What people do

    @workflow.update
    async def register(self, case: Submission) -> Receipt:
        """Open the claim on the notice of a loss, with any steps that were taken before it was entered."""
        return await self._record(ClaimActivities.register_claim, case, display.registration_summary(case))

    @workflow.update(dynamic=True)
    async def step_by_name(self, name: str, arguments: Sequence[RawValue]) -> Receipt:
        """Record one step, if the state machine and its guards allow it.

        Each is an update of its own name, such as `defer` or `sign_act`, since that is what the UI's timeline shows.
        """
        step = _submission(arguments)
        return await self._record(ClaimActivities.record_step, step, display.step_summary(step))

    @step_by_name.validator
    def _names_its_step(self, name: str, arguments: Sequence[RawValue]) -> None:
        if _submission(arguments).body.get("step") != name:
            raise ApplicationError(f"a claim has no update {name}")

    @workflow.update
    async def take_step(self, step: Submission) -> Receipt:
        """Any step under one name, as release 0.1.0 sent them."""
        return await self._record(ClaimActivities.record_step, step, display.step_summary(step))

    async def _record(
        self, record: Callable[[ClaimActivities, Recording], Recorded], submission: Submission, summary: str
    ) -> Receipt:
        async with self._one_at_a_time:
            was_needed, self._needs_review = self._needs_review, False
            try:
                recorded = await workflow.execute_local_activity_method(
                    record,
                    Recording(claim_id=self._claim_id, submission=submission, now=workflow.now()),
                    summary=summary,
                    start_to_close_timeout=TIME_LIMIT,
                    retry_policy=ONE_ATTEMPT,
                )
            except FailureError as failure:
                # A refusal changed nothing. After any other failure, the step may have been committed all the same.
                self._needs_review |= was_needed or not _is_refusal(failure)
                raise
            self._follow(recorded.plan)
            return Receipt(entry=recorded.entry)

    # What time does

    async def _wait_for_what_is_next(self) -> None:
        """Sleep on one timer, named for what it waits for, until that comes or a step changes the plan."""
        wake_at, upcoming = self._plan.wake_at, self._plan.upcoming

        def plan_changed() -> bool:
            plan = self._plan
            if plan.status:
                moved = (plan.wake_at, plan.upcoming) != (wake_at, upcoming)
            else:
                # 0.1.0 let a timer run out unless the new one was sooner.
                moved = plan.wake_at is not None and (wake_at is None or plan.wake_at < wake_at)
            return moved or self._needs_review or self._has_mail or not plan.is_watched or history_is_long()

        came = await sleep_until(wake_at, unless=plan_changed, summary=display.timer_summary(upcoming))
        if came and self._plan.wake_at == wake_at:
            self._needs_review = True

    async def _do_what_is_due(self, *, asked: bool = False) -> None:
        """Remind, report a breach or a stall, end a deferral, start a penalty: whatever has come due.

        One activity does them all, from the journal and in one transaction, since after an outage only what is still
        true may be told.
        """
        async with self._one_at_a_time:
            if not self._needs_review:
                return
            self._needs_review = False
            now = workflow.now()
            due = [thing for thing in self._plan.ahead if thing.at <= now]
            try:
                plan = await workflow.execute_local_activity_method(
                    ClaimActivities.review_claim,
                    Review(claim_id=self._claim_id, now=now, by_timer=bool(due) and not asked),
                    summary=display.review_summary(due),
                    start_to_close_timeout=TIME_LIMIT,
                    retry_policy=ONE_ATTEMPT,
                )
            except FailureError:
                self._try_again_later()
            else:
                self._follow(plan)

    def _try_again_later(self) -> None:
        """By a timer, so that the next attempt has a fresh clock and steps can pass meanwhile."""
        at = workflow.now() + self._retry_after
        retry = Ahead(kind="retry", at=at, name="Another try: the last review failed", calls_for="Review the claim")
        self._plan = Plan(is_open=True, wake_at=at, ahead=[retry], status=self._plan.status)
        self._retry_after = min(self._retry_after * 2, LONGEST_RETRY)

    # What follows either

    def _follow(self, plan: Plan) -> None:
        self._plan, self._retry_after = plan, FIRST_RETRY
        self._has_mail |= plan.has_mail
        display.show_details(plan)
        display.update_search_attributes(plan)

    async def _have_letters_sent(self) -> None:
        """They are in the outbox already, committed with the step or the alert that caused them."""
        self._has_mail = False
        await signal_post_office(SEND_LETTERS if self._plan.status else RING)

    # What the department asks

    @workflow.update
    async def refresh(self) -> Plan:
        """Read the journal again: the rules changed, the journal was written to directly, or a crowd is due."""
        self._needs_review = True
        await self._do_what_is_due(asked=True)
        return self._plan

    @workflow.signal
    def refresh_later(self) -> None:
        """`refresh` for a workflow that cannot answer now: Temporal keeps a signal until it can."""
        self._needs_review = True

    @workflow.query
    def status(self) -> Status | None:
        """The claim's state, open deadlines and story, as of its last step or wake-up."""
        return self._plan.status

    @workflow.query
    def plan(self) -> Plan:
        return self._plan


def _submission(arguments: Sequence[RawValue]) -> Submission:
    submission: Submission = workflow.payload_converter().from_payload(arguments[0].payload, Submission)
    return submission


def _is_refusal(failure: FailureError) -> bool:
    cause = failure.cause or failure
    return isinstance(cause, ApplicationError) and cause.non_retryable
