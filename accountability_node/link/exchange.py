"""A node's side of the conversation. It has no socket and no thread, so a simulation can drive it."""

import json
import logging
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import BadEvent, decode
from accountability_node.incident.rules.evacuations import standing_orders
from accountability_node.incident.state.ledger import AnyEvent
from accountability_node.journal.database import JournalError
from accountability_node.link import messages as m
from accountability_node.link import topics
from accountability_node.link.anchoring import Anchoring
from accountability_node.link.replication import Replication
from accountability_node.link.roster_sync import RosterSync
from accountability_node.link.update_mail import UpdateMail
from accountability_node.link.voice import Voice
from accountability_node.node import Node
from accountability_node.node.peers import SILENT_S, Peer

log = logging.getLogger(__name__)

BEAT_S = 1.0
SOONEST_BEAT_S = 0.1
CROWD = 25
MAX_SENDERS_COUNTED = 50

_ROUTINE = (h.Placement, h.UnitSilent, h.UnitHeard)
"""No duty hurries for these. Two posts that differ over a silent rig would answer each other at once."""


class Exchange:
    def __init__(self, node: Node, send: Callable[[str, bytes], None]) -> None:
        self._node = node
        self.mail = UpdateMail()
        self._store = node.store
        self.name = topics.NodeName(node.config.department, node.config.node)
        self._departments = {node.config.department, *node.config.mutual_aid}
        self._voice = Voice(self.name, node.role, node.session, send)
        self._echo = m.encode(m.Events(session=node.session)).partition(b',"to"')[0]
        self._replication = Replication(node.store, self._voice)
        self._anchoring = Anchoring(node.store, self._voice)
        self._rosters = RosterSync(node.roster, self._voice)
        self._beat_at = self._set_aside_at = float("-inf")
        self._beat_soon = False
        self._ignored: set[str] = set()
        self._told: object = None
        self._connected_at = node.store.clock.mono()

    def connected(self) -> None:
        self._connected_at, self._beat_at = self._store.clock.mono(), float("-inf")

    def subscriptions(self) -> set[str]:
        """A post passes on what rigs say, so rigs listen to each other only while no post answers."""
        node, mono = self._node, self._store.clock.mono()
        wanted = {self.name.inbox, topics.POST_BROADCASTS}
        if node.has_board:
            wanted |= {topics.RIG_BROADCASTS, topics.STATUSES}
        elif not (node.peers.posts(mono) or self.in_a_crowd()) and mono - self._connected_at > BEAT_S / 2:
            wanted.add(topics.RIG_BROADCASTS)
        else:
            wanted.add(self.name.broadcast(node.role))  # Its own echo shows that the socket is alive.
        return wanted

    def in_a_crowd(self) -> bool:
        """Among many rigs, nearly all news is of other crews, and a rig can take it once a second.

        It also waits longer for a late post. Were all to listen to all, they would drown that post out.
        """
        posts = self._node.peers.posts(self._store.clock.mono(), SILENT_S)
        return not self._node.has_board and any(len(post.beat.hears) > CROWD for post in posts)

    def receive(self, messages: Iterable[tuple[str, bytes]]) -> None:
        """Parsing happens outside the lock, and the events of all the messages share one commit."""
        deliveries: list[tuple[Peer | None, m.Events, list[AnyEvent]]] = []
        others: list[tuple[topics.NodeName, m.Header, list[str], bytes]] = []
        statuses: list[tuple[topics.NodeName, bytes]] = []
        for topic, payload in messages:
            sender = topics.sender_of(topic)
            if sender.department not in self._departments:
                self._ignore(sender, payload)
                continue
            if payload.startswith(self._echo):
                continue
            if topic == sender.status:
                statuses.append((sender, payload))
                continue
            try:
                header, lines = m.parse(payload)
            except m.BadMessage as error:
                self.set_aside(sender, str(error), payload)
                continue
            if header.to not in (None, self._voice.session):
                continue
            if isinstance(header, m.Events):
                deliveries.append((self._peer(sender, header), header, self._decode(sender, lines)))
            else:
                others.append((sender, header, lines, payload))
        mono = self._store.clock.mono()
        with self._store.lock:
            if deliveries:
                with suppress(JournalError):
                    new = self._replication.take(deliveries, mono)
                    # A post's heartbeat is the receipt for a backlog, which it does not pass on.
                    pulled = any(header.answers_want for _, header, _ in deliveries)
                    self._beat_soon |= bool(new) and pulled and self._node.role == "post"
                    # A crowd's receipts for an evacuation come with their beats, and not all at once.
                    if any(not isinstance(event.body, _ROUTINE) for event in new) and not self.in_a_crowd():
                        self._node.duties.hurry()
            for sender, header, lines, payload in others:
                try:
                    with suppress(JournalError):
                        self._dispatch(sender, header, lines, mono)
                except m.BadMessage as error:
                    self.set_aside(sender, str(error), payload)
            for sender, payload in statuses:
                self._on_status(sender, payload)

    def _ignore(self, sender: topics.NodeName, payload: bytes) -> None:
        if sender.department.casefold() == self.name.department.casefold():
            self.set_aside(sender, f"its department must be spelt {self.name.department!r}", payload)
        elif sender.department not in self._ignored and len(self._ignored) < MAX_SENDERS_COUNTED:
            self._ignored.add(sender.department)
            log.warning("Ignoring the department %r, which is not in `mutual_aid`.", sender.department)

    def _peer(self, sender: topics.NodeName, header: m.Header) -> Peer | None:
        peer = self._node.peers.get(header.session)
        return peer if peer and peer.name == sender else None

    def _decode(self, sender: topics.NodeName, lines: list[str]) -> list[AnyEvent]:
        events = []
        for line in lines:
            try:
                events.append(decode(line))
            except BadEvent as error:
                self.set_aside(sender, f"an event: {error}", line.encode(errors="replace"))
        return events

    def _dispatch(self, sender: topics.NodeName, header: m.Header, lines: list[str], mono: float) -> None:
        if isinstance(header, m.Beat):
            self._on_beat(sender, header, mono)
            return
        peer = self._peer(sender, header) or self._stranger(sender, header, mono)
        match header:
            case m.Ranges(type="want"):
                self._replication.on_want(peer, header.runs)
            case m.Ranges(type="offer"):
                self._replication.on_offer(peer, header.runs)
            case m.Ranges(type="got"):
                self._replication.on_got(peer, header.runs)
            case m.Ping():
                self._anchoring.on_ping(peer, header)
            case m.Pong():
                self._anchoring.on_pong(peer, header, mono)
            case m.RosterWanted():
                self._rosters.on_wanted(peer, header)
            case m.RosterPart():
                self._rosters.on_part(peer, header, "".join(lines), mono)
            case m.UpdateWanted() | m.UpdatePiece():
                self.mail.deliver(peer, header, "".join(lines))

    @staticmethod
    def _stranger(sender: topics.NodeName, header: m.Header, mono: float) -> Peer:
        """A node whose heartbeat does not reach this one can still be answered."""
        blank = "0" * 16
        beat = m.Beat(session=header.session, role="unknown", title="", boot=blank, live={}, roster=blank)
        return Peer(sender, beat, mono, mono)

    def _on_beat(self, sender: topics.NodeName, beat: m.Beat, mono: float) -> None:
        waiting, known = self._store.journal.undelivered, self._node.peers.get(beat.session)
        returning = known is None or not known.heard_within(3 * BEAT_S, mono)
        peer, news = self._node.peers.heard(sender, beat, mono)
        self._beat_soon |= returning
        self._replication.on_beat(peer)
        self._rosters.on_beat(peer, mono)
        if news or waiting != self._store.journal.undelivered:
            self._store.changed()

    def _on_status(self, sender: topics.NodeName, payload: bytes) -> None:
        """A last will tells of a dead rig sooner than its silence would."""
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            status = json.loads(payload[:2000])
            peer = self._node.peers.get(status["session"])
            if peer and peer.name == sender and status["online"] is False:
                peer.gone = True
                self._store.changed()

    def set_aside(self, sender: topics.NodeName, why: str, payload: bytes, count: int = 1) -> None:
        """Every bad message is counted. One a second is kept and logged, so a flood cannot fill the disk."""
        with self._store.lock, suppress(JournalError):
            counts, name = self._node.bad_messages, sender.seen_from(self.name.department)
            counts[name if name in counts or len(counts) < MAX_SENDERS_COUNTED else "others"] += count
            mono = self._store.clock.mono()
            if mono - self._set_aside_at >= 1:
                self._set_aside_at = mono
                log.warning("Set aside a message from %r: %s", name, why)
                self._store.changed()
                self._store.use(lambda journal: journal.set_aside(name, why, payload))

    def send_own(self) -> None:
        """This node's own news, which must not wait behind anything that has come in."""
        if self._store.fresh:
            with self._store.lock:
                self._replication.push(self._store.clock.mono(), 0)

    def tick(self) -> float:
        """Does whatever is due, and returns the monotonic time by which to call again."""
        node, mono = self._node, self._store.clock.mono()
        with self._store.lock:
            with suppress(JournalError):
                self._replication.pull(mono)
                node.duties.link_turned(self._replication.catching_up)
            peers = list(node.peers.answering(mono))
            health = node.health()
            state = (
                health.cold,
                health.hot,
                health.display,
                health.storage,
                health.resting,
                node.roster.book.digest,
            )
            soon = self._beat_soon or state != self._told
            # In a crowd, an early beat is heard by many, so it waits longer for others to join it.
            beat_due = self._beat_at + (min(BEAT_S, SOONEST_BEAT_S + 0.005 * len(peers)) if soon else BEAT_S)
            # A beat waits for events that are held back, or every listener would ask for them.
            if (held_until := self._replication.push(mono, len(peers))) is not None:
                return held_until
            if mono >= beat_due:
                self._beat_at, self._beat_soon, self._told = mono, False, state
                beat_due = mono + BEAT_S
                self._beat(peers, mono)
        # Last, so that nothing else waits behind it.
        while self.mail.outgoing:
            self._voice.tell(*self.mail.outgoing.popleft())
        return beat_due

    def _beat(self, peers: list[Peer], mono: float) -> None:
        node, ledger = self._node, self._store.ledger
        orders = [order.id for order in standing_orders(node.outlook())]
        maydays = [event.id for event in ledger.every(h.MaydayDeclared)[-5:]]
        beat = m.Beat(
            session=self._voice.session,
            role=node.role,
            title=node.config.title,
            boot=self._store.boot,
            health=node.health(),
            live=self._replication.live(),
            first=(*orders[:20], *maydays),
            hears=tuple(sorted(peer.session for peer in peers)) if node.role == "post" else (),
            roster=node.roster.book.digest,
            update=self.mail.news,
        )
        if node.role == "dispatch":
            # A bridge carries nothing into a scene but what is addressed to one node.
            for post in node.peers.posts(mono):
                self._voice.tell(post, replace(beat, live={}, first=()))
            self._anchoring.ask(peers, mono)
            return
        self._voice.announce(beat)
        self._anchoring.ask(peers, mono)
        for peer in peers:
            own_post = peer.is_post and peer.name.department == self.name.department
            if own_post or (peer.beat.role == "dispatch" and node.role == "post"):
                self._replication.offer(peer)
