"""The part of a rulebook that says how a loss becomes a payment, and when cover is in force."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from claimclock.basics.errors import Invalid
from claimclock.basics.models import Flag, Model, Number, Percent
from claimclock.basics.text import Text
from claimclock.law.duties import Name as Name
from claimclock.law.terms import TermField

Clause = Number
Count = Annotated[int, Field(ge=0, le=3660)]
PropertyKind = Literal["flat", "building", "contents"]
Operation = Literal["ratio", "deductible", "share", "cap", "recovered"]


class TotalLoss(Model):
    """`value`: less salvage. `sum_insured`: at most the value, less salvage, with no ratio. `whole_sum`: all of it."""

    basis: Literal["value", "sum_insured", "whole_sum"] = "value"
    clause: Clause
    wear: Flag = False
    salvage: Flag = True


class TotalLossTest(Model):
    """A repair dearer than `percent` of a figure makes the item a total loss.

    `value` is the item's own, `insured_value` and `sum_insured` are the policy's. A part is tested against its own.
    """

    clause: Clause
    percent: Percent = Decimal(100)
    of: Literal["value", "insured_value", "sum_insured"] = "value"
    inclusive: Flag = False


class Damage(Model):
    clause: Clause
    wear: Clause | None = None  # Wear comes off materials, except in a repair in kind.
    total_loss_above_value: Clause | None = None  # Short for a `total_loss` with only its clause.
    total_loss: TotalLossTest | None = None
    at_most_value: dict[PropertyKind, Clause] = Field(default_factory=dict)  # Caps a repair of the whole at its value.

    @property
    def total_loss_test(self) -> TotalLossTest | None:
        clause = self.total_loss_above_value
        return self.total_loss or (TotalLossTest(clause=clause) if clause else None)


class Weights(Model):
    title: Text
    clause: Clause
    percents: dict[Name, Percent]
    caps: Literal["loss", "indemnity"] = "loss"  # An indemnity is capped after the ratio and the deductible.


class Elements(Model):
    """Caps on parts of a building, in percent of the sum insured. The first table is the default."""

    titles: dict[Name, Text]
    tables: dict[Name, Weights] = Field(min_length=1)

    @model_validator(mode="after")
    def _every_element_has_a_title(self) -> Self:
        for name, table in self.tables.items():
            if missing := sorted(table.percents.keys() - self.titles.keys()):
                raise Invalid(Text("нет названия у {names}", "{names} has no title", names=missing), f"tables.{name}")
        return self


class Expediting(Model):
    clause: Clause
    percent_of_loss: Percent
    percent_of_sum: Percent


class Stage(Model):
    apply: Operation
    clause: Clause


class Mitigation(Model):
    clause: Clause
    inside_loss: Flag = False
    # Of the saved property's value, or of the sum insured if underinsured. Costs that the insurer ordered are exempt.
    limit_percent: Percent | None = None


class Currency(Model):
    clause: Clause
    rate_day: Literal["event", "payment"]
    monthly_growth_percent: Percent | None = None  # Caps the rate, counting from the day the premium was paid.


class WithoutDocuments(Model):
    """So many `times` for a policy. With no `percent_of_sum`, the contract must state the limit."""

    clause: Clause
    percent_of_sum: Percent | None = None
    perils: tuple[Name, ...] = ()
    times: Annotated[int, Field(ge=1, le=1000)] | Literal["any"] = 1


class Settlement(Model):
    damage: Damage
    destruction: TotalLoss
    destruction_of: dict[PropertyKind, TotalLoss] = Field(default_factory=dict)
    theft: TotalLoss
    title: Clause | None = None
    elements: Elements | None = None
    expediting: Expediting | None = None
    order: tuple[Stage, ...]
    always_first_risk: Clause | None = None
    mitigation: Mitigation
    expert_fees: Clause | None = None
    document_fees: Clause | None = None
    fees_within_cap: Flag = False
    unpaid_premium: Clause = "Civil Code 954(4)"
    currency: Currency | None = None
    payee: Clause
    lender_first: Clause | None = None
    in_kind: Clause | None = None
    event_limit: Clause | None = None
    first_risk_ends_at_payment: Clause | None = None
    without_documents: WithoutDocuments | None = None

    @model_validator(mode="after")
    def _each_operation_once(self) -> Self:
        applied = sorted(stage.apply for stage in self.order)
        if applied not in (
            ["cap", "deductible", "ratio", "recovered"],
            ["cap", "deductible", "ratio", "recovered", "share"],
        ):
            raise Invalid(
                Text(
                    "нужны по одному разу ratio, deductible, cap и recovered; share — по желанию",
                    "must hold ratio, deductible, cap and recovered once each, and may hold share",
                ),
                "order",
            )
        return self

    def clause_of(self, operation: Operation) -> str | None:
        return next((stage.clause for stage in self.order if stage.apply == operation), None)


class MissedInstalment(Model):
    """Cover lapses once the grace is over. With `restored_by_payment` it is back from the day after the payment."""

    clause: Clause
    grace_days: Count = 0
    restored_by_payment: Flag = False


class OnNotice(Model):
    """Cover never lapses by itself: the insurer may end or suspend it over an instalment, after giving notice."""

    clause: Clause
    overdue_days: Count
    suspension_days: Count
    monthly_overdue_days: Count
    monthly_suspension_days: Count
    notice: TermField


class Warranty(Model):
    clause: Clause
    perils: tuple[Name, ...]


class Cover(Model):
    period: Clause
    perils: Clause
    missed_instalment: MissedInstalment | None = None
    on_notice: OnNotice | None = None
    suspended_works: Clause | None = None
    warranty: Warranty | None = None


class Subrogation(Model):
    clause: Clause
    not_against_family: Clause | None = None
    family_liable_if_intentional: Flag = False
