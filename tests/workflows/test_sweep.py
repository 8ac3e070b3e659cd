"""The sweep reaches every marked claim, whatever is wrong with one of them."""

import asyncio
from contextlib import nullcontext
from datetime import timedelta
from decimal import Decimal

from temporalio.testing import ActivityEnvironment

from claimclock.activities import alerts, sweep
from claimclock.store import waking
from claimclock.store.rows import penalty_on
from claimclock.worker import ChangeMonitor, running_worker
from claimclock.workflows import claim as claim_workflow
from claimclock.workflows.common import SWEEP
from tests.support.cases import case, ready_for_the_act, unpaid_act
from tests.support.mail import eventually
from tests.workflows.conftest import START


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

    async def has_the_sweeps_signal():
        events = (await department.workflow(failing).fetch_history()).events
        return sum(event.HasField("workflow_execution_signaled_event_attributes") for event in events) >= 2

    with monkeypatch.context() as patch:
        patch.setattr(claim_workflow.workflow, "now", now)
        await department.workflow(failing).signal("refresh_later")
        await eventually(is_refused_updates)
        mark_all(department)
        await department.desk.start_sweep()
        await eventually(lambda: not marked(department))
        assert all([await reviews(department, claim) for claim in others])
    # Temporal keeps a signal out of the history until the task that is under way has ended.
    await eventually(has_the_sweeps_signal)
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


async def events(department, claim):
    return len((await department.workflow(claim).fetch_history()).events)


async def swept(office, clock, monitor):
    await monitor.check()
    await office.routine(SWEEP).result()
    await clock.settle()


async def test_a_new_key_rate_or_calendar_wakes_only_the_claims_that_it_moves(new_office, clock):
    office = await new_office(stall_insurer_days=100)
    signed = [*ready_for_the_act("2053-01-14"), {"step": "sign_act", "at": "2053-01-14"}]
    late = await office.register(case("yuzhuralzhaso-2015", signed, "2053-01-13T10:00"))
    soon, sooner = [
        await office.register(case("rossiya-mortgage", ready_for_the_act(at=None), START, terms={"decision": term}))
        for term in ("3 working days", "1 day")
    ]
    monitor = ChangeMonitor(office.desk)
    await swept(office, clock, monitor)

    async def woken_by(file, content):
        before = {claim: await events(office, claim) for claim in (late, soon, sooner)}
        (office.store.settings.config / file).write_text(content)
        await swept(office, clock, monitor)
        return [claim for claim, count in before.items() if await events(office, claim) != count]

    def listed_penalty():
        with office.store.db.read() as connection:
            return penalty_on(office.store.load(connection, late).row, clock.now.date())

    was = listed_penalty()
    assert await woken_by("key-rate.yaml", "{confirmed_through: 2099-01-01, rates: {2053-01-01: 20}}") == []
    assert was < listed_penalty() == Decimal(office.show(late)["penalty"]["amount"])
    # A day off moves the first claim's stall and the second's deadline. The third falls due before it.
    assert await woken_by("calendar.yaml", "{published_years: [2053, 2054], days_off: [2053-03-06]}") == [late, soon]


async def test_a_crowd_of_deadlines_is_woken_by_the_sweep_ahead_of_its_timers(office, clock, monkeypatch):
    monkeypatch.setattr(waking, "SMALLEST_CROWD", 3)
    monkeypatch.setattr(alerts, "WAKE_SPACING", timedelta(hours=1))
    terms = {"decision": "2 hours"}
    crowd = [
        await office.register(case("rossiya-mortgage", ready_for_the_act(None), START, terms=terms)) for _ in "1234"
    ]
    await clock.skip_to("2053-03-03T12:01")
    assert marked(office) == set(crowd[1:])

    await office.desk.start_sweep()
    await eventually(lambda: not marked(office))
    assert all([(await office.workflow(claim).query("status"))["overdue"] for claim in crowd])


def test_the_pace_rises_while_workers_answer_quickly_and_falls_when_they_do_not():
    pace = sweep.Pace()
    for _ in range(200):
        pace.answered_in(0.05)
    assert pace.at_once > 4 * sweep.FEWEST_AT_ONCE
    for _ in range(200):
        pace.answered_in(1)
    assert pace.at_once == sweep.FEWEST_AT_ONCE
