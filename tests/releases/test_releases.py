"""What each earlier release stored still opens: its data folder, its backup, and its workflows' histories."""

import json
import tarfile
from contextlib import closing
from datetime import datetime
from functools import partial
from hashlib import sha256
from pathlib import Path

import pytest
from temporalio.client import WorkflowHistory
from temporalio.worker import Replayer

from claimclock.activities.printing import printed
from claimclock.basics.text import Text
from claimclock.operations.backup import restore
from claimclock.settings import Settings
from claimclock.states.refusals import Refusal, Refused
from claimclock.states.steps import STEPS
from claimclock.store import files
from claimclock.store.claims import Store
from claimclock.store.details import claim_json
from claimclock.temporal.client import data_converter
from claimclock.worker import WORKFLOWS
from tests.processes.conftest import site  # noqa: F401
from tests.support.cases import unpaid_act
from tests.support.mail import eventually

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/expected.json"))
HISTORIES = sorted(Path(__file__).parent.glob("*/histories/*.json"))


def facts_of(store, claim, now):
    """What must never change. Wording may."""
    with store.db.read() as connection:
        stored = store.load(connection, claim)
        shown = claim_json(store, connection, stored, now, "en", None)
        uploads = [
            files.get_blob(connection, each.blob) for each in files.attachments_of(connection, stored.row.serial)
        ]
    return {name: shown.get(name) for name in ("number", "state", "indemnity", "outstanding", "journal")} | {
        "deadlines": {name: [each["due"], each["status"]] for name, each in shown["deadlines"].items()},
        "penalty": shown.get("penalty", {}).get("amount"),
        "papers": [each["kind"] for each in shown["papers"]],
        "uploads": [sha256(content).hexdigest() for content in uploads],
    }


def replayer(**settings):
    return Replayer(workflows=WORKFLOWS, data_converter=data_converter(Settings(**settings)))


async def described_once_listed(handle):
    described = await handle.describe()
    return "ClaimState" in described.search_attributes and described


def test_there_is_a_release_to_open():
    assert RELEASES and HISTORIES


@pytest.mark.parametrize("path", HISTORIES, ids=lambda path: f"{path.parents[1].name}-{path.stem}")
async def test_a_recorded_history_replays(path):
    result = await replayer().replay_workflow(WorkflowHistory.from_json(path.stem, path.read_text()))
    assert result.replay_failure is None


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
async def test_a_released_data_folder_opens_whole_and_its_workflows_go_on(site, release):  # noqa: F811
    expected = json.loads((release / "expected.json").read_text())
    with tarfile.open(release / "data.tar.xz") as archive:
        archive.extractall(site.data, filter="data")
    store, then = Store(Settings(data_dir=site.data)), datetime.fromisoformat(expected["as_of"])
    assert {claim: facts_of(store, claim, then) for claim in expected["claims"]} == expected["claims"]
    papers = sum(len(claim["papers"]) for claim in expected["claims"].values())
    assert all(printed(store.db, paper)[1].startswith(b"%PDF") for paper in range(1, papers + 1))
    store.db.close()

    site.tokens["handler"] = expected["token"]
    http = site.http(await site.serve())
    running = [claim for claim, facts in expected["claims"].items() if facts["state"] != "closed"]
    for claim in running:
        # With no step taken: a new release has every open claim reviewed, in the run that the old one started.
        handle = await site.workflow(claim)
        described = await eventually(partial(described_once_listed, handle))
        assert described.search_attributes["ClaimNumber"] == [expected["claims"][claim]["number"]]
        assert described.start_time < then
        assert (await handle.query("status"))["state"] == (await http.get(f"/api/v1/claims/{claim}")).json()["state"]
    for claim, facts in expected["claims"].items():
        answer = await http.post(f"/api/v1/claims/{claim}/steps", json={"step": "note", "text": "После обновления"})
        assert answer.json()["journal"][:-1] == facts["journal"]
    last_steps = [facts["journal"][-1]["step"] for facts in expected["claims"].values() if facts["journal"]]
    await site.mail.wait_for("acknowledgement", count=len(expected["claims"]) - last_steps.count("cancel"))
    for claim in running:
        history = await (await site.workflow(claim)).fetch_history()
        assert (await replayer(data_dir=site.data).replay_workflow(history)).replay_failure is None


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_released_backup_restores_whole(release, database_url, tmp_path):
    expected = json.loads((release / "expected.json").read_text())
    settings, then = Settings(data_dir=tmp_path, database_url=database_url), datetime.fromisoformat(expected["as_of"])
    assert restore(settings, release / "backup.zip", replace=False) == len(expected["claims"])
    store = Store(settings)
    with closing(store.db):
        assert {claim: facts_of(store, claim, then) for claim in expected["claims"]} == expected["claims"]


def test_every_workflow_has_a_history_in_the_latest_release():
    first_events = (json.loads(path.read_text())["events"][0] for path in HISTORIES if RELEASES[-1] in path.parents)
    recorded = {event["workflowExecutionStartedEventAttributes"]["workflowType"]["name"] for event in first_events}
    assert recorded == {each.__name__.removesuffix("Workflow") for each in WORKFLOWS}


async def test_a_stricter_guard_leaves_running_claims_whole_and_their_histories_replaying(department, monkeypatch):
    claim = await department.register(unpaid_act())
    await department.take(claim, "record_payment", amount="1000", at="2025-04-01")
    never = Refusal("corrected", Text("Нельзя.", "Not any more."), Text("Ждите.", "Wait."))
    for name in ("sign_act", "record_payment"):
        monkeypatch.setattr(STEPS[name], "check", lambda _step, _attempt: never)

    assert (await replayer().replay_workflow(await department.workflow(claim).fetch_history())).replay_failure is None
    await department.take(claim, "note", text="Задним числом", at="2025-03-05")
    with pytest.raises(Refused, match="Not any more"):
        await department.take(claim, "record_payment", amount="1000")
    assert department.show(claim)["outstanding"] == "199000.00"
