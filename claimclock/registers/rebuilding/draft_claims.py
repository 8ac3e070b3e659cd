"""One row as a claim to be: its policy, its loss and its steps in order, before any guard has seen them."""

from base64 import b32encode
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from hashlib import sha256
from typing import Any, NamedTuple

from claimclock.basics.dates import DAY
from claimclock.basics.errors import BadInput, Invalid, unknown
from claimclock.basics.lookalikes import number_key
from claimclock.basics.text import Language, Text, joined
from claimclock.law.terms import add_months
from claimclock.money.policy import Policy
from claimclock.registers import columns
from claimclock.registers.columns import BY_PATH, COLUMNS, STEP_OF
from claimclock.registers.outcome import RowRefused
from claimclock.registers.reading import choices, own_words
from claimclock.registers.reading.cells import day_of, folded
from claimclock.registers.reading.own_words import STATUSES
from claimclock.registers.reading.register import Register
from claimclock.registers.reading.sheets.grid import Row
from claimclock.registers.rebuilding.mark_unknowns import Gaps, History
from claimclock.registers.rebuilding.several_rows import combined, payments_of
from claimclock.registers.step_columns import PAYMENTS
from claimclock.registers.whole_claim import Details, from_cells
from claimclock.rulebooks.library import Library
from claimclock.rulebooks.schema import Rulebook
from claimclock.states.opening import Opening
from claimclock.states.unknowns import NO_NAME, STAND_INS, UNKNOWN

Faults = list[tuple[str, Text]]
MOST_UNMATCHED = 50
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
_FURTHER = Text("Прочитано как продолжение дела из строки выше.", "Read as a further row of an earlier row's claim.")
_FOR_THE_SHARE = Text(
    "не заполнено, а франшиза дана в процентах от неё", "is empty, but the deductible is a share of it"
)
_LOSS = Text("Нет суммы ущерба: взята сумма по акту.", "No loss amount is given: the sum of the act is taken.")


@dataclass(slots=True)
class Planned:
    """A step. It is `implied` if its day is not in the row."""

    column: str
    at: date
    fields: dict[str, Any]
    implied: bool = False
    guessed: bool = False  # A refusal whose ground only its reason suggests.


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
    def __init__(self, register: Register, library: Library, language: Language, today: date) -> None:
        self.register, self.choices, self.language, self.today = register, choices.Choices(library), language, today

    def draft(self, row: Row, further: Sequence[Row] = ()) -> Draft:
        """`further` are the other rows of the same claim."""
        register = self.register
        values, faults = register.read(row)
        if further:
            values = self._combined(row, further, values, faults)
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
        assumed, unknown = ({}, {}) if details else self._assumed(values, faults, row.number)
        rulebook = self._choose(values, faults, row.number)
        if faults or not rulebook:
            raise RowRefused(*faults)
        stated, history = _nested(values, _shape(*values)), None
        if not details:
            peril = values.get("peril") or assumed.setdefault("peril", UNKNOWN)
            notified = assumed.get("notified_at") or values["notified_at"]
            history = Gaps(values, notified, register.places, rulebook).history(peril, self.today)
            unknown |= history.unknown
        if "deductible" in values and not values["deductible"][1]:
            assumed["deductible"] = None
        case = _nested(whole := values | assumed, _shape(*whole)) if assumed or unknown else stated
        if unknown:
            case["claim"]["unknown"] = unknown
        opening = details or _read_opening(case)
        if opening.policy.rulebook != rulebook.name:
            raise RowRefused(("rulebook", Text("не те, что в данных дела", "differs from the whole claim's")))
        planned = self._plan(values, rulebook, row.number, history)
        return Draft(row.number, values, rulebook, stated, opening, planned, details)

    def _combined(self, row: Row, further: Sequence[Row], values: dict[str, Any], faults: Faults) -> dict[str, Any]:
        rows = {row.number: values}
        for other in further:
            rows[other.number], more = self.register.read(other)
            where = Text("строка {row}", "row {row}", row=other.number)
            faults += [(name, joined([where, cause], ": ")) for name, cause in more]
            self.register.remarks.add(_FURTHER, other.number)
        try:
            return combined(rows)
        except RowRefused as refused:
            faults += refused.faults
            return values

    def _assumed(self, values: dict[str, Any], faults: Faults, row: int) -> tuple[dict[str, Any], dict[str, date]]:
        """Stand-ins for what a claim must have, and the dates among them."""
        assumed: dict[str, Any] = {}
        unknown: dict[str, date] = {}
        remarks, places = self.register.remarks, self.register.places
        if self.register.notice_is_a_registration and {"notified_at", "receive_application"} <= values.keys():
            is_later = day_of(values["notified_at"]) > day_of(values["receive_application"])
            values["notified_at"] = values["receive_application" if is_later else "notified_at"]
        if "notified_at" not in values and "receive_application" in values:
            assumed["notified_at"] = values["receive_application"]
            remarks.add(_NOTICE, row)
        for name in _shape(*values).missing:
            if name in assumed or name == "peril" or any(name == column for column, _ in faults):
                continue
            known = values.get("occurred_at") or values.get("notified_at") or values.get("receive_application")
            if name in STAND_INS:
                assumed[name] = STAND_INS[name]
            elif name == "holder" and name not in places:
                assumed[name] = NO_NAME
            elif name == "policy_number" and name not in places and "number" in values:
                assumed[name] = f"{NO_NAME} {values['number']}"
            elif known and (name == "notified_at" or (name == "occurred_at" and name not in places)):
                assumed[name] = known
                unknown[name] = day_of(known)
            else:
                faults.append((name, EMPTY))
        unit, size = values.get("deductible", (None, 0))
        if unit == "amount" and 0 < size < SMALL_DEDUCTIBLE:
            if size < 1:
                faults.append(("deductible", _A_FRACTION))
            remarks.add(_SMALL, row)
        if unit == "percent" and "sum_insured" in assumed:
            faults.append(("sum_insured", _FOR_THE_SHARE))
        if "ends" not in values and "starts" in values:
            assumed["ends"] = add_months(values["starts"], 12) - DAY
            remarks.add(_A_YEAR, row)
        elif "ends" not in values:
            assumed["ends"] = STAND_INS["ends"]
        if "holder_kind" not in values and choices.kind_of_holder(values.get("holder", "")) == "company":
            assumed["holder_kind"] = "company"
        return assumed, unknown

    def _choose(self, values: dict[str, Any], faults: Faults, row: int) -> Rulebook | None:
        rulebook = None
        if "status" in values:
            self._read_status(values, faults)
        for name in ("rulebook", *_shape(*values).chosen) if "rulebook" in values else ():
            written = values[name]
            try:
                if name == "rulebook":
                    rulebook = self.choices.rulebook(written)
                    values[name] = rulebook.name
                elif name in choices.FIXED:
                    values[name] = choices.fixed(name, written)
                elif name == "currency":
                    values[name] = choices.currency(written)
                elif rulebook:
                    values[name] = self.choices.within(rulebook, name, written)
            except Invalid as error:
                self._note_unmatched(name, written, rulebook.name if rulebook else "")
                if name == "peril" and rulebook and not self.choices.is_a_slip(rulebook, written):
                    self.register.remarks.add(_no_such_peril(error.cause), row)
                    values.setdefault("description", values.pop(name))
                elif name == "ground":
                    values["reason"] = ". ".join(filter(None, [values.pop(name), values.get("reason")]))
                else:
                    faults.append((name, error.cause))
        return rulebook

    def _read_status(self, values: dict[str, Any], faults: Faults) -> None:
        values["status_as_written"] = written = values["status"]
        values["status"] = own_words.status(written)
        if not values["status"]:
            self._note_unmatched("status", written, "")
            # Where no date tells how the claim ended, to take it for open could show breaches that are not there.
            if values.keys().isdisjoint(("record_payment", "refuse", "withdraw")):
                faults.append(("status", unknown(Text("неизвестный статус", "unknown status"), written, STATUSES)))

    def _note_unmatched(self, column: str, written: str, rulebook: str) -> None:
        words = self.register.unmatched.setdefault(column, {})
        if len(words) < MOST_UNMATCHED:
            words.setdefault(written, rulebook)

    def _refusal(self, values: dict[str, Any], rulebook: Rulebook) -> dict[str, Any]:
        """A ground that only the reason's words suggest."""
        reason = values.get("reason") or values.get("status_as_written") or AS_REGISTERED.to(self.language)
        try:
            return {"ground": self.choices.within(rulebook, "ground", reason), "reason": reason}
        except Invalid:
            return {"ground": UNKNOWN, "reason": reason}

    def _plan(self, values: dict[str, Any], rulebook: Rulebook, row: int, history: History | None) -> list[Planned]:
        unknown, acts, payments = history or ({}, [], payments_of(values))
        if "sign_act" in values and "amount" not in values and values.get("indemnity") and history and not acts:
            values["amount"] = values["indemnity"]
            self.register.remarks.add(_LOSS, row)
        shape = _shape(*values)
        dated = {name: Planned(name, values[name], {}, name in unknown) for name in shape.dated if name not in PAYMENTS}
        paid = [
            Planned(PAYMENTS[min(place, 2)], each.on, {} if each.amount is None else {"amount": each.amount})
            for place, each in enumerate(payments)
            if each.on
        ]
        if values.get("amount") and "assess_loss" not in dated:
            decided = values.get("sign_act") or values.get("refuse") or values.get("withdraw")
            days = [step.at for step in dated.values()] + [values.get("notified_at") or values.get("occurred_at")]
            last = decided or max(filter(None, days), key=day_of)
            dated["assess_loss"] = Planned("assess_loss", last, {}, implied=True)
        for name, column, field in shape.of_steps:
            if column in dated:
                dated[column].fields[field] = values[name]
            # A zero, a form of indemnity or a lender's debt tells of no step that has been taken.
            elif values[name] and name in ("penalty_paid", "ground", "deferral_ground"):
                cause = Text(
                    "не заполнено, хотя есть «{title}»", "is empty, though '{title}' is not", title=_title(name)
                )
                raise RowRefused((column, cause))
        if "refuse" in dated and "ground" not in values:
            dated["refuse"].fields |= self._refusal(values, rulebook)
            dated["refuse"].guessed = True
        if "withdraw" in dated and "status_as_written" in values:
            dated["withdraw"].fields["reason"] = values["status_as_written"]
        if "record_payment" in unknown:
            for step in paid:
                step.implied = step.at == unknown["record_payment"]
        for column in _COMPLETED.intersection(dated):
            self._complete(dated[column], rulebook)
        if acts:
            first = dated.pop("sign_act")
            paid += [Planned("sign_act", at, first.fields | {"stated": amount}, first.implied) for at, amount in acts]
        return sorted([*dated.values(), *paid], key=lambda step: (step.at.toordinal(), _ORDER[step.column]))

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


def _no_such_peril(cause: Text) -> Text:
    return Text("Риск отмечен как неизвестный: {cause}.", "The peril is marked unknown: {cause}.", cause=cause)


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
