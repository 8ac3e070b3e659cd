"""A claim: its opening and its journal. Takes new steps, whenever they happened, through the machine."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from claimclock.basics.dates import Moment
from claimclock.basics.errors import BadInput, Problem, TooLarge, unknown
from claimclock.basics.text import Name, Text
from claimclock.law.tables import Law
from claimclock.money.policy import UNUSED, Policy, PolicyUse, check_policy, left_of_sum, unknown_peril
from claimclock.rulebooks.schema import Rulebook
from claimclock.states import dates, review, steps
from claimclock.states.case import MOST_STEPS, Case
from claimclock.states.correcting import as_undoing, cannot_correct, cannot_undo, with_its_replacement_spelled_out
from claimclock.states.facts import Facts
from claimclock.states.history import current_opening, timeline, voided
from claimclock.states.journal import Actor, Entry, Event, Review
from claimclock.states.machine import advance, apply, why_not
from claimclock.states.opening import Opening
from claimclock.states.refusals import Attempt, Refusal, Refused
from claimclock.states.unknowns import UNKNOWN, has_unknowns

# Each correction or backdated step takes the journal through the guards again; this bounds a case's total.
MOST_RETAKEN = 20_000
_REWRITES = (steps.Correct, steps.Amend)
NO_REGION = Text("в календаре нет региона", "the calendar has no region")
_ONLY_BY_IMPORT = Text("заполняется только при импорте реестра", "is filled in only by the import of a register")


class Claim:
    def __init__(
        self, registered: Opening, rulebook: Rulebook, law: Law, opened_at: datetime, entries: Iterable[Entry] = ()
    ) -> None:
        """Replays `entries` with no guards: what was once accepted stays accepted."""
        self.registered, self.rulebook, self.law, self.entries = registered, rulebook, law, list(entries)
        self.opened_at = opened_at
        self.steps_retaken = 0
        self.opening = current_opening(registered, self.entries)
        self.facts = Facts(self.opening, rulebook, law)
        self.events = timeline(self.entries, self.facts.zone) if self.entries else []
        for event in self.events:
            apply(self.facts, event)

    @classmethod
    def open(cls, opening: Opening, rulebook: Rulebook, law: Law, now: datetime, *, imported: bool = False) -> "Claim":
        """Only an `imported` claim may have unknowns."""
        if opening.claim.unknown and not imported:
            raise BadInput.at("claim.unknown", _ONLY_BY_IMPORT)
        if opening.claim.peril not in rulebook.perils and not (imported and opening.claim.peril == UNKNOWN):
            raise BadInput.at("claim.peril", unknown_peril(opening.claim.peril, rulebook))
        check_policy(opening.policy, rulebook)
        claim = cls(opening, rulebook, law, now)
        if problems := _opening_problems(claim.facts, Moment.of(now, claim.facts.zone)):
            raise BadInput(*problems)
        return claim

    def take(
        self,
        step: steps.Step,
        now: datetime,
        actor: Actor | None = None,
        others: PolicyUse = UNUSED,
        *,
        past: bool = False,
        imported: bool = False,
        recorded: Moment | None = None,
        rulebook: Rulebook | None = None,
    ) -> Entry:
        """Record a step, or raise `Refused` and change nothing.

        What it lifts is judged at the moment it is `recorded`, by default `now`. A step of the `past`, such as an
        imported one, asks for no confirmation. A `change_edition` comes with its `rulebook`.
        """
        payees_before, moment = review.Payees.of(self.facts), recorded or Moment.of(now, self.facts.zone)
        before = review.Standing.of(self.facts, moment)
        waiting = [each for each in review.reviewed(self.entries) if not each.confirmed]
        entry = self.take_unreviewed(step, now, actor, others, imported=imported, rulebook=rulebook)
        undone = [each for each in waiting if each.entry.index in voided(self.entries)]
        lifted, payees = [], review.payees_changed(self.facts, payees_before)
        if before.breaches or undone:
            after = review.Standing.of(self.facts, Moment.of(moment.value, self.facts.zone))
            lifted = review.lifted(before, after)
            if undone and actor and actor.may_approve and actor.login != undone[0].entry.by:
                # A second person has dealt with it, and what their voiding itself lifts is still to be confirmed.
                past = past or not lifted
            lifted += [each for one in undone for each in review.not_restored(one.review, before, after)]
        if lifted or payees:
            entry.review = Review(tuple(lifted), tuple(payees), excused=past)
        return entry

    def take_unreviewed(
        self,
        step: steps.Step,
        now: datetime,
        actor: Actor | None = None,
        others: PolicyUse = UNUSED,
        *,
        imported: bool = False,
        rulebook: Rulebook | None = None,
    ) -> Entry:
        """For a new claim that is built in date order from a register, where no step can lift what nobody has seen."""
        facts, events, index, stated = self.facts, self.events, len(self.entries), step.at
        present = Moment.of(now, facts.zone)
        at = Moment.of(stated, facts.zone) if stated else present
        if not imported and (field := _register_only_field(step)):
            raise BadInput.at(field, _ONLY_BY_IMPORT)
        if isinstance(step, steps.Correct):
            step = as_undoing(self.registered, self.entries, step)
        if isinstance(step, steps.Correct):
            step = with_its_replacement_spelled_out(facts, self.entries, step)
        if fixed := step.spelled_out(facts, at) | ({"at": at.time} if at.time else {}):
            step = step.model_copy(update=fixed)
        refusal = dates.within_the_claims_life(facts, at, present, step) or dates.after_what_it_depends_on(
            facts, step, at
        )
        if refusal := refusal or self._cannot_be_recorded(step, Attempt(facts, present, actor, others)):
            raise Refused(refusal, step.step, index)
        entry = Entry(index, step, now, actor.login if actor else None)
        if isinstance(step, steps.ChangeEdition):
            self._rewrite(entry, now, actor, others, imported, rulebook)
        elif isinstance(step, steps.Confirm):
            pass
        elif isinstance(step, _REWRITES) or (events and at.before(events[-1].at)):
            self._rewrite(entry, now, actor, others, imported)
        else:
            advance(Attempt(facts, at, actor, others, imported=imported), Event(entry, step, at))
            events.append(Event(entry, entry.step, at))
        self.entries.append(entry)
        return entry

    def why_not(
        self, name: str, now: datetime, actor: Actor | None = None, others: PolicyUse = UNUSED
    ) -> Refusal | None:
        if name == "confirm":
            return review.cannot_confirm(self.entries, actor)
        return why_not(Attempt(self.facts, Moment.of(now, self.facts.zone), actor, others), name)

    def copy(self) -> "Claim":
        return Claim(self.registered, self.rulebook, self.law, self.opened_at, self.entries)

    def as_case(self, others: PolicyUse = UNUSED) -> dict[str, Any]:
        """Its registration and steps as a case file. `exports.export` makes sure that they give this claim again."""
        signed = self.facts.acts[-1].calculation.other_claims if self.facts.acts else others
        taken = tuple(entry.step for entry in self.entries)
        lifting = (entry for entry in self.entries if entry.review and not entry.review.excused)
        recorded: dict[int, date] = {entry.index: entry.recorded_at.astimezone(self.facts.zone) for entry in lifting}
        policy, claim = self.registered.policy, self.registered.claim
        case = Case(policy=policy, claim=claim, other_claims=signed, recorded=recorded or None)
        # Past the model's own limit, since a full journal can still be closed.
        return case.model_copy(update={"steps": taken}).as_json()

    def _cannot_be_recorded(self, step: steps.Step, present: Attempt) -> Refusal | None:
        if isinstance(step, steps.Confirm):
            return review.cannot_confirm(self.entries, present.actor, step.index)
        if len(self.entries) >= MOST_STEPS and not isinstance(step, steps.Close):
            reason = Text("В журнале уже {most} записей.", "The journal already has {most} entries.", most=MOST_STEPS)
            return Refusal("journal_full", reason, Text("Дело можно только закрыть.", "The claim can only be closed."))
        if isinstance(step, _REWRITES) and (refusal := cannot_undo(self.entries, present.actor, step)):
            return refusal
        if isinstance(step, steps.Correct):
            return cannot_correct(present, self.entries, self.events, step)
        if isinstance(step, steps.ChangeEdition) or self.facts.cancelled:
            return why_not(present, step.step)
        if self.facts.closed and (refusal := why_not(present, step.step)):
            return refusal if refusal.code == "wrong_state" else None
        return None

    def _rewrite(
        self,
        new: Entry,
        now: datetime,
        actor: Actor | None,
        others: PolicyUse,
        imported: bool,
        rulebook: Rulebook | None = None,
    ) -> None:
        """Take the whole history again with the new entry in its place. It must upset no other step."""
        entries = [*self.entries, new]
        self.steps_retaken += len(entries)
        opening, had_unknowns = current_opening(self.registered, entries), has_unknowns(self.registered)
        from_a_register = imported or had_unknowns or bool(self.opening.claim.unknown)
        fresh = Claim.open(opening, rulebook or self.rulebook, self.law, now, imported=from_a_register)
        if refusal := _sum_still_holds_the_acts(self.facts, fresh.facts.policy, others):
            raise Refused(refusal, new.step.step, new.index)
        own = new.step.index if isinstance(new.step, steps.Correct) else new.index
        tolerated: set[tuple[int, str]] | None = None
        for event in timeline(entries, fresh.facts.zone):
            is_new = event.entry is new
            refusal = _retake(fresh.facts, event, actor if is_new else None, others if is_new else None, imported)
            if refusal and event.entry.index != own:
                tolerated = self._standing_conflicts() if tolerated is None else tolerated
                if (event.entry.index, refusal.code) in tolerated:
                    apply(fresh.facts, event)
                    continue
                refusal = _conflict(event, refusal)
            if refusal:
                raise Refused(refusal, new.step.step, new.index)
        if (
            refusal := _sum_holds_what_comes_back(self.facts, fresh.facts, others)
            if isinstance(new.step, steps.Correct)
            else None
        ):
            raise Refused(refusal, new.step.step, new.index)
        self.rulebook = fresh.rulebook
        self.opening, self.facts, self.events = fresh.opening, fresh.facts, timeline(entries, fresh.facts.zone)

    def _standing_conflicts(self) -> set[tuple[int, str]]:
        """Old steps that today's guards or calendar would refuse anyway. They are not the new step's fault."""
        facts, conflicts = Facts(self.opening, self.rulebook, self.law), set()
        for event in self.events:
            if refusal := _retake(facts, event, None, None):
                conflicts.add((event.entry.index, refusal.code))
                apply(facts, event)
        return conflicts


def _register_only_field(step: steps.Step | None) -> str | None:
    if isinstance(step, steps.Correct):
        return _register_only_field(step.replacement)
    if isinstance(step, steps.Amend) and step.claim.get("unknown"):
        return "claim.unknown"
    return "stated" if isinstance(step, steps.SignAct) and step.stated else None


def _came_from_a_register(case: Case) -> bool:
    return has_unknowns(case) or any(
        _register_only_field(step) or (isinstance(step, steps.Refuse) and step.ground == UNKNOWN)
        for step in case.steps or ()
    )


def _sum_still_holds_the_acts(facts: Facts, amended: Policy, others: PolicyUse) -> Refusal | None:
    use = facts.policy_use()
    room, had = (left_of_sum(policy, others) for policy in (amended, facts.policy))
    shrinks = left_of_sum(amended, UNUSED) < left_of_sum(facts.policy, UNUSED) or room < had
    used = (others + use).used if amended.aggregate else use.used
    return _above_the_sum(facts, used) if shrinks and used > left_of_sum(amended, UNUSED) else None


def _sum_holds_what_comes_back(was: Facts, now: Facts, others: PolicyUse) -> Refusal | None:
    """While a claim stood cancelled, the policy's other claims may have taken what its acts had."""
    use = now.policy_use()
    comes_back = was.cancelled and not now.cancelled
    return (
        _above_the_sum(now, (others + use).used) if comes_back and use.used > left_of_sum(now.policy, others) else None
    )


def _above_the_sum(facts: Facts, used: Decimal) -> Refusal:
    reason = Text("Акты по полису уже подписаны на {used}.", "The policy's acts already come to {used}.", used=used)
    remedy = Text("Сначала отмените лишние акты.", "Void the acts that exceed the new sum first.")
    return Refusal("below_the_acts", reason, remedy, facts.rulebook.settlement.clause_of("cap"), "policy.sum_insured")


def _retake(
    facts: Facts, event: Event, actor: Actor | None, others: PolicyUse | None, imported: bool = False
) -> Refusal | None:
    signed = event.entry.calculation
    others = others or (signed.other_claims if signed else UNUSED)
    if refusal := dates.within_the_claims_life(facts, event.at, event.at, event.step):
        return refusal
    try:
        advance(Attempt(facts, event.at, actor, others, signed, imported), event)
    except Refused as refused:
        return refused.refusal
    return None


def _conflict(event: Event, refusal: Refusal) -> Refusal:
    reason = Text(
        "Тогда невозможно уже записанное действие «{step}» от {at}. {why}",
        "That would upset a step already recorded: {step}, {at}. {why}",
        step=event.step.title,
        at=event.at.value,
        why=refusal.reason,
    )
    remedy = Text("Проверьте дату или сначала исправьте ту запись.", "Check the date, or correct that step first.")
    return Refusal("conflicts_with_journal", reason, remedy, refusal.clause)


def _opening_problems(facts: Facts, now: Moment) -> list[Problem]:
    problems = []
    if facts.discovered.before(facts.occurred):
        problems.append(
            Problem("claim.discovered_at", Text("раньше самого события", "is before {name}", name=Name("occurred_at")))
        )
    if facts.notified.before(facts.discovered):
        cause = Text("раньше события или его обнаружения", "is before the event or its discovery")
        problems.append(Problem("claim.notified_at", cause))
    if now.before(facts.notified):
        cause = Text("позже текущего момента ({now})", "is later than the present ({now})", now=now.value)
        problems.append(Problem("claim.notified_at", cause))
    if (region := facts.policy.region) and region not in (regions := facts.law.calendar.additions.regions):
        problems.append(Problem("policy.region", unknown(NO_REGION, region, regions)))
    return problems


def _steps_referred_to(step: steps.Step, own_place: int) -> dict[str, int]:
    """The places, in its case, of the earlier steps that it corrects, confirms or undoes; by the field's name."""
    fields = vars(step)
    return {name: fields[name] for name in ("index", "undoes") if name in fields and fields[name] in range(own_place)}


def run_case(
    case: Case,
    rulebook: Rulebook,
    law: Law,
    now: datetime,
    actor: Actor | None = None,
    others: PolicyUse | None = None,
    *,
    leave_out_later: bool = False,
) -> Claim:
    """Open a claim and take its steps, all or none. A refusal's `index` is the step's place in the case.

    Each step counts as recorded on the latest date so far. With an `actor` the case is being registered, and its
    past asks for no confirmation.
    """
    # A dossier's case file is read as its register was. Nobody registers such a case.
    imported = actor is None and _came_from_a_register(case)
    claim = Claim.open(case, rulebook, law, now, imported=imported)
    present, places = Moment.of(now, claim.facts.zone), dict[int, int]()
    latest, others = claim.facts.notified, case.other_claims if others is None else others
    for index, step in enumerate(case.steps or ()):
        at = Moment.of(step.at, claim.facts.zone) if step.at else present
        if leave_out_later and present.before(at):
            continue
        earlier = _steps_referred_to(step, index)
        if earlier:
            if not places.keys() >= set(earlier.values()):
                continue
            step = step.model_copy(update={name: places[place] for name, place in earlier.items()})
        latest = at if at.time and not latest.time and at.day == latest.day else latest.or_later(at)
        stated = (case.recorded or {}).get(index)
        recorded = latest.or_later(Moment.of(stated, claim.facts.zone)) if stated else latest
        try:
            recorded = present if present.before(recorded) else recorded
            entry = claim.take(step, now, actor, others, past=actor is not None, imported=imported, recorded=recorded)
            places[index] = entry.index
        except Refused as refused:
            raise Refused(refused.refusal, refused.step, index) from None
        except BadInput as error:
            raise error.within(f"steps[{index}]") from None
        if claim.steps_retaken > MOST_RETAKEN:
            cause = Text(
                "слишком много исправлений и шагов не по порядку; расположите шаги по датам",
                "too many corrections and steps out of order; put the steps in date order",
            )
            raise TooLarge.at(f"steps[{index}]", cause)
    return claim
