"""Letters to the claimant and the documents that they carry, queued in the transaction of the step they tell of."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from typing import Any

from sqlalchemy import Connection

from claimclock.basics.dates import DAY, Moment
from claimclock.money.penalty import penalty_rule
from claimclock.money.settlement import ROLE_TITLES
from claimclock.settings import Settings
from claimclock.states import steps
from claimclock.states.assessment import Assessment
from claimclock.states.checklist import missing
from claimclock.states.deadlines import Deadline, Status, milestones
from claimclock.states.explanations import OUTCOME_TITLES
from claimclock.states.facts import Deferral
from claimclock.states.journal import Entry, Event
from claimclock.states.machine import UNDECIDED
from claimclock.store import addresses, files, outbox, tokens
from claimclock.store.tables import Record
from claimclock.store.users import names_of
from claimclock.templates.letters import Letters
from claimclock.templates.papers import paper_for

Values = dict[str, Any]
_ABOUT_DOCUMENTS = (
    steps.ReceiveApplication,
    steps.ReceiveDocuments,
    steps.WaiveDocuments,
    steps.SettleWithoutDocuments,
)


class Correspondence:
    """For one claim, within one transaction."""

    def __init__(
        self,
        connection: Connection,
        settings: Settings,
        templates: Letters,
        claim: int,
        claim_id: str,
        assessment: Assessment,
    ) -> None:
        self.connection, self.settings, self.templates = connection, settings, templates
        self.claim, self.claim_id, self.assessment, self.facts = claim, claim_id, assessment, assessment.facts
        self.language = self.facts.report.language or settings.language
        self.queued = False

    def acknowledge(self) -> None:
        facts, inspection = self.facts, self._running("inspection")
        scene = next((each for each in milestones(facts) if each.name == "scene" and inspection), None)
        values = {
            "notified": facts.notified.day,
            "occurred": facts.occurred.day,
            "deadline": inspection,
            "scene": scene,
        }
        self.send(
            "acknowledgement", "registration", values | {"peril": facts.rulebook.perils[facts.report.peril].title}
        )

    def tell_of(self, entry: Entry) -> None:
        """Issue the entry's document, and write about it if it is still news. A corrected step is told afresh."""
        step, index = entry.step, entry.index
        if isinstance(step, steps.Correct):
            index = step.index
            self._take_back(entry, lambda issued: issued.entry == step.index, tell=step.replacement is None)
        elif isinstance(step, steps.RevokeRefusal):
            self._take_back(entry, lambda issued: issued.kind == "refusal" and issued.entry < entry.index, tell=True)
        self._cancel_what_it_overtakes(step)
        event = next((each for each in reversed(self.assessment.claim.events) if each.entry.index == index), None)
        if not event:
            return
        paper_id = None
        if paper := paper_for(
            self.assessment, event, self.settings.insurer, self.language, partial(names_of, self.connection)
        ):
            paper_id = files.issue_paper(self.connection, self.claim, index, *paper, self.assessment.now)
        if news := self._news(event):
            name, values = news
            values |= {"step": event.step, "day": event.at.day}
            self.send(name, str(entry.index), values, entry=index, paper=paper_id, expires_at=values.get("expires_at"))

    def catch_up(self) -> None:
        """Follow the amendments, which also reach a claim from another on its policy, or from an import."""
        if addresses.follow_amendments(self.connection, self.claim, self.assessment.claim):
            self.queued = True

    def deferral_ended(self, deferral: Deferral) -> Values:
        paused = ("decision",) if deferral.ground.pauses == "decision" else ("payout", "repair")
        outcome = OUTCOME_TITLES[deferral.outcome or "expired"]
        return {"deferral": deferral, "outcome": outcome, "deadline": self._running(*paused)}

    def send(
        self,
        name: str,
        key: str,
        values: Values,
        *,
        entry: int | None = None,
        alert: str | None = None,
        paper: int | None = None,
        expires_at: datetime | None = None,
    ) -> None:
        """To the holder and the beneficiary, each with a link of their own."""
        facts, now, site = self.facts, self.assessment.now, self.settings.base_url
        parties = {party.email: (role, party) for role, party in addresses.parties(facts.policy).items() if party.email}
        for place, (address, (role, party)) in enumerate(parties.items()):
            until = now + DAY * self.settings.link_days
            secret = tokens.issue(self.connection, "link", now, claim=self.claim, label=address, expires_at=until)
            common = {
                "addressee": party.name,
                "number": facts.report.number,
                "policy": facts.policy,
                "missing": missing(facts, self.assessment.deadlines) if self.assessment.state in UNDECIDED else [],
                "insurer": self.settings.insurer,
                "site": site,
                "link": f"{site}/status/{secret}",
            }
            rendered = self.templates.render(name, self.language, common | values)
            unique = f"{self.claim_id}:{name}:{key}:{place}"
            letter = outbox.Letter(unique, name, address, *rendered, self.claim, entry, alert, paper, expires_at, role)
            outbox.queue(self.connection, letter, now)
            self.queued = True

    def _take_back(self, entry: Entry, untrue: Callable[[Record], bool], *, tell: bool) -> None:
        """Void the documents and cancel the letters that are `untrue`. If one has gone, `tell` the claimant."""
        files.void_papers(self.connection, self.claim, untrue)
        outbox.cancel_for(self.connection, self.claim, untrue)
        gone = [
            each
            for each in outbox.letters_of(self.connection, self.claim)
            if each.status == outbox.SENT and untrue(each)
        ]
        if tell and gone:
            values = {"earlier": gone[-1].subject, "day": gone[-1].sent_at.astimezone(self.facts.zone).date()}
            self.send("retraction", str(entry.index), values)

    def _cancel_what_it_overtakes(self, step: steps.Step) -> None:
        overtaken: Sequence[str] = ()
        if isinstance(step, steps.ScheduleInspection | steps.RecordInspection | steps.WaiveInspection):
            overtaken = ["inspection"]
        elif isinstance(step, steps.Refuse | steps.Approve | steps.Withdraw) and self.facts.is_rejected():
            overtaken = ["request", "inspection", "deferral"]
        elif isinstance(step, _ABOUT_DOCUMENTS):
            overtaken = ["documents_reminder"] if self.facts.outstanding else ["documents_reminder", "request"]
        if overtaken:
            outbox.cancel_for(self.connection, self.claim, lambda letter: letter.kind in overtaken)

    def _news(self, event: Event) -> tuple[str, Values] | None:
        facts, step, undecided = self.facts, event.step, self.assessment.state in UNDECIDED
        match step:
            case steps.RequestDocuments() | steps.RejectDocument() if facts.outstanding and undecided:
                return "request", {}
            case steps.ScheduleInspection() if facts.planned_inspection is step:
                when = Moment.of(step.scheduled_for, facts.zone) if step.scheduled_for else None
                if not (when and when.before(self.assessment.moment)):
                    return "inspection", {"when": when and when.value, "expires_at": when and when.end(facts.zone)}
            case steps.RecordInspection() if step.findings:
                return "inspection_act", {}
            case steps.Defer():
                running = (each for each in facts.open_deferrals(self.assessment.today) if each.step is step)
                return next((("deferral", {"deferral": each}) for each in running), None)
            case steps.Resume():
                ended = (each for each in facts.deferrals if each.resumed == event.at)
                still_news = facts.open_acts() or undecided
                return next((("deferral_ended", self.deferral_ended(each)) for each in ended if still_news), None)
            case steps.SignAct(for_approval=False) | steps.Refuse(for_approval=False) | steps.Approve():
                return self._decision(event)
            case steps.RecordPayment() | steps.RecordRepair() | steps.PayPenalty():
                clause = facts.rulebook.deadlines["repair" if isinstance(step, steps.RecordRepair) else "payout"].clause
                if isinstance(step, steps.PayPenalty):
                    clause = penalty_rule(facts.policy, facts.rulebook).clause
                return "payment", {"clause": clause, "outstanding": facts.unpaid(), "owing": bool(facts.open_acts())}
        return None

    def _decision(self, event: Event) -> tuple[str, Values] | None:
        facts, refusal = self.facts, self.facts.decision.refusal
        for number, act in enumerate(facts.acts, 1):
            if act.calculation is event.entry.calculation:
                own = (
                    each
                    for each in self.assessment.deadlines
                    if each.name in ("payout", "repair") and each.number == number
                )
                deadline = next((each for each in own if each.is_ticking), None)
                return "decision", {"act": act, "supplementary": number > 1, "deadline": deadline, "roles": ROLE_TITLES}
        if not refusal or event.entry.calculation or facts.decision.made != event.at:
            return None
        exclusion = facts.rulebook.exclusions.get(refusal.clause or "") if refusal.ground == "exclusion" else None
        return "refusal", {
            "refusal": refusal,
            "ground": facts.rulebook.refusals[refusal.ground],
            "exclusion": exclusion,
        }

    def _running(self, *names: str) -> Deadline | None:
        return next(
            (each for each in self.assessment.deadlines if each.name in names and each.status is Status.RUNNING), None
        )
