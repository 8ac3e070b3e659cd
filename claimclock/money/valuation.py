"""The first half of a settlement: what the loss comes to."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from claimclock.basics.errors import Problem, unknown
from claimclock.basics.numbers import to_kopecks
from claimclock.basics.text import Text, figure, joined
from claimclock.law.statutes import CONTRACT
from claimclock.money.lines import NOTHING, Sheet, exactly, percent_of, sums
from claimclock.money.loss import Item, Loss
from claimclock.money.policy import NOT_IN_RULEBOOK, ROUBLE, Policy
from claimclock.rulebooks.settlement import Settlement, TotalLoss

_TITLES = {
    None: Text("Ущерб по оценке", "Assessed loss"),
    "damage": Text("Восстановительный ремонт", "Repair"),
    "destruction": Text("Гибель имущества", "Destruction"),
    "theft": Text("Хищение", "Theft"),
    "title": Text("Утрата права собственности", "Loss of title"),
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
        return Problem("expediting", Text("полис этих расходов не покрывает", "the policy has no covers_expediting"))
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
    if item.element and (elements := basis.rules.elements):
        weights = _weights(basis)
        known = weights[0].keys() if weights else elements.titles.keys()
        if weights and item.element not in known:
            return Problem("element", unknown(Text("в таблице нет элемента", "no weight for"), item.element, known))
    return None


def value_loss(basis: Basis, sheet: Sheet) -> Fraction:
    """Write the loss on the sheet. Returns the part of it to which no ratio applies."""
    exempt = NOTHING
    by_element: dict[str, Fraction] = {}
    for item in basis.loss.all_items():
        before = sheet.exact
        if _value_item(basis, item, sheet):
            exempt += sheet.exact - before
        if item.element:
            by_element[item.element] = by_element.get(item.element, NOTHING) + sheet.exact - before
    if by_element:
        _cap_elements(basis, by_element, sheet)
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
    return exempt if exempt is NOTHING else min(exempt, sheet.exact)


def _value_item(basis: Basis, item: Item, sheet: Sheet) -> bool:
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
    kind = item.property or basis.policy.property
    destruction = rules.destruction_of.get(kind, rules.destruction) if kind else rules.destruction
    if item.kind != "damage":
        return _total_loss(basis, item, rules.theft if item.kind == "theft" else destruction, title, sheet)
    materials, labour, other = (basis.assessed(part) for part in (item.materials, item.labour, item.other))
    repair = materials + labour + other
    if rules.damage.total_loss_above_value and repair > basis.value_of(item):
        sheet.add(
            NOTHING,
            Text("Ремонт дороже стоимости: имущество считается погибшим", "The repair is dearer than the value"),
            sums("{repair} > {value}", repair=repair, value=basis.value_of(item)),
            rules.damage.total_loss_above_value,
        )
        return _total_loss(basis, item, destruction, _TITLES["destruction"], sheet)
    sheet.add(repair, title, sums("{a} + {b} + {c}", a=materials, b=labour, c=other), rules.damage.clause)
    if item.wear_percent and rules.damage.wear and not basis.policy.without_wear and not basis.in_kind:
        sheet.add(
            -percent_of(item.wear_percent, materials),
            Text("Износ материалов", "Wear on materials"),
            sums("{materials} × {wear}%", materials=materials, wear=figure(item.wear_percent)),
            rules.damage.wear,
        )
    return False


def _total_loss(basis: Basis, item: Item, rule: TotalLoss, title: Text, sheet: Sheet) -> bool:
    value, salvage = basis.value_of(item), basis.assessed(item.salvage) if rule.salvage else NOTHING
    # One item among several is not the loss of the whole property.
    whole = len(basis.loss.items) <= 1 and not item.element
    if rule.basis == "whole_sum" and whole:
        sheet.add(basis.sum, title, sums("{sum} × 100%", sum=basis.sum), rule.clause)
        return False
    if rule.basis == "sum_insured" and not item.element and not basis.doubly_insured:
        formula = sums(
            "min({sum}; {value})" + " − {salvage}" * bool(salvage), sum=basis.sum, value=value, salvage=salvage
        )
        sheet.add(max(min(basis.sum, value) - salvage, NOTHING), title, formula, rule.clause)
        return True
    wear = item.wear_percent if rule.wear and not basis.policy.without_wear else Decimal(0)
    pattern = "{value}" + " × (100% − {wear}%)" * bool(wear) + " − {salvage}" * bool(salvage)
    formula = sums(pattern, value=value, wear=figure(wear), salvage=salvage)
    sheet.add(max(value - percent_of(wear, value) - salvage, NOTHING), title, formula, rule.clause)
    return False


def _weights(basis: Basis) -> tuple[dict[str, Decimal], str] | None:
    elements, policy = basis.rules.elements, basis.policy
    if not elements or policy.itemised:
        return None
    table = elements.tables[policy.weights_table or next(iter(elements.tables))]
    return table.percents | (policy.weights or {}), CONTRACT if policy.weights else table.clause


def _cap_elements(basis: Basis, by_element: dict[str, Fraction], sheet: Sheet) -> None:
    if not basis.rules.elements or not (weights := _weights(basis)):
        return
    percents, clause = weights
    for element, amount in by_element.items():
        if element in percents and amount > (cap := percent_of(percents[element], basis.sum)):
            name = basis.rules.elements.titles.get(element, element)
            sheet.add(
                cap - amount,
                Text("Сверх удельного веса: {name}", "Above the element's weight: {name}", name=name),
                sums("{amount} − {sum} × {weight}%", amount=amount, sum=basis.sum, weight=figure(percents[element])),
                clause,
            )
