"""Who is in danger, from taps and assignments alone. An entry board or IN only makes it exact."""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from accountability_node.incident import events as h
from accountability_node.incident.events.envelope import Event, is_a
from accountability_node.incident.rules.crews import Crew, crew_orders
from accountability_node.incident.rules.profile import Profile
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.shelf import by_rank
from accountability_node.incident.state.standing import Standing

Step = Event[h.Placement]
ONE_COMMAND_S = 0.01


@dataclass(frozen=True, slots=True)
class Order:
    """An assignment, from the event that made it one person's."""

    event: AnyEvent
    assignment: h.CrewAssigned


@dataclass(slots=True)
class Exposure:
    """What one person's taps and assignments add up to."""

    hot: bool = False
    entry: Step | None = None
    """The IN by which they are known to be inside."""
    began: AnyEvent | None = None
    """From when they are inside, known or presumed."""
    aloft: AnyEvent | None = None
    """From when they are on the roof. Like being inside, it lasts until OUT or a Cold tap."""
    unassigned_from: AnyEvent | None = None
    """From when they were Hot on no assignment, if the first that they got presumes them inside."""
    hot_from: AnyEvent | None = None
    """From when they have been Hot without an OUT."""
    assignment: h.CrewAssigned | None = None
    came_out: bool = False
    """Since that assignment."""
    place: str = ""
    """Their own last known place, which no later assignment blanks."""
    point: str = ""

    @property
    def inside(self) -> bool:
        return self.began is not None

    @property
    def presumed(self) -> bool:
        return self.began is not None and self.entry is None

    @property
    def depth(self) -> h.Danger:
        return h.Danger.INSIDE if self.inside else h.Danger.HOT if self.hot else h.Danger.COLD

    @property
    def task(self) -> h.CrewAssigned | None:
        """The work that they have been given and have not come out from."""
        assigned = self.assignment
        return assigned if assigned and assigned.duty == "work" and not self.came_out else None


@dataclass(frozen=True)
class Exposures:
    """Works each person's out, once. `crew_of` has their present crews."""

    ledger: Ledger
    incident: Incident
    profile: Profile
    crew_of: Mapping[str, Crew]

    def _named(self, person: str) -> list[Order]:
        return [Order(*each) for each in crew_orders(self.ledger, self.incident).work.get(person, ())]

    def orders(self, standing: Standing) -> list[Order]:
        """Someone who tapped in after the assignment, and is of the crew, has it too."""
        arrived = self.ledger.came(standing) if standing.zone != "off" else (0, "")
        orders = [each for each in self._named(standing.person) if each.event.rank > arrived]
        crew = self.crew_of.get(standing.person)
        if crew and crew.history and not any(each.assignment is crew.assignment for each in orders):
            orders.append(Order(crew.history[-1], crew.history[-1].body))
        return orders

    def of(self, standing: Standing, orders_until: float = math.inf, until: float = math.inf) -> Exposure:
        """As it stood at `until`, and with no assignment given after `orders_until`."""
        time, exposure = self.ledger.time, Exposure()
        orders = [each for each in self.orders(standing) if time(each.event) <= min(until, orders_until)]
        whole_story = standing.zone == "hot" or math.isfinite(orders_until)
        steps = self.ledger.steps(standing) if whole_story else [standing.event]
        steps = steps[:1] + [each for each in steps[1:] if time(each) <= until]
        deque(self._play(exposure, standing.person, steps, orders), maxlen=0)
        if exposure.presumed and exposure.began:
            exposure.began = self._before_the_take(standing, steps, exposure.began) or exposure.began
        return exposure

    def _before_the_take(self, standing: Standing, steps: list[Step], began: AnyEvent) -> AnyEvent | None:
        """An officer who takes a rig brings its work along, and nobody has come out for that."""
        ledger = self.ledger
        given = (step for step in steps if step.body.by and step.body.after and step.run == began.run)
        take = next((step for step in given if 0 <= began.mono - step.mono < ONE_COMMAND_S), None)
        left = ledger.events.get(take.body.after[0]) if take and take is not began else None
        if not (take and left and is_a(left, h.Placement) and left.rank < take.rank):
            return None
        there = replace(self, incident=ledger.incident_of(left) or self.incident, crew_of={})
        was = there.of(Standing(standing.person, standing.who, (left,)), ledger.time(take) - ONE_COMMAND_S)
        # Someone who tapped in after their crew was sent is named by no order.
        crew = getattr(began.body, "crew", None)
        orders = (e for each in (there.incident, self.incident) for e in ledger.of(each, h.CrewAssigned))
        sent = sorted((e for e in orders if e.body.crew == crew and e.rank < take.rank), key=by_rank)
        if was.began or not (was.hot_from and sent) or there.incident == self.incident:
            return was.began
        return max(was.hot_from, sent[-1], key=ledger.time)

    def story(self, standing: Standing) -> Iterator[tuple[AnyEvent, Exposure]]:
        """Every stay here, or where an officer brought them from. Each exposure is valid until the next."""
        ledger, person = self.ledger, standing.person
        stays = [(ledger.steps(standing), self.orders(standing))]
        while earlier := ledger.earlier_stay(standing):
            first, left, standing = stays[-1][0][0], earlier.event, earlier
            same = ledger.incident_of(left) == self.incident
            brought = first.body.by and ledger.time(first) - ledger.time(left) < self.profile.quiet_s
            if not (same or (brought and left.body.zone != "off")):
                break
            steps = ledger.steps(earlier)
            there = self if same else replace(self, incident=ledger.incident_of(left) or self.incident)
            named = there._named(person)
            stays.append((steps, [each for each in named if steps[0].rank < each.event.rank < first.rank]))
        for steps, orders in reversed(stays):
            yield from self._play(Exposure(), person, steps, orders)

    def _play(
        self, exposure: Exposure, person: str, steps: list[Step], orders: list[Order]
    ) -> Iterator[tuple[AnyEvent, Exposure]]:
        time = self.ledger.time
        for step in steps:
            while orders and (time(orders[0].event), orders[0].event.rank) < (time(step), step.rank):
                self._assign(exposure, person, orders[0])
                yield orders.pop(0).event, exposure
            self._move(exposure, step)
            yield step, exposure
        for order in orders:
            self._assign(exposure, person, order)
            yield order.event, exposure

    def _assign(self, exposure: Exposure, person: str, order: Order) -> None:
        assigned = order.assignment
        if exposure.began and self._left_behind(person, exposure.began, order):
            return
        interior, unassigned = self.profile.interior, exposure.assignment is None and not exposure.came_out
        exposure.assignment, exposure.came_out = assigned, False
        # An order to be somewhere else is no sign that someone has come out, or down.
        goes_there = interior.includes(assigned) or not (exposure.inside or exposure.aloft)
        if assigned.place and goes_there:
            exposure.place = assigned.place
        if exposure.hot and not exposure.inside:
            self._set_to_work(exposure, order.event)
            exposure.unassigned_from = exposure.hot_from if unassigned and exposure.inside else None

    def _set_to_work(self, exposure: Exposure, event: AnyEvent) -> None:
        assigned, interior = exposure.assignment, self.profile.interior
        if assigned and interior.includes(assigned):
            exposure.began, exposure.aloft = event, None
        elif assigned and assigned.duty == "work" and interior.is_aloft(assigned):
            exposure.aloft = exposure.aloft or event

    def _move(self, exposure: Exposure, step: Step) -> None:
        at, time = step.body, self.ledger.time
        goes_back = exposure.came_out and at.reader == "hot"
        if at.zone == "hot" and (not exposure.hot or goes_back):
            exposure.hot, exposure.hot_from, exposure.came_out = True, step, False
            if exposure.assignment and exposure.assignment.duty == "rehab":
                exposure.assignment = None  # They have left rehab, for nobody has said what.
            self._set_to_work(exposure, step)
        if at.danger is h.Danger.INSIDE:
            if at.place and at.place != (exposure.entry.body.place if exposure.entry else ""):
                exposure.place = at.place
            prompt = (
                exposure.began is None or time(step) - time(exposure.began) <= self.profile.interior.prompt_s
            )
            if at.restarts or (exposure.entry is None and prompt):
                exposure.began, exposure.unassigned_from = step, None
            exposure.entry, exposure.point, exposure.came_out = step, at.point, False
        elif at.zone != "hot" or exposure.entry or is_out(step):
            exposure.came_out = exposure.hot or (
                exposure.assignment is not None and not isinstance(at, h.TagIn)
            )
            exposure.hot, exposure.hot_from = at.zone == "hot", step if at.zone == "hot" else None
            exposure.began = exposure.entry = exposure.aloft = exposure.unassigned_from = None
            if exposure.assignment and not self.profile.interior.commits(exposure.assignment):
                exposure.place = exposure.assignment.place or exposure.place
            exposure.point = ""

    def _left_behind(self, person: str, began: AnyEvent, order: Order) -> bool:
        """Whether the crew had come out without them, so that its next assignment is not theirs."""
        ledger, crew = self.ledger, self.crew_of.get(person)
        mates = set(map(ledger.resolve, order.assignment.people)) - {person}
        span = (ledger.time(began), ledger.time(order.event))
        out = {
            mate
            for mate in mates
            if (each := ledger.standing(mate)) and self._came_out(ledger.steps(each), span)
        }
        led_out = crew is not None and crew.leader in out
        return bool(out) and (led_out or len(out) > len(mates) - len(out))

    def _came_out(self, steps: Sequence[Step], span: tuple[float, float]) -> bool:
        return any(
            span[0] <= self.ledger.time(step) <= span[1]
            and (step.body.danger < before.body.danger or is_out(step))
            for before, step in pairwise(steps)
        )


def is_out(step: Step) -> bool:
    """OUT, from an officer or at an entry board, which also ends a presumption."""
    return step.body.out or (step.role == "entry" and step.body.reader == "cold")
