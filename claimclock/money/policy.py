"""A policy's terms, and what its other claims have already used of it."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    StringConstraints,
    WithJsonSchema,
    model_validator,
)

from claimclock.basics.errors import BadInput, Invalid, Problem, quoted, unknown
from claimclock.basics.models import Day, Flag, Line, Model, Money, Number, Percent, Rate, ZoneName, parse_flag
from claimclock.basics.numbers import ZERO, parse_percent
from claimclock.basics.text import Name, Text
from claimclock.law.terms import Term, TermField
from claimclock.money.parties import (
    CONTACTS,
    Lender,
    Party,
    Sharers,
)
from claimclock.rulebooks.schema import Rulebook
from claimclock.rulebooks.settlement import PropertyKind

ROUBLE = "RUB"
CurrencyCode = Annotated[str, StringConstraints(strip_whitespace=True, to_upper=True, pattern=r"^\s*[A-Za-z]{3}\s*$")]
REQUIRED = Text("обязательное поле", "is required")
NOT_IN_RULEBOOK = Text("эти правила такого не предусматривают", "this rulebook does not provide for it")


def parse_daily_percent(value: object) -> Decimal:
    found = re.fullmatch(r"(.{1,30}?) ?%( (a|per) day| в день| за день)?", " ".join(str(value).lower().split())[:60])
    if not found or not (percent := parse_percent(found[1])):
        raise Invalid(
            Text(
                "{value}: нужна ставка больше нуля, например 0,05% в день",
                "{value} must be a rate above zero, such as 0.05% a day",
                value=quoted(value),
            )
        )
    return percent


DailyPercent = Annotated[
    Decimal,
    PlainValidator(parse_daily_percent),
    PlainSerializer(lambda percent: f"{percent:f}% a day", return_type=str),
    WithJsonSchema({"type": "string", "examples": ["0.05% a day"]}),
]


class Deductible(Model):
    kind: Literal["unconditional", "conditional"] = "unconditional"
    amount: Money | None = None
    percent: Percent | None = None

    @model_validator(mode="after")
    def _amount_or_percent(self) -> Self:
        if (self.amount is None) == (self.percent is None):
            raise Invalid(
                Text(
                    "нужно одно из двух: {amount} или {percent}",
                    "needs either {amount} or {percent}",
                    amount=Name("amount"),
                    percent=Name("percent"),
                )
            )
        return self


class Terms(Model):
    """The contract's own terms, which replace the rulebook's. Any other name is one of the rulebook's own deadlines."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, TermField] = Field(init=False)

    notice: TermField | None = None
    application: TermField | None = None
    inventory: TermField | None = None
    documents: TermField | None = None
    inspection: TermField | None = None
    decision: TermField | None = None
    payout: TermField | None = None
    repair: TermField | None = None
    refusal_notice: TermField | None = None
    refusal_letter: TermField | None = None
    complaint_reply: TermField | None = None
    expert: TermField | None = None
    payment_return: TermField | None = None
    penalty: DailyPercent | None = None

    def of(self, deadline: str) -> Term | None:
        term = self.__dict__.get(deadline) or self.__pydantic_extra__.get(deadline)
        return term if isinstance(term, Term) else None


class CoverFact(Model):
    """Something that may have taken cover away.

    missed_instalment: fell due on `starts`, paid on `ends` if ever. suspended_works: from `starts` through `ends`.
    warranty: ran through `ends`. suspension, termination: by the insurer from `starts`, announced on `notified_on`.
    """

    kind: Literal["missed_instalment", "suspended_works", "warranty", "suspension", "termination"]
    starts: Day | None = None
    ends: Day | None = None
    notified_on: Day | None = None
    instalment_due: Day | None = None
    monthly: Flag = False

    @model_validator(mode="after")
    def _has_its_dates(self) -> Self:
        on_notice = ("starts", "notified_on", "instalment_due")
        needed = {"warranty": ("ends",), "suspension": on_notice, "termination": on_notice}.get(self.kind, ("starts",))
        for name in needed:
            if getattr(self, name) is None:
                raise Invalid(REQUIRED, name)
        if self.starts and self.ends and self.ends < self.starts:
            raise Invalid(Text("раньше начала", "is before starts"), "ends")
        return self


class Policy(Model):
    number: Number
    rulebook: Number
    holder: Party
    starts: Day
    ends: Day
    sum_insured: Money
    timezone: ZoneName = "Europe/Moscow"
    region: Number | None = None
    signed_on: Day | None = None
    perils: Annotated[tuple[Number, ...], Field(min_length=1, max_length=100)] | None = None
    property: PropertyKind | None = None
    address: Line | None = None
    insured_value: Money | None = None
    premium: Money | None = None
    deductible: Deductible | None = None
    first_risk: Flag = False
    without_wear: Flag = False
    limit_per_event: Money | None = None
    max_events: Annotated[int, Field(ge=1, le=1000)] | None = None
    other_sums_insured: Annotated[tuple[Money, ...], Field(max_length=20)] = ()
    paid_before: Money = ZERO
    unpaid_premium: Money = ZERO
    terms: Terms | None = None
    beneficiary: Party | None = None
    lender: Lender | None = None
    currency: CurrencyCode = ROUBLE
    premium_paid_on: Day | None = None
    premium_rate: Rate | None = None
    itemised: Flag = False  # Each element has its own sum, so the rulebook's weights do not apply.
    weights_table: Number | None = None
    weights: Annotated[dict[Number, Percent], Field(max_length=50)] | None = None
    covers_expediting: Flag = False
    without_documents_limit: Money | None = None
    cover: Annotated[tuple[CoverFact, ...], Field(max_length=50)] = ()
    beneficiaries: Sharers = ()  # Co-owners, in place of one beneficiary.
    aggregate: Flag = True  # Whether each payment lowers the sum insured.

    @model_validator(mode="after")
    def _figures_make_sense(self) -> Self:
        if self.ends < self.starts:
            raise Invalid(Text("раньше начала действия полиса", "is before the policy starts"), "ends")
        if self.beneficiary and self.beneficiaries:
            raise Invalid(
                Text("укажите либо одного выгодоприобретателя, либо список", "give either one beneficiary or a list"),
                "beneficiaries",
            )
        for name in ("sum_insured", "insured_value", "limit_per_event"):
            if getattr(self, name) == 0:
                raise Invalid(Text("должно быть больше нуля", "must be above zero"), name)
        return self

    def has_a_consumer(self) -> bool:
        """A beneficiary who is a person has the rights of a holder who is one."""
        return any(party and party.kind == "person" for party in (self.holder, self.beneficiary, *self.beneficiaries))

    def value(self) -> Decimal:
        return self.insured_value or self.sum_insured

    def effective_sum(self) -> Decimal:
        """The sum insured is void above the value (Civil Code 951)."""
        return min(self.sum_insured, self.value())


def _times(value: object) -> object:
    """A count, or a flag for once."""
    return int(parse_flag(value)) if isinstance(value, str) and value.isalpha() else value


@dataclass(frozen=True, slots=True)
class PolicyUse:
    """What the acts of some claims have taken from their policy. `used` is in the policy's currency."""

    used: Money = ZERO
    events: int = 0
    without_documents: Annotated[int, BeforeValidator(_times)] = 0
    premium_set_off: Money = ZERO
    first_paid_on: Day | None = None

    def __add__(self, other: "PolicyUse") -> "PolicyUse":
        paid: list[date] = [day for day in (self.first_paid_on, other.first_paid_on) if day]
        return PolicyUse(
            self.used + other.used,
            self.events + other.events,
            self.without_documents + other.without_documents,
            self.premium_set_off + other.premium_set_off,
            min(paid, default=None),
        )


UNUSED = PolicyUse()


def left_of_sum(policy: Policy, use: PolicyUse) -> Decimal:
    taken = policy.paid_before + use.used if policy.aggregate else ZERO
    return max(policy.effective_sum() - taken, ZERO)


def check_policy(policy: Policy, rulebook: Rulebook) -> None:
    """Refuse terms that the rulebook lacks or cannot honour."""
    rules, problems = rulebook.settlement, []
    if missing := [name for name in rulebook.blank_terms if not (policy.terms and policy.terms.of(name))]:
        cause = Text(
            "в этих правилах сроки не заполнены, их должен задать договор: {names}",
            "this rulebook leaves these terms blank, so the policy must state them: {names}",
            names=[Name(name) for name in missing],
        )
        problems.append(Problem("policy.terms", cause))
    agreeable = [name for name, duty in rulebook.duties.items() if duty.agreeable]
    for name in (policy.terms.model_extra or ()) if policy.terms else ():
        if name not in agreeable:
            cause = unknown(Text("неизвестное поле", "unknown field"), name, [*agreeable, "penalty"])
            problems.append(Problem(f"policy.terms.{name[:60]}", cause))
    for peril in policy.perils or ():
        if peril not in rulebook.perils:
            problems.append(Problem("policy.perils", unknown_peril(peril, rulebook)))
    for name, stated, provided in (
        ("max_events", policy.max_events, rules.event_limit),
        ("currency", policy.currency != ROUBLE, rules.currency),
        ("lender", policy.lender, rules.lender_first),
        ("covers_expediting", policy.covers_expediting, rules.expediting),
        ("without_documents_limit", policy.without_documents_limit, rules.without_documents),
        ("weights", policy.weights, rules.elements),
    ):
        if stated and not provided:
            problems.append(Problem(f"policy.{name}", NOT_IN_RULEBOOK))
    tables = rules.elements.tables if rules.elements else {}
    if policy.weights_table and policy.weights_table not in tables:
        what = Text("неизвестная таблица", "unknown table")
        problems.append(Problem("policy.weights_table", unknown(what, policy.weights_table, tables)))
    if policy.currency != ROUBLE and rules.currency and rules.currency.monthly_growth_percent is not None:
        needed = ("premium_paid_on", "premium_rate")
        problems += [Problem(f"policy.{name}", REQUIRED) for name in needed if not getattr(policy, name)]
    for number, fact in enumerate(policy.cover):
        if not provides_for(rulebook, fact):
            problems.append(Problem(f"policy.cover[{number}].kind", NOT_IN_RULEBOOK))
    if problems:
        raise BadInput(*problems)


def unknown_peril(name: str, rulebook: Rulebook) -> Text:
    return unknown(Text("неизвестный риск", "unknown peril"), name, rulebook.perils)


def provides_for(rulebook: Rulebook, fact: CoverFact) -> bool:
    """A missed instalment can always be recorded, even where it takes no cover away."""
    cover = rulebook.cover
    rule = {"missed_instalment": cover, "suspended_works": cover.suspended_works, "warranty": cover.warranty}
    return rule.get(fact.kind, cover.on_notice) is not None


def differences(stored: Policy, offered: Policy, rulebook: Rulebook) -> list[Problem]:
    """Where two statements of one policy disagree. Contact details are not terms."""
    was, now = _comparable(stored, rulebook), _comparable(offered, rulebook)
    return [
        Problem(
            f"policy.{name}",
            Text(
                "в сохранённом полисе {was}, а здесь {now}",
                "the stored policy has {was}, this claim gives {now}",
                was=quoted(was.get(name, "—")),
                now=quoted(now.get(name, "—")),
            ),
        )
        for name in sorted(was.keys() | now.keys())
        if was.get(name) != now.get(name)
    ]


def _comparable(policy: Policy, rulebook: Rulebook) -> dict[str, Any]:
    contacts = set(CONTACTS)
    no_terms: dict[str, Any] = {"holder": contacts, "beneficiary": contacts, "lender": {"inn", "bank"}}
    data = policy.model_dump(mode="json", exclude=no_terms | {"address": True, "number": True})
    data |= {
        "beneficiaries": [f"{each.name} {each.share or ''}".strip() for each in policy.beneficiaries],
        "insured_value": str(policy.value()),
        "perils": sorted(set(policy.perils or rulebook.perils)),
        "other_sums_insured": sorted(data["other_sums_insured"]),
    }
    flat: dict[str, Any] = {}
    for name, value in data.items():
        flat |= {f"{name}.{key}": part for key, part in value.items()} if isinstance(value, dict) else {name: value}
    return {name: value for name, value in flat.items() if value is not None}
