"""What a claim's duties are owed for, and the named moments that start, meet or end each of them.

The names are those that rulebooks and law/data/duties.yaml use. Nothing here knows a term.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from claimclock.basics.dates import Moment
from claimclock.law.duties import Duty, Party, Subject
from claimclock.law.statutes import statutes
from claimclock.rulebooks.schema import FROM_THE_ACT
from claimclock.states.facts import Facts
from claimclock.states.records import Act, Decision

Moments = Mapping[str, Moment | None]


class Occasion(NamedTuple):
    """One thing for which a duty is owed: a request, an act, a complaint. Its `moments` come before the claim's."""

    number: int
    moments: Moments
    about: Any = None
    decision: Decision | None = None  # The run of deciding that it belongs to.
    party: Party | None = None
    due: Moment | None = None  # Where a date is set, and not counted.
    run: int = 1  # Tells apart occasions that share a number.


THE_CLAIM = Occasion(1, {})


def _settled(facts: Facts, document: str, *, waived: bool | None = None) -> Moment | None:
    settled = facts.first_settled.get(document)
    return settled.at if settled and waived in (None, settled.waived) else None


_OF_THE_CLAIM: dict[str, Callable[[Facts], Moment | None]] = {
    "event": lambda facts: facts.occurred,
    "discovery": lambda facts: facts.discovered,
    "notice": lambda facts: facts.notified,
    # A waiver starts a term too, or the insurer could keep it from ever starting.
    "application": lambda facts: _settled(facts, "application"),
    "receive_application": lambda facts: _settled(facts, "application"),
    "application_received": lambda facts: _settled(facts, "application", waived=False),
    "application_waived": lambda facts: _settled(facts, "application", waived=True),
    "inventory_received": lambda facts: _settled(facts, "inventory", waived=False),
    "inventory_waived": lambda facts: _settled(facts, "inventory", waived=True),
    "inspection": lambda facts: facts.inspected.at if facts.inspected else None,
    "complete": lambda facts: facts.first_complete,
    "complete_and_inspection": lambda facts: facts.decisions[0].with_inspection,
    "decision": lambda facts: facts.decision.made,
    "withdrawal": lambda facts: facts.decision.dropped,
    "closing": lambda facts: facts.closed,
}
# Moments that can come more than once, and the steps that bring them.
STEPS_OF = {
    "request": ("request_documents", "reject_document"),
    "act": ("sign_act",),
    "refusal": ("refuse",),
    "notify_refusal": ("notify_refusal", "send_refusal"),
    "complaint": ("receive_complaint",),
    "demand": ("demand_expert", "demand_return"),
    "property_found": ("record_property_found",),
}
# Taken before a duty starts, one of these does not meet it: the duty is to take it again.
_RECURRING = {
    "request", "request_documents", "receive_documents", "waive_documents", "reject_document", "defer", "resume",
    "approve", "decline", "record_payment", "record_advance", "answer_complaint", "appoint_expert", "note",
}  # fmt: skip
# A duty that ends with the first of these cannot be met any more after the second.
_RULED_OUT_BY = {
    **dict.fromkeys(("act", "sign_act", "record_payment", "record_repair"), "refusal"),
    **dict.fromkeys(("refusal", "refuse", "notify_refusal", "send_refusal"), "act"),
    "record_inspection": "waive_inspection",
}


def moment_of(facts: Facts, occasion: Occasion, name: str) -> Moment | None:
    if name in occasion.moments:
        return occasion.moments[name]
    if name in _OF_THE_CLAIM:
        return _OF_THE_CLAIM[name](facts)
    names = STEPS_OF.get(name, (name,))
    for each, at in facts.happened:
        if each in names:
            return at
    return None


def _times(facts: Facts, name: str) -> list[tuple[int, Moment]]:
    """Each time that a step was taken or an event recorded, with its place in the claim's history."""
    names = STEPS_OF.get(name, (name,))
    return [(place, at) for place, (each, at) in enumerate(facts.happened) if each in names]


def occasions_of(name: str, duty: Duty) -> Callable[[Facts, Moment], Iterable[Occasion]]:
    """The function that lists a duty's occasions on a claim, at a moment."""
    if duty.per == "start":
        return lambda facts, _now: _each_start(facts, name, duty)
    return _SUBJECTS[duty.per]


def _claim(_facts: Facts, _now: Moment) -> Iterable[Occasion]:
    return (THE_CLAIM,)


def _requests(facts: Facts, _now: Moment) -> Iterator[Occasion]:
    if not facts.starts_of("documents") <= {"request", "request_documents"}:
        # The term is for the whole checklist.
        yield Occasion(1, {"request_met": facts.first_complete, "request_waived": None})
        return
    for number, request in enumerate(facts.requests, 1):
        met, waived = (request.done, None) if request.received_any else (None, request.done)
        moments = {"request": request.at, "request_documents": request.at, "request_met": met, "request_waived": waived}
        yield Occasion(number, moments, request)


def _deciding(decision: Decision) -> dict[str, Moment | None]:
    refused = decision.made if decision.refusal else None
    return {"decision": decision.made, "withdrawal": decision.dropped, "refusal": refused, "refuse": refused}


def _decisions(facts: Facts, _now: Moment) -> Iterator[Occasion]:
    for number, decision in enumerate(facts.decisions, 1):
        if not decision.by_award:
            yield Occasion(number, _deciding(decision), decision, decision)


def _refusals(facts: Facts, _now: Moment) -> Iterator[Occasion]:
    for number, decision in enumerate(facts.decisions, 1):
        if decision.refusal:
            told = {"refusal_told": decision.told, "notify_refusal": decision.told, "refusal_sent": decision.sent}
            yield Occasion(
                number, _deciding(decision) | told | {"refusal_revoked": decision.revoked}, decision, decision
            )


def _payouts(facts: Facts, _now: Moment) -> Iterator[Occasion]:
    """One term to pay or refuse runs with no act. A supplement shares it, unless it rests on new documents."""
    early = facts.starts_of("payout") - FROM_THE_ACT
    for run, decision in enumerate(facts.decisions if early else (), 1):
        act = decision.act
        if act and not act.was_in_kind:
            yield Occasion(1, _paying(act), act, decision, run=run)
        elif not decision.by_award:
            otherwise = None if decision.refusal else decision.made
            moments = dict.fromkeys([*_FROM_AN_ACT, "paid"]) | _deciding(decision) | {"granted_otherwise": otherwise}
            yield Occasion(1, moments, None, decision, run=run)
    if not facts.acts:
        return
    first = next((decision for decision in facts.decisions if decision.act), None)
    for number, act in enumerate(facts.acts, 1):
        if act.in_kind or (early and first and first.act is act and not act.was_in_kind):
            continue
        start = act.changed_to_money or act.new_documents or (None if first else act.at)
        moments = _paying(act) | dict.fromkeys(early, start) if early and start else _paying(act)
        yield Occasion(number, moments, act, first, run=0 if early and act.was_in_kind else 1)


_FROM_AN_ACT = ("act", "sign_act", "approve")
_NEVER_ONCE_GRANTED = dict.fromkeys(("refusal", "withdrawal", "granted_otherwise"))


def _paying(act: Act) -> dict[str, Moment | None]:
    at = act.changed_to_money or act.at
    return {**_NEVER_ONCE_GRANTED, "act": at, "sign_act": at, "approve": at, "paid": act.cleared}


def _repairs(facts: Facts, _now: Moment) -> Iterator[Occasion]:
    for number, act in enumerate(facts.acts, 1):
        if act.was_in_kind:
            ends = {"repaired": act.cleared if act.in_kind else None, "changed_to_money": act.changed_to_money}
            yield Occasion(number, dict.fromkeys(_FROM_AN_ACT, act.at) | ends, act, facts.decision)


def _complaints(facts: Facts, _now: Moment) -> Iterator[Occasion]:
    for number, complaint in enumerate(facts.complaints, 1):
        step, at = complaint.step, complaint.at
        # With no day of the breach given, the shorter term is the safe one.
        is_recent = (at.day - (step.breach_on or at.day)).days <= statutes().standard_form_within_days
        moments = {"complaint": at, "receive_complaint": at, "answered": complaint.done, "extended": complaint.extended}
        yield Occasion(
            number, moments | {"recent_on_standard_form": at if step.standard_form and is_recent else None}, step
        )


def _experts(facts: Facts, _now: Moment) -> Iterator[Occasion]:
    for number, demand in enumerate(facts.expert_demands, 1):
        moments = {"demand": demand.at, "demand_expert": demand.at, "appointed": demand.done}
        yield Occasion(number, moments, demand.step, party="claimant" if demand.step.by == "insurer" else None)


def _finds(facts: Facts, _now: Moment) -> Iterator[Occasion]:
    for number, found in enumerate(facts.found, 1):
        if found.owed:
            starts = dict.fromkeys(("property_found", "record_property_found"), found.at)
            yield Occasion(
                number, dict.fromkeys(("demand", "demand_return"), found.demanded) | starts | {"returned": found.done}
            )


def _recoveries(facts: Facts, _now: Moment) -> Iterator[Occasion]:
    for number, recovery in enumerate(facts.recoveries.values(), 1):
        done, void = (None, recovery.ended) if recovery.outcome == "written_off" else (recovery.ended, None)
        yield Occasion(number, {"recovered_or_sued": done, "written_off": void}, recovery)


def _awards(facts: Facts, _now: Moment) -> Iterator[Occasion]:
    for number, act in enumerate(facts.awards, 1):
        if act.award:
            yield Occasion(number, {"award": act.at, "paid": act.cleared}, act, due=Moment(act.award.due))


def _dates_in_disputes(field: str) -> Callable[[Facts, Moment], Iterator[Occasion]]:
    def each_date(facts: Facts, now: Moment) -> Iterator[Occasion]:
        dates = ((dispute, when) for dispute in facts.disputes for when in getattr(dispute.step, field))
        for number, (dispute, when) in enumerate(dates, 1):
            due = Moment.of(when, facts.zone)
            # Nothing is recorded of a hearing or a reply, so it is only reminded of and then left behind.
            passed, start = due if due.before(now) else None, due if due.before(dispute.at) else dispute.at
            yield Occasion(
                number, {"dispute": start, "day_passed": passed, "dispute_ended": dispute.ended}, dispute, due=due
            )

    return each_date


_SUBJECTS: dict[Subject, Callable[[Facts, Moment], Iterable[Occasion]]] = {
    "claim": _claim,
    "request": _requests,
    "decision": _decisions,
    "refusal": _refusals,
    "payout": _payouts,
    "repair": _repairs,
    "complaint": _complaints,
    "expert": _experts,
    "find": _finds,
    "recovery": _recoveries,
    "award": _awards,
    "hearing": _dates_in_disputes("hearings"),
    "reply": _dates_in_disputes("replies"),
}


def _each_start(facts: Facts, name: str, duty: Duty) -> Iterator[Occasion]:
    """A rulebook's own duty. One that counts from a step or an event is owed again if that recurs once it is met."""
    starts = facts.starts_of(name)
    repeats = len(starts) == 1 and not starts & {*_OF_THE_CLAIM, "decision_due"}
    times = _times(facts, *starts) if repeats else []
    ruled_out = [_RULED_OUT_BY[end] for end in duty.ends] if set(duty.ends) <= _RULED_OUT_BY.keys() else []
    if not repeats:
        begun = [at for start in starts if (at := moment_of(facts, THE_CLAIM, start))]
        first = min(begun, key=lambda at: at.start(facts.zone), default=None)
        place = next(
            (n for n, (_, at) in enumerate(facts.happened) if first and not at.before(first)), len(facts.happened)
        )
        times = [(place - 1, first or facts.notified)]
    number, ended = 0, -2
    for place, at in times:
        if place < ended:
            continue
        number += 1
        ends = {end: _first_after(facts, end, place if number > 1 or end in _RECURRING else -1) for end in duty.ends}
        moments = {end: found and found[1] for end, found in ends.items()} | (
            dict.fromkeys(starts, at) if repeats else {}
        )
        moments |= {each: (found := _first_after(facts, each, place)) and found[1] for each in duty.lapses}
        yield Occasion(number, moments | {"ruled_out": _ruled_out(facts, ruled_out)})
        if not (places := [found[0] for found in ends.values() if found]):
            return
        ended = max(min(places), place)


def _first_after(facts: Facts, name: str, place: int) -> tuple[int, Moment] | None:
    if name in _OF_THE_CLAIM:
        at = _OF_THE_CLAIM[name](facts)
        return (len(facts.happened), at) if at else None
    return next((each for each in _times(facts, name) if each[0] > place), None)


def _ruled_out(facts: Facts, by: list[str]) -> Moment | None:
    """When the last way to meet a duty was closed. A refusal that has been revoked closes none."""
    refused = _deciding(facts.decision)["refusal"]
    found = [refused if name == "refusal" else moment_of(facts, THE_CLAIM, name) for name in by]
    return max(filter(None, found), key=lambda at: at.day) if found and all(found) else None
