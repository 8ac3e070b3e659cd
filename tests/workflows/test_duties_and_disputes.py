"""A rulebook's own duties, and a refusal that ends in court, with time skipped."""

import pytest

from tests.support.cases import HOLDER, case, ready_for_the_act
from tests.support.varied_rulebook import put_in, varied_home
from tests.workflows.conftest import START, timeline
from tests.workflows.test_lives import HANDLER, SUPERVISOR, ready_claim

UNHURRIED = {"stall_insurer_days": 200, "stall_claimant_days": 200}


@pytest.fixture
async def office(new_office, tmp_path):
    put_in(tmp_path, varied_home())
    return await new_office(**UNHURRIED)


async def test_the_insurers_own_duty_is_reminded_of_and_breached(office, clock):
    claim = await ready_claim(office, clock, "invented-home")
    await office.take(claim, "record_event", event="inquiry_sent")
    await clock.skip_to("2053-03-10T12:00")
    assert office.show(claim)["deadlines"]["inquiry_notice"]["status"] == "overdue"
    await office.take(claim, "record_event", event="claimant_told")
    await clock.skip_to("2053-03-14T12:00")

    assert timeline(office, HANDLER) == [("03-06 09", "reminder"), ("03-07 09", "reminder"), ("03-08 00", "breach")]
    assert timeline(office, SUPERVISOR) == [("03-08 00", "breach")]
    line = "Извещение о запросе: срок — по 07.03.2053 (п. 9.3)."
    assert all(line in mail.text for mail in (*office.mail.received("reminder"), *office.mail.received("breach")))
    assert any(line in mail.text for mail in office.mail.received("digest", HANDLER))
    assert office.show(claim)["deadlines"]["inquiry_notice"]["status"] == "late"


async def test_the_claimant_is_told_and_reminded_of_their_own_duty_until_it_is_done(office, clock):
    slow, prompt = [
        await office.register(case("varied-home", ready_for_the_act(at=None), START, holder={"name": "А", "email": to}))
        for to in (HOLDER, "prompt@example.org")
    ]
    await clock.skip_to("2053-03-06T12:00")
    await office.take(prompt, "record_event", event="estimate_received")
    await clock.skip_to("2053-03-20T12:00")

    told = [("03-03 10", "acknowledgement"), ("03-03 10", "duty")]
    assert timeline(office, "prompt@example.org") == told
    assert timeline(office, HOLDER) == [*told, ("03-13 09", "duty_reminder")]
    [reminder] = office.mail.received("duty_reminder")
    assert "«Смета подрядчика»" in reminder.text
    assert "10 рабочих дней с осмотра, 03.03.2053 (п. 7.9)" in reminder.text
    assert (office.show(slow)["deadlines"]["estimate"]["status"], office.mail.received("breach")) == ("overdue", [])


async def test_a_refusal_a_lawsuit_an_award_and_its_payment(office, clock):
    claim = await ready_claim(office, clock, "invented-home")
    await office.take(claim, "refuse", ground="exclusion", clause="4.2", reason="Проводка изношена.")
    await office.take(claim, "send_refusal")
    await office.take(claim, "close")
    await clock.skip_to("2053-03-17T12:00")
    await office.take(claim, "record_dispute", forum="court", reference="2-7/2053", hearings=["2053-03-26T11:00"])
    assert office.show(claim)["turn"] == "third_party"
    await clock.skip_to("2053-03-27T12:00")
    award = {"by": "court", "reference": "2-7/2053", "due": "2053-04-03", "indemnity": "150000", "fine": "75000"}
    await office.take(claim, {"step": "record_award", **award})
    assert office.show(claim)["outstanding"] == "225000.00"
    await clock.skip_to("2053-04-03T12:00")
    await office.take(claim, "record_payment", amount="225000")
    await office.take(claim, "close")
    await clock.skip_to("2053-04-10T12:00")

    kinds = [kind for _, kind in timeline(office, HOLDER)]
    assert kinds == ["acknowledgement", "refusal", "award", "payment"]
    awarded, paid = office.mail.received("award")[0].text, office.mail.received("payment")[0].text
    assert all(words in awarded for words in ("225 000,00 ₽", "Штраф: 75 000,00 ₽", "по 03.04.2053"))
    assert "225 000,00 ₽ по решению № 2-7/2053" in paid
    assert "Решение исполнено полностью" in paid
    reminders = [(f"{mail.sent:%m-%d}", mail.text) for mail in office.mail.received("reminder", HANDLER)]
    assert [day for day, text in reminders if "Заседание по спору" in text][-1] in ("03-25", "03-26")
    assert [day for day, text in reminders if "Исполнение решения" in text] == ["04-01", "04-03"]
    assert office.mail.received("breach") == []
    shown = office.show(claim)
    assert (shown["state"], shown["deadlines"]["award"]["status"]) == ("closed", "met")
