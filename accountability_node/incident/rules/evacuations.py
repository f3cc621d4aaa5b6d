"""Which rigs an evacuation sounds on."""

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.rules.emergencies import receipts
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.accounts import DRIVE_S
from accountability_node.incident.state.ledger import Ledger

Order = Event[h.EvacuationOrdered]


def evacuations_for(ledger: Ledger, unit: str, outlook: Outlook | None = None) -> list[Order]:
    """Its own incident's orders, and those of any other in earshot that do not spare it."""
    if not ledger.every(h.EvacuationOrdered):
        return []
    outlook = outlook or Outlook.by_the_record(ledger)
    orders = ((scene, order) for scene in outlook.open for order in scene.evacuations)
    return [order for scene, order in orders if _sounds(outlook, scene, order, unit)]


def _sounds(outlook: Outlook, scene: Scene, order: Order, unit: str) -> bool:
    ledger = outlook.ledger
    called_out = any(
        _calls_out(outlook, node, order) for node in (outlook.heard.nodes if outlook.heard else ())
    )
    if not called_out and (scene.presence.over or _started_at_another_call(outlook, scene, unit)):
        return False
    turnout, lull = ledger.turnout(unit), scene.presence.lull_after(order)
    if lull and order.rank > lull.resumed.rank and not ledger.timeline.sure(order.boot, lull.resumed.boot):
        lull = None  # The order came after it, and only a wrong clock says otherwise.
    if unit in scene.units and turnout:
        return lull is None or (not lull.sure and turnout.began.rank < lull.resumed.rank)
    if lull or spared(ledger, order, unit):
        return False
    if outlook.heard is None or called_out:
        return True
    own = (each for each in ledger.every(h.EvacuationReceived) if each.node == unit)
    received = (each for each in own if order.body.evacuation in each.body.evacuations)
    sounding = any(turnout is None or each.rank > turnout.began.rank for each in received)
    fresh = scene.presence.knows_when(order) and outlook.now - ledger.time(order, fixed=False) < DRIVE_S
    return scene.presence.under_way and (sounding or fresh)


def _started_at_another_call(outlook: Outlook, scene: Scene, unit: str) -> bool:
    """No clock can age its order, but the rig was switched on at a call that an officer has told from it."""
    if outlook.heard is None or unit != outlook.node or not scene.presence.unsure:
        return False
    started = outlook.ledger.timeline.at(outlook.heard.boot or "", 0) or 0
    run = (each for each in outlook.live if each is not scene and outlook.is_run(each))
    return any(each.details.named and each.opened_at < started for each in run)


def _calls_out(outlook: Outlook, node: str, order: Order) -> bool:
    status = outlook.heard.nodes[node] if outlook.heard else None
    speaks_for_it = status is not None and status.up and (not status.is_rig or node == order.node)
    return status is not None and speaks_for_it and order.id in status.calls_out


def spared(ledger: Ledger, order: Order, unit: str) -> bool:
    """For a rig of another incident: whether an officer had it there then, or has put it there since."""
    turnout = ledger.turnout(unit)
    if turnout is None:
        return False
    if any(join.body.by and join.rank > order.rank for join in turnout.joins):
        return True
    arrivals = (turnout.began, *turnout.presses)
    if unit not in order.body.spares or any(arrival.rank > order.rank for arrival in arrivals):
        return False
    # The order's author may not have heard of this turnout, and have meant the one before.
    commands = ledger.activity(ledger.unit_incident(unit)).commands
    words = (*commands, *(join for join in turnout.joins if join.body.by))
    return any(ledger.time(word) >= max(map(ledger.time, arrivals)) for word in words)


def standing_orders(outlook: Outlook) -> list[Order]:
    """Those that a heartbeat calls out, so that a rig which comes into range sounds, whatever its clock."""
    scenes = (scene for scene in outlook.live if scene.evacuations and outlook.is_run(scene))
    orders = ((scene.presence, order) for scene in scenes for order in scene.evacuations)
    return [order for life, order in orders if life.worked_since(order) and not life.lull_after(order)]


def report_evacuation(
    ledger: Ledger, unit: str, acknowledged: bool = False, outlook: Outlook | None = None
) -> list[h.Happening]:
    happenings: list[h.Happening] = []
    status = outlook.heard.nodes.get(unit) if outlook and outlook.heard else None
    for order in evacuations_for(ledger, unit, outlook):
        reported = receipts(ledger, [order]).get(unit)
        if reported is None or acknowledged > reported:
            incident = ledger.incident_of(order)
            happenings.append(
                h.EvacuationReceived(
                    incident=incident.id if incident else None,
                    evacuations=(order.body.evacuation,),
                    acknowledged=acknowledged,
                    mute=status is not None and status.health.cannot_sound,
                )
            )
    return happenings


def echo_for_old_rigs(outlook: Outlook) -> list[h.Happening]:
    """A rig of release 1.0 obeys only its own incident, so the order is repeated there."""
    ledger, echoes = outlook.ledger, {}
    orders = standing_orders(outlook)
    said = {(ledger.incident_of(e), e.body.evacuation) for e in ledger.every(h.EvacuationOrdered) if orders}
    for unit in ledger.joins() if orders else ():
        scene, turnout = outlook.scene_of_unit(unit), ledger.turnout(unit)
        if scene is None or turnout is None or not outlook.hears(unit, scene):
            continue
        if not any(join.body.turnout and not join.body.by for join in turnout.joins):
            for order in orders:
                key = (scene.incident, order.body.evacuation)
                if key not in said and not spared(ledger, order, unit):
                    echoes[key] = h.EvacuationOrdered(incident=key[0].id, evacuation=key[1], echo=True)
    return list(echoes.values())
