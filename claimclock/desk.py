"""The front desk: how the API, the pages and the commands hand a case or a step to its claim's workflow."""

import asyncio
import logging
import secrets
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from hashlib import sha256
from typing import Any, TypeVar

from temporalio.api.taskqueue.v1 import TaskQueue
from temporalio.api.workflowservice.v1 import DescribeTaskQueueRequest
from temporalio.client import (
    Client,
    WithStartWorkflowOperation,
    WorkflowUpdateFailedError,
    WorkflowUpdateRPCTimeoutOrCancelledError,
)
from temporalio.common import WorkflowIDConflictPolicy
from temporalio.exceptions import ApplicationError, FailureError
from temporalio.exceptions import TimeoutError as ActivityTimeout
from temporalio.service import RPCError, RPCStatusCode

from claimclock import metrics
from claimclock.activities.erasure import finish_erasures
from claimclock.activities.failures import original
from claimclock.activities.messages import Caller, ClaimRun, DigestRun, Receipt, Submission
from claimclock.activities.recording import notice_year
from claimclock.basics.errors import ClaimclockError, TooLarge, Unavailable
from claimclock.basics.files import MOST_BYTES, check_size
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.text import Text
from claimclock.states.case import Case
from claimclock.states.steps import Step
from claimclock.store import claims, numbering, waking
from claimclock.store.claims import Store
from claimclock.store.database import to_json
from claimclock.store.users import User
from claimclock.temporal.search_attributes import SearchAttributes
from claimclock.workflows.claim import ClaimWorkflow
from claimclock.workflows.common import DIGESTS, POST_OFFICE, SEND_LETTERS, SWEEP, claim_workflow_id, workflow_id
from claimclock.workflows.display import workflow_summary
from claimclock.workflows.inbox import INBOX, InboxWorkflow
from claimclock.workflows.key_rate import KEY_RATE, KeyRateWorkflow
from claimclock.workflows.post_office import PostOfficeWorkflow
from claimclock.workflows.upkeep import ERASURE, DigestsWorkflow, ErasureWorkflow, SweepWorkflow

PATIENCE = timedelta(seconds=7)
# Also how long a claim waits for a worker that died in the middle of its task.
TASK_TIMEOUT = timedelta(seconds=10)
# A registration holds the database while it issues each step's documents.
MOST_STEPS_AT_ONCE = 200
USE_EXISTING = WorkflowIDConflictPolicy.USE_EXISTING
ROUTINES = {
    POST_OFFICE: "Sends the letters in the outbox",
    DIGESTS: "Queues each working morning's digests",
    ERASURE: "Erases the claims that are past the retention period",
    INBOX: "Reads the department's mailbox",
    KEY_RATE: "Reads the key rate from the Bank of Russia each day",
    SWEEP: "Wakes the claims that missed a change, or are due in a crowd",
}
T = TypeVar("T")
log = logging.getLogger(__name__)


def caller_for(user: User) -> Caller:
    return Caller(login=user.login, supervises=user.supervises, limit=user.authority_limit)


class Desk:
    """Raises what the activity raised (`Refused`, `BadInput` and their kin), or `Unavailable`."""

    def __init__(self, client: Client, store: Store, clock: Callable[[], datetime] = lambda: datetime.now(UTC)) -> None:
        self.client, self.store, self.queue, self.clock = client, store, store.settings.task_queue, clock
        self.search_attributes = SearchAttributes(client)

    async def register(self, case: Case, caller: Caller, key: str | None = None) -> str:
        """Returns the claim's id. The id comes from the key, so a repeat meets its own workflow and journal."""
        if len(case.steps or ()) > MOST_STEPS_AT_ONCE:
            cause = Text(
                "не больше {n} за раз; остальные запишите по одному",
                "at most {n} at once; take the rest one by one",
                n=MOST_STEPS_AT_ONCE,
            )
            raise TooLarge.at("steps", cause)
        submission = _submission(case.as_json(), caller, key, self.clock())
        claim_id = submission.key[:20]
        # A workflow's summary is fixed when it starts, so the claim needs its number before then.
        number, reserved = case.claim.number or await asyncio.to_thread(self._number_of, claim_id), None
        if not number:
            reserved = await asyncio.to_thread(self._reserve_number, case)
            number = submission.number = str(reserved)
        try:
            await self._answered(
                claim_id, lambda: self._with_start(claim_id, number, ClaimWorkflow.register, submission)
            )
        except ClaimclockError as error:
            if reserved and not isinstance(error, Unavailable):
                await asyncio.to_thread(self._give_back, reserved)
            raise
        return claim_id

    async def take(
        self, claim_id: str, step: Step, caller: Caller, key: str | None = None, if_version: str | None = None
    ) -> int:
        """Returns the step's place in the journal, once it is committed."""
        submission = _submission(step.as_json(), caller, key, self.clock())
        submission.if_version = if_version

        async def send() -> Receipt:
            if claim_id.isascii() and claim_id.isalnum() and len(claim_id) <= 64:
                handle = self.client.get_workflow_handle(claim_workflow_id(self.queue, claim_id))
                try:
                    answer: Receipt = await handle.execute_update(
                        step.step, submission, result_type=Receipt, rpc_timeout=PATIENCE
                    )
                    return answer
                except RPCError as error:
                    if error.status is not RPCStatusCode.NOT_FOUND:
                        raise
            # The claim is closed, or Temporal has forgotten it; the journal has not.
            found, number = await asyncio.to_thread(self._find, claim_id)
            receipt: Receipt = await self._with_start(found, number, step.step, submission, result_type=Receipt)
            return receipt

        with metrics.STEP_SECONDS.time():
            return (await self._answered(claim_id, send)).entry

    async def refresh(self, claim_id: str) -> None:
        """Have a claim read its journal again. Waiting for the answer keeps a sweep from flooding the workers."""
        number = await asyncio.to_thread(self._number_of, claim_id) or claim_id
        try:
            await self._answered(None, lambda: self._with_start(claim_id, number, ClaimWorkflow.refresh))
        except (Unavailable, WorkflowUpdateFailedError):
            # Temporal refuses updates to a workflow whose task keeps failing, but still takes signals.
            run, options = ClaimRun(claim_id=claim_id, number=number), self._claim_options(claim_id, number)
            signalled = self.client.start_workflow(
                ClaimWorkflow.run, run, start_signal="refresh_later", rpc_timeout=PATIENCE, **options
            )
            await self._answered(None, lambda: signalled)
            log.warning("the claim's workflow does not answer; it will refresh once it can", extra={"claim": claim_id})

    async def start_routines(self) -> None:
        """Start the post office, the digests and the inbox, where they are not running."""
        await self._start(PostOfficeWorkflow.run, POST_OFFICE)
        await self._start(DigestsWorkflow.run, DIGESTS, DigestRun())
        if self.store.settings.imap_url:
            await self._start(InboxWorkflow.run, INBOX)
        if self.store.settings.key_rate_daily:
            await self._start(KeyRateWorkflow.run, KEY_RATE)
        if self.store.settings.retention_days:
            await self._start(ErasureWorkflow.run, ERASURE)

    async def start_erasure(self) -> None:
        await self._start(ErasureWorkflow.run, ERASURE, start_signal="erase_now")

    async def finish_erasures(self) -> None:
        await finish_erasures(self.store, self.client, partial(claim_workflow_id, self.queue))

    async def ring_post_office(self) -> None:
        await self._start(PostOfficeWorkflow.run, POST_OFFICE, start_signal=SEND_LETTERS)

    async def start_sweep(self) -> None:
        await self._start(SweepWorkflow.run, SWEEP)

    async def is_reachable(self) -> bool:
        try:
            return await self.client.service_client.check_health(timeout=timedelta(seconds=2))
        except RPCError:
            return False

    async def has_workers(self) -> bool:
        """Whether one has polled lately; Temporal remembers a dead one for some minutes."""
        request = DescribeTaskQueueRequest(namespace=self.client.namespace, task_queue=TaskQueue(name=self.queue))
        described = await self._answered(None, lambda: self.client.workflow_service.describe_task_queue(request))
        return bool(described.pollers)

    async def _start(self, run: Any, name: str, *arguments: Any, **options: Any) -> None:
        started = self.client.start_workflow(
            run,
            args=arguments,
            id=workflow_id(self.queue, name),
            task_queue=self.queue,
            id_conflict_policy=USE_EXISTING,
            static_summary=ROUTINES[name],
            rpc_timeout=PATIENCE,
            **options,
        )
        await self._answered(None, lambda: started)

    def _claim_options(self, claim_id: str, number: str) -> dict[str, Any]:
        return {
            "id": claim_workflow_id(self.queue, claim_id),
            "task_queue": self.queue,
            "id_conflict_policy": USE_EXISTING,
            "task_timeout": TASK_TIMEOUT,
            "static_summary": workflow_summary(number),
        }

    def _with_start(self, claim_id: str, number: str, update: Any, *arguments: Any, **options: Any) -> Awaitable[Any]:
        start: WithStartWorkflowOperation[Any, Any] = WithStartWorkflowOperation(
            ClaimWorkflow.run, ClaimRun(claim_id=claim_id, number=number), **self._claim_options(claim_id, number)
        )
        return self.client.execute_update_with_start_workflow(
            update, args=arguments, start_workflow_operation=start, rpc_timeout=PATIENCE, **options
        )

    async def _answered(self, claim_id: str | None, send: Callable[[], Awaitable[T]]) -> T:
        try:
            async with asyncio.timeout(PATIENCE.total_seconds()):
                return await send()
        except WorkflowUpdateFailedError as failure:
            if error := original(failure):
                raise error from None
            if not _was_cut_short(failure.cause):
                raise
            cause: BaseException = failure
        except (RPCError, TimeoutError, WorkflowUpdateRPCTimeoutOrCancelledError) as error:
            cause = error
        if claim_id:
            # The step may be in the journal with its workflow none the wiser.
            asyncio.get_running_loop().run_in_executor(None, self._mark, claim_id)
        raise Unavailable(
            Text(
                "Temporal или его обработчики не отвечают. Запрос мог быть выполнен; повторите его с тем же ключом.",
                "Temporal or its workers do not answer. This may have taken effect; repeat it with the same key.",
            )
        ) from cause

    def _find(self, id_or_number: str) -> tuple[str, str]:
        """The claim's id and its number."""
        with self.store.db.read() as connection:
            claim_id = claims.find_id(connection, id_or_number)
            return claim_id, numbering.number_of(connection, claim_id) or claim_id

    def _number_of(self, claim_id: str) -> str | None:
        with self.store.db.read() as connection:
            return numbering.number_of(connection, claim_id)

    def _reserve_number(self, case: Case) -> numbering.Generated:
        with self.store.db.write() as connection:
            return numbering.reserve(connection, notice_year(case))

    def _give_back(self, unused: numbering.Generated) -> None:
        with suppress(Unavailable), self.store.db.write() as connection:
            numbering.give_back(connection, unused)

    def _mark(self, claim_id: str) -> None:
        with suppress(Unavailable), self.store.db.write() as connection:
            waking.mark_ids(connection, [claim_id])


def _submission(body: dict[str, Any], caller: Caller, key: str | None, now: datetime) -> Submission:
    """A key belongs to its user. Without one, the request still needs its own, since Temporal may run it twice."""
    check_size(len(to_json(body).encode(errors="replace")), MOST_BYTES)
    require_visible(body)
    scoped = f"{caller.login}\0{key}".encode(errors="replace") if key else secrets.token_bytes(32)
    return Submission(body=body, caller=caller, key=sha256(scoped).hexdigest()[:32], taken_at=now)


def _was_cut_short(failure: BaseException | None) -> bool:
    """By a time limit or a worker's shutdown, and not by a fault in the code."""
    while isinstance(failure, FailureError) and failure.cause:
        failure = failure.cause
    return isinstance(failure, ActivityTimeout) or not isinstance(failure, ApplicationError)
