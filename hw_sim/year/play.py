"""Dispatches a year of calls, and runs every story in order of time."""

import heapq
from collections.abc import Callable
from contextlib import closing
from itertools import count
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from hw_sim.profile_cache import profile_read_once
from hw_sim.year.command import command, drive_home, mishap
from hw_sim.year.county import County
from hw_sim.year.crews import Crew, Fireground, Story, park
from hw_sim.year.department import HOME, SEATS, found
from hw_sim.year.officer import Officer
from hw_sim.year.records import audit, read_reports
from hw_sim.year.referee import Referee
from hw_sim.year.truth import DAY, HOUR, MINUTE, Call, Company, Job, Vehicle
from hw_sim.year.verdict import Verdict

CALLS_A_YEAR = 300
AT_ONCE, BACK_TO_BACK = 0.08, 0.1
MEAN_GAP_S = 365 * DAY / (CALLS_A_YEAR * (1 - AT_ONCE - BACK_TO_BACK))
AT_A_SMALL_CALL: tuple[Job, ...] = ("attack", "stand by", "stand by", "stand by")
FIRST_DUE: tuple[Job, ...] = ("attack",)
LATER_DUE: tuple[Job, ...] = ("attack", "rit", "rit", "stand by")
BACKLOG_S = 120
MEMORY = Path("/dev/shm")


def play_year(
    seed: int, calls: int = CALLS_A_YEAR, narrate: Callable[[int, str], None] | None = None
) -> Verdict:
    """`narrate` gets each line of the story with its call's number, or with 0 if it is about none."""
    with (
        TemporaryDirectory(prefix="tagboard-year-", dir=MEMORY if MEMORY.is_dir() else None) as folder,
        profile_read_once(),
        closing(County(Path(folder), seed, found(seed))) as county,
    ):
        county.narrate = narrate or county.narrate
        return _Year(county, seed).play(calls)


class _Year:
    def __init__(self, county: County, seed: int) -> None:
        self._county, self._department, self._seed = county, county.department, seed
        self._referee = Referee(county)
        self._stories: list[tuple[float, int, Story]] = []
        self._numbers = count()
        self._streets: dict[str, list[Crew]] = {}

    def play(self, calls: int) -> Verdict:
        county, referee = self._county, self._referee
        for line in self._department.describe():
            county.narrate(0, line)
        for vehicle in (*self._department.rigs, self._department.post):
            park(county, vehicle)
            if vehicle.shore_power:
                county.switch_on(vehicle)
        self._begin(self._dispatcher(calls))
        while self._stories:
            due, _, story = heapq.heappop(self._stories)
            county.time = max(county.time, due)
            if (wait := next(story, None)) is not None:
                self._begin(story, wait)
        self._gather_records()
        reports = read_reports(county.node(self._department.post))
        for finding in audit(referee.calls, referee.incidents, reports, HOME, referee.first_shown):
            referee.find(finding)
        for call in referee.calls:
            counts = referee.verdict.untidy if call.untidy else referee.verdict.well_run
            counts.update(referee.counts[call], calls=1)
        return referee.verdict

    def _begin(self, story: Story, after_s: float = 0) -> None:
        heapq.heappush(self._stories, (self._county.time + after_s, next(self._numbers), story))

    def _gather_records(self) -> None:
        """A week after the last call, each of the department's rigs is brought to the post in turn."""
        county, post = self._county, self._department.post
        county.time += 7 * DAY
        county.move(post, "Headquarters")
        county.switch_on(post)
        for rig in (each for each in self._department.rigs if each.department == HOME):
            county.move(rig, "Headquarters")
            county.switch_on(rig)
            county.settle(post, BACKLOG_S)
            county.switch_off(rig)

    def _dispatcher(self, calls: int) -> Story:
        last: Call | None = None
        for number in range(1, calls + 1):
            chance = Random(f"{self._seed}/{number}")
            kind, first_due, neighbour = chance.random(), None, None
            if last and kind < AT_ONCE:
                yield MINUTE * chance.uniform(2, 15)
                neighbour = last if last.neighbour is None and chance.random() < 0.3 else None
            elif last and kind < AT_ONCE + BACK_TO_BACK:
                first_due = last.companies[0].rig
                while first_due.call:
                    yield MINUTE
                yield MINUTE * chance.uniform(0, 5)
            else:
                yield chance.expovariate(1 / MEAN_GAP_S)
            while not any(rig.call is None for rig in self._department.rigs if rig.department == HOME):
                yield 5 * MINUTE
            last = self._dispatch(number, chance, first_due, neighbour)

    def _dispatch(
        self, number: int, chance: Random, first_due: Vehicle | None, neighbour: Call | None
    ) -> Call:
        county, post, stories = self._county, self._department.post, self._referee.verdict.stories
        has_post = post.call is None and (chance.random() < 0.2 or neighbour is not None)
        long_wait = not has_post and chance.random() < 0.03
        minutes = chance.uniform(*((50, 130) if has_post else (80, 180) if long_wait else (22, 50)))
        call = Call(
            number, county.time, county.time + minutes * MINUTE, f"Street {number}", chance.random() < 0.5
        )
        call.has_post = has_post
        if neighbour and neighbour.has_post != has_post:
            call.street, call.network = neighbour.street, neighbour.network
            call.neighbour, neighbour.neighbour = neighbour, call
        officer = Officer(county, self._referee, call, Random(chance.random()))
        ground = Fireground(county, self._referee, call, officer, self._streets.setdefault(call.street, []))
        if call.neighbour:
            ground.slip("next door")
            call.neighbour.untidy.add("next door")
            if call.has_post and all(each.left is None for each in call.neighbour.companies):
                # The chief may move its rigs to an incident of their own. They are asked again as they leave.
                self._referee.incidents[call.neighbour].clear()
        self._referee.calls.append(call)

        crews = []
        for place, rig in enumerate(self._choose_rigs(call, chance, first_due)):
            fresh = not rig.crew
            rig.call = call
            self._staff(rig, chance)
            job = chance.choice(AT_A_SMALL_CALL if not has_post else LATER_DUE if place else FIRST_DUE)
            call.companies.append(Company(rig, rig.crew, job))
            crews.append(Crew(ground, call.companies[-1], Random(chance.random())))
            late = place * (5 if has_post else 1) + 5 * (rig.department != HOME and has_post)
            self._begin(self._turnout(crews[-1], MINUTE * chance.uniform(3, 9 + late), fresh))
            if chance.random() < (0.15 if has_post else 0.03):
                self._begin(mishap(ground, crews[-1], Random(chance.random())))
        ground.say(f"Dispatched: {', '.join(each.rig.title for each in call.companies)}{', post' * has_post}")

        ground.street.extend(crews)
        if has_post:
            post.call = call
            self._begin(self._command(ground, crews, Random(chance.random())))
        vehicles = [each.rig for each in call.companies] + [post] * has_post
        before = [each.last_call for each in vehicles if each.last_call]
        if any(each.untidy and county.time - each.last_act < HOUR for each in before):
            ground.slip("straight after an untidy call")
        stories.update(
            {
                "calls with a post": has_post,
                "back to back": any(not each.rig.was_home for each in call.companies),
                "at once": any(each.ends > county.time for each in self._referee.calls[-4:-1]),
                "mutual aid": len({each.rig.department for each in call.companies}) > 1,
            }
        )
        return call

    def _choose_rigs(self, call: Call, chance: Random, first_due: Vehicle | None) -> list[Vehicle]:
        free = [rig for rig in self._department.rigs if rig.call is None]
        own = [rig for rig in free if rig.department == HOME]
        aid = [rig for rig in free if rig not in own]
        own.sort(key=lambda rig: (rig is not first_due, chance.random()))
        if call.has_post:
            return own[: chance.choice((1, 2, 2, 3))] + aid * (chance.random() < 0.25)
        if aid and (first_due in aid or (chance.random() < 0.05 and not first_due)):
            return aid
        return own[: 1 + (chance.random() < 0.12)]

    def _staff(self, rig: Vehicle, chance: Random) -> None:
        for rank in () if rig.crew else SEATS[: chance.choice((3, 3, 4))]:
            members = self._department.members
            free = [m for m in members if m.department == rig.department and m.rank == rank and not m.busy]
            rig.crew.append(chance.choice(free))
            rig.crew[-1].busy = True

    def _turnout(self, crew: Crew, drive_s: float, fresh: bool) -> Story:
        yield from crew.turn_out(drive_s, fresh)
        yield from crew.go_home()

    def _command(self, ground: Fireground, crews: list[Crew], chance: Random) -> Story:
        yield from command(ground, crews, chance)
        yield from drive_home(ground, chance)
