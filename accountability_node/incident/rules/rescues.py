"""What a rescue is for: a mayday, a crew with people reported missing, or all who gave no answer."""

from dataclasses import dataclass

from accountability_node.incident import events as h
from accountability_node.incident.rules.emergencies import first_word
from accountability_node.incident.rules.listing import by_danger
from accountability_node.incident.rules.scene import Scene

NO_ANSWER = "missing/no_answer"


@dataclass(frozen=True, slots=True)
class Rescue:
    id: str
    cause: h.Cause
    at: float
    people: tuple[str, ...]
    said_place: str = ""
    event: str | None = None

    def place(self, scene: Scene) -> str:
        return self.said_place or scene.places_of(self.people)


def rescues(scene: Scene) -> list[Rescue]:
    """The worst first. Not answered is not the same as trapped, so those are one list, at the end."""
    began = {m.id: scene.ledger.time(first_word(scene.ledger, m.declared)) for m in scene.maydays}
    found = [Rescue(m.id, "mayday", began[m.id], m.lost, m.place, m.declared.id) for m in scene.maydays]
    named = {person for mayday in scene.maydays for person in mayday.lost}
    groups: dict[str, list[str]] = {}
    for person in by_danger(scene, scene.missing.keys() - named):
        crew = scene.crew_of.get(person)
        key = (
            NO_ANSWER
            if scene.missing[person].cause == "no_answer"
            else f"missing/{crew.id if crew else person}"
        )
        groups.setdefault(key, []).append(person)
    for key, people in sorted(groups.items(), key=lambda group: (group[0] == NO_ANSWER, group[0])):
        first = min((scene.missing[person] for person in people), key=lambda missing: missing.since)
        found.append(Rescue(key, first.cause, first.since, tuple(people)))
    return found


def steps_taken(scene: Scene, rescue: Rescue) -> dict[str, float]:
    """A mayday has one checklist, on however many incidents it stands."""
    time = scene.ledger.time
    steps = scene.ledger.every(h.StepTaken) if rescue.event else scene.of(h.StepTaken)
    own = (each for each in reversed(steps) if each.body.rescue == rescue.id)
    return {each.body.step: time(each) for each in own if time(each) >= rescue.at}
