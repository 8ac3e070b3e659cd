"""Invented accounts with right check digits, and a stand-in for the bank that answers orders with a statement."""

from datetime import date

from claimclock.money.bank_details import has_its_key

BIC, INN, COMPANY_INN = "049999101", "990000000115", "9900000017"


def keyed(account, bic=BIC, **kind):
    return next(each for key in "0123456789" if has_its_key(each := account[:8] + key + account[9:], bic, **kind))


def bank(number=1):
    return {
        "account": keyed(f"40817810{number:012}"),
        "bic": BIC,
        "name": "АО «Банк-Образец»",
        "correspondent": keyed("30101810000000000101", at_the_central_bank=True),
    }


def holder(number=1, **more):
    return {"name": "Анна Примерова", "email": "anna@example.org", "inn": INN, "bank": bank(number), **more}


OURS = keyed("40701810000000000777")
INSURER = {
    "insurer_name": "ООО СК «Образец»",
    "insurer_inn": COMPANY_INN,
    "insurer_account": OURS,
    "insurer_bic": BIC,
    "insurer_bank": bank()["name"],
    "insurer_correspondent": bank()["correspondent"],
}


def written(day):
    return f"{day:%d.%m.%Y}" if isinstance(day, date) else day


def documents_of(orders):
    parts = orders.decode("cp1251").split("СекцияДокумент=")[1:]
    return [dict(line.split("=", 1) for line in part.splitlines()[1:] if "=" in line) for part in parts]


def debit(document, day, **changed):
    return document | {"ДатаСписано": written(day)} | changed


def credit(amount, day, purpose, account="30232810000000000001", name="АО «Банк-Образец»", number="9001"):
    return {
        "Номер": number, "Дата": written(day), "Сумма": amount, "ДатаПоступило": written(day),
        "ПлательщикСчет": account, "Плательщик1": name, "ПолучательСчет": OURS, "НазначениеПлатежа": purpose,
    }  # fmt: skip


def statement(*documents, encoding="cp1251"):
    lines = ["1CClientBankExchange", "ВерсияФормата=1.03", "Кодировка=Windows", f"РасчСчет={OURS}"]
    for document in documents:
        lines += ["СекцияДокумент=Платежное поручение", *map("=".join, document.items()), "КонецДокумента"]
    return "\r\n".join([*lines, "КонецФайла", ""]).encode(encoding)
