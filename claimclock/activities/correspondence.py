"""Letters to the claimant and the documents that they carry, queued in the transaction of the step they tell of."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from functools import partial

from sqlalchemy import Connection

from claimclock.activities import claimant_news, payee_changes
from claimclock.activities.claimant_news import Values
from claimclock.activities.news import tell_handler
from claimclock.basics.dates import DAY
from claimclock.basics.text import Text, joined
from claimclock.money.parties import Party
from claimclock.settings import Settings
from claimclock.states import steps
from claimclock.states.assessment import Assessment
from claimclock.states.checklist import missing
from claimclock.states.deadlines import Deadline
from claimclock.states.explanations import explain
from claimclock.states.journal import Entry, Event, PayeeChange
from claimclock.states.milestones import milestones
from claimclock.states.records import Deferral
from claimclock.states.state import UNDECIDED
from claimclock.store import addresses, files, outbox, tokens
from claimclock.store.tables import Record
from claimclock.store.users import Staff, names_of
from claimclock.templates.letters import Letters, Rendered
from claimclock.templates.papers import INTERNAL, paper_for, payees

# Letters that the claimant relies on. If a correction leaves nothing to send in place of one, it is retracted.
_BINDING = (
    "decision", "refusal", "payment", "complaint_answer", "advance", "award", "form_changed", "complaint_extended",
)  # fmt: skip
# They meet or move a term, so with no address they stay among the undelivered until someone says what became of them.
_MUST_ARRIVE = ("complaint_answer", "complaint_extended")
_ABOUT_DOCUMENTS = (
    steps.ReceiveApplication,
    steps.ReceiveDocuments,
    steps.WaiveDocuments,
    steps.SettleWithoutDocuments,
)
_ABOUT_THE_INSPECTION = (
    steps.ScheduleInspection,
    steps.RecordInspection,
    steps.WaiveInspection,
    steps.RecordMissedInspection,
)
_ASKING = ("request", "inspection", "missed_inspection", "deferral")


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
        facts, inspection = self.facts, claimant_news.running(self.assessment, "inspection")
        scene = next((each for each in milestones(facts) if each.name == "scene" and inspection), None)
        values: Values = {
            "notified": facts.notified.day,
            "occurred": facts.occurred.day,
            "deadline": inspection,
            "scene": scene,
        }
        values["asks_for_account"] = not all(payee.account for payee in facts.claimants())
        values["peril"] = facts.rulebook.perils[facts.report.peril].title
        self.send("acknowledgement", "registration", values, to=addresses.were_parties(self.assessment.claim, -1))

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
        if isinstance(step, steps.Assign):
            self._tell_handlers(entry, step)
        if event and isinstance(event.step, steps.Cancel):
            self._tell_of_cancellation(entry, event)
        elif event and (news := claimant_news.news_of(self.assessment, event)):
            name, values = news
            values |= {"step": event.step, "day": event.at.day}
            to = addresses.were_parties(self.assessment.claim, entry.index)
            if isinstance(event.step, steps.ChangePayee):
                # The others hear of it from `catch_up`, at every address that they have had.
                to = {role: to[role] for role in addresses.successors(index, event.step) if role in to}
            ends = values.get("expires_at")
            self.send(name, str(entry.index), values, entry=index, paper=paper, expires_at=ends, replaces=untrue, to=to)
        elif untrue and (not event or untrue[-1].kind in _BINDING):
            self._retract(entry, untrue)

    def _retract(self, entry: Entry, untrue: Sequence[Record]) -> None:
        values = {"earlier": untrue[-1].subject, "day": self._day_of(untrue[-1])}
        if wrongly_named := [each.recipient for each in untrue if each.kind == "succession"]:
            self._send_as_addressed("retraction", entry, dict.fromkeys(wrongly_named), values)
        elif untrue[-1].kind != "payee_changed":
            self.send("retraction", str(entry.index), values)

    def _tell_of_cancellation(self, entry: Entry, event: Event) -> None:
        """Only those who have had a letter on this claim need to know that it is gone."""
        letters = outbox.letters_of(self.connection, self.claim)
        reached = {each.recipient for each in letters if each.claim and outbox.may_have_arrived(each)}
        outbox.cancel_for(self.connection, self.claim, lambda _: True)
        parties = addresses.parties_of(self.assessment.claim).values()
        readers = {party.email: party.name for party in parties if party.email and party.email in reached}
        self._send_as_addressed("cancelled", entry, readers, {"step": event.step, "day": event.at.day})

    def _tell_handlers(self, entry: Entry, step: steps.Assign) -> None:
        before = (each.step for each in reversed(self.assessment.claim.events) if each.entry.index < entry.index)
        was = next((each.handler for each in before if isinstance(each, steps.Assign)), self.facts.report.handler)
        if step.handler == was or step.handler != self.facts.handler:
            return
        names = names_of(self.connection, [step.handler])
        lines = {step.handler: Text("Дело передано вам.", "The claim has been assigned to you.")}
        if was and any(user.login == was for user in Staff(self.connection, self.assessment.today).active):
            lines[was] = Text(
                "Дело передано другому исполнителю: {name}.",
                "The claim has been handed to {name}.",
                name=names.get(step.handler, step.handler),
            )
        for login, line in lines.items():
            if login != entry.by:
                told = (
                    joined([line, Text("Причина: {why}", "The reason: {why}", why=step.reason)])
                    if step.reason
                    else line
                )
                about = (self.claim, "reassignment", f"{entry.index}:{login}", told, self.assessment.now)
                self.queued |= tell_handler(self.connection, self.settings, *about, but=entry.by, to=login)

    def tell_of_duty(self, name: str, alert: str, deadline: Deadline, expires_at: datetime | None) -> None:
        """A duty that the rulebook lays on the claimant has begun, or is nearly due."""
        values = {"deadline": deadline, "how_counted": explain(self.facts, deadline)}
        self.send(name, alert, values, alert=alert, expires_at=expires_at)

    def catch_up(self) -> None:
        """Follow the amendments, which also reach a claim from another on its policy, or from an import."""
        if addresses.follow_amendments(self.connection, self.claim, self.assessment.claim):
            self.queued = True
        if not self.facts.cancelled and (changes := list(payee_changes.to_tell(self.assessment.claim))):
            letters = outbox.letters_of(self.connection, self.claim)
            told = {letter.entry for letter in letters if letter.kind == "payee_changed"}
            for entry, changed in changes:
                if entry.index not in told:
                    self._tell_of_payees(entry, changed)

    def _tell_of_payees(self, entry: Entry, changes: Sequence[PayeeChange]) -> None:
        step, day = entry.step, entry.recorded_at.astimezone(self.facts.zone).date()
        succession = payees.succession(self.facts, step) if isinstance(step, steps.ChangePayee) else None
        values = {"day": day, "changes": [payee_changes.shown(each) for each in changes], "succession": succession}
        self._send_as_addressed("payee_changed", entry, payee_changes.readers(self.assessment.claim, entry), values)

    def _send_as_addressed(self, name: str, entry: Entry, readers: Mapping[str, str | None], values: Values) -> None:
        """`readers` are names by address. These letters carry no link, and no later amendment redirects them."""
        for place, (address, reader) in enumerate(readers.items()):
            rendered = self._render(name, values | {"addressee": reader, "link": None})
            key = f"{self.claim_id}:{name}:{entry.index}:{place}"
            letter = outbox.Letter(key, name, address, *rendered, self.claim, entry.index)
            outbox.queue(self.connection, letter._replace(addressee=outbox.AS_ADDRESSED), self.assessment.now)
            self.queued = True

    def deferral_ended(self, deferral: Deferral) -> Values:
        return claimant_news.deferral_ended(self.assessment, deferral)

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
        to: Mapping[str, Party] | None = None,
    ) -> None:
        """To every party, or those in `to`, each with a link of their own. `replaces` are letters that have gone."""
        if self.facts.cancelled:
            return
        everyone, now = addresses.parties_of(self.assessment.claim) if to is None else to, self.assessment.now
        parties = {party.email: (role, party) for role, party in everyone.items() if party.email}
        if everyone and not parties and name in _MUST_ARRIVE:
            parties = {"": addresses.first_of(everyone)}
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
            "undecided": not facts.decision.made,
            "insurer": self.settings.insurer,
            "takes_replies": bool(self.settings.imap_url or self.settings.reply_to),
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
        """Returns the document if it is one for the claimant."""
        names = partial(names_of, self.connection)
        if not (paper := paper_for(self.assessment, event, self.settings.insurer, self.language, names)):
            return None
        issued = files.issue_paper(self.connection, self.claim, event.entry.index, *paper, self.assessment.now)
        return None if paper.kind in INTERNAL else issued

    def _take_back(self, untrue: Callable[[Record], bool]) -> list[Record]:
        """Void the documents and cancel the letters that are `untrue`. Returns those that it is too late to stop."""
        letters = outbox.letters_of(self.connection, self.claim)
        files.void_papers(self.connection, self.claim, untrue)
        outbox.cancel_for(self.connection, self.claim, untrue)
        return [each for each in letters if outbox.may_have_arrived(each) and untrue(each)]

    def _cancel_what_it_overtakes(self, step: steps.Step) -> None:
        facts = self.facts
        overtaken: Sequence[str] = ()
        if isinstance(step, _ABOUT_THE_INSPECTION):
            overtaken = ["inspection", "missed_inspection"]
        elif isinstance(step, steps.Refuse | steps.Approve | steps.Withdraw) and facts.is_rejected():
            overtaken = _ASKING
        elif isinstance(step, steps.RecordAward | steps.Approve) and facts.last_grant and facts.last_grant.award:
            overtaken = [*_ASKING, "refusal"]
        elif isinstance(step, _ABOUT_DOCUMENTS):
            overtaken = ["documents_reminder"] if facts.outstanding else ["documents_reminder", "request"]
        elif isinstance(step, steps.AnswerComplaint) and all(each.done for each in facts.complaints):
            overtaken = ["complaint_extended"]
        if overtaken:
            outbox.cancel_for(self.connection, self.claim, lambda letter: letter.kind in overtaken)
