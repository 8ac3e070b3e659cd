"""Lists of claims, read from the list rows alone."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal, NamedTuple, get_args
from zoneinfo import ZoneInfo

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Select,
    and_,
    case,
    cast,
    false,
    func,
    or_,
    select,
    type_coerce,
)

from claimclock.basics.dates import DAY, midnight
from claimclock.basics.numbers import ZERO
from claimclock.states.state import State
from claimclock.store import collisions, cursors, outbox
from claimclock.store.claims import Store
from claimclock.store.restrictions import WHOLE, Sight
from claimclock.store.rows import CANCELLED, CONTACT, RATE_UNIT, due_of, penalty_on, phone_digits, words
from claimclock.store.tables import Record, attachments, claim_words, claims, users

View = Literal[
    "open", "overdue", "due_soon", "stalled", "long_deferred", "unassigned", "undelivered", "approval", "restarted",
    "penalty", "uploads", "to_confirm", "same_number", "cancelled",
]  # fmt: skip
VIEWS: tuple[View, ...] = get_args(View)
Sort = Literal["notified", "holder", "due", "indemnity", "registered"]
SORTS: dict[Sort, ColumnElement[Any]] = {
    "notified": claims.c.notified_day,
    "holder": claims.c.holder,
    "due": claims.c.overdue_at,
    "indemnity": claims.c.indemnity,
    "registered": claims.c.serial,
}
_VIEW_ORDERS: dict[View, ColumnElement[Any]] = {
    "to_confirm": claims.c.to_confirm,
    "stalled": claims.c.stalls_at,
    "long_deferred": claims.c.deferred_since,
    "overdue": claims.c.overdue_at,
    "due_soon": claims.c.overdue_at,
}
# Every other list is of open claims, and so can hold no cancelled one.
_WITH_CLOSED = {"undelivered", "uploads", "to_confirm", "same_number"}
_PHONE = re.compile(r"\+?(?:[ ().\-‐-―]*[0-9]){6,15}")
SHORTEST_CONTACT_WORD = 3
SOON_WORKING_DAYS = 2
MOST_WORDS = 8
# A word that begins more claims' words than this is quicker to meet by scanning from the newest claim.
COMMON_WORD = 500
IS_OPEN = claims.c.urgency.is_not(None)
NOT_CANCELLED = claims.c.dropped.is_distinct_from(CANCELLED)


@dataclass(frozen=True)
class Filter:
    """Every part that is given must hold. A word of `text` matches the beginning of a word, in any letter case."""

    views: tuple[View, ...] = ()
    without: tuple[View, ...] = ()
    state: State | None = None
    handlers: tuple[str, ...] = ()
    rulebook: str | None = None
    text: str = ""
    # The first and last days of notice.
    since: date | None = None
    through: date | None = None
    sort: Sort | None = None
    descending: bool = False
    sight: Sight = WHOLE


class Totals(NamedTuple):
    claims: int
    indemnity: Decimal
    outstanding: Decimal
    reserve: Decimal
    penalty: Decimal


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
            deactivated = select(users.c.login).where(users.c.active.is_(False) | (users.c.role == "auditor"))
            return (claims.c.handler.is_(None) & IS_OPEN) | (claims.c.handler.in_(deactivated) & IS_OPEN)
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
        case "cancelled":
            return claims.c.dropped == CANCELLED


def _conditions(store: Store, connection: Connection, chosen: Filter, now: datetime) -> list[ColumnElement[bool]]:
    found = [chosen.sight.over(claims.c.serial), *(view_condition(store, view, now) for view in chosen.views)]
    found += [~func.coalesce(view_condition(store, view, now), false()) for view in chosen.without]
    if chosen.state:
        found.append(claims.c.state == chosen.state.value)
    if chosen.handlers:
        found.append(claims.c.handler.in_([login for login in chosen.handlers if login.isprintable()]))
    if chosen.rulebook:
        found.append(claims.c.rulebook == chosen.rulebook if chosen.rulebook.isprintable() else false())
    if chosen.since:
        found.append(claims.c.notified_day >= chosen.since)
    if chosen.through:
        found.append(claims.c.notified_day <= chosen.through)
    # A cancelled claim is in no list but its own. Only its number is indexed, so a search finds it by that.
    if _WITH_CLOSED.issuperset(chosen.views) and (chosen.views or not chosen.text.strip()):
        found.append(NOT_CANCELLED)
    if not (text := chosen.text.strip()[:300]):
        return found
    matching = _matching(connection, text)
    if _PHONE.fullmatch(text):
        matching |= claims.c.serial.in_(_with_word(CONTACT + phone_digits(text)).limit(COMMON_WORD))
    return [*found, matching]


def _with_word(beginning: str) -> Select[Any]:
    word = claim_words.c.word
    return select(claim_words.c.claim).where(word >= beginning, word < beginning + "\U0010ffff")


def _matching(connection: Connection, text: str) -> ColumnElement[bool]:
    """The rarest word picks the candidates from the index, and the others are checked on those."""
    asked = list(dict.fromkeys(words(text.replace("№", " "))))[:MOST_WORDS]
    if not asked:
        return false()
    in_contacts = "@" in text or any(word.isalpha() and len(word) >= SHORTEST_CONTACT_WORD for word in asked)
    marks = ("", CONTACT) if in_contacts else ("",)
    matches = [or_(*(claims.c.search.contains(f" {mark}{word}") for mark in marks)) for word in asked]
    rarest: Sequence[int] | None = None
    for word in sorted(asked, key=len, reverse=True):
        found = [each for mark in marks for each in connection.scalars(_with_word(mark + word).limit(COMMON_WORD + 1))]
        if len(found) <= COMMON_WORD and (rarest is None or len(found) < len(rarest)):
            rarest = found
        if rarest is not None and len(rarest) <= 20:
            break
    return and_(*matches) if rarest is None else and_(claims.c.serial.in_(rarest), *matches)


def _order(chosen: Filter) -> cursors.Order:
    if chosen.sort:
        return cursors.Order(SORTS[chosen.sort], claims.c.serial, chosen.descending)
    if not chosen.views:
        return cursors.Order(claims.c.serial, claims.c.serial, descending=True)
    view = chosen.views[0]
    return cursors.Order(_VIEW_ORDERS.get(view, claims.c.urgency), claims.c.serial, descending=view == "to_confirm")


def _query(
    store: Store, connection: Connection, chosen: Filter, now: datetime, after: str | None = None
) -> Select[Any]:
    return _order(chosen).applied(select(claims).where(*_conditions(store, connection, chosen, now)), after)


def list_claims(
    store: Store,
    connection: Connection,
    chosen: Filter,
    now: datetime,
    limit: int = 50,
    offset: int = 0,
    after: str | None = None,
) -> Sequence[Record]:
    """A view comes most urgent first; anything else, newest first. `after` is from `cursor_after`."""
    return connection.execute(_query(store, connection, chosen, now, after).limit(limit).offset(offset)).all()


def cursor_after(chosen: Filter, row: Record) -> str:
    order = _order(chosen)
    return order.cursor.write(row._mapping[order.column], row.serial)


def serials(store: Store, connection: Connection, chosen: Filter, now: datetime) -> Select[Any]:
    return select(claims.c.serial).where(*_conditions(store, connection, chosen, now))


def each_claim(store: Store, connection: Connection, chosen: Filter, now: datetime) -> Iterator[Record]:
    yield from connection.execute(_query(store, connection, chosen, now).execution_options(yield_per=1000))


def count_claims(store: Store, connection: Connection, chosen: Filter, now: datetime) -> int:
    query = select(func.count()).select_from(claims).where(*_conditions(store, connection, chosen, now))
    return connection.execute(query).scalar_one()


def kopecks_of_penalty(day: date) -> ColumnElement[int]:
    """`rows.penalty_on`, for the database to add up."""
    days, per_kopeck = day.toordinal() + 1 - claims.c.penalty_from, RATE_UNIT // 100
    accrued = case((days > 0, (claims.c.penalty_rate * days + per_kopeck // 2) // per_kopeck), else_=0)
    owed = type_coerce(claims.c.penalty_base, BigInteger) + cast(accrued, BigInteger)
    most = type_coerce(claims.c.penalty_most, BigInteger)
    return case((owed > most, most), (owed < 0, 0), else_=owed)


def totals(store: Store, connection: Connection, chosen: Filter, now: datetime) -> Totals:
    """Of every page of the list."""
    penalty = case((claims.c.owes_penalty, kopecks_of_penalty(now.astimezone(store.settings.zone).date())))
    sums = map(func.sum, (claims.c.indemnity, claims.c.outstanding, claims.c.reserve, penalty))
    query = select(func.count(), *sums).where(*_conditions(store, connection, chosen, now))
    # A search may find a cancelled claim, whose sums are all nil.
    count, indemnity, outstanding, reserve, kopecks = connection.execute(query).one()
    return Totals(count, indemnity or ZERO, outstanding or ZERO, reserve or ZERO, Decimal(kopecks or 0).scaleb(-2))


def is_broad_search(store: Store, connection: Connection, chosen: Filter, now: datetime) -> bool:
    """Its totals would need a scan of every claim, where its first page needs only the newest."""
    if not chosen.text.strip():
        return False
    return connection.scalar(serials(store, connection, chosen, now).limit(1).offset(COMMON_WORD)) is not None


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
        "cancelled": row.dropped == CANCELLED,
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
