"""The words in which a claim's workflow shows it, worked out with no server."""

from datetime import datetime

import pytest

from claimclock.activities.planning import status_of, things_ahead
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import run_case
from claimclock.states.watch import Office, outlook
from tests.domain.sample import LAW, LIBRARY
from tests.support.cases import case, unpaid_act


def assessed(written, at):
    read, now = Case.read(written), datetime.fromisoformat(f"{at}+03:00")
    return Assessment(run_case(read, LIBRARY.get(read.policy.rulebook), LAW, now), now)


def test_a_hearing_and_a_reply_are_reminded_of_and_never_breached():
    dispute = {"step": "record_dispute", "at": "2025-03-04", "forum": "court", "reference": "2-1"}
    claim = assessed(
        case(steps=[dispute | {"hearings": ["2025-03-06"], "replies": ["2025-03-05"]}]), "2025-03-04T12:00"
    )
    wakes = outlook(claim, Office(LAW.calendar, claim.facts.zone)).ahead
    names = {thing.name for wake in wakes for thing in things_ahead(claim, [wake])}
    assert {name for name in names if "Hearing" in name or "Reply" in name} == {
        "Reminder: Hearing, due 2025-03-06",
        "Reminder: Reply in the dispute, due 2025-03-05",
    }


def test_the_story_tells_sums_but_nothing_that_was_typed():
    written = unpaid_act()
    written["steps"] += [
        {"step": "record_payment", "at": "2025-03-12", "amount": "1500", "reference": "SECRET"},
        {"step": "name_liable", "at": "2025-03-13", "liable": "SECRET"},
        {"step": "record_dispute", "at": "2025-03-13", "forum": "court", "reference": "SECRET"},
        {"step": "assign", "at": "2025-03-13", "handler": "SECRET"},
    ]
    status = status_of(assessed(written, "2025-03-24T12:00"))
    assert "SECRET" not in status.model_dump_json()
    assert any(line.startswith("2025-03-12 1,500.00 roubles was paid") for line in status.story)
    [payout] = [each for each in status.deadlines if each.name == "payout"]
    assert payout.line.endswith("overdue by 3 days") and status.penalty_owed > 0


@pytest.mark.parametrize(("notified", "due"), [("12:00", "2025-03-03 24:00"), ("13:00", "2025-03-04 01:00")])
def test_midnight_is_written_as_the_end_of_a_day(notified, due):
    written = case("yuzhuralzhaso-2015", notified=f"2025-03-03T{notified}", terms={"inspection": "12 hours"})
    assert due in [each.due for each in status_of(assessed(written, "2025-03-03T14:00")).deadlines]
    written["steps"] = [{"step": "record_inspection", "at": "2025-03-04"}]
    assert "no time of day meets it on 2025-03-04" in " ".join(status_of(assessed(written, "2025-03-04T14:00")).story)
