"""XLSX, streamed. Calamine would drop number formats and error cells, and allocate the grid up to the farthest cell."""

import posixpath
import re
from collections.abc import Callable
from datetime import date, datetime
from functools import lru_cache

from claimclock.registers import limits
from claimclock.registers.sheets import grid
from claimclock.registers.sheets.grid import Budget, Cell, Merge, Sheet, Style
from claimclock.registers.sheets.package import Attributes, Package

WORKBOOK = "xl/workbook.xml"
_ESCAPE = re.compile("_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)")


def read_xlsx(package: Package, wanted: Callable[[str, bool], bool]) -> list[Sheet]:
    links = [link for _, link in package.elements("xl/_rels/workbook.xml.rels", "Relationship")]
    parts = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/") for link in links}
    of_kind = {link["Type"].rpartition("/")[2]: parts[link["Id"]] for link in links}
    listed = package.elements(WORKBOOK, "workbookPr", "sheet")
    from_1904 = any(each.get("date1904") in ("1", "true") for _, each in listed)
    strings = _strings(package, of_kind.get("sharedStrings", "xl/sharedStrings.xml"))
    styles = _styles(package, of_kind.get("styles", "xl/styles.xml"))
    sheets, budget = [], Budget()
    for tag, each in listed:
        if tag == "sheet" and wanted(each["name"], each.get("state", "visible") != "visible"):
            sheets.append(Sheet(each["name"], budget, grid.EPOCH_1904 if from_1904 else grid.EPOCH_1900))
            _fill(sheets[-1], package, parts[each["id"]], strings, styles)
    return sheets


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _strings(package: Package, part: str) -> list[str]:
    strings: list[str] = []
    runs: list[str] = []
    heard: list[str] = []

    def end(tag: str) -> None:
        if tag == "t":
            runs.append("".join(heard))
        elif tag == "rPh" and runs:  # A pronunciation guide, not part of the text.
            runs.pop()
        elif tag == "si":
            strings.append(_unescaped("".join(runs)))
            runs.clear()
            if len(strings) > limits.MOST_CELLS:
                raise grid.too_many_cells()

    if part in package:
        package.parse(part, lambda _tag, _attributes: heard.clear(), end, heard.append)
    return strings


def _styles(package: Package, part: str) -> dict[str | None, Style]:
    """By a cell's `s` attribute."""
    custom: dict[int, str] = {}
    styles: list[Style] = []
    section = ""
    sections = ("numFmts", "cellStyleXfs", "cellXfs", "dxfs")
    for tag, each in package.elements(part, "numFmt", "xf", *sections) if part in package else ():
        if tag in sections:
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            custom[int(each["numFmtId"])] = each.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            styles.append(grid.style_of(int(each.get("numFmtId", 0)), custom))
    return {None: styles[0] if styles else grid.PLAIN, **{str(place): style for place, style in enumerate(styles)}}


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise grid.damaged()
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _fill(sheet: Sheet, package: Package, part: str, strings: list[str], styles: dict[str | None, Style]) -> None:
    heard: list[str] = []
    cells: list[Cell] = []
    cell: Attributes = {}
    row, column, value, is_formula, epoch = 0, -1, "", False, sheet.epoch

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, cell, cells, value, is_formula
        if tag == "c":
            cell, value, is_formula = attributes, "", False
            column = _column(cell["r"].rstrip("0123456789")) if "r" in cell else column + 1
        elif tag == "v" or tag == "t":
            heard.clear()
        elif tag == "row":
            row, column, cells = int(attributes.get("r", row + 1)), -1, []
        elif tag == "f":
            is_formula = True
        elif tag == "mergeCell" and (found := _RANGE.fullmatch(attributes["ref"])):
            sheet.merge(Merge(int(found[2]), _column(found[1]), int(found[4]), _column(found[3])))

    def end(tag: str) -> None:
        nonlocal value
        if tag == "v" or tag == "t":
            value += "".join(heard)
        elif tag == "c":
            kind = cell.get("t", "n")
            read: Cell
            if not value:
                read = grid.NOT_CALCULATED if is_formula and kind != "str" else ""
            elif kind == "n":
                read = grid.shown(value, styles.get(cell.get("s"), grid.PLAIN), epoch)
            else:
                read = strings[int(value)] if kind == "s" else _other(kind, value)
            if read == "":
                return
            if column >= limits.MOST_COLUMNS:
                raise grid.too_wide(row, column)
            if column == len(cells):
                cells.append(read)
            else:
                cells.extend([""] * (column + 1 - len(cells)))
                cells[column] = read
        elif tag == "row":
            sheet.add(row, cells)

    package.parse(part, start, end, heard.append)


def _other(kind: str, value: str) -> str | date:
    if kind == "b":
        return "TRUE" if value.strip() in ("1", "true") else "FALSE"
    if kind == "d" and re.match(r"\d{4}-", value):
        return datetime.fromisoformat(value).replace(tzinfo=None)
    return _unescaped(value)
