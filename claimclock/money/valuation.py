"""The first half of a settlement: what the loss comes to."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from claimclock.basics.errors import Problem, unknown
from claimclock.basics.numbers import to_kopecks
from claimclock.basics.text import Name, Text, figure, joined, roubles
from claimclock.law.statutes import CONTRACT, cite
from claimclock.money.lines import NOTHING, Sheet, exactly, percent_of, sums
from claimclock.money.loss import Exclusion, Item, Loss
from claimclock.money.policy import NOT_IN_RULEBOOK, ROUBLE, Policy
from claimclock.rulebooks.settlement import Settlement, TotalLoss, TotalLossTest, Weights

_TITLES = {
    None: Text("Ущерб по оценке", "Assessed loss"),
    "damage": Text("Восстановительный ремонт", "Repair"),
    "destruction": Text("Гибель имущества", "Destruction"),
    "theft": Text("Хищение", "Theft"),
    "title": Text("Утрата права собственности", "Loss of title"),
}
_FIGURE_TITLES = {
    "wear_percent": Text("износ", "wear"),
    "salvage": Text("годные остатки", "salvage"),
    "value": Text("стоимость", "the value"),
    "saved_value": Text("стоимость спасённого имущества", "the saved value"),
}


@dataclass(slots=True)
class Basis:
    """A policy and its rules, with the means to put any of their sums in roubles."""

    policy: Policy
    rules: Settlement
    loss: Loss
    rate: Decimal | None
    in_kind: bool = False

    def insured(self, amount: Decimal) -> Fraction:
        """A sum that the policy states."""
        return exactly(amount) * exactly(self.rate) if self.rate else exactly(amount)

    def assessed(self, amount: Decimal) -> Fraction:
        """A sum that the assessment states."""
        return Fraction(*amount.as_integer_ratio()) if self.loss.currency in (None, ROUBLE) else self.insured(amount)

    @property
    def sum(self) -> Fraction:
        return self.insured(self.policy.effective_sum())

    @property
    def value(self) -> Fraction:
        return self.insured(self.policy.value())

    @property
    def all_sums(self) -> Fraction:
        return self.insured(self.policy.effective_sum() + sum(self.policy.other_sums_insured))

    @property
    def doubly_insured(self) -> bool:
        return bool(self.policy.other_sums_insured) and self.all_sums > self.value

    def value_of(self, item: Item) -> Fraction:
        return self.value if item.value is None else self.assessed(item.value)

    def is_whole(self, item: Item) -> bool:
        """Whether the item is all the insured property, and not a part of it."""
        if item.whole is not None:
            return item.whole
        return not (item.element or len(self.loss.items) > 1 or (item.name and self.value_of(item) * 2 < self.value))


class ElementCap(NamedTuple):
    name: Text | str
    loss: Fraction
    percent: Decimal
    clause: str


class Valuation(NamedTuple):
    """What the later stages must know of the loss: the part that takes no ratio, and caps on the indemnity."""

    exempt: Fraction
    indemnity_caps: list[ElementCap]


def loss_problem(basis: Basis) -> Problem | None:
    """A figure that this policy or rulebook cannot take."""
    loss, rules, policy = basis.loss, basis.rules, basis.policy
    if loss.currency not in (None, ROUBLE, policy.currency):
        return Problem("currency", Text("ни рубли, ни валюта полиса", "is neither roubles nor the policy's currency"))
    if policy.currency != ROUBLE and not loss.exchange_rate:
        cause = Text("нужен курс: полис выражен в {code}", "is required: the policy is in {code}", code=policy.currency)
        return Problem("exchange_rate", cause)
    if policy.currency == ROUBLE and loss.exchange_rate:
        return Problem("exchange_rate", Text("полис выражен в рублях", "the policy is in roubles"))
    for name, provided in (
        ("expediting", rules.expediting),
        ("expert_fees", rules.expert_fees),
        ("document_fees", rules.document_fees),
        ("lender_debt", rules.lender_first),
    ):
        if getattr(loss, name) and not provided:
            return Problem(name, NOT_IN_RULEBOOK)
    if loss.expediting and not policy.covers_expediting:
        return Problem(
            "expediting",
            Text("полис этих расходов не покрывает", "the policy has no {name}", name=Name("covers_expediting")),
        )
    for number, item in enumerate(loss.all_items()):
        if problem := _item_problem(basis, item):
            return Problem(f"items[{number}].{problem.field}", problem.cause) if loss.items else problem
    return None


def _item_problem(basis: Basis, item: Item) -> Problem | None:
    if item.kind == "title" and not basis.rules.title:
        return Problem("kind", NOT_IN_RULEBOOK)
    if item.salvage and basis.assessed(item.salvage) > basis.value_of(item):
        value = to_kopecks(basis.value_of(item))
        return Problem(
            "salvage", Text("больше стоимости имущества ({value})", "is above the value ({value})", value=value)
        )
    weights = _weights(basis) if item.element else None
    if weights and item.element not in weights.percents:
        what = Text("в таблице нет элемента", "no weight for")
        return Problem("element", unknown(what, item.element, weights.percents))
    return None


def figure_that_a_part_lacks(basis: Basis, item: Item) -> str | None:
    """Without it, a part would be paid as the whole."""
    if basis.is_whole(item) or item.excluded:
        return None
    if item.kind == "title" and item.lost_share is None:
        return "lost_share"
    is_lost = item.kind in ("destruction", "theft")
    return "value" if is_lost and item.value is None and _weight_of(basis, item) is None else None


def pays_far_above_its_value(basis: Basis, item: Item) -> bool:
    """Nothing says that the item is a part, but its value does not look like that of the whole."""
    if item.whole is not None or not basis.is_whole(item) or basis.value_of(item) * 2 >= basis.value:
        return False
    sheet = Sheet()
    _value_item(basis, item, sheet)
    return _total_loss_rule(basis, item).basis == "whole_sum" and sheet.exact == basis.sum


def unused_figures(policy: Policy, rules: Settlement) -> set[str]:
    """Fields of an assessment that can never change the indemnity under this policy."""
    total_losses = (rules.destruction, rules.theft, *rules.destruction_of.values())
    used = {
        "wear_percent": not policy.without_wear and (rules.damage.wear or any(each.wear for each in total_losses)),
        "lost_share": rules.title,
        "element": rules.elements and not policy.itemised,
        "property": rules.destruction_of,
        "saved_value": rules.mitigation.limit_percent is not None,
        "expediting": rules.expediting and policy.covers_expediting,
        "expert_fees": rules.expert_fees,
        "document_fees": rules.document_fees,
        "lender_debt": rules.lender_first,
        "exchange_rate": policy.currency != ROUBLE,
        "currency": policy.currency != ROUBLE,
    }
    return {name for name, is_used in used.items() if not is_used}


def value_loss(basis: Basis, sheet: Sheet) -> Valuation:
    """Write the loss on the sheet."""
    exempt = NOTHING
    by_element: dict[str, Fraction] = {}
    for item in basis.loss.all_items():
        before = sheet.exact
        if item.excluded:
            _exclude(basis, item, item.excluded, sheet)
        elif _value_item(basis, item, sheet):
            exempt += sheet.exact - before
        if item.element:
            by_element[item.element] = by_element.get(item.element, NOTHING) + sheet.exact - before
    indemnity_caps = _cap_elements(basis, by_element, sheet) if by_element else []
    if basis.loss.saved_value and (basis.rules.mitigation.limit_percent is None or basis.sum < basis.value):
        _remark_unused(basis.loss, ["saved_value"], basis.rules.mitigation.clause, sheet)
    if basis.loss.expediting and (rule := basis.rules.expediting):
        spent = basis.assessed(basis.loss.expediting)
        sheet.add(
            min(spent, percent_of(rule.percent_of_loss, sheet.exact), percent_of(rule.percent_of_sum, basis.sum)),
            Text("Срочные работы и расчистка", "Expediting and clearance"),
            sums(
                "min({spent}; {a}% × {loss}; {b}% × {sum})",
                spent=spent,
                a=figure(rule.percent_of_loss),
                loss=sheet.exact,
                b=figure(rule.percent_of_sum),
                sum=basis.sum,
            ),
            rule.clause,
        )
    return Valuation(exempt if exempt is NOTHING else min(exempt, sheet.exact), indemnity_caps)


def _exclude(basis: Basis, item: Item, why: Exclusion, sheet: Sheet) -> None:
    """The claimant is shown what the item would have come to, and why it does not."""
    apart = Sheet()
    _value_item(basis, item, apart)
    name = item.name or _TITLES[item.kind]
    title = Text("Не возмещается: {name}, {sum}", "Not covered: {name}, {sum}", name=name, sum=roubles(apart.total))
    sheet.add(NOTHING, title, joined([why.reason]), why.clause)


def is_total_loss(basis: Basis) -> bool:
    """Whether the whole property is destroyed, stolen or beyond repair."""
    test = basis.rules.damage.total_loss_test
    for item in (each for each in basis.loss.all_items() if basis.is_whole(each) and not each.excluded):
        repair = basis.assessed(item.materials + item.labour + item.other)
        if item.kind in ("destruction", "theft") or (
            item.kind == "damage" and test and _beyond_repair(basis, item, repair, test)
        ):
            return True
    return False


def _value_item(basis: Basis, item: Item, sheet: Sheet) -> bool:
    """True if the item is valued by the sum insured, and so takes no ratio."""
    rules = basis.rules
    title = joined([_TITLES[item.kind], item.name], ": ") if item.name else _TITLES[item.kind]
    if item.amount is not None:
        amount = basis.assessed(item.amount)
        sheet.add(amount, title, sums("{amount}", amount=amount), rules.damage.clause)
        return False
    if item.kind == "title":
        share = Decimal(100) if item.lost_share is None else item.lost_share
        formula = sums("{sum} × {share}%", sum=basis.sum, share=figure(share))
        sheet.add(percent_of(share, basis.sum), title, formula, rules.title or CONTRACT)
        return False
    if item.kind != "damage":
        return _total_loss(basis, item, title, sheet)
    materials, labour, other = (basis.assessed(part) for part in (item.materials, item.labour, item.other))
    repair, test = materials + labour + other, rules.damage.total_loss_test
    if test and (comparison := _beyond_repair(basis, item, repair, test)):
        verdict = Text("Ремонт нецелесообразен: имущество считается погибшим", "The repair is too dear: a total loss")
        sheet.add(NOTHING, verdict, comparison, test.clause)
        return _total_loss(basis, item, _TITLES["destruction"], sheet)
    before = sheet.exact
    sheet.add(repair, title, sums("{a} + {b} + {c}", a=materials, b=labour, c=other), rules.damage.clause)
    wear = None if basis.policy.without_wear or basis.in_kind else rules.damage.wear
    if item.wear_percent and wear:
        sheet.add(
            -percent_of(item.wear_percent, materials),
            Text("Износ материалов", "Wear on materials"),
            sums("{materials} × {wear}%", materials=materials, wear=figure(item.wear_percent)),
            wear,
        )
    kind = item.property or basis.policy.property
    cap = rules.damage.at_most_value.get(kind) if kind and item.value is not None and basis.is_whole(item) else None
    if cap and (excess := sheet.exact - before - basis.value_of(item)) > 0:
        formula = sums("{repair} − {value}", repair=sheet.exact - before, value=basis.value_of(item))
        sheet.add(-excess, Text("Сверх стоимости имущества", "Above the property's value"), formula, cap)
    unused = ["wear_percent"] * (not wear) + ["salvage"] + ["value"] * (not test and not cap)
    _remark_unused(item, unused, rules.damage.clause, sheet)
    return False


def _beyond_repair(basis: Basis, item: Item, repair: Fraction, test: TotalLossTest) -> Text | None:
    """The comparison that makes the item a total loss, if it is one."""
    is_whole, against = basis.is_whole(item), basis.value_of(item)
    if not is_whole and basis.rules.destruction.basis != "value":
        # These rules know a total loss only of the whole property.
        return None
    if is_whole and test.of != "value":
        against = basis.value if test.of == "insured_value" else basis.sum
    most = percent_of(test.percent, against)
    if repair < most or (repair == most and not test.inclusive):
        return None
    pattern = "{repair} {sign} {value}" + " × {percent}%" * (test.percent != 100)
    return sums(
        pattern, repair=repair, sign="≥" if test.inclusive else ">", value=against, percent=figure(test.percent)
    )


def _total_loss_rule(basis: Basis, item: Item) -> TotalLoss:
    rules, kind = basis.rules, item.property or basis.policy.property
    rule = rules.destruction_of.get(kind, rules.destruction) if kind else rules.destruction
    rule = rules.theft if item.kind == "theft" else rule
    if rule.basis == "value" or basis.is_whole(item):
        return rule
    # A rule that pays by the sum insured is for the whole. A part of it that is lost is damage to the whole.
    return TotalLoss(clause=rules.damage.clause, wear=rule.wear)


def _total_loss(basis: Basis, item: Item, title: Text, sheet: Sheet) -> bool:
    rule = _total_loss_rule(basis, item)
    if basis.rules.destruction_of and item.kind != "theft" and not (item.property or basis.policy.property):
        sheet.remarks.append(
            Text(
                "Вид имущества не указан, поэтому гибель оценена по общему правилу ({clause}).",
                "The kind of property is not given, so its destruction is valued by the general rule ({clause}).",
                clause=cite(rule.clause),
            )
        )
    if item.whole is None and basis.is_whole(item) and (item.name or basis.value_of(item) * 2 < basis.value):
        sheet.remarks.append(
            Text(
                "Позиция «{name}» принята за всё застрахованное имущество. Если это его часть, отметьте это "
                "и укажите её стоимость.",
                "'{name}' is taken as the whole insured property. If it is a part, say so and give its value.",
                name=item.name or title,
            )
        )
    if rule.basis == "whole_sum":
        sheet.add(basis.sum, title, sums("{sum} × 100%", sum=basis.sum), rule.clause)
        unused = ["wear_percent", "salvage"] if item.kind == "damage" else ["wear_percent", "salvage", "value"]
        _remark_unused(item, unused, rule.clause, sheet)
        return False
    value, salvage = basis.value_of(item), basis.assessed(item.salvage) if rule.salvage else NOTHING
    if item.value is None and (weight := _weight_of(basis, item)) is not None:
        value = weight
    by_sum = rule.basis == "sum_insured" and not basis.doubly_insured
    wear = item.wear_percent if rule.wear and not basis.policy.without_wear and not by_sum else Decimal(0)
    _remark_unused(item, ["wear_percent"] * (not wear) + ["salvage"] * (not salvage), rule.clause, sheet)
    worth = min(basis.sum, value) if by_sum else value - percent_of(wear, value)
    pattern = "min({sum}; {value})" if by_sum else "{value}" + " × (100% − {wear}%)" * bool(wear)
    pattern += " − {salvage}" * bool(salvage)
    formula = sums(pattern, sum=basis.sum, value=value, wear=figure(wear), salvage=salvage)
    sheet.add(max(worth - salvage, NOTHING), title, formula, rule.clause)
    return by_sum


def _remark_unused(item: Item, figures: list[str], clause: str, sheet: Sheet) -> None:
    if given := [_FIGURE_TITLES[name] for name in figures if getattr(item, name)]:
        remark = Text(
            "В расчёте не учитывается: {figures} ({clause}).",
            "Not used in the calculation: {figures} ({clause}).",
            figures=given,
            clause=cite(clause),
        )
        sheet.remarks.append(joined([item.name, remark], ". ") if item.name else remark)


def _weights(basis: Basis) -> Weights | None:
    elements, policy = basis.rules.elements, basis.policy
    if not elements or policy.itemised:
        return None
    table = elements.tables[policy.weights_table or next(iter(elements.tables))]
    if not policy.weights:
        return table
    return table.model_copy(update={"percents": table.percents | policy.weights, "clause": CONTRACT})


def _weight_of(basis: Basis, item: Item) -> Fraction | None:
    """Where weights measure the loss, a destroyed element is worth its weight."""
    weights = _weights(basis)
    if not item.element or not weights or weights.caps != "loss" or item.element not in weights.percents:
        return None
    return percent_of(weights.percents[item.element], basis.sum)


def _cap_elements(basis: Basis, by_element: dict[str, Fraction], sheet: Sheet) -> list[ElementCap]:
    """Apply the weights that cap a loss, and return those that cap an indemnity."""
    if not basis.rules.elements or not (weights := _weights(basis)):
        return []
    caps = [
        ElementCap(basis.rules.elements.titles.get(element, element), loss, weights.percents[element], weights.clause)
        for element, loss in by_element.items()
        if element in weights.percents
    ]
    if weights.caps == "indemnity":
        return caps
    for name, loss, percent, clause in caps:
        if loss > (cap := percent_of(percent, basis.sum)):
            sheet.add(
                cap - loss,
                Text("Сверх удельного веса: {name}", "Above the element's weight: {name}", name=name),
                sums("{amount} − {sum} × {weight}%", amount=loss, sum=basis.sum, weight=figure(percent)),
                clause,
            )
    return []
