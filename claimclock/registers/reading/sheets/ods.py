"""ODS, streamed. A repeated row or cell is counted before it is copied, and an empty one is never copied."""

import re
from collections.abc import Callable
from datetime import datetime

from claimclock.registers import limits
from claimclock.registers.reading.sheets import grid
from claimclock.registers.reading.sheets.grid import Budget, Cell, Merge, Sheet
from claimclock.registers.reading.sheets.package import Attributes, Package

CONTENT = "content.xml"
_CELLS = ("table-cell", "covered-table-cell")
_ASIDES = ("annotation", "frame", "custom-shape")
_GAPS = {"s": " ", "tab": "\t", "line-break": "\n"}


def read_ods(package: Package, wanted: Callable[[str, bool], bool]) -> list[Sheet]:
    reader = _Reader(wanted)
    package.parse(CONTENT, reader.start, reader.end, reader.text)
    return reader.sheets


class _Reader:
    def __init__(self, wanted: Callable[[str, bool], bool]) -> None:
        self.wanted, self.budget, self.epoch = wanted, Budget(), grid.EPOCH_1900
        self.sheets: list[Sheet] = []
        self.sheet: Sheet | None = None
        self.hiding: set[str] = set()
        self.style = ""
        self.row = self.repeats = self.column = self.asides = self.paragraphs = 0
        self.cells: list[Cell] = []
        self.cell: Attributes = {}
        self.heard: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _ASIDES or self.asides:
            self.asides += 1
        elif tag in _CELLS:
            self.cell, self.heard = attributes, []
        elif tag == "p":
            self.paragraphs += 1
            self.heard += ["\n"] * bool(self.heard)
        elif tag in _GAPS:
            self.heard.append(_GAPS[tag] * min(int(attributes.get("text:c", 1)), 100))
        elif tag == "table-row":
            self.repeats, self.column, self.cells = _count(attributes, "rows-repeated"), 0, []
        elif tag == "table":
            name, self.row = attributes.get("table:name", ""), 0
            is_wanted = self.wanted(name, attributes.get("table:style-name") in self.hiding)
            self.sheet = Sheet(name, self.budget, self.epoch) if is_wanted else None
            self.sheets += [self.sheet] if self.sheet else []
        elif tag == "style":
            self.style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self.hiding.add(self.style)
        elif tag == "null-date" and attributes.get("table:date-value", "").startswith("1904"):
            self.epoch = grid.EPOCH_1904

    def text(self, text: str) -> None:
        if self.paragraphs and not self.asides:
            self.heard.append(text)

    def end(self, tag: str) -> None:
        if self.asides:
            self.asides -= 1
        elif tag == "p":
            self.paragraphs -= 1
        elif self.sheet and tag in _CELLS:
            self._end_cell(self.sheet, "" if tag == "covered-table-cell" else _value(self.cell, "".join(self.heard)))
        elif self.sheet and tag == "table-row":
            if self.cells and self.repeats > limits.MOST_ROWS:
                raise limits.too_many_rows()
            for copy in range(self.repeats if self.cells else 0):
                self.sheet.add(self.row + copy + 1, list(self.cells))
            self.row += self.repeats

    def _end_cell(self, sheet: Sheet, value: Cell) -> None:
        repeats = _count(self.cell, "columns-repeated")
        if not isinstance(value, str) or value.strip():
            if self.column + repeats > limits.MOST_COLUMNS:
                raise grid.too_wide(self.row + 1, self.column + repeats - 1)
            self.cells += [""] * (self.column - len(self.cells))
            self.cells += [value] * repeats
            sheet.merge(Merge(self.row + 1, self.column, self.row + _count(self.cell, "rows-spanned"), self.column))
        self.column += repeats


def _count(attributes: Attributes, what: str) -> int:
    return min(max(int(attributes.get(f"table:number-{what}", 1)), 1), 10**9)


def _value(cell: Attributes, text: str) -> Cell:
    kind = cell.get("office:value-type")
    if cell.get("calcext:value-type") == "error":
        return text or grid.NOT_CALCULATED
    if kind == "date":
        return datetime.fromisoformat(cell["office:date-value"]).replace(tzinfo=None)
    if kind == "boolean":
        return cell["office:boolean-value"].upper()
    if kind == "percentage":
        return grid.shown(cell["office:value"], grid.PERCENT, grid.EPOCH_1900)
    if kind in ("float", "currency"):
        if re.fullmatch(r"0[\d /-]*\d|[^\W\d][\w /-]*\d", text):  # The format adds zeros or a series.
            return text
        style = grid.KOPECKS if re.search(r"\d[.,]\d\d\D*$", text) else grid.PLAIN
        return grid.shown(cell["office:value"], style, grid.EPOCH_1900)
    return text or cell.get("office:string-value", "")
