"""Steps a second through Claimclock, against an empty Temporal update on the same server in the same run."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import partial
from itertools import count
from statistics import median
from typing import Any

from temporalio.worker import Worker

from benchmarks.empty_update import Empty, do_nothing
from benchmarks.rig import CALLER, EIGHT_STEPS, sample_case, scratch_desk
from claimclock.desk import Desk
from claimclock.states.case import Case
from claimclock.states.steps import read_step
from claimclock.worker import THREADS, running_worker

ROUNDS, CLAIMS_A_ROUND = 5, 32
Call = Callable[[], Awaitable[object]]
KINDS = {
    "notes": [read_step({"step": "note", "text": "Образец"})] * 8,
    "a claim's eight steps": [read_step(step) for step in EIGHT_STEPS],
}
YARDSTICKS = {"empty update": Empty.nothing, "update with an empty local activity": Empty.nothing_in_an_activity}
_numbers = count()


async def _rate(scripts: Sequence[Sequence[Call]], callers: int) -> float:
    """Each caller takes one workflow's calls in order, then the next workflow's."""
    queue = iter(scripts)

    async def call() -> None:
        for script in queue:
            for each in script:
                await each()

    started = time.perf_counter()
    await asyncio.gather(*(call() for _ in range(callers)))
    return sum(map(len, scripts)) / (time.perf_counter() - started)


async def _empty_scripts(desk: Desk, kind: str) -> list[list[Call]]:
    scripts: list[list[Call]] = []
    for _ in range(CLAIMS_A_ROUND):
        handle = await desk.client.start_workflow(Empty.run, id=f"empty-{next(_numbers)}", task_queue="empty")
        await handle.execute_update(Empty.nothing)
        scripts.append([partial(handle.execute_update, YARDSTICKS[kind])] * 8)
    return scripts


async def _claim_scripts(desk: Desk, kind: str) -> list[list[Call]]:
    scripts: list[list[Call]] = []
    for _ in range(CLAIMS_A_ROUND):
        claim = await desk.register(Case.read(sample_case(next(_numbers), datetime.now(UTC))), CALLER)
        scripts.append([partial(desk.take, claim, step, CALLER) for step in KINDS[kind]])
    return scripts


async def _quiet() -> None:
    """Until this process has finished the work that setting up left behind."""
    while True:
        used = time.process_time()
        await asyncio.sleep(0.3)
        if time.process_time() - used < 0.03:
            return


async def _compare(desk: Desk, callers: int) -> None:
    rates: dict[str, list[float]] = {kind: [] for kind in (*YARDSTICKS, *KINDS)}
    for _ in range(ROUNDS):
        for kind, found in rates.items():
            scripts = await (_claim_scripts if kind in KINDS else _empty_scripts)(desk, kind)
            await _quiet()
            found.append(await _rate(scripts, callers))
    for kind, found in rates.items():
        ratio = median(own / empty for own, empty in zip(found, rates["empty update"], strict=True))
        print(f"{callers:2} callers, {kind}: {median(found):.0f} a second, {ratio:.2f} times", flush=True)


async def measure() -> None:
    with ThreadPoolExecutor(THREADS) as threads:
        async with scratch_desk() as desk, running_worker(desk):
            options: dict[str, Any] = {"activity_executor": threads, "max_concurrent_activities": THREADS}
            async with Worker(desk.client, task_queue="empty", workflows=[Empty], activities=[do_nothing], **options):
                for callers in (1, 16):
                    await _compare(desk, callers)


def main() -> None:
    asyncio.run(measure())
