"""Terms and percentages set by statute, and how a clause is cited."""

import re
from functools import cache
from pathlib import Path

from claimclock.basics.files import read_file
from claimclock.basics.models import Model, Percent
from claimclock.basics.text import Text
from claimclock.law.terms import TermField

DATA = Path(__file__).parent / "data"
CONTRACT = "contract"
_ACTS = {
    "Civil Code": Text("ГК РФ", "Civil Code"),
    "Law 123-FZ": Text("Закона № 123-ФЗ", "Law 123-FZ"),
    "Consumer Law": Text("Закона о защите прав потребителей", "Consumer Protection Law"),
}
_ARTICLE = re.compile(rf"({'|'.join(_ACTS)}) ([\d.]+)(?:\((\d+)\))?")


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
    complaint: ComplaintTerms
    on_demand: CitedTerm
    limitation: CitedTerm
    recovery_limitation: CitedTerm
    consumer_penalty: CitedPercent
    court_fine: CitedPercent


@cache
def statutes() -> Statutes:
    return Statutes.read(read_file(DATA / "statutes.yaml"))


def cite(clause: str) -> Text:
    """`12.8`, `Civil Code 951(4)` or `contract`, as a document would refer to it."""
    if clause == CONTRACT:
        return Text("условия договора", "the contract")
    if found := _ARTICLE.fullmatch(clause):
        act, article, paragraph = found.groups()
        if paragraph:
            return Text("п. {p} ст. {a} {act}", "{act}, art. {a}({p})", act=_ACTS[act], a=article, p=paragraph)
        return Text("ст. {a} {act}", "{act}, art. {a}", act=_ACTS[act], a=article)
    return Text("п.\u00a0{clause}", "clause {clause}", clause=clause)
