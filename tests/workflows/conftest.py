"""A department on Temporal's time-skipping server.

Its clock starts on Monday 3 March 2053, 10:00 in Moscow. The clock cannot be set back, so the year is a far one, with
the weekdays of 2025 and the Labour Code's holidays alone.
"""

from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from temporalio.contrib.pydantic import pydantic_data_converter
from temporalio.testing import WorkflowEnvironment

from claimclock.temporal.embedded import find_binary
from claimclock.worker import ChangeMonitor, build_worker
from claimclock.workflows.common import DIGESTS
from tests.support.department import SANDBOX, open_department

MOSCOW = ZoneInfo("Europe/Moscow")
START = "2053-03-03T10:00"


class Clock:
    def __init__(self, environment):
        self.environment, self.now = environment, None

    async def skip_to(self, moment):
        target = datetime.fromisoformat(moment).replace(tzinfo=MOSCOW)
        # Two days at a time, so that no one call outlasts the client's time limit; at once while nothing runs yet.
        stride = timedelta(days=2) if self.now else timedelta.max
        while (left := target - await self.environment.get_current_time()) > timedelta(0):
            await self.environment.sleep(min(left, stride))
        self.now = await self.environment.get_current_time()

    async def settle(self):
        """Lets the post office finish what is due."""
        await self.environment.sleep(timedelta(seconds=30))
        self.now = await self.environment.get_current_time()


@asynccontextmanager
async def worker_that_checks_once(desk):
    with ThreadPoolExecutor(8) as threads:
        async with build_worker(desk, threads, SANDBOX):
            await ChangeMonitor(desk).check()
            yield


@pytest.fixture
async def clock():
    async with await WorkflowEnvironment.start_time_skipping(
        data_converter=pydantic_data_converter, test_server_existing_path=find_binary("temporal-test-server")
    ) as environment:
        clock = Clock(environment)
        await clock.skip_to(START)
        with environment.auto_time_skipping_disabled():
            yield clock


@pytest.fixture
async def new_office(tmp_path, clock):
    (tmp_path / "calendar.yaml").write_text("published_years: [2053, 2054]")
    (tmp_path / "key-rate.yaml").write_text("{confirmed_through: 2099-01-01, rates: {2053-01-01: 10}}")

    async def connect(_settings):
        return clock.environment.client

    async with AsyncExitStack() as stack:

        async def opened(worker=worker_that_checks_once, **given):
            return await stack.enter_async_context(
                open_department(tmp_path, connect, worker, lambda: clock.now, **given)
            )

        yield opened


@pytest.fixture
async def office(new_office):
    return await new_office()


async def stop_digests(office):
    """For a test that skips months and reads no digest: writing them would be most of its work."""
    await office.routine(DIGESTS).terminate()


def timeline(office, to, *, without=("digest",)):
    """Each letter that reached `to`, as (day and hour, kind)."""
    return [(f"{mail.sent:%m-%d %H}", mail.kind) for mail in office.mail.received(to=to) if mail.kind not in without]
