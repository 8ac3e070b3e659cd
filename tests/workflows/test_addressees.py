"""A letter reaches the person it is for, whatever has changed since it was written."""

import asyncio
from datetime import date
from io import BytesIO
from zipfile import ZipFile

import pytest

from claimclock.activities.alerts import PAUSE_IN_TYPING
from claimclock.registers import dossier
from claimclock.store import outbox, tables
from claimclock.store.users import Staff
from tests.support.cases import HOLDER, case, ready_for_the_act, unpaid_act
from tests.support.mail import eventually
from tests.workflows.conftest import START, timeline

WRONG, HANDLER, SUPERVISOR = "ana@example.org", "handler@example.org", "supervisor@example.org"
MISTYPED = {"name": "Анна Примерова", "email": WRONG}
CORRECTED = {"reason": "Опечатка", "policy": {"holder": MISTYPED | {"email": HOLDER}}}
BUSY = ["451 later"] * 100
AWAY = {"absent_from": "2053-03-01", "absent_through": "2053-03-31"}


async def opens(department, link):
    async with department.http() as claimant:
        return (await claimant.get(link)).status_code == 200


def letters(department, claim, kind):
    return [each for each in department.show(claim)["letters"] if each["kind"] == kind]


def as_0_1_0_left_them(department):
    with department.store.db.write() as connection:
        connection.execute(tables.outbox.update().values(addressee=None, message_id=None))
        connection.execute(tables.tokens.update().where(tables.tokens.c.kind == "link").values(label=""))


@pytest.mark.parametrize("way", ["here", "on another claim", "after an upgrade"])
async def test_a_corrected_address_takes_what_waits_and_the_old_links_die(department_on_each_database, way):
    department, mail = department_on_each_database, department_on_each_database.mail
    first = case(holder=MISTYPED, beneficiary={"name": "Борис Примеров", "email": "boris@example.org"})
    claim = amended = await department.register(first)
    if way == "on another claim":
        amended = await department.register(first | {"claim": first["claim"] | {"peril": "water"}})
    strays = await mail.wait_for("acknowledgement", WRONG, count=len({claim, amended}))
    mail.replies = {WRONG: ["550 no such user", *BUSY], "boris@example.org": [*BUSY]}
    await department.take(claim, "request_documents", documents=["Смета"], reason="Для расчёта")
    await department.take(claim, "schedule_inspection", scheduled_for="2099-01-05T11:00", place="Квартира")
    await eventually(lambda: mail.refused.count(WRONG) >= 2)
    if way == "after an upgrade":
        as_0_1_0_left_them(department)
    assert await opens(department, strays[0].link)

    await department.take(amended, "amend", **CORRECTED)
    assert [await opens(department, each.link) for each in strays] == [False] * len(strays)
    mail.replies.clear()
    for kind in ("request", "inspection"):
        for address in (HOLDER, "boris@example.org"):
            [letter] = await mail.wait_for(kind, address)
            assert await opens(department, letter.link)
    assert len(mail.received(to=WRONG)) == len(strays)


async def test_a_letter_on_the_wire_when_the_address_is_corrected_goes_to_the_right_one_too(department):
    answer = asyncio.Event()

    async def linger(_server, _envelope):
        await answer.wait()

    department.mail.after_data = linger
    claim = await department.register(case(holder=MISTYPED))
    [stray] = await department.mail.wait_for("acknowledgement", WRONG)
    await department.take(claim, "amend", **CORRECTED)
    answer.set()
    [right] = await department.mail.wait_for("acknowledgement", HOLDER)
    assert (await opens(department, stray.link), await opens(department, right.link)) == (False, True)


async def test_a_letter_sent_again_to_an_address_typed_by_hand_goes_there(department):
    department.mail.replies[WRONG] = ["550 no such user"]
    claim = await department.register(case(holder=MISTYPED))
    await department.take(claim, "amend", reason="Адрес", policy={"holder": MISTYPED | {"address": "Образцовая, 1"}})
    await eventually(lambda: letters(department, claim, "acknowledgement")[0]["status"] == "failed")
    with department.store.db.write() as connection:
        outbox.send_again(connection, 1, "other@example.org", department.services.clock())
    await department.desk.ring_post_office()
    [letter] = await department.mail.wait_for("acknowledgement", "other@example.org")
    assert await opens(department, letter.link)


@pytest.mark.parametrize(
    ("changes", "reader", "upgraded"),
    [
        ({"email": "new@example.org"}, "new@example.org", False),
        ({"active": False}, SUPERVISOR, False),
        ({"active": False}, SUPERVISOR, True),
        (AWAY | {"deputy": "admin"}, "admin@example.org", False),
    ],
)
async def test_a_waiting_reminder_follows_what_became_of_the_handler(office, clock, changes, reader, upgraded):
    office.mail.replies[HANDLER] = [*BUSY]
    await office.register(case("yuzhuralzhaso-2015", notified=START, terms={"inspection": "12 hours"}))
    await clock.skip_to("2053-03-03T10:01")
    await eventually(lambda: office.mail.refused)
    if upgraded:
        as_0_1_0_left_them(office)
    office.change_user("handler", **changes)
    office.mail.replies.clear()
    await clock.skip_to("2053-03-03T10:59")
    await office.mail.wait_for("reminder", reader)
    assert (timeline(office, reader), office.mail.received(to=HANDLER)) == ([("03-03 10", "reminder")], [])


@pytest.mark.parametrize(
    ("changes", "readers"),
    [
        ({}, ["deputy"]),
        ({"deputy": {"active": False}}, ["supervisor"]),
        ({"deputy": AWAY | {"deputy": "other"}}, ["other"]),
        ({"deputy": AWAY | {"deputy": "handler"}}, ["supervisor"]),
        ({"deputy": {"active": False}, "supervisor": AWAY | {"deputy": "handler"}}, ["admin"]),
        ({name: AWAY | {"deputy": "handler"} for name in ("deputy", "supervisor", "admin")}, ["other"]),
        ({name: AWAY | {"deputy": "handler"} for name in ("deputy", "supervisor", "admin", "other")}, ["supervisor"]),
    ],
)
async def test_an_absent_handlers_alerts_reach_someone_at_work(department, changes, readers):
    department.add_user("deputy")
    department.add_user("other")
    for login, change in ({"handler": AWAY | {"deputy": "deputy"}} | changes).items():
        department.change_user(login, **change)
    with department.store.db.read() as connection:
        assert [user.login for user in Staff(connection, date(2053, 3, 3)).to_alert_for("handler")] == readers


async def test_an_old_claim_typed_in_step_by_step_gives_each_reader_one_letter(office, clock):
    claim = await office.register(case(notified="2053-01-13T10:00"))
    note, act = {"step": "note", "text": "Из архива"}, {"step": "sign_act", "at": "2053-01-20"}
    for minutes, step in enumerate([*ready_for_the_act(at="2053-01-14"), note, act]):
        await clock.skip_to(f"2053-03-03T10:{minutes * 4:02}")
        await office.take(claim, step)
    await clock.skip_to("2053-03-03T12:00")

    for reader in (HANDLER, SUPERVISOR):
        [letter] = await office.mail.wait_for("breach", reader)
        assert timeline(office, reader) == [("03-03 10", "breach")]
        assert "Выплата: срок" in letter.text and "Решение" not in letter.text


async def test_old_claims_breaches_and_stalls_share_that_one_letter(office, clock):
    for _ in range(2):
        await office.register(case("yuzhuralzhaso-2015", notified="2053-01-13T10:00"))
    await clock.skip_to("2053-03-03T12:00")
    [letter] = await office.mail.wait_for("breach", HANDLER)
    assert timeline(office, HANDLER) == [("03-03 10", "breach")]
    assert (letter.text.count("Осмотр"), letter.text.count("Без движения")) == (2, 2)


async def test_a_corrected_payments_letter_says_what_it_replaces(department):
    folder = department.store.settings.config / "templates" / "ru"
    claim = await department.register(unpaid_act())
    await department.take(claim, "record_payment", amount="1000")
    [first] = await department.mail.wait_for("payment")
    folder.mkdir(parents=True)
    (folder / "payment.txt").write_text("Выплата\n\nДобрый день!\n\nСумма: {{ step.amount }}")
    await department.take(
        claim, "correct", index=5, reason="Опечатка", replacement={"step": "record_payment", "amount": "100"}
    )
    _, second = await department.mail.wait_for("payment", count=2)
    assert "заменяет" not in first.text and second.subject == "Выплата (исправлено)"
    for part in (second.text, second.html):
        assert "заменяет наше письмо" in part and first.subject in part and "не сообщение о ещё одной выплате" in part


async def test_a_payment_corrected_before_its_letter_went_is_told_once_and_plainly(department):
    department.mail.replies[HOLDER] = [*BUSY]
    claim = await department.register(unpaid_act(claim={"language": "en"}))
    await department.take(claim, "record_payment", amount="1000")
    await eventually(lambda: letters(department, claim, "payment")[0]["error"])
    await department.take(
        claim, "correct", index=5, reason="Typo", replacement={"step": "record_payment", "amount": "100"}
    )
    department.mail.replies.clear()
    [letter] = await department.mail.wait_for("payment")
    assert "replaces" not in letter.text and "100.00" in letter.text


@pytest.mark.parametrize(
    ("answer", "is_mailed"),
    [({"text": "Пеню выплатим."}, True), ({}, True), ({"channel": "Заказным письмом"}, False)],
)
async def test_the_answer_to_a_complaint_is_mailed_unless_it_went_another_way(department, answer, is_mailed):
    claim = await department.register(unpaid_act())
    await department.take(claim, "receive_complaint")
    await department.take(claim, "answer_complaint", **answer)
    assert len(letters(department, claim, "complaint_answer")) == is_mailed
    if is_mailed:
        [letter] = await department.mail.wait_for("complaint_answer", HOLDER)
        [(name, pdf)] = letter.attachments.items()
        assert answer.get("text", "во вложении") in letter.text
        assert name.startswith("complaint_answer") and pdf.startswith(b"%PDF")


async def test_an_answer_with_no_address_and_no_channel_stays_undelivered_until_it_can_go(department):
    claim = await department.register(unpaid_act(holder={"name": "Анна Примерова"}))
    for answer in ({"text": "Вручено.", "channel": "Лично"}, {"text": "Пеню выплатим."}):
        await department.take(claim, "receive_complaint")
        await department.take(claim, "answer_complaint", **answer)
    [letter] = letters(department, claim, "complaint_answer")
    assert (letter["status"], letter["error"]) == ("failed", "the policy has no email address to send it to")
    assert [each["kind"] for each in department.show(claim)["papers"]].count("complaint_answer") == 2
    async with department.http("supervisor") as http:
        assert [row["id"] for row in (await http.get("/api/v1/claims?view=undelivered")).json()["items"]] == [claim]
    archive = ZipFile(BytesIO(dossier(department.store, claim, department.services.clock(), "en").content))
    assert "letters/001-complaint_answer-not-sent.eml" in archive.namelist()

    await department.take(claim, "amend", **CORRECTED)
    [mailed] = await department.mail.wait_for("complaint_answer", HOLDER)
    assert "Пеню выплатим." in mailed.text and await opens(department, mailed.link)


async def test_a_person_who_registers_an_old_claim_has_ten_minutes_for_its_first_step(office, clock):
    claim = await office.register(case("yuzhuralzhaso-2015", notified="2053-01-13T10:00"))
    with office.store.db.write() as connection:
        outbox.hold_for_typist(connection, claim, clock.now + PAUSE_IN_TYPING)
    await clock.skip_to("2053-03-03T10:20")
    [letter] = await office.mail.wait_for("breach", HANDLER)
    assert f"{letter.sent:%H:%M}" == "10:10"
