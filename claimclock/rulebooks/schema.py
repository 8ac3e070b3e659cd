"""A rulebook: one insurer's perils, documents, deadlines and grounds, each beside its clause."""

from functools import cached_property
from hashlib import sha256
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from claimclock.basics.errors import Invalid, unknown
from claimclock.basics.models import Flag, Model, Money, Percent
from claimclock.basics.text import Text
from claimclock.law.deferrals import DeferralGround as DeferralGround
from claimclock.law.duties import Duty, Names, Party, TermRule, standard_duties
from claimclock.law.statutes import CitedTerm, statutes
from claimclock.rulebooks.settlement import Clause, Cover, Name, Settlement, Subrogation

# A standard deadline (law/data/duties.yaml), or one of the rulebook's own.
DeadlineName = Name
# One of `MOMENTS`, a step's name, or one of the rulebook's `events`.
Start = Name
MOMENTS = (
    "event", "discovery", "notice", "application", "inspection", "request", "complete", "complete_and_inspection",
    "act", "refusal", "decision_due", "complaint", "demand", "property_found",
)  # fmt: skip
# What a payout counts from when it follows the act. From anything else, it is one term to pay or refuse.
FROM_THE_ACT = {"act", "sign_act", "approve", "decision_due"}
# What each standard deadline usually counts from. The first is used where only the contract sets the term.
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


class Event(Model):
    """Something that only these rules care about. The step `record_event` records it."""

    title: Text


class Deadline(TermRule):
    """A name of the rulebook's own needs `title`, `party` and `ends` too."""

    for_peril: dict[Name, TermRule | None] = Field(default_factory=dict)
    title: Text | None = None
    party: Party | None = None
    ends: Names = ()
    lapses: Names = ()  # On top of a withdrawal and the closing.


class Inspection(Model):
    """The act needs an inspection, held or waived."""

    clause: Clause
    except_perils: tuple[Name, ...] = ()


class RefusalGround(Model):
    title: Text
    clause: Clause
    after_request_expires: Flag = False  # For `missing_documents`.


class Ceiling(Model):
    """A sum, or a percentage. Written short, it is `50000` or `10%`."""

    amount: Money | None = None
    percent: Percent | None = None
    of: Literal["indemnity", "sum_insured", "premium"] = "indemnity"

    @model_validator(mode="before")
    @classmethod
    def _written_short(cls, data: Any) -> Any:
        if isinstance(data, dict | Ceiling):
            return data
        return {"percent": data} if str(data).strip().endswith("%") else {"amount": data}

    @model_validator(mode="after")
    def _amount_or_percent(self) -> Self:
        if (self.amount is None) == (self.percent is None):
            raise Invalid(Text("нужно одно из двух: сумма или процент", "needs either an amount or a percent"))
        return self


class Penalty(Model):
    percent_a_day: Percent
    clause: Clause
    on_demand: Flag = False
    ceiling: Ceiling | None = None


class Rulebook(Model):
    name: Annotated[str, StringConstraints(pattern=r"^[a-z0-9][a-z0-9._-]{0,63}$")]
    title: Text
    perils: dict[Name, Peril] = Field(min_length=1)
    documents: dict[Name, Document]
    common_documents: tuple[Name, ...]
    request_clause: Clause  # The insurer's right to ask for more documents.
    deadlines: dict[DeadlineName, Deadline] = Field(max_length=100)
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
    events: dict[Name, Event] = Field(default_factory=dict, max_length=50)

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
        payout = self.deadlines.get("payout")
        is_one_term = payout is not None and bool(payout.starts() - FROM_THE_ACT)
        needed = ["decision"] * (not is_one_term) + ["payout"] + ["repair"] * bool(self.settlement.in_kind)
        for name in needed:
            rule = self.deadlines.get(name)
            if not rule or not (rule.term or rule.limits or rule.blank or rule.variants):
                raise Invalid(Text("нужен term или blank", "needs a term, or blank: true"), f"deadlines.{name}")
        for name, deadline in self.deadlines.items():
            for key in ("title", "party", "ends") if name not in standard_duties() else ():
                if not getattr(deadline, key):
                    what = Text(
                        "обязательно для своего срока; стандартного нет:",
                        "is required, as no standard deadline is called",
                    )
                    raise Invalid(unknown(what, name, standard_duties()), f"deadlines.{name}.{key}")
            for each in filter(None, [deadline, *deadline.for_peril.values()]):
                if not each.start and not (each.limits and all(limit.start for limit in each.limits)):
                    raise Invalid(Text("обязательное поле", "is required"), f"deadlines.{name}.start")
        return self

    @cached_property
    def edition(self) -> str:
        """Changes with any value, so that a claim can keep the rules that it was opened under."""
        return sha256(self.model_dump_json(exclude_defaults=True).encode()).hexdigest()[:16]

    @cached_property
    def blank_terms(self) -> tuple[DeadlineName, ...]:
        return tuple(name for name, rule in self.deadlines.items() if rule.blank)

    @cached_property
    def duties(self) -> dict[DeadlineName, Duty]:
        """Every deadline that a claim under these rules may have: the standard ones, then the rulebook's own."""
        duties = dict(standard_duties())
        for name, own in self.deadlines.items():
            if name in duties:
                given = {key: value for key in ("title", "party", "ends") if (value := getattr(own, key))}
                duties[name] = duties[name].model_copy(update=given | {"lapses": duties[name].lapses + own.lapses})
            else:
                about = {
                    "title": own.title,
                    "party": own.party,
                    "ends": own.ends,
                    "start": own.start or own.limits[0].start,
                }
                duties[name] = Duty.read(
                    about | {"per": "start", "lapses": (*own.lapses, "withdrawal", "closing", "ruled_out")}
                )
        return duties

    @cached_property
    def deferral_grounds(self) -> dict[str, DeferralGround]:
        """Its own, and those that the statutes give under any rules."""
        return self.deferrals | {
            name: each for name, each in statutes().deferrals.items() if name not in self.deferrals
        }

    @property
    def decision_clause(self) -> str:
        return self.deadlines.get("decision", self.deadlines["payout"]).clause

    def deadline_title(self, name: str) -> Text:
        return self.duties[name].title if name in self.duties else Text(name, name)

    def deadline(self, name: DeadlineName, peril: str) -> TermRule | None:
        rule = self.deadlines.get(name)
        return rule.for_peril.get(peril, rule) if rule else None

    def checklist(self, peril: str) -> tuple[str, ...]:
        return self.common_documents + self.perils[peril].documents

    def needs_inspection(self, peril: str) -> bool:
        return self.inspection is not None and peril not in self.inspection.except_perils

    def document_title(self, name: str) -> Text:
        """A document asked for in free text is its own title."""
        return self.documents[name].title if name in self.documents else Text(name, name)
