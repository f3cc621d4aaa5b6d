"""A turnout is one rig's attendance at one call."""

from bisect import insort
from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event
from accountability_node.incident.events.ids import before_sequels
from accountability_node.incident.state.shelf import by_rank

Join = Event[h.UnitJoined]


@dataclass(frozen=True, slots=True)
class Turnout:
    id: str | None
    """None for an arrival of release 1.0, whose taps do not name it."""
    joins: tuple[Join, ...]

    @property
    def began(self) -> Join:
        return self.joins[0]

    @property
    def unit(self) -> str:
        return self.began.body.unit

    @property
    def presses(self) -> list[Join]:
        return [join for join in self.joins if join.body.pressed]

    @property
    def announced(self) -> bool:
        """Its chauffeur or an officer has said that the rig arrived, so another press is another call."""
        return bool(self.presses or self.began.body.by)


class Turnouts:
    def __init__(self) -> None:
        self._joins: dict[str, list[Join]] = defaultdict(list)

    def add(self, join: Join) -> None:
        if join.body.turnout:
            insort(self._joins[join.body.turnout], join, key=by_rank)

    def of(self, join: Join) -> Turnout:
        return Turnout(join.body.turnout, tuple(self._joins.get(join.body.turnout or "", [join])))

    def began(self, turnout: str) -> bool:
        return turnout in self._joins

    def attachments(self, parted: Container[str]) -> dict[str, str]:
        """The incident of each turnout that changed it or is on a `parted` one. An officer's word rules."""
        attached = {}
        for turnout, (began, *later) in self._joins.items():
            moves = [join for join in later if not join.body.pressed]
            last = max(moves, key=lambda join: (bool(join.body.by), join.rank), default=began)
            if last.body.incident and (moves or before_sequels(last.body.incident) in parted):
                attached[turnout] = last.body.incident
        return attached
