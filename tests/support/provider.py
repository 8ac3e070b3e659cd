"""`oidc-provider-mock` on loopback. It ignores PKCE, so Authlib's own server-side check is put in front of it."""

import threading
from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

import flask
import httpx
import oidc_provider_mock
from authlib.oauth2.rfc7636.challenge import compare_s256_code_challenge
from werkzeug.serving import make_server


class MockProvider:
    """`answers` replaces what a path returns: each is a function of the true answer's JSON."""

    def __init__(self, tls=None):
        app = oidc_provider_mock.app(require_nonce=True)
        app.before_request(self._check_pkce)
        app.after_request(self._after)
        self.server = make_server("127.0.0.1", 0, app, threaded=True, ssl_context=tls)
        self.issuer = f"{'https' if tls else 'http'}://127.0.0.1:{self.server.server_port}"
        self.answers, self.challenges, self.verified = {}, {}, 0

    @contextmanager
    def running(self):
        thread = threading.Thread(target=self.server.serve_forever, args=(0.02,))
        thread.start()
        try:
            with httpx.Client(base_url=self.issuer, trust_env=False) as self.http:
                yield self
        finally:
            self.server.shutdown()
            thread.join()
            self.server.server_close()

    @property
    def settings(self):
        client = {"oidc_issuer": self.issuer, "oidc_client_id": "claimclock", "oidc_client_secret": "a sample secret"}
        return client | {f"oidc_{role}_groups": f"{role}s, other-{role}s" for role in ("admin", "handler", "auditor")}

    def knows(self, subject, login, groups, **more):
        claims = {"preferred_username": login, "email": "someone@example.org", "groups": groups} | more
        self.http.put(f"/users/{subject}", json=claims).raise_for_status()

    def approve(self, address, subject, **form):
        """Signs in at the provider's page. Returns the address that it sends the browser back to."""
        return self.http.post(address, data={"sub": subject} | form).headers["location"]

    def _check_pkce(self):
        request = flask.request
        if request.path == "/oauth2/authorize" and request.args.get("code_challenge_method") != "S256":
            return {"error": "invalid_request"}, 400
        if request.path == "/oauth2/token":
            challenge = self.challenges.get(request.form["code"])
            if not compare_s256_code_challenge(request.form.get("code_verifier", ""), challenge):
                return {"error": "invalid_grant"}, 400
            self.verified += 1
        return None

    def _after(self, response):
        for code in parse_qs(urlsplit(response.location or "").query).get("code", ()):
            self.challenges[code] = flask.request.args["code_challenge"]
        changed = self.answers.get(flask.request.path)
        return flask.make_response(changed(response.get_json())) if changed else response
