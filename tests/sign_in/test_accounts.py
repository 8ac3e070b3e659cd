"""API tokens, the auditor's own page, and what the access log says of users."""

from datetime import UTC, datetime, timedelta

from claimclock.store import tokens
from tests.pages.reader import PASSWORD, give_password
from tests.sign_in.conftest import is_in, logged


async def status_with(department, secret):
    department.tokens["tried"] = secret
    return (await department.http("tried").get("/api/v1/claims")).status_code


def only_reads(department, secret):
    with department.store.db.read() as connection:
        return tokens.is_read_only(connection, secret)


async def test_a_token_from_a_command_expires_and_can_be_listed_and_revoked(department, user_command):
    dated = user_command("token", "handler", "--expires", "31.12.2090", "--read-only", "--label", "BI")
    brief = user_command("add", "robot", "--email", "robot@example.org", "--expires", "2d")
    assert (dated["expires_at"], only_reads(department, dated["token"])) == ("2091-01-01T00:00:00+03:00", True)
    assert not only_reads(department, brief["token"])
    listed = user_command("tokens", "handler")
    assert [(each["label"], each["read_only"]) for each in listed] == [("", False), ("BI", True)]
    for days, statuses in ((1, [200, 200]), (3, [200, 401])):
        department.services.clock = lambda days=days: datetime.now(UTC) + timedelta(days)
        assert [await status_with(department, each["token"]) for each in (dated, brief)] == statuses
    for written in ("2020-01-01", "0d", "soon", ""):
        assert user_command("token", "handler", "--expires", written).startswith("--expires: ")

    assert "has no token" in user_command("revoke", "robot", str(dated["id"]))
    assert "either a token's ID or --all" in user_command("revoke", "handler")
    assert user_command("revoke", "handler", str(dated["id"]))["revoked"] == [dated["id"]]
    assert [await status_with(department, each) for each in (dated["token"], department.tokens["handler"])] == [
        401,
        200,
    ]


async def test_ones_own_token_must_expire_and_nobody_elses_can_be_revoked(department, reader):
    handler, other = reader("handler"), reader("supervisor")
    form = (await handler.open("/account")).form("/tokens")
    for written in ("", "400", "вчера"):
        assert "Срок действия: " in (await handler.send(form, label="Учёт", expires=written)).text
    page = await handler.send(form, label="Учёт", expires="30", read_only="yes")
    secret, revoking = page.attribute("secret", "value"), page.form("/revoke")
    await other.send(revoking, csrf=(await other.open("/account")).form().values["csrf"])
    assert (await status_with(department, secret), only_reads(department, secret)) == (200, True)
    await handler.send(revoking)
    assert await status_with(department, secret) == 401


async def test_an_auditor_manages_only_their_own_sign_in(department, reader, user_command):
    added, auditor = user_command("add", "auditor", "--email", "a@example.org", "--role", "auditor"), reader()
    await auditor.sign_in("auditor", added["password"])
    page, header = await auditor.open("/account"), {"/claims", "/account/language", "/sign-out"}
    own = {"/account/tokens", "/account/second-factor", "/account/password"}
    assert {form.action for form in page.forms if "/revoke" not in form.action} == header | own
    issued = await auditor.send(page.form("/tokens"), label="Проверка", expires="30")
    assert [only_reads(department, each) for each in (added["token"], issued.attribute("secret", "value"))] == [
        True,
        True,
    ]
    for address in ("/staff", "/staff/handler"):
        shown = await auditor.open(address)
        assert (shown.status, {form.action for form in shown.forms}) == (200, header)
    absence = page.form("/tokens")
    absence.action = "/account/absence"
    assert (await auditor.send(absence)).status == 403
    await auditor.send(page.form("/sign-out"))
    assert not await is_in(auditor)


async def test_sign_ins_are_logged_and_throttled_ones_only_once(department, reader):
    give_password(department, "handler")
    guest = reader()
    await guest.send((await guest.sign_in("handler")).form("/sign-out"))
    await guest.sign_in("a password, in the wrong field")
    assert [(await guest.sign_in("handler", "a wrong one")).status for _ in range(9)] == [401] * 5 + [429] * 4
    assert logged(department.store, "sign_in", "sign_out", "sign_in_failed") == [
        ("handler", "password"), ("handler", ""), (None, "password"), *[("handler", "password")] * 5,
        ("handler", "throttled: password"),
    ]  # fmt: skip


async def test_changes_to_a_user_are_logged_from_pages_and_from_commands(department, reader, user_command):
    admin, new_password = reader("admin"), {"password": PASSWORD, "password_again": PASSWORD}
    page = await admin.send(
        (await admin.open("/staff")).form(), new_password, login="new", email="n@example.org", role="handler"
    )
    await admin.send(page.form("/staff/new"), role="supervisor", authority_limit="1000")
    await admin.send(page.form("/staff/new"), role="supervisor", authority_limit="1000")
    await admin.send(page.form("/absence"), absent_from="01.02.2090", absent_through="03.02.2090", deputy="handler")
    await admin.send(page.form("/password"), new_password)
    await admin.send(page.form("/tokens"), label="Учёт")
    user_command("set", "new", "--inactive", "--limit", "none")
    user_command("password", "new")
    user_command("token", "new", "--replace", "--read-only", "--expires", "2090-01-01T10:00Z")
    changes = logged(department.store, "user_changed")
    assert [who for who, _ in changes] == ["admin"] * 5 + ["(command line)"] * 4
    assert [what.removeprefix("new: ") for _, what in changes] == [
        "added as handler, limit none",
        "role handler to supervisor, limit none to 1000.00",
        "absence 2090-02-01 to 2090-02-03 with deputy handler",
        "password set",
        "token 5 issued, read and write, never expires",
        "limit 1000.00 to none, deactivated",
        "password set",
        "token 5 revoked",
        "token 6 issued, read-only, expires 2090-01-01T13:00:00+03:00",
    ]
