"""What a department folder and a bundle record, apart from keys."""

import ipaddress
import re
import unicodedata
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, field_validator, model_validator

from accountability_node.config.node import NAME_FORM, Name, known_zone, shipped_profiles
from accountability_node.config.yaml_file import AS_TYPED, Model, Section, read_yaml
from accountability_node.errors import TagboardError

Role = Literal["apparatus", "entry", "post", "dispatch", "feed"]
SERVING_ROLES = ("post", "dispatch")
MAX_NETWORKS = 30


def check_host(value: str) -> str:
    try:
        return str(ipaddress.ip_address(value.partition("%")[0]))
    except ValueError:
        if not re.fullmatch(r"(?![\d.]+$)[A-Za-z0-9][A-Za-z0-9.-]{0,252}", value):
            raise ValueError(f"{value[:60]!r} is neither an IP address nor a host name") from None
        return value


def short_name(title: str) -> str:
    """`Engine 1` as it is spelt in topics and folders: `engine-1`."""
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    name = "-".join(re.findall(r"[a-z0-9_]+", plain.lower())).lstrip("_-")
    if not name or max(len(name), len(title)) > 40 or not title.isprintable():
        raise TagboardError(f"{title[:60]!r} cannot be used as a name. Use {NAME_FORM}, such as Engine 1.")
    return name


def _refuse_curly_quotes(value: str) -> None:
    """TextEdit and Word put them in place of typed ones, and YAML takes them for part of the value."""
    if re.match("[\u2018-\u201f]", value):
        raise ValueError('is in curly quotes. Take them out, or type straight ones (")')


def _check_ssid(value: str) -> str:
    _refuse_curly_quotes(value)
    if not 1 <= len(value.encode()) <= 32 or not value.isprintable():
        raise ValueError("is not a Wi-Fi network's name")
    return value


def _check_passphrase(value: str) -> str:
    _refuse_curly_quotes(value)
    if not re.fullmatch(r"[ -~]{8,63}|[0-9a-fA-F]{64}", value):
        raise ValueError("cannot be a Wi-Fi password")
    return value


def _as_list(value: Any) -> Any:
    return () if value is None else [value] if isinstance(value, dict) else value


Host = Annotated[str, AfterValidator(check_host)]


class Wifi(Section):
    name: Annotated[str, AfterValidator(_check_ssid), AS_TYPED] = Field(
        description="1 to 32 bytes, of which an accented or Asian letter takes 2 or 3"
    )
    password: Annotated[str, AfterValidator(_check_passphrase), AS_TYPED] = Field(
        repr=False, description="8 to 63 letters, digits and signs"
    )
    hidden: bool = Field(default=False, description="true if the network does not broadcast its name")


class Centre(Section):
    """The dispatch centre that a post's broker is bridged to."""

    department: Name = Field(description="the centre's department, such as county")
    node: Name = Field(description="the centre's node, such as dispatch")
    host: Host = Field(description="an IP address or a host name")


class Site(Section):
    """A bundle's `site.yaml`: settings for the machine, which only `tagboard install` reads."""

    wifi: Wifi | None = Field(default=None, description="a block with name and password")
    other_wifi: Annotated[tuple[Wifi, ...], BeforeValidator(_as_list)] = Field(
        default=(), max_length=MAX_NETWORKS, description="a list of blocks with name and password"
    )
    centre: Centre | None = Field(default=None, description="a block with department, node and host")

    @property
    def networks(self) -> tuple[Wifi, ...]:
        """The best first."""
        return (self.wifi, *self.other_wifi) if self.wifi else self.other_wifi

    @model_validator(mode="after")
    def _lists_each_network_once(self) -> Self:
        for number, wifi in enumerate(self.networks):
            if any(
                (each.name, each.password) == (wifi.name, wifi.password) for each in self.networks[:number]
            ):
                raise ValueError(f"other_wifi: {wifi.name} is listed twice. Keep one of the two")
        return self


class Unit(Section):
    node: Name = Field(description=NAME_FORM)
    name: str = Field(max_length=40, description="the name on screens")
    role: Role = Field(description="apparatus, entry, post, dispatch or feed")
    check_in: bool = Field(default=False, description="true on the reader for members in their own cars")


class Record(Site):
    """A department folder's `department.yaml`."""

    department: Name = Field(description=NAME_FORM)
    sop: str = Field(description="a built-in procedure, or sop.yaml in this folder")
    timezone: str | None = Field(None, description="a zone such as America/Chicago")
    post_addresses: tuple[Host, ...] = Field((), description="a list of IP addresses or host names")
    https: bool = Field(False, description="true or false")
    rig_settings: Annotated[dict[str, Any], BeforeValidator(lambda value: {} if value is None else value)] = (
        Field(default={}, description="a block of the keys of a rig's node.yaml, such as retap_guard_s: 3")
    )
    units: tuple[Unit, ...] = Field((), description="a list, kept by `tagboard fleet`")


def read_record(path: Path, department: str) -> Record:
    """`department` is the name in the folder's certificates. An error names the line."""

    class InItsFolder(Record):
        @field_validator("department")
        @classmethod
        def _is_as_certified(cls, value: str) -> str:
            if value != department:
                raise ValueError(
                    f"cannot be changed, since every certificate and journal has it. Put back {department}"
                )
            return value

        @field_validator("sop")
        @classmethod
        def _can_be_found(cls, value: str) -> str:
            places = (path.parent, *path.parent.glob("bundles/*"))
            is_a_file = any((place / value.replace("\\", "/")).is_file() for place in places)
            if not is_a_file and value.lower() not in shipped_profiles():
                raise ValueError(f"{value[:60]!r} is not a file, nor one of {', '.join(shipped_profiles())}")
            return value

        @field_validator("timezone")
        @classmethod
        def _is_a_zone(cls, value: str | None) -> str | None:
            return known_zone(value)

    return Record(**dict(read_yaml(path, InItsFolder)))


def checked(model: type[Model], **answers: Any) -> Model:
    """A model from a command's arguments. The error never repeats a password."""
    try:
        return model(**answers)
    except ValidationError as failure:
        error = failure.errors()[0]
        key = str(error["loc"][0])
        problem = error["msg"].removeprefix("Value error, ")
        form = model.model_fields[key].description
        raise TagboardError(f"{key.replace('_', ' ')}: {problem}. Accepted: {form}.") from None
