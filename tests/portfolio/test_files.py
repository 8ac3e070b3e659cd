"""Files of policies, as people keep them."""

from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO

import pytest
from xlsxwriter import Workbook

from claimclock.basics.errors import BadInput
from claimclock.portfolio import policies
from claimclock.portfolio.importing import PortfolioImport
from claimclock.registers.reading.options import Options
from claimclock.settings import Settings
from claimclock.store.claims import Store

HEAD = "№ договора;Страхователь;Дата начала;Дата окончания;Страховая сумма, руб.;Франшиза;Телефон;Агент\n"
FIRST = "АВ-1;Примерова Анна;01.01.2025;31.12.2025;1 500 000,50;1%;+7 900 000-00-01;Образцов\n"
SECOND = "АВ-2;ООО «Пример»;01.02.2025;31.01.2026;2 000 000;15 000;;\n"


def take(store, content, rulebook="rossiya-household", **more):
    given = content.encode("cp1251") if isinstance(content, str) else content
    run = PortfolioImport(store, given, Options(rulebook=rulebook), **more)
    run.run(datetime.now(UTC))
    return run


def counts(run):
    return run.outcome.added, run.outcome.updated, run.outcome.unchanged, len(run.outcome.problems)


def stored(store, number):
    with store.db.read() as connection:
        (held,) = policies.by_number(connection, number)
        return held.policy


def test_a_file_is_added_repeated_and_updated_by_a_lookalike_number(tmp_path, database_url):
    store = Store(Settings(data_dir=tmp_path, database_url=database_url))
    content = "Портфель на 2025 год\n" + HEAD + FIRST + SECOND + "Итого;;;;3 500 000,50\n"
    assert [counts(take(store, content, dry_run=dry)) for dry in (True, False)] == [(2, 0, 0, 0)] * 2
    again = take(store, content)
    assert (counts(again), again.outcome.notes[0].to("en")) == ((0, 0, 2, 0), "Columns not read: 'Агент'.")
    update = "Полис;Страховая сумма;Франшиза;Страхователь\nab - 1;;5000;ПРИМЕРОВА АННА\nAB-2;3000000;0;\n"
    assert [counts(take(store, update, rulebook)) for rulebook in (None, "maks-146.2")] == [(0, 2, 0, 0), (0, 0, 2, 0)]
    first, second = stored(store, "АВ-1"), stored(store, "АВ-2")
    assert (first.number, first.sum_insured, first.holder.name) == ("АВ-1", Decimal("1500000.50"), "Примерова Анна")
    assert (first.deductible.amount, first.deductible.percent, first.holder.phone) == (5000, None, "+7 900 000-00-01")
    assert (second.sum_insured, second.deductible, second.holder.kind) == (3_000_000, None, "company")
    store.db.close()


def test_a_row_tells_all_of_its_problems_and_comes_back_to_be_mended(store):
    content = "Полисы, тыс. руб.\nПолис;Страхователь;Начало;Окончание;Страховая сумма;Email\n"
    content += "В-3;;31.02.2025;31.12.2025;900;без почты\n"
    run = take(store, content)
    assert run.outcome.problems[0].column.split("; ") == ["Начало", "Страхователь", "Email"]
    mended = run.refused_file("a.csv", "ru").content.decode().replace('"";', "Образцов;").replace("31.02", "01.02")
    assert counts(take(store, mended.replace('"без почты"', "").encode())) == (1, 0, 0, 0)
    assert stored(store, "В-3").sum_insured == 900_000


def test_rows_of_one_policy_must_agree(store):
    twin = SECOND.replace("АВ-2", "AB-2").replace("2 000 000", "900 000")
    run = take(store, HEAD + FIRST + SECOND + FIRST.replace("АВ", "ab") + twin)
    assert (counts(run), [problem.row for problem in run.outcome.problems]) == ((1, 0, 1, 2), [3, 5])


@pytest.mark.parametrize(
    ("was", "now", "column"),
    [
        (";1%", ";1,5", "Франшиза"),
        ("31.12.2025", "", "Дата окончания"),
        ("АВ-1", "", "№ договора"),
        (";1%", ";1;%", ""),
    ],
)
def test_what_is_in_doubt_is_refused(store, was, now, column):
    (problem,) = take(store, HEAD + FIRST.replace(was, now)).outcome.problems
    assert column in problem.column


def test_a_workbook_with_a_series_a_period_and_a_merged_holder(store):
    with Workbook(out := BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(
            0, 0, ["Серия", "Номер", "Страхователь", "Срок страхования", "Страховая сумма, тыс. руб.", "Риски"]
        )
        sheet.write_row(1, 0, ["ИК", 17, "", "с 01.03.2025 по 28.02.2026", 750.5, "пожар, залив"])
        sheet.write_row(2, 0, ["ИД", 17, "", "с 01.03.2025 по 28.02.2026", 100, "все риски"])
        sheet.merge_range(1, 2, 2, 2, "Образцов Пётр")
    assert [counts(take(store, out.getvalue())) for _ in range(2)] == [(2, 0, 0, 0), (0, 0, 2, 0)]
    flat = stored(store, "ИК 17")
    assert (flat.sum_insured, flat.ends, set(flat.perils)) == (750_500, date(2026, 2, 28), {"fire", "water"})
    assert stored(store, "ИД 17").holder.name == "Образцов Пётр"


@pytest.mark.parametrize("content", ["а;б\n1;2\n", "Полис;Страховая сумма;Страховая сумма\n1;2;3\n"])
def test_a_file_that_cannot_be_understood_is_refused_whole(store, content):
    with pytest.raises(BadInput):
        take(store, content)


@pytest.mark.parametrize("perils", ["пожар и залив", "всё, кроме пожара", "без залива"])
def test_perils_are_never_half_read(store, perils):
    take(store, HEAD + FIRST)
    assert counts(take(store, f"Полис;Риски\nАВ-1;{perils}\n")) == (0, 0, 0, 1)


def test_a_number_may_come_with_its_day(store):
    take(store, HEAD + FIRST.replace("АВ-1", "№ 17 от 20.12.2024"))
    assert stored(store, "17").signed_on == date(2024, 12, 20)
