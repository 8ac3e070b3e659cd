"""Tables as XLSX or CSV that Excel opens as they are meant. Text never becomes a formula."""

import csv
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO, StringIO
from typing import Any, Literal, NamedTuple

from claimclock.basics.text import Language, Text
from claimclock.registers.reading.sheets.delimited import guarded

Form = Literal["xlsx", "csv"]
Look = Literal["text", "date", "money", "whole", "wrapped"]
Value = str | Text | Decimal | int | date | None
MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "zip": "application/zip",
}
LONGEST_CELL = 32_767
# Keeps a figure from running into the text beside it.
_PLACED: dict[str, dict[str, Any]] = {
    "date": {"align": "center"},
    "time": {"align": "center"},
    "whole": {"align": "right", "indent": 1},
    "money": {"align": "right", "indent": 1},
}
# Columns that fit one landscape page and stay legible, in characters.
PRINTED_WIDTH = 270


class Download(NamedTuple):
    name: str
    media_type: str
    content: bytes


class Head(NamedTuple):
    """`look` is also how cells typed in later will look. `choices` make a drop-down list."""

    title: str | Text
    look: Look = "text"
    width: int = 18
    required: bool = False
    choices: Sequence[str] = ()


class Page(NamedTuple):
    name: Text
    heads: Sequence[Head]
    rows: Iterable[Sequence[Value]]


def download(
    stem: str, form: Form, pages: Sequence[Page], language: Language, custom: Language | None = None
) -> Download:
    """A CSV holds the first page alone, with the separators and dates of `custom`, else of `language`."""
    content = _xlsx(pages, language) if form == "xlsx" else _csv(pages[0], language, custom or language)
    return Download(f"{stem}.{form}", MEDIA_TYPES[form], content)


def _words(value: str | Text, language: Language) -> str:
    return value.to(language) if isinstance(value, Text) else value


def _csv(page: Page, language: Language, custom: Language) -> bytes:
    """The mark at its start tells Excel that it is UTF-8."""
    russian, out = custom == "ru", StringIO(newline="")

    def written(value: Value) -> str:
        if isinstance(value, str | Text):
            return guarded(_words(value, language))
        if isinstance(value, date):
            clock = (" %H:%M:%S" if value.second else " %H:%M") if isinstance(value, datetime) else ""
            return value.strftime(("%d.%m.%Y" if russian else "%Y-%m-%d") + clock)
        return "" if value is None else f"{Decimal(value):f}".replace(".", "," if russian else ".")

    # Quotes keep a cell whole in an Excel that splits at the other separator.
    writer = csv.writer(out, delimiter=";" if russian else ",", quoting=csv.QUOTE_ALL)
    writer.writerow(written(head.title) for head in page.heads)
    writer.writerows(map(written, row) for row in page.rows)
    return out.getvalue().encode("utf-8-sig", errors="replace")


def _xlsx(pages: Sequence[Page], language: Language) -> bytes:
    from xlsxwriter import Workbook

    out, day = BytesIO(), "dd.mm.yyyy" if language == "ru" else "yyyy-mm-dd"
    with Workbook(out, {"constant_memory": True, "remove_timezone": True}) as book:
        codes = {"text": "@", "date": day, "time": f"{day} hh:mm", "money": "#,##0.00", "whole": "0", "any": "General"}
        looks = {
            look: book.add_format({"num_format": code, "valign": "top", **_PLACED.get(look, {})})
            for look, code in codes.items()
        }
        looks["wrapped"] = book.add_format({"text_wrap": True, "valign": "top"})
        heading = {"bold": True, "text_wrap": True, "align": "center", "valign": "vcenter", "bottom": 1}
        looks["heading"] = book.add_format(heading | {"bg_color": "#E8ECF1"})
        looks["required"] = book.add_format(heading | {"bg_color": "#FFE9B3"})
        for page in pages:
            _fill(book.add_worksheet(page.name.to(language)), page, looks, language)
    return out.getvalue()


def _fill(sheet: Any, page: Page, looks: dict[str, Any], language: Language) -> None:
    sheet.set_row(0, 32)
    for column, head in enumerate(page.heads):
        sheet.set_column(column, column, head.width, looks[head.look])
        _write_text(sheet, 0, column, _words(head.title, language), looks["required" if head.required else "heading"])
        if head.choices and len(",".join(head.choices)) < 255:
            offer = {"validate": "list", "source": list(head.choices), "show_error": False}
            sheet.data_validation(1, column, 9999, column, offer)
    wrapped = {column for column, head in enumerate(page.heads) if head.look == "wrapped"}
    number = 0
    for number, row in enumerate(page.rows, 1):
        for column, value in enumerate(row):
            if value is None or value == "":
                continue
            if isinstance(value, str | Text):
                words = _words(value, language)
                # Excel shows #### for long text in the Text format.
                look = "wrapped" if column in wrapped else "text" if len(words) < 256 else "any"
                _write_text(sheet, number, column, words, looks[look])
            elif isinstance(value, datetime):
                sheet.write_datetime(number, column, value.replace(microsecond=0), looks["time"])
            elif isinstance(value, date):
                sheet.write_datetime(number, column, value, looks["date"])
            else:
                is_sum = isinstance(value, Decimal) and value.as_tuple().exponent == -2
                look = "money" if is_sum else "whole" if isinstance(value, int) else "any"
                sheet.write_number(number, column, value, looks[look])
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(-(-sum(head.width for head in page.heads) // PRINTED_WIDTH), 0)
    sheet.print_area(0, 0, sheet.xls_rowmax - 1, len(page.heads) - 1)
    sheet.repeat_rows(0)
    sheet.set_footer("&C&A, &P/&N")
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, max(number, 1), len(page.heads) - 1)


def _write_text(sheet: Any, row: int, column: int, words: str, look: Any) -> None:
    words = words[:LONGEST_CELL].encode(errors="replace").decode()
    if words.startswith("<r>") and words.endswith("</r>"):
        # XlsxWriter takes such a string for its own markup, and would put it into the file unescaped.
        sheet.write_rich_string(row, column, words[0], words[1], words[2:], look)
    else:
        sheet.write_string(row, column, words, look)
