"""Every step that can be recorded on a claim, with its fields."""

import json
import re
from decimal import Decimal
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from claimclock.basics.dates import DateOrder
from claimclock.basics.errors import BadInput, Invalid, unknown
from claimclock.basics.models import Day, Flag, Line, Model, Money, Number, OptionalProse, Prose, Rate, When
from claimclock.basics.numbers import ZERO, parse_money
from claimclock.basics.text import Text
from claimclock.law.terms import TermField
from claimclock.money.loss import Loss
from claimclock.money.policy import REQUIRED, CoverFact
from claimclock.money.settlement import Role
from claimclock.rulebooks.schema import DeadlineName

ALL = "all"
STEPS: dict[str, type["Step"]] = {}


def _listed(value: object) -> object:
    return (value,) if isinstance(value, str) else value


def _signed_money(value: object) -> Decimal:
    written = str(value).strip()
    return -parse_money(written[1:]) if written.startswith("-") else parse_money(value)


Documents = Annotated[
    tuple[Line, ...],
    Field(min_length=1, max_length=100),
    BeforeValidator(_listed),
    WithJsonSchema({"anyOf": [{"type": "array", "items": {"type": "string"}}, {"const": ALL}]}),
]
EntryIndex = Annotated[int, Field(ge=0, le=100_000)]
# A payment that is not positive is well-formed; it is the guard that refuses it.
SignedMoney = Annotated[Money, PlainValidator(_signed_money), PlainSerializer(str, return_type=str, when_used="json")]


class Step(Model):
    step: str
    at: When | None = None
    title: ClassVar[Text]

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        STEPS[cls.__pydantic_fields__["step"].default] = cls

    def as_json(self) -> dict[str, Any]:
        return {"step": self.step, **super().as_json()}


def _validate_step(data: object, order: DateOrder | None) -> Step:
    if isinstance(data, Step):
        return data
    if not isinstance(data, dict):
        raise Invalid(Text("шаг — это набор полей вида «имя: значение»", "a step must be a mapping of fields"))
    name = data.get("step")
    if name is None:
        raise Invalid(REQUIRED, "step")
    if not isinstance(name, str) or name not in STEPS:
        raise Invalid(unknown(Text("неизвестный шаг", "unknown step"), name, STEPS), "step")
    return STEPS[name].model_validate(data, context=order)


def _step_field(data: object, info: ValidationInfo) -> Step:
    return _validate_step(data, info.context)


def read_step(data: object, date_order: DateOrder | None = None) -> Step:
    try:
        return _validate_step(data, date_order)
    except Invalid as error:
        raise BadInput.at(error.field, error.cause) from None
    except ValidationError as error:
        raise BadInput.of(error) from None


AnyStep = Annotated[
    Step,
    PlainValidator(_step_field),
    PlainSerializer(lambda step: step.as_json(), return_type=dict[str, Any]),
    WithJsonSchema({"type": "object", "title": "Step"}),
]


class ReceiveApplication(Step):
    step: Literal["receive_application"] = "receive_application"
    title = Text("Принять заявление", "Receive the application")


class RequestDocuments(Step):
    step: Literal["request_documents"] = "request_documents"
    documents: Documents
    reason: OptionalProse = None
    title = Text("Запросить документы", "Request documents")


class ReceiveDocuments(Step):
    step: Literal["receive_documents"] = "receive_documents"
    documents: Documents
    title = Text("Принять документы", "Receive documents")


class WaiveDocuments(Step):
    step: Literal["waive_documents"] = "waive_documents"
    documents: Documents
    reason: Prose
    title = Text("Не требовать документы", "Waive documents")


class RejectDocument(Step):
    step: Literal["reject_document"] = "reject_document"
    document: Line
    reason: Prose
    title = Text("Вернуть документ на исправление", "Reject a document")


class SettleWithoutDocuments(Step):
    step: Literal["settle_without_documents"] = "settle_without_documents"
    reason: OptionalProse = None
    title = Text("Урегулировать без справок", "Settle without the authorities' documents")


class ScheduleInspection(Step):
    step: Literal["schedule_inspection"] = "schedule_inspection"
    scheduled_for: When | None = None
    place: Line | None = None
    inspector: Line | None = None
    title = Text("Назначить осмотр", "Schedule the inspection")


class RecordInspection(Step):
    step: Literal["record_inspection"] = "record_inspection"
    place: Line | None = None
    inspector: Line | None = None
    attendees: Line | None = None
    findings: OptionalProse = None
    title = Text("Записать осмотр", "Record the inspection")


class WaiveInspection(Step):
    step: Literal["waive_inspection"] = "waive_inspection"
    reason: Prose
    title = Text("Не проводить осмотр", "Waive the inspection")


class RecordCover(CoverFact, Step):
    step: Literal["record_cover"] = "record_cover"
    title = Text("Записать перерыв в страховании", "Record a gap in cover")


class AssessLoss(Loss, Step):
    step: Literal["assess_loss"] = "assess_loss"
    title = Text("Оценить ущерб", "Assess the loss")


class Defer(Step):
    step: Literal["defer"] = "defer"
    ground: Number
    reference: Line
    insured_accused: Flag = False
    decisive: Flag = False
    title = Text("Ввести отсрочку", "Defer")


class Resume(Step):
    step: Literal["resume"] = "resume"
    outcome: Literal["verdict", "terminated", "suspended", "answered", "lifted"]
    ground: Number | None = None  # Needed only to choose among several open deferrals.
    title = Text("Завершить отсрочку", "End the deferral")


class AgreeTerm(Step):
    step: Literal["agree_term"] = "agree_term"
    deadline: DeadlineName
    term: TermField
    reference: Line | None = None
    title = Text("Согласовать иной срок", "Agree another term")


class SignAct(Step):
    step: Literal["sign_act"] = "sign_act"
    form: Literal["money", "repair", "replacement"] = "money"
    for_approval: Flag = False
    title = Text("Подписать страховой акт", "Sign the act")


class Refuse(Step):
    step: Literal["refuse"] = "refuse"
    ground: Number
    reason: Prose
    prejudice: OptionalProse = None
    clause: Number | None = None
    for_approval: Flag = False
    title = Text("Отказать в выплате", "Refuse the claim")


class Approve(Step):
    step: Literal["approve"] = "approve"
    title = Text("Утвердить решение", "Approve the decision")


class Decline(Step):
    step: Literal["decline"] = "decline"
    reason: Prose
    title = Text("Вернуть решение на доработку", "Send the decision back")


class NotifyRefusal(Step):
    step: Literal["notify_refusal"] = "notify_refusal"
    channel: Line | None = None
    title = Text("Сообщить об отказе", "Tell of the refusal")


class SendRefusal(Step):
    step: Literal["send_refusal"] = "send_refusal"
    channel: Line | None = None
    title = Text("Направить письменный отказ", "Send the written refusal")


class RevokeRefusal(Step):
    step: Literal["revoke_refusal"] = "revoke_refusal"
    reason: Prose
    title = Text("Отменить отказ", "Revoke the refusal")


class RevalueAct(Step):
    step: Literal["revalue_act"] = "revalue_act"
    exchange_rate: Rate
    title = Text("Пересчитать по курсу дня выплаты", "Revalue at the payment day's rate")


class RecordPayment(Step):
    step: Literal["record_payment"] = "record_payment"
    amount: SignedMoney
    payee: Role | None = None
    reference: Line | None = None
    title = Text("Записать выплату", "Record a payment")


class RecordRepair(Step):
    step: Literal["record_repair"] = "record_repair"
    reference: Line | None = None
    title = Text("Записать ремонт или замену", "Record the repair or replacement")


class PayPenalty(Step):
    step: Literal["pay_penalty"] = "pay_penalty"
    amount: Money | None = None  # By default, all that is owed.
    reference: Line | None = None
    title = Text("Выплатить пеню", "Pay the penalty")


class WaivePenalty(Step):
    step: Literal["waive_penalty"] = "waive_penalty"
    reason: Prose
    amount: Money | None = None
    title = Text("Списать пеню", "Waive the penalty")


class SetReserve(Step):
    step: Literal["set_reserve"] = "set_reserve"
    amount: Money
    reason: OptionalProse = None
    title = Text("Изменить резерв", "Set the reserve")


class ReceiveComplaint(Step):
    step: Literal["receive_complaint"] = "receive_complaint"
    standard_form: Flag = False
    breach_on: Day | None = None
    text: OptionalProse = None
    title = Text("Принять претензию", "Receive a complaint")


class AnswerComplaint(Step):
    step: Literal["answer_complaint"] = "answer_complaint"
    text: OptionalProse = None
    channel: Line | None = None  # How it went, where Claimclock does not mail it.
    title = Text("Ответить на претензию", "Answer the complaint")


class DemandExpert(Step):
    step: Literal["demand_expert"] = "demand_expert"
    by: Literal["claimant", "insurer"] = "claimant"
    title = Text("Записать требование назначить эксперта", "Record a demand for an expert")


class AppointExpert(Step):
    step: Literal["appoint_expert"] = "appoint_expert"
    expert: Line | None = None
    title = Text("Записать назначение эксперта", "Record the expert's appointment")


class NameLiable(Step):
    step: Literal["name_liable"] = "name_liable"
    liable: Line
    family: Flag = False
    intentional: Flag = False
    title = Text("Указать виновника для суброгации", "Name who is liable")


class DemandRecovery(Step):
    step: Literal["demand_recovery"] = "demand_recovery"
    amount: Money
    liable: Line | None = None  # Needed only where several are liable.
    title = Text("Предъявить требование виновнику", "Demand recovery")


class RecordRecovery(Step):
    step: Literal["record_recovery"] = "record_recovery"
    amount: Money
    liable: Line | None = None
    title = Text("Записать поступление от виновника", "Record a recovery")


class EndRecovery(Step):
    step: Literal["end_recovery"] = "end_recovery"
    outcome: Literal["sued", "written_off"]
    reason: Prose
    liable: Line | None = None
    title = Text("Передать суброгацию в суд или списать", "Take the recovery to court or write it off")


class RecordPropertyFound(Step):
    step: Literal["record_property_found"] = "record_property_found"
    amount: Money | None = None  # What was paid for the property found; by default, all.
    repair_costs: Money = ZERO
    title = Text("Записать, что похищенное найдено", "Record that stolen property was found")


class DemandReturn(Step):
    step: Literal["demand_return"] = "demand_return"
    title = Text("Потребовать возврат выплаты", "Demand the payment back")


class RecordReturn(Step):
    step: Literal["record_return"] = "record_return"
    amount: Money
    title = Text("Записать возврат выплаты", "Record a returned payment")


class Withdraw(Step):
    step: Literal["withdraw"] = "withdraw"
    reason: OptionalProse = None
    title = Text("Записать отзыв заявления", "Record a withdrawal")


class Close(Step):
    step: Literal["close"] = "close"
    reason: OptionalProse = None
    title = Text("Закрыть дело", "Close the claim")


class Reopen(Step):
    step: Literal["reopen"] = "reopen"
    reason: OptionalProse = None
    title = Text("Возобновить дело", "Reopen the claim")


class Assign(Step):
    step: Literal["assign"] = "assign"
    handler: Number
    reason: OptionalProse = None
    title = Text("Передать дело", "Assign a handler")


class Note(Step):
    step: Literal["note"] = "note"
    text: Prose
    title = Text("Добавить заметку", "Add a note")


class Confirm(Step):
    """A supervisor has seen what the journal's entry `index` lifted or changed, and lets it stand."""

    step: Literal["confirm"] = "confirm"
    index: EntryIndex
    reason: OptionalProse = None
    title = Text("Подтвердить изменение", "Confirm a change")


class Correct(Step):
    """Voids the journal's entry `index`, or puts `replacement` in its place."""

    step: Literal["correct"] = "correct"
    index: EntryIndex
    reason: Prose
    replacement: AnyStep | None = None
    undoes: EntryIndex | None = None  # The correction that this one takes back.
    title = Text("Исправить запись", "Correct an entry")


class Amend(Step):
    """Corrects fields of the policy or the claim as they were registered."""

    step: Literal["amend"] = "amend"
    reason: Prose
    policy: dict[str, Any] = Field(default_factory=dict)
    claim: dict[str, Any] = Field(default_factory=dict)
    undoes: EntryIndex | None = None  # The amendment that this one takes back.
    title = Text("Исправить данные дела", "Correct the claim's details")

    @model_validator(mode="after")
    def _can_be_recorded(self) -> Self:
        if re.search("[\ud800-\udfff]", json.dumps([self.policy, self.claim], ensure_ascii=False, default=str)):
            raise Invalid(Text("текст содержит недопустимые символы", "holds characters that are not valid Unicode"))
        if not self.policy and not self.claim:
            raise Invalid(Text("укажите, что исправить (`policy`, `claim`)", "give the fields to change"), "claim")
        return self
