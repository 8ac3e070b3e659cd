"""A claim's activities. Each is one transaction: the journal, the list row and the letters commit together."""

import json
import logging
import time
from collections.abc import Callable
from datetime import datetime
from hashlib import sha256
from zoneinfo import ZoneInfo

from sqlalchemy import Connection
from temporalio import activity
from temporalio.exceptions import ApplicationError

from claimclock import metrics
from claimclock.activities.alerts import Alerting
from claimclock.activities.correspondence import Correspondence
from claimclock.activities.failures import as_application_error
from claimclock.activities.messages import RING_COVERS, Caller, Plan, Recorded, Recording, Review, Submission
from claimclock.basics.dates import Moment
from claimclock.basics.errors import BadInput, Conflict, Forbidden, NotFound, quoted
from claimclock.basics.text import Text
from claimclock.money.policy import Policy, differences
from claimclock.rulebooks.schema import Rulebook
from claimclock.states import steps
from claimclock.states.assessment import Assessment
from claimclock.states.case import Case
from claimclock.states.claim import Claim, run_case
from claimclock.states.erasure import has_no_people, with_people_of
from claimclock.states.journal import Actor
from claimclock.store import claims, numbering, outbox, publications, waking
from claimclock.store.amendments import spread
from claimclock.store.claims import REGISTRATION, NewClaim, Request, Store, Stored
from claimclock.store.users import Staff, least_loaded
from claimclock.templates.letters import Letters

log = logging.getLogger(__name__)


def actor_for(caller: Caller, store: Store) -> Actor:
    needs_approval = store.settings.refusals_need_approval
    return Actor(caller.login, caller.limit, may_approve=caller.supervises, refusals_need_approval=needs_approval)


def notice_year(case: Case) -> int:
    return Moment.of(case.claim.notified_at, ZoneInfo(case.policy.timezone)).day.year


def free_number(connection: Connection, serial: int, year: int) -> str:
    while claims.number_is_taken(connection, number := str(numbering.Generated(year, serial))):
        serial += 1
    return number


class SignalThrottle:
    """Spares the post office a signal from every claim in a burst. Ask it only once the letters are committed."""

    def __init__(self) -> None:
        self._last: tuple[float, datetime] | None = None

    def apply(self, plan: Plan, now: datetime) -> None:
        if not plan.has_mail:
            return
        last, tick = self._last, time.monotonic()
        if last and tick - last[0] < RING_COVERS.total_seconds() and abs(now - last[1]) < RING_COVERS:
            plan.has_mail = False
        else:
            self._last = tick, now


class ClaimActivities:
    def __init__(self, store: Store, templates: Letters, searchable: Callable[[], bool] = lambda: False) -> None:
        self.store, self.templates, self.searchable, self.throttle = store, templates, searchable, SignalThrottle()

    @activity.defn
    def register_claim(self, recording: Recording) -> Recorded:
        with as_application_error(), self.store.db.write() as connection:
            serial = claims.next_serial(connection)
            try:
                stored = self.store.load(connection, recording.claim_id, for_update=True)
            except NotFound:
                plan = self._register(connection, serial, recording)
            else:
                stored.repeats(_request(recording.submission))
                plan = self._review(connection, stored, recording.now)
        self._complete(plan, recording.now)
        log.info("claim registered", extra={"claim": recording.claim_id})
        return Recorded(entry=REGISTRATION, plan=plan)

    @activity.defn
    def record_step(self, recording: Recording) -> Recorded:
        request, outcome = _request(recording.submission), "failed"
        try:
            with as_application_error(), self.store.db.write() as connection:
                stored = self.store.load(connection, recording.claim_id, for_update=True, even_erased=True)
                if (earlier := stored.repeats(request)) is None:
                    recorded = self._record(connection, stored, recording, request)
                else:
                    recorded = Recorded(entry=earlier, plan=self._review(connection, stored, recording.now))
            outcome = "recorded" if earlier is None else "repeated"
        except ApplicationError as error:
            outcome = "refused" if error.non_retryable else outcome
            raise
        finally:
            name = recording.submission.body["step"]
            metrics.STEPS.labels(name, outcome).inc()
            log.info("step", extra={"claim": recording.claim_id, "step": name, "outcome": outcome})
        self._complete(recorded.plan, recording.now)
        return recorded

    @activity.defn
    def review_claim(self, review: Review) -> Plan:
        with as_application_error(), self.store.db.write() as connection:
            try:
                stored = self.store.load(connection, review.claim_id, for_update=True, even_erased=True)
            except NotFound:
                # A refused registration leaves its workflow behind, with nothing to watch.
                return Plan(is_open=False)
            if stored.row.erased_at:
                return Plan(is_open=False)
            plan = self._review(connection, stored, review.now)
            if review.by_timer and stored.row.wake_at:
                waking.clear(connection, [stored.row])
                waking.mark_crowd(connection, stored.row.wake_at)
        self._complete(plan, review.now)
        return plan

    def _review(self, connection: Connection, stored: Stored, now: datetime) -> Plan:
        row, assessment = stored.row, self.store.assess(stored, now)
        plan, kept = Alerting(self._post(connection, row.serial, row.id, assessment), by_timer=True).run(row)
        claims.rewrite_row(connection, row, assessment, kept)
        # An earlier attempt may have queued mail and died before its workflow heard of it.
        plan.has_mail = plan.has_mail or outbox.has_waiting(connection, row.serial)
        return plan

    def _record(self, connection: Connection, stored: Stored, recording: Recording, request: Request) -> Recorded:
        row, claim, caller = stored.row, stored.claim, recording.submission.caller
        stored.require_version(recording.submission.if_version)
        step = steps.read_step(recording.submission.body)
        now = self.store.assess(stored, recording.taken_at).now
        moves_to = self._edition(connection, stored, step.edition) if isinstance(step, steps.ChangeEdition) else None
        entry = claim.take(step, now, actor_for(caller, self.store), stored.others, rulebook=moves_to)
        if moves_to:
            publications.keep_edition(connection, moves_to)
            claims.update_row(connection, row.serial, {"edition": moves_to.edition})
        self._check_authority(connection, claim, caller, step, row.handler, now)
        claims.append(connection, row.serial, [entry], request)
        spread(self.store, connection, row.policy, row.serial, claim, [entry])
        assessment = self.store.assess(stored, recording.now)
        post = self._post(connection, row.serial, row.id, assessment)
        post.tell_of(entry)
        plan, kept = Alerting(post, by_timer=False).run(row, new_handler=claim.facts.handler != row.handler)
        claims.rewrite_row(connection, row, assessment, kept)
        return Recorded(entry=entry.index, plan=plan)

    def _edition(self, connection: Connection, stored: Stored, edition: str) -> Rulebook:
        """The edition in use or, so that a mistaken move can be taken back, any that is stored under that name."""
        name = stored.claim.rulebook.name
        if publications.is_kept(connection, edition):
            rulebook = self.store.edition(connection, edition)
        else:
            rulebook = self.store.reference.library(publications.published(connection)).get(name)
        if (rulebook.name, rulebook.edition) != (name, edition):
            cause = Text("у правил {name} нет такой редакции", "is not an edition of the rulebook {name}", name=name)
            raise BadInput.at("edition", cause)
        if edition == stored.claim.rulebook.edition:
            raise BadInput.at("edition", Text("дело уже идёт по этой редакции", "is the claim's edition already"))
        return rulebook

    def _register(self, connection: Connection, serial: int, recording: Recording) -> Plan:
        store, now, caller = self.store, recording.taken_at, recording.submission.caller
        case = Case.read(recording.submission.body)
        rulebook = store.reference.library(publications.published(connection)).get(case.policy.rulebook)
        known = claims.find_policies(connection, case.policy.number, rulebook.name, for_update=True)
        if known and has_no_people(known[0][1]):
            known = [self._with_its_people_again(connection, *known[0], case.policy)]
        if known and (problems := differences(known[0][1], case.policy, rulebook)):
            raise BadInput(*problems)
        policy = known[0][0] if known else claims.add_policies(connection, [case.policy])[0]
        others = claims.policy_use(connection, policy)
        case = self._numbered_and_assigned(connection, case, serial, recording.submission, now)
        claim = run_case(case, rulebook, store.reference.law(), now, actor_for(caller, store), others)
        self._check_authority(connection, claim, caller, None, case.claim.handler, now)
        assessment = Assessment(claim, recording.now, others, store.settings.stall_limits)
        new = NewClaim(serial, recording.claim_id, policy, assessment, caller.login, {}, _request(recording.submission))
        claims.add_claims(connection, [new])
        spread(store, connection, policy, serial, claim, claim.entries)
        post = self._post(connection, serial, recording.claim_id, assessment)
        post.acknowledge()
        for event in claim.events:
            post.tell_of(event.entry)
        plan, kept = Alerting(post, by_timer=False).run(None)
        claims.update_row(connection, serial, kept)
        return plan

    def _with_its_people_again(
        self, connection: Connection, policy: int, stored: Policy, offered: Policy
    ) -> tuple[int, Policy]:
        if has_no_people(offered):
            cause = Text("прежние данные удалены; укажите их заново", "was erased with an earlier claim; give it again")
            raise BadInput.at("policy.holder.name", cause)
        claims.update_policy(connection, policy, terms := with_people_of(offered, stored))
        return policy, terms

    def _complete(self, plan: Plan, now: datetime) -> None:
        """Adds what this worker knows and the journal does not. Call it after the commit."""
        plan.searchable = self.searchable()
        self.throttle.apply(plan, now)

    def _numbered_and_assigned(
        self, connection: Connection, case: Case, serial: int, submission: Submission, now: datetime
    ) -> Case:
        number, handler, staff = case.claim.number, case.claim.handler, self._staff(connection, now)
        if number and claims.number_is_taken(connection, number):
            taken = Text(
                "claim.number: дело {n} уже есть.", "claim.number: there is already a claim {n}.", n=quoted(number)
            )
            raise Conflict(taken)
        if handler:
            staff.require(handler, "claim.handler")
        if not number and submission.number and not claims.number_is_taken(connection, submission.number):
            number = submission.number
        given = {
            "number": number or free_number(connection, serial, notice_year(case)),
            "handler": handler or least_loaded(connection, staff, prefer=submission.caller.login),
        }
        return case.model_copy(update={"claim": case.claim.model_copy(update=given)})

    def _check_authority(
        self,
        connection: Connection,
        claim: Claim,
        caller: Caller,
        step: steps.Step | None,
        was: str | None,
        now: datetime,
    ) -> None:
        """Judged by the result, so that a correction cannot do what the step itself may not."""
        claims.require_original(connection, claim)
        handler = claim.facts.handler
        if handler != was:
            staff = self._staff(connection, now)
            is_held = any(user.login == was for user in staff.active)
            if not caller.supervises and (is_held or handler != caller.login):
                raise Forbidden(Text("Передаёт дела руководитель.", "Only a supervisor reassigns a claim."))
            if handler:
                staff.require(handler, "handler")
        if isinstance(step, steps.Correct) and not caller.supervises:
            corrected = claim.entries[step.index].step
            if isinstance(corrected, steps.Approve | steps.Decline) or getattr(corrected, "for_approval", False):
                raise Forbidden(
                    Text(
                        "Решения, требующие утверждения, исправляет руководитель.",
                        "Only a supervisor corrects an approval.",
                    )
                )

    def _staff(self, connection: Connection, now: datetime) -> Staff:
        return Staff(connection, now.astimezone(self.store.settings.zone).date())

    def _post(self, connection: Connection, serial: int, claim_id: str, assessment: Assessment) -> Correspondence:
        return Correspondence(connection, self.store.settings, self.templates, serial, claim_id, assessment)


def _request(submission: Submission) -> Request:
    return Request(submission.key, sha256(json.dumps(submission.body, sort_keys=True).encode()).hexdigest()[:32])
