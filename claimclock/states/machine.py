"""The claim's state machine, built with `transitions` from the steps.

A step is a trigger, its guards are the transition's conditions, and its effect is the transition's callback.
Where a step can lead to several states, the transition ends in a choice: a passing state that the facts then leave.
"""

from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from transitions import EventData, Machine, MachineError

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text
from claimclock.states.facts import Facts
from claimclock.states.journal import Event
from claimclock.states.refusals import Attempt, Readiness, Refusal, Refused
from claimclock.states.state import APPROVAL, CLOSED, COLLECTING, REFUSED, STATE_TITLES, WITHDRAWN, State
from claimclock.states.steps import STEPS, Step

CHOOSE = "choose"


@dataclass(slots=True)
class _Move:
    """The machine's model: one step on its way. The machine is shared, and no claim is ever attached to it."""

    state: str
    attempt: Attempt
    event: Event
    refusal: Refusal | None = None
    reached: State | None = None


def _is_ready(guard: Readiness, data: EventData) -> bool:
    """A condition can only say no, so the guard's reason is left on the model."""
    move = _move(data)
    move.refusal = guard(move.attempt)
    return move.refusal is None


def _fields_hold(data: EventData) -> bool:
    return _is_ready(_move(data).event.step.check, data)


def _take_effect(data: EventData) -> None:
    move = _move(data)
    (entry, step, at), attempt = move.event, move.attempt
    entry.calculation = attempt.calculation
    if attempt.actor and step.needs_approval(attempt):
        entry.step = step = step.model_copy(update={"for_approval": True})
    move.reached = apply(attempt.facts, Event(entry, step, at))


def _choose(data: EventData) -> None:
    data.machine.events[CHOOSE].trigger(data.model)


def _facts_lead_to(end: State, data: EventData) -> bool:
    return _move(data).reached is end


def _move(data: EventData) -> _Move:
    assert isinstance(data.model, _Move)
    return data.model


@cache
def machine() -> Machine:
    # With `auto_transitions`, `to_paid()` and its kin would bypass every guard.
    states = [state.value for state in State]
    built = Machine(model=None, states=states, initial=COLLECTING.value, auto_transitions=False, send_event=True)
    for name, step in STEPS.items():
        guards: list[Any] = [*(partial(_is_ready, guard) for guard in step.ready), _fields_hold]
        add = partial(built.add_transition, name, conditions=guards, before=_take_effect)
        for source, listed in step.moves.items():
            if len(ends := dict.fromkeys(listed)) == 1:
                add(source.value, None if source in ends else listed[0].value)
                continue
            built.add_state(choice := f"{source} after {name}")
            add(source.value, choice, after=_choose)
            for end in ends:
                built.add_transition(CHOOSE, choice, end.value, conditions=partial(_facts_lead_to, end))
    return built


def advance(attempt: Attempt, event: Event) -> None:
    """Take one step, changing `attempt.facts`, or raise `Refused` and change nothing."""
    name, state = event.step.step, attempt.facts.state(event.at.day)
    move = _Move(state.value, attempt, event)
    try:
        machine().events[name].trigger(move)
    except MachineError:
        move.refusal = _wrong_state(attempt, type(event.step), state)
    if move.refusal:
        raise Refused(move.refusal, name, event.entry.index)
    if move.state != move.reached:
        raise RuntimeError(f"{name} led from {state} to {move.reached}, which its `moves` do not list")


def apply(facts: Facts, event: Event) -> State:
    """A step's effect alone. A stored journal is replayed with this, round the guards."""
    entry, step, at = event
    note_stage_reached_with_time(facts, at)
    if not vars(step).get("for_approval"):
        facts.happened.append((step.step, at))
    step.apply(facts, at, entry)
    if step.ends_a_stall:
        facts.last_step = max(facts.last_step, at.day)
    state, (stage, since) = facts.state(at.day), facts.stages[-1]
    if state is not stage:
        facts.stages.append((state, max(at.day, since)))
    return state


def note_stage_reached_with_time(facts: Facts, at: Moment) -> None:
    """A capped deferral, or the wait for an inspection, ends with no step. Write the next stage once it has."""
    due = facts.decision.inspection_due if facts.decision.counts_from != "complete" else None
    if (facts.deferrals or due) and (state := facts.state(at.day)) is not facts.stages[-1][0]:
        ends = [each.ends for each in facts.deferrals] + [due.day if due else None]
        facts.stages.append((state, max((day for day in ends if day and day <= at.day), default=at.day)))


def why_not(attempt: Attempt, name: str) -> Refusal | None:
    """What stops a step whatever its fields, or None if it can be taken."""
    step, state = STEPS[name], attempt.facts.state(attempt.at.day)
    if attempt.facts.cancelled and (name == "cancel" or step.moves.get(CLOSED) != (CLOSED,)):
        remedy = Text("Руководитель может отменить запись об этом.", "A supervisor can void the entry that did so.")
        return Refusal("cancelled", Text("Дело аннулировано.", "The claim is cancelled."), remedy)
    if state not in step.moves:
        return _wrong_state(attempt, step, state)
    return _unready(attempt, step) or step.forecast(attempt)


def _unready(attempt: Attempt, step: type[Step]) -> Refusal | None:
    return next(filter(None, (guard(attempt) for guard in step.ready)), None)


def _wrong_state(attempt: Attempt, step: type[Step], state: State) -> Refusal:
    """A guard's own reason is better than the state's name, where the claim is still in play."""
    if state not in (CLOSED, REFUSED, WITHDRAWN, APPROVAL) and (refusal := _unready(attempt, step)):
        return refusal
    return _not_in_this_state(step, state)


@cache
def _not_in_this_state(step: type[Step], state: State) -> Refusal:
    reason = Text(
        "Действие «{step}» недоступно в состоянии «{state}».",
        "'{step}' is not allowed in the state '{state}'.",
        step=step.title,
        state=STATE_TITLES[state],
    )
    allowed_in = [STATE_TITLES[source] for source in step.moves]
    remedy = _WAYS_OUT.get(state) or Text(
        "Он доступен в состояниях: {states}.", "It needs: {states}.", states=allowed_in
    )
    return Refusal("wrong_state", Text.of(reason.both()), Text.of(remedy.both()))


_WAYS_OUT = {
    CLOSED: Text("Сначала возобновите дело.", "Reopen the claim first."),
    WITHDRAWN: Text("Сначала возобновите дело.", "Reopen the claim first."),
    REFUSED: Text("Для этого отказ нужно отменить.", "The refusal would have to be revoked first."),
    APPROVAL: Text("Сначала решение нужно утвердить или вернуть.", "The decision must first be approved or sent back."),
}


def diagram() -> str:
    """The machine's changes of state, as Mermaid. A choice is drawn as the arrows that leave it."""
    events, edges = machine().events, dict[tuple[str, str], list[str]]()
    for name in STEPS:
        for source, (transition,) in events[name].transitions.items():
            onward = events[CHOOSE].transitions.get(transition.dest or "", [transition])
            for end in (each.dest for each in onward if each.dest not in (None, source)):
                edges.setdefault((source, str(end)), []).append(name)
    lines = [f"    {source} --> {end}: {', '.join(names)}" for (source, end), names in edges.items()]
    return "\n".join(["stateDiagram-v2", f"    [*] --> {COLLECTING}", *lines])
