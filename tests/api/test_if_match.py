import asyncio

import pytest

from claimclock.web.api.etags import versions_in
from tests.processes.conftest import site  # noqa: F401
from tests.processes.test_serve import assert_one_line
from tests.support.cases import case

NOTE = {"step": "note", "text": "Заметка"}


@pytest.mark.parametrize(
    ("header", "versions"),
    [
        (" * ", None),
        ('"a", W/"b" ,, "c,d"', {"a", "c,d"}),
        ("a", set()),
        ('"a" "b"', set()),
        ('*, "a"', set()),
        ("", set()),
    ],
)
def test_what_if_match_allows(header, versions):
    assert versions_in(header) == versions


async def test_a_step_is_taken_only_on_the_version_that_it_names(department_on_each_database):
    api = department_on_each_database.http("handler")
    created = await api.post("/api/v1/claims", json=case())
    address, first = created.headers["Location"], created.headers["ETag"]
    assert first == (await api.get(address)).headers["ETag"] == f'"{created.json()["version"]}"'

    async def take(if_match, **headers):
        return await api.post(f"{address}/steps", json=NOTE, headers={"If-Match": if_match, **headers})

    assert [(await take(each)).status_code for each in (f"W/{first}", first.strip('"'), "")] == [412] * 3
    raced = await asyncio.gather(*(take(first) for _ in range(3)))
    assert sorted(each.status_code for each in raced) == [200, 412, 412]
    second, once = (await api.get(address)).headers["ETag"], {"Idempotency-Key": "once"}
    assert [(await take(f"{first}, {second}", **once)).status_code for _ in range(2)] == [200, 200]
    assert len((await take("*")).json()["journal"]) == 3
    assert (await api.post("/api/v1/claims/none/steps", json=NOTE, headers={"If-Match": first})).status_code == 404


async def test_openapi_describes_it(department):
    step = (await department.http("handler").get("/openapi.json")).json()["paths"]["/api/v1/claims/{id}/steps"]["post"]
    assert "If-Match" in [each["name"] for each in step["parameters"]]
    assert "412" in step["responses"] and "ETag" in step["responses"]["200"]["headers"]


async def test_the_command_takes_a_version_too(site):  # noqa: F811
    await site.add_staff()
    created = await site.http(await site.serve()).post("/api/v1/claims", json=case(claim={"number": "AB-1"}))
    note = ("claim", "step", "ab-1", "note", "text=x", "--if-match", created.json()["version"])
    assert (await site.json(*note))["version"] != created.json()["version"]
    assert_one_line(await site.run(*note), "has changed since", code=1)
