"""The columns of a file of policies: a register's, as far as they tell of the policy, and a few of its own."""

from claimclock.basics.text import Text
from claimclock.registers import columns as of_registers
from claimclock.registers.columns import Column, Kind


def _own(name: str, kind: Kind, path: str, ru: str, en: str) -> Column:
    russian, english = ru.split("; "), en.split("; ")
    return Column(name, kind, path, Text(russian[0], english[0]), (*russian[1:], *english[1:]), None)


# fmt: off
OWN = (
    _own("series", "code", "", "Серия; Серия полиса; Серия договора", "Series; Policy series"),
    _own("phone", "code", "policy.holder.phone", "Телефон; Телефон страхователя; Тел.; Контактный телефон",
         "Phone; Holder phone"),
    _own("holder_address", "text", "policy.holder.address", "Адрес страхователя; Почтовый адрес; Адрес регистрации",
         "Holder address; Postal address"),
    _own("inn", "code", "policy.holder.inn", "ИНН; ИНН страхователя", "INN; Holder INN"),
    _own("perils", "prose", "policy.perils", "Риски; Застрахованные риски; Страховые риски", "Perils; Insured perils"),
    _own("aggregate", "flag", "policy.aggregate", "Агрегатная сумма; Агрегатная; Агрегатная страховая сумма",
         "Aggregate"),
    _own("loan_number", "code", "policy.lender.loan_number", "Номер кредитного договора; Кредитный договор",
         "Loan number"),
    _own("loan_date", "day", "policy.lender.loan_date", "Дата кредитного договора", "Loan date"),
)
# fmt: on
COLUMNS = {
    name: column
    for name, column in of_registers.COLUMNS.items()
    if column.path.startswith("policy.") or name in ("period", "deductible_percent")
} | {column.name: column for column in OWN}
# A policy cannot be added without these. An update needs only the number.
REQUIRED = ("holder", "starts", "ends", "sum_insured")


def column_of(path: str) -> str:
    """The column that fills a field of a policy, or the nearest one; else the path itself."""
    path = path.partition("[")[0]
    exact = (name for name, each in COLUMNS.items() if each.path == path)
    near = (
        name
        for name, each in COLUMNS.items()
        if each.path and (each.path.startswith(f"{path}.") or path.startswith(f"{each.path}."))
    )
    return next(exact, None) or next(near, path)


def title_of(path: str) -> Text | str:
    name = column_of(path)
    return COLUMNS[name].title if name in COLUMNS else path.removeprefix("policy.")
