"""The sweep reaches every marked claim, whatever is wrong with one of them."""

import asyncio
from contextlib import nullcontext

from temporalio.testing import ActivityEnvironment

from claimclock.activities import sweep
from claimclock.store import waking
from claimclock.worker import running_worker
from claimclock.workflows import claim as claim_workflow
from tests.support.cases import unpaid_act
from tests.support.mail import eventually


def marked(department):
    with department.store.db.read() as connection:
        return {row.id for row in waking.batch(connection, 100)}


def mark_all(department):
    with department.store.db.write() as connection:
        waking.mark(connection)


async def reviews(department, claim):
    events = (await department.workflow(claim).fetch_history()).events
    return sum(b"review_claim" in event.SerializeToString() for event in events)


async def test_a_failing_workflow_holds_up_no_other_and_refreshes_once_it_is_mended(department, monkeypatch):
    failing, *others = [await department.register(unpaid_act()) for _ in range(3)]
    sound = claim_workflow.workflow.now

    def now():
        if claim_workflow.workflow.info().workflow_id.endswith(failing):
            raise RuntimeError("a fault in the workflow's code")
        return sound()

    async def is_refused_updates():
        return (await department.workflow(failing).describe()).raw_description.pending_workflow_task.attempt >= 3

    with monkeypatch.context() as patch:
        patch.setattr(claim_workflow.workflow, "now", now)
        await department.workflow(failing).signal("refresh_later")
        await eventually(is_refused_updates)
        mark_all(department)
        await department.desk.start_sweep()
        await eventually(lambda: not marked(department))
        assert all([await reviews(department, claim) for claim in others])
    events = (await department.workflow(failing).fetch_history()).events
    assert sum(event.HasField("workflow_execution_signaled_event_attributes") for event in events) >= 2
    await eventually(lambda: reviews(department, failing))


async def test_a_claim_that_cannot_be_reached_stays_marked_behind_the_others(new_department, monkeypatch):
    department = await new_department(worker=lambda _desk: nullcontext())
    async with running_worker(department.desk):
        unreachable, *others = [await department.register(unpaid_act()) for _ in range(3)]
    with department.store.db.write() as connection:
        waking.clear(connection, waking.batch(connection, 100))
    mark_all(department)
    monkeypatch.setattr(sweep, "CLAIMS_A_SWEEP", 1)
    nudged = []

    async def nudge(claim):
        await asyncio.sleep(0)
        if claim == unreachable:
            raise RuntimeError("Temporal refuses this one")
        nudged.append(claim)

    for _ in range(4):
        await ActivityEnvironment().run(sweep.SweepActivities(department.store, nudge).nudge_marked_claims)
    assert (sorted(nudged), marked(department)) == (sorted(others), {unreachable})
