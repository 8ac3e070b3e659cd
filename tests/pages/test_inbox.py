"""The inbox, the conversation and the public report, as a handler and a claimant use them."""

from datetime import datetime, timedelta

import pytest

from claimclock.store import messages
from tests.incoming.test_intake import acknowledged, news, take
from tests.pages.reader import Reader, file
from tests.support.cases import case
from tests.support.imap import bounce_of, letter, reply_to

REPORT = {"name": "Анна Примерова", "phone": "+7 000 000-00-00", "occurred_on": "2025-03-02", "description": "Залив"}


def waiting(department):
    with department.store.db.read() as connection:
        return messages.in_inbox(connection, "waiting", 100)


async def test_a_mailed_scan_is_received_as_of_the_day_that_it_arrived(department, reader):
    claim, mail = await acknowledged(department)
    message = take(department, reply_to(mail, files={"заявление.pdf": b"%PDF"}), ago=timedelta(days=3))
    handler = reader("handler")
    await handler.send((await handler.open(f"/claims/{claim}", tab="messages")).form("/accept"), document="application")
    shown = department.show(claim)
    [entry] = shown["journal"]
    assert (entry["documents"], datetime.fromisoformat(entry["at"])) == (["application"], message.at)
    assert shown["messages"][0]["files"][0]["status"] == "accepted"


async def test_mail_stays_text_on_every_page(department, reader):
    claim, mail = await acknowledged(department)
    hostile = '<img src="x" onerror="alert(1)">'
    filed = take(department, reply_to(mail, f"{hostile}\n> {hostile}", files={"<img src=x>.html": b"<b>"}))
    stray = take(department, letter(hostile, hostile, sender='"<img src=x>" <other@example.net>'))
    for address in (f"/claims/{claim}?tab=messages", "/inbox", f"/inbox/{filed.id}", f"/inbox/{stray.id}"):
        page = await reader("handler").open(address)
        assert hostile in page.text and "x" not in [given.get("src") for _, given in page.tags]
    original = await reader("handler").http.get(f"/inbox/{filed.id}/original")
    assert original.headers["content-disposition"].startswith("attachment")


async def test_one_click_attaches_a_message_and_a_mistake_can_be_undone(department, reader):
    claim, mail = await acknowledged(department, claim={"number": "Д-1"})
    other = await department.register(case(claim={"number": "Д-2"}))
    message = take(department, letter(subject="Дело Д-1", sender="police@example.net", files={"ответ.pdf": b"%PDF"}))
    handler, supervisor = reader("handler"), reader("supervisor")
    form, late = [(await each.open("/inbox")).form("/attach") for each in (handler, supervisor)]
    for _ in range(2):
        assert (await handler.send(form)).path == f"/claims/{claim}"
    assert (await supervisor.send(late, claim=other)).status == 409
    assert [each["files"][0]["status"] for each in department.show(claim)["messages"]] == ["pending"]
    assert "ответ.pdf" not in (await reader().open(mail.link)).text
    assert take(department, letter(subject="Д-1", sender="police@example.net")).status == "filed"

    await handler.send((await handler.open(f"/inbox/{message.id}")).form("/detach"))
    assert "ответ.pdf" not in (await handler.open(f"/claims/{claim}", tab="messages")).text
    await handler.send((await handler.open(f"/inbox/{message.id}", text="Д-2")).form("/attach"))
    assert [each["files"][0]["status"] for each in department.show(other)["messages"]] == ["pending"]


async def test_an_archived_message_can_come_back(department, reader):
    take(department, letter(subject="Реклама", sender="shop@example.net"))
    handler = reader("handler")
    assert "Во входящих ждут разбора: 1" in (await handler.open("/")).text
    assert "Реклама" not in (await handler.send((await handler.open("/inbox")).form("/dismiss"))).text
    assert "Реклама" in (await handler.send((await handler.open("/inbox", view="archive")).form("/restore"))).text


async def test_a_bounced_letter_goes_to_another_address(department, reader):
    claim, mail = await acknowledged(department)
    take(department, bounce_of(mail))
    handler = reader("handler")
    page = await handler.open(f"/claims/{claim}", tab="messages")
    assert "Отправить на другой адрес" in page.text and not page.links(f"/claims/{claim}/write?reply")
    await handler.send((await handler.open(page.links("/letters/")[0])).form("/resend"), recipient="new@example.org")
    [again] = await department.mail.wait_for("acknowledgement", to="new@example.org")
    assert (await reader().open(again.link)).status == 200


async def test_the_report_page_says_the_same_of_any_policy_and_mails_nobody(new_department):
    department = await new_department(public_reports=True)
    await acknowledged(department, number="КВ-1")
    claimant, answers = Reader(department), []
    for policy in ("КВ-1", "КВ-404"):
        form = (await claimant.open("/report")).form()
        for _ in range(2):
            page = await claimant.send(form, REPORT, file(), policy=policy, email="other@example.net")
        answers.append([word for word in page.text.split() if not any(map(str.isdigit, word))])
    assert answers[0] == answers[1] and "уведомления." in answers[0]
    assert len(waiting(department)) == 2 and len(department.mail.received()) == 1


@pytest.mark.parametrize(
    ("typed", "field"),
    [({"phone": ""}, "phone"), ({"email": "нет"}, "email"), ({"occurred_on": "2999-01-01"}, "occurred_on")],
)
async def test_a_faulty_report_marks_its_field_and_keeps_the_rest(new_department, typed, field):
    claimant = Reader(await new_department(public_reports=True))
    page = await claimant.send((await claimant.open("/report")).form(), REPORT | typed)
    assert (page.status, page.attribute(f"f-{field}", "aria-invalid")) == (422, "true")
    assert page.form().values["description"] == ["Залив"]


@pytest.mark.parametrize("limit", ["reports_per_visitor", "reports_per_hour"])
async def test_reports_are_limited_for_an_hour(new_department, limit):
    department = await new_department(public_reports=True, **{limit: 2})
    claimant, now = Reader(department), department.services.clock()

    async def report():
        return await claimant.send((await claimant.open("/report")).form(), REPORT)

    assert [(await report()).status for _ in range(3)] == [200, 200, 429]
    department.services.clock = lambda: now + timedelta(minutes=61)
    assert (await report()).status == 200 and len(waiting(department)) == 3


async def test_a_claim_started_days_later_keeps_the_reports_time_in_any_zone(new_department):
    department = await new_department(public_reports=True)
    await department.register(case(number="КВ-1", timezone="Asia/Vladivostok"))
    clock, reported = department.services.clock, datetime.fromisoformat("2025-03-05T23:40+03:00")
    department.services.clock = lambda: reported
    claimant = Reader(department)
    await claimant.send((await claimant.open("/report")).form(), REPORT, file(), policy="кв-1")
    department.services.clock = clock
    handler, supervisor = Reader(department, "handler"), Reader(department, "supervisor")
    [start] = (await handler.open("/inbox")).links("/register?")
    form, late = [(await each.open(start)).form() for each in (handler, supervisor)]
    claim = (await handler.send(form, {"claim.peril": "water"})).path.removeprefix("/claims/")
    with department.store.db.read() as connection:
        assert department.store.load(connection, claim).claim.facts.notified.value == reported
    assert [(each["channel"], len(each["files"])) for each in department.show(claim)["messages"]] == [("report", 1)]
    assert (await supervisor.send(late, {"claim.peril": "water"})).status == 409
    assert waiting(department) == []


async def test_a_question_reaches_the_handler_once_and_only_so_many_a_day(department, reader):
    claim, mail = await acknowledged(department)
    claimant = reader()
    form = (await claimant.open(mail.link)).form("/questions")
    for _ in range(2):
        assert "Когда осмотр?" in (await claimant.send(form, text="Когда осмотр?")).text
    assert [(each["channel"], each["address"]) for each in department.show(claim)["messages"]] == [
        ("question", mail.to)
    ]
    assert news(department) == ["question"]
    assert [(await claimant.send(form, text=f"Вопрос {n}")).status for n in range(10)] == [200] * 9 + [409]
