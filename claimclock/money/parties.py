"""The people and the lender that a policy names, and how sharers divide a payment."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import (
    AfterValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
)

from claimclock.basics.errors import Invalid, quoted
from claimclock.basics.models import Day, Email, Line, Model, Number
from claimclock.basics.text import Text
from claimclock.money.bank_details import Bank, Inn, details_line


def parse_phone(value: str) -> str:
    if not re.fullmatch(r"\+?(?:[ ().\-‐-―]*[0-9]){5,15}\)?(,? ?(доб|ext)\.? ?[0-9]{1,6})?", value):
        cause = Text("{value} — не номер телефона", "{value} is not a phone number", value=quoted(value))
        raise Invalid(cause)
    return value


Phone = Annotated[Number, AfterValidator(parse_phone)]
# How to reach a party. They may change from claim to claim, and are no terms of the policy.
CONTACTS = ("email", "phone", "address", "account", "inn", "bank", "representative")


class Representative(Model):
    """Acts for a party. `authority` is the power of attorney, or other ground."""

    name: Line
    authority: Line | None = None
    phone: Phone | None = None
    email: Email | None = None


class Party(Model):
    name: Line
    kind: Literal["person", "company"] = "person"
    email: Email | None = None
    address: Line | None = None
    account: Line | None = None
    phone: Phone | None = None
    representative: Representative | None = None
    inn: Inn | None = None
    bank: Bank | None = None

    @property
    def bank_details(self) -> str | None:
        return details_line(self.bank, self.inn, self.account)


def parse_share(value: object) -> Fraction:
    written = "".join(str(value)[:40].split()).replace(",", ".")
    if re.fullmatch(r"[0-9]{1,9}(/0*[1-9][0-9]{0,8}|(\.[0-9]{1,9})?%?)", written):
        share = Fraction(written.removesuffix("%")) / (100 if written.endswith("%") else 1)
        if 0 < share <= 1:
            return share
    raise Invalid(
        Text("{value} — не доля; пишите 1/3 или 25%", "{value} is not a share; write 1/3 or 25%", value=quoted(value))
    )


Share = Annotated[
    Fraction,
    PlainValidator(parse_share),
    PlainSerializer(str, return_type=str),
    WithJsonSchema({"type": "string", "examples": ["1/3", "25%"]}),
]


class Sharer(Party):
    """A co-owner, an heir or an assignee. With no share given for any of them, their shares are equal."""

    share: Share | None = None


def shares_of(sharers: Sequence[Sharer]) -> list[Fraction]:
    return [sharer.share or Fraction(1, len(sharers)) for sharer in sharers]


def _make_a_whole(sharers: tuple[Sharer, ...]) -> tuple[Sharer, ...]:
    if len({sharer.name.casefold() for sharer in sharers}) < len(sharers):
        raise Invalid(Text("имена не должны повторяться", "must have different names"))
    if len({sharer.share is None for sharer in sharers}) > 1:
        raise Invalid(Text("укажите долю каждого или ничью", "give a share for each of them, or for none"))
    if sharers and (total := sum(shares_of(sharers))) != 1:
        raise Invalid(Text("доли в сумме дают {total}, а не 1", "the shares add up to {total}, not to 1", total=total))
    return sharers


Sharers = Annotated[tuple[Sharer, ...], Field(max_length=20), AfterValidator(_make_a_whole)]


class Lender(Model):
    name: Line
    loan_number: Number | None = None
    loan_date: Day | None = None
    account: Line | None = None
    inn: Inn | None = None
    bank: Bank | None = None

    @property
    def bank_details(self) -> str | None:
        return details_line(self.bank, self.inn, self.account)
