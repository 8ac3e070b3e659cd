"""The auditor, tokens that only read, and bulk export kept to supervisors."""

import pytest

from claimclock.basics.errors import BadInput
from claimclock.store import tokens
from tests.access.matrix import matrix
from tests.pages.reader import Reader
from tests.support.cases import case, unpaid_act


async def test_an_auditor_is_given_no_claim_task_or_place_as_a_deputy(department):
    department.add_user("auditor", "auditor")
    claim = await department.register(unpaid_act())
    with pytest.raises(BadInput, match="is an auditor"):
        await department.take(claim, "assign", by="supervisor", handler="auditor")
    task = {"title": "Проверить", "due": "2099-01-01", "assignee": "auditor"}
    assert (await department.http("handler").post(f"/api/v1/claims/{claim}/tasks", json=task)).status_code == 422
    with pytest.raises(BadInput, match="deputy"):
        department.change_user("handler", absent_from="2025-01-01", absent_through="2099-01-01", deputy="auditor")
    department.change_user("handler", role="auditor")
    unassigned = await department.http("supervisor").get("/api/v1/claims", params={"view": "unassigned"})
    assert [each["id"] for each in unassigned.json()["items"]] == [claim]


async def test_an_auditor_lands_on_the_board_and_is_offered_no_step(department, reader):
    department.add_user("auditor", "auditor")
    claim = await department.register(unpaid_act())
    assert (await reader("auditor").open("/")).path == "/board"
    page = await reader("auditor").open(f"/claims/{claim}")
    assert "200\u00a0000" in page.html and page.links(f"/claims/{claim}/steps") == []


async def test_a_read_only_token_changes_nothing_on_any_route(department):
    claim = await department.register(case())
    with department.store.db.write() as connection:
        now = department.services.clock()
        department.tokens["reading"] = tokens.issue(connection, "api", now, login="admin", read_only=True)
    http = department.http("reading")
    assert (await http.get(f"/api/v1/claims/{claim}")).status_code == 200
    changing = [route.split() for route in matrix() if " /api/" in route and not route.startswith("GET")]
    assert len(changing) > 10
    for method, path in changing:
        address = path.format(id=claim, task=1, message=1, policy=1, saved="x")
        answer = await http.request(method, address, json={"step": "note", "text": "x"})
        assert (answer.status_code, answer.json()["error"]) == (403, "This token is read-only."), path


async def test_bulk_export_can_be_kept_to_supervisors(new_department):
    department = await new_department(exports_need_supervisor=True)
    department.add_user("auditor", "auditor")
    claim = await department.register(case(number="П-1"))
    for login, expected in (("handler", 403), ("auditor", 403), ("supervisor", 200)):
        reader, program = Reader(department, login), department.http(login)
        for address in ("/claims.csv", "/claims.xlsx", "/reports.xlsx"):
            assert (await reader.http.get(address)).status_code == expected, (login, address)
        for address in ("/api/v1/events", "/api/v1/policies", "/api/v1/reports.xlsx"):
            assert (await program.get(address)).status_code == expected, (login, address)
        assert bool((await reader.open("/claims")).links("/claims.")) == (expected == 200)
        assert (await reader.http.get(f"/claims/{claim}/dossier.zip")).status_code == 200
        assert (await program.get("/api/v1/policies", params={"number": "П-1"})).json()["items"]
