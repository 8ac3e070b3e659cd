"""The form of an assessment. It asks only what this policy's rulebook uses, and never guesses that all is lost."""

from typing import Any

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text, joined
from claimclock.money.loss import PRICED, Exclusion, Item, Loss
from claimclock.money.valuation import Basis, unused_figures
from claimclock.states.facts import Facts
from claimclock.web.pages.display.labels import HINTS, LABELS, WHOLE_OR_PART
from claimclock.web.pages.forms.fields import Field, Vocabulary, fields_of, optional
from claimclock.web.pages.forms.form import Group
from claimclock.web.pages.forms.pasted import MOST_ROWS, PASTED

CELLS = ("name", "kind", "quantity", "unit", "price", "labour", "wear_percent", "amount")
ITEM = tuple(dict.fromkeys((*CELLS, "whole", *Item.model_fields)))
FEWEST_ROWS = 3
TITLE, TOTAL_LOSSES = "title", ("destruction", "theft")
_WHOLE_OR_VALUE = Text("укажите её или выберите «Всё имущество»", "give it, or choose 'The whole property'")


def loss_groups(facts: Facts, vocabulary: Vocabulary, rows: int) -> list[Group]:
    policy, rules = facts.policy, facts.rulebook.settlement
    unused, kinds = unused_figures(policy, rules), _kinds(facts)
    if TITLE not in kinds:
        unused.add("lost_share")
    groups, rows = [], min(max(rows, FEWEST_ROWS), MOST_ROWS)
    names = [name for name in ITEM if name not in (*unused, "excluded")]
    for number in range(rows):
        fields = {each.leaf: each for each in fields_of(Item, names, f"items.{number}.", vocabulary)}
        fields["kind"].blank = Text("Готовая сумма", "Finished amount")
        fields["kind"].keep(kinds)
        fields["whole"].widget, fields["whole"].choices = "select", WHOLE_OR_PART
        clause, _ = excluded = optional(fields_of(Exclusion, Exclusion.model_fields, f"items.{number}.excluded."))
        clause.suggestions = facts.rulebook.exclusions
        title, more = joined([LABELS["items"], number + 1]), "items" if number == rows - 1 < MOST_ROWS - 1 else None
        groups.append(Group([*fields.values(), *excluded], title, more=more, cells=len(fields.keys() & CELLS)))
    pasted = Field(PASTED, LABELS[PASTED], "prose", hint=HINTS[PASTED])
    groups.append(Group([pasted], Text("Вставить из Excel", "Paste from Excel"), folded=True, more=PASTED))
    rest = [name for name in Loss.model_fields if name not in (*ITEM, "items", *unused)]
    rest.sort(key=lambda name: name not in ("lender_debt", "exchange_rate"))
    is_needed = policy.currency != "RUB" or (rules.lender_first and (policy.lender or policy.beneficiary))
    title = Text("Расходы, зачёты и долг", "Costs, set-offs and debt")
    return [*groups, Group(fields_of(Loss, rest), title, folded=not is_needed)]


def _kinds(facts: Facts) -> list[str]:
    physical, rulebook = ["damage", *TOTAL_LOSSES], facts.rulebook
    if not rulebook.settlement.title:
        return physical
    if TITLE not in rulebook.perils:
        return [*physical, TITLE]
    return [TITLE] if facts.report.peril == TITLE else physical


def items_as_read(facts: Facts, loss: Loss) -> tuple[Item, ...]:
    """As the form should show them.

    An item that counts as the whole although it has a value says so, or the form would make it a part. A figure that
    a price gives is left blank, so that it follows when the price is changed.
    """
    basis, items = Basis(facts.policy, facts.rulebook.settlement, loss, loss.exchange_rate), []
    for item in loss.all_items():
        whole = {"whole": True} if item.value is not None and basis.is_whole(item) else {}
        items.append(item.model_copy(update=whole | ({} if item.price is None else {PRICED[item.kind]: None})))
    return tuple(items)


def settle_whole_or_part(items: list[dict[str, Any]]) -> None:
    """A case file may leave this to be inferred. Someone at a form is asked."""
    for number, item in enumerate(items):
        is_lost = item.get("kind") in TOTAL_LOSSES
        if "whole" in item or "element" in item:
            continue
        has_value = "value" in item or (is_lost and "price" in item)
        if is_lost and not has_value:
            raise BadInput.at(f"items[{number}].value", _WHOLE_OR_VALUE)
        if has_value and len(items) == 1 and (is_lost or "name" in item):
            item["whole"] = False
