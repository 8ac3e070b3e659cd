"""Deletes claims' workflow runs, and what release 0.1.0 left of them in the embedded Temporal's file."""

import asyncio
import re
from collections.abc import Mapping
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
DELETION_SECONDS = 120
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


async def purge_clear_text(client: Client, folder: Path, workflows: Mapping[str, str]) -> None:
    """Of these claims, once their runs' deletion has been asked for. An expired run may be in the free pages too."""
    if not (found := await asyncio.to_thread(clear_text_in, folder)):
        return
    with suppress(TimeoutError):
        async with asyncio.timeout(DELETION_SECONDS):
            for claim in found & workflows.keys():
                await _until_deleted(client, workflows[claim])
    # A run's history goes a moment after the run itself.
    for pause in (0.2, 2, 10):
        await asyncio.sleep(pause)
        await asyncio.to_thread(free_pages.rewrite, folder / DATA_FILE)
        if (await asyncio.to_thread(clear_text_in, folder)).isdisjoint(workflows):
            return
    raise Unavailable("Temporal has not deleted the workflow's history yet")


async def _until_deleted(client: Client, workflow: str) -> None:
    with suppress(RPCError):
        while True:
            await client.get_workflow_handle(workflow).describe(rpc_timeout=TIME_LIMIT)
            await asyncio.sleep(0.5)


def delete_set_aside(folder: Path) -> None:
    """Temporal's files that it could not open. Nothing reads them, and nothing can erase a claim from them."""
    for file in folder.glob(f"unreadable-{DATA_FILE}*"):
        file.unlink(missing_ok=True)
