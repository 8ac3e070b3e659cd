"""A claim's list row: what lists, search and the board need, so that they never replay a journal."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any

from pydantic import TypeAdapter

from claimclock.basics.dates import DAY
from claimclock.basics.lookalikes import number_key
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.money.parties import Party, Representative
from claimclock.money.policy import UNUSED, PolicyUse
from claimclock.states.assessment import Assessment
from claimclock.states.deadlines import Status
from claimclock.states.facts import Facts
from claimclock.states.machine import note_stage_reached_with_time
from claimclock.states.owed import penalty_through, settled_penalty
from claimclock.states.state import State
from claimclock.store.database import to_json

# `penalty_rate` is in millionths of a rouble a day.
RATE_UNIT = 1_000_000
MOST_RATE = 10**14
LONGEST_WORD = 40
# Begins the words of emails, addresses and phones, so that a short number never finds a house or a flat.
CONTACT = "@"
WITHDRAWN, CANCELLED = "withdrawn", "cancelled"
POLICY_USE = TypeAdapter(PolicyUse)
# Puts a claim with no deadline of the insurer's after all that have one.
NO_DEADLINE = 3660 * DAY


def fold(text: str) -> str:
    """One spelling for search and for uniqueness. The databases' own folding knows nothing of shapes."""
    return number_key(text)


def words(text: str) -> list[str]:
    return [word[:LONGEST_WORD] for word in re.findall(r"\d+|[^\W\d_]+", fold(text))]


@lru_cache(maxsize=1024)
def searchable(*texts: str) -> str:
    # The sign folds to letters, which must not run into the word beside it.
    found = words(" ".join(texts).replace("№", " № "))
    return " " + " ".join(dict.fromkeys([*found, *filter(None, (word.lstrip("0") for word in found))]))


def phone_digits(phone: str) -> str:
    """Without an extension, and without Russia's +7 or 8."""
    digits = re.sub(r"[^0-9]", "", re.split(r"[^\W\d]", phone)[0])
    return digits[1:] if phone.lstrip().startswith("+7") or (len(digits) == 11 and digits[0] in "78") else digits


def contact_words(texts: Iterable[str], phones: Iterable[str] = ()) -> str:
    """A phone is found whole, or without its area's code."""
    numbers = [part for digits in map(phone_digits, phones) for part in (digits, digits[-7:])]
    return "".join(f" {CONTACT}{word}" for word in dict.fromkeys([*words(" ".join(texts)), *numbers]))


def _search(facts: Facts) -> str:
    policy, number = facts.policy, facts.report.number or ""
    if facts.cancelled:
        return searchable(number)
    successors = (payee for change in facts.successions for payee in change.payees)
    parties = [party for party in (policy.holder, policy.beneficiary, *policy.beneficiaries, *successors) if party]
    people: list[Party | Representative] = [*parties, *filter(None, (each.representative for each in parties))]
    texts = (policy.address, *(party.address for party in parties), *(each.email for each in people))
    contacts = contact_words(filter(None, texts), filter(None, (each.phone for each in people)))
    return searchable(number, policy.number, *(each.name for each in people)) + contacts


def list_row(assessment: Assessment) -> dict[str, Any]:
    facts, deadline, idleness = assessment.facts, assessment.next_deadline, assessment.idleness
    policy, use = facts.policy, facts.policy_use()
    due = deadline.due if deadline else None
    overdue_at = due.end(facts.zone) if due else None
    deferral = next(iter(facts.open_deferrals(assessment.today)), None)
    return {
        "rulebook": policy.rulebook,
        "policy_number": policy.number,
        "holder": policy.holder.name,
        "peril": facts.report.peril,
        "zone": policy.timezone,
        "event_day": facts.occurred.day,
        "notified_day": facts.notified.day,
        "search": _search(facts),
        "policy_use": "" if use == UNUSED else POLICY_USE.dump_json(use).decode(),
        "state": assessment.state.value,
        "handler": facts.handler,
        "turn": assessment.turn,
        "deadline": deadline and deadline.name,
        "deadline_clause": deadline and deadline.rule.clause,
        "due": due and due.value.isoformat(),
        "overdue_at": overdue_at,
        "urgency": idleness and (overdue_at or idleness.stalls_at + NO_DEADLINE),
        "idle_since": idleness and idleness.since,
        "stalls_at": idleness and idleness.stalls_at,
        "deferred_since": deferral.at.day if deferral and idleness else None,
        "deferral": deferral and deferral.step.ground,
        "closed_on": facts.closed and facts.closed.day,
        "dropped": CANCELLED if facts.cancelled else WITHDRAWN if facts.decision.dropped else None,
        "restarts": facts.restarts,
        "indemnity": assessment.indemnity,
        "outstanding": facts.unpaid(),
        "reserve": assessment.reserve,
        "deadlines_met": sum(each.binds_insurer and each.status is Status.MET for each in assessment.deadlines),
        "deadlines_missed": len(assessment.breaches),
        **_reviews(assessment),
        **_penalty(assessment),
        **_stages(assessment),
    }


def _reviews(assessment: Assessment) -> dict[str, Any]:
    """A breach that several steps have each cut short is still one breach."""
    lifted = {(one.deadline, one.due) for each in assessment.reviewed for one in each.review.lifted}
    waiting = assessment.to_confirm
    taken_off = sum((one.penalty for each in waiting for one in each.review.lifted), ZERO)
    return {"deadlines_lifted": len(lifted), "to_confirm": taken_off if waiting else None}


def _penalty(assessment: Assessment) -> dict[str, Any]:
    """The penalty as a straight line, so that a waiting claim need not wake to keep its row true."""
    facts, base, rate, first, most = assessment.facts, assessment.penalty_owed, Fraction(0), 0, None
    unpaid = [debt for debt in assessment.debts if debt.amount > sum(amount for _, amount in debt.payments)]
    if unpaid and assessment.penalty and assessment.state is not State.CLOSED:
        day = max(assessment.today + DAY, min(debt.due for debt in unpaid) + DAY)
        penalty, settled = penalty_through(facts, assessment.debts, day), settled_penalty(facts)
        # On a day that is free of penalty none is running, and the claim wakes when such days end.
        running = [period for period in penalty.periods if period.last == day]
        rate = sum((Fraction(p.base) * Fraction(p.percent or 0) / (100 * (p.year_days or 1)) for p in running), rate)
        base, first = assessment.penalty.amount - settled, day.toordinal()
        if len(running) == 1:
            earlier = sum((period.amount for period in penalty.periods), -running[0].amount)
            base, first = earlier - settled, running[0].first.toordinal()
        if penalty.rule.ceiling is not None:
            most = max(penalty.rule.ceiling - settled, ZERO)
    return {
        "penalty_base": base,
        "penalty_rate": min(round(rate * RATE_UNIT), MOST_RATE),
        "penalty_from": first,
        "penalty_most": most,
        "owes_penalty": True if (rate or base > 0) and most != ZERO else None,
    }


def penalty_on(row: Any, day: date) -> Decimal:
    days = max(day.toordinal() - row.penalty_from + 1, 0) if row.penalty_rate else 0
    owed: Decimal = max(row.penalty_base + to_kopecks(Fraction(row.penalty_rate * days, RATE_UNIT)), ZERO)
    return owed if row.penalty_most is None else min(owed, Decimal(row.penalty_most))


def due_of(row: Any) -> date | None:
    """A date, or a time in the policy's zone."""
    if not row.due:
        return None
    return datetime.fromisoformat(row.due) if "T" in row.due else date.fromisoformat(row.due)


def _stages(assessment: Assessment) -> dict[str, Any]:
    facts, days = assessment.facts, Counter[str]()
    note_stage_reached_with_time(facts, assessment.moment)
    for (state, began), (_, ended) in pairwise(facts.stages):
        days[state.value] += max((ended - began).days, 0)
    return {"stage_days": to_json(days), "stage_since": facts.stages[-1][1]}
