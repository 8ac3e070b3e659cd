"""Backups in the `age` format, under a key pair or a passphrase."""

from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

import pyrage  # type: ignore[import-untyped]
from pyrage import passphrase, x25519

from claimclock.basics.errors import BadInput, ClaimclockError
from claimclock.basics.text import Text
from claimclock.settings import Settings

SETTING = "CLAIMCLOCK_BACKUP_KEY"
SHORTEST_PASSPHRASE = 12
_HEADER = b"age-encryption.org/v1\n"


def is_encrypted(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_HEADER)) == _HEADER


def new_key_file() -> str:
    identity = x25519.Identity.generate()
    return f"# public key: {identity.to_public()}\n{identity}"


class BackupKey:
    """A secret key, a public key, which makes backups but opens none, or else a passphrase."""

    def __init__(self, written: str) -> None:
        self._passphrase = written
        self._secret: x25519.Identity | None = None
        self._public: x25519.Recipient | None = None
        # A key file has comments above its key.
        key = written.strip().rpartition("\n")[2]
        try:
            if key.upper().startswith("AGE-SECRET-KEY-"):
                self._secret = x25519.Identity.from_str(key)
                self._public = self._secret.to_public()
            elif key.startswith("age1"):
                self._public = x25519.Recipient.from_str(key)
        except (pyrage.IdentityError, pyrage.RecipientError):
            raise BadInput.at(SETTING, Text("ключ age записан с ошибкой", "is a mistyped age key")) from None

    @classmethod
    def of(cls, settings: Settings) -> "BackupKey | None":
        return cls(settings.backup_key.get_secret_value()) if settings.backup_key else None

    def require_strong(self) -> None:
        if not self._public and len(self._passphrase.strip()) < SHORTEST_PASSPHRASE:
            words = ("нужен ключ age или фраза не короче {n} знаков", "must be an age key, or at least {n} characters")
            raise BadInput.at(SETTING, Text(*words, n=SHORTEST_PASSPHRASE))

    def encrypt(self, clear: Path, out: BinaryIO) -> None:
        if not self._public:
            out.write(passphrase.encrypt(clear.read_bytes(), self._passphrase))
            return
        with clear.open("rb") as source:
            _stream(pyrage.encrypt_io, source, out, self._public)

    def decrypt(self, sealed: Path, out: BinaryIO) -> None:
        if self._public and not self._secret:
            raise ClaimclockError(f"{SETTING} is a public key; {sealed} opens only with the secret one")
        try:
            if self._secret:
                with sealed.open("rb") as source:
                    _stream(pyrage.decrypt_io, source, out, self._secret)
            else:
                out.write(passphrase.decrypt(sealed.read_bytes(), self._passphrase))
        except (pyrage.DecryptError, OSError) as error:
            if isinstance(error, OSError) and error.errno:
                raise
            raise ClaimclockError(f"{sealed} does not open: {SETTING} is the wrong key, or it is damaged") from None


class _Output:
    """Keeps a failed write's own error, which the library would turn into words or lose with its last buffer."""

    def __init__(self, out: BinaryIO) -> None:
        self.out = out
        self.error: OSError | None = None

    def write(self, data: bytes) -> int:
        try:
            return self.out.write(data)
        except OSError as error:
            self.error = error
            raise

    def flush(self) -> None:
        """Whoever opened the file flushes it."""


def _stream(convert: Callable[..., None], source: BinaryIO, out: BinaryIO, key: object) -> None:
    output = _Output(out)
    try:
        convert(source, output, [key])
    finally:
        if output.error:
            raise output.error
