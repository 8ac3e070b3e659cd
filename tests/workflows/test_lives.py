"""Claims from notice to close, with the letters that a real SMTP server received, and when."""

import pytest
from temporalio.client import WorkflowExecutionStatus

from tests.support.cases import HOLDER, case, ready_for_the_act
from tests.workflows.conftest import START, stop_digests, timeline

HANDLER, SUPERVISOR = "handler@example.org", "supervisor@example.org"

# The documents are complete on Tuesday 4 March. The act and the payment each come on their last day.
LIVES = {
    "standard-property": ("03-18", "03-25", ["03-14", "03-18", "03-21", "03-25"]),
    "prominstrakh-2016": ("04-01", "04-08", ["03-25", "03-28", "04-01", "04-04", "04-08"]),
    "rossiya-household": ("03-18", "03-28", ["03-14", "03-18", "03-26", "03-28"]),
    "rossiya-mortgage": ("03-07", "03-18", ["03-06", "03-07", "03-14", "03-18"]),
    "maks-146.2": ("03-25", "04-08", ["03-18", "03-21", "03-25", "04-04", "04-08"]),
    "yuzhuralzhaso-2015": ("03-11", "03-18", ["03-07", "03-11", "03-14", "03-18"]),
}


async def ready_claim(office, clock, rulebook):
    claim = await office.register(case(rulebook, notified=START))
    await clock.skip_to("2053-03-04T09:30")
    for step in ready_for_the_act(at=None):
        await office.take(claim, step)
    return claim


@pytest.mark.parametrize("rulebook", LIVES)
async def test_a_claim_on_time_brings_reminders_and_no_breach(new_office, clock, rulebook):
    office = await new_office(stall_insurer_days=30)
    decided, paid, reminders = LIVES[rulebook]
    claim = await ready_claim(office, clock, rulebook)
    await stop_digests(office)
    await clock.skip_to(f"2053-{decided}T15:00")
    await office.take(claim, "sign_act")
    await clock.skip_to(f"2053-{paid}T15:00")
    await office.take(claim, "record_payment", amount="200000")
    await office.take(claim, "close")
    await clock.skip_to("2053-05-01T12:00")

    # Yuzhuralzhaso's inspection is counted in hours, so its first reminder goes at once.
    at_once = [("03-03 10", "reminder")] if rulebook == "yuzhuralzhaso-2015" else []
    assert timeline(office, HANDLER) == at_once + [(f"{day} 09", "reminder") for day in reminders]
    assert timeline(office, SUPERVISOR) == []
    to_claimant = timeline(office, HOLDER, without=["documents_reminder"])
    assert to_claimant == [("03-03 10", "acknowledgement"), (f"{decided} 15", "decision"), (f"{paid} 15", "payment")]
    [pdf] = office.mail.received("decision")[0].attachments.values()
    assert pdf.startswith(b"%PDF")
    assert (await office.workflow(claim).describe()).status is WorkflowExecutionStatus.COMPLETED


@pytest.mark.parametrize("cached_workflows", [500, 0])
async def test_a_late_payout_is_reported_once_and_its_penalty_reaches_the_digest(new_office, clock, cached_workflows):
    office = await new_office(cached_workflows=cached_workflows)
    claim = await ready_claim(office, clock, "rossiya-mortgage")
    await office.take(claim, "sign_act")
    await clock.skip_to("2053-03-19T12:00")

    assert timeline(office, HANDLER) == [
        ("03-11 09", "reminder"),
        ("03-12 00", "stall"),
        ("03-13 09", "reminder"),
        ("03-14 00", "breach"),
    ]
    assert timeline(office, SUPERVISOR) == [("03-12 00", "stall"), ("03-14 00", "breach")]
    assert (
        "Выплата: срок — по 13.03.2053 (п. 7.3.2). Пеня на сегодня 200,00 ₽" in office.mail.received("breach")[0].text
    )
    digests = office.mail.received("digest", SUPERVISOR)
    assert [mail.sent.day for mail in digests if mail.sent.day > 3] == [4, 5, 6, 7, 10, 11, 12, 13, 14, 17, 18, 19]
    assert "Непогашенная пеня: 1 200,00 ₽" in digests[-1].text
    assert "за завтра добавится 200,00 ₽, за неделю — 1 400,00 ₽" in digests[-1].text

    await office.take(claim, "record_payment", amount="200000")
    await office.take(claim, "pay_penalty")
    await office.take(claim, "close")
    await clock.skip_to("2053-03-26T12:00")
    assert len(office.mail.received("breach")) == 2
    assert office.mail.received("digest")[-1].sent.day == 19
    assert "1 200,00 ₽ за задержку выплаты" in office.mail.received("payment")[-1].text


async def test_a_years_criminal_case_is_silent_but_for_its_stalls(office, clock):
    office.change_user("supervisor", active=False)
    claim = await ready_claim(office, clock, "yuzhuralzhaso-2015")
    await stop_digests(office)
    await clock.skip_to("2053-03-06T12:00")
    await office.take(claim, "defer", ground="criminal_case", reference="12501")
    await clock.skip_to("2053-09-01T12:00")
    await office.take(claim, "note", text="Следствие продлено")
    await clock.skip_to("2054-03-10T12:00")
    history = await office.workflow(claim).fetch_history()
    await office.take(claim, "resume", outcome="terminated")
    await clock.skip_to("2054-03-13T12:00")

    assert timeline(office, HANDLER)[1:] == [
        ("04-06 00", "stall"),
        ("10-02 00", "stall"),
        ("03-11 09", "reminder"),
        ("03-13 09", "reminder"),
    ]
    assert timeline(office, HOLDER) == [
        ("03-03 10", "acknowledgement"),
        ("03-06 12", "deferral"),
        ("03-10 12", "deferral_ended"),
    ]
    assert "Решение мы примем не позднее 13.03.2054" in office.mail.received("deferral_ended")[0].text
    assert sum(event.HasField("timer_fired_event_attributes") for event in history.events) == 2


async def test_a_capped_deferral_ends_by_itself_and_the_claimant_is_told(office, clock):
    claim = await ready_claim(office, clock, "prominstrakh-2016")
    await stop_digests(office)
    await clock.skip_to("2053-03-10T12:00")
    await office.take(claim, "defer", ground="deficient_documents", reference="исх. 41")
    await clock.skip_to("2053-04-09T12:00")

    assert timeline(office, HOLDER)[-2:] == [("03-10 12", "deferral"), ("04-09 09", "deferral_ended")]
    assert "не позднее 02.05.2053" in office.mail.received("deferral_ended")[0].text
    async with office.http("handler") as http:
        assert [row["state"] for row in (await http.get("/api/v1/claims")).json()["items"]] == ["deciding"]


async def test_a_refusal_is_reasoned_and_its_email_meets_no_deadline(office, clock):
    claim = await office.register(case("rossiya-mortgage", notified=START, perils=["water"]))
    await office.take(claim, "refuse", ground="not_covered", reason="Пожар не застрахован")
    await clock.skip_to("2053-03-05T12:00")

    [refusal] = office.mail.received("refusal", HOLDER)
    assert "Пожар не застрахован" in refusal.text
    assert list(refusal.attachments) == ["refusal-1.pdf"]
    [breach] = office.mail.received("breach", HANDLER)
    assert "Сообщение об отказе: срок — по 04.03.2053 (п. 7.3.4)" in breach.text


async def test_a_long_history_continues_as_new_and_keeps_its_timer(office, clock):
    claim = await ready_claim(office, clock, "rossiya-mortgage")
    first_run = (await office.workflow(claim).describe()).run_id
    for number in range(90):
        await office.take(claim, "note", text=f"Заметка {number}", key=f"note-{number}")
    assert await office.take(claim, "note", text="Заметка 0", key="note-0") == 4
    await clock.skip_to("2053-03-08T01:00")

    assert (await office.workflow(claim).describe()).run_id != first_run
    assert len((await office.workflow(claim).fetch_history()).events) < 400
    assert len(office.show(claim)["journal"]) == 94
    assert timeline(office, SUPERVISOR) == [("03-08 00", "breach")]
