"""Letters to staff, and the gathering of alerts into them."""

import json
import logging
from collections.abc import Sequence
from datetime import datetime, timedelta
from hashlib import sha256
from typing import Any

from claimclock.basics.errors import Unavailable
from claimclock.basics.text import Text, joined
from claimclock.settings import Settings
from claimclock.states.watch import Kind
from claimclock.store import addresses, outbox
from claimclock.store.claims import Store
from claimclock.store.restrictions import Sight
from claimclock.store.tables import Record
from claimclock.store.users import Staff, User
from claimclock.templates.letters import Letters

MOST_CLAIMS_A_LETTER = 200
AFTER_FAILURE = timedelta(minutes=5)
# A held claim that is this near the end of its wait shares the letter of one that has reached it.
NEARLY_RIPE = timedelta(minutes=5)
_GRAVEST_FIRST = (Kind.BREACH, Kind.STALL, Kind.REMINDER)
log = logging.getLogger(__name__)


def staff_letter(
    settings: Settings,
    templates: Letters,
    user: User,
    name: str,
    key: str,
    values: dict[str, Any],
    expires_at: datetime | None = None,
) -> outbox.Letter:
    common = {"site": settings.base_url, "insurer": settings.insurer, "link": None, "user": user}
    rendered = templates.render(name, user.language or settings.language, common | values)
    unique, addressee = f"{name}:{user.login}:{key}", addresses.of_user(user.login)
    return outbox.Letter(unique, name, user.email, *rendered, expires_at=expires_at, addressee=addressee)


def gather(store: Store, templates: Letters, login: str, kind: str, now: datetime) -> None:
    """Queue one letter for the user's alerts of this kind, or pass them on if the user is no longer at work."""
    with store.db.read() as connection:
        staff = Staff(connection, now.astimezone(store.settings.zone).date())
        waiting = outbox.notices_for(connection, login, kind)
        hidden = Sight(staff.everyone[login]).hidden_serials(connection)
    if kind == outbox.HELD:
        waiting = _typed_in(waiting, now)
    if not waiting:
        return
    if login not in (readers := [user.login for user in _readers(staff, login, kind)]):
        with store.db.write() as connection:
            outbox.pass_on(connection, waiting, readers)
        return
    if not_theirs := [notice for notice in waiting if notice.claim in hidden]:
        with store.db.write() as connection:
            outbox.pass_on(connection, not_theirs, _may_see_all(staff))
        if not (waiting := [notice for notice in waiting if notice.claim not in hidden]):
            return
    try:
        # Written outside any transaction, so that steps need not wait for it.
        letter = _letter(store.settings, templates, staff.everyone[login], kind, waiting, now)
        with store.db.write() as connection:
            outbox.queue_gathered(connection, letter, waiting)
    except Unavailable:
        raise
    except Exception:
        log.exception("a letter to staff could not be written")
        with store.db.write() as connection:
            outbox.postpone_alerts(connection, [notice.id for notice in waiting], now + AFTER_FAILURE)


def _may_see_all(staff: Staff) -> list[str]:
    """Who hears of a restricted claim in place of a deputy or an assignee."""
    present = [user for user in staff.active if user.supervises and staff.is_at_work(user)]
    return [user.login for user in [user for user in present if user.role == "supervisor"] or present]


def _typed_in(held: Sequence[Record], now: datetime) -> list[Record]:
    """The alerts of claims that are no longer being typed in: of those with the gravest kind among them."""
    ready = [notice for notice in held if notice.send_at <= now + NEARLY_RIPE]
    gravest = _gravest(ready) if ready else None
    claims = {notice.claim for notice in ready if _kind_of(notice) is gravest}
    return [notice for notice in ready if notice.claim in claims]


def _readers(staff: Staff, login: str, kind: str) -> list[User]:
    readers = staff.to_alert_for(login)
    if kind != Kind.APPROVAL or staff.everyone[login] in readers:
        return readers
    approvers = (user for user in (*readers, *staff.supervisors()) if user.supervises and staff.is_at_work(user))
    return [*dict.fromkeys(approvers)] or readers


def _letter(
    settings: Settings, templates: Letters, user: User, kind: str, waiting: Sequence[Record], now: datetime
) -> outbox.Letter:
    told, others = waiting, list[Record]()
    if kind == outbox.HELD:
        # The gravest alerts name the letter, and a claim's others are added to its last line.
        kind = _gravest(waiting).value
        told = [notice for notice in waiting if _kind_of(notice) == kind]
        others = [notice for notice in waiting if _kind_of(notice) != kind]
    claims = [_item(notice) for notice in told[:MOST_CLAIMS_A_LETTER]]
    last_of = {claim["id"]: claim for claim in claims}
    for other in map(_item, others):
        if claim := last_of.get(other["id"]):
            claim["line"] = joined([claim["line"], other["line"]])
    values = {"claims": claims, "total": len(told), "more": len(told) - len(claims)}
    key = sha256(f"{[notice.id for notice in waiting]}{now}".encode()).hexdigest()[:24]
    expires_at = min((notice.expires_at for notice in waiting if notice.expires_at), default=None)
    return staff_letter(settings, templates, user, kind, key, values, expires_at)


def _gravest(alerts: Sequence[Record]) -> Kind:
    return min(map(_kind_of, alerts), key=_GRAVEST_FIRST.index)


def _kind_of(notice: Record) -> Kind:
    return Kind(notice.alert.partition(":")[0])


def _item(notice: Record) -> dict[str, Any]:
    claim: dict[str, Any] = json.loads(notice.details)
    return claim | {"line": Text.of(claim["line"])}
