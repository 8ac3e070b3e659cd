from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from claimclock.basics.dates import DAY, Moment
from claimclock.law.terms import Pause, Term, Unit, due, last_day, last_moment, parse_term
from tests.domain.sample import LAW, MOSCOW

CALENDAR = LAW.calendar
days = st.dates(date(2015, 1, 1), date(2030, 12, 31))
day_terms = st.builds(Term, st.integers(1, 40), st.sampled_from([Unit.WORKING_DAYS, Unit.DAYS, Unit.WEEKS]))


def span(first, last):
    return [first + DAY * offset for offset in range((last - first).days + 1)]


@pytest.mark.parametrize(
    ("year", "total"), [(2014, 247), (2020, 248), (2021, 247), (2024, 248), (2025, 247), (2026, 247)]
)
def test_a_year_has_its_official_number_of_working_days(year, total):
    assert CALENDAR.between(date(year - 1, 12, 31), date(year, 12, 31)) == total


@pytest.mark.parametrize(
    ("start", "term", "end"),
    [
        ("2024-01-31", "1 month", "2024-02-29"),
        ("2024-02-29", "1 year", "2025-02-28"),
        ("2025-01-31", "4 months", "2025-06-02"),  # 31 May is a Saturday.
        ("2025-10-31", "1 banking day", "2025-11-01"),  # A worked Saturday.
        ("2020-03-27", "1 working day", "2020-03-30"),  # A presidential non-working day counts.
        ("2025-12-17", "2 weeks", "2026-01-12"),
    ],
)
def test_a_term_ends_as_the_civil_code_says(start, term, end):
    assert last_day(parse_term(term), date.fromisoformat(start), CALENDAR).isoformat() == end


@given(days, st.integers(1, 60))
def test_working_days_end_on_the_nth_working_day(start, length):
    end = last_day(Term(length, Unit.WORKING_DAYS), start, CALENDAR)
    worked = [day for day in span(start + DAY, end) if CALENDAR.is_working(day)]
    assert (len(worked), worked[-1]) == (length, end)


@given(days, st.integers(1, 400))
def test_calendar_days_move_only_over_days_off(start, length):
    end = last_day(Term(length, Unit.DAYS), start, CALENDAR)
    assert [day for day in span(start + DAY * length, end) if CALENDAR.is_working(day)] == [end]


@given(days, day_terms, st.integers(-20, 60), st.integers(0, 40))
def test_a_pause_never_shortens_a_term_and_never_holds_its_last_day(start, term, offset, length):
    pause = Pause(start + DAY * offset, start + DAY * (offset + length))
    plain, paused = last_day(term, start, CALENDAR), last_day(term, start, CALENDAR, (pause,))
    assert paused >= plain
    assert not pause.starts <= paused < pause.ends
    if pause.starts > plain or pause.ends <= start + DAY:
        assert paused == plain


@given(st.datetimes(timezones=st.just(MOSCOW)), days, st.integers(1, 200))
def test_working_hours_pass_on_working_days_only(clock, day, hours):
    start = clock.replace(day.year, day.month, day.day, minute=0, second=0, microsecond=0)
    end = last_moment(Term(hours, Unit.WORKING_HOURS), start, CALENDAR)
    hour = timedelta(hours=1)
    worked = [CALENDAR.is_working((start + hour * n).date()) for n in range((end - start) // hour)]
    assert (sum(worked), worked[-1]) == (hours, True)
    assert last_moment(Term(hours, Unit.HOURS), start, CALENDAR) == start + hour * hours


@given(st.integers(0, 300), st.integers(0, 300))
def test_times_keep_their_real_order_through_the_hour_that_came_twice(first, second):
    """Moscow's clocks went back on 26 October 2014."""
    start = datetime(2014, 10, 25, 20, tzinfo=UTC)
    one, other = (Moment.of(start + timedelta(minutes=minutes), MOSCOW) for minutes in (first, second))
    assert one.before(other) == (first < second)


@given(st.integers(0, 3), st.integers(1, 60))
def test_a_term_in_hours_runs_in_real_time_from_either_pass_of_that_hour(hour, hours):
    start = datetime(2014, 10, 25, 20, 30, tzinfo=UTC) + timedelta(hours=hour)
    ends = due(Term(hours, Unit.HOURS), Moment.of(start, MOSCOW), CALENDAR, MOSCOW, lenient=False)
    assert ends.time.astimezone(UTC) == start + timedelta(hours=hours)
