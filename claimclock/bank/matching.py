"""What a movement on the account means for the claims. Only a debit that fits an order is acted on unasked."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import Connection, select

from claimclock.bank.records import LineStatus, Order, find_orders
from claimclock.bank.statement_file import Movement
from claimclock.basics.lookalikes import number_key
from claimclock.basics.text import Text, roubles
from claimclock.states.assessment import Assessment
from claimclock.states.steps.recovery import not_yet_got_back
from claimclock.store.bank_tables import payment_orders
from claimclock.store.claims import Store
from claimclock.store.tables import claims, journal

_A_RETURN = re.compile(r"возвр|return", re.IGNORECASE)
_ORDER_NUMBER = re.compile(
    r"(?:\bп[/.\\]? ?п\b\.?|поручени\w*|\bдок\w*\.?)\s*(?:№|No?\.?)?\s*0*(\d{1,6})\b", re.IGNORECASE
)
# They say nothing of who a company is.
_LEGAL_FORMS = {number_key(each) for each in ("ооо", "ао", "пао", "зао", "оао", "ип")}
AT_ONCE = 500
T = TypeVar("T")


class Match(NamedTuple):
    status: LineStatus
    claim: int | None = None
    order: Order | None = None
    step: dict[str, Any] | None = None
    note: Text | None = None


UNRELATED = Match("other")


def in_batches(values: Iterable[T]) -> Iterator[list[T]]:
    listed = list(values)
    return (listed[start : start + AT_ONCE] for start in range(0, len(listed), AT_ONCE))


class Matcher:
    """Looks up what a whole statement needs at once. Give it the debits first, so that their returns find them."""

    def __init__(self, store: Store, connection: Connection, movements: list[Movement], now: datetime) -> None:
        self.store, self.connection, self.now = store, connection, now
        self._assessed: dict[int, Assessment] = {}
        self._ids: dict[int, str] = {}
        self._numbered: dict[str, int] = {}
        credits = [each for each in movements if each.direction == "credit"]
        for keys in in_batches({key for each in credits for key in _possible_numbers(each.purpose)}):
            found = select(claims.c.serial, claims.c.id, claims.c.number_key).where(claims.c.number_key.in_(keys))
            for serial, self._ids[serial], key in connection.execute(found):
                self._numbered[key] = serial
        orders = {each.id: each for each in find_orders(connection, payment_orders.c.status == "ordered")}
        for accounts in in_batches({each.account for each in movements}):
            orders |= {each.id: each for each in find_orders(connection, payment_orders.c.account.in_(accounts))}
        for amounts in in_batches({each.amount for each in credits}):
            orders |= {each.id: each for each in find_orders(connection, payment_orders.c.amount.in_(amounts))}
        self._debited = {each.id for each in orders.values() if each.status in ("debited", "paid", "returned")}
        self._debited |= {each.id for each in orders.values() if each.entry is not None}
        self._by: dict[tuple[Any, ...], list[Order]] = defaultdict(list)
        for order in sorted(orders.values()):
            self._ids[order.claim] = order.claim_id
            for key in (
                ("number", order.number),
                ("purpose", _squeezed(order.purpose)),
                ("account", order.account),
                ("claim", order.claim),
            ):
                self._by[key].append(order)

    def match(self, movement: Movement) -> Match:
        return self._debit(movement) if movement.direction == "debit" else self._credit(movement)

    def _debit(self, debit: Movement) -> Match:
        """Some banks give an order a number of their own; then its purpose, which names the claim, must be intact."""
        worded = [each for each in self._by["purpose", _squeezed(debit.purpose)] if each.payer_account == debit.ours]
        numbered = [
            each
            for each in self._by["number", debit.number]
            if each.payer_account == debit.ours
            and (each in worded or (each.account == debit.account and each.day <= debit.day))
        ]
        worded = [each for each in worded if each.day <= debit.day]
        waiting = [each for each in worded if each.status == "ordered" and each.id not in self._debited]
        for order in (*numbered, *([] if numbered else [*waiting, *worded])):
            if (order.account, order.amount) != (debit.account, debit.amount):
                continue
            if order.id in self._debited:
                note = Text("Поручение № {n} списано повторно.", "Order {n} has been debited again.", n=order.number)
                return Match("doubtful", order.claim, order, note=note)
            self._debited.add(order.id)
            step = {"step": "record_payment", "payee": self._payee(order), "reference": order.reference}
            note = Text("Банк исполнил отменённое поручение.", "The bank paid an order that had been cancelled.")
            return Match(
                "pending", order.claim, order, _dated(step, debit), note if order.status == "cancelled" else None
            )
        if alike := [*numbered, *waiting, *worded]:
            order = alike[0]
            note = Text(
                "Похоже на поручение № {n} на {sum}, но сумма или счёт другие.",
                "Like order {n} for {sum}, but the sum or the account differs.",
                n=order.number,
                sum=roubles(order.amount),
            )
            return Match("doubtful", order.claim, order, note=note)
        return UNRELATED

    def _payee(self, order: Order) -> str:
        """The role "beneficiary" would also take in the heirs of one."""
        if order.payee != "beneficiary":
            return order.payee
        payees = self._claim(order.claim).facts.payees()
        return next((each.name for each in payees if each.key == order.payee), order.recipient.name)

    def _credit(self, credit: Movement) -> Match:
        numbers = {key: self._numbered[key] for key in _possible_numbers(credit.purpose) if key in self._numbered}
        named = set(numbers.values())
        from_payee = [each for each in self._by["account", credit.account] if self._went_before(each, credit)]
        cited = [each for number in _ORDER_NUMBER.findall(credit.purpose) for each in self._by["number", number]]
        on_named = [each for claim in named for each in self._by["claim", claim]]
        says_return = bool(_A_RETURN.search(credit.purpose))
        senders = {each.claim for each in from_payee}
        # The surest signs come first.
        for found in (
            self._bounces(credit, cited if says_return else []),
            self._recoveries(credit, named & self._liable_for(credit.party), by_name=True),
            self._returns(credit, (named & senders) or senders),
            self._bounces(credit, [*from_payee, *(on_named if says_return else [])]),
            self._returns(credit, named if says_return else set()),
            self._recoveries(credit, named, by_name=False),
            self._returns(credit, named),
            self._recoveries(credit, self._liable_for(credit.party), by_name=True),
        ):
            if matches := list(found):
                return self._one_of(credit, matches)
        # A short number in a purpose is more often an invoice's than a claim's.
        surely = {serial for key, serial in numbers.items() if not key.isdecimal()}
        if related := sorted(surely or (senders if says_return else ())):
            note = Text(
                "Связано с делом, но дело таких денег не ждёт.", "It points to a claim that expects no such sum."
            )
            return Match("doubtful", related[0], note=note)
        return UNRELATED

    def _one_of(self, credit: Movement, matches: list[Match]) -> Match:
        first, step = matches[0], matches[0].step or {}
        assert first.claim
        if len(matches) > 1:
            numbers = sorted({self._claim(each.claim).facts.report.number or "" for each in matches if each.claim})
            note = Text(
                "Подходит к нескольким платежам по делам: {n}.", "It fits several payments, on: {n}.", n=numbers[:10]
            )
            return Match("doubtful", first.claim, note=note)
        since = first.order.day if first.order else credit.day
        if any(
            (each.step.step, getattr(each.step, "amount", None)) == (step["step"], credit.amount)
            and since <= each.at.day
            and (not first.order or each.entry.index >= first.order.entries)
            for each in self._claim(first.claim).claim.events
        ):
            note = Text(
                "В журнале уже есть такая запись на эту сумму.", "The journal already has such a step for this sum."
            )
            return first._replace(note=note)
        return first

    def _went_before(self, order: Order, credit: Movement) -> bool:
        return order.id in self._debited and order.status != "returned" and order.day <= credit.day

    def _bounces(self, credit: Movement, orders: list[Order]) -> Iterator[Match]:
        for order in dict.fromkeys(orders):
            if order.amount == credit.amount and self._went_before(order, credit):
                reference = f"№ {credit.number[:60]} от {credit.dated:%d.%m.%Y}, возврат {order.reference}"
                step = {"step": "record_bounce", "payee": self._payee(order), "reference": reference}
                yield Match("proposed", order.claim, order, _dated(step, credit))

    def _returns(self, credit: Movement, serials: set[int]) -> Iterator[Match]:
        for serial in sorted(serials):
            claim = self._claim(serial)
            if 0 < credit.amount <= max(claim.overpaid, sum(each.owed - each.returned for each in claim.facts.found)):
                yield Match("proposed", serial, step=_dated({"step": "record_return"}, credit))

    def _recoveries(self, credit: Movement, serials: set[int], *, by_name: bool) -> Iterator[Match]:
        payer = _words(credit.party)
        for serial in sorted(serials):
            facts = self._claim(serial).facts
            for recovery in facts.recoveries.values():
                fits = _words(recovery.liable) <= payer or not by_name
                if fits and recovery.outcome != "recovered" and 0 < credit.amount <= not_yet_got_back(facts):
                    step = {"step": "record_recovery", "liable": recovery.liable}
                    yield Match("proposed", serial, step=_dated(step, credit))

    def _liable_for(self, party: str) -> set[int]:
        words = _words(party)
        return {serial for word in words for name, serial in self._liable.get(word, ()) if name <= words}

    @cached_property
    def _liable(self) -> dict[str, list[tuple[set[str], int]]]:
        """Everyone named as liable, under the longest word of their name."""
        query = select(journal.c.body, claims.c.serial, claims.c.id).join_from(journal, claims)
        found = defaultdict(list)
        for body, serial, claim_id in self.connection.execute(query.where(journal.c.body.like('%"name_liable"%'))):
            step, self._ids[serial] = json.loads(body), claim_id
            if words := _words((step.get("replacement") or step).get("liable", "")):
                found[max(sorted(words), key=len)].append((words, serial))
        return found

    def _claim(self, serial: int) -> Assessment:
        if serial not in self._assessed:
            self._assessed[serial] = self.store.assess(self.store.load(self.connection, self._ids[serial]), self.now)
        return self._assessed[serial]


def _dated(step: dict[str, Any], movement: Movement) -> dict[str, Any]:
    return step | {"at": movement.day.isoformat(), "amount": str(movement.amount)}


def _squeezed(purpose: str) -> str:
    """Banks change case, spacing and the sign №."""
    return re.sub(r"[\W_]+", "", purpose.replace("N", "№").casefold())


def _possible_numbers(purpose: str) -> set[str]:
    words = [word.strip(".:") for word in re.split(r"[\s,;()«»\"№#]+", purpose[:420])]
    pairs = map(" ".join, pairwise(words))
    return {number_key(each) for each in (*words, *pairs) if re.search(r"\d\S*$", each)}


def _words(name: str) -> set[str]:
    """Initials are left out."""
    return {word for word in re.findall(r"\w{2,}", number_key(name)) if word not in _LEGAL_FORMS}
