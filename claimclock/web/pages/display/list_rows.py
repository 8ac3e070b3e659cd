"""A list row in words. Nothing here replays a journal."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, tzinfo
from decimal import Decimal
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text, counted, days, roubles, working_days
from claimclock.law.calendar import Calendar
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.assessment import Idleness
from claimclock.store import files, lists, outbox
from claimclock.store.rows import due_of, penalty_on
from claimclock.store.tables import Record
from claimclock.web.pages.visit import Visit

PAGE, LAST_PAGE = 50, 200_000
Band = Literal["overdue", "today", "soon", "later"]


class TimeLeft(NamedTuple):
    band: Band
    words: Text


class Line(NamedTuple):
    row: Record
    peril: Text
    due: date | None
    left: TimeLeft | None
    idle_days: int | None
    stalled: bool
    reasons: list[Text]
    penalty: Decimal
    deadline: Text | None = None
    in_the_office: Text | None = None


class Listing(NamedTuple):
    lines: list[Line]
    page: int
    has_more: bool


def time_left(due: date, now: datetime, calendar: Calendar) -> TimeLeft:
    """`now` is in the policy's zone."""
    day, today = due.date() if isinstance(due, datetime) else due, now.date()
    if day < today:
        return TimeLeft("overdue", Text("просрочка {n}", "{n} overdue", n=days((today - day).days)))
    if isinstance(due, datetime) and due < now:
        return TimeLeft("overdue", Text("истёк сегодня", "ran out today"))
    if day == today:
        return TimeLeft("today", Text("сегодня", "today"))
    left = calendar.between(today, day)
    words = Text("ещё {n}", "{n} left", n=working_days(left) if left else days((day - today).days))
    return TimeLeft("soon" if left <= lists.SOON_WORKING_DAYS else "later", words)


def in_the_office(due: date, zone: tzinfo, office: tzinfo) -> Text | None:
    """When a term ends by the office's clock, if that is not the policy's."""
    moment = Moment.of(due, zone)
    end = moment.end(zone).astimezone(zone)
    if (local := end.astimezone(office)).utcoffset() == end.utcoffset():
        return None
    at = f"{local:%H:%M}" if local.date() == moment.day else local
    return Text("до {at} по времени офиса", "until {at} office time", at=at)


def listing(visit: Visit, connection: Connection, chosen: lists.Filter) -> Listing:
    """One row more than a page is read, which tells of a next page without counting."""
    asked = visit.query("page")
    number = min(max(int(asked), 1), LAST_PAGE) if asked.isdecimal() and len(asked) < 10 else 1
    rows = lists.list_claims(visit.store, connection, chosen, visit.now, PAGE + 1, (number - 1) * PAGE)
    return Listing(lines_of(visit, connection, rows[:PAGE], "undelivered" in chosen.views), number, len(rows) > PAGE)


def lines_of(visit: Visit, connection: Connection, rows: Sequence[Record], with_mail: bool = False) -> list[Line]:
    store, serials = visit.store, [row.serial for row in rows]
    calendar, uploads = store.reference.law().calendar, files.with_pending_uploads(connection, serials)
    mail = outbox.troubled_recipients(connection, serials) if with_mail else {}
    lines = []
    for row in rows:
        now, due, rulebook = (
            visit.now.astimezone(ZoneInfo(row.zone)),
            due_of(row),
            store.edition(connection, row.edition),
        )
        stalled = row.stalls_at is not None and row.stalls_at <= now
        reasons = list(_reasons(visit, row, rulebook, stalled))
        if row.serial in uploads:
            reasons.append(Text("Заявитель прислал файлы", "The claimant has sent files"))
        if mail.get(row.serial) == "":
            reasons.append(Text("Письмо не отправлено: нет адреса", "A letter has no address to go to"))
        elif row.serial in mail:
            reasons.append(Text("Не доставлено письмо на {to}", "A letter to {to} is undelivered", to=mail[row.serial]))
        lines.append(
            Line(
                row,
                rulebook.perils[row.peril].title,
                due,
                time_left(due, now, calendar) if due else None,
                (now.date() - row.idle_since).days if row.idle_since else None,
                stalled,
                reasons,
                penalty_on(row, now.date()),
                rulebook.deadline_title(row.deadline) if row.deadline else None,
                in_the_office(due, ZoneInfo(row.zone), store.settings.zone) if due else None,
            )
        )
    return lines


def _reasons(visit: Visit, row: Record, rulebook: Rulebook, stalled: bool) -> Iterator[Text]:
    if row.to_confirm:
        yield Text(
            "Ждёт подтверждения: снято {sum} пени",
            "To confirm: {sum} of penalty taken off",
            sum=roubles(row.to_confirm),
        )
    elif row.to_confirm is not None:
        yield Text("Запись ждёт подтверждения", "A step awaits confirmation")
    if stalled:
        limits = visit.store.settings.stall_limits
        by_turn = {"insurer": limits.insurer_working_days, "claimant": limits.claimant_working_days}
        yield Idleness(row.idle_since, row.stalls_at, row.turn, by_turn.get(row.turn, limits.deferral_days)).reason
    if row.deferred_since:
        ground = rulebook.deferral_grounds[row.deferral].title
        yield Text("Отсрочка с {day}: {why}", "Deferred since {day}: {why}", day=row.deferred_since, why=ground)
    if row.restarts > 1:
        times = counted(row.restarts, ("раз", "раза", "раз"), ("time", "times"))
        yield Text("Срок решения начинался заново {n}", "The decision's term was restarted {n}", n=times)
