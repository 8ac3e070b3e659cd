"""A letter is for a person, not for an address: what is waiting follows a correction, and the old links die."""

from collections.abc import Iterable, Mapping
from datetime import date

from sqlalchemy import Connection, select

from claimclock.money.parties import Party
from claimclock.money.policy import Policy
from claimclock.states.claim import Claim
from claimclock.states.journal import Event
from claimclock.states.steps import Amend, ChangePayee
from claimclock.store import outbox, tables, tokens
from claimclock.store.rows import CANCELLED
from claimclock.store.tables import Record
from claimclock.store.tables import outbox as letters
from claimclock.store.users import Staff

NO_ADDRESS = {"status": outbox.FAILED, "error": "the policy has no email address to send it to", "troubled": True}
_USER, _ACTS_FOR = "user:", " representative"


def parties(policy: Policy, events: Iterable[Event] = ()) -> dict[str, Party]:
    """Those who get the claimant's letters after `events`, by role, and then their representatives."""
    named: dict[str, Party | None] = {f"beneficiary {place}": each for place, each in enumerate(policy.beneficiaries)}
    named |= {"beneficiary": policy.beneficiary, "holder": policy.holder}
    found = {role: party for role, party in named.items() if party}
    for entry, step, _ in events:
        if isinstance(step, ChangePayee):
            if step.cause == "inheritance" and step.replaces:
                deceased = found[step.replaces].name if step.replaces in found else step.replaces
                found = {role: party for role, party in found.items() if party.name.casefold() != deceased.casefold()}
            found |= successors(entry.index, step)
    return found | _representatives(found)


def _representatives(found: dict[str, Party]) -> dict[str, Party]:
    """A letter to a shared address greets the last who has it, and that should be the party."""
    taken = {party.email for party in found.values() if party.email}
    return {
        role + _ACTS_FOR: Party(name=agent.name, email=agent.email, phone=agent.phone)
        for role, party in found.items()
        if (agent := party.representative) and agent.email not in taken
    }


def successors(entry: int, step: ChangePayee) -> dict[str, Party]:
    return {f"successor {entry}.{place}": each for place, each in enumerate(step.payees)}


def first_of(found: Mapping[str, Party]) -> tuple[str, Party]:
    """The one to address where only one can be: the holder, or after their death the next."""
    return ("holder", found["holder"]) if "holder" in found else next(iter(found.items()))


def parties_of(claim: Claim) -> dict[str, Party]:
    return parties(claim.facts.policy, claim.events)


def were_parties(claim: Claim, entry: int) -> dict[str, Party]:
    """Of today's parties, those who had come in by that entry. A successor hears of nothing earlier."""
    later = (each for each in claim.events if each.entry.index > entry)
    to_come = {
        role for each in later if isinstance(each.step, ChangePayee) for role in successors(each.entry.index, each.step)
    }
    return {role: party for role, party in parties_of(claim).items() if role.removesuffix(_ACTS_FOR) not in to_come}


def of_user(login: str) -> str:
    """The `addressee` of a letter to staff."""
    return _USER + login


def policies_of(claim: Claim) -> dict[int, Policy]:
    """The policy as it was registered (at -1), and after each entry that amended it."""
    opening = claim.registered
    found = {-1: opening.policy}
    for entry in claim.entries:
        if isinstance(entry.step, Amend):
            opening = opening.amended(entry.step)
            found[entry.index] = opening.policy
    return found


def follow_amendments(connection: Connection, serial: int, claim: Claim) -> bool:
    """Bring the claim's letters and links into line with its addresses. True if a letter is due again.

    Harmless to repeat. Hold the policy's lock.
    """
    if claim.facts.cancelled:
        outbox.cancel_for(connection, serial, lambda letter: letter.kind not in (outbox.WRITTEN, "cancelled"))
        # Once, before the list row knows of it: a link that a handler issues afterwards tells of the cancellation.
        if connection.scalar(select(tables.claims.c.dropped).where(tables.claims.c.serial == serial)) != CANCELLED:
            tokens.revoke_links(connection, serial)
        return False
    written = [getattr(entry.step, "replacement", None) or entry.step for entry in claim.entries]
    changes = [step for step in written if isinstance(step, ChangePayee)]
    if not changes and not any(isinstance(step, Amend) and step.policy for step in written):
        return False
    roles = {
        party.email: role
        for policy in policies_of(claim).values()
        for role, party in parties(policy).items()
        if party.email
    }
    present = parties_of(claim)
    in_use = {party.email.casefold() for party in present.values() if party.email}
    named = (each for step in changes for party in step.payees for each in (party, party.representative))
    ever = [*roles, *(each.email for each in named if each and each.email)]
    former = [address for address in ever if address.casefold() not in in_use]
    unsent = select(letters).where(letters.c.claim == serial, outbox.MAY_GO).with_for_update()
    due = [
        # A letter of 0.1.0 names no addressee, and is for whoever had its address.
        _follow(connection, letter, letter.addressee or roles.get(letter.recipient), present)
        for letter in connection.execute(unsent).all()
        if letter.addressee != outbox.AS_ADDRESSED
    ]
    if former:
        _revoke_links(connection, serial, former)
    return any(due)


def _follow(connection: Connection, letter: Record, role: str | None, present: dict[str, Party]) -> bool:
    if not role:
        return False
    if role not in present:
        outbox.cancel(connection, letter.id)
        return False
    address = present[role].email or ""
    if letter.addressee and address == letter.recipient:
        return False
    values: dict[str, object] = {"addressee": role, **outbox.readdressed(connection, letter, address)}
    moved = address != letter.recipient
    if moved:
        afresh = {"status": outbox.QUEUED, "send_at": letter.created_at, "attempts": 0, "error": None, "troubled": None}
        values |= afresh if address else NO_ADDRESS
    outbox.update(connection, letter.id, **values)
    return moved and bool(address)


def _revoke_links(connection: Connection, serial: int, former: list[str]) -> None:
    link = tables.tokens.c
    # A link of 0.1.0 has no label, but was issued at the same moment as its letter.
    old_letters = (letters.c.claim == serial, letters.c.addressee.is_(None), letters.c.recipient.in_(former))
    unlabelled = (link.label == "") & link.created_at.in_(select(letters.c.created_at).where(*old_letters))
    tokens.revoke(connection, link.claim == serial, link.label.in_(former) | unlabelled)


def follow_user(connection: Connection, letter: Record, today: date) -> None:
    """A letter to staff takes the user's present address, or is cancelled, which frees its alerts for someone else."""
    if letter.addressee == outbox.AS_ADDRESSED:
        return
    # In 0.1.0 only the key, `KIND:LOGIN:…`, named the user.
    login = letter.addressee.removeprefix(_USER) if letter.addressee else letter.key.partition(":")[2].partition(":")[0]
    staff = Staff(connection, today)
    if not (user := staff.everyone.get(login)):
        return
    if not user.works or (user not in staff.to_alert_for(login) and outbox.carries_alerts(connection, letter.id)):
        outbox.cancel(connection, letter.id)
    elif user.email != letter.recipient:
        outbox.update(connection, letter.id, recipient=user.email)
