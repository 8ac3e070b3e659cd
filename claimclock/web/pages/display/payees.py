"""Where the money goes today. An act keeps the details that it was signed with, and the policy may have moved on."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from claimclock.money.policy import Policy
from claimclock.money.settlement import Payee, Role
from claimclock.states.assessment import Assessment
from claimclock.states.journal import Entry
from claimclock.store.addresses import policies_of


class Details(NamedTuple):
    name: str | None
    account: str | None


class PayeeLine(NamedTuple):
    """`was` and `changed_by` tell of the latest amendment of these details, if they differ from an earlier state."""

    role: Role
    amount: Decimal
    clause: str
    details: Details
    was: Details | None
    changed_by: Entry | None
    awaits_confirmation: bool


def payee_lines(assessment: Assessment, payees: Iterable[Payee]) -> list[PayeeLine]:
    policies = policies_of(assessment.claim)
    waiting = {one.role for each in assessment.to_confirm for one in each.review.payees}
    lines = []
    for payee in payees:
        history = [(index, _details(policy, payee.role)) for index, policy in policies.items()]
        changes = [(was, assessment.claim.entries[index]) for (_, was), (index, now) in pairwise(history) if was != now]
        was, entry = changes[-1] if changes else (None, None)
        details = history[-1][1] if history[-1][1].name else Details(payee.name, payee.account)
        lines.append(PayeeLine(payee.role, payee.amount, payee.clause, details, was, entry, payee.role in waiting))
    return lines


def _details(policy: Policy, role: Role) -> Details:
    party = getattr(policy, role)
    return Details(party.name, party.account) if party else Details(None, None)
