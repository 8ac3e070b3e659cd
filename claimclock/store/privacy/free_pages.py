"""SQLite keeps what was deleted in its free pages and its write-ahead log, until the file is written anew."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

from claimclock.basics.errors import Unavailable

PATIENCE_SECONDS = 30


def rewrite(file: Path) -> None:
    """Other processes may have the file open. Their writes wait meanwhile."""
    try:
        with closing(sqlite3.connect(file, timeout=PATIENCE_SECONDS, isolation_level=None)) as connection:
            connection.execute("VACUUM")
            # A checkpoint holds up writers while it waits for readers, so it waits only briefly each time.
            connection.execute("PRAGMA busy_timeout=500")
            give_up_at = time.monotonic() + PATIENCE_SECONDS
            while connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
                if time.monotonic() > give_up_at:
                    raise Unavailable(f"{file.name} is held by a long read")
                time.sleep(0.5)
    except sqlite3.Error as error:
        raise Unavailable(f"{file.name} could not be written anew ({error})") from None
