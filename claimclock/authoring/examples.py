"""A rulebook's `examples`: cases with the results that its author expects of them."""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import Annotated, Any, Self
from zoneinfo import ZoneInfo

from pydantic import Field, model_validator

from claimclock.basics.dates import DAY, Moment, end_of, parse_when
from claimclock.basics.errors import BadInput, Invalid, Problem, quoted, unknown
from claimclock.basics.models import Line, Model, When, parse_flag
from claimclock.basics.numbers import parse_money
from claimclock.basics.text import Text, joined
from claimclock.law.tables import Law
from claimclock.rulebooks.reading import validated
from claimclock.rulebooks.schema import Rulebook
from claimclock.rulebooks.source import path
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import run_case
from claimclock.states.refusals import Refused
from claimclock.states.report import assessment_json
from claimclock.states.steps import ALL

MOST_EXAMPLES, MOST_STEPS = 100, 100
SAMPLE_SUM = "1000000"
Values = dict[str, Any]


class Example(Model):
    """A case and its expected results. Give `event` for the short form, or `case` for the full one."""

    title: Line
    """What the example shows."""
    event: When | None = None
    """When the loss happened and was found. A sample policy is filled in: a person's, for 1,000,000 roubles."""
    notice: When | None = None
    """When the insurer was told. By default, at the event."""
    peril: str | None = None
    """By default, the rulebook's first."""
    policy: Values = Field(default_factory=dict)
    """Fields of a case file's `policy`, laid over the sample one."""
    claim: Values = Field(default_factory=dict)
    """Fields of a case file's `claim`, such as `discovered_at`."""
    steps: Annotated[tuple[Values, ...], Field(max_length=MOST_STEPS)] = ()
    """Each is `DATE: STEP`, `DATE: STEP SUM`, `DATE: EVENT`, or a step as in a case file."""
    case: Values | None = None
    """A whole case file, in place of the six keys above. Its `policy.rulebook` is taken to be this rulebook."""
    as_of: When | None = None
    """The present: the end of this day. By default, the day of the last step."""
    due: dict[str, When | None] = Field(default_factory=dict)
    """Deadlines by name, each with its expected last day or time; `null` for one that must have none."""
    expect: Values = Field(default_factory=dict)
    """Any fields of `claimclock assess --json`. A list may be addressed by its items' names; `null` means absent."""

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        short = self.event or self.notice or self.peril or self.policy or self.claim or self.steps
        if short if self.case else not self.event:
            raise Invalid(Text("нужно одно из двух: event и steps или case", "needs either event and steps, or case"))
        if not (self.due or self.expect):
            raise Invalid(Text("нужны ожидания: due или expect", "expects nothing; give due or expect"))
        return self


def read_examples(written: Any) -> tuple[dict[str, Example], list[Problem]]:
    """Those that can be read, by their fields, and what is wrong with the rest."""
    if not isinstance(written, list) or len(written) > MOST_EXAMPLES:
        cause = Text("нужен список не длиннее {n}", "must be a list of at most {n}", n=MOST_EXAMPLES)
        return {}, [Problem("examples", cause)]
    examples, problems = {}, list[Problem]()
    for index, each in enumerate(written):
        example, _, wrong = validated(Example, each)
        problems += [Problem(_within(f"examples[{index}]", field), cause) for field, cause in dict(wrong).items()]
        if example:
            examples[f"examples[{index}]"] = example
    return examples, problems


def failures(example: Example, place: str, book: Rulebook, law: Law) -> Iterator[Problem]:
    for field, cause in _run(example, book, law):
        yield Problem(_within(place, field), joined([quoted(example.title), cause], ": "))


def _within(parent: str, field: str) -> str:
    return path(parent, field) if field else parent


def _run(example: Example, book: Rulebook, law: Law) -> Iterator[Problem]:
    inside = "case" if example.case else ""
    try:
        case = Case.read(_case(example, book))
        zone = ZoneInfo(case.policy.timezone)
        dated = [case.claim.notified_at, *(step.at for step in case.steps or () if step.at)]
        as_of = example.as_of or max(Moment.of(each, zone).day for each in dated)
        now = Moment.of(as_of, zone).time or end_of(as_of, zone)
        claim = run_case(case, book, law, now, leave_out_later=True)
        result = assessment_json(Assessment(claim, now, case.other_claims))
    except BadInput as error:
        short = {"claim.peril": "peril", "claim.notified_at": "notice"} if not inside else {}
        yield from (Problem(path(inside, short.get(field, field)), cause) for field, cause in error.problems)
        return
    except Refused as refused:
        if not example.expect.get("refused"):
            cause = Text("действие отклонено. {why}", "the step is refused. {why}", why=refused.text)
            yield Problem(path(inside, f"steps[{refused.index}]"), cause)
            return
        result = {"refused": refused.as_json("en")}
    deadlines = result.get("deadlines", {})
    for name, due in example.due.items():
        if name not in book.duties:
            yield Problem(f"due.{name}", unknown(Text("неизвестный срок", "unknown deadline"), name, book.duties))
        else:
            yield from _differences(due and due.isoformat(), deadlines.get(name, {}).get("due"), f"due.{name}", zone)
    yield from _differences(example.expect, result, "expect", zone)


def _case(example: Example, book: Rulebook) -> Values:
    if example.case:
        policy = example.case.get("policy")
        return example.case | ({"policy": policy | {"rulebook": book.name}} if isinstance(policy, dict) else {})
    event = example.event or date.min
    day = date(event.year, event.month, event.day)
    policy = {"number": "SAMPLE", "starts": day - 180 * DAY, "ends": day + 180 * DAY, "sum_insured": SAMPLE_SUM}
    policy |= example.policy | {"rulebook": book.name}
    if isinstance(holder := policy.setdefault("holder", {}), dict):
        policy["holder"] = {"name": "Sample"} | holder
    claim = {"peril": example.peril or next(iter(book.perils)), "occurred_at": event}
    claim |= {"notified_at": example.notice or example.claim.get("discovered_at") or event} | example.claim
    return {"policy": policy, "claim": claim, "steps": [_step(each, book) for each in example.steps]}


def _step(written: Values, book: Rulebook) -> Values:
    if "step" in written or len(written) != 1:
        return written
    ((at, what),) = written.items()
    if isinstance(what, dict):
        return {"at": at} | what
    name, _, detail = str(what).partition(" ")
    step = {"step": "record_event", "event": name} if name in book.events else {"step": name}
    if name == "receive_documents":
        return step | {"at": at, "documents": detail.replace(",", " ").split() or ALL}
    return step | {"at": at, "amount": detail} if detail else step | {"at": at}


def _differences(want: Any, got: Any, field: str, zone: ZoneInfo) -> Iterator[Problem]:
    if isinstance(want, dict) and isinstance(got, list):
        got = {each[key]: each for each in got if isinstance(each, dict) for key in ("name", "role") if key in each}
    if isinstance(want, dict) and isinstance(got, dict):
        for key, value in want.items():
            if value is not None and key not in got:
                yield Problem(path(field, key), unknown(Text("в результате нет", "the result has no"), key, got))
            else:
                yield from _differences(value, got.get(key), path(field, key), zone)
    elif isinstance(want, list) and isinstance(got, list) and len(want) == len(got):
        for index, pair in enumerate(zip(want, got, strict=True)):
            yield from _differences(pair[0], pair[1], path(field, index), zone)
    elif not _is_same(want, got, zone, is_a_sum=not field.endswith(("clause", "number"))):
        cause = Text(
            "ожидалось {want}, а выходит {got}", "expected {want}, got {got}", want=_said(want), got=_said(got)
        )
        yield Problem(field, cause)


def _is_same(want: Any, got: Any, zone: ZoneInfo, *, is_a_sum: bool) -> bool:
    """A date, a sum or a flag may be spelt in any way that a case file allows."""
    if not isinstance(want, str) or got is None or isinstance(got, dict | list):
        return want == got or (want == [] and got is None)
    if isinstance(got, bool):
        with suppress(Invalid):
            return parse_flag(want) == got
    with suppress(Invalid):
        return Moment.of(parse_when(want), zone) == Moment.of(parse_when(got), zone)
    if is_a_sum:
        with suppress(Invalid):
            return parse_money(want) == parse_money(got)
    return want == str(got)


def _said(value: Any) -> Text:
    if value is None:
        return Text("«ничего»", "nothing")
    return quoted(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
