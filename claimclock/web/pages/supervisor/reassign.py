"""Hand several claims to one handler, with an outcome for each."""

from typing import NamedTuple

from fastapi import APIRouter, Response

from claimclock.basics.errors import BadInput, ClaimclockError, Stale, Unavailable
from claimclock.basics.text import Text
from claimclock.states.steps import Assign
from claimclock.store.claims import Stored
from claimclock.web.pages.display.list_rows import PAGE
from claimclock.web.pages.display.vocabulary import names_of
from claimclock.web.pages.forms.changes import take_as_seen
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Supervisor, Visit, own_address

router = APIRouter()
NO_ANSWER = Text("Сервис не ответил; повторите.", "The service did not answer; try again.")


class Outcome(NamedTuple):
    id: str
    number: str | None
    failure: Text | None = None
    was_theirs: bool = False
    # For a claim that is worth another try: its handler, as this page shows it.
    again_from: str | None = None


@router.post("/reassign")
def reassign(visit: Supervisor) -> Response:
    chosen, staff = list(dict.fromkeys(visit.form.get("claim", ()))), visit.staff()
    if not 0 < len(chosen) <= PAGE:
        raise BadInput.at("", Text("Отметьте от 1 до {most} дел.", "Tick 1 to {most} claims.", most=PAGE))
    step = Assign.read({name: visit.posted(name).strip() or None for name in ("handler", "reason")})
    staff.require(step.handler, "handler")
    outcomes: list[Outcome] = []
    for claim_id in chosen:
        # After one timeout, the rest would only wait as long each.
        outcomes.append(_hand_over(visit, claim_id, step, give_up=any(each.failure is NO_ANSWER for each in outcomes)))
    again = [each for each in outcomes if each.again_from is not None]
    return page(
        visit,
        "reassigned.html",
        503 if any(each.failure is NO_ANSWER for each in again) else 409 if again else 200,
        outcomes=outcomes,
        again=again,
        handler=staff.everyone[step.handler],
        back=own_address(visit.posted("next"), "/claims"),
    )


def _hand_over(visit: Visit, claim_id: str, step: Assign, *, give_up: bool) -> Outcome:
    """All that a list shows of a claim, and that bears on handing it over, is who has it."""
    number, seen = None, visit.posted(f"from.{claim_id}")

    def is_as_seen(stored: Stored) -> bool:
        return (stored.row.handler or "") == seen or f"from.{claim_id}" not in visit.form

    try:
        stored = visit.load(claim_id)
        number = stored.row.number
        if stored.row.handler == step.handler:
            return Outcome(claim_id, number, was_theirs=True)
        if not is_as_seen(stored):
            return _moved(visit, stored)
        seen = stored.row.handler or ""
        if give_up:
            return Outcome(claim_id, number, NO_ANSWER, again_from=seen)
        take_as_seen(visit, claim_id, step, stored.version, is_as_seen)
    except Stale:
        return _moved(visit, visit.load(claim_id))
    except Unavailable:
        return Outcome(claim_id, number, NO_ANSWER, again_from=seen)
    except ClaimclockError as error:
        return Outcome(claim_id, number, error.text)
    return Outcome(claim_id, number)


def _moved(visit: Visit, stored: Stored) -> Outcome:
    row = stored.row
    why = Text(
        "Пока список был открыт, исполнитель сменился; сейчас: {name}.",
        "Its handler changed while the list was open; it is now {name}.",
        name=names_of(visit.staff()).get(row.handler, row.handler or "—"),
    )
    return Outcome(row.id, row.number, why, again_from=row.handler or "")
