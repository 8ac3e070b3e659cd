"""What is said when the database fails: its gist to any caller, and the driver's own words to the operator."""

import logging
import re
import time
from pathlib import Path

from sqlalchemy import URL, exc

from claimclock.basics.errors import Unavailable
from claimclock.basics.text import Text
from claimclock.store import disk

BUSY = "busy"
READ_ONLY = "it takes no writes"
REPEAT_SECONDS = 60
# Words of a driver or a pooler, and their gist. The first that is found counts.
_GISTS = {
    "authentication failed": "authentication failed", "no password": "authentication failed",
    "pg_hba.conf": "access refused", "not permitted": "access refused", "permission denied": "access refused",
    "no such user": "authentication failed", "does not exist": "does not exist", "no such database": "does not exist",
    "ssl": "TLS failed", "certificate": "TLS failed", "connection refused": "connection refused",
    "no such file": "no such file", "unable to open": "unable to open", "resolve host": "unknown host",
    "too many": "too many connections", "no more connections": "too many connections",
    "locked": BUSY, "lock timeout": BUSY, "busy": BUSY, "queuepool": BUSY, "statement timeout": "too slow",
    "readonly": READ_ONLY, "read-only": READ_ONLY, "i/o error": "i/o error",
    "starting up": "starting up", "shutting down": "shutting down", "timeout expired": "no answer",
    "timed out": "no answer",
}  # fmt: skip
# PostgreSQL's codes for what the operator must mend, not the program: a read-only database, a missing privilege,
# and no schema to create tables in.
_OPERATORS_TO_MEND = {"25006", "42501", "3F000"}
log = logging.getLogger(__name__)
# A command says the reason itself, so only a process that has set up its logs writes it here too.
log.addHandler(logging.NullHandler())


class Outages:
    def __init__(self, url: URL) -> None:
        self.url = url
        # A failure to start is said once, by the command.
        self.is_logged = False
        self._logged: tuple[str, float] = ("", 0)

    def unavailable(self, cause: BaseException | str) -> Unavailable:
        """The driver's words name hosts, users and folders, so they are kept out of the error's text."""
        reason = self.reason(cause)
        why: Text | str = gist(reason)
        if isinstance(cause, BaseException) and why != BUSY:
            if disk.is_out_of_space(cause):
                why = disk.DISK_FULL
            elif trouble := self._disk_trouble():
                # SQLite calls a quota or a limit on a file's size only an I/O error.
                why = disk.DISK_FULL if disk.says_full(trouble) else why
                reason = f"{reason}; {trouble}"
        error = Unavailable(Text("База данных недоступна ({why})", "the database is unavailable ({why})", why=why))
        error.reason, error.is_busy = reason, why == BUSY
        said, when = self._logged
        if self.is_logged and (reason != said or time.monotonic() - when > REPEAT_SECONDS):
            self._logged = (reason, time.monotonic())
            log.warning("%s", error.for_operator)
        return error

    def reason(self, cause: BaseException | str) -> str:
        """One line, with no password. A server's further lines may quote a row, so only its first is taken."""
        words = getattr(getattr(cause, "diag", None), "message_primary", None) or str(cause)
        words = " ".join(words.partition("\nMultiple connection attempts")[0].split())
        for secret in (self.url.password, self.url.query.get("password"), self.url.query.get("sslpassword")):
            if isinstance(secret, str) and secret:
                words = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", words)
        return words[:500]

    def _disk_trouble(self) -> Text | None:
        if self.url.get_backend_name() != "sqlite":
            return None
        file = Path(self.url.database or "")
        return disk.at_size_limit(file) or disk.shortage(file.parent, disk.HEADROOM)


def gist(reason: str) -> str:
    # Names are in quotes, and a host called `ssl-db` has no bearing on TLS.
    words = re.sub(r"\"[^\"]*\"|'[^']*'", "", reason.lower())
    return next((said for sign, said in _GISTS.items() if sign in words), "the connection failed")


def is_outage(error: exc.DBAPIError) -> bool:
    """As against a statement that is wrong."""
    return (
        isinstance(error, exc.OperationalError | exc.InterfaceError)
        or error.connection_invalidated
        or getattr(error.orig, "sqlstate", None) in _OPERATORS_TO_MEND
    )
