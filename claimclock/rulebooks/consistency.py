"""What stops a rulebook from being used at all: names of what does not exist, terms that cannot be counted, loops.

Each check takes a `Rulebook` or the values as written, so that it also runs on a file with other faults.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from claimclock.basics.errors import Problem, unknown
from claimclock.basics.text import Text
from claimclock.law.duties import standard_duties
from claimclock.rulebooks.moments import FROM_THE_ACT, LEADS_TO, MOMENTS, REPEATING, SAME_AS
from claimclock.rulebooks.source import found, names, parts_of, path, value_at

STARTS = ("start", "limits.*.start", "variants.*.start", "variants.*.limits.*.start")
_PERILS = (
    "inspection.except_perils", "cover.warranty.perils", "settlement.without_documents.perils",
    "deadlines.*.variants.*.when.peril", "deadlines.*.for_peril.*.variants.*.when.peril",
)  # fmt: skip


def section(book: Any, key: str) -> dict[str, Any]:
    entries = value_at(book, key)
    return entries if isinstance(entries, dict) else {}


def rules_of(book: Any) -> Iterator[tuple[str, str, Any]]:
    """Each deadline's name, with the field and the values of its own rule and of those for single perils."""
    for name, deadline in section(book, "deadlines").items():
        if parts_of(deadline):
            yield name, (field := path("deadlines", name)), deadline
            yield from ((name, *each) for each in found(deadline, "for_peril.*", field) if parts_of(each[1]))


def has_a_term(rule: Any) -> bool:
    return any(value_at(rule, key) for key in ("term", "limits", "blank", "variants"))


def is_one_term(book: Any) -> bool:
    return any(start not in FROM_THE_ACT for _, start in names(value_at(book, "deadlines.payout"), *STARTS))


def undefined(book: Any) -> Iterator[Problem]:
    """Documents, perils and deadlines that are named but not defined."""
    deadlines, perils = section(book, "deadlines"), section(book, "perils")
    excepted = [
        (path(field, peril), peril)
        for field, rules in found(book, "deadlines.*.for_peril")
        for peril in (rules if isinstance(rules, dict) else ())
    ]
    for uses, known, what in (
        (
            names(book, "common_documents", "perils.*.documents"),
            section(book, "documents"),
            Text("неизвестный документ", "unknown document"),
        ),
        ([*excepted, *names(book, *_PERILS)], perils, Text("неизвестный риск", "unknown peril")),
        (
            names(book, "deferrals.*.pauses"),
            {**deadlines, **standard_duties()},
            Text("неизвестный срок", "unknown deadline"),
        ),
    ):
        yield from (Problem(field, unknown(what, name, known)) for field, name in uses if name not in known)
    common = {name for _, name in names(book, "common_documents")}
    for name in sorted({"application", *({"inventory"} & deadlines.keys())} - common):
        yield Problem("common_documents", Text("должен включать {name}", "must include {name}", name=name))


def uncountable(book: Any) -> Iterator[Problem]:
    deadlines = section(book, "deadlines")
    needed = ["decision"] * (not is_one_term(book)) + ["payout"]
    for name in needed + ["repair"] * bool(value_at(book, "settlement.in_kind")):
        if not has_a_term(deadlines.get(name)):
            yield Problem(f"deadlines.{name}", Text("нужен term или blank", "needs a term, or blank: true"))
    for name in [name for name in deadlines if name not in standard_duties()]:
        if missing := [key for key in ("title", "party", "ends") if not value_at(deadlines[name], key)]:
            what = Text(
                "своему сроку нужны {keys}, а среди стандартных нет срока",
                "a duty of the rulebook's own needs {keys}, and no standard deadline is called",
                keys=missing,
            )
            yield Problem(f"deadlines.{name}.{missing[0]}", unknown(what, name, standard_duties()))
    for _, field, rule in rules_of(book):
        limits = [limit for _, limit in found(rule, "limits.*")]
        if not value_at(rule, "start") and not (limits and all(value_at(limit, "start") for limit in limits)):
            yield Problem(f"{field}.start", Text("обязательное поле", "is required"))


def unknown_moments(book: Any, steps: Collection[str]) -> Iterator[Problem]:
    """Starts, ends and conditions that name no moment, step or event."""
    everywhere = [*section(book, "events"), *MOMENTS, *steps]
    what = Text("нет такого момента, действия или события:", "no moment, step or event is called")
    for name, field, rule in rules_of(book):
        duty = standard_duties().get(name)
        known = [*everywhere, *([duty.start, *duty.ends, *duty.lapses] if duty else ())]
        for place, moment in names(rule, *STARTS, "ends", "lapses", "variants.*.when.happened", parent=field):
            if moment not in known:
                yield Problem(place, unknown(what, moment, known))
            elif moment == "decision_due" and not place.endswith(".start"):
                yield Problem(place, Text("decision_due годится только для start", "decision_due can only be a start"))


def loops(book: Any) -> Iterator[Problem]:
    """Terms that could start only once their duty had been done."""
    leads_to: dict[str, dict[str, str]] = defaultdict(dict)
    for moment, later in LEADS_TO.items():
        leads_to[moment] = dict.fromkeys(later, "")
    starts = [(name, *each) for name, field, rule in rules_of(book) for each in names(rule, *STARTS, parent=field)]
    ends = {name: _ends(book, name) for name in section(book, "deadlines")}
    for name, _, start in starts:
        for moment in set(_meanings(start)) - REPEATING:
            leads_to[moment] |= dict.fromkeys(ends[name], name)
    for name, field, start in starts:
        through = _way(leads_to, ends[name], set(_meanings(start)))
        if through is None or (any(through) and REPEATING.intersection(_meanings(start))):
            continue
        cause = Text(
            "замкнутый круг: срок отсчитывается от {start}, а это наступает лишь с его исполнением или после него",
            "a loop: the term starts from {start}, which comes only with the duty's own end, or after it",
            start=start,
        )
        if others := [each for each in dict.fromkeys(through) if each not in ("", name)]:
            cause = Text("{cause} (через {others})", "{cause} (through {others})", cause=cause, others=others)
        yield Problem(field, cause)


def _meanings(name: str) -> tuple[str, ...]:
    return SAME_AS.get(name, (name,))


def _ends(book: Any, name: str) -> list[str]:
    deadlines = section(book, "deadlines")
    ends = [end for _, end in names(deadlines[name], "ends")]
    if not ends and name in standard_duties():
        ends = list(standard_duties()[name].ends)
    if name == ("decision" if "decision" in deadlines else "payout"):
        ends.append("decision_due")
    return [moment for end in ends for moment in _meanings(end)]


def _way(leads_to: dict[str, dict[str, str]], origins: list[str], goals: set[str]) -> list[str] | None:
    """The duties along the shortest way, or None where there is no way."""
    ways: dict[str, list[str]] = {origin: [] for origin in origins}
    queue = list(ways)
    for moment in queue:
        if moment in goals:
            return ways[moment]
        for later, duty in leads_to.get(moment, {}).items():
            if later not in ways:
                ways[later] = [*ways[moment], duty]
                queue.append(later)
    return None
