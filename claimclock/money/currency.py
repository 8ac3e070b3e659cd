"""The rate at which a policy in a foreign currency is paid."""

from datetime import date
from decimal import Decimal

from claimclock.basics.text import Text, figure
from claimclock.law.terms import add_months
from claimclock.money.policy import Policy
from claimclock.rulebooks.settlement import Currency


def months_begun(start: date, end: date) -> int:
    whole = (end.year - start.year) * 12 + end.month - start.month
    return max(whole + (add_months(start, whole) < end), 0)


def payable_rate(entered: Decimal, day: date, policy: Policy, rule: Currency) -> tuple[Decimal, Text]:
    """The entered rate, or the rulebook's cap on it, with the formula."""
    growth = rule.monthly_growth_percent
    if growth is None or not policy.premium_rate or not policy.premium_paid_on:
        return entered, figure(entered)
    months = months_begun(policy.premium_paid_on, day)
    cap = policy.premium_rate * (100 + growth * months) / 100
    pattern = "min({entered}; {premium} × (100% + {growth}% × {months})) = {rate}"
    rate = min(entered, cap)
    values = {"entered": entered, "premium": policy.premium_rate, "growth": growth, "rate": rate}
    return rate, Text(pattern, pattern, months=months, **{name: figure(value) for name, value in values.items()})
