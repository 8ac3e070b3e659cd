"""Signing in through an OpenID Connect provider that runs on loopback."""

import base64
import json
from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest
from joserfc import jwk, jwt

from claimclock.basics.errors import BadInput
from claimclock.server import listen, running_web
from claimclock.settings import load_settings
from claimclock.store import users
from tests.pages.reader import PASSWORD, Reader, give_password
from tests.sign_in.conftest import is_in, logged
from tests.support.certificates import server_context
from tests.support.provider import MockProvider

# The mock's own use of Authlib.
pytestmark = pytest.mark.filterwarnings("ignore:get_jwt_config:DeprecationWarning")
DISCOVERY, TOKEN = "/.well-known/openid-configuration", "/oauth2/token"


@pytest.fixture
def provider():
    with MockProvider().running() as running:
        running.knows("s-1", "ivanova", ["handlers"], name="Анна Иванова")
        yield running


@pytest.fixture
async def department(new_department, provider):
    return await new_department(**provider.settings, language="en")


async def leave(reader, **query):
    return (await reader.http.get("/sign-in/company", params=query, follow_redirects=False)).headers["location"]


async def sign_in(reader, provider, subject="s-1", **query):
    return await reader.open(provider.approve(await leave(reader, **query), subject))


def user(department, login):
    with department.store.db.read() as connection:
        return users.get_user(connection, login)


def change_settings(department, **changes):
    department.store.settings = department.store.settings.model_copy(update=changes)


def claims_in(granted):
    return json.loads(base64.urlsafe_b64decode(granted["id_token"].split(".")[1] + "=="))


def sign_with(provider, key, algorithm="ES256", published=None, **changes):
    """The provider's ID tokens from now on. A claim changed to None is left out."""

    def again(granted):
        claims = {name: value for name, value in (claims_in(granted) | changes).items() if value is not None}
        return granted | {"id_token": jwt.encode({"alg": algorithm}, claims, key)}

    keys = [{"kty": "of the future"}, (published or key).as_dict(private=isinstance(key, jwk.OctKey))]
    provider.answers = {TOKEN: again, "/jwks": lambda _: {"keys": keys}}


async def test_a_user_is_made_at_first_and_follows_the_provider_afterwards(new_department, database_url, provider):
    department = await new_department(**provider.settings, database_url=database_url)
    first, second = Reader(department), Reader(department)
    back = provider.approve(await leave(first, next="/claims?text=1"), "s-1")
    # Another web process takes the answer.
    second.http.cookies.update(first.http.cookies)
    assert (await second.open(back)).url == "http://127.0.0.1:8000/claims?text=1"
    assert (user(department, "ivanova").role, user(department, "ivanova").name) == ("handler", "Анна Иванова")

    provider.knows("s-1", "petrova", ["auditors", "other-admins", "x"], name="Анна Петрова", email="new@example.org")
    assert (await sign_in(first, provider, next="//example.org")).path == "/board"
    provider.knows("s-1", "petrova", "admins", name="А\x00", email="other@example.org", email_verified=False)
    await sign_in(first, provider)
    now = user(department, "ivanova")
    assert (now.role, now.name, now.email) == ("admin", "Анна Петрова", "new@example.org")
    assert logged(department.store, "sign_in") == [("ivanova", "provider")] * 3
    assert logged(department.store, "user_changed")[-1] == ("(provider)", "ivanova: role handler to admin, name, email")


async def test_an_answer_counts_once_in_its_own_browser_and_with_its_own_verifier(department, reader, provider):
    mine, other = reader(), reader()
    address, others = await leave(mine), await leave(other)
    back, others_back = provider.approve(address, "s-1"), provider.approve(others, "s-1")
    assert [(await each.open(back)).status for each in (other, reader())] == [400, 400]

    code, others_code = (parse_qs(urlsplit(each).query)["code"][0] for each in (back, others_back))
    swapped = await other.open(others_back.replace(others_code, code))
    assert (swapped.status, "invalid_grant" in swapped.text, provider.verified) == (503, True, 0)
    assert not await is_in(other)

    copy = reader()
    copy.http.cookies.update(mine.http.cookies)
    assert ((await mine.open(back)).path, provider.verified) == ("/", 1)
    assert (await copy.open(provider.approve(address.replace("nonce=", "nonce=x"), "s-1"))).status == 400

    back, now = provider.approve(await leave(other), "s-1"), department.services.clock()
    department.services.clock = lambda: now + timedelta(minutes=16)
    assert (await other.open(back)).status == 400
    state = parse_qs(urlsplit(await leave(other)).query)["state"][0]
    declined = await other.open("/sign-in/company/callback", state=state, error="access_denied")
    assert (declined.status, "refused: 'access_denied'" in declined.text) == (403, True)
    assert not await is_in(other)


async def test_an_id_token_is_checked_in_full_and_a_new_key_works_at_once(department, reader, provider):
    key, newer, guest = jwk.ECKey.generate_key(), jwk.ECKey.generate_key(), reader()
    now = int(department.services.clock().timestamp())
    wrong = [
        {"iss": "https://other.example.org"}, {"aud": "another", "azp": "claimclock"}, {"exp": now - 600},
        {"aud": ["claimclock", "another"], "azp": "another"}, {"exp": None}, {"exp": "soon"}, {"nbf": now + 3600},
        {"nonce": "another"}, {"nonce": None}, {"sub": ""}, {"sub": "\x00"}, {"groups": {"handlers": True}},
        {"published": newer},
    ]  # fmt: skip
    for changes in wrong:
        sign_with(provider, key, **changes)
        assert (await sign_in(guest, provider)).status == 503, changes
    sign_with(provider, jwk.OctKey.generate_key(), "HS256")
    assert "none of the provider's keys" in (await sign_in(guest, provider)).text
    unsigned = base64.urlsafe_b64encode(b'{"alg": "none"}').decode()
    provider.answers = {TOKEN: lambda got: got | {"id_token": f"{unsigned}.{got['id_token'].split('.')[1]}."}}
    assert "none of the provider's keys" in (await sign_in(guest, provider)).text
    assert not await is_in(guest)
    for each in (key, newer):
        sign_with(provider, each)
        assert (await sign_in(reader(), provider)).path == "/"


async def test_groups_may_come_from_userinfo_of_the_same_subject_or_from_a_path(department, reader, provider):
    sign_with(provider, jwk.ECKey.generate_key(), groups=None)
    assert (await sign_in(reader(), provider)).path == "/"
    provider.answers["/userinfo"] = lambda told: told | {"sub": "s-2", "groups": ["admins"]}
    assert "another subject" in (await sign_in(reader(), provider)).text
    provider.answers = {}
    change_settings(department, oidc_groups_claim="realm_access.roles")
    provider.knows("s-1", "ivanova", [], realm_access={"roles": ["admins"]})
    await sign_in(reader(), provider)
    assert user(department, "ivanova").role == "admin"


async def test_a_provider_that_is_down_or_talks_nonsense_gets_a_page_and_ends_no_session(department, reader, provider):
    signed_in, guest = reader(), reader()
    await sign_in(signed_in, provider)
    nonsense = [lambda _: ("<html>", 200), lambda _: [], lambda _: {}, lambda _: ("", 500), lambda _: "[" * 2**21]
    for path in (DISCOVERY, TOKEN, "/jwks"):
        for answer in nonsense:
            provider.answers = {}
            back = provider.approve(await leave(guest), "s-1")
            provider.answers = {path: answer}
            page = await guest.open(back)
            assert (page.status, "sign-in service is down" in page.text) == (503, True), path
    for changes in ({"issuer": "https://other.example.org"}, {"authorization_endpoint": "javascript:alert(1)"}):
        provider.answers = {DISCOVERY: lambda told, changes=changes: told | changes}
        assert (await guest.open("/sign-in/company")).status == 503
    provider.server.shutdown()
    provider.server.server_close()
    assert "discovery does not answer" in (await guest.open("/sign-in/company")).text
    assert await is_in(signed_in)
    for _ in range(20):
        await guest.open("/sign-in/company/callback", state="made up")
    failures = logged(department.store, "sign_in_failed")
    assert (len(failures), failures[-1]) == (31, (None, "throttled: provider"))


async def test_the_providers_certificate_must_be_trusted(department, reader, tmp_path):
    tls, (authority, _) = server_context(tmp_path)
    with MockProvider(tls).running() as secure:
        change_settings(department, oidc_issuer=secure.issuer)
        assert "certificate is not trusted" in (await reader().open("/sign-in/company")).text
        change_settings(department, oidc_ca=authority)
        assert (await leave(reader())).startswith(secure.issuer)


async def test_whoever_has_no_group_is_refused_and_loses_what_they_held(department, reader, provider, user_command):
    provider.knows("s-2", "stranger", ["accounting"])
    refusal = await sign_in(reader(), provider, "s-2")
    assert (refusal.status, "none of the groups" in refusal.text) == (403, True)
    assert "stranger" not in [each["login"] for each in user_command("list")]

    earlier = reader()
    await sign_in(earlier, provider)
    department.tokens["ivanova"] = user_command("token", "ivanova")["token"]
    provider.knows("s-1", "ivanova", [])
    assert (await sign_in(reader(), provider)).status == 403
    assert not await is_in(earlier)
    assert (await department.http("ivanova").get("/api/v1/claims")).status_code == 401

    provider.knows("s-1", "ivanova", ["handlers"])
    department.change_user("ivanova", active=False)
    assert "deactivated" in (await sign_in(earlier, provider)).text
    assert logged(department.store, "sign_in_failed")[-1] == ("ivanova", "provider: deactivated")


async def test_the_last_admin_is_told_and_neither_demoted_nor_let_in(department, reader, provider):
    provider.knows("s-1", "ivanova", ["admins"])
    admin = reader()
    await sign_in(admin, provider)
    department.change_user("admin", active=False)
    provider.knows("s-1", "ivanova", ["handlers"])
    assert "You are the last admin" in (await sign_in(reader(), provider)).text
    assert (user(department, "ivanova").role, await is_in(admin)) == ("admin", False)
    provider.knows("s-2", "successor", ["admins"])
    await sign_in(reader(), provider, "s-2")
    await sign_in(admin, provider)
    assert (user(department, "ivanova").role, await is_in(admin)) == ("handler", True)


async def test_a_local_account_is_reached_only_once_it_is_linked(department, reader, provider):
    give_password(department, "handler", "supervisor")
    provider.knows("s-2", "Handler", ["handlers"], email="handler@example.org", email_verified=True)
    guest, admin = reader(), reader("admin")
    refusal = await sign_in(guest, provider, "s-2")
    assert (refusal.status, "your subject: s-2" in refusal.text, await is_in(guest)) == (403, True, False)

    await admin.send((await admin.open("/staff/handler")).form("/company"), subject="s-2")
    taken = await admin.send((await admin.open("/staff/supervisor")).form("/company"), subject="s-2")
    assert (taken.status, "already linked to the user 'handler'" in taken.text) == (409, True)
    await sign_in(guest, provider, "s-2")
    assert "handler · Handler" in (await guest.open("/account")).text
    assert (await reader().sign_in("handler")).status == 401
    await admin.send((await admin.open("/staff/handler")).form("/company"), clear="yes")
    assert not await is_in(guest)

    own = reader("supervisor")
    form = (await own.open("/account")).form("/company")
    assert (await own.send(form, current_password="a wrong one")).status == 422
    address = (await own.send(form, current_password=PASSWORD)).links(provider.issuer)[0]
    assert (await own.open(provider.approve(address, "s-1"))).path == "/account"
    await sign_in(guest, provider)
    assert "supervisor · Handler" in (await guest.open("/account")).text


async def test_passwords_can_be_turned_off_and_on_again(department, reader, provider, user_command, monkeypatch):
    give_password(department, "admin")
    provider.knows("s-1", "ivanova", ["admins"])
    by_password, by_provider, guest = reader(), reader(), reader()
    await by_password.sign_in("admin")
    await sign_in(by_provider, provider)
    old_form, resetting = (
        (await guest.open("/sign-in")).form(),
        (await by_provider.open("/staff/admin")).form("/password"),
    )
    change_settings(department, passwords=False)

    assert [await is_in(each) for each in (by_password, by_provider)] == [False, True]
    assert (await guest.send(old_form, login="admin", password=PASSWORD)).status == 403
    for page in (
        await guest.open("/sign-in"),
        *[await by_provider.open(at) for at in ("/account", "/staff", "/staff/admin")],
    ):
        assert 'type="password"' not in page.html
    for resetting.action in ("/staff/admin/password", "/account/password", "/account/second-factor"):
        assert (await by_provider.send(resetting, password=PASSWORD, password_again=PASSWORD)).status == 403
    added = await by_provider.send(
        (await by_provider.open("/staff")).form(), login="robot", email="r@example.org", role="handler"
    )
    assert added.path == "/staff/robot"

    for name, value in (provider.settings | {"passwords": "false"}).items():
        monkeypatch.setenv(f"CLAIMCLOCK_{name.upper()}", value)
    assert "password" not in user_command("add", "another", "--email", "a@example.org")
    assert user_command("link", "another", "--subject", "s-9")["issuer"] == provider.issuer
    assert "Passwords are turned off" in user_command("password", "ivanova")
    monkeypatch.delenv("CLAIMCLOCK_PASSWORDS")
    change_settings(department, passwords=True)
    assert (await guest.sign_in("ivanova", user_command("password", "ivanova")["password"])).path == "/board"


async def test_an_unsent_form_waits_while_its_author_signs_in_in_another_tab(department, reader, provider):
    author = reader()
    await sign_in(author, provider)
    form = (await author.open("/account")).form("/tokens")
    author.http.cookies.delete("claimclock_session")
    waiting = await author.send(form, label="Учёт", expires="30")
    await sign_in(author, provider)
    shown = await author.send(waiting.form("/account/tokens"))
    assert (await author.send(shown.form())).attribute("secret", "value").startswith("cc")


@pytest.mark.browser
async def test_a_browser_gets_there_and_back_under_the_content_security_policy(department, provider, browser):
    with listen("127.0.0.1", 0) as listener:
        # Another site than the provider's, so that the cookies' SameSite rule applies.
        change_settings(department, public_url=(site := f"http://localhost:{listener.getsockname()[1]}"))
        async with running_web(department.services, listener):
            tab = await browser.new_page()
            await tab.route(
                "**/*", lambda to: to.continue_() if to.request.url.startswith((site, provider.issuer)) else to.abort()
            )
            await tab.goto(f"{site}/claims")
            await tab.get_by_text("Sign in with your company account").click()
            await tab.fill("input[name=sub]", "s-1")
            await tab.press("input[name=sub]", "Enter")
            await tab.wait_for_url(f"{site}/claims")
            assert "Анна Иванова" in await tab.inner_text("header")
            await tab.context.close()


WHOLE = {
    "oidc_issuer": "https://id.example.org",
    "oidc_client_id": "c",
    "oidc_client_secret": "s",
    "oidc_admin_groups": "a",
}


@pytest.mark.parametrize(
    ("given", "blamed"),
    [
        *((WHOLE | {name: None}, name) for name in WHOLE),
        (WHOLE | {"oidc_issuer": "http://id.example.org"}, "oidc_issuer"),
        (WHOLE | {"oidc_issuer": "https://id.example.org:port"}, "oidc_issuer"),
        (WHOLE | {"oidc_scopes": "profile"}, "oidc_scopes"),
        (WHOLE | {"oidc_ca": "no-such-file.pem"}, "oidc_ca"),
        ({"passwords": False}, "passwords"),
    ],
)
def test_half_given_settings_are_refused_by_name(given, blamed):
    with pytest.raises(BadInput) as refusal:
        load_settings(**given)
    assert [problem.field for problem in refusal.value.problems] == [f"CLAIMCLOCK_{blamed.upper()}"]
