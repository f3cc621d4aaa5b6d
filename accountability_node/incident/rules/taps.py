"""What a tap means."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.events.envelope import is_a
from accountability_node.incident.rules.emergencies import recorded_missing
from accountability_node.incident.rules.identity import Owner as Owner
from accountability_node.incident.rules.outlook import Outlook
from accountability_node.incident.rules.roll_calls import open_calls
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.rules.turnouts import Arrival, Rig, arrival, in_doubt, off_for
from accountability_node.incident.state.accounts import SAME_DAY_S
from accountability_node.incident.state.ledger import Ledger
from accountability_node.incident.state.standing import Standing, move

BOTH_READERS_S = 2.0

Result = Literal[
    "in",  # tagged in, Cold
    "out",  # tagged off
    "hot",  # now Hot
    "cold",  # out of Hot, into Cold
    "moved",  # from another rig to this one, Cold
    "inside",  # went in at a point of entry
    "staged",  # came out, to Hot Zone staging
    "stays",  # Hot already; the clock is unbroken
    "repeat",  # nothing changed
    "seen",  # would have tagged off during a roll call or an evacuation
    "elsewhere",  # inside by the board, yet tapped at an apparatus
    "refused",  # a phone or a bank card
]


@dataclass(frozen=True, slots=True)
class Tap:
    uid: str
    reader: h.Reader
    both: bool = False
    """The tag is on both readers at once."""
    at_open: bool = False
    """The tag was there when the reader opened, so it may be resting from before."""


@dataclass(frozen=True, slots=True)
class Outcome:
    result: Result
    name: str = ""
    known: bool = False
    zone: h.Zone = "off"
    inside: bool = False
    both: bool = False
    happenings: tuple[h.Happening, ...] = ()
    new_turnout: bool = False
    doubted: bool = False
    """It would have tagged them out, had the rig been sure that they tagged in at this call."""
    uncleared: bool = False
    """They have tagged out of a fire that nobody leaves without command's word."""


def is_random_uid(uid: str) -> bool:
    """ISO 14443-3 keeps four-byte UIDs that start with 08 for ids made anew at each tap."""
    return len(uid) == 8 and uid.startswith("08")


def owner_outside_roster(ledger: Ledger, uid: str, member: Callable[[str], Owner | None]) -> Owner:
    """A named tag's taps stay under the tag's own id, so that undoing a wrong name takes them all back."""
    loan = next((each for each in reversed(ledger.every(h.TagLent)) if each.body.tag == uid), None)
    if loan:
        incident, borrower = ledger.incident_of(loan), ledger.standing(loan.body.person)
        if (incident and incident.open) or (borrower and borrower.zone != "off"):
            return Owner(
                loan.body.person, loan.body.who, loan.body.person if member(loan.body.person) else None
            )
    named = member(ledger.resolve(ids.of_tag(uid)))
    return Owner(ids.of_tag(uid), member=named.member if named else None)


def arrive(ledger: Ledger, rig: Rig) -> tuple[str | None, list[h.Happening]]:
    """The rig's incident, and the events that put it there, as far as the events alone can tell."""
    here = arrival(Outlook.by_the_record(ledger, rig.profile), rig)
    return here.incident, list(here.happenings)


def decide_tap(
    ledger: Ledger, rig: Rig, tap: Tap, owner: Owner, boot: str, mono: float, outlook: Outlook | None = None
) -> Outcome:
    if is_random_uid(tap.uid):
        return Outcome("refused")
    if tap.both:
        tap = replace(tap, reader="hot")
    outlook = outlook or Outlook.by_the_record(ledger, rig.profile, ledger.timeline.at(boot, mono))
    here = arrival(outlook, rig) if _brings_rig(outlook, rig, tap) else None
    scene, was, ended = _what_it_continues(outlook, rig, tap, owner.person, here)
    unchanged = Outcome(
        "repeat",
        name=owner.who.name if owner.who else ledger.name(owner.person),
        known=not ids.is_tag(ledger.resolve(owner.person)),
        zone=was.zone if was else "off",
        inside=bool(was and was.inside),
        both=tap.both,
    )
    result, placement = (_at_entry if rig.entry else _at_apparatus)(rig, tap, owner.person, was)
    doubted = was is not None and result == "out" and not _tagged_in_today(outlook, rig, scene, was, here)
    if doubted:
        result, placement = "in", move(h.TagIn, owner.person, was, "cold")
    if _is_repeat(ledger, rig, tap, was, placement, boot, mono):
        return unchanged

    incident = scene.incident.id if scene and not scene.presence.over else None
    signed = {"tag": tap.uid, "member": owner.member, "reader": tap.reader, "turnout": here and here.turnout}
    if was and scene and (result == "elsewhere" or (result == "out" and _must_stay(scene, was))):
        seen = _seen(was, owner.person, incident, result == "elsewhere", signed)
        arriving = here.happenings if here and here.incident == incident else ()
        return replace(
            unchanged, result="elsewhere" if seen.elsewhere else "seen", happenings=(*arriving, seen)
        )

    if here and result in ("in", "moved") and not doubted and _is_in_quarters(outlook, rig, here):
        here, incident, signed = None, None, signed | {"turnout": None}
    if here and placement.zone != "off":
        if here.incident != incident and (here.incident or here.new):
            incident, placement = here.incident, replace(placement, since_scene=None, home=None)
    elif scene and (
        not scene.presence.under_way
        or (here is None and (doubted or (result == "moved" and scene not in outlook.in_earshot(rig.node))))
    ):
        incident = None  # In quarters, or not known not to be. Their rig's turnout has them if it is not.
        placement = replace(placement, home=None)
    after = tuple(dict.fromkeys((*placement.after, *ended)))
    placement = _signed(
        placement,
        signed | {"incident": incident, "who": owner.who, "after": after, "disputed": owner.disputed},
    )
    if tap.both:
        placement = _on_both_readers(ledger, was or ledger.standing(owner.person), placement, boot, mono)
    arriving = here.happenings if here and placement.zone != "off" else ()
    person = ledger.resolve(owner.person)
    return replace(
        unchanged,
        result=result,
        zone=placement.zone,
        inside=placement.inside,
        happenings=(*(each for each in arriving if getattr(each, "person", None) != person), placement),
        uncleared=result == "out" and scene is not None and scene.holds_people,
        new_turnout=bool(arriving and here and here.new),
        doubted=doubted and not (here and here.new and here.incident != (scene and scene.incident.id)),
    )


def _signed(placement: h.Placement, fields: Mapping[str, Any]) -> h.Placement:
    return replace(placement, **fields)


def _seen(
    was: Standing, person: str, incident: str | None, elsewhere: bool, signed: Mapping[str, Any]
) -> h.Seen:
    return h.Seen(
        incident=incident, person=person, during=was.event.id, elsewhere=elsewhere, places=True,
        unit=was.unit, after=was.spent, since_scene=was.since_scene, since_hot=was.since_hot, who=was.who,
        **signed,
    )  # fmt: skip


def _brings_rig(outlook: Outlook, rig: Rig, tap: Tap) -> bool:
    """Where members tag aboard, a Cold tap is made in quarters, unless something shows a call."""
    if rig.entry or tap.reader == "hot" or rig.profile.tag_in == "on_arrival":
        return True
    if outlook.ledger.turnout(rig.node) is None:
        return False
    return not in_doubt(outlook, rig.node) or len(outlook.in_earshot(rig.node)) == 1


def _is_in_quarters(outlook: Outlook, rig: Rig, here: Arrival) -> bool:
    """Nobody held ON SCENE, but the crew has begun to tag off. Whoever boards now is for the next call."""
    scene = outlook.scene_of_unit(rig.node)
    if rig.profile.tag_in != "aboard" or rig.entry or here.new or scene is None:
        return False
    tagged_off = any(each.body.turnout == here.turnout for each in scene.of(h.TagOut))
    return tagged_off and not outlook.is_run(scene)


def _what_it_continues(
    outlook: Outlook, rig: Rig, tap: Tap, person: str, here: Arrival | None
) -> tuple[Scene | None, Standing | None, list[str]]:
    """The account of the person that the tap carries on, with its scene, and the other heads that it ends."""
    ledger = outlook.ledger
    continued: list[tuple[bool, Scene | None, Standing]] = []
    ended: list[str] = []
    for key, account in ledger.accounts(ledger.standing(person)).items():
        scene = outlook.scene(incident) if (incident := ledger.incident(key)) else None
        if account.zone == "cold" and account.at.incident is None and scene and not scene.presence.under_way:
            scene = None  # They ride a rig that never left its last call.
        if scene and here is None and account.inside:
            # They board in quarters. A rig that left that fire early never heard them come out.
            same = scene in outlook.in_earshot(rig.node)
        else:
            same = scene is None or here is None or key == here.incident
        current = scene is None or scene.presence.gone_since(account) is None
        recent = scene is None or not scene.presence.long_over
        # Only a Cold tap says that someone has come out, and only an entry board that they are not inside.
        comes_out = tap.reader == "cold" and (rig.entry or not account.inside) and not tap.at_open
        if account.zone == "hot" and not same and recent and not comes_out:
            continue
        ended += [head.id for head in account.heads] + list(account.spent)
        if account.zone != "off" and (current or (same and recent and not _of_another_day(scene, account))):
            # Someone who is Hot on no incident may well be Hot on this one.
            continued.append((same and (scene is not None or account.zone == "hot"), scene, account))
    if not continued:
        return None, None, ended
    _, scene, was = max(continued, key=lambda each: (each[0], each[2].at.danger, each[2].event.rank))
    return scene, was, ended


def _of_another_day(scene: Scene | None, standing: Standing) -> bool:
    if scene is None or not scene.presence.knows_when(standing.event):
        return False
    gone = scene.presence.gone_since(standing)
    return gone is not None and scene.now - gone >= SAME_DAY_S


def _tagged_in_today(
    outlook: Outlook, rig: Rig, scene: Scene | None, was: Standing, here: Arrival | None
) -> bool:
    """Only then does a Cold tap tag out. A wrong doubt costs a tap; a wrong certainty loses a person."""
    ledger, head = outlook.ledger, was.event
    turnout = ledger.turnout(rig.node)
    if was.at.incident is None and rig.profile.tag_in == "aboard" and not (here and was.at.turnout):
        age = outlook.now - ledger.time(head)
        stale = turnout is not None and in_doubt(outlook, rig.node) and age >= rig.profile.quiet_s
        # With no shifts to go by, someone who came back from a call long ago forgot, and is now boarding.
        forgot = rig.profile.shift_h is None and was.at.reader is None and age >= rig.profile.quiet_s
        brought = turnout is not None and turnout.began.boot == head.boot and not in_doubt(outlook, rig.node)
        stayed_on = brought or off_for(outlook, head) < rig.profile.quiet_s
        return stayed_on and age < rig.profile.shift_s and not (stale or forgot)
    if scene and (scene.presence.gone_since(was) is not None or not scene.presence.surely_stayed(was)):
        return False
    if turnout is None:
        return scene is not None and scene in outlook.in_earshot(rig.node)
    carried = was.at.reader is None and not was.at.by
    same_call = here is not None and not here.new and here.incident == (scene and scene.incident.id)
    return same_call and head.rank > turnout.began.rank and not carried


def _at_apparatus(rig: Rig, tap: Tap, person: str, was: Standing | None) -> tuple[Result, h.Placement]:
    hot = tap.reader == "hot"
    if was is None or was.zone == "off":
        return "hot" if hot else "in", move(h.TagIn, person, was, tap.reader, unit=rig.node)
    if was.inside:
        # Anyone can pick a tag off the bar, so only a point of entry or an officer ends "inside".
        return "elsewhere", move(h.Confirmed, person, was, "hot", inside=True)
    if was.zone == "hot":
        if hot and (rig.profile.hot_retap == "stay" or tap.both):
            return "stays", move(h.Confirmed, person, was, "hot")
        return "cold", move(h.Moved, person, was, "cold", unit=rig.node, home=_home(was, rig))
    if hot:
        return "hot", move(h.Moved, person, was, "hot", unit=rig.node)
    if was.unit == rig.node:
        return "out", move(h.TagOut, person, was, "off")
    return "moved", move(h.Moved, person, was, "cold", unit=rig.node)


def _home(was: Standing, rig: Rig) -> str | None:
    """A spent crew taps Cold at the nearest rig, and stays a crew (Madison 401.3.4)."""
    home = was.at.home or was.unit
    return None if home == rig.node else home


def _at_entry(rig: Rig, tap: Tap, person: str, was: Standing | None) -> tuple[Result, h.Placement]:
    going_in = tap.reader == "hot"
    result: Result = "inside" if going_in else "staged"
    if was is None or was.zone == "off":
        return result, move(h.TagIn, person, was, "hot", going_in, unit=rig.node, point=rig.title)
    if was.zone == "hot" and was.inside == going_in:
        return "stays" if going_in else result, move(h.Confirmed, person, was, "hot", going_in)
    return result, move(h.Moved, person, was, "hot", going_in, point=rig.title)


def _is_repeat(
    ledger: Ledger, rig: Rig, tap: Tap, was: Standing | None, placement: h.Placement, boot: str, mono: float
) -> bool:
    more_dangerous = placement.danger > (was.at.danger if was else h.Danger.OFF)
    if tap.at_open and not more_dangerous:
        return True
    aliases = {placement.person, ledger.resolve(placement.person), ids.of_tag(tap.uid)}
    earlier = filter(None, (ledger.last_tap(boot, tap.reader, each) for each in aliases))
    last = max(earlier, key=lambda event: event.rank, default=None)
    if last is None or not -0.001 <= mono - last.mono < rig.guard_s - 0.001:
        return False
    if tap.both and not (is_a(last, h.Placement) and last.body.both_readers):
        return False
    # Hot, Cold, Hot in quick succession: the guard must not leave someone Cold who has gone in.
    overtaken = was.event is not last if was else placement.zone == "hot"
    return not (more_dangerous and overtaken)


def _must_stay(scene: Scene, standing: Standing) -> bool:
    ledger, incident = scene.ledger, scene.incident
    if not scene.presence.under_way:
        return False
    orders = (*open_calls(ledger, incident), *scene.evacuations)
    today = any(scene.presence.lull_after(order) is None for order in orders)
    return today or standing.person in recorded_missing(ledger, incident)


def _on_both_readers(
    ledger: Ledger, was: Standing | None, placement: h.Placement, boot: str, mono: float
) -> h.Placement:
    """If the Cold reader was a moment quicker, the clocks that it stopped run on."""
    placement = replace(placement, both_readers=True)
    if was and was.at.reader == "cold" and was.event.boot == boot and mono - was.event.mono < BOTH_READERS_S:
        earlier = ledger.events.get(was.at.after[0]) if was.at.after else None
        if earlier and is_a(earlier, h.Placement) and earlier.body.zone != "off":
            before = Standing(was.person, was.who, (earlier,))
            return replace(
                placement,
                since_scene=before.since_scene,
                since_hot=before.since_hot,
                since_inside=before.since_inside if placement.inside else None,
            )
    return placement
