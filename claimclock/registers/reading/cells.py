"""One cell as the value of its column. Each parser gives None for a cell that says nothing, or raises `Invalid`."""

import re
import unicodedata
from datetime import date, datetime, time
from decimal import Decimal

from claimclock.basics.dates import DateOrder, parse_when
from claimclock.basics.errors import Invalid, quoted
from claimclock.basics.lookalikes import invisible_character
from claimclock.basics.numbers import KOPECK, parse_money, parse_number, parse_percent
from claimclock.basics.text import Text, show
from claimclock.registers.reading.sheets.grid import EPOCH_1900, NOT_CALCULATED, Cell, InFull, from_serial

MERGED = "#MERGED"
NOISE = Decimal("0.00001")
_INVISIBLE = re.compile("[\x00\u00ad\u200b\u200e\u200f\u2060\ufeff]")
# Most cells need no tidying, and are quick to tell.
_ORDINARY = re.compile(r"(?!Err)[0-9A-Za-zА-яЁё][0-9A-Za-zА-яЁё./-]*( [0-9A-Za-zА-яЁё./-]+)*")
_DASHES = {"-", "–", "—", "--"}
# How 1C and Excel show an empty date.
_NO_DAY = ("01.01.0001", "00.01.1900")
_NOTHING = _DASHES | {"нет", "no", "none", "null", "x", "х", ". .", "..", ". . : :"}
_NOTHING |= {day + clock for day in _NO_DAY for clock in ("", " 0:00", " 00:00", " 0:00:00", " 00:00:00")}
_ERROR = re.compile(
    r"#(N/A|Н/Д|NAME\?|ИМЯ\?|(NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC|ПУСТО|ДЕЛ/0|ЗНАЧ|ССЫЛКА|ЧИСЛО)!|#+)|Err:\d+"
)
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]{1,20})?")
_NOISY = re.compile(r"[0-9][0-9\s.,]{0,18}[.,][0-9]{6,20}")
_THOUSAND = re.compile(r"\s*[1-9][0-9]{0,2}[.,][0-9]{3}(\s*[₽рR].*|\s*)")
_GROUPED = re.compile(r"[0-9]([.,])[0-9]{3}[.,][0-9]")
_DECIMALS = re.compile(r"[0-9]([.,])[0-9]{1,2}(?![0-9%])")
_ROUNDED_AWAY = re.compile(r"[0-9][.,][0-9]+E\+[0-9]{2}")
_SLASHED = re.compile(r"\s*(\d{1,2})[/-](\d{1,2})[/-]\d{2}")
_PERIOD = re.compile(r"(?:с |from )?(.{6,30}?)(?: по | до | to | - | ?[–—] ?|(?<=\.\d{4})-)(.{6,30})", re.IGNORECASE)
_CAUSES = {
    NOT_CALCULATED: Text(
        "формула сохранена без значения; откройте файл в Excel и сохраните",
        "is a formula saved without its value; open the file in Excel and save it",
    ),
    MERGED: Text(
        "одна сумма объединяет несколько строк; нужна одна строка на дело, а для второй выплаты есть «Дата выплаты 2»",
        "one sum spans several rows; give each claim one row, and a further payment the column 'Payment date 2'",
    ),
}


def tidy(text: str) -> str:
    if text.isprintable() and unicodedata.is_normalized("NFC", text):
        return text.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


def folded(text: str) -> str:
    """One spelling for any letter case and spacing."""
    if text.isascii() and text.isalnum():
        return text.lower()
    return " ".join(tidy(text).casefold().replace("ё", "е").split())


def _words(cell: str) -> str:
    words = tidy(cell)
    if words[:1] in "#E" and (words in _CAUSES or _ERROR.fullmatch(words)):
        error = Text("в ячейке ошибка {value}", "holds the spreadsheet error {value}", value=quoted(words))
        raise Invalid(_CAUSES.get(words, error))
    return words


def _stated(cell: str) -> str | None:
    if cell[:1].isdigit() and cell.isascii() and cell.isprintable() and not cell.startswith(_NO_DAY):
        return cell.rstrip()
    words = _words(cell)
    return words if words and " ".join(words.lower().split()) not in _NOTHING else None


def _visible(words: str, *, is_free_text: bool) -> str:
    if cause := invisible_character(words, is_free_text=is_free_text):
        raise Invalid(cause)
    return words


def prose(cell: Cell) -> str | None:
    if isinstance(cell, str):
        # Windows puts these marks round what is copied from some of its windows. They reorder nothing.
        return _visible(_words(cell).removeprefix("\u202a").removesuffix("\u202c").strip(), is_free_text=True) or None
    return f"{cell.normalize():f}" if isinstance(cell, Decimal) else show(plain_day(cell), "ru")


def text(cell: Cell) -> str | None:
    if isinstance(cell, str) and _ORDINARY.fullmatch(cell):
        return cell
    words = prose(cell)
    return None if words is None or words in _DASHES else _visible(" ".join(words.split()), is_free_text=False)


def code(cell: Cell) -> str | None:
    """A number that is a name. What Excel has already spoiled is refused."""
    if isinstance(cell, str) and _ORDINARY.fullmatch(cell):
        return cell
    if isinstance(cell, date):
        cause = Text(
            "Excel превратил номер в дату {day}; задайте столбцу текстовый формат и введите номер заново",
            "Excel has turned this number into the date {day}; format the column as text and enter it again",
            day=plain_day(cell),
        )
        raise Invalid(cause)
    if abs(cell) >= 10**15 if isinstance(cell, Decimal) else _ROUNDED_AWAY.fullmatch(cell):
        cause = Text(
            "{value}: Excel округлил номер; задайте столбцу текстовый формат и введите номер заново",
            "{value}: Excel has rounded this number; format the column as text and enter it again",
            value=quoted(cell),
        )
        raise Invalid(cause)
    return text(cell)


def plain_day(value: date) -> date:
    """1C and Excel write a bare date as its midnight."""
    is_midnight = isinstance(value, datetime) and value.time() == time.min and not value.tzinfo
    return day_of(value) if is_midnight else value


def day_of(value: date) -> date:
    return value.date() if isinstance(value, datetime) else value


def when(cell: Cell, order: DateOrder | None = None, epoch: date = EPOCH_1900) -> date | None:
    if isinstance(cell, date):
        return plain_day(parse_when(cell))
    words = _stated(cell) if isinstance(cell, str) else text(cell)
    if words is None:
        return None
    if _SERIAL.fullmatch(words):
        return parse_when(from_serial(float(words.replace(",", ".")), epoch))
    return plain_day(parse_when(words, order))


def order_shown_by(cell: Cell) -> DateOrder | None:
    """25/03/2026 can be read in one way only."""
    if not isinstance(cell, str) or not (found := _SLASHED.match(cell)):
        return None
    first, second = int(found[1]), int(found[2])
    return "dmy" if first > 12 >= second else "mdy" if second > 12 >= first else None


def period(cell: Cell, order: DateOrder | None) -> tuple[date, date] | None:
    if (words := text(cell)) is None:
        return None
    found = _PERIOD.fullmatch(words)
    if not found or not (starts := when(found[1], order)) or not (ends := when(found[2], order)):
        cause = Text(
            "{value}: нужны две даты, например 01.01.2026 – 31.12.2026",
            "{value} must be two dates, such as 01.01.2026 – 31.12.2026",
            value=quoted(words),
        )
        raise Invalid(cause)
    return day_of(starts), day_of(ends)


def thousands_shown_by(cell: Cell) -> str | None:
    """The sign between thousands, where a sum leaves no doubt: `1,250,000` and `12.50` both give a comma."""
    if not isinstance(cell, str):
        return None
    if found := _GROUPED.search(cell):
        return found[1]
    return {",": ".", ".": ","}[found[1]] if (found := _DECIMALS.search(cell)) else None


def is_grouped(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_GROUPED.search(cell))


def is_thousand_or_fraction(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_THOUSAND.fullmatch(cell))


def money(cell: Cell, thousands: str | None = None) -> Decimal | None:
    if isinstance(cell, date):
        raise Invalid(Text("здесь дата {day}, а нужна сумма", "holds the date {day}, not a sum", day=plain_day(cell)))
    if isinstance(cell, str):
        if (words := _stated(cell)) is None:
            return None
        if thousands and is_thousand_or_fraction(words):
            words = words.replace(thousands, " ", 1)
        if not _NOISY.fullmatch(words):
            return parse_money(words if words.isascii() else unicodedata.normalize("NFKC", words))
        cell = parse_number(words)
    # 184300.49999999 is what a float made of 184300.50.
    is_noise = abs(cell) < 10**15 and abs(cell - cell.quantize(KOPECK)) < NOISE
    return parse_money(cell.quantize(KOPECK) + 0 if is_noise else cell)


def in_scale(cell: Cell, word: str, thousands: str | None) -> Cell:
    """A cell under a heading in thousands or millions, spelled with that word. One with a unit of its own stays."""
    if isinstance(cell, Decimal):
        return cell if isinstance(cell, InFull) else f"{cell:.8f} {word}"
    if not isinstance(cell, str) or not (words := _stated(cell)) or not words[-1].isdigit():
        return cell
    if is_thousand_or_fraction(words):
        if thousands and thousands in words:
            words = words.replace(thousands, " ", 1)
        elif thousands or ("," in words and not word.isascii()):
            words += "0"  # Settles it as a fraction: under a Russian heading, a comma is a decimal one.
    return f"{words} {word}"


def percent(cell: Cell) -> str | None:
    """A cell under a heading in per cent, spelled with the sign."""
    words = _stated(cell) if isinstance(cell, str) else text(cell)
    return f"{words}%" if words and words[-1].isdigit() else words


def share(cell: Cell, thousands: str | None = None) -> tuple[str, Decimal] | None:
    """A deductible: its field, and its size."""
    if isinstance(cell, str) and tidy(cell).endswith("%"):
        return "percent", parse_percent(tidy(cell))
    amount = None if isinstance(cell, str) and folded(cell) == "без франшизы" else money(cell, thousands)
    return None if amount is None else ("amount", amount)
