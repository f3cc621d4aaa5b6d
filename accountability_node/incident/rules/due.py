"""When a roll call is due, by the profile's triggers and its timer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.rules.profile import Timer
from accountability_node.incident.rules.roll_calls import arrived_at, finished_calls, for_all, of_hot_zone
from accountability_node.incident.rules.scene import Scene

AMBER_S = 60
"""The countdown turns amber this long before a mark, and a roll call begun then counts for the mark."""
ANCHOR_ERROR_S = 1
BEFORE_S = 300
"""For a trigger that the profile lists under `before`, a roll call this recent has met it."""


@dataclass(frozen=True, slots=True)
class Due:
    key: str
    why: str
    since: float
    demanded: bool
    crew: str | None = None
    by_timer: bool = False
    place: str | None = None
    """The Hot Zone, where a roll call of that is enough."""


def due_roll_calls(scene: Scene) -> list[Due]:
    """Those that nobody has begun. One that was cancelled is due again."""
    rules = scene.profile.roll_calls
    covered = {key for start in _counted_calls(scene) for key in start.body.covers}
    due = [
        Due(
            key,
            why,
            since,
            any(name in rules.due_on for name in names),
            crew if crew in scene.crews else None,
            place=h.HOT_ZONE if set(names) & set(rules.hot_zone_only) and not crew else None,
        )
        for key, names, why, since, crew in _triggers(scene)
        if key not in covered
        and any(name in rules.due_on or name in rules.suggested_on for name in names)
        and not (set(names) & set(rules.before) and _just_done(scene, since))
    ]
    for stop in (each for each in scene.of(h.TimerSet) if each.body.owed and each.id not in covered):
        due.append(Due(stop.id, stop.body.owed, scene.ledger.time(stop), demanded=True))
    due += [each for each in _overlooked(scene) if each.key not in covered]
    for number, timer in enumerate(rules.all_timers):
        if (mark := _mark(scene, timer)) is not None and mark <= scene.now:
            every = timer.every_min * 60
            latest = mark + (scene.now - mark) // every * every
            minutes = round((latest - scene.details.dispatched_at) / 60)
            key, why = f"timer{number or ''}/{minutes}", f"{minutes} minutes into the incident"
            place = h.HOT_ZONE if timer.of == "hot_zone" else None
            due.append(Due(key, why, mark, timer.demanded, by_timer=True, place=place))
    if not any(each.zone == "hot" for each in scene.people.values()):
        # With the Hot Zone empty, only a roll call of everyone can say that it is.
        due = [replace(each, place=None) for each in due]
    # It stays owed when its people leave, and is owed of nobody who had left before.
    owed = (each for each in due if scene.people or left_owing(scene, each))
    return sorted(owed, key=lambda each: (each.since, each.key))


def left_owing(scene: Scene, due: Due) -> list[str]:
    """Those who left after a demanded roll call fell due, and before it was held."""
    late = (person for person, left in scene.leavers.items() if scene.ledger.time(left) >= due.since)
    routine = due.by_timer and bool(scene.people)  # Those who are still here can meet the timer.
    return sorted(late) if due.demanded and due.crew is None and not routine else []


def _just_done(scene: Scene, moment: float) -> bool:
    """Mukwonago 17, D.3 has the roll call before the change of tactics."""
    time = scene.ledger.time
    ends = {start.id: end for start, end in finished_calls(scene.ledger, scene.incident)}
    starts = (each for each in _counted_calls(scene) if for_all(each.body) and time(each) <= moment)
    return any(moment - time(ends.get(each.id, each)) <= BEFORE_S for each in starts)


def _absences(scene: Scene) -> Iterator[tuple[str, float]]:
    """Roll calls of one crew or place that left someone absent (Mukwonago 17, D.2; Nixa 805.7)."""
    time = scene.ledger.time
    for call in (each for each in scene.calls if not for_all(each.started.body)):
        times = [call.deadlines[person] for person in call.overdue(scene.now)]
        times += [time(answer) for answer in call.mismatches.values() if answer.body.is_short]
        if times:
            yield call.id, min(times)
    for start, end in finished_calls(scene.ledger, scene.incident):
        if end.body.result == "incomplete" and not for_all(start.body):
            yield start.body.call, time(end)


def _overlooked(scene: Scene) -> Iterator[Due]:
    """The last roll call of everyone ended without people whom its post had not yet heard of."""
    ledger = scene.ledger
    ends = [end for start, end in finished_calls(ledger, scene.incident) if for_all(start.body)]
    if ends and ends[-1].body.result != "cancelled" and not any(for_all(c.started.body) for c in scene.calls):
        ended, listed = ledger.time(ends[-1]), set(map(ledger.resolve, ends[-1].body.people))
        others = (standing for person, standing in scene.people.items() if person not in listed)
        if people := [each.person for each in others if arrived_at(ledger, each) < ended - ANCHOR_ERROR_S]:
            yield Due(
                f"{ends[-1].body.call}/overlooked", f"the last one missed {len(people)} on scene", ended, True
            )


def _counted_calls(scene: Scene) -> list[Event[h.RollCallStarted]]:
    cancelled = {end.body.call for end in scene.of(h.RollCallEnded) if end.body.result == "cancelled"}
    return [start for start in scene.of(h.RollCallStarted) if start.body.call not in cancelled]


def _triggers(scene: Scene) -> Iterator[tuple[str, tuple[str, ...], str, float, str | None]]:
    time = scene.ledger.time
    for strategy in scene.of(h.StrategySet):
        if strategy.body.strategy == "defensive":
            yield strategy.id, ("defensive",), "going defensive", time(strategy), None
    for hazard in scene.of(h.HazardReported):
        yield hazard.id, (hazard.body.hazard,), h.spoken(hazard.body.hazard), time(hazard), None
    for mark in scene.of(h.BenchmarkReached):
        yield mark.id, (mark.body.benchmark, "benchmark"), h.spoken(mark.body.benchmark), time(mark), None
    for mayday in scene.of(h.MaydayDeclared):
        yield mayday.body.mayday, ("mayday",), "mayday", time(mayday), None
    for report in scene.of(h.ReportedMissing):
        if report.body.cause != "no_answer":
            yield report.body.source, ("missing",), "someone is missing", time(report), None
    asked = [time(each) for each in _counted_calls(scene) if for_all(each.body)]
    for call, since in _absences(scene):
        if not any(at >= since for at in asked):
            yield f"{call}/absent", ("missing",), "someone is absent", since, None
    for end in scene.of(h.WithdrawalEnded):
        yield end.id, ("withdrawal",), "the withdrawal is complete", time(end), None
    for assigned in scene.of(h.CrewAssigned):
        if assigned.body.relief:
            yield assigned.id, ("relief",), "relieved or transferred", time(assigned), assigned.body.crew
    for changed in scene.of(h.CrewChanged):
        if changed.body.relief:
            yield changed.id, ("relief",), "change of shift", time(changed), changed.body.crew
    for order in scene.of(h.EvacuationOrdered):
        key = order.body.evacuation
        yield key, ("evacuation",), "evacuation", time(order), None
        # Madison 401.7.5: one roll call after the evacuation, and another before work resumes.
        for start, finish in finished_calls(scene.ledger, scene.incident):
            if key in start.body.covers and finish.body.result != "cancelled":
                yield f"{key}/resuming", ("resuming",), "before resuming", time(finish), None
                break


def next_mark(scene: Scene) -> float | None:
    """When a timer next calls for a roll call; in the past if one is owed."""
    marks = (_mark(scene, timer) for timer in scene.profile.roll_calls.all_timers)
    return min((mark for mark in marks if mark is not None), default=None)


def _starts(scene: Scene, timer: Timer) -> Iterator[list[float]]:
    """For each thing that the timer waits for, the times at which it happened."""
    time = scene.ledger.time
    if timer.needs_working_fire:
        yield [time(each) for each in scene.of(h.WorkingFireDeclared)]
    if timer.counts_from == "hot":
        moves: list[Event[h.Placement]] = [*scene.of(h.TagIn), *scene.of(h.Moved), *scene.of(h.Placed)]
        yield [time(each) for each in moves if each.body.zone == "hot"]
    if timer.of == "hot_zone":
        yield [scene.since(each, each.since_hot) for each in scene.people.values() if each.since_hot]


def _mark(scene: Scene, timer: Timer) -> float | None:
    time, setting, starts = scene.ledger.time, scene.latest(h.TimerSet), list(_starts(scene, timer))
    if (setting and not setting.running) or not all(starts):
        return None
    floors = [*map(time, scene.of(h.TimerSet)[-1:]), *map(min, starts)]
    counted = (
        each
        for each in _counted_calls(scene)
        if for_all(each.body) or (timer.of == "hot_zone" and of_hot_zone(each.body))
    )
    mark = _after(scene, timer, floors, [time(each) for each in counted])
    ends = (time(each) for each in scene.of(h.BenchmarkReached) if each.body.benchmark == timer.until)
    return mark if mark <= min(ends, default=math.inf) else None


def _after(scene: Scene, timer: Timer, floors: list[float], calls: list[float]) -> float:
    every, dispatch = timer.every_min * 60, scene.details.dispatched_at
    if timer.counts_from != "dispatch":
        return max([scene.details.opened_at, *floors, *calls]) + every
    done_until = max([dispatch, *floors, *(at + AMBER_S for at in calls)])
    marks = max(
        math.floor((done_until - dispatch) / every) + 1, math.ceil((timer.first_min or 0) * 60 / every)
    )
    return dispatch + marks * every


def owed_before_clearing(scene: Scene) -> bool:
    """Madison 401.5.2d. A roll call counts only if it had everyone, and nobody has been Hot since."""
    if "clearing" not in scene.profile.roll_calls.due_on:
        return False
    if not scene.people:
        return bool(left_before_clearing(scene))
    ledger = scene.ledger
    ends = [
        e
        for s, e in finished_calls(ledger, scene.incident)
        if for_all(s.body) and e.body.result == "complete"
    ]
    if not ends or not set(scene.people) <= set(map(ledger.resolve, ends[-1].body.people)):
        return True
    for standing in ledger.standings().values():
        if standing.event.rank > ends[-1].rank and ledger.incident_of(standing.event) == scene.incident:
            earlier = (ledger.events[each] for each in standing.at.after[:1] if each in ledger.events)
            if any(getattr(event.body, "zone", None) == "hot" for event in (standing.event, *earlier)):
                return True
    return False


def left_before_clearing(scene: Scene) -> list[str]:
    """Those who were Hot after their last roll call and have gone. Sending everyone home holds none."""
    if "clearing" not in scene.profile.roll_calls.due_on:
        return []
    ledger, owing = scene.ledger, []
    ends = [end for _, end in finished_calls(ledger, scene.incident) if end.body.result == "complete"]
    counted = {ledger.resolve(person): end.rank for end in ends for person in end.body.people}
    for person in sorted(scene.leavers):
        standing = scene.standing(person)
        steps = ledger.steps(standing) if standing else []
        hot = [after for step, after in pairwise(steps) if step.body.zone == "hot"]
        if hot and hot[-1].rank > counted.get(person, (0, "")):
            owing.append(person)
    return owing
