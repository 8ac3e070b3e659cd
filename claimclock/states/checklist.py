"""The documents of a claim, and how each one stands."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from claimclock.basics.dates import Moment
from claimclock.basics.text import Text
from claimclock.states.deadlines import Deadline
from claimclock.states.facts import Facts


class ChecklistItem(NamedTuple):
    name: str
    title: Text
    clause: str
    status: Literal["outstanding", "received", "waived"]
    since: Moment
    deadline: Deadline | None


def checklist(facts: Facts, deadlines: Iterable[Deadline] = ()) -> list[ChecklistItem]:
    """An outstanding document carries the earliest open one of `deadlines` that it would meet."""
    rulebook, ticking, items = facts.rulebook, [each for each in deadlines if each.is_ticking], []
    for name in dict.fromkeys([*rulebook.checklist(facts.report.peril), *facts.settled, *facts.outstanding]):
        title = rulebook.document_title(name)
        clause = rulebook.documents[name].clause if name in rulebook.documents else rulebook.request_clause
        if name not in facts.outstanding:
            at, waived = facts.settled[name]
            items.append(ChecklistItem(name, title, clause, "waived" if waived else "received", at, None))
            continue
        own = (
            each
            for each in ticking
            if (each.name == name and name in ("application", "inventory"))
            or (each.name == "documents" and (not each.about or name in each.about.waiting))
        )
        deadline = min(own, key=lambda each: (each.due or each.start).day, default=None)
        items.append(ChecklistItem(name, title, clause, "outstanding", facts.outstanding[name], deadline))
    return items


def missing(facts: Facts, deadlines: Iterable[Deadline] = ()) -> list[ChecklistItem]:
    return [item for item in checklist(facts, deadlines) if item.status == "outstanding"]
