"""Decides which of the unasked duties fall to this node, and when."""

import threading
from collections.abc import Callable
from typing import Protocol

from accountability_node.config.node import NodeConfig
from accountability_node.incident import events as h
from accountability_node.incident.rules import (
    archive,
    duties,
    evacuations,
    identity,
    in_force,
    lapsing,
    rejoining,
    twins,
)
from accountability_node.incident.rules.acknowledgements import Acknowledgements
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.overview import all_alerts
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.rules.turnouts import Rig
from accountability_node.incident.state.clocks import plausible
from accountability_node.incident.state.lifecycle import NO_INCIDENT
from accountability_node.incident.state.status import Heard
from accountability_node.node.indexing import Indexing
from accountability_node.node.peers import SILENT_S, Peers
from accountability_node.node.shared_roster import SharedRoster
from accountability_node.node.store import Store

EVERY_S = 0.9
LISTEN_FIRST_S = 3.0
"""After a start, a node hears its peers out before it concludes anything from what it lacks."""
BEHIND_S = 3.0
"""The link's word that events are still coming in holds this long, so a stuck link stops no duty."""
DROP_EVERY_S = 3600
DROP_AT_ONCE = 500


class Tended(Protocol):
    """What upkeep needs of its node."""

    config: NodeConfig
    is_rig: bool
    has_board: bool
    rig: Rig
    peers: Peers
    store: Store
    roster: SharedRoster

    @property
    def role(self) -> str: ...
    def heard(self) -> Heard: ...
    def outlook(self) -> Outlook: ...


class Upkeep:
    """Every method is safe to call from any thread."""

    def __init__(self, node: Tended) -> None:
        self._node = node
        self._started = node.store.clock.mono()
        self._due = self._behind_until = self._started
        self._drop_due = self._started + 60
        self._ahead: set[str] = set()
        self._was_up: dict[tuple[str, str], bool] = {}
        self._seen: tuple[int, Outlook] | None = None
        self._reloaded = (node.store.ledger, self._started)
        self._tending = False
        self._indexing = Indexing(node.store)
        self.wake: threading.Event | None = None
        """Given by the loop that runs it, if one does."""

    def hurry(self) -> None:
        with self._node.store.lock:
            self._due = float("-inf")
        if self.wake:
            self.wake.set()

    def link_turned(self, catching_up: bool) -> None:
        """A program that drives the link by hand, and starts no loop, has the duties done at each turn."""
        with self._node.store.lock:
            mono = self._node.store.clock.mono()
            caught_up = mono < self._behind_until and not catching_up
            self._behind_until = mono + BEHIND_S * catching_up
            if catching_up or caught_up:
                self.hurry()
            if self.wake is None:
                self._tend_if_due()

    def tend(self, catching_up: bool = False) -> None:
        self._tend_if_due(catching_up)
        with self._node.store.lock:
            idle = self._node.has_board and self._indexing.is_due() and not self._node.outlook().live
        if idle:
            self._indexing.take_a_turn()

    def _tend_if_due(self, catching_up: bool = False) -> None:
        with self._node.store.lock:
            mono = self._node.store.clock.mono()
            if mono >= self._due:
                self._due = mono + EVERY_S
                self._tending = True
                try:
                    self._tend(mono, catching_up or mono < self._behind_until)
                finally:
                    self._tending, self._seen = False, None

    def _outlook(self) -> Outlook:
        """The duties of one turn share it until one of them records something."""
        ledger = self._node.store.ledger
        if self._seen and self._seen[0] == len(ledger.events) and self._seen[1].ledger is ledger:
            return self._seen[1]
        outlook = self._node.outlook()
        self._seen = (len(ledger.events), outlook) if self._tending else None
        return outlook

    def _tend(self, mono: float, catching_up: bool) -> None:
        node, store = self._node, self._node.store
        if store.failing:
            store.probe()
        if store.clock_stepped():
            store.record([h.ClockStepped()])
        if node.role == "dispatch":
            return
        if node.is_rig:
            store.record(
                evacuations.report_evacuation(store.ledger, node.config.node, outlook=self._outlook())
            )
        else:
            store.record(evacuations.echo_for_old_rigs(self._outlook()))
        if catching_up:
            return
        posts = node.peers.posts(mono)
        in_charge = node.role == "post" or not posts
        if in_charge:
            self.merge_twins()
        if node.is_rig:
            store.record(rejoining.rejoin(store.ledger, node.rig, self._outlook()))
        self.name_known_tags()
        if in_charge and mono - self._started >= LISTEN_FIRST_S:
            self._conclude(mono)
        if node.is_rig and mono >= self._drop_due and not self._outlook().live:
            self._drop_old(mono)
        store.use(lambda journal: journal.save_progress())

    def _conclude(self, mono: float) -> None:
        node, store = self._node, self._node.store
        self.each_scene(lambda scene: in_force.keep(scene, store.profile, node.config.node, node.has_board))
        if node.has_board:
            self.each_scene(lambda scene: identity.take_back_stale_taps(scene, node.roster.owner_by_tag))
            self.each_scene(lambda scene: identity.join_doubles(scene, node.roster.owner_by_tag))
            self.each_scene(lambda scene: duties.presume_missing(scene, node.config.node))
            self.each_scene(duties.finish_roll_calls)
            self.each_scene(rejoining.put_back_stayers)
            self.each_scene(duties.heed_old_rigs)
            self.pull_back_the_future()
            self.lapse_acknowledgements()
        if node.role == "post" and mono - self._started > SILENT_S:
            self.each_scene(self._log_silence)
        if store.ledger is not self._reloaded[0]:
            self._reloaded = (store.ledger, mono)
        # Between two archives of another node, half of a closed incident can look like a rig that waits.
        if mono - self._reloaded[1] >= LISTEN_FIRST_S:
            store.record(rejoining.settle_waiting(self._outlook(), store.new_id))
        self.each_scene(lapsing.lapse)
        store.record(lapsing.close_forgotten(self._outlook()))
        if archive.worth_archiving(
            store.ledger, store.now(), None if node.role == "post" else node.config.node, self._outlook()
        ):
            shelved = {run: store.journal.runs[run].shelved for run in store.journal.live}
            store.record(
                archive.archive(
                    store.ledger, store.journal.live, shelved, node.rig.profile.tag_in == "aboard"
                )
            )

    def _log_silence(self, scene: Scene) -> list[h.Happening]:
        """Only when this post's own view changes, or two that differ would answer each other for ever."""
        nodes, changed = self._node.heard().nodes, set()
        for unit in scene.units if scene.presence.under_way else ():
            key, up = (scene.incident.id, unit), unit in nodes and nodes[unit].up
            if self._was_up.get(key) != up:
                self._was_up[key] = up
                changed.add(unit)
        return [each for each in duties.log_silence(scene, nodes) if getattr(each, "unit", "") in changed]

    def pull_back_the_future(self, at_once: bool = False) -> None:
        """What a node holds has happened. Of news it waits one turn, since an anchor may be on its way."""
        store = self._node.store
        with store.lock:
            ahead = store.ledger.timeline.yet_to_come(store.boot, store.now())
            lasting = [(boot, mono) for boot, mono in ahead if at_once or boot in self._ahead]
            self._ahead = {boot for boot, _ in ahead}
            store.record([h.ClockStepped(after_boot=boot, after_mono=mono) for boot, mono in lasting])

    def lapse_acknowledgements(self) -> None:
        node = self._node
        with node.store.lock:
            if not node.store.ledger.every(h.AlertAcknowledged):
                return
            outlook = self._outlook()
            lapses: list[h.Happening] = []
            for scene in (*outlook.live, outlook.scene(NO_INCIDENT)):
                given = Acknowledgements(scene)
                if any(each.node == node.config.node for each, _ in given.standing):
                    lapses += given.lapses(all_alerts(scene, node.heard(), outlook), node.config.node)
            node.store.record(lapses)

    def each_scene(self, duty: Callable[[Scene], list[h.Happening]]) -> None:
        with self._node.store.lock:
            for scene in self._outlook().open:
                self._node.store.record(duty(scene))

    def merge_twins(self) -> None:
        node = self._node
        with node.store.lock:
            merges = twins.merge_twins(self._outlook().open, self._outlook())
            if not node.has_board:
                # Every rig sees the same twins. Each speaks for its own, or the log would fill with echoes.
                own = node.store.ledger.unit_incident(node.config.node)
                merges = [each for each in merges if own and own.id in (each.incident, each.absorbed)]
            node.store.record(merges)

    def name_known_tags(self) -> None:
        node = self._node
        unit = node.config.node if node.is_rig else None
        with node.store.lock:
            node.store.record(duties.name_known_tags(node.store.ledger, node.roster.owner_by_tag, unit))

    def _drop_old(self, mono: float) -> None:
        store = self._node.store
        before = store.now() - self._node.config.keep_days * 86400
        dropped = (
            store.use(lambda journal: journal.drop_shelved(before, DROP_AT_ONCE)) if plausible(before) else 0
        )
        self._drop_due = mono + (EVERY_S if dropped == DROP_AT_ONCE else DROP_EVERY_S)
