"""A letter that a handler writes: to the claimant or anyone else, by email or to be printed."""

import json
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Self

from pydantic import Field, model_validator
from sqlalchemy import Connection

from claimclock.activities.contacts import Once, added, message_on
from claimclock.activities.printing import printed
from claimclock.basics.dates import DAY
from claimclock.basics.errors import BadInput, Invalid, NotFound, TooLarge, quoted
from claimclock.basics.models import Email, Flag, Line, Model, Prose
from claimclock.basics.text import Language, Text
from claimclock.store import addresses, files, messages, outbox, tokens
from claimclock.store.claims import Store, Stored
from claimclock.store.tables import Record
from claimclock.store.users import User
from claimclock.templates.letters import Letters
from claimclock.templates.letters.saved_texts import TO_FILL_IN, Subject
from claimclock.templates.papers import parts, render_pdf
from claimclock.templates.papers.free_letter import free_letter
from claimclock.templates.papers.issue import content_of

# Base64 adds a third, and many mail servers stop at 25 MB.
MOST_MIB, MOST_FILES = 15, 20
LONGEST_THREAD = 10
File = tuple[str, bytes]
_Id = Annotated[int, Field(ge=1, le=files.LARGEST_ID)]
_Ids = Annotated[tuple[_Id, ...], Field(max_length=MOST_FILES)]


class NewLetter(Model):
    """With no `email` it is only drawn on the letterhead, to be printed and posted."""

    name: Line
    email: Email | None = None
    address: Line | None = None
    subject: Subject
    text: Prose
    on_letterhead: Flag = False
    files: _Ids = ()  # Of the claim's.
    papers: _Ids = ()  # Of the claim's issued documents.
    reply_to: _Id | None = None  # A message on the claim.

    @model_validator(mode="after")
    def _is_ready_to_go(self) -> Self:
        if not self.email and not self.on_letterhead:
            cause = Text(
                "укажите адрес или оформите письмо на бланке, чтобы распечатать его",
                "give an address, or put the letter on the letterhead to print it",
            )
            raise Invalid(cause, "email")
        for name in ("name", "subject", "text"):
            if gap := TO_FILL_IN.search(getattr(self, name)):
                raise Invalid(Text("не заполнено: {gap}", "{gap} is not filled in", gap=gap[0]), name)
        return self


class Writing:
    """One user's letter on one claim. `uploads` are attached to it without joining the claim's files."""

    def __init__(
        self, store: Store, claim_id: str, letter: NewLetter, user: User, now: datetime, uploads: Sequence[File] = ()
    ) -> None:
        self.store, self.letter, self.user, self.now, self.uploads = store, letter, user, now, uploads
        with store.db.read() as connection:
            self.stored: Stored = store.load(connection, claim_id)
        self.serial, self.facts = self.stored.row.serial, self.stored.claim.facts
        self.language: Language = self.facts.report.language or store.settings.language

    def draft(self) -> File:
        """The PDF as it would go."""
        return self._on_letterhead(self._enclosures())

    def send(self, key: str | None) -> Record:
        """Returns its message on the claim. If that has a `letter`, ring the post office."""
        once = Once.of(self.serial, self.user, key, self.letter, (content for _, content in self.uploads))
        with self.store.db.read() as connection:
            if earlier := once.earlier(connection):
                return earlier
            thread = self._thread(connection)
        # Typeset before the transaction, so that steps need not wait for it.
        attached = self._enclosures()
        if self.letter.on_letterhead:
            attached.insert(0, self._on_letterhead(attached))
        with self.store.db.write() as connection:
            self.stored = self.store.load(connection, self.stored.row.id, for_update=True)
            if earlier := once.earlier(connection):
                return earlier
            letter = self.letter
            new = messages.NewMessage(
                key=once.key,
                channel="email" if letter.email else "post",
                direction="out",
                at=self.now,
                name=letter.name,
                address=letter.email or letter.address or "",
                subject=letter.subject,
                text=letter.text,
                letter=self._queue(connection, once.key, letter.email) if letter.email else None,
                details={"digest": once.digest, "written": True, "thread": thread},
                files=attached,
            )
            messages.add(connection, new, self.now, self.serial, self.user.login)
            return added(connection, once)

    def _queue(self, connection: Connection, key: str, email: str) -> int | None:
        """Only a party to the claim gets a link to it, and only their letter follows a corrected address."""
        settings, link, addressee = self.store.settings, None, outbox.AS_ADDRESSED
        for role, party in addresses.parties_of(self.stored.claim).items():
            if party.email and party.email.casefold() == email.casefold() and not self.facts.cancelled:
                addressee, email = role, party.email
        if addressee != outbox.AS_ADDRESSED:
            until = self.now + DAY * settings.link_days
            secret = tokens.issue(connection, "link", self.now, claim=self.serial, label=email, expires_at=until)
            link = f"{settings.base_url}/status/{secret}"
        values = {
            "number": self.facts.report.number,
            "policy": self.facts.policy,
            "addressee": self.letter.name,
            "topic": self.letter.subject,
            "text": self.letter.text,
            "author": self.user.name,
            "insurer": settings.insurer,
            "site": settings.base_url,
            "link": link,
        }
        rendered = Letters(settings.config / "templates").render(outbox.WRITTEN, self.language, values)
        letter = outbox.Letter(key, outbox.WRITTEN, email, *rendered, self.serial, addressee=addressee)
        return outbox.queue(connection, letter, self.now)

    def _thread(self, connection: Connection) -> list[str]:
        """The ids of the messages that it follows, the oldest first."""
        if not self.letter.reply_to:
            return []
        try:
            parent = message_on(connection, self.serial, self.letter.reply_to)
        except NotFound:
            raise BadInput.at(
                "reply_to", Text("в деле нет такого сообщения", "the claim has no such message")
            ) from None
        if not can_be_answered(parent):
            cause = Text("отвечают только на входящие письма людей", "only what a person has sent us is answered")
            raise BadInput.at("reply_to", cause)
        if not parent.message_id:
            return []
        ids = [*json.loads(parent.details).get("references", [])[:LONGEST_THREAD][::-1], parent.message_id]
        # Whatever came in a stranger's header goes back out only if it is a plain id.
        return [
            f"<{found[1]}>" for each in dict.fromkeys(ids) if (found := re.fullmatch(r"<?([!-;=?-~]{1,250})>?", each))
        ]

    def _enclosures(self) -> list[File]:
        letter, found = self.letter, list[File]()
        if len(letter.files) + len(letter.papers) + len(self.uploads) > MOST_FILES:
            raise TooLarge.at("files", Text("не больше {n} вложений", "at most {n} can be attached", n=MOST_FILES))
        with self.store.db.read() as connection:
            issued = {paper.id: Text.of(json.loads(paper.title)) for paper in files.papers_of(connection, self.serial)}
            held = {each.id: each for each in files.attachments_of(connection, self.serial)}
            for field, asked, known in (("papers", letter.papers, issued), ("files", letter.files, held)):
                for stranger in (each for each in asked if each not in known):
                    raise BadInput.at(field, Text("в деле нет {id}", "the claim has no {id}", id=quoted(stranger)))
            for paper in dict.fromkeys(letter.papers):
                if files.is_void(issued[paper]):
                    raise BadInput.at("papers", Text("документ недействителен", "that document is void"))
            chosen = [held[each] for each in dict.fromkeys(letter.files)]
            _check_size(sum(each.size for each in chosen) + sum(len(content) for _, content in self.uploads))
            found += [(each.name, files.get_blob(connection, each.blob)) for each in chosen]
        papers = [
            (f"{issued[paper].to(self.language)}.pdf", printed(self.store.db, paper, self.serial)[1])
            for paper in dict.fromkeys(letter.papers)
        ]
        return [*papers, *found, *self.uploads]

    def _on_letterhead(self, enclosed: Sequence[File]) -> File:
        letter, assessment = self.letter, self.store.assess(self.stored, self.now)
        occasion = parts.Occasion(
            self.facts, self.stored.claim.events, assessment.moment, self.store.settings.insurer, assessment.others
        )
        to = parts.addressed(letter.name, letter.address or letter.email)
        draft = free_letter(occasion, to, letter.subject, letter.text, [name for name, _ in enclosed], self.user.name)
        name = f"{draft.title.to(self.language)} {assessment.today}.pdf"
        return name, render_pdf(content_of(draft, occasion, self.language))


def can_be_answered(message: Record) -> bool:
    return bool(message.direction == "in" and message.kind == "message")


def _check_size(size: int) -> None:
    if size > MOST_MIB * 2**20:
        cause = Text("вложения вместе больше {n} МБ", "together the attachments are larger than {n} MiB", n=MOST_MIB)
        raise TooLarge.at("files", cause)
