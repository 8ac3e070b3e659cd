"""The tabs that show the claim's own record: where it stands, its money, its policy and its journal."""

import json
from typing import Any

from claimclock.basics.text import Text
from claimclock.money.parties import Party, shares_of
from claimclock.states.facts import Facts
from claimclock.states.milestones import milestones
from claimclock.store import files, tokens
from claimclock.web.pages.display.journal import Describer, journal_lines
from claimclock.web.pages.display.payees import payee_lines
from claimclock.web.pages.display.timeline import Timeline
from claimclock.web.pages.display.vocabulary import vocabulary_of
from claimclock.web.pages.handler.tabs.parts import OpenClaim, Tab

_SUCCESSORS = {
    "inheritance": Text("наследник", "an heir"),
    "assignment": Text("цессионарий", "an assignee"),
    "other": Text("новый получатель", "a new payee"),
}


def _overview(claim: OpenClaim) -> dict[str, Any]:
    papers = files.papers_of(claim.connection, claim.serial)
    return {
        "timeline": Timeline(claim.assessment),
        "milestones": milestones(claim.assessment.facts),
        "papers": [(each, Text.of(json.loads(each.title))) for each in papers],
        "links": tokens.live_links(claim.connection, claim.serial, claim.visit.now),
        "people": _people(claim.assessment.facts),
        **_journal(claim),
    }


def _money(claim: OpenClaim) -> dict[str, Any]:
    assessment = claim.assessment
    return {
        "payees": payee_lines(assessment, assessment.payees),
        "exposure": assessment.exposure if claim.visit.user.supervises else [],
    }


def _policy(claim: OpenClaim) -> dict[str, Any]:
    facts = claim.assessment.facts
    words = Describer(vocabulary_of(facts.rulebook, claim.staff), facts.zone)
    return {
        "report": words.details(facts.report, ("number", "handler")),
        "policy": words.details(
            facts.policy, ("number", "rulebook", "holder", "beneficiary", "beneficiaries", "starts", "ends")
        ),
        "people": _people(facts),
    }


def _people(facts: Facts) -> list[tuple[Text, Party]]:
    policy = facts.policy
    people = [(Text("страхователь", "the holder"), policy.holder)]
    if policy.beneficiary:
        people.append((Text("выгодоприобретатель", "the beneficiary"), policy.beneficiary))
    groups = [(Text("собственник", "a co-owner"), policy.beneficiaries)]
    groups += [(_SUCCESSORS[change.cause], change.payees) for change in facts.successions]
    for role, sharers in groups:
        for each, share in zip(sharers, shares_of(sharers), strict=True):
            with_share = Text("{role}, доля {share}", "{role}, a share of {share}", role=role, share=share)
            people.append((role if share == 1 else with_share, each))
    return people


def _journal(claim: OpenClaim) -> dict[str, Any]:
    return {"journal": journal_lines(claim.assessment, claim.staff)}


OVERVIEW = Tab("overview", Text("Обзор", "Overview"), "claim/overview.html", _overview)
MONEY = Tab("money", Text("Расчёт и выплаты", "Money"), "claim/money.html", _money)
POLICY = Tab("policy", Text("Полис и событие", "Policy and event"), "claim/details.html", _policy)
JOURNAL = Tab("journal", Text("Журнал", "Journal"), "claim/journal.html", _journal)
