"""Which letter a step calls for, and what goes into it."""

from decimal import Decimal
from typing import Any

from claimclock.basics.dates import Moment
from claimclock.basics.numbers import ZERO
from claimclock.law.statutes import AWARD
from claimclock.money.payees import ROLE_TITLES
from claimclock.money.penalty import penalty_rule
from claimclock.states import steps
from claimclock.states.assessment import Assessment
from claimclock.states.deadlines import Deadline, Status
from claimclock.states.explanations import OUTCOME_TITLES
from claimclock.states.facts import Facts
from claimclock.states.journal import Event
from claimclock.states.records import Act, Deferral
from claimclock.states.state import UNDECIDED
from claimclock.states.steps.transfers import BANK_DETAILS
from claimclock.store import addresses
from claimclock.templates.papers import acts, notices, payees
from claimclock.templates.papers.issue import facts_after

Values = dict[str, Any]
News = tuple[str, Values]


def news_of(assessment: Assessment, event: Event) -> News | None:
    """The letter's name and values. None if the step is not the claimant's concern, or is no longer news."""
    return _of_the_case(assessment, event) or _of_money(assessment, event)


def _of_the_case(assessment: Assessment, event: Event) -> News | None:
    facts, step, undecided = assessment.facts, event.step, assessment.state in UNDECIDED
    match step:
        case steps.RequestDocuments() | steps.RejectDocument() if facts.outstanding and undecided:
            return "request", {}
        case steps.ScheduleInspection() if facts.planned_inspection is step:
            when = Moment.of(step.scheduled_for, facts.zone) if step.scheduled_for else None
            if not (when and when.before(assessment.moment)):
                return "inspection", {"when": when and when.value, "expires_at": when and when.end(facts.zone)}
        case steps.RecordInspection() if step.findings:
            return "inspection_act", {}
        case steps.RecordMissedInspection() if facts.missed_inspection == event.at and undecided:
            return "missed_inspection", {"needed": facts.rulebook.needs_inspection(facts.report.peril)}
        case steps.Defer():
            for deferral in (each for each in facts.open_deferrals(assessment.today) if each.step is step):
                return "deferral", {"deferral": deferral, "paused": notices.paused_titles(facts, deferral)}
        case steps.Resume() if facts.open_acts() or undecided:
            for deferral in (each for each in facts.deferrals if each.resumed == event.at):
                return "deferral_ended", deferral_ended(assessment, deferral)
        case steps.AnswerComplaint():
            can_be_mailed = step.text and any(party.email for party in addresses.parties_of(assessment.claim).values())
            return ("complaint_answer", {}) if can_be_mailed or not step.channel else None
        case steps.ExtendComplaint():
            if (deadline := notices.extended_term(facts, event.at, assessment.moment)) and deadline.is_ticking:
                return "complaint_extended", {"deadline": deadline}
    return None


def _of_money(assessment: Assessment, event: Event) -> News | None:
    facts, step = assessment.facts, event.step
    match step:
        case steps.SignAct() | steps.Refuse() | steps.RecordAward() if not step.for_approval:
            return _decision(assessment, event)
        case steps.Approve():
            return _decision(assessment, event)
        case steps.RecordPayment() | steps.RecordRepair() | steps.PayPenalty():
            return "payment", _payment(assessment, event)
        case steps.RecordAdvance():
            then = facts_after(assessment.claim, event)
            return "advance", {"paid_to": [then.payments[-1].name] if len(then.claimants()) > 1 else []}
        case steps.RecordBounce():
            held = (each for each in facts.open_deferrals(assessment.today) if each.step.ground == BANK_DETAILS)
            paid_on = next(each.paid_at.day for each in facts.bounces if each.step is step)
            named = (each.name for each in facts.payees() or facts.claimants() if each.answers_to(step.payee))
            values = {"deferral": next(held, None), "paid_on": paid_on, "outstanding": facts.unpaid()}
            return "bounce", values | {"paid_to": list(named) if step.payee else []}
        case steps.ChangeForm():
            then = facts_after(assessment.claim, event)
            changed = acts.with_changed_form(then, event.at)
            return "form_changed", _grant(assessment, then, changed, facts.grants[then.grants.index(changed)])
        case steps.ChangePayee():
            return "succession", payees.succession(facts_after(assessment.claim, event), step)
    return None


def _decision(assessment: Assessment, event: Event) -> News | None:
    facts, refusal = assessment.facts, assessment.facts.decision.refusal
    for act in (each for each in facts.grants if each.calculation is event.entry.calculation):
        then = facts_after(assessment.claim, event)
        values = _grant(assessment, then, then.grants[-1], act)
        if act.award:
            return "award", values | {"award": act.award}
        return "decision", values | {"supplementary": act is not facts.acts[0], "excluded": acts.excluded_items(act)}
    if not refusal or event.entry.calculation or facts.decision.made != event.at:
        return None
    exclusion = facts.rulebook.exclusions.get(refusal.clause or "") if refusal.ground == "exclusion" else None
    ground = facts.rulebook.refusals[refusal.ground]
    return "refusal", {"refusal": refusal, "ground": ground, "exclusion": exclusion, "overpaid": facts.advanced()}


def _grant(assessment: Assessment, then: Facts, granted: Act, at_present: Act) -> Values:
    """The sums are as they stood at the step, and the deadline as it stands now."""
    return {
        "act": granted,
        "roles": ROLE_TITLES,
        "dues": payees.dues(granted),
        "set_off": payees.advance_set_off(granted),
        "overpaid": ZERO if granted.in_kind else then.advanced(),
        "deadline": next((each for each in assessment.deadlines if each.about is at_present and each.is_ticking), None),
    }


def _payment(assessment: Assessment, event: Event) -> Values:
    facts, step, met = assessment.facts, event.step, list[tuple[Act, str]]()
    clause = facts.rulebook.deadlines["repair" if isinstance(step, steps.RecordRepair) else "payout"].clause
    if isinstance(step, steps.PayPenalty):
        clause = penalty_rule(facts.policy, facts.rulebook).clause
    elif isinstance(step, steps.RecordPayment):
        met = _met_by(facts_after(assessment.claim, event), step.amount)
    awards = [act.award.reference for act, _ in met if act.award]
    names = [act.payees[key].name for act, key in met if len(act.payees) > 1 or act.payees[key].share]
    return {
        "clause": AWARD if awards and len(awards) == len(met) else clause,
        "awards": list(dict.fromkeys(awards)),
        "paid_to": list(dict.fromkeys(filter(None, names))),
        "outstanding": facts.unpaid(),
        "owing": bool(facts.open_acts()),
    }


def _met_by(facts: Facts, amount: Decimal) -> list[tuple[Act, str]]:
    """The acts and payees that the latest payment went to."""
    met = []
    for transfer in reversed(facts.transfers):
        if amount > 0 and transfer.act and transfer.key:
            met.append((transfer.act, transfer.key))
            amount -= transfer.amount
    return met[::-1]


def deferral_ended(assessment: Assessment, deferral: Deferral) -> Values:
    return {
        "deferral": deferral,
        "outcome": OUTCOME_TITLES[deferral.outcome or "expired"],
        "deadline": running(assessment, *deferral.holds),
    }


def running(assessment: Assessment, *names: str) -> Deadline | None:
    return next((each for each in assessment.deadlines if each.name in names and each.status is Status.RUNNING), None)
