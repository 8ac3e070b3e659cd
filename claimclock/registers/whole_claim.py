"""A whole claim as JSON in the last columns of an export, for all that the other columns have no room for."""

import json
from collections.abc import Iterable

from claimclock.basics.errors import BadInput
from claimclock.basics.files import parse_json
from claimclock.basics.lookalikes import require_visible
from claimclock.basics.models import Model, Money, Number
from claimclock.basics.text import Text
from claimclock.money.policy import UNUSED, Policy, PolicyUse
from claimclock.registers.outcome import RowRefused
from claimclock.states.case import Case
from claimclock.states.claim import Claim
from claimclock.states.opening import Opening
from claimclock.states.steps import Amend

# A cell holds 32,767 UTF-16 units, and one character may take two.
PART = 16_000
# Ends a part that goes on in the next cell, and begins that one, so that no space stands at a cell's edge.
JOINT = "~"


class Signed(Model):
    """An act, with what the policy's other claims had used when it was signed."""

    entry: int
    indemnity: Money
    other_claims: PolicyUse = UNUSED


class Details(Case):
    edition: Number
    acts: tuple[Signed, ...] = ()

    def policies(self) -> list[Policy]:
        """As registered, and after each amendment."""
        openings: list[Opening] = [self]
        for step in self.steps or ():
            if isinstance(step, Amend):
                openings.append(openings[-1].amended(step))
        return [opening.policy for opening in openings]


def to_cells(claim: Claim, others: PolicyUse) -> list[str]:
    details = Details(
        policy=claim.registered.policy,
        claim=claim.registered.claim,
        steps=tuple(entry.step for entry in claim.entries),
        other_claims=others,
        edition=claim.rulebook.edition,
        acts=tuple(
            Signed(entry=entry.index, indemnity=signed.indemnity, other_claims=signed.other_claims)
            for entry in claim.entries
            if (signed := entry.calculation)
        ),
    )
    text = json.dumps(details.as_json(), ensure_ascii=False, separators=(",", ":"))
    starts = range(0, len(text), PART)
    return [JOINT * (at > 0) + text[at : at + PART] + JOINT * (at != starts[-1]) for at in starts]


def from_cells(parts: Iterable[object]) -> Details | None:
    if not (cells := [text for part in parts if (text := str(part).strip())]):
        return None
    try:
        written = parse_json("".join(cell.removeprefix(JOINT).removesuffix(JOINT) for cell in cells))
        require_visible(written)
        details = Details.read(written)
        details.policies()
    except BadInput as error:
        cause = Text(
            "ячейка испорчена ({why}); выгрузите дело заново или очистите её",
            "is spoiled ({why}); export the claim again, or clear the cell",
            why=error.text,
        )
        raise RowRefused(("details", cause)) from None
    return details
