"""Whoever works in a rig's crew is at that rig's fire, whichever way an officer parts two incidents."""

import pytest

from tests.support.fireground import MINUTE


@pytest.fixture
def fires(fire):
    fire.tap("ann bob", "hot")
    fire.do("describe_incident", name="Elm")
    elm, oak = fire.incident(), fire.open("Oak")
    fire.do("take_unit", unit="engine-2", incident=oak)
    fire.tap("lt dan", "hot", "engine-2")
    return elm, oak


def crews_of(fire, incident):
    return {crew["name"]: sorted(crew["members"]) for crew in fire.board(incident=incident)["crews"]}


def minutes_inside(fire, incident):
    board = fire.board(incident=incident)
    inside = (each for each in board["people"] if each["inside_since"] and not each["unassigned"])
    return {each["id"]: round((board["now"] - each["inside_since"]) / MINUTE) for each in inside}


@pytest.mark.parametrize("order", ["log_entry", "assign_crew"])
@pytest.mark.parametrize("added", ["before the merge", "after it", "after the order"])
def test_someone_with_no_tag_goes_back_with_their_crew_when_a_merge_is_undone(fire, fires, added, order):
    elm, oak = fires

    def add_if(moment, incident):
        if added == moment:
            fire.do("add_people", incident=incident, crew="engine-2", members=["rookie"])

    add_if("before the merge", oak)
    merge = fire.do("merge_incidents", incident=elm, other=oak)
    add_if("after it", elm)
    fire.do(
        order, crew="engine-2", place="Basement", **({"task": "Search"} if order == "assign_crew" else {})
    )
    add_if("after the order", elm)
    fire.leap(8 * MINUTE)
    before = minutes_inside(fire, elm)
    fire.do("undo", events=merge, reason="two fires")
    assert crews_of(fire, oak) == {"Engine 2": ["dan", "lt", "rookie"]}
    assert crews_of(fire, elm) == {"Engine 1": ["ann", "bob"]}
    assert minutes_inside(fire, oak) == before
    assert before["lt"] == 8


def test_a_crew_with_no_rig_goes_back_to_its_own_fire_with_its_work(fire, fires):
    elm, oak = fires
    fire.do("add_people", incident=oak, members=["rookie", "eng"], crew_name="Verona 5")
    merge = fire.do("merge_incidents", incident=elm, other=oak)
    fire.do("assign_crew", crew=fire.crew_id("Verona 5"), task="Search", place="Basement")
    fire.leap(8 * MINUTE)
    fire.do("undo", events=merge, reason="two fires")
    assert crews_of(fire, oak)["Verona 5"] == ["eng", "rookie"]
    assert (minutes_inside(fire, oak), minutes_inside(fire, elm)) == ({"eng": 8, "rookie": 8}, {})


@pytest.mark.parametrize("how", ["take", "take since arrival", "detach"])
@pytest.mark.parametrize("member", ["rookie", "cat"], ids=["with no tag", "from another rig"])
def test_a_rig_that_is_elsewhere_takes_whoever_works_in_its_crew(fire, fires, how, member):
    elm, oak = fires
    fire.tap("cat", "hot")
    fire.do("add_people", incident=oak, crew="engine-2", members=[member])
    fire.do("assign_crew", incident=oak, crew="engine-2", task="Search", place="Basement")
    fire.leap(8 * MINUTE)
    if how == "detach":
        fire.do("detach_unit", incident=oak, unit="engine-2")
    else:
        fire.do("take_unit", incident=elm, unit="engine-2", since_arrival=how != "take")
    there = fire.incident("engine-2")
    assert crews_of(fire, there)["Engine 2"] == sorted(["dan", "lt", member])
    assert minutes_inside(fire, there) == {"dan": 8, "lt": 8, member: 8}
    assert crews_of(fire, oak) == {}


def test_the_halves_of_a_roll_call_are_one_again_after_a_second_merge(fire, fires):
    elm, oak = fires
    merge = fire.do("merge_incidents", incident=elm, other=oak)
    fire.do("start_roll_call")
    fire.do("undo", events=merge, reason="two fires")
    fire.tap("dan", "cold", "engine-2")
    fire.do("merge_incidents", incident=elm, other=oak)
    assert len(fire.node().outlook().own.calls) == 1
    fire.leap(4 * MINUTE)
    assert fire.missing() == {"ann", "bob", "lt"}
    assert fire.board()["roll_call"]["unaccounted"] == ["ann", "bob", "dan", "lt"]
