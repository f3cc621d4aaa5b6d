"""How long someone may stay in: by the timer, and by their gauge."""

import math
from collections.abc import Iterator, Mapping

from accountability_node.incident.events import Cylinder
from accountability_node.incident.rules.alert_kinds import Alert, AlertKind
from accountability_node.incident.rules.exposure import Exposure
from accountability_node.incident.rules.gauges import Gauge, Reading
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.ledger import AnyEvent
from accountability_node.incident.state.standing import Standing

EARLY_READING_S = 90
"""A reading this long before a mark meets it."""
CHANGED_S = 300
"""A low reading from longer than this before going in was of a cylinder that has since been changed."""
Team = dict[str, Gauge | None]


def gauge_of(scene: Scene, standing: Standing) -> Gauge | None:
    """Their readings since they last came out. A reading taken in staging runs from when they go in."""
    events = scene.readings.get(standing.person)
    if not events or (standing.zone != "hot" and standing.person not in scene.missing):
        return None
    exposure, time = scene.exposure(standing), scene.ledger.time
    start = exposure.began or exposure.aloft
    afresh = start if getattr(start and start.body, "restarts", False) else exposure.hot_from
    events = [each for each in events if each.rank > (afresh or standing.event).rank]
    went_in = time(start) if start else -math.inf
    readings: list[Reading] = []
    for each in events:
        before_entry = each.body.at_entry or start is None or time(each) < went_in
        if before_entry and (start or each.body.at_entry or not _breathing(scene, standing)):
            readings.clear()  # Until they go in, a cylinder can be changed.
        if went_in - time(each) > CHANGED_S and each.body.pressure < _least(scene, each.body.cylinder):
            continue
        if not readings or readings[0].event.body.cylinder == each.body.cylinder:
            readings.append(Reading(went_in if start and before_entry else time(each), each))
    return Gauge(readings, scene.profile.air, went_in if start else None) if readings else None


def on_air(scene: Scene, standing: Standing) -> Gauge | None:
    """Their gauge, while they are breathing from it."""
    gauge = gauge_of(scene, standing)
    return gauge if gauge and _breathing(scene, standing) else None


def _breathing(scene: Scene, standing: Standing) -> bool:
    return scene.is_working(standing) or standing.person in scene.missing


def _least(scene: Scene, cylinder: Cylinder) -> float:
    return round(cylinder.full * scene.profile.air.entry_share, 6)


def _timer(scene: Scene, standing: Standing, exposure: Exposure) -> tuple[float, float]:
    air = scene.profile.air
    began = scene.ledger.time(exposure.began or exposure.hot_from or standing.event)
    own = exposure.entry.body.air_min if exposure.entry else None
    minutes = (own or air.overdue_min) if exposure.inside else air.hot_min
    clocks = [(began, minutes)]
    if exposure.unassigned_from and scene.profile.hot_means == "at_work":
        # A late assignment buys no time.
        clocks.append((scene.ledger.time(exposure.unassigned_from), air.hot_min))
    share = air.warning_min / air.overdue_min
    return min(at + 60 * each * share for at, each in clocks), min(at + 60 * each for at, each in clocks)


def air_limits(scene: Scene, standing: Standing, exposure: Exposure | None = None) -> tuple[float, float]:
    """When the warning and the alarm fall for someone who is `on_the_clock`."""
    air, exposure = scene.profile.air, exposure or scene.exposure(standing)
    timer = _timer(scene, standing, exposure)
    if (gauge := on_air(scene, standing)) is None:
        return timer
    whistle = gauge.whistle_at
    by_gauge = (whistle - 60 * (air.overdue_min - air.warning_min), whistle)
    timed = exposure.inside or scene.works_unassigned(standing)
    stated = exposure.entry is not None and exposure.entry.body.air_min is not None
    if not timed or (air.gauge_replaces_timer and not stated):
        return by_gauge
    return min(timer[0], by_gauge[0]), min(timer[1], by_gauge[1])


def on_the_clock(scene: Scene, standing: Standing) -> AnyEvent | None:
    """The event from which a person's time is limited, if it is."""
    exposure = scene.exposure(standing)
    limited = exposure.began is None and (scene.works_unassigned(standing) or on_air(scene, standing))
    return exposure.hot_from or standing.event if limited else exposure.began


def air_alerts(scene: Scene, standings: Mapping[str, Standing]) -> Iterator[Alert]:
    late: dict[tuple[AlertKind, str, bool], list[tuple[float, str, str]]] = {}
    teams: dict[str, Team] = {}
    for person, standing in sorted(standings.items()):
        if (standing.zone == "hot" or person in scene.missing) and (began := on_the_clock(scene, standing)):
            group = scene.party_of(person)
            gauge = teams.setdefault(group, {})[person] = on_air(scene, standing)
            warning, overdue = air_limits(scene, standing)
            if scene.now >= warning:
                kind = AlertKind.AIR_OVERDUE if scene.now >= overdue else AlertKind.AIR_LOW
                key = (kind, group, scene.exposure(standing).inside or gauge is not None)
                late.setdefault(key, []).append((overdue, person, began.id))
    for (kind, group, inside), team in late.items():
        people = tuple(person for _, person, _ in team)
        text = f"{_STATES[kind, inside]}: {_whose(scene, group, people)}"
        if all(scene.exposure(standings[person]).presumed for person in people):
            text += " (presumed inside)"
        gauges = {person: gauge for person in people if (gauge := teams[group][person])}
        whistling = [person for person, gauge in gauges.items() if scene.now >= gauge.whistle_at]
        text += ". Estimated to be at the whistle" * bool(whistling)
        # The whistle is new danger, even for someone whose timer has already been silenced.
        marks = (
            *(f"{person}/{began}" for _, person, began in team),
            *(f"{person}/{gauges[person].readings[0].event.id}" for person in whistling),
        )
        yield Alert(kind, min(team)[2], text, people, _crew(scene, group), marks=marks)
    for group, members in teams.items() if scene.profile.air.litres or scene.readings else ():
        yield from _turn_back(scene, group, members)
        yield from _low_at_entry(scene, group, members)
        yield from _readings_due(scene, group, members, standings)


def _crew(scene: Scene, group: str) -> str | None:
    return group if group in scene.crews else None


def _whose(scene: Scene, group: str, people: tuple[str, ...]) -> str:
    return (f"{scene.crews[group].name}, " if group in scene.crews else "") + scene.names(people)


def _turn_back(scene: Scene, group: str, team: Team) -> Iterator[Alert]:
    """The lowest gauge turns the whole crew back."""
    due = [
        (at, person, gauge)
        for person, gauge in team.items()
        if gauge and (at := gauge.turn_back_at) is not None and at <= scene.now
    ]
    if due:
        _, person, gauge = min(due, key=lambda each: each[:2])
        mark, unit = gauge.turn_back_pressure or 0, gauge.cylinder.unit
        state = "reads" if gauge.lowest.pressure <= mark else "is estimated at"
        figure = min(gauge.lowest.pressure, mark)
        text = f"TURN BACK: {_whose(scene, group, (person,))} {state} {figure:g} {unit}"
        entry = min(each.readings[0].event.id for each in team.values() if each)
        yield Alert(AlertKind.TURN_BACK, entry, text, tuple(team), _crew(scene, group))


def _low_at_entry(scene: Scene, group: str, team: Team) -> Iterator[Alert]:
    for person, gauge in team.items():
        first = gauge.readings[0].event if gauge else None
        if first and first.body.at_entry:
            pressure, cylinder = first.body.pressure, first.body.cylinder
            least = _least(scene, cylinder)
            if pressure < least:
                went = f"went in with {pressure:g} {cylinder.unit}, under {least:g}"
                text = f"Low cylinder: {_whose(scene, group, (person,))} {went}"
                yield Alert(AlertKind.LOW_CYLINDER, first.id, text, (person,), _crew(scene, group))


def _readings_due(scene: Scene, group: str, team: Team, standings: Mapping[str, Standing]) -> Iterator[Alert]:
    """The crew is asked once at each mark, and its lowest gauge is answer enough (FwDV 7, 7.4)."""
    inside = [(standings[person], scene.exposure(standings[person])) for person in team]
    starts = [(scene.ledger.time(known.began), known.began.id) for _, known in inside if known.began]
    if not (starts and scene.profile.air.read_at):
        return
    began, entry = min(starts)
    gauges = [each for each in team.values() if each]
    ends = [each.first_forecast for each in gauges if each.readings[0].event.body.at_entry]
    end = min(ends or [_timer(scene, each, known)[1] for each, known in inside if known.began])
    marks = [at for share in scene.profile.air.read_at if (at := began + share * (end - began)) <= scene.now]
    read = (each.at for gauge in gauges for each in gauge.readings if not each.event.body.at_entry)
    if marks and max(read, default=-math.inf) < max(marks) - EARLY_READING_S:
        name = scene.crews[group].name if group in scene.crews else scene.ledger.name(group)
        text = f"Ask {name} for their gauges"
        yield Alert(AlertKind.GAUGE_DUE, f"{entry}/{len(marks)}", text, tuple(team), _crew(scene, group))


_STATES = {
    (AlertKind.AIR_OVERDUE, True): "OVERDUE on air",
    (AlertKind.AIR_LOW, True): "Air is running low",
    (AlertKind.AIR_OVERDUE, False): "OVERDUE in the Hot Zone, with no assignment",
    (AlertKind.AIR_LOW, False): "Long in the Hot Zone, with no assignment",
}
