"""Carries a user's error across Temporal, so that the caller gets the same exception that the activity raised."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from temporalio.exceptions import ApplicationError, ApplicationErrorCategory

from claimclock.basics import errors
from claimclock.basics.errors import BadInput, ClaimclockError, Problem, Unavailable
from claimclock.basics.text import Text
from claimclock.states.refusals import Refusal, Refused

_PLAIN = {
    kind.__name__: kind
    for kind in (errors.NotFound, errors.Forbidden, errors.Conflict, errors.Stale, Unavailable, ClaimclockError)
}


@contextmanager
def as_application_error() -> Iterator[None]:
    """The words go in the details, which the codec encrypts and no log shows."""
    try:
        yield
    except ClaimclockError as error:
        details: dict[str, Any] = {"text": error.text.packed()}
        kind = type(error).__name__
        if isinstance(error, Refused):
            refusal = error.refusal._asdict() | {
                "reason": error.refusal.reason.packed(),
                "remedy": error.refusal.remedy.packed(),
            }
            details |= {"refusal": refusal, "step": error.step, "index": error.index}
        elif isinstance(error, BadInput):
            details["problems"] = [(field, cause.packed()) for field, cause in error.problems]
        passing = isinstance(error, Unavailable)
        category = ApplicationErrorCategory.UNSPECIFIED if passing else ApplicationErrorCategory.BENIGN
        raise ApplicationError(kind, details, type=kind, non_retryable=not passing, category=category) from None


def original(failure: BaseException | None) -> ClaimclockError | None:
    """The user's error inside a Temporal failure, if that is what it was."""
    while failure and not isinstance(failure, ApplicationError):
        failure = failure.__cause__
    if not isinstance(failure, ApplicationError) or not failure.details:
        return None
    details = failure.details[0]
    if refusal := details.get("refusal"):
        words = {"reason": Text.of(refusal["reason"]), "remedy": Text.of(refusal["remedy"])}
        return Refused(Refusal(**refusal | words), details["step"], details["index"])
    if "problems" in details:
        return BadInput(*(Problem(field, Text.of(cause)) for field, cause in details["problems"]))
    return _PLAIN.get(failure.type or "", ClaimclockError)(Text.of(details["text"]))
