"""Whether what people enter can be stored. Reading works on a full disk, so only a write tells."""

import secrets
import threading
import time
from pathlib import Path
from typing import Literal, NamedTuple

from claimclock.basics.errors import Unavailable
from claimclock.basics.text import Text
from claimclock.settings import Settings
from claimclock.store import disk
from claimclock.store.database import Database, database_url, set_mark

TRIAL = "trial write"
LARGE_TRIAL_SECONDS = 300


class Fault(NamedTuple):
    """`gist` is for anyone; `words` may name folders, hosts and users."""

    code: Literal["disk", "database"]
    gist: Text
    words: Text

    @classmethod
    def of(cls, error: Unavailable) -> "Fault":
        return cls("disk" if disk.says_full(error.text) else "database", error.text, error.for_operator)


def written_folders(settings: Settings) -> list[Path]:
    """Those of SQLite and of the embedded Temporal. With both outside, this machine stores nothing."""
    url = database_url(settings)
    of_sqlite = [Path(url.database or "").resolve().parent] if url.get_backend_name() == "sqlite" else []
    of_temporal = [] if settings.temporal_address else [settings.data_dir.resolve()]
    return list(dict.fromkeys(of_sqlite + of_temporal))


def disk_fault(settings: Settings) -> Fault | None:
    url = database_url(settings)
    troubles = [disk.shortage(each, disk.least_free_bytes(settings, each)) for each in written_folders(settings)]
    if url.get_backend_name() == "sqlite":
        troubles.append(disk.at_size_limit(Path(url.database or "")))
    if not (words := next(filter(None, troubles), None)):
        return None
    unwritable = Text("на диск нельзя писать", "the disk takes no writes")
    return Fault("disk", disk.DISK_FULL if disk.says_full(words) else unwritable, words)


class StorageCheck:
    def __init__(self, settings: Settings, db: Database) -> None:
        self.settings, self.db = settings, db
        self._trying = threading.Lock()
        self._write_fault: Fault | None = None
        self._large_trial_due = 0.0

    def fault(self) -> Fault | None:
        if fault := disk_fault(self.settings):
            return fault
        # Anyone may ask for the server's health, and a crowd of them must not queue up before people's steps.
        if self._trying.acquire(blocking=False):
            try:
                self._try_writing()
                self._write_fault = None
            except Unavailable as error:
                # A long import holds the lock, and shows by that alone that writes are taken.
                if not error.is_busy:
                    self._write_fault = Fault.of(error)
            finally:
                self._trying.release()
        return self._write_fault

    def _try_writing(self) -> None:
        """A few bytes still fit in a page of a full database, so now and then, and after a refusal, it writes more."""
        if self.db.has_refused_a_write or time.monotonic() >= self._large_trial_due:
            self._write(secrets.token_hex(disk.HEADROOM // 2))
            self.db.has_refused_a_write = False
            self._large_trial_due = time.monotonic() + LARGE_TRIAL_SECONDS
        self._write(secrets.token_hex(4))

    def _write(self, value: str) -> None:
        with self.db.write() as connection:
            set_mark(connection, TRIAL, value)
