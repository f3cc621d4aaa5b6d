"""What one node can tell, now, of all the open incidents: which are live, and which are in earshot.

A rig carries the events of one call to the next, so knowing of an incident is not being at it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from accountability_node.incident import events as h
from accountability_node.incident.events import spans
from accountability_node.incident.rules.muster import Notes
from accountability_node.incident.rules.presence import LAST_BEAT_S
from accountability_node.incident.rules.profile import Profile
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.accounts import DRIVE_S
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.status import Heard
from accountability_node.incident.state.turnouts import Turnout

JUST_NOW_S = 30


@dataclass(frozen=True)
class Outlook:
    """A snapshot, as a scene is. With no `heard`, every node counts as in earshot."""

    ledger: Ledger
    profile: Profile
    now: float
    heard: Heard | None = None
    notes: Notes = field(default_factory=Notes, repr=False)
    _scenes: dict[str, Scene] = field(default_factory=dict, repr=False)

    @classmethod
    def by_the_record(cls, ledger: Ledger, profile: Profile | None = None, now: float | None = None) -> Self:
        """For a caller that has only the events. Its `now` is by default that of the last of them."""
        if now is None:
            now = max(map(ledger.time, ledger.events.values()), default=0)
        return cls(ledger, profile or Profile(title=""), now)

    def scene(self, incident: Incident) -> Scene:
        if incident.id not in self._scenes:
            boot = self.heard.boot if self.heard else None
            self._scenes[incident.id] = Scene(self.ledger, incident, self.profile, self.now, boot, self.notes)
        return self._scenes[incident.id]

    def scene_of_unit(self, unit: str) -> Scene | None:
        incident = self.ledger.unit_incident(unit)
        return self.scene(incident) if incident else None

    @cached_property
    def open(self) -> list[Scene]:
        return [self.scene(incident) for incident in self.ledger.open_incidents()]

    @cached_property
    def live(self) -> list[Scene]:
        """The incidents that are under way."""
        return [scene for scene in self.open if scene.presence.under_way or self._handed_over(scene)]

    def _handed_over(self, scene: Scene) -> bool:
        return scene.presence.unsure and self._is_news(scene)

    def _is_news(self, scene: Scene) -> bool:
        """On a node with no heartbeats to go by: whether another's latest word on it came in this run."""
        held = self.heard.handed if self.heard else None
        others = (each for each in scene.presence.activity.latest if each.node != self.node)
        return held is not None and any(not spans.holds(held.get(e.run, ()), e.seq) for e in others)

    # Earshot

    @property
    def node(self) -> str:
        return self.heard.node if self.heard else ""

    def hears(self, node: str, scene: Scene) -> bool:
        if self.heard is None or node == self.node or self._is_news(scene):
            return True
        status = self.heard.nodes.get(node)
        return status is not None and status.up

    def rigs_heard(self, scene: Scene) -> list[str]:
        return list(self._rigs_heard(scene))

    def hears_a_rig(self, scene: Scene) -> bool:
        return any(self._rigs_heard(scene))

    def _rigs_heard(self, scene: Scene) -> Iterator[str]:
        return (unit for unit in scene.units if self.hears(unit, scene) or self._post_hears(unit, scene))

    def _post_hears(self, unit: str, scene: Scene) -> bool:
        """A rig listens only to posts. One hears a rig that has anchored to it and is not logged silent."""
        return unit not in scene.presence.silences and self._met_the_post(unit, scene)

    def _met_the_post(self, unit: str, scene: Scene) -> bool:
        word = scene.presence.last_word_of(unit)
        if self.heard is None or word is None:
            return False
        if scene.presence.silences.get(unit, self.now) < scene.opened_at - LAST_BEAT_S:
            return False  # They met in the station, before the call.
        posts = (each for each in self.heard.nodes.values() if each.up and not each.is_rig)
        delta = self.ledger.timeline.delta
        return any(post.id != self.node and delta(word.boot, post.boot) is not None for post in posts)

    def last_command(self, scene: Scene, by: str | None = None) -> AnyEvent | None:
        """The latest that an officer gave on a board in earshot, or on the node `by`."""
        commands = scene.presence.activity.commands
        given = (each for each in commands if (each.node == by if by else self.hears(each.node, scene)))
        return max(given, key=lambda each: (self.ledger.time(each), each.rank), default=None)

    def commanded_since(self, scene: Scene, moment: float) -> bool:
        command = self.last_command(scene)
        return command is not None and self.ledger.time(command) >= moment

    def is_run(self, scene: Scene) -> bool:
        """Whether officers in earshot are working it, and have not driven off to the next call."""
        rivals = (other for other in self.live if other is not scene and self.last_command(other))
        next_call = max((other.opened_at for other in rivals), default=float("-inf"))
        if not self.commanded_since(scene, next_call - DRIVE_S):
            return False
        awaits_rigs = not scene.of(h.UnitJoined)
        return awaits_rigs or self.hears_a_rig(scene) or self.commanded_since(scene, self.now - 2 * DRIVE_S)

    def superseded(self, scene: Scene) -> bool:
        """An officer here has opened the next call, and this one had fallen quiet by then."""
        later = (other for other in self.live if other.opened_at - DRIVE_S > scene.presence.active_at)
        return any(self.last_command(other) and self.set_apart(scene, other) for other in later)

    def in_earshot(self, unit: str) -> list[Scene]:
        """The incidents that a rig hears being worked by others."""

        def worked(scene: Scene) -> bool:
            others = (each for each in scene.presence.activity.latest if each.node != unit)
            just_now = any(0 <= self.now - self.ledger.time(each) < JUST_NOW_S for each in others)
            if just_now or self.is_run(scene) or any(rig != unit for rig in self._rigs_heard(scene)):
                return True
            # A post that only watches has not driven off because the first rig's card has died.
            watched = (rig for rig in scene.units if rig != unit and self._met_the_post(rig, scene))
            return not any(map(self.last_command, self.live)) and any(watched)

        return [e for e in self.live if worked(e) and not (self.superseded(e) or e.held_by_a_mayday_alone)]

    # One call or two

    def set_apart(self, one: Scene, other: Scene) -> bool:
        """Whether an officer opened one beside the other, or their merge was taken back."""
        pairs = [
            (e.body.incident, each) for e in self.ledger.every(h.IncidentOpened) for each in e.body.beside
        ]
        pairs += [(merge.body.incident, merge.body.absorbed) for merge in self.ledger.undone_merges()]
        ones, others = one.incident.ids, other.incident.ids
        return any((a in ones and b in others) or (a in others and b in ones) for a, b in pairs)

    def known_elsewhere(self, unit: str, here: Scene) -> Scene | None:
        """The other incident under way at which an officer's word puts a rig, if nothing since belies it."""
        there, turnout = self.scene_of_unit(unit), self.ledger.turnout(unit)
        if (
            there is None
            or turnout is None
            or there.incident == here.incident
            or not there.presence.under_way
        ):
            return None
        time = self.ledger.time
        words = [time(join) for join in turnout.joins if join.body.by]
        words += map(time, filter(None, [self.last_command(there)]))
        if not words or max(words) < self.arrived_at(turnout):
            return None
        # An older word may be of the last call, if the rig has since been out of earshot or at work.
        stirred = [*there.of(h.UnitSilent), *filter(None, [there.presence.last_word_of(unit)])]
        signs = (time(each) for each in stirred if getattr(each.body, "unit", unit) == unit)
        moved = any(at > max(words) and at >= here.opened_at - DRIVE_S for at in signs)
        return there if max(words) >= here.opened_at - DRIVE_S or not moved else None

    def arrived_at(self, turnout: Turnout) -> float:
        return max(map(self.ledger.time, (turnout.began, *turnout.presses)))

    # A board's own incident

    @cached_property
    def own(self) -> Scene | None:
        """The live incident that this node's officers are working, else the one its linked rigs are on."""
        on = self.scene_of_unit(self.node)
        if on is not None and on.presence.under_way:
            return on
        with_rigs = [scene for scene in self.live if self.hears_a_rig(scene)]
        commands = {s.incident.id: c for s in self.live if (c := self.last_command(s, self.node or None))}
        run = [scene for scene in self.live if scene.incident.id in commands]
        run = [scene for scene in run if scene.units or self.is_run(scene) or not with_rigs]
        if run:
            return max(run, key=lambda scene: commands[scene.incident.id].rank)
        shown = self.ledger.incident(self.heard.shown if self.heard else None)
        if kept := next((s for s in self.live if s.incident == shown and (s.units or not with_rigs)), None):
            return kept
        return max(
            with_rigs or [scene for scene in self.live if not self._brought_along(scene)],
            key=lambda scene: (self.is_run(scene), len(self.rigs_heard(scene)), scene.opened_at),
            default=None,
        )

    def _brought_along(self, scene: Scene) -> bool:
        """It is known here because a rig in earshot has come from it."""
        return any(self.hears(each.body.unit, scene) for each in scene.of(h.UnitReleased))

    @cached_property
    def shown(self) -> Scene | None:
        """What a board shows unasked: its own incident, or else the last one that nobody closed."""
        own = self.own
        if own is not None and self.node not in own.units:
            # Opening a second incident beside a fire takes no screen away from that fire.
            earlier = (
                each for each in self.live if each.opened_at < own.opened_at and self.set_apart(each, own)
            )
            burning = (each for each in earlier if self.hears_a_rig(each) and not self.superseded(each))
            kept = (each for each in burning if self.last_command(each, self.node) or not own.units)
            return min(kept, key=lambda scene: scene.opened_at, default=own)
        quiet = (scene for scene in self.open if not scene.presence.under_way)
        latest = max(quiet, key=lambda scene: scene.presence.active_at, default=None)
        return own or self.scene_of_unit(self.node) or latest
