"""Who is calling the API, and whether it asks in known words."""

from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from claimclock.basics.errors import BadInput, Forbidden, unknown
from claimclock.basics.text import Text
from claimclock.store import tokens
from claimclock.store.users import User
from claimclock.web.services import WithServices

_bearer = HTTPBearer(auto_error=False, description="A token from `claimclock user add` or `claimclock user token`.")


def _caller(services: WithServices, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]) -> User:
    if given:
        with services.store.db.read() as connection:
            if user := tokens.user_for(connection, "api", given.credentials, services.clock()):
                return user
    raise HTTPException(401, "a valid `Authorization: Bearer TOKEN` is required", {"WWW-Authenticate": "Bearer"})


ApiUser = Annotated[User, Depends(_caller)]


async def _supervisor(user: ApiUser) -> User:
    if not user.supervises:
        raise Forbidden(Text("Это доступно руководителю или администратору.", "This needs a supervisor or an admin."))
    return user


ApiSupervisor = Annotated[User, Depends(_supervisor)]


async def _known_parameters(request: Request, _user: ApiUser) -> None:
    """A misspelt filter would otherwise answer with every claim."""
    known = [parameter.alias for parameter in request.scope["route"].dependant.query_params]
    for name in request.query_params.keys() - set(known):
        raise BadInput.at(name[:60], unknown(Text("неизвестный параметр", "unknown parameter"), name, known))


STRICT = [Depends(_known_parameters)]
