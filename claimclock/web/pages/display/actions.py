"""What the claim's page offers to do: the next steps, the other sensible ones, and what holds the main ones up."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from claimclock.basics.text import Text
from claimclock.states.assessment import Assessment
from claimclock.states.refusals import Refusal
from claimclock.states.steps import STEPS
from claimclock.web.pages.display.labels import stage_of

# These move a claim on too, but are not what usually comes next: the first are shown quietly, the others folded away.
SELDOM = ("request_documents", "defer", "refuse", "decline", "reopen")
RARE = ("waive_documents", "settle_without_documents", "waive_inspection", "waive_penalty", "confirm")
# Worth listing even when they would not move the claim on.
_AT_ANY_STAGE = ("assess_loss", "request_documents", "receive_documents")
# These have a place of their own on the page.
_ELSEWHERE = ("change_edition", "note", "assign", "correct")


class Action(NamedTuple):
    name: str
    title: Text
    event: str | None = None
    refusal: Refusal | None = None

    @property
    def address(self) -> str:
        return f"steps/{self.name}?event={self.event}" if self.event else f"steps/{self.name}"

    @property
    def is_seldom(self) -> bool:
        return self.name in SELDOM


class Actions(NamedTuple):
    following: list[Action]
    others: dict[Text, list[Action]]
    held_up: list[Action]


def every_action(assessment: Assessment, options: dict[str, Refusal | None]) -> Iterator[Action]:
    """Each of the rulebook's events stands for itself, in place of the step that records it."""
    for name, refusal in options.items():
        if name == "record_event":
            events = assessment.facts.rulebook.events.items()
            yield from (Action(name, each.title, event, refusal) for event, each in events)
        elif name != "change_edition" and not (refusal and refusal.code == "not_in_rulebook"):
            yield Action(name, STEPS[name].title, refusal=refusal)


def by_stage(actions: Iterable[Action]) -> dict[Text, list[Action]]:
    stages: dict[Text, list[Action]] = {}
    for action in actions:
        stages.setdefault(stage_of(STEPS[action.name]), []).append(action)
    return stages


def actions_for(assessment: Assessment, options: dict[str, Refusal | None]) -> Actions:
    facts, every = assessment.facts, list(every_action(assessment, options))
    folded = (*RARE, "assess_loss") if facts.loss else RARE
    moving = assessment.next_steps(options)
    ends = {end for each in assessment.deadlines if each.is_open and each.duty for end in each.duty.ends}
    allowed = [each for each in every if not each.refusal and each.name not in _ELSEWHERE]
    following = [each for each in allowed if each.event in ends or (each.name in moving and each.name not in folded)]
    following.sort(key=lambda each: (each.is_seldom, STEPS[each.name].rank or len(STEPS)))
    others = (
        each
        for each in allowed
        if each not in following and (not STEPS[each.name].rank or each.name in (*moving, *_AT_ANY_STAGE))
    )
    held_up = [each for each in every if each.refusal and _is_expected(each.name, assessment)]
    return Actions(following, by_stage(others), held_up)


def _is_expected(name: str, assessment: Assessment) -> bool:
    """A handler looks for these at their stage, and so is told what is in the way."""
    facts = assessment.facts
    if facts.closed:
        return False
    if name == "sign_act":
        return bool(facts.loss and not facts.decision.made and not facts.decision.dropped and not facts.proposal)
    if name == "record_payment":
        return bool(facts.unpaid())
    return name == "close" and assessment.state in STEPS[name].moves
