"""One seed's story: people tap and officers command while everything that can fail does."""

import logging
import shutil
import sqlite3
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from accountability_node.incident.commands import Refused
from accountability_node.journal.database import FILE_NAME, JournalError
from accountability_node.link.topics import NodeName
from accountability_node.node import Node
from hw_sim.profile_cache import profile_read_once
from hw_sim.simulation.invariants import Act, Referee, held_by
from hw_sim.simulation.repeats import Sent, check_repeat
from hw_sim.simulation.sight import Json, Sight
from hw_sim.simulation.world import START, Radio, World

PEOPLE = {str(number): f"04{number:012X}" for number in range(1, 7)}
STEPS = 45
SETTLE_S = 60
CLOCKS = ("right", "1970", "last_week", "next_week")
READERS: tuple[Literal["cold", "hot"], ...] = ("cold", "hot")


@dataclass(frozen=True)
class Story:
    seed: int
    steps: Counter[str]
    fingerprint: str
    """The hash of the post's last event. It is the same whenever the seed is."""


def play(seed: int, tell: Callable[[str], None] = lambda _: None) -> Story:
    """Raises Violation if a promise is broken."""
    memory = Path("/dev/shm")
    logging.disable(logging.ERROR)
    with tempfile.TemporaryDirectory(dir=memory if memory.is_dir() else None) as folder, profile_read_once():
        world = World(Path(folder), seed, ("madison", "essex", "mukwonago", "nixa")[seed % 4])
        try:
            return _Fireground(world, tell).play(seed)
        finally:
            world.close()
            logging.disable(logging.NOTSET)


class _Fireground:
    def __init__(self, world: World, tell: Callable[[str], None]) -> None:
        self.world, self.random, self.tell = world, world.random, tell
        self.referee = Referee(world)
        self.steps: Counter[str] = Counter()
        self.sent = Sent()
        roster = world.folder / "roster.csv"
        rows = (f"{person},Member,{person},Firefighter,Engine 1,{tag}\n" for person, tag in PEOPLE.items())
        roster.write_text("id,first_name,last_name,rank,company,tags\n" + "".join(rows))
        for name in ("command", "chief")[: self.random.randint(1, 2)]:
            world.add(name, "post", roster=roster)
        for name in ("engine-1", "engine-2"):
            world.add(name, "apparatus", self.random.choice(CLOCKS), roster=roster, retap_guard_s=0.5)
        world.add("door", "entry", self.random.choice(CLOCKS), roster=roster, retap_guard_s=0.5)
        world.after_turn = self.referee.watch

    def play(self, seed: int) -> Story:
        weights = {
            self.tap: 34,
            self.command: 30,
            self.repeat: 3,
            self.press: 4,
            self.hold: 3,
            self.network: 10,
            self.heal: 6,
            self.power_cut: 5,
            self.power_on: 9,
            self.step_clock: 2,
            self.broker_forgets: 2,
            self.fill_disk: 2,
            self.bad_message: 1,
            self.reimage: 1,
            self.damage: 1,
            self.clone: 1,
            self.roll_back: 1,
            self.long_quiet: 1,
            self.time_passes: 5,
        }
        for step in self.random.choices(list(weights), list(weights.values()), k=STEPS):
            if told := step():
                self.steps[step.__name__] += 1
                self.tell(f"{self.world.time - START:8.2f}  {told}")
            self.world.run(self.random.choice((0, 0.02, 0.1, 0.4, 1.2)))
        self.settle()
        self.referee.judge()
        self.outwait_every_limit()
        events = self.world.machines["command"].node.store.journal.live_events()
        return Story(seed, self.steps, max(events, key=lambda event: event.rank).hash)

    def settle(self) -> None:
        self.heal()
        while self.power_on():
            pass
        calm = 0
        for _ in range(SETTLE_S):
            self.world.run(1)
            calm = calm + 1 if self.referee.converged() else 0
            if calm == 3:
                return

    def outwait_every_limit(self) -> None:
        """Whatever the story left running must raise its alarm, with no event to prompt it."""
        node, saw = self.world.machines["command"].node, self.referee.look("command")
        # Some profiles run no timer without it.
        fire = {"kind": "declare_working_fire", "incident": saw.boards[0]["own_incident"]}
        self.act(node, saw, fire, lambda: node.command(fire))
        end = self.world.time
        for limit in self.referee.limits.every:
            self.world.time = end + limit + 5
            self.referee.look("command")
        self.world.run(2)
        self.referee.look("engine-1")

    def pick(self, rigs: bool | None = None, running: bool | None = True) -> str | None:
        names = [
            name
            for name, machine in self.world.machines.items()
            if rigs in (None, machine.role != "post") and running in (None, bool(machine.running))
        ]
        return self.random.choice(names) if names else None

    def act(
        self,
        node: Node,
        saw: Sight,
        did: Json,
        do: Callable[[], object],
        frees: Iterable[str] = (),
        finds: Iterable[str] = (),
    ) -> bool:
        knew, already = saw.news.live.union(held_by(node)), len(node.store.fresh)
        acknowledged = False
        with suppress(JournalError, Refused):
            do()
            acknowledged = True
        events = node.store.fresh[already:]
        act = Act(events, knew, frozenset(frees), frozenset(finds), self.world.time, did, saw)
        self.referee.record(act, acknowledged)
        return acknowledged

    # What people do

    def tap(self) -> str | None:
        if (name := self.pick(rigs=True)) is None:
            return None
        node, person = self.world.machines[name].node, self.random.choice(list(PEOPLE))
        reader = self.random.choice(READERS)
        did = {
            "kind": "tap",
            "people": [person],
            "reader": reader,
            "rig": node.config.node,
            "role": node.role,
        }
        self.act(node, self.referee.look(name), did, lambda: node.tap(PEOPLE[person], reader))
        if self.random.random() < 0.05:
            self.switch_off(name)
            return f"{person} taps {reader} at {name}, which loses power before it sends anything"
        return f"{person} taps {reader} at {name}"

    def press(self) -> str | None:
        if name := self.pick(rigs=True):
            node = self.world.machines[name].node
            self.act(node, self.referee.look(name), {"kind": "press"}, node.arrive)
        return name and f"ON SCENE is pressed at {name}"

    def hold(self) -> str | None:
        if name := self.pick(rigs=True):
            node = self.world.machines[name].node
            self.act(node, self.referee.look(name), {"kind": "hold"}, node.leave)
        return name and f"ON SCENE is held at {name}"

    def repeat(self) -> str | None:
        if (name := self.pick(rigs=False)) is None or not self.sent.to[name]:
            return None
        command, answer = self.random.choice(self.sent.to[name])
        with suppress(JournalError):
            check_repeat(self.world.machines[name].node, command, answer)
        return f"{name} is sent {command} again"

    def command(self) -> str | None:
        if (name := self.pick(rigs=False)) is None:
            return None
        node, person = self.world.machines[name].node, self.random.choice(list(PEOPLE))
        saw = self.referee.look(name)
        board = self.random.choice(saw.boards)
        crew = self.random.choice(board["crews"] or [{"id": "none", "members": []}])
        lost = [each["id"] for each in board["people"] if each["missing"]][:1] or [person]
        inside = [each["id"] for each in board["people"] if each["inside"]][:1] or [person]
        everyone, rig = list(PEOPLE), self.random.choice(("engine-1", "engine-2", "door"))
        merges = [merge["event"] for merge in (board["incident"] or {}).get("merges", ())]
        options: list[tuple[dict[str, Any], list[str], list[str]]] = [
            ({"kind": "start_roll_call"}, [], []),
            ({"kind": "answer_roll_call", "crew": crew["id"], "count": len(crew["members"])}, [], []),
            ({"kind": "end_roll_call"}, [], []),
            ({"kind": "declare_mayday", "people": [person]}, [], []),
            ({"kind": "report_missing", "people": [person]}, [], []),
            ({"kind": "mark_found", "people": lost}, [], lost),
            ({"kind": "order_evacuation"}, [], []),
            ({"kind": "end_evacuation"}, [], []),
            ({"kind": "assign_crew", "crew": crew["id"], "task": "Search"}, [], []),
            ({"kind": "form_crew", "people": [person]}, [], []),
            ({"kind": "log_entry", "crew": crew["id"]}, [], []),
            ({"kind": "log_exit", "people": inside}, [], []),
            ({"kind": "report_hazard", "hazard": "collapse"}, [], []),
            ({"kind": "declare_working_fire"}, [], []),
            ({"kind": "move_people", "people": [person], "zone": "cold", "reason": "seen"}, [person], []),
            ({"kind": "release_unit", "unit": "engine-1"}, [], []),
            ({"kind": "take_unit", "unit": "engine-2"}, [], []),
            ({"kind": "detach_unit", "unit": rig}, [], []),
            *[({"kind": "undo", "events": [merge], "reason": "two fires"}, [], []) for merge in merges * 2],
            ({"kind": "open_incident"}, [], []),
            ({"kind": "close_incident"}, [], []),
            *[({"kind": "close_incident", "override": True, "reason": "drill"}, everyone, everyone)] * 2,
        ]
        command, frees, finds = self.random.choice(options)
        if board["incident"]:
            command = command | {"incident": board["incident"]["id"]}
        command = command | {"command_id": self.world.new_id()}
        done = self.act(node, saw, command, lambda: self.sent.send(name, node, command), frees, finds)
        self.steps[command["kind"]] += done
        if done and command["kind"] == "close_incident" and self.random.random() < 0.5:
            self.world.run(12)  # Long enough for it to be archived.
        return f"{name}: {command}{'' if done else ', which is refused'}"

    def long_quiet(self) -> str:
        self.world.run(10)
        return "nothing happens for a while"

    def time_passes(self) -> str:
        """The clock leaps to either side of a limit, since beating through an hour would cost a minute."""
        seconds = self.random.choice(self.referee.limits.every) + self.random.choice((-30, 5, 5))
        self.world.forget_everything()  # No message is on its way for that long.
        self.world.time += seconds
        for name, machine in self.world.machines.items():
            if machine.running:
                self.referee.look(name)
        self.world.run(2)
        return f"{seconds:.0f} s pass"

    # What goes wrong

    def network(self) -> str:
        name = self.random.choice(list(self.world.machines))
        faults = (
            *(Radio(sends=False, hears=False), Radio(sends=False), Radio(hears=False), Radio(island=1)),
            *(Radio(island=1), Radio(loss=0.4), Radio(repeats=0.5, jitter_s=0.3), Radio(jitter_s=2.5)),
        )
        self.world.machines[name].radio = self.random.choice(faults)
        return f"{name}: {self.world.machines[name].radio}"

    def heal(self) -> str:
        for machine in self.world.machines.values():
            machine.radio = Radio()
            if machine.running:
                _set_writable(machine.node, True)
        return "the network heals, and every disk has room"

    def broker_forgets(self) -> str:
        self.world.forget_everything()
        return "the broker forgets everything"

    def fill_disk(self) -> str | None:
        if name := self.pick():
            _set_writable(self.world.machines[name].node, False)
        return name and f"{name} can write no more"

    def bad_message(self) -> str:
        junk = self.random.choice((b"", b"[" * 5000, self.random.randbytes(200), b'{"v":2,"type":"beat"}'))
        sender = self.world.machines["engine-1"]
        self.world.send(sender, NodeName("madison", "engine-1").broadcast("apparatus"), junk)
        return "a bad message"

    def step_clock(self) -> str | None:
        if name := self.pick(rigs=True):
            self.world.machines[name].clock.set_to(self.random.choice(CLOCKS))
        return name and f"the clock of {name} steps"

    def switch_off(self, name: str) -> None:
        self.referee.switching_off(name)
        self.world.kill(name)
        machine = self.world.machines[name]
        if self.random.random() < 0.7:
            machine.clock = self.world.new_clock(
                "right" if machine.role == "post" else self.random.choice(CLOCKS)
            )

    def spoil(self, name: str) -> None:
        self.referee.destroyed(name)
        self.sent.to[name].clear()

    def power_cut(self) -> str | None:
        if name := self.pick():
            self.switch_off(name)
        return name and f"{name} loses power"

    def power_on(self) -> str | None:
        if name := self.pick(running=False):
            self.world.start(name)
        return name and f"{name} starts"

    def reimage(self) -> str | None:
        if name := self.pick(running=None):
            self.switch_off(name)
            self.spoil(name)
            shutil.rmtree(self.world.machines[name].config.data_dir, ignore_errors=True)
        return name and f"{name} gets a blank card"

    def damage(self) -> str | None:
        if name := self.pick():
            self.switch_off(name)
            self.spoil(name)
            with (self.world.machines[name].config.data_dir / FILE_NAME).open("r+b") as file:
                file.seek(self.random.randrange(file.seek(0, 2) // 4096) * 4096)
                file.write(self.random.randbytes(4096))
        return name and f"a page of the journal of {name} is overwritten"

    def clone(self) -> str | None:
        if (name := self.pick(rigs=True)) is None or "copy" in self.world.machines:
            return None
        original = self.world.machines[name]
        self.switch_off(name)
        shutil.copytree(original.config.data_dir, self.world.folder / "copy")
        self.referee.copied(name, "copy")
        renamed = {"node": self.random.choice((name, "engine-3")), "data_dir": self.world.folder / "copy"}
        config = original.config.model_copy(update=renamed)
        self.world.machines["copy"] = replace(original, config=config, clock=self.world.new_clock(), inbox=[])
        self.world.start(name)
        self.world.start("copy")
        return f"the card of {name} is cloned"

    def roll_back(self) -> str | None:
        """A card that lied about its last writes, or an old image written back."""
        if (name := self.pick(rigs=True)) is None:
            return None
        folder, image = self.world.machines[name].config.data_dir, self.world.folder / "image.db"
        try:
            with (
                closing(sqlite3.connect(folder / FILE_NAME)) as source,
                closing(sqlite3.connect(image)) as copy,
            ):
                source.backup(copy)
        except sqlite3.DatabaseError:
            return None
        for _ in range(3):
            self.tap()
            self.world.run(0.3)
        self.switch_off(name)
        self.spoil(name)
        shutil.rmtree(folder)
        folder.mkdir()
        image.rename(folder / FILE_NAME)
        return f"the card of {name} goes back in time"


def _set_writable(node: Node, writable: bool) -> None:
    node.store.journal.database.execute(f"PRAGMA query_only = {not writable}")
