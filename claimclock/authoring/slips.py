"""What is surely a mistake in a rulebook that can still be used. It fails `check` and publishing, and nothing else."""

from collections.abc import Iterator
from typing import Any

from claimclock.basics.errors import Problem, quoted
from claimclock.basics.text import Text
from claimclock.law.duties import standard_duties
from claimclock.law.statutes import statutes
from claimclock.rulebooks.consistency import STARTS, rules_of, section
from claimclock.rulebooks.moments import FROM_THE_ACT, MOMENTS
from claimclock.rulebooks.reading import is_a_slip
from claimclock.rulebooks.source import found, names, parts_of, value_at
from claimclock.states.steps import STEPS

# The grounds for refusal that the facts must bear out. One of any other name is accepted unchecked.
CHECKED_GROUNDS = (
    "late_notice",
    "missing_documents",
    "not_covered",
    "below_deductible",
    "nothing_payable",
    "exclusion",
)


def slips(book: Any) -> Iterator[Problem]:
    """`book` is the values as written."""
    for check in (_perils_with_no_term, _misspelt, _no_way_to_end, _said_twice, _taken_names, _idle_deferrals):
        yield from check(book)


def _perils_with_no_term(book: Any) -> Iterator[Problem]:
    deadlines = section(book, "deadlines")
    lacking: dict[str, list[str]] = {}
    for peril in section(book, "perils"):
        starts = {start for _, start in names(_rule_for(deadlines, "payout", peril)[1], *STARTS)}
        for name in ("payout",) if starts - FROM_THE_ACT else ("decision", "payout"):
            field, rule = _rule_for(deadlines, name, peril)
            if not _always_has_a_term(rule, peril):
                lacking.setdefault(field, []).append(peril)
    for field, perils in lacking.items():
        cause = Text(
            "нет срока для риска {perils}: такое дело никогда не будет просрочено",
            "has no term for the peril {perils}, so such a claim would never be late",
            perils=perils,
        )
        yield Problem(field, cause)


def _rule_for(deadlines: dict[str, Any], name: str, peril: str) -> tuple[str, Any]:
    exceptions = section(deadlines.get(name), "for_peril")
    if peril in exceptions:
        return f"deadlines.{name}.for_peril.{peril}", exceptions[peril]
    return f"deadlines.{name}", deadlines.get(name)


def _always_has_a_term(rule: Any, peril: str) -> bool:
    sure = [
        variant
        for _, variant in found(rule, "variants.*")
        if section(variant, "when").keys() == {"peril"} and peril in dict(names(variant, "when.peril")).values()
    ]
    is_blank = str(value_at(rule, "blank")).lower() not in ("none", "false", "no", "нет")
    return is_blank or any(value_at(each, "term") or value_at(each, "limits") for each in (rule, *sure))


def _misspelt(book: Any) -> Iterator[Problem]:
    for key, known in (
        ("refusals", CHECKED_GROUNDS),
        ("deferrals", tuple(statutes().deferrals)),
        ("deadlines", tuple(standard_duties())),
    ):
        for name, entry in section(book, key).items():
            # One with no title has been told of already.
            is_own = name not in known and value_at(entry, "title")
            if is_own and (meant := next((each for each in known if is_a_slip(name, each)), None)):
                cause = Text(
                    "похоже на опечатку в {meant}; под другим именем его проверки не действуют",
                    "did you mean {meant}? Under any other name its rules do not apply",
                    meant=quoted(meant),
                )
                yield Problem(f"{key}.{name}", cause)


def _no_way_to_end(book: Any) -> Iterator[Problem]:
    if not any(name == "nothing_payable" or is_a_slip(name, "nothing_payable") for name in section(book, "refusals")):
        cause = Text(
            "нужно основание nothing_payable: без него нельзя завершить дело, расчёт по которому дал ноль",
            "needs the ground nothing_payable, or a claim that comes to zero cannot be ended",
        )
        yield Problem("refusals", cause)


def _said_twice(book: Any) -> Iterator[Problem]:
    for _, field, rule in rules_of(book):
        for place, each in [(field, rule), *found(rule, "variants.*", field)]:
            if value_at(each, "term") and value_at(each, "limits"):
                cause = Text(
                    "term и limits вместе не пишутся; перенесите этот срок в limits",
                    "term cannot stand beside limits; make it one of the limits",
                )
                yield Problem(f"{place}.term", cause)
        for place, condition in found(rule, "variants.*.when", field):
            if condition == {}:
                yield Problem(place, Text("условие пусто, и потому выполняется всегда", "is empty, so it always holds"))
    damage = parts_of(value_at(book, "settlement.damage"))
    if damage.get("total_loss") and damage.get("total_loss_above_value"):
        cause = Text("не действует рядом с total_loss", "has no effect beside total_loss")
        yield Problem("settlement.damage.total_loss_above_value", cause)


def _taken_names(book: Any) -> Iterator[Problem]:
    ends = {name for duty in standard_duties().values() for name in (duty.start, *duty.ends, *duty.lapses)}
    for name in section(book, "events"):
        if name in STEPS or name in MOMENTS or name in ends:
            cause = Text(
                "так уже называется действие или момент дела; выберите событию другое имя",
                "is already the name of a step or a moment; give the event another",
            )
            yield Problem(f"events.{name}", cause)


def _idle_deferrals(book: Any) -> Iterator[Problem]:
    # `decision` stands for one term to pay or refuse too.
    counted = {"decision", *section(book, "deadlines"), *(each.duty for each in statutes().deadlines)}
    for field, ground in found(book, "deferrals.*"):
        paused = [name for _, name in names(ground, "pauses")]
        if paused and set(paused) <= standard_duties().keys() - counted:
            cause = Text(
                "в этих правилах нет срока {names}, и отсрочка ничего не приостановит",
                "this rulebook has no deadline {names}, so the deferral would pause nothing",
                names=paused,
            )
            yield Problem(f"{field}.pauses", cause)
