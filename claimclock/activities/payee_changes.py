"""What the claimant is told when a payee changes after an act, and at which addresses."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from claimclock.money.settlement import ROLE_TITLES
from claimclock.states.claim import Claim
from claimclock.states.journal import Entry, PayeeChange
from claimclock.states.steps import Amend, ChangePayee
from claimclock.store import addresses

_ROLES = {str(role): title for role, title in ROLE_TITLES.items()}


def to_tell(claim: Claim) -> Iterator[tuple[Entry, Sequence[PayeeChange]]]:
    """Each change that is not part of an imported past, and each taking back of one."""
    told: dict[int | None, Sequence[PayeeChange]] = {}
    for entry in claim.entries:
        if entry.review and entry.review.payees and not entry.review.excused:
            told[entry.index] = entry.review.payees
        elif isinstance(entry.step, Amend) and (undone := told.get(entry.step.undoes)):
            told[entry.index] = [
                PayeeChange(each.role, each.name, each.was_name, each.account, each.was_account) for each in undone
            ]
        else:
            continue
        yield entry, told[entry.index]


def readers(claim: Claim, entry: Entry) -> dict[str, str]:
    """Names by address: every one held since the first act, so that changing the address first hides nothing."""
    policies = addresses.policies_of(claim)
    first_act = next((each.index for each in claim.entries if each.calculation), entry.index)
    # A change of payee needs no act before it.
    since = -1 if isinstance(entry.step, ChangePayee) else max(index for index in policies if index < first_act)
    held = (policy for index, policy in policies.items() if since <= index <= entry.index)
    found: dict[str, str] = {}
    for policy in held:
        found = {party.email: party.name for party in addresses.parties(policy).values() if party.email} | found
    for earlier in (each.step for each in claim.entries[: entry.index] if isinstance(each.step, ChangePayee)):
        found = {party.email: party.name for party in earlier.payees if party.email} | found
    return found


def shown(change: PayeeChange) -> dict[str, Any]:
    return {
        "role": _ROLES[change.role],
        "was_name": change.was_name,
        "name": change.name,
        "account_changed": change.was_account != change.account,
        "was_account": _masked(change.was_account),
        "account": _masked(change.account),
    }


def _masked(details: str | None) -> str | None:
    """An earlier address may be a stranger's, so a long number shows only its last four digits."""
    return details and re.sub(r"\d(?:[ -]?\d){7,}", lambda found: "…" + re.sub(r"\D", "", found[0])[-4:], details)
