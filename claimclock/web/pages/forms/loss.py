"""The form of an assessment. It asks only what this policy's rulebook uses, and never guesses that all is lost."""

from typing import Any

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text, joined
from claimclock.money.loss import Item, Loss
from claimclock.money.valuation import Basis, unused_figures
from claimclock.states.facts import Facts
from claimclock.web.pages.display.labels import LABELS, WHOLE_OR_PART
from claimclock.web.pages.forms.fields import Vocabulary, fields_of
from claimclock.web.pages.forms.form import Group

ITEM = tuple(dict.fromkeys(("kind", "name", "whole", *Item.model_fields)))
TITLE, TOTAL_LOSSES = "title", ("destruction", "theft")
_WHOLE_OR_VALUE = Text("укажите её или выберите «Всё имущество»", "give it, or choose 'The whole property'")


def loss_groups(facts: Facts, vocabulary: Vocabulary, rows: int) -> list[Group]:
    policy, rules = facts.policy, facts.rulebook.settlement
    unused, kinds = unused_figures(policy, rules), _kinds(facts)
    if TITLE not in kinds:
        unused.add("lost_share")
    groups = []
    for number in range(rows):
        fields = fields_of(Item, [name for name in ITEM if name not in unused], f"items.{number}.", vocabulary)
        kind, _, whole, *_ = fields
        kind.blank = Text("Готовая сумма", "A finished amount")
        kind.keep(kinds)
        whole.widget, whole.choices = "select", WHOLE_OR_PART
        title = joined([LABELS["items"], number + 1]) if rows > 1 else None
        groups.append(Group(fields, title, more="items" if number == rows - 1 else None))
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
    """A recorded item that counts as the whole although it has a value says so, or the form would make it a part."""
    basis = Basis(facts.policy, facts.rulebook.settlement, loss, loss.exchange_rate)
    return tuple(
        item.model_copy(update={"whole": True}) if item.value is not None and basis.is_whole(item) else item
        for item in loss.all_items()
    )


def settle_whole_or_part(items: list[dict[str, Any]]) -> None:
    """A case file may leave this to be inferred. Someone at a form is asked."""
    for number, item in enumerate(items):
        is_lost = item.get("kind") in TOTAL_LOSSES
        if "whole" in item or "element" in item:
            continue
        if is_lost and "value" not in item:
            raise BadInput.at(f"items[{number}].value", _WHOLE_OR_VALUE)
        if "value" in item and len(items) == 1 and (is_lost or "name" in item):
            item["whole"] = False
