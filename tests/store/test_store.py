"""The store's own promises, on SQLite and on PostgreSQL."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, date, datetime, timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from claimclock.basics.errors import ClaimclockError
from claimclock.settings import Settings
from claimclock.states.journal import Entry
from claimclock.states.steps import read_step
from claimclock.store import board, claims, feed, lists
from claimclock.store.all_tables import metadata
from claimclock.store.claims import Store
from claimclock.store.database import get_mark, set_mark
from claimclock.store.rows import penalty_on
from tests.support.cases import case, ready_for_the_act, unpaid_act


def test_processes_starting_together_migrate_to_exactly_the_declared_tables(tmp_path, database_url):
    settings = Settings(data_dir=tmp_path, database_url=database_url)
    with ThreadPoolExecutor() as threads:
        stores = list(threads.map(Store, [settings] * 3))
    with stores[0].db.write() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(ClaimclockError, match="a newer Claimclock wrote"):
        Store(settings)
    for store in stores:
        store.db.close()


def test_a_read_sees_one_moment(tmp_path, database_url):
    with closing(Store(Settings(data_dir=tmp_path, database_url=database_url)).db) as db:
        with db.read() as reading:
            assert get_mark(reading, "sample") is None
            with db.write() as writing:
                set_mark(writing, "sample", "new")
            assert get_mark(reading, "sample") is None
        # The same pooled connection, which must not stay as the read left it.
        with db.write() as writing:
            set_mark(writing, "sample", "newer")
        with db.read() as reading:
            assert get_mark(reading, "sample") == "newer"


async def test_a_claim_keeps_the_edition_that_it_was_opened_under(department_on_each_database):
    department = department_on_each_database
    old = await department.register(unpaid_act())
    built_in = department.store.reference.library().paths["rossiya-household"]
    own = department.store.settings.config / "rulebooks" / built_in.name
    own.parent.mkdir(parents=True)
    own.write_text(
        built_in.read_text().replace("percent_a_day: 0.01", "percent_a_day: 0.02").replace('day: "0.01"', "day: 0.02")
    )
    new = await department.register(unpaid_act())

    department.services.store = Store(department.store.settings)
    assert [department.show(claim)["penalty"]["next_day"] for claim in (old, new)] == ["20.00", "40.00"]
    department.store.db.close()


@pytest.mark.parametrize("rulebook", ["rossiya-mortgage", "maks-146.2"])
async def test_list_rows_and_the_board_give_the_penalty_without_the_claim_waking(department_on_each_database, rulebook):
    department, store = department_on_each_database, department_on_each_database.store
    paid_in_part = [
        {"step": "sign_act", "at": "2025-03-05"},
        {"step": "record_payment", "at": "2025-05-05", "amount": "3333.33"},
    ]
    late = await department.register(
        case(rulebook, [*ready_for_the_act(), *paid_in_part, {"step": "pay_penalty", "amount": "10"}])
    )
    not_yet_due = await department.register(case(rulebook, [*ready_for_the_act(), {"step": "sign_act"}]))
    now = datetime.now(store.settings.zone)
    with store.db.read() as connection:
        loaded = [store.load(connection, claim) for claim in (late, not_yet_due)]
        # Interest changes with the year, and the claim wakes for that.
        days = 40 if rulebook == "rossiya-mortgage" else min(40, (date(now.year, 12, 31) - now.date()).days)
        for ahead in range(days + 1 if days else 0):
            then = now + timedelta(days=ahead)
            owed = [store.assess(each, then).penalty_owed for each in loaded]
            assert [penalty_on(each.row, then.date()) for each in loaded] == owed
            assert board.penalty_totals(connection, then.date()).owed == sum(owed)
        assert loaded[0].row.penalty_rate and loaded[1].row.penalty_rate


async def test_the_boards_counts_match_their_lists(department_on_each_database):
    department, store, now = department_on_each_database, department_on_each_database.store, datetime.now(UTC)
    deferred = [
        *ready_for_the_act(),
        {"step": "defer", "at": "2025-03-05", "ground": "criminal_case", "reference": "1"},
    ]
    again = [
        {"step": name, "at": "2025-03-05", "documents": [document]}
        for document in ("Смета", "Чек")
        for name in ("request_documents", "receive_documents")
    ]
    await department.register(unpaid_act())
    await department.register(case("yuzhuralzhaso-2015", deferred))
    await department.register(
        case("maks-146.2", [*ready_for_the_act(), *again, {"step": "sign_act", "for_approval": True}])
    )
    department.change_user("handler", active=False)
    await department.register(
        case(notified=now.isoformat(), claim={"occurred_at": now.isoformat()}, terms={"inspection": "5 hours"}), "admin"
    )

    with store.db.read() as connection:
        counts = board.view_counts(store, connection, now)
        assert counts == {
            "open": 4, "overdue": 2, "due_soon": 1, "stalled": 2, "long_deferred": 1, "unassigned": 4,
            "undelivered": 0, "approval": 1, "restarted": 1, "penalty": 1, "uploads": 0,
            "to_confirm": 0, "same_number": 0,
        }  # fmt: skip
        assert {
            view: len(lists.list_claims(store, connection, lists.Filter((view,)), now)) for view in counts
        } == counts
        trends = board.trends(store, connection, now)
    assert (trends.ageing, trends.by_rulebook["rossiya-household"]) == ([1, 0, 0, 0, 0, 3], (2, 1, 0))


async def test_the_feed_gives_each_event_once_while_steps_are_being_taken(department_on_each_database):
    department, seen = department_on_each_database, []
    ids = [await department.register(case()) for _ in range(4)]

    async def write(claim):
        for number in range(8):
            await department.take(claim, "note", text=str(number))

    async with department.http("handler") as http:
        writers, cursor = asyncio.gather(*map(write, ids)), 0
        while True:
            finished = writers.done()
            page = (await http.get(f"/api/v1/events?cursor={cursor}&limit=5")).json()
            seen, cursor = seen + page["items"], page["next_cursor"]
            if finished and not page["items"]:
                break
        assert (await http.get("/api/v1/events?limit=1000")).json()["items"] == seen
    for claim in ids:
        assert [event["entry"] for event in seen if event["claim_id"] == claim] == [None, *range(8)]


async def test_the_feed_does_not_skip_an_event_that_commits_after_a_later_one(new_department, postgres_url):
    department = await new_department(database_url=postgres_url)
    slow, quick = await department.register(case()), await department.register(case())
    with department.store.db.write() as open_transaction:
        serial = department.store.load(open_transaction, slow).row.serial
        claims.append(open_transaction, serial, [Entry(0, read_step({"step": "note", "text": "x"}), datetime.now(UTC))])
        await department.take(quick, "note", text="y")
        first = feed.events_after(department.store.db, 0, 100)
    rest = feed.events_after(department.store.db, first[-1]["cursor"], 100)
    assert [event["claim_id"] for event in first + rest] == [slow, quick, quick, slow]
