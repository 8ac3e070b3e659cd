"""2,000 deadlines fall due at one moment, while a handler keeps taking steps."""

import asyncio
import time
from datetime import UTC, datetime, timedelta
from statistics import median

from sqlalchemy import func, select

from benchmarks.rig import CALLER, Figures, sample_case, scratch_desk
from benchmarks.seeding import seed, until_swept, worker_process
from claimclock.mailbox import Mailbox
from claimclock.states.steps import read_step
from claimclock.store.claims import Store
from claimclock.store.tables import notices, outbox

CLAIMS, OTHERS = 2000, 400
GIVE_UP = timedelta(minutes=10)


def _breaches_mailed(store: Store) -> int:
    sent = (notices.c.kind == "breach", outbox.c.status == "sent")
    with store.db.read() as connection:
        return connection.execute(select(func.count()).select_from(notices.join(outbox)).where(*sent)).scalar_one()


async def measure() -> Figures:
    mailbox, note = Mailbox(), read_step({"step": "note", "text": "Образец"})
    async with mailbox.listening(), scratch_desk() as desk, worker_process(desk.store, smtp_url=mailbox.url) as worker:
        began = datetime.now(UTC)
        others = seed(desk.store, (sample_case(CLAIMS + number, began) for number in range(OTHERS)))
        await until_swept(desk.store)
        # The others have shown how long claims take to fall asleep here.
        due = datetime.now(UTC) + (datetime.now(UTC) - began) * (CLAIMS / OTHERS * 1.2)
        seed(
            desk.store,
            (sample_case(number, due - timedelta(hours=1), terms={"inspection": "1 hour"}) for number in range(CLAIMS)),
        )
        await until_swept(desk.store)
        if datetime.now(UTC) > due:
            raise RuntimeError("the claims were not asleep in time; is the machine busy?")
        await asyncio.sleep((due - datetime.now(UTC)).total_seconds())
        taken: list[float] = []
        while (mailed := _breaches_mailed(desk.store)) < 2 * CLAIMS:
            if datetime.now(UTC) > due + GIVE_UP:
                raise RuntimeError(f"only {mailed // 2} breaches were mailed")
            started = time.perf_counter()
            await desk.take(others[len(taken) % OTHERS], note, CALLER)
            taken.append(time.perf_counter() - started)
            await asyncio.sleep(0.5)
        return {
            f"until {CLAIMS:,} breaches are mailed, s": (datetime.now(UTC) - due).total_seconds(),
            "letters to 51 people": sum(message["X-Claimclock-Letter"] == "breach" for _, message in mailbox.messages),
            "a handler's median step meanwhile, ms": median(taken) * 1000,
            "the slowest step, ms": max(taken) * 1000,
            "the worker's resident memory at the end, MB": worker.memory_info().rss / 1e6,
        }
