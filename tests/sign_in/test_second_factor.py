"""Codes from an app, recovery codes, and an admin's say over them."""

import asyncio
import re
from datetime import timedelta

import pyotp
import pytest
from sqlalchemy import select

from claimclock.store.sign_in_tables import recovery_codes
from tests.pages.reader import PASSWORD, Reader, give_password
from tests.sign_in.conftest import is_in, logged


class Phone:
    """Holds the department's clock still, so that a code changes only when the test says."""

    def __init__(self, department):
        self.now = department.services.clock()
        department.services.clock = lambda: self.now

    async def scan(self, reader, page):
        self.app = pyotp.TOTP(page.attribute("secret", "value"))
        page = await reader.send(page.form(), code=self.app.at(self.now))
        self.recovery_codes = codes_on(page)
        return page

    async def enrol(self, reader):
        form = (await reader.open("/account")).form("/second-factor")
        return await self.scan(reader, await reader.send(form, current_password=PASSWORD))

    def next_code(self):
        self.now += timedelta(seconds=30)
        return self.app.at(self.now)


def codes_on(page):
    return re.findall(r"<code>((?:\w{6}-){3}\w{6})</code>", page.html)


async def sign_in(reader, code):
    return await reader.send((await reader.sign_in("handler")).form(), code=code)


@pytest.fixture
def phone(department):
    give_password(department, "handler")
    return Phone(department)


async def test_a_password_alone_opens_nothing_once_there_is_a_second_factor(department, reader, phone):
    here, elsewhere, guest, other = reader("handler"), reader("handler"), reader(), reader()
    form = (await here.open("/account")).form("/second-factor")
    assert (await here.send(form, current_password="a wrong one")).status == 422
    setup = await here.send(form, current_password=PASSWORD)
    assert ("<svg" in setup.html, "style=" in setup.html) == (True, False)
    assert (await here.send(setup.form(), code="no code")).status == 401
    assert await is_in(elsewhere)
    await phone.scan(here, setup)
    assert [await is_in(each) for each in (here, elsewhere)] == [True, False]

    asked = (await guest.send((await guest.open("/claims?text=1")).form(), login="handler", password=PASSWORD)).form()
    department.tokens["half"] = ticket = asked.values["ticket"][0]
    other.http.cookies.set("claimclock_session", ticket)
    assert [await is_in(each) for each in (guest, other)] == [False, False]
    assert (await department.http("half").get("/api/v1/claims")).status_code == 401
    code, others_csrf = phone.next_code(), (await other.open("/sign-in")).form().values["csrf"]
    assert (await other.send(asked, code=code, csrf=others_csrf)).status == 401
    assert (await guest.send(asked, code=f"{code[:3]} {code[3:]}")).url.endswith("/claims?text=1")

    late = (await other.sign_in("handler")).form()
    phone.now += timedelta(minutes=15)
    assert "Время на ввод кода вышло" in (await other.send(late, code=phone.next_code())).text
    assert logged(department.store, "sign_in") == [("handler", "password and code")]


async def test_a_code_works_once_even_when_sent_twice_at_once(department_on_each_database):
    department = department_on_each_database
    give_password(department, "handler")
    phone = Phone(department)
    await phone.enrol(Reader(department, "handler"))
    assert (await sign_in(Reader(department), phone.app.at(phone.now))).status == 401
    for code in (phone.next_code(), phone.recovery_codes[0].upper()):
        guests = [Reader(department), Reader(department)]
        forms = [(await each.sign_in("handler")).form() for each in guests]
        pages = await asyncio.gather(*(each.send(form, code=code) for each, form in zip(guests, forms, strict=True)))
        assert sorted(page.status for page in pages) == [200, 401]
    with department.store.db.read() as connection:
        stored = connection.scalars(select(recovery_codes.c.digest)).all()
    assert (len(stored), [code for code in phone.recovery_codes if code[:6] + code[7:13] in str(stored)]) == (9, [])


async def test_guessing_codes_is_throttled_and_the_password_buys_no_more(department, reader, phone):
    await phone.enrol(reader("handler"))
    guest = reader()
    form = (await guest.sign_in("handler")).form()
    assert [(await guest.send(form, code="١٢٣")).status for _ in range(8)] == [401] * 5 + [429] * 3
    assert (await sign_in(guest, phone.next_code())).status == 429
    assert logged(department.store, "sign_in_failed") == [("handler", "code")] * 5 + [("handler", "throttled: code")]
    phone.now += timedelta(minutes=16)
    assert (await sign_in(guest, phone.next_code())).path == "/"


async def test_renewing_moving_and_turning_off_ask_for_the_password(department, reader, phone):
    handler = reader("handler")
    await phone.enrol(handler)
    first_app = phone.app
    await phone.enrol(handler)
    assert (await sign_in(reader(), first_app.at(phone.now + timedelta(seconds=30)))).status == 401
    form = (await handler.open("/account")).form("/second-factor")
    form.action = "/account/second-factor/codes"
    assert (await handler.send(form)).status == 422
    renewed = codes_on(await handler.send(form, current_password=PASSWORD))
    assert [(await sign_in(reader(), codes[0])).status for codes in (phone.recovery_codes, renewed)] == [401, 200]
    form.action = "/account/second-factor/off"
    assert (await handler.send(form)).status == 422
    await handler.send(form, current_password=PASSWORD)
    assert (await reader().sign_in("handler")).path == "/"
    said = [what.removeprefix("handler: second factor") for _, what in logged(department.store, "user_changed")]
    assert said == [" turned on", " replaced", "'s recovery codes renewed", " turned off"]


async def test_requiring_it_ends_open_sessions_and_keeps_the_unsent_form(department, reader, phone, user_command):
    admin, handler = reader("admin"), reader("handler")
    typed = (await handler.open("/account")).form("/tokens")
    await admin.send((await admin.open("/staff/handler")).form("/second-factor"))
    assert [await is_in(each) for each in (handler, admin)] == [False, True]

    asked = await handler.send(typed, label="Учёт", expires="30")
    setup = await handler.send(asked.form(), login="handler", password=PASSWORD)
    assert not await is_in(handler)
    page = await handler.send((await phone.scan(handler, setup)).form())
    assert (len(phone.recovery_codes), "Учёт" in page.text) == (10, True)
    turning_off = page.form("/second-factor")
    turning_off.action += "/off"
    assert (await handler.send(turning_off, current_password=PASSWORD)).status == 409

    handler.http.cookies.delete("claimclock_session")
    asked = await handler.send(typed, label="Склад", expires="30")
    asked = await handler.send(asked.form(), login="handler", password=PASSWORD)
    asked = await handler.send(asked.form(), code="a wrong one")
    assert "Склад" in (await handler.send(asked.form(), code=phone.next_code())).text

    await admin.send((await admin.open("/staff/handler")).form("/reset"))
    assert not await is_in(handler)
    assert "Настройка второго фактора" in (await handler.sign_in("handler")).text
    await admin.send((await admin.open("/staff")).form("/second-factor"))
    assert not await is_in(admin)
    assert user_command("second-factor", "--everyone", "--optional") == {"required_of_everyone": False}
    assert not user_command("second-factor", "handler", "--optional")["required_of_user"]
    assert (await handler.sign_in("handler")).path == "/"


async def test_a_reset_or_a_deactivation_stops_a_sign_in_that_is_half_done(department, reader, phone, user_command):
    await phone.enrol(reader("handler"))
    guest = reader()
    asked = (await guest.sign_in("handler")).form()
    department.change_user("handler", active=False)
    assert (await guest.send(asked, code=phone.next_code())).status == 401
    department.change_user("handler", active=True)
    assert not user_command("second-factor", "handler", "--reset")["enrolled"]
    assert "Начните заново" in (await guest.send(asked, code=phone.next_code())).text
    assert "either a LOGIN or --everyone" in user_command("second-factor", "--require")
