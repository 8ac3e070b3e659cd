"""A register: the sheet that holds it, its columns, and which of its rows are claims."""

import re
from bisect import bisect_right
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from itertools import chain, compress
from typing import Any

from claimclock.basics.dates import DateOrder
from claimclock.basics.errors import BadInput, Invalid, quoted
from claimclock.basics.models import parse_flag
from claimclock.basics.text import Either, Text, joined, option
from claimclock.registers import limits
from claimclock.registers.columns import COLUMNS, GUIDE, INDISPENSABLE, REQUIRED
from claimclock.registers.outcome import Remarks, RowProblem, RowRefused
from claimclock.registers.reading import cells, own_words, units
from claimclock.registers.reading.headings import DERIVED_COLUMN, FEWEST_KNOWN, Header, Heading, Vocabulary, key
from claimclock.registers.reading.options import Options, read_mapping
from claimclock.registers.reading.sheets import read_sheets
from claimclock.registers.reading.sheets.grid import Cell, Row, Sheet, letter
from claimclock.registers.reading.units import Parser

# Days and choices repeat down a column.
MOST_REMEMBERED = 16_384
ROWS_SAMPLED = 200
_A_DATE = re.compile(r"\d[./-]\d\d?[./-]\d|\d [а-яa-z]{3,9}\.? \d|^[34]\d{4}$", re.IGNORECASE)
_TOTAL = re.compile(r"\W*(итого?|всего|общий итог|подытог|(grand |sub)?totals?|sum)\b", re.IGNORECASE)
_TITLE = Text("Пропущено как заголовок или подпись.", "Passed over as a title or a caption.")
_TOTALS = Text("Пропущено как итог.", "Passed over as totals.")
_REPEAT = Text("Пропущено как повтор шапки.", "Passed over as more headings.")
_REMARKED = Text("Пометка рядом с датой не прочитана; взята дата.", "A remark beside a date is passed over.")
_NO_DATE = Text(
    "Вместо даты стоят слова; дата считается неизвестной.", "Words stand in place of a date, which is unknown."
)
_FIRST_SERVES = ("description", "address", "status", "estimate", "signed_on", "peril")
# What a bare heading means over dates, and over anything else.
_TWO_SENSES = {
    key(heading): senses
    for heading, senses in {
        "Акт": ("sign_act", None),
        "Страховой акт": ("sign_act", None),
        "Документы": ("receive_documents", None),
        "Выплата": ("record_payment", "paid"),
        "Решение": ("decided", "status"),
        "Событие": ("occurred_at", "peril"),
        "Страховой случай": ("occurred_at", "peril"),
        "Страховое событие": ("occurred_at", "peril"),
    }.items()
}
_ORDERS = {"dmy": Text("день, затем месяц", "day first"), "mdy": Text("месяц, затем день", "month first")}


class Register:
    """Raises `BadInput` for a fault of the whole file. The fault of a row is that row's alone."""

    def __init__(self, content: bytes, options: Options) -> None:
        self.mapping, self.remarks, self.skipped = read_mapping(options), Remarks(), 0
        self.vocabulary = Vocabulary(self.mapping)
        self.sheet, header = self._find(*read_sheets(content, options.encoding, options.sheet, self.vocabulary.knows))
        self.headings = header.headings
        self.details = [place for place, each in enumerate(self.headings) if each.column == "details"]
        self._read_by_context(self.sheet.rows[header.last + 1 :][:ROWS_SAMPLED])
        self.places = self._places()
        # A claim is often entered in the books some days after its application has come.
        self.notice_is_a_registration = "регистр" in self._heading("notified_at").lower()
        # By column, the words that nobody knows, each with the rulebook that it came under.
        self.unmatched: dict[str, dict[str, str]] = {}
        self._dates = [place for name, place in self.places.items() if COLUMNS[name].kind in ("day", "when")]
        self.rows = self._claim_rows(header)
        self._fill_merged()
        self._remark_on_unread_columns()
        self.date_order = options.date_order or self._evident_order()
        self.thousands = self._evident_thousands()
        self.parsers = self._parsers()
        self.defaults = self._defaults()
        self._apply_units(header)
        self._read = sorted((place, name, self.parsers[name]) for name, place in self.places.items())

    def values(self, row: Row) -> dict[str, Any]:
        """What the row's cells say, by column name."""
        found, faults = self.read(row)
        if faults:
            raise RowRefused(*faults)
        return found

    def read(self, row: Row) -> tuple[dict[str, Any], list[tuple[str, Text]]]:
        """The cells that can be read, and the faults of the others."""
        found, faults, written, width = {}, [], row.cells, len(row.cells)
        if self.sheet.is_text and width > len(self.headings):
            shifted = Text(
                "ячеек больше, чем заголовков: возможно, разделитель в значении не взят в кавычки",
                "has more cells than there are headings: a value may hold the separator without quotes",
            )
            raise RowRefused(("", shifted))
        for place, name, parser in self._read:
            if place >= width:
                break
            # Truth first, since a Decimal is slow to compare with text.
            if (cell := written[place]) or cell != "":
                try:
                    if (value := parser(cell)) is not None:
                        found[name] = value
                except Invalid as error:
                    if not (place in self._dates and self._read_beside_words(row, name, str(cell), found)):
                        faults.append((name, error.cause))
        if " " in (number := found.get("policy_number", "")) and not self.details:
            found["policy_number"], signed = own_words.contract(number)
            try:
                if signed:
                    found.setdefault("signed_on", self.parsers["signed_on"](signed))
            except Invalid as error:
                faults.append(("policy_number", error.cause))
        return found, faults

    def _read_beside_words(self, row: Row, name: str, written: str, found: dict[str, Any]) -> bool:
        if own_words.says_no_date(written):
            if name == "record_inspection":
                found["no_date_in"] = name
            self.remarks.add(_NO_DATE, row.number)
            return True
        with suppress(Invalid):
            if day := own_words.date_beside_a_remark(written):
                found[name] = self.parsers[name](day)
                self.remarks.add(_REMARKED, row.number)
                return True
        return False

    def _read_by_context(self, rows: list[Row]) -> None:
        """Headings whose sense depends on the file's other headings, or on the cells below them."""
        named = {each.column for each in self.headings}
        for place, (text, column) in enumerate(self.headings):
            if (senses := _TWO_SENSES.get(key(text))) and column in senses and key(text) not in self.vocabulary.mapped:
                if filled := [cell for row in rows if (cell := str(_at(row, place)).strip())]:
                    are_dates = sum(bool(_A_DATE.search(cell)) for cell in filled) * 2 > len(filled)
                    if column == "paid":  # A sum may look like a date's serial number.
                        are_dates = are_dates and not any(map(str.isdigit, filled))
                    self.headings[place] = Heading(text, senses[0] if are_dates else senses[1])
            elif column == DERIVED_COLUMN and key(text) in ("состоян", "state") and not named & {"details", "status"}:
                self.headings[place] = Heading(text, "status")
            elif not column and key(text) in ("дат", "date") and not named & {"notified_at", "receive_application"}:
                self.headings[place] = Heading(text, "notified_at")  # In 1C, the day of the claim's own document.
                self.remarks.general.append(self._read_as([self.headings[place]]))
                named.add("notified_at")

    def _read_as(self, headings: list[Heading]) -> Text:
        pairs = [joined([quoted(text), COLUMNS[name].title], " — ") for text, name in headings if name]
        return Text("Заголовки поняты так: {pairs}.", "Headings were read as: {pairs}.", pairs=joined(pairs, "; "))

    def cell(self, row: Row, name: str) -> Cell:
        return _at(row, self.places[name]) if name in self.places else ""

    def problem(self, row: int, refused: RowRefused) -> RowProblem:
        named = [(self._heading(name), reason) for name, reason in refused.faults]
        if len(named) == 1:
            return RowProblem(row, *named[0])
        reasons = joined((joined([heading, reason], ": ") for heading, reason in named), "; ")
        return RowProblem(row, "; ".join(dict.fromkeys(heading for heading, _ in named)), reasons)

    def _heading(self, name: str) -> str:
        """As the file has it; for a column that the file lacks, as it should be written there."""
        if written := next((each.text for each in self.headings if each.column == name), None):
            return written
        is_russian = any(not each.text.isascii() for each in self.headings if each.column)
        return COLUMNS[name].title.to("ru" if is_russian else "en") if name in COLUMNS else ""

    def _find(self, sheets: list[Sheet], hidden: list[str]) -> tuple[Sheet, Header]:
        found = [(sheet, header) for sheet in sheets if (header := self.vocabulary.header(sheet.rows))]
        if not found:
            empty = BadInput.at("", Text("файл пуст", "is empty"))
            raise next(filter(None, (sheet.fault for sheet in sheets)), empty)
        # A summary or a lookup sheet shares a heading or two with the register.
        enough = max(FEWEST_KNOWN, min(max(header.known for _, header in found), len(REQUIRED) - 2))
        fitting = [(sheet, header) for sheet, header in found if header.known >= enough]
        # A sheet that is too wide matters only if the register may be on it.
        if fault := next(filter(None, (sheet.fault for sheet, _ in fitting or found)), None):
            raise fault
        if not fitting:
            cause = Text(
                "не найдена строка с заголовками; возьмите их из {template} или задайте свои в {option}",
                "has no row of known headings; take them from {template}, or name yours with {option}",
                template=Either("`claimclock template`", Text("шаблона", "the template")),
                option=option("mapping"),
            )
            raise BadInput.at("", cause)
        filled = [(sheet, header) for sheet, header in fitting if len(sheet.rows) > header.last + 1] or fitting[:1]
        if len(filled) > 1:
            cause = Text(
                "реестр есть на нескольких листах ({names}); выберите один в {option}",
                "several sheets hold a register ({names}); choose one with {option}",
                option=option("sheet"),
                names=[quoted(sheet.name) for sheet, _ in filled],
            )
            raise BadInput.at("", cause)
        unread = [sheet.name for sheet, _ in found if sheet is not filled[0][0]] + hidden
        if names := [quoted(name) for name in unread if name not in (GUIDE.ru, GUIDE.en)]:
            self.remarks.general.append(Text("Не прочитаны листы: {names}.", "Sheets not read: {names}.", names=names))
        return filled[0]

    def _places(self) -> dict[str, int]:
        places: dict[str, int] = {}
        strength = self.vocabulary.strength
        named = [(place, each) for place, each in enumerate(self.headings) if each.column in COLUMNS]
        for place, (text, name) in sorted(named, key=lambda each: -strength(each[1])):
            if name is None or name == "details" or (first := places.setdefault(name, place)) == place:
                continue
            if strength(self.headings[first]) > strength(self.headings[place]) or name in _FIRST_SERVES:
                self.headings[place] = Heading(text, None)
            else:
                cause = Text(
                    "столбцы {a} {one} и {b} {other} оба означают {name}; переименуйте один или задайте {option}",
                    "the columns {a} {one} and {b} {other} both mean {name}; rename one, or give {option}",
                    option=option("mapping"),
                    a=letter(first),
                    one=quoted(self.headings[first].text),
                    b=letter(place),
                    other=quoted(text),
                    name=name,
                )
                raise BadInput.at("", cause)
        given = places.keys() | self.mapping.defaults.keys()
        if loose := [each for each in self.headings if each.column in COLUMNS and strength(each) < 0]:
            self.remarks.general.append(self._read_as(loose))
        if missing := [names[0] for names in INDISPENSABLE if given.isdisjoint(names)]:
            cause = Text(
                "нет столбцов: {names}; добавьте их либо задайте заголовки или общие значения в {option}{unread}",
                "lacks the columns {names}; add them, or give their headings or defaults with {option}{unread}",
                option=option("mapping"),
                names=[joined([quoted(self._heading(name)), f"({name})"]) for name in missing],
                unread=joined(["", unread], ". ") if (unread := self._unknown_headings([])) else "",
            )
            raise BadInput.at("", cause)
        return places

    def _claim_rows(self, header: Header) -> list[Row]:
        rows = self.sheet.rows
        headers = [row.cells for row in rows[header.first : header.last + 1]]
        claims = []
        for place, row in enumerate(rows):
            if header.first <= place <= header.last:
                continue
            if kind := _TITLE if place < header.first else self._not_a_claim(row, headers):
                self.remarks.add(kind, row.number)
                self.skipped += 1
            else:
                claims.append(row)
        if len(claims) > limits.MOST_ROWS:
            raise limits.too_many_rows()
        return claims

    def _not_a_claim(self, row: Row, headers: list[list[Cell]]) -> Text | None:
        """In doubt it is a claim, which is then refused with a reason."""
        dates = 0
        for place in self._dates[:4]:
            if (dates := dates + _may_be_a_date(_at(row, place))) > 1:
                return None
        filled = {place: text for place, cell in enumerate(row.cells) if (text := str(cell).strip())}
        words = list(filled.values())
        if len(words) > 2 and words == [str(number) for number in range(1, len(words) + 1)]:
            return _REPEAT
        if row.cells in headers or sum(map(self.vocabulary.knows, words)) * 2 > max(len(words), FEWEST_KNOWN):
            return _REPEAT
        sums = {place for name, place in self.places.items() if COLUMNS[name].kind in ("money", "share")}
        has_dates = any(_may_be_a_date(_at(row, place)) for place in self._dates)
        if any(map(_TOTAL.match, words[:3])) and not _may_be_a_date(self.cell(row, "occurred_at")):
            return _TOTALS
        if filled.keys() <= sums and any(map(str.isdigit, "".join(words))) and row is self.sheet.rows[-1]:
            return _TOTALS
        if not has_dates and not any(map(str.isdigit, "".join(words))):
            return _TITLE
        is_caption = len(words) == 1 and re.search(r"[^\W\d]{3}", words[0]) and " " in words[0]
        return _TITLE if is_caption else None

    def _fill_merged(self) -> None:
        """A cell merged down several rows speaks for each of them. A claim's own sum cannot."""
        numbers = [row.number for row in self.rows]
        names = {place: name for name, place in self.places.items()}
        of_claims = {(top, bottom) for top, place, bottom, _ in self.sheet.merges if names.get(place) == "number"}
        for top, place, bottom, _ in self.sheet.merges:
            below = bisect_right(numbers, top)
            if place not in names or not below or numbers[below - 1] != top:
                continue
            column, value = COLUMNS[names[place]], _at(self.rows[below - 1], place)
            spanned = self.rows[below - 1 : bisect_right(numbers, bottom)]
            if value != "" and len(spanned) > 1:
                is_own_sum = column.kind == "money" and not column.path.startswith("policy.")
                if (top, bottom) in of_claims and not column.name.startswith("paid"):
                    is_own_sum = False  # The rows are one claim's payments.
                for row in spanned:
                    row.cells.extend([""] * (place + 1 - len(row.cells)))
                    row.cells[place] = cells.MERGED if is_own_sum else value

    def _remark_on_unread_columns(self) -> None:
        width = len(self.headings)
        if not self.sheet.is_text:
            width = max([width, *(len(row.cells) for row in self.rows)])
            self.headings += [Heading("", None)] * (width - len(self.headings))
        nameless = [place for place in range(width) if not self.headings[place].text]
        used = [place for place in nameless if any(_at(row, place) != "" for row in self.rows)]
        if remark := self._unknown_headings(used):
            self.remarks.general.append(remark)

    def _unknown_headings(self, nameless: list[int]) -> Text | None:
        unread = (None,) if self.details else (None, DERIVED_COLUMN)
        names: list[object] = [
            self._with_a_guess(each) for each in self.headings if each.text and each.column in unread
        ]
        if not (names := names + [letter(place) for place in nameless]):
            return None
        return Text("Не прочитаны столбцы: {names}.", "Columns not read: {names}.", names=names)

    def _with_a_guess(self, heading: Heading) -> Text:
        absent = COLUMNS.keys() - {each.column for each in self.headings}
        if heading.column or not (meant := self.vocabulary.nearest(heading.text, sorted(absent))):
            return quoted(heading.text)
        guess = quoted(self._heading(meant))
        return Text(
            "{text} (возможно, {guess})", "{text} (did you mean {guess}?)", text=quoted(heading.text), guess=guess
        )

    def _written(self, places: list[int]) -> set[Cell]:
        """All that these columns hold."""
        wanted = [place in places for place in range(len(self.headings))]
        return set(chain.from_iterable(compress(row.cells, wanted) for row in self.rows))

    def _evident_order(self) -> DateOrder | None:
        """One 25/03/2026 settles every 03/05/2026, unless the file also has a 03/25/2026."""
        written = self._written(self._dates)
        orders = {order for cell in written if (order := cells.order_shown_by(cell))}
        if len(orders) != 1:
            return None
        remark = Text(
            "Даты вида 03/05/2026 прочитаны, как остальные в файле: {order}. Иначе задайте {option}.",
            "Dates such as 03/05/2026 are read {order}, like the file's others; {option} overrides that.",
            option=option("date-order"),
            order=_ORDERS[order := orders.pop()],
        )
        self.remarks.general.append(remark)
        return order

    def _evident_thousands(self) -> str | None:
        """`500,000` is half a million only in a file that also has a `1,250,000`, and no `12,50`."""
        sums = [place for name, place in self.places.items() if COLUMNS[name].kind in ("money", "share")]
        written = self._written(sums)
        if not any(map(cells.is_thousand_or_fraction, written)) or not any(map(cells.is_grouped, written)):
            return None
        signs = {sign for cell in written if (sign := cells.thousands_shown_by(cell))}
        return signs.pop() if len(signs) == 1 else None

    def _parsers(self) -> dict[str, Parser]:
        order, epoch, thousands = self.date_order, self.sheet.epoch, self.thousands
        remembered = lru_cache(MOST_REMEMBERED)
        by_kind: dict[str, Parser] = {
            "code": cells.code,
            "text": cells.text,
            "prose": cells.prose,
            "choice": remembered(cells.text),
            "when": remembered(lambda cell: cells.when(cell, order, epoch)),
            "day": remembered(lambda cell: (when := cells.when(cell, order, epoch)) and cells.day_of(when)),
            "period": partial(cells.period, order=order),
            "money": partial(cells.money, thousands=thousands),
            "share": remembered(lambda cell: cells.share(cell, thousands)),
            "flag": lambda cell: (words := cells.text(cell)) and parse_flag(words),
        }
        parsers = {name: by_kind[column.kind] for name, column in COLUMNS.items() if column.kind in by_kind}
        return parsers | {name: _translating(parsers[name], words) for name, words in self.mapping.values.items()}

    def _apply_units(self, header: Header) -> None:
        scale = units.scale_in_title(cell for row in self.sheet.rows[: header.first] for cell in row.cells)
        if scale:
            remark = Text(
                "Над таблицей указано {unit}: так прочитаны суммы, у которых в заголовке нет своей единицы.",
                "The title says {unit}, which is applied to every sum whose heading has no unit of its own.",
                unit=quoted(scale),
            )
            self.remarks.general.append(remark)
        for name, place in self.places.items():
            heading = self.headings[place].text
            self.parsers[name] = units.with_unit(self.parsers[name], name, heading, scale, self.thousands)

    def _defaults(self) -> dict[str, Any]:
        found = {}
        for name, written in self.mapping.defaults.items():
            try:
                if (value := self.parsers[name](written)) is not None:
                    found[name] = value
            except Invalid as error:
                raise BadInput.at(f"--mapping.defaults.{name}", error.cause) from None
        return found


def _translating(parser: Parser, words: dict[str, str]) -> Parser:
    own = {cells.folded(theirs): ours for theirs, ours in words.items()}
    return lambda cell: parser(own.get(cells.folded(str(cell)), cell))


def _at(row: Row, place: int) -> Cell:
    return row.cells[place] if place < len(row.cells) else ""


def _may_be_a_date(cell: Cell) -> bool:
    if isinstance(cell, str):
        return len(cell) > 4 and (cell[0].isdigit() or any(map(str.isdigit, cell[:12])))
    return isinstance(cell, date) or cell > Decimal(10_000)
