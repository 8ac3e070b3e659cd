"""A row against a claim that already has a journal: what is new is taken, and what contradicts it is refused."""

import json
from decimal import Decimal
from typing import Any

from claimclock.basics.dates import Moment
from claimclock.basics.errors import BadInput, quoted
from claimclock.basics.files import parse_json
from claimclock.basics.lookalikes import number_key
from claimclock.basics.text import Text, joined, roubles
from claimclock.money.policy import UNUSED, Policy, PolicyUse, differences
from claimclock.registers.columns import BY_PATH, COLUMNS, STEP_OF
from claimclock.registers.outcome import RowRefused
from claimclock.registers.rebuilding.draft_claims import Draft, Planned, column_of, restated
from claimclock.registers.rebuilding.take_steps import CLOSED_BY_IMPORT, Historian
from claimclock.registers.step_columns import Taken, in_force, is_same_time, shown
from claimclock.registers.whole_claim import Details
from claimclock.rulebooks.schema import Rulebook
from claimclock.states import steps
from claimclock.states.claim import Claim
from claimclock.states.journal import Entry
from claimclock.states.refusals import Refused
from claimclock.states.unknowns import UNKNOWN, of_policy

STORED = Text("в сохранённом деле", "the stored claim has")
EXPORTED = Text("в «Полных данных дела»", "the column 'Whole claim' has")
_GO_ON = Text("В реестре появились новые записи", "The register has further steps")
_FILLED = Text("По новым данным реестра", "As the register now has it")
_OTHER_EDITION = Text(
    "Дело велось по другой редакции правил; применена действующая.",
    "The claim ran under another edition of its rulebook; the present one is applied.",
)
_CORRECT_IT = Text("если верен реестр, исправьте запись в деле", "if the register is right, correct the claim's entry")
_ANOTHER_PAYMENT = Text(
    "для следующей выплаты есть столбец «Дата выплаты 2», а ошибочную запись исправьте в деле",
    "a further payment goes in 'Payment date 2', and a wrong entry is corrected on the claim",
)
# Any of these may be what made the set of documents complete.
_COMPLETING = {"receive_documents", "receive_application", "waive_documents", "settle_without_documents"}
# Assignments go by the handler's column, and an imported step needs no confirmation.
_NOT_CARRIED = (steps.Assign, steps.Confirm)
_COMPARED = ("amount", "ground", "form")
# Registers reword these as a claim goes on, which is no reason to refuse its new steps.
_READ_ONCE = ("description", "estimate")


def differs(where: Text, was: object, now: object) -> Text:
    return Text("{where} {was}, а здесь {now}", "{where} {was}, this row {now}", where=where, was=was, now=now)


def agreed_terms(policy: Policy, draft: Draft, rulebook: Rulebook, where: Text) -> Policy:
    """The policy with the row's own contact details. Raises if the row states other terms."""
    offered = restated(policy, draft.stated["policy"])
    refuse_differences(policy, offered, rulebook, where)
    return offered


def refuse_differences(policy: Policy, offered: Policy, rulebook: Rulebook, where: Text) -> None:
    if offered != policy and (problems := differences(policy, offered, rulebook)):
        faults = []
        for field, cause in problems:
            if field == "policy.insured_value" and policy.insured_value == offered.insured_value:
                continue  # It only follows the sum insured.
            if field.removeprefix("policy.").removesuffix(".name") in of_policy(policy):
                continue  # The row gives what was unknown.
            if field == "policy.signed_on" and not policy.signed_on:
                continue
            words = differs(where, cause.values["was"], cause.values["now"])
            column = column_of(field)
            faults.append((column, words if BY_PATH.get(field) else joined([field, words], ": ")))
        if faults:
            raise RowRefused(*faults)


def merge(historian: Historian, claim: Claim, draft: Draft, others: PolicyUse, where: Text) -> None:
    """Takes the steps that the row's cells add to the claim."""
    _check_opening(claim, draft, where)
    for name in _READ_ONCE:
        if name in draft.values and _plain(draft.values[name]) != _plain(getattr(claim.facts.report, name)):
            historian.remarks.add(_kept_as_it_was(name), draft.row)
    zone = claim.facts.policy.timezone
    new = _new_steps(claim, [step for step in draft.planned if not historian.is_later(step.at, zone)], where)
    if new and _closed_by_import(claim):
        _take_back_close(historian, claim)
    if not draft.details:
        _amend_unknowns(historian, claim, draft, others, has_new_steps=bool(new))
    if all(step.column != "assess_loss" for step in new):
        _add_lender_debt(historian, claim, draft, others)
    historian.run(claim, draft, new, others)


def _amend_unknowns(
    historian: Historian, claim: Claim, draft: Draft, others: PolicyUse, *, has_new_steps: bool
) -> None:
    """Fills in what was unknown and the row now gives, and marks what its new steps leave unknown."""
    facts, offered = claim.facts, draft.opening
    given = [name for name in of_policy(facts.policy) if name not in of_policy(offered.policy)]
    policy = {name: offered.policy.as_json()[name] for name in given}
    report: dict[str, Any] = {}
    if facts.report.peril == UNKNOWN != offered.claim.peril:
        report["peril"] = offered.claim.peril
    marked = {name: day.isoformat() for name, day in offered.claim.unknown.items() if name not in facts.report.unknown}
    is_decided = not draft.values.keys().isdisjoint(("sign_act", "refuse", "withdraw"))
    if "sign_act" in offered.claim.unknown and not facts.acts:
        marked["sign_act"] = offered.claim.unknown["sign_act"].isoformat()
    if marked and has_new_steps and is_decided and not (facts.decision.made or facts.decision.dropped):
        report["unknown"] = marked
    if policy or report:
        try:
            historian.take(
                claim, steps.Amend(reason=_FILLED.to(historian.language), policy=policy, claim=report), others
            )
        except (Refused, BadInput) as error:
            raise RowRefused((next(iter(policy), "peril"), error.text)) from None


def _add_lender_debt(historian: Historian, claim: Claim, draft: Draft, others: PolicyUse) -> None:
    """A register often learns the debt after the loss was assessed, and the act must share the sum by it."""
    facts, debt, assessed = claim.facts, draft.values.get("lender_debt"), shown(claim).get("assess_loss")
    if debt is None or not assessed or not facts.loss or facts.loss.lender_debt is not None:
        return
    if facts.rulebook.settlement.lender_first and not (facts.decision.made or facts.decision.dropped or facts.proposal):
        try:
            historian.take(claim, assessed.step.model_copy(update={"lender_debt": debt}), others)
        except Refused as refused:
            raise RowRefused(("lender_debt", refused.text)) from None


def _plain(value: object) -> object:
    return value.split() if isinstance(value, str) else value


def _kept_as_it_was(column: str) -> Text:
    return Text(
        "В столбце «{title}» не то, что в деле. Оставлено прежнее значение; изменить его можно на странице дела.",
        "The column '{title}' differs from the claim, which keeps its value; use `amend` to change it.",
        title=COLUMNS[column].title,
    )


def _check_opening(claim: Claim, draft: Draft, where: Text) -> None:
    facts, values, faults = claim.facts, draft.values, []
    if draft.details and number_key(values.get("number", draft.number)) != number_key(draft.number):
        faults.append(("number", differs(EXPORTED, quoted(draft.number), quoted(values["number"]))))
    if facts.report.peril not in (UNKNOWN, values.get("peril", facts.report.peril)):
        faults.append(("peril", differs(where, quoted(facts.report.peril), quoted(values["peril"]))))
    moments = {"occurred_at": facts.occurred, "discovered_at": facts.discovered, "notified_at": facts.notified}
    for name, moment in moments.items():
        if name in values and not is_same_time(values[name], moment, facts.zone):
            faults.append((name, differs(where, moment.value, values[name])))
    if faults:
        raise RowRefused(*faults)
    agreed_terms(facts.policy, draft, claim.rulebook, where)


def _new_steps(claim: Claim, planned: list[Planned], where: Text) -> list[Planned]:
    facts, unmatched, columns, new = claim.facts, in_force(claim), shown(claim), []
    for step in planned:
        name = STEP_OF[step.column]
        names = _COMPLETING if name == "receive_documents" else {name}
        same = next((each for each in unmatched if each.step.step in names and _says(step, each, claim)), None)
        if same and name == "receive_documents" and facts.outstanding and not facts.requests:
            same = None  # Some documents came that day, and the row says that all did.
        if same:
            unmatched = [each for each in unmatched if each is not same or name == "receive_documents"]
            continue
        # A register may show any number of payments, and an act for each.
        is_one_more = "stated" in step.fields or step.column == "record_payment_3"
        is_one_more &= not any(each.step.step == name for each in unmatched)
        held = None if is_one_more else columns.get(step.column)
        was_held_open = held and (facts.penalty_paid or facts.penalty_waived) and _earlier(step, held, claim)
        if step.column == "close" and was_held_open:
            continue  # It stayed open for its penalty, and was closed once that was settled.
        if step.column == "close" and facts.reopened and not facts.reopened.before(Moment.of(step.at, facts.zone)):
            continue  # It has been reopened since.
        is_newer = held and name == "assess_loss" and not (facts.acts or step.implied or _earlier(step, held, claim))
        if held and not is_newer and not (step.column == "close" and _closed_by_import(claim)):
            raise _contradiction(step, held, claim, where)
        new.append(step)
    return new


def _earlier(step: Planned, held: Taken, claim: Claim) -> bool:
    return not held.at.before(Moment.of(step.at, claim.facts.zone))


def _says(step: Planned, taken: Taken, claim: Claim) -> bool:
    if not step.implied and not is_same_time(step.at, taken.at, claim.facts.zone):
        return False
    if isinstance(taken.step, steps.Refuse) and UNKNOWN in (taken.step.ground, step.fields["ground"]):
        return True
    return all(getattr(taken.step, name) == step.fields[name] for name in _COMPARED if name in step.fields)


def _contradiction(step: Planned, held: Taken, claim: Claim, where: Text) -> RowRefused:
    if step.implied or is_same_time(step.at, held.at, claim.facts.zone):
        for name in _COMPARED:
            if name in step.fields and (was := getattr(held.step, name)) != step.fields[name]:
                told = [
                    roubles(each) if isinstance(each, Decimal) else each or "—" for each in (was, step.fields[name])
                ]
                return RowRefused((BY_PATH[f"{step.column}.{name}"], differs(where, *told)))
    cause = differs(where, held.at.value, step.at)
    if where is STORED:
        cause = joined([cause, _ANOTHER_PAYMENT if step.column == "record_payment" else _CORRECT_IT], "; ")
    return RowRefused((step.column, cause))


def _is_close_by_import(step: steps.Step) -> bool:
    return isinstance(step, steps.Close) and step.reason in (CLOSED_BY_IMPORT.ru, CLOSED_BY_IMPORT.en)


def _closed_by_import(claim: Claim) -> bool:
    closes = [event.step for event in claim.events if isinstance(event.step, steps.Close)]
    return bool(claim.facts.closed) and _is_close_by_import(closes[-1])


def _take_back_close(historian: Historian, claim: Claim) -> None:
    """Nobody closed it but an earlier import, which did not know of these steps."""
    index = [event.entry.index for event in claim.events if isinstance(event.step, steps.Close)][-1]
    try:
        voided = steps.Correct(index=index, reason=_GO_ON.to(historian.language))
        historian.take(claim, voided)
    except Refused as refused:
        raise RowRefused(("close", refused.text)) from None


def replay(historian: Historian, claim: Claim, draft: Draft, details: Details) -> None:
    """Takes those of an exported journal's steps that the claim lacks."""
    zone, acts = claim.facts.policy.timezone, {act.entry: act for act in details.acts}
    unmatched = [entry for entry in claim.entries if not isinstance(entry.step, _NOT_CARRIED)]
    places: dict[int, int] = {}
    for index, step in enumerate(details.steps or ()):
        if isinstance(step, _NOT_CARRIED) or (step.at and historian.is_later(step.at, zone)):
            continue
        if earlier := {name: place for name, place in step if name in ("index", "undoes") and place is not None}:
            if not places.keys() >= set(earlier.values()):
                continue
            step = step.model_copy(update={name: places[place] for name, place in earlier.items()})
        if known := next((entry for entry in unmatched if _is_same_step(entry.step, step)), None):
            places[index], unmatched = known.index, [entry for entry in unmatched if entry is not known]
            continue
        if own := next((entry for entry in unmatched if not isinstance(entry.step, steps.Note)), None):
            raise RowRefused(("details", differs(STORED, _named(own.step), _named(step))))
        if details.edition != claim.rulebook.edition:
            historian.remarks.add(_OTHER_EDITION, draft.row)
        act = acts.get(index)
        # What the other claims had used at the time is kept for acts alone.
        entry = _take(historian, claim, step, [act.other_claims] if act else [details.other_claims, UNUSED])
        if act and entry.calculation and entry.calculation.indemnity != act.indemnity:
            cause = Text(
                "акт подписан на {was}, а действующие правила дают {now}",
                "the act was signed for {was}, but the present rulebook gives {now}",
                was=roubles(act.indemnity),
                now=roubles(entry.calculation.indemnity),
            )
            raise RowRefused(("details", cause))
        places[index] = entry.index


def _take(historian: Historian, claim: Claim, step: steps.Step, uses: list[PolicyUse]) -> Entry:
    try:
        return historian.take(claim, step, uses[0])
    except (Refused, BadInput) as error:
        if uses[1:]:
            return _take(historian, claim, step, uses[1:])
        raise RowRefused(("details", joined([_named(step), error.text], ": "))) from None


def _named(step: steps.Step) -> Text:
    return Text("«{step}» от {at}", "'{step}' of {at}", step=step.title, at=step.at)


def _is_same_step(stored: steps.Step, read: steps.Step) -> bool:
    if isinstance(stored, steps.Amend) and isinstance(read, steps.Amend):
        # Its fields are free-form, and every number in a cell is read as text.
        return bool(parse_json(json.dumps(stored.as_json())) == read.as_json())
    return stored.step == read.step and stored.as_json() == read.as_json()
