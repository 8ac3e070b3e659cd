"""Who is paid, and how a sum is shared among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import Literal

from claimclock.basics.text import Text
from claimclock.money.parties import Lender, Party, Sharer, shares_of
from claimclock.money.policy import Policy
from claimclock.rulebooks.settlement import Settlement

Role = Literal["lender", "beneficiary", "holder"]
ROLE_TITLES: dict[Role, Text] = {
    "lender": Text("Кредитор", "Lender"),
    "beneficiary": Text("Выгодоприобретатель", "Beneficiary"),
    "holder": Text("Страхователь", "Holder"),
}
# Heirs and assignees take a claimant's place by law, not by the rules of insurance.
SUCCESSION = "Civil Code 382"


@dataclass(frozen=True, slots=True)
class Payee:
    """A co-owner or a successor has a `share`, and goes by name. Anyone else goes by role."""

    role: Role
    name: str
    amount: Decimal
    clause: str
    account: str | None = None
    share: str | None = None

    @property
    def key(self) -> str:
        return self.name if self.share else self.role

    def answers_to(self, name: str | None) -> bool:
        """A role, or a name in any letter case. None means anyone."""
        return name is None or name.casefold() in (self.role, self.name.casefold())


def share_out(amount: Decimal, lender_debt: Decimal, policy: Policy, rules: Settlement) -> tuple[Payee, ...]:
    """The lender first, up to the debt; then the beneficiaries, else the holder."""
    payees = []
    if rules.lender_first and (to_lender := min(amount, lender_debt)) > 0:
        lender = policy.lender or policy.beneficiary
        name, account = (lender.name, _paid_to(lender)) if lender else ("", None)
        payees.append(Payee("lender", name, to_lender, rules.lender_first, account))
        amount -= to_lender
    if not amount and payees:
        return tuple(payees)
    if policy.beneficiaries:
        return (*payees, *by_shares(amount, policy.beneficiaries, rules.payee))
    named = None if rules.lender_first else policy.beneficiary
    party = named or policy.holder
    return (*payees, Payee("beneficiary" if named else "holder", party.name, amount, rules.payee, _paid_to(party)))


def _paid_to(party: Party | Lender) -> str | None:
    """An INN alone does not say where to pay."""
    return party.bank_details if party.bank or party.account else None


def by_shares(amount: Decimal, sharers: Sequence[Sharer], clause: str, of: Fraction = Fraction(1)) -> list[Payee]:
    """Odd kopecks go to the first. `of` is the share of the whole that `amount` is."""
    shares = shares_of(sharers)
    parts = [Decimal(floor(Fraction(amount) * 100 * share)).scaleb(-2) for share in shares]
    parts[0] += amount - sum(parts)
    return [
        Payee("beneficiary", sharer.name, part, clause, _paid_to(sharer), str(share * of))
        for sharer, share, part in zip(sharers, shares, parts, strict=True)
    ]


def passed_on(payees: Sequence[Payee], replaced: str | None, successors: Sequence[Sharer]) -> tuple[Payee, ...]:
    """With the sum of the payee that is `replaced`, by default of everyone but a lender, given to the `successors`."""
    gone = [payee for payee in payees if is_replaced(payee, replaced)]
    if not gone:
        return tuple(payees)
    kept = {payee.key: payee for payee in payees if payee not in gone}
    passing = min(sum((Fraction(each.share or 1) for each in gone), Fraction(0)), Fraction(1))
    for payee in by_shares(sum((each.amount for each in gone), Decimal(0)), successors, SUCCESSION, passing):
        # An heir may be a co-owner already.
        had = kept.get(payee.key)
        kept[payee.key] = (
            replace(payee, amount=payee.amount + had.amount, share=joint_share(payee, had)) if had else payee
        )
    return tuple(kept.values())


def joint_share(one: Payee, other: Payee) -> str:
    """Two shares together."""
    return str(min(Fraction(one.share or 1) + Fraction(other.share or 1), Fraction(1)))


def is_replaced(payee: Payee, replaced: str | None) -> bool:
    return payee.role != "lender" and (
        replaced is None or replaced.casefold() in (payee.key.casefold(), payee.name.casefold())
    )


def party_of(payee: Payee, policy: Policy, successors: Sequence[Sharer]) -> Party | Lender | None:
    """The payee as they are today; an act keeps the details that it was signed with. Later `successors` come last."""
    if payee.share:
        named = (*policy.beneficiaries, *successors)
        return next((each for each in reversed(named) if each.name.casefold() == payee.name.casefold()), None)
    if payee.role == "lender":
        return policy.lender or policy.beneficiary
    return policy.beneficiary if payee.role == "beneficiary" else policy.holder
