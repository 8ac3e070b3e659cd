"""Starting a claim from a message in the inbox."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date

from claimclock.activities.intake import TAKEN
from claimclock.basics.errors import Conflict
from claimclock.basics.lookalikes import visible
from claimclock.basics.text import show
from claimclock.incoming.quotes import own_words
from claimclock.store import matching, messages
from claimclock.store.tables import Record
from claimclock.web.pages.handler.inbox import put_on_claim
from claimclock.web.pages.visit import Values, Visit

LONGEST_DESCRIPTION = 2000


def prefilled(visit: Visit) -> Values:
    """The registration form's values. The notice is dated when the message arrived, however long it has waited."""
    if not (message := _message(visit, visit.query("message"))):
        return {}
    if message.claim:
        raise Conflict(TAKEN)
    details, arrived = messages.details_of(message), show(visit.local(message.at), visit.language)
    happened = details.get("occurred_on")
    with visit.store.db.read() as connection:
        named = matching.policy_named(connection, f"{message.subject}\n{message.text}")
    given = {
        "message": str(message.id),
        "opened": arrived,
        "claim.notified_at": arrived,
        "claim.occurred_at": happened and show(date.fromisoformat(happened), visit.language),
        "claim.description": own_words(message.text, message.subject)[:LONGEST_DESCRIPTION],
        "claim.language": details.get("language") != visit.store.settings.language and details.get("language"),
        "policy.number": details.get("policy") or named,
        "policy.holder.name": message.name,
        "policy.holder.email": message.address,
        "policy.holder.phone": details.get("phone"),
    }
    return {name: [visible(value)] for name, value in given.items() if value}


def registered(visit: Visit, register: Callable[[], str]) -> str:
    """Registers the claim, and puts the form's message on it. Returns the claim's id."""
    message = _message(visit, visit.posted("message"))
    # The same user's repeat goes on, and meets its own claim.
    if message and message.claim and message.handled_by != visit.user.login:
        raise Conflict(TAKEN)
    claim_id = register()
    if message:
        # If another was quicker after all, the claim stands, and is shown as a likely duplicate of theirs.
        with suppress(Conflict):
            put_on_claim(visit, message.id, claim_id)
    return claim_id


def _message(visit: Visit, given: str) -> Record | None:
    if not given:
        return None
    with visit.store.db.read() as connection:
        return messages.get(connection, int(given) if given.isdecimal() and len(given) < 20 else 0)
