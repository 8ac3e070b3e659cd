"""What is to be paid to whom, and why a payment cannot be ordered yet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import Connection, select

from claimclock.bank.orders_file import ENCODING, LONGEST_NAME, LONGEST_PURPOSE, can_be_written
from claimclock.bank.records import UNSETTLED, Order, Side, find_orders
from claimclock.basics.dates import DAY
from claimclock.basics.numbers import ZERO, to_kopecks
from claimclock.basics.text import Text
from claimclock.money.parties import Lender, Party
from claimclock.money.payees import Payee, party_of
from claimclock.states.assessment import Assessment
from claimclock.states.claim import Claim
from claimclock.states.facts import Facts
from claimclock.states.history import voided
from claimclock.states.owed import penalty_through
from claimclock.store.bank_tables import payment_orders
from claimclock.store.claims import Store, Stored
from claimclock.store.restrictions import WHOLE, Sight
from claimclock.store.tables import claims

UNCONFIRMED = Text(
    "Получатель или реквизиты изменены, и руководитель этого ещё не подтвердил.",
    "A payee or their details have changed, and no supervisor has confirmed it yet.",
)
DEFERRED = Text("Выплата отсрочена.", "The payout is deferred.")
NO_DETAILS = Text("Нет банковских реквизитов.", "There are no bank details.")
_UNKNOWN = Text("В полисе нет получателя с таким именем.", "The policy names no such payee.")
_NO_INN = Text("Для платежа организации нужен её ИНН.", "A payment to a company needs its INN.")
_UNWRITABLE = Text(
    "Имя получателя или банка длиннее 160 знаков или содержит буквы, которых нет в кодировке банка.",
    "The payee's or the bank's name is over 160 characters, or has letters that the bank's encoding lacks.",
)
_REVALUE = Text("Сначала пересчитайте акт по сегодняшнему курсу.", "Revalue the act at today's rate first.")
_LENDER_FIRST = Text("Сначала нужно заплатить кредитору.", "The lender must be paid first.")
_NO_VAT = ". НДС не облагается"


class Due(NamedTuple):
    """What one payee of a claim is owed. With a `hold` it cannot be ordered; with `warnings`, only on purpose."""

    claim_id: str
    claim_number: str
    payee: Payee
    amount: Decimal
    recipient: Side | None
    purpose: str
    deadline: date | None
    daily_cost: Decimal
    hold: Text | None
    warnings: list[Text]
    order: Order | None  # The one that is already with the bank.

    @property
    def token(self) -> str:
        """Names this sum to these details, so that nobody orders what they have not seen."""
        seen = f"{self.payee.key}|{self.amount:.2f}|{self.recipient and self.recipient.as_json()}"
        return f"{self.claim_id}:{sha256(seen.encode()).hexdigest()[:16]}"

    @property
    def name(self) -> str:
        return self.recipient.name if self.recipient else self.payee.name


def todays_party(facts: Facts, payee: Payee) -> Party | Lender | None:
    return party_of(payee, facts.policy, [each for change in facts.successions for each in change.payees])


def all_dues(store: Store, connection: Connection, now: datetime, sight: Sight = WHOLE) -> list[Due]:
    """The earliest deadline first, and among equals the costliest. A claim's payees stay together, the lender first."""
    is_owed = (claims.c.urgency.is_not(None), claims.c.outstanding > 0, sight.over(claims.c.serial))
    orders = defaultdict(list)
    for order in find_orders(connection, *is_owed):
        orders[order.claim_id].append(order)
    owed = connection.scalars(select(claims.c.id).where(*is_owed).order_by(claims.c.serial)).all()
    found = filter(
        None, (dues_of(store.assess(store.load(connection, each), now), each, orders[each]) for each in owed)
    )
    ranked = sorted(found, key=lambda dues: (dues[0].deadline or date.max, -sum(each.daily_cost for each in dues)))
    return [due for dues in ranked for due in dues]


def orders_of(connection: Connection, stored: Stored) -> list[Order]:
    return find_orders(connection, payment_orders.c.claim == stored.row.serial)


def dues_of(assessment: Assessment, claim_id: str, orders: Sequence[Order]) -> list[Due]:
    facts, found = assessment.facts, list[Due]()
    if facts.cancelled or not facts.unpaid():
        return found
    deadlines = (each for each in assessment.deadlines if each.name in ("payout", "award") and each.is_ticking)
    deadline = min((each.due.day for each in deadlines if each.due), default=None)
    cost = _cost_of_a_day(assessment, deadline)
    for payee in (each for each in facts.payees() if facts.due_to(each) > 0):
        amount, party = facts.due_to(payee), todays_party(facts, payee)
        own = [each for each in orders if each.payee == payee.key]
        order = next((each for each in own if each.status in UNSETTLED or lost_its_entry(each, assessment.claim)), None)
        hold = _already_ordered(order) if order else next(_holds(assessment, party, found), None)
        due = Due(
            claim_id=claim_id,
            claim_number=facts.report.number or claim_id,
            payee=payee,
            amount=amount,
            recipient=_side_of(party),
            purpose=purpose_of(facts, payee),
            deadline=deadline,
            daily_cost=to_kopecks(Fraction(cost) * Fraction(amount) / Fraction(facts.unpaid())),
            hold=hold or _still_with_the_bank(facts, orders),
            warnings=assessment.payment_warnings,
            order=order,
        )
        found.append(due)
    return found


def lost_its_entry(order: Order, claim: Claim) -> bool:
    """The money has left, though its payment was voided in the journal."""
    return order.status == "paid" and order.entry in voided(claim.entries)


def why_recall(assessment: Assessment, order: Order) -> Text | None:
    """Why an order that awaits its debit would not be made today."""
    facts = assessment.facts
    payee = next((each for each in facts.payees() if each.key == order.payee), None)
    if facts.cancelled or not payee or facts.due_to(payee) < order.amount:
        return Text("Эта сумма получателю больше не причитается.", "The payee is no longer owed this sum.")
    if _side_of(todays_party(facts, payee)) != order.recipient:
        return Text("Реквизиты получателя с тех пор изменились.", "The payee's details have changed since.")
    return _claims_hold(assessment)


def _claims_hold(assessment: Assessment) -> Text | None:
    if any(each.review.payees for each in assessment.to_confirm):
        return UNCONFIRMED
    return DEFERRED if assessment.facts.open_deferrals(assessment.today, "payout") else None


def _holds(assessment: Assessment, party: Party | Lender | None, earlier: list[Due]) -> Iterator[Text]:
    facts, side = assessment.facts, _side_of(party)
    if hold := _claims_hold(assessment):
        yield hold
    if not side:
        yield NO_DETAILS if party else _UNKNOWN
    elif side.is_company and not side.inn:
        yield _NO_INN
    elif not fits_the_file(side):
        yield _UNWRITABLE
    rule = facts.rulebook.settlement.currency
    follows_the_rate = rule and rule.rate_day == "payment" and any(act.rate for act in facts.open_acts())
    if follows_the_rate and not any(
        name == "revalue_act" and at.day == assessment.today for name, at in facts.happened
    ):
        yield _REVALUE
    if any(each.payee.role == "lender" and each.hold and not each.order for each in earlier):
        yield _LENDER_FIRST


def _already_ordered(order: Order) -> Text:
    if order.status == "ordered":
        return Text("Поручение № {n} уже выдано.", "Order {n} is already made.", n=order.number)
    return Text(
        "Поручение № {n} списано банком, но в журнале дела этой выплаты нет.",
        "The bank has debited order {n}, but the claim's journal does not have that payment.",
        n=order.number,
    )


def _still_with_the_bank(facts: Facts, orders: Sequence[Order]) -> Text | None:
    """A debt that has passed to another payee must not go out to both."""
    owed = {each.key: facts.due_to(each) for each in facts.payees()}
    stale = (each for each in orders if each.status in UNSETTLED and owed.get(each.payee, ZERO) < each.amount)
    if not (order := next(stale, None)):
        return None
    return Text(
        "Сначала разберитесь с поручением № {n} другому получателю.",
        "Settle or cancel order {n}, to another payee, first.",
        n=order.number,
    )


def _side_of(party: Party | Lender | None) -> Side | None:
    if not party or not party.bank:
        return None
    is_company = isinstance(party, Lender) or party.kind == "company"
    return Side(name=party.name, inn=party.inn, bank=party.bank, is_company=is_company)


def fits_the_file(side: Side) -> bool:
    return all(len(name) <= LONGEST_NAME and can_be_written(name) for name in (side.name, side.bank.name))


def _cost_of_a_day(assessment: Assessment, deadline: date | None) -> Decimal:
    """What the next day of delay adds to the penalty."""
    if not deadline or not assessment.facts.acts:
        return ZERO
    last = max(deadline, assessment.today)
    was, then = (penalty_through(assessment.facts, assessment.debts, day).amount for day in (last, last + DAY))
    return then - was


def purpose_of(facts: Facts, payee: Payee) -> str:
    """The claim's number comes first, and what does not fit is left out from the end."""
    policy, lender = facts.policy, facts.policy.lender if payee.role == "lender" else None
    owing = [act for act in facts.open_acts() if act.dues.get(payee.key)]
    what = "Выплата" if any(act.award for act in owing) else "Страховое возмещение"
    parts = [f"{what} по делу № {facts.report.number}"]
    parts += (f"решение № {act.award.reference}" for act in owing if act.award)
    if lender and lender.loan_number:
        dated = f" от {lender.loan_date:%d.%m.%Y}" if lender.loan_date else ""
        parts.append(f"в погашение кредита № {lender.loan_number}{dated}")
    parts.append(f"договор страхования № {policy.number}")
    while len(", ".join(parts) + _NO_VAT) > LONGEST_PURPOSE:
        parts.pop()
    return (", ".join(parts) + _NO_VAT).encode(ENCODING, "replace").decode(ENCODING)
