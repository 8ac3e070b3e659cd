"""A restricted claim is in nothing that another handler or an auditor can get."""

import io
import re
import zipfile
from datetime import timedelta

import pytest

from claimclock.activities import intake
from claimclock.activities.news import tell_handler
from claimclock.activities.upkeep import UpkeepActivities
from claimclock.basics.text import Text
from claimclock.incoming.reading import read_mail
from claimclock.store import outbox, tokens
from claimclock.templates.letters import Letters
from tests.access.matrix import matrix
from tests.bank.samples import INSURER, bank
from tests.pages.reader import Reader
from tests.pages.test_routes import is_for_programs
from tests.support.cases import case, unpaid_act

NUMBER, NAME = "ТАЙНА-77", "Секретова"
HOLDER = {"name": f"Вера {NAME}", "kind": "person", "email": "vera@example.org", "bank": bank()}


@pytest.fixture
async def department(new_department):
    department = await new_department(**INSURER)
    department.add_user("other")
    department.add_user("auditor", "auditor")
    return department


def secret_case():
    whole = unpaid_act(holder=HOLDER, number="П-ТАЙНЫЙ")
    return whole | {"claim": whole["claim"] | {"number": NUMBER, "handler": "handler"}}


async def restrict(department, claim):
    answer = await department.http("supervisor").put(f"/api/v1/claims/{claim}/restriction")
    assert answer.json()["restricted"] is True


def text_of(response):
    if not zipfile.is_zipfile(io.BytesIO(response.content)):
        return response.content.decode(errors="replace")
    with zipfile.ZipFile(io.BytesIO(response.content)) as archive:
        return "".join(archive.read(name).decode(errors="replace") for name in archive.namelist())


async def where_it_shows(department, login, claim):
    """Every route that needs no id, asked plainly and in each way that could find the claim."""
    today = department.today()
    with department.store.db.write() as connection:
        feed = tokens.issue(connection, "feed", department.services.clock(), login=login)
    addresses = [route[4:] for route, roles in matrix().items() if roles and re.fullmatch("GET [^{]*", route)]
    addresses += [f"/feed/{feed}.ics", "/claims.csv", "/claims.xlsx", "/tasks?assignee=*", "/claims?view=overdue"]
    addresses += ["/claims?text=Вера", "/api/v1/claims?text=ТАЙН", "/policies?number=ТАЙН", "/api/v1/policies/1"]
    addresses += [f"{path}?since=2025-01-01" for path in ("/reports/claims", "/reports.xlsx", "/api/v1/reports/claims")]
    addresses += [f"/api/v1/inspections?day={today}", "/inbox/1", "/inbox/2", "/inbox/2?text=Вера", "/letters/1"]
    addresses += ["/payments/order-files/1", "/payments/order-files/1/instruction.pdf"]
    pages, program, found = Reader(department, login).http, department.http(login), set()
    for address in addresses:
        answer = await (program if is_for_programs(address) else pages).get(address)
        assert answer.status_code < 500, address
        if any(each in text_of(answer) for each in (claim, NUMBER, NAME)) or answer.content.startswith(b"%PDF"):
            found.add(address.replace(feed, ""))
    return found


async def with_everything(department):
    """The claim with a task, an inspection, mail, and an order for the bank. Its handler is away."""
    claim, now = await department.register(secret_case()), department.services.clock()
    today, http, pages = str(department.today()), department.http("handler"), Reader(department, "handler")
    await department.take(claim, "schedule_inspection", scheduled_for=today, inspector="other")
    task = {"title": "Позвонить", "due": today, "assignee": "other"}
    assert (await http.post(f"/api/v1/claims/{claim}/tasks", json=task)).status_code == 201
    for sender, subject in (("vera@example.org", NUMBER), ("vera@example.org", "Hello")):
        mail = f"From: {sender}\r\nSubject: {subject}\r\nContent-Type: text/plain; charset=utf-8\r\n\r\nП-ТАЙНЫЙ"
        intake.take_mail(department.store, read_mail(mail.encode()), now, now)
    assert (await pages.send((await pages.open("/payments")).form("/order-files"))).path == "/payments/order-files/1"
    department.change_user("handler", absent_from=today, absent_through="2099-01-01", deputy="other")
    return claim


async def test_no_list_search_feed_or_export_shows_it(department):
    claim = await with_everything(department)
    before = {login: await where_it_shows(department, login, claim) for login in ("other", "auditor", "handler")}
    assert before["other"] >= {"/", "/claims", "/claims.xlsx", "/feed/.ics", "/api/v1/events", "/tasks", "/payments"}
    assert before["other"] >= {"/inspections", "/policies", "/inbox", "/inbox/1", "/inbox/2", "/letters/1"}
    assert before["auditor"] >= {"/reports.xlsx?since=2025-01-01", "/board/deadlines", "/access-log"}
    await restrict(department, claim)
    assert await where_it_shows(department, "other", claim) == set()
    assert await where_it_shows(department, "auditor", claim) == set()
    assert await where_it_shows(department, "handler", claim) == before["handler"]
    await department.http("admin").delete(f"/api/v1/claims/{claim}/restriction")
    assert await where_it_shows(department, "other", claim) == before["other"]


async def test_each_route_under_it_answers_as_if_it_did_not_exist(department):
    claim = await with_everything(department)
    await restrict(department, claim)
    reader, program = Reader(department, "other"), department.http("other")
    csrf, tried = (await reader.open("/account")).form().values["csrf"], 0
    for route, roles in matrix().items():
        method, path = route.split()
        if "handler" in (roles or ()) and re.search(r"\{(id|message|letter|order|batch)\}", path):
            for name, one in ((claim, "1"), (NUMBER, "+1"), (NUMBER.lower(), "1.0")):
                address = re.sub(r"\{\w+\}", one, path.replace("{id}", name))
                client, body = (
                    (program, {"json": {"step": "note", "text": "x"}})
                    if is_for_programs(path)
                    else (reader.http, {"data": {"csrf": csrf}})
                )
                answer = await client.request(method, address, **{} if method == "GET" else body)
                assert (answer.status_code, NAME in answer.text) == (404, False), (method, address)
                tried += 1
    assert tried > 150
    hidden, absent = [(await program.get(f"/api/v1/claims/{each}")).text for each in (claim, "0" * len(claim))]
    assert hidden.replace(claim, "0" * len(claim)) == absent


async def test_a_form_cannot_name_it_nor_a_repeat_bring_it_back(department):
    program, reader = department.http("other"), Reader(department, "other")
    asked = {"url": "/api/v1/claims", "json": secret_case(), "headers": {"Idempotency-Key": "once"}}
    claim = (await program.post(**asked)).json()["id"]
    now = department.services.clock()
    intake.take_mail(department.store, read_mail(b"From: a@example.org\r\n\r\nHello"), now, now)
    orders, message = (await reader.open("/payments")).form("/order-files"), await reader.open("/inbox/1")
    await restrict(department, claim)
    assert (await program.post(**asked)).status_code == 404
    assert (await reader.send(orders)).status == 409
    attached = await reader.http.post("/inbox/1/attach", data=message.form("/dismiss").values | {"claim": NUMBER})
    assert (attached.status_code, department.show(claim)["messages"]) == (404, [])
    task = {"title": "Позвонить", "due": "2099-01-01", "assignee": "other"}
    refused = await department.http("handler").post(f"/api/v1/claims/{claim}/tasks", json=task)
    assert refused.json()["problems"][0]["field"] == "assignee"


async def test_it_follows_its_handler_and_a_twin_is_warned_without_being_told(department):
    claim, supervisor = await department.register(secret_case()), Reader(department, "supervisor")
    form = (await supervisor.open(f"/claims/{claim}")).form("/restriction")
    for _ in range(2):
        assert "Доступ ограничен." in (await supervisor.send(form, restricted="yes")).text
    twin = (await department.http("other").post("/api/v1/claims", json=case(holder=HOLDER, number="П-ТАЙНЫЙ"))).json()
    assert twin["likely_duplicates"] == [] and "restricted claim" in twin["warnings"][-1]
    shown = await Reader(department, "other").open(f"/claims/{twin['id']}")
    assert "повтор дела с ограниченным доступом" in shown.text and NUMBER not in shown.text
    await department.take(claim, "assign", by="supervisor", handler="other")
    seen = [(await department.http(login).get(f"/api/v1/claims/{claim}")).status_code for login in ("other", "handler")]
    assert seen == [200, 404]


async def test_a_deputy_gets_no_letter_about_it_and_a_supervisor_does(department):
    claim, store = await department.register(secret_case()), department.store
    await restrict(department, claim)
    now, templates = department.services.clock(), Letters(store.settings.config / "templates")
    department.change_user(
        "handler", absent_from=str(now.date() - timedelta(1)), absent_through="2099-01-01", deputy="other"
    )
    with store.db.write() as connection:
        assert tell_handler(
            connection, store.settings, 1, "reply", "1", Text("Ответ", "A reply"), now - timedelta(minutes=1)
        )
        assert len(outbox.notices_for(connection, "other", "news")) == 1
        digests = {
            each.recipient: each.text
            for each in UpkeepActivities(store, templates)._letters(connection, now)
            if each.kind == "digest"
        }
    assert NAME in digests["supervisor@example.org"] and NAME not in digests["other@example.org"]
    assert "auditor@example.org" not in digests
    await department.desk.ring_post_office()
    assert [mail.to for mail in await department.mail.wait_for("news")] == ["supervisor@example.org"]


async def test_an_auditors_totals_still_count_it_and_say_so(department):
    await restrict(department, await department.register(secret_case()))
    await department.register(unpaid_act())
    shares = (await department.http("auditor").get("/api/v1/reports/claims?since=2025-01-01")).json()
    assert (shares["count"], shares["hidden"], len(shares["items"])) == (2, 1, 1)
    assert (
        "Дел с ограниченным доступом: 1"
        in (await Reader(department, "auditor").open("/reports/claims", since="2025-01-01")).text
    )
