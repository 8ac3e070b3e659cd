"""The working day's digests, and the warnings to admins."""

from collections.abc import Awaitable, Callable, Iterator
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection
from temporalio import activity

from claimclock.activities.failures import as_application_error
from claimclock.activities.messages import NextRound, Round
from claimclock.activities.staff_letters import staff_letter
from claimclock.activities.sweep import SweepActivities
from claimclock.basics.dates import DAY, midnight
from claimclock.basics.text import Text, joined, roubles
from claimclock.law.duties import standard_duties
from claimclock.law.statutes import cite
from claimclock.reference import Reference
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.review import Reviewed
from claimclock.store import access_log, board, lists, outbox, publications, tokens, waking
from claimclock.store.claims import Store
from claimclock.store.restrictions import WHOLE, Sight
from claimclock.store.rows import due_of, penalty_on
from claimclock.store.tables import Record
from claimclock.store.users import Staff, User
from claimclock.templates.letters import Letters

CLAIMS_A_DIGEST = 20
# Longer than any ordinary term; the next year's calendar is usually published by October.
CALENDAR_LEAD = 75 * DAY
IN_THE_TABLES = Text("на странице «Ставка и календарь»", "in the page 'Rate and calendar'")


def reference_warnings(reference: Reference, today: date) -> Iterator[Text]:
    """What is about to make dates or sums provisional."""
    law = reference.law()
    for year in sorted({today.year, (today + CALENDAR_LEAD).year}):
        if not law.calendar.is_published(year):
            yield Text(
                "Нет производственного календаря на {year} год, и сроки в нём предварительные. Внесите его {where}.",
                "There is no production calendar for {year}, so its due dates are provisional. Enter it {where}.",
                year=year,
                where=IN_THE_TABLES,
            )
    if reference.key_rate_runs_out(today):
        yield Text(
            "Ключевая ставка подтверждена по {day}; проценты за более поздние дни предварительные. Внесите её {where}.",
            "The key rate is confirmed through {day}; interest for later days is provisional. Enter it {where}.",
            day=law.key_rate.confirmed_through,
            where=IN_THE_TABLES,
        )
    if reference.problem:
        yield reference.problem.text


def deadline_line(title: Text, due: object, clause: str) -> Text:
    values = {"title": title, "due": due, "clause": cite(clause)}
    return Text("{title}: срок — по {due} ({clause}).", "{title}: due {due} ({clause}).", **values)


def listed(row: Record, today: date, rulebook: Rulebook | None = None) -> dict[str, Any]:
    """A list row as an item of a letter to staff. Without the row's edition, only standard deadlines have a title."""
    parts = []
    if row.deadline:
        duty = (rulebook.duties if rulebook else standard_duties()).get(row.deadline)
        title = duty.title if duty else Text("Срок по правилам страхования", "A deadline of the rulebook's own")
        parts.append(deadline_line(title, due_of(row), row.deadline_clause))
    if penalty := penalty_on(row, today):
        parts.append(Text("Пеня: {sum}.", "Penalty: {sum}.", sum=roubles(penalty)))
    if row.idle_since:
        parts.append(Text("Последнее действие: {day}.", "Last step: {day}.", day=row.idle_since))
    return {"id": row.id, "number": row.number, "holder": row.holder, "line": joined(parts)}


def _awaiting_confirmation(reviewed: Reviewed, rulebook: Rulebook) -> Text:
    entry, review = reviewed.entry, reviewed.review
    parts = [Text("{by}: «{step}».", "{by}: {step}.", by=entry.by or "—", step=entry.step.title)]
    for lifted in review.lifted:
        line = deadline_line(rulebook.deadline_title(lifted.deadline), lifted.due_at, lifted.clause)
        parts.append(Text("Снято нарушение. {line}", "A breach was lifted. {line}", line=line))
        if lifted.penalty:
            parts.append(Text("Пеня уменьшена на {sum}.", "Penalty taken off: {sum}.", sum=roubles(lifted.penalty)))
    if review.payees:
        parts.append(Text("Изменён получатель или его реквизиты.", "A payee's name or bank details changed."))
    return joined(parts)


async def _no_nudge(_claim_id: str) -> None:
    raise TypeError("UpkeepActivities needs `nudge` to run the sweep")


class UpkeepActivities(SweepActivities):
    """All that the department's routines run: the digests, and the sweep."""

    def __init__(self, store: Store, templates: Letters, nudge: Callable[[str], Awaitable[None]] = _no_nudge) -> None:
        super().__init__(store, nudge)
        self.settings, self.templates = store.settings, templates

    @activity.defn
    def send_digests(self, turn: Round) -> NextRound:
        """After downtime, only today's goes out, and only while the office is open."""
        now, office = turn.now, self.settings.office(self.store.reference.law().calendar)
        with as_application_error():
            with self.store.db.read() as connection:
                letters = list(self._letters(connection, now)) if office.is_open(now) else []
            with self.store.db.write() as connection:
                for letter in letters:
                    outbox.queue(connection, letter, now)
                tokens.forget_expired(connection, now)
                if days := self.settings.access_log_days:
                    access_log.forget_before(connection, now - days * DAY)
                waking.mark(connection, waking.overslept(now))
        return NextRound(at=office.next_morning(now))

    def _letters(self, connection: Connection, now: datetime) -> Iterator[outbox.Letter]:
        today = now.astimezone(self.settings.zone).date()
        staff, tonight = Staff(connection, today), midnight(today + DAY, self.settings.zone)
        supervisors = staff.supervisors()
        department = self._digest(connection, now, today, (), WHOLE) if supervisors else None
        for user in staff.active:
            if user in supervisors and user.supervises:
                values = department
            else:
                handlers = () if user in supervisors else tuple(staff.covered_by(user.login))
                values = self._digest(connection, now, today, handlers, Sight(user))
            if values and not user.is_absent(today):
                yield staff_letter(self.settings, self.templates, user, "digest", str(today), values, tonight)
        library = self.store.reference.library(publications.published(connection))
        if warnings := [*reference_warnings(self.store.reference, today), *library.warnings()]:
            admins: list[User] = staff.admins() or supervisors
            for admin in admins:
                week = f"{today:%G-%V}"
                yield staff_letter(
                    self.settings, self.templates, admin, "warning", week, {"warnings": warnings}, now + 7 * DAY
                )

    def _digest(
        self, connection: Connection, now: datetime, today: date, handlers: tuple[str, ...], sight: Sight
    ) -> dict[str, Any] | None:
        to_confirm, waiting = ([], 0) if handlers else self._to_confirm(connection, now, sight)
        if not waiting and not lists.count_claims(
            self.store, connection, lists.Filter(("open",), handlers=handlers), now
        ):
            return None
        urgent: dict[str, Record] = {}
        for view in ("overdue", "due_soon", "stalled"):
            chosen = lists.Filter((view,), handlers=handlers, sight=sight)
            urgent |= {row.id: row for row in lists.list_claims(self.store, connection, chosen, now, CLAIMS_A_DIGEST)}
        return {
            "day": today,
            "department": not handlers,
            "counts": board.view_counts(self.store, connection, now, handlers),
            "penalty": board.penalty_totals(connection, today, handlers),
            "claims": [listed(row, today, self.store.edition(connection, row.edition)) for row in urgent.values()],
            "more": 0,
            "to_confirm": to_confirm,
            "more_to_confirm": waiting - len(to_confirm),
            "taken_off": board.penalty_taken_off(connection) if waiting else None,
        }

    def _to_confirm(self, connection: Connection, now: datetime, sight: Sight) -> tuple[list[dict[str, Any]], int]:
        """The first claims with a step that awaits a supervisor, closed ones too, and how many there are in all."""
        chosen, items = lists.Filter(("to_confirm",), sight=sight), []
        for row in lists.list_claims(self.store, connection, chosen, now, CLAIMS_A_DIGEST):
            assessment = self.store.assess(self.store.load(connection, row.id), now)
            line = joined(_awaiting_confirmation(each, assessment.facts.rulebook) for each in assessment.to_confirm)
            items.append({"id": row.id, "number": row.number, "holder": row.holder, "line": line})
        return items, lists.count_claims(self.store, connection, chosen, now)
