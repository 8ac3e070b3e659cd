"""What a register did not say about a claim. It is marked, nothing is counted from it, and an act waits for it.

A field that every claim must have holds a stand-in that no real policy has, until someone amends it. Anything else
is named in `Report.unknown`, beside the day that stands in for it or up to which nothing is known of it.
"""

from datetime import date

from claimclock.basics.dates import FIRST_YEAR, LAST_YEAR, Moment
from claimclock.basics.numbers import LARGEST_SUM
from claimclock.basics.text import Text
from claimclock.money.policy import Policy
from claimclock.rulebooks import schema
from claimclock.states.opening import Opening, Report

UNKNOWN = schema.UNKNOWN  # As a peril, or the ground of a refusal.
NOT_KNOWN = Text("нет данных", "unknown")
NO_NAME = "(?)"
# They limit nothing, so no gap in cover and no cap follows from them.
STAND_INS: dict[str, object] = {
    "starts": date(FIRST_YEAR, 1, 1),
    "ends": date(LAST_YEAR, 12, 31),
    "sum_insured": LARGEST_SUM,
}
TITLES = {
    "holder": Text("страхователь", "the holder"),
    "starts": Text("начало страхования", "the policy's start"),
    "ends": Text("окончание страхования", "the policy's end"),
    "sum_insured": Text("страховая сумма", "the sum insured"),
    "peril": Text("риск", "the peril"),
    "occurred_at": Text("дата события", "the date of loss"),
    "notified_at": Text("дата сообщения", "the date of notice"),
    "record_inspection": Text("дата осмотра", "the date of the inspection"),
    "receive_documents": Text("дата получения документов", "the date of the documents"),
    "sign_act": Text("дата акта", "the date of the act"),
    "calculation": Text("расчёт суммы", "the calculation"),
    "record_payment": Text("дата выплаты", "the date of payment"),
    "refuse": Text("дата отказа", "the date of the refusal"),
    "ground": Text("основание отказа", "the ground of the refusal"),
    "send_refusal": Text("дата письма об отказе", "the date of the refusal's letter"),
    "withdraw": Text("дата прекращения дела", "the day on which the claim ended"),
    "outcome": Text("почему дело закрыто без выплаты", "why it was closed with no payment"),
}


def is_stand_in(name: str, value: object) -> bool:
    return name in STAND_INS and value == STAND_INS[name]


def known(policy: Policy, name: str) -> object:
    """A field of the policy as it is to be shown."""
    value = getattr(policy, name)
    return NOT_KNOWN if is_stand_in(name, value) else value


def of_policy(policy: Policy) -> list[str]:
    names = [name for name, value in STAND_INS.items() if getattr(policy, name) == value]
    return ["holder", *names] if policy.holder.name == NO_NAME else names


def wanted_for_an_act(policy: Policy, report: Report) -> list[str]:
    names = [*of_policy(policy), *["peril"] * (report.peril == UNKNOWN)]
    if (day := report.unknown.get("occurred_at")) and report.occurred_at == day:
        names.append("occurred_at")
    return names


def is_undated(report: Report, name: str, at: Moment | None) -> bool:
    """A step that has since been given another day is dated."""
    return at is not None and (name, at.day) in report.unknown.items()


def has_unknowns(opening: Opening) -> bool:
    return bool(opening.claim.unknown or wanted_for_an_act(opening.policy, opening.claim))


def titled(names: list[str]) -> list[Text]:
    return [TITLES[name] for name in names]
