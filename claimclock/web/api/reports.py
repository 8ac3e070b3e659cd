"""Reports for a period, and the claims behind their figures."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import JSONResponse

from claimclock.registers.writing.spreadsheet import MEDIA_TYPES
from claimclock.reports.claim_lists import claims_behind
from claimclock.reports.figures import IN_ORDER
from claimclock.reports.scope import Scope
from claimclock.reports.summary import make_report
from claimclock.reports.workbook import report_workbook
from claimclock.store.restrictions import Sight
from claimclock.web import guard
from claimclock.web.api.access import STRICT, ApiSupervisor
from claimclock.web.api.paging import CursorQuery, require_one_way
from claimclock.web.api.schema import answers
from claimclock.web.errors import asked_language
from claimclock.web.services import WithServices, download

router = APIRouter(tags=["reports"], dependencies=STRICT)
Since = Annotated[str | None, Query(description="The first day; by default, 1 January of the last day's year.")]
Through = Annotated[str | None, Query(description="The last day; today if it is later or not given.")]
Known = Annotated[str | None, Query(description="`now`, or `then` to leave out what was recorded after the period.")]
Handler = Annotated[str | None, Query(description="Only this login, or `-` for nobody.")]


async def _scope(
    services: WithServices,
    user: ApiSupervisor,
    since: Since = None,
    through: Through = None,
    known: Known = None,
    handler: Handler = None,
    rulebook: str | None = None,
    peril: str | None = None,
) -> Scope:
    given = {
        "since": since,
        "through": through,
        "known": known,
        "handler": handler,
        "rulebook": rulebook,
        "peril": peril,
    }
    return Scope.read(given, services.clock().astimezone(services.store.settings.zone).date(), Sight(user))


Asked = Annotated[Scope, Depends(_scope)]


@router.get("/api/v1/reports", responses=answers(200, "Object"))
def get_report(request: Request, services: WithServices, scope: Asked) -> Response:
    """Every figure in all and by handler, rulebook and peril. 503 while many claims are still to be taken in."""
    return JSONResponse(make_report(services.store, scope, services.clock()).as_json(asked_language(request)))


@router.get("/api/v1/reports.xlsx", response_class=Response, responses=answers(200, MEDIA_TYPES["xlsx"]))
def get_report_workbook(request: Request, services: WithServices, user: ApiSupervisor, scope: Asked) -> Response:
    """The same figures, with the claims journal."""
    guard.require_export(services.store.settings, user)
    file = report_workbook(services.store, scope, services.clock(), asked_language(request))
    guard.exported(request, scope.claims_in_journal())
    return download(file.name, file.content, file.media_type)


@router.get("/api/v1/reports/claims", responses=answers(200, "Object"))
def list_claims_behind_a_figure(
    services: WithServices,
    scope: Asked,
    figure: Annotated[str, Query(description=f"One of: {', '.join(IN_ORDER)}.")] = "reported",
    offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    cursor: CursorQuery = None,
) -> Response:
    """Each claim with its part in the figure, the largest first. `count` and `total` are of all pages."""
    require_one_way(offset, cursor)
    shares = claims_behind(services.store, scope, figure, services.clock(), offset=offset, limit=limit, after=cursor)
    return JSONResponse(shares.as_json())
