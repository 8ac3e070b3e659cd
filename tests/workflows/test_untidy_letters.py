"""What the claimant hears when a claim leaves the usual path, and who counts as the claimant."""

import pytest

from claimclock.store import outbox, tables
from tests.support.cases import HOLDER, case, ready_for_the_act
from tests.support.varied_rulebook import put_in, varied_home
from tests.workflows.conftest import START
from tests.workflows.test_lives import HANDLER

BORIS, VERA = "boris@example.org", "vera@example.org"
CO_OWNERS = [{"name": "Анна Примерова", "share": "2/3"}, {"name": "Борис Примеров", "share": "1/3", "email": BORIS}]
INHERITANCE = {
    "step": "change_payee",
    "cause": "inheritance",
    "reference": "свидетельство 77 АА 1",
    "payees": [{"name": "Вера Примерова", "email": VERA}],
}
READY = ready_for_the_act(at=None, amount="90000")
SIGNED = [*READY, {"step": "sign_act"}]


def kinds(office, to):
    return [mail.kind for mail in office.mail.received(to=to)]


async def opens(office, mail):
    async with office.http() as client:
        return (await client.get(mail.link)).status_code == 200


async def take(office, clock, claim, step, **fields):
    entry = await office.take(claim, step, **fields)
    await clock.settle()
    return entry


@pytest.mark.parametrize("language", ["ru", "en"])
async def test_each_step_has_its_letter_in_each_language(office, clock, language):
    claim = await office.register(case("maks-146.2", [], START, {"language": language}, beneficiaries=CO_OWNERS))
    items = [{"amount": "90000"}, {"name": "Pipe", "amount": "70", "excluded": {"clause": "3.6.4", "reason": "Rust."}}]
    for step in (
        {"step": "record_missed_inspection"},
        *READY[:-1],
        {"step": "assess_loss", "items": items},
        {"step": "record_advance", "amount": "10000", "payee": "Борис Примеров"},
        {"step": "sign_act", "form": "repair"},
        {"step": "change_form", "form": "money", "reason": "No contractor."},
        {"step": "record_payment", "amount": "20000", "payee": "Борис Примеров"},
        {"step": "record_bounce", "amount": "20000", "fault": "claimant", "payee": "Борис Примеров"},
        {"step": "resume", "outcome": "answered"},
        {"step": "defer", "ground": "bank_details", "reference": "1"},
        {"step": "agree_term", "deadline": "complaint_reply", "term": "60 days"},
        {"step": "receive_complaint", "about_money": False},
        {"step": "extend_complaint", "reason": "A report."},
        {"step": "record_award", "by": "ombudsman", "reference": "7", "due": "2053-04-01", "costs": "300"},
    ):
        await take(office, clock, claim, step)

    letters = {mail.kind: mail for mail in office.mail.received(to=BORIS)}
    assert kinds(office, HOLDER) == [*letters] == [
        "acknowledgement", "missed_inspection", "advance", "decision", "form_changed", "payment", "bounce",
        "deferral_ended", "deferral", "complaint_extended", "award",
    ]  # fmt: skip
    with_a_document = {kind for kind, mail in letters.items() if mail.attachments}
    assert with_a_document == {"missed_inspection", "decision", "form_changed", "deferral", "complaint_extended"}
    said = {
        "decision": ("Pipe (п. 3.6.4). Rust.", "Pipe (clause 3.6.4). Rust."),
        "form_changed": ("доля 1/3: 30 000,00 ₽, из них 10 000,00 ₽", "1/3: 30,000.00 ₽, of which 10,000.00 ₽"),
        "payment": ("Получатель: Борис Примеров.", "Paid to: Борис Примеров."),
        "bounce": ("с 03.03.2053 её срок не идёт (ст. 406 ГК РФ)", "has not run since 3 Mar 2053"),
        "deferral": ("верные реквизиты", "correct details"),
        "award": ("финансового уполномоченного № 7", "ombudsman's decision in case 7"),
    }
    for kind, both in said.items():
        assert both[language == "en"] in letters[kind].text
    assert await opens(office, letters["award"])


@pytest.mark.parametrize("account", [None, "40817810000000000001"])
async def test_bank_details_are_asked_for_early_and_only_if_there_are_none(office, clock, account):
    await office.register(case(steps=SIGNED, notified=START, holder={"name": "А", "email": HOLDER, "account": account}))
    await clock.settle()
    assert ["банковские реквизиты" in mail.text for mail in office.mail.received(to=HOLDER)] == [not account] * 2


async def test_a_bounce_by_the_insurers_fault_asks_nothing_of_the_claimant(office, clock):
    claim = await office.register(case(steps=[*SIGNED, {"step": "record_payment", "amount": "90000"}], notified=START))
    await take(office, clock, claim, "record_bounce", amount="90000", fault="insurer")
    [letter] = office.mail.received("bounce")
    assert "мы повторим платёж" in letter.text
    assert "реквизит" not in letter.text + letter.subject


async def test_an_heir_hears_from_the_change_on_and_the_old_address_hears_only_of_the_change(office, clock):
    claim = await office.register(case(steps=SIGNED, notified=START))
    await clock.settle()
    await take(office, clock, claim, INHERITANCE)
    await take(office, clock, claim, "record_payment", amount="90000")

    assert kinds(office, HOLDER) == ["acknowledgement", "decision", "payee_changed"]
    assert kinds(office, VERA) == ["succession", "payment"]
    [warning], [welcome] = office.mail.received("payee_changed"), office.mail.received("succession")
    assert "наследование, свидетельство 77 АА 1" in warning.text
    assert "/status/" not in warning.text
    assert "Вера Примерова: к выплате 90 000,00 ₽" in welcome.text
    assert await opens(office, welcome)
    assert not await opens(office, office.mail.received("decision")[0])


async def test_a_successor_in_a_claim_entered_whole_gets_no_earlier_letters(office, clock):
    await office.register(case(steps=[*SIGNED, INHERITANCE | {"cause": "assignment"}], notified=START))
    await clock.settle()
    assert kinds(office, VERA) == ["succession"]
    assert kinds(office, HOLDER)[:2] == ["acknowledgement", "decision"]


async def test_a_mistaken_successor_loses_the_link_and_the_letters(office, clock):
    claim = await office.register(case(steps=SIGNED, notified=START))
    await clock.settle()
    change = await take(office, clock, claim, INHERITANCE)
    await take(office, clock, claim, "correct", by="supervisor", index=change, reason="Не то дело.")
    await take(office, clock, claim, "record_payment", amount="90000")

    assert "payment" not in kinds(office, VERA)
    assert "/status/" not in office.mail.received("retraction", VERA)[0].text
    assert not await opens(office, office.mail.received("succession")[0])
    assert kinds(office, HOLDER)[-1] == "payment"


async def test_a_representative_gets_the_letters_until_they_are_dismissed(office, clock):
    holder = {"name": "Анна Примерова", "email": HOLDER}
    claim = await office.register(
        case(notified=START, holder=holder | {"representative": {"name": "Б", "email": BORIS}})
    )
    await clock.settle()
    [letter] = office.mail.received(to=BORIS)
    assert await opens(office, letter)
    await take(office, clock, claim, "amend", policy={"holder": holder | {"representative": None}}, reason="Отзыв.")
    await take(office, clock, claim, "schedule_inspection")
    assert (kinds(office, BORIS), kinds(office, HOLDER)[-1]) == (["acknowledgement"], "inspection")
    assert not await opens(office, letter)


async def test_a_cancelled_claims_waiting_letters_and_links_die(office, clock):
    await office.register(case(notified=START, claim={"number": "У-1"}, holder={"name": "Анна Примерова"}))
    claim = await office.register(case(notified=START))
    await clock.settle()
    office.mail.replies[HOLDER] = ["451 try later"] * 100
    await take(office, clock, claim, "schedule_inspection")
    await office.take(claim, "cancel", by="supervisor", duplicate_of="У-1", reason="Только для своих.")
    office.mail.replies.clear()
    await clock.skip_to("2053-03-14T12:00")

    first, last = office.mail.received(to=HOLDER)
    assert (first.kind, last.kind) == ("acknowledgement", "cancelled")
    assert "по делу У-1" in last.text
    assert "своих" not in last.text
    assert not await opens(office, first)


async def test_a_claim_cancelled_before_anyone_heard_of_it_sends_nothing(office, clock):
    await office.register(case(steps=[{"step": "cancel", "reason": "Ошибка."}], notified=START), by="supervisor")
    await clock.settle()
    assert kinds(office, HOLDER) == []


async def test_a_ground_that_pauses_several_deadlines_names_each(new_office, clock, tmp_path):
    put_in(tmp_path, varied_home())
    office = await new_office()
    claim = await office.register(case("varied-home", READY, START))
    await take(office, clock, claim, "defer", ground="expert", reference="№ 5")
    await take(office, clock, claim, "resume", outcome="answered")

    [deferred], [resumed] = office.mail.received("deferral"), office.mail.received("deferral_ended")
    assert deferred.subject.endswith("выплата отсрочена")
    assert "приостановлен срок «Извещение о запросе»" in deferred.text
    assert "выплату или сообщим об отказе не позднее" in resumed.text


async def test_both_handlers_hear_of_a_reassignment_in_one_letter_each(office, clock):
    claims = [await office.register(case(notified=START)) for _ in range(2)]
    office.add_user("second", name="Вторая Примерова")
    for claim in claims:
        await office.take(claim, "assign", by="supervisor", handler="second", reason="Отпуск.")
    await clock.settle()

    [taken], [given] = office.mail.received("news", "second@example.org"), office.mail.received("news", HANDLER)
    assert taken.text.count("Дело передано вам. Причина: Отпуск.") == given.text.count("Вторая Примерова") == 2
    assert len(office.mail.received("news")) == 2


async def test_a_letter_that_came_back_goes_again_as_a_new_message_with_a_live_link(office, clock):
    await office.register(case(notified=START))
    await clock.settle()
    [first] = office.mail.received("acknowledgement")
    with office.store.db.write() as connection:
        letter = outbox.by_message_id(connection, ["<other@example.org>", first.message["Message-ID"]])
        assert outbox.mark_undelivered(connection, letter.id, "550 no such user")
        assert not outbox.mark_undelivered(connection, letter.id, "550 no such user")
        assert [each.id for each in outbox.troubled(connection, 10)] == [letter.id]
        outbox.send_again(connection, letter.id, VERA, clock.now)
    await office.desk.ring_post_office()
    await clock.settle()

    [again] = office.mail.received("acknowledgement", VERA)
    assert again.message["Message-ID"] != first.message["Message-ID"]
    assert await opens(office, again)
    with office.store.db.read() as connection:
        assert connection.execute(tables.outbox.select()).one().status == "sent"
