"""Who and what goes along when a rig, or half of a merge, turns out to be at another fire."""

import pytest

from accountability_node.incident.events import IncidentClosed
from tests.support.tabletop import MINUTE, START, pick

WAYS = ["take", "take since arrival", "detach", "unmerge"]


class Fires:
    """Engine 2 is really at Oak Street, and the board has it at Elm Street with Engine 1."""

    def __init__(self, table, way, at_oak=lambda oak: None):
        self.table, self.way = table, way
        self.elm = table.open("Elm Street")
        table.tap("cap ann bob", "hot")
        if way == "unmerge":
            self.oak = table.open("Oak Street")
            table.node("engine-2")
            table.do("take_unit", incident=self.oak, unit="engine-2")
        table.tap("lt dan", "hot", "engine-2")
        if way == "unmerge":
            at_oak(self.oak)
            self.merge = table.do("merge_incidents", incident=self.elm, other=self.oak)[0]

    def part(self):
        table = self.table
        if self.way == "unmerge":
            table.undo(self.merge)
        elif self.way == "detach":
            table.do("detach_unit", unit="engine-2")
            (self.oak,) = {each["id"] for each in table.board()["incidents"]} - {self.elm}
        else:
            self.oak = table.open("Oak Street")
            table.do("take_unit", incident=self.oak, unit="engine-2", since_arrival=self.way != "take")

    def rows(self, incident):
        people = self.table.board(incident=incident)["people"]
        return {each["id"]: each for each in people if each["on_scene"] and not each["unassigned"]}

    def sides(self):
        return tuple(" ".join(sorted(self.rows(each))) for each in (self.elm, self.oak))

    def maydays(self, incident):
        return [pick(each, "people place") for each in self.table.board(incident=incident)["maydays"]]


@pytest.fixture(params=WAYS)
def fires(table, request):
    return Fires(table, request.param)


def test_a_rig_goes_with_its_own_people_and_no_others(table, fires):
    fires.part()
    assert fires.sides() == ("ann bob cap", "dan lt")
    assert (table.on_scene(incident=fires.elm), table.on_scene(incident=fires.oak)) == (
        ["engine-1"],
        ["engine-2"],
    )


def test_whoever_works_in_its_crew_goes_too_and_keeps_their_clock(table, fires):
    table.do("add_people", crew="engine-2", members=["bob", "rookie"])
    table.do("log_entry", crew="engine-2")
    table.leap(8 * MINUTE)
    fires.part()
    assert fires.sides() == ("ann cap", "bob dan lt rookie")
    assert sorted(table.crews(incident=fires.oak)["Engine 2"]) == ["bob", "dan", "lt", "rookie"]
    clocks = {pick(each, "inside inside_since") for each in fires.rows(fires.oak).values()}
    assert clocks == {(True, START)}


def test_a_member_who_has_joined_a_crew_that_stays_stays(table, fires):
    table.do("change_crew", crew="engine-1", people=["dan"])
    fires.part()
    assert fires.sides() == ("ann bob cap dan", "lt")


@pytest.mark.parametrize("who", ["dan", "bob"], ids=["its own", "borrowed"])
def test_whoever_this_fires_entry_board_has_inside_stays(table, fires, who):
    table.do("change_crew", crew="engine-2", people=["bob"])
    table.tap(who, "hot", "door")
    fires.part()
    assert (fires.rows(fires.elm)[who]["inside"], who in fires.rows(fires.oak)) == (True, False)


def test_a_crew_that_is_presumed_inside_stays_so_where_it_was_sent(table, fires):
    if fires.way == "unmerge":
        table.do("add_people", crew="engine-2", members=["rookie"])
    table.do("assign_crew", crew="engine-2", task="Search", place="Basement")
    table.leap(8 * MINUTE)
    fires.part()
    presumed = {pick(each, "presumed_inside inside_since place") for each in fires.rows(fires.oak).values()}
    assert presumed == {(True, START, "Basement")}
    assert [pick(each, "task place") for each in table.board(incident=fires.oak)["crews"]] == [
        ("Search", "Basement")
    ]


@pytest.mark.parametrize("way", ["take", "detach", "unmerge"])
def test_a_mayday_goes_with_its_person_and_both_boards_keep_the_place(table, way):
    fires = Fires(table, way)
    table.do("assign_crew", crew="engine-2", task="Search", place="Basement")
    table.do("declare_mayday", people=["dan"])
    fires.part()
    assert fires.maydays(fires.oak) == fires.maydays(fires.elm) == [(["dan"], "Basement")]


@pytest.mark.parametrize("way", ["take", "detach", "unmerge"])
def test_a_missing_report_goes_for_those_who_go_and_keeps_its_cause(table, way):
    fires = Fires(table, way)
    table.do("report_missing", people=["lt"])
    table.do("mark_found", people=["lt"])
    table.do("report_missing", people=["ann", "dan"], left_without_tag=True)
    fires.part()
    panels = [pick(each, "people cause") for each in table.board(incident=fires.oak)["maydays"]]
    assert panels == [(["dan"], "left_without_tag")]
    table.do("mark_found", incident=fires.oak, people=["dan"])
    assert (table.missing(incident=fires.oak), "ann" in table.missing(incident=fires.elm)) == (set(), True)


@pytest.mark.parametrize("way", ["take", "detach", "unmerge"])
def test_a_mayday_for_someone_who_stays_does_not_go(table, way):
    fires = Fires(table, way)
    table.do("change_crew", crew="engine-1", people=["dan"])
    table.do("declare_mayday", people=["ann", "dan"], place="Attic")
    fires.part()
    assert (fires.maydays(fires.elm), fires.maydays(fires.oak)) == ([(["ann", "dan"], "Attic")], [])


# Undoing a merge


def with_verona(table):
    crew = {"members": ["eve", "rookie"], "crew_name": "Verona 5"}
    return Fires(table, "unmerge", lambda oak: table.do("add_people", incident=oak, **crew))


def test_a_crew_with_no_rig_goes_back_to_where_it_arrived_with_its_work(table):
    fires = with_verona(table)
    table.do("add_people", members=["eng"])
    table.do("assign_crew", crew=table.crew("Verona 5")["id"], task="Search", place="Basement")
    table.leap(8 * MINUTE)
    fires.part()
    assert fires.sides() == ("ann bob cap eng", "dan eve lt rookie")
    (verona,) = (each for each in table.board(incident=fires.oak)["crews"] if each["name"] == "Verona 5")
    assert pick(verona, "members task place") == (["eve", "rookie"], "Search", "Basement")
    assert pick(fires.rows(fires.oak)["eve"], "presumed_inside inside_since") == (True, START)


def test_someone_who_came_alone_goes_back_too(table):
    fires = Fires(table, "unmerge", lambda oak: table.do("add_people", incident=oak, members=["eve"]))
    table.move("eve", "hot")
    fires.part()
    assert fires.sides() == ("ann bob cap", "dan eve lt")


@pytest.mark.parametrize("crew", ["a rig's", "a mixed one"])
def test_someone_with_no_rig_who_has_since_been_put_with_the_other_fires_people_stays(table, crew):
    fires = with_verona(table)
    if crew == "a rig's":
        table.do("change_crew", crew="engine-1", people=["eve"])
    else:
        table.do("form_crew", people=["eve", "bob"])
    table.move("eve rookie", "hot")
    fires.part()
    assert fires.sides() == ("ann bob cap eve", "dan lt rookie")


def test_an_open_roll_call_goes_on_in_both_halves_each_for_its_own(table):
    fires = Fires(table, "unmerge")
    table.do("change_crew", crew="engine-2", people=["bob"])
    table.do("start_roll_call")
    fires.part()
    assert table.unaccounted(incident=fires.elm) == ["ann", "cap"]
    assert table.unaccounted(incident=fires.oak) == ["bob", "dan", "lt"]


def test_a_mayday_with_no_name_goes_on_in_both_halves(table):
    fires = Fires(table, "unmerge")
    table.do("declare_mayday", place="Attic")
    fires.part()
    assert fires.maydays(fires.elm) == fires.maydays(fires.oak) == [([], "Attic")]


@pytest.mark.parametrize("order", ["order_evacuation", "order_withdrawal"])
def test_a_merge_is_not_undone_while_crews_are_ordered_out(table, order):
    fires = Fires(table, "unmerge")
    table.do(order)
    assert table.refusal("undo", events=[fires.merge], reason="two fires") == (
        "An order to come out is in force, and only one of the two incidents would keep it. "
        "End it first, or say of each rig that it is at another call."
    )


@pytest.mark.parametrize("undone", ["none", "another call's", "its own, and made again"])
def test_an_undone_merge_does_not_hide_the_taps_of_a_rig_that_closed_its_call_alone(table, undone):
    if undone == "another call's":
        first, second = table.open("Ash"), table.open("Birch")
        table.undo(*table.do("merge_incidents", incident=first, other=second))
        for each in (first, second):
            table.do("close_incident", incident=each, override=True, reason="Nothing was found")
    elm, oak = table.open("Elm"), table.open("Oak")
    rig = table.add("engine-1")
    table.do("take_unit", unit="engine-1", incident=oak)
    table.tap("ann", "cold")
    merge = table.do("merge_incidents", incident=elm, other=oak)
    if undone == "its own, and made again":
        table.undo(*merge)
        table.do("merge_incidents", incident=elm, other=oak)
    table.cut_off("engine-1")
    table.do("close_incident", incident=elm, override=True, reason="Everyone has been seen to leave")
    table.tap("bob", "cold")
    # A rig that has shelved the merge knows the call by one id.
    rig.store.record([IncidentClosed(incident=elm, incidents=(elm,), saw={}, name="Elm", tidying=True)])
    table.heal()
    ledger = table.node().store.ledger
    assert ledger.open_incidents() == []
    assert "bob" in {getattr(each.body, "person", None) for each in ledger.log(ledger.incident(elm))}
