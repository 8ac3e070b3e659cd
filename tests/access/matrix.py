"""Every route by every role, read from the routes themselves. `python -m tests.access.matrix` prints docs/routes.md."""

from types import SimpleNamespace
from typing import get_args

from fastapi.routing import iter_route_contexts

from claimclock.settings import Settings
from claimclock.store.users import Role
from claimclock.web.app import create_app
from claimclock.web.roles import DECLARED

ROLES = get_args(Role)
# It checks the role itself, since it takes a session or a token, and answers Temporal's UI in that UI's own way.
CODEC = "POST /temporal/codec/{action}"
HEAD = """# Routes and roles

Every route, and the roles that it admits, for a security review. The table is generated from the routes with
`python -m tests.access.matrix`, and a test calls each one as each role. [Access](access.md) explains the roles.

A route marked "anyone" needs no account: it is public, or a secret in its address stands for one.

| Route | Handler | Supervisor | Admin | Auditor |
|---|---|---|---|---|"""


def _declared(dependant):
    for each in dependant.dependencies:
        yield from filter(None, [DECLARED.get(each.call)])
        yield from _declared(each)


def matrix():
    """By "METHOD path", the roles that all of the route's guards admit. None for a route with no guard."""
    app, found = create_app(SimpleNamespace(store=SimpleNamespace(settings=Settings()))), {}
    for route in iter_route_contexts(app.routes):
        guards = list(_declared(route.dependant)) if getattr(route, "dependant", None) else []
        for method in sorted(route.methods - {"HEAD"}):
            admitted = tuple(role for role in ROLES if all(role in guard.to(method) for guard in guards))
            found[f"{method} {route.path}"] = admitted if guards else None
    return found


def as_markdown():
    lines = [HEAD]
    for route, roles in sorted(matrix().items(), key=lambda each: each[0].split()[::-1]):
        cells = ["anyone"] * len(ROLES) if roles is None else ["yes" if role in roles else "–" for role in ROLES]
        cells = ["–", "–", "yes", "–"] if route == CODEC else cells
        lines.append(f"| `{route}` | {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(as_markdown(), end="")
