"""A worker's memory as open claims are added, each of which it starts and puts to sleep."""

import time
from datetime import UTC, datetime

from benchmarks.rig import Figures, sample_case, scratch_desk
from benchmarks.seeding import seed, until_swept, worker_process

STAGE, CLAIMS = 2000, 10_000


async def measure() -> Figures:
    async with scratch_desk() as desk, worker_process(desk.store) as worker:
        started, figures = time.perf_counter(), Figures()
        for first in range(0, CLAIMS, STAGE):
            seed(desk.store, (sample_case(number, datetime.now(UTC)) for number in range(first, first + STAGE)))
            await until_swept(desk.store)
            figures[f"resident at {first + STAGE:,} open claims, MB"] = worker.memory_info().rss / 1e6
        size = sum(path.stat().st_size for path in desk.store.settings.data_dir.glob("temporal.db*"))
        rate = CLAIMS / (time.perf_counter() - started)
        return figures | {"workflows started a second": rate, "Temporal's store, kB a claim": size / CLAIMS / 1000}
