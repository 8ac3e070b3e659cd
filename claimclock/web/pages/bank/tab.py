"""The claim's Bank tab: where each payee is paid, the details that await a handler, and the orders."""

from typing import Any

from claimclock.bank.dues import dues_of, lost_its_entry, orders_of, todays_party, why_recall
from claimclock.bank.offers import Offer, offers_of, payees_of
from claimclock.bank.records import ORDER_TITLES
from claimclock.basics.text import Text
from claimclock.web.pages.bank.details_form import details_form
from claimclock.web.pages.handler.tabs.parts import OpenClaim, Tab


def _pending(claim: OpenClaim) -> list[Offer]:
    return [each for each in offers_of(claim.connection, claim.serial) if each.status == "pending"]


def _values(claim: OpenClaim) -> dict[str, Any]:
    assessment, orders = claim.assessment, orders_of(claim.connection, claim.stored)
    parties = [(each, party) for each in payees_of(assessment.facts) if (party := todays_party(assessment.facts, each))]
    return {
        "parties": parties,
        "emails": {payee.key: getattr(party, "email", None) for payee, party in parties},
        "holds": {due.payee.key: due.hold for due in dues_of(assessment, claim.stored.row.id, orders)},
        "offers": _pending(claim),
        "orders": orders[::-1],
        "recalls": {each.id: why_recall(assessment, each) for each in orders if each.status == "ordered"},
        "unrecorded": [each.id for each in orders if lost_its_entry(each, assessment.claim)],
        "details_form": details_form(claim.visit, {payee.key: party.name for payee, party in parties}),
        "ORDER_TITLES": ORDER_TITLES,
    }


BANK = Tab("bank", Text("Банк", "Bank"), "bank/tab.html", _values, lambda claim: len(_pending(claim)))
