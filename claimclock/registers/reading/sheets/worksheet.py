"""The cells of one XLSX worksheet."""

import re
from datetime import datetime
from functools import lru_cache

from claimclock.registers import limits
from claimclock.registers.reading.sheets import grid
from claimclock.registers.reading.sheets.grid import Cell, Merge, Sheet, Style
from claimclock.registers.reading.sheets.package import Attributes

_ESCAPE = re.compile("_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)")


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise grid.damaged()
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


class Worksheet:
    def __init__(
        self, sheet: Sheet, strings: list[str], styles: dict[str | None, Style], *, never_calculated: bool
    ) -> None:
        self.sheet, self.strings, self.styles = sheet, strings, styles
        # Libraries that cannot calculate write 0 for a formula's value, and ask Excel to calculate on opening.
        self.placeholder = "0" if never_calculated else None
        self.heard: list[str] = []
        self.cells: list[Cell] = []
        self.cell: Attributes = {}
        self.row, self.column, self.value, self.is_formula = 0, -1, "", False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.cell, self.value, self.is_formula = attributes, "", False
            self.column = _column(attributes["r"].rstrip("0123456789")) if "r" in attributes else self.column + 1
        elif tag == "v" or tag == "t":
            self.heard.clear()
        elif tag == "is":
            self.value = ""  # Some writers put the same text in a value too.
        elif tag == "row":
            self.row, self.column, self.cells = int(attributes.get("r", self.row + 1)), -1, []
        elif tag == "f":
            self.is_formula = True
        elif tag == "mergeCell" and (found := _RANGE.fullmatch(attributes["ref"])):
            self.sheet.merge(Merge(int(found[2]), _column(found[1]), int(found[4]), _column(found[3])))

    def end(self, tag: str) -> None:
        if tag == "t" or (tag == "v" and not self.value):
            self.value += "".join(self.heard)
        elif tag == "c":
            kind = self.cell.get("t", "n")
            if self.is_formula and self.value == self.placeholder:
                self._put(self.column, grid.NOT_CALCULATED)
            elif self.value:
                self._put(self.column, self._read(kind, self.cell.get("s"), self.value))
            elif self.is_formula and kind != "str":
                self._put(self.column, grid.NOT_CALCULATED)
        elif tag == "row":
            self.sheet.add(self.row, self.cells)

    def _read(self, kind: str, style: str | None, value: str) -> Cell:
        if kind == "n":
            return grid.shown(value, self.styles.get(style, grid.PLAIN), self.sheet.epoch)
        if kind == "s":
            return self.strings[int(value)]
        if kind == "b":
            return "TRUE" if value.strip() in ("1", "true") else "FALSE"
        if kind == "d" and re.match(r"\d{4}-", value):
            return datetime.fromisoformat(value).replace(tzinfo=None)
        return unescaped(value)

    def _put(self, column: int, cell: Cell) -> None:
        if cell == "":
            return
        if column >= limits.MOST_COLUMNS:
            self.sheet.fault = self.sheet.fault or grid.too_wide(self.row, column)
            return
        if column == len(self.cells):
            self.cells.append(cell)
        else:
            self.cells.extend([""] * (column + 1 - len(self.cells)))
            self.cells[column] = cell
