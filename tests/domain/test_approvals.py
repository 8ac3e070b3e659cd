from decimal import Decimal

import pytest

from claimclock.money.policy import UNUSED, PolicyUse
from claimclock.states.journal import Actor
from claimclock.states.refusals import Refused
from claimclock.states.steps import read_step
from tests.domain.sample import claim_of, moscow

NOW = moscow("2025-03-05T12:00")
JUNIOR = Actor("junior", Decimal("99999.99"), refusals_need_approval=True)
SENIOR = Actor("senior", Decimal(100_000))
CHIEF = Actor("chief", may_approve=True)


@pytest.fixture
def claim():
    """Assessed at 100 000."""
    return claim_of("rossiya-household", NOW, after="assessed")


def take(claim, actor, step, others=UNUSED, **fields):
    """The state reached, or the code of the refusal."""
    try:
        claim.take(read_step({"step": step, **fields}), NOW, actor, others)
    except Refused as refused:
        return refused.refusal.code
    return claim.facts.state(NOW.date())


def test_an_act_within_the_limit_needs_nobody_else(claim):
    assert take(claim, SENIOR, "sign_act") == "paying"


def test_an_act_above_the_limit_waits_for_approval_and_the_decision_stays_open(claim):
    assert take(claim, JUNIOR, "sign_act") == "approval"
    assert claim.facts.decision.made is None
    assert take(claim, JUNIOR, "record_payment", amount=1) == "no_act"
    assert take(claim, CHIEF, "approve") == "paying"
    assert (claim.facts.acts[0].signed_by, claim.facts.acts[0].approved_by) == ("junior", "chief")


def test_nobody_approves_their_own_decision_but_may_take_it_back(claim):
    take(claim, CHIEF, "sign_act", for_approval=True)
    assert take(claim, CHIEF, "approve") == "own_decision"
    assert take(claim, CHIEF, "decline", reason="Second thoughts") == "deciding"


def test_an_approver_needs_the_authority_and_the_limit(claim):
    take(claim, JUNIOR, "sign_act")
    assert take(claim, SENIOR, "approve") == "no_authority"
    assert take(claim, Actor("deputy", Decimal(50_000), may_approve=True), "approve") == "above_limit"


def test_a_refusal_may_need_approval(claim):
    assert take(claim, JUNIOR, "refuse", ground="exclusion", clause="4.3.6", reason="Melting snow") == "approval"
    assert take(claim, CHIEF, "approve") == "refused"


def test_splitting_an_act_does_not_get_round_the_limit(claim):
    take(claim, SENIOR, "sign_act")
    take(claim, SENIOR, "assess_loss", amount=100_001)
    assert take(claim, SENIOR, "sign_act") == "approval"


def test_backdating_an_act_does_not_get_round_the_limit(claim):
    take(claim, JUNIOR, "note", text="Ready")
    assert take(claim, JUNIOR, "sign_act", at="2025-03-04") == "approval"


def test_correcting_a_proposal_does_not_get_round_the_approval(claim):
    take(claim, JUNIOR, "sign_act")
    assert take(claim, JUNIOR, "correct", index=3, reason="Slip", replacement={"step": "sign_act"}) == "approval"


def test_an_approved_act_cannot_be_voided_from_under_its_approval(claim):
    take(claim, JUNIOR, "sign_act")
    take(claim, CHIEF, "approve")
    assert take(claim, JUNIOR, "correct", index=3, reason="Slip") == "bad_value"


def test_its_author_may_reword_a_refusal_only_until_it_is_approved(claim):
    refusal = {"step": "refuse", "ground": "exclusion", "clause": "4.3.6", "reason": "Melting snow"}
    correction = {"index": 3, "reason": "Slip", "replacement": refusal | {"clause": "4.2.1"}}
    take(claim, JUNIOR, **refusal)
    assert take(claim, JUNIOR, "correct", **correction) == "approval"
    take(claim, CHIEF, "approve")
    assert take(claim, JUNIOR, "correct", **correction) == "no_authority"
    assert take(claim, CHIEF, "correct", **correction) == "refused"


def test_a_supervisor_whose_own_refusals_need_approval_corrects_an_approved_one(claim):
    refusal = {"step": "refuse", "ground": "exclusion", "clause": "4.3.6", "reason": "Melting snow"}
    take(claim, JUNIOR, **refusal)
    chief = Actor("chief", may_approve=True, refusals_need_approval=True)
    take(claim, chief, "approve")
    assert take(claim, chief, "correct", index=3, reason="Slip", replacement=refusal | {"clause": "4.2.1"}) == "refused"
    assert claim.facts.decision.refusal.clause == "4.2.1"


def test_an_approved_act_gets_only_what_the_policy_has_left_by_then(claim):
    take(claim, JUNIOR, "sign_act")
    take(claim, CHIEF, "approve", PolicyUse(Decimal(970_000), 1))
    assert claim.facts.signed() == 30_000


def test_an_award_above_the_limit_waits_for_approval_and_an_advance_above_it_is_refused():
    now, junior = moscow("2025-04-16T12:00"), Actor("junior", Decimal(1000))
    claim = claim_of("maks-146.2", now)
    with pytest.raises(Refused, match="above your limit"):
        claim.take(read_step({"step": "record_advance", "amount": "1000.01"}), now, junior)
    award = {
        "step": "record_award",
        "by": "court",
        "reference": "2-1",
        "due": "2025-05-05",
        "indemnity": 600,
        "fine": 600,
    }
    claim.take(read_step(award), now, junior)
    assert (claim.facts.state(now.date()), claim.facts.unpaid()) == ("approval", 0)
    claim.take(read_step({"step": "approve"}), now, Actor("chief", may_approve=True))
    assert (claim.facts.state(now.date()), claim.facts.unpaid()) == ("paying", 1200)
