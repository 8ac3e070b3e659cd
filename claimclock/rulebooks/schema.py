"""A rulebook: one insurer's perils, documents, deadlines and grounds, each beside its clause."""

from functools import cached_property
from hashlib import sha256
from itertools import chain
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from claimclock.basics.errors import Invalid
from claimclock.basics.models import Flag, Model, Money, Percent
from claimclock.basics.text import Text
from claimclock.law.deferrals import DeferralGround as DeferralGround
from claimclock.law.duties import Duty, Names, Party, TermRule, standard_duties
from claimclock.law.statutes import CitedTerm, statutes
from claimclock.rulebooks.consistency import uncountable, undefined
from claimclock.rulebooks.moments import FROM_THE_ACT as FROM_THE_ACT
from claimclock.rulebooks.settlement import Clause, Cover, Name, Settlement, Subrogation

# A standard deadline (law/data/duties.yaml), or one of the rulebook's own.
DeadlineName = Name
# One of `moments.MOMENTS`, a step's name, or one of the rulebook's `events`.
Start = Name
RULEBOOK_NAME = r"^[a-z0-9][a-z0-9._-]{0,63}$"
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
    """The title, in both languages."""
    clause: Clause
    """The clause that asks for it."""
    from_authority: Flag = False
    """An authority issues it, so `settlement.without_documents` can waive it."""


class Peril(Model):
    title: Text
    """The title, in both languages."""
    clause: Clause
    """The clause that covers it."""
    documents: tuple[Name, ...] = ()
    """Those that it needs on top of `common_documents`."""
    theft: Flag = False
    """Property can be stolen, and so be found again."""


class Event(Model):
    """Something that only these rules care about. The step `record_event` records it."""

    title: Text
    """What its button and the journal say."""


class Deadline(TermRule):
    """A name of the rulebook's own needs `title`, `party` and `ends` too."""

    for_peril: dict[Name, TermRule | None] = Field(default_factory=dict)
    """For a peril, a whole rule in place of this one, or `null` where the duty is not owed."""
    title: Text | None = None
    """Required for a duty of your own."""
    party: Party | None = None
    """Who owes it. Required for a duty of your own."""
    ends: Names = ()
    """The steps, events or moments, the first of which meets it. Required for a duty of your own."""
    lapses: Names = ()
    """What makes it no longer owed. A duty of your own also lapses at a withdrawal and at the closing."""


class Inspection(Model):
    """The act needs an inspection, held or waived."""

    clause: Clause
    """The clause that says so."""
    except_perils: tuple[Name, ...] = ()
    """The perils that need none."""


class RefusalGround(Model):
    title: Text
    """The title, in both languages."""
    clause: Clause
    """The clause that says so."""
    after_request_expires: Flag = False
    """For `missing_documents`: a written request must also have run out its term."""


class Ceiling(Model):
    """A sum, or a percentage. Written short, it is `50000` or `10%`."""

    amount: Money | None = None
    """A sum of money."""
    percent: Percent | None = None
    """A percentage of `of`."""
    of: Literal["indemnity", "sum_insured", "premium"] = "indemnity"
    """What the percentage is of."""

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
    """Of the unpaid sum, for each calendar day."""
    clause: Clause
    """The clause that says so."""
    on_demand: Flag = False
    """The rules make it payable on a written demand. It accrues all the same."""
    ceiling: Ceiling | None = None
    """The most that it comes to."""


UNKNOWN = "unknown"


class _Perils(dict[str, Peril]):
    """A register may not say what the peril was. That one can be looked up, but is never listed."""

    def __missing__(self, name: str) -> Peril:
        if name != UNKNOWN:
            raise KeyError(name)
        return Peril.model_construct(title=Text("Риск не известен", "Peril unknown"), clause="—")


class _Grounds(dict[str, RefusalGround]):
    """The same for a refusal that a register gives in its own words."""

    def __missing__(self, name: str) -> RefusalGround:
        if name != UNKNOWN:
            raise KeyError(name)
        return RefusalGround.model_construct(title=Text("Основание не определено", "Ground unclassified"), clause="—")


class Rulebook(Model):
    """One insurer's rules."""

    name: Annotated[str, StringConstraints(pattern=RULEBOOK_NAME)]
    """What a policy calls it, and its file's name. Up to 64 signs; it may also hold `-` and `.`."""
    title: Text
    """The title, in both languages."""
    perils: Annotated[dict[Name, Peril], Field(min_length=1), AfterValidator(_Perils)]
    """What is insured against, by name."""
    documents: dict[Name, Document]
    """Every document that the rules ask for, by name."""
    common_documents: tuple[Name, ...]
    """Those that every claim needs: `application`, `inventory` if it has a deadline, and any others."""
    request_clause: Clause
    """The clause on the insurer's right to ask for more documents."""
    deadlines: dict[DeadlineName, Deadline] = Field(max_length=100)
    """Standard ones and your own, by name. `payout` is required, and `decision` unless the payout is one term."""
    inspection: Inspection | None = None
    """Present if the act needs an inspection."""
    deferrals: dict[Name, DeferralGround] = Field(default_factory=dict)
    """The grounds for pausing a term, by name. The statutes add `bank_details`."""
    agreed_terms: Clause = "Civil Code 450"
    """The clause that lets the parties agree another term."""
    refusals: Annotated[dict[Name, RefusalGround], AfterValidator(_Grounds)]
    """The grounds for refusal, by name. The standard ones are checked against a claim's facts."""
    exclusions: dict[Clause, Text]
    """The clauses that a refusal on the ground `exclusion` may cite, each with its title. May be `{}`."""
    penalty: Penalty | None = None
    """For a late payout. With none, Civil Code 395 applies."""
    scene: CitedTerm | None = None
    """From the notice, until the claimant may clear the scene."""
    limitation: CitedTerm | None = None
    """The claimant's time to sue, from the discovery. By default, two years (Civil Code 966)."""
    cover: Cover
    """When cover is in force."""
    settlement: Settlement
    """How a loss becomes a payment."""
    subrogation: Subrogation
    """Recovery from the person at fault."""
    events: dict[Name, Event] = Field(default_factory=dict, max_length=50)
    """Things that only these rules care about, by name."""

    @model_validator(mode="before")
    @classmethod
    def _without_examples(cls, data: Any) -> Any:
        """They are for `rulebook check` alone, and so neither change the edition nor are stored with it."""
        return {key: value for key, value in data.items() if key != "examples"} if isinstance(data, dict) else data

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for field, cause in chain(undefined(self), uncountable(self)):
            raise Invalid(cause, field)
        return self

    @cached_property
    def edition(self) -> str:
        """Changes with any value, so that a claim can keep the rules that it was opened under."""
        return sha256(self.model_dump_json(exclude_defaults=True).encode()).hexdigest()[:16]

    @cached_property
    def blank_terms(self) -> tuple[DeadlineName, ...]:
        return tuple(name for name, rule in self.deadlines.items() if rule.blank)

    @cached_property
    def memo(self) -> dict[tuple[object, ...], Any]:
        """What is worked out from these rules once for all claims of a kind. It lives as long as the edition does."""
        return {}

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
