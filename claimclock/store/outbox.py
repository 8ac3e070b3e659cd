"""Letters waiting to go, and the alerts for staff that are gathered into letters."""

import re
import secrets
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, bindparam, case, func, select, union

from claimclock.store import tokens
from claimclock.store.database import get_mark, insert_if_new, set_mark
from claimclock.store.tables import Record, claims, notices, outbox

QUEUED, SENT, FAILED, CANCELLED = "queued", "sent", "failed", "cancelled"
# The kind of the alerts that wait while their claim is typed in. They go in one letter, whatever each is about.
HELD = "held"
# The `addressee` of a letter that goes to its address come what may. Others name a party's role, or `user:LOGIN`.
AS_ADDRESSED = "address"
# The kind of a letter that a handler wrote.
WRITTEN = "written"
UNCONFIRMED = "the server did not confirm it, so it may have been delivered"
_REMOVED_LINK = "/status/REMOVED"
_SENDER_REFUSAL = "sender_refusal"
_SECRET_LINK = re.compile(r"/status/cc[\w-]{43}")
IS_QUEUED = outbox.c.status == QUEUED
# A failed letter may yet go, until someone dismisses it.
MAY_GO = IS_QUEUED | outbox.c.troubled.is_(True)
UNGATHERED = notices.c.letter.is_(None)
# By the claim alone: asked for a status too, SQLite may walk every queued letter instead.
_OF_CLAIM = select(
    outbox.c.id, outbox.c.kind, outbox.c.entry, outbox.c.alert, outbox.c.status, outbox.c.troubled
).where(outbox.c.claim == bindparam("claim"))
_NOTICES_OF_CLAIM = select(notices.c.id, notices.c.alert, notices.c.letter).where(notices.c.claim == bindparam("claim"))
_HELD = (notices.c.claim == bindparam("this"), notices.c.kind == HELD)
_HELD_OF_CLAIM = select(notices.c.id, notices.c.letter).where(*_HELD)
_NOTICES_LOCKED = _NOTICES_OF_CLAIM.with_for_update()


class Letter(NamedTuple):
    """`key` is stable: it keeps a letter from being queued twice."""

    key: str
    kind: str
    recipient: str
    subject: str
    text: str
    html: str
    claim: int | None = None
    entry: int | None = None
    alert: str | None = None
    paper: int | None = None
    expires_at: datetime | None = None
    addressee: str | None = None


def queue(connection: Connection, letter: Letter, now: datetime) -> int | None:
    """None if a letter with that key was queued before."""
    row = letter._asdict() | {"created_at": now, "send_at": now, "status": QUEUED, "attempts": 0}
    row["message_id"] = secrets.token_hex(16)
    return connection.scalar(insert_if_new(connection, outbox).returning(outbox.c.id), row)


def _cancel(connection: Connection, *which: ColumnElement[bool], among: ColumnElement[bool] = IS_QUEUED) -> None:
    """Alerts that a cancelled letter carried are free to go in another."""
    change = outbox.update().where(among, *which).values(status=CANCELLED, troubled=None)
    if cancelled := connection.scalars(change.returning(outbox.c.id)).all():
        connection.execute(notices.update().where(notices.c.letter.in_(cancelled)).values(letter=None))


def cancel(connection: Connection, letter: int) -> None:
    _cancel(connection, outbox.c.id == letter, among=MAY_GO)


def update(connection: Connection, letter: int, **values: Any) -> None:
    connection.execute(outbox.update().where(outbox.c.id == letter).values(values))


def _queued_for(connection: Connection, claim: int) -> list[Record]:
    return [letter for letter in connection.execute(_OF_CLAIM, {"claim": claim}) if letter.status == QUEUED]


def cancel_for(connection: Connection, claim: int, outdated: Callable[[Record], bool]) -> None:
    """Cancel the claim's letters that may yet go and are `outdated`, judged by their kind, entry or alert."""
    letters = connection.execute(_OF_CLAIM, {"claim": claim}).all()
    if ids := [letter.id for letter in letters if (letter.status == QUEUED or letter.troubled) and outdated(letter)]:
        _cancel(connection, outbox.c.id.in_(ids), among=MAY_GO)


def withdraw(connection: Connection, claim: int, alerts: Collection[str]) -> None:
    """These alerts are no longer true: what has not gone out yet never will."""
    cancel_for(connection, claim, lambda letter: letter.alert in alerts)
    if untrue := [each for each in connection.execute(_NOTICES_LOCKED, {"claim": claim}) if each.alert in alerts]:
        _cancel(connection, outbox.c.id.in_([each.letter for each in untrue if each.letter]))
        connection.execute(notices.delete().where(notices.c.id.in_([each.id for each in untrue]), UNGATHERED))


def _held(connection: Connection, claim: int) -> list[int]:
    return [notice.id for notice in connection.execute(_HELD_OF_CLAIM, {"this": claim}) if notice.letter is None]


def holds_alerts(connection: Connection, claim: int) -> bool:
    return bool(_held(connection, claim))


def hold_until(connection: Connection, claim: int, until: datetime) -> bool:
    """False if none of the claim's alerts is held."""
    if held := _held(connection, claim):
        postpone_alerts(connection, held, until)
    return bool(held)


def hold_for_typist(connection: Connection, claim_id: str, until: datetime) -> None:
    """A person has just registered the claim, and needs longer than a program to enter its first step."""
    hold_until(
        connection, connection.execute(select(claims.c.serial).where(claims.c.id == claim_id)).scalar_one(), until
    )


def postpone_alerts(connection: Connection, ids: Sequence[int], until: datetime) -> None:
    connection.execute(notices.update().where(notices.c.id.in_(ids)).values(send_at=until))


def pass_on(connection: Connection, waiting: Sequence[Record], logins: Sequence[str]) -> None:
    """Give these alerts to other people, but for those who have them already."""
    taken = notices.delete().where(notices.c.id.in_([each.id for each in waiting]), UNGATHERED).returning(notices)
    for notice in connection.execute(taken).all():
        same = (notices.c.claim == notice.claim, notices.c.alert == notice.alert)
        told = set(connection.scalars(select(notices.c.login).where(*same)))
        copy = {name: value for name, value in notice._asdict().items() if name != "id"}
        for login in (login for login in logins if login not in told):
            connection.execute(notices.insert(), copy | {"login": login})


def drop_expired(connection: Connection, now: datetime) -> None:
    _cancel(connection, outbox.c.expires_at <= now)
    connection.execute(notices.delete().where(UNGATHERED, notices.c.expires_at <= now))


def ripe_groups(connection: Connection, now: datetime) -> Sequence[Record]:
    """Each recipient and kind whose oldest alert has waited its time."""
    query = select(notices.c.login, notices.c.kind).where(UNGATHERED).group_by(notices.c.login, notices.c.kind)
    return connection.execute(query.having(func.min(notices.c.send_at) <= now)).all()


def notices_for(connection: Connection, login: str, kind: str) -> Sequence[Record]:
    query = select(notices).where(UNGATHERED, notices.c.login == login, notices.c.kind == kind)
    return connection.execute(query.order_by(notices.c.id).limit(10_000)).all()


def queue_gathered(connection: Connection, letter: Letter, told: Sequence[Record]) -> None:
    """Does nothing if one of the alerts was withdrawn meanwhile; the next round gathers the rest."""
    these = notices.c.id.in_([notice.id for notice in told])
    # SQLite may have given a withdrawn alert's id to a new one.
    still = connection.execute(
        select(notices.c.id, notices.c.claim, notices.c.alert).where(these, UNGATHERED).with_for_update()
    )
    if {tuple(each) for each in still} != {(each.id, each.claim, each.alert) for each in told}:
        return
    # It takes its oldest alert's place in the queue, ahead of what was written since.
    if queued := queue(connection, letter, min(notice.send_at for notice in told)):
        connection.execute(notices.update().where(these).values(letter=queued))


def carries_alerts(connection: Connection, letter: int) -> bool:
    return connection.scalar(select(notices.c.id).where(notices.c.letter == letter).limit(1)) is not None


def due_ids(connection: Connection, now: datetime, most: int) -> Sequence[int]:
    query = select(outbox.c.id).where(IS_QUEUED, outbox.c.send_at <= now).order_by(outbox.c.send_at, outbox.c.id)
    return connection.scalars(query.limit(most)).all()


def next_time(connection: Connection, *, letters_too: bool) -> datetime | None:
    times = [connection.scalar(select(func.min(notices.c.send_at)).where(UNGATHERED))]
    if letters_too:
        times.append(connection.scalar(select(func.min(outbox.c.send_at)).where(IS_QUEUED)))
    return min(filter(None, times), default=None)


def record_attempt(connection: Connection, letter_ids: Sequence[int], **outcome: Any) -> None:
    # A letter cancelled while it was on the wire stays cancelled, unless it did arrive.
    which = [outbox.c.id.in_(letter_ids), *([] if outcome.get("status") == SENT else [IS_QUEUED])]
    connection.execute(outbox.update().where(*which).values(attempts=outbox.c.attempts + 1, **outcome))


def record_outcome(connection: Connection, letter: Record, outcome: dict[str, Any]) -> None:
    """Of the attempt at `letter` as it then stood. One that was readdressed meanwhile has yet to reach its reader."""
    arrived = outcome.get("status") == SENT
    which = [outbox.c.id == letter.id, outbox.c.recipient == letter.recipient, *([] if arrived else [IS_QUEUED])]
    connection.execute(outbox.update().where(*which).values(outcome))
    if arrived and sender_refusal(connection):
        set_sender_refusal(connection, "")


def record_outage(connection: Connection, waiting: Sequence[int], error: str, retry_at: datetime) -> None:
    """The server could not be used for these letters. One that may have been delivered goes on saying so."""
    said = case((outbox.c.error.startswith(UNCONFIRMED), outbox.c.error), else_=error)
    tried = {"error": said, "troubled": True, "attempts": outbox.c.attempts + 1}
    connection.execute(outbox.update().where(outbox.c.id.in_(waiting), IS_QUEUED).values(tried))
    # To the back of the queue, in case this one letter is what the server chokes on.
    connection.execute(outbox.update().where(outbox.c.id == waiting[0], IS_QUEUED).values(send_at=retry_at))


def is_unconfirmed(letter: Record) -> bool:
    return bool(letter.error and letter.error.startswith(UNCONFIRMED))


def may_have_arrived(letter: Record) -> bool:
    """It was sent, is on the wire now, or was handed over and never confirmed."""
    on_the_wire = letter.status == QUEUED and letter.attempts > 0 and not letter.error
    return bool(letter.status == SENT or on_the_wire or is_unconfirmed(letter))


def sender_refusal(connection: Connection) -> str:
    """What the server said, if it has refused the sender since it last took a letter."""
    return get_mark(connection, _SENDER_REFUSAL) or ""


def set_sender_refusal(connection: Connection, reply: str) -> None:
    set_mark(connection, _SENDER_REFUSAL, reply)


def without_links(letter: Record) -> dict[str, str]:
    """Its `text` and `html` with the claimant's secret taken out. Only a letter that has yet to go needs it."""
    return {part: _SECRET_LINK.sub(_REMOVED_LINK, getattr(letter, part)) for part in ("text", "html")}


def by_message_id(connection: Connection, ids: Iterable[str]) -> Record | None:
    """The latest letter that has one of these ids, each as in a header or bare."""
    ours = [own for each in ids if re.fullmatch("[0-9a-f]{32}", own := each.strip("<> ").partition("@")[0].lower())]
    query = select(outbox).where(outbox.c.message_id.in_(ours[-100:])).order_by(outbox.c.id.desc())
    return connection.execute(query.limit(1)).first()


def mark_undelivered(connection: Connection, letter: int, reason: str, recipient: str | None = None) -> bool:
    """A letter that the server took has come back. False if that is known already.

    `recipient` is the mailbox that failed, which is another one if the letter was forwarded.
    """
    found = connection.execute(select(outbox).where(outbox.c.id == letter).with_for_update()).first()
    if not found or not may_have_arrived(found) or found.status == CANCELLED:
        return False
    said = reason if not recipient or recipient.casefold() == found.recipient.casefold() else f"{recipient}: {reason}"
    error = " ".join(said.split())[:500] or "it came back undelivered"
    # `sent_at` tells the next attempt that it is another message.
    update(connection, letter, status=FAILED, troubled=True, error=error, sent_at=found.sent_at or found.send_at)
    return True


def renew(connection: Connection, letter: Record, now: datetime, link_until: datetime) -> None:
    """A letter that came back goes again as a new message, with a new link in place of the one that was taken out."""
    values = {"message_id": secrets.token_hex(16), "sent_at": None}
    if letter.claim and _REMOVED_LINK in letter.text:
        secret = tokens.issue(
            connection, "link", now, claim=letter.claim, label=letter.recipient, expires_at=link_until
        )
        values |= {part: getattr(letter, part).replace(_REMOVED_LINK, f"/status/{secret}") for part in ("text", "html")}
    update(connection, letter.id, **values)


def send_again(connection: Connection, letter: int, recipient: str | None, now: datetime) -> None:
    """Put a failed letter back in the queue, to a corrected address if one is given."""
    values = {"status": QUEUED, "send_at": now, "error": None, "troubled": None}
    found = connection.execute(select(outbox).where(outbox.c.id == letter, outbox.c.troubled).with_for_update()).first()
    if not found:
        return
    if recipient and recipient != found.recipient:
        values |= {"addressee": AS_ADDRESSED} | readdressed(connection, found, recipient)
    connection.execute(outbox.update().where(outbox.c.id == letter).values(values))


def readdressed(connection: Connection, letter: Record, address: str) -> dict[str, str]:
    """Its columns for `address`. The link in it is replaced, since an earlier attempt may have delivered it."""
    parts = {"text": letter.text, "html": letter.html}
    for link in set(_SECRET_LINK.findall(letter.text + letter.html)):
        secret = link.rpartition("/")[2]
        if fresh := tokens.replace_link(connection, letter.claim, secret, address):
            parts = {name: part.replace(secret, fresh) for name, part in parts.items()}
    return parts | {"recipient": address}


def dismiss(connection: Connection, letter: int) -> None:
    """Someone has dealt with a failed letter another way. It stays on the claim as failed."""
    connection.execute(outbox.update().where(outbox.c.id == letter, outbox.c.status == FAILED).values(troubled=None))


def has_waiting(connection: Connection, claim: int) -> bool:
    return bool(_queued_for(connection, claim)) or any(
        notice.letter is None for notice in connection.execute(_NOTICES_OF_CLAIM, {"claim": claim}).all()
    )


def letters_of(connection: Connection, claim: int) -> Sequence[Record]:
    """To the claimant (`claim` is set) and to staff, without their bodies."""
    columns = [column for column in outbox.c if column.name not in ("text", "html")]
    ids = union(
        select(outbox.c.id).where(outbox.c.claim == claim), select(notices.c.letter).where(notices.c.claim == claim)
    )
    return connection.execute(select(*columns).where(outbox.c.id.in_(ids)).order_by(outbox.c.id)).all()


def with_troubled_mail() -> ColumnElement[bool]:
    troubled = outbox.c.troubled.is_(True)
    to_staff = select(notices.c.claim).where(notices.c.letter.in_(select(outbox.c.id).where(troubled)))
    return claims.c.serial.in_(union(select(outbox.c.claim).where(troubled), to_staff))


def troubled(connection: Connection, most: int) -> Sequence[Record]:
    """The latest first, without their bodies."""
    columns = [column for column in outbox.c if column.name not in ("text", "html")]
    query = select(*columns).where(outbox.c.troubled.is_(True)).order_by(outbox.c.id.desc())
    return connection.execute(query.limit(most)).all()


def count_troubled(connection: Connection) -> int:
    return connection.execute(select(func.count()).where(outbox.c.troubled.is_(True))).scalar_one()


def troubled_recipients(connection: Connection, serials: Sequence[int]) -> dict[int, str]:
    """For each of these claims that has undelivered mail, one address that it is for."""
    to_claimants = select(outbox.c.claim, outbox.c.recipient).where(outbox.c.claim.in_(serials))
    to_staff = (
        select(notices.c.claim, outbox.c.recipient).join_from(notices, outbox).where(notices.c.claim.in_(serials))
    )
    query = union(*(each.where(outbox.c.troubled.is_(True)) for each in (to_claimants, to_staff)))
    return {row.claim: row.recipient for row in connection.execute(query)}


def claim_of(connection: Connection, letter: Record) -> Record | None:
    """The id and number of the claim whose claimant the letter is to."""
    return connection.execute(select(claims.c.id, claims.c.number).where(claims.c.serial == letter.claim)).first()


def counts(connection: Connection) -> dict[str, int]:
    def count(which: ColumnElement[bool]) -> int:
        return connection.execute(select(func.count()).select_from(outbox).where(which)).scalar_one()

    return {"queued": count(IS_QUEUED), "troubled": count(outbox.c.troubled.is_(True))}
