"""Any step, at any date, under any rulebook: the machine takes it or refuses it, and stays whole."""

import json
from datetime import timedelta
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from claimclock.basics.errors import BadInput
from claimclock.basics.files import parse_json
from claimclock.money.policy import Policy
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import run_case
from claimclock.states.journal import Actor
from claimclock.states.machine import diagram, machine
from claimclock.states.opening import Report
from claimclock.states.refusals import Refused
from claimclock.states.report import assessment_json, journal_json
from claimclock.states.steps import STEPS, read_step
from claimclock.states.watch import Office, watch
from tests.domain.sample import LAW, LIBRARY, MOSCOW, ROOT, RULEBOOKS, claim_of, moscow

OFFICE = Office(LAW.calendar, MOSCOW)
ACTORS = [None, None, Actor("junior", Decimal(50_000), refusals_need_approval=True), Actor("chief", may_approve=True)]
POLICIES = [
    {},
    {"deductible": {"amount": 5000}, "insured_value": 1_250_000, "unpaid_premium": 700, "premium": 6000},
    {"terms": {"application": "1 day", "decision": "48 hours", "payout": "24 working hours", "expert": "3 days"}},
    {"timezone": "Asia/Kamchatka", "holder": {"name": "ООО «Пример»", "kind": "company"}},
]
DOLLARS = {"currency": "USD", "premium_paid_on": "2025-01-10", "premium_rate": 80}
AMENDMENTS = [
    {"claim": {"peril": "water"}},
    {"claim": {"notified_at": "2025-03-05"}},
    {"policy": {"sum_insured": 30_000}},
    {"policy": {"timezone": "Europe/Kaliningrad"}},
    {"policy": {"terms": {"payout": "1 day", "inventory": "5 days"}}},
    {"policy": {"currency": "USD"}},
    {"policy": {"currency": None}},
    {"policy": {"ends": "2024-01-01"}},
]


def fields_for(name, claim, pick):
    facts, book = claim.facts, claim.rulebook
    amounts = ["0", "0.01", "1000", "40000", str(facts.unpaid()), str(facts.unpaid())]
    choices = {
        "documents": ["all", "all", "all", ["application"], ["ownership"], ["Invoice"]],
        "document": ["application", "ownership"],
        "amount": ["3000", "100000", "250000", "2000000"] if name == "assess_loss" else amounts,
        "ground": [*(book.refusals if name == "refuse" else book.deferral_grounds), "other"],
        "outcome": ["sued", "written_off"] if name == "end_recovery" else ["lifted", "suspended", "answered"],
        "deadline": ["decision", "payout", "application", "documents", "refusal_letter", "complaint_reply"],
        "term": ["0 days", "3 hours", "30 days"],
        "kind": ["missed_instalment", "suspended_works"],
        "exchange_rate": ["0.0001", "70", "95"],
        "fault": ["claimant", "insurer"],
        "cause": ["inheritance"],
        "payees": [[{"name": "Heir"}], [{"name": "Heir", "share": "1/3"}, {"name": "Heiress", "share": "2/3"}]],
        "form": ["money", "replacement"],
        "forum": ["court"],
        "by": ["ombudsman"],
        "due": ["2025-04-01", "2026-01-01"],
        "event": [*book.events, "other"],
        "index": range(len(claim.entries) + 1),
    }
    fields = STEPS[name].model_fields
    step = {key: pick(choices.get(key, ["words"])) for key in fields if fields[key].is_required()}
    match name:
        case "assess_loss":
            step["amount"] = pick(choices["amount"])
            step["lender_debt"] = pick([0, 50_000]) if book.settlement.lender_first else 0
            step["exchange_rate"] = None if facts.policy.currency == "RUB" else "75"
        case "sign_act" if book.settlement.in_kind:
            step["form"] = pick(["money", "repair", "replacement"])
        case "refuse":
            step |= {"clause": next(iter(book.exclusions)), "prejudice": "words"}
        case "defer":
            step |= {"decisive": True, "insured_accused": pick([False, True])}
        case "record_cover":
            step["starts"] = "2025-02-01"
        case "record_award":
            step |= pick([{"indemnity": "70000", "fine": "35000"}, {"costs": "900"}])
        case "record_dispute":
            step |= {"hearings": ["2025-04-01T10:00", "2025-09-01"], "replies": ["2025-03-25"]}
        case "end_dispute":
            step["outcome"] = "dismissed"
        case "cancel":
            step["reason"] = "words"
        case "amend":
            step |= pick(AMENDMENTS)
    return {"step": name, **step}


class AnyClaim(RuleBasedStateMachine):
    claim = None

    @initialize(rulebook=st.sampled_from(RULEBOOKS), data=st.data())
    def open(self, rulebook, data):
        policy = data.draw(st.sampled_from(POLICIES + [DOLLARS] * bool(LIBRARY.get(rulebook).settlement.currency)))
        after = data.draw(st.sampled_from([None, "ready", *["assessed", "signed"] * (policy is not DOLLARS)]))
        self.now = moscow("2025-03-05T12:00")
        peril = data.draw(st.sampled_from(["fire", "unlawful_acts"]))
        self.claim = claim_of(rulebook, self.now, policy=policy, claim={"peril": peril}, after=after)

    def view(self, claim):
        return assessment_json(Assessment(claim, self.now))

    def attempt(self, name, data):
        def pick(options):
            return data.draw(st.sampled_from(options))

        def dated(step):
            at = self.now - timedelta(hours=pick([0, 0, 0, 0, 3, 30, 200, -30]))
            return step | {"at": pick([at, at.date()])}

        self.now += timedelta(hours=pick([0, 1, 24, 24 * 4, 24 * 31]))
        step = dated(fields_for(name, self.claim, pick))
        if name == "correct" and step["index"] < len(self.claim.entries) and pick([True, False]):
            step["replacement"] = dated(fields_for(self.claim.entries[step["index"]].step.step, self.claim, pick))
        before = self.view(self.claim), journal_json(self.claim)
        try:
            self.claim.take(read_step(step), self.now, pick(ACTORS))
        except (Refused, BadInput) as error:
            assert all(error.text.both().values())
            assert (self.view(self.claim), journal_json(self.claim)) == before
        else:
            self.check()

    @rule(name=st.sampled_from(sorted(STEPS)), data=st.data())
    def any_step(self, name, data):
        self.attempt(name, data)

    @rule(data=st.data())
    def allowed_step(self, data):
        self.attempt(data.draw(st.sampled_from(self.view(self.claim)["allowed_steps"])), data)

    @rule(data=st.data())
    def next_step(self, data):
        self.attempt(data.draw(st.sampled_from(self.view(self.claim)["next_steps"] or ["note"])), data)

    @rule(name=st.sampled_from(["correct", "correct", "amend"]), data=st.data())
    def rewrite(self, name, data):
        self.attempt(name, data)

    def check(self):
        claim, seen = self.claim, self.view(self.claim)
        assert self.view(claim.copy()) == seen
        exported = Case.read(parse_json(json.dumps(claim.as_case())))
        again = self.view(run_case(exported, claim.rulebook, LAW, self.now))
        # A case file does not say who took each step.
        for act in (act for each in (seen, again) for key in ("acts", "awards") for act in each.get(key, [])):
            del act["signed_by"], act["approved_by"]
        assert again == seen
        assert claim.facts.unpaid() >= 0
        for later in (self.now, self.now + timedelta(days=9, hours=7)):
            assessment = Assessment(claim, later)
            assert assessment_json(assessment, "ru")["state"] == assessment.state
            wake_at = watch(assessment, OFFICE).wake_at
            assert wake_at is None or wake_at > later


TestAnyClaim = AnyClaim.TestCase
TestAnyClaim.settings = settings(max_examples=40, stateful_step_count=25, suppress_health_check=list(HealthCheck))


def test_every_step_is_a_trigger_whose_conditions_are_its_guards():
    assert machine().events.keys() == {*STEPS, "choose"}
    for name, step in STEPS.items():
        transitions = machine().get_transitions(name)
        assert {each.source for each in transitions} == set(step.moves)
        assert all(len(each.conditions) == len(step.ready) + 1 and each.before for each in transitions)


def test_the_docs_show_the_machine_as_it_is():
    assert f"```mermaid\n{diagram()}\n```" in (ROOT / "docs/states.md").read_text(encoding="utf-8")


def test_the_docs_name_every_step_and_field():
    page = (ROOT / "docs/case-file.md").read_text(encoding="utf-8")
    names = {*STEPS, *(field for model in (Policy, Report, *STEPS.values()) for field in model.model_fields)}
    assert {name for name in names if f"`{name}`" not in page} == set()


def test_a_live_claim_refuses_a_step_dated_in_the_future():
    now = moscow("2025-03-05T12:00")
    claim = claim_of("maks-146.2", now)
    with pytest.raises(Refused, match="in the future"):
        claim.take(read_step({"step": "receive_application", "at": "2025-03-05T12:01"}), now)
    assert claim.take(read_step({"step": "receive_application", "at": "2025-03-05"}), now).index == 0
