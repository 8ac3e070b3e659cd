"""A stored claim as JSON: its assessment and journal, with what only the database knows."""

import json
from datetime import datetime
from typing import Any

from sqlalchemy import Connection

from claimclock.basics.text import Language, Text
from claimclock.states.journal import Actor
from claimclock.states.report import assessment_json, journal_json, when
from claimclock.store import files, outbox
from claimclock.store.claims import Store, Stored, erasure_json, likely_duplicates
from claimclock.store.collisions import collisions_of
from claimclock.store.conversation import messages_json
from claimclock.store.diary import diary_json
from claimclock.store.restrictions import WHOLE, Sight, restriction_of
from claimclock.store.tables import Record

NO_SMTP = Text(
    "Почтовый сервер не задан (CLAIMCLOCK_SMTP_URL): письма ждут в исходящих.",
    "No mail server is set (CLAIMCLOCK_SMTP_URL), so letters wait in the outbox.",
)
HIDDEN_DUPLICATE = Text(
    "Возможно, это повтор дела с ограниченным доступом. До выплаты спросите руководителя.",
    "This may be a duplicate of a restricted claim. Ask a supervisor before paying.",
)


def duplicates_in_sight(connection: Connection, row: Record, sight: Sight) -> tuple[list[Record], bool]:
    """The likely duplicates that may be named, and whether there is another."""
    found = likely_duplicates(connection, row)
    hidden = sight.hidden_among(connection, [each.id for each in found])
    return [each for each in found if each.id not in hidden], bool(hidden)


def claim_json(
    store: Store,
    connection: Connection,
    stored: Stored,
    now: datetime,
    language: Language,
    actor: Actor | None,
    sight: Sight = WHOLE,
) -> dict[str, Any]:
    """Exposure is for supervisors alone."""
    row, estimates = stored.row, actor is None or actor.may_approve
    assessed = assessment_json(store.assess(stored, now), language, actor, estimates=estimates)
    warnings = [each.warning for each in collisions_of(connection, row)]
    duplicates, has_hidden_duplicate = duplicates_in_sight(connection, row, sight)
    if has_hidden_duplicate:
        warnings.append(HIDDEN_DUPLICATE)
    if not store.settings.smtp_url:
        warnings.append(NO_SMTP)
    return {
        "id": row.id,
        "version": stored.version,
        **assessed,
        "edition": row.edition,
        "erased": erasure_json(row),
        "likely_duplicates": [each._asdict() for each in duplicates],
        "restricted": restriction_of(connection, row.serial) is not None,
        "journal": journal_json(stored.claim),
        "letters": [
            {
                name: getattr(each, name)
                for name in ("id", "kind", "recipient", "subject", "status", "attempts", "error")
            }
            | {"created_at": when(each.created_at), "sent_at": when(each.sent_at)}
            for each in outbox.letters_of(connection, row.serial)
        ],
        "papers": [
            {
                "id": each.id,
                "kind": each.kind,
                "title": json.loads(each.title)[language],
                "issued_at": when(each.issued_at),
            }
            for each in files.papers_of(connection, row.serial)
        ],
        "messages": messages_json(connection, row.serial, language),
        **diary_json(store, connection, stored, now),
        "warnings": [*assessed.get("warnings", ()), *(each.to(language) for each in warnings)],
    }
