"""The claim's state machine: which step may be taken in which state, under which guards, and where it leads."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from transitions import Machine

from claimclock.basics.text import Text
from claimclock.states import steps
from claimclock.states.effects import apply
from claimclock.states.facts import (
    APPROVAL,
    CLOSED,
    COLLECTING,
    DECIDING,
    DEFERRED,
    PAID,
    PAYING,
    PAYOUT_DEFERRED,
    REFUSED,
    REPAIRING,
    STATE_TITLES,
    WITHDRAWN,
    State,
)
from claimclock.states.guards import aftermath, decision, deferrals, evidence, payment
from claimclock.states.guards.base import Attempt, Check, Readiness, Refusal, Refused
from claimclock.states.journal import Event

UNDECIDED = (COLLECTING, DECIDING, DEFERRED)
OWING = (PAYING, PAYOUT_DEFERRED, REPAIRING)
GRANTED = (*OWING, PAID)
ENDED = (PAID, REFUSED, WITHDRAWN)
OPEN = tuple(state for state in State if state is not CLOSED)
ANY = tuple(State)

Moves = dict[State, tuple[State, ...]]


class Rule(NamedTuple):
    """`moves` maps each state that allows the step to the states it may lead to; the facts decide among those."""

    moves: Moves
    ready: tuple[Readiness, ...] = ()
    checks: tuple[Check, ...] = ()
    # Foretells that `checks` will refuse whatever the fields. A real step gets their own, more exact reason.
    forecast: Readiness | None = None


def _stay(states: Iterable[State]) -> Moves:
    return {state: (state,) for state in states}


def _go(states: Iterable[State], *ends: State) -> Moves:
    return dict.fromkeys(states, ends)


def _proposal_still_holds(attempt: Attempt, _step: steps.Approve) -> Refusal | None:
    """The policy's other claims may have moved since the proposal, so it passes its own guards again."""
    proposed = attempt.facts.proposal and attempt.facts.proposal.step
    return (_guard(attempt, proposed) if proposed else None) or decision.within_the_approvers_limit(attempt)


_GATHERS = _stay(OPEN) | {COLLECTING: (COLLECTING, DECIDING), DEFERRED: UNDECIDED}
_ASKS = _go(UNDECIDED, *UNDECIDED)
_ACT_READY = (
    deferrals.decision_not_deferred,
    decision.documents_complete,
    evidence.loss_is_assessed,
    evidence.assessment_still_holds,
    decision.inspection_held,
    decision.cover_in_force,
    decision.shortcut_still_holds,
    decision.assessed_since_the_last_act,
)
_PAYABLE = (payment.act_is_signed, deferrals.payout_not_deferred)
_PAID_OUT = (*GRANTED, APPROVAL, CLOSED)
_RECOVERY = Rule(_stay(_PAID_OUT), (aftermath.someone_is_liable,), (aftermath.recovery_fits,))

RULES: dict[str, Rule] = {
    "receive_application": Rule(_GATHERS),
    "request_documents": Rule(_ASKS, checks=(evidence.names_something,)),
    "receive_documents": Rule(_GATHERS, checks=(evidence.documents_are_known,)),
    "waive_documents": Rule(_GATHERS, (evidence.something_outstanding,), (evidence.documents_are_known,)),
    "reject_document": Rule(_ASKS, (evidence.something_received,), (evidence.document_was_received,)),
    "settle_without_documents": Rule(
        {state: _GATHERS[state] for state in UNDECIDED}, (evidence.may_settle_without_documents,)
    ),
    "schedule_inspection": Rule(_stay(OPEN), checks=(evidence.inspection_is_ahead,)),
    "record_inspection": Rule(_GATHERS),
    "waive_inspection": Rule({state: _GATHERS[state] for state in UNDECIDED}, (evidence.not_yet_inspected,)),
    "record_cover": Rule(_stay(UNDECIDED), checks=(evidence.rulebook_knows_the_gap,)),
    "assess_loss": Rule(_stay((*UNDECIDED, *GRANTED)), checks=(evidence.figures_fit_the_policy,)),
    "defer": Rule(
        {state: (DEFERRED, state) for state in UNDECIDED} | _go(OWING, PAYOUT_DEFERRED),
        (deferrals.rulebook_has_deferrals,),
        (deferrals.ground_holds,),
        deferrals.some_ground_is_open,
    ),
    "resume": Rule(
        _stay((COLLECTING, DECIDING, APPROVAL, PAID)) | {DEFERRED: UNDECIDED, PAYOUT_DEFERRED: OWING},
        (deferrals.something_is_deferred,),
        (deferrals.outcome_ends_the_deferral,),
    ),
    "agree_term": Rule(
        _stay(OPEN) | _go((COLLECTING, DECIDING), COLLECTING, DECIDING), checks=(deferrals.term_can_still_move,)
    ),
    "sign_act": Rule(
        _go((COLLECTING, DECIDING, *GRANTED), *OWING, APPROVAL),
        _ACT_READY,
        (decision.act_can_be_signed,),
        decision.something_payable,
    ),
    "refuse": Rule(
        _go((COLLECTING, DECIDING), REFUSED, APPROVAL),
        (deferrals.decision_not_deferred,),
        (decision.ground_is_made_out,),
    ),
    "approve": Rule({APPROVAL: (*OWING, REFUSED)}, (decision.may_approve,), (_proposal_still_holds,)),
    "decline": Rule({APPROVAL: (COLLECTING, DECIDING, *GRANTED)}, (decision.may_decline,)),
    "notify_refusal": Rule(_stay([REFUSED])),
    "send_refusal": Rule(_stay([REFUSED])),
    "revoke_refusal": Rule({REFUSED: (COLLECTING, DECIDING)}),
    "revalue_act": Rule({PAYING: (PAYING, PAID)}, (*_PAYABLE, payment.paid_at_the_days_rate)),
    "record_payment": Rule(
        {PAYING: (PAYING, REPAIRING, PAID), APPROVAL: (APPROVAL,)},
        (*_PAYABLE, payment.money_is_owed),
        (payment.order_is_new, payment.payment_fits),
    ),
    "record_repair": Rule(
        {REPAIRING: (REPAIRING, PAID)} | _stay((PAYING, APPROVAL)), (*_PAYABLE, payment.repair_is_owed)
    ),
    "pay_penalty": Rule(
        _stay((*GRANTED, APPROVAL)), (payment.interest_is_payable,), (payment.order_is_new, payment.interest_fits)
    ),
    "waive_penalty": Rule(_stay((*GRANTED, APPROVAL)), (payment.penalty_is_owed,), (payment.penalty_fits,)),
    "set_reserve": Rule(_stay(OPEN)),
    "receive_complaint": Rule(_stay(OPEN) | {CLOSED: ENDED}, checks=(aftermath.breach_came_first,)),
    "answer_complaint": Rule(_stay(OPEN), (aftermath.complaint_is_open,)),
    "demand_expert": Rule(_stay(OPEN), (aftermath.rulebook_has_experts,)),
    "appoint_expert": Rule(_stay(OPEN), (aftermath.expert_is_demanded,)),
    "name_liable": Rule(_stay(_PAID_OUT), (aftermath.something_was_paid,), (aftermath.may_be_pursued,)),
    "demand_recovery": _RECOVERY,
    "record_recovery": _RECOVERY,
    "end_recovery": _RECOVERY,
    "record_property_found": Rule(
        _stay(_PAID_OUT) | {CLOSED: (PAID,)},
        (aftermath.something_was_stolen, aftermath.something_was_paid),
        (aftermath.found_within_what_was_paid,),
    ),
    "demand_return": Rule(_stay(_PAID_OUT), (aftermath.return_is_owed,)),
    "record_return": Rule(_stay(_PAID_OUT), (aftermath.something_to_return,), (aftermath.return_fits,)),
    "withdraw": Rule(_go(UNDECIDED, WITHDRAWN)),
    "close": Rule(_go(ENDED, CLOSED), (payment.nothing_is_owed,)),
    "reopen": Rule({CLOSED: (PAID, REFUSED, COLLECTING, DECIDING), WITHDRAWN: (COLLECTING, DECIDING)}),
    "assign": Rule(_stay(ANY)),
    "note": Rule(_stay(ANY)),
    "confirm": Rule(_stay(ANY)),
    # These two rewrite the past. `Claim` takes the whole corrected journal through this machine again.
    "correct": Rule(_stay(ANY)),
    "amend": Rule(_stay(ANY)),
}


def _guard(attempt: Attempt, step: steps.Step) -> Refusal | None:
    rule = RULES[step.step]
    for ready in rule.ready:
        if refusal := ready(attempt):
            return refusal
    for check in rule.checks:
        if refusal := check(attempt, step):
            return refusal
    return None


def _needs_second_person(attempt: Attempt, step: steps.Step) -> bool:
    if isinstance(step, steps.Refuse):
        return bool(attempt.actor and attempt.actor.refusals_need_approval)
    return isinstance(step, steps.SignAct) and decision.is_above_limit(attempt)


@dataclass(slots=True)
class _Passage:
    """The machine's model for one move. The machine is shared, and no claim is ever attached to it."""

    state: str


@cache
def machine() -> Machine:
    # With `auto_transitions`, `to_paid()` and its kin would bypass every guard.
    built = Machine(
        model=None, states=[state.value for state in State], initial=COLLECTING.value, auto_transitions=False
    )
    for name, rule in RULES.items():
        for source, ends in rule.moves.items():
            for end in dict.fromkeys(ends):
                target = None if end is source else end.value
                built.add_transition(name, source.value, target, conditions=partial(operator.is_, end))
    return built


@cache
def _ends(name: str, source: State) -> frozenset[State]:
    """Where the step's trigger may lead. Remembered, since the library's dispatch costs more than a step's guards."""
    event = machine().events[name]
    passages = {end: _Passage(source.value) for end in State if source in event.transitions}
    return frozenset(end for end, passage in passages.items() if event.trigger(passage, end) and passage.state == end)


def advance(attempt: Attempt, event: Event) -> None:
    """Take one step, changing `attempt.facts`, or raise `Refused` and change nothing."""
    (entry, step, at), facts = event, attempt.facts
    name, state = step.step, facts.state(at.day)
    if not (ends := _ends(name, state)):
        raise Refused(_wrong_state(attempt, name, state), name, entry.index)
    if refusal := _guard(attempt, step):
        raise Refused(refusal, name, entry.index)
    entry.calculation = attempt.calculation
    if attempt.actor and _needs_second_person(attempt, step):
        entry.step = step.model_copy(update={"for_approval": True})
        event = Event(entry, entry.step, at)
    if (reached := apply(facts, event)) not in ends:
        raise RuntimeError(f"{name} led from {state} to {reached}, which the machine does not list")


def why_not(attempt: Attempt, name: str) -> Refusal | None:
    """What stops a step whatever its fields, or None if it can be taken."""
    state = attempt.facts.state(attempt.at.day)
    if not _ends(name, state):
        return _wrong_state(attempt, name, state)
    forecast = RULES[name].forecast
    return _unready(attempt, name) or (forecast(attempt) if forecast else None)


def _unready(attempt: Attempt, name: str) -> Refusal | None:
    return next(filter(None, (ready(attempt) for ready in RULES[name].ready)), None)


def _wrong_state(attempt: Attempt, name: str, state: State) -> Refusal:
    """A guard's own reason is better than the state's name, where the claim is still in play."""
    if state not in (CLOSED, REFUSED, WITHDRAWN, APPROVAL) and (refusal := _unready(attempt, name)):
        return refusal
    reason = Text(
        "Шаг «{step}» недоступен в состоянии «{state}».",
        "'{step}' is not allowed in the state '{state}'.",
        step=steps.STEPS[name].title,
        state=STATE_TITLES[state],
    )
    allowed_in = [STATE_TITLES[source] for source in RULES[name].moves]
    remedy = _WAYS_OUT.get(state) or Text(
        "Он доступен в состояниях: {states}.", "It needs: {states}.", states=allowed_in
    )
    return Refusal("wrong_state", reason, remedy)


_WAYS_OUT = {
    CLOSED: Text("Сначала возобновите дело.", "Reopen the claim first."),
    WITHDRAWN: Text("Сначала возобновите дело.", "Reopen the claim first."),
    REFUSED: Text("Для этого отказ нужно отменить.", "The refusal would have to be revoked first."),
    APPROVAL: Text("Сначала решение нужно утвердить или вернуть.", "The decision must first be approved or sent back."),
}


def diagram() -> str:
    """The machine's changes of state, as Mermaid."""
    edges: dict[tuple[str, str], list[str]] = {}
    for name, trigger in machine().events.items():
        for transition in (each for group in trigger.transitions.values() for each in group if each.dest):
            edges.setdefault((str(transition.source), str(transition.dest)), []).append(name)
    lines = [f"    {source} --> {end}: {', '.join(names)}" for (source, end), names in edges.items()]
    return "\n".join(["stateDiagram-v2", f"    [*] --> {COLLECTING}", *lines])
