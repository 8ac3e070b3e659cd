"""Lists of claims, read from the list rows alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, get_args
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, Connection, Select, false, func, select

from claimclock.basics.dates import DAY, midnight
from claimclock.basics.numbers import ZERO
from claimclock.states.state import State
from claimclock.store import collisions, outbox
from claimclock.store.claims import Store
from claimclock.store.rows import due_of, penalty_on, words
from claimclock.store.tables import Record, attachments, claim_words, claims

View = Literal[
    "open", "overdue", "due_soon", "stalled", "long_deferred", "unassigned", "undelivered", "approval", "restarted",
    "penalty", "uploads", "to_confirm", "same_number",
]  # fmt: skip
VIEWS: tuple[View, ...] = get_args(View)
SOON_WORKING_DAYS = 2
MOST_WORDS = 8
# A word that begins more claims' words than this is quicker to meet by scanning from the newest claim.
COMMON_WORD = 500
IS_OPEN = claims.c.urgency.is_not(None)


@dataclass(frozen=True)
class Filter:
    """Every part that is given must hold. A word of `text` matches the beginning of a word, in any letter case."""

    views: tuple[View, ...] = ()
    without: tuple[View, ...] = ()
    state: State | None = None
    handlers: tuple[str, ...] = ()
    rulebook: str | None = None
    text: str = ""


def view_condition(store: Store, view: View, now: datetime) -> ColumnElement[bool]:
    settings = store.settings
    today = now.astimezone(settings.zone).date()
    match view:
        case "open":
            return IS_OPEN
        case "overdue":
            return claims.c.overdue_at <= now
        case "due_soon":
            last = store.reference.law().calendar.shift(today, SOON_WORKING_DAYS)
            return (claims.c.overdue_at > now) & (claims.c.overdue_at <= midnight(last + DAY, settings.zone))
        case "stalled":
            return claims.c.stalls_at <= now
        case "long_deferred":
            return claims.c.deferred_since <= today - DAY * settings.long_deferral_days
        case "unassigned":
            return claims.c.handler.is_(None) & IS_OPEN
        case "undelivered":
            return outbox.with_troubled_mail()
        case "approval":
            return claims.c.state == State.APPROVAL.value
        case "restarted":
            return (claims.c.restarts > 1) & (claims.c.state != State.CLOSED.value)
        case "penalty":
            return claims.c.owes_penalty.is_(True)
        case "uploads":
            return claims.c.serial.in_(select(attachments.c.claim).where(attachments.c.status == "pending"))
        case "to_confirm":
            return claims.c.to_confirm >= ZERO
        case "same_number":
            return collisions.colliding()


def _conditions(store: Store, connection: Connection, chosen: Filter, now: datetime) -> list[ColumnElement[bool]]:
    found = [view_condition(store, view, now) for view in chosen.views]
    found += [~func.coalesce(view_condition(store, view, now), false()) for view in chosen.without]
    if chosen.state:
        found.append(claims.c.state == chosen.state.value)
    if chosen.handlers:
        found.append(claims.c.handler.in_([login for login in chosen.handlers if login.isprintable()]))
    if chosen.rulebook:
        found.append(claims.c.rulebook == chosen.rulebook if chosen.rulebook.isprintable() else false())
    return found + (_matching(connection, chosen.text) if chosen.text.strip() else [])


def _matching(connection: Connection, text: str) -> list[ColumnElement[bool]]:
    """The rarest word picks the candidates from the index, and the others are checked on those."""
    asked = list(dict.fromkeys(words(text[:300].replace("№", " "))))[:MOST_WORDS]
    if not asked:
        return [false()]
    matches: list[ColumnElement[bool]] = [claims.c.search.contains(f" {word}") for word in asked]
    rarest: Sequence[int] | None = None
    for word in sorted(asked, key=len, reverse=True):
        begins = (claim_words.c.word >= word, claim_words.c.word < word + "\U0010ffff")
        serials = connection.scalars(select(claim_words.c.claim).where(*begins).limit(COMMON_WORD + 1)).all()
        if len(serials) <= COMMON_WORD and (rarest is None or len(serials) < len(rarest)):
            rarest = serials
        if rarest is not None and len(rarest) <= 20:
            break
    return matches if rarest is None else [claims.c.serial.in_(rarest), *matches]


def _query(store: Store, connection: Connection, chosen: Filter, now: datetime) -> Select[Any]:
    query = select(claims).where(*_conditions(store, connection, chosen, now))
    order: dict[View, ColumnElement[Any]] = {
        "to_confirm": claims.c.to_confirm.desc(),
        "stalled": claims.c.stalls_at,
        "long_deferred": claims.c.deferred_since,
        "overdue": claims.c.overdue_at,
        "due_soon": claims.c.overdue_at,
    }
    if not chosen.views:
        return query.order_by(claims.c.serial.desc())
    return query.order_by(order.get(chosen.views[0], claims.c.urgency), claims.c.serial)


def list_claims(
    store: Store, connection: Connection, chosen: Filter, now: datetime, limit: int = 50, offset: int = 0
) -> Sequence[Record]:
    """A view comes most urgent first; anything else, newest first."""
    return connection.execute(_query(store, connection, chosen, now).limit(limit).offset(offset)).all()


def each_claim(store: Store, connection: Connection, chosen: Filter, now: datetime) -> Iterator[Record]:
    yield from connection.execute(_query(store, connection, chosen, now).execution_options(yield_per=1000))


def count_claims(store: Store, connection: Connection, chosen: Filter, now: datetime) -> int:
    query = select(func.count()).select_from(claims).where(*_conditions(store, connection, chosen, now))
    return connection.execute(query).scalar_one()


def row_json(store: Store, row: Record, now: datetime) -> dict[str, Any]:
    today, due = now.astimezone(ZoneInfo(row.zone)).date(), due_of(row)
    due_day = due.date() if isinstance(due, datetime) else due
    return {
        "id": row.id,
        "number": row.number,
        "rulebook": row.rulebook,
        "policy_number": row.policy_number,
        "holder": row.holder,
        "peril": row.peril,
        "notified_on": row.notified_day.isoformat(),
        "state": row.state,
        "handler": row.handler,
        "turn": row.turn,
        "deadline": row.deadline,
        "clause": row.deadline_clause,
        "due": row.due,
        "working_days_left": due_day and store.reference.law().calendar.between(today, due_day),
        "overdue": row.overdue_at is not None and row.overdue_at <= now,
        "stalled": row.stalls_at is not None and row.stalls_at <= now,
        "days_idle": row.idle_since and (today - row.idle_since).days,
        "indemnity": None if row.indemnity is None else f"{row.indemnity:.2f}",
        "outstanding": f"{row.outstanding:.2f}",
        "reserve": f"{row.reserve:.2f}",
        "penalty": f"{penalty_on(row, today):.2f}",
        "lifted": row.deadlines_lifted,
        "to_confirm": row.to_confirm is not None,
        "penalty_taken_off": f"{row.to_confirm or ZERO:.2f}",
    }
