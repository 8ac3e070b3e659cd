"""What a new edition would do to the open claims that were opened under another. Nothing here writes."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, func, select

from claimclock.authoring.differences import Difference, changed
from claimclock.basics.errors import ClaimclockError
from claimclock.basics.text import Text, joined, roubles
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.assessment import Assessment
from claimclock.states.explanations import STATUS_TITLES
from claimclock.states.steps import Step, read_step
from claimclock.store.claims import Store, Stored
from claimclock.store.lists import IS_OPEN
from claimclock.store.tables import claims


class Move(NamedTuple):
    """`obstacle` says why the claim cannot move. `version` is the claim's, as this was worked out."""

    serial: int
    id: str
    number: str
    edition: str
    version: str
    changes: list[Difference]
    obstacle: Text | None = None


def step_to(edition: str, reason: str) -> Step:
    return read_step({"step": "change_edition", "edition": edition, "reason": reason})


def count_behind(connection: Connection, book: Rulebook, after: int = 0) -> int:
    return connection.execute(select(func.count()).select_from(claims).where(_behind(book, after))).scalar_one()


def behind(connection: Connection, book: Rulebook, after: int = 0, most: int | None = None) -> dict[str, str]:
    """The ids and numbers of open claims under another edition, oldest first, from the serial `after`."""
    query = select(claims.c.id, claims.c.number).where(_behind(book, after)).order_by(claims.c.serial).limit(most)
    return {row.id: row.number for row in connection.execute(query)}


def earlier_editions(store: Store, book: Rulebook) -> list[Rulebook]:
    """Those that open claims are still under."""
    with store.db.read() as connection:
        editions = connection.scalars(select(claims.c.edition).where(_behind(book, 0)).distinct()).all()
        return [store.edition(connection, edition) for edition in sorted(editions)]


def moves(store: Store, book: Rulebook, now: datetime, *, after: int = 0, most: int | None = None) -> Iterator[Move]:
    with store.db.read() as connection:
        ids = behind(connection, book, after, most)
    for claim_id in ids:
        with store.db.read() as connection:
            stored = store.load(connection, claim_id)
        yield move_of(store, stored, book, now)


def move_of(store: Store, stored: Stored, book: Rulebook, now: datetime) -> Move:
    row, before, claim = stored.row, store.assess(stored, now), stored.claim.copy()
    move = Move(row.serial, row.id, row.number, row.edition, stored.version, [])
    try:
        claim.take(step_to(book.edition, "preview"), before.now, None, stored.others, rulebook=book)
    except ClaimclockError as error:
        return move._replace(obstacle=error.text)
    after = Assessment(claim, before.now, stored.others, before.limits)
    titles = {
        each.name: one.facts.rulebook.deadline_title(each.name) for one in (before, after) for each in one.deadlines
    }
    return move._replace(changes=changed(_figures(before, titles), _figures(after, titles)))


def _behind(book: Rulebook, after: int) -> ColumnElement[bool]:
    return IS_OPEN & (claims.c.rulebook == book.name) & (claims.c.edition != book.edition) & (claims.c.serial > after)


def _figures(assessment: Assessment, titles: dict[str, Text]) -> dict[Text, Text | None]:
    figures: dict[Text, Text | None] = {}
    for each in assessment.deadlines:
        repeat = each.key.partition(":")[2]
        title = titles[each.name] if repeat == "1" else joined([titles[each.name], f"({repeat})"])
        figures[title] = joined([*([each.due.value] if each.due else []), STATUS_TITLES[each.status]], ", ")
    sums = {
        Text("Возмещение", "Indemnity"): assessment.indemnity,
        Text("Дополнительный акт", "Supplementary act"): assessment.draft.indemnity
        if assessment.draft and assessment.facts.acts
        else None,
        Text("Пеня", "Penalty"): assessment.penalty.amount or None if assessment.penalty else None,
    }
    figures |= {title: None if amount is None else roubles(amount) for title, amount in sums.items()}
    figures[Text("Покрытие", "Cover")] = assessment.cover_gap.reason if assessment.cover_gap else None
    awaited = [assessment.facts.rulebook.document_title(name) for name in sorted(assessment.facts.outstanding)]
    figures[Text("Ожидаемые документы", "Documents awaited")] = joined(awaited, "; ") if awaited else None
    return figures
