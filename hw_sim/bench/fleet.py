"""Many rigs in one process: the real journal and link, with no readers."""

import gc
import logging
import multiprocessing
import random
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import read_yaml
from accountability_node.incident import events as h
from accountability_node.node import Node
from accountability_node.station import Station
from hw_sim.site import await_true, uid_of

CREW = 10


class _Rigs:
    def __init__(self, nodes: dict[int, Node]) -> None:
        """Rig `n` carries the members from `CREW * n` on."""
        self._nodes = nodes
        self._orders = dict.fromkeys(nodes, 0)
        self._evacuated_at: dict[int, float] = {}
        self._zones: dict[int, h.Reader] = {}
        for number, node in nodes.items():
            node.watch(partial(self._look, number))

    def _look(self, number: int) -> None:
        orders = len(self._nodes[number].store.ledger.every(h.EvacuationOrdered))
        if orders > self._orders[number]:
            self._orders[number], self._evacuated_at[number] = orders, time.time()

    def _tap(self, member: int) -> tuple[str, str, float]:
        zone = self._zones[member] = "hot" if self._zones.get(member) == "cold" else "cold"
        at = time.time()
        self._nodes[member // CREW].tap(uid_of(member), zone)
        return str(member), zone, at

    def tag_in(self) -> None:
        for place in range(CREW):
            for number in self._nodes:
                self._tap(CREW * number + place)
                time.sleep(0.01)

    def tap_steadily(self, per_second: float, seconds: float) -> list[tuple[str, str, float]]:
        members = [CREW * number + place for number in self._nodes for place in range(CREW)]
        chance, began = random.Random(min(members)), time.monotonic()
        chance.shuffle(members)
        taps = []
        for turn in range(round(per_second * seconds)):
            time.sleep(max(0.0, began + (turn + chance.random()) / per_second - time.monotonic()))
            taps.append(self._tap(members[turn % len(members)]))
        return taps

    def settle(self) -> None:
        def level() -> bool:
            sizes = {len(node.store.ledger.events) for node in self._nodes.values()}
            return len(sizes) == 1 and not any(
                node.store.journal.undelivered for node in self._nodes.values()
            )

        await_true(level, "the rigs to catch up", 180, every_s=0.2)

    def last_evacuated(self, orders: int) -> float:
        await_true(lambda: min(self._orders.values()) >= orders, "the evacuation", every_s=0.25)
        return max(self._evacuated_at.values())


def _serve(configs: dict[int, Path], parent: Connection) -> None:
    logging.disable(logging.WARNING)
    gc.disable()  # One collection would stop all these rigs while it went through all their heaps.
    with ExitStack() as stack:
        stations = {
            number: Station(read_yaml(path, NodeConfig), "apparatus") for number, path in configs.items()
        }
        rigs = _Rigs({number: stack.enter_context(station).node for number, station in stations.items()})
        while True:
            method, arguments = parent.recv()
            parent.send(getattr(rigs, method)(*arguments))


class Fleet:
    def __init__(self, pipes: list[Connection]) -> None:
        self.pipes = pipes

    def begin(self, method: str, *arguments: Any) -> None:
        for pipe in self.pipes:
            pipe.send((method, arguments))

    def finish(self) -> list[Any]:
        return [pipe.recv() for pipe in self.pipes]

    def do(self, method: str, *arguments: Any) -> list[Any]:
        self.begin(method, *arguments)
        return self.finish()


@contextmanager
def run_fleet(configs: dict[int, Path], processes: int) -> Iterator[Fleet]:
    spawn = multiprocessing.get_context("spawn")
    with ExitStack() as stack:
        pipes = []
        for share in range(processes):
            ours, theirs = spawn.Pipe()
            process = spawn.Process(
                target=_serve, args=(dict(list(configs.items())[share::processes]), theirs)
            )
            process.start()
            theirs.close()
            stack.callback(process.join)
            stack.callback(process.kill)
            pipes.append(ours)
        yield Fleet(pipes)
