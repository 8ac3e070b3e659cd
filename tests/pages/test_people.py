"""Signing in, a user's own page, and the admin's."""

from datetime import date, timedelta

import pytest
from icalendar import Calendar

from tests.pages.reader import PASSWORD, Reader, give_password
from tests.support.cases import case, unpaid_act

NEW_PASSWORD = {"password": "another password", "password_again": "another password"}


async def test_signing_in_leads_back_to_the_page_asked_for_and_never_off_the_site(department, reader):
    give_password(department, "handler")
    for asked, reached in (("/claims?text=1", "/claims?text=1"), ("/sign-in?next=//example.org", "/")):
        handler = reader()
        page = await handler.send((await handler.open(asked)).form(), login="handler", password=PASSWORD)
        assert page.url == f"http://127.0.0.1:8000{reached}"


@pytest.mark.parametrize(
    ("public_url", "base_url", "secure"),
    [
        (None, "http://127.0.0.1", False),
        (None, "https://127.0.0.1", True),
        ("https://claims.example.org", "https://127.0.0.1", True),
    ],
)
async def test_cookies_are_kept_from_scripts_and_from_plain_http(new_department, public_url, base_url, secure):
    department = await new_department(public_url=public_url)
    give_password(department, "handler")
    page = await Reader(department, base_url=base_url).sign_in("handler")
    guest = (await Reader(department, base_url="http://127.0.0.1").open("/sign-in")).response.headers["set-cookie"]
    cookie = page.response.history[0].headers["set-cookie"]
    assert cookie.startswith("claimclock_session=")
    assert [part in cookie for part in ("HttpOnly", "SameSite=lax", "Secure")] == [True, True, secure]
    assert ("Secure" in guest) == bool(public_url)


async def test_guessing_is_throttled_and_no_password_is_offered(department, reader):
    give_password(department, "handler")
    guest = reader()
    assert "демонстрац" not in (await guest.open("/sign-in")).text
    assert [(await guest.sign_in("handler", "a wrong one")).status for _ in range(5)] == [401] * 5
    assert (await guest.sign_in("handler")).status == 429


async def test_a_session_ends_on_signing_out_and_with_time(department, reader):
    give_password(department, "handler")
    leaving, staying, copy, now = reader(), reader(), reader(), department.services.clock()
    page = await leaving.sign_in("handler")
    await staying.sign_in("handler")
    copy.http.cookies.update(leaving.http.cookies)
    await leaving.send(page.form("/sign-out"))
    assert [(await each.open("/")).path for each in (copy, staying)] == ["/sign-in", "/"]
    department.services.clock = lambda: now + timedelta(hours=13)
    assert (await staying.open("/")).path == "/sign-in"


async def test_a_new_password_needs_the_old_one_and_ends_other_sessions(department, reader):
    give_password(department, "handler")
    here, elsewhere = reader("handler"), reader("handler")
    form = (await here.open("/account")).form("/password")
    page = await here.send(form, NEW_PASSWORD, current_password="a wrong one")
    assert ("Текущий пароль: указан неверно" in page.text, "another password" in page.html) == (True, False)
    assert "Сохранено" in (await here.send(form, NEW_PASSWORD, current_password=PASSWORD)).text
    assert (await elsewhere.open("/")).path == "/sign-in"
    assert (await reader().sign_in("handler", "another password")).path == "/"


async def test_an_absence_sends_work_to_the_deputy(department, reader):
    claim = await department.register(case())
    department.add_user("deputy")
    today, handler, supervisor = department.today(), reader("handler"), reader("supervisor")
    days = {"absent_from": f"{today - timedelta(1):%d.%m.%Y}", "absent_through": f"{today + timedelta(2):%d.%m.%Y}"}
    form = (await handler.open("/account")).form("/absence")
    assert "Заместитель: для отсутствия нужны" in (await handler.send(form, days)).text
    await handler.send(form, days, deputy="deputy")
    assert f"/claims/{claim}" in (await reader("deputy").open("/")).links()
    await supervisor.send((await supervisor.open("/staff/handler")).form("/absence"), clear="yes")
    assert f"/claims/{claim}" not in (await reader("deputy").open("/")).links()


async def test_the_feed_has_each_of_my_deadlines_until_it_is_replaced(department, reader):
    claim = await department.register(unpaid_act(claim={"number": "У-1"}))
    await department.take(claim, "receive_complaint", at="2025-04-01")
    await department.register(unpaid_act(claim={"handler": "supervisor"}))
    handler = reader("handler")
    form = (await handler.open("/account")).form("/feed")
    address = (await handler.send(form)).attribute("secret", "value")
    response = await reader().http.get(address)
    events = {str(each["summary"]): each["dtstart"].dt for each in Calendar.from_ical(response.content).walk("VEVENT")}
    assert (events.keys(), events["У-1: Выплата"]) == ({"У-1: Выплата", "У-1: Ответ на претензию"}, date(2025, 3, 21))
    assert "Примерова" not in response.text
    await handler.send(form)
    assert (await reader().open(address)).status == 404


async def test_an_admin_manages_a_user_their_limit_and_their_tokens(department, reader):
    admin, newcomer = reader("admin"), reader()
    details = {"login": "новый", "email": "new@example.org", "role": "handler", "authority_limit": "300 000,50"}
    page = await admin.send((await admin.open("/staff")).form(), details | NEW_PASSWORD)
    await newcomer.sign_in("новый", "another password")
    assert "лимит 300 000,50 ₽" in (await newcomer.open("/account")).text

    page = await admin.send(page.form("/tokens"), label="Учётная система")
    department.tokens["новый"] = page.attribute("secret", "value")
    assert (await department.http("новый").get("/api/v1/claims")).status_code == 200
    page = await admin.send(page.form("/revoke"))
    assert (await department.http("новый").get("/api/v1/claims")).status_code == 401

    await admin.send(page.forms[-3], active=[], authority_limit="")
    assert (await newcomer.open("/")).path == "/sign-in"
    assert department.caller("новый").limit is None
    own = (await admin.open("/staff/admin")).form("/staff/admin")
    assert "последний администратор" in (await admin.send(own, role="handler")).text


async def test_staff_are_told_of_missing_mail_and_admins_of_old_tables(new_department):
    department = await new_department(smtp_url=None)
    now = department.services.clock()
    department.services.clock = lambda: now + timedelta(days=3650)
    handler, admin = [await Reader(department, login).open("/") for login in ("handler", "admin")]
    assert ["Почтовый сервер не задан" in page.text for page in (handler, admin)] == [True, True]
    assert ["Нет производственного календаря" in page.text for page in (handler, admin)] == [False, True]
