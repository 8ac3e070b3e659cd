"""The rulebooks, calendar and key rate in force, with an operator's files followed as they change."""

import logging
import os
from collections.abc import Callable, Mapping
from hashlib import sha256
from pathlib import Path

from claimclock.basics.errors import ClaimclockError
from claimclock.law.statutes import DATA
from claimclock.law.tables import CALENDAR_FILE, KEY_RATE_FILE, STATUTES_FILE, Law, load_law
from claimclock.rulebooks.library import Library
from claimclock.states.steps import STEPS

DEFAULT_DATA_DIR = Path("claimclock-data")
log = logging.getLogger(__name__)


def config_dir_from_environment() -> Path:
    """As `Settings` has it, for commands that need no other setting and must start fast."""
    named = os.environ.get("CLAIMCLOCK_CONFIG_DIR") or os.environ.get("CLAIMCLOCK_DATA_DIR")
    return Path(named or DEFAULT_DATA_DIR).expanduser()


class Reference:
    def __init__(self, folder: Path, *, strict: bool = True, published: Callable[[], Mapping[str, str]] = dict) -> None:
        """Unless `strict`, a bad operator file is only a `problem`, and the built-in tables stand.

        `published` gives the rulebooks that the database holds at the time, as JSON.
        """
        self.folder, self._published = folder, published
        self._tables = [folder / CALENDAR_FILE, folder / KEY_RATE_FILE, folder / STATUTES_FILE]
        self._seen, self.fingerprint = self._stamps(), self._fingerprint()
        self.problem: ClaimclockError | None = None
        try:
            self._law = load_law(folder)
        except ClaimclockError as error:
            if strict:
                raise
            self._law, self.problem = load_law(), error

    def law(self) -> Law:
        """A file that turns bad while the server runs leaves the last good tables in force."""
        if (stamps := self._stamps()) != self._seen:
            try:
                self._law, self.fingerprint, self.problem = load_law(self.folder), self._fingerprint(), None
            except ClaimclockError as error:
                self.problem = error
                log.error("operator file refused: %s", error)
            self._seen = stamps
        return self._law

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
