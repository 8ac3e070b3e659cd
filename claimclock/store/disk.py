"""Whether a folder can take more data."""

import errno
import os
import shutil
import sqlite3
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from claimclock.basics.errors import ClaimclockError
from claimclock.basics.text import Text
from claimclock.settings import Settings

MIB = 2**20
# About what one step may add to a file of the database.
HEADROOM = 128 * 1024
DISK_FULL = Text("диск заполнен", "the disk is full")
_NO_ROOM = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}


def is_out_of_space(error: BaseException | None) -> bool:
    """Whether the system or a database refused a write for lack of room: in this error, or in one behind it."""
    while error:
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            return True
        if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_FULL or getattr(error, "sqlstate", "") == "53100":
            return True
        error = error.__cause__ or error.__context__
    return False


def usage(folder: Path) -> tuple[int, int]:
    """The free bytes on the folder's disk, and all of its bytes."""
    found = shutil.disk_usage(_nearest(folder))
    return found.free, found.total


def free_bytes(folder: Path) -> int:
    return usage(folder)[0]


def least_free_bytes(settings: Settings, folder: Path | None = None) -> int:
    """The default would call a small volume full while it is empty, so it is at most a twentieth of the volume."""
    least = settings.least_free_mib * MIB
    if "least_free_mib" in settings.model_fields_set:
        return least
    return min(least, usage(folder or settings.data_dir)[1] // 20)


def shortage(folder: Path, needed: int = 0) -> Text | None:
    """Why the folder cannot take `needed` more bytes, if it cannot. The words name the folder."""
    try:
        if (free := free_bytes(folder)) < needed:
            sizes = {"free": f"{free / MIB:.1f}", "needed": f"{needed / MIB:.1f}"}
            why = Text("свободно {free} МБ, нужно {needed}", "{free} MiB free, {needed} needed", **sizes)
            return _full(folder, why)
        # Free space says nothing of a quota, of inodes, or of a volume that went read-only.
        with tempfile.TemporaryFile(dir=_nearest(folder), buffering=0) as trial:
            trial.write(os.urandom(4096))
    except OSError as error:
        if is_out_of_space(error):
            return _full(folder, error.strerror)
        words = ("в {folder} нельзя писать ({why})", "{folder} cannot be written to ({why})")
        return Text(*words, folder=folder, why=error.strerror)
    return None


def says_full(words: Text) -> bool:
    """As against a disk that takes no writes for another reason."""
    return DISK_FULL.to("en") in words.to("en")


def require_room(folder: Path, needed: int = 0) -> None:
    if why := shortage(folder, needed):
        raise ClaimclockError(why)


def at_size_limit(file: Path) -> Text | None:
    """Whether the file, or a journal beside it, is as large as `ulimit -f` lets this process make one."""
    if sys.platform != "win32":
        import resource

        most = resource.getrlimit(resource.RLIMIT_FSIZE)[0]
        for each in (file, file.with_name(f"{file.name}-wal")) if most != resource.RLIM_INFINITY else ():
            with suppress(OSError):
                if each.stat().st_size + HEADROOM > most:
                    why = Text("{name} достиг предельного размера", "{name} is at the file size limit", name=each.name)
                    return _full(file.parent, why)
    return None


def _full(folder: Path, why: object) -> Text:
    return Text("{full}: {folder} ({why})", "{full} at {folder} ({why})", full=DISK_FULL, folder=folder, why=why)


def _nearest(folder: Path) -> Path:
    """A folder that is yet to be made will be on the disk of its nearest parent."""
    folder = folder.absolute()
    return next((each for each in (folder, *folder.parents) if each.exists()), folder)
