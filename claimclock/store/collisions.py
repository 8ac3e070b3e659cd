"""Policies and claims that were stored apart, before lookalike letters counted as one, and now have one number.

Nothing here merges them: they may be different contracts. Each keeps its row, and `same_as` names the oldest.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, select

from claimclock.basics.errors import quoted
from claimclock.basics.text import Text, joined
from claimclock.money.policy import UNUSED, PolicyUse
from claimclock.store.rows import POLICY_USE
from claimclock.store.tables import Record, claims, policies

MOST_NAMED = 10


class Collision(NamedTuple):
    """What a claim's readers are told, with the other claims concerned."""

    warning: Text
    claims: Sequence[Record]


def colliding() -> ColumnElement[bool]:
    on_such_a_policy = claims.c.policy.in_(select(policies.c.id).where(policies.c.same_as > 0))
    return (claims.c.same_as > 0) | on_such_a_policy


def same_spelling(one: str, other: str) -> bool:
    """In the same alphabet, though perhaps not in the same case."""
    return one.casefold().split() == other.casefold().split()


def namesakes(connection: Connection, policy: int) -> Sequence[int]:
    """The other stored policies with this one's number and rulebook."""
    oldest = select(policies.c.same_as).where(policies.c.id == policy).scalar_subquery()
    return connection.scalars(select(policies.c.id).where(policies.c.same_as == oldest, policies.c.id != policy)).all()


def used_by_namesakes(connection: Connection, policy: int) -> PolicyUse:
    if not (others := namesakes(connection, policy)):
        return UNUSED
    uses = connection.scalars(select(claims.c.policy_use).where(claims.c.policy.in_(others), claims.c.policy_use != ""))
    return sum(map(POLICY_USE.validate_json, uses), UNUSED)


def counts_namesakes(row: Record) -> bool:
    """A claim registered since the collision was found draws on one sum with them all. An older one stays as it was."""
    return row.apart_through is not None and row.serial > row.apart_through


def collisions_of(connection: Connection, row: Record) -> Iterator[Collision]:
    """`row` is a loaded claim's."""
    others = select(claims.c.id, claims.c.number, claims.c.policy_number).order_by(claims.c.serial).limit(MOST_NAMED)
    if row.apart_through is not None:
        found = connection.execute(others.where(claims.c.policy.in_(namesakes(connection, row.policy)))).all()
        fact = Text(
            "Номер полиса совпадает с номером отдельно сохранённого полиса {policy} (дела: {claims}): "
            "они различаются только алфавитом или начертанием. Акты по нему: {used}.",
            "The policy's number is the same as that of {policy}, which is stored apart (claims: {claims}): "
            "they differ only in alphabet or form. Its acts come to {used}.",
            policy=[quoted(number) for number in dict.fromkeys(each.policy_number for each in found)],
            claims=[each.number for each in found],
            used=used_by_namesakes(connection, row.policy).used,
        )
        yield Collision(joined([fact, _COUNTED if counts_namesakes(row) else _NOT_COUNTED]), found)
    if row.same_as:
        found = connection.execute(others.where(claims.c.same_as == row.same_as, claims.c.serial != row.serial)).all()
        warning = Text(
            "Номер дела совпадает с номером дела {claims}: они различаются только алфавитом или начертанием.",
            "The claim's number is the same as that of {claims}: they differ only in alphabet or form.",
            claims=[quoted(each.number) for each in found],
        )
        yield Collision(warning, found)


_COUNTED = Text("В этом деле они уменьшают страховую сумму.", "They count against this claim's sum insured.")
_NOT_COUNTED = Text(
    "В этом деле они не учтены: до подписания акта проверьте, не один ли это договор.",
    "This claim does not count them: before an act is signed, check whether it is one contract.",
)


def all_collisions(connection: Connection) -> list[str]:
    """A line for each number, with its spellings."""
    query = select(policies.c.same_as, claims.c.policy_number).join(claims).where(policies.c.same_as > 0)
    of_claims = select(claims.c.same_as, claims.c.number).where(claims.c.same_as > 0)
    spellings = defaultdict[tuple[str, int], dict[str, None]](dict)
    for kind, rows in (("policies", query), ("claims", of_claims)):
        for oldest, number in connection.execute(rows.order_by(claims.c.serial)):
            spellings[kind, oldest][number] = None
    return [f"{kind} {' = '.join(numbers)}" for (kind, _), numbers in spellings.items()]
