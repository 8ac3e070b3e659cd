"""One claim as a ZIP for a court or the ombudsman: journal, calculation, letters, documents and files."""

import json
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from email.message import EmailMessage
from hashlib import sha256
from io import BytesIO
from pathlib import PurePosixPath
from types import SimpleNamespace
from typing import cast
from unicodedata import category, normalize

from sqlalchemy import select

from claimclock.activities import smtp
from claimclock.activities.printing import printed
from claimclock.basics.text import Language, Text, joined
from claimclock.dossier.plain_text import calculation_text, journal_text
from claimclock.registers.writing.spreadsheet import MEDIA_TYPES, Download
from claimclock.settings import Settings
from claimclock.states.assessment import Assessment
from claimclock.states.exports import export
from claimclock.store import files, outbox
from claimclock.store.claims import Store, find_id
from claimclock.store.tables import Record
from claimclock.store.tables import outbox as letters
from claimclock.templates.papers import penalty_paper, render_pdf

# Whoever holds such a link can see the claim and upload to it.
_NOT_SENT = Text("не отправлено", "not sent")
_UPLOADS = {
    "accepted": Text("принят", "accepted"),
    "pending": Text("не проверен", "not yet reviewed"),
    "rejected": Text("возвращён", "rejected"),
}
_CONTENTS = {
    "journal.txt": Text("Журнал дела", "The claim's journal"),
    "calculation.txt": Text("Сроки, возмещение и пеня", "Deadlines, indemnity and penalty"),
    "case.json": Text("Дело для claimclock assess", "The claim, for claimclock assess"),
    "penalty.pdf": Text("Расчёт пени на день выгрузки", "The penalty as of this dossier"),
}
Item = tuple[str, Text, bytes]


def safe_name(name: str) -> str:
    """One part of a path, harmless on any system, with its ending kept."""
    # A combining mark is part of its letter, though `\w` does not match it.
    signs = (c if re.match(r"[\w.()№ -]", c) or category(c)[0] == "M" else "\0" for c in normalize("NFC", name))
    plain = re.sub("\0+", "_", "".join(signs)).replace("..", "_").strip(" .") or "file"
    ending = PurePosixPath(plain).suffix[:12]
    return plain.removesuffix(ending)[:70] + ending


def dossier(store: Store, claim_id: str, now: datetime, language: Language = "ru") -> Download:
    """`claim_id` may also be the claim's number. The staff's own alerts and the estimates of exposure stay out."""
    with store.db.read() as connection:
        stored = store.load(connection, find_id(connection, claim_id))
    assessment, out = store.assess(stored, now), BytesIO()
    case = json.dumps(export(assessment), ensure_ascii=False, indent=2)
    made = {
        "journal.txt": _text_file(journal_text(assessment, language)),
        "calculation.txt": _text_file(calculation_text(assessment, language)),
        "case.json": case.encode(),
    }
    penalty = assessment.penalty
    if penalty and penalty.amount and (paper := penalty_paper(assessment, store.settings.insurer, language)):
        made["penalty.pdf"] = render_pdf(paper.content)
    title = Text("Дело {n}, на {now}", "Claim {n}, as of {now}", n=stored.row.number, now=assessment.now)
    contents = [title.to(language), ""]
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:

        def add(name: str, content: bytes) -> None:
            entry = zipfile.ZipInfo(name, assessment.now.timetuple()[:6])
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)

        own: list[Item] = [(name, _CONTENTS[name], content) for name, content in made.items()]
        for items in (own, _kept(store, stored.row.serial, assessment)):
            for name, about, content in items:
                add(name, content)
                contents += [name, f"    {about.to(language)}", f"    SHA-256 {sha256(content).hexdigest()}"]
        add("contents.txt", _text_file("\n".join(contents) + "\n"))
    return Download(f"dossier-{safe_name(stored.row.number)}.zip", MEDIA_TYPES["zip"], out.getvalue())


def _text_file(text: str) -> bytes:
    """As Notepad likes it."""
    return text.replace("\n", "\r\n").encode("utf-8-sig")


def _kept(store: Store, serial: int, assessment: Assessment) -> Iterator[Item]:
    zone = assessment.facts.zone
    with store.db.read() as connection:
        papers, uploads = files.papers_of(connection, serial), files.attachments_of(connection, serial)
        sent = connection.execute(select(letters).where(letters.c.claim == serial).order_by(letters.c.id)).all()
    for number, paper in enumerate(papers, 1):
        about = joined([Text.of(json.loads(paper.title)), paper.issued_at.astimezone(zone)], "; ")
        yield f"documents/{number:03}-{safe_name(paper.kind)}.pdf", about, printed(store.db, paper.id)[1]
    for number, letter in enumerate((each for each in sent if each.status != outbox.CANCELLED), 1):
        when = letter.sent_at.astimezone(zone) if letter.sent_at else _NOT_SENT
        about = joined([letter.subject, letter.recipient, when], "; ")
        attachment = printed(store.db, letter.paper) if letter.paper else None
        name = f"letters/{number:03}-{safe_name(letter.kind)}{'' if letter.sent_at else '-not-sent'}.eml"
        yield name, about, _message(letter, store.settings, attachment)
    for number, upload in enumerate(uploads, 1):
        parts = [assessment.facts.rulebook.document_title(upload.document), upload.uploaded_at.astimezone(zone)]
        with store.db.read() as connection:
            content = files.get_blob(connection, upload.blob)
        yield f"files/{number:03}-{safe_name(upload.name)}", joined([*parts, _UPLOADS[upload.status]], "; "), content


def _message(letter: Record, settings: Settings, attachment: tuple[str, bytes] | None) -> bytes:
    """The letter as it went, with its Message-ID."""
    blanked = outbox.without_links(letter)
    copy = cast(Record, SimpleNamespace(**letter._asdict() | blanked))
    try:
        return smtp.compose(copy, settings, letter.sent_at or letter.created_at, attachment).as_bytes()
    except ValueError:
        # An address that cannot be put in a header, which is also why the letter never went.
        message = EmailMessage()
        message.set_content(f"{letter.recipient}\n{letter.subject}\n\n{blanked['text']}")
        return message.as_bytes()
