"""One letter as a MIME message, and the connection that it goes out on."""

import mimetypes
import ssl
from collections.abc import Sequence
from datetime import datetime
from email import policy
from email.header import Header
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import format_datetime
from hashlib import sha256
from typing import NamedTuple

import aiosmtplib

from claimclock.settings import MailServer, Settings, ascii_domain, split_sender
from claimclock.store.tables import Record


def sender_of(settings: Settings) -> tuple[str, str]:
    name, address = split_sender(settings.mail_from)
    return name or settings.insurer_name, ascii_domain(address)


def _encoded(header: str, words: str) -> str:
    """The email package's newer folding drops the space between two encoded words."""
    return Header(words, "utf-8", maxlinelen=76, header_name=header).encode(linesep="\r\n")


class Written(NamedTuple):
    """What only a handler's own letter has. `thread` holds the ids of the messages that it follows."""

    files: Sequence[tuple[str, bytes]]
    thread: Sequence[str]


def compose(
    letter: Record,
    settings: Settings,
    now: datetime,
    attachment: tuple[str, bytes] | None,
    written: Written | None = None,
) -> EmailMessage:
    name, sender = sender_of(settings)
    message = EmailMessage(policy.SMTP.clone(cte_type="7bit"))
    name, mailbox = " ".join(name.split()), Address("", *sender.rsplit("@", 1))
    if name.isascii() or not sender.isascii():
        message["From"] = Address(name, mailbox.username, mailbox.domain)
    else:
        message.set_raw("From", f"{_encoded('From', name)}\r\n <{mailbox}>")
    message["To"] = Address("", *ascii_domain(letter.recipient).rsplit("@", 1))
    # The header parser would decode `=?…?=` in a claim's number into anything, a line break included.
    subject = " ".join(letter.subject.replace("=?", "= ?").split())
    if subject.isascii():
        message["Subject"] = subject
    else:
        message.set_raw("Subject", _encoded("Subject", subject))
    message["Date"] = format_datetime(now.astimezone(settings.zone))
    # The same on every attempt, so that a letter sent twice across a crash is known for one.
    unique = getattr(letter, "message_id", None) or sha256(letter.key.encode()).hexdigest()[:32]
    message["Message-ID"] = f"<{unique}@{sender.rpartition('@')[2]}>"
    if settings.reply_to:
        message["Reply-To"] = Address("", *ascii_domain(split_sender(settings.reply_to)[1]).rsplit("@", 1))
    if not written:
        message["Auto-Submitted"] = "auto-generated"
    elif written.thread:
        # Raw, or a long id would be folded as encoded words, which no client matches.
        message.set_raw("In-Reply-To", written.thread[-1])
        message.set_raw("References", "\r\n ".join(written.thread))
    # Exchange goes by this header. Reports of non-delivery are still wanted.
    message["X-Auto-Response-Suppress"] = "DR, RN, NRN, OOF, AutoReply"
    message["X-Claimclock-Letter"] = letter.kind
    message.set_content(letter.text)
    message.add_alternative(letter.html, subtype="html")
    for file_name, content in filter(None, [attachment, *(written.files if written else ())]):
        maintype, subtype = _media_type(file_name).split("/")
        message.add_attachment(content, maintype=maintype, subtype=subtype, filename=file_name.replace("=?", "= ?"))
    return message


def _media_type(name: str) -> str:
    """Text is in an unknown charset, and a message may not be in base64: both go as plain bytes."""
    guessed, packing = mimetypes.guess_type(f"file.{name.rpartition('.')[2]}")
    is_safe = guessed and not packing and guessed.startswith(("image/", "video/", "audio/", "application/"))
    return guessed if guessed and is_safe else "application/octet-stream"


def client_for(server: MailServer, settings: Settings) -> aiosmtplib.SMTP:
    secured = server.scheme != "smtp"
    return aiosmtplib.SMTP(
        hostname=server.host,
        port=server.port,
        username=server.username,
        password=server.password,
        use_tls=server.scheme == "smtps",
        # Left unset, this would fall back to clear text where the server offers no STARTTLS.
        start_tls=server.scheme == "smtp+starttls",
        tls_context=ssl.create_default_context(cafile=settings.smtp_ca) if secured else None,
        local_hostname=sender_of(settings)[1].rpartition("@")[2],
        timeout=settings.smtp_timeout,
    )
