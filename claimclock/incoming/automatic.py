"""Mail that no person wrote: a bounce, an out-of-office reply, a read receipt."""

import re
from collections.abc import Iterator
from email.message import Message
from typing import NamedTuple

from claimclock.incoming.parts import children, header, raw_header, text_of

LONGEST_REPORT = 50_000
_DAEMON = re.compile(r"(mailer[-_.]?daemon|postmaster|microsoftexchange\w*)(@|$)", re.IGNORECASE)
_AWAY = re.compile(r"(automatic reply|auto-?reply|out of office|автоответ|автоматический ответ)\s?(:|$)", re.IGNORECASE)
_DELAYED = re.compile(r"delay|warning|задерж|отложен", re.IGNORECASE)
_SERVER_REPLY = re.compile(r"\b[45]\d\d[ -].{3,300}")
_RETURNED_ID = re.compile(r"^[> \t]{0,9}message-id:\s{0,9}<([^<>\s]{1,250})>", re.IGNORECASE | re.MULTILINE)
_ADDRESS = re.compile(r"[^\s<>,;]{1,64}@[^\s<>,;]{1,255}")


class Bounce(NamedTuple):
    """`returned` are the Message-IDs that it gives for the letter that came back."""

    recipients: list[str]
    reason: str
    returned: list[str]
    is_final: bool


def bounce_in(message: Message, sender: str) -> Bounce | None:
    """Only of the message itself: a bounce that a person forwards is that person's message."""
    is_report = message.get_content_type() == "multipart/report"
    statuses = [block for part in children(message) if _is_status(part) for block in children(part)]
    failed_header = header(message, "x-failed-recipients")
    if not (failed_header or _DAEMON.match(sender) or (is_report and statuses)):
        return None
    text = "\n".join(text_of(part, LONGEST_REPORT) for part in message.walk() if part.get_content_maintype() == "text")
    returned = [*_returned_ids(message), *_RETURNED_ID.findall(text)]
    if outcomes := [block for block in statuses if header(block, "action")]:
        failed = [block for block in outcomes if header(block, "action").lower().startswith("fail")]
        named = [header(block, "original-recipient") or header(block, "final-recipient") for block in failed]
        first = (failed or outcomes)[0]
        reason = header(first, "diagnostic-code").split(";", 1)[-1].strip() or header(first, "status")
        return Bounce(_ADDRESS.findall(" ".join(named).lower()), reason[:300], returned, bool(failed))
    recipients = _ADDRESS.findall(failed_header.lower()) or _recipients_in_prose(message, text)
    if not recipients and not returned:
        return None
    reply = _SERVER_REPLY.search(text)
    is_final = bool(failed_header) or not _DELAYED.search(header(message, "subject"))
    return Bounce(recipients, reply[0].strip() if reply else header(message, "subject")[:300], returned, is_final)


def is_automatic_reply(message: Message) -> bool:
    """An answer that says nothing of the claim. Our own letter, come back by a forwarding rule, is one too."""
    return bool(
        header(message, "auto-submitted").lower().startswith("auto-replied")
        or header(message, "precedence").lower() == "auto_reply"
        or any(raw_header(message, name) for name in ("x-autoreply", "x-autorespond", "x-claimclock-letter"))
        or message.get_content_type() == "multipart/report"
        or _AWAY.match(header(message, "subject"))
    )


def is_generated(message: Message) -> bool:
    """By a program, such as a court's portal or a mailing list. It may matter, but takes no answer."""
    return (
        header(message, "auto-submitted").lower()[:2] not in ("", "no")
        or header(message, "precedence").lower() in ("bulk", "junk", "list")
        or header(message, "return-path") == "<>"
    )


def _is_status(part: Message) -> bool:
    return part.get_content_type() in ("message/delivery-status", "message/global-delivery-status")


def _returned_ids(message: Message) -> Iterator[str]:
    for part in message.walk():
        if part is not message and (found := header(part, "message-id").strip("<>")):
            yield found


def _recipients_in_prose(message: Message, text: str) -> list[str]:
    """For the servers that have no standard report, each with its own wording."""
    from flufl.bounce import scan_message  # It loads a score of detectors, and is seldom needed.

    # Some of its patterns are slow on long lines.
    plain = Message()
    plain["From"] = "mailer-daemon@localhost"
    plain["Subject"] = header(message, "subject")[:200].encode("ascii", "ignore").decode()
    plain.set_payload("\n".join(line[:200] for line in text.split("\n")[:200]).encode("ascii", "ignore").decode())
    found = (each.decode(errors="ignore") if isinstance(each, bytes) else each for each in scan_message(plain))
    return sorted(each.lower() for each in found if _ADDRESS.fullmatch(each))
