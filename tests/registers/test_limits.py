import pytest

from claimclock.basics.errors import BadInput, TooLarge
from claimclock.registers import limits
from tests.registers.support import FILES, SAMPLE, as_xlsx, audited, edited, sample_rows

SHEET = "xl/worksheets/sheet1.xml"
XLSX, ODS = as_xlsx(sample_rows()), (FILES / "register.ods").read_bytes()


def ods_with(cell, rows=1):
    added = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row></table:table>'
    return edited(ODS, "content.xml", b"</table:table>", added.encode())


ONE = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="{}"/>'
PAST = {
    "larger than the limit of 128 MiB": lambda: bytes(limits.MOST_BYTES + 1),
    "200,000 rows": lambda: SAMPLE.encode() + b"1\n" * (limits.MOST_ROWS + limits.HEADING_ROWS),
    "IW8 is beyond the limit of 256 columns": lambda: SAMPLE.encode() + b";" * 256 + b"1\n",
    "unpacks past the limit": lambda: edited(XLSX, SHEET, b"<sheetData>", b"<sheetData>" + b" " * 20 * 2**20),
    "XFD1048576 is beyond": lambda: as_xlsx(sample_rows(), lambda _, sheet: sheet.write("XFD1048576", 1)),
    "levels of nesting": lambda: edited(XLSX, SHEET, b"<sheetData>", b"<a>" * 100_000),
    "100 sheets": lambda: as_xlsx([], lambda book, _: [book.add_worksheet() for _ in range(100)]),
    "rows; split the file": lambda: ods_with(ONE.format(1), rows=10**9),
    "limit of 256 columns": lambda: ods_with(ONE.format(10**9)),
    "16,000,000 cells": (FILES / "far-cell.xls").read_bytes,
}


@pytest.mark.parametrize("said", PAST)
def test_a_file_past_a_limit_is_refused_with_that_limit(said):
    with pytest.raises(TooLarge, match=said):
        audited(PAST[said]())


def test_a_sheet_that_only_declares_itself_huge_is_read():
    assert len(audited(edited(XLSX, SHEET, b'ref="A1:W7"', b'ref="A1:XFD1048576"')).findings) == 6


def test_a_cell_far_below_costs_one_row():
    found = audited(as_xlsx(sample_rows(), lambda _, sheet: sheet.write("A1048576", "Конец")))
    assert (len(found.findings), found.register.skipped) == (6, 1)


def test_xml_entities_are_never_expanded():
    with pytest.raises(BadInput, match="damaged"):
        audited(edited(XLSX, SHEET, b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "aaaa">]><worksheet'))


def test_aliases_in_a_mapping_cannot_blow_up():
    lines = ["a0: &a0 [x, x, x, x, x, x, x, x, x]"]
    lines += [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 10)]
    with pytest.raises(TooLarge, match=r"--mapping: .*aliases"):
        audited(SAMPLE.encode(), mapping="\n".join(lines).encode())
