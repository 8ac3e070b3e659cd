"""Every step that can be recorded on a claim, in a file for each stage of its life.

Defining a step's class is what registers it. It needs a line here only if code outside this folder names it.
"""

from claimclock.states.step import STEPS, AnyStep, SignedMoney, Step, read_step
from claimclock.states.steps.closing import Cancel, Close, Reopen, Withdraw
from claimclock.states.steps.complaints import (
    AnswerComplaint,
    AppointExpert,
    DemandExpert,
    ExtendComplaint,
    ReceiveComplaint,
)
from claimclock.states.steps.corrections import Amend, Confirm, Correct
from claimclock.states.steps.decision import (
    Approve,
    Decline,
    NotifyRefusal,
    Refuse,
    RevokeRefusal,
    SendRefusal,
    SignAct,
)
from claimclock.states.steps.deferral import AgreeTerm, Defer, Resume
from claimclock.states.steps.disputes import EndDispute, RecordAward, RecordDispute
from claimclock.states.steps.documents import (
    ALL,
    ReceiveApplication,
    ReceiveDocuments,
    RejectDocument,
    RequestDocuments,
    SettleWithoutDocuments,
    WaiveDocuments,
)
from claimclock.states.steps.events import ChangeEdition, RecordEvent
from claimclock.states.steps.handling import Assign, Note
from claimclock.states.steps.inspection import (
    RecordInspection,
    RecordMissedInspection,
    ScheduleInspection,
    WaiveInspection,
)
from claimclock.states.steps.loss import AssessLoss, RecordCover
from claimclock.states.steps.payout import ChangeForm, RecordPayment, RecordRepair, RevalueAct
from claimclock.states.steps.penalty import PayPenalty, WaivePenalty
from claimclock.states.steps.recovery import DemandRecovery, EndRecovery, NameLiable, RecordRecovery
from claimclock.states.steps.reserve import SetReserve
from claimclock.states.steps.returns import DemandReturn, RecordPropertyFound, RecordReturn
from claimclock.states.steps.transfers import ChangePayee, RecordAdvance, RecordBounce

__all__ = [
    "ALL",
    "STEPS",
    "AgreeTerm",
    "Amend",
    "AnswerComplaint",
    "AnyStep",
    "AppointExpert",
    "Approve",
    "AssessLoss",
    "Assign",
    "Cancel",
    "ChangeEdition",
    "ChangeForm",
    "ChangePayee",
    "Close",
    "Confirm",
    "Correct",
    "Decline",
    "Defer",
    "DemandExpert",
    "DemandRecovery",
    "DemandReturn",
    "EndDispute",
    "EndRecovery",
    "ExtendComplaint",
    "NameLiable",
    "Note",
    "NotifyRefusal",
    "PayPenalty",
    "ReceiveApplication",
    "ReceiveComplaint",
    "ReceiveDocuments",
    "RecordAdvance",
    "RecordAward",
    "RecordBounce",
    "RecordCover",
    "RecordDispute",
    "RecordEvent",
    "RecordInspection",
    "RecordMissedInspection",
    "RecordPayment",
    "RecordPropertyFound",
    "RecordRecovery",
    "RecordRepair",
    "RecordReturn",
    "Refuse",
    "RejectDocument",
    "Reopen",
    "RequestDocuments",
    "Resume",
    "RevalueAct",
    "RevokeRefusal",
    "ScheduleInspection",
    "SendRefusal",
    "SetReserve",
    "SettleWithoutDocuments",
    "SignAct",
    "SignedMoney",
    "Step",
    "WaiveDocuments",
    "WaiveInspection",
    "WaivePenalty",
    "Withdraw",
    "read_step",
]  # fmt: skip

STAGES = (
    "documents", "inspection", "loss", "deferral", "decision", "payout", "transfers", "penalty", "reserve",
    "complaints", "disputes", "recovery", "returns", "events", "closing", "handling", "corrections",
)  # fmt: skip
_PLACES = {f"{__name__}.{stage}": place for place, stage in enumerate(STAGES)}
# Lists of steps follow a claim's life, whatever the order of the imports.
for _name in sorted(STEPS, key=lambda name: _PLACES.get(STEPS[name].__module__, len(STAGES))):
    STEPS[_name] = STEPS.pop(_name)
