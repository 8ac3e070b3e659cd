"""Admins enter key rates and days off. All staff can see them."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import NamedTuple

from fastapi import APIRouter, Response

from claimclock.activities.key_rate import LAST_FAILURE
from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.law import updating
from claimclock.law.kept import KeptTables
from claimclock.law.updating import DaysEntry, RateEntry, Removal
from claimclock.store import kept_tables
from claimclock.store.database import get_mark
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.forms.fields import Field
from claimclock.web.pages.forms.form import Form, Group
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Admin, SignedIn, Values, Visit, redirect

router = APIRouter()
RATES_SHOWN = 8


class Kept(NamedTuple):
    """One thing in the tables, and the form's fields that remove it."""

    title: Text
    removal: dict[str, date | int | str]


@router.get("/tables")
def show_tables(visit: SignedIn) -> Response:
    return _shown(visit)


@router.post("/tables/rates")
def enter_rate(visit: Admin) -> Response:
    form, key_rate = _rate_form(visit, visit.form), visit.store.reference.law().key_rate
    try:
        entry = RateEntry.read(form.data(), form.date_order)
        return _saved(visit, lambda kept: updating.with_rate(kept, entry, key_rate, visit.today))
    except BadInput as error:
        return _shown(visit, rate=form.fail(error))


@router.post("/tables/days")
def enter_days(visit: Admin) -> Response:
    form = _days_form(visit, visit.form)
    listed = {name: form.value(name).replace(",", "\n").replace(";", "\n") for name in ("days_off", "working_days")}
    days = {name: [line.strip() for line in lines.splitlines() if line.strip()] for name, lines in listed.items()}
    try:
        entry = DaysEntry.read(form.data() | days, form.date_order)
        return _saved(visit, lambda kept: updating.with_days(kept, entry))
    except BadInput as error:
        return _shown(visit, days=form.fail(error))


@router.post("/tables/remove")
def remove(visit: Admin) -> Response:
    gone = Removal.read({name: visit.posted(name) or None for name in Removal.model_fields})
    return _saved(visit, lambda kept: updating.without(kept, gone))


def _saved(visit: Visit, edit: Callable[[KeptTables], KeptTables]) -> Response:
    visit.store.reference.law(kept_tables.change(visit.store.db, edit, visit.now, visit.user.login, visit.client))
    return redirect("/tables?done=saved")


def _rate_form(visit: Visit, values: Values) -> Form:
    known = Text("Обычно — до следующего заседания Банка России", "Usually up to the Bank's next meeting")
    fields = [
        Field("day", Text("Действует с", "In force from"), "day"),
        Field("percent", Text("Ставка, % годовых", "Rate, % a year"), "figure"),
        Field("confirmed_through", Text("Подтверждена по", "Confirmed through"), "day", hint=known),
    ]
    return Form([Group(fields)], visit.language, values)


def _days_form(visit: Visit, values: Values) -> Form:
    listed = Text("По одной дате в строке или через запятую", "One date to a line, or with commas between")
    regional = Text("Только для региональных выходных", "Only for a region's own days off")
    complete = Text("Его сроки перестанут быть предварительными", "Its due dates stop being provisional")
    fields = [
        Field("days_off", Text("Выходные дни", "Days off"), "prose", hint=listed),
        Field("working_days", Text("Рабочие субботы и воскресенья", "Working Saturdays and Sundays"), "prose"),
        Field("region", Text("Регион", "Region"), hint=regional),
        Field("published_year", Text("Год, внесённый полностью", "Year that is now complete"), "figure", hint=complete),
    ]
    return Form([Group(fields)], visit.language, values)


def _rates_in(kept: KeptTables) -> Iterator[Kept]:
    if kept.fetched:
        day = kept.fetched.through
        fetched = Text("Данные Банка России по {day}", "The Bank of Russia's data through {day}", day=day)
        yield Kept(fetched, {"fetched_through": day})
    for day, rate in sorted(kept.rates.items()):
        yield Kept(Text("Ставка {rate}% с {day}", "A rate of {rate}% from {day}", rate=rate, day=day), {"rate": day})
    if through := kept.confirmed_through:
        confirmed = Text("Ставка подтверждена по {day}", "The rate confirmed through {day}", day=through)
        yield Kept(confirmed, {"confirmed_through": through})


def _days_in(kept: KeptTables) -> Iterator[Kept]:
    calendar = kept.calendar
    for year in calendar.published_years:
        yield Kept(Text("{year} год внесён полностью", "{year} is complete", year=str(year)), {"year": str(year)})
    for day in sorted([*calendar.days_off, *calendar.working_days]):
        kind = Text("выходной", "a day off") if day in calendar.days_off else Text("рабочий день", "a working day")
        yield Kept(Text("{day} — {kind}", "{day}, {kind}", day=day, kind=kind), {"day": day})
    for region, days in calendar.regions.items():
        for day in days:
            title = Text("{day} — выходной ({region})", "{day}, a day off in {region}", day=day, region=region)
            yield Kept(title, {"day": day, "region": region})


def _only_in(one: KeptTables, other: KeptTables) -> list[Text]:
    theirs = {each.title.to("en") for each in (*_rates_in(other), *_days_in(other))}
    return [each.title for each in (*_rates_in(one), *_days_in(one)) if each.title.to("en") not in theirs]


def _shown(visit: Visit, rate: Form | None = None, days: Form | None = None) -> Response:
    with visit.store.db.read() as connection:
        revision, history = kept_tables.latest(connection), kept_tables.history(connection)
        failure = get_mark(connection, LAST_FAILURE)
    law, kept, failed = visit.store.reference.law(revision), revision.tables(), rate or days
    return page(
        visit,
        "law_tables.html",
        failed.status if failed else 200,
        rate_form=rate or _rate_form(visit, {}),
        days_form=days or _days_form(visit, {}),
        rates=sorted(law.key_rate.rates.items(), reverse=True)[:RATES_SHOWN],
        confirmed_through=law.key_rate.confirmed_through,
        last_year=str(max(law.calendar.published_years)),
        kept_rates=list(_rates_in(kept)),
        kept_days=list(_days_in(kept)),
        failure=failure,
        history=[(row, _only_in(now, was), _only_in(was, now)) for row, was, now in history],
        names=names_of(visit.staff()),
    )
