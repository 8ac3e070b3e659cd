"""A file's headings and words that are left to match, and the mapping that a department keeps."""

import json
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice
from typing import Any

from sqlalchemy import Connection

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.registers import limits
from claimclock.registers.columns import COLUMNS
from claimclock.registers.reading import choices
from claimclock.registers.reading.cells import folded, prose
from claimclock.registers.reading.headings import FEWEST_KNOWN, Header, Heading, Vocabulary, key, spellings
from claimclock.registers.reading.options import Mapping, Options, read_mapping
from claimclock.registers.reading.own_words import STATUSES
from claimclock.registers.reading.register import Register
from claimclock.registers.reading.sheets import read_sheets
from claimclock.registers.reading.sheets.grid import Sheet
from claimclock.rulebooks.library import Library
from claimclock.store.database import get_mark, set_mark

MOST_WORDS, SAMPLES, ROWS_SAMPLED = 100, 3, 200
_SAVED = "register_mapping"
Survey = dict[str, list[dict[str, Any]]]


def saved_mapping(connection: Connection) -> bytes | None:
    return saved.encode() if (saved := get_mark(connection, _SAVED)) else None


def save_mapping(connection: Connection, chosen: "Chosen") -> None:
    """Adds to what is saved, which may be for other files."""
    set_mark(connection, _SAVED, chosen.added_to(saved_mapping(connection)).decode())


class Chosen:
    """What a person has matched. An empty choice takes an earlier one back."""

    def __init__(self, columns: dict[str, str], words: dict[tuple[str, str], str]) -> None:
        self.columns, self.words = columns, words

    def added_to(self, written: bytes | None) -> bytes:
        """As a mapping file. Raises `BadInput` for a column that there is not."""
        mapping, rematched = read_mapping(Options(mapping=written)), set(map(key, self.columns))
        columns = {heading: name for heading, name in mapping.columns.items() if key(heading) not in rematched}
        values = {column: dict(words) for column, words in mapping.values.items()}
        for (column, word), name in self.words.items():
            kept = {theirs: ours for theirs, ours in values.get(column, {}).items() if folded(theirs) != folded(word)}
            values[column] = kept | ({word: name} if name else {})
        columns |= {heading: name for heading, name in self.columns.items() if name}
        whole = Mapping.read({"columns": columns, "values": values, "defaults": mapping.defaults})
        return json.dumps(whole.as_json(), ensure_ascii=False, indent=2).encode()


def survey(register: Register, library: Library) -> Survey:
    """Once its rows have been read."""
    words = [
        {"column": column, "word": word, "rulebook": rulebook, "chosen": ""}
        for column, unmatched in register.unmatched.items()
        for word, rulebook in unmatched.items()
    ]
    for column, own in register.mapping.values.items():
        ours = {folded(theirs): name for theirs, name in own.items()}
        written = dict.fromkeys(str(register.cell(row, column)).strip() for row in register.rows)
        if choices_for(column, "", library):
            words += [
                {"column": column, "word": word, "rulebook": "", "chosen": ours[folded(word)]}
                for word in written
                if folded(word) in ours
            ]
    words = [each for each in words if len(each["word"]) <= 200 and each["word"].isprintable()][:MOST_WORDS]
    for each in words:
        each["suggested"] = _nearest(each["word"], choices_for(each["column"], each["rulebook"], library))
    rows = [row.cells for row in register.rows[:ROWS_SAMPLED]]
    return {"columns": _columns(register.headings, rows, register.vocabulary), "words": words}


def survey_of_unread(content: bytes, options: Options) -> Survey | None:
    """For a file that could not be read as a register: the row that looks most like its headings."""
    try:
        vocabulary = Vocabulary(read_mapping(options))
        sheets, _ = read_sheets(content, options.encoding, options.sheet, vocabulary.knows)
    except BadInput:
        return None
    if not (found := [(sheet, _likely_header(sheet, vocabulary)) for sheet in sheets if sheet.rows]):
        return None
    sheet, header = max(found, key=lambda each: (each[1].known, len(each[0].rows)))
    rows = [row.cells for row in sheet.rows[header.last + 1 :][:ROWS_SAMPLED]]
    return {"columns": _columns(header.headings, rows, vocabulary), "words": []}


def choices_for(column: str, rulebook: str, library: Library) -> dict[str, Text]:
    """What a word in the column may be matched to; with no `rulebook`, under any."""
    if column == "status":
        return STATUSES
    if column == "rulebook":
        return {each.name: each.title for each in library.all()}
    if column in choices.FIXED:
        return {name: choices.fixed_title(column, name) for name in choices.FIXED[column]}
    books = [library.get(rulebook)] if rulebook in library.names else library.all()
    return {name: each.title for book in books for name, each in choices.offered_by(book).get(column, {}).items()}


def _likely_header(sheet: Sheet, vocabulary: Vocabulary) -> Header:
    if (header := vocabulary.header(sheet.rows)) and header.known >= FEWEST_KNOWN - 1:
        return header
    rows = [[" ".join(str(cell)[:300].split()) for cell in row.cells] for row in sheet.rows[: limits.HEADING_ROWS]]
    place = max(range(len(rows)), key=lambda place: sum(text[:1].isalpha() for text in rows[place]))
    return Header(place, place, [Heading(text, vocabulary.column(text)) for text in rows[place]])


def _columns(headings: list[Heading], rows: list[list[Any]], vocabulary: Vocabulary) -> list[dict[str, Any]]:
    absent = {name: spellings(name) for name in COLUMNS if all(each.column != name for each in headings)}
    found = {}
    for place, (text, column) in enumerate(headings):
        if key(text) and (not column or column in COLUMNS or key(text) in vocabulary.mapped) and column != "details":
            written = (cells[place] for cells in rows if place < len(cells))
            shown = dict.fromkeys(each if isinstance(each, str) else prose(each) or "" for each in written)
            found[key(text)] = {
                "heading": text,
                "read_as": column,
                "chosen": vocabulary.mapped.get(key(text), ""),
                "suggested": "" if column else _most_alike(text, absent),
                "samples": [each[:40] for each in islice(filter(str.strip, shown), SAMPLES)],
            }
    return list(found.values())


def _most_alike(heading: str, columns: dict[str, list[str]]) -> str:
    """The column whose headings share the most beginnings of words with it, beyond `дата` or `сумма` alone."""

    def stems(text: str) -> set[str]:
        return {word[:4] for word in key(text).split()}

    def likeness(spelled: Iterable[str]) -> float:
        shared = ((own & theirs, own | theirs) for theirs in map(stems, spelled))
        return max(
            (len(both) / len(any_) for both, any_ in shared if both - {"дат", "сумм", "номе", "date"}), default=0
        )

    own = stems(heading)
    best = max(columns, key=lambda name: likeness(columns[name]), default="")
    return best if best and likeness(columns[best]) >= 0.4 else ""


def _nearest(word: str, titles: dict[str, Text]) -> str:
    names = {folded(spelled): name for name, title in titles.items() for spelled in (name, title.ru, title.en)}
    return next((names[each] for each in get_close_matches(folded(word), names, 1, 0.6)), "")
