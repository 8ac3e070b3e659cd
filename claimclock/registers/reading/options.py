"""What a person may say about a register that the file itself does not."""

from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from claimclock.basics.dates import DateOrder
from claimclock.basics.errors import BadInput, Invalid, unknown
from claimclock.basics.files import MOST_BYTES, check_size, decode, parse
from claimclock.basics.models import Line, Model
from claimclock.basics.text import Text
from claimclock.registers.columns import COLUMNS

IGNORE = "ignore"
_ONLY_THESE = Text("здесь нельзя указать столбец", "this part cannot name the column")


@dataclass(frozen=True)
class Options:
    """`mapping` is the content of a mapping file; `rulebook` serves the rows that name none."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    sheet: str | None = None
    mapping: bytes | None = None
    rulebook: str | None = None


class Mapping(Model):
    """A department's own headings, its own words in cells, and what its empty cells mean."""

    columns: dict[Line, Line] = Field(default_factory=dict)
    values: dict[Line, dict[Line, Line]] = Field(default_factory=dict)
    defaults: dict[Line, Line] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _names_are_known(self) -> Self:
        # A default for a step would invent history, and one for a number would make every row the same claim.
        defaulted = [name for name, each in COLUMNS.items() if each.path.startswith("policy.") and each.kind != "code"]
        for part, names, known, what in (
            ("columns", self.columns.values(), [*COLUMNS, IGNORE], Text("неизвестный столбец", "unknown column")),
            ("values", self.values, [name for name in COLUMNS if name != "details"], _ONLY_THESE),
            ("defaults", self.defaults, [*defaulted, "peril", "handler"], _ONLY_THESE),
        ):
            for name in names:
                if name not in known:
                    raise Invalid(unknown(what, name, known), part)
        return self


def read_mapping(options: Options) -> Mapping:
    mapping = Mapping()
    if options.mapping:
        try:
            check_size(len(options.mapping), MOST_BYTES)
            mapping = Mapping.read(parse(decode(options.mapping)))
        except BadInput as error:
            raise error.within("--mapping") from None
    if options.rulebook:
        return mapping.model_copy(update={"defaults": mapping.defaults | {"rulebook": options.rulebook}})
    return mapping
