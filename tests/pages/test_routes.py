"""Every route, as each role and signed out. The table must agree with what the routes themselves declare."""

import re
from pathlib import Path

import pytest

from claimclock import registers
from claimclock.store import files, outbox, tokens
from tests.access.matrix import as_markdown, matrix
from tests.pages.reader import Reader
from tests.support.cases import unpaid_act
from tests.support.mail import eventually

ROLES = (None, "handler", "supervisor", "admin", "auditor")
ANYONE, EVERY_USER, OVERSEERS = ROLES, ROLES[1:], ROLES[2:]
STAFF, SUPERVISORS, ADMINS = (ROLES[first:-1] for first in (1, 2, 3))
# Who may, and what they get for a request that carries nothing but its credentials: by role, where that differs.
ROUTES = {
    "GET /healthz": (ANYONE, 200),
    "GET /openapi.json": (ANYONE, 200),
    "GET /metrics": (OVERSEERS, 200),
    "GET /api/v1/board": (OVERSEERS, 200),
    "GET /api/v1/events": (EVERY_USER, 200),
    "GET /reports": (OVERSEERS, 200),
    "GET /reports.xlsx": (OVERSEERS, 200),
    "GET /reports/claims": (OVERSEERS, 200),
    "GET /board/deadlines": (OVERSEERS, 200),
    "GET /api/v1/reports": (OVERSEERS, 200),
    "GET /api/v1/reports.xlsx": (OVERSEERS, 200),
    "GET /api/v1/reports/claims": (OVERSEERS, 200),
    "GET /api/v1/rulebooks": (EVERY_USER, 200),
    "GET /api/v1/rulebooks/{name}": (EVERY_USER, 200),
    "GET /api/v1/claims": (EVERY_USER, 200),
    "POST /api/v1/claims": (STAFF, 422),
    "GET /api/v1/claims/{id}": (EVERY_USER, 200),
    "POST /api/v1/claims/{id}/steps": (STAFF, 422),
    "GET /api/v1/claims/{id}/case": (EVERY_USER, 200),
    "GET /api/v1/claims/{id}/papers/{paper}": (EVERY_USER, 200),
    "GET /api/v1/claims/{id}/penalty.pdf": (EVERY_USER, 200),
    "GET /static/{name}": (ANYONE, 200),
    "GET /sign-in": (ANYONE, (200, 303)),
    "POST /sign-in": (ANYONE, 401),
    "GET /sign-in/code": (ANYONE, 303),
    "POST /sign-in/code": (ANYONE, 401),
    "GET /sign-in/company": (ANYONE, 303),
    "GET /sign-in/company/callback": (ANYONE, 303),
    "GET /feed/{secret}.ics": (ANYONE, 200),
    "GET /status/{secret}": (ANYONE, 200),
    "GET /status/{secret}/bank": (ANYONE, 200),
    "POST /status/{secret}/bank": (ANYONE, 422),
    "POST /status/{secret}/files": (ANYONE, 422),
    "POST /status/{secret}/questions": (ANYONE, 422),
    "GET /status/{secret}/papers/{paper}": (ANYONE, 200),
    "GET /report": (ANYONE, 404),
    "POST /report": (ANYONE, 404),
    "GET /report/{receipt}": (ANYONE, 404),
    "GET /inbox": (EVERY_USER, 200),
    "GET /inbox/{message}": (EVERY_USER, 404),
    "GET /inbox/{message}/original": (EVERY_USER, 404),
    "GET /inbox/{message}/files/{file}": (EVERY_USER, 404),
    "POST /inbox/{message}/attach": (STAFF, 404),
    "POST /inbox/{message}/detach": (STAFF, 404),
    "POST /inbox/{message}/dismiss": (STAFF, 404),
    "POST /inbox/{message}/restore": (STAFF, 404),
    "GET /mailbox": (ANYONE, 404),
    "GET /mailbox/{number}": (ANYONE, 404),
    "GET /mailbox/{number}/{place}": (ANYONE, 404),
    "GET /": (EVERY_USER, {"auditor": 303, None: 200}),
    "GET /claims": (EVERY_USER, 200),
    "GET /claims.{format}": (EVERY_USER, 200),
    "GET /register": (STAFF, 200),
    "POST /register": (STAFF, 422),
    "GET /claims/{id}": (EVERY_USER, 200),
    "GET /claims/{id}/steps": (STAFF, 200),
    "GET /claims/{id}/steps/{name}": (STAFF, 200),
    "POST /claims/{id}/steps/{name}": (STAFF, 422),
    "GET /claims/{id}/papers/{paper}": (EVERY_USER, 200),
    "GET /claims/{id}/penalty.pdf": (EVERY_USER, 200),
    "GET /claims/{id}/dossier.zip": (EVERY_USER, 200),
    "POST /claims/{id}/files": (STAFF, 422),
    "GET /claims/{id}/files/{file}": (EVERY_USER, 200),
    "POST /claims/{id}/files/{file}/accept": (STAFF, 303),
    "POST /claims/{id}/files/{file}/reject": (STAFF, 422),
    "POST /claims/{id}/files/accept": (STAFF, 422),
    "GET /claims/{id}/files/{file}/view": (EVERY_USER, 200),
    "GET /claims/{id}/files/{file}/thumbnail": (EVERY_USER, 200),
    "GET /claims/{id}/files/{file}/pages/{number}": (EVERY_USER, 200),
    "POST /claims/{id}/files/{file}/move": (STAFF, 303),
    "POST /claims/{id}/files/{file}/remove": (STAFF, 422),
    "POST /claims/{id}/files/{file}/restore": (STAFF, 303),
    "POST /claims/{id}/tasks": (STAFF, 422),
    "POST /claims/{id}/tasks/{task}": (STAFF, 404),
    "GET /tasks": (EVERY_USER, 200),
    "GET /inspections": (EVERY_USER, 200),
    "GET /api/v1/tasks": (EVERY_USER, 200),
    "GET /api/v1/inspections": (EVERY_USER, 200),
    "GET /api/v1/claims/{id}/tasks": (EVERY_USER, 200),
    "POST /api/v1/claims/{id}/tasks": (STAFF, 422),
    "GET /api/v1/claims/{id}/tasks/{task}": (EVERY_USER, 404),
    "POST /api/v1/claims/{id}/tasks/{task}": (STAFF, 422),
    "POST /api/v1/claims/{id}/tasks/{task}/complete": (STAFF, 404),
    "POST /claims/{id}/links": (STAFF, 200),
    "POST /claims/{id}/links/revoke": (STAFF, 303),
    "GET /claims/{id}/write": (STAFF, 200),
    "POST /claims/{id}/write": (STAFF, 422),
    "GET /claims/{id}/contacts": (STAFF, 200),
    "POST /claims/{id}/contacts": (STAFF, 422),
    "GET /claims/{id}/contacts/{message}": (EVERY_USER, 404),
    "GET /claims/{id}/contacts/{message}/files/{file}": (EVERY_USER, 404),
    "POST /claims/{id}/contacts/{message}/strike": (STAFF, 404),
    "GET /letter-texts": (SUPERVISORS, 200),
    "GET /letter-texts/{saved}": (SUPERVISORS, 200),
    "POST /letter-texts/{saved}": (SUPERVISORS, 422),
    "POST /letter-texts/{saved}/delete": (SUPERVISORS, 303),
    "POST /api/v1/claims/{id}/letters": (STAFF, 422),
    "POST /api/v1/claims/{id}/contacts": (STAFF, 422),
    "GET /api/v1/claims/{id}/contacts/{message}": (EVERY_USER, 404),
    "GET /api/v1/claims/{id}/contacts/{message}/files/{file}": (EVERY_USER, 404),
    "POST /api/v1/claims/{id}/contacts/{message}/strike": (STAFF, 404),
    "GET /api/v1/claims/{id}/letter-texts": (EVERY_USER, 200),
    "GET /api/v1/letter-texts": (EVERY_USER, 200),
    "POST /api/v1/letter-texts": (SUPERVISORS, 422),
    "PUT /api/v1/letter-texts/{saved}": (SUPERVISORS, 422),
    "DELETE /api/v1/letter-texts/{saved}": (SUPERVISORS, 200),
    "GET /letters/{letter}": (EVERY_USER, 200),
    "POST /letters/{letter}/resend": (STAFF, 303),
    "POST /letters/{letter}/dismiss": (STAFF, 303),
    "GET /account": (EVERY_USER, 200),
    "POST /account/language": (EVERY_USER, 303),
    "POST /account/absence": (STAFF, 303),
    "POST /account/password": (EVERY_USER, 422),
    "POST /account/company": (EVERY_USER, 404),
    "POST /account/second-factor": (EVERY_USER, 422),
    "POST /account/second-factor/codes": (EVERY_USER, 422),
    "POST /account/second-factor/off": (EVERY_USER, 422),
    "POST /account/tokens": (EVERY_USER, 422),
    "POST /account/tokens/{token}/revoke": (EVERY_USER, 303),
    "POST /account/feed": (STAFF, 200),
    "POST /account/feed/revoke": (STAFF, 303),
    "GET /board": (OVERSEERS, 200),
    "GET /letters": (SUPERVISORS, 200),
    "POST /reassign": (SUPERVISORS, 422),
    "GET /imports": (SUPERVISORS, 200),
    "POST /imports": (SUPERVISORS, 422),
    "GET /imports/template.{format}": (SUPERVISORS, 200),
    "GET /imports/{job}": (SUPERVISORS, 200),
    "POST /imports/{job}/confirm": (SUPERVISORS, 409),
    "GET /imports/{job}/refused": (SUPERVISORS, 404),
    "GET /imports/mapping.json": (SUPERVISORS, 200),
    "POST /imports/{job}/match": (SUPERVISORS, 303),
    "GET /staff": (OVERSEERS, 200),
    "GET /staff/{login}": (OVERSEERS, 200),
    "POST /staff/{login}/absence": (SUPERVISORS, 303),
    "POST /staff": (ADMINS, 422),
    "POST /staff/{login}": (ADMINS, 422),
    "POST /staff/{login}/password": (ADMINS, 422),
    "POST /staff/{login}/tokens": (ADMINS, 422),
    "POST /staff/{login}/tokens/{token}/revoke": (ADMINS, 303),
    "POST /staff/{login}/company": (ADMINS, 404),
    "POST /staff/{login}/second-factor": (ADMINS, 303),
    "POST /staff/{login}/second-factor/reset": (ADMINS, 303),
    "POST /second-factor": (ADMINS, 303),
    "GET /personal-data": (ADMINS, 200),
    "POST /personal-data/export": (ADMINS, 422),
    "GET /claims/{id}/erase": (ADMINS, 200),
    "POST /claims/{id}/erase": (ADMINS, 422),
    "GET /payments": (EVERY_USER, 200),
    "POST /payments/order-files": (STAFF, 422),
    "GET /payments/order-files/{batch}": (EVERY_USER, 404),
    "GET /payments/order-files/{batch}/1c_to_kl.txt": (STAFF, 404),
    "GET /payments/order-files/{batch}/instruction.pdf": (EVERY_USER, 404),
    "POST /payments/orders/{order}/cancel": (STAFF, 422),
    "POST /payments/statements": (STAFF, 422),
    "GET /payments/statements/{statement}": (EVERY_USER, 404),
    "POST /payments/lines/record": (STAFF, 303),
    "POST /payments/lines/{line}/accept": (STAFF, 404),
    "POST /payments/lines/{line}/dismiss": (STAFF, 404),
    "POST /claims/{id}/bank": (STAFF, 422),
    "POST /claims/{id}/bank/{offer}/{verdict}": (STAFF, 404),
    "GET /rulebooks": (EVERY_USER, 200),
    "GET /rulebooks/{name}": (EVERY_USER, 200),
    "GET /rulebooks/{name}/file": (EVERY_USER, 200),
    "GET /rulebooks/{name}/claims": (SUPERVISORS, 200),
    "POST /rulebooks/{name}/claims": (SUPERVISORS, 422),
    "POST /rulebooks/{name}/withdraw": (ADMINS, 404),
    "GET /publish": (ADMINS, 200),
    "GET /publish/starter": (ADMINS, 200),
    "POST /publish/check": (ADMINS, 422),
    "POST /publish": (ADMINS, 422),
    "GET /policies": (EVERY_USER, 200),
    "POST /policies/imports": (SUPERVISORS, 422),
    "GET /policies/imports/{job}": (SUPERVISORS, 404),
    "POST /policies/imports/{job}": (SUPERVISORS, 404),
    "GET /policies/imports/{job}/refused": (SUPERVISORS, 404),
    "GET /api/v1/policies": (EVERY_USER, 200),
    "POST /api/v1/policies": (SUPERVISORS, 422),
    "GET /api/v1/policies/{policy}": (EVERY_USER, 200),
    "PATCH /api/v1/policies/{policy}": (SUPERVISORS, 422),
    "GET /tables": (EVERY_USER, 200),
    "POST /tables/rates": (ADMINS, 422),
    "POST /tables/days": (ADMINS, 422),
    "POST /tables/remove": (ADMINS, 303),
    "GET /access-log": (OVERSEERS, 200),
    "POST /claims/{id}/restriction": (SUPERVISORS, 422),
    "PUT /api/v1/claims/{id}/restriction": (SUPERVISORS, 200),
    "DELETE /api/v1/claims/{id}/restriction": (SUPERVISORS, 200),
    "POST /sign-out": (EVERY_USER, 303),
}
# These send everyone there: with no provider set, and no password given, there is nowhere else to go.
LEAD_TO_SIGN_IN = ("/sign-out", "/sign-in/code", "/sign-in/company", "/sign-in/company/callback")
# Their roles are tried with the rest of Temporal's UI.
CODEC_ROUTES = ("POST /temporal/codec/{action}", "OPTIONS /temporal/codec/{action}")


def is_for_programs(path):
    return path.startswith(("/api/", "/metrics", "/healthz", "/openapi.json"))


@pytest.fixture
async def address_of(department):
    """Fills a route's pattern with things that exist."""
    claim, store, now = await department.register(unpaid_act()), department.store, department.services.clock()
    with store.db.write() as connection:
        serial = store.load(connection, claim).row.serial
        known = {
            "id": claim,
            "task": 1,
            **dict.fromkeys(("batch", "order", "statement", "line", "offer", "verdict"), 1),
            "policy": 1,
            "saved": "bank_details-ru",
            "message": 1,
            "receipt": "none",
            "paper": files.papers_of(connection, serial)[0].id,
            "file": files.attach(connection, serial, "", "a.txt", b"a", None, now),
            "letter": next(each.id for each in outbox.letters_of(connection, serial) if each.claim),
        }
        feed = tokens.issue(connection, "feed", now, login="handler")
        link = tokens.issue(connection, "link", now, claim=serial)
    job = registers.start_import(store, b"not a register", "a.csv", "supervisor", dry_run=True)
    await eventually(lambda: registers.get_job(store, job).status == "failed")
    known |= {"job": job, "login": "handler", "token": 10**6, "number": 1, "place": 0, "format": "csv"}

    def filled(path):
        name = "site.css" if "static" in path else "maks-146.2" if "rulebooks" in path else "note"
        return path.format(**known, name=name, secret=feed if "feed" in path else link)

    return filled


def test_the_routes_declare_the_roles_that_the_table_and_the_docs_give():
    expected = {route: None if allowed == ANYONE else allowed for route, (allowed, _) in ROUTES.items()}
    assert matrix() == expected | dict.fromkeys(CODEC_ROUTES)
    assert (Path(__file__).parents[2] / "docs" / "routes.md").read_text() == as_markdown()


@pytest.mark.parametrize("role", ROLES)
async def test_each_route_admits_only_its_roles(department, address_of, role):
    department.add_user("auditor", "auditor")
    reader, program = Reader(department, role), department.http(role)
    csrf = (await reader.open("/sign-in")).form().values["csrf"] if not role else None
    csrf = csrf or (await reader.open("/account")).form().values["csrf"]
    for route, (allowed, expected) in ROUTES.items():
        method, path = route.split()
        expected = expected.get(role, expected[None]) if isinstance(expected, dict) else expected
        client, data = (program, None) if is_for_programs(path) else (reader.http, {"csrf": csrf})
        body = data if method == "POST" else None
        response = await client.request(method, address_of(path), data=body, follow_redirects=False)
        sent_to_sign_in = response.headers.get("location", "").startswith("/sign-in") and path not in LEAD_TO_SIGN_IN
        if role in allowed:
            assert response.status_code in (expected if isinstance(expected, tuple) else (expected,)), route
            assert not sent_to_sign_in, route
        elif role or is_for_programs(path):
            assert response.status_code == (403 if role else 401), route
        else:
            assert (response.status_code, response.headers["location"][:8]) == (303, "/sign-in"), route
        assert "default-src 'none'" in response.headers["content-security-policy"], route
        if response.status_code >= 400:
            kind = "application/json" if is_for_programs(path) else "text/html"
            assert response.headers["content-type"].startswith(kind), route


async def test_no_form_is_taken_without_its_own_token(department, address_of):
    admin = Reader(department, "admin")
    own = (await admin.open("/account")).form().values["csrf"]
    anothers = (await Reader(department, "handler").open("/account")).form().values["csrf"]
    for path in (route[5:] for route in ROUTES if route.startswith("POST") and not is_for_programs(route[5:])):
        for data, site in (({}, "same-origin"), ({"csrf": anothers}, "same-origin"), ({"csrf": own}, "cross-site")):
            response = await admin.http.post(address_of(path), data=data, headers={"Sec-Fetch-Site": site})
            assert (response.status_code, "Форма устарела" in response.text) == (403, True), path


async def test_a_session_does_not_open_the_api_nor_a_token_the_pages(department):
    assert (await Reader(department, "admin").http.get("/api/v1/claims")).status_code == 401
    assert (await department.http("admin").get("/claims")).status_code == 303
    stranger = Reader(department)
    stranger.http.cookies.set("claimclock_session", department.tokens["admin"])
    assert (await stranger.open("/claims")).path == "/sign-in"


async def test_what_does_not_exist_is_a_page_that_says_so(department):
    admin = Reader(department, "admin")
    for path in (route[4:] for route in ROUTES if re.match(r"GET /(?!api).*\{", route)):
        for stray in ("9" * 30, "нет", "%00"):
            page = await admin.open(re.sub(r"\{\w+\}", stray, path))
            assert (page.status, "Не найдено" in page.text) == (404, True), (path, stray)
