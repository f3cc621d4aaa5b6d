"""A crew's turnout. They do as the card says, or forget to, and know only what their rig tells them."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from hw_sim.year.county import County
from hw_sim.year.officer import Officer
from hw_sim.year.referee import Referee
from hw_sim.year.truth import DAY, HOUR, MINUTE, Call, Company, Member, Vehicle, Zone
from hw_sim.year.verdict import Undecidable

Story = Iterator[float]
"""It yields the seconds for which it waits."""

BEEPS: dict[Zone, str] = {"cold": "in", "hot": "hot", "off": "out"}
RETAP_S = 6
SLIPS = {"left Cold": 0.07, "left Hot": 0.04, "no hold": 0.07, "no press": 0.05, "no tag off": 0.03}


@dataclass
class Fireground:
    """One call, and those who play and judge it."""

    county: County
    referee: Referee
    call: Call
    officer: Officer
    street: "list[Crew]"
    """The crews of this call, and of any other in the same street."""

    def say(self, text: str) -> None:
        self.county.say(self.call.number, text)

    def slip(self, name: str) -> None:
        if name not in self.call.untidy:
            self.call.untidy.add(name)
            self.referee.verdict.stories[name] += 1
            self.say(f"Untidy: {name}")

    def until(self, time: float) -> float:
        return max(0.0, time - self.county.time)

    def note_quiet(self, vehicle: Vehicle) -> None:
        call, county = self.call, self.county
        heard = [each.last_tap for each in call.companies if county.linked(vehicle, each.rig)]
        heard += [call.last_command] * (call.post_here and county.linked(vehicle, county.department.post))
        if county.time - max(heard, default=county.time) > HOUR:
            self.slip(Undecidable.QUIET_HOUR)

    def changed(self) -> None:
        """Everyone looks up: the referee, the chief, and any chauffeur whose buzzer sounds."""
        call, county = self.call, self.county
        vehicles = [each.rig for each in call.present] + [county.department.post] * call.post_here
        for company in call.present:
            company.heard |= {each.name for each in vehicles if county.linked(company.rig, each)}
        if call.post_here and not call.closed:
            self.note_quiet(county.department.post)
            self.officer.look()
        for company in call.present if call.evacuating else ():
            if county.is_on(company.rig) and county.horn(company.rig) == "sounding":
                county.node(company.rig).acknowledge_evacuation()
                county.acted(company.rig)
                company.silenced = call.orders


class Crew:
    def __init__(self, ground: Fireground, company: Company, chance: Random) -> None:
        self.company = company
        self.in_range = False
        self._ground, self._chance = ground, chance
        self._county, self._call, self._rig = ground.county, ground.call, company.rig
        self._aboard = ground.county.department.aboard
        self._forgets = {slip for slip, odds in SLIPS.items() if chance.random() < odds}
        if self._forgets & {"left Cold", "left Hot"} and chance.random() < 0.8:
            self._forgets.add("no hold")

    def _minutes(self, least: float, most: float) -> float:
        return MINUTE * self._chance.uniform(least, most)

    # At the readers

    def _tap(self, people: list[Member], meaning: Zone, in_quarters: bool = False) -> list[Member]:
        """Whoever hears the wrong beeps taps again. Returns those whom the screen sends to an officer."""
        county, rig, waiting, refused = self._county, self._rig, people, []
        names = {member.name for member in people}
        rig.left_hot = rig.left_hot | names if meaning == "hot" else rig.left_hot - names
        for attempt in range(3):
            county.time += RETAP_S * bool(attempt or meaning == "off")
            answers = {m: county.tap(rig, m, "hot" if meaning == "hot" else "cold") for m in waiting}
            county.acted(rig)
            heard = "; ".join(f"{m.name} {a.headline} {a.hint}".strip() for m, a in answers.items())
            self._ground.say(f"{rig.title}, tapping to be {meaning}: {heard}")
            if self.company.tapped and any(a.hint.startswith("New call") for a in answers.values()):
                self._note_incident()
            wrong = [m for m, a in answers.items() if a.signal.name != BEEPS[meaning]]
            refused += [member for member in wrong if answers[member].headline.startswith("STILL")]
            waiting = [member for member in wrong if member not in refused]
            for member in waiting:
                if in_quarters:
                    self._ground.referee.verdict.stories["second taps at a shift's end"] += 1
                else:
                    text = f"{member.name} meant {meaning}, and {rig.title} said {answers[member].headline}"
                    self._ground.referee.second_tap(self._call, text)
            if not waiting:
                break
        for member in waiting:
            self._ground.referee.gave_up(self._call, f"{member.name} cannot get {meaning} at {rig.title}")
        return refused

    def _tap_on_scene(self, people: list[Member], meaning: Zone) -> None:
        self._note_quiet()
        self.company.last_tag = self._county.time
        if self._tap(people, meaning) and meaning == "off":
            self.company.left_cold = True
        self.company.tapped |= {member.name: meaning for member in people}
        self.company.maybe_inside -= {member.name for member in people}

    def _note_quiet(self) -> None:
        if self.company.last_tap:
            self._ground.note_quiet(self._rig)
        self.company.last_tap = self._call.last_act = self._county.time

    def _note_incident(self) -> None:
        board = self._county.board(self._rig)
        if any(unit["on_scene"] and unit["id"] == self._rig.name for unit in board["units"]):
            self._ground.referee.note_incident(self._call, board)

    def connect(self) -> None:
        call = self._call
        has_broker = call.network or call.post_here or bool(call.neighbour and call.neighbour.post_here)
        self._county.move(self._rig, call.street if self.in_range and has_broker else None)

    def _changed(self) -> None:
        self._ground.referee.inspect_rig(self._call, self.company)
        self._ground.changed()

    # The call

    def turn_out(self, drive_s: float, fresh: bool) -> Story:
        """`fresh` is false for a crew that is with its rig already."""
        county, rig = self._county, self._rig
        if not county.is_on(rig):
            county.move(rig, None)
            county.switch_on(rig)
        if self._aboard and fresh:
            self._note_unheld(rig.last_call)
            if rig.never_tagged_off:
                self._ground.slip("stale riding list")
            self._tap(self.company.people, "cold")
            rig.never_tagged_off = [each for each in rig.never_tagged_off if each not in rig.crew]
        self.company.stale_riders = list(rig.never_tagged_off)
        county.move(rig, None)
        yield drive_s
        yield from self._arrive()
        yield from self._work()
        self._leave()

    def _arrive(self) -> Story:
        county, rig, company, before = self._county, self._rig, self.company, self._rig.last_call
        company.arrived = county.time
        if before and not rig.was_home:
            before.over = max(before.over, county.time)
        self._ground.say(f"{rig.title} arrives")
        self.in_range = self._chance.random() < 0.6
        self.connect()
        still_on_it = before and not rig.left_by_button and county.time - before.last_act < HOUR
        last = [each for each in before.companies if each.rig is rig] if before else []
        if still_on_it and any(each.left_hot for each in last):
            self._ground.slip(Undecidable.PRESSED_WHILE_HOT)
        if self._aboard and not rig.shore_power and (still_on_it or rig.clock in ("resumed", "1970")):
            company.maybe_inside = set(rig.left_hot)
        if still_on_it and any(county.time - each.last_tap < 5 * MINUTE for each in last):
            self._ground.slip(Undecidable.QUICK_TURN)
        if "no press" in self._forgets and not self._aboard:
            self._ground.slip("no press")
            if still_on_it:
                self._ground.slip(Undecidable.UNMARKED)
        else:
            company.pressed = True
            if still_on_it and any(each.left_cold and not each.pressed for each in last):
                self._ground.slip(Undecidable.UNMARKED)
            county.node(rig).arrive()
            county.acted(rig)
        if self._aboard:
            self._note_quiet()
            company.tapped = {member.name: "cold" for member in company.people}
        else:
            self._tap_on_scene(company.people, "cold")
        if self._call.neighbour and (shown := county.board(rig)["incident"]):
            self._ground.referee.first_shown.setdefault(shown["id"], self._call)
        if not self.in_range:
            yield self._chance.uniform(5, 60)
            self.in_range = True
            self.connect()
        self._changed()
        if self._call.neighbour is None:
            self._note_incident()

    def _work(self) -> Story:
        call, company, until = self._call, self.company, self._ground.until
        done = call.ends - 6 * MINUTE
        for _ in range(self._chance.choice((1, 1, 2)) if company.job == "attack" else 0):
            yield min(self._minutes(1, 12), until(done))
            if until(done) > 3 * MINUTE and not call.evacuating:
                self._tap_on_scene(company.team, "hot")
                company.inside = True
                self._changed()
                yield min(self._minutes(3, 14), until(done))
                self.come_out()
        if company is not call.companies[0] and call.has_post and self._chance.random() < 0.2:
            yield until(done) * self._chance.uniform(0.4, 1)
            if call.post_here and self._county.is_on(self._county.department.post) and not call.evacuating:
                self._ground.officer.release(company)
            if company.released:
                return
        yield until(call.ends) + self._minutes(0.5, 4)

    def come_out(self) -> None:
        company, officer = self.company, self._ground.officer
        if not company.inside:
            return
        if self._call.post_here:
            officer.look()
        company.inside = False
        logged = self._chance.random() < 0.2
        if self._call.post_here and officer.log_out(company, logged) and logged:
            company.tapped |= {member.name: "cold" for member in company.team}
        elif "left Hot" in self._forgets:
            self._ground.slip("left Hot")
            company.left_hot = True
            company.tapped |= {member.name: "cold" for member in company.team}
        else:
            self._tap_on_scene(company.team, "cold")

    def _leave(self) -> None:
        """Only a crew that the chief has already cleared looks at the OLED before it taps out."""
        county, rig, company, ground = self._county, self._rig, self.company, self._ground
        cleared = company.released or self._call.closed
        if self._call.neighbour:
            self._note_incident()
        leaving = [] if self._aboard else company.people
        if cleared:
            leaving = [member for member in leaving if member.name in county.oled(rig)]
        if leaving and self._forgets & {"left Cold", "left Hot"}:
            ground.slip("left Cold")
            company.left_cold = True
        elif leaving:
            self._tap_on_scene(leaving, "off")
        rig.left_by_button = True
        if not cleared or county.node(rig).rig_view().on_scene:
            if "no hold" in self._forgets:
                rig.left_by_button = False
                ground.slip("no hold")
            else:
                self._hold()
        ground.say(f"{rig.title} leaves")
        company.left, self.in_range = county.time, False
        self.connect()
        rig.call, rig.last_call, rig.was_home = None, self._call, False

    def _hold(self) -> None:
        county, rig = self._county, self._rig
        self._note_quiet()
        refusal = county.node(rig).leave()
        listed = county.oled(rig) if refusal else {}
        if hot := [member for member in self.company.people if listed.get(member.name) == "hot"]:
            self._tap_on_scene(hot, "cold")
            refusal = county.node(rig).leave()
        county.acted(rig)
        self._ground.say(f"{rig.title} holds ON SCENE: {refusal or 'LEFT SCENE'}")
        if refusal:
            rig.left_by_button = False
            self._ground.slip("hold refused")

    # Afterwards

    def go_home(self) -> Story:
        """It stops short wherever the next call finds the rig."""
        for wait in self._homecoming():
            yield wait
            if self._rig.call or self._rig.last_call is not self._call:
                return

    def _homecoming(self) -> Story:
        county, rig = self._county, self._rig
        yield self._minutes(6, 20)
        rig.was_home = True
        park(county, rig)
        for other in () if rig.left_by_button else county.department.rigs:
            theirs = None if other.left_by_button or not county.linked(rig, other) else other.last_call
            if theirs and theirs is not self._call and county.time - theirs.last_act < HOUR:
                self._call.met_in_quarters.append(theirs)
        if not rig.on_shifts:
            self._stand_down(in_quarters=False)
        self._call.over = max(self._call.over, county.time)
        yield self._minutes(1, 15)
        if not rig.shore_power:
            county.switch_off(rig)
        if rig.on_shifts:
            yield DAY - county.time % DAY
            county.switch_on(rig)
            self._note_unheld(self._call)
            self._stand_down(in_quarters=True)
            if not rig.shore_power:
                county.switch_off(rig)

    def _note_unheld(self, last: Call | None) -> None:
        """To the rig, these taps in quarters are more of that call."""
        if last and not self._rig.left_by_button and self._county.time - last.last_act < HOUR:
            last.untidy.add(Undecidable.UNHELD)

    def _stand_down(self, in_quarters: bool) -> None:
        rig = self._rig
        if self._aboard:
            listed = self._county.oled(rig) if rig.never_tagged_off else {}
            stale = [m for m in rig.never_tagged_off if m.name in listed]
            noticed = [m for m in stale if not m.busy and self._chance.random() < 0.7]
            forgetful = rig.crew[-self._chance.choice((1, 1, 4)) :] if "no tag off" in self._forgets else []
            if forgetful:
                self._ground.slip("no tag off")
            leaving = [m for m in rig.crew if m not in forgetful] + noticed
            if refused := self._tap(leaving, "off", in_quarters) if leaving else []:
                self._ground.slip("tag-off refused in quarters")
            rig.never_tagged_off = [m for m in rig.never_tagged_off if m not in noticed] + forgetful + refused
        for member in rig.crew:
            member.busy = False
        rig.crew = []


def park(county: County, vehicle: Vehicle) -> None:
    county.move(vehicle, vehicle.station if vehicle.station in county.department.networks else None)
