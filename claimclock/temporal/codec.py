"""Encrypts every payload, so that Temporal and its UI never hold a claim in the clear."""

import os
from collections.abc import Sequence
from hashlib import sha256

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from temporalio.api.common.v1 import Payload
from temporalio.converter import PayloadCodec

from claimclock.basics.errors import BadInput
from claimclock.basics.text import Text

ENCODING = b"binary/encrypted"
# Where the web server offers this codec to Temporal's UI.
ENDPOINT = "/temporal/codec"
SHORTEST_KEY, NONCE_BYTES = 32, 12


class Encryption(PayloadCodec):
    """AES-256-GCM. The first key encrypts; the others, and payloads from before any key, can still be read."""

    def __init__(self, secrets: str) -> None:
        written = [secret.strip() for secret in secrets.split(",")]
        if any(len(secret) < SHORTEST_KEY for secret in written):
            cause = Text("не короче {n} случайных знаков", "must be at least {n} random characters", n=SHORTEST_KEY)
            raise BadInput.at("CLAIMCLOCK_PAYLOAD_KEY", cause)
        keys = [sha256(secret.encode()).digest() for secret in written]
        self._ciphers = {sha256(key).hexdigest()[:12].encode(): AESGCM(key) for key in keys}
        self._current = next(iter(self._ciphers))

    async def encode(self, payloads: Sequence[Payload]) -> list[Payload]:
        return [self._encrypt(payload) for payload in payloads]

    async def decode(self, payloads: Sequence[Payload]) -> list[Payload]:
        return [self._decrypt(each) if each.metadata.get("encoding") == ENCODING else each for each in payloads]

    def _encrypt(self, payload: Payload) -> Payload:
        nonce = os.urandom(NONCE_BYTES)
        sealed = self._ciphers[self._current].encrypt(nonce, payload.SerializeToString(), None)
        return Payload(metadata={"encoding": ENCODING, "encryption-key-id": self._current}, data=nonce + sealed)

    def _decrypt(self, payload: Payload) -> Payload:
        key_id = payload.metadata["encryption-key-id"]
        if key_id not in self._ciphers:
            raise LookupError(f"CLAIMCLOCK_PAYLOAD_KEY lacks the key {key_id.decode()}")
        return Payload.FromString(
            self._ciphers[key_id].decrypt(payload.data[:NONCE_BYTES], payload.data[NONCE_BYTES:], None)
        )
