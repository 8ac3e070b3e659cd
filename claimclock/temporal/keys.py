"""The keys of Temporal's payloads: the operator's, and those that the embedded Temporal has in the data folder."""

import secrets
from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock

from claimclock.basics.errors import ClaimclockError
from claimclock.settings import Settings
from claimclock.store.private_files import write_private
from claimclock.temporal.codec import SHORTEST_KEY, Encryption

# One key a line. The first encrypts.
KEY_FILE = "payload.key"


def own_keys(folder: Path) -> list[str]:
    try:
        keys = (folder / KEY_FILE).read_text(encoding="utf-8", errors="replace").split()
    except FileNotFoundError:
        return []
    if not keys or any(len(key) < SHORTEST_KEY or "," in key for key in keys):
        raise ClaimclockError(f"{folder / KEY_FILE} is damaged: put it back, or delete it to have a new key made")
    return keys


def ensure_own_key(folder: Path) -> None:
    with _changing(folder):
        if not own_keys(folder):
            _save(folder, [secrets.token_urlsafe(32)])


def add_own_key(folder: Path) -> None:
    with _changing(folder):
        _save(folder, [secrets.token_urlsafe(32), *own_keys(folder)])


def drop_own_keys(folder: Path, dropped: Sequence[str]) -> None:
    with _changing(folder):
        if kept := [key for key in own_keys(folder) if key not in dropped]:
            _save(folder, kept)
        else:
            (folder / KEY_FILE).unlink(missing_ok=True)


def _changing(folder: Path) -> FileLock:
    return FileLock(folder / f"{KEY_FILE}.lock", timeout=30)


def _save(folder: Path, keys: Sequence[str]) -> None:
    write_private(folder / KEY_FILE, "".join(f"{key}\n" for key in keys).encode())


class FolderEncryption(Encryption):
    """The operator's keys, and then the data folder's. It follows the file, so a rotation needs no restart.

    With no key of the operator's, the captions of Temporal's UI stay readable. They name nobody.
    """

    def __init__(self, folder: Path, given: str | None) -> None:
        self._folder, self._given, self._seen = folder, [given] if given else [], _stamp(folder)
        super().__init__(",".join([*self._given, *own_keys(folder)]), clear_captions=not given)

    def refresh(self) -> None:
        if (stamp := _stamp(self._folder)) != self._seen:
            if keys := [*self._given, *own_keys(self._folder)]:
                self.use(",".join(keys))
            self._seen = stamp


def _stamp(folder: Path) -> tuple[int, int, int] | None:
    try:
        found = (folder / KEY_FILE).stat()
    except FileNotFoundError:
        return None
    return found.st_ino, found.st_mtime_ns, found.st_size


def encryption(settings: Settings) -> Encryption | None:
    """An outside Temporal is shared by machines, so it never gets a key from one machine's folder."""
    given = settings.payload_key.get_secret_value() if settings.payload_key else None
    if not settings.temporal_address and (given or own_keys(settings.data_dir)):
        return FolderEncryption(settings.data_dir, given)
    return Encryption(given) if given else None
