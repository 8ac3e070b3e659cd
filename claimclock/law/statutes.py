"""Terms and percentages set by statute, and how a clause is cited."""

import re
from datetime import date
from functools import cache
from typing import Literal

from claimclock.basics.files import read_file
from claimclock.basics.models import Day, Model, Percent
from claimclock.basics.text import Text
from claimclock.law.deferrals import DeferralGround
from claimclock.law.duties import DATA as DATA
from claimclock.law.duties import TermRule
from claimclock.law.terms import TermField

CONTRACT = "contract"
AWARD = "award"
Switch = Literal["basic_standards", "moratorium_2022"]
_ACTS = {
    "Civil Code": Text("ГК РФ", "Civil Code"),
    "Law 123-FZ": Text("Закона № 123-ФЗ", "Law 123-FZ"),
    "Law 4015-1": Text("Закона № 4015-1", "Law 4015-1"),
    "Consumer Law": Text("Закона о защите прав потребителей", "Consumer Protection Law"),
}
_WHOLE = {
    CONTRACT: Text("условия договора", "the contract"),
    AWARD: Text("решение по спору", "the award"),
    "dispute": Text("материалы спора", "the dispute's papers"),
    "Basic standards": Text("базовые стандарты страховщиков", "the insurers' basic standards"),
    "Decree 497": Text("постановление Правительства РФ № 497 от 2022 года", "Government Decree 497 of 2022"),
}
_ARTICLE = re.compile(rf"({'|'.join(_ACTS)}) ([\d.]+)(?:\((\d+)\))?")


class InForce(Model):
    in_force: Day = date.min
    through: Day = date.max
    switch: Switch | None = None


class StatutoryTerm(TermRule, InForce):
    duty: str
    covers: Literal["everyone", "consumers", "money_claims", "other_complaints"] = "everyone"


class Moratorium(InForce):
    """Days for which no penalty accrues."""

    clause: str


class ComplaintTerms(Model):
    clause: str
    term: TermField
    standard_form_term: TermField
    standard_form_within_days: int


class CitedTerm(Model):
    term: TermField
    clause: str


class CitedPercent(Model):
    percent: Percent
    clause: str


class Statutes(Model):
    deadlines: tuple[StatutoryTerm, ...]
    deferrals: dict[str, DeferralGround]
    moratorium: Moratorium
    standard_form_within_days: int
    on_demand: CitedTerm
    limitation: CitedTerm
    consumer_penalty: CitedPercent
    court_fine: CitedPercent

    @property
    def complaint(self) -> ComplaintTerms:
        """The terms for a person's claim for money."""
        law = next(each for each in self.deadlines if each.covers == "money_claims")
        within = self.standard_form_within_days
        terms = {"term": law.term, "standard_form_term": law.variants[0].term, "standard_form_within_days": within}
        return ComplaintTerms.read({"clause": law.clause, **terms})

    @property
    def recovery_limitation(self) -> CitedTerm:
        law = next(each for each in self.deadlines if each.duty == "recovery_limitation")
        return CitedTerm.read({"term": law.term, "clause": law.clause})


class StatutesFile(Model):
    """The operator's choice among what is off by default."""

    turn_on: tuple[Switch, ...] = ()


@cache
def statutes() -> Statutes:
    return Statutes.read(read_file(DATA / "statutes.yaml"))


def cite(clause: str) -> Text:
    """`12.8`, `Civil Code 951(4)` or `contract`, as a document would refer to it."""
    if clause in _WHOLE:
        return _WHOLE[clause]
    if found := _ARTICLE.fullmatch(clause):
        act, article, paragraph = found.groups()
        if paragraph:
            return Text("п. {p} ст. {a} {act}", "{act}, art. {a}({p})", act=_ACTS[act], a=article, p=paragraph)
        return Text("ст. {a} {act}", "{act}, art. {a}", act=_ACTS[act], a=article)
    return Text("п.\u00a0{clause}", "clause {clause}", clause=clause)
