"""The refused rows as a file to mend and import again."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from pathlib import PurePath

from claimclock.basics.errors import Invalid
from claimclock.basics.text import Language, Text
from claimclock.registers.columns import COLUMNS, VERDICT
from claimclock.registers.outcome import RowProblem
from claimclock.registers.reading.headings import VERDICT_COLUMN
from claimclock.registers.reading.register import Register
from claimclock.registers.reading.sheets.grid import Cell
from claimclock.registers.reading.units import SCALE
from claimclock.registers.writing.spreadsheet import Download, Form, Head, Look, Page, Value, download

REFUSED_ROWS = Text("Не принятые строки", "Refused rows")
# A CSV comes back as the Excel that saved it will open it.
_CUSTOM: dict[str, Language] = {";": "ru", ",": "en"}
_LOOKS: dict[str, Look] = {"day": "date", "when": "date", "money": "money", "share": "money"}


def look_of(column: str | None) -> Look:
    return _LOOKS.get(COLUMNS[column].kind, "text") if column in COLUMNS else "text"


def refused_file(
    register: Register, problems: Iterable[RowProblem], name: str, language: Language, form: Form | None = None
) -> Download:
    """By default a CSV for a CSV, and XLSX for any workbook."""
    headings, rows = register.headings, {row.number: row.cells for row in register.rows}
    old_verdict = {place for place, heading in enumerate(headings) if heading.column == VERDICT_COLUMN}
    heads = [Head(VERDICT[0], "whole", 9), Head(VERDICT[1], "wrapped", 22), Head(VERDICT[2], "wrapped", 60)]
    heads += [Head(text, look_of(column)) for text, column in headings if column != VERDICT_COLUMN]

    def kept(place: int, cell: Cell) -> Value:
        """A date or a sum that was understood is written plainly, as the rows that settled its reading are gone."""
        column = headings[place].column if place < len(headings) else None
        # The heading stays as it is, so a sum in thousands must too.
        if column in register.parsers and look_of(column) != "text" and not SCALE.search(headings[place].text):
            with suppress(Invalid):
                value = register.parsers[column](cell)
                if isinstance(value, tuple) and value[0] == "amount":
                    value = value[1]
                if isinstance(value, Decimal | date) and not (isinstance(value, datetime) and value.tzinfo):
                    return value
        return cell

    listed = (
        [*problem, *(kept(place, cell) for place, cell in enumerate(rows[problem.row]) if place not in old_verdict)]
        for problem in sorted(problems, key=lambda problem: problem.row)
    )
    stem = PurePath(name).stem.removesuffix(".refused") + ".refused"
    form = form or ("csv" if register.sheet.is_text else "xlsx")
    return download(stem, form, [Page(REFUSED_ROWS, heads, listed)], language, _CUSTOM.get(register.sheet.separator))
