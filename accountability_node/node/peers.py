"""The other nodes, as their heartbeats show them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Annotated, Protocol

from pydantic import Field

from accountability_node.incident.events.spans import Holdings
from accountability_node.incident.state.status import Health, NodeStatus

ANSWER_S = 4.0
"""A post that has said nothing for this long is not answering."""
SILENT_S = 9.0
"""With a beat each second, a rig is marked silent within 10 s."""
FORGET_S = 12 * 3600
MAX_PEERS = 1000
MAX_TROUBLE = 400

Serial = Annotated[int, Field(ge=0, le=2**37)]
"""When an update or a bundle was made, in Unix seconds. A count would go back with a restored folder."""


@dataclass(frozen=True)
class UpdateNews:
    """Where a node stands with its department's updates."""

    applied: Serial = 0
    held: Serial = 0
    """The one that it can pass on."""
    stage: Annotated[str, Field(max_length=40)] = "current"
    """Or `fetching`, `at_a_call`, `settling`, `applying`, `failed` or `by_hand`."""
    percent: Annotated[int, Field(ge=0, le=100)] = 0
    trouble: Annotated[str, Field(max_length=MAX_TROUBLE)] = ""


class Sender(Protocol):
    """A node's name, as the link gives it."""

    @property
    def department(self) -> str: ...
    @property
    def node(self) -> str: ...
    def seen_from(self, home: str) -> str: ...


class Heartbeat(Protocol):
    """What a node last said of itself."""

    @property
    def session(self) -> str: ...
    @property
    def role(self) -> str: ...
    @property
    def title(self) -> str: ...
    @property
    def boot(self) -> str: ...
    @property
    def health(self) -> Health: ...
    @property
    def live(self) -> Holdings: ...
    @property
    def first(self) -> tuple[str, ...]: ...
    @property
    def hears(self) -> tuple[str, ...]: ...
    @property
    def roster(self) -> str: ...
    @property
    def update(self) -> UpdateNews | None: ...


@dataclass
class Peer:
    name: Sender
    beat: Heartbeat
    first_heard: float
    last_heard: float
    gone: bool = False
    """The broker has delivered its last will."""
    shown: tuple[object, NodeStatus] | None = field(default=None, repr=False, compare=False)
    """Its last status, and what that was made from. Every drawing asks for every rig's."""

    @property
    def session(self) -> str:
        return self.beat.session

    @property
    def is_post(self) -> bool:
        return self.beat.role == "post"

    def heard_within(self, seconds: float, mono: float) -> bool:
        return not self.gone and mono - self.last_heard < seconds


class Peers:
    def __init__(self, home: str) -> None:
        self._home = home
        self._by_session: dict[str, Peer] = {}

    def __bool__(self) -> bool:
        """Whether any node has been heard."""
        return bool(self._by_session)

    def get(self, session: str) -> Peer | None:
        return self._by_session.get(session)

    def heard(self, name: Sender, beat: Heartbeat, mono: float) -> tuple[Peer, bool]:
        """Also says whether that is news to a screen."""
        peer = self._by_session.get(beat.session)
        if peer is None or peer.name != name:
            self._forget(name, mono)
            peer = self._by_session[beat.session] = Peer(name, beat, mono, mono)
            return peer, True
        said = attrgetter("health", "hears", "first")
        news = not peer.heard_within(ANSWER_S, mono) or said(peer.beat) != said(beat)
        peer.beat, peer.last_heard, peer.gone = beat, mono, False
        return peer, news

    def _forget(self, newcomer: Sender, mono: float) -> None:
        for peer in list(self._by_session.values()):
            if mono - peer.last_heard > (SILENT_S if peer.name == newcomer else FORGET_S):
                del self._by_session[peer.session]
        if len(self._by_session) >= MAX_PEERS:
            del self._by_session[max(self._by_session.values(), key=lambda peer: peer.first_heard).session]

    def of(self, department: str) -> list[Peer]:
        """Answering or not, with the last to be heard last."""
        ours = (peer for peer in self._by_session.values() if peer.name.department == department)
        return sorted(ours, key=attrgetter("last_heard"))

    def answering(self, mono: float) -> Iterator[Peer]:
        return (peer for peer in list(self._by_session.values()) if peer.heard_within(ANSWER_S, mono))

    def posts(self, mono: float, within_s: float = ANSWER_S) -> list[Peer]:
        return [e for e in list(self._by_session.values()) if e.is_post and e.heard_within(within_s, mono)]

    def statuses(self, mono: float, now: float) -> dict[str, NodeStatus]:
        by_name: dict[Sender, list[Peer]] = {}
        for peer in sorted(self._by_session.values(), key=attrgetter("last_heard")):
            by_name.setdefault(peer.name, []).append(peer)
        statuses = {}
        for name, (*others, peer) in by_name.items():
            up = peer.heard_within(SILENT_S, mono)
            # A restart also leaves two sessions under one name, but they do not overlap.
            duplicate = bool(others) and any(
                other.last_heard > max(other.first_heard, peer.first_heard) + 2
                for other in others
                if other.heard_within(SILENT_S, mono)
            )
            beat, since = peer.beat, None if up else round(now - (mono - peer.last_heard), 1)
            if peer.shown is None or peer.shown[0] != (beat, since, duplicate):
                node = name.seen_from(self._home)
                status = NodeStatus(
                    node, beat.title, beat.role, beat.health, up, since, duplicate, beat.boot, beat.first
                )
                peer.shown = (beat, since, duplicate), status
            statuses[peer.shown[1].id] = peer.shown[1]
        return statuses
