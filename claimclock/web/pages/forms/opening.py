"""The form of a policy and a reported loss, for registering a claim and for correcting its details."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from claimclock.basics.text import Text, figure, joined
from claimclock.money.parties import Lender
from claimclock.money.policy import CoverFact, Deductible, Policy, Terms, provides_for
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.opening import Report
from claimclock.web.pages.display.labels import LABELS
from claimclock.web.pages.forms.fields import Field, Vocabulary, field_of, fields_of, optional
from claimclock.web.pages.forms.form import Group, close_up_rows
from claimclock.web.pages.forms.parties import bank_fields, party_fields, representative_fields, sharer_groups
from claimclock.web.pages.visit import Values

MAIN = ("starts", "ends", "sum_insured", "insured_value", "premium", "address", "perils")
GROUPED = (
    "number",
    "rulebook",
    "holder",
    "beneficiary",
    "lender",
    "deductible",
    "terms",
    "weights",
    "cover",
    "beneficiaries",
)
FIXED = ("number", "handler")


class Rows(NamedTuple):
    """How many gaps in cover, and how many co-owners, a policy's form has room for."""

    gaps: int
    owners: int

    @classmethod
    def of(cls, policy: Policy) -> "Rows":
        return cls(len(policy.cover), len(policy.beneficiaries))

    @classmethod
    def typed_in(cls, values: Values) -> "Rows":
        adds_one = values.get("more") == ["policy.beneficiaries"]
        return cls(close_up_rows(values, "policy.cover"), close_up_rows(values, "policy.beneficiaries") + adds_one)


def report_group(vocabulary: Vocabulary, *, is_new: bool) -> Group:
    order = ("peril", "occurred_at", "discovered_at", "notified_at", "estimate", "language", *FIXED)
    names = [name for name in dict.fromkeys([*order, *Report.model_fields]) if is_new or name not in FIXED]
    return Group(fields_of(Report, names, "claim.", vocabulary), LABELS["claim"])


def policy_groups(rulebook: Rulebook | None, vocabulary: Vocabulary, regions: list[str], rows: Rows) -> Iterator[Group]:
    """Only what the rulebook provides for is asked."""
    yield Group(party_fields("policy.holder."), LABELS["holder"])
    yield Group(bank_fields("policy.holder."), LABELS["bank"], folded=True)
    yield Group(representative_fields("policy.holder."), LABELS["representative"], folded=True)
    yield Group(fields_of(Policy, MAIN if rulebook else MAIN[:-1], "policy.", vocabulary), LABELS["policy"])
    yield Group(fields_of(Deductible, Deductible.model_fields, "policy.deductible."), LABELS["deductible"])
    if not rulebook:
        return
    own = (name for name in rulebook.deadlines if rulebook.duties[name].agreeable)
    rules, terms = rulebook.settlement, [_term(rulebook, name) for name in dict.fromkeys([*Terms.model_fields, *own])]
    if blank := [each for each in terms if each.required]:
        yield Group(blank, Text("Сроки, которые задаёт договор", "Terms that the contract must give"))
    instead = Text("Сроки и пеня, если в договоре они иные", "Terms and penalty, where the contract differs")
    yield Group([each for each in terms if not each.required], instead, folded=True)
    provided = {
        "region": regions,
        "max_events": rules.event_limit,
        "covers_expediting": rules.expediting,
        "without_documents_limit": rules.without_documents,
        **dict.fromkeys(("currency", "premium_paid_on", "premium_rate"), rules.currency),
        **dict.fromkeys(("itemised", "weights_table"), rules.elements),
    }
    rest = [name for name in Policy.model_fields if name not in (*MAIN, *GROUPED) and provided.get(name, True)]
    others = fields_of(Policy, rest, "policy.", vocabulary)
    for each in others:
        if each.leaf == "region":
            each.widget, each.choices = "select", {name: name for name in regions}
    others.sort(key=lambda each: each.widget == "flag")
    yield Group(others, Text("Другие условия полиса", "Other terms of the policy"), folded=True)
    prefix = "policy.beneficiary."
    beneficiary = [*optional(party_fields(prefix)), *bank_fields(prefix), *representative_fields(prefix)]
    yield Group(beneficiary, LABELS["beneficiary"], folded=True)
    owner = Text("Собственник доли", "Co-owner") if rows.owners > 1 else LABELS["beneficiaries"]
    yield from sharer_groups("policy.beneficiaries", owner, rows.owners, is_required=False)
    if rules.lender_first:
        lender = optional(fields_of(Lender, ("name", "loan_number", "loan_date"), "policy.lender."))
        yield Group([*lender, *bank_fields("policy.lender.")], LABELS["lender"], folded=True)
    if rules.elements:
        weights = [Field(f"policy.weights.{name}", title, "figure") for name, title in rules.elements.titles.items()]
        yield Group(weights, LABELS["weights"], folded=True)
    gaps = rows.gaps
    for number in range(gaps + 1):
        fields = cover_fields(rulebook, f"policy.cover.{number}.")
        fields[0].required = False
        title = joined([LABELS["cover"], number + 1]) if gaps else LABELS["cover"]
        yield Group(fields, title, folded=True, more="policy.cover" if number == gaps else None)


def cover_fields(rulebook: Rulebook, prefix: str = "") -> list[Field]:
    on_notice = ("notified_on", "instalment_due", "monthly") if rulebook.cover.on_notice else ()
    fields = fields_of(CoverFact, ("kind", "starts", "ends", *on_notice), prefix)
    kinds: list[Any] = list(fields[0].choices)
    fields[0].keep(kind for kind in kinds if provides_for(rulebook, CoverFact.model_construct(kind=kind)))
    return fields


def _term(rulebook: Rulebook, name: Any) -> Field:
    if name in Terms.model_fields:
        made = field_of(Terms, name, "policy.terms.")
    else:
        made = Field(f"policy.terms.{name}", rulebook.deadline_title(name), "term")
    made.required, rule = name in rulebook.blank_terms, rulebook.deadlines.get(name)
    if rule and rule.term:
        made.hint = Text("По правилам: {term}", "The rulebook: {term}", term=rule.term.text)
    if name == "penalty" and rulebook.penalty:
        made.hint = Text(
            "По правилам: {p}% в день", "The rulebook: {p}% a day", p=figure(rulebook.penalty.percent_a_day)
        )
    return made


def changes(was: dict[str, Any], now: dict[str, Any]) -> dict[str, Any]:
    """What `amend` needs to turn one into the other. None removes a field."""
    found: dict[str, Any] = {}
    for name in dict.fromkeys([*was, *now]):
        old, new = was.get(name), now.get(name)
        if old != new:
            found[name] = changes(old, new) if isinstance(old, dict) and isinstance(new, dict) else new
    return found
