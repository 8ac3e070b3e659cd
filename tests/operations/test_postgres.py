"""PostgreSQL as an insurer runs it: behind PgBouncer, with options in the URL, and with mistakes in it."""

import logging
from contextlib import closing
from urllib.parse import quote

import psycopg
import pytest
from sqlalchemy import func, make_url, select, text

from claimclock.basics.errors import Unavailable
from claimclock.settings import Settings
from claimclock.store import postgres as sessions
from claimclock.store.database import Database, Lock, database_url, get_mark, lock, set_mark
from claimclock.store.tables import claims
from tests.support.cases import unpaid_act
from tests.support.pgbouncer import PASSWORD, pgbouncer

WAYS = {
    "direct": None,
    "session": {"pool_mode": "session"},
    "transaction": {"pool_mode": "transaction"},
    "options dropped": {"pool_mode": "transaction", "ignore_startup_parameters": "options"},
}


@pytest.fixture(params=WAYS)
async def url(request, postgres_url):
    if not WAYS[request.param]:
        yield postgres_url
        return
    async with pgbouncer(postgres_url, **WAYS[request.param]) as pooled:
        yield pooled


def opened(url):
    return closing(Database(database_url(Settings(database_url=url))))


def with_query(url, **parameters):
    return url + "&?"["?" not in url] + "&".join(f"{name}={quote(value)}" for name, value in parameters.items())


def shown(connection, *names):
    return [connection.scalar(select(func.current_setting(name))) for name in names]


def as_admin(postgres_url, *statements):
    with psycopg.connect(postgres_url, autocommit=True) as admin:
        return [admin.execute(each) for each in statements][-1]


@pytest.mark.parametrize("mode", ["session", "transaction"])
async def test_claims_are_taken_and_backed_up_through_pgbouncer(new_department, postgres_url, command, tmp_path, mode):
    async with pgbouncer(postgres_url, pool_mode=mode, server_round_robin=1) as pooled:
        department = await new_department(database_url=pooled)
        claim = await department.register(unpaid_act())
        # More often than it takes the driver to prepare a statement.
        for number in range(7):
            await department.take(claim, "record_payment", amount="1000", reference=str(number))
        assert department.show(claim)["outstanding"] == "193000.00"
        await department.mail.wait_for("payment", count=7)
        async with department.http() as http:
            assert (await http.get("/healthz")).status_code == 200
        assert command("backup", tmp_path / "saved.zip", database_url=pooled)[0] == 0
    assert command("restore", tmp_path / "saved.zip", data_dir=tmp_path / "restored")[0] == 0
    with opened(f"sqlite:///{tmp_path}/restored/claimclock.db") as restored, restored.read() as connection:
        assert connection.scalar(select(claims.c.id)) == claim


def test_the_urls_options_count_and_timeouts_locks_and_snapshots_hold(url, postgres_url):
    as_admin(postgres_url, "CREATE SCHEMA ours")
    options = "-c search_path=ours --lock-timeout=50ms -cstatement_timeout=90s"
    with opened(with_query(url, options=options, application_name="claims")) as db, opened(url) as plain:
        db.migrate()
        with db.write() as first:
            names = ("lock_timeout", "statement_timeout", "idle_in_transaction_session_timeout", "application_name")
            assert shown(first, *names) == ["50ms", "90s", "10min", "claims"]
            lock(first, Lock.FEED)
            with pytest.raises(Unavailable, match="busy"), db.write() as second:
                lock(second, Lock.FEED)
        with db.read() as reader:
            assert get_mark(reader, "new") is None
            with db.write() as writer:
                lock(writer, Lock.FEED)
                set_mark(writer, "new", "yes")
            assert (get_mark(reader, "new"), shown(reader, "transaction_read_only")) == (None, ["on"])
        # Another client of the pool finds nothing of the first one's in its session.
        with plain.write() as connection:
            assert shown(connection, "lock_timeout", "statement_timeout") == ["5s", "0"]
            where = text("SELECT DISTINCT schemaname FROM pg_tables WHERE tablename IN ('claims', 'alembic_version')")
            assert connection.scalars(where).all() == ["ours"]


def test_options_are_split_as_libpq_splits_them():
    found = sessions.settings_in(r"-c search_path=a,\ b  --Lock-Timeout=1s -cx=y=z endpoint=other -c")
    assert found.items() >= {"search_path": "a, b", "lock_timeout": "1s", "x": "y=z"}.items()
    assert "endpoint" not in found


async def test_each_mistake_in_the_url_gets_the_drivers_reason_in_one_line(postgres_url, command):
    as_admin(postgres_url, f"CREATE ROLE guest_{make_url(postgres_url).database} LOGIN")

    def direct(**changes):
        return make_url(postgres_url).set(password=PASSWORD, **changes).render_as_string(hide_password=False)

    async with pgbouncer(postgres_url) as pooled:
        for wrong, reason in (
            (direct(username="stranger"), 'role "stranger" does not exist'),
            (direct(database="nothing"), 'database "nothing" does not exist'),
            (direct(username=f"guest_{make_url(postgres_url).database}"), "permission denied for schema public"),
            (with_query(direct(), options="-c search_path=nowhere"), "no schema has been selected"),
            (with_query(direct(), options="-c no_such=1"), 'unrecognized configuration parameter "no_such"'),
            (with_query(direct(), sslmode="maybe"), 'invalid sslmode value: "maybe"'),
            (with_query(direct(), colour="red"), 'invalid connection option "colour"'),
            (with_query(direct(), connect_timeout="soon"), "connect_timeout"),
            (with_query(pooled, options="-c no_such=1"), 'unrecognized configuration parameter "no_such"'),
            (with_query(pooled, options="-c default_transaction_read_only=on"), "read-only transaction"),
            (with_query(pooled, sslmode="require"), "server does not support SSL"),
            (pooled.replace(PASSWORD, f"{PASSWORD}-2"), "password authentication failed"),
            (pooled.replace(PASSWORD, f"a@{PASSWORD}"), "must be written as %40"),
            (pooled.replace("/claims", "/other"), "no such database: other"),
        ):
            code, _, said = command("user", "list", database_url=wrong)
            assert (code, said.count("\n")) == (2, 1) and reason in said, said
            assert PASSWORD not in said and "no answer" not in said


async def test_the_reason_goes_to_the_log_and_not_to_the_web(new_department, postgres, postgres_url, caplog):
    department, name = await new_department(database_url=postgres_url), make_url(postgres_url).database
    as_admin(
        postgres.get_uri(),
        f"ALTER DATABASE {name} ALLOW_CONNECTIONS false",
        f"SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = '{name}'",
    )
    with caplog.at_level(logging.WARNING):
        async with department.http() as http:
            answer = await http.get("/healthz")
    assert answer.status_code == 503 and name not in answer.text
    assert f'database "{name}" is not currently accepting connections' in caplog.text
