"""Every page of the demo's department, found from the routes, under axe-core and at a phone's width."""

import re
from collections import defaultdict, deque
from urllib.parse import parse_qs, urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from fastapi.routing import iter_route_contexts

from claimclock import demo, registers
from claimclock.store import tokens
from claimclock.store.tables import users
from claimclock.web.app import create_app
from tests.pages.reader import Page, Reader
from tests.pages.test_inbox import REPORT
from tests.pages.test_routes import is_for_programs
from tests.support.mail import eventually

pytestmark = pytest.mark.browser
DESK, PHONE = {"width": 1440, "height": 900}, {"width": 390, "height": 844}
# Routes that give a file and never a page.
FILES = re.compile(
    r"\.[\w{}]+$|/static/|/papers/|/files/\{\w+\}(/thumbnail|/pages/.*)?$|/(file|refused|original|\{place\})$"
)


@pytest.fixture
async def pages(department):
    """An address for each route, tab and step, with its size. One with parameters is found by following links."""
    services, store = department.services, department.store
    with store.db.write() as connection:
        # The demo brings its own people, under the same logins.
        tokens.revoke(connection, tokens.tokens.c.login.is_not(None))
        connection.execute(users.delete())
    store.settings = store.settings.model_copy(update={"public_reports": True})
    services.mailbox, services.demo_password = department.mail, demo.PASSWORD
    await demo.fill(services)
    job = registers.start_import(store, "Номер полиса;Страхователь\n1;Образец".encode(), "a.csv", "admin", dry_run=True)
    await eventually(lambda: registers.get_job(store, job).status != "running")
    with store.db.write() as connection:
        links = [tokens.issue(connection, "link", services.clock(), claim=serial) for serial in (1, 10, 17)]
    app = create_app(services)
    routes = [
        route
        for route in iter_route_contexts(app.routes)
        if "GET" in route.methods and not is_for_programs(route.path) and not FILES.search(route.path)
    ]
    admin, found, reached = Reader(department, "admin", app), {}, set()
    claimant = Reader(department, None, app)
    receipt = await claimant.send((await claimant.open("/report")).form(), REPORT)
    unlinked = [receipt.path, "/rulebooks/maks-146.2/claims", *(f"/status/{each}" for each in links)]
    listing = "Полис;Страхователь;Срок страхования;Страховая сумма\nП-1;Образец;01.01.2026 - 31.12.2026;1000\nП-2;;;1"
    upload, sent = (await admin.open("/policies")).form("/imports"), {"file": ("a.csv", listing.encode())}
    unlinked.append((await admin.send(upload, files=sent, rulebook="rossiya-household")).path)
    waiting = deque([*(route.path for route in routes if "{" not in route.path), *unlinked])
    while waiting:
        parts = urlsplit(address := waiting.popleft())
        route = next((each for each in routes if each.path_regex.fullmatch(parts.path)), None)
        if not route or re.search(r"\.(csv|xlsx)$", parts.path) or (kind := _kind_of(route.path, parts)) in found:
            continue
        response = await admin.http.get(address)
        assert response.status_code == 200, address
        reached.add(route.path)
        found[kind] = (address, len(response.text)) if "text/html" in response.headers["content-type"] else None
        waiting += Page(response).links("/") if found[kind] else ()
    assert {route.path for route in routes} - reached == set(), "no page of the demo links to these"
    return dict(filter(None, found.values()))


def _kind_of(pattern, parts):
    """Each claim is in a state of its own, and so counts as a page of its own; the rest, once."""
    if pattern in ("/claims/{id}", "/status/{secret}"):
        return parts.path, *parse_qs(parts.query).get("tab", ())
    return pattern, parts.path.rpartition("/")[2] if "/steps/" in pattern else None, "index" in parts.query


def worth_a_look(pages):
    """Of the claims' tabs, the fullest two of each kind, since the rest are made of the same parts."""
    tabs = defaultdict(list)
    for address in sorted(pages, key=pages.get, reverse=True):
        is_a_tab = re.fullmatch(r"/claims/\w+(\?tab=\w+)?(#.*)?", address)
        tabs[is_a_tab[1] if is_a_tab else address].append(address)
    return [address for alike in tabs.values() for address in alike[:2]]


async def sign_in_as(tab, department, login):
    await tab.goto("/sign-in")
    with department.store.db.write() as connection:
        secret = tokens.issue(connection, "session", department.services.clock(), login=login)
    await tab.context.add_cookies([{"name": "claimclock_session", "value": secret, "url": tab.url}])


async def violations_in(tab):
    """Only these cross to Python, since the whole result is slow to hand over."""
    return await tab.evaluate("axe.run({resultTypes: ['violations']}).then(result => result.violations)")


async def faults_of(tab, address):
    await tab.set_viewport_size(DESK)
    await tab.goto(address)
    await tab.evaluate("document.querySelectorAll('details:not(.menu)').forEach(each => each.open = true)")
    found = await violations_in(tab)
    serious = (each for each in found if each["impact"] in ("serious", "critical"))
    faults = [f"{address}: {each['id']} at {each['nodes'][0]['html'][:150]}" for each in serious]
    await tab.set_viewport_size(PHONE)
    is_wide = await tab.evaluate("document.documentElement.scrollWidth") > PHONE["width"]
    return faults + [f"{address}: wider than a phone"] * is_wide


# Some two hundred pages, on cores that other tests share.
@pytest.mark.timeout(900)
async def test_no_page_has_a_serious_fault_or_overflows_a_phone(tab, department, pages):
    await tab.add_init_script(AXE_SCRIPT)
    faults = []
    for address in ("/sign-in", "/report", "/no-such-page"):
        faults += await faults_of(tab, address)
    await sign_in_as(tab, department, "admin")
    for address in worth_a_look(pages):
        faults += await faults_of(tab, address)
    assert not faults, "\n".join(faults)
    await tab.evaluate("document.querySelector('main').append(document.createElement('button'))")
    assert "button-name" in [each["id"] for each in await violations_in(tab)], "a planted fault is not seen"
