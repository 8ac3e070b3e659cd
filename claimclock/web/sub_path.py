"""Serving under the path of `PUBLIC_URL`. Routes and templates write addresses from the root, and it is added here."""

import re
from collections.abc import Collection
from html import escape
from urllib.parse import unquote, urlsplit

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from claimclock.settings import Settings

# A user's text cannot match: a template escapes its quotes.
_FROM_THE_ROOT = re.compile(r'(\s(?:href|src|action|formaction)=")(?=/(?!/))')


def root_of(settings: Settings) -> str:
    """Such as `/claims`, or empty."""
    return urlsplit(settings.base_url).path


def links_under(root: str, html: str) -> str:
    return _FROM_THE_ROOT.sub(lambda found: found[1] + escape(root), html) if root else html


class SubPath:
    """The proxy may take the root off the path or leave it on. A root that is also a route's name must come off."""

    def __init__(self, app: ASGIApp, root: str, routes: Collection[str]) -> None:
        self.app, self.root, self.decoded = app, root, unquote(root)
        self.may_be_left_on = self.decoded.split("/")[1] not in {route.split("/")[1] for route in routes}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and self.may_be_left_on and f"{scope['path']}/".startswith(f"{self.decoded}/"):
            scope["path"] = scope["path"].removeprefix(self.decoded) or "/"

        async def redirecting_under_the_root(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                location = headers.get("location", "")
                if message["status"] == 307:
                    # The router's own answer to a trailing slash, which names the host that the proxy called.
                    location = urlsplit(location)._replace(scheme="", netloc="").geturl()
                if location.startswith("/"):
                    headers["location"] = self.root + location
            await send(message)

        await self.app(scope, receive, redirecting_under_the_root)
