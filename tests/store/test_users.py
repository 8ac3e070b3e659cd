"""Two changes to the staff at once, on PostgreSQL. SQLite has one writer at a time."""

import asyncio
from contextlib import closing

import pytest

from claimclock.basics.errors import Conflict
from claimclock.settings import Settings
from claimclock.store import users
from claimclock.store.claims import Store
from tests.support.locks import until_a_writer_waits


def add(login):
    profile = users.Profile(login=login, role="admin", email="sample@example.org")
    return lambda connection: users.add_user(connection, profile)


def change(login, **changes):
    return lambda connection: users.update_user(connection, login, changes)


@pytest.fixture
def db(tmp_path, postgres_url):
    with closing(Store(Settings(data_dir=tmp_path, database_url=postgres_url)).db) as db:
        with db.write() as connection:
            add("one")(connection)
            add("two")(connection)
        yield db


async def at_once(db, first, second):
    def meanwhile():
        with db.write() as connection:
            return second(connection)

    with db.write() as connection:
        first(connection)
        later = asyncio.create_task(asyncio.to_thread(meanwhile))
        waiting = asyncio.create_task(until_a_writer_waits(db))
        await asyncio.wait([later, waiting], return_when=asyncio.FIRST_COMPLETED)
        waiting.cancel()
    return await later


async def test_two_admins_cannot_both_step_down(db):
    with pytest.raises(Conflict, match="the last admin"):
        await at_once(db, change("one", role="handler"), change("two", active=False))


@pytest.mark.parametrize("twin", ["new", "NEW"])
async def test_a_login_is_given_once(db, twin):
    with pytest.raises(Conflict, match="already exists"):
        await at_once(db, add("new"), add(twin))


async def test_one_change_to_a_user_does_not_undo_another(db):
    user = await at_once(db, change("one", active=False), change("one", language="en"))
    assert (user.active, user.language) == (False, "en")
