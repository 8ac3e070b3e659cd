"""A row as changes to a policy. An empty cell says nothing."""

import re
from typing import Any

from claimclock.basics.errors import BadInput, Invalid, quoted
from claimclock.basics.text import Text
from claimclock.money.policy import Policy
from claimclock.portfolio.columns import COLUMNS, REQUIRED, column_of
from claimclock.portfolio.policies import checked, merged
from claimclock.portfolio.reading import Fault, Statement
from claimclock.registers.outcome import RowRefused
from claimclock.registers.reading import choices, own_words
from claimclock.registers.reading.cells import folded
from claimclock.rulebooks.schema import Rulebook
from claimclock.states import unknowns

EMPTY = Text("не заполнено", "is empty")
SMALLEST_DEDUCTIBLE = 100
_EVERY_PERIL = ("все", "все риски", "полный пакет", "all", "all risks")
_EXCLUSION = re.compile(r"\b(кроме|без|не|искл\w*|except|excl\w*|without|not?)\b", re.IGNORECASE)
_SUM_OR_SHARE = Text(
    "сумма это или процент? Допишите % или исправьте сумму", "is it a sum or a share? Add %, or mend the sum"
)
_TWO_DEDUCTIBLES = Text(
    "указаны и сумма, и процент, и они не совпадают", "is given as a sum and as a share, which differ"
)
# Stand in for what a row lacks, so that its other problems are found at once. Such a row is always refused.
_STAND_INS: dict[str, Any] = {"holder": unknowns.NO_NAME} | unknowns.STAND_INS


def policy_from(statement: Statement, stored: Policy | None, rulebook: Rulebook, known: choices.Choices) -> Policy:
    """The policy as the row would have it. Raises `RowRefused` with all of the row's faults."""
    values, faults = dict(statement.values), list(statement.faults)
    if "period" in values:
        values = dict(zip(("starts", "ends"), values["period"], strict=True)) | values
    unread = {name for name, _ in faults}
    unread |= {"starts", "ends"} if "period" in unread else set()
    if not stored:
        faults += [(name, EMPTY) for name in REQUIRED if name not in values and name not in unread]
        values = _STAND_INS | values
    if "perils" in values:
        values["perils"] = _perils(values["perils"], stored, rulebook, known, faults)
    _settle_names(values, stored)
    changes = _nested(values) | {
        "number": stored.number if stored else values["policy_number"],
        "rulebook": rulebook.name,
    }
    changes |= _deductible(values, stored, faults)
    try:
        policy = checked(merged(stored.as_json() if stored else {}, changes), rulebook)
    except BadInput as error:
        said = {name for name, _ in faults}
        faults += [(name, cause) for field, cause in error.problems if (name := column_of(field)) not in said]
    if faults:
        raise RowRefused(*faults)
    return policy


def _nested(values: dict[str, Any]) -> dict[str, Any]:
    policy: dict[str, Any] = {}
    for name, value in values.items():
        # Files write 0 for "none".
        is_none = value == 0 and name in ("insured_value", "limit_per_event")
        if (path := COLUMNS[name].path) and not name.startswith("deductible"):
            _, *parents, field = path.split(".")
            part = policy.setdefault(parents[0], {}) if parents else policy
            part[field] = None if is_none else value
    return policy


def _settle_names(values: dict[str, Any], stored: Policy | None) -> None:
    """A name in another letter case is no change, and the word for none, or for the holder, names nobody."""
    for name in ("holder", "beneficiary", "lender"):
        party = getattr(stored, name, None)
        written = folded(values.get(name, ""))
        is_nobody = name != "holder" and written in ("нет", "no", "none", "страхователь")
        if is_nobody or (party and written == folded(party.name)):
            del values[name]
    if "holder" in values and "holder_kind" not in values:
        values["holder_kind"] = choices.kind_of_holder(values["holder"])


def _perils(
    written: str, stored: Policy | None, rulebook: Rulebook, known: choices.Choices, faults: list[Fault]
) -> list[str] | None:
    found = set(rulebook.perils) if folded(written) in _EVERY_PERIL else set[str]()
    titles = {folded(words): name for name, each in rulebook.perils.items() for words in (each.title.ru, each.title.en)}
    for part in [] if found else re.split("[;\n]", written):
        # A title may hold a comma itself.
        for words in [part] if folded(part) in titles else filter(str.strip, part.split(",")):
            try:
                if folded(words) not in titles and (_EXCLUSION.search(words) or len(set(own_words.causes(words))) > 1):
                    cause = (
                        "{value}: перечислите застрахованные риски через «;»",
                        "{value}: list the insured perils, with ';' between",
                    )
                    raise Invalid(Text(*cause, value=quoted(words)))
                found.add(known.within(rulebook, "peril", words))
            except Invalid as error:
                faults.append(("perils", error.cause))
    if stored and found == set(stored.perils or rulebook.perils):
        return list(stored.perils) if stored.perils else None
    return [name for name in rulebook.perils if name in found] or None


def _deductible(values: dict[str, Any], stored: Policy | None, faults: list[Fault]) -> dict[str, Any]:
    given = [values[name] for name in ("deductible", "deductible_percent") if name in values]
    kind = {"kind": values["deductible_kind"]} if "deductible_kind" in values else {}
    if not given:
        return {"deductible": kind} if kind and stored and stored.deductible else {}
    if not (sizes := {unit: size for unit, size in given if size}):
        return {"deductible": None}
    if len(sizes) > 1:
        if sizes["amount"] * 100 != sizes["percent"] * values.get("sum_insured", stored.sum_insured if stored else 0):
            faults.append(("deductible", _TWO_DEDUCTIBLES))
        del sizes["percent"]
    elif sizes.get("amount", SMALLEST_DEDUCTIBLE) < SMALLEST_DEDUCTIBLE and values.get("currency", "RUB") == "RUB":
        faults.append(("deductible", _SUM_OR_SHARE))
    return {"deductible": {"amount": None, "percent": None} | sizes | kind}
