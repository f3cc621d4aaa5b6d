"""The settings that every node has."""

import logging
import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from accountability_node.config.network import Address, Brokers, Listen, TlsConfig, WebConfig
from accountability_node.config.yaml_file import FilePath, Section
from accountability_node.incident.events import ids
from accountability_node.shipped import shipped

log = logging.getLogger(__name__)

NAME_FORM = "up to 40 letters, digits, dashes and underscores"


def check_name(value: str) -> str:
    """A department's or a node's name is one level of an MQTT topic."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}", value):
        raise ValueError(f"{value[:50]!r} cannot be used as a name")
    return value


Name = Annotated[str, AfterValidator(check_name)]


def shipped_profiles() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped("config", "sop").glob("*.yaml"))}


SOP_FORM = f"{', '.join(shipped_profiles())}, or the path of a profile's YAML file"


def known_zone(value: str | None) -> str | None:
    try:
        return value and ZoneInfo(value).key
    except (KeyError, ValueError, OSError):
        raise ValueError(f"{value!r} is not a time zone") from None


class NodeConfig(Section):
    department: Name = Field(description=f"{NAME_FORM}, such as madison")
    node: Name = Field(description=f"{NAME_FORM}, such as engine-1")
    name: str | None = Field(None, max_length=40, description="the name on screens, such as Engine 1")
    role: Literal["apparatus", "entry", "post", "dispatch"] | None = Field(
        None, description="apparatus or entry on a rig; post or dispatch on a command post"
    )
    check_in: bool = Field(False, description="true on the reader for members who come in their own cars")
    sop: Path = Field(description=SOP_FORM)
    data_dir: FilePath = Field(description="the folder for this node's journal, such as engine-1")
    roster: FilePath | None = Field(None, description="the path of a CSV, TSV or xlsx file")
    timezone: str | None = Field(None, description="a zone such as America/Chicago; by default the machine's")
    keep_days: int = Field(30, ge=0, description="the days for which a rig keeps closed incidents")

    broker: Brokers = Field((), description="mqtt://127.0.0.1:1883, mqtts://HOST:8883, or a list of them")
    embedded_broker: Listen = Field(
        Address("127.0.0.1", 1883), description="where a post without `broker` listens, such as 0.0.0.0:8883"
    )
    tls: TlsConfig | None = Field(None, description="a block with ca, cert, key and optionally crl")
    allow_insecure_mqtt: bool = Field(False, description="true to allow MQTT without mutual TLS off loopback")
    discover: bool = Field(False, description="true to find the post, or announce it, by mDNS")
    mutual_aid: tuple[Name, ...] = Field((), description="a list of the other departments to work with")
    web: WebConfig | None = Field(None, description="a block with listen, and optionally cert and key")

    retap_guard_s: float = Field(5, ge=0, le=60, description="seconds, from 0 to 60")
    # The firmware checks these three. They are known here so that every command reads a rig's file.
    readers: Any = None
    pins: Any = None
    display: Any = None

    @property
    def title(self) -> str:
        return self.name or ids.titled(self.node)

    @property
    def is_rig(self) -> bool:
        """A card's file names a role and no readers. One written by hand may have only the readers."""
        return self.role in ("apparatus", "entry") if self.role else self.readers is not None

    @field_validator("sop", mode="before")
    @classmethod
    def _find_profile(cls, value: Any, info: ValidationInfo) -> Path:
        folder: Path = (info.context or {}).get("folder", Path())
        path = shipped_profiles().get(str(value).lower()) or folder / str(value).replace("\\", "/")
        if not path.is_file():
            raise ValueError(f"{value!r} is neither a built-in procedure nor a file")
        return path

    @field_validator("department")
    @classmethod
    def _warn_of_capitals(cls, value: str) -> str:
        """The spelling is in topics, certificates and hashed events, so it cannot be changed here."""
        if value != value.lower():
            log.warning(
                "department: %r and %r are two departments. Spell it as the post does, or no tap arrives.",
                value,
                value.lower(),
            )
        return value

    @field_validator("timezone")
    @classmethod
    def _know_zone(cls, value: str | None) -> str | None:
        return known_zone(value)

    @model_validator(mode="after")
    def _keep_strangers_out(self) -> Self:
        if self.allow_insecure_mqtt:
            return self
        remedy = "`tagboard init` writes both. To do without, set `allow_insecure_mqtt: true`"
        for broker in self.broker:
            if not (broker.tls and self.tls) and (broker.tls or not broker.loopback):
                raise ValueError(f"broker: {broker} needs mqtts:// and a `tls` block. {remedy}")
        if not self.tls and not self.embedded_broker.loopback:
            raise ValueError(f"embedded_broker: off loopback it needs a `tls` block and keys. {remedy}")
        if not self.tls and self.discover:
            raise ValueError(f"discover: a post found by mDNS needs a `tls` block and keys. {remedy}")
        return self
