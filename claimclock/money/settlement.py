"""The second half of a settlement: from the loss to the indemnity, in the rulebook's order, and who is paid."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.basics.text import Text, figure, roubles
from claimclock.law.statutes import CONTRACT
from claimclock.money.currency import payable_rate
from claimclock.money.lines import NOTHING, Line, Sheet, percent_of, sums
from claimclock.money.loss import Loss
from claimclock.money.payees import ROLE_TITLES as ROLE_TITLES
from claimclock.money.payees import Payee as Payee
from claimclock.money.payees import Role as Role
from claimclock.money.payees import share_out
from claimclock.money.policy import UNUSED, Policy, PolicyUse, left_of_sum
from claimclock.money.valuation import Basis, ElementCap, value_loss
from claimclock.rulebooks.settlement import Settlement

DOUBLE_INSURANCE = "Civil Code 951(4)"


@dataclass(frozen=True, slots=True)
class Calculation:
    """`within_sum` and `premium_set_off` are what the claim takes from its policy, in the policy's currency."""

    lines: tuple[Line, ...]
    loss: Decimal
    deductible: Decimal
    indemnity: Decimal
    payees: tuple[Payee, ...]
    within_sum: Decimal
    premium_set_off: Decimal = ZERO
    rate: Decimal | None = None
    other_claims: PolicyUse = UNUSED
    remarks: tuple[Text, ...] = ()  # On figures that were given and not used, or taken in a way that may surprise.


def settle(
    loss: Loss, policy: Policy, rules: Settlement, day: date, others: PolicyUse = UNUSED, *, in_kind: bool = False
) -> Calculation:
    """`day` matters only to a capped exchange rate."""
    sheet, rate = Sheet(), None
    if loss.exchange_rate and rules.currency:
        rate, formula = payable_rate(loss.exchange_rate, day, policy, rules.currency)
        title = Text("Курс {code}", "Rate of {code}", code=policy.currency)
        sheet.add(NOTHING, title, formula, rules.currency.clause)
    return _Settling(Basis(policy, rules, loss, rate, in_kind), others, sheet).run()


class _Settling:
    def __init__(self, basis: Basis, others: PolicyUse, sheet: Sheet) -> None:
        self.basis, self.others, self.sheet = basis, others, sheet
        self.policy, self.rules, self.loss = basis.policy, basis.rules, basis.loss
        self.exempt_from_ratio = self.whole_loss = self.deductible_amount = NOTHING
        self.proportion = Fraction(1)

    def run(self) -> Calculation:
        sheet, inside = self.sheet, self.rules.mitigation.inside_loss
        self.exempt_from_ratio, element_caps = value_loss(self.basis, sheet)
        if inside:
            self.mitigation()
        self.whole_loss, loss = sheet.exact, sheet.total
        last_to_scale = [stage for stage in self.rules.order if stage.apply not in ("cap", "recovered")][-1]
        for stage in self.rules.order:
            getattr(self, stage.apply)(stage.clause)
            if stage is last_to_scale:
                self.cap_elements(element_caps)
        if self.rules.fees_within_cap:
            self.fees()
            self.cap(self.rules.clause_of("cap") or CONTRACT)
        within_sum = self.in_policy_currency(sheet.exact) if self.basis.rate else sheet.total
        if not inside:
            self.mitigation()
        if not self.rules.fees_within_cap:
            self.fees()
        set_off = self.unpaid_premium()
        debt = to_kopecks(self.basis.assessed(self.loss.lender_debt)) if self.loss.lender_debt else ZERO
        return Calculation(
            tuple(sheet.lines),
            loss,
            to_kopecks(self.deductible_amount),
            sheet.total,
            share_out(sheet.total, debt, self.policy, self.rules),
            within_sum,
            set_off,
            self.basis.rate,
            self.others,
            tuple(sheet.remarks),
        )

    def in_policy_currency(self, exact: Fraction) -> Decimal:
        return to_kopecks(exact / Fraction(self.basis.rate) if self.basis.rate else exact)

    def ratio(self, clause: str) -> None:
        basis = self.basis
        if basis.doubly_insured and not self.rules.clause_of("share"):
            self.scale(basis.all_sums, Text("Доля при двойном страховании", "Double insurance"), DOUBLE_INSURANCE)
        elif self.policy.sum_insured < self.policy.value():
            if self.policy.first_risk or self.rules.always_first_risk:
                title = Text("Страхование по первому риску: без пропорции", "First-risk terms: no ratio")
                formula = sums("{total} × 1", total=self.sheet.exact)
                self.sheet.add(NOTHING, title, formula, self.rules.always_first_risk or clause)
            elif self.sheet.exact > self.exempt_from_ratio:
                self.scale(basis.value, Text("Пропорция при неполном страховании", "Underinsurance ratio"), clause)

    def share(self, clause: str) -> None:
        if any(self.policy.other_sums_insured):
            self.scale(self.basis.all_sums, Text("Доля среди страховщиков", "Share among insurers"), clause)

    def scale(self, whole: Fraction, title: Text, clause: str) -> None:
        exempt = min(self.exempt_from_ratio, self.sheet.exact)
        scaled, insured = self.sheet.exact - exempt, self.basis.sum
        pattern = "{exempt} + " * bool(exempt) + "{scaled} × {sum} / {whole}"
        formula = sums(pattern, exempt=exempt, scaled=scaled, sum=insured, whole=whole)
        self.sheet.set(exempt + scaled * insured / whole, title, formula, clause)
        self.proportion *= insured / whole

    def cap_elements(self, caps: list[ElementCap]) -> None:
        """The other items pay their proportion, and each capped element no more than its share of the sum insured."""
        over = [cap for cap in caps if cap.loss * self.proportion > percent_of(cap.percent, self.basis.sum)]
        if not over:
            return
        exempt, percent = self.exempt_from_ratio, sum((cap.percent for cap in over), Decimal(0))
        rest = exempt + (self.whole_loss - exempt - sum(cap.loss for cap in over)) * self.proportion
        if (most := rest + percent_of(percent, self.basis.sum)) < (total := self.sheet.exact):
            title = Text("Предел возмещения: {names}", "Limit of indemnity: {names}", names=[cap.name for cap in over])
            pattern = "min({total}; " + "{rest} + " * bool(rest) + "{sum} × {percent}%)"
            formula = sums(pattern, total=total, rest=rest, sum=self.basis.sum, percent=figure(percent))
            self.sheet.set(most, title, formula, over[0].clause)

    def deductible(self, clause: str) -> None:
        terms, sheet = self.policy.deductible, self.sheet
        if not terms:
            return
        if terms.percent is None:
            amount = self.basis.insured(terms.amount or ZERO)
            size = sums("{amount}", amount=amount)
        else:
            amount = percent_of(terms.percent, self.basis.sum)
            size = sums("{sum} × {percent}%", sum=self.basis.sum, percent=figure(terms.percent))
        self.deductible_amount = amount
        if terms.kind == "unconditional":
            title = Text("Безусловная франшиза", "Unconditional deductible")
            sheet.add(-amount, title, sums("{total} − {size}", total=sheet.exact, size=size), clause)
        elif self.whole_loss > amount:
            title = Text("Условная франшиза превышена и не вычитается", "Conditional deductible, exceeded")
            sheet.add(NOTHING, title, sums("{loss} > {size}", loss=self.whole_loss, size=size), clause)
        else:
            title = Text("Ущерб не выше условной франшизы", "Conditional deductible, not exceeded")
            sheet.set(NOTHING, title, sums("{loss} ≤ {size}", loss=self.whole_loss, size=size), clause)

    def cap(self, clause: str) -> None:
        left, limit = left_of_sum(self.policy, self.others), self.policy.limit_per_event
        by_limit, most = limit is not None and limit < left, min(left, limit or left)
        if (not self.basis.rate and self.sheet.total < most) or self.sheet.exact <= (cap := self.basis.insured(most)):
            return
        taken = self.basis.insured(self.policy.paid_before + self.others.used if self.policy.aggregate else ZERO)
        if by_limit:
            title, pattern = Text("Лимит на один случай", "Limit for one event"), "min({total}; {cap})"
        elif taken:
            title = Text("Остаток страховой суммы", "What is left of the sum insured")
            pattern = "min({total}; {sum} − {taken})"
        else:
            title, pattern = Text("Предел страховой суммы", "The sum insured"), "min({total}; {cap})"
        formula = sums(pattern, total=self.sheet.exact, cap=cap, sum=self.basis.sum, taken=taken)
        self.sheet.set(cap, title, formula, clause)

    def recovered(self, clause: str) -> None:
        if self.loss.recovered:
            amount = self.basis.assessed(self.loss.recovered)
            formula = sums("{total} − {amount}", total=self.sheet.exact, amount=amount)
            self.sheet.add(-amount, Text("Получено от виновника", "Received from the person at fault"), formula, clause)

    def mitigation(self) -> None:
        if not self.loss.mitigation and not self.loss.mitigation_ordered:
            return
        basis, rule = self.basis, self.rules.mitigation
        spent, ordered = basis.assessed(self.loss.mitigation), basis.assessed(self.loss.mitigation_ordered)
        if rule.limit_percent is None:
            spent, ordered = spent + ordered, NOTHING
        pattern, amount, base = "{spent}", spent, NOTHING
        if not rule.inside_loss:
            pattern, amount = "{spent} × {sum} / {value}", spent * basis.sum / basis.value
        if rule.limit_percent is not None:
            saved = self.loss.saved_value
            base = basis.sum if basis.sum < basis.value or saved is None else basis.assessed(saved)
            pattern, amount = (
                f"min({pattern}; {{base}} × {{limit}}%)",
                min(amount, percent_of(rule.limit_percent, base)),
            )
        if spent:
            limit = figure(rule.limit_percent or ZERO)
            formula = sums(pattern, spent=spent, sum=basis.sum, value=basis.value, base=base, limit=limit)
            self.sheet.add(amount, Text("Расходы на уменьшение ущерба", "Mitigation costs"), formula, rule.clause)
        if ordered:
            title = Text("Расходы по указанию страховщика", "Costs that the insurer ordered")
            self.sheet.add(ordered, title, sums("{ordered}", ordered=ordered), rule.clause)

    def fees(self) -> None:
        if not self.loss.expert_fees and not self.loss.document_fees:
            return
        for fee, clause, title in (
            (self.loss.expert_fees, self.rules.expert_fees, ("Согласованная экспертиза", "Agreed expert fees")),
            (self.loss.document_fees, self.rules.document_fees, ("Расходы на документы", "Document fees")),
        ):
            if fee and clause:
                amount = self.basis.assessed(fee)
                self.sheet.add(amount, Text(*title), sums("{amount}", amount=amount), clause)

    def unpaid_premium(self) -> Decimal:
        unpaid = self.policy.unpaid_premium - self.others.premium_set_off
        if unpaid <= 0:
            return ZERO
        owed, total = self.basis.insured(unpaid), self.sheet.exact
        title = Text("Зачёт неуплаченной премии", "Unpaid premium, set off")
        self.sheet.add(-owed, title, sums("{total} − {owed}", total=total, owed=owed), self.rules.unpaid_premium)
        if 0 < total <= owed:
            self.sheet.remarks.append(
                Text(
                    "Всё возмещение, {sum}, уходит в зачёт премии, и акта не будет. Уменьшите на эту сумму "
                    "неуплаченную премию в полисе, чтобы не зачесть её дважды.",
                    "The whole indemnity, {sum}, is set off, so there will be no act. Lower the policy's unpaid "
                    "premium by that sum, or it would be set off twice.",
                    sum=roubles(to_kopecks(total)),
                )
            )
        return self.in_policy_currency(min(owed, total))


def supplement(
    whole: Calculation, signed: Decimal, lender_debt: Decimal, policy: Policy, rules: Settlement
) -> Calculation:
    """What a new calculation adds to the acts already signed."""
    rest = max(whole.indemnity - signed, ZERO)
    title = Text("Признано прежними актами", "Granted by earlier acts")
    formula = sums("{total} − {signed}", total=whole.indemnity, signed=signed)
    line = Line(title, formula, rules.clause_of("cap") or CONTRACT, rest - whole.indemnity, rest)
    return replace(
        whole, lines=(*whole.lines, line), indemnity=rest, payees=share_out(rest, lender_debt, policy, rules)
    )


def payment_purpose(payee: Payee, policy: Policy) -> Text:
    signed = policy.signed_on or policy.starts
    purpose = Text(
        "Страховая выплата по договору страхования № {number} от {signed}",
        "Indemnity under policy {number} of {signed}",
        number=policy.number,
        signed=signed,
    )
    if payee.role != "lender":
        return purpose
    blank, lender = "______", policy.lender
    return Text(
        "{purpose} в погашение долга по кредитному договору № {loan} от {dated}",
        "{purpose}, towards the debt under loan {loan} of {dated}",
        purpose=purpose,
        loan=(lender and lender.loan_number) or blank,
        dated=(lender and lender.loan_date) or blank,
    )
