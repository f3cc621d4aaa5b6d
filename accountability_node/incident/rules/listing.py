"""How a list of people in trouble is ordered and put into words."""

from collections import Counter
from collections.abc import Iterable

from accountability_node.incident.rules.exposure import Exposure
from accountability_node.incident.rules.scene import Scene

NAMED_AT_MOST = 4


def by_danger(scene: Scene, people: Iterable[str]) -> tuple[str, ...]:
    """By crew: those inside first, and the longest there first."""

    def peril(person: str) -> tuple[int, float]:
        standing = scene.standing(person)
        exposure = scene.last_known(standing) if standing else Exposure()
        since = exposure.began or exposure.hot_from
        return -exposure.depth, scene.ledger.time(since) if since else 0

    crews: dict[str, list[str]] = {}
    for person in sorted(people, key=lambda each: (peril(each), each)):
        crews.setdefault(scene.party_of(person), []).append(person)
    return tuple(person for members in crews.values() for person in members)


def by_crew(scene: Scene, people: tuple[str, ...]) -> str:
    """A few by name, and more by crew and number."""
    if len(people) <= NAMED_AT_MOST:
        return scene.names(people)
    crews = Counter(scene.crew_of[p].name if p in scene.crew_of else scene.ledger.name(p) for p in people)
    return ", ".join(f"{name} ({count})" for name, count in crews.items())


def only_crew(scene: Scene, people: Iterable[str]) -> str | None:
    crews = {scene.crew_of[person].id if person in scene.crew_of else None for person in people}
    return crews.pop() if len(crews) == 1 else None
