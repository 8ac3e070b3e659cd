"""2,000 deadlines fall due at one moment, while a handler keeps taking steps."""

import asyncio
import time
from datetime import UTC, datetime, timedelta
from statistics import median

from sqlalchemy import func, select

from benchmarks.rig import CALLER, sample_case, scratch_desk
from benchmarks.seeding import seed, until_swept, worker_process
from claimclock.mailbox import Mailbox
from claimclock.states.steps import read_step
from claimclock.store.claims import Store
from claimclock.store.tables import notices, outbox

CLAIMS = 2000
TIME_TO_FALL_ASLEEP, GIVE_UP = timedelta(seconds=110), timedelta(minutes=10)


def _breaches_mailed(store: Store) -> int:
    sent = (notices.c.kind == "breach", outbox.c.status == "sent")
    with store.db.read() as connection:
        return connection.execute(select(func.count()).select_from(notices.join(outbox)).where(*sent)).scalar_one()


async def measure() -> None:
    mailbox, note = Mailbox(), read_step({"step": "note", "text": "Образец"})
    async with mailbox.listening(), scratch_desk() as desk, worker_process(desk.store, smtp_url=mailbox.url):
        due = datetime.now(UTC) + TIME_TO_FALL_ASLEEP
        others = seed(desk.store, (sample_case(CLAIMS + number, datetime.now(UTC)) for number in range(200)))
        seed(
            desk.store,
            (sample_case(number, due - timedelta(hours=1), terms={"inspection": "1 hour"}) for number in range(CLAIMS)),
        )
        await until_swept(desk.store)
        if datetime.now(UTC) > due:
            raise RuntimeError("the claims were not asleep in time; raise TIME_TO_FALL_ASLEEP")
        await asyncio.sleep((due - datetime.now(UTC)).total_seconds())
        taken: list[float] = []
        while (mailed := _breaches_mailed(desk.store)) < 2 * CLAIMS and datetime.now(UTC) < due + GIVE_UP:
            started = time.perf_counter()
            await desk.take(others[len(taken) % len(others)], note, CALLER)
            taken.append(time.perf_counter() - started)
            await asyncio.sleep(0.5)
        seconds = (datetime.now(UTC) - due).total_seconds()
        letters = sum(message["X-Claimclock-Letter"] == "breach" for _, message in mailbox.messages)
        print(f"{mailed // 2:,} breaches mailed in {seconds:.0f} s, in {letters} letters to 51 people")
        print(f"{len(taken)} steps meanwhile: median {median(taken) * 1000:.0f} ms, slowest {max(taken) * 1000:.0f} ms")


def main() -> None:
    asyncio.run(measure())
