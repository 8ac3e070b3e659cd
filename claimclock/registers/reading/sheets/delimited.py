"""CSV and its kin, and the apostrophe that keeps text from turning into a formula or a number."""

import csv
import re
from collections.abc import Callable, Iterator
from io import StringIO
from itertools import islice

from claimclock.basics.errors import BadInput
from claimclock.basics.files import decode
from claimclock.basics.text import Text
from claimclock.registers import limits
from claimclock.registers.reading.sheets.grid import Sheet

SEPARATORS = ";,\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(\r\n?|\n)', re.IGNORECASE)
_CONVERTED = re.compile(
    r"""'*(\s*[=+\-@＝＋－＠].* | [\t\r].*
    | 0\d+ | \d{12,} | \d+[.,]\d+ | \d+[.,]?\d*[eE][+-]?\d+ | \d+%
    | \d{1,2}[./:-]\d{1,4}([./:-]\d{1,4})? | \d{4}[./-]\d{1,2}([./-]\d{1,2})?)""",
    re.VERBOSE | re.DOTALL,
)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def guarded(text: str) -> str:
    """Puts an apostrophe before what Excel would take for a formula, a date, or a number that it spells otherwise."""
    return "'" + text if _CONVERTED.fullmatch(text) else text


def _unguarded(text: str) -> str:
    if not text.startswith(("'", "=")):
        return text
    if text[0] == "'":
        return text[1:] if _CONVERTED.fullmatch(text) else text
    found = _TEXT_FORMULA.fullmatch(text)
    return found[1] if found else text


def read_delimited(content: bytes, encoding: str | None, is_heading: Callable[[str], bool]) -> Sheet:
    text = decode(content, encoding).rstrip("\x1a")
    if text.lstrip().startswith(("<", "MOXCEL", "%PDF")):
        cause = Text(
            "это HTML, XML, MXL или PDF, а не таблица; сохраните файл как XLSX или CSV",
            "is HTML, XML, MXL or PDF, not a spreadsheet; save it as XLSX or CSV",
        )
        raise BadInput.at("", cause)
    if declared := _DECLARED.match(text):
        # Excel does not show this line, so it takes no row number.
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(SEPARATORS, key=lambda each: _fit(text[:100_000], each, is_heading))
    try:
        return _sheet(text, separator, strict=True)
    except csv.Error:
        # Exports often leave the quotes of ООО "Ромашка" undoubled.
        return _sheet(text, separator, strict=False)


def _records(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    return csv.reader(StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(head: str, separator: str, is_heading: Callable[[str], bool]) -> tuple[int, int]:
    """The right separator is the one that shows known headings."""
    rows = [row[: limits.MOST_COLUMNS] for row in islice(_records(head, separator, strict=False), limits.HEADING_ROWS)]
    return max((sum(map(is_heading, row)) for row in rows), default=0), sum(map(len, rows))


def _sheet(text: str, separator: str, *, strict: bool) -> Sheet:
    if separator in '"\r\n ':
        raise BadInput.at("sep=", Text("такой разделитель не поддерживается", "that separator is not supported"))
    sheet, number = Sheet("", is_text=True, separator=separator), 0
    try:
        for number, record in enumerate(_records(text, separator, strict=strict), 1):
            if not strict and any(cell.count(separator) > 2 and re.search("[\r\n]", cell) for cell in record):
                raise _open_quote(number)
            sheet.add(number, list(map(_unguarded, record)))
            if number > 10 * limits.MOST_ROWS:
                raise limits.too_many_rows()
    except csv.Error:
        if strict:
            raise
        raise _open_quote(number + 1) from None
    return sheet


def _open_quote(row: int) -> BadInput:
    cause = Text(
        "в строке {row} не закрыта кавычка или слишком длинная ячейка",
        "row {row} has a quote that is never closed, or a cell that is too long",
        row=row,
    )
    return BadInput.at("", cause)
