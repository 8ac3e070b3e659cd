"""A worker's memory as open claims are added, each of which it starts and puts to sleep."""

import asyncio
import time
from datetime import UTC, datetime

from benchmarks.rig import sample_case, scratch_desk
from benchmarks.seeding import seed, until_swept, worker_process

STAGE, CLAIMS = 2000, 10_000


async def measure() -> None:
    async with scratch_desk() as desk, worker_process(desk.store) as worker:
        started = time.perf_counter()
        for first in range(0, CLAIMS, STAGE):
            seed(desk.store, (sample_case(number, datetime.now(UTC)) for number in range(first, first + STAGE)))
            await until_swept(desk.store)
            print(f"{first + STAGE:,} open claims: {worker.memory_info().rss / 1e6:.0f} MB resident", flush=True)
        size = sum(path.stat().st_size for path in desk.store.settings.data_dir.glob("temporal.db*"))
        rate = CLAIMS / (time.perf_counter() - started)
        print(f"{rate:.0f} workflows started a second; Temporal holds {size / CLAIMS / 1000:.0f} kB for each")


def main() -> None:
    asyncio.run(measure())
