"""A claim's messages as JSON."""

import json
from typing import Any

from sqlalchemy import Connection

from claimclock.basics.text import Language
from claimclock.incoming.quotes import passages
from claimclock.states.report import when
from claimclock.store import files, messages
from claimclock.store.tables import Record


def messages_json(connection: Connection, claim: int, language: Language) -> list[dict[str, Any]]:
    """The oldest first. A file's `status` and `attachment` are null unless it is among the claim's files."""
    rows = messages.of_claim(connection, claim)
    carried = messages.files_of(connection, [row.id for row in rows]) if rows else {}
    statuses = {each.id: each.status for each in files.attachments_of(connection, claim)} if carried else {}
    return [message_json(row, carried.get(row.id, []), statuses, language) for row in rows]


def message_json(row: Record, carried: list[Record], statuses: dict[int, str], language: Language) -> dict[str, Any]:
    found = passages(row.text, row.subject)
    return {
        **{name: getattr(row, name) for name in ("id", "channel", "direction", "kind", "name", "address", "subject")},
        "at": when(row.at),
        "text": "\n\n".join(each.text for each in found if not each.quoted),
        "quoted": "\n\n".join(each.text for each in found if each.quoted),
        "letter": row.letter,
        "by": row.handled_by,
        "struck_by": messages.details_of(row).get("struck_by"),
        "set_aside": json.loads(row.set_aside)[language] if row.set_aside else None,
        "files": [
            {
                "name": file.name,
                "size": file.size,
                "attachment": file.attachment if file.attachment in statuses else None,
                "status": statuses.get(file.attachment),
            }
            for file in carried
        ],
    }
