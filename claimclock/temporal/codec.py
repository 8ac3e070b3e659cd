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


def _key(secret: str) -> bytes:
    return sha256(secret.encode()).digest()


def key_id(secret: str) -> str:
    return sha256(_key(secret)).hexdigest()[:12]


def _is_caption(payload: Payload) -> bool:
    """A summary, which is the only bare string that we send, or a workflow's current details."""
    if payload.metadata.get("encoding") == b"json/plain":
        return payload.data.startswith(b'"')
    return payload.metadata.get("messageType") == b"temporal.api.sdk.v1.WorkflowMetadata"


class Encryption(PayloadCodec):
    """AES-256-GCM. The first key encrypts; the others, and payloads from before any key, can still be read."""

    def __init__(self, secrets: str, *, clear_captions: bool = False) -> None:
        self._clear_captions = clear_captions
        self.use(secrets)

    def use(self, secrets: str) -> None:
        written = [secret.strip() for secret in secrets.split(",")]
        if any(len(secret) < SHORTEST_KEY for secret in written):
            cause = Text("не короче {n} случайных знаков", "must be at least {n} random characters", n=SHORTEST_KEY)
            raise BadInput.at("CLAIMCLOCK_PAYLOAD_KEY", cause)
        self._ciphers = {key_id(secret).encode(): AESGCM(_key(secret)) for secret in written}

    def refresh(self) -> None:
        """For keys that can change while the process runs."""

    def key_ids(self) -> list[str]:
        self.refresh()
        return [each.decode() for each in self._ciphers]

    async def encode(self, payloads: Sequence[Payload]) -> list[Payload]:
        self.refresh()
        return [each if self._clear_captions and _is_caption(each) else self._encrypt(each) for each in payloads]

    async def decode(self, payloads: Sequence[Payload]) -> list[Payload]:
        self.refresh()
        return [self._decrypt(each) if each.metadata.get("encoding") == ENCODING else each for each in payloads]

    def _encrypt(self, payload: Payload) -> Payload:
        nonce, (current, cipher) = os.urandom(NONCE_BYTES), next(iter(self._ciphers.items()))
        sealed = cipher.encrypt(nonce, payload.SerializeToString(), None)
        return Payload(metadata={"encoding": ENCODING, "encryption-key-id": current}, data=nonce + sealed)

    def _decrypt(self, payload: Payload) -> Payload:
        needed = payload.metadata["encryption-key-id"]
        if needed not in self._ciphers:
            raise LookupError(f"CLAIMCLOCK_PAYLOAD_KEY lacks the key {needed.decode()}")
        return Payload.FromString(
            self._ciphers[needed].decrypt(payload.data[:NONCE_BYTES], payload.data[NONCE_BYTES:], None)
        )
