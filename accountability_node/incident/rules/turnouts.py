"""When a rig's turnout is in doubt, and how the next one begins."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.events.envelope import is_a
from accountability_node.incident.rules.leaving import stays_behind
from accountability_node.incident.rules.merges import Merge, undoings
from accountability_node.incident.rules.outlook import JUST_NOW_S, Outlook
from accountability_node.incident.rules.profile import Profile
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.accounts import DRIVE_S
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.standing import Standing
from accountability_node.incident.state.turnouts import Turnout


@dataclass(frozen=True, slots=True)
class Rig:
    node: str
    title: str
    entry: bool
    profile: Profile
    guard_s: float
    new_id: Callable[[], str]
    check_in: bool = False


@dataclass(frozen=True, slots=True)
class Arrival:
    """Where a rig now is, and the events that put it there."""

    incident: str | None
    turnout: str | None
    happenings: tuple[h.Happening, ...] = ()
    new: bool = False
    """A turnout begins with it."""
    riders: tuple[str, ...] = ()
    """The names on the riding list that it brought."""
    left_over: int = 0
    """How many of its people stay behind on the last call's incident."""


def off_for(outlook: Outlook, event: AnyEvent, until: float | None = None) -> float:
    """At most how long this node was switched off since an event, or since the later moment `until`."""
    timeline, boot = outlook.ledger.timeline, outlook.heard.boot if outlook.heard else None
    if boot is None or boot == event.boot:
        return 0
    if not timeline.sure(event.boot, boot):
        return float("inf")
    return max(0, (timeline.at(boot, 0) or 0) - max(outlook.ledger.time(event, fixed=False), until or 0))


def _last_sign(ledger: Ledger, turnout: Turnout) -> AnyEvent:
    incident = ledger.unit_incident(turnout.unit)
    own = (event for event in ledger.activity(incident).latest if event.node == turnout.unit)
    # Boarding in quarters is on no incident either, and is no sign that a rig still waits at a scene.
    signs = (event for event in own if incident or getattr(event.body, "turnout", None) == turnout.id)
    return max([*turnout.joins, *signs], key=lambda event: event.rank)


def _silent_since(scene: Scene | None, unit: str, before: float) -> float | None:
    """When a post last heard the rig, the last time that it lost it before then."""
    logged = [each for each in scene.of(h.UnitSilent) if each.body.unit == unit] if scene else []
    times = (scene.ledger.time(each) - each.body.ago for each in logged if scene)
    return max((at for at in times if at <= before), default=None)


def in_doubt(outlook: Outlook, unit: str) -> bool:
    """Whether a rig that is on a turnout may by now be at another call. Ask it only of this node."""
    ledger, quiet_s = outlook.ledger, outlook.profile.quiet_s
    turnout, scene = ledger.turnout(unit), outlook.scene_of_unit(unit)
    if turnout is None:
        return False
    sign = _last_sign(ledger, turnout)
    quiet = not scene.presence.under_way if scene else outlook.now - ledger.time(sign) >= quiet_s
    if quiet or off_for(outlook, sign) < quiet_s:
        return quiet
    return off_for(outlook, sign, _silent_since(scene, unit, outlook.now)) >= quiet_s


def drove_on(ledger: Ledger, turnout: Turnout, earlier: Scene) -> bool:
    """Whether a turnout began with a rig's leaving another incident for this one, and not with mere doubt."""
    began = turnout.began
    releases = [e for e in earlier.of(h.UnitReleased) if e.body.unit == turnout.unit and e.rank < began.rank]
    if not releases:
        return False
    if began.body.by or not releases[-1].body.moved_on:
        return True
    ended = (ledger.turnout_of(e) for e in earlier.of(h.UnitJoined) if e.id in releases[-1].body.ends)
    if not began.body.pressed or not any(each.announced or _all_gone(earlier, each) for each in ended):
        return False
    word, arrived = earlier.presence.last_word_of(turnout.unit), ledger.time(began)
    there_until = max(ledger.time(word) if word else 0, _silent_since(earlier, turnout.unit, arrived) or 0)
    return arrived - there_until >= DRIVE_S or releases[-1].boot == (word and word.boot)


def _all_gone(scene: Scene, turnout: Turnout) -> bool:
    tagged_out = any(each.body.turnout == turnout.id for each in scene.of(h.TagOut))
    return tagged_out and not any(each.unit == turnout.unit for each in scene.people.values())


def arrival(outlook: Outlook, rig: Rig, pressed: bool = False) -> Arrival:
    """What a tap that brings the rig, or a press of ON SCENE, makes of its turnout."""
    ledger = outlook.ledger
    turnout, scene = ledger.turnout(rig.node), outlook.scene_of_unit(rig.node)
    if turnout is None or in_doubt(outlook, rig.node):
        return begin(outlook, rig, outlook.in_earshot(rig.node), pressed)
    if pressed and scene and (next_call := _next_call(outlook, rig, turnout, scene)):
        return next_call
    here = Arrival(scene.incident.id if scene else None, turnout.id)
    lately = any(outlook.now - ledger.time(press) < DRIVE_S for press in turnout.presses)
    if not pressed or lately or turnout.id is None:
        return here
    return replace(here, happenings=(replace(_join(rig, turnout.id), incident=here.incident, pressed=True),))


def _next_call(outlook: Outlook, rig: Rig, turnout: Turnout, scene: Scene) -> Arrival | None:
    """ON SCENE is pressed on arrival. So a second press, after time enough to drive, is the next call."""
    ledger = outlook.ledger
    sign = _before_the_first_off(outlook, turnout, scene)
    if outlook.now - ledger.time(sign) < DRIVE_S:
        return None
    others = [each for each in outlook.in_earshot(rig.node) if each.incident != scene.incident]
    called = any(map(outlook.is_run, others)) and not outlook.is_run(scene)
    hot = any(each.zone == "hot" for each in scene.people.values() if each.unit == rig.node)
    restarted = off_for(outlook, sign) > 0
    done = turnout.announced or _all_gone(scene, turnout) or scene.held_by_a_mayday_alone
    if not called and (not done or (hot and not restarted)):
        return None
    if slip := _merged_on_the_way_in(outlook, turnout, scene):
        merge, last, this = slip
        begun = attach(outlook, rig, this, pressed=True, leaving=last)
        return replace(begun, happenings=(*undoings(scene, merge, this), *begun.happenings))
    held = outlook.is_run(scene) and not scene.held_by_a_mayday_alone
    return None if held else begin(outlook, rig, others, pressed=True)


def _before_the_first_off(outlook: Outlook, turnout: Turnout, scene: Scene) -> AnyEvent:
    """The rig's last sign, but for someone quick who reached the reader before the chauffeur the button."""
    own = (each for each in reversed(scene.of(h.Happening)) if each.node == turnout.unit and each.body.stirs)
    if outlook.profile.tag_in == "aboard":  # Tagging on and off is what a crew does between calls.
        own = (each for each in own if not _boards(outlook.ledger, each))
    quick_s = math.inf if outlook.profile.tag_in == "aboard" or _all_gone(scene, turnout) else JUST_NOW_S
    slow = (e for e in own if not is_a(e, h.TagOut) or outlook.now - outlook.ledger.time(e) > quick_s)
    return max([*turnout.joins, *islice(slow, 1)], key=lambda each: each.rank)


def _boards(ledger: Ledger, event: AnyEvent) -> bool:
    """A Cold tap that brings someone onto the rig, from off duty or from another rig's list."""
    if is_a(event, h.Moved) and event.body.zone == "cold":
        before = (ledger.events.get(each) for each in event.body.after[:1])
        return not any(each and getattr(each.body, "zone", None) == "hot" for each in before)
    return is_a(event, h.TagIn) and event.body.zone == "cold"


def _merged_on_the_way_in(outlook: Outlook, turnout: Turnout, scene: Scene) -> tuple[Merge, str, str] | None:
    """The rig came into range before its chauffeur pressed, and its last call was taken for this one.

    Returns the merge and the ids that it names, the last call's first.
    """
    last_call = {turnout.began.body.incident}
    for merge in scene.of(h.IncidentsMerged):
        pair = [merge.body.incident or "", merge.body.absorbed]
        one, other = sorted(pair, key=lambda each: each not in last_call)
        if one in last_call and other not in last_call:
            if not merge.body.by and outlook.now - outlook.ledger.time(merge) < DRIVE_S:
                return merge, one, other
            last_call.add(other)
    return None


def begin(outlook: Outlook, rig: Rig, heard: list[Scene], pressed: bool = False) -> Arrival:
    """A new turnout joins the one incident that it hears, waits among several, or opens its own."""
    if len(heard) > 1:
        return attach(outlook, rig, None, pressed, tuple(scene.incident.id for scene in heard))
    if heard:
        return attach(outlook, rig, heard[0].incident.id, pressed)
    opened = rig.new_id()
    begun = attach(outlook, rig, opened, pressed)
    return replace(begun, happenings=(h.IncidentOpened(incident=opened), *begun.happenings))


def attach(
    outlook: Outlook,
    rig: Rig,
    incident: str | None,
    pressed: bool = False,
    among: tuple[str, ...] = (),
    leaving: str | None = None,
) -> Arrival:
    """Begins a turnout on an incident. `leaving` is the last one's, where the two are merged until now."""
    ledger, turnout = outlook.ledger, rig.new_id()
    last = outlook.scene_of_unit(rig.node)
    ends = tuple(join.id for join in ledger.joins().get(rig.node, ()))
    happenings = [] if last else give_own_incident(outlook, rig.node, rig.new_id, tidying=True)
    leaving = leaving or (last.incident.id if last and last.incident.id != incident else None)
    leaving = leaving or next((each.incident for each in happenings), None)
    if leaving:
        happenings.append(
            h.UnitReleased(incident=leaving, unit=rig.node, ends=ends, moved_on=True, tidying=True)
        )
    aboard = (*ledger.present(None).values(), *(last.people.values() if last else ()))
    entries = sorted(entry.id for each in aboard if (entry := _entry(each, rig.node)))
    join = replace(_join(rig, turnout), incident=incident, ends=ends, among=among, pressed=pressed)
    happenings.append(replace(join, riders=tuple(entries)))
    behind = [each for each in last.people.values() if each.unit == rig.node] if last and leaving else []
    riders = [e for e in ledger.present(None).values() if e.unit == rig.node or _entry(e, rig.node)]
    if rig.profile.tag_in == "aboard" and not rig.entry:
        riding = [each for each in behind if last and _still_rides(outlook, last, each)]
        riding += _came_out_here(outlook, rig, incident, last)
        happenings += [
            h.Placed(
                incident=incident, person=each.person, who=each.who, zone="cold", unit=rig.node,
                turnout=turnout, after=each.cites if each.zone == "cold" else (),
            )
            for each in riding
            if each.at.incident or each.zone == "hot"
        ]  # fmt: skip
        riders += riding
        behind = [each for each in behind if each.zone == "hot" or each not in riding]
    names = tuple(sorted(ledger.name(each.person) for each in riders))
    return Arrival(incident, turnout, tuple(happenings), True, names, len(behind))


def _came_out_here(outlook: Outlook, rig: Rig, incident: str | None, last: Scene | None) -> list[Standing]:
    """The rig, on no turnout, last heard of them as Hot at a fire. Their Cold tap was also their boarding."""
    fires = (each for each in outlook.open if each is not last and incident not in each.incident.ids)
    people = (each for fire in fires for each in fire.people.values() if each.unit == rig.node)
    return [e for e in people if e.at.reader == "cold" and e.at.turnout is None and is_a(e.event, h.Moved)]


def _entry(standing: Standing, unit: str) -> AnyEvent | None:
    """Their place on a rig's riding list. With no clock, an older tap on another rig can seem the later."""
    own = (head for head in standing.heads if head.body.rides and head.body.unit == unit)
    return next((head for head in own if head is standing.event or head.body.reader), None)


def _still_rides(outlook: Outlook, scene: Scene, standing: Standing) -> bool:
    """Someone who may be in the Hot Zone at this very moment must not show as Cold."""
    person, restarted = standing.person, outlook.node == standing.unit and off_for(outlook, standing.event)
    maybe_hot = standing.zone == "hot" and (scene.presence.unsure or (restarted and scene.presence.under_way))
    at_work = scene.presence.under_way and (stays_behind(scene, person) or person in scene.missing)
    return not (maybe_hot or at_work or ids.is_guest(person))


def give_own_incident(
    outlook: Outlook, unit: str, new_id: Callable[[], str], tidying: bool = False
) -> list[h.Happening]:
    """For a turnout that was left waiting, so that its people have an incident and their hours."""
    turnout = outlook.ledger.turnout(unit)
    if turnout is None:
        return []
    taps = (each for each in outlook.ledger.of(None, h.Happening) if each.node == unit)
    tapped = any(is_a(each, h.AboutPerson) and each.body.turnout == turnout.id for each in taps)
    people = [each for each in outlook.ledger.present(None).values() if each.unit == unit]
    people = [each for each in people if not each.at.rides or each.event.id in turnout.began.body.riders]
    # A neighbour's rig sees to its own record, and we may have shelved the word that ended its wait.
    owed = (tapped or people) if ids.is_own(unit) else any(each.zone == "hot" for each in people)
    if tidying and not owed:
        ends = tuple(join.id for join in outlook.ledger.joins()[unit])
        return [h.UnitReleased(unit=unit, ends=ends, moved_on=True, tidying=True)]
    opened = new_id()
    joined = reattached(outlook.ledger, turnout, opened)
    return [h.IncidentOpened(incident=opened, tidying=tidying), replace(joined, tidying=tidying)]


def reattached(ledger: Ledger, turnout: Turnout, incident: str | None) -> h.UnitJoined:
    """The whole turnout, with its taps, is that incident's."""
    was, ends = turnout.began.body, tuple(join.id for join in ledger.joins().get(turnout.unit, ()))
    return h.UnitJoined(
        incident=incident,
        unit=was.unit,
        title=was.title,
        entry=was.entry,
        ends=ends,
        turnout=turnout.id,
        check_in=was.check_in,
    )


def _join(rig: Rig, turnout: str) -> h.UnitJoined:
    return h.UnitJoined(
        unit=rig.node, title=rig.title, entry=rig.entry, turnout=turnout, check_in=rig.check_in
    )
