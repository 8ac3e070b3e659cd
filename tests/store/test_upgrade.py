"""Claims that release 0.1.0 stored follow today's rules and today's search."""

import tarfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import select

from claimclock.rulebooks.library import MISREAD_EDITIONS
from claimclock.settings import Settings
from claimclock.store import claims, lists, tables, waking
from claimclock.store.claims import Store

RELEASED = Path(__file__).parents[1] / "releases/0.1.0/data.tar.xz"


def test_released_claims_get_corrected_editions_new_keys_and_a_sweep(tmp_path):
    with tarfile.open(RELEASED) as archive:
        archive.extractall(tmp_path, filter="data")
    store = Store(Settings(data_dir=tmp_path))
    with closing(store.db), store.db.read() as connection:
        rows = connection.execute(select(tables.claims)).all()
        assert {row.edition for row in rows} >= MISREAD_EDITIONS
        for row in (row for row in rows if row.edition in MISREAD_EDITIONS):
            assert store.load(connection, row.id).claim.rulebook == store.reference.library().get(row.rulebook)
        assert {row.id for row in waking.batch(connection, 100)} >= {row.id for row in rows if row.urgency}
        (found,) = lists.list_claims(store, connection, lists.Filter(text="y-13 примеров"), datetime.now(UTC))
        assert claims.find_id(connection, "y\u201313/26") == found.id
