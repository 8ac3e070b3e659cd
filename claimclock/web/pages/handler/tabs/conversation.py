"""The claim's messages and its letters to the claimant, as one conversation."""

from typing import Any

from claimclock.basics.text import Text
from claimclock.store import files, messages, outbox
from claimclock.web.pages.display.conversation import shown
from claimclock.web.pages.handler.tabs.parts import OpenClaim, Tab

LONGEST_TEXT, UNFOLDED = 4000, 12


def _conversation(claim: OpenClaim) -> dict[str, Any]:
    said = shown(claim.connection, messages.of_claim(claim.connection, claim.serial), LONGEST_TEXT)
    letters = {each.id: each for each in outbox.letters_of(claim.connection, claim.serial) if each.claim}
    written = {each.row.letter for each in said if each.row.direction == "out"}
    turns: list[tuple[Any, str, Any]] = [
        *((each.created_at, "letter", each) for each in letters.values() if each.id not in written),
        *((each.at, "message", each) for each in said),
    ]
    turns.sort(key=lambda turn: turn[0])
    kept = {each.id: each for each in files.attachments_of(claim.connection, claim.serial)}
    return {"kept": kept, "earlier": turns[:-UNFOLDED], "latest": turns[-UNFOLDED:], "letters_by_id": letters}


def _count(claim: OpenClaim) -> int:
    return messages.count_of_claim(claim.connection, claim.serial)


MESSAGES = Tab("messages", Text("Переписка", "Messages"), "inbox/conversation.html", _conversation, _count)
