"""Each step's form, made from its model and narrowed to what this claim can take."""

from typing import Any

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Language, Text, joined, roubles
from claimclock.money.payees import ROLE_TITLES
from claimclock.money.policy import REQUIRED
from claimclock.states import steps, unknowns
from claimclock.states.assessment import Assessment
from claimclock.states.history import corrections
from claimclock.states.journal import Entry
from claimclock.states.opening import Opening
from claimclock.states.owed import interest_payable
from claimclock.store.addresses import parties
from claimclock.store.users import Staff, User
from claimclock.web.pages.display.payees import payee_lines
from claimclock.web.pages.display.vocabulary import vocabulary_of
from claimclock.web.pages.forms.fields import Field, field_of, fields_of
from claimclock.web.pages.forms.form import Form, Group, close_up_rows, put_rows, take_rows
from claimclock.web.pages.forms.loss import FEWEST_ROWS, items_as_read, loss_groups, settle_whole_or_part
from claimclock.web.pages.forms.opening import Rows, changes, cover_fields, policy_groups, report_group
from claimclock.web.pages.forms.parties import sharer_groups
from claimclock.web.pages.forms.pasted import MOST_ROWS, PASTED, pasted_rows
from claimclock.web.pages.visit import Values

WHY, VOID, ALSO = "correction", "void", "also"
# Steps that usually come with another, whose form offers them too.
COMPANIONS = {
    "assess_loss": "record_inspection",
    "record_payment": "close",
    "record_repair": "close",
    "send_refusal": "close",
    "withdraw": "close",
}
_OFFERS = {
    "record_inspection": Text("Осмотр проведён: записать и его", "The inspection was held: record it too"),
    "close": Text("И закрыть дело", "And close the claim"),
}


class StepForm:
    """With no `posted` values it starts from what the claim suggests."""

    def __init__(
        self, name: str, assessment: Assessment, staff: Staff, user: User, language: Language, posted: Values | None
    ) -> None:
        self.name, self.assessment, self.facts, self.staff, self.user = name, assessment, assessment.facts, staff, user
        self.vocabulary = vocabulary_of(self.facts.rulebook, staff)
        self.form = Form([], language, dict(posted or {}))
        self.is_fresh = posted is None
        self.unread_paste: BadInput | None = None
        self.lay_out()

    def lay_out(self) -> None:
        facts, form = self.facts, self.form
        self.lay_out_step(facts.loss if self.name == "assess_loss" else None)
        self._offer_companion()
        if self.is_fresh:
            form.values.pop("at", None)
            shown = Form([Group(list(form.fields))], form.language)
            shown.fill(self._suggested(), facts.zone)
            form.values |= shown.values

    def _suggested(self) -> dict[str, Any]:
        facts, plan = self.facts, self.facts.planned_inspection
        booked = {"place": plan.place, "inspector": plan.inspector} if plan else {}
        disputes = [each.step for each in facts.disputes if not each.ended]
        match self.name:
            case "record_payment":
                # Each payee has a transfer of their own, so the form starts with the first who is owed.
                owed = [payee for payee in facts.payees() if facts.due_to(payee)]
                return {"amount": facts.due_to(owed[0]), "payee": owed[0].key} if owed else {}
            case "record_inspection" | "record_missed_inspection":
                return booked
            case "assess_loss":
                return {ALSO: booked}
            case "record_return":
                return {"amount": self.assessment.overpaid or None}
            case "record_bounce" if facts.payments:
                return {"amount": facts.payments[-1].amount}
            case "record_award" if len(disputes) == 1:
                return {"by": disputes[0].forum, "reference": disputes[0].reference}
        return {}

    def _offer_companion(self) -> None:
        name = COMPANIONS.get(self.name)
        if not name or (
            name == "record_inspection" and not steps.RecordInspection.is_next(self.facts, self.assessment.moment)
        ):
            return
        tick = Field(f"{ALSO}.step", _OFFERS[name], "flag")
        names = ("at", "inspector", "place", "findings") if name == "record_inspection" else ()
        fields = fields_of(steps.STEPS[name], names, f"{ALSO}.")
        for each in fields[:1]:
            each.label, each.hint = (
                Text("Когда был осмотр", "When it was held"),
                Text("Иначе — тогда же", "The same time, if left blank"),
            )
        self.form.groups.append(Group([tick, *fields]))

    def companion(self) -> steps.Step | None:
        """The second step, if it was ticked."""
        data = self.form.data()
        if not (also := data.get(ALSO, {})).get("step"):
            return None
        try:
            return steps.read_step(
                {"at": data.get("at")} | also | {"step": COMPANIONS[self.name]}, self.form.date_order
            )
        except BadInput as error:
            raise BadInput.at(f"{ALSO}.{error.problems[0].field}", error.problems[0].cause) from None

    def lay_out_step(self, start: steps.Step | None, *, narrow: bool = True) -> None:
        model, form = steps.STEPS[self.name], self.form
        if isinstance(start, steps.AssessLoss):
            start = start.model_copy(update={"items": items_as_read(self.facts, start)})
        if model is steps.AssessLoss:
            self._take_pasted_rows()
            spare = 1 + FEWEST_ROWS * (form.value("more") == "items")
            form.groups += loss_groups(self.facts, self.vocabulary, self._rows(start, "items") + spare)
            own = []
        elif model is steps.RecordCover:
            own = cover_fields(self.facts.rulebook)
        else:
            names = [name for name in model.model_fields if name not in ("step", "at", "payees")]
            own = fields_of(model, names, "", self.vocabulary)
            for each in own:
                if each.name in ("payee", "replaces"):
                    self._name_payees(each)
            own = [each for each in own if self._narrow(each)] if narrow else own
        for each in own:
            each.open_ended = model is steps.RequestDocuments and each.widget == "ticks"
        form.groups.append(Group([*own, field_of(model, "at")]))
        if model is steps.ChangePayee:
            rows = self._rows(start, "payees") + (form.value("more") == "payees")
            form.groups += sharer_groups("payees", Text("Новый получатель", "New payee"), rows, is_required=True)
        if self.is_fresh and start:
            form.fill(start, self.facts.zone)

    def _rows(self, start: steps.Step | None, name: str) -> int:
        return len(getattr(start, name)) if self.is_fresh and start else close_up_rows(self.form.values, name)

    def _take_pasted_rows(self) -> None:
        form = self.form
        if not form.value(PASTED).strip():
            return
        rows = take_rows(form.values, "items")
        try:
            rows += pasted_rows(form.value(PASTED), MOST_ROWS - len(rows))
            del form.values[PASTED]
        except BadInput as error:
            self.unread_paste = error
        put_rows(form.values, "items", rows)

    def _name_payees(self, field: Field) -> None:
        facts = self.facts
        payees = {"record_payment": facts.payees(), "record_bounce": facts.payees() or facts.claimants()}.get(self.name)
        if field.name == "replaces":
            owed = (each for each in facts.payees() if each.role != "lender" and facts.due_to(each))
            payees = list({each.key: each for each in (*facts.claimants(), *owed)}.values())
        choices = {}
        for line in payee_lines(self.assessment, facts.claimants() if payees is None else payees):
            left = Text("осталось {sum}", "{sum} left", sum=roubles(line.left)) if line.left else None
            parts = (line.details.name or ROLE_TITLES[line.role], line.details.account, left)
            choices[line.key] = joined(filter(None, parts), " · ")
        field.widget, field.choices = "select", choices

    def step(self, stand_ins: dict[str, Any] | None = None) -> steps.Step:
        """`stand_ins` fill required fields that are still blank, so that a half-filled form can be previewed."""
        return steps.read_step((stand_ins or {}) | self.step_data(), self.form.date_order)

    def step_data(self) -> dict[str, Any]:
        if self.unread_paste:
            raise self.unread_paste
        data = self.form.data()
        data.pop(ALSO, None)
        settle_whole_or_part(data.get("items", []))
        if len(data.get("items", ())) == 1:
            data |= data.pop("items")[0]
        return data | {"step": self.name}

    def _narrow(self, field: Field) -> bool:
        """Leave the choices that make sense now. False drops a field that has nothing to choose."""
        facts, today = self.facts, self.assessment.today
        match self.name, field.name:
            case "receive_documents" | "waive_documents", "documents":
                field.keep(facts.outstanding or facts.settled)
            case "request_documents", "documents":
                field.keep([*facts.outstanding, *(name for name in field.choices if name not in facts.settled)])
            case _, "document":
                received = (name for name, each in facts.settled.items() if not each.waived)
                field.keep(name for name in received if name not in facts.outstanding)
            case "resume", "ground":
                field.keep(each.step.ground for each in facts.resumable(today))
                return len(field.choices) > 1
            case "defer", "decisive":
                return any(each.needs_decisive for each in facts.rulebook.deferral_grounds.values())
            case "defer", "insured_accused":
                return any(each.accused_needs_verdict for each in facts.rulebook.deferral_grounds.values())
            case _, "form":
                return field.required or bool(facts.rulebook.settlement.in_kind)
            case _, "payee" | "replaces":
                return len(field.choices) > 1
            case "end_dispute", "reference":
                field.widget = "select"
                field.keep(each.step.reference for each in facts.disputes if not each.ended)
                return len(field.choices) > 1
            case "demand_recovery" | "record_recovery" | "end_recovery", "liable":
                field.widget = "select"
                field.keep(each.liable for each in facts.recoveries.values())
                return len(field.choices) > 1
            case "pay_penalty", "amount":
                if (most := interest_payable(facts, self.assessment.moment)) > self.assessment.penalty_owed:
                    field.hint = Text(
                        "Пеня — {owed}; по оценке процентов можно выплатить до {most}",
                        "The penalty is {owed}; by the estimate of interest, up to {most} may be paid",
                        owed=self.assessment.penalty_owed,
                        most=most,
                    )
            case "confirm", "index":
                waiting = (each.entry for each in self.assessment.to_confirm if each.entry.by != self.user.login)
                field.widget = "select"
                field.choices = {
                    str(entry.index): Text("№ {n}: {step}", "No. {n}: {step}", n=entry.index, step=entry.step.title)
                    for entry in waiting
                }
            case _, "handler":
                field.keep([each.login for each in self.staff.active if self.user.supervises or each == self.user])
        return True


class CorrectionForm(StepForm):
    """The entry's own form, filled as it stands now."""

    def __init__(
        self, entry: Entry, assessment: Assessment, staff: Staff, user: User, language: Language, posted: Values | None
    ) -> None:
        earlier = corrections(assessment.claim.entries).get(entry.index)
        self.index, self.current = entry.index, (earlier and earlier.replacement) or entry.step
        super().__init__(entry.step.step, assessment, staff, user, language, posted)

    def lay_out(self) -> None:
        self.lay_out_step(self.current, narrow=False)
        for each in self.form.fields:
            if each.widget == "ticks":
                each.keep([*getattr(self.current, each.name), *self.facts.outstanding, *self.facts.settled])
            if each.name == "at":
                each.hint = None
        why = Field(WHY, Text("Причина исправления", "Reason for the correction"), "prose", required=True)
        void = Field(VOID, Text("Не исправлять, а отменить запись целиком", "Void the entry instead"), "flag")
        self.form.groups.append(Group([why, void], Text("Исправление", "The correction")))

    def step(self, stand_ins: dict[str, Any] | None = None) -> steps.Step:
        data = ({WHY: "…"} if stand_ins is not None else {}) | (
            self.form.data() if self.form.value(VOID) else self.step_data()
        )
        reason, void = data.pop(WHY, None), data.pop(VOID, None)
        shown = Form([Group([field_of(steps.Step, "at")])], self.form.language)
        shown.fill(self.current, self.facts.zone)
        if data.get("at", shown.value("at")) == shown.value("at"):
            # The field shows no seconds, and they decide the order of a day's steps.
            data["at"] = self.current.at
        replacement = None if void else steps.read_step(data, self.form.date_order)
        return _correction(self.index, reason, replacement)


class VoidingForm(CorrectionForm):
    """For an entry that can only be voided, or that a supervisor has chosen to."""

    def lay_out(self) -> None:
        self.form.groups = [Group([Field(WHY, Text("Причина отмены", "Reason for voiding"), "prose", required=True)])]

    def step(self, stand_ins: dict[str, Any] | None = None) -> steps.Step:
        return _correction(self.index, self.form.data().get(WHY, None if stand_ins is None else "…"), None)


def _correction(index: int, reason: str | None, replacement: steps.Step | None) -> steps.Step:
    try:
        return steps.Correct.read({"index": index, "reason": reason, "replacement": replacement})
    except BadInput as error:
        raise BadInput.at(WHY, error.problems[0].cause) from None


class AnswerForm(StepForm):
    """The answer to a complaint is mailed from here, or the handler says how it went."""

    def __init__(
        self,
        assessment: Assessment,
        staff: Staff,
        user: User,
        language: Language,
        posted: Values | None,
        *,
        mails: bool,
    ) -> None:
        emails = (party.email for party in parties(assessment.facts.policy).values() if party.email)
        self.recipients = list(dict.fromkeys(emails)) if mails else []
        super().__init__("answer_complaint", assessment, staff, user, language, posted)

    def _narrow(self, field: Field) -> bool:
        if field.name == "channel":
            field.required = not self.recipients
        elif self.recipients:
            field.hint = Text("Уйдёт письмом с PDF на {to}", "Will be mailed, with a PDF, to {to}", to=self.recipients)
        else:
            field.hint = Text(
                "Письмом отсюда не уйдёт: нет адреса или почтового сервера",
                "Cannot be mailed from here: there is no address, or no mail server",
            )
        return True

    def step(self, stand_ins: dict[str, Any] | None = None) -> steps.Step:
        data = self.form.data()
        if stand_ins is None and "channel" not in data:
            if not self.recipients:
                raise BadInput.at("channel", REQUIRED)
            if "text" not in data:
                cause = Text("напишите его или укажите, как он направлен", "write it, or say how it went")
                raise BadInput.at("text", cause)
        return super().step(stand_ins)


class AmendmentForm(StepForm):
    """The whole opening, filled as it stands now. Only what differs is recorded."""

    def lay_out(self) -> None:
        facts, form = self.facts, self.form
        rows = Rows.of(facts.policy) if self.is_fresh else Rows.typed_in(form.values)
        form.groups = [Group([field_of(steps.Amend, "reason")]), *self._opening_groups(rows)]
        if self.is_fresh:
            form.fill(facts.policy, facts.zone, "policy.")
            form.fill(facts.report, facts.zone, "claim.")
            for name in unknowns.of_policy(facts.policy):
                form.values.pop("policy.holder.name" if name == "holder" else f"policy.{name}", None)

    def step(self, stand_ins: dict[str, Any] | None = None) -> steps.Step:
        # Both sides go through the form, so what it cannot show, such as seconds, never counts as a change.
        shown = Form(self._opening_groups(Rows.of(self.facts.policy)), self.form.language)
        shown.fill(self.facts.policy, self.facts.zone, "policy.")
        shown.fill(self.facts.report, self.facts.zone, "claim.")
        changed = changes(self._opening(shown), self._opening(self.form))
        return steps.read_step({"step": "amend", "reason": self.form.data().get("reason"), **changed})

    def _opening_groups(self, rows: Rows) -> list[Group]:
        regions = list(self.facts.law.calendar.additions.regions)
        policy = policy_groups(self.facts.rulebook, self.vocabulary, regions, rows)
        return [report_group(self.vocabulary, is_new=False), *policy]

    def _opening(self, form: Form) -> dict[str, Any]:
        data, policy = form.data(), self.facts.policy
        # What a register left unknown may stay so.
        kept = {name: value for name, value in unknowns.STAND_INS.items() if name in unknowns.of_policy(policy)}
        terms = kept | data.get("policy", {}) | {"number": policy.number, "rulebook": policy.rulebook}
        report = {"peril": unknowns.UNKNOWN} if self.facts.report.peril == unknowns.UNKNOWN else {}
        return Opening.read({"policy": terms, "claim": report | data.get("claim", {})}, form.date_order).as_json()
