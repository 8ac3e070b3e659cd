"""Reads a 1CClientBankExchange statement. A file with any part that cannot be trusted is refused whole."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from hashlib import sha256
from typing import Literal, NamedTuple

from claimclock.basics.errors import BadInput, quoted
from claimclock.basics.files import check_size, decode
from claimclock.basics.lookalikes import visible
from claimclock.basics.text import Text

MOST_BYTES = 64 * 2**20
LONGEST_VALUE = 1000
FIRST_LINE, LAST_LINE = "1CClientBankExchange", "КонецФайла"
_DOCUMENT, _BALANCES = "СекцияДокумент", "СекцияРасчСчет"
_ENDS = {_DOCUMENT: "КонецДокумента", _BALANCES: "КонецРасчСчет"}
_MARKERS = {name.casefold(): name for name in (FIRST_LINE, LAST_LINE, *_ENDS, *_ENDS.values())}
_SUM = re.compile(r"[0-9]{1,13}([.,][0-9]{1,2})?")
_DAY = re.compile(r"([0-9]{2})\.([0-9]{2})\.([0-9]{4})")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")
Direction = Literal["debit", "credit"]


class Movement(NamedTuple):
    """Money that left or reached `ours` on the bank's `day`. `party` and `account` are the other side's."""

    direction: Direction
    ours: str
    number: str
    dated: date
    day: date
    amount: Decimal
    account: str
    party: str
    purpose: str
    # How many documents before it in the file are the same in all but words.
    repeat: int = 0

    @property
    def fingerprint(self) -> str:
        """The same in every statement that holds it."""
        facts = (self.direction, self.ours, self.number, self.dated, self.day, self.amount, self.account, self.repeat)
        return sha256("|".join(map(str, facts)).encode()).hexdigest()[:32]


class Statement(NamedTuple):
    accounts: list[str]
    movements: list[Movement]
    warnings: list[Text]


@dataclass
class _Section:
    kind: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)

    def get(self, *keys: str) -> str:
        return next(filter(None, (self.values.get(key.casefold()) for key in keys)), "")

    def required(self, *keys: str) -> str:
        if not (value := self.get(*keys)):
            raise _fault(self.line, Text("в документе нет поля {key}", "the document has no {key}", key=keys[0]))
        return value

    def amount(self) -> Decimal:
        if not _SUM.fullmatch(written := self.required("Сумма")):
            raise self.wrong("Сумма", Text("не сумма вида 1234.56", "is not a sum such as 1234.56"))
        return Decimal(written.replace(",", ".")).quantize(Decimal("0.01"))

    def day(self, key: str) -> date:
        if found := _DAY.fullmatch(self.required(key)):
            with suppress(ValueError):
                return date(int(found[3]), int(found[2]), int(found[1]))
        raise self.wrong(key, Text("не дата вида ДД.ММ.ГГГГ", "is not a date written DD.MM.YYYY"))

    def account(self, side: str) -> str:
        return self.get(f"{side}Счет", f"{side}РасчСчет").replace(" ", "")

    def wrong(self, key: str, cause: Text) -> BadInput:
        said = Text("{key}={value} — {why}", "{key}={value} {why}", key=key, value=quoted(self.get(key)), why=cause)
        return _fault(self.lines[key.casefold()], said)


def read_statement(content: bytes) -> Statement:
    check_size(len(content), MOST_BYTES)
    sections = list(_sections(_decoded(content)))
    accounts = dict.fromkeys(each.get("РасчСчет").replace(" ", "") for each in sections if each.kind != _DOCUMENT)
    accounts.pop("", None)
    if not accounts:
        raise BadInput.at(
            "", Text("В выписке не указан счёт (РасчСчет).", "The statement names no account (РасчСчет).")
        )
    found: dict[tuple[str, int], Movement] = {}
    seen, undated = Counter[str](), 0
    for section in sections:
        if section.kind == LAST_LINE:
            seen.clear()
        elif section.kind == _DOCUMENT and (movement := _movement(section, accounts)):
            alike = movement.fingerprint
            found[alike, seen[alike]] = movement._replace(repeat=seen[alike])
            seen[alike] += 1
        elif section.kind == _DOCUMENT:
            undated += 1
    movements = list(found.values())
    warnings = list(_against_the_totals(sections, movements))
    if undated:
        warnings.append(
            Text(
                "Пропущены поручения без даты списания, банк их не исполнил: {n}.",
                "Orders with no debit date were left out, since the bank has not paid them: {n}.",
                n=undated,
            )
        )
    return Statement(list(accounts), movements, warnings)


def _decoded(content: bytes) -> str:
    """The file's own label is often wrong, so the encoding is the one in which its keys can be read."""
    for encoding in ("utf-8", "cp1251", "cp866", None):
        with suppress(BadInput):
            text = decode(content, encoding)
            head = text[:4096].casefold()
            if FIRST_LINE.casefold() in head and "версияформата" in head:
                return text
    raise BadInput.at(
        "",
        Text(
            "Это не выписка в формате 1С: в начале файла нет строк 1CClientBankExchange и ВерсияФормата.",
            "This is not a statement in the 1C format: it does not begin with 1CClientBankExchange and ВерсияФормата.",
        ),
    )


def _pairs(text: str) -> Iterator[tuple[int, str, str | None]]:
    """A line's number, its key, and its value if it has one. DOS programs end a file with Ctrl-Z."""
    for number, line in enumerate(re.split(r"\r*\n|\r", text.rstrip("\x1a\x00 \r\n")), 1):
        if not line.isprintable():
            if _CONTROL.search(line):
                raise _fault(
                    number, Text("файл повреждён: управляющие символы", "is damaged: it has control characters")
                )
            line = visible(line)
        key, equals, value = line.partition("=")
        if key := key.strip().replace("ё", "е"):
            yield number, _MARKERS.get(key.casefold(), key), " ".join(value.split())[:LONGEST_VALUE] if equals else None


def _sections(text: str) -> Iterator[_Section]:
    """Also each account in the header, and the end of each file where several were joined."""
    section, has_ended = None, False
    pairs = list(_pairs(text))
    if pairs[-1][1] != LAST_LINE:
        raise BadInput.at(
            "",
            Text(
                "Файл не заканчивается строкой КонецФайла: он оборван. Ничего не записано; выгрузите выписку заново.",
                "The file does not end with КонецФайла: it is cut off. Nothing was recorded; download it again.",
            ),
        )
    for number, key, value in pairs:
        if key == FIRST_LINE and number != pairs[0][0] and not has_ended:
            raise _fault(number, Text("новый файл начат до конца прежнего", "a new file begins before this one ends"))
        has_ended = key == LAST_LINE
        if section and key == _ENDS[section.kind]:
            yield section
            section = None
        elif section and key in _MARKERS.values():
            raise _fault(section.line, Text("у раздела нет строки {end}", "has no {end}", end=_ENDS[section.kind]))
        elif key in _ENDS:
            section = _Section(key, number)
        elif key in _ENDS.values():
            raise _fault(number, Text("{end} без начала раздела", "{end} ends a section that never began", end=key))
        elif has_ended:
            yield _Section(LAST_LINE, number)
        elif section and value:
            if section.values.setdefault(name := key.casefold(), value) != value:
                raise _fault(number, Text("поле {key} задано дважды", "{key} is given twice", key=quoted(key)))
            section.lines[name] = number
        elif value and key.casefold() == "расчсчет":
            yield _Section(FIRST_LINE, number, {"расчсчет": value})


def _movement(document: _Section, accounts: dict[str, None]) -> Movement | None:
    """None for an order that the bank has not paid. Banks mix up the two dates, so the accounts give the direction."""
    amount, dated, number = document.amount(), document.day("Дата"), document.required("Номер")
    payer, payee = document.account("Плательщик"), document.account("Получатель")
    if payer not in accounts and payee not in accounts:
        raise _fault(document.line, Text("в документе нет счёта этой выписки", "names no account of this statement"))
    is_debit = payer in accounts and (payee not in accounts or bool(document.get("ДатаСписано")))
    keys = ("ДатаСписано", "ДатаПоступило") if is_debit else ("ДатаПоступило", "ДатаСписано", "Дата")
    if not (key := next(filter(document.get, keys), None)):
        return None
    side = "Получатель" if is_debit else "Плательщик"
    parts = (document.get(f"НазначениеПлатежа{place}") for place in range(1, 7))
    return Movement(
        direction="debit" if is_debit else "credit",
        ours=payer if is_debit else payee,
        number=number.lstrip("0") or "0",
        dated=dated,
        day=document.day(key),
        amount=amount,
        account=payee if is_debit else payer,
        party=document.get(f"{side}1", side),
        purpose=document.get("НазначениеПлатежа") or " ".join(filter(None, parts)),
    )


def _against_the_totals(sections: list[_Section], movements: list[Movement]) -> Iterator[Text]:
    """Only a warning: a bank's export can be filtered while its totals are not."""
    for direction, key in (("debit", "ВсегоСписано"), ("credit", "ВсегоПоступило")):
        totals = [each.get(key) for each in sections if each.kind == _BALANCES]
        if totals and all(map(_SUM.fullmatch, totals)):
            stated = sum(Decimal(each.replace(",", ".")) for each in totals)
            listed = sum((each.amount for each in movements if each.direction == direction), Decimal(0))
            if stated != listed:
                yield Text(
                    "По итогам выписки {key} — {stated}, а по документам — {listed}. Возможно, выгружено не всё.",
                    "The statement's {key} is {stated}, but its documents come to {listed}. Some may be missing.",
                    key=key,
                    stated=stated,
                    listed=listed,
                )


def _fault(line: int, cause: Text) -> BadInput:
    return BadInput.at("", Text("Строка {n}: {cause}.", "Line {n}: {cause}.", n=str(line), cause=cause))
