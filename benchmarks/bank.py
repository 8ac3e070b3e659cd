"""Reading a bank statement of two sizes: parsing, matching and storing. Each payment is then one ordinary step."""

import time
from datetime import UTC, datetime

from benchmarks.rig import EIGHT_STEPS, add_staff, sample_case, scratch_settings
from benchmarks.seeding import seed
from claimclock.bank import orders, statements
from claimclock.bank.dues import all_dues
from claimclock.bank.statement_file import read_statement
from claimclock.store.claims import Store

SIZES, RUNS, ROWS_AN_ORDER = (1_000, 10_000), 2, 50
# Invented, with right check digits.
BANK = {"account": "40817810400000000001", "bic": "049999101", "name": "Банк", "correspondent": "30101810800000000101"}
OURS = "40701810400000000777"
INSURER = {"name": "Образец", "inn": "9900000017", "account": OURS, "bic": BANK["bic"], "bank": BANK["name"]}


def statement_of(store: Store, rows: int, now: datetime) -> bytes:
    """One row in fifty is the debit of an order; the rest are premiums, each searched for a claim."""
    policy = {"rulebook": "rossiya-household", "holder": {"name": "Анна Примерова", "bank": BANK}}
    seed(
        store,
        (sample_case(n, now.replace(microsecond=0), EIGHT_STEPS[:6], **policy) for n in range(rows // ROWS_AN_ORDER)),
    )
    now = datetime.now(UTC)
    with store.db.read() as connection:
        tokens = [each.token for each in all_dues(store, connection, now)]
    day, text = f"{now.astimezone(store.settings.zone):%d.%m.%Y}", ""
    for start in range(0, len(tokens), orders.MOST_IN_A_FILE):
        file = orders.make_orders(store, tokens[start : start + orders.MOST_IN_A_FILE], "supervisor", now)
        text += orders.order_file(store, file or 0, now).content(store.settings).decode("cp1251")
    premiums = (
        f"СекцияДокумент=Платежное поручение\nНомер={n}\nДата={day}\nСумма={1000 + n}\nПлательщикСчет=40817810{n:012}\n"
        f"Плательщик1=Плательщик {n}\nПолучательСчет={OURS}\nНазначениеПлатежа=Премия, полис ИФ-{n}\nКонецДокумента\n"
        for n in range(rows - len(tokens))
    )
    debited = text.replace("КонецДокумента", f"ДатаСписано={day}\nКонецДокумента").rpartition("КонецФайла")[0]
    return f"{debited}{''.join(premiums)}КонецФайла\n".encode("cp1251")


def seconds_to_read(rows: int) -> float:
    given = {f"insurer_{name}": value for name, value in (INSURER | {"correspondent": BANK["correspondent"]}).items()}
    with scratch_settings(**given) as settings:
        store = Store(settings)
        add_staff(store)
        content = statement_of(store, rows, datetime.now(UTC))
        started = time.process_time()
        statements.take_in(store, read_statement(content), "kl_to_1c.txt", "supervisor", datetime.now(UTC))
        took = time.process_time() - started
        assert len(statements.waiting_lines(store)) == rows // ROWS_AN_ORDER
        store.db.close()
    return took


def main() -> None:
    small, large = (min(seconds_to_read(rows) for _ in range(RUNS)) for rows in SIZES)
    print(f"{SIZES[0]:,} rows: {small:.2f} s; {SIZES[1]:,} rows: {large:.2f} s of CPU; {large / small:.1f} times")
