"""Looks for whatever could make a deadline pass unnoticed, and restarts workflows from the journal."""

import asyncio
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import func, select
from temporalio.client import WorkflowExecutionStatus, WorkflowHandle
from temporalio.service import RPCError, RPCStatusCode

from claimclock.activities.imap import MailboxDown, opened_mailbox
from claimclock.activities.sender import sender_warnings
from claimclock.activities.upkeep import reference_warnings
from claimclock.basics.errors import ClaimclockError, Unavailable
from claimclock.basics.text import Text
from claimclock.concurrency import for_each
from claimclock.desk import PATIENCE, Desk
from claimclock.operations.payload_keys import key_findings
from claimclock.operations.storage import Fault, StorageCheck
from claimclock.store import collisions, disk, outbox, waking
from claimclock.store.claims import Store
from claimclock.store.details import NO_SMTP
from claimclock.store.message_tables import messages
from claimclock.store.messages import WAITING
from claimclock.store.tables import Record, claims
from claimclock.store.tables import outbox as letters
from claimclock.templates.letters import Letters
from claimclock.temporal.client import connect
from claimclock.workflows.common import DIGESTS, POST_OFFICE, claim_workflow_id, workflow_id
from claimclock.workflows.inbox import INBOX

STUCK_AFTER = timedelta(minutes=15)
UNSORTED_AFTER = timedelta(days=3)
AT_ONCE = 8
Ailment = Literal["no_workflow", "failing_workflow", "overslept"]
_AILMENTS: dict[Ailment, Text] = {
    "no_workflow": Text("Открытые дела без процесса в Temporal", "Open claims with no workflow"),
    "failing_workflow": Text("Процессы, которые завершаются ошибкой", "Failing workflows"),
    "overslept": Text("Дела, чей таймер не сработал вовремя", "Claims that did not wake when due"),
}


@dataclass
class Finding:
    """A `warning` needs attention before long; a `problem` needs it now; `mended` was a problem."""

    code: str
    severity: Literal["warning", "problem", "mended"]
    text: Text
    subjects: list[str] = field(default_factory=list)


async def open_and_examine(open_store: Callable[[], Store], now: datetime, *, mend: bool) -> list[Finding]:
    """A database that is away is a finding too. On a full disk, SQLite cannot even be opened."""
    try:
        return await examine(open_store(), now, mend=mend)
    except Unavailable as error:
        return [_storage(Fault.of(error))]
    except OSError as error:
        if not disk.is_out_of_space(error):
            raise
        return [Finding("disk", "problem", disk.DISK_FULL, [str(error)])]


async def examine(store: Store, now: datetime, *, mend: bool) -> list[Finding]:
    fault = await asyncio.to_thread(StorageCheck(store.settings, store.db).fault)
    # A workflow that was stopped could not be started again without writing.
    mend = mend and not fault
    mailbox = await asyncio.to_thread(lambda: list(_mailbox(store, now)))
    findings = [*([_storage(fault)] if fault else []), *_reference(store, now), *_mail(store, now)]
    findings += [*mailbox, *_numbers(store)]
    try:
        desk = Desk(await connect(store.settings), store)
        if not (has_workers := await desk.has_workers()):
            findings.append(Finding("no_worker", "problem", Text("Нет ни одного обработчика", "No worker is running")))
        findings += [Finding(*each) for each in await key_findings(desk)]
        findings += await _workflows(desk, now, mend=mend and has_workers)
        if mend:
            await desk.ring_post_office()
    except (ClaimclockError, RPCError) as error:
        findings.append(Finding("temporal", "problem", getattr(error, "text", Text(str(error), str(error)))))
    return findings


def _storage(fault: Fault) -> Finding:
    return Finding(fault.code, "problem", fault.words)


def _reference(store: Store, now: datetime) -> Iterator[Finding]:
    refused = store.reference.problem.text if store.reference.problem else None
    for warning in reference_warnings(store.reference, now.astimezone(store.settings.zone).date()):
        yield Finding("reference_data", "problem" if warning is refused else "warning", warning)
    library = store.reference.library()
    yield from (Finding("rulebook", "problem", text) for text in library.problems())
    yield from (Finding("rulebook", "warning", text) for text in library.ignored_files())
    if broken := list(Letters(store.settings.config / "templates").broken_overrides()):
        yield Finding("template", "problem", Text("Шаблоны писем с ошибками", "Broken letter templates"), broken)


def _mail(store: Store, now: datetime) -> Iterator[Finding]:
    with store.db.read() as connection:
        waited_long = outbox.IS_QUEUED & (letters.c.created_at < now - STUCK_AFTER)
        stuck = waited_long | letters.c.troubled.is_(True) if store.settings.smtp_url else letters.c.troubled.is_(True)
        why = func.coalesce(letters.c.error, "not tried")
        reasons = connection.execute(select(why, func.count()).where(stuck).group_by(letters.c.error)).all()
        queued = outbox.counts(connection)["queued"]
    if not store.settings.smtp_url:
        yield Finding("no_smtp", "warning", NO_SMTP, [f"{queued} queued"])
    for warning in sender_warnings(store):
        yield Finding("sender_refused", "problem", warning)
    if reasons:
        subjects = [f"{count} × {reason}" for reason, count in reasons]
        yield Finding("stuck_mail", "problem", Text("Недоставленные письма", "Stuck or refused mail"), subjects)


def _mailbox(store: Store, now: datetime) -> Iterator[Finding]:
    if server := store.settings.imap_server:
        try:
            with opened_mailbox(server, store.settings):
                pass
        except MailboxDown as error:
            yield Finding("mailbox", "problem", error.text)
    with store.db.read() as connection:
        waited = (messages.c.status == WAITING, messages.c.recorded_at < now - UNSORTED_AFTER)
        count = connection.scalar(select(func.count()).where(*waited))
    if count:
        text = Text("Во входящих больше трёх дней ждут: {n}", "In the inbox for over three days: {n}", n=count)
        yield Finding("inbox", "warning", text)


def _numbers(store: Store) -> Iterator[Finding]:
    with store.db.read() as connection:
        alike = collisions.all_collisions(connection)
    if alike:
        text = Text(
            "Сохранённые раздельно номера, которые различаются только алфавитом или начертанием",
            "Numbers stored apart that differ only in alphabet or form",
        )
        yield Finding("same_number", "warning", text, alike)


async def _workflows(desk: Desk, now: datetime, *, mend: bool) -> list[Finding]:
    with desk.store.db.read() as connection:
        query = select(claims.c.id, claims.c.number, waking.overslept(now).label("overslept")).where(waking.WATCHED)
        watched: Sequence[Record] = connection.execute(query.order_by(claims.c.serial)).all()
    found: dict[tuple[Ailment, bool], list[str]] = {}

    async def treat(row: Record) -> None:
        handle = desk.client.get_workflow_handle(claim_workflow_id(desk.queue, row.id))
        if ailment := await _ailment(handle) or ("overslept" if row.overslept else None):
            if mend:
                await _stop(handle)
                await desk.refresh(row.id)
            found.setdefault((ailment, mend and await _is_well(handle)), []).append(row.number)

    await for_each(watched, treat, AT_ONCE)
    for name in (POST_OFFICE, DIGESTS, *([INBOX] if desk.store.settings.imap_url else [])):
        handle = desk.client.get_workflow_handle(workflow_id(desk.queue, name))
        if await _ailment(handle):
            if mend:
                await _stop(handle)
                await desk.start_routines()
            found.setdefault(("failing_workflow", mend and await _is_well(handle)), []).append(name)
    return [
        Finding(ailment, "mended" if mended else "problem", _AILMENTS[ailment], subjects)
        for (ailment, mended), subjects in found.items()
    ]


async def _ailment(handle: WorkflowHandle[object, object]) -> Ailment | None:
    try:
        described = await handle.describe(rpc_timeout=PATIENCE)
    except RPCError as error:
        if error.status is not RPCStatusCode.NOT_FOUND:
            raise Unavailable(f"Temporal does not answer ({error.message})") from None
        return "no_workflow"
    if described.status is not WorkflowExecutionStatus.RUNNING:
        return "no_workflow"
    # A task that keeps failing leaves the status at Running.
    return "failing_workflow" if described.raw_description.pending_workflow_task.attempt > 1 else None


async def _is_well(handle: WorkflowHandle[object, object]) -> bool:
    """A claim that was closed meanwhile ends its new workflow at once."""
    return not await _ailment(handle) or (await handle.describe()).status is WorkflowExecutionStatus.COMPLETED


async def _stop(handle: WorkflowHandle[object, object]) -> None:
    """Safe at any moment: the workflow holds nothing that the journal does not."""
    with suppress(RPCError):
        await handle.terminate(reason="restarted from the journal by claimclock doctor")
