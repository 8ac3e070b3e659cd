"""Which payload keys running workflows still need, and moving them to the current one."""

import logging
import re
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from typing import Literal, NamedTuple

from sqlalchemy import select
from temporalio.client import WorkflowExecutionStatus
from temporalio.service import RPCError, RPCStatusCode

from claimclock.basics.errors import Unavailable
from claimclock.basics.text import Text
from claimclock.concurrency import for_each
from claimclock.desk import PATIENCE, ROUTINES, Desk
from claimclock.store import waking
from claimclock.store.claims import Store
from claimclock.store.database import get_mark, set_mark
from claimclock.store.tables import claims
from claimclock.temporal.codec import Encryption
from claimclock.workflows.common import claim_workflow_id, workflow_id

# The mark that holds the ids of the keys with which servers and workers have encrypted.
USED_KEYS = "payload_keys"
AT_ONCE = 8
# A payload's metadata, as Protocol Buffers write it.
_KEY_ID = re.compile(rb"encryption-key-id\x12\x0c([0-9a-f]{12})")

log = logging.getLogger(__name__)


class Run(NamedTuple):
    """`name` is a claim's number, or a routine's name."""

    workflow: str
    name: str
    claim: str | None = None


class KeyFinding(NamedTuple):
    code: str
    severity: Literal["warning", "problem"]
    text: Text
    subjects: list[str]


def held_keys(desk: Desk) -> list[str]:
    """Their ids, the current one first."""
    codec = desk.client.data_converter.payload_codec
    return codec.key_ids() if isinstance(codec, Encryption) else []


def used_keys(store: Store) -> set[str]:
    with store.db.read() as connection:
        return set((get_mark(connection, USED_KEYS) or "").split())


def note_keys(store: Store, *, used: Collection[str] = (), forgotten: Collection[str] = ()) -> None:
    was = used_keys(store)
    if (now := (was | set(used)) - set(forgotten)) != was:
        with store.db.write() as connection:
            set_mark(connection, USED_KEYS, " ".join(sorted(now)))


async def runs_by_key(desk: Desk) -> dict[str, list[Run]]:
    """Reads the history of every running workflow, since a key may have come and gone in the middle of one."""
    with desk.store.db.read() as connection:
        rows = connection.execute(select(claims.c.id, claims.c.number).where(waking.WATCHED).order_by(claims.c.serial))
        runs = [Run(claim_workflow_id(desk.queue, row.id), row.number, row.id) for row in rows]
    runs += [Run(workflow_id(desk.queue, name), name) for name in ROUTINES]
    found = defaultdict(list)

    async def read(run: Run) -> None:
        for key in await _keys_in(desk, run):
            found[key].append(run)

    await for_each(runs, read, AT_ONCE)
    return dict(found)


async def _keys_in(desk: Desk, run: Run) -> set[str]:
    handle = desk.client.get_workflow_handle(run.workflow)
    try:
        if (await handle.describe(rpc_timeout=PATIENCE)).status is not WorkflowExecutionStatus.RUNNING:
            return set()
        events = (await handle.fetch_history(rpc_timeout=PATIENCE)).events
    except RPCError as error:
        if error.status is RPCStatusCode.NOT_FOUND:
            return set()
        raise Unavailable(f"Temporal does not answer ({error.message})") from None
    return {key.decode() for event in events for key in _KEY_ID.findall(event.SerializeToString())}


async def restart_runs(desk: Desk, keys: Collection[str]) -> set[Run]:
    """Ends the workflows that need one of these keys. A worker starts them again from the journal."""
    by_key = await runs_by_key(desk)
    runs = {run for key in keys for run in by_key.get(key, ())}
    ids = [run.claim for run in runs if run.claim]
    try:
        for run in runs:
            with suppress(RPCError):
                handle = desk.client.get_workflow_handle(run.workflow)
                await handle.terminate(reason="restarted under the current payload key", rpc_timeout=PATIENCE)
    finally:
        with desk.store.db.write() as connection:
            waking.mark_ids(connection, ids)
    return runs


async def start_again(desk: Desk, runs: Collection[Run]) -> None:
    """The sweep would do it soon, but the doctor, if run next, would find them missing."""
    if not runs or not await desk.has_workers():
        return
    await desk.start_routines()
    await for_each((run.claim for run in runs if run.claim), desk.refresh, AT_ONCE)


async def take_up_keys(desk: Desk, *, embedded: bool) -> None:
    """As a server or a worker starts. The embedded Temporal has no other server that could hold a missing key."""
    held = held_keys(desk)
    with suppress(Unavailable):
        note_keys(desk.store, used=held[:1])
        if embedded and (lost := used_keys(desk.store) - set(held)) and (runs := await restart_runs(desk, lost)):
            log.warning("a payload key is gone; its workflows restart from the journal", extra={"count": len(runs)})


async def key_findings(desk: Desk) -> list[KeyFinding]:
    """With one key, and no memory of another, nothing is read."""
    held = held_keys(desk)
    if not (others := sorted({*held, *used_keys(desk.store)} - set(held[:1]))):
        return []
    by_key = await runs_by_key(desk)
    note_keys(desk.store, forgotten=[key for key in others if key not in by_key and key not in held])
    return [_finding(key, by_key.get(key, []), is_held=key in held) for key in others]


def _finding(key: str, runs: list[Run], *, is_held: bool) -> KeyFinding:
    names = sorted(run.name for run in runs)
    if runs and not is_held:
        words = (
            "Процессы зашифрованы ключом {key}, которого нет. Верните его в CLAIMCLOCK_PAYLOAD_KEY после текущего "
            "или выполните `claimclock key retire`",
            "Workflows are encrypted with the payload key {key}, which is missing. Put it back in "
            "CLAIMCLOCK_PAYLOAD_KEY after the current one, or run `claimclock key retire`",
        )
        return KeyFinding("payload_key_missing", "problem", Text(*words, key=key), names)
    if runs:
        words = (
            "Прежний ключ {key} ещё нужен процессам: {n}. `claimclock key retire` переведёт их на текущий",
            "The old payload key {key} is still needed by running workflows: {n}. "
            "`claimclock key retire` moves them to the current one",
        )
        return KeyFinding("old_payload_key", "warning", Text(*words, key=key, n=len(runs)), names)
    if is_held:
        words = (
            "Прежний ключ {key} больше не нужен ни одному процессу, и его можно убрать",
            "No running workflow needs the old payload key {key}, so it can be dropped",
        )
    else:
        words = (
            "Ключа {key} больше нет. Идущим процессам он не нужен, но завершённые без него не прочесть",
            "The payload key {key} is gone. No running workflow needs it, but ended ones cannot be read without it",
        )
    return KeyFinding("unused_payload_key", "warning", Text(*words, key=key), [])
