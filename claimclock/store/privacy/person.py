"""All that is held about one person, as JSON, without other people's details."""

import json
import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, select

from claimclock.basics.errors import BadInput, NotFound
from claimclock.basics.models import Email, Line, Model
from claimclock.basics.text import Text
from claimclock.money.parties import Lender, Party, Representative
from claimclock.money.policy import Policy
from claimclock.states.erasure import models_in
from claimclock.states.report import money, when
from claimclock.states.steps import ChangePayee, NameLiable
from claimclock.store import access_log, addresses, files, messages, outbox, tables
from claimclock.store.access_log import COMMAND_LINE, Access
from claimclock.store.bank_tables import offered_details, payment_orders
from claimclock.store.claims import Store, Stored
from claimclock.store.message_tables import messages as message_rows
from claimclock.store.privacy.mentions import people_of, plain
from claimclock.store.tables import Record, claims, journal, policies

FORMAT = 1
WITHHELD = "[…]"
MOST_CLAIMS = 1000
Json = dict[str, Any]
Someone = Party | Representative


class Person(Model):
    """With `email`, only where the person has had that address, which tells namesakes apart."""

    name: Line
    email: Email | None = None

    def is_called(self, name: str) -> bool:
        return plain(name) == plain(self.name)

    def is_among(self, people: list[Someone]) -> bool:
        return any(
            self.is_called(each.name) and (not self.email or plain(each.email or "") == plain(self.email))
            for each in people
        )


def export_person(store: Store, person: Person, by: str, now: datetime, address: str = COMMAND_LINE) -> bytes:
    """The access log is told which claims went out, and never whose."""
    with store.db.read() as connection:
        loaded = (store.load(connection, each) for each in _claims_naming(connection, person))
        found = {each.row.serial: told for each in loaded if (told := _claim(store, connection, each, person, now))}
        whole: Json = {
            "claims": list(found.values()),
            "policies": list(_policies(connection, person)),
            "messages_on_no_claim": [_message(each) for each in _unfiled(connection, person)],
        }
    if not any(whole.values()):
        raise NotFound(Text("О человеке с таким полным именем данных нет.", "Nothing is held under that full name."))
    held = select(claims.c.serial).where(claims.c.serial.in_(found))
    access_log.note(store.db, Access(now, by, "export", address, subject="one person's data"), held)
    heading = {"format": FORMAT, "made_at": now.isoformat(), "person": person.as_json()}
    return json.dumps(heading | whole, ensure_ascii=False, indent=2).encode()


def _as_stored(person: Person) -> str:
    return plain(json.dumps(person.name, ensure_ascii=False))


def _claims_naming(connection: Connection, person: Person) -> list[str]:
    """Reads the journals, since the search knows nobody whom a correction has replaced."""
    query = select(claims.c.id, journal.c.body).join(journal).where(claims.c.erased_at.is_(None))
    query = query.where(journal.c.body.contains('"name"') | journal.c.body.contains('"liable"'))
    lines, name = connection.execute(query.order_by(journal.c.id).execution_options(yield_per=2000)), _as_stored(person)
    if len(found := list(dict.fromkeys(line.id for line in lines if name in plain(line.body)))) > MOST_CLAIMS:
        raise BadInput.at("name", Text("есть больше чем в {n} делах", "is in more than {n} claims", n=MOST_CLAIMS))
    return found


def _roles(policy: Policy, person: Person) -> Iterator[tuple[str, Someone]]:
    named = [
        ("holder", policy.holder),
        *(("beneficiary", each) for each in (policy.beneficiary, *policy.beneficiaries)),
    ]
    for role, party in named:
        if party:
            yield from _as_party_or_agent(role, party, person)


def _as_party_or_agent(role: str, party: Party, person: Person) -> Iterator[tuple[str, Someone]]:
    if person.is_called(party.name):
        yield role, party
    if party.representative and person.is_called(party.representative.name):
        yield "representative", party.representative


def _details(roles: list[tuple[str, Someone]]) -> list[Json]:
    """Each version once, the earliest first. Their representative is another person."""
    return [
        {"role": role, **each.model_dump(mode="json", exclude_none=True, exclude={"representative"})}
        for role, each in dict.fromkeys(roles)
    ]


def _policies(connection: Connection, person: Person) -> Iterator[Json]:
    name = _as_stored(person)
    for terms in connection.scalars(select(policies.c.terms).order_by(policies.c.id).execution_options(yield_per=2000)):
        if name in plain(terms):
            roles = list(_roles(policy := Policy.read(json.loads(terms)), person))
            if person.is_among([each for _, each in roles]):
                shown = {"number", "rulebook", "starts", "ends"}
                shown |= {"sum_insured", "address"} if any(role != "representative" for role, _ in roles) else set()
                yield policy.model_dump(mode="json", include=shown) | {"details": _details(roles)}


def _claim(store: Store, connection: Connection, stored: Stored, person: Person, now: datetime) -> Json | None:
    claim, row, facts = stored.claim, stored.row, stored.claim.facts
    steps = list(models_in(tuple(entry.step for entry in claim.entries)))
    roles = [each for policy in addresses.policies_of(claim).values() for each in _roles(policy, person)]
    for successor in (each for step in steps if isinstance(step, ChangePayee) for each in step.payees):
        roles += _as_party_or_agent("successor", successor, person)
    is_party = person.is_among(own := [each for _, each in roles])
    is_liable = not person.email and any(
        isinstance(each, NameLiable) and person.is_called(each.liable) for each in steps
    )
    if not (is_party or is_liable):
        return None
    told: Json = {
        "number": row.number,
        "peril": row.peril,
        "occurred": when(facts.occurred),
        "details": _details(roles),
    }
    if is_liable:
        told["recoveries"] = [
            {"demanded": money(each.demanded), "recovered": money(each.recovered), "outcome": each.outcome}
            for each in facts.recoveries.values()
            if person.is_called(each.liable)
        ]
    if is_party:
        told |= {
            "policy": row.policy_number,
            "notified": when(facts.notified),
            "closed": when(facts.closed),
            "state": store.assess(stored, now).state.value,
            **_money(connection, stored, person),
            **_without_others(stored, own, _words(connection, stored, person, own)),
        }
    return told


def _money(connection: Connection, stored: Stored, person: Person) -> Json:
    orders = connection.execute(select(payment_orders).where(payment_orders.c.claim == stored.row.serial))
    offers = connection.execute(select(offered_details).where(offered_details.c.claim == stored.row.serial))
    return {
        "payments": [
            {"at": when(each.at), "amount": money(each.amount), "reference": each.reference}
            for each in stored.claim.facts.payments
            if person.is_called(each.name)
        ],
        "payment_orders": [
            {"date": when(each.day), "amount": money(each.amount), "account": each.account, "status": each.status}
            for each in orders
            if person.is_called(json.loads(each.recipient)["name"])
        ],
        "offered_details": [
            {"at": when(each.given_at), "details": json.loads(each.details), "status": each.status}
            for each in offers
            if person.is_called(each.name)
        ],
    }


def _words(connection: Connection, stored: Stored, person: Person, own: list[Someone]) -> Json:
    """Letters and messages are theirs by the address or the name. Files are only listed: one may be anybody's."""
    serial, emails = stored.row.serial, {plain(each.email) for each in own if each.email}
    letters = connection.execute(select(tables.outbox).where(tables.outbox.c.claim == serial).order_by("id"))
    return {
        "description": stored.claim.facts.report.description,
        "letters": [
            {"at": when(each.created_at), "to": each.recipient, "subject": each.subject, "status": each.status}
            | {"text": outbox.without_links(each)["text"]}
            for each in letters
            if plain(each.recipient) in emails
        ],
        "messages": [
            _message(each)
            for each in messages.of_claim(connection, serial)
            if plain(each.address) in emails or person.is_called(each.name)
        ],
        "files": [
            {"name": each.name, "at": when(each.uploaded_at)} for each in files.attachments_of(connection, serial)
        ],
    }


def _message(row: Record) -> Json:
    shown = ("channel", "direction", "name", "address", "subject", "text")
    return {"at": when(row.at)} | {name: getattr(row, name) for name in shown}


def _unfiled(connection: Connection, person: Person) -> Iterator[Record]:
    query = select(message_rows).where(message_rows.c.claim.is_(None)).order_by(message_rows.c.id)
    for each in connection.execute(query.execution_options(yield_per=200)):
        if plain(each.address) == plain(person.email) if person.email else person.is_called(each.name):
            yield each


def _without_others(stored: Stored, own: list[Someone], words: Json) -> Json:
    """A letter may quote a co-payee's account, most of all where two of them share a mailbox."""
    lenders = (policy.lender for policy in addresses.policies_of(stored.claim).values() if policy.lender)
    theirs = {detail for each in (*people_of(stored.claim), *lenders) for detail in _private_details(each)}
    if not (others := theirs - {detail for each in own for detail in _private_details(each)}):
        return words
    pattern = re.compile("|".join(map(re.escape, sorted(others, key=len, reverse=True))), re.IGNORECASE)

    def cleaned(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: cleaned(part) for name, part in value.items()}
        if isinstance(value, list):
            return list(map(cleaned, value))
        return pattern.sub(WITHHELD, value) if isinstance(value, str) else value

    result: Json = cleaned(words)
    return result


def _private_details(someone: Someone | Lender) -> Iterator[str]:
    bank = getattr(someone, "bank", None)
    details = (getattr(someone, name, None) for name in ("account", "inn", "email", "phone", "address"))
    return filter(None, (bank and bank.account, *details))
