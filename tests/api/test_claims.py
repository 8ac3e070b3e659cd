"""The claim routes, on each database."""

import asyncio
import json
from io import BytesIO

import pytest
from pypdf import PdfReader
from temporalio.api.workflowservice.v1 import DeleteWorkflowExecutionRequest
from temporalio.client import WorkflowExecutionStatus

from tests.support.cases import case, paid_and_closed, ready_for_the_act, unpaid_act
from tests.support.mail import eventually

CLAIMS = "/api/v1/claims"


@pytest.fixture
async def http(department_on_each_database):
    async with department_on_each_database.http("handler") as client:
        yield client


async def post_step(http, claim, step, key=None, **fields):
    return await http.post(
        f"{CLAIMS}/{claim}/steps", json={"step": step, **fields}, headers={"Idempotency-Key": key} if key else {}
    )


async def registered(http, sample):
    answer = await http.post(CLAIMS, json=sample)
    assert answer.status_code == 201, answer.text
    return answer.json()


async def test_a_claim_is_registered_stepped_and_read_with_exact_sums(http):
    written = json.dumps(case(steps=ready_for_the_act(amount="SUM"))).replace('"SUM"', "184300.10")
    created = await http.post(CLAIMS, content=written)
    claim = created.json()
    assert (created.status_code, created.headers["Location"]) == (201, f"{CLAIMS}/{claim['id']}")
    assert (claim["indemnity"], claim["number"], claim["handler"]) == ("184300.10", "2025-000001", "handler")

    assert (await post_step(http, claim["id"], "sign_act", at="2025-03-11T12:00")).status_code == 200
    shown = (await http.get(f"{CLAIMS}/{claim['id']}")).json()
    assert shown["journal"][-1] | {"recorded_at": None} == {
        "step": "sign_act", "at": "2025-03-11T12:00:00+03:00", "entry": 4,
        "recorded_at": None, "recorded_by": "handler", "voided": False, "amended": False,
    }  # fmt: skip
    assert (shown["next_steps"], shown["blocked_steps"]["close"]["code"]) == (["record_payment"], "indemnity_owed")
    assert "exposure" not in shown


async def test_a_refused_or_malformed_step_changes_nothing_and_says_why(http):
    claim = (await registered(http, case()))["id"]
    refused = await post_step(http, claim, "sign_act")
    assert (refused.status_code, refused.json()["refused"]["code"]) == (409, "documents_outstanding")
    malformed = await post_step(http, claim, "record_payment", amout="5")
    assert (malformed.status_code, malformed.json()["error"]) == (
        422,
        "amout: unknown field 'amout'; did you mean 'amount'?",
    )
    in_russian = await http.post(f"{CLAIMS}/{claim}/steps", json={"step": "close"}, headers={"Accept-Language": "ru"})
    assert "Решение по делу не принято" in in_russian.json()["refused"]["message"]
    assert (await post_step(http, "nosuchclaim", "note", text="x")).status_code == 404
    assert (await http.get(f"{CLAIMS}/{claim}")).json()["journal"] == []


async def test_a_cases_steps_are_all_taken_or_none_and_leave_no_workflow(http, department_on_each_database):
    answer = await http.post(CLAIMS, json=case(steps=[*ready_for_the_act(), {"step": "close"}]))
    assert (answer.status_code, answer.json()["refused"]["index"]) == (409, 4)
    assert (await http.get(CLAIMS)).json()["total"] == 0
    assert (await http.get("/api/v1/events")).json()["items"] == []
    desk = department_on_each_database.desk
    async for listed in desk.client.list_workflows(f"TaskQueue = '{desk.queue}' AND WorkflowType = 'Claim'"):
        assert await desk.client.get_workflow_handle(listed.id).result() is None


async def test_a_key_takes_effect_once_even_at_the_same_moment_and_after_the_workflow_is_gone(
    http, department_on_each_database
):
    sample, key = unpaid_act(), {"Idempotency-Key": "new"}
    answers = await asyncio.gather(*(http.post(CLAIMS, json=sample, headers=key) for _ in range(4)))
    [(status, claim)] = {(each.status_code, each.json()["id"]) for each in answers}
    payment = {"amount": "200000", "at": "2025-03-12"}
    await asyncio.gather(*(post_step(http, claim, "record_payment", "pay", **payment) for _ in range(4)))
    await post_step(http, claim, "close")
    handle = department_on_each_database.workflow(claim)
    await handle.result()
    forget = DeleteWorkflowExecutionRequest(namespace="default", workflow_execution={"workflow_id": handle.id})
    await department_on_each_database.desk.client.workflow_service.delete_workflow_execution(forget)

    again = await post_step(http, claim, "record_payment", "pay", **payment)
    assert (status, again.status_code, len(again.json()["journal"])) == (201, 200, 7)
    assert (await http.post(CLAIMS, json=sample, headers=key)).json()["id"] == claim
    assert (await post_step(http, claim, "note", "pay", text="Другое")).status_code == 409
    assert (await http.post(CLAIMS, json=unpaid_act(), headers=key)).status_code == 409
    assert (await http.get(CLAIMS)).json()["total"] == 1


async def test_a_complaint_reopens_a_closed_claim_with_a_new_workflow(http, department_on_each_database):
    claim = (await registered(http, paid_and_closed()))["id"]
    await department_on_each_database.workflow(claim).result()
    reopened = (await post_step(http, claim, "receive_complaint")).json()
    assert (reopened["state"], reopened["deadlines"]["complaint_reply"]["status"]) == ("paid", "running")
    assert (await department_on_each_database.workflow(claim).describe()).status is WorkflowExecutionStatus.RUNNING


async def test_of_two_conflicting_steps_at_once_one_wins_and_the_other_is_told_why(http, department_on_each_database):
    claim = (await registered(http, case("rossiya-mortgage", ready_for_the_act())))["id"]
    async with department_on_each_database.http("supervisor") as other:
        answers = await asyncio.gather(
            post_step(http, claim, "sign_act"),
            post_step(other, claim, "refuse", ground="exclusion", clause="9.2", reason="Образец"),
        )
    winner, loser = sorted(answers, key=lambda answer: answer.status_code)
    assert (winner.status_code, loser.status_code, loser.json()["refused"]["code"]) == (200, 409, "wrong_state")
    assert len((await http.get(f"{CLAIMS}/{claim}")).json()["journal"]) == 5
    mail = department_on_each_database.mail
    await mail.wait_for("decision" if winner is answers[0] else "refusal")
    assert len(mail.received("decision") + mail.received("refusal")) == 1


async def test_acts_signed_at_the_same_moment_never_exceed_the_sum_insured(http):
    samples = [case(steps=ready_for_the_act(amount="300000"), number="ОБЩИЙ") for _ in range(6)]
    claims = await asyncio.gather(*(registered(http, sample) for sample in samples))
    answers = await asyncio.gather(*(post_step(http, claim["id"], "sign_act") for claim in claims))
    granted = sorted(each.json()["indemnity"] for each in answers if each.status_code == 200)
    assert granted == ["100000.00", "300000.00", "300000.00", "300000.00"]
    assert [each.json()["refused"]["code"] for each in answers if each.status_code == 409] == ["nothing_payable"] * 2
    last = (await http.get(f"{CLAIMS}/{claims[0]['id']}")).json()
    assert (last["left_of_sum_insured"], len(last["likely_duplicates"])) == ("0.00", 5)


async def test_claims_share_a_policy_and_differing_terms_are_named(http):
    first = await registered(http, case(number="иф-7", claim={"number": "У-1"}))
    await registered(http, case(number="ИФ-7", insured_value="1000000.00", holder={"name": "Анна Примерова"}))
    differing = await http.post(CLAIMS, json=case(number="иф-7", sum_insured="900000"))
    assert differing.status_code == 422
    assert (
        "policy.sum_insured: the stored policy has '1000000.00', this claim gives '900000.00'"
        in differing.json()["error"]
    )
    assert (await http.post(CLAIMS, json=case(claim={"number": "у-1"}))).status_code == 409

    await post_step(http, first["id"], "amend", reason="Опечатка", policy={"sum_insured": "900000"})
    await registered(http, case(number="иф-7", sum_insured="900000"))


async def test_a_correction_keeps_both_entries_and_moves_the_deadline(http):
    claim = (await registered(http, unpaid_act()))["id"]
    replacement = {"step": "sign_act", "at": "2025-03-14"}
    shown = (await post_step(http, claim, "correct", index=4, reason="Не та дата", replacement=replacement)).json()
    assert (shown["journal"][4]["at"], shown["journal"][4]["amended"]) == ("2025-03-11", True)
    assert shown["journal"][5]["replacement"] == replacement
    assert (await http.get(CLAIMS)).json()["items"][0]["due"] == shown["deadlines"]["payout"]["due"] == "2025-03-24"


async def test_lists_are_filtered_searched_in_any_case_and_paged(http):
    late = await registered(http, unpaid_act(number="ИФ-2025/0147", holder={"name": "Пётр Образцов"}))
    closed = await registered(http, paid_and_closed(claim={"number": "У-118/25"}))
    idle = await registered(http, case("maks-146.2"))

    async def found(query):
        return [row["id"] for row in (await http.get(f"{CLAIMS}?{query}")).json()["items"]]

    assert await found("") == [idle["id"], closed["id"], late["id"]]
    assert await found("overdue=true") == await found("text=ПЕТР обр") == await found("q=иф-2025/147") == [late["id"]]
    assert await found("overdue=false&stalled=true") == await found("rulebook=maks-146.2") == [idle["id"]]
    assert await found("state=closed&handler=handler") == await found("text=у-118") == [closed["id"]]
    assert await found("text=%25") == await found("text=' OR 1=1 --") == await found("handler=%00") == []
    page = (await http.get(f"{CLAIMS}?limit=2")).json()
    assert (page["total"], page["next_offset"], await found("limit=2&offset=2")) == (3, 2, [late["id"]])
    assert (await http.get(f"{CLAIMS}?overdue=true")).json()["items"][0]["penalty"] == late["penalty"]["amount"]


async def test_an_issued_document_stays_as_it_was_issued(http, department_on_each_database):
    claim = await registered(http, unpaid_act())
    address = f"{CLAIMS}/{claim['id']}/papers/{claim['papers'][-1]['id']}"
    issued = (await http.get(address)).content
    await post_step(http, claim["id"], "amend", reason="Опечатка", policy={"holder": {"name": "Анна Образцова"}})
    [letter] = await department_on_each_database.mail.wait_for("decision")
    assert (await http.get(address)).content == issued == next(iter(letter.attachments.values()))
    assert (await http.get(f"{CLAIMS}/{claim['id']}/penalty.pdf")).content.startswith(b"%PDF")
    other = await registered(http, case())
    assert (await http.get(address.replace(claim["id"], other["id"]))).status_code == 404


async def test_an_amended_policy_reaches_its_other_claims_and_never_falls_below_their_acts(
    http, department_on_each_database
):
    first, second = [
        (await registered(http, case(steps=ready_for_the_act(amount="400000"), number="ОБЩИЙ")))["id"] for _ in "12"
    ]
    change = {"sum_insured": "100000", "holder": {"email": "right@example.org"}}
    await post_step(http, first, "amend", reason="Опечатка", policy=change)
    signed = (await post_step(http, second, "sign_act")).json()
    assert (signed["indemnity"], signed["journal"][4]["policy"]) == ("100000.00", change)
    assert [mail.to for mail in await department_on_each_database.mail.wait_for("decision")] == ["right@example.org"]

    lowered = await post_step(http, first, "amend", reason="Опечатка", policy={"sum_insured": "99999.99"})
    uncovered = await post_step(http, first, "amend", reason="Опечатка", policy={"perils": ["water"]})
    assert lowered.json()["refused"]["code"] == "below_the_acts"
    assert (uncovered.status_code, signed["number"] in uncovered.json()["error"]) == (409, True)
    assert len((await http.get(f"{CLAIMS}/{first}")).json()["journal"]) == 5


@pytest.mark.parametrize("reopened_first", [False, True])
async def test_a_complaint_from_before_the_closing_keeps_its_own_date(http, reopened_first):
    sample = paid_and_closed()
    sample["steps"][-1]["at"] = "2025-06-01"
    claim = (await registered(http, sample))["id"]
    if reopened_first:
        await post_step(http, claim, "reopen")
    shown = (await post_step(http, claim, "receive_complaint", at="2025-04-01")).json()
    assert (shown["state"], shown["deadlines"]["complaint_reply"]["due"]) == ("paid", "2025-05-05")
    answered = (await post_step(http, claim, "answer_complaint", at="2025-04-20")).json()
    assert answered["deadlines"]["complaint_reply"]["status"] == "met"
    assert (await post_step(http, claim, "close")).json()["state"] == "closed"


async def test_a_voided_act_is_marked_and_its_letter_taken_back(http, department_on_each_database):
    department = department_on_each_database
    department.change_user("handler", name="Исполнитель Образцов")
    claim = (await registered(http, unpaid_act()))["id"]
    [letter] = await department.mail.wait_for("decision")
    await eventually(lambda: all(each["status"] == "sent" for each in department.show(claim)["letters"]))
    shown = (await post_step(http, claim, "correct", index=4, reason="Не то дело")).json()

    assert [paper["title"].endswith("(void)") for paper in shown["papers"]] == [False, True]
    assert letter.subject in (await department.mail.wait_for("retraction"))[0].text
    [pdf] = letter.attachments.values()
    assert "Исполнитель Образцов" in " ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)


async def test_a_misspelt_filter_is_an_error(http):
    answer = await http.get(f"{CLAIMS}?stalld=true")
    assert (answer.status_code, answer.json()["error"]) == (
        422,
        "stalld: unknown parameter 'stalld'; did you mean 'stalled'?",
    )


async def test_the_list_sorts_and_keeps_to_a_period(department):
    for day in ("04", "06", "05"):
        await department.register(case(notified=f"2025-03-{day}T10:00"))
    page = await department.http("handler").get("/api/v1/claims?since=2025-03-05&sort=notified&descending=true")
    assert [each["notified_on"] for each in page.json()["items"]] == ["2025-03-06", "2025-03-05"]
