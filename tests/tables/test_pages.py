"""Rates and days off that an admin enters."""

from datetime import date
from decimal import Decimal

from claimclock.store.tables import claims
from tests.pages.reader import Reader
from tests.support.cases import unpaid_act
from tests.support.daily_info import KNOWN_THROUGH
from tests.support.mail import eventually


async def test_an_open_claim_follows_a_day_off_and_its_removal(department):
    def listed_due():
        with department.store.db.read() as connection:
            return connection.execute(claims.select()).one().due

    await department.register(unpaid_act())
    admin, was = Reader(department, "admin"), listed_due()
    form = (await admin.open("/tables")).form("/days")
    for _ in range(2):
        page = await admin.send(form, days_off="21.03.2025")
    assert page.text.count("Внесено: 21.03.2025 — выходной") == 1
    await eventually(lambda: listed_due() == "2025-03-24")
    assert "Убрано: 21.03.2025" in (await admin.send(page.form("/remove"))).text
    await eventually(lambda: listed_due() == was == "2025-03-21")


async def test_rates_regions_and_years_are_entered_and_slips_are_refused(department):
    admin, day = Reader(department, "admin"), f"{KNOWN_THROUGH:%d.%m.%Y}"
    page = await admin.open("/tables")
    rates, days = page.form("/rates"), page.form("/days")
    for form, typed, why in (
        (rates, {"day": day, "percent": "1,35"}, "неправдоподобна"),
        (rates, {"day": day}, "обязательное поле"),
        (rates, {"confirmed_through": "01.01.2090"}, "нужна дата"),
        (days, {"days_off": "08.05.2028", "working_days": "08.05.2028"}, "и как выходной"),
        (days, {"days_off": "30.02.2028"}, "30.02.2028"),
    ):
        refused = await admin.send(form, typed)
        assert (refused.status, why in refused.text) == (422, True), typed
    await admin.send(rates, day=day, percent="13,5")
    await admin.send(days, days_off="08.05.2028, 10.05.2028", working_days="29.04.2028", published_year="2028")
    await admin.send(days, days_off="30.08.2028", region="Татарстан")
    law = department.store.reference.law()
    assert (law.key_rate.on(KNOWN_THROUGH), law.calendar.is_published(2028)) == (Decimal("13.5"), True)
    assert [law.calendar.is_working(date(2028, *each)) for each in ((5, 8), (4, 29), (8, 30))] == [False, True, True]
    assert not law.calendar.in_region("Татарстан").is_working(date(2028, 8, 30))
    seen = await Reader(department, "handler").open("/tables")
    assert ("Татарстан" in seen.text, [form for form in seen.forms if "/tables" in form.action]) == (True, [])
