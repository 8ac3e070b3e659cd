"""The web application: the API and the pages behind one set of limits and headers."""

from functools import partial
from importlib.metadata import version

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from claimclock.basics.errors import ClaimclockError
from claimclock.basics.files import MOST_BYTES
from claimclock.web.api import claims, department, schema
from claimclock.web.errors import api_error
from claimclock.web.middleware import Envelope
from claimclock.web.services import Services

DESCRIPTION = "Money is a string such as `12500.50`. Messages are in English, or Russian with `Accept-Language: ru`."


def create_app(services: Services) -> FastAPI:
    # No Swagger page: it would load its script from outside.
    app = FastAPI(
        title="Claimclock", version=version("claimclock"), description=DESCRIPTION, docs_url=None, redoc_url=None
    )
    app.state.services = services
    app.openapi = partial(schema.openapi, app)  # type: ignore[method-assign]
    app.include_router(claims.router)
    app.include_router(department.router)
    for kind in (ClaimclockError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _answer_error)
    app.add_middleware(Envelope, limit=partial(_body_limit, services))
    return app


def _answer_error(request: Request, error: Exception) -> Response:
    return api_error(request, error)


def _body_limit(_services: Services, _path: str) -> int:
    return MOST_BYTES
