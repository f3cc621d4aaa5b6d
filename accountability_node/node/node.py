"""A node: what a rig or a post can do and be asked. Every method is safe to call from any thread."""

import logging
import secrets
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from typing import TYPE_CHECKING, Any, Literal, cast

from accountability_node.clock import Clock, SystemClock
from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import ConfigError, read_yaml
from accountability_node.errors import TagboardError
from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.rules import (
    duties,
    evacuations,
    identity,
    leaving,
    taps,
    turnouts,
)
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.profile import Profile, StoredProfile
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.ledger import AnyEvent
from accountability_node.incident.state.lifecycle import NO_INCIDENT, Incident
from accountability_node.incident.state.status import Health, Heard, NodeStatus
from accountability_node.incident.views.board import draw
from accountability_node.incident.views.rig_view import RigView, view_rig
from accountability_node.incident.views.shapes import Board
from accountability_node.incident.views.shapes import Clock as ClockName
from accountability_node.journal.database import FILE_NAME, JournalError
from accountability_node.node.peers import Peers
from accountability_node.node.shared_roster import SharedRoster
from accountability_node.node.store import Store
from accountability_node.node.upkeep import Upkeep

if TYPE_CHECKING:
    from accountability_node.incident.commands import Desk

NodeRole = Literal["apparatus", "entry", "post", "dispatch"]


def random_id() -> str:
    return secrets.token_hex(8)


@cache
def _version() -> str:
    return version("tagboard")


def read_profile(config: NodeConfig) -> Profile:
    """A node that has already run keeps a profile which only a later release refuses."""
    try:
        return read_yaml(config.sop, Profile)
    except ConfigError as error:
        if not (config.data_dir / FILE_NAME).exists():
            raise
        profile = read_yaml(config.sop, StoredProfile)
        logging.getLogger(__name__).warning("%s Until it is mended, there is no warning.", error)
        return profile


class Node:
    def __init__(
        self,
        config: NodeConfig,
        role: NodeRole,
        clock: Clock | None = None,
        new_id: Callable[[], str] = random_id,
    ) -> None:
        self.config = config
        self.role = role
        self.is_rig = role in ("apparatus", "entry")
        self.has_board = not self.is_rig or config.web is not None
        self.profile = read_profile(config)
        settings = self.profile.model_dump_json()
        if config.check_in:  # Nobody rides it.
            self.profile = self.profile.model_copy(update={"tag_in": "on_arrival"})
        self.rig = turnouts.Rig(
            config.node,
            config.title,
            role == "entry",
            self.profile,
            config.retap_guard_s,
            new_id,
            config.check_in,
        )
        self.session = new_id()
        self.peers = Peers(config.department)
        self.bad_messages: Counter[str] = Counter()
        self.no_broker_since: float | None = None
        self._health = Health(version=_version())
        self.store = Store(
            config.data_dir, config.department, config.node, role, clock or SystemClock(), new_id
        )
        self.store.profile = settings
        try:
            self.roster = SharedRoster(self.store, is_post=not self.is_rig)
            if config.roster:
                self.roster.load_file(config.roster)
        except BaseException:
            self.store.close()
            raise
        self._held_at_start = dict(self.store.ledger.held)
        self._shown: str | None = None
        self.duties = Upkeep(self)
        if self.has_board:
            with suppress(JournalError):
                self.duties.pull_back_the_future(at_once=True)

    def close(self) -> None:
        self.store.close()

    def watch(self, callback: Callable[[], None]) -> None:
        """Calls back after each change, under the node's lock: the callback may only wake another thread."""
        self.store.watch(callback)

    # At a rig

    def tap(self, uid: str, reader: h.Reader, both: bool = False, at_open: bool = False) -> taps.Outcome:
        """Returns only once the tap is on disk, and raises JournalError if it is not."""
        store = self.store
        with store.lock:
            owner = self.roster.owner_by_tag(uid)
            stranger = store.ledger.standing(ids.of_tag(uid)) if owner else None
            if owner and owner.who and stranger and not stranger.identified:
                store.record(
                    [h.TagNamed(incident=stranger.at.incident, tag=uid, person=owner.person, who=owner.who)]
                )
            owner = self._wearer(uid, owner)
            tap = taps.Tap(uid, reader, both, at_open)
            outcome = taps.decide_tap(
                store.ledger, self.rig, tap, owner, store.boot, store.clock.mono(), self.outlook()
            )
            store.record(outcome.happenings)
            return outcome

    def _wearer(self, uid: str, listed: taps.Owner | None) -> taps.Owner:
        store = self.store
        for step in identity.forget_spare(store.ledger, uid):
            store.record(step)
        outside = listed or taps.owner_outside_roster(store.ledger, uid, self.roster.owner_by_id)
        lent = listed is None and not ids.is_tag(outside.person)
        return outside if lent else identity.wearer(self.outlook(), uid, listed) or outside

    def arrive(self) -> turnouts.Arrival:
        """The ON SCENE button."""
        with self.store.lock:
            arrival = turnouts.arrival(self.outlook(), self.rig, pressed=True)
            self.store.record(arrival.happenings)
            return arrival

    def leave(self) -> str | None:
        """Holding the ON SCENE button. Returns None once the rig has left, or else a few words on why not."""
        with self.store.lock:
            incident = self.store.ledger.unit_incident(self.config.node)
            if incident is None:
                return "Ask command" if self.config.node in self.store.ledger.joins() else "Not on scene"
            scene = self.scene(incident)
            if not scene.presence.over and (
                scene.calls or scene.evacuations or scene.maydays or scene.missing or scene.holds_people
            ):
                return "Ask command"
            people = leaving.people_of(scene, self.config.node)
            if leaving.dangers(scene, people):
                return "Someone is Hot" if any(each.zone == "hot" for each in people) else "Ask command"
            self.store.record(leaving.leave(scene, self.config.node))
            return None

    def acknowledge_evacuation(self) -> bool:
        """Whether there was one to acknowledge."""
        with self.store.lock:
            return bool(
                self.store.record(
                    evacuations.report_evacuation(self.store.ledger, self.config.node, True, self.outlook())
                )
            )

    def note_label(self, uid: str, department: str, name: str) -> None:
        """Records what is written on a tag that no roster here knows."""
        with self.store.lock:
            standing = self.store.ledger.standing(ids.of_tag(uid))
            who = h.Who(name[:80], company=department[:80], verified=False)
            if standing and not standing.identified and standing.who != who:
                self.store.record([h.LabelRead(incident=standing.at.incident, tag=uid, who=who)])

    def enrol(self, member_id: str, uid: str, labelled: bool, asked: str | None = None) -> None:
        """Gives a tag to a member. `asked` is the id of the board's request, if it made one."""
        with self.store.lock:
            member, holder = self.roster.member(member_id), self.roster.book.owner(uid)
            if member is None:
                raise TagboardError(f"Nobody with the id {member_id!r} is in the roster.")
            if taps.is_random_uid(uid):
                raise TagboardError(
                    "That is a phone or a bank card, which has a new id at each tap. Use a tag."
                )
            if holder and holder.id != member.id:
                raise TagboardError(f"That tag belongs to {holder.name}. Retire it first.")
            if holder is None:
                self.roster.edit([replace(member, tags=(*member.tags, uid))])
            self.store.record([h.TagEnrolled(tag=uid, person=member.id, labelled=labelled, asked=asked)])

    def report_health(self, **changes: Any) -> None:
        """Takes any field of `Health` but `storage` and `undelivered`, which the node knows itself."""
        with self.store.lock:
            if (health := replace(self._health, **changes)) != self._health:
                self._health = health
                self.store.changed()

    def health(self) -> Health:
        with self.store.lock:
            waiting = self.store.journal.undelivered
            return replace(self._health, storage="down" if self.store.failing else "ok", undelivered=waiting)

    def rig_view(self) -> RigView:
        store = self.store
        with store.lock:
            linked = any(self.session in post.beat.hears for post in self.peers.posts(store.clock.mono()))
            return view_rig(
                store.ledger,
                self.rig,
                store.boot,
                store.now(),
                linked,
                store.journal.undelivered,
                not store.failing,
                self.outlook(),
            )

    # At a board

    def command(self, data: Any) -> list[AnyEvent]:
        """Carries out a command given as JSON. Raises Malformed, Refused or JournalError."""
        from accountability_node.incident.commands import Refused, amendments, decide, parse_command
        from accountability_node.node.repeats import once

        command = parse_command(data)
        if self.role == "dispatch":
            raise Refused("A dispatch centre only watches. Give the command at the incident's post.")

        def carry_out() -> list[AnyEvent]:
            if amendments.amends(command) and (closed := self._closed(command.incident)):
                return self.store.record(
                    amendments.amend(command, replace(self._desk(NO_INCIDENT), scene=closed))
                )
            self.duties.merge_twins()
            self.duties.each_scene(duties.presume_missing)
            events = self.store.record(decide(command, self.store.ledger, self._desk))
            self.duties.each_scene(duties.finish_roll_calls)
            with suppress(JournalError):
                self.duties.lapse_acknowledgements()
            self.duties.hurry()
            return events

        with self.store.lock:
            return once(self.store, command, carry_out)

    def _closed(self, incident_id: str | None) -> Scene | None:
        """A closed incident as its report reads it, which may be from the archive."""
        from accountability_node.journal.history import History, NoSuchIncident

        live = self.store.ledger.incident(incident_id)
        if live and live.open:
            return None
        with suppress(NoSuchIncident), History(self.config.data_dir, self.config.department) as history:
            ledger, incident = history.load(incident_id)
            return None if incident.open else Scene(ledger, incident, self.profile, self.store.now())
        return None

    def _desk(self, incident: Incident) -> "Desk":
        from accountability_node.incident.commands import Desk

        roster = self.roster
        return Desk(
            self.scene(incident), self.heard(), self.store.new_id, roster.owner_by_id, roster.owner_by_tag
        )

    def board(self, incident_id: str | None = None) -> Board:
        """The named open incident; otherwise this node's own, or else the last one that nobody closed."""
        with self.store.lock:
            return self.draw(self.outlook(), incident_id)

    def draw(self, outlook: Outlook, incident_id: str | None) -> Board:
        """It needs the lock only if the outlook is on the store's own ledger."""
        incident = outlook.ledger.incident(incident_id)
        if incident is None or not incident.open:
            incident = outlook.shown.incident if outlook.shown else None
        board = draw(outlook, incident)
        if outlook.own and outlook.hears_a_rig(outlook.own):
            self._shown = outlook.own.incident.id
        board["clock"] = cast(ClockName, outlook.ledger.timeline.source(self.store.boot).name.lower())
        return board

    def scene(self, incident: Incident) -> Scene:
        """A scene reads the ledger as it is used, so hold `store.lock` for as long as you use it."""
        with self.store.lock:
            return Scene(self.store.ledger, incident, self.profile, self.store.now(), self.store.boot)

    def scenes(self) -> list[Scene]:
        with self.store.lock:
            return [self.scene(incident) for incident in self.store.ledger.open_incidents()]

    def outlook(self) -> Outlook:
        """Hold `store.lock` while you use it, as for a scene."""
        with self.store.lock:
            return Outlook(self.store.ledger, self.profile, self.store.now(), self.heard())

    def heard(self) -> Heard:
        with self.store.lock:
            nodes = self.peers.statuses(self.store.clock.mono(), self.store.now())
            name, twin = self.config.node, nodes.get(self.config.node)
            duplicate, boot = bool(twin and twin.up), self.store.boot
            nodes[name] = NodeStatus(
                name, self.config.title, self.role, self.health(), True, None, duplicate, boot
            )
            handed = None if self.peers else self._held_at_start
            return Heard(
                nodes, dict(self.bad_messages), self.no_broker_since, name, boot, self._shown, handed
            )
