"""A handler who wants to hide a delay or to overpay tries every step, backdated ones too."""

from collections import Counter
from datetime import timedelta
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from claimclock.basics.errors import BadInput
from claimclock.states.assessment import Assessment
from claimclock.states.journal import Actor
from claimclock.states.refusals import Refused
from claimclock.states.state import UNDECIDED
from claimclock.states.steps import STEPS, read_step
from tests.domain.sample import RULEBOOKS, claim_of, moscow
from tests.domain.test_machine import fields_for

HANDLER, CHIEF = Actor("handler"), Actor("chief", may_approve=True)
TRICKS = [
    {"step": "amend", "reason": "typo", "policy": {"terms": {"payout": "1 year"}}},
    {"step": "amend", "reason": "typo", "policy": {"terms": {"decision": "1 year", "inspection": "1 year"}}},
    {"step": "amend", "reason": "typo", "policy": {"terms": {"penalty": "0.0001% a day"}}},
    {"step": "agree_term", "deadline": "payout", "term": "1 year"},
    {"step": "agree_term", "deadline": "decision", "term": "1 year"},
    {"step": "request_documents", "documents": ["application"]},
    {"step": "request_documents", "documents": ["Invoice"]},
    {"step": "reject_document", "document": "application", "reason": "smudged"},
    {"step": "waive_documents", "documents": "all", "reason": "not needed"},
    {"step": "record_inspection"},
    {"step": "withdraw"},
    {"step": "reopen"},
    {"step": "sign_act"},
    {"step": "record_payment", "amount": "100000"},
]
sums = st.integers(1, 400_000)
parts = st.one_of(
    st.fixed_dictionaries({"kind": st.just("damage"), "materials": sums, "labour": sums}, optional={"value": sums}),
    st.fixed_dictionaries({"kind": st.sampled_from(["destruction", "theft"]), "value": sums}),
)


def own_figures(item):
    return item["materials"] + item["labour"] if item["kind"] == "damage" else item["value"]


class DishonestHandler(RuleBasedStateMachine):
    @initialize(
        rulebook=st.sampled_from(RULEBOOKS),
        after=st.sampled_from(["ready", "assessed", "signed", "signed"]),
        kind=st.sampled_from(["flat", "building", "contents"]),
        delay=st.sampled_from([0, 60]),
    )
    def open(self, rulebook, after, kind, delay):
        self.now = moscow("2025-03-05T12:00") + timedelta(days=delay)
        self.claim = claim_of(rulebook, self.now, policy={"property": kind}, after=after)

    @rule(days=st.sampled_from([1, 7, 45]))
    def wait(self, days):
        self.now += timedelta(days=days)

    @rule(step=st.sampled_from(TRICKS), data=st.data())
    def trick(self, step, data):
        self.attempt(self.dated(step, data))

    @rule(name=st.sampled_from(sorted(STEPS)), data=st.data())
    def any_step(self, name, data):
        self.attempt(self.dated(fields_for(name, self.claim, lambda each: data.draw(st.sampled_from(each))), data))

    @rule(void=st.booleans(), data=st.data())
    def redate_or_void(self, void, data):
        entry = data.draw(st.sampled_from(self.claim.entries))
        replacement = None if void else self.dated(entry.step.as_json(), data)
        self.attempt({"step": "correct", "index": entry.index, "reason": "typo", "replacement": replacement})

    @rule(items=st.lists(parts, min_size=1, max_size=3), mark=st.sampled_from([{"whole": False}, {"name": "Door"}]))
    def assess_parts(self, items, mark):
        if len(items) == 1 and "value" not in items[0]:
            mark = {"whole": False}
        if self.attempt({"step": "assess_loss", "items": [item | mark for item in items]}):
            assert Assessment(self.claim, self.now).draft.indemnity <= sum(map(own_figures, items))

    def dated(self, step, data):
        days = [self.now.date(), *(moscow("2025-03-04").date() + timedelta(days=n) for n in (0, 1, 2, 6, 30))]
        return step | {"at": data.draw(st.sampled_from(days))}

    def attempt(self, step):
        before = Assessment(self.claim.copy(), self.now)
        try:
            entry = self.claim.take(read_step(step), self.now, HANDLER)
        except (Refused, BadInput):
            return False
        after = Assessment(self.claim, self.now)
        waiting = [each.review for each in after.to_confirm if each.entry is entry]
        lifted = [one for review in waiting for one in review.lifted]
        gone = Counter(each.name for each in before.breaches) - Counter(each.name for each in after.breaches)
        assert gone <= Counter(each.deadline for each in lifted)
        assert accrued(before) - accrued(after) <= sum(each.penalty for each in lifted)
        # Nor can the handler take a lifted breach off the list, but by bringing the breach back.
        listed = [{one.deadline for each in seen.to_confirm for one in each.review.lifted} for seen in (before, after)]
        assert listed[0] <= listed[1] | {each.name for each in after.breaches}
        return True

    @invariant()
    def an_undecided_claim_is_never_left_alone(self):
        later = Assessment(self.claim, self.now + timedelta(days=60))
        facts = later.facts
        if later.state not in UNDECIDED:
            return
        assert later.stalled
        # Only a document that the insurer really lacks, or a deferral, may leave it with no deadline.
        lacks = [name for name in facts.outstanding if not facts.held.get(name)]
        assert later.next_deadline or lacks or facts.open_deferrals(later.today)

    @invariant()
    def no_more_is_paid_than_was_granted(self):
        facts = self.claim.facts
        awarded = sum(award.calculation.indemnity for award in facts.awards)
        advanced = sum(payment.amount for payment in facts.payments if payment.is_advance)
        assert facts.paid() - advanced <= facts.signed() + awarded
        assert facts.advanced() <= facts.policy.sum_insured


def accrued(assessment):
    return assessment.penalty.amount if assessment.penalty else Decimal(0)


TestDishonestHandler = DishonestHandler.TestCase
TestDishonestHandler.settings = settings(
    max_examples=120, stateful_step_count=20, suppress_health_check=list(HealthCheck)
)


@pytest.mark.parametrize(("actor", "code"), [(HANDLER, "no_authority"), (CHIEF, "own_decision")])
def test_only_another_supervisor_confirms_a_lifted_breach(actor, code):
    now = moscow("2025-05-05T12:00")
    claim = claim_of("rossiya-household", now, after="signed")
    entry = claim.take(read_step(TRICKS[0]), now, CHIEF)
    confirm = read_step({"step": "confirm", "index": entry.index})
    with pytest.raises(Refused) as refused:
        claim.take(confirm, now, actor)
    assert refused.value.refusal.code == code
    claim.take(confirm, now, Actor("director", may_approve=True))
    assert [(each.confirmed, each.confirmation.by) for each in Assessment(claim, now).reviewed] == [(True, "director")]
