"""An assessed loss: a finished amount, or the items that it is made of."""

from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from claimclock.basics.errors import Invalid
from claimclock.basics.models import Flag, Line, Model, Money, Number, Percent, Prose, Rate
from claimclock.basics.numbers import ZERO, parse_money, parse_number, to_kopecks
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
# The figure that an item's quantity and price make, by its kind.
PRICED = {None: "amount", "damage": "materials", "destruction": "value", "theft": "value"}


def parse_quantity(value: object) -> Decimal:
    number = parse_number(value)
    if not 0 < number <= 1_000_000 or number != round(number, 4):
        raise Invalid(
            Text(
                "нужно число больше 0 и не больше 1 000 000, до четырёх знаков после запятой",
                "must be above 0 and at most 1000000, with at most four decimals",
            )
        )
    return Decimal(f"{number.normalize():f}")


Quantity = Annotated[
    Rate, PlainValidator(parse_quantity), PlainSerializer("{:f}".format, return_type=str, when_used="json")
]


def cost_of(quantity: Decimal, price: Decimal) -> Decimal:
    return to_kopecks(Fraction(quantity) * Fraction(price))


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
    quantity: Quantity | None = None  # One, if only a price is given.
    unit: Number | None = None
    price: Money | None = None

    @model_validator(mode="before")
    @classmethod
    def _multiply(cls, data: Any) -> Any:
        if not isinstance(data, dict) or data.get("price") is None or not isinstance(data.get("kind"), str | None):
            return data
        if not (name := PRICED.get(data.get("kind"))) or data.get(name) is not None:
            return data
        try:
            return data | {name: cost_of(parse_quantity(data.get("quantity") or 1), parse_money(data["price"]))}
        except Invalid:
            # The field's own validator says what is wrong.
            return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_figures()
        return self

    def _check_price(self) -> None:
        if self.price is None:
            if self.quantity is not None:
                raise Invalid(Text("нужна, если указано количество", "is required with a quantity"), "price")
        elif self.kind not in PRICED:
            raise Invalid(
                Text("не применяется вместе с {kind}", "does not go with {kind}", kind=Name("title")), "price"
            )
        elif getattr(self, PRICED[self.kind]) != (cost := cost_of(self.quantity or Decimal(1), self.price)):
            cause = Text("количество × цена дают {cost}", "the quantity times the price is {cost}", cost=cost)
            raise Invalid(cause, PRICED[self.kind])

    def check_figures(self) -> None:
        self._check_price()
        if self.kind is None and self.amount is None:
            raise Invalid(
                Text("нужна сумма или вид ущерба{code}", "is required unless kind is given", code=Either(" (kind)")),
                "amount",
            )
        if self.kind and self.amount is not None:
            raise Invalid(Text("задайте либо сумму, либо вид ущерба", "give either amount or kind, not both"), "amount")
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
        for name in ("whole", "excluded", "quantity", "unit", "price") if self.items else ():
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
