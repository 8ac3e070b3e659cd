"""An assessed loss: a finished amount, or the items that it is made of."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from claimclock.basics.errors import Invalid
from claimclock.basics.models import Flag, Line, Model, Money, Number, Percent, Prose, Rate
from claimclock.basics.numbers import ZERO
from claimclock.basics.text import Either, Name, Text
from claimclock.money.policy import CurrencyCode
from claimclock.rulebooks.settlement import PropertyKind

_PARTS = {
    None: {"amount"},
    "damage": {"materials", "labour", "other", "wear_percent", "salvage", "value"},
    "destruction": {"wear_percent", "salvage", "value"},
    "theft": {"wear_percent", "salvage", "value"},
    "title": {"lost_share"},
}
_FIGURES = ("amount", "materials", "labour", "other", "wear_percent", "salvage", "value", "lost_share")


class Exclusion(Model):
    """Why one item is refused while the rest are paid."""

    clause: Number
    reason: Prose


class Item(Model):
    name: Line | None = None
    amount: Money | None = None
    kind: Literal["damage", "destruction", "theft", "title"] | None = None
    materials: Money = ZERO
    labour: Money = ZERO
    other: Money = ZERO
    wear_percent: Percent = Decimal(0)
    salvage: Money = ZERO
    value: Money | None = None  # Of this item; by default the insured value.
    lost_share: Percent | None = None
    element: Number | None = None
    property: PropertyKind | None = None
    whole: Flag | None = None  # Whether it is all the insured property; left out, its other fields decide.
    excluded: Exclusion | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_figures()
        return self

    def check_figures(self) -> None:
        if self.kind is None and self.amount is None:
            raise Invalid(
                Text("нужна сумма или вид убытка{code}", "is required unless kind is given", code=Either(" (kind)")),
                "amount",
            )
        if self.kind and self.amount is not None:
            raise Invalid(Text("задайте либо сумму, либо вид убытка", "give either amount or kind, not both"), "amount")
        if self.whole and self.element:
            raise Invalid(
                Text("элемент не может быть всем имуществом", "an element is not the whole property"), "whole"
            )
        for name in _FIGURES:
            if getattr(self, name) and name not in _PARTS[self.kind]:
                kind = self.kind or "amount"
                raise Invalid(Text("не применяется вместе с {kind}", "does not go with {kind}", kind=Name(kind)), name)


class Loss(Item):
    items: Annotated[tuple[Item, ...], Field(max_length=200)] = ()
    mitigation: Money = ZERO
    mitigation_ordered: Money = ZERO  # Spent on the insurer's orders.
    saved_value: Money | None = None
    expediting: Money = ZERO
    expert_fees: Money = ZERO
    document_fees: Money = ZERO
    recovered: Money = ZERO
    lender_debt: Money | None = None
    exchange_rate: Rate | None = None
    currency: CurrencyCode | None = None  # Of the figures above; roubles by default.

    def check_figures(self) -> None:
        if not self.items:
            super().check_figures()
        elif self.kind or any(getattr(self, name) for name in _FIGURES):
            cause = Text("задайте либо список позиций, либо одну сумму", "give either items or one loss, not both")
            raise Invalid(cause, "items")
        for name in ("whole", "excluded") if self.items else ():
            if getattr(self, name) is not None:
                raise Invalid(Text("указывается у позиции", "goes on an item"), name)
        if sum(bool(item.whole) for item in self.items) > 1:
            raise Invalid(
                Text("всем имуществом может быть одна позиция", "only one can be the whole property"), "items"
            )
        for number, item in enumerate(self.items):
            if len(self.items) > 1 and item.kind in ("destruction", "theft") and item.value is None and not item.whole:
                cause = Text("обязательно, когда позиций несколько", "is required when there are several items")
                raise Invalid(cause, f"items[{number}].value")

    def all_items(self) -> tuple[Item, ...]:
        return self.items or (self,)
