"""Whatever is done to claims, and however late it is recorded, a report's totals are those of their journals."""

import random
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise

import pytest

from claimclock.basics.dates import DAY, end_of
from claimclock.basics.errors import BadInput
from claimclock.reports.figures import SECTIONS, SUMS
from claimclock.states.assessment import Assessment
from claimclock.states.claim import Claim
from claimclock.states.deadlines import Status
from claimclock.states.refusals import Refused
from claimclock.states.steps import read_step
from tests.domain.sample import MOSCOW, RULEBOOKS, claim_of, moscow
from tests.domain.test_machine import POLICIES, fields_for

MONEY_STEPS = (
    "record_payment", "record_payment", "record_advance", "record_bounce", "record_award", "name_liable",
    "record_recovery", "record_return", "assess_loss", "sign_act", "refuse", "revoke_refusal", "withdraw", "reopen",
    "set_reserve", "pay_penalty", "waive_penalty", "record_repair", "defer", "resume", "correct", "correct", "assign",
    "close",
)  # fmt: skip
BEGINNING = date(2025, 1, 1)


def random_claim(rng, number):
    now = moscow("2025-03-05T12:00")
    policy = rng.choice(POLICIES[:3]) | {"number": f"П-{number}"}
    report = {"number": f"У-{number}", "peril": rng.choice(["fire", "unlawful_acts"]), "handler": "anna"}
    report["estimate"] = rng.choice([None, 50_000])
    after = rng.choice([None, "assessed", "assessed", "signed", "signed"])
    claim = claim_of(rng.choice(RULEBOOKS), now, policy=policy, claim=report, after=after)
    for _ in range(30):
        now += timedelta(days=rng.choice([0, 0, 1, 4, 20]))
        name = "cancel" if rng.random() < 0.01 else rng.choice(MONEY_STEPS)
        step = fields_for(name, claim, rng.choice) | {"at": (now - DAY * rng.choice([0, 0, 0, 2, 15])).date()}
        if name == "assign":
            step["handler"] = rng.choice(["anna", "boris", "vera"])
        if name == "record_payment" and rng.random() < 0.5:
            step["amount"] = claim.facts.unpaid()
        try:
            claim.take(read_step(step), now)
        except (Refused, BadInput):
            continue
    return claim, now


def from_the_journal(claim, day):
    """What the claim's own page said of it that evening."""
    entries = [entry for entry in claim.entries if entry.recorded_at <= end_of(day, MOSCOW)]
    then = Claim(claim.registered, claim.rulebook, claim.law, claim.opened_at, entries)
    seen, facts = Assessment(then, end_of(day, MOSCOW)), then.facts
    if facts.cancelled:
        return {}
    owed = [each for each in seen.deadlines if each.binds_insurer]
    return {
        "reported": 1,
        "paid": facts.paid(),
        "recovered": facts.recovered(),
        "refused": sum(event.step.step == "refuse" for event in then.events),
        "reserve_closing": seen.reserve,
        "penalty_accrued": seen.penalty.amount if seen.penalty else 0,
        "penalty_paid": facts.penalty_paid,
        "penalty_waived": facts.penalty_waived,
        "deadlines_met": sum(each.status is Status.MET for each in owed),
        # One counted in hours is in a report from the next day, unless it was done that day.
        "deadlines_missed": sum(each.missed and (each.due.day < day or bool(each.done)) for each in owed),
        "breaches_lifted": len({(one.deadline, one.due) for each in seen.reviewed for one in each.review.lifted}),
    }


def added_up(figures):
    total = Counter()
    for each in figures:
        total.update(each)
    return total


def dated_within(claim, since, through, *names):
    steps = (event.step for event in claim.events if since <= event.at.day <= through and not claim.facts.cancelled)
    return sum(step.amount for step in steps if step.step in names)


@pytest.mark.parametrize("seed", range(3))
def test_totals_equal_the_journals(books, seed):
    rng = random.Random(seed)
    made = [random_claim(rng, number) for number in range(30)]
    claims, books.now = [claim for claim, _ in made], max(now for _, now in made) + 40 * DAY
    for claim, now in made:
        books.add(claim, now)
    today, days = books.now.date(), sorted(date(2025, 3, 5) + DAY * rng.randrange(170) for _ in range(6))

    for day, known in [*((day, "then") for day in days), (today, "now")]:
        expected = added_up(from_the_journal(claim, day) for claim in claims)
        totals = books.report(BEGINNING, day, known=known).totals
        assert {name: totals[name] for name in expected} == expected, (day, known)
    assert all(expected[name] for name in ("paid", "refused", "penalty_accrued", "deadlines_missed"))

    # Periods that follow one another add up to the whole, and each opens with the reserve that the last one left.
    ends = [BEGINNING - DAY, *dict.fromkeys(days), today]
    parts = [books.report(before + DAY, last) for before, last in pairwise(ends)]
    for name in (name for name, figure in SUMS.items() if figure.span == "within"):
        assert sum(part.totals[name] for part in parts) == totals[name], name
    assert [part.totals["reserve_opening"] for part in parts] == [0] + [p.totals["reserve_closing"] for p in parts[:-1]]

    for part in parts:
        period, figures = (part.scope.since, part.scope.through), part.totals
        sent = sum(dated_within(claim, *period, "record_payment", "record_advance") for claim in claims)
        back = sum(dated_within(claim, *period, "record_bounce") for claim in claims)
        assert figures["paid"] - figures["paid_in_kind"] == sent - back
        assert sum(each.figures["paid"] for each in part.over_time) == figures["paid"]
        *movements, closing = SECTIONS["reserve"][1]
        for group in (group for groups in part.by.values() for group in groups):
            assert sum(group.figures[name] for name in movements) == group.figures[closing] >= 0
        for name in SUMS:
            assert {sum(group.figures[name] for group in groups) for groups in part.by.values()} == {figures[name]}
    for name in SUMS:
        assert books.behind(name, days[1], days[4]).total == books.report(days[1], days[4]).totals[name], name
