"""The portfolio through the API, the pages and the command, and what a change does to a policy's claims."""

import asyncio
import json

from typer.testing import CliRunner

from claimclock.cli.app import build_app
from tests.pages.reader import Reader, file, steps_of
from tests.portfolio.test_files import FIRST, HEAD
from tests.support.cases import case, unpaid_act

POLICIES = "/api/v1/policies"


async def test_a_policy_is_added_found_and_changed_through_the_api(department):
    http, policy = department.http("supervisor"), case(number="АВ-7")["policy"]
    sent = (policy, policy | {"number": "AB-7"}, policy | {"sum_insured": "5"}, policy | {"perils": ["none"]})
    answers = [await http.post(POLICIES, json=each) for each in sent]
    assert [each.status_code for each in answers] == [201, 200, 409, 422]
    address = answers[0].headers["location"]
    assert (await http.patch(address, json={"policy": {"number": "other"}})).status_code == 422
    await http.patch(address, json={"policy": {"sum_insured": "900000", "holder": {"email": None}}})
    (found,) = (await http.get(POLICIES, params={"number": "ab-7"})).json()["items"]
    assert (found["policy"]["sum_insured"], found["policy"]["holder"]) == ("900000.00", {"name": "Анна Примерова"})


async def test_a_change_to_a_policy_with_claims_is_an_amendment_on_each(department_on_each_database):
    department = department_on_each_database
    own = {"name": "Анна Примерова", "email": "other@example.org"}
    both = [await department.register(each) for each in (unpaid_act(number="Д-1"), case(number="Д-1", holder=own))]
    http, address = department.http("supervisor"), f"{POLICIES}/1"
    for changes, reason, status, why in (
        ({"sum_insured": "900000"}, None, 422, "has claims"),
        ({"sum_insured": "100"}, "Опечатка", 409, "already come to"),
        ({"starts": "2026-01-01", "ends": "2026-12-31"}, "Продление", 422, "renewal"),
    ):
        refused = await http.patch(address, json={"policy": changes, "reason": reason})
        assert (refused.status_code, why in refused.text) == (status, True), refused.text
    for _ in range(2):
        done = await http.patch(
            address, json={"policy": {"beneficiary": {"name": "Пётр Образцов"}}, "reason": "Допсоглашение"}
        )
    assert done.json()["policy"]["holder"]["email"] == "anna@example.org"
    assert [steps_of(department, claim).count("amend") for claim in both] == [1, 1]
    with department.store.db.read() as connection:
        assert department.store.load(connection, both[0]).row.to_confirm is not None


async def test_a_supervisor_imports_and_a_handler_registers_from_the_policy(department):
    supervisor, handler = Reader(department, "supervisor"), Reader(department, "handler")

    async def checked(content):
        form = (await supervisor.open("/policies")).form("/imports")
        return await supervisor.send(form, files=file("полисы.csv", content.encode()), rulebook="rossiya-household")

    assert (await checked("не;то\n1;2")).status == 422
    preview = await checked(HEAD + FIRST)
    assert "Полисов пока нет" in (await handler.open("/policies")).text
    assert "Новых: 1" in (await supervisor.send(preview.form())).text
    form = (await handler.open((await handler.open("/policies", number="ab-1")).links("/register?")[0])).form(
        "/register"
    )
    typed = {"claim.peril": "fire", "claim.occurred_at": "03.03.2025", "claim.notified_at": "04.03.2025"}
    claim = (await handler.send(form, typed)).path.removeprefix("/claims/")
    preview = await checked("Полис;Страховая сумма\nАВ-1;800000")
    assert "Страховая сумма: 1 500 000,50 → 800 000,00. Дел по полису: 1" in preview.text
    declined = await supervisor.send(preview.form())
    assert "800000" in (await supervisor.open(declined.links("/policies/imports/")[0])).html
    assert "amend" not in steps_of(department, claim)
    for _ in range(2):
        await supervisor.send(preview.form(), amend="yes")
    assert steps_of(department, claim).count("amend") == 1


async def test_the_command_amends_claims_only_with_consent(department, tmp_path, monkeypatch):
    claim, settings = await department.register(case(number="Д-2")), department.store.settings
    monkeypatch.chdir(tmp_path)
    (tmp_path / "new.csv").write_text("Policy,Sum insured\nД-2,800000\n")
    for name in ("data_dir", "temporal_address", "task_queue"):
        monkeypatch.setenv(f"CLAIMCLOCK_{name.upper()}", str(getattr(settings, name)))

    async def run(*more):
        command = ["policy", "import", "new.csv", "--json", *more]
        return await asyncio.to_thread(CliRunner().invoke, build_app("policy"), command)

    declined = await run()
    assert (declined.exit_code, "800000" in (tmp_path / "new.refused.csv").read_text()) == (1, True)
    assert "needs a supervisor" in (await run("--amend-as", "handler")).exception.text.to("en")
    assert json.loads((await run("--amend-as", "supervisor")).stdout)["updated"] == 1
    assert steps_of(department, claim).count("amend") == 1


async def test_the_api_registers_a_claim_by_the_policys_number(department):
    http, whole = department.http("supervisor"), case(number="АВ-8")

    async def registered(**policy):
        return await http.post("/api/v1/claims", json={"policy": policy, "claim": whole["claim"]})

    assert "there is no policy" in (await registered(number="AB-8")).text
    await http.post(POLICIES, json=whole["policy"])
    assert (await registered(number="ab-8")).status_code == 201
    await http.post(POLICIES, json=whole["policy"] | {"rulebook": "maks-146.2"})
    assert "several rulebooks" in (await registered(number="AB-8")).text
    assert (await registered(number="AB-8", rulebook="maks-146.2")).status_code == 201
    assert [each["claims"] for each in (await http.get(POLICIES)).json()["items"]] == [1, 1]
