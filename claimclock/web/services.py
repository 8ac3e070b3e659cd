"""What every route is given."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated
from urllib.parse import quote

from fastapi import Depends, Request, Response

from claimclock.desk import Desk
from claimclock.mailbox import Mailbox
from claimclock.store.claims import Store


def real_time() -> datetime:
    return datetime.now(UTC)


@dataclass
class Services:
    store: Store
    desk: Desk
    clock: Callable[[], datetime] = real_time
    has_worker: bool = True
    # Only the demo has a mailbox, and only the demo says how to sign in.
    mailbox: Mailbox | None = None
    demo_password: str | None = None


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


WithServices = Annotated[Services, Depends(_services)]


def download(name: str, content: bytes, media_type: str = "application/octet-stream") -> Response:
    """Always as an attachment, so that a browser never runs an uploaded page."""
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='', errors='replace')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})
