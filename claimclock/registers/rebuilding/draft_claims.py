"""One row as a claim to be: its policy, its loss and its steps in order, before any guard has seen them."""

from base64 import b32encode
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from hashlib import sha256
from typing import Any, NamedTuple

from claimclock.basics.dates import DAY
from claimclock.basics.errors import BadInput, Invalid
from claimclock.basics.lookalikes import number_key
from claimclock.basics.text import Language, Text
from claimclock.law.terms import add_months
from claimclock.money.policy import Policy
from claimclock.registers import columns
from claimclock.registers.columns import BY_PATH, COLUMNS, STEP_OF
from claimclock.registers.outcome import RowRefused
from claimclock.registers.reading import choices
from claimclock.registers.reading.cells import day_of, folded
from claimclock.registers.reading.register import Register
from claimclock.registers.reading.sheets.grid import Row
from claimclock.registers.whole_claim import Details, from_cells
from claimclock.rulebooks.library import Library
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.opening import Opening

EMPTY = Text("не заполнено", "is empty")
AS_REGISTERED = Text("По данным реестра", "As the register has it")
_ORDER = {name: place for place, name in enumerate(STEP_OF)}
_PATHS = {name: tuple(column.path.split(".")) for name, column in COLUMNS.items() if column.path}
_OPENING = {name: path for name, path in _PATHS.items() if path[0] in ("policy", "claim")}
_FIELDS = {name: path for name, path in _PATHS.items() if path[0] in STEP_OF}
_CHOSEN = {name for name, column in COLUMNS.items() if column.kind == "choice"} - {"rulebook"}
_A_YEAR = Text("Нет даты окончания полиса: принят один год.", "No end of the policy is given: it runs for a year.")
_NOTICE = Text("Нет даты сообщения: взята дата заявления.", "No date of notice is given: the application's is taken.")
SMALL_DEDUCTIBLE = 100
_SMALL = Text(
    "Франшиза меньше 100 прочитана как сумма; если это процент, допишите %.",
    "A deductible below 100 is read as a sum; if it is a percentage, add %.",
)
_A_FRACTION = Text(
    "меньше рубля; если это доля страховой суммы, пишите со знаком процента: 1%",
    "is below one rouble; if it is a share of the sum insured, write it with the sign: 1%",
)
_LOSS = Text("Нет суммы ущерба: взята сумма по акту.", "No loss amount is given: the sum of the act is taken.")


@dataclass(slots=True)
class Planned:
    """A step. It is `implied` if its day is not in the row."""

    column: str
    at: date
    fields: dict[str, Any]
    implied: bool = False


@dataclass(slots=True)
class Draft:
    """`stated` is the policy and the claim as far as cells give them; `opening` has the defaults too."""

    row: int
    values: dict[str, Any]
    rulebook: Rulebook
    stated: dict[str, Any]
    opening: Opening
    planned: list[Planned]
    details: Details | None

    @property
    def number(self) -> str:
        return self.opening.claim.number or self.number_by_loss(self.opening.policy.number)

    def number_by_loss(self, policy_number: str) -> str:
        """For a row with no number. The same in every import, which is how the row is known again."""
        policy, claim = self.opening.policy, self.opening.claim
        # Not `number_key`: stored claims have numbers that were made this way.
        identity = "\0".join([policy.rulebook, folded(policy_number), str(day_of(claim.occurred_at)), claim.peril])
        return "R-" + b32encode(sha256(identity.encode()).digest()[:5]).decode()

    @property
    def decided(self) -> date:
        """Claims take from their policy in this order. A payment comes first only in a row that will be refused."""
        decided = self.values.get("sign_act") or self.values.get("refuse") or date.max
        return min(day_of(decided), day_of(self.values.get("record_payment") or date.max))


class _Shape(NamedTuple):
    """What the filled columns of a row are for. Rows differ in their values far more than in this."""

    missing: tuple[str, ...]
    chosen: tuple[str, ...]
    dated: tuple[str, ...]
    of_steps: tuple[tuple[str, ...], ...]
    of_opening: tuple[tuple[str, ...], ...]
    of_parts: tuple[tuple[str, ...], ...]


@lru_cache(maxsize=4096)
def _shape(*names: str) -> _Shape:
    opening = [(name, *_OPENING[name]) for name in names if name in _OPENING and not name.startswith("deductible")]
    return _Shape(
        tuple(name for name in columns.REQUIRED if name not in names),
        tuple(sorted(_CHOSEN.intersection(names))),
        tuple(name for name in STEP_OF if name in names),
        tuple((name, *_FIELDS[name]) for name in sorted(names) if name in _FIELDS),
        tuple(path for path in opening if len(path) == 3),
        tuple(path for path in opening if len(path) > 3),
    )


class Drafting:
    def __init__(self, register: Register, library: Library, language: Language) -> None:
        self.register, self.choices, self.language = register, choices.Choices(library), language

    def draft(self, row: Row) -> Draft:
        register = self.register
        values = register.values(row)
        details = from_cells(row.cells[place] for place in register.details if place < len(row.cells))
        if details:
            policy = details.policy
            values = {"rulebook": policy.rulebook, "policy_number": policy.number} | values
        elif register.defaults:
            values = register.defaults | values
        for name in ("insured_value", "limit_per_event"):
            if values.get(name) == 0:  # Registers write 0 for "none".
                del values[name]
        if (share := values.get("deductible_percent")) and not values.get("deductible", (None, 0))[1]:
            values["deductible"] = share
        if "period" in values:
            values = dict(zip(("starts", "ends"), values["period"], strict=True)) | values
        shape = _shape(*values)
        assumed = {} if details else self._assumed(values, shape, row.number)
        rulebook = self._choose(values, shape)
        stated = _nested(values, shape)
        if "deductible" in values and not values["deductible"][1]:
            assumed["deductible"] = None
        opening = details or _read_opening(_nested(whole := values | assumed, _shape(*whole)) if assumed else stated)
        if opening.policy.rulebook != rulebook.name:
            raise RowRefused(("rulebook", Text("не те, что в данных дела", "differs from the whole claim's")))
        return Draft(row.number, values, rulebook, stated, opening, self._plan(values, rulebook, row.number), details)

    def _assumed(self, values: dict[str, Any], shape: _Shape, row: int) -> dict[str, Any]:
        assumed: dict[str, Any] = {}
        remarks = self.register.remarks
        if "notified_at" not in values and "receive_application" in values:
            assumed["notified_at"] = values["receive_application"]
            remarks.add(_NOTICE, row)
        if shape.missing and (missing := [name for name in shape.missing if name not in assumed]):
            raise RowRefused(*((name, EMPTY) for name in missing))
        unit, size = values.get("deductible", (None, 0))
        if unit == "amount" and 0 < size < SMALL_DEDUCTIBLE:
            if size < 1:
                raise RowRefused(("deductible", _A_FRACTION))
            remarks.add(_SMALL, row)
        if "ends" not in values:
            assumed["ends"] = add_months(values["starts"], 12) - DAY
            remarks.add(_A_YEAR, row)
        if "holder_kind" not in values and choices.kind_of_holder(values["holder"]) == "company":
            assumed["holder_kind"] = "company"
        return assumed

    def _choose(self, values: dict[str, Any], shape: _Shape) -> Rulebook:
        name = "rulebook"
        try:
            rulebook = self.choices.rulebook(values[name])
            values[name] = rulebook.name
            for name in shape.chosen:
                if name in choices.FIXED:
                    values[name] = choices.fixed(name, values[name])
                elif name == "currency":
                    values[name] = choices.currency(values[name])
                else:
                    values[name] = self.choices.within(rulebook, name, values[name])
            if "refuse" in values and "ground" not in values:
                name = "ground"
                values[name] = self._ground_in_reason(rulebook, values.get("reason", ""))
        except Invalid as error:
            raise RowRefused((name, error.cause)) from None
        return rulebook

    def _ground_in_reason(self, rulebook: Rulebook, reason: str) -> str:
        try:
            return self.choices.within(rulebook, "ground", reason)
        except Invalid:
            titles = [each.title for each in rulebook.refusals.values()]
            raise Invalid(Text("укажите одно из: {titles}", "must be one of: {titles}", titles=titles)) from None

    def _plan(self, values: dict[str, Any], rulebook: Rulebook, row: int) -> list[Planned]:
        if "sign_act" in values and "amount" not in values and values.get("indemnity"):
            values["amount"] = values["indemnity"]
            self.register.remarks.add(_LOSS, row)
        shape = _shape(*values)
        dated = {name: Planned(name, values[name], {}) for name in shape.dated}
        if values.get("amount") and "assess_loss" not in dated:
            decided = values.get("sign_act") or values.get("refuse") or values.get("withdraw")
            days = [step.at for step in dated.values()] + [values.get("notified_at") or date.min]
            dated["assess_loss"] = Planned("assess_loss", decided or max(days, key=day_of), {}, implied=True)
        for name, column, field in shape.of_steps:
            if column in dated:
                dated[column].fields[field] = values[name]
            # A zero, a form of indemnity or a lender's debt tells of no step that has been taken.
            elif values[name] and name in ("paid", "paid_2", "paid_3", "penalty_paid", "ground", "deferral_ground"):
                cause = Text(
                    "не заполнено, хотя есть «{title}»", "is empty, though '{title}' is not", title=_title(name)
                )
                raise RowRefused((column, cause))
        for column in _COMPLETED.intersection(dated):
            self._complete(dated[column], rulebook)
        return sorted(dated.values(), key=lambda step: (step.at.toordinal(), _ORDER[step.column]))

    def _complete(self, step: Planned, rulebook: Rulebook) -> None:
        fields, words = step.fields, AS_REGISTERED.to(self.language)
        match step.column:
            case "receive_documents" | "receive_requested":
                fields["documents"] = "all"
            case "request_documents" if "documents" in fields:
                listed = fields["documents"].replace("\n", ";").split(";")
                fields["documents"] = tuple(filter(None, map(str.strip, listed)))
            case "waive_inspection" | "waive_penalty":
                fields["reason"] = words
            case "defer":
                fields.setdefault("reference", words)
                if len(rulebook.deferrals) < 2:
                    fields.setdefault("ground", next(iter(rulebook.deferrals), "criminal_case"))
            case "resume":
                fields.setdefault("outcome", "lifted")
            case "refuse":
                fields.setdefault("reason", rulebook.refusals[fields["ground"]].title.to(self.language))


_COMPLETED = {
    "receive_documents", "receive_requested", "request_documents", "waive_inspection", "waive_penalty", "defer",
    "resume", "refuse",
}  # fmt: skip


def _title(name: str) -> Text:
    return COLUMNS[name].title


def _nested(values: dict[str, Any], shape: _Shape) -> dict[str, Any]:
    case: dict[str, Any] = {"policy": {}, "claim": {}}
    for name, root, field in shape.of_opening:
        case[root][field] = values[name]
    for name, root, part, field in shape.of_parts:
        case[root].setdefault(part, {})[field] = values[name]
    if deductible := values.get("deductible"):
        kind = {"kind": values["deductible_kind"]} if "deductible_kind" in values else {}
        case["policy"]["deductible"] = {deductible[0]: deductible[1], **kind}
    return case


def _read_opening(case: dict[str, Any]) -> Opening:
    try:
        return Opening.read(case)
    except BadInput as error:
        raise refused_at(error) from None


def refused_at(error: BadInput) -> RowRefused:
    return RowRefused(*((column_of(field), cause) for field, cause in error.problems))


@lru_cache(maxsize=256)
def column_of(path: str) -> str:
    """The column that fills a field of a case, or the nearest one."""
    nearest = (name for known, name in BY_PATH.items() if known and path.startswith(f"{known}."))
    return BY_PATH.get(path) or next(nearest, "payout_term" if path == "policy.terms" else "")


def restated(policy: Policy, stated: dict[str, Any]) -> Policy:
    """The policy with what a row says of it. An empty cell says nothing, and a name may be spelled in any case."""
    data = policy.as_json()
    for name, value in stated.items():
        was = data.get(name)
        if isinstance(value, dict) and isinstance(was, dict):
            if name == "deductible":
                was = {"kind": was.get("kind")}
            same_name = "name" in value and folded(value["name"]) == folded(was["name"])
            data[name] = was | value | ({"name": was["name"]} if same_name else {})
        elif name == "deductible" and not (value.get("amount") or value.get("percent")):
            continue
        elif name != "number" or number_key(value) != number_key(policy.number):
            data[name] = value
    try:
        return Policy.read(data)
    except BadInput as error:
        raise refused_at(error.within("policy")) from None
