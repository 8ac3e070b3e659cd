"""A file of policies: its sheet, its columns, and what each row states."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any, NamedTuple

from claimclock.basics.errors import BadInput, Invalid, quoted
from claimclock.basics.models import parse_flag
from claimclock.basics.text import Text, joined, option
from claimclock.portfolio.columns import COLUMNS, OWN
from claimclock.registers import limits
from claimclock.registers.outcome import Remarks, RowProblem
from claimclock.registers.reading import cells, choices, own_words, units
from claimclock.registers.reading.headings import VERDICT_COLUMN, Header, Vocabulary, key
from claimclock.registers.reading.options import IGNORE, Mapping, Options
from claimclock.registers.reading.sheets import read_sheets
from claimclock.registers.reading.sheets.grid import Cell, Row, Sheet, letter

Fault = tuple[str, Text]
_OWN = {column.name for column in OWN}
_TOTAL = re.compile(r"\W*(итого?|всего|общий итог|подытог|(grand |sub)?totals?)\b", re.IGNORECASE)
_PASSED_OVER = Text("Пропущено как заголовок или итог.", "Passed over as a title, headings or totals.")
_SHIFTED = Text(
    "ячеек больше, чем заголовков: возможно, разделитель в значении не взят в кавычки",
    "has more cells than there are headings: a value may hold the separator without quotes",
)


class Statement(NamedTuple):
    """What a row's cells say, by column name, and what is wrong with those that cannot be read."""

    row: int
    values: dict[str, Any]
    faults: list[Fault]


class Listing:
    """Raises `BadInput` for a fault of the whole file. The fault of a row is that row's alone."""

    def __init__(self, content: bytes, options: Options) -> None:
        self.remarks, self.vocabulary = Remarks(), Vocabulary(Mapping())
        own = {key(words): each.name for each in OWN for words in (each.title.ru, each.title.en, *each.synonyms)}
        # Here a bare number is the policy's, and a peril is one of those insured.
        own |= {key("Номер"): "policy_number", key("Number"): "policy_number"}
        own |= dict.fromkeys(map(key, ("Риск", "Страховой риск", "Peril", "Risk")), "perils")
        self.vocabulary.known |= own
        self.sheet, header = self._find(*read_sheets(content, options.encoding, options.sheet, self.vocabulary.knows))
        self.headings, self.places = header.headings, self._places(header)
        self.rows = self._policy_rows(header)
        self._fill_merged()
        self.scale = units.scale_in_title(cell for row in self.sheet.rows[: header.first] for cell in row.cells)
        self.parsers = self._parsers(options)

    def statements(self) -> Iterator[Statement]:
        for row in self.rows:
            values, faults = {}, list[Fault]()
            if self.sheet.is_text and len(row.cells) > len(self.headings):
                faults.append(("", _SHIFTED))
            for name, parser in self.parsers.items():
                try:
                    if (cell := self.cell(row, name)) != "" and (value := parser(cell)) is not None:
                        values[name] = value
                except Invalid as error:
                    faults.append((name, error.cause))
            if "policy_number" in values:
                self._split_number(values, faults)
            yield Statement(row.number, values, faults)

    def cell(self, row: Row, name: str) -> Cell:
        place = self.places.get(name)
        return row.cells[place] if place is not None and place < len(row.cells) else ""

    def problem(self, row: int, faults: list[Fault]) -> RowProblem:
        named = [(self.heading(name), reason) for name, reason in faults]
        reasons = (joined([heading, why], ": ") if heading and len(named) > 1 else why for heading, why in named)
        return RowProblem(row, "; ".join(dict.fromkeys(each for each, _ in named if each)), joined(reasons, "; "))

    def heading(self, name: str) -> str:
        """As the file has it; for a column that the file lacks, as it should be written there."""
        if name in self.places:
            return self.headings[self.places[name]].text
        language_is_english = self.headings[self.places["policy_number"]].text.isascii()
        return COLUMNS[name].title.to("en" if language_is_english else "ru") if name in COLUMNS else name

    def _split_number(self, values: dict[str, Any], faults: list[Fault]) -> None:
        (number, signed_on), series = own_words.contract(values["policy_number"]), values.pop("series", None)
        try:
            if signed_on:
                values.setdefault("signed_on", cells.when(signed_on, "dmy"))
        except Invalid as error:
            faults.append(("policy_number", error.cause))
        values["policy_number"] = f"{series} {number}" if series and not number.startswith(f"{series} ") else number

    def _find(self, sheets: list[Sheet], hidden: list[str]) -> tuple[Sheet, Header]:
        found = [(sheet, header) for sheet in sheets if (header := self.vocabulary.header(sheet.rows))]
        sizes = [len(COLUMNS.keys() & names) * ("policy_number" in names) for names in map(_columns_of, found)]
        fitting = [each for each, size in zip(found, sizes, strict=True) if size >= max(2, min(max(sizes), 5))]
        if not fitting:
            cause = Text(
                "не найдена строка с заголовками: нужен «Номер полиса» и хотя бы ещё один столбец полиса",
                "has no row of known headings: it needs 'Policy number' and at least one more column of a policy",
            )
            raise BadInput.at("", cause)
        if len(fitting) > 1:
            cause = Text(
                "полисы есть на нескольких листах ({names}); выберите один в {option}",
                "several sheets hold policies ({names}); choose one with {option}",
                option=option("sheet"),
                names=[quoted(sheet.name) for sheet, _ in fitting],
            )
            raise BadInput.at("", cause)
        if unread := [sheet.name for sheet, _ in found if sheet is not fitting[0][0]] + hidden:
            self._note_unread(Text("листы", "Sheets"), unread)
        return fitting[0]

    def _places(self, header: Header) -> dict[str, int]:
        places: dict[str, int] = {}
        strengths = [
            self.vocabulary.strength(each) if each.column in COLUMNS.keys() - _OWN else 0 for each in header.headings
        ]
        for place, (text, name) in sorted(enumerate(header.headings), key=lambda each: -strengths[each[0]]):
            if (
                name in COLUMNS
                and (first := places.setdefault(name, place)) != place
                and strengths[first] == strengths[place]
            ):
                cause = Text(
                    "столбцы {one} и {other} означают одно и то же; переименуйте один",
                    "the columns {one} and {other} mean the same; rename one",
                    one=quoted(header.headings[first].text),
                    other=quoted(text),
                )
                raise BadInput.at("", cause)
        headings = dict(enumerate(header.headings))
        filled = {
            place for row in self.sheet.rows[header.last + 1 :] for place, cell in enumerate(row.cells) if cell != ""
        }
        unread = [
            (each.text if each else "") or letter(place)
            for place in sorted(filled - set(places.values()))
            if not (each := headings.get(place)) or each.column not in (IGNORE, VERDICT_COLUMN)
        ]
        if unread:
            self._note_unread(Text("столбцы", "Columns"), unread)
        return places

    def _note_unread(self, what: Text, names: list[str]) -> None:
        listed = [quoted(name) for name in names]
        self.remarks.general.append(
            Text("Не прочитаны {what}: {names}.", "{what} not read: {names}.", what=what, names=listed)
        )

    def _policy_rows(self, header: Header) -> list[Row]:
        rows, headers = [], [row.cells for row in self.sheet.rows[header.first : header.last + 1]]
        for row in self.sheet.rows[header.last + 1 :]:
            if row.cells in headers or self._is_no_policy(row):
                self.remarks.add(_PASSED_OVER, row.number)
            else:
                rows.append(row)
        if len(rows) > limits.MOST_ROWS:
            raise limits.too_many_rows()
        return rows

    def _is_no_policy(self, row: Row) -> bool:
        """In doubt it is a policy, which is then refused with a reason."""
        words = [text for cell in row.cells if (text := str(cell).strip())]
        if len(words) > 2 and words[0] == "1" and words == [str(number) for number in range(1, len(words) + 1)]:
            return True
        if any(self.cell(row, name) != "" for name in ("starts", "ends", "period")) and len(words) > 1:
            return False
        number = str(self.cell(row, "policy_number")).strip()
        is_total = bool(words and _TOTAL.match(number or words[0]))
        return is_total or not any(map(str.isdigit, "".join(words))) or (len(words) == 1 and words[0].count(" ") > 1)

    def _fill_merged(self) -> None:
        """A cell merged down several rows speaks for each of them."""
        numbers = [row.number for row in self.rows]
        for top, place, bottom, _ in self.sheet.merges:
            first = bisect_left(numbers, top)
            if (
                place in self.places.values()
                and numbers[first : first + 1] == [top]
                and place < len(self.rows[first].cells)
            ):
                for row in self.rows[first + 1 : bisect_right(numbers, bottom)]:
                    row.cells.extend([""] * (place + 1 - len(row.cells)))
                    row.cells[place] = self.rows[first].cells[place]

    def _written(self, *kinds: str) -> set[Cell]:
        return {self.cell(row, name) for name in self.places if COLUMNS[name].kind in kinds for row in self.rows}

    def _parsers(self, options: Options) -> dict[str, units.Parser]:
        """One 25/03/2026 settles every 03/05/2026, and one 1,250,000 every 500,000."""
        orders = {order for cell in self._written("day") if (order := cells.order_shown_by(cell))}
        order = options.date_order or (orders.pop() if len(orders) == 1 else None)
        sums = self._written("money", "share")
        signs = {sign for cell in sums if (sign := cells.thousands_shown_by(cell))}
        thousands = signs.pop() if len(signs) == 1 and any(map(cells.is_grouped, sums)) else None
        by_kind: dict[str, units.Parser] = {
            "code": cells.code,
            "prose": cells.prose,
            "day": lru_cache(4096)(
                lambda cell: (when := cells.when(cell, order, self.sheet.epoch)) and cells.day_of(when)
            ),
            "period": partial(cells.period, order=order),
            "money": partial(cells.money, thousands=thousands),
            "share": partial(cells.share, thousands=thousands),
            "flag": lambda cell: (words := cells.text(cell)) and parse_flag(words),
        }
        if scale := self.scale:
            said = (
                "Суммы прочитаны в {unit}, как указано над таблицей.",
                "Sums are read in {unit}, as the title says.",
            )
            self.remarks.general.append(Text(*said, unit=quoted(scale)))
        parsers = {}
        for name in sorted(self.places, key=self.places.__getitem__):
            parser = partial(self._parse, name, by_kind.get(COLUMNS[name].kind, cells.text))
            parsers[name] = units.with_unit(parser, name, self.heading(name), scale, thousands)
        return parsers

    def _parse(self, name: str, parser: units.Parser, cell: Cell) -> Any:
        if (value := parser(cell)) is not None and name in choices.FIXED:
            return choices.fixed(name, value)
        return choices.currency(value) if value and name == "currency" else value


def _columns_of(found: tuple[Sheet, Header]) -> set[str | None]:
    return {heading.column for heading in found[1].headings}
