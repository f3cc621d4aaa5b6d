"""A rig turns out to be at another fire while its people are inside, asked for, or ordered out."""

import pytest

from tests.support.tabletop import MINUTE, START

WAYS = ["take", "take since arrival", "detach", "undo"]


class Fires:
    """Engines 1 and 2 show on Elm's board, with their crews Hot. Engine 2 is really at another call."""

    def __init__(self, table, way):
        self.table, self.way = table, way
        self.elm = table.open("Elm")
        table.tap("cap ann", "hot")
        if way == "undo":
            self.oak = table.open("Oak")
            table.add("engine-2")
            table.do("take_unit", unit="engine-2", incident=self.oak)
        table.tap("lt dan eve", "hot", at="engine-2")
        if way == "undo":
            self.merge = self.do("merge_incidents", other=self.oak)

    def do(self, kind, **fields):
        return self.table.do(kind, incident=self.elm, **fields)

    def part(self):
        table = self.table
        if self.way == "undo":
            table.undo(*self.merge)
        elif self.way == "detach":
            self.do("detach_unit", unit="engine-2")
            (self.oak,) = {each["id"] for each in table.board()["incidents"]} - {self.elm}
        else:
            self.oak = table.open("Oak")
            table.do("take_unit", unit="engine-2", incident=self.oak, since_arrival=self.way != "take")

    def inside(self, incident, *people):
        """The minute at which each went in, and where."""
        rows = (self.table.person(each, incident=incident) for each in people)
        assert set(people) <= {p for members in self.table.crews(incident=incident).values() for p in members}
        return {
            (row["inside_since"] and round((row["inside_since"] - START) / MINUTE), row["place"])
            for row in rows
        }

    def crew(self, incident, name):
        return next(each for each in self.table.board(incident=incident)["crews"] if each["name"] == name)


@pytest.fixture(params=WAYS)
def fires(table, request):
    fires = Fires(table, request.param)
    fires.do("assign_crew", crew="engine-2", task="Search", place="Floor 2")
    return fires


@pytest.mark.parametrize("place", ["Floor 2", "Basement"], ids=["on the same work", "reassigned"])
def test_a_team_that_stays_behind_keeps_its_place_and_its_air_clock(table, fires, place):
    fires.do("add_people", members=["rookie"], crew="engine-2")
    fires.do("move_people", people=["rookie"], zone="hot", reason="with his crew")
    table.wait(14 * MINUTE)
    fires.do("form_crew", people=["dan", "rookie"], name="Team B")
    if place == "Basement":
        fires.do("assign_crew", crew=table.crew("Team B")["id"], task="Search", place=place)
    table.wait(7 * MINUTE)
    fires.part()
    assert fires.inside(fires.elm, "dan", "rookie") == {(0, place)}
    assert fires.crew(fires.elm, "Team B")["place"] == place
    overdue = table.alerts("air_overdue", incident=fires.elm)
    assert {"dan", "rookie"} <= {person for alert in overdue for person in alert["people"]}


@pytest.mark.parametrize("place", ["Floor 2", "Basement"], ids=["on the same work", "reassigned"])
def test_a_team_of_the_rig_s_own_people_goes_with_its_name_its_place_and_its_clock(table, fires, place):
    table.wait(5 * MINUTE)
    fires.do("form_crew", people=["dan", "eve"], name="Team B")
    if place == "Basement":
        fires.do("assign_crew", crew=table.crew("Team B")["id"], task="Search", place=place)
    table.wait(5 * MINUTE)
    fires.part()
    assert fires.inside(fires.oak, "dan", "eve") == {(0, place)}
    assert table.crews(incident=fires.oak) == {"Engine 2": ["lt"], "Team B": ["dan", "eve"]}
    assert fires.crew(fires.oak, "Team B")["place"] == place


def test_someone_who_has_joined_the_other_crew_inside_stays_with_the_clock_they_had(table, fires):
    table.wait(5 * MINUTE)
    fires.do("assign_crew", crew="engine-1", task="Search", place="Floor 1")
    fires.do("change_crew", crew="engine-1", people=["dan"])
    table.wait(5 * MINUTE)
    fires.part()
    assert fires.inside(fires.elm, "dan") == {(0, "Floor 1")}
    assert fires.inside(fires.elm, "ann") == {(5, "Floor 1")}


def test_someone_who_has_joined_the_rig_s_crew_inside_goes_with_the_clock_they_had(table, fires):
    table.wait(2 * MINUTE)
    fires.do("assign_crew", crew="engine-1", task="Search", place="Floor 1")
    table.wait(5 * MINUTE)
    fires.do("change_crew", crew="engine-2", people=["ann"])
    table.wait(5 * MINUTE)
    fires.part()
    assert fires.inside(fires.oak, "ann") == {(2, "Floor 2")}


def test_a_later_order_at_the_other_fire_sends_nobody_in_here(table, fires):
    fires.part()
    table.do("assign_crew", incident=fires.oak, crew="engine-2", task="Search", place="Attic")
    assert fires.inside(fires.elm, "cap", "ann") == {(None, "")}


def test_a_named_mayday_goes_with_the_rig(table, fires):
    fires.do("declare_mayday", people=["dan"])
    fires.part()
    assert table.missing(incident=fires.oak) == {"dan"}
    assert table.node("engine-2").rig_view().mayday


def test_a_crew_that_is_silent_after_a_mayday_with_no_name_is_still_asked_and_goes_missing(table, fires):
    fires.do("declare_mayday")
    fires.do("answer_roll_call", people=["cap", "ann"])
    table.wait(30)
    fires.part()
    assert table.node("engine-2").rig_view().mayday
    assert table.unaccounted(incident=fires.oak) == ["dan", "eve", "lt"]
    table.wait(table.node().profile.roll_calls.answer_s - 31)
    assert table.missing(incident=fires.oak) == set()
    table.wait(2)
    assert table.missing(incident=fires.oak) == {"dan", "eve", "lt"}


@pytest.mark.parametrize("way", WAYS[:3])
@pytest.mark.parametrize("cause", ["start_roll_call", "declare_mayday"])
def test_a_rig_takes_no_routine_roll_call_along_nor_a_mayday_that_its_crew_has_answered(table, way, cause):
    fires = Fires(table, way)
    fires.do(cause)
    if cause == "declare_mayday":
        fires.do("answer_roll_call", crew="engine-2", count=3)
    fires.part()
    board = table.board(incident=fires.oak)
    assert (board["roll_call"], board["maydays"]) == (None, [])


def test_a_short_count_goes_with_its_crew(table, fires):
    fires.do("start_roll_call")
    fires.do("answer_roll_call", crew="engine-2", count=2)
    fires.part()
    table.wait()
    asking = ["Engine 2 counts 2, the board has 3. Who is there?"]
    assert table.texts("count_mismatch", incident=fires.oak) == asking
    assert table.texts("count_mismatch", incident=fires.elm) == []
    table.do("answer_roll_call", incident=fires.oak, people=["lt", "dan"], absent=["eve"])
    assert table.missing(incident=fires.oak) == {"eve"}


@pytest.mark.parametrize("order", ["an evacuation that has ended", "going defensive"])
def test_a_merge_is_not_undone_while_a_crew_has_yet_to_obey_an_order_to_come_out(table, order):
    fires = Fires(table, "undo")
    fires.do("log_entry", crew="engine-2")
    table.wait(MINUTE)
    if order == "going defensive":
        fires.do("set_strategy", strategy="defensive")
    else:
        fires.do("order_evacuation")
        table.everyone_answers()
        fires.do("end_evacuation")
    table.tap("cap ann", "cold")
    refusal = table.refusal("undo", events=fires.merge, reason="two fires")
    assert refusal.startswith("Ordered out and still inside: Dan Invented, Eve Invented, Lt Invented.")
    fires.do("log_exit", crew="engine-2")
    fires.part()
    assert table.on_scene(incident=fires.oak) == ["engine-2"]


def test_an_order_from_before_a_merge_does_not_stop_its_undoing(table):
    elm = table.open("Elm")
    table.tap("cap ann", "hot")
    table.do("log_entry", crew="engine-1")
    table.do("set_strategy", strategy="defensive")
    merge = table.do("merge_incidents", incident=elm, other=table.open("Oak"))
    table.wait(5 * MINUTE)
    table.undo(*merge)
    assert table.alert("still_inside", incident=elm)["people"] == ["ann", "cap"]
