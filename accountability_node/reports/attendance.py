"""Who was there, where, with whom and for how long."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import is_a
from accountability_node.incident.rules.crews import entry_boards
from accountability_node.incident.rules.extent import has_turnouts
from accountability_node.incident.rules.scene import Scene, unassigned
from accountability_node.incident.state.standing import Standing
from accountability_node.reports.amended import amended
from accountability_node.reports.playback import play, predates
from accountability_node.reports.stints import Entry, Position, Stint, entries_in, position, with_restarts
from accountability_node.reports.stints import State as State

CHECK_IN_S = 300
"""A unit's check-in has those who tagged in within this long of its first."""
MOVES_PEOPLE = h.kinds_with(h.Trait.MOVES_PEOPLE)


@dataclass(frozen=True)
class Attendance:
    person: str
    name: str
    who: h.Who
    stints: tuple[Stint, ...]
    still_there: bool
    """At the last entry of an open incident."""
    left_approximate: bool = False

    @property
    def arrived(self) -> float:
        return self.stints[0].start

    @property
    def left(self) -> float:
        return self.stints[-1].end

    @property
    def approximate(self) -> bool:
        return self.left_approximate or any(stint.at.approximate for stint in self.stints)

    @property
    def came_with(self) -> str | None:
        """The rig or, without one, the crew under which they are counted, so that nobody is counted twice."""
        return next(filter(None, (stint.at.rig or stint.at.crew for stint in self.stints)), None)

    def seconds(self, *states: State) -> float:
        return sum(stint.end - stint.start for stint in self.stints if stint.at.state in states)

    @property
    def totals(self) -> tuple[float, float, float, float]:
        """Seconds on scene, Hot, inside and in rehab. Hot includes inside."""
        on_scene = self.seconds("cold", "rehab", "hot", "inside")
        return on_scene, self.seconds("hot", "inside"), self.seconds("inside"), self.seconds("rehab")

    @property
    def presumed_s(self) -> float:
        """Part of the time in Hot, and no part of the time inside."""
        return sum(stint.end - stint.start for stint in self.stints if stint.at.presumed)

    @property
    def work_s(self) -> float:
        return sum(stint.seconds for stint in self.stints if stint.at.working)

    @cached_property
    def times_inside(self) -> list[Entry]:
        return entries_in(self.stints)

    @property
    def entries(self) -> int:
        """The known ones."""
        return sum(entry.known for entry in self.times_inside)

    @property
    def presumed_entries(self) -> int:
        return len(self.times_inside) - self.entries

    def never_left(self, entry: Entry) -> bool:
        """Whether an open incident still has them inside."""
        return self.still_there and entry.stints[-1] is self.stints[-1]

    @property
    def unrested_returns(self) -> list[Stint]:
        """The start of each spell of work that they began while they owed a rest."""
        return [
            stint
            for before, stint in pairwise(self.stints)
            if stint.at.unrested and (not before.at.unrested or stint.afresh)
        ]

    @property
    def assignments(self) -> list[str]:
        return list(dict.fromkeys(stint.at.assignment for stint in self.stints if stint.at.assignment))

    @property
    def places(self) -> list[str]:
        """Where they were inside or on the roof."""
        return list(dict.fromkeys(stint.at.place for stint in self.stints if stint.at.place))


@dataclass(frozen=True)
class Resource:
    """A rig, or a crew that came without one."""

    id: str
    name: str
    is_rig: bool
    arrived: float
    cleared: float | None
    """None if it was still there at the end."""
    members: tuple[Attendance, ...]
    approximate: bool
    chiefs: frozenset[str] = frozenset()
    """They tag in at the nearest rig, and are none of its staffing."""
    officers: frozenset[str] = frozenset()
    cleared_approximate: bool = False

    @property
    def at_check_in(self) -> list[Attendance]:
        able = [each for each in self.members if not each.who.civilian]
        own = [each for each in able if each.person not in self.chiefs] or able
        first = min((each.arrived for each in own), default=0)
        return [each for each in own if each.arrived <= first + CHECK_IN_S]

    @property
    def leader(self) -> Attendance | None:
        """Whoever led it once those who checked in with it had all tapped."""
        whole = max((each.arrived for each in self.at_check_in), default=0)
        leading = [
            (max(stint.start, whole), each.person, each)
            for each in self.at_check_in
            for stint in each.stints
            if stint.at.leads and stint.at.crew == self.id and (stint.end > whole or stint is each.stints[-1])
        ]
        officers = [each for each in self.at_check_in if each.person in self.officers]
        return min(leading, key=lambda each: each[:2])[2] if leading else next(iter(officers), None)

    @property
    def staffing(self) -> int:
        """The most of them who were on scene at once, which a change of shift does not swell."""
        members = self.at_check_in
        stints = [stint for member in members for stint in member.stints]
        steps = sorted([(stint.start, 1) for stint in stints] + [(stint.end, -1) for stint in stints])
        return max([*accumulate(step for _, step in steps), sum(m.still_there for m in members)])


def take_attendance(whole: Scene, start: float, end: float) -> list[Attendance]:
    ledger = whole.ledger
    strict = has_turnouts(ledger, whole.incident)
    moves = [event for event in ledger.events.values() if isinstance(event.body, MOVES_PEOPLE)]
    moves += [*whole.of(h.GaugeRead), *whole.of(h.RoleAssigned)]
    times = set(map(ledger.time, moves))
    orders = {ledger.time(event) for event in moves if not isinstance(event.body, h.Placement)}
    if strict and (whole.presence.lulls or whole.presence.moves_on):
        times |= {
            *map(ledger.time, whole.of(h.RollCallAnswered)),
            *(lull.end for lull in whole.presence.lulls),
        }
    moments = sorted({start, *(at for at in times if start < at <= end)})
    boards = entry_boards(ledger)
    taken = {waiting for join in whole.of(h.UnitJoined) for waiting in join.body.ends}
    stints: dict[str, list[Stint]] = defaultdict(list)
    running: dict[str, tuple[float, Position]] = {}
    people: dict[str, Standing] = {}
    grounds: dict[str, object] = {}
    for scene in play(whole, moments, without_slips=True):
        for person, until in _gone(scene, people).items() if strict else ():
            since, at = running.pop(person)
            stints[person] = _cut([*stints[person], Stint(since, scene.now, at)], until)
        here = {
            person: each
            for person, each in scene.people.items()
            if not (strict and person in scene.left_over)
        }
        people = here | (_awaited(scene, taken) if taken else {})
        were = {person: at for person, (_, at) in running.items()}
        # Someone else's tap changes nothing for most people, and a position is costly to work out.
        before, grounds = grounds, {person: _grounds(scene, each) for person, each in people.items()}
        same = set() if scene.now in orders else {p for p in were if grounds.get(p) == before[p]}
        positions = {
            person: were[person] if person in same else position(scene, each, boards, were.get(person))
            for person, each in people.items()
        }
        for person in [person for person, at in were.items() if positions.get(person) != at]:
            since, at = running.pop(person)
            if (now := positions.get(person)) and now._replace(air=at.air) == at:
                # A reading may be the last thing ever logged, and a stint that began with it would be lost.
                running[person] = (since, now)
            else:
                stints[person].append(Stint(since, scene.now, at))
        running |= {person: (scene.now, positions[person]) for person in positions.keys() - running.keys()}
    for person, (since, at) in running.items():
        if since < end or person not in stints or whole.incident.open:
            stints[person].append(Stint(since, end, at))
    prompt_s = whole.profile.interior.prompt_s
    present = running if whole.incident.open else {}
    named = _named(whole) if strict else stints.keys()
    # Whoever boards a rig that never left its last call is on that call's board for no time at all.
    came = (p for p, own in stints.items() if p in named or any(each.seconds for each in own))
    logged = {person: list(with_restarts(stints[person], prompt_s)) for person in came}
    unsure = _left_by_an_unsure_clock(whole)
    return [
        Attendance(
            person,
            ledger.name(person),
            ledger.who(person) or h.Who(""),
            tuple(each),
            person in present,
            person in unsure,
        )
        for person, each in sorted(amended(whole, logged, end).items())
    ]


def _left_by_an_unsure_clock(whole: Scene) -> set[str]:
    """A departure begins no stint that could bear the mark."""
    ledger = whole.ledger
    unsure = list(filter(ledger.approximate, whole.of(h.Happening)))
    left = [each.body.person for each in unsure if is_a(each, h.Placement) and each.body.zone == "off"]
    left += (person for each in unsure if is_a(each, h.UnitReleased) for person in each.body.people)
    return set(map(ledger.resolve, left))


def _named(whole: Scene) -> set[str]:
    """Those of whom the incident's own log speaks, or whom a rig brought to it."""
    ledger = whole.ledger
    brought = (ledger.events.get(entry) for join in whole.of(h.UnitJoined) for entry in join.body.riders)
    events = (*whole.of(h.Happening), *filter(None, brought))
    return {ledger.resolve(each.body.person) for each in events if isinstance(each.body, h.AboutPerson)}


def _grounds(scene: Scene, standing: Standing) -> object:
    """All that a position rests on, apart from officers' orders and readings."""
    crew = scene.crew_of.get(standing.person)
    return (
        standing.event.id,
        crew and (crew.id, crew.leader, crew.assignment),
        standing.person in scene.missing,
    )


def _gone(scene: Scene, before: dict[str, Standing]) -> dict[str, float]:
    """Those who now turn out to have been away, each with the last moment at which they were here."""
    gone = {
        person: scene.presence.gone_since(standing, until=scene.now) for person, standing in before.items()
    }
    return {person: at for person, at in gone.items() if at is not None}


def _cut(stints: list[Stint], until: float) -> list[Stint]:
    kept = [stint for stint in stints if stint.start < until] or stints[:1]
    return [*kept[:-1], kept[-1]._replace(end=max(kept[-1].start, min(kept[-1].end, until)))]


def _awaited(scene: Scene, taken: set[str]) -> dict[str, Standing]:
    """People whose rig was at work before an officer said which incident it was at: this one."""
    joins = scene.ledger.joins()
    return {
        person: standing
        for person, standing in unassigned(scene.ledger).items()
        if any(join.id in taken for join in joins.get(standing.unit or "", ()))
    }


def list_resources(whole: Scene, people: list[Attendance], end: float) -> Iterator[Resource]:
    ledger = whole.ledger
    members: dict[str, list[Attendance]] = defaultdict(list)
    for each in people:
        if each.came_with:
            members[each.came_with].append(each)
    joins = [join for join in whole.of(h.UnitJoined) if join.body.unit not in entry_boards(whole.ledger)]
    rigs = {join.body.unit for join in joins} | {stint.at.rig for each in people for stint in each.stints}
    for unit in {*members, *(join.body.unit for join in joins)}:
        crew, own = members[unit], [join for join in joins if join.body.unit == unit]
        arrived = min([*map(ledger.time, own), *(member.arrived for member in crew)])
        releases = [
            each
            for each in whole.of(h.UnitReleased)
            if own and own[-1].id in each.body.ends and not predates(whole, each, each.body.ends)
        ]
        ending = min(releases, key=ledger.time, default=whole.incident.closed)
        cleared = min(map(ledger.time, releases), default=end) if own else max(each.left for each in crew)
        yield Resource(
            unit,
            whole.unit_title(unit) if unit in rigs else whole.crew_name(unit),
            unit in rigs,
            arrived,
            None if whole.incident.open and cleared >= end and not releases else cleared,
            tuple(crew),
            ledger.approximate(own[0]) if own else crew[0].approximate,
            frozenset(each.person for each in crew if whole.profile.seniority(each.who) == 0),
            frozenset(each.person for each in crew if whole.profile.seniority(each.who) is not None),
            ending is not None and ledger.approximate(ending),
        )
