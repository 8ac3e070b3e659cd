"""How a rulebook values a loss and turns it into an indemnity, in sentences, with the defaults spelt out."""

from collections.abc import Iterator

from claimclock.basics.text import Text, counted, figure, joined
from claimclock.law.statutes import cite
from claimclock.rulebooks.schema import Rulebook
from claimclock.rulebooks.settlement import Damage, TotalLoss, WithoutDocuments

_STAGES = {
    "ratio": Text("пропорция при неполном страховании", "the ratio for underinsurance"),
    "deductible": Text("франшиза", "the deductible"),
    "share": Text("доля других страховщиков", "other insurers' share"),
    "cap": Text("лимит возмещения", "the limit"),
    "recovered": Text("вычет полученного от виновника", "what the person at fault has paid"),
}
_FIGURES = {
    "value": Text("стоимости имущества", "the item's value"),
    "insured_value": Text("страховой стоимости", "the insured value"),
    "sum_insured": Text("страховой суммы", "the sum insured"),
}
_BASES = {
    "value": Text("стоимость имущества", "the property's value"),
    "sum_insured": Text("страховая сумма в пределах стоимости", "the sum insured, up to the value"),
    "whole_sum": Text("вся страховая сумма", "the whole sum insured"),
}
_DESTROYED = {
    "flat": Text("При гибели квартиры", "For a destroyed flat"),
    "building": Text("При гибели строения", "For a destroyed building"),
    "contents": Text("При гибели домашнего имущества", "For destroyed contents"),
}
# The keys of `settlement` that these sentences say in full.
SAID = {"order", "destruction", "destruction_of", "theft", "without_documents"}


def settlement(book: Rulebook) -> list[Text]:
    rules = book.settlement
    stages = joined((_cited(_STAGES[stage.apply], stage.clause, "") for stage in rules.order), "; ")
    return [
        *_damage(rules.damage),
        _valued(Text("При гибели", "For a destruction"), rules.destruction),
        *(_valued(_DESTROYED[kind], rule) for kind, rule in rules.destruction_of.items()),
        _valued(Text("При хищении", "For a theft"), rules.theft),
        Text("К ущербу по порядку применяются: {s}.", "These apply to the loss, in order: {s}.", s=stages),
        *([_without_documents(book, rules.without_documents)] if rules.without_documents else []),
        _cited(
            Text("Страховщик вправе запросить дополнительные документы", "The insurer may ask for more documents"),
            book.request_clause,
        ),
    ]


def _cited(words: Text, clause: str, end: str = ".") -> Text:
    return joined([words, " (", cite(clause), ")", end], "")


def _damage(damage: Damage) -> Iterator[Text]:
    yield _cited(Text("При повреждении ущерб равен стоимости ремонта", "Damage is valued at its repair"), damage.clause)
    if damage.wear:
        yield _cited(Text("Из стоимости материалов вычитается износ", "Wear comes off materials"), damage.wear)
    else:
        yield Text("Износ при ремонте не вычитается.", "No wear comes off a repair.")
    if test := damage.total_loss_test:
        words = Text(
            "Имущество считается погибшим, если стоимость ремонта {compares} {n}% {of}",
            "It is valued as a destruction if the repair costs {compares} {n}% of {of}",
            compares=Text("не меньше", "at least") if test.inclusive else Text("больше", "more than"),
            n=figure(test.percent),
            of=_FIGURES[test.of],
        )
        yield _cited(words, test.clause)


def _valued(when: Text, rule: TotalLoss) -> Text:
    less = [Text("износа", "wear")] * (rule.wear and rule.basis == "value")
    less += [Text("годных остатков", "salvage")] * (rule.salvage and rule.basis != "whole_sum")
    words = Text("{when} ущербом считается {basis}", "{when}, the loss is {basis}", when=when, basis=_BASES[rule.basis])
    between = (Text(" за вычетом ", ", less "), Text(" и ", " and "))
    return _cited(
        joined([words, *(part for pair in zip(between, less, strict=False) for part in pair)], ""), rule.clause
    )


def _without_documents(book: Rulebook, rule: WithoutDocuments) -> Text:
    limit, times = Text("лимита по договору", "the policy's limit"), Text("любое число раз", "any number of times")
    if rule.percent_of_sum is not None:
        limit = Text("{n}% страховой суммы", "{n}% of the sum insured", n=figure(rule.percent_of_sum))
    if rule.times != "any":
        times = counted(rule.times, ("раз", "раза", "раз"), ("time", "times"))
    titles = [book.perils[name].title for name in rule.perils]
    words = Text(
        "Ущерб в пределах {limit} возмещается без справок компетентных органов {times} за срок договора{only}",
        "A loss within {limit} is settled with no authority's documents {times} for a policy{only}",
        limit=limit,
        times=times,
        only=Text(", только по рискам: {p}", ", only for: {p}", p=titles) if titles else "",
    )
    return _cited(words, rule.clause)
