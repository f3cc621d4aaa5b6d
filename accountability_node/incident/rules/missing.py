"""Who is missing: by an event that says so, or by silence in a roll call."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import is_a
from accountability_node.incident.rules import emergencies, roll_calls
from accountability_node.incident.rules.exposure import Step
from accountability_node.incident.state.ledger import Ledger
from accountability_node.incident.state.standing import Standing, as_step

if TYPE_CHECKING:
    from accountability_node.incident.rules.scene import Scene


@dataclass(frozen=True, slots=True)
class Missing:
    since: float
    sources: tuple[str, ...]
    cause: h.Cause
    """The gravest of them."""
    timeouts: tuple[str, ...] = ()
    """Those of `sources` that only say that no answer came, which a late answer clears."""
    first: str = ""
    """The earliest of `sources`."""


def unanswered(scene: "Scene") -> dict[str, list[str]]:
    known = emergencies.found(scene.ledger) | {
        (report.body.source, scene.ledger.resolve(person))
        for report in scene.of(h.ReportedMissing)
        for person in report.body.people
    }
    late = {
        call.id: [
            p for p in call.overdue(scene.now) if (call.id, p) not in known and _was_hot(scene, p, call)
        ]
        for call in scene.calls
    }
    # The earliest first, so that recording them changes nobody's first cause, and no alert's id.
    calls = sorted(scene.calls, key=lambda call: min((call.deadlines[p] for p in late[call.id]), default=0))
    return {call.id: late[call.id] for call in calls if late[call.id]}


def _was_hot(scene: "Scene", person: str, call: roll_calls.RollCall) -> bool:
    """Not answered is not the same as trapped. Someone who goes Hot afterwards has their time again."""
    standing = scene.standing(person)
    if standing is None:
        return False
    waiting = scene.ledger.present(None).get(person)
    others = (account for _, account in scene.elsewhere(standing))
    return any(_timed_out_hot(scene, each, call) for each in (standing, waiting, *others) if each)


def _at_the_deadline(ledger: Ledger, standing: Standing, call: roll_calls.RollCall) -> list[Step]:
    """The placements that then stood. No later tap changes them, nor does a clock that runs ahead."""
    stood, queue, met = [], [standing.event], {standing.event.id}
    for step in queue:
        came_first = ledger.approximate(step) and step.rank < call.started.rank
        if not ledger.undone(step) and (came_first or ledger.time(step) <= call.deadlines[standing.person]):
            stood.append(step)
        else:
            queue += filter(None, (as_step(ledger.events.get(e)) for e in step.body.after if e not in met))
            met.update(step.body.after)
    ended = {each for step in stood for each in step.body.after}
    return [step for step in stood if step.id not in ended]


def _timed_out_hot(scene: "Scene", standing: Standing, call: roll_calls.RollCall) -> bool:
    ledger = scene.ledger
    # A tap also cites a Hot stay of some earlier call, which is not this roll call's concern.
    concerned = (None, scene.incident, ledger.incident_of(standing.event))
    hot = (step for step in _at_the_deadline(ledger, standing, call) if step.body.zone == "hot")
    if any(step.body.incident is None or ledger.incident_of(step) in concerned for step in hot):
        return True
    if standing.zone == "cold" and standing.unit in scene.presence.silences:
        # Their Hot tap would not have reached this board.
        task = scene.exposures.of(standing).task
        return task is not None and scene.profile.interior.commits(task)
    since = scene.since(standing, standing.since_hot) if standing.since_hot else math.inf
    return scene.now >= since + call.started.body.limit_s


def everyone_missing(scene: "Scene") -> dict[str, Missing]:
    entries: dict[str, list[tuple[float, str, h.Cause]]] = {}
    for person, sources in emergencies.recorded_missing(scene.ledger, scene.incident).items():
        entries[person] = [
            (
                scene.ledger.time(emergencies.first_word(scene.ledger, event, person)),
                source,
                event.body.cause if is_a(event, h.ReportedMissing) else "mayday",
            )
            for source, event in sources.items()
        ]
    for call in scene.calls:
        for person in scene.unanswered.get(call.id, ()):
            entries.setdefault(person, []).append((call.deadlines[person], call.id, "no_answer"))
    gravity = list(h.CAUSES).index
    return {
        person: Missing(
            since=min(each)[0],
            first=min(each, key=lambda entry: entry[0])[1],
            sources=tuple(sorted(source for _, source, _ in each)),
            cause=min((cause for _, _, cause in each), key=gravity),
            timeouts=tuple(sorted(source for _, source, cause in each if cause == "no_answer")),
        )
        for person, each in sorted(entries.items())
    }
