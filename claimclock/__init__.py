"""Claimclock runs property-insurance claims against the terms of Russian rules of insurance.

The names in `__all__` are its public Python API; see docs/python.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from claimclock import moved

if TYPE_CHECKING:
    from claimclock.basics.errors import BadInput, ClaimclockError, Conflict, Forbidden, NotFound, Stale
    from claimclock.rulebooks.schema import Rulebook
    from claimclock.sdk.audits import AuditReport, audit
    from claimclock.sdk.cases import assess, load_rulebook
    from claimclock.sdk.client import Client, NoAnswer
    from claimclock.sdk.results import Assessment, Claim, Deadline
    from claimclock.states.refusals import Refused

__version__ = "0.2.0"
__all__ = [
    "Assessment", "AuditReport", "BadInput", "Claim", "ClaimclockError", "Client", "Conflict", "Deadline", "Forbidden",
    "NoAnswer", "NotFound", "Refused", "Rulebook", "Stale", "assess", "audit", "load_rulebook",
]  # fmt: skip
# Every command and workflow imports this file, so each name is loaded only when a program asks for it.
_HOMES = {
    "basics.errors": ("BadInput", "ClaimclockError", "Conflict", "Forbidden", "NotFound", "Stale"),
    "rulebooks.schema": ("Rulebook",),
    "sdk.audits": ("AuditReport", "audit"),
    "sdk.cases": ("assess", "load_rulebook"),
    "sdk.client": ("Client", "NoAnswer"),
    "sdk.results": ("Assessment", "Claim", "Deadline"),
    "states.refusals": ("Refused",),
}

moved.serve_old_paths()

if not TYPE_CHECKING:  # Or a type checker would pass any misspelt name.

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        return moved.old_name("", name)

    def __dir__():
        return sorted({*globals(), *__all__})
