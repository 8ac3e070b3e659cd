"""A backup is a ZIP of one SQLite snapshot and the operator's files. It restores into SQLite or PostgreSQL alike."""

import json
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, nullcontext
from datetime import datetime
from pathlib import Path

from sqlalchemy import URL, Connection, func, select

from claimclock.basics.errors import ClaimclockError
from claimclock.law.tables import CALENDAR_FILE, KEY_RATE_FILE, STATUTES_FILE
from claimclock.settings import Settings
from claimclock.store import waking
from claimclock.store.all_tables import metadata
from claimclock.store.claims import Store
from claimclock.store.database import DATABASE_FILE, Database, database_url
from claimclock.store.tables import blobs, claims, users
from claimclock.temporal.embedded import sole_use

FORMAT = 1
MANIFEST, CONFIG = "manifest.json", "config/"
OPERATOR_FILES = (CALENDAR_FILE, KEY_RATE_FILE, STATUTES_FILE, "rulebooks/**/*", "templates/**/*")


def back_up(store: Store, target: Path, now: datetime) -> int:
    """One consistent snapshot, while steps go on. Temporal's data is not needed. Returns the number of claims."""
    if target.exists() and not _manifest_of(target):
        raise ClaimclockError(f"{target} exists and is not a Claimclock backup; choose another name")
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".backup-") as scratch:
        snapshot, packed = Path(scratch, DATABASE_FILE), Path(scratch, "backup.zip")
        _snapshot(store.db, snapshot)
        with closing(sqlite3.connect(snapshot)) as copy:
            count: int = copy.execute("SELECT count(*) FROM claims").fetchone()[0]
            copy.execute("PRAGMA journal_mode=DELETE")
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            archive.writestr(MANIFEST, json.dumps({"format": FORMAT, "made_at": now.isoformat(), "claims": count}))
            archive.write(snapshot, DATABASE_FILE)
            for path in _operator_files(store.settings.config):
                archive.write(path, CONFIG + path.relative_to(store.settings.config).as_posix())
        packed.chmod(0o600)
        packed.replace(target)
    return count


def restore(settings: Settings, source: Path, *, replace: bool) -> int:
    """All or nothing. The next worker to run gives every open claim its timers back. Returns the number of claims."""
    if not (manifest := _manifest_of(source)):
        raise ClaimclockError(f"{source} is not a Claimclock backup" if source.exists() else f"{source}: no such file")
    if manifest.get("format") != FORMAT:
        raise ClaimclockError(f"{source} was made by a newer Claimclock; upgrade this one")
    alone = nullcontext() if settings.temporal_address else sole_use(settings.data_dir)
    with alone, tempfile.TemporaryDirectory(prefix="claimclock-restore-") as scratch:
        _unpack(source, Path(scratch))
        with closing(_sqlite(Path(scratch, DATABASE_FILE))) as saved, closing(Database(database_url(settings))) as live:
            live.migrate()
            with saved.read() as old, live.write() as new:
                if not replace and any(new.scalar(select(func.count()).select_from(each)) for each in (claims, users)):
                    raise ClaimclockError("the database is not empty; give --force to replace all that it holds")
                for table in reversed(metadata.sorted_tables):
                    new.execute(table.delete())
                _copy_tables(old, new)
                waking.mark(new)
                count = new.execute(select(func.count()).select_from(claims)).scalar_one()
        for path in _operator_files(Path(scratch, CONFIG)):
            place = settings.config / path.relative_to(Path(scratch, CONFIG))
            place.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, place)
    return count


def _manifest_of(path: Path) -> dict[str, object] | None:
    try:
        with zipfile.ZipFile(path) as archive, archive.open(MANIFEST) as file:
            manifest = json.loads(file.read(4096))
            return manifest if isinstance(manifest, dict) and DATABASE_FILE in archive.namelist() else None
    except (OSError, zipfile.BadZipFile, zlib.error, KeyError, ValueError):
        return None


def _unpack(source: Path, folder: Path) -> None:
    try:
        with zipfile.ZipFile(source) as archive:
            if sum(each.file_size for each in archive.infolist()) > shutil.disk_usage(folder).free:
                raise ClaimclockError(f"{source} unpacks to more than {folder.parent} has free; set TMPDIR")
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
