"""How much a node has on its hands, which sets how fast an update may travel, and whether it may apply."""

from enum import IntEnum

from accountability_node.incident.rules.scene import Scene
from accountability_node.node import Node

EN_ROUTE_S = 15 * 60
"""No incident is open while a rig drives to a call. It has just been switched on, or its crew has boarded."""


class Busy(IntEnum):
    NO_CALL = 0
    CALL = 1
    EMERGENCY = 2


def how_busy(node: Node) -> Busy:
    """Any call that it knows of counts, since it may yet be sent there."""
    with node.store.lock:
        outlook, ledger = node.outlook(), node.store.ledger
        calls = [scene for scene in outlook.open if _may_be_going_on(scene)]
        if any(scene.presence.under_way and _is_an_emergency(scene) for scene in calls):
            return Busy.EMERGENCY
        aboard = (each for each in ledger.standings().values() if each.zone != "off")
        boarding = any(abs(outlook.now - ledger.time(each.event)) < EN_ROUTE_S for each in aboard)
        return Busy.CALL if calls or boarding else Busy.NO_CALL


def _may_be_going_on(scene: Scene) -> bool:
    """A crew can be in the Hot Zone for longer than `quiet_min` with no tap."""
    if not scene.presence.over:
        return True
    return not scene.presence.long_over and any(each.zone == "hot" for each in scene.people.values())


def _is_an_emergency(scene: Scene) -> bool:
    return bool(scene.maydays or scene.evacuations or scene.missing)
