"""A list of claims on the terminal."""

from collections.abc import Iterable
from datetime import UTC, datetime
from decimal import Decimal
from typing import cast

from claimclock.basics.errors import BadInput, unknown
from claimclock.basics.text import Text
from claimclock.cli.options import print_json, say
from claimclock.cli.tables import cell, print_table
from claimclock.states.assessment import TURN_TITLES
from claimclock.states.state import STATE_TITLES, State
from claimclock.store import lists
from claimclock.store.claims import Store
from claimclock.store.rows import due_of

HEADINGS = (
    Text("Дело", "Claim"),
    Text("Страхователь", "Holder"),
    Text("Состояние", "State"),
    Text("Исполнитель", "Handler"),
    Text("Кого ждём", "Turn"),
    Text("Срок", "Deadline"),
    Text("До", "Due"),
    Text("Дней без движения", "Days idle"),
    Text("Пеня, ₽", "Penalty, ₽"),
)
CANCELLED = Text("Аннулировано", "Cancelled")
TAKEN_OFF = Text("Снято пени, ₽", "Taken off, ₽")


def chosen_filter(views: Iterable[str], state: str | None, handler: str | None, text: str) -> lists.Filter:
    named = tuple(views)
    for view in set(named) - set(lists.VIEWS):
        raise BadInput.at("--view", unknown(Text("неизвестный список", "unknown list"), view, lists.VIEWS))
    if state and state not in list(State):
        raise BadInput.at("--state", unknown(Text("неизвестное состояние", "unknown state"), state, State))
    return lists.Filter(
        views=cast(tuple[lists.View, ...], named),
        state=State(state) if state else None,
        handlers=(handler,) if handler else (),
        text=text,
    )


def show_list(store: Store, chosen: lists.Filter, limit: int, as_json: bool) -> None:
    now = datetime.now(UTC)
    with store.db.read() as connection:
        rows = lists.list_claims(store, connection, chosen, now, limit)
        total = lists.count_claims(store, connection, chosen, now)
        rulebooks = {row.edition: store.edition(connection, row.edition) for row in rows}
    items = [lists.row_json(store, row, now) for row in rows]
    if as_json:
        print_json({"items": items, "total": total})
        return
    to_confirm = "to_confirm" in chosen.views
    print_table(
        None,
        (*HEADINGS, TAKEN_OFF) if to_confirm else HEADINGS,
        (
            (
                row.number,
                row.holder,
                CANCELLED if item["cancelled"] else STATE_TITLES[State(row.state)],
                row.handler,
                TURN_TITLES.get(row.turn),
                row.deadline and rulebooks[row.edition].deadline_title(row.deadline),
                cell(due_of(row), "bold red" * item["overdue"]),
                cell(item["days_idle"], "yellow" * item["stalled"]),
                Decimal(item["penalty"]),
                *([row.to_confirm] if to_confirm else ()),
            )
            for row, item in zip(rows, items, strict=True)
        ),
    )
    say(Text("Показано {shown} из {total}.", "Showing {shown} of {total}.", shown=len(rows), total=total))
