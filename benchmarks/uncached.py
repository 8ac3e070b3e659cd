"""Steps on claims that are not in the worker's cache, as most are in a working department."""

from datetime import UTC, datetime
from functools import partial

from benchmarks.rig import CALLER, EIGHT_STEPS, Figures, calls_a_second, sample_case, scratch_desk
from benchmarks.seeding import seed, until_swept
from claimclock.states.steps import read_step
from claimclock.worker import running_worker

# Twice the cache, taken in turn, so that each has left it before its next step.
CACHED, CLAIMS, CALLERS = 64, 128, 16
# A note leaves the timer and the search attributes as they are; half of the others change them.
KINDS = {"notes": [{"step": "note", "text": "Образец"}] * 4, "a claim's first four steps": EIGHT_STEPS[:4]}


async def measure() -> Figures:
    figures = Figures()
    async with scratch_desk(cached_workflows=CACHED) as desk, running_worker(desk):
        for place, (kind, steps) in enumerate(KINDS.items()):
            cases = (sample_case(place * CLAIMS + number, datetime.now(UTC)) for number in range(CLAIMS))
            claims = seed(desk.store, cases)
            await until_swept(desk.store)
            calls = [[partial(desk.take, claim, step, CALLER)] for step in map(read_step, steps) for claim in claims]
            figures[f"{kind}, {CALLERS} callers, a second"] = await calls_a_second(calls, CALLERS)
    return figures
