"""Where the money goes today. An act keeps the details that it was signed with, and the policy may have moved on."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from claimclock.money.policy import Policy
from claimclock.money.settlement import Payee, Role
from claimclock.states.assessment import Assessment
from claimclock.states.claim import Claim
from claimclock.states.journal import Entry
from claimclock.states.steps import ChangePayee, Correct
from claimclock.store.addresses import policies_of


class Details(NamedTuple):
    name: str | None
    account: str | None


class PayeeLine(NamedTuple):
    """`was` and `changed_by` tell of the latest amendment of these details, if they differ from an earlier state."""

    role: Role
    key: str
    share: str | None
    amount: Decimal
    left: Decimal
    clause: str
    details: Details
    was: Details | None
    changed_by: Entry | None
    awaits_confirmation: bool


def payee_lines(assessment: Assessment, payees: Iterable[Payee]) -> list[PayeeLine]:
    claim, waiting = assessment.claim, {each.entry.index for each in assessment.to_confirm}
    policies, lines = policies_of(claim), []
    for payee in payees:
        history = [(index, _details(policy, payee)) for index, policy in policies.items()]
        if successions := list(_as_a_successor(claim, payee)):
            history = [history[0], *successions]
        changes = [(was, claim.entries[index]) for (_, was), (index, now) in pairwise(history) if was != now]
        was, entry = changes[-1] if changes else (None, None)
        details = history[-1][1] if history[-1][1].name else Details(payee.name, payee.account)
        is_waiting = any(each.index in waiting for _, each in changes)
        sums = (payee.amount, assessment.facts.due_to(payee))
        lines.append(
            PayeeLine(payee.role, payee.key, payee.share, *sums, payee.clause, details, was, entry, is_waiting)
        )
    return lines


def _details(policy: Policy, payee: Payee) -> Details:
    co_owner = (each for each in policy.beneficiaries if each.name == payee.name)
    party = next(co_owner, None) if payee.share else getattr(policy, payee.role)
    return Details(party.name, party.bank_details) if party else Details(None, None)


def _as_a_successor(claim: Claim, payee: Payee) -> Iterator[tuple[int, Details]]:
    """A corrected entry counts from its correction, since that is what a supervisor confirms."""
    corrected = {each.step.index: each.index for each in claim.entries if isinstance(each.step, Correct)}
    for entry, step, _ in claim.events:
        for heir in step.payees if payee.share and isinstance(step, ChangePayee) else ():
            if heir.name == payee.name:
                yield corrected.get(entry.index, entry.index), Details(heir.name, heir.bank_details)
