"""A unit in a heading or a title is applied, and never lost."""

import pytest

from claimclock.basics.errors import BadInput
from claimclock.registers.writing.refused_rows import refused_file
from tests.registers.support import as_csv, as_xlsx, audited, faults, notes, register, row, table


def instead_of(column, heading, cell, **more):
    cells = row(**more)
    cells.pop(column, None)
    return cells | {heading: cell}


def indemnity(content, **options):
    found = audited(content, **options)
    assert faults(found) == []
    return found.findings[0].indemnity


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Сумма ущерба, тыс. руб.", "412,5"),
        ("Сумма ущерба (в тысячах рублей)", 412.5),
        ("Ущерб, тыс. ₽", "412,500"),
        ("Ущерб, млн ₽", "0,4125"),
        ("Loss amount, RUB thousands", "412.50"),
        ("Сумма ущерба, млн руб.", "412,5 тыс."),
        ("Сумма ущерба", "412,5 тыс. руб."),
    ],
)
def test_a_sum_in_thousands_or_millions_is_read_in_full(save, heading, cell):
    assert indemnity(save(table(instead_of("amount", heading, cell)))) == 412_500


def test_a_mapped_heading_keeps_its_unit_and_a_default_has_none():
    content = register(instead_of("sum_insured", "Лимит, тыс.", "150", **{"Франшиза, тыс. руб.": None}))
    mapping = "columns: {'Лимит, тыс.': sum_insured}\ndefaults: {deductible: 60000}".encode()
    assert indemnity(content, mapping=mapping) == 140_000


def test_a_title_gives_its_unit_to_the_sums_that_name_none():
    rows = table(instead_of("sum_insured", "Страховая сумма, руб.", "300000", amount="412,5"))
    found = audited(as_csv([["Реестр убытков, в тыс. руб."], *rows]))
    assert found.findings[0].indemnity == 300_000 and "The title says 'тыс'" in notes(found)
    assert indemnity(as_csv([["Убытки свыше 100 тыс. руб."], *table(row())])) == 200_000


@pytest.mark.parametrize("title", [[], [["Реестр, тыс. руб."]]])
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_refused_row_comes_back_with_the_same_sums(title, form):
    size = "1000" if title else "1000000"
    cells = instead_of("amount", "Ущерб, тыс. руб.", "412,5", sum_insured=size, deductible=size[:-2], rulebook=None)
    found = audited(as_csv([*title, *table(cells)]))
    again = refused_file(found.register, found.problems, "r", "ru", form).content
    assert indemnity(again, rulebook="rossiya-household") == 402_500


@pytest.mark.parametrize(
    ("cells", "left"),
    [
        ({"Франшиза, %": 1}, 190_000),
        ({"Франшиза (%)": (0.005, "0.0%")}, 195_000),
        ({"Франшиза, руб.": 0, "Франшиза в процентах": "2"}, 180_000),
        ({"Франшиза, руб.": 5000, "Франшиза, %": "0,49"}, 195_000),
        ({"Франшиза, руб./%": 5000}, 195_000),
        ({"Вычет, %": 1}, 190_000),
    ],
)
def test_a_deductible_may_have_a_column_in_per_cent(cells, left):
    assert indemnity(as_xlsx(table(row(**cells))), mapping="columns: {'Вычет, %': deductible}".encode()) == left


def test_a_tiny_deductible_is_remarked_on():
    assert "read as a sum; if it is a percentage, add %. Row 2." in notes(audited(register(row(deductible="1"))))


def test_a_percentage_is_not_taken_for_a_sum():
    with pytest.raises(BadInput, match="'Ущерб, %' is in per cent, but amount is a sum"):
        audited(register(instead_of("amount", "Ущерб, %", "40")), mapping="columns: {'Ущерб, %': amount}".encode())
