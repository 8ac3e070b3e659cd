"""Encrypted backups, a full disk, and files that are their owner's alone."""

import errno
import io
import os
import sqlite3
import stat
import tempfile
import zipfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pyrage
import pytest
from sqlalchemy import select

from claimclock.basics.errors import ClaimclockError
from claimclock.operations.backup import back_up, restore
from claimclock.operations.backup_key import BackupKey, new_key_file
from claimclock.settings import Settings
from claimclock.store import accounts, users
from claimclock.store.access_tables import access_log
from claimclock.store.claims import Store
from claimclock.store.privacy.erasing import erase, plan_erasure
from claimclock.store.private_files import write_private
from tests.support.cases import paid_and_closed

NOW = datetime(2025, 6, 2, tzinfo=UTC)
KEY_FILE = new_key_file()
PUBLIC, SECRET = KEY_FILE.split()[-2:]


@pytest.fixture
def store(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    store = Store(Settings(data_dir=tmp_path / "data"))
    with store.db.write() as connection:
        users.add_user(connection, users.Profile.read({"login": "anna", "role": "admin", "email": "a@example.org"}))
    yield store
    store.db.close()
    assert not list((tmp_path / "scratch").iterdir())


def backed_up(store, key):
    store.settings = Settings(data_dir=store.settings.data_dir, backup_key=key)
    back_up(store, target := store.settings.data_dir.parent / "backups" / "saved.zip", NOW)
    return target


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.mark.parametrize(
    ("made", "opened"),
    [(PUBLIC, KEY_FILE), ("a long passphrase",) * 2, (None, SECRET)],
    ids=["key", "passphrase", "clear"],
)
def test_a_backup_restores_with_its_key_and_both_are_logged(store, tmp_path, made, opened):
    target = backed_up(store, made)
    assert list(target.parent.iterdir()) == [target] and mode_of(target) == 0o600
    assert zipfile.is_zipfile(target) == (made is None)
    restore(Settings(data_dir=tmp_path / "new", backup_key=opened), target, replace=False)
    with closing(sqlite3.connect(tmp_path / "new" / "claimclock.db")) as restored:
        assert restored.execute("SELECT login FROM users").fetchall() == [("anna",)]
        assert restored.execute("SELECT action FROM access_log").fetchall() == [("restore",)]
    with store.db.read() as connection:
        assert connection.scalars(select(access_log.c.action)).all() == ["backup"]


def test_an_encrypted_backup_is_an_age_file_and_may_be_written_over(store):
    backed_up(store, SECRET)
    clear = pyrage.decrypt(backed_up(store, SECRET).read_bytes(), [pyrage.x25519.Identity.from_str(SECRET)])
    assert "claimclock.db" in zipfile.ZipFile(io.BytesIO(clear)).namelist()


@pytest.mark.parametrize(
    ("key", "spoil", "said"),
    [
        (None, bytes, "is encrypted; give its key"),
        (PUBLIC, bytes, "is a public key"),
        (new_key_file(), bytes, "wrong key, or it is damaged"),
        ("a long passphrase", bytes, "wrong key, or it is damaged"),
        (SECRET[:-2], bytes, "mistyped"),
        (SECRET, lambda whole: whole[:-1], "damaged"),
        (SECRET, lambda whole: whole[:40], "damaged"),
        (SECRET, lambda whole: whole + b"x", "damaged"),
        (SECRET, lambda whole: whole[:900] + bytes([whole[900] ^ 1]) + whole[901:], "damaged"),
    ],
    ids=["no key", "public", "other", "passphrase", "mistyped", "cut", "cut header", "longer", "changed"],
)
def test_a_wrong_key_or_a_spoiled_file_restores_nothing(store, tmp_path, key, spoil, said):
    target = backed_up(store, SECRET)
    target.write_bytes(spoil(target.read_bytes()))
    with pytest.raises(ClaimclockError, match=said):
        restore(Settings(data_dir=tmp_path / "new", backup_key=key), target, replace=True)
    assert not (tmp_path / "new").exists()


def test_a_short_passphrase_is_refused(store):
    with pytest.raises(ClaimclockError, match="at least 12"):
        backed_up(store, "short")


@pytest.mark.parametrize("key", [None, SECRET], ids=["clear", "encrypted"])
def test_a_full_disk_is_said_and_leaves_the_last_backup_alone(store, monkeypatch, key):
    target = backed_up(store, key)
    was = target.read_bytes()

    def no_room(_file):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", no_room)
    with pytest.raises(ClaimclockError, match="the disk is full"):
        backed_up(store, key)
    assert list(target.parent.iterdir()) == [target] and target.read_bytes() == was


def test_a_write_that_fails_while_encrypting_is_not_lost(tmp_path):
    (clear := tmp_path / "clear").write_bytes(b"short")
    with Path("/dev/full").open("wb", buffering=0) as full, pytest.raises(OSError) as raised:
        BackupKey(SECRET).encrypt(clear, full)
    assert raised.value.errno == errno.ENOSPC


def test_a_private_file_replaces_one_that_others_could_read_and_follows_a_link(tmp_path):
    (real := tmp_path / "real").write_text("old")
    real.chmod(0o644)
    (link := tmp_path / "link").symlink_to(real)
    with real.open() as reader:
        write_private(link, b"new")
        assert reader.read() == "old"
    assert (real.read_text(), mode_of(real), link.is_symlink()) == ("new", 0o600, True)
    with pytest.raises(FileNotFoundError, match="nowhere/file"):
        write_private(tmp_path / "nowhere" / "file", b"")


async def test_a_restore_names_the_erasures_and_the_lost_access_that_it_undoes(department_on_each_database, tmp_path):
    department = department_on_each_database
    store, by, warned = department.store, accounts.Author(now := department.services.clock()), []
    erased, _ = [await department.register(paid_and_closed()) for _ in range(2)]
    back_up(store, saved := tmp_path / "saved.zip", now)
    restore(store.settings, saved, replace=True, warn=warned.append)
    assert warned == []

    assert erase(store, plan_erasure(store, erased, now), "admin", now)
    with store.db.write() as connection:
        [token] = accounts.revoke_tokens(connection, by, "admin")
        accounts.change(connection, by, "supervisor", {"role": "handler"})
        accounts.change(connection, by, "handler", {"active": False})
    restore(store.settings, saved, replace=True, warn=warned.append)
    claims, deactivated, changed, revoked = (line.rpartition(": ")[2] for line in warned)
    assert (claims, deactivated, changed) == (department.show(erased)["number"], "handler", "supervisor")
    assert f"{token} of admin" in revoked
