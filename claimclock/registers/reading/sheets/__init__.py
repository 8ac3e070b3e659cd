"""Any spreadsheet as rows of cells. Its kind is told from its content, never from its name."""

import struct
import zipfile
import zlib
from collections.abc import Callable
from xml.parsers.expat import ExpatError

from claimclock.basics.errors import BadInput, unknown
from claimclock.basics.files import check_size
from claimclock.basics.text import Text
from claimclock.registers import limits
from claimclock.registers.reading.sheets.delimited import read_delimited
from claimclock.registers.reading.sheets.grid import Sheet, damaged
from claimclock.registers.reading.sheets.ods import CONTENT, read_ods
from claimclock.registers.reading.sheets.package import Package
from claimclock.registers.reading.sheets.xlsx import WORKBOOK, read_xlsx

_DAMAGE = (
    zipfile.BadZipFile, zlib.error, struct.error, ExpatError, EOFError, LookupError, ValueError, ArithmeticError,
    RuntimeError,
)  # fmt: skip


def read_sheets(
    content: bytes, encoding: str | None, name: str | None, is_heading: Callable[[str], bool]
) -> tuple[list[Sheet], list[str]]:
    """The sheet called `name`, else all that are not hidden; and the names of the hidden ones left out."""
    check_size(len(content), limits.MOST_BYTES)
    if not content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return [read_delimited(content, encoding, is_heading)], []
    names: list[str] = []
    hidden: list[str] = []

    def wanted(title: str, is_hidden: bool) -> bool:
        names.append(title)
        if len(names) > limits.MOST_SHEETS:
            raise limits.too_many("листов", "sheets", limits.MOST_SHEETS)
        if name is not None:
            return title.strip().casefold() == name.strip().casefold()
        hidden.extend([title] * is_hidden)
        return not is_hidden

    try:
        sheets = _workbook(content, wanted)
    except _DAMAGE:
        raise damaged() from None
    if name is not None and not sheets:
        raise BadInput.at("--sheet", unknown(Text("нет листа", "there is no sheet"), name, names))
    if sheets and sheets[0].fault and all(sheet.fault for sheet in sheets):
        raise sheets[0].fault
    return sheets, hidden


def _workbook(content: bytes, wanted: Callable[[str, bool], bool]) -> list[Sheet]:
    if not content.startswith(b"PK"):
        from claimclock.registers.reading.sheets.xls import (
            read_xls,  # Also run as a program, so not imported with the package.
        )

        return read_xls(content, wanted)
    package = Package(content)
    if WORKBOOK in package:
        return read_xlsx(package, wanted)
    if CONTENT in package:
        return read_ods(package, wanted)
    cause = Text("это не XLSX, XLS, ODS или CSV; сохраните как XLSX", "is not XLSX, XLS, ODS or CSV; save it as XLSX")
    raise BadInput.at("", cause)
