"""Adds and changes one policy. Where it has claims, the change is an `amend` on them, with that step's guards."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, select

from claimclock.activities.messages import Caller
from claimclock.activities.recording import actor_for
from claimclock.basics.errors import BadInput, Conflict, Stale, quoted, unknown
from claimclock.basics.lookalikes import number_key, require_visible, visible
from claimclock.basics.models import Model, OptionalProse
from claimclock.basics.text import Text, joined
from claimclock.money.policy import Policy, differences
from claimclock.portfolio import policies
from claimclock.portfolio.policies import Held
from claimclock.states.opening import changes_between
from claimclock.states.refusals import Refused
from claimclock.states.steps import Amend
from claimclock.store import claims
from claimclock.store.claims import Store
from claimclock.store.database import Lock, lock
from claimclock.store.tables import claims as claim_rows
from claimclock.store.uses import Uses

_RENEWAL = Text(
    "новый срок не пересекается с прежним, а по полису есть дела; у продлённого договора должен быть свой номер",
    "the new period does not overlap the old one, and the policy has claims; a renewal needs a number of its own",
)


_ERASED = Text(
    "Персональные данные всех дел этого полиса удалены. Он изменится только вместе с новым делом.",
    "All the claims of this policy are erased. It changes only with a new claim.",
)


class PolicyChange(Model):
    """The fields to change; a null removes one. A policy that has claims needs a `reason`, for their journals."""

    policy: dict[str, Any]
    reason: OptionalProse = None


@dataclass(frozen=True)
class Amender:
    """Who amends claims, and why. `take` hands a step to a claim's workflow, if the claim still has that version."""

    caller: Caller
    reason: str
    take: Callable[[str, Amend, str], object]


def from_the_file(name: str) -> Text:
    return Text(
        "Обновление полисов из файла {name}", "Policies updated from the file {name}", name=quoted(visible(name))
    )


def add(store: Store, data: object) -> tuple[Held, bool]:
    """True if it is new. A repeat changes nothing, and other terms under a stored number are a conflict."""
    require_visible({"policy": data})
    policy = _acceptable(store, data)
    with store.db.write() as connection:
        lock(connection, Lock.REGISTRATION)
        if not (held := policies.meant(policies.by_number(connection, policy.number), policy.number, policy.rulebook)):
            return Held(claims.add_policies(connection, [policy])[0], policy, 0), True
    if (offered := policy.model_copy(update={"number": held.policy.number})) != held.policy:
        said = (
            "Этот полис уже есть (id {id}), с другими данными: {what}",
            "This policy is stored (id {id}), and differs: {what}",
        )
        raise Conflict(Text(*said, id=str(held.id), what=policies.describe(held.policy, offered)))
    return held, False


def change(store: Store, policy_id: int, changes: dict[str, Any], amender: Amender | None, now: datetime) -> Held:
    require_visible({"policy": changes})
    with store.db.read() as connection:
        held = policies.by_id(connection, policy_id)
    data, fixed = (
        policies.merged(held.policy.as_json(), changes),
        Text("это поле исправить нельзя", "cannot be amended"),
    )
    if number_key(str(data.get("number"))) != number_key(held.policy.number):
        raise BadInput.at("policy.number", fixed)
    if data.get("rulebook") != held.policy.rulebook:
        raise BadInput.at("policy.rulebook", fixed)
    if (wanted := _acceptable(store, data | {"number": held.policy.number})) == held.policy:
        return held
    if not held.claims:
        with store.db.write() as connection:
            _require_unchanged(connection, held)
            claims.update_policy(connection, held.id, wanted)
    elif amender:
        amend(store, held, wanted, amender, now)
    else:
        raise BadInput.at(
            "reason", Text("обязательно: по полису есть дела", "is required, since the policy has claims")
        )
    with store.db.read() as connection:
        return policies.by_id(connection, policy_id)


def amend(
    store: Store, held: Held, wanted: Policy, amender: Amender, now: datetime, *, dry_run: bool = False
) -> list[str]:
    """Returns the claims on which it awaits a supervisor's confirmation."""
    if wanted.starts > held.policy.ends or wanted.ends < held.policy.starts:
        raise BadInput.at("policy.starts", _RENEWAL)
    step = Amend(reason=amender.reason, policy=changes_between(held.policy.as_json(), wanted.as_json()))
    to_confirm, versions = [], {}
    with store.db.read() as connection:
        if policies.by_id(connection, held.id).policy != held.policy:
            raise _stale()
        uses, query = (
            Uses.of_policy(connection, held.id),
            select(claim_rows.c.id).where(claim_rows.c.policy == held.id, claim_rows.c.erased_at.is_(None)),
        )
        # One claim takes the step and passes it to the others. Only that one writes letters, so an open one is best.
        for claim_id in connection.scalars(
            query.order_by(claim_rows.c.urgency.is_(None), claim_rows.c.serial.desc())
        ).all():
            stored = store.load(connection, claim_id, uses=uses)
            versions[claim_id] = stored.version
            try:
                entry = stored.claim.take(
                    step, store.assess(stored, now).now, actor_for(amender.caller, store), stored.others
                )
            except (Refused, BadInput) as error:
                raise Conflict(joined([Text("Дело {n}", "Claim {n}", n=stored.row.number), error.text], ": ")) from None
            to_confirm += [stored.row.number] if entry.review else []
    if not versions:
        raise Conflict(_ERASED)
    if not dry_run:
        first, version = next(iter(versions.items()))
        amender.take(first, step, version)
        _keep_contacts(store, held.id, wanted, first)
    return to_confirm


def _keep_contacts(store: Store, policy_id: int, wanted: Policy, claim_id: str) -> None:
    """An amendment stores its claim's copy of the policy, whose contacts may be that claim's own."""
    with store.db.write() as connection:
        rulebook = store.load(connection, claim_id, for_update=True).claim.rulebook
        if not differences(policies.by_id(connection, policy_id).policy, wanted, rulebook):
            claims.update_policy(connection, policy_id, wanted)


def _require_unchanged(connection: Connection, held: Held) -> None:
    lock(connection, Lock.REGISTRATION)
    if policies.by_id(connection, held.id) != held:
        raise _stale()


def _stale() -> Stale:
    return Stale(Text("Полис только что изменился; повторите.", "The policy has just changed; try again."))


def _acceptable(store: Store, data: object) -> Policy:
    """What would stop a registration later is refused now."""
    policy = policies.checked(data, store.reference.library().get(policies.read_policy(data).rulebook))
    if policy.region and policy.region not in (regions := store.reference.law().calendar.additions.regions):
        what = Text("в календаре нет региона", "the calendar has no region")
        raise BadInput.at("policy.region", unknown(what, policy.region, regions))
    return policy
