"""Searching, sorting, other zones, people who have left, and sessions that end."""

import pytest

from claimclock.store import lists
from tests.pages.reader import PASSWORD, file, give_password, steps_of
from tests.support.cases import case, ready_for_the_act, unpaid_act

NOTE = "Сосед сверху\nподтвердил <время>"


def claims_on(page):
    return [link[8:] for link in page.links("/claims/")]


async def test_search_finds_a_phone_in_any_spelling_an_email_and_an_address(department, reader):
    written = case(address="Тверь, ул. Выдуманная, 13", claim={"number": "У-5"})
    written["policy"]["holder"] |= {"phone": "8 (912) 345-67-89, доб. 12", "email": "kvartira5@example.org"}
    claim, other = await department.register(written), await department.register(case(claim={"number": "У-13"}))
    handler = reader("handler")
    for text in ("+7 912 345 67 89", "89123456789", "345-67-89", "912345", "Kvartira5@example.org", "выдуманная 13"):
        assert claims_on(await handler.open("/claims", text=text)) == [claim], text
    assert claims_on(await handler.open("/claims", text="У-13")) == [other]
    await department.take(claim, "amend", reason="Переезд", policy={"address": "Клин"})
    assert claims_on(await handler.open("/claims", text="Выдуманная")) == []


async def test_a_list_sorts_keeps_to_a_period_and_adds_up(department, reader):
    small, large, unassessed = [
        await department.register(case(steps=ready_for_the_act("2025-04-10", amount) if amount else (), notified=day))
        for amount, day in (("100.50", "2025-03-31T23:00"), ("900", "2025-04-01T10:00"), (None, "2025-04-02T10:00"))
    ]
    handler = reader("handler")
    page = await handler.open("/claims", sort="-indemnity")
    assert (claims_on(page), "Дел 3 Возмещение 1 000,50 ₽" in page.text) == ([large, small, unassessed], True)
    assert claims_on(await handler.open(*page.links("/claims?sort=indemnity"))) == [small, large, unassessed]
    page = await handler.open("/claims", since="01.04.2025", through="01.04.2025")
    assert (claims_on(page), "Дел 1 Возмещение 900,00 ₽" in page.text) == ([large], True)
    assert len((await handler.open(*page.links("/claims.csv"))).html.splitlines()) == 2
    page = await handler.open("/claims", since="31.02.2025", text="Анна")
    assert (page.status, page.attribute("by-since", "aria-invalid"), page.form().values["text"]) == (
        422,
        "true",
        ["Анна"],
    )


async def test_a_withdrawn_duplicate_is_not_flagged_even_once_closed(department, reader):
    first, second = [await department.register(case(number="П-0")) for _ in range(2)]
    await reader("handler").step(second, "withdraw", {"also.step": "yes"})
    assert department.show(second)["state"] == "closed"
    assert [department.show(each)["likely_duplicates"] for each in (first, second)] == [[], []]


@pytest.mark.parametrize(
    ("zone", "words"),
    [("Asia/Vladivostok", "до 17:00 по"), ("Europe/Kaliningrad", "до 22.03.2025 01:00 по"), ("Europe/Kirov", None)],
)
async def test_a_deadline_in_another_zone_says_when_it_ends_in_the_office(department, reader, zone, words):
    claim = await department.register(unpaid_act(timezone=zone))
    for address in ("/", f"/claims/{claim}"):
        text = (await reader("handler").open(address)).text
        assert f"{words} времени офиса" in text if words else "времени офиса" not in text


async def test_a_deactivated_users_claim_is_unassigned_and_a_handler_may_take_it(department, reader):
    claim = await department.register(case())
    department.add_user("second")
    department.change_user("handler", active=False)
    assert claims_on(await reader("second").open("/claims", view="unassigned")) == [claim]
    await reader("second").step(claim, "assign")
    with department.store.db.read() as connection:
        unassigned = lists.Filter(("unassigned",))
        assert lists.count_claims(department.store, connection, unassigned, department.services.clock()) == 0


async def test_the_claims_page_lists_no_step_that_makes_no_sense_now(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    offered = {link.rpartition("/")[2] for link in (await handler.open(f"/claims/{claim}")).links()}
    assert {"receive_documents", "withdraw"} <= offered
    assert not offered & {"record_payment", "reopen", "resume", "answer_complaint", "change_edition", "cancel"}
    assert "Страховой акт не подписан" in (await handler.open(f"/claims/{claim}/steps")).text


async def test_what_was_typed_outlives_the_session_and_a_wrong_password(department, reader):
    give_password(department, "handler")
    claim, handler = await department.register(case()), reader("handler")
    form = (await handler.open(f"/claims/{claim}/steps/note")).form()
    handler.http.cookies.clear()
    page = await handler.send(form, text=NOTE, files=file())
    assert page.status == 401
    page = await handler.send(page.form(), login="handler", password="not the password")
    page = await handler.send(page.form(), login="handler", password=PASSWORD)
    assert ("подтвердил <время>" in page.text, "Файлы не сохранились" in page.text) == (True, True)
    assert steps_of(department, claim) == []
    await handler.send(page.form())

    # The old form, sent again from another tab, is offered once more and still recorded only once.
    stale = await handler.send(form, text=NOTE)
    assert (stale.status, (await handler.send(stale.form())).path) == (403, f"/claims/{claim}")
    assert [entry["text"] for entry in department.show(claim)["journal"]] == [NOTE]


async def test_neither_a_password_nor_another_sites_form_is_kept(department, reader):
    stranger = reader()
    for address, name, site in (("/account/password", "password", "same-origin"), ("/register", "text", "cross-site")):
        response = await stranger.http.post(
            address, data={"csrf": "1", name: "secret"}, headers={"Sec-Fetch-Site": site}
        )
        assert (response.url.path, "secret" in response.text) == ("/sign-in", False)
