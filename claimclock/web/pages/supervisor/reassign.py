"""Hand several claims to one handler, with an outcome for each."""

from typing import NamedTuple

from fastapi import APIRouter, Response

from claimclock.basics.errors import BadInput, ClaimclockError, Unavailable
from claimclock.basics.text import Text
from claimclock.states.steps import Assign
from claimclock.web.pages.display.list_rows import PAGE
from claimclock.web.pages.render import page
from claimclock.web.pages.visit import Supervisor, Visit, own_address

router = APIRouter()
NO_ANSWER = Text("Сервис не ответил; повторите.", "The service did not answer; try again.")


class Outcome(NamedTuple):
    id: str
    number: str | None
    failure: Text | None = None
    was_theirs: bool = False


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
    again = [each.id for each in outcomes if each.failure is NO_ANSWER]
    return page(
        visit,
        "reassigned.html",
        503 if again else 200,
        outcomes=outcomes,
        again=again,
        handler=staff.everyone[step.handler],
        back=own_address(visit.posted("next"), "/claims"),
    )


def _hand_over(visit: Visit, claim_id: str, step: Assign, *, give_up: bool) -> Outcome:
    number = None
    try:
        row = visit.load(claim_id).row
        number = row.number
        if row.handler == step.handler:
            return Outcome(claim_id, number, was_theirs=True)
        if give_up:
            return Outcome(claim_id, number, NO_ANSWER)
        visit.take(claim_id, step)
    except ClaimclockError as error:
        return Outcome(claim_id, number, NO_ANSWER if isinstance(error, Unavailable) else error.text)
    return Outcome(claim_id, number)
