"""A register as people really save it gives the same result as a clean one, or a message that names the cause."""

import re
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from claimclock.basics.errors import BadInput, Invalid
from claimclock.basics.numbers import parse_money
from claimclock.registers.columns import COLUMNS
from claimclock.registers.reading import headings
from claimclock.registers.reading.cells import money
from claimclock.registers.reading.options import Mapping
from tests.registers.support import (
    EXAMPLES,
    FILES,
    SAMPLE,
    as_csv,
    as_xlsx,
    audited,
    edited,
    faults,
    notes,
    register,
    report,
    row,
    sample_rows,
    table,
)

HEADER, *CLAIMS = ROWS = sample_rows()
NAMES = [headings.Vocabulary(Mapping()).column(text) for text in HEADER]
DATE, SUM = r"(\d\d)\.(\d\d)\.(\d{4})", r"(\d[\d ]*),(\d\d)"


@pytest.fixture(scope="module")
def clean():
    found = report(SAMPLE.encode())
    assert (found["totals"]["claims"], found["totals"]["penalty"], found["refused"]) == (6, "279.30", [])
    return found


def respelled(pattern, spelling):
    return [HEADER, *([re.sub(pattern, spelling, cell) for cell in each] for each in CLAIMS)]


def typed(cell):
    if found := re.fullmatch(DATE + r"(?: (\d\d):(\d\d))?", cell):
        day, month, year, *clock = (int(part) for part in found.groups() if part)
        return datetime(year, month, day, *clock)  # noqa: DTZ001
    if re.fullmatch(SUM, cell):
        return float(cell.replace(" ", "").replace(",", "."))
    return (int(cell), "000000") if cell.isdigit() else (0.01, "0%") if cell == "1%" else cell


def serial(cell, epoch):
    value = typed(cell)
    return (value - epoch).total_seconds() / 86400 if isinstance(value, datetime) else cell


TYPED = [[typed(cell) for cell in each] for each in ROWS]
ZERO_1900, ZERO_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)  # noqa: DTZ001
HOUSEHOLD = "ОСАО Россия. ПРАВИЛА страхования имущества граждан"
MONTHS = "января февраля марта апреля мая июня июля августа сентября октября ноября декабря".split()  # noqa: SIM905
VARIANTS = {
    "bom": lambda: as_csv(ROWS, encoding="utf-8-sig"),
    "utf-16 with tabs": lambda: as_csv(ROWS, "\t", "utf-16"),
    "windows-1251": lambda: as_csv(ROWS, encoding="cp1251"),
    "commas": lambda: as_csv(ROWS, ","),
    "sep line": lambda: b"sep=|\r\n" + as_csv(ROWS, "|"),
    "reversed columns": lambda: as_csv([each[::-1] for each in ROWS]),
    "upper case": lambda: as_csv([[cell.upper() for cell in HEADER], *CLAIMS]),
    "plain names": lambda: as_csv([NAMES, *CLAIMS]),
    "english": lambda: as_csv([[COLUMNS[name].title.en for name in NAMES], *CLAIMS]),
    "1C names": lambda: as_csv([[cell.title().replace(" ", "") for cell in HEADER], *CLAIMS]),
    "units in headings": lambda: as_csv([[re.sub("(Сумма.*)", "\\1,\nруб.", cell) for cell in HEADER], *CLAIMS]),
    "iso": lambda: as_csv(respelled(DATE, r"\3-\2-\1")),
    "month names": lambda: as_csv(respelled(DATE, lambda m: f"{int(m[1])} {MONTHS[int(m[2]) - 1]} {m[3]} г.")),
    "1C midnights": lambda: as_csv(respelled(DATE + "$", r"\g<0> 0:00:00")),
    "slashes, day first": lambda: as_csv(respelled(DATE, r"\1/\2/\3")),
    "slashes, month first": lambda: as_csv(respelled(DATE, r"\2/\1/\3")),
    "serials in csv": lambda: as_csv([[serial(c, ZERO_1900) for c in each] for each in ROWS]),
    "roubles and thin spaces": lambda: as_csv(respelled(SUM, lambda m: m[0].replace(" ", "\u202f") + "\u00a0₽")),
    "12,500.50": lambda: as_csv(respelled(SUM, lambda m: f"{m[1].replace(' ', ',')}.{m[2]}".removesuffix(".00"))),
    "float noise": lambda: SAMPLE.replace("184 300,50", "184300.49999999").encode(),
    "float noise in groups": lambda: SAMPLE.replace("184 300,50", "184 300,49999999999").encode(),
    "roubles and kopecks": lambda: as_csv(respelled(SUM, r"\1 руб. \2 коп.")),
    "kopecks after a dash": lambda: as_csv(respelled(SUM, r"\1-\2")),
    "a Latin letter in headings": lambda: as_csv([[cell.replace("С", "C") for cell in HEADER], *CLAIMS]),
    "Excel's empty date": lambda: as_csv([[*each[:-1], each[-1] or "00.01.1900"] for each in ROWS]),
    "dashes for nothing": lambda: as_csv([[cell or "—" for cell in each] for each in ROWS]),
    "text formulas": lambda: re.sub(r";(000\d+);", r';="\1";', SAMPLE).encode(),
    "titles of rulebooks": lambda: SAMPLE.replace("rossiya-household", HOUSEHOLD).encode(),
    "xlsx of text": lambda: as_xlsx(ROWS),
    "xlsx of values": lambda: as_xlsx(TYPED),
    "xlsx with inline text": lambda: as_xlsx(TYPED, in_memory=False, constant_memory=True),
    "xlsx from 1904": lambda: as_xlsx(TYPED, date_1904=True),
    "xlsx of 1904 serials": lambda: as_xlsx([[serial(c, ZERO_1904) for c in each] for each in ROWS], date_1904=True),
    "xlsx with noise": lambda: as_xlsx([[184300.49999999 if c == 184300.5 else c for c in each] for each in TYPED]),
    "xls": (FILES / "register.xls").read_bytes,
    "ods": (FILES / "register.ods").read_bytes,
}  # fmt: skip


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_gives_what_the_clean_file_gives(variant, clean):
    assert report(VARIANTS[variant]()) == clean


def test_no_two_columns_share_a_heading():
    vocabulary = headings.Vocabulary(Mapping())
    misread = [(name, text) for name in COLUMNS for text in headings.spellings(name) if vocabulary.column(text) != name]
    assert misread == []


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_titles_totals_and_repeated_headings_are_counted_and_rows_keep_their_numbers(save):
    numbering, totals = [str(n + 1) for n in range(len(HEADER))], ["Итого:", *[""] * 15, "838 000,50"]
    spoiled = [*CLAIMS[5][:9], "31.02.2025", *CLAIMS[5][10:]]
    rows = [
        ["Реестр убытков за 2025 год"],
        [],
        HEADER,
        numbering,
        ["Март 2025"],
        *CLAIMS[:5],
        [],
        HEADER,
        spoiled,
        totals,
    ]
    found = audited(save(rows))
    assert [each.row for each in found.findings] == [6, 7, 8, 9, 10]
    assert faults(found) == [(13, "Дата события", "'31.02.2025' is no real date or time")]
    assert found.register.skipped == 5
    for said in ("caption. Rows 1, 5.", "headings. Rows 4, 12.", "totals. Row 14."):
        assert said in notes(found)


def test_a_row_with_only_a_number_is_refused_and_not_taken_for_a_caption():
    assert [each.row for each in audited(as_csv([*ROWS, ["ОБР-7/25"]])).problems] == [8]


def test_a_line_break_in_a_cell_and_a_sep_line_take_no_row_number():
    content = b"sep=;\n" + register(row(description="две\nстроки"), row("У-2", peril="?"))
    assert [each.row for each in audited(content).problems] == [3]


def test_merged_headings_on_two_rows_are_read_together():
    names, cells = table(row())

    def merged(_book, sheet):
        for column, name in enumerate(names):
            sheet.merge_range(0, column, 1, column, name)
        sheet.merge_range(0, len(names), 0, len(names) + 1, "Выплата")
        sheet.write_row(1, len(names), ["Дата", "Сумма, руб."])

    (claim,) = audited(as_xlsx([[], [], [*cells, "12.03.2025", "150000"]], merged)).findings
    assert (claim.row, claim.paid, claim.outstanding) == (3, 150000, 50000)


def test_one_sum_merged_over_two_claims_is_counted_for_neither():
    rows = table(row(), row("У-2", amount=None))
    place = rows[0].index("amount")
    found = audited(as_xlsx(rows, lambda _, sheet: sheet.merge_range(1, place, 2, place, 200000)))
    said = "one sum spans several rows; give each claim one row, and a further payment the column 'Payment date 2'"
    assert faults(found) == [(n, "amount", said) for n in (2, 3)]


def test_an_unknown_column_is_named_once():
    found = audited(register(row(**{"Дата выплаты (план)": "12.03.2025"}), row("У-2")))
    assert notes(found) == "Columns not read: 'Дата выплаты (план)'."
    assert found.findings[0].paid == 0


def test_two_columns_of_one_meaning_stop_the_file_unless_one_is_only_a_synonym():
    with pytest.raises(BadInput, match="O 'amount' and Q 'Сумма ущерба' both mean amount"):
        audited(register(row(**{"Сумма ущерба": "1"})))
    found = audited(register({"Ущерб": "1"} | row()))
    assert (found.findings[0].indemnity, notes(found)) == (200000, "Columns not read: 'Ущерб'.")


def test_a_heading_over_plan_and_fact_means_the_fact():
    names, cells = table(row())
    rows = [[*names, "Дата выплаты"], [*[""] * len(names), "план", "факт"], [*cells, "21.03.2025", "31.03.2025"]]
    found = audited(as_xlsx(rows))
    assert (found.findings[0].penalty, notes(found)) == (200, "Columns not read: 'Дата выплаты план'.")


def test_missing_columns_are_named_with_those_not_understood():
    names, cells = table(row())
    with pytest.raises(BadInput, match=r"lacks the columns 'Rulebook' \(rulebook\).*--mapping.*'cover'"):
        audited(as_csv([[name.replace("rulebook", "cover") for name in names], cells]))


def test_a_mapping_gives_headings_words_and_defaults():
    theirs = row(peril="авария ВОДОПРОВОДА", Шифр="7", Подразделение="Урал", **{"Кто ведёт": "Отдел 1"})
    del theirs["number"], theirs["rulebook"]
    found = audited(register(theirs), mapping=(EXAMPLES / "mappings/department.yaml").read_bytes())
    (claim,) = found.findings
    assert (claim.number, claim.peril, claim.handler, claim.rulebook) == ("7", "water", "handler", "rossiya-household")
    assert notes(found) == ""


@pytest.mark.parametrize(
    ("mapping", "said"),
    [
        ("columns: {Шифр: numbr}", "--mapping.columns: unknown column 'numbr'; did you mean 'number'"),
        ("defaults: {sign_act: 2025-01-01}", "--mapping.defaults: this part cannot name the column 'sign_act'"),
        ("defaults: {sum_insured: много}", "--mapping.defaults.sum_insured: 'много' is not a number"),
    ],
)
def test_a_bad_mapping_is_named(mapping, said):
    with pytest.raises(BadInput, match=said):
        audited(SAMPLE.encode(), mapping=mapping.encode())


def test_an_ambiguous_date_names_the_option_that_settles_it():
    content = register(row(record_payment="03/05/2025"))
    ((_, column, reason),) = faults(audited(content))
    assert column == "record_payment" and "--date-order" in reason
    assert audited(content, date_order="dmy").findings[0].breaches[0].done == date(2025, 5, 3)


def test_a_file_with_both_orders_settles_nothing():
    content = register(row(record_payment="03/05/2025"), row("2", close="25/03/2025"), row("3", close="03/25/2025"))
    assert "ambiguous" in faults(audited(content))[0][2]


@pytest.mark.parametrize(
    ("column", "cell", "said"),
    [
        ("policy_number", date(2025, 1, 12), "turned this number into the date"),
        ("policy_number", 12345678901234567890, "Excel has rounded"),
        ("policy_number", "1,23457E+15", "Excel has rounded"),
        ("deductible", "#Н/Д", "spreadsheet error"),
        ("amount", 1234.567, "more than two decimals"),
        ("amount", "12,500", "three decimals"),
        ("amount", date(2025, 1, 12), "not a sum"),
        ("amount", "412\n500", "two sums"),
        ("deductible", 0.01, "write it with the sign"),
        ("sign_act", 11, "is not a date"),
    ],
)
def test_a_spoiled_cell_refuses_its_row(column, cell, said):
    ((number, at, reason),) = faults(audited(as_xlsx(table(row(**{column: cell})))))
    assert (number, at) == (2, column) and said in reason


def test_an_error_or_an_uncalculated_formula_is_not_an_empty_cell():
    rows = table(row(deductible=None), row("У-2"), row("У-3"))

    def formulas(_book, sheet):
        for number, value in enumerate(["#DIV/0!", "", 5000], 1):
            sheet.write_formula(number, len(rows[0]) - 1, "=Z1/Z2", None, value)

    found = audited(as_xlsx(rows, formulas))
    assert [(number, reason[:27]) for number, _, reason in faults(found)] == [
        (2, "holds the spreadsheet error"),
        (3, "is a formula saved without "),
    ]
    assert found.findings[0].indemnity == 195000


@pytest.mark.parametrize("content", ["=5000*1", '=IF(1<2,5000,"")'])
def test_the_zero_that_a_library_saves_for_a_formula_is_not_its_value(content):
    workbook = as_xlsx(table(row(deductible=content)))
    assert "saved without its value" in faults(audited(workbook))[0][2]
    calculated = edited(workbook, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert audited(calculated).findings[0].indemnity == 200000


def test_a_mistyped_heading_is_named_with_what_it_may_be():
    found = audited(register(row(**{"Дата выплты": "12.03.2025"})))
    assert notes(found) == "Columns not read: 'Дата выплты' (did you mean 'Payment date'?)."


@pytest.mark.parametrize("mask", ["000000", "00000#", "#000000"])
def test_zeros_that_only_the_format_shows_are_kept(mask):
    assert audited(as_xlsx(table(row(policy_number=(304, mask))))).findings[0].policy_number == "000304"


def test_xls_from_1904_keeps_its_dates_and_its_errors(clean):
    found = report((FILES / "1904-with-error.xls").read_bytes())
    assert found["claims"] == clean["claims"][1:]
    assert found["refused"] == [{"row": 4, "column": "Франшиза", "reason": "holds the spreadsheet error '#N/A'"}]


def test_a_cell_is_read_as_excel_shows_it():
    (claim,) = audited(as_xlsx(table(row(amount=(1234.567, "#,##0.00"), policy_number=(147, '"ИФ-"00000'))))).findings
    assert (claim.indemnity, claim.policy_number) == (Decimal("1234.57"), "ИФ-00147")


def test_of_several_sheets_the_register_is_found_and_two_need_a_choice():
    def sheet_of(name, rows):
        def add(book, _sheet):
            sheet = book.add_worksheet(name)
            for number, cells in enumerate(rows):
                sheet.write_row(number, 0, cells)

        return add

    found = audited(
        as_xlsx([["Сводка"], ["Риск", "Исполнитель", "Сумма ущерба"], ["Залив", "А", 1]], sheet_of("Дела", ROWS))
    )
    assert len(found.findings) == 6 and notes(found) == "Sheets not read: 'Реестр'."
    two = as_xlsx(ROWS, sheet_of("2024", table(row())))
    with pytest.raises(BadInput, match=r"several sheets hold a register \('Реестр', '2024'\).*--sheet"):
        audited(two)
    assert len(audited(two, sheet="2024").findings) == 1
    with pytest.raises(BadInput, match="--sheet: there is no sheet '2023'"):
        audited(two, sheet="2023")


def test_an_unquoted_separator_refuses_its_row_and_an_open_quote_the_file():
    shifted = as_csv(table(row(), row("У-2")), ",").replace(b"200000", b"200000,50", 1)
    assert "more cells than there are headings" in faults(audited(shifted))[0][2]
    with pytest.raises(BadInput, match="row 2 has a quote that is never closed"):
        audited(SAMPLE.replace("Анна", '"Анна').encode())


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "is empty"),
        (b"a;b;c\n1;2;3\n", "no row of known headings"),
        (b"<html><table>", "save it as XLSX or CSV"),
        (as_xlsx(ROWS)[:3000], "damaged"),
        ((FILES / "register.xls").read_bytes()[:2000], "damaged"),
        (SAMPLE.replace("«", "").replace("»", "").encode("cp866"), "--encoding"),
    ],
    ids=["empty", "foreign", "html", "short xlsx", "short xls", "cp866"],
)
def test_what_is_no_register_is_said_to_be_none(content, said):
    with pytest.raises(BadInput, match=said):
        audited(content)


@given(st.lists(st.sampled_from(["0", "12", "500", "000", " ", "\u00a0", ",", ".", "50", "₽", "руб."]), max_size=7))
def test_a_cell_gives_the_sum_that_a_case_file_gives(parts):
    written = "1" + "".join(parts)

    def read(parser):
        with suppress(Invalid):
            return str(parser(written))

    # Only a cell forgives a float's noise.
    assume(not re.search(r"[.,]\d{6}", written))
    assert read(money) == read(parse_money)
