"""The claim's own workflow reminds of its tasks."""

from contextlib import nullcontext

import pytest
from temporalio.client import WorkflowExecutionStatus

from claimclock.states.tasks import NewTask, TaskChange
from claimclock.web.api.tasks import save_task
from claimclock.worker import ChangeMonitor
from tests.support.cases import case
from tests.workflows.conftest import START, worker_that_checks_once

TITLE = "Позвонить <соседу> {name}"


async def quiet_claim(office):
    """Closed, so that its tasks are all that it has ahead."""
    steps = [{"step": "withdraw", "reason": "Sample"}, {"step": "close"}]
    return await office.register(case(notified=START, steps=steps))


async def add(office, claim, due, by="handler", assignee="handler"):
    new = NewTask.read({"title": TITLE, "due": due, "assignee": assignee})
    return (await save_task(office.services, claim, by, None, new)).id


async def change(office, claim, task, by="handler", **fields):
    await save_task(office.services, claim, by, None, TaskChange.read(fields), task)


def told(office, kind="task"):
    return [(f"{mail.sent:%m-%d %H}", mail.message["To"].partition("@")[0]) for mail in office.mail.received(kind)]


async def test_a_closed_claim_waits_on_a_named_timer_reminds_twice_and_ends(office, clock):
    claim = await quiet_claim(office)
    await add(office, claim, "2053-03-05")
    await clock.settle()
    events = (await office.workflow(claim).fetch_history()).events
    [timer] = [event for event in events if event.HasField("timer_started_event_attributes")]
    assert timer.user_metadata.summary.data == b'"Reminder: task 1, due 2053-03-05"'
    await clock.skip_to("2053-03-12T12:00")

    assert told(office) == [("03-05 09", "handler"), ("03-06 09", "handler")]
    due, late = office.mail.received("task")
    assert TITLE in due.text and "просрочена" in late.text
    assert (await office.workflow(claim).describe()).status is WorkflowExecutionStatus.COMPLETED
    assert told(office, "news") == []


async def test_an_open_claims_steps_neither_lose_nor_repeat_a_reminder(office, clock):
    claim = await office.register(case(notified=START))
    await add(office, claim, "2053-03-04")
    await office.take(claim, "receive_application")
    await clock.skip_to("2053-03-04T12:00")
    await office.take(claim, "assign", by="supervisor", handler="admin")
    await clock.skip_to("2053-03-04T17:00")
    assert told(office) == [("03-04 09", "handler")]


async def test_a_task_that_is_ended_or_moved_is_reminded_of_as_it_now_is(office, clock):
    claim = await quiet_claim(office)
    done, cancelled, moved = [await add(office, claim, "2053-03-04") for _ in range(3)]
    await change(office, claim, done, status="done")
    await change(office, claim, cancelled, status="cancelled")
    await change(office, claim, moved, due="2053-03-16", assignee="admin")  # A Sunday.
    await clock.skip_to("2053-03-14T12:00")
    await change(office, claim, moved, status="done")
    await clock.skip_to("2053-03-19T12:00")
    assert told(office, "news") == [("03-03 10", "admin")]
    assert told(office) == [("03-14 09", "admin")]


@pytest.mark.parametrize(
    ("changes", "reader"),
    [
        ({"absent_from": "2053-03-04", "absent_through": "2053-03-10", "deputy": "admin"}, "admin"),
        ({"active": False}, "supervisor"),
    ],
)
async def test_someone_else_is_reminded_of_an_absent_or_deactivated_users_task(office, clock, changes, reader):
    await add(office, await quiet_claim(office), "2053-03-05")
    office.change_user("handler", **changes)
    await clock.skip_to("2053-03-05T12:00")
    assert told(office) == [("03-05 09", reader)]
    assert "handler" in office.mail.received("task")[0].text


async def test_a_reminder_outlives_the_worker(new_office, clock):
    # With no cache, since the time-skipping server never takes a task back from a worker that has gone.
    office = await new_office(worker=lambda _desk: nullcontext(), cached_workflows=0)
    async with worker_that_checks_once(office.desk):
        await add(office, await quiet_claim(office), "2053-03-05")
        await clock.settle()
    async with worker_that_checks_once(office.desk):
        await clock.skip_to("2053-03-05T12:00")
    assert told(office) == [("03-05 09", "handler")]


async def test_a_reminder_outlives_its_workflow(office, clock):
    claim = await quiet_claim(office)
    await add(office, claim, "2053-03-05")
    await clock.settle()
    await office.workflow(claim).terminate()
    await ChangeMonitor(office.desk).check()
    await clock.skip_to("2053-03-05T12:00")
    assert told(office) == [("03-05 09", "handler")]
