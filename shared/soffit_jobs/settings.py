"""What an operator can set. Each field is read from the environment as SOFFIT_<NAME>."""

import base64
import binascii
import ipaddress
import os
import re
import sys
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import parse_qs

from pydantic import BeforeValidator, Field, ValidationError, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from soffit_jobs.errors import ServiceError

PREFIX = "SOFFIT_"
SHORTEST_SECRET = 24
CERTIFICATE_RULES = {"required", "optional", "none", "CERT_REQUIRED", "CERT_OPTIONAL", "CERT_NONE"}
OWN_PATHS = (["v1"], ["docs"], ["static"])


def _split(value: Any) -> Any:
    return [word.strip() for word in value.split(",") if word.strip()] if isinstance(value, str) else value


Words = Annotated[list[str], NoDecode, BeforeValidator(_split)]


def default_data_dir() -> Path:
    user = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home raises for a service user that has no home)
    if sys.platform == "darwin":
        return user / "Library" / "Application Support" / "soffit"
    home = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_DATA_HOME")
    return (Path(home) if home else user / ".local" / "share") / "soffit"


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def is_loopback(host: str) -> bool:
    """Whether a name or an address can only mean this machine. No name is looked up, since its owner could lie."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Settings(BaseSettings):
    """docs/operations.md describes each field."""

    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=default_data_dir)
    database_url: str | None = Field(None, repr=False)
    broker_url: str | None = Field(None, repr=False)

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    allowed_hosts: Words = []
    cors_origins: Words = []
    require_key: bool = False
    allow_keyless: bool = False
    root_path: str = ""

    max_job_bytes: int = Field(256 * 2**20, gt=0)
    max_queued_jobs: int = Field(100, gt=0)
    requests_per_second: float = Field(200, ge=0)
    retention_days: float = Field(0, ge=0)

    workers: int = Field(default_factory=_cores, gt=0)
    chunk_members: int = Field(500, gt=0, le=5000)
    chunk_seconds: float = Field(2, gt=0)
    lease_seconds: float = Field(20, ge=1)
    member_seconds: float = Field(120, ge=1)
    task_seconds: float = Field(1800, ge=1)
    stall_seconds: float = Field(60, ge=1)
    shutdown_seconds: float = Field(20, ge=0)
    drain_seconds: float = Field(0, ge=0)

    webhook_hosts: Words = []
    webhook_secret: str | None = Field(None, repr=False)
    webhook_retry_seconds: float = Field(5, gt=0)

    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("webhook_secret")
    @classmethod
    def _usable_secret(cls, secret: str | None) -> str | None:
        if secret is None:
            return None
        try:
            size = len(base64.b64decode(secret.removeprefix("whsec_"), validate=True))
        except binascii.Error:
            size = 0
        if size < SHORTEST_SECRET:
            raise ValueError(
                f"give at least {SHORTEST_SECRET} random bytes in base64, as `openssl rand -base64 32` does"
            )
        return secret

    @field_validator("broker_url")
    @classmethod
    def _redis_protocol(cls, url: str | None) -> str | None:
        if url and not url.startswith(("redis://", "rediss://", "redis+socket://")):
            raise ValueError("give a redis://, rediss:// or redis+socket:// address")
        # Kombu takes a misspelt value for "none".
        if url and not set(parse_qs(url.partition("?")[2]).get("ssl_cert_reqs", [])) <= CERTIFICATE_RULES:
            raise ValueError("ssl_cert_reqs is required, optional or none")
        return url

    @field_validator("root_path")
    @classmethod
    def _plain_path(cls, path: str) -> str:
        path = path.rstrip("/")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", path, re.ASCII) or path.split("/")[1:2] in OWN_PATHS:
            raise ValueError("give a path such as /soffit")
        return path

    @model_validator(mode="after")
    def _webhooks_are_signed(self) -> Self:
        if self.webhook_hosts and not self.webhook_secret:
            raise ValueError("SOFFIT_WEBHOOK_HOSTS needs SOFFIT_WEBHOOK_SECRET to sign with")
        return self

    def environment(self) -> dict[str, str]:
        """The variables from which a child process reads these same settings."""
        return {
            PREFIX + name.upper(): ",".join(value) if isinstance(value, list) else "" if value is None else str(value)
            for name, value in self
        }


def load_settings(**given: Any) -> Settings:
    """The environment's settings, overridden by whatever is given and is not None."""
    try:
        return Settings(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        faults = [
            "".join(f"{PREFIX}{str(name).upper()}: " for name in fault["loc"][:1])
            + fault["msg"].removeprefix("Value error, ")
            for fault in error.errors()
        ]
        raise ServiceError("; ".join(faults)) from None
