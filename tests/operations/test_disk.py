"""A disk that is full, and a database that takes no writes though the disk looks fine."""

import errno
import json
import resource
import shutil
import subprocess
from contextlib import closing
from types import SimpleNamespace

import psycopg
import pytest
from sqlalchemy import event, make_url

from claimclock.basics.errors import Unavailable
from claimclock.operations.doctor import examine
from claimclock.operations.storage import StorageCheck, disk_fault
from claimclock.settings import Settings
from claimclock.store.claims import Store
from claimclock.store.database import set_mark
from claimclock.store.disk import MIB
from tests.support.processes import COMMAND, Installation


async def health(department):
    async with department.http() as http:
        answer = await http.get("/healthz")
    return answer.status_code, answer.json().get("error")


async def storage_findings(department):
    findings = await examine(department.store, department.services.clock(), mend=False)
    return [(each.code, each.text.to("en")) for each in findings if each.code in ("disk", "database")]


async def test_too_little_free_space_fails_the_health_check_and_the_doctor_until_there_is_more(department):
    settings = department.store.settings
    settings.least_free_mib = shutil.disk_usage(settings.data_dir).total // MIB + 1
    assert await health(department) == (503, "the disk is full")
    [(code, words)] = await storage_findings(department)
    assert code == "disk" and f"the disk is full at {settings.data_dir}" in words
    settings.least_free_mib = 1
    assert (await health(department), await storage_findings(department)) == ((200, None), [])


@pytest.mark.parametrize(
    ("total", "free", "given", "is_full"),
    [(40, 30, {}, False), (40, 1, {}, True), (10**5, 63, {}, True), (10**5, 65, {}, False),
     (40, 30, {"least_free_mib": 64}, True)],
)  # fmt: skip
def test_a_small_volume_is_not_full_for_being_small(tmp_path, monkeypatch, total, free, given, is_full):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=total * MIB, free=free * MIB))
    assert bool(disk_fault(Settings(data_dir=tmp_path, **given))) == is_full


@pytest.mark.parametrize(("number", "gist"), [(errno.EDQUOT, "the disk is full"), (errno.EROFS, "takes no writes")])
def test_a_quota_or_a_read_only_volume_is_found_by_writing(tmp_path, monkeypatch, number, gist):
    def refuse(**_):
        raise OSError(number, "refused")

    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    assert gist in str(disk_fault(Settings(data_dir=tmp_path)).gist)


def test_a_database_that_cannot_grow_is_full_though_small_writes_fit(tmp_path):
    """SQLite's own limit on pages gives the very error that a full disk does."""
    store = Store(Settings(data_dir=tmp_path))

    def limit(connection, _record):
        connection.execute("PRAGMA max_page_count=1")

    with closing(store.db) as db:
        check = StorageCheck(store.settings, db)
        assert check.fault() is None
        db.close()
        event.listen(db.engine, "connect", limit)
        with pytest.raises(Unavailable, match="the disk is full"):
            for number in range(100):
                with db.write() as connection:
                    set_mark(connection, f"filler {number}", "x" * 20_000)
        assert [check.fault().code for _ in range(2)] == ["disk", "disk"]
        event.remove(db.engine, "connect", limit)
        db.close()
        assert check.fault() is None


def test_a_writer_that_holds_the_lock_is_no_fault(tmp_path, monkeypatch):
    monkeypatch.setattr("claimclock.store.database.WAIT_SECONDS", 0.01)
    store = Store(Settings(data_dir=tmp_path))
    with closing(store.db) as db, db.write():
        assert StorageCheck(store.settings, db).fault() is None


async def test_postgresql_that_is_read_only_or_out_of_space_fails_until_it_is_mended(new_department, postgres_url):
    department, name = await new_department(database_url=postgres_url), make_url(postgres_url).database
    with psycopg.connect(postgres_url, autocommit=True) as admin:
        admin.execute(
            "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS "
            "$$ BEGIN RAISE disk_full USING MESSAGE = 'could not extend file'; END $$;"
            "CREATE TRIGGER no_room BEFORE INSERT ON marks EXECUTE FUNCTION no_room()"
        )
        assert await health(department) == (503, "the database is unavailable (the disk is full)")
        [(code, words)] = await storage_findings(department)
        assert code == "disk" and "could not extend file" in words
        admin.execute("DROP TRIGGER no_room ON marks")
        for is_read_only, status in ((True, 503), (False, 200)):
            admin.execute(f"ALTER DATABASE {name} SET default_transaction_read_only = {is_read_only}")
            others = "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = %s AND pid <> %s"
            admin.execute(others, [name, admin.info.backend_pid])
            assert (await health(department))[0] == status
            assert ["read-only" in words for _, words in await storage_findings(department)] == [True] * is_read_only


def test_the_doctor_says_so_when_the_database_cannot_even_be_opened(tmp_path):
    site = Installation(tmp_path, SimpleNamespace(url=None))
    Store(Settings(data_dir=site.data)).db.close()
    done = subprocess.run(
        [*COMMAND, "doctor", "--json"],
        env=site.environment() | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (1, "")
    [finding] = json.loads(done.stdout)["findings"]
    assert finding["code"] == "disk" and "the disk is full" in finding["message"]
