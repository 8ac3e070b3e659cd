"""Fills a store with many claims, and runs a worker on it as a process of its own."""

import asyncio
import os
import sys
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from itertools import islice
from typing import Any

import psutil

from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import run_case
from claimclock.states.watch import watch
from claimclock.store import claims, waking
from claimclock.store.claims import NewClaim, Store
from claimclock.store.database import to_json


def seed(store: Store, cases: Iterable[dict[str, Any]]) -> list[str]:
    """Open claims are marked for the sweep, with nothing left to tell of their past. Returns the ids."""
    library, law = store.reference.library(), store.reference.law()
    office, queue, ids = store.settings.office(law.calendar), iter(cases), []
    while batch := [Case.read(case) for case in islice(queue, 250)]:
        now = datetime.now(UTC)
        assessments = [Assessment(run_case(case, library.get(case.policy.rulebook), law, now), now) for case in batch]
        marks = [
            {"stale": 1, "told": to_json(sorted(watch(each, office).standing))} if each.turn else {}
            for each in assessments
        ]
        with store.db.write() as connection:
            first, policies = (
                claims.next_serial(connection),
                claims.add_policies(connection, [case.policy for case in batch]),
            )
            added = [
                NewClaim(serial, f"claim{serial}", policy, assessment, None, extra)
                for serial, (policy, assessment, extra) in enumerate(
                    zip(policies, assessments, marks, strict=True), first
                )
            ]
            claims.add_claims(connection, added)
        ids += [new.id for new in added]
    return ids


async def until_swept(store: Store) -> None:
    while True:
        with store.db.read() as connection:
            if not waking.batch(connection, 1):
                return
        await asyncio.sleep(0.5)


def environment_for(store: Store, **settings: str) -> dict[str, str]:
    """For a command that must use this store, whatever the caller's environment names."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("CLAIMCLOCK_")}
    given = {"data_dir": str(store.settings.data_dir), "log_level": "WARNING", **settings}
    return inherited | {f"CLAIMCLOCK_{name.upper()}": value for name, value in given.items()}


@asynccontextmanager
async def worker_process(store: Store, **settings: str) -> AsyncIterator[psutil.Process]:
    environment = environment_for(store, **settings)
    worker = await asyncio.create_subprocess_exec(
        sys.executable, "-m", "claimclock", "worker", env=environment, stdout=asyncio.subprocess.PIPE
    )
    try:
        while worker.stdout and b"polling" not in await worker.stdout.readline():
            if worker.stdout.at_eof():
                raise RuntimeError("the worker did not start")
        yield psutil.Process(worker.pid)
    finally:
        worker.terminate()
        await worker.wait()
