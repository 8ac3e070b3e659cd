"""What every step has. A step's class holds its fields, its words, its guards and its effect."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Annotated, Any, ClassVar

from pydantic import (
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
)

from claimclock.basics.dates import DateOrder, Moment
from claimclock.basics.errors import BadInput, Invalid, unknown
from claimclock.basics.models import Model, Money, When
from claimclock.basics.numbers import parse_money
from claimclock.basics.text import Text
from claimclock.money.policy import REQUIRED
from claimclock.states.facts import Facts
from claimclock.states.journal import Entry
from claimclock.states.refusals import Attempt, Readiness, Refusal
from claimclock.states.state import Moves

STEPS: dict[str, type["Step"]] = {}
# The names of steps, each with the moment before which another step cannot have happened.
Prerequisites = Iterable[tuple[str, Moment | None]]


def _signed_money(value: object) -> Decimal:
    written = str(value).strip()
    return -parse_money(written[1:]) if written.startswith("-") else parse_money(value)


EntryIndex = Annotated[int, Field(ge=0, le=100_000)]
# A payment that is not positive is well-formed; it is the guard that refuses it.
SignedMoney = Annotated[Money, PlainValidator(_signed_money), PlainSerializer(str, return_type=str, when_used="json")]


class Step(Model):
    """A subclass with a `step` name is a trigger of the state machine, a form in the pages and a body in the API."""

    step: str
    at: When | None = None

    title: ClassVar[Text]
    # How the journal tells of it. Braces name required fields. With none, the journal gives the title.
    past: ClassVar[Text | None] = None
    # What a form calls its fields, and their values, where the common words do not serve.
    labels: ClassVar[Mapping[str, Text]] = {}
    moves: ClassVar[Moves]
    # Guards that need none of its fields, and so also answer "why can I not do this now".
    ready: ClassVar[tuple[Readiness, ...]] = ()
    # Its place among the steps that are offered as next. With none, it is only ever allowed.
    rank: ClassVar[int | None] = None
    ends_a_stall: ClassVar[bool] = True
    may_precede_the_notice: ClassVar[bool] = False

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        if isinstance(name := cls.__pydantic_fields__["step"].default, str):
            STEPS[name] = cls

    @classmethod
    def is_next(cls, facts: Facts, now: Moment) -> bool:
        """Whether taking it now, where it is allowed, would move the claim on."""
        return True

    @classmethod
    def forecast(cls, attempt: Attempt) -> Refusal | None:
        """Foretells that `check` will refuse whatever the fields. A real step gets its own, more exact reason."""
        return None

    def spelled_out(self, facts: Facts, at: Moment) -> dict[str, Any]:
        """Fields whose meaning, such as "all", must be fixed now, so that a later entry cannot change it."""
        return {}

    def comes_after(self, facts: Facts) -> Prerequisites:
        return ()

    def check(self, attempt: Attempt) -> Refusal | None:
        """The guard on its fields."""
        return None

    def needs_approval(self, attempt: Attempt) -> bool:
        """If so, it is recorded `for_approval`."""
        return False

    def apply(self, facts: Facts, at: Moment, entry: Entry) -> None:
        """Its effect. This never refuses: a stored journal replays whatever the guards now say."""

    def as_json(self) -> dict[str, Any]:
        return {"step": self.step, **super().as_json()}


def _validate_step(data: object, order: DateOrder | None) -> Step:
    if isinstance(data, Step):
        return data
    if not isinstance(data, dict):
        raise Invalid(Text("шаг — это набор полей вида «имя: значение»", "a step must be a mapping of fields"))
    name = data.get("step")
    if name is None:
        raise Invalid(REQUIRED, "step")
    if not isinstance(name, str) or name not in STEPS:
        raise Invalid(unknown(Text("неизвестный шаг", "unknown step"), name, STEPS), "step")
    return STEPS[name].model_validate(data, context=order)


def _step_field(data: object, info: ValidationInfo) -> Step:
    return _validate_step(data, info.context)


def read_step(data: object, date_order: DateOrder | None = None) -> Step:
    try:
        return _validate_step(data, date_order)
    except Invalid as error:
        raise BadInput.at(error.field, error.cause) from None
    except ValidationError as error:
        raise BadInput.of(error) from None


AnyStep = Annotated[
    Step,
    PlainValidator(_step_field),
    PlainSerializer(lambda step: step.as_json(), return_type=dict[str, Any]),
    WithJsonSchema({"type": "object", "title": "Step"}),
]
