"""An assessment as JSON. Money is a string of digits; dates and times are ISO 8601."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from claimclock.basics.dates import Moment
from claimclock.basics.text import Language
from claimclock.money.penalty import Penalty
from claimclock.money.policy import Policy
from claimclock.money.settlement import Calculation, Payee, payment_purpose
from claimclock.states.assessment import Assessment
from claimclock.states.checklist import checklist
from claimclock.states.claim import Claim
from claimclock.states.deadlines import Deadline, by_name
from claimclock.states.explanations import explain, skipped
from claimclock.states.facts import Facts
from claimclock.states.history import corrections, voided
from claimclock.states.journal import Actor
from claimclock.states.milestones import milestones
from claimclock.states.records import Act
from claimclock.states.steps import RecordAward

Json = dict[str, Any]


def money(amount: Decimal) -> str:
    return f"{amount:.2f}"


def when(moment: Moment | date | None) -> str | None:
    if moment is None:
        return None
    return (moment.value if isinstance(moment, Moment) else moment).isoformat()


def assessment_json(
    assessment: Assessment, language: Language = "en", actor: Actor | None = None, *, estimates: bool = True
) -> Json:
    facts, options, idleness = assessment.facts, assessment.options(actor), assessment.idleness
    explained = {each.key: _deadline(facts, each, language) for each in assessment.deadlines}
    gap = assessment.cover_gap
    result: Json = {
        "number": facts.report.number,
        "rulebook": facts.rulebook.name,
        "policy_number": facts.policy.number,
        "holder": facts.policy.holder.name,
        "peril": facts.report.peril,
        "handler": facts.handler,
        "as_of": when(assessment.now),
        "state": assessment.state.value,
        "turn": assessment.turn,
        "overdue": assessment.overdue,
        "stalled": assessment.stalled,
        "idle_since": when(idleness and idleness.since),
        "next_steps": assessment.next_steps(options),
        "allowed_steps": [name for name, refusal in options.items() if not refusal],
        "blocked_steps": {name: refusal.as_json(language) for name, refusal in options.items() if refusal},
        "deadlines": {name: explained[each.key] for name, each in by_name(assessment.deadlines).items()},
        "all_deadlines": list(explained.values()),
        "decision_restarts": facts.restarts,
        "milestones": {
            each.name: {
                "on": when(each.at),
                "term": str(each.term),
                "clause": each.clause,
                "provisional": each.provisional,
                "earliest": each.earliest,
            }
            for each in milestones(facts)
        },
        "documents": _documents(facts, language),
        "deferrals": _deferrals(assessment),
        "cover": {"in_force": not gap, "reason": gap and gap.reason.to(language), "clause": gap and gap.clause},
        "left_of_sum_insured": None if (left := assessment.left_of_known_sum) is None else money(left),
        "reserve": money(assessment.reserve),
        "reserve_history": [
            {"at": when(each.at), "amount": money(each.amount), "cause": each.cause.to(language), "reason": each.reason}
            for each in assessment.reserves
        ],
    }
    result |= _settlement(assessment, language) | _aftermath(facts) | _reviews(assessment)
    result["warnings"] = [each.to(language) for each in assessment.warnings]
    if estimates:
        result["exposure"] = [
            {
                "name": each.name,
                "title": each.title.to(language),
                "amount": money(each.amount),
                "formula": each.formula.to(language),
                "clause": each.clause,
            }
            for each in assessment.exposure
        ]
    return result


def _deadline(facts: Facts, deadline: Deadline, language: Language) -> Json:
    return {
        "name": deadline.name,
        "title": deadline.title.to(language),
        "due": when(deadline.due),
        "status": deadline.status.value,
        "clause": deadline.rule.clause,
        "party": deadline.party,
        "start": when(deadline.start),
        "term": str(deadline.rule.term),
        "set_by": deadline.rule.source,
        "skipped": [when(day) for day in skipped(facts, deadline)],
        "done": when(deadline.done),
        "missed": deadline.missed,
        "provisional": deadline.provisional,
        "explanation": explain(facts, deadline).to(language),
    }


def _documents(facts: Facts, language: Language) -> list[Json]:
    return [
        {
            "name": item.name,
            "title": item.title.to(language),
            "status": item.status,
            "since": when(item.since),
            "clause": item.clause,
        }
        for item in checklist(facts)
    ]


def _deferrals(assessment: Assessment) -> list[Json]:
    return [
        {
            "ground": each.step.ground,
            "reference": each.step.reference,
            "pauses": each.ground.pauses,
            "clause": each.ground.clause,
            "starts": when(each.at.day),
            "ends": when(each.ends),
            "outcome": None if each.is_open(assessment.today) else each.outcome or "expired",
        }
        for each in assessment.facts.deferrals
    ]


def _settlement(assessment: Assessment, language: Language) -> Json:
    facts, calculation, indemnity = assessment.facts, assessment.calculation, assessment.indemnity
    result: Json = {}
    if calculation and indemnity is not None:
        result |= {"indemnity": money(indemnity), "calculation": _lines(calculation, language)}
    if result or facts.grants:
        result["payees"] = [_payee(payee, facts.policy, language) for payee in assessment.payees]
    if facts.grants or facts.payments:
        result |= _payments(assessment)
    if not facts.grants:
        return result
    for payee, shown in zip(assessment.payees, result["payees"], strict=True):
        shown["outstanding"] = money(facts.due_to(payee))
    if facts.last_grant and (draft := assessment.draft):
        result["supplement"] = {"amount": money(draft.indemnity), "calculation": _lines(draft, language)}
    if assessment.penalty:
        result["penalty"] = _penalty(assessment, assessment.penalty, language)
    return result | {
        "acts": [_act(act, number, language) for number, act in enumerate(facts.acts, 1)],
        "awards": [
            _act(act, number, language) | {"total": money(act.calculation.indemnity)} | _awarded(act.award)
            for number, act in enumerate(facts.awards, 1)
            if act.award
        ],
    }


def _payments(assessment: Assessment) -> Json:
    facts = assessment.facts
    return {
        "outstanding": money(facts.unpaid()),
        "paid": money(facts.paid()),
        "overpaid": money(assessment.overpaid),
        "payments": [
            {"at": when(each.at), "payee": each.payee, "amount": money(each.amount), "reference": each.reference}
            | {"name": each.name, "advance": each.is_advance}
            for each in facts.payments
        ],
        "bounces": [
            {"at": when(at), "paid_at": when(paid_at), "amount": money(step.amount), "fault": step.fault}
            for at, step, paid_at in facts.bounces
        ],
    }


def _act(act: Act, number: int, language: Language) -> Json:
    return {
        "number": number,
        "signed": when(act.at),
        "signed_by": act.signed_by,
        "approved_by": act.approved_by,
        "form": act.form,
        "indemnity": money(act.calculation.indemnity),
        "outstanding": money(act.outstanding),
        "calculation": _lines(act.calculation, language),
    }


def _awarded(award: RecordAward) -> Json:
    sums = {name: money(getattr(award, name)) for name in ("indemnity", "penalty", "fine", "costs")}
    return {"by": award.by, "reference": award.reference, "due": when(award.due), **sums}


def _lines(calculation: Calculation, language: Language) -> list[Json]:
    return [
        {
            "title": line.title.to(language),
            "formula": line.formula.to(language),
            "clause": line.clause,
            "amount": money(line.change),
            "total": money(line.total),
        }
        for line in calculation.lines
    ]


def _payee(payee: Payee, policy: Policy, language: Language) -> Json:
    return {
        "role": payee.role,
        "name": payee.name,
        "share": payee.share,
        "amount": money(payee.amount),
        "clause": payee.clause,
        "purpose": payment_purpose(payee, policy).to(language),
    }


def _penalty(assessment: Assessment, penalty: Penalty, language: Language) -> Json:
    return {
        "kind": penalty.rule.kind,
        "clause": penalty.rule.clause,
        "days": penalty.days,
        "amount": money(penalty.amount),
        "provisional": penalty.provisional,
        "ceiling": None if penalty.rule.ceiling is None else money(penalty.rule.ceiling),
        "moratorium": (note := assessment.moratorium_note) and note.to(language),
        "paid": money(assessment.facts.penalty_paid),
        "waived": money(assessment.facts.penalty_waived),
        "owed": money(assessment.penalty_owed),
        "next_day": money(assessment.penalty_added_in(1)),
        "periods": [
            {
                "from": when(period.first),
                "through": when(period.last),
                "days": period.days,
                "base": money(period.base),
                "percent": None if period.percent is None else f"{period.percent:f}",
                "year_days": period.year_days,
                "amount": money(period.amount),
                "formula": period.formula.to(language),
            }
            for period in penalty.periods
        ],
    }


def _aftermath(facts: Facts) -> Json:
    return {
        "recoveries": [
            {
                "liable": each.liable,
                "demanded": money(each.demanded),
                "recovered": money(each.recovered),
                "outcome": each.outcome,
                "clause": facts.rulebook.subrogation.clause,
            }
            for each in facts.recoveries.values()
        ],
        "disputes": [
            {
                "forum": each.step.forum,
                "reference": each.step.reference,
                "claimed": None if each.step.claimed is None else money(each.step.claimed),
                "ended": when(each.ended),
                "outcome": each.outcome,
            }
            for each in facts.disputes
        ],
        "cancelled": facts.cancelled
        and {"reason": facts.cancelled.reason, "duplicate_of": facts.cancelled.duplicate_of},
        "returns": [
            {"found": when(each.at), "owed": money(each.owed), "returned": money(each.returned)} for each in facts.found
        ],
    }


def _reviews(assessment: Assessment) -> Json:
    result: Json = {"lifted_breaches": [], "payee_changes": []}
    for each in assessment.reviewed:
        who: Json = {"by": each.entry.index, "confirmed": each.confirmed}
        who |= {"confirmed_by": each.confirmation and each.confirmation.by}
        result["lifted_breaches"] += [asdict(one) | {"penalty": money(one.penalty)} | who for one in each.review.lifted]
        result["payee_changes"] += [asdict(one) | who for one in each.review.payees]
    return result


def journal_json(claim: Claim) -> list[Json]:
    """Every entry as it was recorded. A corrected one stays, marked `voided` or `amended`."""
    corrected, void = corrections(claim.entries), voided(claim.entries)
    return [
        {
            **entry.step.as_json(),
            "entry": entry.index,
            "recorded_at": when(entry.recorded_at.astimezone(claim.facts.zone)),
            "recorded_by": entry.by,
            "voided": entry.index in void,
            "amended": entry.index in corrected and corrected[entry.index].replacement is not None,
        }
        for entry in claim.entries
    ]
