"""Whether an incident is still under way, and who on it is only left over from before."""

import math
from dataclasses import dataclass
from functools import cached_property

from accountability_node.incident import events as h
from accountability_node.incident.rules.emergencies import maydays
from accountability_node.incident.rules.roll_calls import finished_calls
from accountability_node.incident.state.accounts import DRIVE_S, SAME_DAY_S
from accountability_node.incident.state.clocks import WILD_S, plausible
from accountability_node.incident.state.ledger import AnyEvent, Ledger
from accountability_node.incident.state.lifecycle import Incident
from accountability_node.incident.state.shelf import Activity, Lull
from accountability_node.incident.state.standing import Standing

LONGEST_LULL = 2
"""Times `quiet_min`: a quiet of up to this can be within one fire, if an officer says so."""
LAST_BEAT_S = 2
"""A silence is counted from the last heartbeat, which a last tap can follow by this much."""


@dataclass(frozen=True)
class Presence:
    """`boot` is the one whose `now` it is. With None, every time is taken at its face."""

    ledger: Ledger
    incident: Incident
    quiet_s: float
    now: float
    boot: str | None

    @cached_property
    def activity(self) -> Activity:
        return self.ledger.activity(self.incident)

    @cached_property
    def _latest(self) -> list[AnyEvent]:
        return self.activity.latest or self.ledger.log(self.incident, 1)

    @cached_property
    def active_at(self) -> float:
        """When it last had a tap or a command."""
        return max(map(self.activity.time, self._latest), default=self.now)

    def knows_when(self, event: AnyEvent) -> bool:
        return self.boot is None or self.ledger.timeline.sure(event.boot, self.boot)

    @cached_property
    def worked(self) -> bool:
        """It has lately had a tap or a command."""
        if not self._latest:
            return bool(self.incident.ids)  # The command at hand is opening it.
        return self._stirred_within(self.quiet_s)

    @cached_property
    def under_way(self) -> bool:
        return self.worked or (self._stirred_within(SAME_DAY_S) and self._mayday_open_at(self.now))

    def _stirred_within(self, seconds: float) -> bool:
        time = self.activity.time
        return any(self.now - time(event) < seconds and self.knows_when(event) for event in self._latest)

    def _mayday_open_at(self, moment: float) -> bool:
        """A dig for a trapped member can go on for hours with no hand free for a tablet."""
        time = self.activity.time
        declared = [each for each in maydays(self.ledger, self.incident) if time(each.declared) < moment]
        if not declared:
            return False
        finds = [each for each in self.ledger.of(self.incident, h.Found) if time(each) >= moment]
        later = {source for find in finds for source in find.body.sources}
        # One that names nobody, and after which everyone answered, was only never withdrawn.
        calls = finished_calls(self.ledger, self.incident)
        complete = (start for start, end in calls if end.body.result == "complete" and time(end) < moment)
        answered = {cause for start in complete for cause in start.body.covers}
        return any(
            mayday.lost or mayday.id in later or (mayday.open and mayday.id not in answered)
            for mayday in declared
        )

    @cached_property
    def unsure(self) -> bool:
        """It may be under way: a restart lies between, and no clock can say how long that took."""
        times = (self.activity.time(event) for event in self._latest if not self.knows_when(event))
        return not self.under_way and any(
            self.now - at < self.quiet_s or plausible(at) != plausible(self.now) for at in times
        )

    @property
    def over(self) -> bool:
        return not (self.under_way or self.unsure)

    @property
    def long_over(self) -> bool:
        return self.over and self.now - self.active_at >= SAME_DAY_S

    @cached_property
    def lulls(self) -> list[Lull]:
        """Each time that it was over, or may have been, and was then taken up again."""
        real = (e for e in self.quiets if e.end - e.start >= SAME_DAY_S or not self._mayday_open_at(e.end))
        return [*real, *(() if self._vouched else self.activity.blackouts())]

    @cached_property
    def quiets(self) -> list[Lull]:
        """Each long time with no tap and no command, even one through which a mayday kept it under way."""
        lulls = self.activity.lulls(self.quiet_s * (LONGEST_LULL if self._vouched else 1))
        return [lull for lull in lulls if not self._yet_to_come(lull.resumed)]

    @cached_property
    def _vouched(self) -> bool:
        """An officer who says that two halves are the same fire has said that the crews never left."""
        return any(merge.body.by for merge in self.ledger.of(self.incident, h.IncidentsMerged))

    def worked_since(self, event: AnyEvent) -> bool:
        """Without a break. If only a mayday has kept it under way, its crews may have gone home."""
        moment = (self.activity.time(event), event.rank)
        return self.worked and all((each.end, each.resumed.rank) <= moment for each in self.quiets)

    def surely_stayed(self, standing: Standing) -> bool:
        return self.worked and (not self.quiets or self.worked_since(self.last_sign(standing)))

    def _yet_to_come(self, event: AnyEvent) -> bool:
        """A tap at a rig whose clock is a week fast makes no lull in the fire at hand."""
        return self.activity.time(event) > self.now + (DRIVE_S if self.ledger.approximate(event) else WILD_S)

    def lull_after(self, event: AnyEvent) -> Lull | None:
        moment = (self.activity.time(event), event.rank)
        later = (lull for lull in self.lulls if moment < (lull.end, lull.resumed.rank))
        real = (lull for lull in later if lull.sure or not self._surely_soon(event, lull.resumed))
        return min(real, key=lambda lull: lull.start, default=None)

    def _surely_soon(self, event: AnyEvent, later: AnyEvent) -> bool:
        """One rig's restart of unknown length does not age what another node did a moment ago."""
        moments = ((later.boot, self.activity.time(later)), (self.boot, self.now))
        since, sure = self.activity.time(event), self.ledger.timeline.sure
        return any(boot and at - since < self.quiet_s and sure(event.boot, boot) for boot, at in moments)

    @cached_property
    def moves_on(self) -> dict[str, AnyEvent]:
        """For each rig that went to another call without being released, the event that says so."""
        releases = [each for each in self.ledger.of(self.incident, h.UnitReleased) if each.body.moved_on]
        joins = self.ledger.of(self.incident, h.UnitJoined) if releases else ()
        still_here = {ended for join in joins for ended in join.body.ends}
        return {each.body.unit: each for each in releases if still_here.isdisjoint(each.body.ends)}

    @cached_property
    def silences(self) -> dict[str, float]:
        """The rigs that a post last logged as silent, each with the time since when."""
        heard = {event.body.unit: event.rank for event in self.ledger.of(self.incident, h.UnitHeard)}
        return {
            event.body.unit: self.ledger.time(event) - event.body.ago
            for event in reversed(self.ledger.of(self.incident, h.UnitSilent))
            if event.rank > heard.get(event.body.unit, (0, ""))
        }

    @cached_property
    def _answers(self) -> dict[str, list[AnyEvent]]:
        answers: dict[str, list[AnyEvent]] = {}
        for answer in self.ledger.of(self.incident, h.RollCallAnswered):
            for person in answer.body.people:
                answers.setdefault(self.ledger.resolve(person), []).append(answer)
        return answers

    def last_sign(self, standing: Standing, until: float = math.inf) -> AnyEvent:
        """The latest tap, answer or officer's word that shows a person to be here."""
        signs: list[AnyEvent] = [*standing.heads, *self.ledger.sightings(standing)]
        signs += self._answers.get(standing.person, ())
        if standing.at.incident is None and self.ledger.unit_incident(standing.unit) == self.incident:
            signs += self.ledger.joins()[standing.unit or ""]
        signs = [sign for sign in signs if self.activity.time(sign) < until] or signs[:1]
        return max(signs, key=lambda sign: (self.activity.time(sign), sign.rank))

    def last_word_of(self, unit: str) -> AnyEvent | None:
        """A rig's latest tap or press here."""
        own = (event for event in self.activity.latest if event.node == unit)
        return max(own, key=lambda event: event.rank, default=None)

    @cached_property
    def unbroken(self) -> bool:
        """It has been worked without a lull, and none of its rigs has moved on: nobody is left over."""
        return self.under_way and not (self.lulls or self.moves_on)

    def gone_since(self, standing: Standing, until: float = math.inf) -> float | None:
        """For someone who is left over, the last moment at which they can be taken to have been here.

        Signs of them from `until` on are left aside.
        """
        if self.under_way and not self.lulls and standing.unit not in self.moves_on:
            return None
        sign, time = self.last_sign(standing, until), self.activity.time
        ends = [] if self.under_way else [self.active_at]
        if lull := self.lull_after(sign):
            ends.append(lull.start)
        if standing.unit and (left := self.moves_on.get(standing.unit)) and time(sign) <= time(left):
            word = self.last_word_of(standing.unit)
            known = [sign, word] if word and word.rank < left.rank else [sign]
            silent = self.silences.get(standing.unit, time(left))
            ends.append(max([*map(time, known), *([silent] if silent < time(left) else ())]))
        return min(ends, default=None)

    def may_have_driven_off(self, standing: Standing) -> bool:
        """Their rig has been silent for long enough to be elsewhere, and nothing has shown them since."""
        silent = self.silences.get(standing.unit or "")
        if silent is None or self.now - silent < DRIVE_S:
            return False
        return self.activity.time(self.last_sign(standing)) <= silent + LAST_BEAT_S
