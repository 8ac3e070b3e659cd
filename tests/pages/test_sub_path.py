"""Behind a proxy that serves Claimclock under a path."""

import re

import httpx
import pytest

from claimclock.web.app import create_app
from tests.pages.reader import PASSWORD, Page, give_password
from tests.support.cases import case


def behind_a_proxy(department, root, takes_it_off):
    app = create_app(department.services)

    async def proxy(scope, receive, send):
        assert scope["path"].startswith(f"{root}/"), f"{scope['path']} is outside the site"
        await app({**scope, "path": scope["path"].removeprefix(root)} if takes_it_off else scope, receive, send)

    return httpx.AsyncClient(
        transport=httpx.ASGITransport(proxy), base_url="https://example.org", follow_redirects=True
    )


@pytest.mark.parametrize(("root", "takes_it_off"), [("/ubytki", True), ("/a/b", False), ("/claims", True)])
async def test_every_link_form_redirect_and_cookie_stays_under_it(new_department, root, takes_it_off):
    department = await new_department(public_url=f"https://example.org{root}/")
    typed = 'see href="/x"'
    claim = await department.register(case(claim={"description": typed}))
    give_password(department, "admin")
    http = behind_a_proxy(department, root, takes_it_off)
    form = Page(await http.get(f"{root}/claims/{claim}?tab=policy")).form()
    page = Page(await http.post(form.action, data=form.values | {"login": "admin", "password": PASSWORD}))
    assert page.path == f"{root}/claims/{claim}" and typed in page.text
    assert {cookie.path for cookie in http.cookies.jar} == {root}
    [letter] = await department.mail.wait_for("acknowledgement")
    status = Page(await http.get(re.search(r"https://\S+/status/[\w-]+", letter.text)[0]))
    assert status.status == 200
    for each in (page, status):
        given = {value for _, attributes in each.tags for name, value in attributes.items() if name in ("href", "src")}
        for address in (address for address in given if address.startswith("/") and "/steps/" not in address):
            opened = await http.get(address)
            assert opened.status_code == 200, address
            if "text/html" in opened.headers["content-type"]:
                values = (
                    value or "" for _, found in Page(opened).tags for name, value in found.items() if name != "value"
                )
                assert [value for value in values if value.startswith("/") and not value.startswith(f"{root}/")] == []
    assert (await http.get(f"{root}/board/")).url.path == f"{root}/board"
    assert (await http.get(f"{root}/openapi.json")).json()["servers"] == [{"url": root}]
    token = {"Authorization": f"Bearer {department.tokens['handler']}"}
    registered = await http.post(f"{root}/api/v1/claims", json=case(), headers=token)
    assert (await http.get(registered.headers["location"], headers=token)).status_code == 200
    form = page.form("/sign-out")
    assert Page(await http.post(form.action, data=form.values)).path == f"{root}/sign-in"
    assert "claimclock_session" not in http.cookies
