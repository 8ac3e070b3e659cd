"""The moments of a claim that a rulebook may name besides steps and its own events, and how they hang together."""

from claimclock.basics.text import Text

# Each in the words that follow "from the day of" and «со дня».
MOMENTS = {
    "event": Text("события", "the event"),
    "discovery": Text("обнаружения события", "the event's discovery"),
    "notice": Text("сообщения о событии", "the notice of the loss"),
    "application": Text("получения письменного заявления", "the receipt of the written application"),
    "inspection": Text("осмотра", "the inspection"),
    "request": Text("запроса документов", "the request for documents"),
    "complete": Text("получения последнего документа", "the receipt of the last document"),
    "complete_and_inspection": Text(
        "получения последнего документа или осмотра, если он проведён позже",
        "the receipt of the last document, or the inspection if that is later",
    ),
    "decision": Text("принятия решения", "the decision"),
    "act": Text("подписания страхового акта", "the signing of the act"),
    "refusal": Text("решения об отказе", "the decision to refuse"),
    "decision_due": Text("окончания срока на решение", "the end of the term for the decision"),
    "complaint": Text("получения претензии", "the receipt of the complaint"),
    "demand": Text("требования", "the demand"),
    "property_found": Text("обнаружения похищенного имущества", "the finding of the stolen property"),
    "withdrawal": Text("отзыва заявления", "the claim's withdrawal"),
    "closing": Text("закрытия дела", "the claim's closing"),
}
# What a payout counts from when it follows the act. From anything else, it is one term to pay or refuse.
FROM_THE_ACT = {"act", "sign_act", "approve", "decision_due"}

# Steps, and the ends of standard duties, that are other names for a moment.
SAME_AS = {
    "receive_application": ("application",),
    "application_received": ("application",),
    "record_inspection": ("inspection",),
    "request_documents": ("request",),
    "sign_act": ("act",),
    "refuse": ("refusal",),
    "approve": ("act", "refusal"),
    "decision": ("act", "refusal"),
    "record_payment": ("paid",),
    "record_repair": ("repaired",),
    "notify_refusal": ("refusal_told",),
    "send_refusal": ("refusal_sent",),
    "receive_complaint": ("complaint",),
    "answer_complaint": ("answered",),
    "appoint_expert": ("appointed",),
    "record_property_found": ("property_found",),
    "record_return": ("returned",),
    "withdraw": ("withdrawal",),
    "close": ("closing",),
}
# What cannot come before what, under any rules.
LEADS_TO = {
    "application": ("complete",),
    "inventory_received": ("complete",),
    "request_met": ("complete",),
    "complete": ("complete_and_inspection",),
    "inspection": ("complete_and_inspection",),
}
# These go back and forth, so a duty may lead from one to another while a second duty leads back.
REPEATING = {"request", "receive_documents", "reject_document", "defer", "resume", "note"}
