"""A rulebook: one insurer's perils, documents, deadlines and grounds, each beside its clause."""

from functools import cached_property
from hashlib import sha256
from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from claimclock.basics.errors import Invalid, unknown
from claimclock.basics.models import Flag, Model, Percent
from claimclock.basics.text import Text
from claimclock.law.statutes import CitedTerm
from claimclock.law.terms import TermField
from claimclock.rulebooks.settlement import Clause, Count, Cover, Name, Settlement, Subrogation

DeadlineName = Literal[
    "notice", "application", "inventory", "documents", "inspection", "decision", "payout", "repair",
    "refusal_notice", "refusal_letter", "complaint_reply", "expert", "payment_return",
]  # fmt: skip
Start = Literal[
    "event", "discovery", "notice", "request", "complete", "complete_and_inspection", "act", "refusal",
    "decision_due", "complaint", "demand", "property_found",
]  # fmt: skip

# What each deadline may count from. The first is used where only the contract sets the term.
STARTS: dict[DeadlineName, tuple[Start, ...]] = {
    "notice": ("discovery", "event"),
    "application": ("discovery", "event", "notice"),
    "inventory": ("discovery", "event", "notice"),
    "documents": ("request",),
    "inspection": ("notice", "discovery", "event"),
    "decision": ("complete", "complete_and_inspection"),
    "payout": ("act",),
    "repair": ("act",),
    "refusal_notice": ("refusal", "decision_due"),
    "refusal_letter": ("refusal", "decision_due"),
    "complaint_reply": ("complaint",),
    "expert": ("demand",),
    "payment_return": ("demand", "property_found"),
}


class Document(Model):
    title: Text
    clause: Clause
    from_authority: Flag = False


class Peril(Model):
    title: Text
    clause: Clause
    documents: tuple[Name, ...] = ()  # On top of `common_documents`.
    theft: Flag = False  # Property can be stolen, and so be found again.


class DeadlineRule(Model):
    """With no `term`, the duty has no date, or with `blank` the contract must give one."""

    term: TermField | None = None
    blank: Flag = False
    start: Start
    clause: Clause
    # For `start: decision_due`: counted from the refusal when no decision term is running.
    otherwise: TermField | None = None


class Deadline(DeadlineRule):
    for_peril: dict[Name, DeadlineRule | None] = Field(default_factory=dict)


class Inspection(Model):
    """The act needs an inspection, held or waived."""

    clause: Clause
    except_perils: tuple[Name, ...] = ()


class DeferralGround(Model):
    title: Text
    clause: Clause
    pauses: Literal["decision", "payout"]
    awaits: Literal["case", "answer"]
    needs_decisive: Flag = False
    accused_needs_verdict: Flag = False
    days_in_all: Count | None = None  # Shared by every ground of the rulebook that has a limit.
    on_rejected_document: Flag = False  # Rejecting a document defers on this ground, and gives no fresh term.


class RefusalGround(Model):
    title: Text
    clause: Clause
    after_request_expires: Flag = False  # For `missing_documents`.


class Penalty(Model):
    percent_a_day: Percent
    clause: Clause
    on_demand: Flag = False


class Rulebook(Model):
    name: Annotated[str, StringConstraints(pattern=r"^[a-z0-9][a-z0-9._-]{0,63}$")]
    title: Text
    perils: dict[Name, Peril] = Field(min_length=1)
    documents: dict[Name, Document]
    common_documents: tuple[Name, ...]
    request_clause: Clause  # The insurer's right to ask for more documents.
    deadlines: dict[DeadlineName, Deadline]
    inspection: Inspection | None = None
    deferrals: dict[Name, DeferralGround] = Field(default_factory=dict)
    agreed_terms: Clause = "Civil Code 450"
    refusals: dict[Name, RefusalGround]
    exclusions: dict[Clause, Text]
    penalty: Penalty | None = None  # With none, Civil Code 395 applies.
    scene: CitedTerm | None = None  # From notice, until the claimant may clear the scene.
    limitation: CitedTerm | None = None
    cover: Cover
    settlement: Settlement
    subrogation: Subrogation

    @model_validator(mode="after")
    def _names_are_defined(self) -> Self:
        documents = {"common_documents": self.common_documents}
        documents |= {f"perils.{name}.documents": peril.documents for name, peril in self.perils.items()}
        perils = {f"deadlines.{name}.for_peril": tuple(rule.for_peril) for name, rule in self.deadlines.items()}
        if self.inspection:
            perils["inspection.except_perils"] = self.inspection.except_perils
        if self.cover.warranty:
            perils["cover.warranty.perils"] = self.cover.warranty.perils
        if self.settlement.without_documents:
            perils["settlement.without_documents.perils"] = self.settlement.without_documents.perils
        for uses, known, what in (
            (documents, self.documents.keys(), Text("неизвестный документ", "unknown document")),
            (perils, self.perils.keys(), Text("неизвестный риск", "unknown peril")),
        ):
            for field, names in uses.items():
                if missing := [name for name in names if name not in known]:
                    raise Invalid(unknown(what, missing[0], known), field)
        for name in {"application", *({"inventory"} & self.deadlines.keys())} - set(self.common_documents):
            raise Invalid(Text("должен включать {name}", "must include {name}", name=name), "common_documents")
        return self

    @model_validator(mode="after")
    def _deadlines_can_be_counted(self) -> Self:
        needed: list[DeadlineName] = ["decision", "payout", *(["repair"] if self.settlement.in_kind else [])]  # type: ignore[list-item]
        for name in needed:
            rule = self.deadlines.get(name)
            if not rule or not (rule.term or rule.blank):
                raise Invalid(Text("нужен term или blank", "needs a term, or blank: true"), f"deadlines.{name}")
        for name, deadline in self.deadlines.items():
            for variant in filter(None, [deadline, *deadline.for_peril.values()]):
                if variant.start not in STARTS[name]:
                    cause = Text("допустимо: {starts}", "must be one of: {starts}", starts=STARTS[name])
                    raise Invalid(cause, f"deadlines.{name}.start")
                if variant.start == "decision_due" and not variant.otherwise:
                    raise Invalid(Text("обязательное поле", "is required"), f"deadlines.{name}.otherwise")
        return self

    @cached_property
    def edition(self) -> str:
        """Changes with any value, so that a claim can keep the rules that it was opened under."""
        return sha256(self.model_dump_json(exclude_defaults=True).encode()).hexdigest()[:16]

    @cached_property
    def blank_terms(self) -> tuple[DeadlineName, ...]:
        return tuple(name for name, rule in self.deadlines.items() if rule.blank)

    def deadline(self, name: DeadlineName, peril: str) -> DeadlineRule | None:
        rule = self.deadlines.get(name)
        return rule.for_peril.get(peril, rule) if rule else None

    def checklist(self, peril: str) -> tuple[str, ...]:
        return self.common_documents + self.perils[peril].documents

    def needs_inspection(self, peril: str) -> bool:
        return self.inspection is not None and peril not in self.inspection.except_perils

    def document_title(self, name: str) -> Text:
        """A document asked for in free text is its own title."""
        return self.documents[name].title if name in self.documents else Text(name, name)
