"""Nodes that did not hear each other can have one person at two incidents. Each keeps its own account."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Protocol

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.events.ids import before_sequels, is_sequel, try_split
from accountability_node.incident.state.clocks import WILD_S
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.shelf import AnyEvent
from accountability_node.incident.state.standing import Standing, as_step
from accountability_node.incident.state.timeline import Timeline
from accountability_node.incident.state.turnouts import Turnout

DRIVE_S = 300
"""Nobody gets from one call to the next in less."""
SAME_DAY_S = 6 * 3600
"""A shorter quiet may be a lull in the fire at hand. After a longer one, it is another call."""
_DAY_S = 86400

Accounts = dict[str | None, Standing]
Head = Event[h.Placement]


class Filing(Protocol):
    timeline: Timeline
    events: dict[str, AnyEvent]
    carried: set[str]
    rides_ended: dict[str, int]

    def incident_of(self, event: AnyEvent) -> Incident | None: ...
    def outlived(self, tap: Head) -> bool: ...
    def after_closing(self, event: AnyEvent) -> bool: ...
    def turnout(self, unit: str | None) -> Turnout | None: ...
    def unit_incident(self, unit: str | None) -> Incident | None: ...
    def time(self, event: AnyEvent) -> float: ...


class Register:
    """Who is at each incident, as of so many of a ledger's `moves`."""

    def __init__(self) -> None:
        self.scenes: dict[str | None, dict[str, Standing]] = {}
        self.moves: int | None = None

    def update(self, moved: Mapping[str, Accounts], moves: int) -> None:
        """Lists that were handed out before stay as they were."""
        scenes = {scene: dict(people) for scene, people in self.scenes.items()}
        for people in scenes.values():
            for person in moved:
                people.pop(person, None)
        for person, accounts in moved.items():
            for scene, account in accounts.items():
                if account.zone != "off":
                    scenes.setdefault(scene, {})[person] = account
        self.scenes, self.moves = scenes, moves


def by_scene(standing: Standing, filing: Filing) -> Accounts:
    if all(_is_void(head, filing) for head in standing.heads):
        return _woken(standing, filing)
    if len(standing.heads) == 1:
        return {_scene(standing.event, filing): standing}
    over = [head for head in standing.heads if _closed_over(head, filing) or _boarded_since(head, standing)]
    taps = [head for head in standing.heads if head.body.reader and head not in over]
    groups: dict[str | None, list[Head]] = defaultdict(list)
    spent = list(standing.spent)
    brought = [head for head in standing.heads if _is_brought(head, filing)]
    for head in standing.heads:
        # Clearing a scene guesses at a riding list. The rig that names them as it arrives knows.
        guessed = head.body.rides and head.body.reader is None and head.node != head.body.unit
        overruled = guessed and bool(brought) and head not in brought
        if overruled or head in over or any(_outdates(tap, head, filing) for tap in taps):
            spent.append(head.id)
        else:
            groups[_scene(head, filing)].append(head)
    if len(groups) > 1:
        spent += [head.id for heads in groups.values() if heads[0].body.zone == "off" for head in heads]
    accounts = {
        scene: Standing(
            standing.person,
            standing.who,
            tuple(sorted(heads, key=lambda head: _gravity(head, filing))),
            tuple(spent),
        )
        for scene, heads in groups.items()
    }
    return accounts or {_scene(standing.event, filing): standing}


def _woken(ended: Standing, filing: Filing) -> Accounts:
    """A Hot tap lay dormant under a stay that has ended, and whoever ended that had not heard of the tap."""
    dormant = filter(None, (as_step(filing.events.get(each)) for each in ended.spent))
    taps = tuple(tap for tap in dormant if tap.body.zone == "hot" and filing.after_closing(tap))
    spent = tuple(head.id for head in ended.heads)
    return {None: Standing(ended.person, ended.who, taps, spent)} if taps else {}


def _boarded_since(head: Head, standing: Standing) -> bool:
    """A tag-off that a stale archive brought back, though another word cites a later tap on that rig."""
    cited = filter(None, (try_split(each) for other in standing.heads for each in other.body.after))
    return head.kind == h.TagOut.kind and any(run == head.run and seq > head.seq for run, seq in cited)


def _is_brought(head: Head, filing: Filing) -> bool:
    turnout = filing.turnout(head.body.unit) if head.body.rides else None
    return turnout is not None and head.id in turnout.began.body.riders and not _is_void(head, filing)


def _gravity(head: Head, filing: Filing) -> tuple[int, bool, float]:
    """Between equal dangers the longer stay in the Hot Zone stands, and otherwise the later word.

    A rig that only brings its last call's crew along has not seen them, so any other word goes first.
    """
    at = head.body
    if at.zone != "hot":
        return -at.danger, bool(at.turnout and not (at.reader or at.by)), -filing.time(head)
    began = filing.events.get((at.since_inside if at.inside else at.since_hot) or "", head)
    return -at.danger, False, filing.time(began)


def _filed(head: Head, filing: Filing) -> str | None:
    incident = filing.incident_of(head)
    return incident.id if incident and incident.open else None


def _scene(head: Head, filing: Filing) -> str | None:
    """Their own open incident, or that of the rig which they ride."""
    if (filed := _filed(head, filing)) or head.body.zone == "off":
        return filed
    ridden = filing.unit_incident(head.body.unit)
    return ridden.id if ridden else None


def _closed_over(head: Head, filing: Filing) -> bool:
    """A post of release 1.0 takes a sighting for a note, and closes the incident without citing it."""
    incident = filing.incident_of(head) if head.kind == h.Seen.kind else None
    return (incident is not None and not incident.open) or _is_void(head, filing)


def ride_key(entry: Head) -> str:
    return f"{entry.stream} {entry.body.person}"


def _is_void(head: Head, filing: Filing) -> bool:
    """A stay that has ended, though what ended it is shelved or does not cite it.

    A node that missed a tag-off or a closing goes on carrying the stay across its archives.
    """
    if head.body.zone != "cold":
        # Only a closing that knew of a Hot tap has it filed under it, and that closing took them off.
        closed = filing.incident_of(head) if head.body.zone == "hot" else None
        return bool(closed and closed.closed and closed.closed.id in filing.carried)
    if head.body.rides:
        return head.order <= filing.rides_ended.get(ride_key(head), 0)
    if head.kind in (h.Moved.kind, h.Seen.kind) and filing.after_closing(head):
        return True
    incident = filing.incident_of(head)
    if incident is None:
        return head.id in filing.carried or filing.outlived(head)
    return not incident.open and head.body.incident in (*incident.ids, *map(before_sequels, incident.ids))


def _outdates(tap: Head, head: Head, filing: Filing) -> bool:
    """Whether a tap shows that another word on its person is of an earlier call. Hot is never outdated."""
    filed = _filed(tap, filing)
    if tap is head or head.body.zone == "hot" or (filed and filed == _filed(head, filing)):
        return False
    cleared = head.body.reader is None and (head.body.zone == "off" or head.body.incident is None)
    if head.body.zone == "off" and head.body.tidying:
        return True  # It only tied off an old stay.
    put_back = head.body.rides and head.body.reader is None
    later, gap = _is_later(tap, head, filing), filing.time(tap) - filing.time(head)
    left_hot = tap.body.zone == "hot" and tap.order < head.order and not is_sequel(filed or "")
    if put_back and left_hot and tap.body.unit == head.body.unit and not later:
        return False  # They were left Hot at one call, and have ridden to another since.
    unheard = head.node != head.body.unit and tap.stream != head.stream and tap.body.zone != "hot"
    same_call = tap.node == head.body.unit and gap > -_DAY_S
    if put_back and unheard and (head.body.tidying or same_call):
        return True  # Clearing a scene only puts back on a riding list whoever it last knew to be there.
    at_work = filed is not None and not (put_back and (tap.body.zone == "off" or gap < -SAME_DAY_S))
    return later or (cleared and at_work)


def _is_later(tap: Head, head: Head, filing: Filing) -> bool:
    if tap.stream == head.stream and head.body.incident is None:
        return tap.seq > head.seq
    # Years between them are a wrong battery clock, which an anchor that is now shelved had caught out.
    least = 0 if tap.stream == head.stream else DRIVE_S
    return filing.timeline.sure(tap.boot, head.boot) and least < filing.time(tap) - filing.time(head) < WILD_S
