"""Keeps what this release stores, for later ones to open. Run once for each release, and never for an old one:

.venv/bin/python -m pytest tests/releases/record.py
"""

import json
import re
import sqlite3
import tarfile
from contextlib import closing
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import pytest

import claimclock
from claimclock.activities.printing import printed
from claimclock.demo import fill
from claimclock.operations.backup import back_up
from claimclock.server import opened_desk
from claimclock.settings import Settings
from claimclock.states.refusals import Refused
from claimclock.states.steps import read_step
from claimclock.store import files
from claimclock.store.tables import claims
from claimclock.temporal.keys import KEY_FILE
from claimclock.web.services import Services
from claimclock.worker import running_worker
from claimclock.workflows.common import DIGESTS, POST_OFFICE, SWEEP, workflow_id
from claimclock.workflows.inbox import INBOX
from claimclock.workflows.key_rate import KEY_RATE
from claimclock.workflows.upkeep import ERASURE
from tests.releases.test_releases import facts_of
from tests.support.cases import case
from tests.support.daily_info import daily_info
from tests.support.department import Department
from tests.support.imap import ImapServer, letter
from tests.support.mail import eventually
from tests.support.processes import has_timer
from tests.workflows.conftest import START, clock, new_office, office  # noqa: F401
from tests.workflows.test_lives import ready_claim

FOLDER = Path(__file__).parent / claimclock.__version__


async def test_record_a_data_folder(tmp_path):
    async with opened_desk(Settings(data_dir=tmp_path), embed=True) as desk, running_worker(desk):
        services, store = Services(desk.store, desk), desk.store
        token = await fill(services)
        with store.db.write() as connection:
            rows = connection.execute(claims.select().order_by(claims.c.serial.desc())).all()
            files.attach(
                connection, rows[0].serial, "application", "образец.txt", b"sample", "handler", services.clock()
            )
        caller = Department(services, None).caller("supervisor")
        index = len(facts_of(store, rows[0].id, services.clock())["journal"])
        await desk.take(rows[0].id, read_step({"step": "note", "text": "Образец"}), caller)
        await desk.take(rows[0].id, read_step({"step": "correct", "index": index, "reason": "Образец"}), caller, "key")
        printed(store.db, 1)
        now = datetime.now(UTC)
        expected = {
            "as_of": now.isoformat(),
            "token": token,
            "claims": {row.id: facts_of(store, row.id, now) for row in rows},
        }
        FOLDER.mkdir(exist_ok=True)
        back_up(store, FOLDER / "backup.zip", now)
    with closing(sqlite3.connect(tmp_path / "temporal.db")) as temporal:
        temporal.execute("VACUUM")
    # Temporal writes down where its file is; no path of this machine belongs in a fixture.
    file, path = tmp_path / "temporal.db", bytes(tmp_path)
    file.write_bytes(file.read_bytes().replace(path, b"x" * len(path)))
    (FOLDER / "expected.json").write_text(json.dumps(expected, ensure_ascii=False, indent=1) + "\n")
    with tarfile.open(FOLDER / "data.tar.xz", "w:xz") as archive:
        for path in [*sorted(tmp_path.glob("*.db*")), tmp_path / KEY_FILE]:
            archive.add(path, path.name)
    assert expected["claims"]


async def test_record_histories(office, clock):  # noqa: F811
    client, queue = office.desk.client, office.desk.queue
    late = await ready_claim(office, clock, "rossiya-mortgage")
    await office.take(late, "sign_act")
    with pytest.raises(Refused):
        await office.take(late, "close")
    long = await office.register(case(notified=START))
    first_run = client.get_workflow_handle(
        office.workflow(long).id, run_id=(await office.workflow(long).describe()).run_id
    )
    for number in range(70):
        await office.take(long, "note", text=str(number))
    await clock.skip_to("2053-03-19T12:00")
    await office.desk.refresh(late)
    await office.desk.start_sweep()
    for step in ({"step": "record_payment", "amount": "200000"}, {"step": "pay_penalty"}, {"step": "close"}):
        await office.take(late, step)
    await clock.settle()

    handles = {
        "claim-late-payout": office.workflow(late),
        "claim-first-run": first_run,
        "claim-continued": office.workflow(long),
    }
    handles |= {name: client.get_workflow_handle(workflow_id(queue, name)) for name in (POST_OFFICE, DIGESTS, SWEEP)}
    for name, handle in handles.items():
        await keep_history(name, handle)
    assert office.show(late)["state"] == "closed"


async def test_record_the_routines_that_a_setting_turns_on(new_department, tmp_path):
    async with ImapServer(tmp_path).running() as imap:
        await imap.deliver(letter())
        with daily_info() as bank:
            settings = {"key_rate_url": bank.url, "key_rate_daily": True, "retention_days": 3650}
            desk = (await new_department(**settings, **imap.settings)).desk
            for name in (INBOX, KEY_RATE, ERASURE):
                handle = desk.client.get_workflow_handle(workflow_id(desk.queue, name))
                assert await eventually(partial(has_timer, handle))
                await keep_history(name, handle)


async def keep_history(name, handle):
    history = json.dumps(json.loads((await handle.fetch_history()).to_json()), separators=(",", ":"))
    # Neither plays a part in a replay, and both describe the machine.
    history = re.sub(r'"(stackTrace|identity)":"(\\.|[^"\\])*"', r'"\1":""', history)
    (FOLDER / "histories").mkdir(parents=True, exist_ok=True)
    (FOLDER / "histories" / f"{name}.json").write_text(history + "\n")
