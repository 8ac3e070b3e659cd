"""Reports for a period, and the claims behind their figures."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse

from claimclock.registers.writing.spreadsheet import MEDIA_TYPES
from claimclock.reports.claim_lists import claims_behind
from claimclock.reports.figures import IN_ORDER
from claimclock.reports.scope import Scope
from claimclock.reports.summary import make_report
from claimclock.reports.workbook import report_workbook
from claimclock.web.api.access import STRICT, ApiSupervisor
from claimclock.web.api.schema import answers
from claimclock.web.errors import asked_language
from claimclock.web.services import Services, WithServices, download

router = APIRouter(tags=["reports"], dependencies=STRICT)
Since = Annotated[str | None, Query(description="The first day; by default, 1 January of the last day's year.")]
Through = Annotated[str | None, Query(description="The last day; today if it is later or not given.")]
Known = Annotated[str | None, Query(description="`now`, or `then` to leave out what was recorded after the period.")]
Handler = Annotated[str | None, Query(description="Only this login, or `-` for nobody.")]


def _scope(services: Services, request: Request) -> Scope:
    """Routes name their parameters for the OpenAPI description and for `STRICT`."""
    return Scope.read(request.query_params, services.clock().astimezone(services.store.settings.zone).date())


@router.get("/api/v1/reports", responses=answers(200, "Object", 403))
def get_report(
    request: Request,
    services: WithServices,
    _user: ApiSupervisor,
    since: Since = None,
    through: Through = None,
    known: Known = None,
    handler: Handler = None,
    rulebook: str | None = None,
    peril: str | None = None,
) -> Response:
    """Every figure in all and by handler, rulebook and peril. 503 while many claims are still to be taken in."""
    report = make_report(services.store, _scope(services, request), services.clock())
    return JSONResponse(report.as_json(asked_language(request)))


@router.get("/api/v1/reports.xlsx", response_class=Response, responses=answers(200, MEDIA_TYPES["xlsx"], 403))
def get_report_workbook(
    request: Request,
    services: WithServices,
    _user: ApiSupervisor,
    since: Since = None,
    through: Through = None,
    known: Known = None,
    handler: Handler = None,
    rulebook: str | None = None,
    peril: str | None = None,
) -> Response:
    """The same figures, with the claims journal."""
    file = report_workbook(services.store, _scope(services, request), services.clock(), asked_language(request))
    return download(file.name, file.content, file.media_type)


@router.get("/api/v1/reports/claims", responses=answers(200, "Object", 403))
def list_claims_behind_a_figure(
    request: Request,
    services: WithServices,
    _user: ApiSupervisor,
    figure: Annotated[str, Query(description=f"One of: {', '.join(IN_ORDER)}.")] = "reported",
    since: Since = None,
    through: Through = None,
    known: Known = None,
    handler: Handler = None,
    rulebook: str | None = None,
    peril: str | None = None,
    offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> Response:
    """Each claim with its part in the figure, the largest first. `count` and `total` are of all pages."""
    scope = _scope(services, request)
    shares = claims_behind(services.store, scope, figure, services.clock(), offset=offset, limit=limit)
    return JSONResponse(shares.as_json())
