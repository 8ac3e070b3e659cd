"""Erases a closed claim from the database, in one transaction. `activities.erasure` sees to what lingers after it."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, func, select

from claimclock.basics.text import Language, Text, roubles
from claimclock.money.policy import Policy
from claimclock.states.assessment import Assessment
from claimclock.states.claim import Claim
from claimclock.states.erasure import erased, erased_policy
from claimclock.states.refusals import Refusal, Refused
from claimclock.store import access_log, claims
from claimclock.store.access_log import COMMAND_LINE, Access
from claimclock.store.bank_tables import payment_orders, statement_lines
from claimclock.store.claims import Store, Stored
from claimclock.store.diary_tables import tasks
from claimclock.store.erasure_tables import unfinished_erasures
from claimclock.store.message_tables import messages
from claimclock.store.privacy.belongings import erase_belongings
from claimclock.store.privacy.mentions import Mentions, find_mentions, people_of, plain
from claimclock.store.rows import searchable
from claimclock.store.tables import Record, attachments, outbox, papers, policies
from claimclock.store.tables import claims as claim_rows

PARTS = {
    "people": Text("Данные участников", "People and companies"),
    "entries": Text("Записи журнала (удаляется только текст)", "Journal entries that lose their text"),
    "files": Text("Файлы", "Files"),
    "documents": Text("Документы", "Documents"),
    "letters": Text("Письма", "Letters"),
    "messages": Text("Сообщения и звонки", "Messages and calls"),
    "tasks": Text("Задачи", "Tasks"),
    "bank_records": Text("Реквизиты в поручениях и выписках", "Details in orders and statements"),
    "inbox": Text("Сообщения во входящих и в архиве", "Messages in the inbox and its archive"),
    "staff_letters": Text("Тексты писем сотрудникам", "Texts of letters to staff"),
    "imports": Text("Сохранённые файлы импорта", "Files kept from imports"),
}


@dataclass(frozen=True)
class Erasure:
    """What goes, or has gone. `cautions` say why the claim may still be needed; `kept_for` share its policy."""

    row: Record
    counts: dict[str, int]
    cautions: list[Text]
    kept_for: list[str]
    mentions: Mentions

    def as_json(self, language: Language) -> dict[str, Any]:
        return {
            "id": self.row.id,
            "number": self.row.number,
            "removes": self.counts,
            "cautions": [each.to(language) for each in self.cautions],
            "policy_kept_for": self.kept_for,
        }


def plan_erasure(store: Store, claim: str, now: datetime) -> Erasure | None:
    """Changes nothing. None if the claim is erased already."""
    with store.db.read() as connection:
        stored = store.load(connection, claims.find_id(connection, claim))
        if stored.row.erased_at:
            return None
        _require_closed(stored)
        mentions = find_mentions(connection, stored)
        cautions = list(reasons_to_keep(connection, stored.row, store.assess(stored, now)))
        if mentions.unread:
            words = ("Во входящих ждут сообщения об этом деле или от этих людей: {n}.",
                     "Messages about it, or from its people, wait in the inbox: {n}.")  # fmt: skip
            cautions.append(Text(*words, n=len(mentions.unread)))
        kept_for = [each.number for each in _unerased_siblings(connection, stored.row)]
        return Erasure(stored.row, _counts(connection, stored, mentions), cautions, kept_for, mentions)


def erase(
    store: Store, plan: Erasure, by: str, now: datetime, address: str = COMMAND_LINE, *, wary: bool = False
) -> bool:
    """False if someone else was first or, when `wary`, if a reason to keep the claim has come up since the plan."""
    with store.db.write() as connection:
        stored = store.load(connection, plan.row.id, for_update=True, even_erased=True)
        row = stored.row
        if row.erased_at or (wary and any(reasons_to_keep(connection, row, store.assess(stored, now)))):
            return False
        _require_closed(stored)
        # On PostgreSQL this waits for whoever is adding a file or a letter without the policy's lock.
        connection.execute(select(claim_rows.c.serial).where(claim_rows.c.serial == row.serial).with_for_update())
        erase_belongings(connection, row.serial, plan.mentions)
        claims.replace_journal(connection, row.serial, bare := erased(stored.claim))
        _erase_policy(store, connection, row, stored.claim)
        listed = {"holder": bare.facts.policy.holder.name, "search": searchable(row.number, row.policy_number)}
        at_rest = {"told": "[]", "wake_at": None, "stale": 0, "to_confirm": None}
        claims.change_row(connection, row, listed | at_rest | {"erased_at": now, "erased_by": by})
        connection.execute(unfinished_erasures.insert(), {"claim": row.serial})
        access_log.record(connection, Access(now, by, "erase", address, row.id))
    return True


def _require_closed(stored: Stored) -> None:
    if not stored.claim.facts.closed:
        reason = Text("Дело {number} не закрыто.", "Claim {number} is not closed.", number=stored.row.number)
        remedy = Text("Данные удаляют только из закрытого дела.", "Only a closed claim is erased.")
        raise Refused(Refusal("not_closed", reason, remedy), "erase", len(stored.claim.entries))


def reasons_to_keep(connection: Connection, row: Record, assessment: Assessment) -> Iterator[Text]:
    facts = assessment.facts
    if facts.disputes or facts.awards:
        yield Text("По делу был спор в суде или у финансового уполномоченного.", "The claim has had a dispute.")
    if facts.recoveries:
        yield Text("По делу есть суброгация.", "The claim has a recovery.")
    if owed := facts.unsettled() + assessment.penalty_owed:
        yield Text("Страховщик ещё должен {sum}.", "The insurer still owes {sum}.", sum=roubles(owed))
    if assessment.overpaid or any(not found.done for found in facts.found):
        yield Text("Заявитель ещё должен вернуть деньги.", "The claimant has yet to return money.")
    if assessment.to_confirm:
        yield Text(
            "Записей, не подтверждённых руководителем: {n}. После удаления данных подтвердить их будет нельзя.",
            "Entries that await a supervisor's confirmation: {n}. After an erasure they cannot get it.",
            n=len(assessment.to_confirm),
        )
    unsettled = (
        (payment_orders, ("ordered", "debited")),
        (statement_lines, ("pending", "refused", "proposed", "doubtful")),
    )
    if any(_count(connection, table, row.serial, table.c.status.in_(open_)) for table, open_ in unsettled):
        yield Text("Не закрыто поручение или строка выписки.", "An order or a statement's line is not settled.")
    if _count(connection, tasks, row.serial, tasks.c.status == "open"):
        yield Text("Есть невыполненные задачи.", "It has open tasks.")


def _count(connection: Connection, table: Table, serial: int, *which: ColumnElement[bool]) -> int:
    return connection.execute(select(func.count()).where(table.c.claim == serial, *which)).scalar_one()


def _counts(connection: Connection, stored: Stored, mentions: Mentions) -> dict[str, int]:
    def own(table: Table) -> int:
        return _count(connection, table, stored.row.serial)

    return {
        "people": len({plain(each.name) for each in people_of(stored.claim)}),
        "entries": len(stored.claim.entries),
        "files": own(attachments),
        "documents": own(papers),
        "letters": own(outbox),
        "messages": own(messages),
        "tasks": own(tasks),
        "bank_records": own(payment_orders) + own(statement_lines) + len(mentions.statement_lines),
        "inbox": len(mentions.messages),
        "staff_letters": len(mentions.staff_letters),
        "imports": len(mentions.imports) + len(mentions.portfolio_uploads),
    }


def _unerased_siblings(connection: Connection, row: Record) -> Sequence[Record]:
    """The latest first."""
    others = (claim_rows.c.policy == row.policy, claim_rows.c.serial != row.serial, claim_rows.c.erased_at.is_(None))
    query = select(claim_rows.c.id, claim_rows.c.number).where(*others)
    return connection.execute(query.order_by(claim_rows.c.serial.desc()).limit(20)).all()


def _erase_policy(store: Store, connection: Connection, row: Record, claim: Claim) -> None:
    """While another claim needs the policy, it loses only the contacts that came with this one."""
    terms = Policy.read(
        json.loads(connection.scalars(select(policies.c.terms).where(policies.c.id == row.policy)).one())
    )
    if not (siblings := _unerased_siblings(connection, row)):
        claims.update_policy(connection, row.policy, erased_policy(terms, claim))
    elif terms == claim.facts.policy:
        claims.update_policy(connection, row.policy, store.load(connection, siblings[0].id).claim.facts.policy)
