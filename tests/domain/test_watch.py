"""The reminder schedule, followed from one wake-up to the next as the workflow follows it."""

from claimclock.states.assessment import Assessment
from claimclock.states.watch import Kind, Office, watch
from tests.domain.sample import LAW, MOSCOW, claim_of, moscow

OFFICE = Office(LAW.calendar, MOSCOW)


def told(rulebook, start, kinds, opened=None, **changes):
    now, keys, log = moscow(start), frozenset(), []
    claim = claim_of(rulebook, moscow(opened or start), **changes)
    while now and now.year == 2025:
        seen = watch(Assessment(claim, now), OFFICE, keys)
        log += [f"{now.astimezone(MOSCOW):%d.%m %H:%M} {each.kind}" for each in seen.due if each.kind in kinds]
        keys, now = keys | {each.key for each in seen.due}, seen.wake_at
    return log


TERMS = {Kind.REMINDER, Kind.BREACH}


def test_a_long_term_is_recalled_five_and_two_working_days_ahead_and_on_the_day():
    assert told("prominstrakh-2016", "2025-03-04T12:00", TERMS, after="ready") == [
        "25.03 09:00 reminder",
        "28.03 09:00 reminder",
        "01.04 09:00 reminder",
        "02.04 00:00 breach",
    ]


def test_a_short_term_is_recalled_the_day_before_and_on_the_day():
    assert told("rossiya-mortgage", "2025-03-04T12:00", TERMS, after="ready") == [
        "06.03 09:00 reminder",
        "07.03 09:00 reminder",
        "08.03 00:00 breach",
    ]


def test_a_term_in_hours_is_recalled_at_once_halfway_and_before_the_office_last_closes():
    assert told("yuzhuralzhaso-2015", "2025-03-03T10:00", TERMS) == [
        "03.03 10:00 reminder",
        "04.03 10:00 reminder",
        "04.03 17:00 reminder",
        "05.03 10:00 breach",
    ]


def test_after_downtime_only_the_latest_reminder_is_sent():
    log = told("prominstrakh-2016", "2025-04-01T11:00", TERMS, opened="2025-03-04T12:00", after="ready")
    assert log == ["01.04 11:00 reminder", "02.04 00:00 breach"]


def test_no_reminder_is_sent_for_a_term_already_breached():
    assert told("prominstrakh-2016", "2025-04-10T11:00", TERMS, after="ready") == ["10.04 11:00 breach"]


def test_a_paused_term_has_no_reminders():
    defer = {"step": "defer", "at": "2025-03-05", "ground": "criminal_case", "reference": "12501"}
    log = told("yuzhuralzhaso-2015", "2025-03-05T12:00", set(Kind), after="ready", steps=[defer])
    assert log == ["05.04 00:00 stall"]


def test_a_capped_deferral_tells_of_its_end_though_another_began_after_it():
    steps = [
        {"step": "defer", "at": "2025-03-05", "ground": "deficient_documents", "reference": "Letter 1"},
        {"step": "defer", "at": "2025-03-06", "ground": "criminal_case", "reference": "12501"},
    ]
    log = told("prominstrakh-2016", "2025-03-06T12:00", {Kind.DEFERRAL_ENDED}, after="ready", steps=steps)
    assert log == ["04.04 09:00 deferral_ended"]


def test_the_claimant_is_reminded_of_documents_a_few_times_and_no_more():
    log = told("prominstrakh-2016", "2025-03-03T10:00", {Kind.DOCUMENTS})
    assert [line[:5] for line in log] == ["04.03", "10.03", "24.03", "07.04"]


def test_a_proposal_is_recalled_at_once_and_every_working_morning():
    proposal = {"step": "sign_act", "for_approval": True}
    log = told("maks-146.2", "2025-03-06T20:00", {Kind.APPROVAL}, after="assessed", steps=[proposal])
    assert [line[:11] for line in log[:3]] == ["06.03 20:00", "07.03 09:00", "10.03 09:00"]


def test_a_closed_claim_never_wakes():
    now = moscow("2025-03-06T12:00")
    claim = claim_of("maks-146.2", now, after="paid", steps=[{"step": "close"}])
    assert watch(Assessment(claim, now), OFFICE) == (set(), [], None)
