"""A whole department in this process: a real Temporal, database, worker and SMTP server."""

import secrets
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
from temporalio.worker.workflow_sandbox import SandboxedWorkflowRunner, SandboxRestrictions

from claimclock.desk import Desk, caller_for
from claimclock.settings import Settings
from claimclock.states.case import Case
from claimclock.states.steps import read_step
from claimclock.store import tokens, users
from claimclock.store.claims import Store
from claimclock.store.database import DATABASE_FILE
from claimclock.store.details import claim_json
from claimclock.store.private_files import write_private
from claimclock.web.app import create_app
from claimclock.web.services import Services
from claimclock.worker import running_worker
from claimclock.workflows.common import claim_workflow_id, workflow_id
from tests.support.mail import MailServer

STAFF = {"handler": "handler", "supervisor": "supervisor", "admin": "admin"}
_VALIDATED = set()


class Sandbox(SandboxedWorkflowRunner):
    """Each new worker would import every workflow in a sandbox of its own, only to learn again that it can."""

    def prepare_workflow(self, defn):
        if defn.cls not in _VALIDATED:
            super().prepare_workflow(defn)
            _VALIDATED.add(defn.cls)


# The product's worker does without the sandbox, so it is here that a workflow which breaks its rules must fail.
SANDBOX = Sandbox(SandboxRestrictions.default.with_passthrough_modules("claimclock.moved"))
sandboxed_worker = partial(running_worker, runner=SANDBOX)
_ROUTERS = {}


@dataclass
class Department:
    services: Services
    mail: MailServer
    tokens: dict = field(default_factory=dict)

    @property
    def store(self):
        return self.services.store

    @property
    def desk(self):
        return self.services.desk

    def app(self):
        """Routes take longer to build than most tests to run, and know no department, so applications share them."""
        app = create_app(self.services)
        app.router = _ROUTERS.setdefault(self.store.settings.public_url, app.router)
        return app

    def add_user(self, login, role="handler", **more):
        self.tokens[login] = add_user(self.store, self.services.clock(), login, role, **more)

    def change_user(self, login, **changes):
        with self.store.db.write() as connection:
            users.update_user(connection, login, changes)

    def caller(self, login):
        with self.store.db.read() as connection:
            return caller_for(users.get_user(connection, login))

    async def register(self, case, by="handler", key=None):
        return await self.desk.register(Case.read(case), self.caller(by), key)

    async def take(self, claim, step, by="handler", key=None, **fields):
        """`step` is a name with `fields`, or a whole step."""
        written = step if isinstance(step, dict) else {"step": step, **fields}
        return await self.desk.take(claim, read_step(written), self.caller(by), key)

    def show(self, claim):
        with self.store.db.read() as connection:
            stored = self.store.load(connection, claim)
            return claim_json(self.store, connection, stored, self.services.clock(), "en", None)

    def workflow(self, claim):
        return self.desk.client.get_workflow_handle(claim_workflow_id(self.desk.queue, claim))

    def routine(self, name):
        return self.desk.client.get_workflow_handle(workflow_id(self.desk.queue, name))

    def today(self):
        return self.services.clock().astimezone(self.store.settings.zone).date()

    def http(self, login=None):
        """A client of the API, with the user's token, or with none."""
        headers = {"Authorization": f"Bearer {self.tokens[login]}"} if login else {}
        transport = httpx.ASGITransport(self.app())
        return httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1:8000", headers=headers)


def add_user(store, now, login, role, **more):
    """Returns an API token."""
    profile = users.Profile.read({"login": login, "role": role, "email": f"{login}@example.org", **more})
    with store.db.write() as connection:
        users.add_user(connection, profile)
        return tokens.issue(connection, "api", now, login=login)


@cache
def migrated_database():
    with TemporaryDirectory() as folder:
        Store(Settings(data_dir=folder)).db.close()
        return Path(folder, DATABASE_FILE).read_bytes()


def new_store(settings):
    """A new SQLite file is a copy of one that has been through the migrations, which take longer than most tests."""
    if not settings.database_url and not settings.data_dir.exists():
        settings.data_dir.mkdir(mode=0o700, parents=True)
        write_private(settings.data_dir / DATABASE_FILE, migrated_database())
    return Store(settings)


@asynccontextmanager
async def open_department(folder, connect, worker=sandboxed_worker, clock=None, **settings):
    """`connect` turns the settings into a Temporal client. Each department has a task queue of its own."""
    mail = MailServer()
    async with AsyncExitStack() as stack:
        await stack.enter_async_context(mail.listening())
        defaults = {"data_dir": folder, "task_queue": f"test-{secrets.token_hex(4)}", "smtp_url": mail.url}
        store = new_store(Settings(**defaults | {"mail_from": "claims@example.org"} | settings))
        stack.callback(store.db.close)
        services = Services(store, Desk(await connect(store.settings), store))
        services.clock = services.desk.clock = clock or services.clock
        department = Department(services, mail)
        for login, role in STAFF.items():
            department.add_user(login, role)
        await stack.enter_async_context(worker(services.desk))
        yield department
