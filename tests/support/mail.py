import asyncio
import re
import time
from dataclasses import dataclass
from email.message import EmailMessage

from claimclock.mailbox import Mailbox


@dataclass
class Mail:
    message: EmailMessage

    @property
    def kind(self):
        return self.message["X-Claimclock-Letter"]

    @property
    def to(self):
        return str(self.message["To"])

    @property
    def subject(self):
        return str(self.message["Subject"])

    @property
    def sent(self):
        """By the workflow's clock, in the office's zone."""
        return self.message["Date"].datetime

    @property
    def text(self):
        return self.message.get_body(("plain",)).get_content().replace("\u00a0", " ").replace("\r\n", "\n")

    @property
    def html(self):
        return self.message.get_body(("html",)).get_content()

    @property
    def attachments(self):
        return {part.get_filename(): part.get_content() for part in self.message.iter_attachments()}

    @property
    def link(self):
        """The path of the claimant's page."""
        return re.search(r"/status/[\w-]+", self.text)[0]


class MailServer(Mailbox):
    """`replies` maps an address to the answers that RCPT gives it, one for each attempt, before it accepts.

    `sender_reply` refuses MAIL FROM. `after_data` is awaited once a letter is kept, and may give the reply.
    """

    def __init__(self):
        super().__init__()
        self.messages = []
        self.replies = {}
        self.refused = []
        self.gate = None
        self.sender_reply = None
        self.after_data = None

    async def handle_MAIL(self, _server, _session, envelope, address, options):
        if self.sender_reply:
            return self.sender_reply
        envelope.mail_from = address
        envelope.mail_options.extend(options)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        accepted = await super().handle_DATA(server, session, envelope)
        return (self.after_data and await self.after_data(server, envelope)) or accepted

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if self.gate:
            await self.gate()
        if self.replies.get(address):
            self.refused.append(address)
            return self.replies[address].pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    def received(self, kind=None, to=None):
        mails = (Mail(message) for _, message in list(self.messages))
        return [mail for mail in mails if kind in (None, mail.kind) and to in (None, mail.to)]

    async def wait_for(self, kind, to=None, count=1):
        await eventually(lambda: len(self.received(kind, to)) >= count)
        return self.received(kind, to)


async def eventually(condition, seconds=60):
    """Waits for another process or task to get somewhere; returns what `condition` then gave."""
    async with asyncio.timeout(seconds):
        while True:
            started = time.monotonic()
            result = condition()
            if result := await result if asyncio.iscoroutine(result) else result:
                return result
            # A costly look is taken less often, or it would take the cores from what it waits for.
            await asyncio.sleep(min(0.05 + 4 * (time.monotonic() - started), 0.5))
