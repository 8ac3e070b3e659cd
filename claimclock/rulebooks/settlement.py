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
    """How property that is destroyed or stolen is valued."""

    basis: Literal["value", "sum_insured", "whole_sum"] = "value"
    """`value`: its value. `sum_insured`: that sum, up to the value, with no ratio. `whole_sum`: all of that sum."""
    clause: Clause
    """The clause that says so."""
    wear: Flag = False
    """Wear comes off the value."""
    salvage: Flag = True
    """Salvage comes off, unless the basis is `whole_sum`."""


class TotalLossTest(Model):
    """A repair dearer than `percent` of a figure makes the item a total loss. A part is held to its own value."""

    clause: Clause
    """The clause that says so."""
    percent: Percent = Decimal(100)
    """The threshold."""
    of: Literal["value", "insured_value", "sum_insured"] = "value"
    """`value` is the item's own; `insured_value` and `sum_insured` are the policy's."""
    inclusive: Flag = False
    """A repair that equals the threshold counts too."""


class Damage(Model):
    clause: Clause
    """The clause on the cost of a repair."""
    wear: Clause | None = None
    """The clause by which wear comes off materials, except in a repair in kind. With none, it does not."""
    total_loss_above_value: Clause | None = None
    """Short for a `total_loss` with only its clause."""
    total_loss: TotalLossTest | None = None
    """When a repair is too dear. With none, damage never becomes a total loss."""
    at_most_value: dict[PropertyKind, Clause] = Field(default_factory=dict)
    """For `flat`, `building` or `contents`, the clause that caps a repair of the whole at its value."""

    @property
    def total_loss_test(self) -> TotalLossTest | None:
        clause = self.total_loss_above_value
        return self.total_loss or (TotalLossTest(clause=clause) if clause else None)


class Weights(Model):
    title: Text
    """The title, in both languages."""
    clause: Clause
    """The clause that says so."""
    percents: dict[Name, Percent]
    """Each element's share of the sum insured."""
    caps: Literal["loss", "indemnity"] = "loss"
    """What a weight caps. An indemnity is capped after the ratio and the deductible."""


class Elements(Model):
    """Caps on parts of a building, in percent of the sum insured. The first table is the default."""

    titles: dict[Name, Text]
    """The elements, by name."""
    tables: dict[Name, Weights] = Field(min_length=1)
    """The tables of weights, by name. A policy chooses one with `weights_table`."""

    @model_validator(mode="after")
    def _every_element_has_a_title(self) -> Self:
        for name, table in self.tables.items():
            if missing := sorted(table.percents.keys() - self.titles.keys()):
                raise Invalid(Text("нет названия у {names}", "{names} has no title", names=missing), f"tables.{name}")
        return self


class Expediting(Model):
    """Urgent work and clearance, for a policy that covers them."""

    clause: Clause
    """The clause that says so."""
    percent_of_loss: Percent
    """Their cap, in percent of the loss."""
    percent_of_sum: Percent
    """Their cap, in percent of the sum insured."""


class Stage(Model):
    apply: Operation
    """Underinsurance, the deductible, other insurers' share, the limit, or what the person at fault has paid."""
    clause: Clause
    """The clause that says so."""


class Mitigation(Model):
    """The costs of lessening the loss."""

    clause: Clause
    """The clause that says so."""
    inside_loss: Flag = False
    """They count as part of the loss, and not on top of the indemnity."""
    limit_percent: Percent | None = None
    """Of the saved property's value, or of the sum insured if underinsured. What the insurer ordered is exempt."""


class Currency(Model):
    clause: Clause
    """The clause that says so."""
    rate_day: Literal["event", "payment"]
    """The day whose exchange rate is used."""
    monthly_growth_percent: Percent | None = None
    """Caps the rate's growth for each month begun since the premium was paid."""


class WithoutDocuments(Model):
    """A small loss is settled with no documents from an authority."""

    clause: Clause
    """The clause that says so."""
    percent_of_sum: Percent | None = None
    """The largest such loss, in percent of the sum insured. With none, the policy must state the limit."""
    perils: tuple[Name, ...] = ()
    """Only for these. By default, for all."""
    times: Annotated[int, Field(ge=1, le=1000)] | Literal["any"] = 1
    """How often for one policy."""


class Settlement(Model):
    damage: Damage
    """How a repair is valued."""
    destruction: TotalLoss
    """How destroyed property is valued."""
    destruction_of: dict[PropertyKind, TotalLoss] = Field(default_factory=dict)
    """For `flat`, `building` or `contents`, in place of `destruction`."""
    theft: TotalLoss
    """How stolen property is valued."""
    title: Clause | None = None
    """The clause on a loss of title, which is paid as the lost share of the sum insured."""
    elements: Elements | None = None
    """Caps on parts of a building."""
    expediting: Expediting | None = None
    """Cover for urgent work and clearance."""
    order: tuple[Stage, ...]
    """From the loss to the indemnity: `ratio`, `deductible`, `cap` and `recovered` once each, and `share` if any."""
    always_first_risk: Clause | None = None
    """The clause by which no policy is reduced for underinsurance."""
    mitigation: Mitigation
    """The costs of lessening the loss."""
    expert_fees: Clause | None = None
    """The clause by which an expert's fees are paid."""
    document_fees: Clause | None = None
    """The clause by which the cost of documents is paid."""
    fees_within_cap: Flag = False
    """Those fees count towards the limit."""
    unpaid_premium: Clause = "Civil Code 954(4)"
    """The clause by which an unpaid premium is set off."""
    currency: Currency | None = None
    """Allows policies in a foreign currency."""
    payee: Clause
    """The clause on who is paid."""
    lender_first: Clause | None = None
    """The clause by which a lender is paid first."""
    in_kind: Clause | None = None
    """The clause that allows a repair or a replacement. It needs the deadline `repair`."""
    event_limit: Clause | None = None
    """The clause that lets a policy limit the number of events."""
    first_risk_ends_at_payment: Clause | None = None
    """The clause by which a first-risk policy ends at its first payment."""
    without_documents: WithoutDocuments | None = None
    """Allows the step `settle_without_documents`."""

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
    """The clause that says so."""
    grace_days: Count = 0
    """The days for which cover goes on after an instalment fell due."""
    restored_by_payment: Flag = False
    """A late payment brings cover back."""


class OnNotice(Model):
    """Cover never lapses by itself: the insurer may end or suspend it over an instalment, after giving notice."""

    clause: Clause
    """The clause that says so."""
    overdue_days: Count
    """How late an instalment must be."""
    suspension_days: Count
    """The longest suspension."""
    monthly_overdue_days: Count
    """As `overdue_days`, for monthly instalments."""
    monthly_suspension_days: Count
    """As `suspension_days`, for monthly instalments."""
    notice: TermField
    """How long after the notice it takes effect."""


class Warranty(Model):
    """There is no cover while a maker's warranty runs."""

    clause: Clause
    """The clause that says so."""
    perils: tuple[Name, ...]
    """The perils that it applies to."""


class Cover(Model):
    period: Clause
    """The clause on the period of cover."""
    perils: Clause
    """The clause by which only the policy's perils are covered."""
    missed_instalment: MissedInstalment | None = None
    """Cover lapses over an unpaid instalment."""
    on_notice: OnNotice | None = None
    """The insurer may end or suspend cover over an unpaid instalment."""
    suspended_works: Clause | None = None
    """The clause by which there is no cover while works are suspended."""
    warranty: Warranty | None = None
    """There is no cover under a maker's warranty."""


class Subrogation(Model):
    clause: Clause
    """The clause by which the insurer takes over the claimant's rights."""
    not_against_family: Clause | None = None
    """The clause that spares the holder's family."""
    family_liable_if_intentional: Flag = False
    """The family is liable all the same for intentional harm."""
