"""Who is calling the API, and whether it asks in known words."""

from collections.abc import Iterator
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request
from fastapi.dependencies.models import Dependant
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from claimclock.basics.errors import BadInput, Forbidden, unknown
from claimclock.basics.text import Text
from claimclock.store import tokens
from claimclock.store.users import User
from claimclock.web import guard, roles
from claimclock.web.services import WithServices

_READ_ONLY = Text("Этот токен годится только для чтения.", "This token is read-only.")
_bearer = HTTPBearer(auto_error=False, description="A token from `claimclock user add` or `claimclock user token`.")


def _caller(
    request: Request, services: WithServices, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> User:
    if given:
        with services.store.db.read() as connection:
            if user := tokens.user_for(connection, "api", given.credentials, services.clock()):
                guard.admit(request, connection, user)
                if request.method != "GET" and tokens.is_read_only(connection, given.credentials):
                    raise Forbidden(_READ_ONLY)
                return user
    why = "; this one is unknown, expired or revoked" if given else ""
    raise HTTPException(401, f"a valid `Authorization: Bearer TOKEN` is required{why}", {"WWW-Authenticate": "Bearer"})


def _admitting(allowed: roles.Allowed) -> Any:
    async def admit(request: Request, user: Annotated[User, Depends(_caller)]) -> User:
        allowed.require(user, request.method)
        return user

    roles.DECLARED[admit] = allowed
    return Depends(admit)


ApiUser = Annotated[User, _admitting(roles.STAFF)]
ApiSupervisor = Annotated[User, _admitting(roles.OVERSEERS)]


async def _known_parameters(request: Request, _user: ApiUser) -> None:
    """A misspelt filter would otherwise answer with every claim."""
    known = list(_parameters(request.scope["route"].dependant))
    for name in request.query_params.keys() - set(known):
        raise BadInput.at(name[:60], unknown(Text("неизвестный параметр", "unknown parameter"), name, known))


def _parameters(dependant: Dependant) -> Iterator[str]:
    yield from (parameter.alias for parameter in dependant.query_params)
    for each in dependant.dependencies:
        yield from _parameters(each)


STRICT = [Depends(_known_parameters)]
