"""What holds for every request: a limit on its size, the browser's safety headers, a log line and a metric."""

import logging
import time
from collections.abc import Callable

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from claimclock import metrics

HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    # A claimant's link is a secret, and must not leave in a Referer.
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"}
log = logging.getLogger(__name__)


class Envelope:
    """`limit` gives the largest body, in bytes, that a path takes."""

    def __init__(self, app: ASGIApp, limit: Callable[[str], int]) -> None:
        self.app, self.limit = app, limit

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        started, status, received, most = time.perf_counter(), 500, 0, self.limit(scope["path"])
        declared = Headers(scope=scope).get("content-length", "")

        async def within_limit() -> Message:
            nonlocal received
            if not (declared.isdecimal() and int(declared) > most):
                message = await receive()
                received += len(message.get("body", b""))
                if received <= most:
                    return message
            raise HTTPException(413, f"the request is larger than the limit of {most // 2**20} MiB")

        async def with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], MutableHeaders(scope=message)
                for name, value in HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        try:
            await self.app(scope, within_limit, with_headers)
        finally:
            # The route's pattern and never the address, which may hold a name or a secret.
            route, took = getattr(scope.get("route"), "path", "other"), time.perf_counter() - started
            method = scope["method"] if scope["method"] in METHODS else "other"
            metrics.REQUEST_SECONDS.labels(method, route, status).observe(took)
            level = logging.DEBUG if method == "GET" and status < 500 else logging.INFO
            log.log(
                level, "request", extra={"method": method, "route": route, "status": status, "ms": round(took * 1000)}
            )
