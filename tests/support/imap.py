"""A real IMAP server on loopback, with TLS, and mail to put in it."""

import asyncio
import ssl
from argparse import Namespace
from contextlib import asynccontextmanager, suppress
from email.message import EmailMessage
from email.utils import make_msgid

from imapclient import IMAPClient
from proxyprotocol.sock import SocketInfoLocal
from pymap.backend.dict import DictBackend
from pymap.imap import IMAPServer

from claimclock.temporal.embedded import free_port
from tests.support.cases import HOLDER
from tests.support.certificates import server_context

USER, PASSWORD = "claims@example.org", "sample/password"


class _Arguments(Namespace):
    def __getattr__(self, _name):
        return None


class ImapServer:
    """Its mail outlives `stop`. With `starttls`, it begins in the clear."""

    def __init__(self, folder, starttls=False):
        self.context, (self.ca, _) = server_context(folder)
        self.port, self.starttls, self._listener, self._writers = free_port(), starttls, None, set()
        self.url = (
            f"{'imap+starttls' if starttls else 'imaps'}://claims%40example.org:sample%2Fpassword@127.0.0.1:{self.port}"
        )
        self.settings = {"imap_url": self.url, "imap_ca": self.ca, "imap_poll_seconds": 1}

    @asynccontextmanager
    async def running(self):
        arguments = _Arguments(demo_user=USER, demo_password=PASSWORD, demo_data=False, tls=self.starttls)
        backend, config = await DictBackend.init(arguments, ssl_context=self.context, invalid_user_sleep=0)
        self._server = IMAPServer(backend.login, config)
        await self.start()
        try:
            yield self
        finally:
            await self.stop()

    async def start(self):
        tls = None if self.starttls else self.context
        self._listener = await asyncio.start_server(self._serve, "127.0.0.1", self.port, ssl=tls)

    async def stop(self):
        self._listener.close()
        for writer in self._writers:
            writer.transport.abort()

    async def _serve(self, reader, writer):
        self._writers.add(writer)
        with suppress(OSError, asyncio.CancelledError):
            await self._server(reader, writer, SocketInfoLocal(writer))

    async def use(self, errand):
        """Runs `errand` with a client that is signed in."""

        def run():
            tls = ssl.create_default_context(cafile=self.ca)
            with IMAPClient("127.0.0.1", self.port, ssl=not self.starttls, ssl_context=tls, timeout=30) as client:
                if self.starttls:
                    client.starttls(tls)
                client.login(USER, PASSWORD)
                return errand(client)

        return await asyncio.to_thread(run)

    async def deliver(self, *messages, at=None, folder="INBOX"):
        await self.use(lambda client: [client.append(folder, bytes(each), msg_time=at) for each in messages])


def letter(text="Добрый день.", subject="Вопрос", sender=HOLDER, files=(), **headers):
    """`files` are names with contents. A header's name has underscores for hyphens."""
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = sender, USER, subject
    for name, value in ({"Message_ID": make_msgid(domain="example.org")} | headers).items():
        message[name.replace("_", "-")] = value
    message.set_content(text)
    for name, content in dict(files).items():
        message.add_attachment(content, maintype="application", subtype="octet-stream", filename=name)
    return message


def reply_to(mail, text="Высылаю.", **more):
    return letter(text, f"Re: {mail.subject}", In_Reply_To=mail.message["Message-ID"], **more)


def bounce_of(mail, action="failed"):
    """A standard report of delivery, with the letter's headers."""
    return (
        "From: MAILER-DAEMON@mx.example.org\nSubject: Delivery report\nAuto-Submitted: auto-replied\n"
        'Content-Type: multipart/report; report-type=delivery-status; boundary="b"\n\n'
        "--b\n\nSee the report.\n--b\nContent-Type: message/delivery-status\n\nReporting-MTA: dns; mx.example.org\n\n"
        f"Final-Recipient: rfc822; {mail.to}\nAction: {action}\nStatus: 5.1.1\n"
        "Diagnostic-Code: smtp; 550 5.1.1 No such mailbox\n\n"
        f"--b\nContent-Type: text/rfc822-headers\n\nMessage-ID: {mail.message['Message-ID']}\n\n--b--\n"
    ).encode()
