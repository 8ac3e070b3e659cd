"""A step is dated when the desk took it, whenever a worker gets to it."""

import asyncio
from contextlib import nullcontext
from datetime import UTC, datetime, timedelta

import pytest

from claimclock.worker import running_worker
from tests.support.cases import case
from tests.workflows.conftest import MOSCOW, START
from tests.workflows.test_lives import ready_claim


def recorded(department, claim):
    """When the claim was registered, and then each step."""
    with department.store.db.read() as connection:
        stored = department.store.load(connection, claim).claim
    return [stored.opened_at, *(entry.recorded_at for entry in stored.entries)]


async def test_a_registration_that_waits_for_a_worker_keeps_its_time(new_department):
    department = await new_department(worker=lambda _desk: nullcontext())
    waiting = asyncio.create_task(department.register(case()))
    await asyncio.sleep(0.2)
    no_worker_yet = datetime.now(UTC)
    async with running_worker(department.desk):
        assert recorded(department, await waiting)[0] < no_worker_yet


async def test_an_act_taken_before_midnight_and_recorded_after_it_is_on_time(office, clock):
    claim = await ready_claim(office, clock, "rossiya-mortgage")
    taken = datetime(2053, 3, 7, 23, 59, 58, tzinfo=MOSCOW)
    await clock.skip_to("2053-03-08T00:00:03")
    office.desk.clock = lambda: taken
    entry = await office.take(claim, "sign_act", key="once")
    office.desk.clock = lambda: clock.now
    assert await office.take(claim, "sign_act", key="once") == entry
    await clock.skip_to("2053-03-08T01:00")

    assert recorded(office, claim)[-1] == taken
    assert office.show(claim)["deadlines"]["decision"]["status"] == "met"
    assert office.mail.received("breach") == []


@pytest.mark.parametrize("wrong_by", [timedelta(days=1), timedelta(days=-365)])
async def test_a_desk_with_a_wrong_clock_gets_temporals_time(office, clock, wrong_by):
    office.desk.clock = lambda: clock.now + wrong_by
    claim = await office.register(case(notified=START))
    await office.take(claim, "receive_application")
    assert all(abs(at - clock.now) < timedelta(minutes=1) for at in recorded(office, claim))


async def test_a_desk_that_is_behind_never_dates_a_step_before_the_last_one(office, clock):
    claim = await ready_claim(office, clock, "rossiya-mortgage")
    office.desk.clock = lambda: clock.now - timedelta(hours=1)
    await office.take(claim, "sign_act")
    assert recorded(office, claim) == sorted(recorded(office, claim))


@pytest.mark.parametrize(
    ("notified", "zone", "year"),
    [("2024-12-31T22:00+00:00", "Europe/Moscow", "2025"), ("2025-01-01T01:00+12:00", "Europe/Kaliningrad", "2024")],
)
async def test_a_generated_number_has_the_year_of_the_notice_in_the_policys_zone(department, notified, zone, year):
    sample = case(notified=notified, claim={"occurred_at": "2024-12-30"}, timezone=zone, starts="2024-06-01")
    assert department.show(await department.register(sample))["number"] == f"{year}-000001"
