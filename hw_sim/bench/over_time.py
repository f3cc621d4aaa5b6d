"""What a long history and a long incident cost."""

import gc
import multiprocessing
import statistics
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path

from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import read_yaml
from accountability_node.incident import events as h
from accountability_node.incident.events.spans import holds
from accountability_node.node import Node, random_id
from accountability_node.station import Station
from hw_sim.bench.at_the_rig import hold_until_lit
from hw_sim.bench.rows import Bench, Row
from hw_sim.clocks import FakeClock
from hw_sim.simulation.world import World
from hw_sim.site import Site, await_true, uid_of
from hw_sim.wire.wifi import Wifi

PEOPLE = 150
INCIDENT_TAPS = 200


def _tap_in_turn(node: Node, turn: int, people: int) -> None:
    """Everyone goes Cold, then Hot, then Cold again."""
    node.tap(uid_of(turn % people), ("cold", "hot")[turn // people % 2])


def _fill(config: Path, events: int, people: int, close: bool = False) -> None:
    """Writes a history quickly: without waiting for the disk, and on a clock that skips."""
    skipped = 0.0
    clock = FakeClock(lambda: time.time() + skipped - events, random_id())
    with closing(Node(read_yaml(config, NodeConfig), "apparatus", clock)) as node:
        for turn in range(events):
            node.store.journal.database.execute("PRAGMA synchronous = OFF")
            _tap_in_turn(node, turn % INCIDENT_TAPS if close else turn, people)
            node.store.fresh.clear()
            if close and (turn + 1) % INCIDENT_TAPS == 0:
                node.command({"kind": "close_incident", "override": True, "reason": "benchmark"})
                skipped += 60
                node.duties.tend()


def start_up(bench: Bench) -> Iterator[Row]:
    past, live = bench.sized(500, 1) * INCIDENT_TAPS, bench.sized(5000)
    cases = (
        (f"{past:,} events of history", past, True, 1.5),
        (f"{live:,} events in the open incident", live, False, None),
    )
    for label, events, close, limit in cases:
        with Site(bench.folder / f"start-{close}", people=PEOPLE) as site:
            rig, readers = site.rig("engine-1", retap_guard_s=0)
            _fill(site.folder / "engine-1.yaml", events, 20, close)
            seconds = []
            for member in range(100, 100 + bench.sized(5, 1)):
                began = time.monotonic()
                rig.start()
                hold_until_lit(rig, readers["hot"], member)
                seconds.append(rig.lit[uid_of(member)] - began)
                rig.stop()
        yield Row(f"Start to first tap, {label}: worst", max(seconds), "s", limit)


def catch_up(bench: Bench) -> Iterator[Row]:
    """Both ways: a rig brings a backlog to the post, and then a blank rig fetches it."""
    events = bench.sized(10_000, 300)
    with Site(bench.folder / "backlog", people=PEOPLE + 1) as site, closing(Wifi(site.broker.port)) as wifi:
        _fill(config := site.config("engine-1", retap_guard_s=0, broker=wifi.url), events, PEOPLE)
        wifi.fault = "partition"
        with Station(read_yaml(config, NodeConfig), "apparatus") as station:
            rig, journal = station.node, station.node.store.journal
            wifi.fault = None
            await_true(lambda: rig.peers.posts(rig.store.clock.mono()), "the link", every_s=0.001)
            began = time.monotonic()
            await_true(lambda: journal.undelivered < events, "the backlog to start", every_s=0.001)
            tapped = time.monotonic()
            rig.tap(uid_of(PEOPLE), "hot")
            seq = journal.runs[journal.run].held[-1][1]
            await_true(lambda: holds(journal.runs[journal.run].confirmed, seq), "the live tap", every_s=0.001)
            overtook = time.monotonic() - tapped
            await_true(lambda: not journal.undelivered, "the backlog")
            up = time.monotonic() - began

        site.tablet.command({"kind": "order_evacuation"})
        with Station(read_yaml(site.config("engine-2"), NodeConfig), "apparatus") as station:
            began, store = time.monotonic(), station.node.store

            def has_order() -> bool:
                with store.lock:
                    return bool(store.ledger.every(h.EvacuationOrdered))

            await_true(has_order, "the evacuation", every_s=0.001)
            warned = time.monotonic() - began
            await_true(lambda: len(store.ledger.events) > events, "the backlog")
            down = time.monotonic() - began
    yield Row(f"Catching up on {events:,} events, rig to post", up, "s", 5)
    yield Row("  a live tap meanwhile reaches the post in", overtook, "s", up / 2)
    yield Row(f"Catching up on {events:,} events, post to blank rig", down, "s", 5)
    yield Row("  an evacuation in that backlog reaches the rig in", warned, "s", down / 2)


def cost_of_an_event(bench: Bench) -> Iterator[Row]:
    """CPU time to decide, commit and fold one tap. The two sizes take turns, so that they share any noise."""
    site, nodes = Site(bench.folder / "cost", people=1000), []
    for people in (bench.sized(100), 10 * bench.sized(100)):
        _fill(config := site.config(f"engine-{people}", retap_guard_s=0), 10 * people, people)
        nodes.append((Node(read_yaml(config, NodeConfig), "apparatus"), people, list[float]()))
    for turn in range(bench.sized(500)):
        for node, people, costs in nodes:
            began = time.process_time()
            _tap_in_turn(node, turn, people)
            costs.append(time.process_time() - began)
    small, large = (statistics.median(costs) for _, _, costs in nodes)
    for node, _, _ in nodes:
        node.close()
    yield Row(f"CPU for one tap, at {nodes[0][1]} people and {10 * nodes[0][1]:,} events", 1000 * small, "ms")
    yield Row("  at 10x the people and 10x the events", large / small, "times that", 1.5)


def _blocks_and_events(bench: Bench) -> list[tuple[int, int]]:
    """A post and three rigs on virtual time: five busy hours, five more, then two with no event at all."""
    site = Site(bench.folder / "long", people=PEOPLE)
    with closing(World(site.folder, sop="mukwonago")) as world:
        post = world.add("command", "post", roster=site.folder / "roster.csv")
        rigs = [
            world.add(f"engine-{n}", "apparatus", roster=site.folder / "roster.csv", retap_guard_s=0)
            for n in range(3)
        ]
        marks, turn = [], 0
        for hours, busy in ((0.1, True), (4.9, True), (5, True), (2, False)):
            for step in range(bench.sized(round(hours * 600))):
                if busy:
                    _tap_in_turn(rigs[turn % PEOPLE % 3], turn, PEOPLE)
                    turn += 1
                world.skip(6)
                if step % 10 == 0:
                    post.board()
            world.run(2)
            gc.collect()
            marks.append((sys.getallocatedblocks(), len(post.store.ledger.events)))
    return marks


def twelve_hours(bench: Bench) -> Iterator[Row]:
    """In a new process, since what another part left in a cache would be freed during the count."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as alone:
        marks = alone.submit(_blocks_and_events, bench).result()
    first, second = ((b[0] - a[0]) / (b[1] - a[1]) / 4 for a, b in (marks[0:2], marks[1:3]))
    yield Row(f"12 hours, {marks[-1][1]:,} events: memory blocks per event, first 5 h", first, "blocks")
    yield Row("  in the second 5 h", second, "blocks", 1.1 * first)
    yield Row("  growth in 2 h without events", 100 * (marks[3][0] - marks[2][0]) / marks[2][0], "%", 0.1)
