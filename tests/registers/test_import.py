import asyncio
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from itertools import count

import pytest
from sqlalchemy import event, select

from claimclock.basics.errors import Conflict, NotFound
from claimclock.registers.importing import batches, jobs, whole_file
from claimclock.registers.importing.jobs import Run
from claimclock.registers.reading.options import Options
from claimclock.registers.reading.register import Register
from claimclock.states.steps import read_step
from claimclock.store import claims, tables, users
from tests.registers.support import NOW, SAMPLE, audited, counts, faults, imported, register, row, rows_of, shown
from tests.support.cases import HOLDER, unpaid_act
from tests.support.locks import until_a_writer_waits
from tests.support.mail import eventually


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(whole_file, "CLAIMS_A_BATCH", 3)
    monkeypatch.setattr(whole_file, "GAP_SECONDS", 0)


def record(store, number, step):
    with store.db.write() as connection:
        stored = store.load(connection, claims.find_id(connection, number), for_update=True)
        claims.append(connection, stored.row.serial, [stored.claim.take(read_step(step), NOW, None, stored.others)])
        claims.rewrite_row(connection, stored.row, store.assess(stored, NOW), {})


def test_an_import_agrees_with_the_audit_and_a_second_adds_nothing(each_store):
    summary = imported(each_store, SAMPLE.encode())
    assert (counts(summary), summary.breaches, summary.overdue, summary.watched) == ((6, 0, 0, 0), 3, 2, 4)
    expected = {each.number: (each.state, each.indemnity) for each in audited(SAMPLE.encode()).findings}
    rows = rows_of(each_store)
    assert {each.number: (each.state, each.indemnity) for each in rows} == expected
    assert all((each.stale, each.wake_at) == (each.state != "closed", None) for each in rows)
    assert "breach:payout:1" in json.loads(next(each.told for each in rows if each.number == "ОБР-1/25"))
    journal = rows_of(each_store, "journal")
    assert len(journal) == summary.steps + 6
    assert counts(imported(each_store, SAMPLE.encode())) == (0, 0, 6, 0)
    assert rows_of(each_store, "journal") == journal
    (letter,) = rows_of(each_store, "outbox")
    assert (letter.kind, letter.recipient) == ("import_summary", "supervisor@example.org")
    assert "ОБР-1/25" in letter.text and "279,30" in letter.text


def test_a_dry_run_says_the_same_and_writes_no_claim(store, small_batches):
    content = register(*(row(str(n), policy_number="П-1") for n in range(7)))
    dry = imported(store, content, dry_run=True)
    assert rows_of(store) == rows_of(store, "outbox") == rows_of(store, "policies") == []
    # The sum insured is spent by the fifth claim, in the second batch.
    assert counts(dry) == (5, 0, 0, 2)
    assert imported(store, content).as_json("en") == dry.as_json("en")


def test_a_later_register_adds_its_new_steps_and_claims(each_store):
    imported(each_store, register(row(sign_act=None, assess_loss=None), row("У-2")))
    later = register(row(assess_loss=None, record_payment="2025-03-12"), row("У-2"), row("У-3"))
    summary = imported(each_store, later)
    assert (counts(summary), summary.steps) == ((1, 1, 1, 0), 3 + 5)
    closed = next(each for each in rows_of(each_store) if each.number == "У-1")
    assert (closed.state, str(closed.closed_on), closed.stale) == ("closed", "2025-03-12", 2)
    assert counts(imported(each_store, later)) == (0, 0, 3, 0)


@pytest.mark.parametrize(
    ("cells", "column", "said"),
    [
        ({"sign_act": "2025-03-12"}, "sign_act", "the stored claim has 11 Mar 2025, this row 12 Mar 2025"),
        ({"amount": "1"}, "amount", "the stored claim has 200,000.00 ₽, this row 1.00 ₽"),
        ({"peril": "water"}, "peril", "the stored claim has 'fire', this row 'water'"),
        ({"notified_at": "2025-03-03T11:00"}, "notified_at", "10:00"),
        ({"sum_insured": "5"}, "sum_insured", "the stored claim has '1000000.00', this row '5.00'"),
        ({"policy_number": "другой"}, "number", "on another policy"),
        ({"number": "У-9", "sum_insured": "900000"}, "sum_insured", "the stored policy has '1000000.00'"),
    ],
)
def test_a_row_that_contradicts_the_store_is_reported_and_changes_nothing(store, cells, column, said):
    imported(store, register(row()))
    before = shown(store)
    ((_, at, reason),) = faults(imported(store, register(row(record_payment="2025-03-13") | cells)))
    assert at == column and said in reason
    assert shown(store) == before


def test_an_old_register_does_not_undo_what_was_done_here(store):
    content = register(row(record_payment="2025-03-31", close="2025-04-01"))
    imported(store, content)
    assert counts(imported(store, content)) == (0, 0, 1, 0)
    for step in ("pay_penalty", "close", "reopen"):
        record(store, "У-1", {"step": step, "at": "2025-05-05"})
        assert counts(imported(store, content)) == (0, 0, 1, 0)


def test_a_claim_that_an_import_closed_takes_its_real_closing_date_later(store):
    paid = row(record_payment="2025-03-12")
    imported(store, register(paid))
    later = register(
        paid | {"receive_complaint": "2025-03-14", "answer_complaint": "2025-03-17", "close": "2025-03-20"}
    )
    assert counts(imported(store, later)) == (0, 1, 0, 0)
    assert str(rows_of(store)[0].closed_on) == "2025-03-20"
    assert counts(imported(store, later)) == (0, 0, 1, 0)


def test_a_row_with_no_number_is_known_again_wherever_it_moves_and_once_it_is_numbered(store):
    fire, water = row(None, policy_number="П-1"), row(None, policy_number="П-1", peril="water")
    first = imported(store, register(fire, water, fire))
    assert counts(first) == (2, 0, 0, 1) and "row 2 has the same policy, day and peril" in faults(first)[0][2]
    assert counts(imported(store, register(water, fire | {"record_payment": "2025-03-12"}))) == (0, 1, 1, 0)
    assert counts(imported(store, register(water | {"number": "У-5"}))) == (0, 0, 1, 0)


def test_handlers_are_found_by_login_or_name_and_an_unknown_one_is_reported(store):
    names = ["HANDLER", "Примеров П. И.", "ольга образцова", "Новичков Н."]
    content = register(*(row(str(place), handler=name) for place, name in enumerate(names)))
    (note,) = imported(store, content).notes
    assert [each.handler for each in rows_of(store)] == ["handler", "handler", "other", None]
    assert "'Новичков Н.' is not the login or name" in note.to("en") and "Row 5" in note.to("en")
    with store.db.write() as connection:
        users.add_user(
            connection, users.Profile(login="new", role="handler", name="Ник Новичков", email="n@example.org")
        )
    assert counts(imported(store, content)) == (0, 1, 3, 0)
    assert shown(store)["3"]["handler"] == "new"


def test_after_an_interruption_the_rest_goes_in(store, small_batches):
    content = register(*(row(str(n)) for n in range(8)))

    def stop(summary):
        if summary.added:
            raise KeyboardInterrupt

    run = Run(store, content, "big.csv", None, Options(), clock=lambda: NOW)
    with pytest.raises(KeyboardInterrupt):
        run.run(stop)
    job = jobs.get_job(store, run.id)
    assert (job.status, job.summary.added, job.percent) == ("interrupted", 3, 37)
    assert counts(imported(store, content)) == (5, 0, 3, 0)


@pytest.mark.parametrize("went_in", [3, 8])
def test_the_import_after_a_killed_one_tells_of_its_claims_too(store, went_in):
    rows = [row(str(n)) for n in range(8)]
    Run(store, register(*rows), "register.csv", None, Options())
    whole_file.Import(store, Register(register(*rows[:went_in]), Options()), None, lambda: NOW, dry_run=False).run()
    assert rows_of(store, "outbox") == []
    summary = imported(store, register(*rows))
    assert (counts(summary), summary.overdue) == ((8 - went_in, 0, went_in, 0), 8)
    assert imported(store, register(*rows)).overdue == 0
    (letter,) = rows_of(store, "outbox")
    assert "просрочено 8" in letter.subject


def test_an_import_that_follows_a_live_one_of_the_same_file_sends_no_second_summary(store):
    content = register(row("1"), row("2"))
    first = Run(store, content, "register.csv", None, Options(), clock=lambda: NOW)
    second = Run(store, content, "register.csv", None, Options(), clock=lambda: NOW)
    assert counts(second.run(lambda so_far: so_far.done or first.run())) == (0, 0, 2, 0)
    assert len(rows_of(store, "outbox")) == 1


def test_a_reworded_description_or_a_new_estimate_is_reported_and_the_rows_steps_go_in(store):
    first = {"description": "Пожар\nна кухне", "estimate": "150000"}
    imported(store, register(*(row(str(n), sign_act=None, **first) for n in range(3))))
    later = [first | {"description": "Пожар  на кухне"}, first | {"description": "Пожар"}, {"estimate": "1"}]
    summary = imported(store, register(*(row(str(n), **cells) for n, cells in enumerate(later))))
    assert counts(summary) == (0, 3, 0, 0)
    said = [note.to("en") for note in summary.notes if "keeps its value" in note.to("en")]
    assert [(each.split("'")[1], each[-6:]) for each in said] == [
        ("Description", "Row 3."),
        ("First estimate", "Row 4."),
    ]


def test_two_imports_at_once_add_each_claim_once_and_spend_a_policy_once(each_store, small_batches):
    together = threading.Barrier(2)

    def take(own):
        rows = [row(f"{own}{n}", policy_number="общий", amount="300000") for n in range(2)]
        together.wait()
        return imported(each_store, register(*rows, *(row(str(n)) for n in range(10))))

    with ThreadPoolExecutor(2) as threads:
        summaries = list(threads.map(take, "ab"))
    assert (sum(each.added for each in summaries), sum(each.refused for each in summaries)) == (14, 0)
    assert sorted(each.indemnity for each in rows_of(each_store) if each.policy_number == "общий") == [
        100000,
        *[300000] * 3,
    ]


def test_an_import_that_commits_between_two_reads_of_a_batch_refuses_no_row(each_store):
    content = register(row("1"), row("2"))
    meanwhile = [content]

    @event.listens_for(each_store.db.engine, "after_cursor_execute")
    def after_the_policies_are_read(_connection, _cursor, statement, *_):
        while meanwhile and "FROM policies" in statement:
            imported(each_store, meanwhile.pop())

    assert counts(imported(each_store, content)) == (0, 0, 2, 0)
    assert not meanwhile


@pytest.mark.parametrize("database_url", ["postgresql"], indirect=True)
async def test_a_batch_that_waits_for_a_handlers_step_holds_nothing_that_the_step_needs(each_store):
    imported(each_store, register(row(sign_act=None)))
    with each_store.db.write() as step:
        each_store.load(step, claims.find_id(step, "У-1"), for_update=True)
        later = asyncio.create_task(asyncio.to_thread(imported, each_store, register(row())))
        await until_a_writer_waits(each_store.db)
        step.execute(select(tables.claims).with_for_update(nowait=True))
    assert counts(await later) == (0, 1, 0, 0)


def test_a_step_recorded_while_a_batch_is_worked_out_is_not_recorded_twice(each_store, monkeypatch):
    imported(each_store, register(row(sign_act=None)))
    write, meanwhile = batches.Batch.write, [{"step": "receive_complaint", "at": "2025-03-20"}]

    def after_a_handler(batch):
        while meanwhile:
            record(each_store, "У-1", meanwhile.pop())
        return write(batch)

    monkeypatch.setattr(batches.Batch, "write", after_a_handler)
    summary = imported(each_store, register(row(receive_complaint="2025-03-20")))
    assert (counts(summary), summary.steps) == ((0, 1, 0, 0), 1)


@pytest.mark.parametrize("after_the_write", [False, True])
@pytest.mark.parametrize("in_batch", [1, 2, 3])
def test_an_act_signed_amid_the_batches_of_one_policy_counts_for_the_rest(
    each_store, small_batches, monkeypatch, in_batch, after_the_write
):
    imported(each_store, register(row("вручную", policy_number="общий", amount="50000", sign_act=None)))
    write, calls = batches.Batch.write, count(1)

    def beside_a_handler(batch):
        if next(calls) != in_batch:
            return write(batch)
        is_written = after_the_write and write(batch)
        record(each_store, "вручную", {"step": "sign_act", "at": "2025-03-11"})
        return is_written or write(batch)

    monkeypatch.setattr(batches.Batch, "write", beside_a_handler)
    rows = [row(str(n), policy_number="общий", amount="100000") for n in range(10)]
    assert counts(imported(each_store, register(*rows))) == (10, 0, 0, 0)
    assert sorted(each.indemnity for each in rows_of(each_store)) == [50000] * 2 + [100000] * 9


def test_the_claims_of_a_large_policy_are_read_once_and_not_for_every_batch(each_store, small_batches):
    content = register(*(row(str(n), policy_number="общий", amount="1000") for n in range(30)))
    statements = []
    event.listen(each_store.db.engine, "after_cursor_execute", lambda *given: statements.append(given[2]))
    for expected in ((30, 0, 0, 0), (0, 0, 30, 0)):
        statements.clear()
        assert counts(imported(each_store, content)) == expected
        assert sum("claims.policy_use, claims.event_day" in each for each in statements) == 1


async def finished(store, job_id):
    return await eventually(lambda: (job := jobs.get_job(store, job_id)).status != "running" and job)


async def test_a_dry_run_from_a_page_is_confirmed_once_with_its_options(store):
    content = register(row(rulebook=None, record_payment="03/12/2025"), row("У-2", peril="?"))
    options = Options(date_order="mdy", mapping=b"defaults: {rulebook: rossiya-household}")
    dry = await finished(store, jobs.start_import(store, content, "C:\\дела\\р.csv", "other", options, dry_run=True))
    assert (dry.name, dry.status, dry.percent, dry.can_confirm, counts(dry.summary)) == (
        "р.csv",
        "done",
        100,
        True,
        (1, 0, 0, 1),
    )
    assert dry.summary.problems[0][:2] == (3, "peril") and rows_of(store) == []
    file = jobs.refused_rows(store, dry.id)
    assert file.name == "р.refused.csv" and "У-2" in file.content.decode()
    real = await finished(store, jobs.confirm_import(store, dry.id, "supervisor"))
    assert (real.dry_run, real.summary.added, shown(store)["У-1"]["state"]) == (False, 1, "closed")
    with pytest.raises(Conflict):
        jobs.confirm_import(store, dry.id, "supervisor")
    assert [(job.id, job.can_confirm) for job in jobs.recent_jobs(store)] == [(real.id, False), (dry.id, False)]


async def test_an_unreadable_file_fails_its_job_with_the_cause(store):
    job = await finished(store, jobs.start_import(store, b"a;b\n", "x.csv", "other", dry_run=True))
    assert (job.status, job.can_confirm) == ("failed", False) and "заголовками" in job.error.to("ru")
    for ask in (lambda: jobs.refused_rows(store, job.id), lambda: jobs.get_job(store, "no\0such")):
        with pytest.raises(NotFound):
            ask()


def test_a_job_whose_process_died_shows_as_interrupted(store):
    run = Run(store, b"", "x.csv", None, Options())
    assert jobs.get_job(store, run.id).status == "running"
    with store.db.write() as connection:
        connection.execute(tables.imports.update().values(updated_at=datetime.now(UTC) - timedelta(minutes=1)))
    assert jobs.get_job(store, run.id).status == "interrupted"


async def test_open_claims_get_workflows_and_only_the_summary_is_sent(department):
    store, live = department.store, unpaid_act(number="П-1", sum_insured="300000")
    await department.register(live)
    await eventually(lambda: all(each.status == "sent" for each in rows_of(store, "outbox")))
    await department.mail.wait_for("breach", count=2)
    before = {each.id for each in rows_of(store, "outbox")}, rows_of(store, "notices")
    content = register(
        row(policy_number="П-1", sum_insured="300000", email=HOLDER, handler="handler"),
        row("У-2", email=HOLDER, record_payment="2025-03-12"),
        row("У-3", email=HOLDER, receive_documents=None, sign_act=None),
    )
    await finished(store, await asyncio.to_thread(jobs.start_import, store, content, "old.csv", "supervisor"))
    (summary,) = await department.mail.wait_for("import_summary")
    await eventually(lambda: not any(each.stale for each in rows_of(store)))
    ids = {each.number: each.id for each in rows_of(store)}
    assert summary.to == "supervisor@example.org" and "У-1" in summary.text
    assert (await department.workflow(ids["У-1"]).describe()).status.name == "RUNNING"
    with pytest.raises(Exception, match="not found"):
        await department.workflow(ids["У-2"]).describe()
    assert [each.kind for each in rows_of(store, "outbox") if each.id not in before[0]] == ["import_summary"]
    assert len(rows_of(store, "notices")) == len(before[1])
    await department.take(ids["У-1"], "record_payment", amount="100000")
    assert department.show(ids["У-1"])["state"] == "paid"
