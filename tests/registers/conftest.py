import shutil
from itertools import count

import pytest

from claimclock.settings import Settings
from claimclock.store import users
from claimclock.store.claims import Store

STAFF = {
    "handler": ("handler", "Примеров Пётр Ильич"),
    "other": ("handler", "Образцова Ольга"),
    "supervisor": ("supervisor", None),
}


def staffed(settings):
    store = Store(settings)
    with store.db.write() as connection:
        for login, (role, name) in STAFF.items():
            users.add_user(connection, users.Profile(login=login, role=role, name=name, email=f"{login}@example.org"))
    return store


@pytest.fixture(scope="session")
def empty_data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    staffed(Settings(data_dir=folder)).db.close()
    return folder


@pytest.fixture
def new_store(tmp_path, empty_data):
    opened, numbers = [], count()

    def make():
        folder = shutil.copytree(empty_data, tmp_path / f"store-{next(numbers)}")
        opened.append(Store(Settings(data_dir=folder)))
        return opened[-1]

    yield make
    for each in opened:
        each.db.close()


@pytest.fixture
def store(new_store):
    return new_store()


@pytest.fixture
def each_store(tmp_path, database_url):
    store = staffed(Settings(data_dir=tmp_path / "data", database_url=database_url))
    yield store
    store.db.close()
