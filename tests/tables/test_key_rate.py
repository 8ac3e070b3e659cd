"""The key rate, as read from a stand-in for the Bank of Russia's service."""

import json
from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest
from typer.testing import CliRunner

from claimclock.activities.key_rate import MOSCOW, update_key_rate
from claimclock.basics.errors import ClaimclockError
from claimclock.cli.app import build_app
from claimclock.law import updating
from claimclock.settings import Settings
from claimclock.store import kept_tables
from claimclock.store.claims import Store
from claimclock.store.offline import reference_from_environment
from tests.support.daily_info import KNOWN_THROUGH, LAW, daily_info, envelope
from tests.support.mail import eventually

CHANGE, TODAY = (LAW.calendar.shift(KNOWN_THROUGH, days) for days in (10, 20))
NOW, EVE, WAS = datetime.combine(TODAY, time(12), MOSCOW), CHANGE - timedelta(1), LAW.key_rate.on(KNOWN_THROUGH)


@pytest.fixture
def bank():
    with daily_info() as service:
        service.changes = {CHANGE: "13.25"}
        yield service


@pytest.fixture
def new_store(tmp_path, bank):
    stores = []

    def opened(**given):
        stores.append(Store(Settings(data_dir=tmp_path, key_rate_url=bank.url, **given)))
        return stores[-1]

    yield opened
    for store in stores:
        store.db.close()


async def test_a_fetched_rate_reaches_other_machines_and_assess(new_store, database_url, tmp_path, monkeypatch):
    store = new_store(database_url=database_url)
    before = store.reference.fingerprint
    assert store.reference.key_rate_runs_out(TODAY)
    assert [await update_key_rate(store, NOW), await update_key_rate(store, NOW)] == [True, False]
    monkeypatch.setenv("CLAIMCLOCK_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("CLAIMCLOCK_DATABASE_URL", database_url or "")
    for reference in (store.reference, new_store(database_url=database_url).reference, reference_from_environment()):
        rate = reference.law().key_rate
        assert (rate.on(EVE), rate.on(CHANGE), rate.confirmed_through) == (WAS, Decimal("13.25"), TODAY)
        assert rate.changes == [*LAW.key_rate.changes, CHANGE]
        assert reference.fingerprint == store.reference.fingerprint != before
    assert not store.reference.key_rate_runs_out(TODAY)
    assert store.reference.key_rate_runs_out(TODAY + timedelta(14))


async def test_the_bank_overrules_what_people_typed_for_its_days(new_store, tmp_path):
    (tmp_path / "key-rate.yaml").write_text(f"{{confirmed_through: {EVE}, rates: {{{EVE}: 11}}}}")
    store, ahead = new_store(), TODAY + timedelta(5)
    for day in (TODAY, ahead):
        entry = updating.RateEntry(day=day, percent=Decimal(12))
        kept_tables.change(store.db, lambda kept, e=entry: updating.with_rate(kept, e, LAW.key_rate, TODAY), NOW, "a")
    await update_key_rate(store, NOW - timedelta(7))
    await update_key_rate(store, NOW)
    rate = store.reference.law().key_rate
    assert [rate.on(day) for day in (EVE, CHANGE, TODAY, ahead)] == [WAS, Decimal("13.25"), Decimal("13.25"), 12]


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda rows: "", "not a KeyRateXML answer"),
        (lambda rows: "<html><body>Down for repairs</body></html>", "not a KeyRateXML answer"),
        (lambda rows: envelope(rows)[:-200], "cut off"),
        (lambda rows: envelope(rows).replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "not a KeyRateXML answer"),
        (lambda rows: envelope([]), "no rates"),
        (lambda rows: envelope(rows[-3:]), "lacks working days"),
        (lambda rows: envelope(rows[:3]), "stops short"),
        (lambda rows: envelope([row for row in rows if row[0] != CHANGE]), "lacks working days"),
        (lambda rows: envelope([*rows, (TODAY, "13.00")]), "bad row"),
        (lambda rows: envelope([*rows[:-1], (TODAY, "NaN")]), "bad row"),
        (lambda rows: envelope([*rows[:-1], (TODAY, "1325")]), "bad row"),
        (lambda rows: envelope([*rows[:-1], (TODAY, "1.32")]), "not credible"),
        (lambda rows: envelope([*rows[:-1], (TODAY, "0")]), "not credible"),
        (lambda rows: envelope([*rows, ("2099-01-01", "13.25")]), "future date"),
        (lambda rows: envelope([(day, "12.34") for day, _ in rows]), "known to be"),
        (lambda rows: envelope(rows) + " " * 2**21, "larger than"),
    ],
)
async def test_a_bad_answer_changes_nothing(new_store, bank, spoil, why):
    store, bank.spoil = new_store(), spoil
    with pytest.raises(ClaimclockError) as raised:
        await update_key_rate(store, NOW)
    assert why in raised.value.text.to("en")
    assert kept_tables.latest_in(store.db).number == 0


def test_the_command_updates_a_new_data_folder_and_reports_a_failure(bank, tmp_path):
    def run(command):
        given = {"CLAIMCLOCK_DATA_DIR": str(tmp_path / "new"), "CLAIMCLOCK_KEY_RATE_URL": bank.url}
        return CliRunner().invoke(build_app("tables"), ["tables", command, "--json"], env=given)

    bank.status = 503
    assert "status 503" in run("update").exception.text.to("en")
    bank.status = 200
    updated = json.loads(run("update").stdout)
    assert (updated.pop("changed"), updated["percent"], updated["since"]) == (True, "13.25", str(CHANGE))
    assert json.loads(run("show").stdout) == updated


async def test_the_daily_run_is_off_until_it_is_set(new_department, bank):
    assert not Settings().key_rate_daily
    department = await new_department(key_rate_url=bank.url, key_rate_daily=True)
    await eventually(lambda: department.store.reference.law().key_rate.on(CHANGE) == Decimal("13.25"))
    assert len(bank.asked) == 1
