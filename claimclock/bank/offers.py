"""Bank details that a claimant gives. They change nothing until a handler accepts them."""

import json
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from claimclock.activities.news import tell_handler
from claimclock.bank.dues import todays_party
from claimclock.basics.errors import BadInput, Conflict, NotFound
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.models import Model
from claimclock.basics.text import Text
from claimclock.money.bank_details import Bank, Inn, details_line
from claimclock.money.payees import ROLE_TITLES, Payee
from claimclock.states.claim import Claim
from claimclock.states.facts import Facts
from claimclock.states.steps import Amend, ChangePayee, Correct, Step
from claimclock.store.bank_tables import offered_details as table
from claimclock.store.claims import Store
from claimclock.store.database import to_json

MOST_OFFERS = 40
NO_SUCH_PAYEE = Text("Такого получателя в деле нет.", "The claim has no such payee.")


class Details(Model):
    bank: Bank
    inn: Inn | None = None

    def __str__(self) -> str:
        return details_line(self.bank, self.inn, None) or ""


class Offer(NamedTuple):
    id: int
    payee: str
    name: str
    details: Details
    given_by: str
    given_at: datetime
    status: str
    reason: str | None


def payees_of(facts: Facts) -> list[Payee]:
    """Those who are owed or whom an act signed now would pay, under today's names."""
    lender = facts.policy.lender
    named = [Payee("lender", lender.name, facts.unpaid("lender"), "")] if lender else []
    owed = (each for each in facts.payees() if facts.due_to(each))
    return [
        each
        for each in {each.key: each for each in (*named, *owed, *facts.claimants())}.values()
        if todays_party(facts, each)
    ]


def payee_named(facts: Facts, key: str) -> Payee:
    if not (payee := next((each for each in payees_of(facts) if each.key == key), None)):
        raise BadInput.at("", NO_SUCH_PAYEE)
    return payee


def offers_of(connection: Connection, claim: int) -> list[Offer]:
    query = select(*(table.c[name] for name in Offer._fields)).where(table.c.claim == claim).order_by(table.c.id)
    return [Offer(*row)._replace(details=Details.read(json.loads(row.details))) for row in connection.execute(query)]


def get_offer(connection: Connection, claim: int, offer: int) -> Offer:
    if not (found := next((each for each in offers_of(connection, claim) if each.id == offer), None)):
        raise NotFound(Text("Таких реквизитов нет.", "There are no such details."))
    return found


def offer_details(store: Store, claim_id: str, key: str, details: Details, reader: str, now: datetime) -> None:
    """`reader` is whose link was used. Their earlier details for that payee give way; another reader's do not."""
    require_visible(details.as_json())
    with store.db.write() as connection:
        stored = store.load(connection, claim_id, for_update=True)
        facts, serial = stored.claim.facts, stored.row.serial
        if facts.closed or facts.cancelled:
            raise Conflict(Text("Дело закрыто.", "The claim is closed."))
        if (payee := payee_named(facts, key)).role == "lender":
            raise BadInput.at("", NO_SUCH_PAYEE)
        earlier = offers_of(connection, serial)
        own = [each for each in earlier if (each.payee, each.given_by, each.status) == (key, reader, "pending")]
        if any(each.details == details for each in own):
            return
        if len(earlier) >= MOST_OFFERS:
            raise Conflict(Text("Сообщите реквизиты страховщику иначе.", "Give the insurer the details another way."))
        for each in own:
            decide(connection, each, "replaced", None)
        row = {"claim": serial, "payee": key, "name": payee.name, "details": to_json(details.as_json())}
        given = {"given_by": reader, "given_at": now, "status": "pending"}
        added = connection.execute(table.insert().returning(table.c.id), row | given).scalar_one()
        news = Text(
            "Заявитель указал банковские реквизиты ({role}: {name}). Проверьте их на вкладке «Банк».",
            "The claimant has given bank details ({role}: {name}). Check them on the Bank tab.",
            role=ROLE_TITLES[payee.role],
            name=payee.name,
        )
        tell_handler(connection, store.settings, serial, "bank_details", str(added), news, now)


def decide(connection: Connection, offer: Offer, status: str, by: str | None, reason: str | None = None) -> None:
    undecided = (table.c.id == offer.id, table.c.status == "pending")
    connection.execute(table.update().where(*undecided).values(status=status, decided_by=by, reason=reason))


def step_that_sets(claim: Claim, key: str, details: Details, reason: str) -> Step | None:
    """None if the payee has these details. A successor's are in the step that brought them in, so it is corrected."""
    policy, party = claim.facts.policy, todays_party(claim.facts, payee_named(claim.facts, key))
    assert party
    updated = party.model_copy(update={"bank": details.bank, "inn": details.inn or party.inn})
    if updated == party:
        return None
    for entry, step, _ in claim.events:
        if isinstance(step, ChangePayee) and any(each is party for each in step.payees):
            payees = tuple(updated if each is party else each for each in step.payees)
            return Correct(index=entry.index, reason=reason, replacement=step.model_copy(update={"payees": payees}))
    # An amendment merges mappings, so a field that is to go must be there as a null.
    given: dict[str, Any] = {"bank": details.bank.model_dump(mode="json"), "inn": updated.inn}
    for place in ("holder", "beneficiary", "lender"):
        if getattr(policy, place) is party:
            return Amend(reason=reason, policy={place: given})
    owners = [(updated if each is party else each).as_json() for each in policy.beneficiaries]
    return Amend(reason=reason, policy={"beneficiaries": owners})
