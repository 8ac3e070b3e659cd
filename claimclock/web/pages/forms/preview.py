"""What a step would change, found by taking it on a copy of the claim."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text
from claimclock.money.settlement import Calculation
from claimclock.states.assessment import Assessment
from claimclock.states.deadlines import Deadline
from claimclock.states.explanations import explain
from claimclock.states.journal import Actor, Review
from claimclock.states.refusals import Refused
from claimclock.states.state import State
from claimclock.web.pages.forms.steps import StepForm

# None of these moves a deadline by its value, so the preview need not wait until they are typed.
STAND_INS: dict[str, dict[str, Any]] = {
    "defer": {"reference": "…"},
    "request_documents": {"documents": ["…"]},
    "reject_document": {"reason": "…"},
    "waive_documents": {"reason": "…"},
    "waive_inspection": {"reason": "…"},
    "refuse": {"reason": "…"},
}


class Move(NamedTuple):
    title: Text
    before: Deadline | None
    after: Deadline | None
    explanation: Text | None


@dataclass
class Preview:
    """With an `obstacle`, the step would be refused. With neither that nor a `state`, the form is not filled in."""

    state: State | None = None
    moves: list[Move] = field(default_factory=list)
    calculation: Calculation | None = None
    penalty: Decimal | None = None
    obstacle: Text | None = None
    # What a supervisor would have to confirm.
    review: Review | None = None
    warnings: list[Text] = field(default_factory=list)


def preview(step_form: StepForm, actor: Actor) -> Preview:
    before, stand_ins = step_form.assessment, dict(STAND_INS.get(step_form.name, {}))
    for each in step_form.form.fields:
        if each.required and each.widget == "select" and len(each.choices) == 1:
            stand_ins[each.name] = next(iter(each.choices))
    claim = before.claim.copy()
    try:
        entry = claim.take(step_form.step(stand_ins), before.now, actor, before.others)
        if companion := step_form.companion():
            claim.take(companion, before.now, actor, before.others)
    except Refused as refused:
        return Preview(obstacle=refused.text)
    except BadInput:
        return Preview()
    after = Assessment(claim, before.now, before.others, before.limits)
    was, now = ({each.key: each for each in side.deadlines} for side in (before, after))
    moves = [
        Move(
            (now.get(key) or was[key]).title,
            was.get(key),
            now.get(key),
            explain(claim.facts, now[key]) if key in now else None,
        )
        for key in dict.fromkeys([*was, *now])
        if _standing(was.get(key)) != _standing(now.get(key))
    ]
    calculation = entry.calculation or (after.draft if step_form.name == "assess_loss" else None)
    penalty = after.penalty_owed if after.penalty_owed != before.penalty_owed else None
    remarks = calculation.remarks if calculation else ()
    warnings = list(dict.fromkeys([*remarks, *(each for each in after.warnings if each not in before.warnings)]))
    review = entry.review if entry.review and not entry.review.excused else None
    return Preview(after.state, moves, calculation, penalty, review=review, warnings=warnings)


def _standing(deadline: Deadline | None) -> object:
    return deadline and (deadline.due, deadline.status)
