"""Sample cases, as a program would send them."""

from itertools import count

HOLDER = "anna@example.org"
STANDARD_TERMS = {"application": "3 working days", "decision": "10 working days", "payout": "5 working days"}
_numbers = count(1)


def restart_numbers():
    """Past those that modules take as they are imported."""
    global _numbers
    _numbers = count(7001)


def case(rulebook="rossiya-household", steps=(), notified="2025-03-03T10:00", claim=None, **policy):
    """A fire two hours before `notified`, on a new policy for that calendar year."""
    year, day = str(notified)[:4], str(notified)[:10]
    return {
        "policy": {
            "number": f"П-{next(_numbers)}",
            "rulebook": rulebook,
            "holder": {"name": "Анна Примерова", "kind": "person", "email": HOLDER},
            "starts": f"{year}-01-01",
            "ends": f"{year}-12-31",
            "sum_insured": "1000000",
            **({"terms": STANDARD_TERMS} if rulebook == "standard-property" else {}),
            **policy,
        },
        "claim": {
            "peril": "fire",
            "occurred_at": f"{day}T08:00" if str(notified)[11:] > "08" else day,
            "notified_at": str(notified),
            **(claim or {}),
        },
        "steps": list(steps),
    }


def ready_for_the_act(at="2025-03-04", amount="200000"):
    """With `at=None`, the steps are taken now."""
    return [
        {"step": "receive_application", "at": at},
        {"step": "record_inspection", "at": at},
        {"step": "receive_documents", "at": at, "documents": "all"},
        {"step": "assess_loss", "at": at, "amount": amount},
    ]


def unpaid_act(**policy):
    """Household: the payout fell due on 21 March 2025."""
    return case(steps=[*ready_for_the_act(), {"step": "sign_act", "at": "2025-03-11"}], **policy)


def paid_and_closed(**policy):
    done = [{"step": "record_payment", "at": "2025-03-12", "amount": "200000"}, {"step": "close", "at": "2025-03-13"}]
    whole = unpaid_act(**policy)
    return whole | {"steps": whole["steps"] + done}
