"""The cells of an XLSX worksheet, however its XML is spelled or cut into chunks."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from claimclock.basics.errors import BadInput
from claimclock.registers.reading.sheets import package, read_sheets
from tests.registers.support import as_xlsx, edited

SHEET = "xl/worksheets/sheet1.xml"
WORDS = st.text('аб 0_x"<&>\n\r\t=', min_size=1, max_size=8).filter(lambda text: not text.startswith("="))
NUMBERS = st.tuples(st.decimals(0, 99_999, places=3), st.sampled_from(["General", "0.00", "0%", "000000", "dd.mm.yy"]))
CELLS = st.none() | st.booleans() | st.just("=1+1") | WORDS | NUMBERS | st.dates(date(1990, 1, 1), date(2099, 1, 1))


def rows_of(content):
    (sheet,), _ = read_sheets(content, None, None, bool)
    return [(row.number, [(type(cell), str(cell)) for cell in row.cells]) for row in sheet.rows]


def with_rows(*rows):
    """A first row, and then these."""
    return edited(as_xlsx([[1]]), SHEET, b"</sheetData>", b"".join(rows) + b"</sheetData>")


def numbered(row, value=b"<v>7</v>", more=b""):
    return b'<row r="%d"><c r="A%d"%s>%s</c></row>' % (row, row, more, value)


@given(st.lists(st.lists(CELLS, max_size=5), min_size=2, max_size=6), st.booleans(), st.sampled_from([7, 150]))
def test_cells_are_the_same_wherever_a_chunk_ends(rows, inline, chunk):
    content = as_xlsx(rows, in_memory=not inline, constant_memory=inline)
    at_once = rows_of(content)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(package, "CHUNK", chunk)
        assert rows_of(content) == at_once


def test_rows_in_a_comment_are_not_rows():
    content = with_rows(b"<!--", numbered(2), numbered(3), b"-->", numbered(4), numbered(5))
    assert [number for number, _ in rows_of(content)] == [1, 4, 5]


def test_a_row_with_no_number_follows_the_one_before():
    content = with_rows(numbered(7), b"<row><c><v>8</v></c></row>")
    assert rows_of(content)[1:] == [(7, [(Decimal, "7")]), (8, [(Decimal, "8")])]


def test_a_sheet_in_another_encoding_is_read():
    content = with_rows(numbered(2, "<is><t>Пожар</t></is>".encode("cp1251"), b' t="inlineStr"'))
    assert rows_of(edited(content, SHEET, b"UTF-8", b"windows-1251"))[1] == (2, [(str, "Пожар")])


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (numbered(2, b"<v>99</v>", b' t="s"'), "damaged"),
        (numbered(2, b"<v>\xff</v>", b' t="str"'), "damaged"),
        (numbered(2, b"<v>7</c>"), "damaged"),
        (b'<row r="2"><c r="XFD2"><v>1</v></c></row>', "XFD2 is beyond the limit"),
    ],
)
def test_a_bad_row_is_refused(row, said):
    with pytest.raises(BadInput, match=said):
        rows_of(with_rows(row))
