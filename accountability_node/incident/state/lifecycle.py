"""Which incidents there are, which of them are one fire, and which are closed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.events.ids import before_sequels, is_sequel, of_sequel
from accountability_node.incident.events.spans import holds

Closings = Mapping[str, Sequence[Event[h.IncidentClosed]]]
Merges = Sequence[Event[h.IncidentsMerged]]


@dataclass(frozen=True, slots=True)
class Incident:
    id: str
    ids: tuple[str, ...]
    """Its own id and those merged into it."""
    closed: Event[h.IncidentClosed] | None = None

    @property
    def open(self) -> bool:
        return self.closed is None


NO_INCIDENT = Incident("", ())


def wakes(body: h.Happening) -> bool:
    """Whether an event means that its incident is under way."""
    return body.has(h.Trait.WAKES)


def only_comes_out(body: h.Happening, filed: str) -> bool:
    """Someone whom a closing cleared unheard taps Cold. That is no news of a fire that still burns."""
    return isinstance(body, h.Moved) and body.zone == "cold" and bool(body.since_scene) and is_sequel(filed)


def filed_under(
    event: Event[h.Happening], closings: Closings, moved: Mapping[str, str] | None = None
) -> str | None:
    """`moved` has the incident of each turnout whose events may name another."""
    incident = event.body.incident
    if moved and isinstance(event.body, h.AboutPerson | h.UnitJoined | h.CrewAssigned):
        incident = moved.get(event.body.turnout or "", incident)
    if isinstance(event.body, h.IncidentClosed) or event.body.amends:
        return incident
    while (
        incident and incident in closings and not any(_saw(closing, event) for closing in closings[incident])
    ):
        incident = of_sequel(incident)
    return incident


def open_sequel(incident: str, closings: Closings) -> str:
    while incident in closings:
        incident = of_sequel(incident)
    return incident


def _saw(closing: Event[h.IncidentClosed], event: Event[h.Happening]) -> bool:
    if event.run == closing.run:
        return event.seq < closing.seq
    return holds(closing.body.saw.get(event.run, ()), event.seq)


def group(
    woken: Iterable[str], merges: Iterable[Event[h.IncidentsMerged]], closings: Closings
) -> dict[str, Incident]:
    """Each id's incident. A merge that a closing did not know of joins the closed incident's sequel."""
    groups = {each: frozenset([each]) for each in (*woken, *closings)}
    absorbed = set()

    def join(ids: Iterable[str]) -> None:
        joined = frozenset().union(*(groups[each] for each in ids))
        groups.update(dict.fromkeys(joined, joined))

    for each_closings in closings.values():
        for closing in each_closings:
            join(closing.body.incidents)
            absorbed |= set(closing.body.incidents) - {closing.body.incident}
    for merge in merges:
        pair = (merge.body.incident or "", merge.body.absorbed)
        if all(each in groups for each in pair) and any(each not in closings for each in pair):
            kept, other = (open_sequel(each, closings) for each in pair)
            for each in (kept, other):
                groups.setdefault(each, frozenset([each]))
            join((kept, other))
            absorbed.add(other)

    incidents: dict[str, Incident] = {}
    for ids in set(groups.values()):
        ends = [closing for each in ids for closing in closings.get(each, ())]
        closed = max(ends, key=lambda closing: closing.rank, default=None)
        incidents |= dict.fromkeys(ids, Incident(min(ids - absorbed or ids), tuple(sorted(ids)), closed))
    return incidents


def parted(standing: Merges, undone: Merges) -> set[str]:
    """The incidents on either side of a merge that was taken back, unless another has joined them again."""
    if not undone:
        return set()
    pairs = [(each.body.incident or "", each.body.absorbed) for each in (*undone, *standing)]
    groups = group((each for pair in pairs for each in pair), standing, {})
    apart = (pair for pair in pairs if groups[pair[0]] != groups[pair[1]])
    return {before_sequels(each) for pair in apart for side in pair for each in groups[side].ids}
