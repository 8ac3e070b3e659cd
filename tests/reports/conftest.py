from contextlib import closing

import pytest

from claimclock.settings import Settings
from claimclock.store.claims import Store
from tests.reports.books import Books


@pytest.fixture
def books(tmp_path):
    store = Store(Settings(data_dir=tmp_path))
    with closing(store.db):
        yield Books(store)


@pytest.fixture
def books_on_each_database(tmp_path, database_url):
    store = Store(Settings(data_dir=tmp_path, database_url=database_url))
    with closing(store.db):
        yield Books(store)
