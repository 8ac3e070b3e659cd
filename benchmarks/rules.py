"""How many workflows a new key rate wakes, and then a new calendar."""

import asyncio
import time
from datetime import UTC, date, datetime, timedelta

from sqlalchemy import select

from benchmarks.rig import EIGHT_STEPS, Figures, sample_case, scratch_desk
from benchmarks.seeding import seed, until_swept
from claimclock.desk import Desk
from claimclock.store.database import get_mark
from claimclock.store.tables import claims
from claimclock.worker import running_worker
from claimclock.workflows.common import claim_workflow_id

CLAIMS = 200


def _mark(desk: Desk, name: str) -> str | None:
    with desk.store.db.read() as connection:
        return get_mark(connection, name)


async def _standing(desk: Desk) -> dict[str, tuple[int, datetime | None, datetime | None]]:
    """Each claim's number of events, its next wake-up and its next due moment, once the sweep is over."""
    while _mark(desk, "relisting"):  # noqa: ASYNC110
        await asyncio.sleep(0.1)
    await until_swept(desk.store)
    with desk.store.db.read() as connection:
        rows = connection.execute(select(claims.c.id, claims.c.wake_at, claims.c.overdue_at)).all()
    standing = {}
    for row in rows:
        described = await desk.client.get_workflow_handle(claim_workflow_id(desk.queue, row.id)).describe()
        standing[row.id] = described.history_length, row.wake_at, row.overdue_at
    return standing


async def _change(desk: Desk, what: str, file: str, content: str) -> Figures:
    await asyncio.sleep(2)  # For what the last sweep left to do.
    before, rules = await _standing(desk), _mark(desk, "rules")
    (desk.store.settings.config / file).write_text(content)
    while _mark(desk, "rules") == rules:  # noqa: ASYNC110
        await asyncio.sleep(0.1)
    started = time.perf_counter()
    after = await _standing(desk)
    return {
        f"{what}: workflows woken, of {CLAIMS}": sum(after[each][0] != before[each][0] for each in before),
        f"{what}: timers that moved": sum(after[each][1] != before[each][1] for each in before),
        f"{what}: timers or next due dates that moved": sum(after[each][1:] != before[each][1:] for each in before),
        f"{what}: until lists and timers have followed, s": time.perf_counter() - started,
    }


async def measure() -> Figures:
    async with scratch_desk() as desk, running_worker(desk):
        now, calendar = datetime.now(UTC), desk.store.reference.law().calendar
        notices = [now - timedelta(days=1 + number % 29) for number in range(CLAIMS)]
        cases = (
            sample_case(number, at, [step | {"at": at.isoformat()} for step in EIGHT_STEPS[: 1 + number % 6]])
            for number, at in enumerate(notices)
        )
        seed(desk.store, cases)
        await until_swept(desk.store)
        day: date = calendar.shift(now.date(), 3)
        figures = await _change(desk, "key rate", "key-rate.yaml", f"{{confirmed_through: {day}, rates: {{{day}: 9}}}}")
        return figures | await _change(desk, "calendar", "calendar.yaml", f"days_off: [{day}]")
