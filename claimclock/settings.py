"""Settings, read from environment variables that begin with `CLAIMCLOCK_`."""

import re
from datetime import time
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self
from urllib.parse import unquote, urlsplit
from zoneinfo import ZoneInfo

import idna
from pydantic import AfterValidator, Field, SecretStr, ValidationError, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from claimclock.basics.errors import BadInput, Invalid, Problem, quoted
from claimclock.basics.models import Flag, Line, ZoneName, parse_email
from claimclock.basics.text import Language, Text
from claimclock.law.calendar import Calendar
from claimclock.reference import DEFAULT_DATA_DIR
from claimclock.states.assessment import StallLimits
from claimclock.states.watch import Office

PREFIX = "CLAIMCLOCK_"
SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
IMAP_PORTS = {"imaps": 993, "imap+starttls": 143, "imap": 143}
LOOPBACK = ("localhost", "127.0.0.1", "::1")
# The highest first.
ROLES_BY_RANK = ("admin", "supervisor", "handler", "auditor")
Folder = Annotated[Path, AfterValidator(Path.expanduser)]
DayCount = Annotated[int, Field(ge=1, le=3660)]


class Insurer(NamedTuple):
    """Printed on letters and documents. What is not set is left blank, to be filled in by hand."""

    name: str = ""
    address: str = ""
    phone: str = ""
    inn: str = ""
    ogrn: str = ""
    licence: str = ""
    signatory: str = ""
    signatory_title: str = ""


class MailServer(NamedTuple):
    scheme: str
    host: str
    port: int
    username: str | None
    password: str | None


def _mail_server(url: str) -> MailServer:
    try:
        parts = urlsplit(url)
        if parts.scheme in SMTP_PORTS and parts.hostname:
            login = (unquote(part) if part else None for part in (parts.username, parts.password))
            return MailServer(parts.scheme, parts.hostname, parts.port or SMTP_PORTS[parts.scheme], *login)
    except ValueError:
        pass
    forms = "smtp://HOST:PORT, smtp+starttls://USER:PASSWORD@HOST, smtps://USER:PASSWORD@HOST"
    raise Invalid(Text("нужен адрес вида {forms}", "must look like one of: {forms}", forms=forms), "smtp_url")


class ImapServer(NamedTuple):
    scheme: str
    host: str
    port: int
    username: str
    password: str
    folder: str


def _imap_server(url: str) -> ImapServer:
    """Without TLS the password would cross the network in the clear, so `imap://` is for this machine alone."""
    try:
        parts = urlsplit(url)
        is_safe = parts.scheme != "imap" or parts.hostname in LOOPBACK
        if parts.scheme in IMAP_PORTS and is_safe and parts.hostname and parts.username and parts.password:
            given = map(unquote, (parts.username, parts.password, parts.path.strip("/") or "INBOX"))
            return ImapServer(parts.scheme, parts.hostname, parts.port or IMAP_PORTS[parts.scheme], *given)
    except ValueError:
        pass
    forms = "imaps://USER:PASSWORD@HOST, imap+starttls://USER:PASSWORD@HOST:PORT/FOLDER"
    raise Invalid(Text("нужен адрес вида {forms}", "must look like one of: {forms}", forms=forms), "imap_url")


def _web_address(url: str) -> str:
    if not url.startswith(("http://", "https://")):
        raise Invalid(Text("должен начинаться с https:// или http://", "must begin with https:// or http://"))
    return url.rstrip("/")


def _issuer(url: str) -> str:
    try:
        parts = urlsplit(url)
        is_safe = parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in LOOPBACK)
        if is_safe and parts.hostname and parts.port != 0 and not re.search(r"[?#@\s]", url):
            return url
    except ValueError:
        pass
    raise Invalid(
        Text(
            "нужен адрес вида https://HOST/PATH; http:// допустим только на этой машине",
            "must look like https://HOST/PATH; http:// is for this machine alone",
        )
    )


def ascii_domain(address: str) -> str:
    """A `.рф` domain goes as punycode, which needs no SMTPUTF8."""
    local, _, domain = address.rpartition("@")
    return address if domain.isascii() else f"{local}@{idna.encode(domain, uts46=True).decode()}"


def split_sender(written: str) -> tuple[str, str]:
    """The name and the address of `Name <address>`. The name needs no quotes, whatever it holds."""
    name, _, address = written.rpartition("<")
    if quoted_name := re.fullmatch(r'"((?:[^"\\]|\\.)*)"', name := name.strip()):
        name = re.sub(r"\\(.)", r"\1", quoted_name[1])
    return name, address.removesuffix(">").strip()


def _sender(written: str) -> str:
    address = parse_email(split_sender(written)[1])
    try:
        is_usable = all(ascii_domain(address).rpartition("@")[0].split("."))
    except idna.IDNAError:
        is_usable = False
    if not is_usable:
        raise Invalid(Text("с адреса {value} нельзя писать", "no mail can be sent from {value}", value=quoted(address)))
    return written


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True)

    data_dir: Folder = DEFAULT_DATA_DIR
    config_dir: Folder | None = None
    database_url: SecretStr | None = None
    least_free_mib: Annotated[int, Field(ge=0, le=10**6)] = 64
    backup_key: SecretStr | None = None
    retention_days: Annotated[int, Field(ge=1, le=36_600)] | None = None

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=1, le=65535)] = 8000
    public_url: Annotated[Line, AfterValidator(_web_address)] | None = None
    trusted_proxies: str = "127.0.0.1"
    session_hours: Annotated[int, Field(ge=1, le=8760)] = 12
    link_days: DayCount = 90
    upload_mib: Annotated[int, Field(ge=1, le=200)] = 20
    exports_need_supervisor: Flag = False
    access_log_days: DayCount | None = None

    passwords: Flag = True
    oidc_issuer: Annotated[Line, AfterValidator(_issuer)] | None = None
    oidc_client_id: Line | None = None
    oidc_client_secret: SecretStr | None = None
    oidc_ca: Path | None = None
    oidc_scopes: str = "openid profile email"
    oidc_login_claim: str = "preferred_username"
    oidc_groups_claim: str = "groups"
    oidc_admin_groups: str = ""
    oidc_supervisor_groups: str = ""
    oidc_handler_groups: str = ""
    oidc_auditor_groups: str = ""

    temporal_address: str | None = None
    temporal_namespace: str = "default"
    temporal_api_key: SecretStr | None = None
    temporal_tls: Flag | None = None
    temporal_tls_ca: Path | None = None
    temporal_tls_cert: Path | None = None
    temporal_tls_key: Path | None = None
    temporal_tls_server_name: str | None = None
    temporal_ui_port: Annotated[int, Field(ge=1, le=65535)] | None = None
    temporal_ui_url: Annotated[Line, AfterValidator(_web_address)] | None = None
    task_queue: str = "claimclock"
    payload_key: SecretStr | None = None
    cached_workflows: Annotated[int, Field(ge=0, le=100_000)] = 250

    smtp_url: SecretStr | None = None
    smtp_ca: Path | None = None
    smtp_timeout: Annotated[int, Field(ge=1, le=120)] = 30
    mail_from: Annotated[Line, AfterValidator(_sender)] = "claimclock@localhost"
    reply_to: Annotated[Line, AfterValidator(_sender)] | None = None

    imap_url: SecretStr | None = None
    imap_ca: Path | None = None
    imap_timeout: Annotated[int, Field(ge=1, le=120)] = 30
    imap_poll_seconds: Annotated[int, Field(ge=1, le=3600)] = 15

    public_reports: Flag = False
    reports_per_visitor: Annotated[int, Field(ge=1, le=1000)] = 5
    reports_per_hour: Annotated[int, Field(ge=1, le=100_000)] = 300

    language: Language = "ru"
    timezone: ZoneName = "Europe/Moscow"
    office_opens: time = time(9)
    office_closes: time = time(18)
    stall_insurer_days: DayCount = 5
    stall_claimant_days: DayCount = 10
    stall_deferral_days: DayCount = 30
    long_deferral_days: DayCount = 60
    refusals_need_approval: Flag = False

    insurer_name: str = ""
    insurer_address: str = ""
    insurer_phone: str = ""
    insurer_inn: str = ""
    insurer_ogrn: str = ""
    insurer_licence: str = ""
    insurer_signatory: str = ""
    insurer_signatory_title: str = ""
    insurer_account: str = ""
    insurer_bic: str = ""
    insurer_bank: str = ""
    insurer_correspondent: str = ""
    bank_debit_days: Annotated[int, Field(ge=1, le=30)] = 2
    bank_income_code: Annotated[int, Field(ge=1, le=5)] | None = None

    key_rate_url: Annotated[Line, AfterValidator(_web_address)] = "https://www.cbr.ru/DailyInfoWebServ/DailyInfo.asmx"
    key_rate_daily: Flag = False

    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"
    metrics_port: Annotated[int, Field(ge=1, le=65535)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.office_opens.tzinfo or self.office_closes.tzinfo or self.office_closes <= self.office_opens:
            cause = Text("нужно время без пояса, позже открытия", "must be a time with no offset, after the opening")
            raise Invalid(cause, "office_closes")
        if bool(self.temporal_tls_cert) != bool(self.temporal_tls_key):
            raise Invalid(
                Text("задаётся вместе с сертификатом", "goes together with the certificate"), "temporal_tls_key"
            )
        if 0 < self.cached_workflows < 10:
            raise Invalid(Text("0 или не меньше 10", "must be 0, or at least 10"), "cached_workflows")
        if self.smtp_url:
            _mail_server(self.smtp_url.get_secret_value())
        if self.imap_url:
            _imap_server(self.imap_url.get_secret_value())
        return self

    @model_validator(mode="after")
    def _provider_is_whole(self) -> Self:
        client = ("oidc_issuer", "oidc_client_id", "oidc_client_secret")
        if not any(getattr(self, name) for name in client) and not any(self.groups_by_role.values()):
            if self.passwords:
                return self
            cause = Text(
                "без CLAIMCLOCK_OIDC_ISSUER никто не сможет войти",
                "cannot be false without CLAIMCLOCK_OIDC_ISSUER, or nobody could sign in",
            )
            raise Invalid(cause, "passwords")
        for name in (name for name in client if not getattr(self, name)):
            raise Invalid(Text("нужно для входа через провайдера", "is needed to sign in through a provider"), name)
        if not any(self.groups_by_role.values()):
            cause = Text("нужна группа для этой или другой роли", "name a group for this role or another")
            raise Invalid(cause, "oidc_admin_groups")
        if "openid" not in self.oidc_scopes.split():
            raise Invalid(Text("должно включать openid", "must include openid"), "oidc_scopes")
        if self.oidc_ca and not self.oidc_ca.is_file():
            raise Invalid(Text("такого файла нет", "there is no such file"), "oidc_ca")
        return self

    @property
    def groups_by_role(self) -> dict[Any, set[str]]:
        """The provider's groups that give each role, the highest role first."""
        written = {role: getattr(self, f"oidc_{role}_groups").split(",") for role in ROLES_BY_RANK}
        return {role: {name.strip() for name in names} - {""} for role, names in written.items()}

    @property
    def config(self) -> Path:
        """Where the operator's rulebooks, calendar, key rate and templates are."""
        return self.config_dir or self.data_dir

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def base_url(self) -> str:
        host = "127.0.0.1" if self.host in ("0.0.0.0", "::") else f"[{self.host}]" if ":" in self.host else self.host
        return self.public_url or f"http://{host}:{self.port}"

    @property
    def temporal_ui(self) -> str | None:
        """The address of Temporal's UI, if there is one."""
        embedded = self.temporal_ui_port and not self.temporal_address
        return self.temporal_ui_url or (f"http://127.0.0.1:{self.temporal_ui_port}" if embedded else None)

    @property
    def mail_server(self) -> MailServer | None:
        return _mail_server(self.smtp_url.get_secret_value()) if self.smtp_url else None

    @property
    def imap_server(self) -> ImapServer | None:
        return _imap_server(self.imap_url.get_secret_value()) if self.imap_url else None

    @property
    def insurer(self) -> Insurer:
        return Insurer(*(getattr(self, f"insurer_{name}") for name in Insurer._fields))

    @property
    def stall_limits(self) -> StallLimits:
        return StallLimits(self.stall_insurer_days, self.stall_claimant_days, self.stall_deferral_days)

    def office(self, calendar: Calendar) -> Office:
        return Office(calendar, self.zone, self.office_opens, self.office_closes)


def load_settings(**overrides: Any) -> Settings:
    """An override of None leaves the setting to the environment."""
    try:
        return Settings(**{name: value for name, value in overrides.items() if value is not None})
    except ValidationError as error:
        problems = BadInput.of(error).problems
        raise BadInput(*(Problem(PREFIX + field.upper(), cause) for field, cause in problems)) from None
