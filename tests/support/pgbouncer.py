"""A real PgBouncer on loopback, with its default settings but for those given."""

import asyncio
import os
import tempfile
from contextlib import asynccontextmanager
from pathlib import Path

from psycopg.conninfo import conninfo_to_dict

from claimclock.temporal.embedded import free_port
from tests.support.mail import eventually
from tests.support.tools import UNPRIVILEGED, tool

PASSWORD = "sample-password"


@asynccontextmanager
async def pgbouncer(postgres_url, **settings):
    """Yields the URL that leads through it to the same database."""
    behind, port = conninfo_to_dict(postgres_url), free_port()
    with tempfile.TemporaryDirectory(prefix="claimclock-pgbouncer-") as name:
        folder = Path(name)
        await asyncio.to_thread(folder.chmod, 0o755)
        (folder / "users").write_text(f'"{behind["user"]}" "{PASSWORD}"\n')
        own = {"listen_addr": "127.0.0.1", "listen_port": port, "unix_socket_dir": "", "auth_file": folder / "users"}
        lines = ["[databases]", f"claims = host={behind['host']} dbname={behind['dbname']}", "[pgbouncer]"]
        (folder / "ini").write_text("\n".join(lines + [f"{key} = {value}" for key, value in (own | settings).items()]))
        command = [tool("pgbouncer"), *(["--user", UNPRIVILEGED] if os.geteuid() == 0 else []), folder / "ini"]
        with (folder / "log").open("wb") as log:
            process = await asyncio.create_subprocess_exec(*command, stderr=log)
        try:
            await eventually(lambda: "process up" in (folder / "log").read_text() or process.returncode is not None)
            assert process.returncode is None, (folder / "log").read_text()
            yield f"postgresql://{behind['user']}:{PASSWORD}@127.0.0.1:{port}/claims"
        finally:
            if process.returncode is None:
                process.kill()
            await process.wait()
