"""One raw message as a `Mail`. Reading never fails: what cannot be read is set aside with the reason."""

import logging
import mimetypes
import re
from contextlib import suppress
from dataclasses import dataclass, field
from email.message import Message
from hashlib import sha256
from urllib.parse import unquote_to_bytes

import idna

from claimclock.basics.text import Text
from claimclock.incoming import automatic, parts
from claimclock.incoming.automatic import Bounce
from claimclock.incoming.decoding import decode, header_text, safe
from claimclock.incoming.html_text import html_text
from claimclock.incoming.parts import PastLimit, children, header, raw_header

LONGEST_TEXT, LONGEST_LINE, MOST_REFERENCES = 100_000, 300, 50
MOST_TEXT_BYTES = 2**21
BROKEN = Text("Письмо не удалось прочитать. Скачайте оригинал.", "It could not be read. Download the original.")
_SIGNATURES = ("application/pkcs7-signature", "application/x-pkcs7-signature", "application/pgp-signature")
_ID = re.compile(r"<([^<>\s]{1,250})>")
_ADDRESS = re.compile(r"[^\s<>(),;:\"]{1,64}@[^\s<>(),;:\"@]{1,189}")
_FILE_NAME = r'[;\s]{}(?:\*(\d{{1,3}}))?(\*?)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))'
log = logging.getLogger(__name__)


@dataclass
class Mail:
    """`key` is the same for every copy of a message. `references` go from the nearest to the oldest."""

    key: str
    original: bytes
    name: str
    address: str
    subject: str
    message_id: str | None
    references: list[str]
    # The receiving server found that the sender's domain did not send it.
    is_forged: bool
    text: str = ""
    is_cut: bool = False
    files: list[tuple[str, bytes]] = field(default_factory=list)
    bounce: Bounce | None = None
    is_automatic_reply: bool = False
    is_generated: bool = False
    set_aside: Text | None = None


def read_mail(raw: bytes) -> Mail:
    raw = raw.removeprefix(b"\xef\xbb\xbf").lstrip(b"\r\n")
    if len(raw) > parts.MOST_BYTES:
        return unread(parts.split_head(raw)[0], parts.TOO_LARGE)
    try:
        message, mail = parts.parse(raw), _from_headers(raw)
        mail.bounce = automatic.bounce_in(message, mail.address)
        mail.is_automatic_reply = not mail.bounce and automatic.is_automatic_reply(message)
        mail.is_generated = automatic.is_generated(message)
        text = re.sub(r"\n{3,}", "\n\n", _read_part(message, mail)).strip("\n")
    except PastLimit as limit:
        return unread(raw, limit.reason)
    except Exception as error:
        # The standard parser has been known to raise anything, and one message must not stop those behind it.
        log.warning("a message could not be read", extra={"error": type(error).__name__})
        return unread(raw, BROKEN)
    mail.text, mail.is_cut = text[:LONGEST_TEXT].rstrip(), mail.is_cut or len(text) > LONGEST_TEXT
    return mail


def unread(raw: bytes, reason: Text) -> Mail:
    """Who sent it and about what, and no more."""
    mail = _from_headers(raw)
    mail.set_aside = reason
    return mail


def same_address(address: str) -> str:
    """The one spelling of an address, by which a sender is known."""
    local, at, domain = address.strip().casefold().rpartition("@")
    with suppress(UnicodeError):
        domain = idna.decode(domain) if "xn--" in domain else domain
    return local + at + domain


def _from_headers(raw: bytes) -> Mail:
    head = parts.parse_head(raw)
    # Not the Message-ID alone: servers reuse it, and the second message would be lost. Not the whole: each
    # delivery adds headers of its own.
    named = [" ".join(raw_header(head, name).split()) for name in ("message-id", "from", "date", "subject")]
    digest = sha256("\n".join(named).encode(errors="surrogateescape"))
    digest.update(parts.split_head(raw)[1].replace(b"\r", b"").rstrip() if any(named) else raw)
    own_id = _ID.search(header(head, "message-id"))
    return Mail(
        f"email:{digest.hexdigest()}",
        raw,
        *_sender(head),
        subject=header(head, "subject")[:LONGEST_LINE],
        message_id=own_id[1] if own_id else None,
        references=_references(head),
        is_forged="dmarc=fail" in header(head, "authentication-results").lower(),
    )


def _sender(head: Message) -> tuple[str, str]:
    """The address is found before the name is decoded, so that a name cannot pose as one."""
    raw, charset = raw_header(head, "from")[:2000], parts.charset_of(head)
    name, bracket, rest = raw.rpartition("<")
    if not bracket:
        rest, _, name = raw.strip().removesuffix(")").partition("(")
    found = _ADDRESS.search(safe(decode(rest.encode(errors="surrogateescape"), charset)))
    if quoted := re.fullmatch(r'"(.*)"', name := header_text(name, charset)):
        name = quoted[1].replace('\\"', '"')
    return name[:LONGEST_LINE], same_address(found[0]) if found else ""


def _references(part: Message) -> list[str]:
    found = [*_ID.findall(header(part, "in-reply-to")), *reversed(_ID.findall(header(part, "references")))]
    return list(dict.fromkeys(found))[:MOST_REFERENCES]


def _read_part(part: Message, mail: Mail) -> str:
    """Returns its text, and adds its files to `mail`."""
    kind, inside = part.get_content_type(), children(part)
    if kind == "multipart/alternative" and inside:
        texts = [(each.get_content_type() != "text/plain", _read_part(each, mail)) for each in inside]
        return next((text for _, text in sorted(texts, key=lambda each: each[0]) if text.strip()), "")
    if kind in ("message/rfc822", "message/global") and inside:
        # A letter that came back holds the claimant's link, and is in the outbox already.
        return "" if mail.bounce else _forwarded(inside[0], mail)
    if inside or kind in _SIGNATURES:
        return "\n\n".join(filter(None, (_read_part(each, mail) for each in inside)))
    name = _file_name(part)
    is_text = kind in ("text/plain", "text/html") or kind.startswith("multipart/")
    if is_text and not name and part.get_content_disposition() != "attachment":
        text = parts.text_of(part, MOST_TEXT_BYTES)
        mail.is_cut |= len(parts.content(part)) > MOST_TEXT_BYTES
        return safe(html_text(text)) if kind == "text/html" else _unflowed(text, raw_header(part, "content-type"))
    if (content := parts.content(part)) and not mail.bounce:
        mail.files.append((name or f"file-{len(mail.files) + 1}{mimetypes.guess_extension(kind) or ''}", content))
    return ""


def _forwarded(inner: Message, mail: Mail) -> str:
    if not inner.keys() and not inner.is_multipart():
        # Some mailers encode the whole message, against the standard. It is kept as a file.
        mail.files.append(("message.eml", parts.content(inner) or b"\n"))
        return ""
    mail.references = [*mail.references, *_references(inner)][:MOST_REFERENCES]
    shown = [f"{name}: {header(inner, name.lower())[:LONGEST_LINE]}" for name in ("From", "Date", "Subject")]
    return "\n".join(["---------- Forwarded message ----------", *shown, "", _read_part(inner, mail)])


def _unflowed(text: str, content_type: str) -> str:
    """In `format=flowed`, a line that ends with a space goes on in the next."""
    declared = content_type.lower().replace('"', "")
    if "format=flowed" not in declared:
        return text
    joint, lines = "" if "delsp=yes" in declared else " ", text.split("\n")
    flows = [line.endswith(" ") and line != "-- " and not line.startswith(">") for line in lines]
    return "".join(line[:-1] + joint if on else line + "\n" for line, on in zip(lines, flows, strict=True))


def _file_name(part: Message) -> str:
    """By RFC 2231, in encoded words, or in bare bytes. `get_filename` reads only the first of these."""
    for name, parameter in (("content-disposition", "filename"), ("content-type", "name")):
        pieces = re.findall(_FILE_NAME.format(parameter), raw_header(part, name), re.IGNORECASE)
        encoded = any(star for _, star, _, _ in pieces)
        pieces = sorted((each for each in pieces if each[0] or each[1] or not encoded), key=lambda e: int(e[0] or 0))
        written = "".join(quoted.replace('\\"', '"') or bare.strip() for _, _, quoted, bare in pieces)
        if encoded:
            *declared, value = written.split("'", 2)
            data = unquote_to_bytes(value.encode(errors="surrogateescape"))
            written = " ".join(safe(decode(data, declared[0] if declared else None)).split())
        else:
            written = header_text(written)
        if written := written.replace("\\", "/").rpartition("/")[2]:
            return written if len(written) <= 150 else f"{written[:129]}…{written[-20:]}"
    return ""
