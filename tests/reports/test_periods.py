"""What counts in which period, and for whom."""

import io
import json
import tarfile
from contextlib import closing
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook
from sqlalchemy import func, select

from claimclock.activities.bookkeeping import Bookkeeper
from claimclock.basics.errors import BadInput
from claimclock.cli import main
from claimclock.reports.figures import SUMS
from claimclock.reports.scope import Scope
from claimclock.reports.summary import NotReady, make_report
from claimclock.reports.workbook import report_workbook
from claimclock.reports.workload import deadlines_due, workload
from claimclock.settings import Settings
from claimclock.store import posting, tables
from claimclock.store.claims import Store
from tests.domain.sample import LIBRARY, moscow
from tests.registers.support import NOW, SAMPLE, imported
from tests.reports.books import Books
from tests.store.test_upgrade import RELEASED
from tests.support.cases import case, paid_and_closed, ready_for_the_act, unpaid_act

MARCH, APRIL, YEAR = ("2025-03-01", "2025-03-31"), ("2025-04-01", "2025-04-30"), ("2025-01-01", "2025-12-31")
# 0.1% a day, so 200 roubles a day on the sample act from 22 March.
PENALTY = {"terms": {"penalty": "0.1% a day"}}


def waiting(books):
    with books.store.db.read() as connection:
        return posting.behind(books.store, connection, books.now.date())


def test_a_backdated_payment_changes_the_past_as_known_now_and_not_as_it_stood(books_on_each_database):
    books = books_on_each_database
    claim = books.register(unpaid_act(**PENALTY))
    before = books.totals(*MARCH)
    assert (before["reserve_closing"], before["penalty_accrued"], before["deadlines_missed"]) == (200_000, 2000, 1)
    books.take(claim, "2025-04-10", "record_payment", at="2025-03-20", amount="200000")

    assert books.totals(*MARCH, known="then") == before
    now = books.totals(*MARCH)
    assert (now["paid"], now["reserve_used"], now["median_days"], now["on_time"]) == (200_000, -200_000, 17, 100)
    assert (now["breaches_lifted"], now["penalty_lifted"]) == (1, 4000)
    assert not now.keys() & {"reserve_closing", "penalty_accrued", "deadlines_missed"}
    assert books.behind("paid", *MARCH).total == 200_000
    assert [books.behind(name, *MARCH).total for name in ("settled", "median_days")] == [1, 17]
    assert books.behind("paid", *MARCH, known="then").items == []


def test_a_bounce_counts_when_the_money_came_back_and_the_claim_is_settled_when_it_went_again(books):
    claim = books.register(paid_and_closed())
    books.take(claim, "2025-04-02", "record_bounce", amount="200000", fault="insurer")
    books.take(claim, "2025-05-05", "record_payment", amount="200000", reference="2")
    assert books.totals(*MARCH)["paid"] == 200_000 and "settled" not in books.totals(*MARCH)
    assert (books.totals(*APRIL)["paid"], books.totals(*APRIL)["reserve_closing"]) == (-200_000, 200_000)
    year = books.totals(*YEAR)
    assert (year["paid"], year["paid_on_acts"], year["bounced"], year["mean_days"]) == (200_000, 400_000, -200_000, 63)


def test_advances_awards_refusals_and_recoveries_each_have_their_figure(books):
    advanced, refused = (books.register(case(steps=ready_for_the_act())) for _ in range(2))
    books.take(advanced, "2025-04-01", "record_advance", amount="30000")
    books.take(
        refused,
        "2025-04-01",
        "refuse",
        ground="exclusion",
        clause=next(iter(LIBRARY.get("rossiya-household").exclusions)),
        reason="Поджог",
    )
    award = {"by": "court", "reference": "2-1", "due": "2025-06-01", "indemnity": "100000", "fine": "50000"}
    books.take(refused, "2025-05-05", "record_award", **award)
    books.take(refused, "2025-05-06", "record_payment", amount="150000")
    books.take(refused, "2025-05-07", "name_liable", liable="Сосед")
    books.take(refused, "2025-05-08", "record_recovery", amount="7000")
    expected = {"paid": 180_000, "paid_in_advance": 30_000, "paid_on_awards": 150_000, "award_extras": 50_000}
    expected |= {"refused": 1, "refused_sum": 200_000, "refusals_revoked": 1, "recovered": 7000, "settled": 1}
    assert books.totals(*YEAR).items() >= expected.items()


def test_a_cancelled_claim_counts_for_nothing_though_it_did_before_that_was_known(books):
    claim = books.register(unpaid_act())
    books.take(claim, "2025-04-10", "cancel", reason="Заведено по ошибке")
    assert books.totals(*YEAR) == books.totals(*APRIL, known="then") == {}
    assert books.totals(*MARCH, known="then")["reported"] == 1


def test_a_claim_that_changes_hands_takes_its_reserve_and_leaves_its_past(books):
    claim = books.register(unpaid_act(**PENALTY))
    books.take(claim, "2025-04-11", "assign", handler="boris")
    anna, boris = (books.totals(*APRIL, handler=login) for login in ("anna", "boris"))
    assert anna == {"reserve_opening": 200_000, "reserve_handed_over": -200_000, "penalty_accrued": 2000}
    assert boris == {"reserve_handed_over": 200_000, "reserve_closing": 200_000, "penalty_accrued": 4000}
    assert [group.key for group in books.report(*MARCH).by["handler"]] == ["anna"]


def test_a_reserve_follows_what_another_claim_takes_from_the_policy(books):
    policy = {"number": "П-общий", "sum_insured": "250000"}
    first, _ = (books.register(case(steps=ready_for_the_act(), **policy)) for _ in range(2))
    assert books.totals(*YEAR)["reserve_closing"] == 400_000
    books.take(first, "2025-04-01", "sign_act")
    assert books.totals(*YEAR)["reserve_closing"] == 250_000


def test_a_waiting_claim_needs_no_posting_for_a_year_and_a_new_calendar_reaches_only_its_years(books):
    books.register(unpaid_act(**PENALTY))
    books.register(case(notified="2023-03-03T10:00", steps=[{"step": "withdraw", "at": "2023-03-04"}]))
    books.totals(*YEAR)
    books.now = moscow("2026-06-30T12:00")
    assert waiting(books) == [] and books.totals("2026-06-01", "2026-06-30")["penalty_accrued"] == 6000
    (books.store.settings.config / "calendar.yaml").write_text("days_off: [2025-03-21]")
    assert waiting(books) == [1]
    assert books.totals(*MARCH)["penalty_accrued"] == 1400
    books.now = moscow("2028-06-30T12:00")
    assert books.totals("2028-06-01", "2028-06-30")["penalty_accrued"] == 6000


def test_no_figure_is_given_until_every_claim_is_in_and_the_worker_posts_them_once_it_is_quiet(books, monkeypatch):
    monkeypatch.setattr(posting, "CLAIMS_A_BATCH", 1)
    for _ in range(3):
        books.register(paid_and_closed())
    with pytest.raises(NotReady, match="take in: 2"):
        make_report(books.store, books.scope(*YEAR), books.now, seconds=0)
    bookkeeper = Bookkeeper(books.store, lambda: books.now)
    bookkeeper.look()
    assert waiting(books) == [2, 3]
    bookkeeper.look()
    assert waiting(books) == []


def test_a_claim_that_cannot_be_read_is_named_and_the_rest_are_counted(books):
    for _ in range(2):
        books.register(paid_and_closed())
    with books.store.db.write() as connection:
        connection.execute(tables.journal.update().where(tables.journal.c.claim == 2).values(body="{}"))
    report = books.report(*YEAR)
    assert report.totals["reported"] == 1 and "У-2" in str(report.notes[0]) and waiting(books) == []


@pytest.mark.parametrize(
    ("field", "given"),
    [
        ("since", {"since": "31.02.2025"}),
        ("since", {"since": "2026-01-01"}),
        ("through", {"through": "2024-01-01"}),
        ("known", {"known": "later"}),
        ("peril", {"peril": "fier"}),
        ("handler", {"handler": "a\0"}),
    ],
)
def test_a_mistaken_question_names_its_field(books, field, given):
    books.register(paid_and_closed())
    with pytest.raises(BadInput) as refused:
        books.report(**{"since": "2025-01-01", "through": "2025-12-31"} | given)
    assert [problem.field for problem in refused.value.problems] == [field]


@pytest.mark.parametrize(
    ("through", "grain", "count"),
    [("2025-02-11", "day", 2), ("2025-03-10", "week", 5), ("2026-01-31", "month", 12), ("2026-02-01", "quarter", 5)],
)
def test_a_chart_has_at_most_twelve_parts(through, grain, count):
    found, parts = Scope(date(2025, 2, 10), date.fromisoformat(through)).parts()
    assert (found, len(parts), parts[0][0], str(parts[-1][1])) == (grain, count, date(2025, 2, 10), through)


def test_the_claims_journal_adds_up_to_the_totals_and_keeps_text_as_text(books_on_each_database):
    books = books_on_each_database
    books.register(paid_and_closed(holder={"name": "=1+1"}))
    books.register(unpaid_act(**PENALTY), handler=None)
    for period in (MARCH, APRIL):
        file = report_workbook(books.store, books.scope(*period), books.now, "en")
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        heads, *rows = book.get_sheet_by_name("Claims journal").to_python()
        columns, totals = dict(zip(heads, zip(*rows, strict=True), strict=True)), books.report(*period).totals
        assert {name: sum(filter(None, columns[str(each.title)])) for name, each in SUMS.items()} == {
            name: totals[name] for name in SUMS
        }
        assert columns["Holder"][0] == ("=1+1" if period is MARCH else "Анна Примерова")
        assert columns["Handler"][-1] == "Unassigned"
    assert book.sheet_names == ["Totals", "By handler", "By rulebook", "By peril", "Claims journal"]


def test_claims_that_the_first_release_stored_are_in_the_report(tmp_path):
    with tarfile.open(RELEASED) as archive:
        archive.extractall(tmp_path, filter="data")
    books = Books(Store(Settings(data_dir=tmp_path)))
    with closing(books.store.db), books.store.db.read() as connection:
        books.now = connection.scalar(select(func.max(tables.journal.c.recorded_at)))
        stored = [books.store.load(connection, each) for each in connection.scalars(select(tables.claims.c.id)).all()]
        report = books.report("2000-01-01", "2099-01-01")
    assert report.totals["reported"] == len(stored)
    assert report.totals["paid"] == sum(each.claim.facts.paid() for each in stored) > 0
    assert report.totals["reserve_closing"] == sum(books.store.assess(each, books.now).reserve for each in stored)


def test_imported_claims_count_on_their_own_days_and_were_not_known_then(books):
    added = imported(books.store, SAMPLE.encode()).added
    books.now = NOW
    with books.store.db.read() as connection:
        stored = [books.store.load(connection, each) for each in connection.scalars(select(tables.claims.c.id)).all()]
    totals = books.totals("2000-01-01", NOW.date())
    assert totals["reported"] == added and totals["paid"] == sum(each.claim.facts.paid() for each in stored) > 0
    assert totals["deadlines_missed"] == sum(each.row.deadlines_missed for each in stored)
    assert books.totals("2000-01-01", NOW.date() - timedelta(days=1), known="then") == {}


def test_the_board_counts_each_handlers_deadlines_by_working_day_with_their_absences(books_on_each_database):
    books, now = books_on_each_database, moscow("2025-03-15T12:00")
    books.add_user("boris")
    books.add_user("anna", absent_from="2025-03-20", absent_through="2025-03-24", deputy="boris")
    claim, _ = (books.register(unpaid_act(), on="2025-03-12T12:00") for _ in range(2))
    board = workload(books.store, now)
    anna, boris = board.lines
    assert [slot.day.day for slot in board.slots] == [17, 18, 19, 20, 21, 24, 25, 26, 27, 28]
    assert [load.deadlines for load in anna.days] == [0, 0, 0, 0, 2, 0, 0, 0, 0, 0]
    assert [load.acting and load.acting.login for load in anna.days[2:7]] == [None, "boris", "boris", "boris", None]
    assert not any(load.deadlines or load.away for load in boris.days)
    found, count = deadlines_due(books.store, now, "anna", board.slots[4].since, board.slots[4].through, 0, 50)
    assert (count, {each.due for each in found}) == (2, {date(2025, 3, 21)})
    books.take(claim, "2025-03-15", "assign", handler="boris")
    assert [line.days[4].deadlines for line in workload(books.store, now).lines] == [1, 1]
    books.take(claim, "2025-03-20", "record_payment", amount="200000")
    assert workload(books.store, moscow("2025-03-25T12:00")).lines[0].overdue == 1


def test_the_command_prints_a_report_lists_a_figure_and_writes_a_workbook(books, monkeypatch, capsys, tmp_path):
    books.register(paid_and_closed())
    monkeypatch.setenv("CLAIMCLOCK_DATA_DIR", str(tmp_path))

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["claimclock", "report", "--since", "01.01.2025", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code or 0, "".join(capsys.readouterr())

    code, printed = run("--by", "peril")
    assert code == 0 and "200,000.00" in printed and "Fire" in printed
    answer = json.loads(run("--json")[1])
    assert Decimal(answer["totals"]["paid"]) == 200_000 and answer["through"] >= str(datetime.now(UTC).date())
    assert "У-1" in run("--figure", "paid")[1]
    assert run("--out", str(tmp_path / "year.xlsx"))[0] == 0 and (tmp_path / "year.xlsx").read_bytes()[:2] == b"PK"
    code, printed = run("--figure", "payed")
    assert code == 2 and "--figure" in printed


def test_a_day_that_a_register_did_not_give_measures_no_time_to_settle(books):
    register = (
        "Номер дела;Номер полиса;Страхователь;Дата события;Дата заявления;Сумма выплаты;Дата выплаты\n"
        "1;П-1;Анна Примерова;01.03.2025;03.03.2025;1000;13.03.2025\n"
        "2;П-2;Борис Образцов;01.03.2025;03.03.2025;500;\n"
    )
    assert imported(books.store, register.encode(), rulebook="rossiya-household").added == 2
    totals = books.totals(*YEAR)
    assert (totals["reported"], totals["paid"], totals["settled"], totals["mean_days"]) == (2, 1500, 1, 10)
