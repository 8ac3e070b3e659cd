"""The fields of a holder, a beneficiary, a co-owner or an heir, each of whom may have a representative."""

from collections.abc import Iterator

from claimclock.basics.text import Text, joined
from claimclock.money.bank_details import Bank
from claimclock.money.parties import Party, Representative, Sharer
from claimclock.web.pages.forms.fields import Field, fields_of, optional
from claimclock.web.pages.forms.form import Group

MOST_SHARERS = 20
_ORDER = ("name", "share", "kind", "phone", "email", "address")


def party_fields(prefix: str, model: type[Party] = Party) -> list[Field]:
    return fields_of(model, (name for name in _ORDER if name in model.model_fields), prefix)


def bank_fields(prefix: str) -> list[Field]:
    """A lender's are the same."""
    account = optional(fields_of(Bank, Bank.model_fields, f"{prefix}bank."))
    return [*account, *fields_of(Party, ("inn", "account"), prefix)]


def representative_fields(prefix: str) -> list[Field]:
    return optional(fields_of(Representative, Representative.model_fields, f"{prefix}representative."))


def sharer_groups(name: str, title: Text, rows: int, *, is_required: bool) -> Iterator[Group]:
    """A group for each of `rows` people, and at least one."""
    rows = min(max(rows, 1), MOST_SHARERS)
    for number in range(rows):
        prefix = f"{name}.{number}."
        person, _, kind, *_ = fields = party_fields(prefix, Sharer)
        person.required = is_required and not number
        # The usual kind is the blank one, so that an untouched row is an empty row.
        kind.blank, kind.default = kind.choices["person"], ""
        kind.keep(["company"])
        heading = joined([title, number + 1]) if rows > 1 else title
        more = name if number == rows - 1 and rows < MOST_SHARERS else None
        yield Group(
            [*fields, *bank_fields(prefix), *representative_fields(prefix)], heading, folded=not is_required, more=more
        )
