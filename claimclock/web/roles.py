"""Which roles a route admits. Pages and the API declare one of these, and the matrix of routes is read from them."""

from collections.abc import Callable
from typing import Any, NamedTuple

from claimclock.basics.errors import Forbidden
from claimclock.basics.text import Text
from claimclock.store.users import Role, User

_ONLY_READS = Text("Аудитор только читает и ничего не меняет.", "An auditor reads, and changes nothing.")
_NEEDS_SUPERVISOR = Text("Это доступно руководителю или администратору.", "This needs a supervisor or an admin.")


class Allowed(NamedTuple):
    """`readers` may only GET."""

    roles: tuple[Role, ...]
    readers: tuple[Role, ...] = ()
    refusal: Text = _ONLY_READS

    def to(self, method: str) -> tuple[Role, ...]:
        return self.roles + self.readers if method == "GET" else self.roles

    def require(self, user: User, method: str) -> None:
        if user.role not in self.to(method):
            raise Forbidden(_ONLY_READS if user.role in self.readers else self.refusal)


ONESELF = Allowed(("handler", "supervisor", "admin", "auditor"))
STAFF = Allowed(("handler", "supervisor", "admin"), ("auditor",))
WORKERS = Allowed(("handler", "supervisor", "admin"))
OVERSEERS = Allowed(("supervisor", "admin"), ("auditor",), _NEEDS_SUPERVISOR)
SUPERVISORS = Allowed(("supervisor", "admin"), (), _NEEDS_SUPERVISOR)
ADMINS = Allowed(("admin",), (), Text("Это доступно администратору.", "This needs an admin."))
# By the dependency that enforces it.
DECLARED: dict[Callable[..., Any], Allowed] = {}
