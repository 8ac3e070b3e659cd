from calendar import isleap
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from math import floor

from hypothesis import given
from hypothesis import strategies as st

from claimclock.basics.dates import DAY
from claimclock.money.loss import Loss
from claimclock.money.penalty import Debt, PenaltyRule, accrue
from claimclock.money.policy import Policy, PolicyUse
from claimclock.money.settlement import settle
from tests.domain.sample import LAW, LIBRARY, RULEBOOKS, case_of

TODAY = date(2025, 3, 5)


def sums(most, least=0):
    return st.integers(least * 100, most * 100).map(lambda kopecks: Decimal(kopecks).scaleb(-2))


policies = st.builds(
    lambda rulebook, terms: Policy.read(case_of(rulebook, policy=terms)["policy"]),
    st.sampled_from(RULEBOOKS),
    st.fixed_dictionaries(
        {"insured_value": sums(3_000_000, 500_000)},
        optional={
            "deductible": st.fixed_dictionaries(
                {"kind": st.sampled_from(["conditional", "unconditional"]), "amount": sums(50_000)}
            ),
            "first_risk": st.booleans(),
            "limit_per_event": sums(900_000, 1),
            "other_sums_insured": st.lists(sums(2_000_000), max_size=2),
            "paid_before": sums(400_000),
            "unpaid_premium": sums(9_000),
            "property": st.sampled_from(["flat", "building", "contents"]),
        },
    ),
)
extras = {"wear_percent": st.integers(0, 100), "recovered": sums(90_000), "lender_debt": sums(900_000)}
repairs = st.fixed_dictionaries(
    {"kind": st.just("damage"), "materials": sums(200_000), "labour": sums(100_000)}, optional=extras
)
losses = repairs | st.fixed_dictionaries(
    {"kind": st.sampled_from(["destruction", "theft"]), "salvage": sums(400_000)}, optional=extras
)


def settled(loss, policy, used=0):
    rules = LIBRARY.get(policy.rulebook).settlement
    return settle(Loss.read(loss), policy, rules, TODAY, PolicyUse(Decimal(used)))


@given(policies, losses, sums(500_000))
def test_the_lines_and_the_payees_each_add_up_to_the_indemnity(policy, loss, mitigation):
    result = settled(loss | {"mitigation": mitigation}, policy)
    assert sum(line.change for line in result.lines) == result.indemnity
    assert sum(payee.amount for payee in result.payees) == result.indemnity
    assert all(line.total >= 0 and line.clause for line in result.lines)


@given(policies, repairs, sums(200_000))
def test_a_dearer_repair_never_pays_less(policy, loss, more):
    dearer = loss | {"materials": loss["materials"] + more}
    assert settled(dearer, policy).indemnity >= settled(loss, policy).indemnity


@given(policies, st.lists(losses, min_size=2, max_size=6))
def test_a_policys_acts_stay_within_its_sum_insured(policy, claims):
    used = paid = 0
    for loss in claims:
        result = settled(loss, policy, used)
        used, paid = used + result.within_sum, paid + result.indemnity
    assert paid + policy.paid_before <= min(policy.sum_insured, policy.insured_value)


@given(
    st.dates(date(2017, 1, 1), date(2026, 1, 1)),
    st.lists(st.tuples(st.integers(-5, 500), sums(300_000, 1)), max_size=4),
    sums(50_000),
    st.integers(0, 500),
    st.sampled_from([None, Decimal("0.01"), Decimal("0.1")]),
)
def test_the_penalty_is_what_a_day_by_day_count_gives(due, parts, unpaid, delay, percent):
    payments = [(due + DAY * offset, amount) for offset, amount in parts]
    whole = unpaid + sum(amount for _, amount in payments)

    def terms_of(day):
        base = whole - sum(amount for paid, amount in payments if paid < day)
        if percent:
            return base, Fraction(percent), None
        return base, Fraction(LAW.key_rate.on(day)) / (365 + isleap(day.year)), day.year

    expected = []
    for (base, daily, _), group in groupby((due + DAY * n for n in range(1, delay + 1)), terms_of):
        run = list(group)
        if base:
            expected.append((run[0], run[-1], floor(Fraction(base) * daily * len(run) + Fraction(1, 2))))
    penalty = accrue([Debt(whole, due, payments)], due + DAY * delay, PenaltyRule(percent, "1"), LAW.key_rate)
    assert [(each.first, each.last, each.amount * 100) for each in penalty.periods] == expected
    assert penalty.amount * 100 == sum(kopecks for *_, kopecks in expected)
