"""The company's OpenID Connect provider: the code flow with PKCE, and what it says of a person.

Its metadata and keys are fetched for each sign-in, so a new key works at once and a withdrawn one stops at once.
"""

import hmac
import json
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import httpx
from authlib.oauth2.auth import ClientAuth
from authlib.oauth2.rfc6749.parameters import prepare_grant_uri, prepare_token_request
from authlib.oauth2.rfc7636 import create_s256_code_challenge
from authlib.oidc.core import CodeIDToken
from joserfc import jwk, jws, jwt
from joserfc.errors import JoseError

from claimclock.basics.errors import ClaimclockError, quoted
from claimclock.basics.text import Text
from claimclock.settings import LOOPBACK, Settings
from claimclock.store.identities import Person, is_subject, issuer_of

CALLBACK = "/sign-in/company/callback"
PATIENCE_SECONDS, CLOCK_SKEW_SECONDS, MOST_BYTES = 10, 60, 2**20
# Never `none`, nor HMAC, whose key is no secret of the provider's alone.
ALGORITHMS = ("RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "Ed25519", "EdDSA")
# What the libraries raise on JSON of the wrong shape.
_MALFORMED = (JoseError, ValueError, TypeError, KeyError, AttributeError, RecursionError)
# A provider that hangs must not take every thread from the pages.
_callers = threading.Semaphore(16)
Json = dict[str, Any]


class ProviderFault(ClaimclockError):
    """`why` is for an admin, and holds no secret."""

    def __init__(self, why: str) -> None:
        super().__init__(
            Text(
                "Служба входа компании не отвечает или ответила неверно. Повторите позже или сообщите "
                "администратору: {why}",
                "The company's sign-in service is down or gave a wrong answer. Try again later, or tell an "
                "admin: {why}",
                why=why,
            )
        )
        self.why = why


class Flow(NamedTuple):
    """The nonce and the verifier are stored nowhere. They come from the browser's cookie, which no address holds."""

    state: str
    browser: str

    @property
    def nonce(self) -> str:
        return self._derived("nonce")

    @property
    def verifier(self) -> str:
        return self._derived("verifier")

    def _derived(self, name: str) -> str:
        return hmac.new(self.browser.encode(errors="replace"), f"{name}:{self.state}".encode(), "sha256").hexdigest()


@contextmanager
def reach(settings: Settings) -> Iterator["Provider"]:
    if not _callers.acquire(timeout=1):
        raise ProviderFault("too many sign-ins are waiting for it")
    try:
        is_local = urlsplit(issuer_of(settings)).hostname in LOOPBACK
        with httpx.Client(verify=_authorities(settings), timeout=PATIENCE_SECONDS, trust_env=not is_local) as http:
            yield Provider(settings, http)
    finally:
        _callers.release()


def _authorities(settings: Settings) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=settings.oidc_ca)
    except OSError:
        raise ProviderFault("CLAIMCLOCK_OIDC_CA cannot be read as certificates") from None


class Provider:
    def __init__(self, settings: Settings, http: httpx.Client) -> None:
        self.settings, self.http, self.issuer = settings, http, issuer_of(settings)
        self.callback = settings.base_url + CALLBACK
        self.metadata = self._ask("discovery", f"{self.issuer}/.well-known/openid-configuration")
        if str(named := self.metadata.get("issuer")).rstrip("/") != self.issuer:
            raise ProviderFault(f"discovery names the issuer {quoted(named).to('en')}, not CLAIMCLOCK_OIDC_ISSUER")

    def address_for(self, flow: Flow) -> str:
        """Where to send the browser."""
        address: str = prepare_grant_uri(
            self._endpoint("authorization_endpoint"),
            self.settings.oidc_client_id,
            "code",
            self.callback,
            self.settings.oidc_scopes,
            flow.state,
            nonce=flow.nonce,
            code_challenge=create_s256_code_challenge(flow.verifier),
            code_challenge_method="S256",
        )
        return address

    def person(self, flow: Flow, code: str, now: datetime) -> Person:
        granted, settings = self._exchange(flow, code), self.settings
        claims = self._verified(granted, flow, now)
        wanted = (settings.oidc_groups_claim, settings.oidc_login_claim, "email")
        if not all(_claim(claims, name) for name in wanted) and self.metadata.get("userinfo_endpoint"):
            bearer = {"Authorization": f"Bearer {granted['access_token']}"}
            more = self._ask("userinfo", self._endpoint("userinfo_endpoint"), bearer)
            if more.get("sub") != claims["sub"]:
                raise ProviderFault("userinfo tells of another subject")
            claims = more | {name: value for name, value in claims.items() if value or name not in more}
        groups = _groups(_claim(claims, settings.oidc_groups_claim))
        return Person(
            subject=claims["sub"],
            role=next((role for role, giving in settings.groups_by_role.items() if giving & groups), None),
            login=_text(claims, settings.oidc_login_claim) or _text(claims, "email") or claims["sub"],
            name=_text(claims, "name"),
            email=_text(claims, "email"),
            email_is_doubted=claims.get("email_verified") in (False, "false"),
        )

    def _exchange(self, flow: Flow, code: str) -> Json:
        offered, secret = self.metadata.get("token_endpoint_auth_methods_supported"), self.settings.oidc_client_secret
        only_post = isinstance(offered, list) and "client_secret_basic" not in offered
        method = "client_secret_post" if only_post else "client_secret_basic"
        client = ClientAuth(self.settings.oidc_client_id, secret and secret.get_secret_value(), method)
        body = prepare_token_request("authorization_code", "", self.callback, code=code, code_verifier=flow.verifier)
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        granted = self._ask("the token endpoint", *client.prepare("POST", self._endpoint("token_endpoint"), form, body))
        for name in (name for name in ("id_token", "access_token") if not _text(granted, name)):
            raise ProviderFault(f"the token endpoint gave no {name}")
        return granted

    def _verified(self, granted: Json, flow: Flow, now: datetime) -> Json:
        client = self.settings.oidc_client_id
        expected = {
            "iss": {"essential": True, "value": self.metadata["issuer"]},
            "aud": {"essential": True, "value": client},
        }
        known = {"nonce": flow.nonce, "client_id": client, "access_token": granted["access_token"]}
        token = self._signed(granted["id_token"])
        try:
            claims = CodeIDToken(token.claims, token.header, expected, known)
            claims.validate(int(now.timestamp()), CLOCK_SKEW_SECONDS)
        except _MALFORMED as error:
            why = error.description if isinstance(error, JoseError) else "it is malformed"
            raise ProviderFault(f"the ID token is refused: {why}") from None
        if not is_subject(claims["sub"]):
            raise ProviderFault("the ID token is refused: 'sub' is no identifier")
        return dict(claims)

    def _signed(self, id_token: str) -> jwt.Token:
        """Each key is tried, since a token need not name its own, and a set may hold kinds that are unknown here."""
        keys = self._ask("the key set", self._endpoint("jwks_uri")).get("keys")
        registry = jws.JWSRegistry(algorithms=ALGORITHMS, strict_check_header=False)
        # Hundreds of groups outgrow the library's own limits.
        registry.max_payload_length = registry.max_header_length = MOST_BYTES
        for key in keys[:100] if isinstance(keys, list) else ():
            with suppress(*_MALFORMED):
                return jwt.decode(id_token, jwk.import_key(dict(key)), registry=registry)
        raise ProviderFault("the ID token is refused: none of the provider's keys signed it")

    def _endpoint(self, name: str) -> str:
        address = _text(self.metadata, name) or ""
        with suppress(ValueError):
            parts = urlsplit(address)
            is_local = parts.scheme == "http" and self.issuer.startswith("http:") and parts.hostname in LOOPBACK
            if (parts.scheme == "https" or is_local) and parts.hostname and address.isprintable():
                return address
        raise ProviderFault(f"discovery gives no https address as {name}")

    def _ask(self, what: str, address: str, headers: dict[str, str] | None = None, body: str | None = None) -> Json:
        content, deadline = bytearray(), time.monotonic() + PATIENCE_SECONDS
        headers = {"Accept": "application/json", "Accept-Encoding": "identity"} | (headers or {})
        try:
            with self.http.stream("POST" if body else "GET", address, headers=headers, content=body) as response:
                for part in response.iter_raw():
                    content += part
                    if len(content) > MOST_BYTES or time.monotonic() > deadline:
                        raise ProviderFault(f"{what} sent more than 1 MiB, or took over {PATIENCE_SECONDS} seconds")
        except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
            why = "its certificate is not trusted" if "CERTIFICATE_VERIFY" in str(error) else type(error).__name__
            raise ProviderFault(f"{what} does not answer ({why})") from None
        answer = None
        with suppress(ValueError, RecursionError):
            answer = json.loads(content)
        if response.status_code != httpx.codes.OK:
            said = f" {quoted(answer['error']).to('en')}" if isinstance(answer, dict) and "error" in answer else ""
            raise ProviderFault(f"{what} answered {response.status_code}{said}")
        if not isinstance(answer, dict):
            raise ProviderFault(f"{what} answered with no JSON object")
        return answer


def _claim(claims: Json, name: str) -> object:
    """By its name, or else by a path such as `realm_access.roles`."""
    found: object = claims
    for part in [name] if name in claims else name.split("."):
        found = found.get(part) if isinstance(found, dict) else None
    return found


def _text(claims: Json, name: str) -> str | None:
    return value if isinstance(value := _claim(claims, name), str) and value else None


def _groups(claim: object) -> set[str]:
    """Some providers give a lone group as a string. Any other shape is a fault, and must not read as no groups."""
    if claim is None or isinstance(claim, str):
        return {claim} if claim else set()
    if not isinstance(claim, list) or not all(isinstance(each, str | int) for each in claim):
        raise ProviderFault("the groups are not a list of names")
    return set(map(str, claim))
