"""Tasks through the API and the commands."""

import asyncio
import json

import pytest
from typer.testing import CliRunner

from claimclock.activities import tasks
from claimclock.basics.errors import Unavailable
from claimclock.cli.app import build_app
from tests.support.cases import case
from tests.support.mail import eventually

CALL = {"title": "Позвонить соседу", "due": "2060-03-05", "assignee": "supervisor"}


async def opened(department):
    claim = await department.register(case())
    return claim, f"/api/v1/claims/{claim}/tasks", department.http("handler")


async def test_a_task_is_added_changed_completed_and_reopened(department_on_each_database):
    department = department_on_each_database
    claim, tasks, http = await opened(department)
    version = department.show(claim)["version"]
    added = await http.post(tasks, json=CALL)
    task = added.headers["location"]
    assert added.status_code == 201
    assert added.json().items() >= (CALL | {"status": "open", "created_by": "handler", "overdue": False}).items()
    assert department.show(claim)["tasks"] == (await http.get(tasks)).json()["items"] == [(await http.get(task)).json()]

    moved = (await http.post(task, json={"due": "2025-03-05", "assignee": "handler"})).json()
    assert (moved["title"], moved["overdue"]) == (CALL["title"], True)
    assert [each["claim_id"] for each in (await http.get("/api/v1/tasks?assignee=handler")).json()["items"]] == [claim]
    done = (await department.http("admin").post(f"{task}/complete")).json()
    assert (done["status"], done["changed_by"], done["overdue"]) == ("done", "admin", False)
    assert (await http.post(f"{task}/complete")).json() == done
    assert (await http.get("/api/v1/tasks")).json() == {"items": [], "next_offset": None, "next_cursor": None}
    assert (await http.post(task, json={"title": "Other"})).status_code == 409
    assert (await http.post(task, json={"status": "open"})).json()["status"] == "open"
    assert department.show(claim)["version"] == version


async def test_a_repeat_takes_effect_once_however_late(department_on_each_database):
    _, tasks, http = await opened(department_on_each_database)
    first, second = {"Idempotency-Key": "1"}, {"Idempotency-Key": "2"}
    answers = await asyncio.gather(*(http.post(tasks, json=CALL, headers=first) for _ in range(4)))
    [task] = {answer.headers["location"] for answer in answers}
    assert (await http.post(tasks, json=CALL | {"title": "Other"}, headers=first)).status_code == 409

    await http.post(f"{task}/complete", headers=second)
    await http.post(task, json={"status": "open"})
    assert (await http.post(f"{task}/complete", headers=second)).json()["status"] == "open"
    anothers = await department_on_each_database.http("admin").post(tasks, json=CALL, headers=first)
    assert anothers.headers["location"] != task


async def test_bad_input_names_its_field_and_adds_nothing(department):
    claim, tasks, http = await opened(department)
    department.add_user("gone", active=False)
    for wrong in (
        {"title": " "}, {"title": "x" * 301}, {"title": "a\u202eb"}, {"due": None}, {"due": "30.02.2026"},
        {"assignee": "nobody"}, {"assignee": "gone"}, {"owner": "handler"},
    ):  # fmt: skip
        answer = await http.post(tasks, json=CALL | wrong)
        assert (answer.status_code, answer.json()["problems"][0]["field"]) == (422, *wrong), wrong
    assert department.show(claim)["tasks"] == []
    task = (await http.post(tasks, json=CALL)).json()["id"]
    _, elsewhere, _ = await opened(department)
    assert (await http.post(f"{elsewhere}/{task}/complete")).status_code == 404
    assert (await http.post("/api/v1/claims/none/tasks", json=CALL)).status_code == 404


@pytest.mark.parametrize("due", ["1990-01-01", "2099-12-31"])
async def test_the_furthest_days_do_not_stop_the_claim(department, due):
    claim, tasks, http = await opened(department)
    assert (await http.post(tasks, json={"title": "Far", "due": due})).json()["assignee"] == "handler"
    assert await department.take(claim, "note", text="x") == 0


async def test_a_claim_has_a_limited_number_of_tasks(department, monkeypatch):
    monkeypatch.setattr(tasks, "MOST_TASKS", 1)
    _, address, http = await opened(department)
    assert [(await http.post(address, json=CALL)).status_code for _ in range(2)] == [201, 409]


async def test_a_task_added_while_temporal_is_away_gets_its_timer_from_the_sweep(department, monkeypatch):
    claim, tasks, http = await opened(department)

    async def away(_claim):
        raise Unavailable("away")

    with monkeypatch.context() as outage:
        outage.setattr(department.services, "desk", type("Away", (), {"refresh": staticmethod(away)}))
        assert (await http.post(tasks, json=CALL)).status_code == 201

    def wakes():
        with department.store.db.read() as connection:
            row = department.store.load(connection, claim).row
        return not row.stale

    await eventually(wakes)
    plan = await department.workflow(claim).query("plan")
    assert "Reminder: task 1, due 2060-03-05" in [thing["name"] for thing in plan["ahead"]]


async def test_the_commands_add_change_complete_and_list(department):
    claim = await department.register(case(claim={"number": "У-7"}))
    runner = CliRunner(env={"CLAIMCLOCK_DATA_DIR": str(department.store.settings.data_dir), "COLUMNS": "200"})

    def run(*words):
        return runner.invoke(build_app("task"), ["task", *words], catch_exceptions=False).stdout

    for _ in range(2):
        added = json.loads(run("add", "У-7", "Call [bold]", "--due", "05.03.2060", "--key", "k", "--json"))
    assert (added["id"], added["due"], added["assignee"]) == (1, "2060-03-05", "handler")
    assert "Call [bold]" in run("change", "У-7", "1", "--assignee", "admin", "--user", "handler")
    assert [each["number"] for each in json.loads(run("list", "--assignee", "admin", "--json"))] == ["У-7"]
    run("complete", "У-7", "1")
    assert "no tasks" in run("list") and "done" in run("list", "У-7")
    assert department.show(claim)["tasks"][0]["changed_by"] == "(command line)"
