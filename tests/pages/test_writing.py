"""Handlers' own letters, logged calls and post, and the saved texts, over the pages and the API."""

import asyncio
from io import BytesIO

import pytest
from pypdf import PdfReader

from claimclock.demo.letters import add_sample_letters
from claimclock.store import files, messages, outbox, users
from tests.pages.reader import PASSWORD, file, give_password
from tests.support.cases import HOLDER, case, paid_and_closed, unpaid_act
from tests.support.mail import eventually

POLICE = "police@example.org"
LETTER = {"name": "Отдел полиции", "email": POLICE, "subject": "Запрос", "text": "Просим ответить."}
CALL = {"channel": "call", "direction": "in", "name": "Анна", "text": "Спрашивает о сроке."}


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())


def serial_of(department, claim):
    with department.store.db.read() as connection:
        return department.store.load(connection, claim).row.serial


def said(department, claim):
    with department.store.db.read() as connection:
        return messages.of_claim(connection, serial_of(department, claim))


def attach(department, claim, name="фото.jpg", content=b"sample"):
    serial = serial_of(department, claim)
    with department.store.db.write() as connection:
        return files.attach(connection, serial, "", name, content, "handler", department.services.clock())


def receive(department, claim, **fields):
    now, serial = department.services.clock(), serial_of(department, claim)
    given = {"key": str(fields), "channel": "email", "at": now, "text": "Когда?", "name": "Анна", "address": HOLDER}
    with department.store.db.write() as connection:
        return messages.add(connection, messages.NewMessage(**given | fields), now, serial)


async def post(department, path, body=None, by="handler", key=None):
    async with department.http(by) as api:
        return await api.post(f"/api/v1{path}", json=body, headers={"Idempotency-Key": key} if key else {})


async def test_a_letter_to_the_claimant_goes_once_with_its_attachments_and_a_link(department, reader):
    claim, handler = await department.register(unpaid_act()), reader("handler")
    photo = attach(department, claim)
    form = (await handler.open(f"/claims/{claim}/write", text="bank_details-ru")).form()
    typed = {"files": [str(photo)], "papers": form.choices["papers"][-1:]}
    first, second = await asyncio.gather(*(handler.send(form, typed, file("смета.pdf")) for _ in range(2)))

    [mail] = await department.mail.wait_for("written", HOLDER)
    assert first.path == second.path == f"/claims/{claim}/contacts/{said(department, claim)[0].id}"
    assert len(said(department, claim)) == 1
    assert mail.subject == f"Дело {department.show(claim)['number']}: Нужны реквизиты для выплаты"
    assert mail.text.startswith("Здравствуйте, Анна Примерова!")
    assert [*mail.attachments] == ["Страховой акт.pdf", "фото.jpg", "смета.pdf"]
    assert "автоматически" not in mail.text
    assert "Auto-Submitted" not in mail.message
    assert (await reader().open(mail.link)).status == 200
    assert "уже записана" in (await handler.send(form, text="Другой текст.")).text


async def test_the_enquiry_to_the_police_is_on_the_letterhead_and_has_no_link(new_department):
    department = await new_department(insurer_name="АО «Образец»", reply_to="Отдел <replies@example.org>")
    deferral = {"step": "defer", "at": "2025-03-04", "ground": "criminal_case", "reference": "№ 12501"}
    claim = await department.register(case("invented-home", [deferral], address="ул. Образцовая, 5"))
    async with department.http("handler") as api:
        texts = {each["name"]: each for each in (await api.get(f"/api/v1/claims/{claim}/letter-texts")).json()["items"]}
    enquiry = {name: texts["police_enquiry-ru"][name] for name in ("subject", "text", "on_letterhead")}
    assert (await post(department, f"/claims/{claim}/letters", LETTER | enquiry)).status_code == 201

    [mail] = await department.mail.wait_for("written", POLICE)
    [pdf] = mail.attachments.values()
    assert all(words in text_of(pdf) for words in ("АО «Образец»", "Кому: Отдел полиции", "производство: № 12501"))
    assert "/status/" not in mail.text + mail.html
    assert mail.message["Reply-To"] == "replies@example.org"


async def test_the_demand_to_the_person_at_fault_is_printed_only_once_its_gaps_are_filled(department, reader):
    claim, handler = await department.register(paid_and_closed(address="ул. Образцовая, 5")), reader("handler")
    await department.take(claim, "name_liable", liable="Сосед Образцов")
    await department.take(claim, "demand_recovery", amount="150000")
    form = (await handler.open(f"/claims/{claim}/write", text="recovery_demand-ru")).form()
    refused = await handler.send(form)
    assert (refused.status, "не заполнено: [[чем это подтверждается]]" in refused.text) == (422, True)

    text = form.values["text"][0].replace("[[", "").replace("]]", "")
    draft = await handler.http.post(form.action, data=form.values | {"text": text, "draft": "yes"})
    assert not said(department, claim)
    page = await handler.send(refused.form(), text=text)
    pdf = (await handler.http.get(page.links(f"{page.path}/files/")[0])).content
    assert pdf == draft.content
    assert all(words in text_of(pdf) for words in ("Кому: Сосед Образцов", "200 000,00", "перечислить 150 000,00"))
    assert "Распечатайте" in page.text
    assert [(each.channel, each.letter) for each in said(department, claim)] == [("post", None)]


async def test_a_reply_joins_the_senders_thread_and_an_automatic_message_gets_none(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    long_id, thread = "a" * 120 + "@example.org", {"references": ["b@example.org", "bad\r\nBcc: x", "c@example.org"]}
    asked = receive(department, claim, subject="RE: Осмотр", message_id=long_id, details=thread)
    await handler.send((await handler.open(f"/claims/{claim}/write", reply=asked)).form(), text="В четверг.")

    [mail] = await department.mail.wait_for("written", HOLDER)
    assert mail.subject.endswith("Re: Осмотр")
    assert mail.message["In-Reply-To"].strip() == f"<{long_id}>"
    assert mail.message["References"].split() == ["<c@example.org>", "<b@example.org>", f"<{long_id}>"]
    call = receive(department, claim, channel="call", name="Анна Примерова", address="+7 000 000-00-00")
    assert (await handler.open(f"/claims/{claim}/write", reply=call)).form().values["email"] == [HOLDER]
    away = receive(department, claim, kind="automatic")
    assert (await handler.open(f"/claims/{claim}/write", reply=away)).status == 422
    assert (await post(department, f"/claims/{claim}/letters", LETTER | {"reply_to": away})).status_code == 422


async def test_in_a_browser_enter_sends_nothing_and_a_letter_goes_straight_after_its_draft(department, tab):
    claim = await department.register(case())
    give_password(department, "handler")
    await tab.goto(f"/claims/{claim}/write?text=bank_details-ru")
    await tab.fill("[name=login]", "handler")
    await tab.fill("[name=password]", PASSWORD)
    await tab.press("[name=password]", "Enter")
    await tab.press("[name=subject]", "Enter")
    async with tab.context.expect_event("response", lambda response: response.request.method == "POST") as draft:
        await tab.click("[name=draft]")
    assert (await draft.value).headers["content-type"] == "application/pdf"
    assert not said(department, claim)
    await tab.click("form.long button.primary")
    await tab.wait_for_url("**/contacts/*")
    await department.mail.wait_for("written", HOLDER)


async def test_what_a_handler_types_stays_text(department):
    claim, odd = await department.register(case()), "<b>{{ 7 * 7 }}</b> {number} #panic() =?utf-8?q?=0ABcc:_x?="
    named = attach(department, claim, "=?utf-8?q?a=0Ab?=.eml")
    body = LETTER | {"subject": odd, "text": odd, "on_letterhead": True, "files": [named]}
    assert (await post(department, f"/claims/{claim}/letters", body)).status_code == 201

    [mail] = await department.mail.wait_for("written")
    pdf, other = mail.attachments.values()
    assert (odd in mail.text, "<b>" in mail.html, "Bcc" in mail.message, other) == (True, False, False, b"sample")
    assert "<b>{{ 7 * 7 }}</b> {number} #panic()" in text_of(pdf)


async def test_a_letter_that_cannot_go_is_refused_with_its_field(department):
    claim, other = await department.register(case()), await department.register(unpaid_act())
    with department.store.db.read() as connection:
        others_act = files.papers_of(connection, serial_of(department, other))[-1].id
    for change, status, field in (
        ({"email": None}, 422, "email"),
        ({"email": "a@example.org, b@example.org"}, 422, "email"),
        ({"subject": "я" * 121}, 422, "subject"),
        ({"files": [attach(department, other)]}, 422, "files"),
        ({"papers": [others_act]}, 422, "papers"),
        ({"reply_to": receive(department, other)}, 422, "reply_to"),
        ({"files": [attach(department, claim, content=bytes(15 * 2**20 + 1))]}, 413, "files"),
    ):
        answer = await post(department, f"/claims/{claim}/letters", LETTER | change)
        assert (answer.status_code, field in answer.text) == (status, True), change
    assert not said(department, claim)


async def test_a_written_letter_that_came_back_goes_to_another_address_with_its_files(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    text = "Наш запрос: https://example.org/status/123"
    sent = await post(department, f"/claims/{claim}/letters", LETTER | {"text": text, "on_letterhead": True})
    [first] = await department.mail.wait_for("written")

    async def is_on_record():
        async with department.http("handler") as api:
            return (await api.get(sent.headers["Location"])).json()["status"] == "sent"

    await eventually(is_on_record)
    with department.store.db.write() as connection:
        letter = outbox.by_message_id(connection, [first.message["Message-ID"]]).id
        outbox.mark_undelivered(connection, letter, "550 no such user")

    page = await handler.open(sent.headers["Location"].removeprefix("/api/v1"))
    await handler.send((await handler.open(page.links("/letters/")[0])).form("/resend"), recipient="duty@example.org")
    [again] = await department.mail.wait_for("written", "duty@example.org")
    assert (again.text, again.attachments) == (first.text, first.attachments)
    assert text in again.text
    assert (await post(department, f"{page.path}/strike")).status_code == 409


async def test_a_letter_that_has_not_gone_can_be_taken_back(new_department):
    department = await new_department(smtp_url=None)
    claim = await department.register(case())
    letter = (await post(department, f"/claims/{claim}/letters", LETTER)).json()
    struck = (await post(department, f"/claims/{claim}/contacts/{letter['id']}/strike")).json()
    assert (letter["status"], struck["status"], struck["struck_by"]) == ("queued", "cancelled", "handler")


async def test_a_call_is_logged_once_and_struck_out_only_by_its_author_or_a_supervisor(department_on_each_database):
    department = department_on_each_database
    claim = await department.register(case())
    department.add_user("second")
    path = f"/claims/{claim}/contacts"
    answers = await asyncio.gather(*(post(department, path, CALL, key="k") for _ in range(3)))
    [call] = said(department, claim)
    assert {(each.status_code, each.json()["id"]) for each in answers} == {(201, call.id)}
    assert (await post(department, path, CALL | {"text": "Другое."}, key="k")).status_code == 409
    for day in ("2999-01-01", "2024-01-01"):
        assert (await post(department, path, CALL | {"at": day})).status_code == 422

    assert (await post(department, f"{path}/{call.id}/strike", by="second")).status_code == 403
    struck = (await post(department, f"{path}/{call.id}/strike", by="supervisor")).json()
    assert (struck["struck_by"], struck["text"]) == ("supervisor", CALL["text"])


async def test_paper_post_is_logged_in_the_pages_on_the_day_it_went(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    form = (await handler.open(f"/claims/{claim}/contacts", channel="post")).form()
    page = await handler.send(form, at="05.03.2025", reference="8000123", text="Запрос документов, заказным.")
    [logged] = said(department, claim)
    assert (page.status, logged.channel, logged.direction, logged.name) == (200, "post", "out", "Анна Примерова")
    assert f"{logged.at.astimezone(department.store.settings.zone):%d.%m %H}" == "05.03 00"
    assert "8000123" in (await handler.open(f"/claims/{claim}/contacts/{logged.id}")).text


async def test_a_supervisor_adds_changes_and_restores_saved_texts(department, reader):
    claim, supervisor, handler = await department.register(case()), reader("supervisor"), reader("handler")
    form = (await supervisor.open("/letter-texts/new")).form()
    own = {"title": "Своё", "subject": "О полисе {policy}", "text": "{holder}: {address}"}
    assert "holder" in (await supervisor.send(form, own | {"text": "{holdr}"})).text.partition("неизвестная")[2][:80]
    for _ in range(2):
        listed = await supervisor.send(form, own)
    assert listed.text.count("Своё") == 1

    [start] = [
        link
        for link in (await handler.open(f"/claims/{claim}/write")).links(f"/claims/{claim}/write?text=")
        if "-ru" not in link
    ]
    assert (await handler.open(start)).form().values["text"] == ["Анна Примерова: [[место страхования]]"]

    async def bank_details():
        return (await handler.open(f"/claims/{claim}/write", text="bank_details-ru")).form().values["text"][0]

    original, address = await bank_details(), "/letter-texts/bank_details-ru"
    await supervisor.send((await supervisor.open(address)).form(), text="Короче.")
    assert await bank_details() == "Короче."
    await supervisor.send((await supervisor.open(address)).form("/delete"))
    assert await bank_details() == original


async def test_saved_texts_over_the_api(department):
    own = {"title": "Own", "language": "en", "subject": "On {number}", "text": "Dear {holder},"}
    name = (await post(department, "/letter-texts", own, "supervisor", "k")).json()["name"]
    assert (await post(department, "/letter-texts", own, "supervisor", "k")).json()["name"] == name
    async with department.http("supervisor") as api:
        assert (await api.put(f"/api/v1/letter-texts/{name}", json=own | {"to": "other"})).json()["to"] == "other"
        assert (await api.delete(f"/api/v1/letter-texts/{name}")).status_code == 200
        assert (await api.put(f"/api/v1/letter-texts/{name}", json=own)).status_code == 404
        assert all(each["built_in"] for each in (await api.get("/api/v1/letter-texts")).json()["items"])


@pytest.mark.parametrize("holder", [{"name": "А", "email": HOLDER}, {"name": "Б"}])
async def test_the_demos_samples(department, holder):
    claim = await department.register(case(holder=holder))
    with department.store.db.read() as connection:
        people = {login: users.get_user(connection, login) for login in ("handler", "supervisor")}
    await add_sample_letters(department.services, [claim], people)
    second = "email" if "email" in holder else "post"
    assert [each.channel for each in sorted(said(department, claim))] == ["call", second, "post", "post"]
