"""Register a claim, take a step, and read claims."""

import asyncio
from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.responses import JSONResponse

from claimclock.activities.printing import printed
from claimclock.activities.recording import actor_for
from claimclock.basics.errors import Conflict
from claimclock.basics.files import decode, parse, parse_json
from claimclock.basics.text import Text
from claimclock.desk import caller_for
from claimclock.portfolio.policies import filled_in
from claimclock.states.case import Case
from claimclock.states.exports import export
from claimclock.states.state import State
from claimclock.states.steps import read_step
from claimclock.store import lists, restrictions
from claimclock.store.claims import NO_VERSION, Stored
from claimclock.store.details import claim_json
from claimclock.store.restrictions import Sight
from claimclock.store.users import User
from claimclock.templates.papers import penalty_paper, render_pdf
from claimclock.web import guard
from claimclock.web.api.access import STRICT, ApiSupervisor, ApiUser
from claimclock.web.api.etags import etag, versions_in
from claimclock.web.api.paging import Paged
from claimclock.web.api.schema import answers, body
from claimclock.web.errors import asked_language
from claimclock.web.services import Services, WithServices, download

router = APIRouter(prefix="/api/v1/claims", tags=["claims"])
PDF = "application/pdf"
Key = Annotated[
    str | None, Header(alias="Idempotency-Key", max_length=255, description="A repeat with this key takes effect once.")
]
IfMatch = Annotated[
    list[str] | None,
    Header(alias="If-Match", description="Take the step only while the claim has one of these ETags; `*` is any."),
]


async def read_body(request: Request) -> Any:
    """Not through FastAPI's own parser, which would make floats of sums."""
    text = decode(await request.body())
    return parse(text) if "yaml" in request.headers.get("content-type", "") else parse_json(text)


def _shown(services: Services, claim_id: str, user: User, request: Request) -> dict[str, Any]:
    store, actor = services.store, actor_for(caller_for(user), services.store)
    with store.db.read() as connection:
        # A repeated registration names its claim by the key alone, and the claim may have been restricted since.
        guard.require_sight(request, connection, user, claim_id)
        stored = store.load(connection, claim_id)
        return claim_json(store, connection, stored, services.clock(), asked_language(request), actor, Sight(user))


def _tagged(shown: dict[str, Any], status: int = 200, **headers: str) -> Response:
    return JSONResponse(shown, status, {"ETag": etag(shown["version"]), **headers})


def _required_version(services: Services, claim_id: str, if_match: list[str]) -> str | None:
    """With no match the step still goes to the desk, which knows a repeat by its key and refuses anything else."""
    if (allowed := versions_in(", ".join(if_match))) is None:
        return None
    current = _load(services, claim_id).version
    return current if current in allowed else NO_VERSION


def _case(services: Services, data: Any) -> Case:
    with services.store.db.read() as connection:
        data = filled_in(connection, data)
    return Case.read(data)


def _load(services: Services, claim_id: str) -> Stored:
    with services.store.db.read() as connection:
        return services.store.load(connection, claim_id)


@router.post("", status_code=201, responses=answers(201, "Claim", 403, 409, 413), openapi_extra=body("Case"))
async def register_claim(request: Request, services: WithServices, user: ApiUser, key: Key = None) -> Response:
    """Register a case. Its steps are all taken, or none is. A stored policy may be given by its `number` alone."""
    case = await asyncio.to_thread(_case, services, await read_body(request))
    claim_id = await services.desk.register(case, caller_for(user), key)
    shown = await asyncio.to_thread(_shown, services, claim_id, user, request)
    return _tagged(shown, 201, Location=f"{router.prefix}/{claim_id}")


@router.post("/{id}/steps", responses=answers(200, "Claim", 403, 404, 409, 412, 413), openapi_extra=body("Step"))
async def take_step(
    id: str, request: Request, services: WithServices, user: ApiUser, key: Key = None, if_match: IfMatch = None
) -> Response:
    """Take one step. A guard's refusal is a 409 with `refused`."""
    step = read_step(await read_body(request))
    version = await asyncio.to_thread(_required_version, services, id, if_match) if if_match else None
    await services.desk.take(id, step, caller_for(user), key, version)
    return _tagged(await asyncio.to_thread(_shown, services, id, user, request))


@router.get("", responses=answers(200, "ClaimPage"), dependencies=STRICT)
def list_claims(
    services: WithServices,
    user: ApiUser,
    place: Paged,
    state: State | None = None,
    handler: str | None = None,
    rulebook: str | None = None,
    overdue: bool | None = None,
    stalled: bool | None = None,
    view: lists.View | None = None,
    text: Annotated[str, Query(description="Beginnings of words in a number, a name, a policy or a contact.")] = "",
    q: Annotated[str, Query(description="The same as `text`.")] = "",
    since: Annotated[date | None, Query(description="The first day of notice.")] = None,
    through: Annotated[date | None, Query(description="The last day of notice.")] = None,
    sort: lists.Sort | None = None,
    descending: bool = False,
) -> Response:
    """List claims. Unsorted, the most urgent come first under `overdue`, `stalled` or a `view`, else the newest."""
    flags: dict[lists.View, bool | None] = {"overdue": overdue, "stalled": stalled}
    if view:
        flags[view] = True
    chosen = lists.Filter(
        views=tuple(name for name, wanted in flags.items() if wanted),
        without=tuple(name for name, wanted in flags.items() if wanted is False),
        state=state,
        handlers=(handler,) if handler else (),
        rulebook=rulebook,
        text=f"{text} {q}",
        since=since,
        through=through,
        sort=sort,
        descending=descending,
        sight=Sight(user),
    )
    store, now = services.store, services.clock()
    with store.db.read() as connection:
        rows = lists.list_claims(store, connection, chosen, now, place.limit + 1, place.offset, place.cursor)
        total = lists.count_claims(store, connection, chosen, now)
    page = place.page(rows, lambda row: lists.row_json(store, row, now), lambda row: lists.cursor_after(chosen, row))
    return JSONResponse(page | {"total": total})


@router.get("/{id}", responses=answers(200, "Claim", 404))
def get_claim(id: str, request: Request, services: WithServices, user: ApiUser) -> Response:
    """The assessment and the journal."""
    return _tagged(_shown(services, id, user, request))


@router.put("/{id}/restriction", responses=answers(200, "Claim", 404))
def restrict_claim(id: str, request: Request, services: WithServices, user: ApiSupervisor) -> Response:
    """Keep the claim to its handler and the supervisors."""
    return _restricted(services, id, user, request, wanted=True)


@router.delete("/{id}/restriction", responses=answers(200, "Claim", 404))
def lift_restriction(id: str, request: Request, services: WithServices, user: ApiSupervisor) -> Response:
    return _restricted(services, id, user, request, wanted=False)


def _restricted(services: Services, claim_id: str, user: User, request: Request, *, wanted: bool) -> Response:
    row, address = _load(services, claim_id).row, request.client.host if request.client else ""
    with services.store.db.write() as connection:
        restrictions.restrict(connection, row, wanted, user.login, address, services.clock())
    return _tagged(_shown(services, claim_id, user, request))


@router.get("/{id}/case", responses=answers(200, "Case", 404))
def export_case(id: str, services: WithServices, _user: ApiUser) -> Response:
    """The claim as a case file, which `claimclock assess` reads."""
    return JSONResponse(export(services.store.assess(_load(services, id), services.clock())))


@router.get("/{id}/papers/{paper}", response_class=Response, responses=answers(200, PDF, 404))
def get_paper(id: str, paper: int, services: WithServices, _user: ApiUser) -> Response:
    """An issued document, as it was issued."""
    return download(*printed(services.store.db, paper, _load(services, id).row.serial), PDF)


@router.get("/{id}/penalty.pdf", response_class=Response, responses=answers(200, PDF, 404, 409))
def get_penalty_calculation(id: str, services: WithServices, _user: ApiUser) -> Response:
    """The penalty calculation as of today."""
    return penalty_pdf(services, id)


def penalty_pdf(services: Services, claim_id: str) -> Response:
    settings, assessment = services.store.settings, services.store.assess(_load(services, claim_id), services.clock())
    if not (
        paper := penalty_paper(assessment, settings.insurer, assessment.facts.report.language or settings.language)
    ):
        raise Conflict(Text("Пени нет: страховой акт не подписан.", "There is no penalty: no act is signed."))
    return download(f"penalty-{assessment.today}.pdf", render_pdf(paper.content), PDF)
