"""Claimclock as the operator runs it: real processes, which a test may kill."""

import asyncio
import json
import os
import subprocess
import sys
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import psutil

from claimclock.settings import Settings
from claimclock.temporal.client import connect
from claimclock.temporal.embedded import free_port, stop_orphans
from claimclock.workflows.common import claim_workflow_id
from tests.support.department import add_user, new_store
from tests.support.forked import Forked
from tests.support.mail import eventually

COMMAND = [sys.executable, "-m", "claimclock"]


@dataclass
class Process:
    popen: subprocess.Popen | Forked
    log_file: object
    port: int | None = None

    @property
    def log(self):
        return self.log_file.read_text()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def temporal(self):
        return next(each for each in psutil.Process(self.popen.pid).children() if "start-dev" in each.cmdline())

    async def stop(self):
        self.popen.terminate()
        return await asyncio.to_thread(self.popen.wait, 30)

    async def kill(self):
        self.popen.kill()
        await asyncio.to_thread(self.popen.wait)


class Installation:
    """One data folder and its settings. Its processes are forked, unless `starts_python_afresh` is set."""

    def __init__(self, folder, mail):
        self.folder, self.mail, self.processes = folder, mail, []
        self.data = folder / "data"
        self.settings = {"data_dir": self.data, "smtp_url": mail.url, "mail_from": "claims@example.org"}
        self.tokens = {}
        self.starts_python_afresh = False
        self._clients = []

    def as_settings(self):
        return Settings(**{name: value for name, value in self.settings.items() if value})

    def environment(self, **more):
        named = {f"CLAIMCLOCK_{name.upper()}": str(value) for name, value in (self.settings | more).items() if value}
        return os.environ | named

    async def run(self, *arguments, input=None, **settings):
        with TemporaryDirectory() as folder:
            stdin, stdout, stderr = (Path(folder, name) for name in ("stdin", "stdout", "stderr"))
            stdin.write_text(input or "")
            process = self._start(arguments, settings, stdin, stdout, stderr)
            try:
                await asyncio.to_thread(process.wait, 120)
            finally:
                process.kill()
            return subprocess.CompletedProcess(arguments, process.poll(), stdout.read_text(), stderr.read_text())

    def _start(self, arguments, settings, stdin, stdout, stderr):
        arguments, where = list(map(str, arguments)), {"env": self.environment(**settings), "cwd": self.folder}
        with stdin.open("rb") as given, stdout.open("ab") as output, stderr.open("ab") as errors:
            if self.starts_python_afresh:
                return subprocess.Popen([*COMMAND, *arguments], stdin=given, stdout=output, stderr=errors, **where)
        return Forked(arguments, stdin=stdin, stdout=stdout, stderr=stderr, **where)

    async def json(self, *arguments):
        done = await self.run(*arguments, "--json")
        assert done.returncode == 0, done.stderr + done.stdout
        return json.loads(done.stdout)

    async def add_staff(self):
        store = await asyncio.to_thread(new_store, self.as_settings())
        with closing(store.db):
            for role in ("handler", "supervisor"):
                self.tokens[role] = add_user(store, datetime.now(UTC), role, role)

    def spawn(self, *arguments, port=None, **settings):
        log = self.folder / f"process-{len(self.processes)}.log"
        popen = self._start(arguments, {"port": port, **settings}, Path(os.devnull), log, log)
        self.processes.append(Process(popen, log, port))
        return self.processes[-1]

    async def serve(self, *arguments, port=None, **settings):
        server = self.spawn("serve", *arguments, port=port or free_port(), **settings)
        await self.until_healthy(server)
        return server

    async def until_healthy(self, server):
        http = self.http(server)

        async def healthy():
            assert server.popen.poll() is None, server.log
            with suppress(httpx.TransportError):
                return (await http.get("/healthz")).status_code == 200

        await eventually(healthy, 90)

    async def worker(self, **settings):
        worker = self.spawn("worker", **settings)
        await eventually(lambda: "polling" in worker.log or worker.popen.poll() is not None, 90)
        assert worker.popen.poll() is None, worker.log
        return worker

    def http(self, server, login="handler"):
        headers = {"Authorization": f"Bearer {self.tokens[login]}"} if login in self.tokens else {}
        self._clients.append(httpx.AsyncClient(base_url=server.url, headers=headers, timeout=30, trust_env=False))
        return self._clients[-1]

    async def workflow(self, claim):
        settings = self.as_settings()
        return (await connect(settings)).get_workflow_handle(claim_workflow_id(settings.task_queue, claim))

    async def close(self):
        for client in self._clients:
            await client.aclose()
        for process in self.processes:
            await process.kill()
        stop_orphans(self.data)


async def register(http, case, **headers):
    answer = await http.post("/api/v1/claims", json=case, headers=headers)
    assert answer.status_code == 201, answer.text
    return answer.json()["id"]


async def insist(http, path, body, key):
    """Repeat a request under its key until it is answered, as a careful program would."""

    async def attempt():
        with suppress(httpx.TransportError):
            answer = await http.post(path, json=body, headers={"Idempotency-Key": key})
            assert answer.status_code in (200, 201, 503), answer.text
            return answer.status_code != 503 and answer.json()

    return await eventually(attempt, 120)


async def has_timer(handle):
    """Whether the workflow is asleep on a durable timer."""
    with suppress(Exception):
        kinds = [event.WhichOneof("attributes") for event in (await handle.fetch_history()).events]
        ended = kinds.count("timer_canceled_event_attributes") + kinds.count("timer_fired_event_attributes")
        return kinds.count("timer_started_event_attributes") == ended + 1
