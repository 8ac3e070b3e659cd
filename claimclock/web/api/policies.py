"""Look up, add and change the portfolio's policies."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from claimclock.desk import caller_for
from claimclock.portfolio import changing, policies
from claimclock.portfolio.changing import Amender, PolicyChange
from claimclock.states.steps import Amend
from claimclock.store.restrictions import Sight
from claimclock.web import guard
from claimclock.web.api.access import STRICT, ApiSupervisor, ApiUser
from claimclock.web.api.claims import read_body
from claimclock.web.api.paging import Paged
from claimclock.web.api.schema import answers, body
from claimclock.web.services import WithServices

router = APIRouter(prefix="/api/v1/policies", tags=["policies"])


@router.get("", responses=answers(200, "PolicyPage"), dependencies=STRICT)
def list_policies(
    services: WithServices,
    user: ApiUser,
    place: Paged,
    number: Annotated[str | None, Query(description="In any letter case or lookalike spelling.")] = None,
) -> Response:
    """The policies with a number, or all of them, the newest first."""
    with services.store.db.read() as connection:
        if number is None:
            guard.require_export(services.store.settings, user)
            found = policies.latest(connection, place.limit + 1, place.offset, sight=Sight(user), after=place.cursor)
        else:
            # These come oldest first.
            last = policies.CURSOR.read(place.cursor)[1] if place.cursor else 0
            found = [each for each in policies.by_number(connection, number) if each.id > last][place.offset :]
    return JSONResponse(place.page(found, policies.Held.as_json, lambda each: policies.CURSOR.write(0, each.id)))


@router.get("/{policy}", responses=answers(200, "StoredPolicy", 404))
def get_policy(policy: int, services: WithServices, user: ApiUser) -> Response:
    with services.store.db.read() as connection:
        return JSONResponse(policies.by_id(connection, policy, Sight(user)).as_json())


@router.post(
    "",
    status_code=201,
    responses=answers(200, "StoredPolicy") | answers(201, "StoredPolicy", 403, 409, 413),
    openapi_extra=body("Policy"),
)
async def add_policy(request: Request, services: WithServices, _user: ApiSupervisor) -> Response:
    """Add a policy. The same one again is a 200; another under its number and rulebook is a 409."""
    held, is_new = await asyncio.to_thread(changing.add, services.store, await read_body(request))
    return JSONResponse(held.as_json(), 201 if is_new else 200, {"Location": f"{router.prefix}/{held.id}"})


@router.patch(
    "/{policy}", responses=answers(200, "StoredPolicy", 403, 404, 409, 412, 413), openapi_extra=body("PolicyChange")
)
async def change_policy(policy: int, request: Request, services: WithServices, user: ApiSupervisor) -> Response:
    """Change some fields. Each of the policy's claims records an `amend`, or a guard refuses the change whole."""
    asked, caller, loop = PolicyChange.read(await read_body(request)), caller_for(user), asyncio.get_running_loop()

    def take(claim: str, step: Amend, version: str) -> int:
        return asyncio.run_coroutine_threadsafe(services.desk.take(claim, step, caller, None, version), loop).result()

    amender = Amender(caller, asked.reason, take) if asked.reason else None
    # Not on the loop's own threads, which the desk needs while this one waits for it.
    held = await run_in_threadpool(changing.change, services.store, policy, asked.policy, amender, services.clock())
    return JSONResponse(held.as_json())
