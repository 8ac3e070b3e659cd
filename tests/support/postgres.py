"""The system's PostgreSQL, as a new cluster of its own that listens on a socket only."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.support.tools import UNPRIVILEGED, tool


@dataclass
class Postgres:
    folder: Path

    def get_uri(self, database="postgres"):
        return f"postgresql://postgres@/{database}?host={self.folder}"


@contextmanager
def running_postgres():
    control = Path(tool("pg_ctl", *sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)))
    # Not under pytest's own folder, which the database's user could not enter when the tests run as root.
    with tempfile.TemporaryDirectory(prefix="claimclock-postgres-") as name:
        folder, user = Path(name), UNPRIVILEGED if os.geteuid() == 0 else None
        if user:
            shutil.chown(folder, user)

        def run(*arguments):
            command = [control, "--silent", "--pgdata", folder / "data", *arguments]
            subprocess.run(command, check=True, cwd=folder, user=user)

        run("initdb", "-o", "--username postgres --auth trust --encoding UTF8 --locale C.UTF-8 --no-sync")
        run("start", "--log", folder / "log", "-o", f"-h '' -k {folder}")
        try:
            yield Postgres(folder)
        finally:
            run("stop", "--mode", "immediate")
