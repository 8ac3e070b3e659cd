"""Deletes claims' workflow runs, and what release 0.1.0 left of them in the embedded Temporal's file."""

import asyncio
import re
from collections.abc import Collection
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from temporalio.api.common.v1 import WorkflowExecution
from temporalio.api.workflowservice.v1 import DeleteWorkflowExecutionRequest
from temporalio.client import Client
from temporalio.service import RPCError, RPCStatusCode

from claimclock.basics.errors import Unavailable
from claimclock.store.privacy import free_pages
from claimclock.temporal.embedded import DATA_FILE

TIME_LIMIT = timedelta(seconds=10)
# Temporal deletes a run that has only just ended once its own bookkeeping has passed it, within about a minute.
MOST_TRIES, PAUSE_SECONDS = 40, 3
# Every case and step names its caller, and every run its claim. Neither shows in an encrypted payload.
_IN_THE_CLEAR = re.compile(rb'"caller":|"claim_id":"(\w+)"')


async def delete_runs(client: Client, workflow: str) -> None:
    """A claim has a run for each time that it was reopened. The list of runs may lack the very latest."""
    try:
        runs = {
            each.run_id async for each in client.list_workflows(f"WorkflowId = {workflow!r}", rpc_timeout=TIME_LIMIT)
        }
    except RPCError as error:
        raise _no_answer(error) from None
    for run in ("", *runs):
        execution = WorkflowExecution(workflow_id=workflow, run_id=run)
        request = DeleteWorkflowExecutionRequest(namespace=client.namespace, workflow_execution=execution)
        try:
            await client.workflow_service.delete_workflow_execution(request, timeout=TIME_LIMIT)
        except RPCError as error:
            if error.status is not RPCStatusCode.NOT_FOUND:
                raise _no_answer(error) from None


def _no_answer(error: RPCError) -> Unavailable:
    return Unavailable(f"Temporal did not delete the workflow's history ({error.message})")


def clear_text_in(folder: Path) -> set[str]:
    """The ids of the claims that the embedded Temporal holds in the clear, and "" for any case or step."""
    found: set[str] = set()
    for name in (f"{DATA_FILE}-wal", DATA_FILE):
        with suppress(FileNotFoundError), (folder / name).open("rb") as file:
            tail = b""
            while part := file.read(2**22):
                found.update(each.decode() for each in _IN_THE_CLEAR.findall(tail + part))
                tail = part[-100:]
    return found


async def purge_clear_text(folder: Path, claims: Collection[str]) -> None:
    """Once their runs have been deleted. A run that expired earlier may be in the free pages too."""
    if not await asyncio.to_thread(clear_text_in, folder):
        return
    for _ in range(MOST_TRIES):
        await asyncio.to_thread(free_pages.rewrite, folder / DATA_FILE)
        if (await asyncio.to_thread(clear_text_in, folder)).isdisjoint(claims):
            return
        await asyncio.sleep(PAUSE_SECONDS)
    raise Unavailable("Temporal has not deleted the workflow's history yet")


def delete_set_aside(folder: Path) -> None:
    """Temporal's files that it could not open. Nothing reads them, and nothing can erase a claim from them."""
    for file in folder.glob(f"unreadable-{DATA_FILE}*"):
        file.unlink(missing_ok=True)
