"""Backup, restore and the doctor."""

import json
import zipfile
from datetime import UTC, datetime

import pytest
from temporalio.common import WorkflowIDConflictPolicy

from claimclock.settings import Settings
from claimclock.temporal.client import connect
from tests.processes.test_crashes import Load
from tests.processes.test_serve import assert_one_line
from tests.support.cases import case
from tests.support.mail import eventually
from tests.support.processes import has_timer, register


def fresh_case():
    now = datetime.now(UTC).isoformat()
    return case(notified=now, claim={"occurred_at": now})


@pytest.mark.parametrize("source", ["sqlite", "postgresql"])
async def test_a_backup_taken_under_load_restores_whole_into_the_other_database(site, postgres_url, source):
    site.settings["database_url"] = postgres_url if source == "postgresql" else None
    await site.add_staff()
    (site.data / "templates/ru").mkdir(parents=True)
    (site.data / "templates/ru/acknowledgement.txt").write_text("Своё письмо\n\n{{ number }}")
    server = await site.serve()
    waiting = await register(site.http(server), fresh_case())
    load = Load(site, [server])
    await load.advance()
    at_least = {claim: list(steps) for claim, steps in load.acknowledged.items()}
    assert (await site.run("backup", "saved.zip")).stdout == "Claims saved to saved.zip: 5\n"
    load.stopping = True
    await eventually(lambda: all(task.done() for task in load.tasks))
    paper = (await site.http(server).get(f"/api/v1/claims/{next(iter(at_least))}")).json()["papers"][-1]["id"]
    act = await site.http(server).get(f"/api/v1/claims/{next(iter(at_least))}/papers/{paper}")
    assert_one_line(await site.run("restore", "saved.zip", "--force"), "already using the data folder")
    await server.stop()
    assert_one_line(await site.run("restore", "saved.zip"), "not empty")

    site.data = site.settings["data_dir"] = site.folder / "restored"
    site.settings["database_url"] = None if source == "postgresql" else postgres_url
    assert (await site.run("restore", "saved.zip")).returncode == 0
    http = site.http(await site.serve())
    rows = {row["id"]: row for row in (await http.get("/api/v1/claims")).json()["items"]}
    for claim, references in at_least.items():
        shown = (await http.get(f"/api/v1/claims/{claim}")).json()
        payments = [entry["reference"] for entry in shown["journal"][5:]]
        assert payments[: len(references)] == references
        assert rows[claim]["outstanding"] == shown["outstanding"]
        assert sum(letter["kind"] == "payment" for letter in shown["letters"]) == len(payments)
    assert (await http.get(act.request.url.path)).content == act.content
    handle = await site.workflow(waiting)
    await eventually(lambda: has_timer(handle))
    number = (await http.post("/api/v1/claims", json=fresh_case())).json()["number"]
    await eventually(
        lambda: [mail for mail in site.mail.received() if mail.subject == "Своё письмо" and number in mail.text]
    )


async def test_a_damaged_or_foreign_file_is_neither_restored_nor_overwritten(site):
    await site.add_staff()
    assert (await site.run("backup", "good.zip")).returncode == 0
    good = (site.folder / "good.zip").read_bytes()
    with zipfile.ZipFile(site.folder / "good.zip") as archive:
        middle = archive.getinfo("claimclock.db").header_offset + 500
    (site.folder / "damaged.zip").write_bytes(good[:middle] + bytes(100) + good[middle + 100 :])
    (site.folder / "notes.txt").write_text("not a backup")

    assert_one_line(await site.run("restore", "damaged.zip", "--force"), "is damaged")
    assert_one_line(await site.run("restore", "notes.txt", "--force"), "is not a Claimclock backup")
    assert_one_line(await site.run("backup", "notes.txt"), "is not a Claimclock backup")
    assert len(await site.json("user", "list")) == 2


async def test_the_doctor_finds_lost_and_failing_workflows_and_restarts_them(site):
    await site.add_staff()
    server = await site.serve()
    http = site.http(server)
    lost, failing, well = [await register(http, fresh_case()) for _ in range(3)]
    await site.mail.wait_for("acknowledgement", count=3)
    await (await site.workflow(lost)).terminate()
    # A workflow of a type that no worker knows fails its task for ever, as one with a broken replay would.
    await (await connect(Settings(**site.settings))).start_workflow(
        "Broken",
        id=(await site.workflow(failing)).id,
        task_queue="claimclock",
        id_conflict_policy=WorkflowIDConflictPolicy.TERMINATE_EXISTING,
    )

    async def findings(*flags):
        done = await site.run("doctor", "--json", *flags)
        found = [each for each in json.loads(done.stdout)["findings"] if each["severity"] != "warning"]
        return done.returncode, {each["code"]: (each["severity"], len(each["subjects"])) for each in found}

    async def both_are_seen():
        return await findings("--no-fix") == (1, {"no_workflow": ("problem", 1), "failing_workflow": ("problem", 1)})

    await eventually(both_are_seen)
    assert await findings() == (0, {"no_workflow": ("mended", 1), "failing_workflow": ("mended", 1)})
    for claim in (lost, failing, well):
        handle = await site.workflow(claim)
        await eventually(lambda handle=handle: has_timer(handle))
    await server.stop()
    assert await findings() == (1, {"temporal": ("problem", 0)})


async def test_the_doctor_reports_every_bad_operator_file_and_a_backup_still_works(site):
    await site.add_staff()
    (site.data / "templates/ru").mkdir(parents=True)
    (site.data / "calendar.yaml").write_text("days_of: [2026-12-30")
    for name, text in {
        "acknowledgement": "{{ nomer }}",
        "decision": "{% if %}",
        "desicion": "",
        "payment": "{{ number }}",
    }.items():
        (site.data / f"templates/ru/{name}.txt").write_text(text)
    done = await site.run("doctor")
    assert done.returncode == 1 and "payment.txt" not in done.stdout
    for words in (
        "calendar.yaml: bad YAML",
        "unknown values nomer",
        "decision.txt: Expected",
        "no letter has this name",
    ):
        assert words in done.stdout
    await site.run("backup", "backups")
    assert len(list(site.folder.glob("backups/claimclock-*.zip"))) == 1
