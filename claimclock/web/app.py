"""The web application: the API and the pages behind one set of limits and headers."""

import re
from functools import partial

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import iter_route_contexts
from starlette.exceptions import HTTPException

from claimclock import __version__
from claimclock.basics.errors import ClaimclockError
from claimclock.basics.files import MOST_BYTES
from claimclock.web import temporal_ui
from claimclock.web.api import claims, department, letters, policies, reports, schema, tasks
from claimclock.web.errors import api_error
from claimclock.web.guard import AccessTrail
from claimclock.web.middleware import Envelope
from claimclock.web.pages import ROUTERS
from claimclock.web.pages.errors import error_page
from claimclock.web.pages.supervisor.board import KeptTrends
from claimclock.web.pages.visit import SignInNeeded
from claimclock.web.services import Services
from claimclock.web.sub_path import SubPath, root_of

DESCRIPTION = "Money is a string such as `12500.50`. Messages are in English, or Russian with `Accept-Language: ru`."
FOR_PROGRAMS = ("api", "healthz", "metrics", "openapi.json", "temporal")
UPLOADS = re.compile(
    r"/(claims|status)/[^/]+/files|/claims/[^/]+/write|/report|/policies/imports|/payments/statements|/imports"
)
# Room for the form's other fields, and for each file's headers.
FORM_BYTES = 64 * 1024


def create_app(services: Services) -> FastAPI:
    # No Swagger page: it would load its script from outside.
    app = FastAPI(title="Claimclock", version=__version__, description=DESCRIPTION, docs_url=None, redoc_url=None)
    app.state.services, app.state.trends = services, KeptTrends(services.store)
    app.openapi = partial(schema.openapi, app)  # type: ignore[method-assign]
    app.include_router(claims.router)
    app.include_router(department.router)
    app.include_router(tasks.router)
    app.include_router(letters.router)
    app.include_router(policies.router)
    app.include_router(reports.router)
    for router in (*ROUTERS, temporal_ui.router):
        app.include_router(router, include_in_schema=False)
    for kind in (ClaimclockError, SignInNeeded, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _answer_error)
    app.add_middleware(AccessTrail, services=services)
    app.add_middleware(Envelope, limit=partial(_body_limit, services))
    if root := root_of(services.store.settings):
        app.servers = [{"url": root}]
        app.add_middleware(SubPath, root=root, routes=[each.path or "/" for each in iter_route_contexts(app.routes)])
    return app


async def _answer_error(request: Request, error: Exception) -> Response:
    if request.scope["path"].lstrip("/").partition("/")[0] in FOR_PROGRAMS:
        return api_error(request, error)
    return await error_page(request, error)


def _body_limit(services: Services, path: str) -> int:
    if path.startswith(temporal_ui.router.prefix):
        return temporal_ui.MOST_CODEC_BYTES
    return services.store.settings.upload_mib * 2**20 + FORM_BYTES if UPLOADS.fullmatch(path) else MOST_BYTES
