import pytest

from claimclock.settings import Settings
from claimclock.store.claims import Store


@pytest.fixture
def store(tmp_path):
    opened = Store(Settings(data_dir=tmp_path))
    yield opened
    opened.db.close()
