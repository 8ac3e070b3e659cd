"""The figures that a report gives, and the postings that each is made of."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Literal, NamedTuple

from claimclock.basics.errors import BadInput, unknown
from claimclock.basics.text import Text
from claimclock.states.postings import Kind

# These two are summed like postings, though the first comes from accruals and the second counts `Kind.SETTLED`.
ACCRUED, SETTLEMENTS = "accrued", "settlements"
Unit = Literal["money", "count", "days", "percent"]
Value = Decimal | int | None


class Figure(NamedTuple):
    """The sum of the postings of some kinds, each with its sign, dated `within` the period or up to one of its ends."""

    title: Text
    unit: Unit
    signs: Mapping[str, int]
    span: Literal["within", "opening", "closing"] = "within"

    def value(self, amount: int) -> Decimal | int:
        return Decimal(amount).scaleb(-2) if self.unit == "money" else amount


def _money(ru: str, en: str, kind: str, sign: int = 1) -> Figure:
    return Figure(Text(ru, en), "money", {kind: sign})


def _count(ru: str, en: str, kind: str) -> Figure:
    return Figure(Text(ru, en), "count", {kind: 1})


_PAID: dict[str, int] = {Kind.ON_ACTS: 1, Kind.ADVANCED: 1, Kind.ON_AWARDS: 1, Kind.IN_KIND: 1, Kind.BOUNCED: -1}
_RESERVE: dict[str, int] = {Kind.RAISED: 1, Kind.USED: -1, Kind.RELEASED: -1, Kind.HANDED_OVER: 1}
SUMS = {
    "reported": _count("Заявлено дел", "Claims reported", Kind.REPORTED),
    "settled": _count("Урегулировано дел", "Claims settled", SETTLEMENTS),
    "refused": _count("Отказов", "Refusals", Kind.REFUSED),
    "refused_sum": _money("Отказано на сумму", "Sum refused", Kind.REFUSED_SUM),
    "refusals_revoked": _count("Отказов отменено", "Refusals revoked", Kind.REVOKED),
    "withdrawn": _count("Заявлений отозвано", "Claims withdrawn", Kind.WITHDRAWN),
    "paid": Figure(Text("Выплачено", "Paid"), "money", _PAID),
    "paid_on_acts": _money("По страховым актам", "On acts", Kind.ON_ACTS),
    "paid_in_advance": _money("Авансом", "In advance", Kind.ADVANCED),
    "paid_on_awards": _money("По решениям суда и финомбудсмена", "On awards", Kind.ON_AWARDS),
    "paid_in_kind": _money("Ремонтом и заменой", "In kind", Kind.IN_KIND),
    "bounced": _money("Возвращено банком", "Sent back by the bank", Kind.BOUNCED, -1),
    "recovered": _money("Получено от виновников", "Recovered", Kind.RECOVERED),
    "returned": _money("Возвращено заявителями", "Returned by claimants", Kind.RETURNED),
    "reserve_opening": Figure(Text("Резерв на начало", "Opening reserve"), "money", _RESERVE, "opening"),
    "reserve_raised": _money("Создано и увеличено", "Set and raised", Kind.RAISED),
    "reserve_used": _money("Использовано на выплаты", "Used for payments", Kind.USED, -1),
    "reserve_released": _money("Высвобождено", "Released", Kind.RELEASED, -1),
    "reserve_handed_over": _money("Перешло с делами", "Handed over with claims", Kind.HANDED_OVER),
    "reserve_closing": Figure(Text("Резерв на конец", "Closing reserve"), "money", _RESERVE, "closing"),
    "deadlines_met": _count("Сроков соблюдено", "Deadlines met", Kind.MET),
    "deadlines_missed": _count("Сроков нарушено", "Deadlines missed", Kind.MISSED),
    "breaches_lifted": _count("Нарушений снято", "Breaches lifted", Kind.LIFTED),
    "penalty_accrued": _money("Начислено пени", "Penalty accrued", ACCRUED),
    "penalty_paid": _money("Выплачено пени", "Penalty paid", Kind.PENALTY_PAID),
    "penalty_waived": _money("Списано пени", "Penalty waived", Kind.PENALTY_WAIVED),
    "penalty_lifted": _money("Пеня по снятым нарушениям", "Penalty lifted with breaches", Kind.PENALTY_LIFTED),
    "award_extras": _money("Взыскано сверх возмещения", "Awarded above the indemnity", Kind.AWARD_EXTRAS),
}
# These are no sums. Their `signs` say what their claims are listed with.
RATIOS = {
    "median_days": Figure(Text("Дней до урегулирования, медиана", "Days to settle, median"), "days", {Kind.SETTLED: 1}),
    "mean_days": Figure(Text("Дней до урегулирования, в среднем", "Days to settle, mean"), "days", {Kind.SETTLED: 1}),
    "on_time": Figure(Text("В срок, %", "On time, %"), "percent", {Kind.MET: 1, Kind.MISSED: 1}),
}
FIGURES = SUMS | RATIOS
SECTIONS = {
    "claims": (
        Text("Дела", "Claims"),
        ("reported", "settled", "median_days", "mean_days", "refused", "refused_sum", "refusals_revoked", "withdrawn"),
    ),
    "money": (
        Text("Выплаты и поступления", "Payments and receipts"),
        (
            "paid_on_acts", "paid_in_advance", "paid_on_awards", "paid_in_kind", "bounced", "paid", "recovered",
            "returned",
        ),
    ),
    "reserve": (
        Text("Движение резерва", "The reserve"),
        (
            "reserve_opening", "reserve_raised", "reserve_used", "reserve_released", "reserve_handed_over",
            "reserve_closing",
        ),
    ),
    "deadlines": (Text("Сроки", "Deadlines"), ("on_time", "deadlines_met", "deadlines_missed", "breaches_lifted")),
    "delay": (
        Text("Цена просрочки", "The cost of delay"),
        ("penalty_accrued", "penalty_paid", "penalty_waived", "penalty_lifted", "award_extras"),
    ),
}  # fmt: skip
IN_ORDER = [name for _, names in SECTIONS.values() for name in names]
# What a narrow table shows of each handler, rulebook or peril.
MAIN = {
    "reported": Text("Заявлено", "Reported"),
    "paid": Text("Выплачено,\u00a0₽", "Paid,\u00a0₽"),
    "refused": Text("Отказов", "Refused"),
    "recovered": Text("Суброгация,\u00a0₽", "Recovered,\u00a0₽"),
    "reserve_closing": Text("Резерв на конец,\u00a0₽", "Closing reserve,\u00a0₽"),
    "median_days": Text("Дней, медиана", "Days, median"),
    "on_time": Text("В срок, %", "On time, %"),
    "breaches_lifted": Text("Снято нарушений", "Breaches lifted"),
    "penalty_accrued": Text("Пеня,\u00a0₽", "Penalty,\u00a0₽"),
}


def figure_named(name: str) -> Figure:
    if name not in FIGURES:
        raise BadInput.at("figure", unknown(Text("неизвестный показатель", "unknown figure"), name, FIGURES))
    return FIGURES[name]


def in_words(name: str, value: Value) -> Text | Decimal | str:
    """As `show` takes it: a sum of money stays a Decimal."""
    if value is None:
        return "—"
    if FIGURES[name].unit == "money":
        return Decimal(value)
    english = f"{value:,}"
    return Text(english.replace(",", "\u00a0").replace(".", ","), english)


def as_json(value: Value) -> str | int | None:
    return f"{value:f}" if isinstance(value, Decimal) else value
