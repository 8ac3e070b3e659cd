"""`claimclock bank ...`: write payment orders for the bank, and read its statements."""

from collections import Counter
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.text import Text, joined
from claimclock.cli.claim import SHELL_USER, UserOption
from claimclock.cli.options import REFUSED, JsonFlag, Lang, LangOption, language, print_json, say
from claimclock.store.private_files import write_private

if TYPE_CHECKING:
    from claimclock.activities.messages import Caller
    from claimclock.bank.dues import Due
    from claimclock.bank.orders import OrderFile
    from claimclock.bank.records import StatementLine
    from claimclock.store.claims import Store

app = typer.Typer(help="Write payment orders for the bank, and read its statements.", no_args_is_help=True)
LineNumber = Annotated[int, typer.Argument(metavar="LINE", help="The line's id, which `bank statement` gives.")]
_CLAIM, _SUM, _PAYEE = Text("Дело", "Claim"), Text("Сумма", "Amount"), Text("Получатель", "Payee")


@app.command()
def orders(
    file: Annotated[Path, typer.Argument(help="The file to write, such as 1c_to_kl.txt. A PDF is put beside it.")],
    claim: Annotated[
        list[str] | None, typer.Option(help="Only this claim, even if it has warnings. May be repeated.")
    ] = None,
    again: Annotated[int | None, typer.Option(metavar="N", help="Order nothing: write file N once more.")] = None,
    user: UserOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Order all that can be paid, as a 1CClientBankExchange file and a printable instruction."""
    from claimclock.bank.orders import MOST_IN_A_FILE, make_orders, order_file, payer_of
    from claimclock.cli.stores import existing_store

    store, now = existing_store(), datetime.now(UTC)
    by, dues = _caller(store, user).login, list["Due"]()
    if not (number := again):
        payer_of(store.settings)
        dues = _dues(store, claim or [], now)
        if ready := [each.token for each in dues if not each.hold and (claim or not each.warnings)]:
            _require_free(file)
            number = make_orders(store, ready[:MOST_IN_A_FILE], by, now)
    made = order_file(store, number, now) if number else None
    if made:
        _write(store, made, file, by)
    ordered = {(each.claim_id, each.payee) for each in made.live} if made else set()
    left = [(due, _why_left(due)) for due in dues if (due.claim_id, due.payee.key) not in ordered]
    if not as_json:
        _print_orders(made, file, left)
        return
    held = [
        {"claim": due.claim_number, "payee": due.name, "amount": f"{due.amount:.2f}", "reason": why.to(language())}
        for due, why in left
    ]
    print_json({"file": number, "orders": [each.as_json() for each in made.live] if made else [], "held": held})


def _dues(store: "Store", names: list[str], now: datetime) -> list["Due"]:
    from claimclock.bank.dues import all_dues
    from claimclock.store.claims import find_id

    with store.db.read() as connection:
        chosen = {find_id(connection, name) for name in names}
        return [each for each in all_dues(store, connection, now) if not chosen or each.claim_id in chosen]


def _why_left(due: "Due") -> Text:
    if due.warnings and not due.hold:
        return joined([*due.warnings, Text("Чтобы заплатить, укажите --claim.", "To pay it, name it with --claim.")])
    return due.hold or Text("Не вошло в этот файл; повторите команду.", "Not in this file; run the command again.")


def _require_free(file: Path) -> None:
    """Before anything is ordered. The file that is there may not have gone to the bank yet."""
    if file.exists() and file.stat().st_size:
        cause = Text(
            "файл уже есть; уберите его, когда он отправлен в банк, или задайте другое имя",
            "is already there; remove it once it has gone to the bank, or give another name",
        )
        raise BadInput.at(str(file), cause)
    file.touch(0o600)


def _write(store: "Store", made: "OrderFile", file: Path, by: str) -> None:
    from sqlalchemy import select

    from claimclock.bank.instruction import instruction_pdf
    from claimclock.cli.stores import note_access
    from claimclock.store.tables import claims

    content = made.content(store.settings)
    _require_free(file)
    held = select(claims.c.serial).where(claims.c.serial.in_({each.claim for each in made.live}))
    note_access(store, by, "export", command="bank orders", held=held)
    write_private(file, content)
    write_private(_printed(file), instruction_pdf(made, store.settings.insurer, store.settings.language))


def _printed(file: Path) -> Path:
    return file.with_name(f"{file.name}.pdf")


def _print_orders(made: "OrderFile | None", file: Path, left: list[tuple["Due", Text]]) -> None:
    from claimclock.cli.tables import print_table

    if made:
        rows = ((each.id, each.claim_number, each.recipient.name, each.amount) for each in made.live)
        print_table(Text("Поручения", "Orders"), [Text("№", "Order"), _CLAIM, _PAYEE, _SUM], rows)
    reasons = ((due.claim_number, due.name, due.amount, why) for due, why in left)
    print_table(Text("Без нового поручения", "Not ordered"), [_CLAIM, _PAYEE, _SUM, Text("Почему", "Why")], reasons)
    if not made:
        say(Text("Новых поручений нет, файл не записан.", "There is nothing to order, so no file was written."))
        return
    values = {"n": str(made.id), "file": file, "pdf": _printed(file)}
    say(
        Text(
            "Файл № {n} записан в {file}, распоряжение — в {pdf}.",
            "File {n} is in {file}, its instruction in {pdf}.",
            **values,
        )
    )


@app.command()
def cancel(
    order: Annotated[int, typer.Argument(metavar="ORDER", help="The order's id.")],
    reason: Annotated[str, typer.Option(help="Why.")],
    user: UserOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Cancel an order, so that its sum can be ordered again. Recall it at the bank first."""
    from claimclock.bank.orders import Reason, cancel_order
    from claimclock.cli.stores import existing_store

    store = existing_store()
    cancelled = cancel_order(store, order, Reason.read({"reason": reason}), _caller(store, user), datetime.now(UTC))
    if as_json:
        print_json(cancelled.as_json())
        return
    say(Text("Поручение № {n} отменено.", "Order {n} is cancelled.", n=cancelled.number))


@app.command()
def statement(
    file: Annotated[Path, typer.Argument(help="The bank's file, such as kl_to_1c.txt.", readable=False)],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what the file holds.")] = False,
    user: UserOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Record each debit that matches an order, propose returns and recoveries, and list the rest."""
    from claimclock.bank import statements
    from claimclock.bank.statement_file import MOST_BYTES, read_statement
    from claimclock.basics.files import read_bytes
    from claimclock.cli.stores import at_the_desk, existing_store
    from claimclock.store.files import file_name

    try:
        read = read_statement(read_bytes(file, MOST_BYTES))
    except BadInput as error:
        raise ClaimclockError(joined([file, error.text], ": ")) from None
    if dry_run:
        _show([_movement_json(each) for each in read.movements], read.warnings, as_json, {})
        return
    store = existing_store()
    reading = statements.take_in(store, read, file_name(file.name), _caller(store, user).login, datetime.now(UTC))
    if statements.waiting_lines(store):
        at_the_desk(store, statements.record_pending)
    lines = statements.lines_of(store, read)
    counts = {"new": len(lines) - reading.known, "known": reading.known} | Counter[str](each.status for each in lines)
    warnings = [*read.warnings, *statements.foreign_accounts(store, read)]
    _show([_line_json(each) for each in lines], warnings, as_json, counts)


def _movement_json(movement: Any) -> dict[str, Any]:
    words = {name: getattr(movement, name) for name in ("direction", "number", "party", "account", "purpose")}
    return {"date": movement.day.isoformat(), "amount": f"{movement.amount:.2f}"} | words


def _line_json(line: "StatementLine") -> dict[str, Any]:
    outcome = {"id": line.id, "status": line.status, "claim": line.claim_number, "step": line.step_name}
    return _movement_json(line) | outcome | {"note": line.note and line.note.to(language())}


def _show(lines: list[dict[str, Any]], warnings: list[Text], as_json: bool, counts: dict[str, int]) -> None:
    from claimclock.bank.records import LINE_TITLES

    if as_json:
        print_json({"counts": counts, "warnings": [each.to(language()) for each in warnings], "lines": lines})
        return
    # Plain lines, since a table of many thousand rows takes minutes to lay out.
    for line in lines:
        sign = "-" if line["direction"] == "debit" else "+"
        outcome = [line.get("id"), LINE_TITLES.get(line.get("status", "")), line.get("claim"), line.get("step")]
        parts = [*outcome, line["date"], sign + line["amount"], line["party"], line["purpose"], line.get("note")]
        say(joined((part if isinstance(part, Text) else str(part) for part in parts if part), " | "))
    for warning in warnings:
        say(warning)
    if counts:
        say(Text("Новых операций: {new}. Прочитаны раньше: {known}.", "New: {new}. Read before: {known}.", **counts))


@app.command()
def accept(
    line: LineNumber,
    fault: Annotated[str | None, typer.Option(help="For a payment that came back: claimant or insurer.")] = None,
    user: UserOption = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Record a return or a recovery that a statement proposed."""
    from claimclock.bank import statements
    from claimclock.cli.stores import at_the_desk, existing_store

    store = existing_store()
    by = _caller(store, user).login
    taken = at_the_desk(store, lambda desk: statements.accept(desk, line, by, fault))
    _show([_line_json(taken)], [], as_json, {})
    if taken.status != "recorded":
        raise typer.Exit(REFUSED)


@app.command()
def dismiss(line: LineNumber, user: UserOption = None, as_json: JsonFlag = False, lang: LangOption = Lang.en) -> None:
    """Take a statement's line off the list of those that need a person."""
    from claimclock.bank import statements
    from claimclock.cli.stores import existing_store

    store = existing_store()
    _show([_line_json(statements.dismiss(store, line, _caller(store, user).login))], [], as_json, {})


def _caller(store: "Store", login: str | None) -> "Caller":
    from claimclock.activities.messages import Caller
    from claimclock.desk import caller_for
    from claimclock.store.users import Staff

    if not login:
        return Caller(login=SHELL_USER, supervises=True)
    with store.db.read() as connection:
        staff = Staff(connection, datetime.now(store.settings.zone).date())
    staff.require(login, "--user")
    return caller_for(staff.everyone[login])
