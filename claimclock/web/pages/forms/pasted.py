"""An estimate's rows, as Excel puts them on the clipboard: cells parted by tabs."""

import csv
import re
from io import StringIO

from claimclock.basics.errors import BadInput, quoted
from claimclock.basics.text import Text
from claimclock.web.pages.visit import Values

PASTED = "pasted"
MOST_ROWS, MOST_SIGNS = 200, 100_000
_HEADINGS = {
    "": r"№.*|#|no?\.?|п/п|примечани.*|notes?|",
    "name": r"(наименовани|названи|позици|что пострадало|описани|вид работ).*|name|item|description",
    "unit": r"ед\b.*|единиц.*|units?",
    "quantity": r"кол-?во.*|кол\.?|количество.*|объ[её]м.*|qty\.?|quantity",
    "price": r"цена( за .*)?|стоимость (за )?ед.*|(unit )?price",
    "amount": r"сумма|стоимость|итого|всего|amount|total|sum",
    "materials": r"материалы|стоимость материалов|materials",
    "labour": r"работ[аы]|стоимость работы?|labou?r",
    "wear_percent": r"износ|wear",
}
_UNIT_OF_HEADING = re.compile(r"[ ,(]+(в )?(руб\.?|р\.|₽|rub|%)\)?$")
_TOTAL = re.compile(r"(итого|всего|(sub|grand )?total)\b", re.IGNORECASE)
_FIGURE = re.compile(r"[-−(]?[0-9][0-9\s.,']*\)?\s*(₽|руб\.?|р\.?)?")
_BY_COUNT = {1: ("amount",), 2: ("quantity", "price"), 3: ("quantity", "price", "amount")}
_OF_DAMAGE = {"materials", "labour", "wear_percent"}
_UNEVEN = Text(
    "чисел меньше или больше, чем в первой строке; скопируйте таблицу с заголовками",
    "has fewer or more figures than the first; copy the table with its headings",
)
_UNCLEAR = Text(
    "нужны название, количество и цена; или название и сумма; или заголовки столбцов",
    "needs a name, a quantity and a price; or a name and an amount; or the columns' headings",
)


def pasted_rows(text: str, room: int = MOST_ROWS) -> list[Values]:
    """Totals and the titles of sections are passed over. Figures are left as written, for the form to check."""
    if len(text) > MOST_SIGNS:
        raise BadInput.at(PASTED, Text("больше {n} знаков", "is longer than {n} signs", n=MOST_SIGNS))
    try:
        lines = list(csv.reader(StringIO(text.lstrip("\ufeff"), newline=""), "excel-tab", strict=True))
    except csv.Error:
        # Excel leaves quotation marks bare in a cell that has no line break.
        lines = [line.split("\t") for line in text.lstrip("\ufeff").splitlines()]
    columns: list[str] = []
    rows: list[Values] = []
    for number, line in enumerate(lines, 1):
        cells = [" ".join(cell.split()) for cell in line]
        filled = list(filter(None, cells))
        if not columns and not rows and {"name"} < set(map(_column, filled)) - {"", None}:
            columns = _columns(cells, number)
        elif any(map(_FIGURE.fullmatch, filled)) and not _is_total(filled):
            row = _under_headings(cells, columns, number) if columns else _by_position(cells, number)
            # A price left blank would turn the quantity into an amount.
            if not columns and rows and ("price" in row) != ("price" in rows[0]):
                raise _problem(number, _UNEVEN)
            rows.append({name: [cell] for name, cell in row.items()})
        elif len(filled) > 1 and not _is_total(filled):
            raise _problem(number, _UNCLEAR)
    if not rows:
        raise BadInput.at(PASTED, _UNCLEAR)
    if len(rows) > room:
        raise BadInput.at(
            PASTED, Text("в смете не больше {n} позиций", "an estimate has at most {n} items", n=MOST_ROWS)
        )
    return rows


def _problem(line: int, cause: Text) -> BadInput:
    return BadInput.at(PASTED, Text("строка {n}: {cause}", "line {n}: {cause}", n=line, cause=cause))


def _is_total(filled: list[str]) -> bool:
    return bool(_TOTAL.match(filled[0])) or (len(filled) == 1 and bool(_FIGURE.fullmatch(filled[0])))


def _column(heading: str) -> str | None:
    plain = _UNIT_OF_HEADING.sub("", heading[:100].casefold())
    return next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, plain)), None)


def _columns(headings: list[str], line: int) -> list[str]:
    """A column that is not understood might hold money, so it is never just left out."""
    found: list[str] = []
    for heading in headings:
        if (name := _column(heading)) is None or (name and name in found):
            raise _problem(
                line, Text("непонятный столбец {name}", "the column {name} is unclear", name=quoted(heading))
            )
        found.append(name)
    return found


def _under_headings(cells: list[str], columns: list[str], line: int) -> dict[str, str]:
    if any(cells[len(columns) :]):
        raise _problem(line, Text("ячеек больше, чем заголовков", "has more cells than there are headings"))
    row = {name: cell for name, cell in zip(columns, cells, strict=False) if name and cell}
    if not row.keys() & _OF_DAMAGE:
        return row
    if "amount" in row and not row.keys() & {"price", "materials", "labour"}:
        row["materials"] = row["amount"]
    # The calculation makes its own total of the parts.
    return {name: cell for name, cell in row.items() if name != "amount"} | {"kind": "damage"}


def _by_position(cells: list[str], line: int) -> dict[str, str]:
    filled = list(filter(None, cells))
    if re.fullmatch(r"[0-9.]+", filled[0]) and not _FIGURE.fullmatch(filled[1]):
        del filled[0]
    name, *rest = filled
    units, figures = [each for each in rest if not _FIGURE.fullmatch(each)], list(filter(_FIGURE.fullmatch, rest))
    # With a unit, a lone figure is more likely a quantity whose price is missing than an amount.
    if _FIGURE.fullmatch(name) or len(figures) not in _BY_COUNT or len(units) > (len(figures) > 1):
        raise _problem(line, _UNCLEAR)
    return {"name": name, **dict(zip(_BY_COUNT[len(figures)], figures, strict=True))} | (
        {"unit": units[0]} if units else {}
    )
