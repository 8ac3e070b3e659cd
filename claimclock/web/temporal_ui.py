"""Temporal's UI for admins: the link to a claim's workflow, and the codec endpoint that makes payloads readable."""

import asyncio
from typing import Literal
from urllib.parse import quote, urlsplit

from cryptography.exceptions import InvalidTag
from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from google.protobuf import json_format
from google.protobuf.message import DecodeError
from temporalio.api.common.v1 import Payloads

from claimclock.settings import Settings
from claimclock.store import sessions, tokens
from claimclock.store.users import User
from claimclock.temporal.codec import ENDPOINT
from claimclock.web.pages.visit import SESSION_COOKIE
from claimclock.web.services import Services, WithServices
from claimclock.workflows.common import claim_workflow_id

router = APIRouter(prefix=ENDPOINT)
# Temporal's largest message, in base64.
MOST_CODEC_BYTES = 6 * 2**20


def workflow_link(settings: Settings, user: User, claim_id: str) -> str | None:
    if not settings.temporal_ui or user.role != "admin":
        return None
    namespace, workflow = settings.temporal_namespace, claim_workflow_id(settings.task_queue, claim_id)
    return f"{settings.temporal_ui}/namespaces/{quote(namespace, safe='')}/workflows/{quote(workflow, safe='')}"


@router.options("/{action}")
async def allow_the_ui(request: Request, services: WithServices) -> Response:
    allowed = {
        "Access-Control-Allow-Methods": "POST",
        "Access-Control-Allow-Headers": "Authorization, Content-Type, X-Namespace",
    }
    return Response(status_code=204, headers=allowed | _cross_origin(request, services.store.settings))


@router.post("/{action}")
async def convert(request: Request, services: WithServices, action: Literal["decode", "encode"]) -> Response:
    """Temporal's codec protocol. It changes nothing, so it needs no form token: no other site can read its answer."""

    def answer(status: int, body: object) -> Response:
        return JSONResponse(body, status, _cross_origin(request, services.store.settings))

    if not (user := await asyncio.to_thread(_caller, request, services)):
        return answer(401, {"detail": "sign in to Claimclock as an admin, and have the UI include credentials"})
    if user.role != "admin":
        return answer(403, {"detail": "this needs an admin"})
    codec = services.desk.client.data_converter.payload_codec
    try:
        given = json_format.Parse(await request.body(), Payloads(), ignore_unknown_fields=True)
        if codec:
            await (codec.decode_wrapper if action == "decode" else codec.encode_wrapper)(given)
    except (json_format.ParseError, DecodeError, InvalidTag, ValueError):
        return answer(400, {"detail": "payloads: not Temporal's payloads, or damaged"})
    except LookupError as missing_key:
        return answer(400, {"detail": str(missing_key)})
    return answer(200, {"payloads": [json_format.MessageToDict(payload) for payload in given.payloads]})


def _caller(request: Request, services: Services) -> User | None:
    """A browser brings its session; Temporal's command line brings an API token."""
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    with services.store.db.read() as connection:
        if scheme.lower() == "bearer":
            return tokens.user_for(connection, "api", token, services.clock())
        secret = request.cookies.get(SESSION_COOKIE, "")
        return sessions.user_of(connection, services.store.settings, secret, services.clock())


def _cross_origin(request: Request, settings: Settings) -> dict[str, str]:
    ui = urlsplit(settings.temporal_ui or "")
    if not ui.netloc or (origin := request.headers.get("origin")) != f"{ui.scheme}://{ui.netloc}":
        return {"Vary": "Origin"}
    return {"Vary": "Origin", "Access-Control-Allow-Origin": origin, "Access-Control-Allow-Credentials": "true"}
