"""Letters to the claimant and the documents that they carry, queued in the transaction of the step they tell of."""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import partial
from typing import Any

from sqlalchemy import Connection

from claimclock.activities import payee_changes
from claimclock.basics.dates import DAY, Moment
from claimclock.money.penalty import penalty_rule
from claimclock.money.settlement import ROLE_TITLES
from claimclock.settings import Settings
from claimclock.states import steps
from claimclock.states.assessment import Assessment
from claimclock.states.checklist import missing
from claimclock.states.deadlines import Deadline, Status
from claimclock.states.explanations import OUTCOME_TITLES
from claimclock.states.journal import Entry, Event, PayeeChange
from claimclock.states.milestones import milestones
from claimclock.states.records import Deferral
from claimclock.states.state import UNDECIDED
from claimclock.store import addresses, files, outbox, tokens
from claimclock.store.tables import Record
from claimclock.store.users import names_of
from claimclock.templates.letters import Letters, Rendered
from claimclock.templates.papers import paper_for

Values = dict[str, Any]
# Letters that the claimant relies on. If a correction leaves nothing to send in place of one, it is retracted.
_BINDING = ("decision", "refusal", "payment", "complaint_answer")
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
        step, index, untrue = entry.step, entry.index, list[Record]()
        if isinstance(step, steps.Correct):
            index = step.index
            untrue = self._take_back(lambda issued: issued.entry == step.index)
        elif isinstance(step, steps.RevokeRefusal):
            untrue = self._take_back(lambda issued: issued.kind == "refusal" and issued.entry < entry.index)
        self._cancel_what_it_overtakes(step)
        event = next((each for each in reversed(self.assessment.claim.events) if each.entry.index == index), None)
        paper = self._issue_paper(event) if event else None
        if event and (news := self._news(event)):
            name, values = news
            values |= {"step": event.step, "day": event.at.day}
            expires_at = values.get("expires_at")
            self.send(name, str(entry.index), values, entry=index, paper=paper, expires_at=expires_at, replaces=untrue)
        elif untrue and (not event or untrue[-1].kind in _BINDING):
            self.send("retraction", str(entry.index), {"earlier": untrue[-1].subject, "day": self._day_of(untrue[-1])})

    def catch_up(self) -> None:
        """Follow the amendments, which also reach a claim from another on its policy, or from an import."""
        if addresses.follow_amendments(self.connection, self.claim, self.assessment.claim):
            self.queued = True
        if changes := list(payee_changes.to_tell(self.assessment.claim)):
            letters = outbox.letters_of(self.connection, self.claim)
            told = {letter.entry for letter in letters if letter.kind == "payee_changed"}
            for entry, payees in changes:
                if entry.index not in told:
                    self._tell_of_payees(entry, payees)

    def _tell_of_payees(self, entry: Entry, payees: Sequence[PayeeChange]) -> None:
        """These letters carry no link, and no later amendment redirects them."""
        day = entry.recorded_at.astimezone(self.facts.zone).date()
        values = {"day": day, "changes": [payee_changes.shown(each) for each in payees], "link": None}
        for place, (address, name) in enumerate(payee_changes.readers(self.assessment.claim, entry).items()):
            rendered = self._render("payee_changed", values | {"addressee": name})
            key = f"{self.claim_id}:payee_changed:{entry.index}:{place}"
            letter = outbox.Letter(key, "payee_changed", address, *rendered, self.claim, entry.index)
            outbox.queue(self.connection, letter._replace(addressee=outbox.AS_ADDRESSED), self.assessment.now)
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
        replaces: Sequence[Record] = (),
    ) -> None:
        """To the holder and the beneficiary, each with a link of their own. `replaces` are letters that have gone."""
        policy, now = self.facts.policy, self.assessment.now
        parties = {party.email: (role, party) for role, party in addresses.parties(policy).items() if party.email}
        if not parties and name == "complaint_answer":
            # It meets a term, so it stays among the undelivered letters until someone says what became of it.
            parties = {"": ("holder", policy.holder)}
        for place, (address, (role, party)) in enumerate(parties.items()):
            until = now + DAY * self.settings.link_days
            secret = tokens.issue(self.connection, "link", now, claim=self.claim, label=address, expires_at=until)
            own = {"addressee": party.name, "link": f"{self.settings.base_url}/status/{secret}"}
            theirs = [each for each in replaces if each.recipient == address or each.addressee == role]
            rendered = self._render(name, own | self._replacing(theirs) | values)
            unique = f"{self.claim_id}:{name}:{key}:{place}"
            letter = outbox.Letter(unique, name, address, *rendered, self.claim, entry, alert, paper, expires_at, role)
            queued = outbox.queue(self.connection, letter, now)
            if queued and not address:
                outbox.update(self.connection, queued, **addresses.NO_ADDRESS)
            self.queued = True

    def _render(self, name: str, values: Values) -> Rendered:
        facts, assessment = self.facts, self.assessment
        common = {
            "number": facts.report.number,
            "policy": facts.policy,
            "missing": missing(facts, assessment.deadlines) if assessment.state in UNDECIDED else [],
            "insurer": self.settings.insurer,
            "site": self.settings.base_url,
        }
        return self.templates.render(name, self.language, common | values)

    def _replacing(self, gone: Sequence[Record]) -> Values:
        if not gone:
            return {"replaces": None}
        return {"replaces": {"subject": gone[-1].subject, "kind": gone[-1].kind, "day": self._day_of(gone[-1])}}

    def _day_of(self, letter: Record) -> date:
        moment: datetime = letter.sent_at or letter.created_at
        return moment.astimezone(self.facts.zone).date()

    def _issue_paper(self, event: Event) -> int | None:
        names = partial(names_of, self.connection)
        if not (paper := paper_for(self.assessment, event, self.settings.insurer, self.language, names)):
            return None
        return files.issue_paper(self.connection, self.claim, event.entry.index, *paper, self.assessment.now)

    def _take_back(self, untrue: Callable[[Record], bool]) -> list[Record]:
        """Void the documents and cancel the letters that are `untrue`. Returns those that it is too late to stop."""
        letters = outbox.letters_of(self.connection, self.claim)
        files.void_papers(self.connection, self.claim, untrue)
        outbox.cancel_for(self.connection, self.claim, untrue)
        return [each for each in letters if outbox.may_have_arrived(each) and untrue(each)]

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
            case steps.AnswerComplaint():
                can_be_mailed = step.text and any(party.email for party in addresses.parties(facts.policy).values())
                return ("complaint_answer", {}) if can_be_mailed or not step.channel else None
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
