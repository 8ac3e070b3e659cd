"""The states of a claim, and the groups of them in which steps are allowed."""

from collections.abc import Iterable
from enum import StrEnum

from claimclock.basics.text import Text


class State(StrEnum):
    COLLECTING = "collecting"
    DECIDING = "deciding"
    DEFERRED = "deferred"
    APPROVAL = "approval"
    PAYING = "paying"
    PAYOUT_DEFERRED = "payout_deferred"
    REPAIRING = "repairing"
    PAID = "paid"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"
    CLOSED = "closed"


COLLECTING, DECIDING, DEFERRED, APPROVAL = State.COLLECTING, State.DECIDING, State.DEFERRED, State.APPROVAL
PAYING, PAYOUT_DEFERRED, REPAIRING, PAID = State.PAYING, State.PAYOUT_DEFERRED, State.REPAIRING, State.PAID
REFUSED, WITHDRAWN, CLOSED = State.REFUSED, State.WITHDRAWN, State.CLOSED

UNDECIDED = (COLLECTING, DECIDING, DEFERRED)
OWING = (PAYING, PAYOUT_DEFERRED, REPAIRING)
GRANTED = (*OWING, PAID)
ENDED = (PAID, REFUSED, WITHDRAWN)
OPEN = tuple(state for state in State if state is not CLOSED)
ANY = tuple(State)

STATE_TITLES = {
    State.COLLECTING: Text("Сбор документов", "Collecting documents"),
    State.DECIDING: Text("Принятие решения", "Deciding"),
    State.DEFERRED: Text("Решение отсрочено", "Decision deferred"),
    State.APPROVAL: Text("На утверждении", "Awaiting approval"),
    State.PAYING: Text("Ожидает выплаты", "Awaiting payment"),
    State.PAYOUT_DEFERRED: Text("Выплата отсрочена", "Payout deferred"),
    State.REPAIRING: Text("Ремонт или замена", "Repair or replacement"),
    State.PAID: Text("Выплачено", "Paid"),
    State.REFUSED: Text("Отказано", "Refused"),
    State.WITHDRAWN: Text("Заявление отозвано", "Withdrawn"),
    State.CLOSED: Text("Закрыто", "Closed"),
}


# Each state that allows a step, and the states to which it may lead from there.
Moves = dict[State, tuple[State, ...]]


def stay(states: Iterable[State]) -> Moves:
    return {state: (state,) for state in states}


def go(states: Iterable[State], *ends: State) -> Moves:
    return dict.fromkeys(states, ends)
