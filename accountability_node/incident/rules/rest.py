"""Work and rest: what each person has done since they last rested."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

from accountability_node.incident.rules.alert_kinds import Alert, AlertKind
from accountability_node.incident.rules.crews import Crew
from accountability_node.incident.rules.exposure import Exposure
from accountability_node.incident.rules.profile import Profile, Rest
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.standing import Standing

Doing = Literal["inside", "work", "waiting", "resting", "rehab"]
"""`waiting` is neither work nor rest: staged Hot, standing by as RIT, or Cold with a job to do."""
Readiness = Literal["working", "due", "resting", "ready"]
Tiredness = tuple[float, float, float, str]
WORK: tuple[Doing, ...] = ("inside", "work")


@dataclass(frozen=True, slots=True)
class Spell:
    doing: Doing
    began: float
    event: str


@dataclass(slots=True)
class Workload:
    """Since their last full rest."""

    entries: int = 0
    worked_s: float = 0
    """Before the work that they are at now."""
    working_since: float | None = None
    resting_since: float | None = None
    in_rehab: bool = False
    owes: str | None = None
    """The event that began the work after which a rest fell due."""
    went_back: Spell | None = None
    """The work that they are at, if they owed a rest when they began it."""
    free_since: float = -math.inf


def spells(scene: Scene, standing: Standing) -> list[Spell]:
    """What someone has been doing throughout this incident, also before a tag-out."""
    found: list[Spell] = []
    staff = standing.person in scene.staff
    logged_in = math.inf
    for event, exposure in scene.exposures.story(standing):
        doing, at = _doing(exposure, scene.profile, staff), scene.ledger.time(event)
        again = doing == "inside" and getattr(event.body, "restarts", False)
        if found and found[-1].doing == doing and again and at - logged_in <= scene.profile.interior.prompt_s:
            found.pop()  # They were only presumed inside. Long after an IN, it is their next cylinder.
        if again or not found or found[-1].doing != doing:
            found.append(Spell(doing, at, event.id))
        logged_in = math.inf if exposure.entry is None else at if again else min(at, logged_in)
    return found


def _doing(exposure: Exposure, profile: Profile, staff: bool) -> Doing:
    if exposure.inside:
        return "inside"
    duty = exposure.assignment.duty if exposure.assignment else None
    unassigned = duty is None and profile.hot_means == "at_work" and not exposure.came_out
    if exposure.aloft or (exposure.hot and not staff and (exposure.task or unassigned)):
        return "work"
    if duty == "rehab":
        return "rehab"
    return "waiting" if exposure.hot or exposure.task or duty == "rit" else "resting"


def workload(scene: Scene, standing: Standing, rule: Rest) -> Workload:
    load, story = Workload(), spells(scene, standing)
    restful = ("rehab",) if rule.in_rehab_only else ("rehab", "resting")
    for spell, following in zip(story, [*story[1:], None], strict=True):
        end = following.began if following else scene.now
        if spell.doing in WORK:
            if load.owes and (load.working_since is None or spell.doing == "inside"):
                load.went_back = spell
            load.entries += spell.doing == "inside"
            load.working_since, load.resting_since = spell.began, None
            long_enough = load.worked_s + end - spell.began >= 60 * (rule.after_min or math.inf)
            often_enough = following is not None and load.entries >= (rule.after_entries or math.inf)
            load.owes = load.owes or (spell.event if long_enough or often_enough else None)
            if following:
                load.worked_s, load.free_since = load.worked_s + end - spell.began, end
            continue
        load.working_since = load.went_back = None
        load.resting_since = (load.resting_since or spell.began) if spell.doing in restful else None
        if load.resting_since and end - load.resting_since >= 60 * rule.minutes:
            load = Workload(resting_since=load.resting_since, free_since=load.free_since)
    load.in_rehab = story[-1].doing == "rehab"
    return load


def workloads(scene: Scene, people: Iterable[str]) -> dict[str, Workload]:
    if (rule := scene.profile.rest) is None:
        return {}
    here = (each for each in people if each in scene.people and each not in scene.left_over)
    return {p: scene.once((workload, p), partial(workload, scene, scene.people[p], rule)) for p in here}


def readiness(crew: Crew, loads: dict[str, Workload]) -> Readiness | None:
    """A crew is only as fresh as its most tired member."""
    own = [loads[person] for person in crew.members if person in loads]
    if any(each.working_since is not None for each in own):
        return "working"
    if any(each.owes and not each.in_rehab for each in own):
        return "due"
    if any(each.in_rehab and (each.entries or each.worked_s) for each in own):
        return "resting"
    return "ready" if own else None


def tiredness(scene: Scene, crew: Crew, loads: dict[str, Workload]) -> Tiredness | None:
    """Of a rested crew that is free to be sent. The least worked goes first, then the longest waiting."""
    here = [person for person in crew.members if scene.protects(person) and person not in scene.staff]
    tasked = any(scene.exposure(scene.people[person]).task for person in here)
    if len(here) < 2 or tasked or crew.at_pump or crew.duty == "rit" or readiness(crew, loads) != "ready":
        return None
    own = [loads[person] for person in crew.members if person in loads]
    came = max(scene.since(scene.people[p], scene.people[p].since_scene) for p in crew.members)
    waiting = max(came, *(each.free_since for each in own))
    return max(each.entries for each in own), max(each.worked_s for each in own), waiting, crew.id


def rest_alerts(scene: Scene) -> Iterator[Alert]:
    for loads in scene.by_group(workloads) if scene.profile.rest else ():
        if any(load.owes for load in loads.values()):
            yield from _rest_due(scene, loads)


def _rest_due(scene: Scene, everyone: dict[str, Workload]) -> Iterator[Alert]:
    teams: dict[tuple[str, bool], dict[str, Workload]] = {}
    for person, load in everyone.items():
        if load.owes and not load.in_rehab and person not in scene.missing:
            group = scene.party_of(person)
            teams.setdefault((group, load.went_back is not None), {})[person] = load
    for (group, early), team in teams.items():
        crew, loads = scene.crews.get(group), team.values()
        entries = max(each.entries for each in loads)
        seconds = max(each.worked_s for each in loads)
        done = f"{entries} {'entry' if entries == 1 else 'entries'} and {seconds // 60:.0f} min of work"
        at_work = any(each.working_since is not None for each in loads)
        who = f"{f'{crew.name}, ' if crew else ''}{scene.names(team)}"
        text = f"Rest is due, so relieve {who}" if at_work else f"Rest is due: {who}, after {done}"
        text = f"Back at work with no rest: {who}" if early else text
        marks = tuple(
            f"{p}/{each.went_back.event if each.went_back else each.owes}" for p, each in team.items()
        )
        yield Alert(AlertKind.REST_DUE, min(marks), text, tuple(team), crew.id if crew else None, marks=marks)
