"""XLSX, streamed. Calamine would drop number formats and error cells, and allocate the grid up to the farthest cell."""

import posixpath
from collections.abc import Callable

from claimclock.registers import limits
from claimclock.registers.reading.sheets import grid
from claimclock.registers.reading.sheets.grid import Budget, Sheet, Style
from claimclock.registers.reading.sheets.package import Package
from claimclock.registers.reading.sheets.worksheet import Worksheet, unescaped

WORKBOOK = "xl/workbook.xml"


def read_xlsx(package: Package, wanted: Callable[[str, bool], bool]) -> list[Sheet]:
    links = [link for _, link in package.elements("xl/_rels/workbook.xml.rels", "Relationship")]
    parts = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/") for link in links}
    of_kind = {link["Type"].rpartition("/")[2]: parts[link["Id"]] for link in links}
    listed = package.elements(WORKBOOK, "workbookPr", "calcPr", "sheet")
    from_1904 = any(each.get("date1904") in ("1", "true") for _, each in listed)
    never_calculated = any(each.get("fullCalcOnLoad") in ("1", "true") for _, each in listed)
    strings = _strings(package, of_kind.get("sharedStrings", "xl/sharedStrings.xml"))
    styles = _styles(package, of_kind.get("styles", "xl/styles.xml"))
    sheets, budget = [], Budget()
    for tag, each in listed:
        if tag == "sheet" and wanted(each["name"], each.get("state", "visible") != "visible"):
            sheets.append(Sheet(each["name"], budget, grid.EPOCH_1904 if from_1904 else grid.EPOCH_1900))
            reader = Worksheet(sheets[-1], strings, styles, never_calculated=never_calculated)
            package.parse(parts[each["id"]], reader.start, reader.end, reader.heard.append)
    return sheets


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
            strings.append(unescaped("".join(runs)))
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
