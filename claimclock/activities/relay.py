"""The conversation with the mail server, and whose trouble it is when that goes wrong."""

import re
from contextlib import suppress
from email.message import EmailMessage

import aiosmtplib
from aiosmtplib.email import flatten_message

from claimclock.activities import smtp
from claimclock.settings import MailServer, Settings

# RFC 5321, 4.5.3.2.6. The server may already be delivering the letter, so to give up sooner makes a copy.
DATA_SECONDS = 600
LONGEST_REPLY = 500
NEEDS_LOGIN = 530
# Postfix, Exim and Exchange may refuse the sender only once they have heard the recipient, or the whole letter.
_ABOUT_THE_SENDER = re.compile(
    r"\b[45]\.(1\.[78]|7\.60|2\.252)\b|sender (address rejected|verify failed)|SendAsDenied", re.IGNORECASE
)
_FAULTS = (aiosmtplib.SMTPException, OSError)


class Unsent(Exception):
    """The server did not take the letter. Unless a subclass says otherwise, another attempt may succeed."""


class Rejected(Unsent):
    """This letter will never be taken."""


class Unconfirmed(Unsent):
    """The letter was handed over and no reply came: it may have been delivered."""


class ServerUnusable(Unsent):
    """No letter can go at present."""


class SenderRefused(Unsent):
    """The fault is in the settings or the server, so no letter fails for it."""


class SenderRefusedOutright(SenderRefused, ServerUnusable):
    """Refused before any recipient was named, and so for every letter alike."""


def in_words(error: BaseException) -> str:
    """One printable line, fit to be stored. Russian servers often reply in Windows-1251."""
    said = f"{error.code} {error.message}" if isinstance(error, aiosmtplib.SMTPResponseException) else str(error)
    if re.search(r"[\udc80-\udcff]", said):
        with suppress(UnicodeError):
            said = said.encode(errors="surrogateescape").decode("cp1251", "replace")
    printable = "".join(each if each.isprintable() else " " for each in said)
    return " ".join(printable.split())[:LONGEST_REPLY] or type(error).__name__


class Relay:
    """One connection, opened when it is needed and again after it breaks."""

    def __init__(self, server: MailServer, settings: Settings) -> None:
        self._server, self._settings, self._sender = server, settings, smtp.sender_of(settings)[1]
        self._client: aiosmtplib.SMTP | None = None

    async def connect(self) -> aiosmtplib.SMTP:
        if self._client and self._client.is_connected:
            return self._client
        try:
            client = self._client = smtp.client_for(self._server, self._settings)
            await client.connect()
            if client.is_ehlo_or_helo_needed:
                try:
                    await client.ehlo()
                except aiosmtplib.SMTPHeloError:
                    await client.helo()
        except (*_FAULTS, ValueError) as error:
            self.close()
            raise ServerUnusable(in_words(error)) from None
        return client

    async def name_sender(self, *, utf8: bool = False) -> aiosmtplib.SMTP:
        """Begins a letter. `utf8` says that its recipient's address is not ASCII."""
        client = await self.connect()
        if (utf8 := utf8 or not self._sender.isascii()) and not client.supports_extension("smtputf8"):
            kind = Rejected if self._sender.isascii() else SenderRefusedOutright
            raise kind("the address is not ASCII, and the server does not support SMTPUTF8")
        try:
            await client.mail(self._sender, options=["SMTPUTF8"] if utf8 else [], encoding="utf-8")
        except _FAULTS as error:
            self.close()
            refused = isinstance(error, aiosmtplib.SMTPSenderRefused) and (
                error.code >= 500 or _ABOUT_THE_SENDER.search(error.message)
            )
            raise (SenderRefusedOutright if refused else ServerUnusable)(in_words(error)) from None
        return client

    async def send(self, message: EmailMessage, recipient: str) -> None:
        utf8 = not (self._sender + recipient).isascii()
        content = flatten_message(message, utf8=utf8, cte_type="7bit")
        client, handed_over = await self.name_sender(utf8=utf8), False
        try:
            await client.rcpt(recipient, encoding="utf-8")
            handed_over = True
            await client.data(content, timeout=DATA_SECONDS)
        except (aiosmtplib.SMTPRecipientRefused, aiosmtplib.SMTPDataError) as reply:
            try:
                await client.rset()
            except _FAULTS:
                self.close()
            if reply.code == NEEDS_LOGIN or _ABOUT_THE_SENDER.search(reply.message):
                raise SenderRefused(in_words(reply)) from None
            raise (Rejected if reply.code >= 500 else Unsent)(in_words(reply)) from None
        except _FAULTS as error:
            self.close()
            raise (Unconfirmed if handed_over else Unsent)(in_words(error)) from None

    async def quit(self) -> None:
        try:
            if self._client and self._client.is_connected:
                with suppress(*_FAULTS):
                    await self._client.quit(timeout=1)
        finally:
            self.close()

    def close(self) -> None:
        if self._client:
            self._client.close()
            self._client = None
