"""Temporal's UI beside a server that encrypts its payloads."""

import json
from base64 import b64decode

import pytest
from google.protobuf import json_format
from playwright.async_api import expect

from claimclock.temporal.embedded import free_port
from tests.pages.conftest import browser  # noqa: F401
from tests.pages.reader import Reader
from tests.processes.conftest import site  # noqa: F401
from tests.support.cases import unpaid_act
from tests.support.processes import register
from tests.workflows.test_display import KEY, deferred_and_paid_late

UI, DECODE = "https://temporal.example.org", "/temporal/codec/decode"


async def test_only_an_admin_decodes_and_only_the_ui_may_read_the_answer(new_department):
    department = await new_department(payload_key=KEY, temporal_ui_url=f"{UI}/ui")
    [sealed] = await department.desk.client.data_converter.encode(["Анна"])
    body = {"payloads": [json_format.MessageToDict(sealed)]}

    async def post(login, origin=UI, path=DECODE, **given):
        async with department.http(login) as http:
            return await http.post(path, headers={"Origin": origin}, **given or {"json": body})

    assert [(await post(login)).status_code for login in (None, "handler", "supervisor")] == [401, 403, 403]
    answer = await post("admin")
    assert json.loads(b64decode(answer.json()["payloads"][0]["data"])) == "Анна"
    assert answer.headers["Access-Control-Allow-Origin"] == UI
    assert "Access-Control-Allow-Origin" not in (await post("admin", "https://other.example.org")).headers
    again = await post("admin", path="/temporal/codec/encode", json=answer.json())
    assert (await post("admin", json=again.json())).json() == answer.json() != again.json()

    sealed.data = sealed.data[:-1]
    damaged = json.dumps({"payloads": [json_format.MessageToDict(sealed)]})
    for content in (damaged, "", "[1]", '{"payloads": 1}', "[" * 100_000, b"\xff"):
        assert (await post("admin", content=content)).status_code == 400


async def test_only_an_admin_gets_the_link_to_a_claims_workflow(new_department):
    department = await new_department(temporal_ui_url=UI)
    claim = await department.register(unpaid_act())
    link = f"{UI}/namespaces/default/workflows/{department.desk.queue}%2Fclaim%2F{claim}"
    for login in ("handler", "supervisor", "admin"):
        assert (link in (await Reader(department, login).open(f"/claims/{claim}")).html) == (login == "admin")


@pytest.mark.browser
async def test_an_admin_follows_the_link_and_reads_an_encrypted_claims_story(site, browser):  # noqa: F811
    admin = await site.json("user", "add", "admin", "--role", "admin", "--email", "admin@example.org")
    site.tokens["admin"] = admin["token"]
    server = await site.serve("--temporal-ui", temporal_ui_port=free_port(), payload_key=KEY)
    claim = await register(site.http(server, "admin"), deferred_and_paid_late())

    tab = await browser.new_page(base_url=server.url)
    await tab.route(lambda url: not url.startswith("http://127.0.0.1:"), lambda route: route.abort())
    await tab.goto(f"/claims/{claim}")
    await tab.get_by_label("Логин").fill("admin")
    await tab.get_by_label("Пароль").fill(admin["password"])
    await tab.keyboard.press("Enter")
    await tab.get_by_role("link", name="процесс в Temporal").click()

    # Once for each browser: the embedded UI cannot be told to send credentials.
    await tab.get_by_role("button", name="Codec Server").click()
    await tab.get_by_text("Use my browser setting").click()
    await tab.get_by_role("dialog").get_by_role("textbox").fill(f"{server.url}/temporal/codec")
    await tab.get_by_text("Include cross-origin credentials").click()
    await tab.get_by_role("button", name="Apply").click()
    await tab.get_by_role("tab", name="User Metadata").click()
    await tab.wait_for_url("**/user-metadata*")
    await tab.reload()

    for frame, words in ((0, "Claim 2025-000001"), (1, "The decision is deferred")):
        await expect(tab.locator("iframe").nth(frame).content_frame.get_by_text(words)).to_be_visible(timeout=30_000)
