"""Stored policies: finding them, checking one, and telling what a change alters."""

import json
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from pydantic import BaseModel
from sqlalchemy import ColumnElement, Connection, func, select

from claimclock.basics.errors import BadInput, NotFound, quoted
from claimclock.basics.lookalikes import number_key
from claimclock.basics.text import Text, joined
from claimclock.money.policy import Deductible, Policy, check_policy
from claimclock.portfolio.columns import title_of
from claimclock.rulebooks.schema import Rulebook
from claimclock.states import unknowns
from claimclock.store import collisions
from claimclock.store.cursors import Cursor
from claimclock.store.restrictions import WHOLE, Sight
from claimclock.store.tables import claims, policies

CURSOR = Cursor("policies")
_CLAIMS = select(func.count()).where(claims.c.policy == policies.c.id).scalar_subquery()
_EVERY = select(policies.c.id, policies.c.terms, _CLAIMS.label("claims"))


class Held(NamedTuple):
    id: int
    policy: Policy
    claims: int

    def as_json(self) -> dict[str, Any]:
        return {"id": self.id, "policy": self.policy.as_json(), "claims": self.claims}


def _found(
    connection: Connection, *conditions: ColumnElement[bool], most: int | None = None, offset: int = 0
) -> list[Held]:
    rows = connection.execute(_EVERY.where(*conditions).order_by(policies.c.id.desc()).limit(most).offset(offset))
    return [Held(row.id, Policy.read(json.loads(row.terms)), row.claims) for row in rows]


def by_id(connection: Connection, policy: int, sight: Sight = WHOLE) -> Held:
    if not 0 < policy < 2**31 or not (
        found := _found(connection, policies.c.id == policy, sight.over_policies(policies.c.id))
    ):
        raise NotFound(Text("Такого полиса нет.", "There is no such policy."))
    return found[0]


def by_numbers(connection: Connection, numbers: Collection[str]) -> dict[str, list[Held]]:
    """By `number_key`, the oldest first. That includes policies stored apart before their numbers counted as one."""
    named = policies.c.number_key.in_([key for key in map(number_key, numbers) if key.isprintable()])
    found = {each.id: each for each in _found(connection, named)}
    if oldest := connection.scalars(select(policies.c.same_as).where(named, policies.c.same_as.is_not(None))).all():
        found |= {each.id: each for each in _found(connection, policies.c.same_as.in_(oldest))}
    by_key: dict[str, list[Held]] = {}
    for _, each in sorted(found.items()):
        by_key.setdefault(number_key(each.policy.number), []).append(each)
    return by_key


def by_number(connection: Connection, number: str) -> list[Held]:
    return by_numbers(connection, [number]).get(number_key(number), [])


def latest(
    connection: Connection,
    most: int,
    offset: int = 0,
    part: str = "",
    *,
    sight: Sight = WHOLE,
    after: str | None = None,
) -> list[Held]:
    """Those whose number holds `part`, the newest first. One with a claim out of `sight` would tell whose that is."""
    key = number_key(part)
    holds = [policies.c.number_key.contains(key, autoescape=True)] if key else []
    holds.append(sight.over_policies(policies.c.id))
    if after:
        holds.append(policies.c.id < CURSOR.read(after)[1])
    return _found(connection, *holds, most=most, offset=offset) if key.isprintable() else []


def count(connection: Connection) -> int:
    return connection.scalar(select(func.count()).select_from(policies)) or 0


def meant(found: list[Held], number: str, rulebook: str | None) -> Held | None:
    """The one that a registration would take. With no rulebook named, the number must have only one."""
    if not rulebook and len(books := sorted({each.policy.rulebook for each in found})) > 1:
        cause = Text(
            "этот номер есть в нескольких правилах: {names}",
            "this number is under several rulebooks: {names}",
            names=books,
        )
        raise BadInput.at("policy.rulebook", cause)
    under = [each for each in found if rulebook in (None, each.policy.rulebook)]
    return min(under, key=lambda each: not collisions.same_spelling(each.policy.number, number), default=None)


def filled_in(connection: Connection, case: Any) -> Any:
    """Puts the stored policy in a case that gives only its number, and perhaps its rulebook."""
    given = case.get("policy") if isinstance(case, dict) else None
    if not isinstance(given, dict) or given.keys() - {"rulebook"} != {"number"}:
        return case
    number, rulebook = str(given["number"]), given.get("rulebook")
    if not (held := meant(by_number(connection, number), number, rulebook and str(rulebook))):
        cause = Text("полиса {n} нет; укажите его условия", "there is no policy {n}; give its terms", n=quoted(number))
        raise BadInput.at("policy.number", cause)
    return case | {"policy": held.policy.as_json()}


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """As an `amend` has it: a null removes a field, and mappings merge."""
    both = dict(base)
    for name, value in changes.items():
        was = base.get(name)
        both[name] = merged(was if isinstance(was, dict) else {}, value) if isinstance(value, dict) else value
    return {name: value for name, value in both.items() if value is not None}


def read_policy(data: object) -> Policy:
    try:
        return Policy.read(data)
    except BadInput as error:
        raise error.within("policy") from None


def checked(data: object, rulebook: Rulebook) -> Policy:
    check_policy(policy := read_policy(data), rulebook)
    return policy


def describe(was: Policy, now: Policy) -> Text:
    """Each field that differs, with its old and new value."""
    return joined(_differing(was, now, "policy"), "; ")


def _differing(was: BaseModel, now: BaseModel, path: str) -> Iterator[Text]:
    before, after = dict(was), dict(now)
    for name in before | after:
        old, new = before.get(name), after.get(name)
        if isinstance(old, BaseModel) and isinstance(new, BaseModel):
            yield from _differing(old, new, f"{path}.{name}")
        elif old != new:
            before_it = unknowns.NOT_KNOWN if unknowns.is_stand_in(name, old) else _in_words(old)
            yield joined([title_of(f"{path}.{name}"), ": ", before_it, " → ", _in_words(new)], "")


def _in_words(value: object) -> object:
    if isinstance(value, Deductible) and value.percent is not None:
        return joined([value.percent, "%"], "")
    if isinstance(value, BaseModel):
        return _in_words(tuple(getattr(value, name) for name in value.model_dump(exclude_defaults=True)))
    if isinstance(value, tuple) and value:
        return joined(map(_in_words, value), ", ")
    if isinstance(value, bool):
        return Text("да", "yes") if value else Text("нет", "no")
    return "—" if value in (None, ()) else value if isinstance(value, Decimal | date) else str(value)
