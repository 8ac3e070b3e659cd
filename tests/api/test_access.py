"""Tokens, roles and the limits on a request."""

import json

import pytest
from sqlalchemy import select

from claimclock.store.tables import tokens
from tests.api.test_claims import CLAIMS, post_step, registered
from tests.support.cases import case, ready_for_the_act


async def test_a_token_is_needed_is_stored_hashed_and_dies_with_its_user(department):
    async with department.http() as nobody, department.http("handler") as http:
        assert (await nobody.get("/healthz")).status_code == 200
        assert (await nobody.get(CLAIMS)).status_code == 401
        assert (await nobody.post(CLAIMS, json=case(), headers={"Authorization": "Bearer wrong"})).status_code == 401
        assert (await http.get(CLAIMS)).status_code == 200
        department.change_user("handler", active=False)
        assert (await http.get(CLAIMS)).status_code == 401
    with department.store.db.read() as connection:
        assert department.tokens["handler"] not in str(connection.execute(select(tokens)).all())


async def test_new_claims_go_to_the_least_loaded_and_only_a_supervisor_moves_them(department):
    department.add_user("second")
    async with department.http("handler") as http, department.http("supervisor") as supervisor:
        claims = [await registered(http, case()) for _ in range(3)]
        assert [claim["handler"] for claim in claims] == ["handler", "second", "handler"]
        claim = claims[0]["id"]
        assert (await post_step(http, claim, "assign", handler="second")).status_code == 403
        assert (await post_step(supervisor, claim, "assign", handler="nobody")).status_code == 422
        assert (await post_step(supervisor, claim, "assign", handler="second")).json()["handler"] == "second"
        assert (await post_step(http, claim, "correct", index=0, reason="Верните")).status_code == 403


async def test_a_refusal_waits_for_approval_where_so_configured_even_inside_a_case(new_department):
    department = await new_department(refusals_need_approval=True)
    refusal = {"step": "refuse", "ground": "not_covered", "reason": "Образец"}
    async with department.http("handler") as http, department.http("supervisor") as supervisor:
        own = await http.post(CLAIMS, json=case(steps=[refusal, {"step": "approve"}], perils=["water"]))
        assert own.json()["refused"]["code"] == "own_decision"
        claim = await registered(http, case(steps=[refusal], perils=["water"]))
        assert (claim["state"], [letter["kind"] for letter in claim["letters"]].count("refusal")) == ("approval", 0)
        assert (await post_step(supervisor, claim["id"], "approve")).json()["state"] == "refused"
    assert len(await department.mail.wait_for("refusal")) == 1


async def test_an_approver_is_bound_by_their_own_limit(department):
    department.change_user("handler", authority_limit="1000")
    department.change_user("supervisor", authority_limit="100000")
    async with (
        department.http("handler") as http,
        department.http("supervisor") as supervisor,
        department.http("admin") as admin,
    ):
        claim = (await registered(http, case(steps=[*ready_for_the_act(), {"step": "sign_act"}])))["id"]
        assert (await post_step(supervisor, claim, "approve")).json()["refused"]["code"] == "above_limit"
        assert [mail.to for mail in await department.mail.wait_for("approval")] == ["admin@example.org"]
        assert (await post_step(admin, claim, "approve")).json()["outstanding"] == "200000.00"


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (b"", 422, "bad JSON"),
        (b"[]", 422, "must be a mapping"),
        (b"\xff\xfe\xfa", 422, "encoding"),
        (b"[" * 5000 + b"]" * 5000, 413, "nested deeper"),
        (b" " * (2**20 + 1), 413, "1 MiB"),
        (json.dumps(case(steps=[{"step": "receive_application"}] * 201)).encode(), 413, "steps: at most 200"),
        (
            json.dumps(case(claim={"peril": "flre"})).encode(),
            422,
            "claim.peril: unknown peril 'flre'; did you mean 'fire'?",
        ),
        (json.dumps(case("standard-property", terms={})).encode(), 422, "application, decision, payout"),
        (json.dumps(case(holder={"name": "\ud800"})).encode(), 422, "policy.holder.name"),
        (
            json.dumps(case(steps=[{"step": "amend", "reason": "x", "claim": {"peril": "\ud800"}}])).encode(),
            422,
            "Unicode",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
async def test_a_bad_request_is_refused_with_its_cause(department, body, status, words):
    async with department.http("handler") as http:
        answer = await http.post(CLAIMS, content=body)
    assert (answer.status_code, words in answer.json()["error"]) == (status, True), answer.text


async def test_metrics_count_steps_and_name_nobody(department):
    async with department.http("supervisor") as http:
        claim = await registered(http, case())
        await post_step(http, claim["id"], "close")
        metrics = (await http.get("/metrics")).text
    assert 'claimclock_claims{view="open"} 1.0' in metrics
    assert 'claimclock_steps_total{outcome="refused",step="close"}' in metrics
    assert claim["id"] not in metrics
