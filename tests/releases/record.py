"""Keeps what this release stores, for later ones to open. Run once for each release, and never for an old one:

.venv/bin/python -m pytest tests/releases/record.py
"""

import json
import re
import sqlite3
import tarfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest

import claimclock
from claimclock.activities.printing import printed
from claimclock.demo import fill
from claimclock.server import opened_desk
from claimclock.settings import Settings
from claimclock.states.refusals import Refused
from claimclock.states.steps import read_step
from claimclock.store import files, lists
from claimclock.web.services import Services
from claimclock.worker import running_worker
from claimclock.workflows.common import DIGESTS, POST_OFFICE, SWEEP, workflow_id
from tests.releases.test_releases import facts_of
from tests.support.cases import case
from tests.support.department import Department
from tests.workflows.conftest import START, clock, new_office, office  # noqa: F401
from tests.workflows.test_lives import ready_claim

FOLDER = Path(__file__).parent / claimclock.__version__


async def test_record_a_data_folder(tmp_path):
    async with opened_desk(Settings(data_dir=tmp_path), embed=True) as desk, running_worker(desk):
        services, store = Services(desk.store, desk), desk.store
        token = await fill(services)
        with store.db.write() as connection:
            rows = lists.list_claims(store, connection, lists.Filter(), services.clock())
            files.attach(
                connection, rows[0].serial, "application", "образец.txt", b"sample", "handler", services.clock()
            )
        caller = Department(services, None).caller("supervisor")
        await desk.take(rows[0].id, read_step({"step": "correct", "index": 6, "reason": "Образец"}), caller, "key")
        printed(store.db, 1)
        now = datetime.now(UTC)
        expected = {
            "as_of": now.isoformat(),
            "token": token,
            "claims": {row.id: facts_of(store, row.id, now) for row in rows},
        }
    with closing(sqlite3.connect(tmp_path / "temporal.db")) as temporal:
        temporal.execute("VACUUM")
    # Temporal writes down where its file is; no path of this machine belongs in a fixture.
    file, path = tmp_path / "temporal.db", bytes(tmp_path)
    file.write_bytes(file.read_bytes().replace(path, b"x" * len(path)))
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / "expected.json").write_text(json.dumps(expected, ensure_ascii=False, indent=1) + "\n")
    with tarfile.open(FOLDER / "data.tar.xz", "w:xz") as archive:
        for path in sorted(tmp_path.glob("*.db*")):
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
    (FOLDER / "histories").mkdir(parents=True, exist_ok=True)
    for name, handle in handles.items():
        history = json.dumps(json.loads((await handle.fetch_history()).to_json()), separators=(",", ":"))
        # Neither plays a part in a replay, and both describe the machine.
        history = re.sub(r'"(stackTrace|identity)":"(\\.|[^"\\])*"', r'"\1":""', history)
        (FOLDER / "histories" / f"{name}.json").write_text(history + "\n")
    assert office.show(late)["state"] == "closed"
