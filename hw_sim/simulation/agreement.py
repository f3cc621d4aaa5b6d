"""Same events, same board."""

import random
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp
from typing import Any
from unittest.mock import patch

from accountability_node.node import Node
from hw_sim.simulation.sight import SLACK_S, Json, Violation, boards_of
from hw_sim.simulation.world import World

OWN_TO_A_NODE = ("now", "clock", "posts", "own_incident")
HEARD_NOT_STORED = ("unit_silent", "reader_down", "storage", "duplicate_node", "bad_messages")


def check_same_board(world: World, post: Node) -> None:
    config = post.config.model_copy(update={"data_dir": Path(mkdtemp(dir=world.folder)), "roster": None})
    with closing(Node(config, "post", world.new_clock(), world.new_id)) as fresh:
        events = post.store.journal.live_events()
        random.Random(len(events)).shuffle(events)
        # An archive makes a node read its journal again, in order, which would undo the shuffle.
        fresh.store.absorb([event for event in events if event.kind == "archived"])
        fresh.store.absorb(events)
        fresh.store.absorb(events[:5])
        for name, machine in world.machines.items():
            if not _agree(machine.node, post, fresh):
                # Two clocks may stand either side of a limit.
                world.time += 2 * SLACK_S
                if not _agree(machine.node, post, fresh):
                    raise Violation(f"{name} has the same events as the others, but another board")


def _agree(node: Node, post: Node, fresh: Node) -> bool:
    """A board lists the people of a rig that it hears at another incident, so it matters who is heard."""
    with patch.object(fresh, "heard", lambda: replace(node.heard(), boot=fresh.store.boot)):
        if _shared(boards_of(node)) != _shared(boards_of(fresh)):
            return False
    ours, theirs = boards_of(node), boards_of(post)
    rows = (row for board in ours + theirs for row in board["people"])
    nearby = {row["id"] for row in rows if row["unassigned"] or (row["left_over"] and not row["crew"])}
    alerts = (alert for board in ours + theirs for alert in board["alerts"])
    kinds = {alert["kind"] for alert in alerts if nearby.intersection(alert["people"])}
    if nearby:
        kinds.add("left_over")  # It is graver for someone who may be here.
    return _unheard(_shared(ours), nearby, kinds) == _unheard(_shared(theirs), nearby, kinds)


def _shared(boards: list[Json]) -> list[dict[str, Any]]:
    return [
        {key: value for key, value in board.items() if key not in OWN_TO_A_NODE}
        | {"alerts": [alert for alert in board["alerts"] if alert["kind"] not in HEARD_NOT_STORED]}
        | {"units": [(unit["id"], unit["riding"]) for unit in board["units"] if unit["on_scene"]]}
        for board in boards
    ]


def _unheard(boards: list[dict[str, Any]], nearby: set[str], kinds: set[str]) -> list[Json]:
    """What is left of each board without all that depends on which rigs its node hears."""
    return [
        board
        | {"people": [row for row in board["people"] if row["id"] not in nearby], "evacuation_detail": None}
        | {"places": None if nearby else board["places"]}
        | {"alerts": [a for a in board["alerts"] if not a["unit"] and a["kind"] not in kinds]}
        for board in boards
    ]
