"""The table of effects, by the kind of step."""

from collections.abc import Callable
from typing import Any, TypeVar

from claimclock.basics.dates import Moment
from claimclock.states import steps
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry

S = TypeVar("S", bound=steps.Step)
Effect = Callable[[Facts, S, Moment, Entry], None]
EFFECTS: dict[type[steps.Step], Effect[Any]] = {}


def on(*kinds: type[steps.Step]) -> Callable[[Effect[S]], Effect[S]]:
    def register(effect: Effect[S]) -> Effect[S]:
        EFFECTS.update(dict.fromkeys(kinds, effect))
        return effect

    return register
