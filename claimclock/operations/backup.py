"""A backup is a ZIP of one SQLite snapshot and the operator's files. It restores into SQLite or PostgreSQL alike."""

import json
import logging
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

from sqlalchemy import URL, Connection, func, select

from claimclock.basics.errors import ClaimclockError, Unavailable
from claimclock.law.tables import CALENDAR_FILE, KEY_RATE_FILE, STATUTES_FILE
from claimclock.operations.backup_key import SETTING, BackupKey, is_encrypted
from claimclock.operations.undone import undone_by_restoring
from claimclock.settings import Settings
from claimclock.store import access_log, waking
from claimclock.store.access_log import COMMAND_LINE, Access
from claimclock.store.all_tables import metadata
from claimclock.store.claims import Store
from claimclock.store.database import DATABASE_FILE, Database, database_url
from claimclock.store.disk import is_out_of_space
from claimclock.store.private_files import private_file
from claimclock.store.tables import blobs, claims, users
from claimclock.temporal.embedded import sole_use

FORMAT = 1
MANIFEST, CONFIG = "manifest.json", "config/"
OPERATOR_FILES = (CALENDAR_FILE, KEY_RATE_FILE, STATUTES_FILE, "rulebooks/**/*", "templates/**/*")
log = logging.getLogger(__name__)


def back_up(store: Store, target: Path, now: datetime) -> int:
    """One consistent snapshot, while steps go on. Temporal's data is not needed. Returns the number of claims."""
    if key := BackupKey.of(store.settings):
        key.require_strong()
    if target.exists() and not (_manifest_of(target) or is_encrypted(target)):
        raise ClaimclockError(f"{target} exists and is not a Claimclock backup; choose another name")
    # What is to be encrypted never touches the backups' disk in the clear.
    workplace = Path(tempfile.gettempdir()) if key else target.parent
    with _telling_of_a_full_disk(workplace, "no backup was made"):
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=workplace, prefix=".backup-") as scratch:
            snapshot, packed = Path(scratch, DATABASE_FILE), Path(scratch, "backup.zip")
            _snapshot(store.db, snapshot)
            with private_file(packed if key else target) as file:
                count = _pack(snapshot, store.settings.config, file, now)
            if key:
                with _telling_of_a_full_disk(target.parent, "no backup was made"), private_file(target) as file:
                    key.encrypt(packed, file)
    access_log.note(store.db, Access(now, COMMAND_LINE, "backup", subject=_described(count, encrypted=bool(key))))
    return count


def _pack(snapshot: Path, config: Path, file: BinaryIO, now: datetime) -> int:
    with closing(sqlite3.connect(snapshot)) as copy:
        count: int = copy.execute("SELECT count(*) FROM claims").fetchone()[0]
        copy.execute("PRAGMA journal_mode=DELETE")
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(MANIFEST, json.dumps({"format": FORMAT, "made_at": now.isoformat(), "claims": count}))
        archive.write(snapshot, DATABASE_FILE)
        for path in _operator_files(config):
            archive.write(path, CONFIG + path.relative_to(config).as_posix())
    return count


def _described(count: int, *, encrypted: bool) -> str:
    return f"{count} claims, {'encrypted' if encrypted else 'not encrypted'}"


@contextmanager
def _telling_of_a_full_disk(folder: Path, outcome: str) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error, Unavailable) as error:
        if is_out_of_space(error):
            raise ClaimclockError(f"the disk is full: no space is left in {folder}; {outcome}") from None
        if isinstance(error, sqlite3.Error):
            # SQLite calls a quota or a limit on a file's size an I/O error.
            raise ClaimclockError(f"cannot write in {folder} ({error}): is the disk full? {outcome}") from None
        raise


def restore(settings: Settings, source: Path, *, replace: bool, warn: Callable[[str], None] = log.warning) -> int:
    """All or nothing. The next worker to run gives every open claim its timers back. Returns the number of claims.

    `warn` is told of each erasure and each loss of access that the restore has undone.
    """
    with tempfile.TemporaryDirectory(prefix="claimclock-restore-") as scratch:
        unpacked = Path(scratch, "unpacked")
        with _telling_of_a_full_disk(Path(scratch).parent, "nothing was restored"):
            packed = _decrypted(settings, source, Path(scratch)) if is_encrypted(source) else source
            _unpack(packed, source, unpacked)
        with nullcontext() if settings.temporal_address else sole_use(settings.data_dir):
            count, undone = _load(settings, unpacked / DATABASE_FILE, replace=replace, encrypted=packed != source)
            for path in _operator_files(unpacked / CONFIG):
                place = settings.config / path.relative_to(unpacked / CONFIG)
                place.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, place)
    for line in undone:
        warn(line)
    return count


def _decrypted(settings: Settings, source: Path, folder: Path) -> Path:
    if not (key := BackupKey.of(settings)):
        raise ClaimclockError(f"{source} is encrypted; give its key in {SETTING}")
    with (packed := folder / "backup.zip").open("wb") as file:
        key.decrypt(source, file)
    return packed


def _load(settings: Settings, snapshot: Path, *, replace: bool, encrypted: bool) -> tuple[int, list[str]]:
    with closing(_sqlite(snapshot)) as saved, closing(Database(database_url(settings))) as live:
        live.migrate()
        with saved.read() as old, live.write() as new:
            if not replace and any(new.scalar(select(func.count()).select_from(each)) for each in (claims, users)):
                raise ClaimclockError("the database is not empty; give --force to replace all that it holds")
            undone = list(undone_by_restoring(old, new))
            for table in reversed(metadata.sorted_tables):
                new.execute(table.delete())
            _copy_tables(old, new)
            waking.mark(new)
            count = new.execute(select(func.count()).select_from(claims)).scalar_one()
            subject = _described(count, encrypted=encrypted)
            access_log.record(new, Access(datetime.now(UTC), COMMAND_LINE, "restore", subject=subject))
    return count, undone


def _manifest_of(path: Path) -> dict[str, object] | None:
    try:
        with zipfile.ZipFile(path) as archive, archive.open(MANIFEST) as file:
            manifest = json.loads(file.read(4096))
            return manifest if isinstance(manifest, dict) and DATABASE_FILE in archive.namelist() else None
    except (OSError, zipfile.BadZipFile, zlib.error, KeyError, ValueError):
        return None


def _unpack(packed: Path, source: Path, folder: Path) -> None:
    """`packed` is `source`, or what was decrypted from it."""
    if not (manifest := _manifest_of(packed)):
        raise ClaimclockError(f"{source} is not a Claimclock backup" if source.exists() else f"{source}: no such file")
    if manifest.get("format") != FORMAT:
        raise ClaimclockError(f"{source} was made by a newer Claimclock; upgrade this one")
    folder.mkdir()
    try:
        with zipfile.ZipFile(packed) as archive:
            if sum(each.file_size for each in archive.infolist()) > shutil.disk_usage(folder).free:
                raise ClaimclockError(f"{source} unpacks to more than {folder.parents[1]} has free; set TMPDIR")
            archive.extractall(folder)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise ClaimclockError(f"{source} is damaged: {error}") from None


def _operator_files(folder: Path) -> Iterator[Path]:
    return (path for pattern in OPERATOR_FILES for path in sorted(folder.glob(pattern)) if path.is_file())


def _sqlite(path: Path) -> Database:
    """Migrated, so that a backup from an earlier release meets today's tables."""
    database = Database(URL.create("sqlite", database=str(path)))
    database.migrate()
    return database


def _snapshot(live: Database, path: Path) -> None:
    if live.is_sqlite:
        with closing(sqlite3.connect(live.url.database or "")) as source:
            source.execute("VACUUM INTO ?", [str(path)])
        return
    with closing(_sqlite(path)) as copy, live.read() as old, copy.write() as new:
        _copy_tables(old, new)


def _copy_tables(old: Connection, new: Connection) -> None:
    for table in metadata.sorted_tables:
        rows = old.execute(select(table).execution_options(yield_per=4 if table is blobs else 2000))
        for part in rows.mappings().partitions():
            new.execute(table.insert(), [dict(row) for row in part])
        if new.dialect.name == "postgresql" and (key := table.autoincrement_column) is not None:
            following = select(func.coalesce(func.max(key), 0) + 1).scalar_subquery()
            new.execute(select(func.setval(func.pg_get_serial_sequence(table.name, key.name), following, False)))
