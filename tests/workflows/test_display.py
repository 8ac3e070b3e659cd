"""What someone who has only Temporal can learn of a claim."""

import asyncio
import logging
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from temporalio.api.sdk.v1 import WorkflowMetadata
from temporalio.service import RPCError, RPCStatusCode

from claimclock.basics.errors import BadInput
from claimclock.states.refusals import Refused
from claimclock.temporal.search_attributes import SearchAttributes
from claimclock.workflows.claim import ClaimWorkflow
from tests.support.cases import case, paid_and_closed, ready_for_the_act, unpaid_act
from tests.support.mail import eventually
from tests.workflows.test_lives import ready_claim

KEY = "a sample key that is long enough to be taken"


async def details(handle):
    return (await handle.query("__temporal_workflow_metadata", result_type=WorkflowMetadata)).current_details


async def summaries(department, claim, attributes):
    """Of the history's events of one kind, in order."""
    events = (await department.workflow(claim).fetch_history()).events
    written = [event.user_metadata.summary for event in events if event.HasField(f"{attributes}_event_attributes")]
    return await department.desk.client.data_converter.decode([each for each in written if each.data])


async def listed(department, query):
    found = department.desk.client.list_workflows(f"TaskQueue = '{department.desk.queue}' AND {query}")
    return {each.search_attributes["ClaimNumber"][0] async for each in found}


def deferred_and_paid_late():
    return case(
        "yuzhuralzhaso-2015",
        [
            *ready_for_the_act(),
            {"step": "defer", "at": "2025-03-05", "ground": "criminal_case", "reference": "12501"},
            {"step": "resume", "at": "2025-04-01", "outcome": "terminated"},
            {"step": "sign_act", "at": "2025-04-02"},
            {"step": "record_payment", "at": "2025-04-21", "amount": "200000"},
        ],
    )


async def test_a_claim_registered_with_its_steps_tells_its_story(department):
    handle = department.workflow(await department.register(deferred_and_paid_late()))
    shown = await details(handle)

    assert await (await handle.describe()).static_summary() == "Claim 2025-000001"
    assert shown.startswith("**Claim 2025-000001: Paid, stalled, a penalty of 1,380.82 roubles is still owed.")
    in_order = [
        "2025-03-03 Notice of the loss",
        "2025-03-05 The decision is deferred",
        "2025-04-01 The deferral ended: the case was terminated",
        "2025-04-02 The act was signed, for 200,000.00 roubles",
        "2025-04-02 Deadline met: Decision",
        "2025-04-10 Deadline missed: Payout, due 2025-04-09 (clause",
        "done late on 2025-04-21",
        "2025-04-21 Penalty for 12 days",
    ]
    places = [shown.index(words) for words in in_order]
    assert places == sorted(places)


async def test_each_timer_and_activity_says_what_it_is_for(office, clock):
    claim = await ready_claim(office, clock, "rossiya-mortgage")
    await office.take(claim, "sign_act", at="2053-03-04")
    await clock.skip_to("2053-03-14T12:00")

    payout = "Payout, due 2053-03-13"
    timers, activities = [await summaries(office, claim, kind) for kind in ("timer_started", "marker_recorded")]
    assert list(dict.fromkeys(timers[timers.index(f"Reminder: {payout}") :]))[:3] == [
        f"Reminder: {payout}",
        "Stall, if there is no move by the insurer",
        f"Deadline passes: {payout}; The penalty starts",
    ]
    assert activities[-5:] == [
        "sign_act, dated 2053-03-04",
        f"Remind the handler: {payout}",
        "Report the stall",
        f"Remind the handler: {payout}",
        f"Report the breach: {payout}; Start the penalty",
    ]
    events = (await office.workflow(claim).fetch_history()).events
    updates = [
        event.workflow_execution_update_accepted_event_attributes.accepted_request.input.name for event in events
    ]
    assert [*filter(None, updates)] == ["register", *(step["step"] for step in ready_for_the_act()), "sign_act"]
    status = await office.workflow(claim).query(ClaimWorkflow.status)
    assert (status.state, status.overdue, status.stalled) == ("paying", True, True)
    assert [(each.name, each.due, each.clause) for each in status.deadlines] == [
        ("payout", "2053-03-13", "clause 7.3.2")
    ]


async def test_overdue_claims_can_be_listed_and_attributes_are_written_only_when_they_change(department):
    late = await department.register(unpaid_act(claim={"number": "late"}))
    now = datetime.now(UTC).isoformat()
    await department.register(case(notified=now, claim={"number": "new", "occurred_at": now}))

    async def lists(query, numbers):
        async def agrees():
            return await listed(department, query) == numbers

        await eventually(agrees, 20)

    await lists("ClaimOverdue = true AND ClaimStalled = true AND ClaimState = 'paying'", {"late"})
    await lists("ClaimNextDue BETWEEN '2025-03-21T20:59:00Z' AND '2025-03-21T21:01:00Z'", {"late"})
    await lists("ClaimOverdue = false AND ClaimRulebook = 'rossiya-household'", {"new"})
    await department.take(late, "record_payment", amount="1", at="2025-03-12")
    await department.take(late, "record_payment", amount="199999", at="2025-03-12")
    await lists("ClaimOverdue = true", set())

    events = (await department.workflow(late).fetch_history()).events
    written = [event.upsert_workflow_search_attributes_event_attributes.search_attributes for event in events]
    assert [set(each.indexed_fields) for each in written if each.indexed_fields][1:] == [
        {"ClaimState", "ClaimNextDue", "ClaimOverdue"}
    ]


async def test_with_a_key_nothing_but_the_search_attributes_is_in_the_clear(new_department):
    department = await new_department(payload_key=KEY)
    claim = await department.register(deferred_and_paid_late())
    await department.take(claim, "note", text="Звонила соседка")
    history = b"".join(each.SerializeToString() for each in (await department.workflow(claim).fetch_history()).events)

    assert b"2025-000001" in history
    for words in ("Примерова", "anna@", "соседка", "200000", "criminal", "Claim 2025", "handler"):
        assert words.encode() not in history
    shown = await details(department.workflow(claim))
    assert not any(words in shown for words in ("Примерова", "соседка", "12501"))


async def test_a_number_stays_text_and_a_long_one_fits_its_summary(new_department):
    department = await new_department(payload_key=KEY)
    marked_up = department.workflow(await department.register(case(claim={"number": "[a](b) *c*"})))
    assert (await details(marked_up)).startswith(r"**Claim \[a\](b) \*c\*: ")
    long = department.workflow(await department.register(case(claim={"number": "𝟙" * 64})))
    assert (await (await long.describe()).static_summary()).startswith("Claim ")


async def test_a_run_that_a_later_step_starts_has_the_summary_and_an_ended_one_the_story(department):
    claim = await department.register(paid_and_closed(claim={"number": "У-7"}))
    assert "2025-03-13 The claim was closed" in " ".join((await department.workflow(claim).result())["story"])
    await department.take(claim, "note", text="После закрытия")
    assert await (await department.workflow(claim).describe()).static_summary() == "Claim У-7"


async def test_generated_numbers_match_their_summaries_and_a_refusal_or_a_repeat_uses_none(department):
    with pytest.raises((Refused, BadInput)):
        await department.register(case(steps=[{"step": "sign_act"}]))
    sample = case()
    first = await department.register(sample, key="once")
    assert await department.register(sample, key="once") == first
    claims = [first, *await asyncio.gather(*(department.register(case()) for _ in range(4)))]

    numbers = [department.show(claim)["number"] for claim in claims]
    assert sorted(numbers) == [f"2025-00000{serial}" for serial in range(1, 6)]
    for claim, number in zip(claims, numbers, strict=True):
        assert await (await department.workflow(claim).describe()).static_summary() == f"Claim {number}"


async def test_where_attributes_may_not_be_registered_claims_run_without_and_that_is_said_once(new_department, caplog):
    async def refuse(*_arguments, **_options):
        raise RPCError("not for this key", RPCStatusCode.PERMISSION_DENIED, b"")

    client = (await new_department()).desk.client
    closed = SimpleNamespace(list_search_attributes=refuse)
    added_by_an_admin = SearchAttributes(
        SimpleNamespace(namespace="default", operator_service=closed, count_workflows=client.count_workflows)
    )
    missing = SearchAttributes(SimpleNamespace(namespace="default", operator_service=closed, count_workflows=refuse))
    with caplog.at_level(logging.WARNING):
        for attributes in (added_by_an_admin, missing, missing):
            await attributes.register()
    assert (added_by_an_admin.usable, missing.usable) == (True, False)
    assert caplog.text.count("claims run without search attributes") == 1
