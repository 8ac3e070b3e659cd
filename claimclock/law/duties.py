"""The form in which a term is written, by a rulebook or by a statute, and what each standard duty means."""

from functools import cache
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StringConstraints, TypeAdapter, model_validator

from claimclock.basics.errors import Invalid
from claimclock.basics.files import read_file
from claimclock.basics.models import Flag, Model, Number
from claimclock.basics.text import Text
from claimclock.law.terms import TermField

DATA = Path(__file__).parent / "data"
Name = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]{0,39}$")]
Names = Annotated[
    tuple[Name, ...], Field(max_length=50), BeforeValidator(lambda value: (value,) if isinstance(value, str) else value)
]
Party = Literal["claimant", "insurer"]
# What a duty is owed for. One deadline is counted for each of them that a claim has.
Subject = Literal[
    "claim", "request", "decision", "refusal", "payout", "repair", "complaint", "expert", "find", "recovery", "award",
    "hearing", "reply", "start",
]  # fmt: skip


class Condition(Model):
    """Every part that is given must hold."""

    peril: Names = ()
    holder: Literal["person", "company"] | None = None
    total_loss: Flag | None = None
    happened: Names = ()


class Limit(Model):
    term: TermField
    start: Name | None = None
    clause: Number | None = None


Limits = Annotated[tuple[Limit, ...], Field(max_length=10)]


class Variant(Model):
    """What it leaves out is as in the deadline itself."""

    when: Condition
    term: TermField | None = None
    start: Name | None = None
    limits: Limits = ()
    clause: Number | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not (self.term or self.start or self.limits):
            raise Invalid(Text("нужен срок или начало отсчёта", "needs a term, a start or limits"), "term")
        return self


class TermRule(Model):
    """With no `term` and no `limits`, the duty has no date, or with `blank` the contract must give one."""

    term: TermField | None = None
    blank: Flag = False
    start: Name | None = None
    clause: Number
    # For a refusal's letter: counted from the refusal when the start has not come.
    otherwise: TermField | None = None
    limits: Limits = ()
    variants: Annotated[tuple[Variant, ...], Field(max_length=20)] = ()

    def starts(self) -> set[str]:
        """All that it may count from."""
        limits = (*self.limits, *(limit for variant in self.variants for limit in variant.limits))
        named = (self.start, *(limit.start for limit in limits), *(variant.start for variant in self.variants))
        return set(filter(None, named))


class Duty(Model):
    """Who owes what, whatever its term. It is met by the first of `ends`, and no longer owed after one of `lapses`."""

    title: Text
    party: Party
    per: Subject
    start: Name  # Where only the contract, an agreement or a statute gives a term.
    ends: Names
    lapses: Names = ()
    # False for the insurer's own affairs, which are reminded of but are no breach towards the claimant.
    binds: Flag = True
    agreeable: Flag = True


@cache
def standard_duties() -> dict[str, Duty]:
    return TypeAdapter(dict[str, Duty]).validate_python(read_file(DATA / "duties.yaml"))
