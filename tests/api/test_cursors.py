"""A program that follows `next_cursor` meets every row, whatever it does to those it has met."""

import json
from base64 import urlsafe_b64decode, urlsafe_b64encode

from claimclock.store import lists
from tests.support.cases import case, paid_and_closed, unpaid_act


async def walk(http, path, act=None, **asked):
    met, place = [], {}
    while None not in place.values():
        page = (await http.get(f"/api/v1/{path}", params=asked | {"limit": 2} | place)).json()
        for item in page["items"]:
            met.append(item["id"])
            if act:
                await act(item)
        place = {"cursor": page["next_cursor"]}
    return met


async def test_every_order_pages_whole_and_no_made_up_cursor_breaks_it(department_on_each_database):
    department, http = department_on_each_database, department_on_each_database.http("supervisor")
    named = {"holder": {"name": "Борис Образцов", "kind": "person"}}
    for each in (
        unpaid_act(),
        case(),
        paid_and_closed(**named),
        unpaid_act(**named),
        case(notified="2025-02-03T10:00"),
    ):
        claim = await department.register(each)
        await http.post(f"/api/v1/claims/{claim}/tasks", json={"title": "Позвонить", "due": "2099-01-01"})
    orders = [{"sort": sort, "descending": way} for sort in lists.SORTS for way in (False, True)]
    asked = [("claims", each) for each in ({}, *orders, *({"view": view} for view in lists.VIEWS))]
    for path, query in (*asked, ("tasks", {}), ("policies", {}), ("reports/claims", {"since": "2025-01-01"})):
        whole = (await http.get(f"/api/v1/{path}", params=query)).json()["items"]
        assert await walk(http, path, **query) == [each["id"] for each in whole], (path, query)
        if cursor := (await http.get(f"/api/v1/{path}", params=query | {"limit": 1})).json()["next_cursor"]:
            name, real, _ = json.loads(urlsafe_b64decode(cursor + "=="))
            for value, row in (
                (real, 2**63),
                (real, 2**40),
                ("\0", 1),
                ("1e400", 1),
                ("0001-01-01T00:00+12:00", 1),
                (None, 1),
            ):
                made_up = urlsafe_b64encode(json.dumps([name, value, row]).encode()).decode()
                answer = await http.get(f"/api/v1/{path}", params=query | {"cursor": made_up})
                assert answer.status_code in (200, 422), (path, query, value)
    cursor = (await http.get("/api/v1/claims?limit=1")).json()["next_cursor"]
    for wrong in ({"cursor": "нет"}, {"cursor": cursor, "sort": "holder"}, {"cursor": cursor, "offset": 1}):
        assert (await http.get("/api/v1/claims", params=wrong)).json()["problems"][0]["field"] == "cursor"


async def test_paying_each_overdue_claim_or_ending_each_task_skips_none(department):
    http, claims = department.http("handler"), [await department.register(unpaid_act()) for _ in range(5)]
    for claim in claims:
        await http.post(f"/api/v1/claims/{claim}/tasks", json={"title": "Позвонить", "due": "2099-01-01"})

    async def pay(item):
        await department.take(item["id"], "record_payment", amount="200000")

    async def complete(item):
        await http.post(f"/api/v1/claims/{item['claim_id']}/tasks/{item['id']}/complete")

    assert await walk(http, "claims", pay, view="overdue") == claims
    assert await walk(http, "tasks", complete) == [1, 2, 3, 4, 5]
    assert await walk(http, "claims", view="overdue") == await walk(http, "tasks") == []
