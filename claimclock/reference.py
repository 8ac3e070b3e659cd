"""The rulebooks, calendar and key rate in force, with an operator's files and the database followed as they change."""

import json
import logging
import os
import threading
import time
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from claimclock.basics.errors import ClaimclockError, Unavailable
from claimclock.law.kept import KeptTables
from claimclock.law.statutes import DATA
from claimclock.law.tables import CALENDAR_FILE, KEY_RATE_FILE, STATUTES_FILE, Law, load_law
from claimclock.rulebooks.library import Library
from claimclock.states.steps import STEPS

DEFAULT_DATA_DIR = Path("claimclock-data")
KEPT_SECONDS = 1
KEY_RATE_LEAD = timedelta(days=7)
FETCHED_LAG = 2  # Working days.
log = logging.getLogger(__name__)


def config_dir_from_environment() -> Path:
    """As `Settings` has it, for commands that need no other setting and must start fast."""
    named = os.environ.get("CLAIMCLOCK_CONFIG_DIR") or os.environ.get("CLAIMCLOCK_DATA_DIR")
    return Path(named or DEFAULT_DATA_DIR).expanduser()


class Revision(NamedTuple):
    """The tables that the database holds, as JSON. Each change has a higher number."""

    number: int = 0
    content: str = "{}"

    def tables(self) -> KeptTables:
        return KeptTables.read(json.loads(self.content))


class Reference:
    def __init__(
        self,
        folder: Path,
        *,
        strict: bool = True,
        published: Callable[[], Mapping[str, str]] = dict,
        kept: Callable[[], Revision] = Revision,
    ) -> None:
        """Unless `strict`, a bad operator file is only a `problem`, and the built-in tables stand.

        `published` gives the rulebooks that the database holds at the time, as JSON, and `kept` its rates and days.
        """
        self.folder, self._published, self._kept = folder, published, kept
        self._tables = [folder / CALENDAR_FILE, folder / KEY_RATE_FILE, folder / STATUTES_FILE]
        self._seen, self._files_fingerprint = self._stamps(), self._fingerprint()
        self._revision, self._changing = Revision(), threading.Lock()
        self._asked_at: float | None = None
        self.problem: ClaimclockError | None = None
        try:
            self._in_files = load_law(folder)
        except ClaimclockError as error:
            if strict:
                raise
            self._in_files, self.problem = load_law(), error
        self._law = self._in_files

    @property
    def fingerprint(self) -> str:
        """Of what `law` last gave."""
        return self._files_fingerprint + (f"+{self._revision.number}" if self._revision.number else "")

    def law(self, kept: Revision | None = None) -> Law:
        """A file that turns bad while the server runs leaves the last good tables in force.

        A caller inside a transaction reads `kept` there. For any other, it is at most a second old.
        """
        kept, stamps = kept or self._lately_kept(), self._stamps()
        if stamps != self._seen or kept.number > self._revision.number:
            with self._changing:
                if stamps != self._seen:
                    self._read_files()
                revision = max(kept, self._revision)
                self._law = revision.tables().on_top_of(self._in_files) if revision.number else self._in_files
                self._seen, self._revision = stamps, revision
        return self._law

    def key_rate_runs_out(self, today: date) -> bool:
        """The Bank's service tells only of days that have come, so a rate read from it is never confirmed ahead."""
        law, fetched = self.law(), self._revision.tables().fetched
        if fetched and law.calendar.between(fetched.through, today) <= FETCHED_LAG:
            return False
        return law.key_rate.confirmed_through < today + KEY_RATE_LEAD

    def _read_files(self) -> None:
        try:
            self._in_files, self._files_fingerprint, self.problem = load_law(self.folder), self._fingerprint(), None
        except ClaimclockError as error:
            self.problem = error
            log.error("operator file refused: %s", error)

    def _lately_kept(self) -> Revision:
        now = time.monotonic()
        if self._asked_at is None:
            # With nothing to fall back on, a database that is away is an error.
            self.law(self._kept())
            self._asked_at = now
        elif now - self._asked_at >= KEPT_SECONDS:
            self._asked_at = now
            try:
                return self._kept()
            except Unavailable:
                self._asked_at = time.monotonic()
        return self._revision

    def library(self, published: Mapping[str, str] | None = None) -> Library:
        """A caller inside a transaction reads `published` there, and so needs no second connection."""
        return Library(self.folder / "rulebooks", self._published() if published is None else published, STEPS)

    def _stamps(self) -> list[tuple[int, int] | None]:
        return [_stamp(path) for path in self._tables]

    def _fingerprint(self) -> str:
        files = [*sorted(DATA.glob("*.yaml")), *filter(Path.is_file, self._tables)]
        return sha256(b"\0".join(path.read_bytes() for path in files)).hexdigest()[:16]


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
