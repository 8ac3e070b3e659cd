"""The form of a policy and a reported loss, for registering a claim and for correcting its details."""

from collections.abc import Iterator
from typing import Any

from claimclock.basics.text import Text, figure, joined
from claimclock.money.policy import CoverFact, Deductible, Lender, Party, Policy, Terms, provides_for
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.opening import Report
from claimclock.web.pages.display.labels import LABELS
from claimclock.web.pages.forms.fields import Field, Vocabulary, field_of, fields_of
from claimclock.web.pages.forms.form import Group

MAIN = ("starts", "ends", "sum_insured", "insured_value", "premium", "address", "perils")
GROUPED = ("number", "rulebook", "holder", "beneficiary", "lender", "deductible", "terms", "weights", "cover")
FIXED = ("number", "handler")


def report_group(vocabulary: Vocabulary, *, is_new: bool) -> Group:
    order = ("peril", "occurred_at", "discovered_at", "notified_at", "estimate", "language", *FIXED)
    names = [name for name in dict.fromkeys([*order, *Report.model_fields]) if is_new or name not in FIXED]
    return Group(fields_of(Report, names, "claim.", vocabulary), LABELS["claim"])


def policy_groups(rulebook: Rulebook | None, vocabulary: Vocabulary, regions: list[str], gaps: int) -> Iterator[Group]:
    """Only what the rulebook provides for is asked."""
    yield Group(fields_of(Party, Party.model_fields, "policy.holder."), LABELS["holder"])
    yield Group(fields_of(Policy, MAIN if rulebook else MAIN[:-1], "policy.", vocabulary), LABELS["policy"])
    yield Group(fields_of(Deductible, Deductible.model_fields, "policy.deductible."), LABELS["deductible"])
    if not rulebook:
        return
    rules, terms = rulebook.settlement, [_term(rulebook, name) for name in Terms.model_fields]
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
    yield _optional(Party, "beneficiary")
    if rules.lender_first:
        yield _optional(Lender, "lender")
    if rules.elements:
        weights = [Field(f"policy.weights.{name}", title, "figure") for name, title in rules.elements.titles.items()]
        yield Group(weights, LABELS["weights"], folded=True)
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


def _optional(model: type[Party | Lender], name: str) -> Group:
    fields = fields_of(model, model.model_fields, f"policy.{name}.")
    for each in fields:
        each.required = False
    return Group(fields, LABELS[name], folded=True)


def _term(rulebook: Rulebook, name: Any) -> Field:
    made = field_of(Terms, name, "policy.terms.")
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
