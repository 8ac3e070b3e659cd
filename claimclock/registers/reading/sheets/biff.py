"""What calamine does not tell of an XLS file: number formats, error cells, and how far each sheet reaches."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from struct import unpack_from

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.registers.reading.sheets import grid
from claimclock.registers.reading.sheets.grid import Style

BOF, EOF, FILEPASS, DATE_MODE, FORMAT, XF, SHEET = 0x809, 0xA, 0x2F, 0x22, 0x41E, 0xE0, 0x85
NUMBER, RK, MULRK, FORMULA, BOOLERR, LABEL, LABEL_SST, RICH_LABEL = 0x203, 0x27E, 0xBD, 0x6, 0x205, 0x204, 0xFD, 0xD6
_CELLS = {NUMBER, RK, MULRK, FORMULA, BOOLERR, LABEL, LABEL_SST, RICH_LABEL}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_LAST_SECTOR = 0xFFFFFFFA


@dataclass
class Survey:
    """Of one sheet. A mark is a cell's style, or its error."""

    epoch: date
    marks: dict[tuple[int, int], Style | str] = field(default_factory=dict)
    height: int = 0
    width: int = 0


def survey(content: bytes) -> Iterator[Survey]:
    stream, epoch, is_unicode = _workbook_stream(content), grid.EPOCH_1900, True
    custom: dict[int, str] = {}
    formats, starts = [], []
    for kind, body in _records(stream, 0):
        if kind == BOF:
            is_unicode = body[1] >= 6
        elif kind == FILEPASS:
            raise _locked()
        elif kind == DATE_MODE and body[0]:
            epoch = grid.EPOCH_1904
        elif kind == FORMAT:
            code = body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1", "replace") if is_unicode else None
            custom[unpack_from("<H", body)[0]] = body[3:].decode("cp1251", "replace") if code is None else code
        elif kind == XF:
            formats.append(unpack_from("<H", body, 2)[0])
        elif kind == SHEET:
            starts.append(unpack_from("<I", body)[0])
    styles = [grid.style_of(number, custom) for number in formats]
    marked = {place: style for place, style in enumerate(styles) if style not in (grid.PLAIN, grid.DATE)}
    return (_sheet(stream, start, marked, epoch) for start in starts)


def _sheet(stream: bytes, start: int, styles: dict[int, Style], epoch: date) -> Survey:
    found = Survey(epoch)
    for kind, body in _records(stream, start):
        if kind not in _CELLS:
            continue
        row, first = unpack_from("<HH", body)
        for column, offset in enumerate(range(4, len(body) - 2, 6) if kind == MULRK else [4], first):
            if style := styles.get(unpack_from("<H", body, offset)[0]):
                found.marks[row, column] = style
            found.height, found.width = max(found.height, row + 1), max(found.width, column + 1)
        if kind == BOOLERR and body[7]:
            found.marks[row, first] = _ERRORS.get(body[6], "#N/A")
        elif kind == FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            found.marks[row, first] = _ERRORS.get(body[8], "#N/A")
    return found


def _records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    depth = 0
    while place + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, place)
        yield kind, stream[place + 4 : place + 4 + size]
        place += 4 + size
        depth += (kind == BOF) - (kind == EOF)
        if depth <= 0:
            return


def _workbook_stream(content: bytes) -> bytes:
    """An XLS file is a small file system, whose tables chain sectors into streams."""
    size = 1 << min(unpack_from("<H", content, 30)[0], 12)
    directory, _, small_below, small_table, _, more_tables, count = unpack_from("<7I", content, 48)
    sectors = content[size:]
    places = _numbers(content[76:512])
    for _ in range(min(count, len(content) // size)):
        *listed, more_tables = _numbers(sectors[more_tables * size : (more_tables + 1) * size])
        places += listed
    used = [place for place in places if place < _LAST_SECTOR][: len(content) // size]
    table = _numbers(b"".join(sectors[place * size : (place + 1) * size] for place in used))
    entries = _chain(sectors, size, table, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): unpack_from(
            "<II", entries, at + 116
        )
        for at in reversed(range(0, len(entries) - 127, 128))
    }
    if "encryptedpackage" in streams:
        raise _locked()
    first, length = streams.get("workbook") or streams["book"]
    if length >= small_below:
        return _chain(sectors, size, table, first)[:length]
    small = _chain(sectors, size, table, unpack_from("<I", entries, 116)[0])
    return _chain(small, 64, _numbers(_chain(sectors, size, table, small_table)), first)[:length]


def _numbers(content: bytes) -> list[int]:
    return list(unpack_from(f"<{len(content) // 4}I", content))


def _chain(sectors: bytes, size: int, table: list[int], place: int) -> bytes:
    parts: list[bytes] = []
    while place < _LAST_SECTOR:
        if len(parts) > len(sectors) // size:
            raise grid.damaged()
        parts.append(sectors[place * size : (place + 1) * size])
        place = table[place]
    return b"".join(parts)


def _locked() -> BadInput:
    return BadInput.at(
        "", Text("книга защищена паролем; сохраните её без пароля", "has a password; save a copy without one")
    )
