"""A real SMTP server on loopback that keeps what it receives, for the demo."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from email import message_from_bytes, policy
from email.message import EmailMessage
from itertools import count

from aiosmtpd.smtp import SMTP, Envelope, Session

MOST_KEPT = 1000


class Mailbox:
    def __init__(self) -> None:
        self.messages: deque[tuple[int, EmailMessage]] = deque(maxlen=MOST_KEPT)
        self.url = ""
        self._numbers = count(1)

    async def handle_DATA(self, _server: SMTP, _session: Session, envelope: Envelope) -> str:
        message = message_from_bytes(envelope.original_content or b"", policy=policy.default)
        self.messages.append((next(self._numbers), message))
        return "250 OK"

    @asynccontextmanager
    async def listening(self, port: int = 0) -> AsyncIterator[None]:
        loop = asyncio.get_running_loop()
        server = await loop.create_server(
            lambda: SMTP(self, hostname="localhost", enable_SMTPUTF8=True), "127.0.0.1", port
        )
        self.url = f"smtp://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        try:
            yield
        finally:
            server.close()
