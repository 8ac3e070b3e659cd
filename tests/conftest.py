import asyncio
import gc
import os
import secrets
from contextlib import AsyncExitStack

import psycopg
import pytest
from hypothesis import settings

from claimclock.temporal.client import connect
from claimclock.temporal.embedded import EmbeddedServer
from tests.support.cases import restart_numbers
from tests.support.department import open_department
from tests.support.postgres import running_postgres

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("quick")

for name in [name for name in os.environ if name.startswith("CLAIMCLOCK_")]:
    del os.environ[name]


# The fixtures that start Temporal, PostgreSQL, a browser or Claimclock's own processes. All others build on these.
SERVERS = {"temporal_address", "clock", "postgres", "browser", "site"}


# The time-skipping server stops for good if a timer fires during the task that cancels it; the real one does not.
# See github.com/temporalio/sdk-java/issues/2606 and 3088. A skip then times out, and only that earns a second try.
AGAIN_IF_THE_CLOCK_STOPS = pytest.mark.flaky(reruns=1, only_rerun="RPCError: Timeout expired")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only the tests that need no server")


def needs_a_server(test):
    given = test.callspec.params if hasattr(test, "callspec") else {}
    return bool(SERVERS.intersection(test.fixturenames)) or "postgresql" in given.values()


def pytest_collection_finish():
    # As the server does: each full collection would otherwise walk every module and test.
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[test for test in items if needs_a_server(test)])
        items[:] = [test for test in items if not needs_a_server(test)]
    for test in items:
        if "clock" in test.fixturenames:
            test.add_marker(AGAIN_IF_THE_CLOCK_STOPS)
    # The long ones first, while the shared Temporal, which is never quite idle once used, has not started.
    items.sort(key=lambda test: not {"clock", "site"}.intersection(test.fixturenames))


@pytest.fixture(autouse=True)
def same_policy_numbers():
    """Whatever ran before: a search may match a policy's number too."""
    restart_numbers()


@pytest.fixture(scope="session")
def temporal_address(tmp_path_factory):
    server = EmbeddedServer(tmp_path_factory.mktemp("temporal"))
    asyncio.run(server.start())
    yield server.address
    asyncio.run(server.stop())


@pytest.fixture(scope="session")
def postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture
def postgres_url(postgres):
    name = f"test_{secrets.token_hex(4)}"
    with psycopg.connect(postgres.get_uri(), autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
    return postgres.get_uri(name)


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request):
    """None stands for SQLite in the data folder."""
    return request.getfixturevalue("postgres_url") if request.param == "postgresql" else None


@pytest.fixture
async def new_department(tmp_path, temporal_address):
    """Opens a department with the given settings. It has the users handler, supervisor and admin."""
    async with AsyncExitStack() as stack:

        async def opened(**given):
            given = {"temporal_address": temporal_address} | given
            return await stack.enter_async_context(open_department(tmp_path / "data", connect, **given))

        yield opened


@pytest.fixture
async def department(new_department):
    return await new_department()


@pytest.fixture
async def department_on_each_database(new_department, database_url):
    return await new_department(database_url=database_url)
