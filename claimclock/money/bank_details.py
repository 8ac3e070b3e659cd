"""A payee's INN and bank account, with their check digits."""

import re
from itertools import cycle
from typing import Annotated, Any, Self

from pydantic import AfterValidator, model_validator

from claimclock.basics.errors import Invalid, quoted
from claimclock.basics.models import Line, Model, Number
from claimclock.basics.text import Text

# The BICs of the Bank of Russia's own offices end so. They have no correspondent account.
_CENTRAL_BANK = ("000", "001", "002")
# The Treasury's accounts, and the account that holds them all, follow no rule of check digits that we know.
_TREASURY, _SINGLE_TREASURY = "03", "40102"
_ONE_LINE = re.compile(r"р/с (?P<account>\d+), (?P<name>.+), БИК (?P<bic>\d+)(, к/с (?P<correspondent>\d+))?")
_WRONG_KEY = Text(
    "контрольная цифра не сходится с этим БИК; проверьте счёт и БИК",
    "its check digit does not fit this BIC; check the account and the BIC",
)


def _digits(*lengths: int) -> AfterValidator:
    def parse(written: str) -> str:
        digits = re.sub(r"[ .\-]", "", written)
        if not (digits.isascii() and digits.isdecimal() and len(digits) in lengths):
            ru, en = (word.join(map(str, lengths)) for word in (" или ", " or "))
            raise Invalid(
                Text("{value}: нужно {n} цифр", "{value} must be {n} digits", value=quoted(written), n=Text(ru, en))
            )
        return digits

    return AfterValidator(parse)


def _checked_inn(digits: str) -> str:
    from stdnum.ru import inn  # Most commands never meet an INN.

    if not inn.is_valid(digits) or not int(digits):
        cause = Text("в ИНН {value} не сходится контрольная цифра", "the INN {value} fails its check", value=digits)
        raise Invalid(cause)
    return digits


Inn = Annotated[Number, _digits(10, 12), AfterValidator(_checked_inn)]
Account = Annotated[Number, _digits(20)]
Bic = Annotated[Number, _digits(9)]


def has_its_key(account: str, bic: str, *, at_the_central_bank: bool = False) -> bool:
    """Bank of Russia order 515 of 8 September 1997."""
    prefix = "0" + bic[4:6] if at_the_central_bank else bic[-3:]
    return sum(int(digit) * weight for digit, weight in zip(prefix + account, cycle((7, 1, 3)))) % 10 == 0


class Bank(Model):
    """An account in a Russian bank. `name` is the bank's."""

    account: Account
    bic: Bic
    name: Line
    correspondent: Account | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_one_line(cls, data: Any) -> Any:
        """The line that we print is read back, for a cell or a command."""
        if not isinstance(data, str):
            return data
        if not (found := _ONE_LINE.fullmatch(" ".join(data[:500].split()))):
            form = "р/с …, Банк, БИК …, к/с …"
            raise Invalid(Text("в одну строку пишите так: {form}", "in one line, write: {form}", form=form))
        return found.groupdict()

    @model_validator(mode="after")
    def _keys_fit(self) -> Self:
        if self.account.startswith(_TREASURY) and (self.correspondent or "").startswith(_SINGLE_TREASURY):
            return self
        is_central = self.bic.endswith(_CENTRAL_BANK)
        if self.account == self.correspondent:
            raise Invalid(Text("это корреспондентский счёт банка", "is the bank's correspondent account"), "account")
        if not has_its_key(self.account, self.bic, at_the_central_bank=is_central):
            raise Invalid(_WRONG_KEY, "account")
        if not self.correspondent and not is_central:
            raise Invalid(Text("обязательное поле", "is required"), "correspondent")
        if self.correspondent and not has_its_key(self.correspondent, self.bic, at_the_central_bank=True):
            raise Invalid(_WRONG_KEY, "correspondent")
        return self

    def __str__(self) -> str:
        correspondent = f", к/с {self.correspondent}" if self.correspondent else ""
        return f"р/с {self.account}, {self.name}, БИК {self.bic}{correspondent}"


def details_line(bank: Bank | None, inn: str | None, free_text: str | None) -> str | None:
    """All that says where money goes, as Russian banks write it."""
    return "; ".join(str(part) for part in (bank, inn and f"ИНН {inn}", free_text) if part) or None
