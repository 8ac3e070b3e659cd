"""However money moves on a claim, it balances to the kopeck."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from claimclock.money.parties import Sharer
from claimclock.money.payees import by_shares
from claimclock.states.assessment import Assessment
from claimclock.states.refusals import Refused
from claimclock.states.report import assessment_json
from claimclock.states.steps import read_step
from tests.domain.sample import claim_of, moscow

NAMES = ["Анна Примерова", "Борис Примеров", "Вера Примерова", "Глеб Примеров"]
sums = st.integers(1, 30_000_000).map(lambda kopecks: Decimal(kopecks).scaleb(-2))
sharers = st.lists(
    st.tuples(st.sampled_from(NAMES), st.integers(1, 7)), min_size=1, unique_by=lambda each: each[0]
).map(lambda parts: [{"name": name, "share": f"{part}/{sum(each for _, each in parts)}"} for name, part in parts])
payees = st.sampled_from([None, None, "holder", "lender", *NAMES])


@given(sums, sharers)
def test_shares_add_up_and_only_the_first_gets_odd_kopecks(amount, written):
    first, *rest = parts = by_shares(amount, [Sharer.read(each) for each in written], "1")
    assert sum(part.amount for part in parts) == amount
    assert all(0 <= Fraction(amount) * Fraction(part.share) - Fraction(part.amount) < Fraction(1, 100) for part in rest)
    assert 0 <= Fraction(first.amount) - Fraction(amount) * Fraction(first.share) <= Fraction(len(rest), 100)


class Ledger(RuleBasedStateMachine):
    """Keeps its own count of the money out and back, from the steps alone."""

    @initialize(owners=st.none() | sharers, mortgage=st.booleans())
    def open(self, owners, mortgage):
        self.now, self.mortgage = moscow("2025-03-05T12:00"), mortgage
        policy = {"beneficiaries": owners or [], "lender": {"name": "Банк «Пример»"} if mortgage else None}
        self.claim = claim_of("rossiya-mortgage" if mortgage else "maks-146.2", self.now, policy=policy, after="ready")
        self.sent = self.returned = self.owed_in_all = Decimal(0)

    def take(self, step, **fields):
        self.now += timedelta(days=3)
        try:
            return self.claim.take(read_step({"step": step, **fields}), self.now)
        except Refused:
            return None

    @rule(amount=sums, debt=sums, sign=st.booleans())
    def assess(self, amount, debt, sign):
        self.take("assess_loss", amount=amount, lender_debt=debt if self.mortgage else None)
        if sign and (entry := self.take("sign_act")):
            self.owed_in_all += entry.calculation.indemnity

    @rule(step=st.sampled_from(["record_payment", "record_advance"]), amount=st.none() | sums, payee=payees)
    def pay(self, step, amount, payee):
        amount = amount or self.claim.facts.unpaid(payee)
        self.sent += amount if self.take(step, amount=amount, payee=payee) else 0

    @rule(amount=st.none() | sums, fault=st.sampled_from(["claimant", "insurer"]), payee=payees)
    def bounce(self, amount, fault, payee):
        amount = amount or next((each.amount for each in reversed(self.claim.facts.payments)), 1)
        self.sent -= amount if self.take("record_bounce", amount=amount, fault=fault, payee=payee) else 0

    @rule(half=st.booleans())
    def give_back(self, half):
        amount = round(Assessment(self.claim, self.now).overpaid / (1 + half), 2)
        self.returned += amount if self.take("record_return", amount=amount) else 0

    @rule(heirs=sharers, replaces=payees)
    def inherit(self, heirs, replaces):
        unpaid = self.claim.facts.unpaid(), self.claim.facts.unpaid("lender")
        self.take("change_payee", cause="inheritance", reference="1", payees=heirs, replaces=replaces)
        assert (self.claim.facts.unpaid(), self.claim.facts.unpaid("lender")) == unpaid

    @rule(indemnity=st.just(0) | sums, fine=sums)
    def award(self, indemnity, fine):
        facts = self.claim.facts
        taken_over = min(indemnity, sum(act.outstanding for act in facts.acts)) - (facts.advanced() if indemnity else 0)
        if self.take("record_award", by="court", reference=str(fine), due="2026-01-01", indemnity=indemnity, fine=fine):
            self.owed_in_all += indemnity + fine - taken_over

    @rule(step=st.sampled_from(["resume", "withdraw", "reopen", "close"]))
    def move_on(self, step):
        self.take(step, **{"outcome": "answered"} if step == "resume" else {})

    @invariant()
    def it_balances(self):
        facts, seen = self.claim.facts, assessment_json(Assessment(self.claim, self.now))
        assert Decimal(seen.get("paid", 0)) == self.sent
        assert facts.refunded() + facts.advances_returned == self.returned
        assert self.sent + facts.unpaid() == self.owed_in_all + facts.advanced() + facts.advances_returned
        assert sum(Decimal(each.get("outstanding", 0)) for each in seen.get("payees", ())) == facts.unpaid()
        for act in facts.grants:
            assert sum(payee.amount for payee in act.payees.values()) == act.calculation.indemnity
            assert all(0 <= due <= act.payees[key].amount for key, due in act.dues.items())
            assert act.calculation.indemnity - sum(amount for _, amount in act.reductions) == act.outstanding
        assert Decimal(seen.get("overpaid", 0)) <= self.sent - self.returned
        assert assessment_json(Assessment(self.claim.copy(), self.now)) == seen


TestLedger = Ledger.TestCase
TestLedger.settings = settings(max_examples=60, stateful_step_count=20, suppress_health_check=list(HealthCheck))
