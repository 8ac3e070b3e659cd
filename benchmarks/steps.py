"""A claim's eight steps, against an update with one empty local activity on the same server in the same run."""

import asyncio
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import partial
from itertools import count
from statistics import median
from typing import Any

from temporalio.worker import Worker

from benchmarks.empty_update import Empty, do_nothing
from benchmarks.rig import CALLER, EIGHT_STEPS, Call, calls_a_second, sample_case, scratch_desk
from claimclock.desk import Desk
from claimclock.states.case import Case
from claimclock.states.steps import read_step
from claimclock.worker import THREADS, running_worker

ROUNDS = 5
CLAIMS_A_ROUND = {1: 12, 16: 32}  # By the number of callers.
STEPS = [read_step(step) for step in EIGHT_STEPS]
_numbers = count()


async def _empty_script(desk: Desk) -> list[Call]:
    handle = await desk.client.start_workflow(Empty.run, id=f"empty-{next(_numbers)}", task_queue="empty")
    await handle.execute_update(Empty.nothing_in_an_activity)
    return [partial(handle.execute_update, Empty.nothing_in_an_activity)] * len(STEPS)


async def _claim_script(desk: Desk) -> list[Call]:
    claim = await desk.register(Case.read(sample_case(next(_numbers), datetime.now(UTC))), CALLER)
    return [partial(desk.take, claim, step, CALLER) for step in STEPS]


async def _quiet() -> None:
    """Until this process has finished the work that setting up left behind."""
    while True:
        used = time.process_time()
        await asyncio.sleep(0.3)
        if time.process_time() - used < 0.03:
            return


async def _compare(desk: Desk, callers: int) -> None:
    empty, steps = list[float](), list[float]()
    for _ in range(ROUNDS):
        for script, rates in ((_empty_script, empty), (_claim_script, steps)):
            scripts = [await script(desk) for _ in range(CLAIMS_A_ROUND[callers])]
            await _quiet()
            rates.append(await calls_a_second(scripts, callers))
    ratio = median(own / floor for own, floor in zip(steps, empty, strict=True))
    print(
        f"{callers} callers: {median(steps):.0f} steps a second; {median(empty):.0f} empty updates; {ratio:.2f} times",
        flush=True,
    )


async def measure() -> None:
    with ThreadPoolExecutor(THREADS) as threads:
        async with scratch_desk() as desk, running_worker(desk):
            options: dict[str, Any] = {"activity_executor": threads, "max_concurrent_activities": THREADS}
            async with Worker(desk.client, task_queue="empty", workflows=[Empty], activities=[do_nothing], **options):
                for callers in CLAIMS_A_ROUND:
                    await _compare(desk, callers)


def main() -> None:
    asyncio.run(measure())
