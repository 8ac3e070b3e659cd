"""Every fault of a rulebook in one run: what bars its use, what is surely a slip, and examples that fail."""

from pathlib import Path

from claimclock.authoring.examples import failures, read_examples
from claimclock.authoring.slips import slips
from claimclock.law.tables import Law
from claimclock.rulebooks.library import corrected
from claimclock.rulebooks.reading import examine, misnamed
from claimclock.rulebooks.schema import Rulebook
from claimclock.rulebooks.source import Source
from claimclock.states.steps import STEPS


def checked(source: Source, law: Law, file: Path | None = None) -> Rulebook:
    """Raises `BrokenRulebook`. A rulebook that is to be used from its `file` must be named after it."""
    book, data, problems = examine(source, STEPS)
    examples, unreadable = read_examples(data.get("examples") or [])
    if book and not problems:
        problems += [each for place, example in examples.items() for each in failures(example, place, book, law)]
    barred = {problem.field for problem in problems}
    problems += [slip for slip in (slips(data) if data else ()) if slip.field not in barred]
    problems += [*unreadable, *(misnamed(source, file) if file else ())]
    if problems or not book:
        raise source.broken(problems)
    return corrected(book)
