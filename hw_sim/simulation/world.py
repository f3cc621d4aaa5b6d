"""Nodes on a virtual network. Nothing here reads a real clock, so a run depends on its seed alone."""

import heapq
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from paho.mqtt.client import topic_matches_sub

from accountability_node.config.node import NodeConfig
from accountability_node.link.exchange import Exchange
from accountability_node.node import Node, NodeRole
from hw_sim.clocks import FakeClock

START = 1_790_000_000.0
matches = cache(topic_matches_sub)


@dataclass
class Radio:
    """How one machine reaches the broker."""

    sends: bool = True
    hears: bool = True
    loss: float = 0.0
    repeats: float = 0.0
    jitter_s: float = 0.0
    """Each message is delayed by up to this much, which also reorders them."""
    island: int = 0
    """Machines on different islands are on different brokers."""


@dataclass
class Machine:
    config: NodeConfig
    role: NodeRole
    clock: FakeClock
    radio: Radio = field(default_factory=Radio)
    running: tuple[Node, Exchange] | None = None
    topics: set[str] = field(default_factory=set)
    inbox: list[tuple[str, bytes]] = field(default_factory=list)
    due: float = 0.0

    @property
    def node(self) -> Node:
        assert self.running, f"{self.config.node} is switched off"
        return self.running[0]


class World:
    def __init__(self, folder: Path, seed: int = 0, sop: str = "madison") -> None:
        self.folder = folder
        self.random = random.Random(seed)
        self.time = START
        self.sop = sop
        self.machines: dict[str, Machine] = {}
        self.after_turn: Callable[[str], None] = lambda _: None
        self._flying: list[tuple[float, int, str, str, bytes]] = []
        self._numbers = count()

    def new_id(self) -> str:
        return f"{self.random.getrandbits(64):016x}"

    def new_clock(self, setting: str = "right") -> FakeClock:
        return FakeClock(lambda: self.time, self.new_id(), setting)

    def add(self, name: str, role: NodeRole, clock: str = "right", **settings: Any) -> Node:
        fields = {"department": "madison", "node": name, "sop": self.sop, "data_dir": self.folder / name}
        self.machines[name] = Machine(
            NodeConfig.model_validate(fields | settings), role, self.new_clock(clock)
        )
        return self.start(name)

    def start(self, name: str) -> Node:
        machine = self.machines[name]
        node = Node(machine.config, machine.role, machine.clock, self.new_id)
        machine.running = (node, Exchange(node, lambda topic, payload: self.send(machine, topic, payload)))
        machine.topics = machine.running[1].subscriptions()

        def wake() -> None:
            machine.due = self.time

        node.watch(wake)
        wake()
        return node

    def kill(self, name: str) -> None:
        """As a power cut would: what is committed stays, and nothing else gets written."""
        machine = self.machines[name]
        if machine.running:
            machine.node.store.journal.close()
            machine.node.close()
        machine.running, machine.inbox = None, []

    def close(self) -> None:
        for name in self.machines:
            self.kill(name)

    def send(self, sender: Machine, topic: str, payload: bytes) -> None:
        for name, machine in self.machines.items():
            out, back = sender.radio, machine.radio
            reaches = machine is not sender and out.sends and back.hears and out.island == back.island
            if reaches and machine.running and any(matches(each, topic) for each in machine.topics):
                for _ in range(1 + (self.random.random() < out.repeats + back.repeats)):
                    if self.random.random() >= out.loss + back.loss:
                        delay = 0.005 + self.random.random() * (out.jitter_s + back.jitter_s)
                        heapq.heappush(
                            self._flying, (self.time + delay, next(self._numbers), name, topic, payload)
                        )

    def forget_everything(self) -> None:
        """The broker restarts, and what it had accepted is gone."""
        self._flying.clear()

    def run(self, seconds: float) -> None:
        end = self.time + seconds
        while True:
            while self._flying and self._flying[0][0] <= self.time:
                _, _, name, topic, payload = heapq.heappop(self._flying)
                if self.machines[name].running:
                    self.machines[name].inbox.append((topic, payload))
            for name, machine in self.machines.items():
                if machine.running and (machine.inbox or machine.due <= self.time):
                    self._turn(machine, machine.running[1])
                    self.after_turn(name)
            if self.time >= end:
                return
            upcoming = [machine.due for machine in self.machines.values() if machine.running]
            self.time = min(
                end, max(self.time + 0.02, min([end, *upcoming, *(f[0] for f in self._flying[:1])]))
            )

    def skip(self, seconds: float) -> None:
        """Lets a long time pass quickly. Nodes get a turn often enough not to think each other silent."""
        end = self.time + seconds
        while self.time < end:
            self.time = min(end, self.time + 3)
            self.run(min(0.06, max(0.0, end - self.time)))

    def _turn(self, machine: Machine, exchange: Exchange) -> None:
        batch, machine.inbox = machine.inbox, []
        exchange.receive(batch)
        machine.topics = exchange.subscriptions()
        machine.due = self.time + exchange.tick() - machine.clock.mono()
