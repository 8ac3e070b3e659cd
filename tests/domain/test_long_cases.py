from datetime import UTC, date, datetime, timedelta

import pytest

from claimclock.basics.errors import TooLarge
from claimclock.law.tables import load_law
from claimclock.law.terms import Term, Unit, parse_term
from claimclock.rulebooks.library import Library
from claimclock.states.case import MOST_STEPS, Case
from claimclock.states.claim import run_case
from tests.support.cases import case


def test_the_longest_case_runs_in_date_order_and_is_refused_early_in_reverse():
    notes = [{"step": "note", "text": "x", "at": date(2025, 3, 4) + timedelta(day)} for day in range(MOST_STEPS)]
    given = (Library().get("rossiya-household"), load_law(), datetime(2031, 1, 1, tzinfo=UTC))
    assert len(run_case(Case.read(case(steps=notes)), *given).entries) == MOST_STEPS
    with pytest.raises(TooLarge, match=r"steps\[199\]: too many corrections and steps out of order"):
        run_case(Case.read(case(steps=notes[::-1])), *given)


@pytest.mark.parametrize("unit", Unit)
@pytest.mark.parametrize("length", [1, 2, 5])
def test_a_term_reads_back_from_its_own_words_in_both_languages(length, unit):
    assert {parse_term(words) for words in Term(length, unit).text.both().values()} == {Term(length, unit)}
