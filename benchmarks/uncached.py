"""Steps on claims that are not in the worker's cache, as most are in a working department."""

import time
from datetime import UTC, datetime
from functools import partial

from benchmarks.rig import CALLER, EIGHT_STEPS, Figures, calls_a_second, sample_case, scratch_desk
from benchmarks.seeding import seed, until_swept
from claimclock.states.steps import read_step
from claimclock.worker import running_worker

# Twice the cache, taken in turn, so that each has left it before its next step.
CACHED, CLAIMS = 100, 200
CALLERS, STEPS = 16, 4


async def measure() -> Figures:
    async with scratch_desk(cached_workflows=CACHED) as desk, running_worker(desk):
        claims = seed(desk.store, (sample_case(number, datetime.now(UTC)) for number in range(CLAIMS)))
        await until_swept(desk.store)
        steps = map(read_step, EIGHT_STEPS[:STEPS])
        calls = [[partial(desk.take, claim, step, CALLER)] for step in steps for claim in claims]
        used = time.process_time()
        rate = await calls_a_second(calls, CALLERS)
        return {
            f"{CALLERS} callers, steps a second": rate,
            "callers' and worker's CPU, ms a step": (time.process_time() - used) / len(calls) * 1000,
        }
