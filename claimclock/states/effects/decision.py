"""What a decision changes, and a withdrawal, closing and reopening."""

from claimclock.basics.dates import Moment
from claimclock.basics.numbers import ZERO
from claimclock.states import decision_term, steps
from claimclock.states.effects.base import on
from claimclock.states.facts import Act, Decision, Facts, Proposal, ReserveMark
from claimclock.states.journal import Entry


def _end_without_payment(facts: Facts, step: steps.Step, at: Moment) -> None:
    for deferral in facts.open_deferrals(at.day):
        deferral.resumed, deferral.outcome = at, "lifted"
    facts.reserve_marks.append(ReserveMark(at, step, ZERO))


@on(steps.SignAct, steps.Refuse)
def _propose_or_decide(facts: Facts, step: steps.SignAct | steps.Refuse, at: Moment, entry: Entry) -> None:
    proposal = Proposal(step, at, entry.by, entry.calculation)
    if step.for_approval:
        facts.proposal = proposal
    else:
        _decide(facts, proposal, at, approval=None)


@on(steps.Approve, steps.Decline)
def _answer_proposal(facts: Facts, step: steps.Step, at: Moment, entry: Entry) -> None:
    proposal, facts.proposal = facts.proposal, None
    if proposal and isinstance(step, steps.Approve):
        _decide(facts, proposal, at, approval=entry)


def _decide(facts: Facts, proposal: Proposal, at: Moment, approval: Entry | None) -> None:
    step, decision = proposal.step, facts.decision
    decision.made = decision.made or at
    for deferral in facts.open_deferrals(at.day):
        if deferral.by_rejection:
            deferral.resumed, deferral.outcome = at, "lifted"
    if isinstance(step, steps.Refuse):
        decision.refusal = step
        _end_without_payment(facts, step, at)
    elif calculation := approval.calculation if approval else proposal.calculation:
        dues = {payee.role: payee.amount for payee in calculation.payees} if step.form == "money" else {}
        approver = approval.by if approval else None
        facts.acts.append(Act(at, step.form, calculation, facts.loss, proposal.by, approver, dues, calculation.rate))
        facts.acts[-1].on_new_documents = facts.documents_since_act
        facts.reserve_marks.append(ReserveMark(at, step, facts.unsettled()))


@on(steps.NotifyRefusal, steps.SendRefusal)
def _tell_of_refusal(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    decision = facts.decision
    decision.told = decision.told or at
    if isinstance(step, steps.SendRefusal):
        decision.sent = decision.sent or at


def _decide_again(facts: Facts, step: steps.Step, at: Moment) -> None:
    if facts.decision.dropped and decision_term.is_overdue(facts, at):
        # What was overdue at the withdrawal is overdue still.
        facts.decision.dropped = None
    else:
        facts.decision.revoked = at
        facts.decisions.append(Decision(at))
    facts.reserve_marks.append(ReserveMark(at, step, facts.loss or facts.report.estimate or ZERO))
    if facts.documents_in and not facts.awaited:
        decision_term.documents_are_in(facts, facts.documents_in)


@on(steps.RevokeRefusal)
def _revoke_refusal(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    _decide_again(facts, step, at)


@on(steps.Withdraw)
def _withdraw(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.decision.dropped, facts.proposal = at, None
    _end_without_payment(facts, step, at)


@on(steps.Close)
def _close(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.closed = at
    facts.reserve_marks.append(ReserveMark(at, step, ZERO))


@on(steps.Reopen)
def _reopen(facts: Facts, step: steps.Step, at: Moment, _entry: Entry) -> None:
    facts.closed, facts.reopened = None, at
    if facts.decision.dropped:
        _decide_again(facts, step, at)
