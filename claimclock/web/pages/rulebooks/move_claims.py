"""A supervisor moves open claims to the edition in use, having seen what that does to each."""

from typing import NamedTuple

from fastapi import APIRouter, Response

from claimclock.authoring import differences, moving
from claimclock.basics.errors import BadInput, ClaimclockError, Conflict, Stale, Unavailable
from claimclock.basics.text import Text
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.steps import Step
from claimclock.web.pages.render import page
from claimclock.web.pages.rulebooks.catalogue import named
from claimclock.web.pages.visit import Supervisor, Visit

router = APIRouter()
CLAIMS_AT_ONCE = 200
NO_ANSWER = Text("Сервис не ответил; повторите.", "The service did not answer; try again.")
CHANGED = Text(
    "Дело изменилось, пока список был открыт. Посмотрите его ещё раз.",
    "The claim changed while the list was open. Look at it again.",
)


class Outcome(NamedTuple):
    id: str
    number: str
    failure: Text | None = None


@router.get("/rulebooks/{name}/claims")
def show_moves(visit: Supervisor, name: str) -> Response:
    return _listed(visit, named(visit.store.reference.library(), name))


@router.post("/rulebooks/{name}/claims")
def move(visit: Supervisor, name: str) -> Response:
    book = named(visit.store.reference.library(), name)
    shown = [field.removeprefix("version.") for field in visit.form if field.startswith("version.")]
    chosen = shown if visit.posted("all") else [each for each in shown if each in visit.form.get("claim", ())]
    try:
        if not 0 < len(chosen) <= CLAIMS_AT_ONCE:
            raise BadInput.at("", Text("Отметьте от 1 до {most} дел.", "Tick 1 to {most} claims.", most=CLAIMS_AT_ONCE))
        if visit.posted("edition") != book.edition:
            raise Conflict(Text("Действующая редакция сменилась.", "The edition in use has changed."))
        step = moving.step_to(book.edition, visit.posted("reason"))
    except (BadInput, Conflict) as error:
        return _listed(visit, book, error)
    outcomes: list[Outcome] = []
    for claim_id in chosen:
        # After one timeout, the rest would only wait as long each.
        is_away = any(each.failure is NO_ANSWER for each in outcomes)
        outcomes.append(_move_one(visit, claim_id, book, step, give_up=is_away))
    status = 503 if any(each.failure is NO_ANSWER for each in outcomes) else 200
    return page(visit, "rulebooks/moved.html", status, book=book, outcomes=outcomes)


def _move_one(visit: Visit, claim_id: str, book: Rulebook, step: Step, *, give_up: bool) -> Outcome:
    row = visit.load(claim_id).row
    if row.edition == book.edition:
        return Outcome(row.id, row.number)
    if give_up:
        return Outcome(row.id, row.number, NO_ANSWER)
    try:
        visit.take(row.id, step, visit.posted(f"version.{claim_id}"))
    except ClaimclockError as error:
        why = CHANGED if isinstance(error, Stale) else NO_ANSWER if isinstance(error, Unavailable) else error.text
        return Outcome(row.id, row.number, why)
    return Outcome(row.id, row.number)


def _listed(visit: Visit, book: Rulebook, error: ClaimclockError | None = None) -> Response:
    store, after = visit.store, visit.query("after")[:15]
    serial = int(after) if after.isascii() and after.isdecimal() else 0
    with store.db.read() as connection:
        behind = moving.count_behind(connection, book, serial)
    return page(
        visit,
        "rulebooks/moves.html",
        409 if isinstance(error, Conflict) else 422 if error else 200,
        problem=error and error.text,
        book=book,
        compared={old.edition: differences.between(old, book) for old in moving.earlier_editions(store, book)},
        moves=list(moving.moves(store, book, visit.now, after=serial, most=CLAIMS_AT_ONCE)),
        behind=behind,
    )
