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
    """The claim's peril is one of these."""
    holder: Literal["person", "company"] | None = None
    """The policy's holder is of this kind."""
    total_loss: Flag | None = None
    """The whole property is, or is not, destroyed, stolen or beyond repair."""
    happened: Names = ()
    """Each of these moments, steps or events came before the duty was over."""


class Limit(Model):
    """One of several terms. The earliest of those that have started governs."""

    term: TermField
    """How long it is."""
    start: Name | None = None
    """What it counts from. By default, the deadline's `start`."""
    clause: Number | None = None
    """By default, the deadline's."""


Limits = Annotated[tuple[Limit, ...], Field(max_length=10)]


class Variant(Model):
    """What it leaves out is as in the deadline itself."""

    when: Condition
    """When it holds."""
    term: TermField | None = None
    """The whole term, in place of the deadline's `term` or `limits`."""
    start: Name | None = None
    """What it then counts from."""
    limits: Limits = ()
    """Several terms in place of one."""
    clause: Number | None = None
    """By default, the deadline's."""

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not (self.term or self.start or self.limits):
            raise Invalid(Text("нужен срок или начало отсчёта", "needs a term, a start or limits"), "term")
        return self


class TermRule(Model):
    """With no `term` and no `limits`, the duty has no date, or with `blank` the contract must give one."""

    term: TermField | None = None
    """How long it is, such as `10 working days`."""
    blank: Flag = False
    """The rules leave the term blank, so each policy must give it."""
    start: Name | None = None
    """The moment, step or event that it counts from. Required, unless each of `limits` has its own."""
    clause: Number
    """The clause that sets it."""
    otherwise: TermField | None = None
    """For a refusal's notice or letter: the term from the refusal, where `start` has not come. By default, `term`."""
    limits: Limits = ()
    """In place of `term`: the earliest of those that have started."""
    variants: Annotated[tuple[Variant, ...], Field(max_length=20)] = ()
    """Other terms for some claims. The first that holds wins."""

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
