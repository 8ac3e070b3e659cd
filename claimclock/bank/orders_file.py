"""Writes payment orders as a 1CClientBankExchange file."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from claimclock.bank.records import Order, Side
from claimclock.bank.statement_file import FIRST_LINE, LAST_LINE

ENCODING = "cp1251"
LONGEST_NAME, LONGEST_PURPOSE = 160, 210
_KIND = "Платежное поручение"


def can_be_written(text: str) -> bool:
    return text.encode(ENCODING, "replace").decode(ENCODING) == text


def write_orders(payer: Side, orders: Sequence[Order], made: datetime, income_code: int | None = None) -> bytes:
    day = f"{made:%d.%m.%Y}"
    lines = [
        FIRST_LINE,
        "ВерсияФормата=1.03",
        "Кодировка=Windows",
        "Отправитель=Claimclock",
        "Получатель=",
        f"ДатаСоздания={day}",
        f"ВремяСоздания={made:%H:%M:%S}",
        f"ДатаНачала={day}",
        f"ДатаКонца={day}",
        f"РасчСчет={payer.bank.account}",
        f"Документ={_KIND}",
    ]
    for order in orders:
        lines += [
            f"СекцияДокумент={_KIND}",
            f"Номер={order.number}",
            f"Дата={order.day:%d.%m.%Y}",
            f"Сумма={order.amount:.2f}",
            *_side("Плательщик", payer),
            *_side("Получатель", order.recipient),
            "ВидОплаты=01",
            "Очередность=5",
            *([f"КодНазПлатежа={income_code}"] if income_code and not order.recipient.is_company else []),
            f"НазначениеПлатежа={order.purpose}",
            "КонецДокумента",
        ]
    return "\r\n".join([*lines, LAST_LINE, ""]).encode(ENCODING)


def _side(role: str, side: Side) -> Iterator[str]:
    values = {
        "Счет": side.bank.account,
        "": f"ИНН {side.inn} {side.name}" if side.inn else side.name,
        "ИНН": side.inn or "0",
        "1": side.name,
        "РасчСчет": side.bank.account,
        "Банк1": side.bank.name,
        "Банк2": "",
        "БИК": side.bank.bic,
        "Корсчет": side.bank.correspondent or "",
    }
    return (f"{role}{key}={value}" for key, value in values.items())
