from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from claimclock.money.policy import UNUSED, PolicyUse
from claimclock.store.uses import Uses

SUMS, COUNTS = st.decimals(0, 10**6, places=2), st.integers(0, 1)
USES = st.builds(PolicyUse, SUMS, COUNTS, COUNTS, SUMS, st.none() | st.dates(date(2025, 1, 1), date(2025, 1, 4)))


@given(st.lists(st.tuples(st.sampled_from("abcd"), USES), max_size=10))
def test_the_running_total_is_the_sum_of_the_other_claims(changes):
    uses, latest = Uses(), dict(changes)
    for claim_id, use in changes:
        uses.set(claim_id, use)
    for asked in "abcde":
        assert uses.besides(asked) == sum((use for claim_id, use in latest.items() if claim_id != asked), UNUSED)
