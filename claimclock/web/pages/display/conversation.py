"""Messages as a page shows them."""

import json
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection

from claimclock.basics.text import Text
from claimclock.incoming.quotes import Passage, passages
from claimclock.store import messages
from claimclock.store.tables import Record

CHANNELS = {
    "email": Text("эл. почта", "email"),
    "report": Text("сообщение с сайта", "report from the site"),
    "question": Text("вопрос со страницы заявителя", "question from the claimant's page"),
    "call": Text("звонок", "call"),
    "post": Text("бумажная почта", "post"),
}


class Shown(NamedTuple):
    """`is_shortened` says that the message's own page has more of its text."""

    row: Record
    at: datetime
    channel: Text
    details: dict[str, Any]
    passages: list[Passage]
    is_shortened: bool
    set_aside: Text | None
    files: list[Record]

    @property
    def preview(self) -> str:
        words = " ".join(" ".join(each.text for each in self.passages if not each.quoted).split())
        return words if len(words) <= 160 else words[:160] + "…"


def shown(connection: Connection, rows: Sequence[Record], longest: int | None = None) -> list[Shown]:
    files = messages.files_of(connection, [row.id for row in rows])
    return [
        Shown(
            row,
            row.at,
            CHANNELS.get(row.channel, Text(row.channel, row.channel)),
            messages.details_of(row),
            _passages(row, row.text[:longest]),
            longest is not None and len(row.text) > longest,
            Text.of(json.loads(row.set_aside)) if row.set_aside else None,
            files[row.id],
        )
        for row in rows
    ]


def _passages(row: Record, text: str) -> list[Passage]:
    if row.channel == "email" and row.direction == "in":
        return passages(text, row.subject)
    return [Passage(text, False)] if text else []
