"""Rigs that could not hear each other each open an incident for the same fire. When are two incidents one?"""

from itertools import combinations

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import is_a
from accountability_node.incident.events.ids import before_sequels, is_sequel
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.rules.turnouts import drove_on
from accountability_node.incident.state.accounts import DRIVE_S


def merge_twins(scenes: list[Scene], outlook: Outlook | None = None) -> list[h.IncidentsMerged]:
    """Where two that are here are known to be different calls, nothing merges: a third could be either."""
    if len(scenes) < 2:
        return []
    outlook = outlook or Outlook(scenes[0].ledger, scenes[0].profile, scenes[0].now)
    here = [scene for scene in outlook.live if _is_here(outlook, scene)]
    if len(here) < 2 or any(_are_two(outlook, *pair) for pair in combinations(here, 2)):
        return []
    count = outlook.ledger.count
    kept = max(here, key=lambda s: (s.details.named, outlook.is_run(s), count(s.incident), s.incident.id))
    return [
        h.IncidentsMerged(incident=kept.incident.id, absorbed=scene.incident.id)
        for scene in here
        if scene is not kept and _overlap(outlook, *sorted((kept, scene), key=lambda each: each.opened_at))
    ]


def _is_here(outlook: Outlook, scene: Scene) -> bool:
    """A rig that is out of earshot may be the sign that the incident is somewhere else."""
    if outlook.superseded(scene):
        return False
    in_doubt = [unit for unit in scene.presence.moves_on if _only_doubted(outlook, unit, scene)]
    heard = [*outlook.rigs_heard(scene), *(unit for unit in in_doubt if outlook.hears(unit, scene))]
    silent_since = (scene.presence.silences.get(unit, outlook.now) for unit in scene.units)
    lately = outlook.now - max(silent_since, default=outlook.now) < DRIVE_S
    if (lately and outlook.is_run(scene)) or (heard and outlook.last_command(scene)):
        return True
    return bool(heard) and len(heard) == len(scene.units) + len(in_doubt)


def _only_doubted(outlook: Outlook, unit: str, scene: Scene) -> bool:
    turnout = outlook.ledger.turnout(unit)
    follows = turnout is not None and turnout.began.rank > scene.presence.moves_on[unit].rank
    return turnout is not None and follows and not drove_on(outlook.ledger, turnout, scene)


def _are_two(outlook: Outlook, one: Scene, other: Scene) -> bool:
    if outlook.set_apart(one, other) or (one.details.named and other.details.named):
        return True
    if _closed_beside(one, other) or _closed_beside(other, one):
        return True
    ledger = outlook.ledger
    return any(
        drove_on(ledger, ledger.turnout_of(join), earlier)
        for earlier, later in ((one, other), (other, one))
        for join in later.of(h.UnitJoined)
    )


def _closed_beside(sequel: Scene, other: Scene) -> bool:
    """An officer closed the call that it follows, while that was under way and the other had a name."""
    followed = {before_sequels(each) for each in sequel.incident.ids if is_sequel(each)}
    closings = (e for e in sequel.ledger.every(h.IncidentClosed) if followed.intersection(e.body.incidents))
    named = [each.rank for each in other.of(h.IncidentDescribed) if each.body.name or each.body.number]
    return bool(named) and any(e.body.by and not e.body.tidying and named[0] < e.rank for e in closings)


def _overlap(outlook: Outlook, earlier: Scene, later: Scene) -> bool:
    """The later opened while the earlier was under way. Of a long one that nobody runs, the board asks."""
    quiet_s, timeline = outlook.profile.quiet_s, outlook.ledger.timeline
    last = earlier.presence.activity.last_before(later.opened_at)
    if last is None or not all(timeline.sure(last.boot, each.boot) for each in later.of(h.IncidentOpened)):
        return False
    if is_a(last, h.TagOut) and not earlier.people and not outlook.is_run(earlier):
        return False  # Its last firefighter had gone home by then.
    young = later.opened_at - earlier.opened_at < quiet_s
    under_way = later.opened_at - earlier.presence.activity.time(last) < quiet_s
    resumed = any(_only_doubted(outlook, unit, earlier) for unit in earlier.presence.moves_on)
    return under_way and (young or resumed or outlook.last_command(earlier) is not None)
