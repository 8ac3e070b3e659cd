"""What `claimclock claim erase` does and says."""

import asyncio
from contextlib import AsyncExitStack, suppress
from datetime import UTC, datetime
from functools import partial

import typer

from claimclock.activities.erasure import finish_erasures, rewrite_database, unfinished
from claimclock.basics.errors import ClaimclockError, Unavailable
from claimclock.basics.text import Text
from claimclock.cli.options import REFUSED, language, print_json, say
from claimclock.states.refusals import Refused
from claimclock.store.claims import Store, erasure_json, find_id
from claimclock.store.privacy.erasing import PARTS, Erasure, erase, plan_erasure
from claimclock.store.tables import Record
from claimclock.temporal.client import connect
from claimclock.temporal.embedded import DATA_FILE, embedded_server, running_address, sole_use
from claimclock.workflows.common import claim_workflow_id

_UNFINISHED = (
    "Данные удалены из базы, но их следы могут оставаться в файлах или в Temporal: {why}. "
    "Сервер закончит удаление сам; можно и повторить команду.",
    "The rows are erased, but traces may remain in files or in Temporal: {why}. "
    "The server will finish by itself, or repeat this command.",
)


def erase_claim(store: Store, claim: str, by: str, *, for_real: bool, as_json: bool) -> None:
    now = datetime.now(UTC)
    try:
        if (plan := plan_erasure(store, claim, now)) and for_real:
            erase(store, plan, by, now)
    except Refused as refused:
        if not as_json:
            raise
        print_json({"refused": refused.as_json(language())})
        raise typer.Exit(REFUSED) from None
    left = asyncio.run(_finish(store)) if for_real and unfinished(store) else None
    with store.db.read() as connection:
        row = store.load(connection, find_id(connection, claim)).row
    if as_json:
        told = plan.as_json(language()) if plan else {"id": row.id, "number": row.number}
        print_json(told | {"erased": erasure_json(row), "unfinished": left and left.to(language())})
        return
    if plan:
        _show(plan, done=for_real)
    else:
        say(erased_line(store, row))
    if left:
        say(Text(*_UNFINISHED, why=left))


def erased_line(store: Store, row: Record) -> Text:
    words = ("Персональные данные дела {number} удалены {at} ({by}).", "Claim {number} was erased on {at} by {by}.")
    return Text(*words, number=row.number, at=row.erased_at.astimezone(store.settings.zone), by=row.erased_by)


def _show(plan: Erasure, *, done: bool) -> None:
    if done:
        say(Text("Из дела {n} удалены:", "Erased from claim {n}:", n=plan.row.number))
    else:
        say(Text("Из дела {n} будут удалены:", "This would erase from claim {n}:", n=plan.row.number))
    for name, count in plan.counts.items():
        if count:
            say(f"  {PARTS[name].to(language())}: {count}")
    say(Text("Номера, даты и суммы остаются.", "Its numbers, dates and sums stay."))
    if plan.kept_for:
        words = ("Люди остаются в полисе и в других его делах: {n}.", "The policy keeps its people for its claims {n}.")
        say(Text(*words, n=plan.kept_for))
    for caution in plan.cautions:
        say(Text("Внимание: {what}", "Note: {what}", what=caution))
    if not done:
        say(Text("Ничего не изменено. Чтобы удалить безвозвратно, добавьте --yes.",
                 "Nothing was changed. To erase it for good, add --yes."))  # fmt: skip


async def _finish(store: Store) -> Text | None:
    """Why something is left, if it is. With no server on the folder, its Temporal is started for this."""
    settings, folder, client = store.settings, store.settings.data_dir, None
    try:
        async with AsyncExitStack() as stack:
            if settings.temporal_address or running_address(folder):
                client = await connect(settings)
            elif (folder / DATA_FILE).exists():
                stack.enter_context(sole_use(folder))
                await stack.enter_async_context(embedded_server(folder, settings.temporal_namespace))
                client = await connect(settings, patient=True)
            await finish_erasures(store, client, partial(claim_workflow_id, settings.task_queue))
    except ClaimclockError as error:
        if not client:
            with suppress(Unavailable):
                await asyncio.to_thread(rewrite_database, store)
        return error.text
    return None
