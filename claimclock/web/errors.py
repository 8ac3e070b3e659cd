"""An error's HTTP status, and its answer in the API."""

from typing import Any

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from claimclock.basics.errors import (
    BadInput,
    ClaimclockError,
    Conflict,
    Forbidden,
    NotFound,
    Problem,
    Stale,
    TooLarge,
    Unavailable,
)
from claimclock.basics.text import Language, Text
from claimclock.states.refusals import Refused

_STATUSES = ((TooLarge, 413), (NotFound, 404), (Forbidden, 403), (Conflict, 409), (Refused, 409), (Unavailable, 503))


def status_of(error: ClaimclockError) -> int:
    return next((status for kind, status in _STATUSES if isinstance(error, kind)), 422)


def asked_language(request: Request) -> Language:
    return "ru" if request.headers.get("accept-language", "").lower().startswith("ru") else "en"


def as_bad_input(error: RequestValidationError) -> BadInput:
    return BadInput(*(Problem(str(each["loc"][-1]), Text(each["msg"], each["msg"])) for each in error.errors()))


def api_error(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    if isinstance(error, RequestValidationError):
        error = as_bad_input(error)
    if not isinstance(error, ClaimclockError):
        return JSONResponse({"error": "internal error; the server's log has the details"}, 500)
    language = asked_language(request)
    body: dict[str, Any] = {"error": error.text.to(language)}
    if isinstance(error, Refused):
        body["refused"] = error.as_json(language)
    if isinstance(error, BadInput):
        body["problems"] = [problem.as_json(language) for problem in error.problems]
    status = 412 if isinstance(error, Stale) else status_of(error)
    return JSONResponse(body, status, {"Retry-After": "5"} if isinstance(error, Unavailable) else None)
