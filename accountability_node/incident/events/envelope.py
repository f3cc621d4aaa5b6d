"""An event as it is stored and sent: one line of JSON that carries its own hash.

A line is `{"hash":"<64 hex>",` followed by the rest of the object. The hash is SHA-256 of `{` plus that
rest, so it can be checked without parsing or re-encoding anything.
"""

import hashlib
import json
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime, timedelta
from functools import cache, lru_cache
from typing import Annotated, Any, Generic, TypeGuard, TypeVar

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from accountability_node.incident.events import ids
from accountability_node.incident.events.happening import KINDS, Happening

FORMAT_VERSION = 1
MAX_EVENT_BYTES = 200_000
MAX_NUMBER = 2**48
"""The highest sequence or order number: exact in JavaScript, and out of reach of any real node."""

_HEAD = len('{"hash":"') + 64 + len('",')
_SHORT_BYTES = 4096
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

Hex = Annotated[str, Field(pattern=r"^[0-9a-f]{16}$")]
Name = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,39}$")]
B = TypeVar("B", bound=Happening, covariant=True)
H = TypeVar("H", bound=Happening)


class BadEvent(ValueError):
    pass


class Envelope(BaseModel):
    """The fields that every event has, whatever its kind or version."""

    model_config = ConfigDict(strict=True, defer_build=True)

    hash: Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]
    v: Annotated[int, Field(ge=1, description="The format's version.")]
    id: Annotated[str, Field(pattern=r"^[0-9a-f]{16}-[1-9][0-9]{0,14}$", description="`<run>-<seq>`")]
    kind: Annotated[str, Field(pattern=r"^[a-z0-9_.-]{1,60}$")]
    department: Name
    node: Name
    role: Name
    stream: Hex
    seq: Annotated[int, Field(ge=1, le=MAX_NUMBER, description="Gapless within the stream.")]
    prev: Annotated[str, Field(pattern=r"^([0-9a-f]{64})?$", description="The hash of the event before.")]
    order: Annotated[int, Field(ge=1, le=MAX_NUMBER, description="Above every event that its node knew.")]
    boot: Hex
    mono: Annotated[float, Field(ge=0, le=1e10, description="Seconds on that boot's monotonic clock.")]
    at: Annotated[AwareDatetime, Field(description="What the node's own clock said.")]
    trusted: Annotated[bool, Field(description="Whether that clock was known to be right.")]


@dataclass(frozen=True, slots=True, eq=False)
class Event(Generic[B]):
    id: str
    run: str
    """One start of a node's program. A run never forks, even when its card is cloned."""
    seq: int
    kind: str
    department: str
    node: str
    role: str
    stream: str
    order: int
    boot: str
    mono: float
    utc: float
    trusted: bool
    body: B
    line: str
    rank: tuple[int, str] = field(init=False, repr=False)
    """A total order that puts every event after those its node knew. No wall clock is in it."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "rank", (self.order, self.id))

    @property
    def hash(self) -> str:
        return self.line[9:73]

    @property
    def readable(self) -> bool:
        return type(self.body) is not Happening


def is_a(event: Event[Happening], kind: type[H]) -> TypeGuard[Event[H]]:
    return isinstance(event.body, kind)


def rfc3339(utc: float) -> str:
    return (_EPOCH + timedelta(seconds=utc)).isoformat(timespec="milliseconds").replace("+00:00", "Z")


@dataclass(frozen=True, slots=True)
class Stamp:
    """Who writes an event, and when."""

    department: str
    node: str
    role: str
    stream: str
    run: str
    boot: str
    mono: float
    utc: float
    trusted: bool


def seal(body: Happening, stamp: Stamp, seq: int, prev: str, order: int) -> Event[Happening]:
    envelope = {
        "v": FORMAT_VERSION,
        "id": ids.of_event(stamp.run, seq),
        "kind": body.kind,
        "department": stamp.department,
        "node": stamp.node,
        "role": stamp.role,
        "stream": stamp.stream,
        "seq": seq,
        "prev": prev,
        "order": min(order, MAX_NUMBER),
        "boot": stamp.boot,
        "mono": round(stamp.mono, 3),
        "at": rfc3339(stamp.utc),
        "trusted": stamp.trusted,
    }
    event = decode(with_hash(envelope | _stated(body)))
    if not event.readable:
        raise BadEvent(f"a {body.kind} event holds a value that is out of range")
    return event


def _stated(body: Happening) -> dict[str, Any]:
    """A field that has its default is left out, but for those that a reader of taps may count on."""
    defaults = _defaults(body.kind)
    values = ((each.name, getattr(body, each.name)) for each in fields(body))
    return {key: value for key, value in values if key not in defaults or value != defaults[key]}


@cache
def _defaults(kind: str) -> dict[str, Any]:
    return {each.name: each.default for each in fields(KINDS[kind]) if each.name not in FEED_FIELDS}


def with_hash(content: dict[str, Any]) -> str:
    text = json.dumps(content, separators=(",", ":"), allow_nan=False, default=asdict)
    return f'{{"hash":"{hashlib.sha256(text.encode()).hexdigest()}",{text[1:]}'


def intact(line: str) -> bool:
    digest = hashlib.sha256(b"{" + line[_HEAD:].encode(errors="replace")).hexdigest()
    return line[:_HEAD] == f'{{"hash":"{digest}",'


def decode(line: str) -> Event[Happening]:
    """An intact event whose kind, version or content this version cannot read gets a bare Happening."""
    return (_decode_short if len(line) <= _SHORT_BYTES else _decode_long)(line)


def _decode(line: str) -> Event[Happening]:
    if len(line) > MAX_EVENT_BYTES:
        raise BadEvent(f"larger than {MAX_EVENT_BYTES} bytes")
    if not line.isascii() or "\n" in line:
        raise BadEvent("not one line of ASCII")
    if not intact(line):
        raise BadEvent("its hash does not match its content")
    try:
        top = Envelope.model_validate_json(line)
    except ValidationError as error:
        first = error.errors()[0]
        raise BadEvent(f"{'.'.join(map(str, first['loc']))}: {first['msg']}") from None
    run, seq = ids.split_id(top.id)
    if seq != top.seq:
        raise BadEvent("its id and its sequence number disagree")
    return Event(
        top.id, run, seq, top.kind, top.department, top.node, top.role, top.stream, top.order,
        top.boot, top.mono, (top.at - _EPOCH).total_seconds(), top.trusted, _body(top, line), line,
    )  # fmt: skip


# The live events are read again at each archive, and for each incident of a report.
_decode_short = lru_cache(maxsize=2048)(_decode)
_decode_long = lru_cache(maxsize=16)(_decode)


def _body(top: Envelope, line: str) -> Happening:
    if top.v != FORMAT_VERSION or top.kind not in KINDS:
        return Happening()
    try:
        return adapter(top.kind).validate_json(line)
    except ValidationError:
        return Happening()


@cache
def adapter(kind: str) -> TypeAdapter[Happening]:
    return TypeAdapter(KINDS[kind])


FEED_FIELDS = (
    *("v", "id", "kind", "department", "node", "stream", "seq", "at", "trusted", "incident"),
    *("tag", "member", "zone", "reader", "inside", "unit", "crew", "count", "expected", "result"),
    *("strategy", "benchmark", "hazard", "level", "duty", "acknowledged"),
)
"""A list of what may be published, not of what may not: no new field leaks a name (Essex 602)."""


def for_feed(line: str) -> bytes:
    whole = json.loads(line)
    return json.dumps({key: whole[key] for key in FEED_FIELDS if key in whole}).encode()
