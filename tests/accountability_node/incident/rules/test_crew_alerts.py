"""Crews at work stay together, and only the certified work."""

import pytest

from tests.support.tabletop import MINUTE, pick


def inside_at(table, places):
    table.tap(" ".join(places), "hot")
    for people, place in places.items():
        table.do("log_entry", people=people.split(), place=place)
    table.leap(MINUTE)


def test_a_crew_inside_at_two_places_is_split_between_them(table):
    inside_at(table, {"cap ann": "Floor 2", "bob cat": "Basement"})
    assert pick(table.alert("crew_split"), "text crew") == (
        "Engine 1 is split between Basement and Floor 2",
        "engine-1",
    )
    assert not table.alerts("alone")


def test_two_crews_that_are_each_split_between_places_are_acknowledged_apart(table):
    table.tap("lt dan eve eng", "hot", "engine-2")
    table.tap("cap ann bob cat", "hot")
    table.do("log_entry", people=["cap", "ann", "lt", "dan"], place="Floor 2")
    table.do("log_entry", people=["bob", "cat", "eve", "eng"], place="Basement")
    table.leap(MINUTE)
    assert len({alert["id"] for alert in table.alerts("crew_split")}) == 2


def test_one_member_on_another_floor_is_alone(table):
    inside_at(table, {"cap ann": "Floor 2", "bob": "Basement"})
    assert (table.texts("alone"), table.alerts("crew_split")) == (["Bob Invented is alone inside"], [])


def test_a_member_whose_place_was_not_given_is_taken_to_be_with_the_crew(table):
    inside_at(table, {"cap ann": "Floor 2", "bob": ""})
    assert table.alerts("alone") + table.alerts("crew_split") == []


def test_a_partner_whom_another_incident_has_too_is_no_partner(table):
    here = table.open("Elm Street")
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Exposures", place="Side B")
    there = table.open("Oak Street")
    table.do("take_unit", incident=there, unit=table.node("engine-2").config.node)
    table.tap("ann", "hot", "engine-2")
    table.leap(MINUTE)
    assert table.alert("alone", incident=here)["people"] == ["cap"]


@pytest.mark.parametrize("kind", ["no_assignment", "alone"])
def test_a_touch_meant_for_a_freelancers_last_stay_does_not_acknowledge_this_one(table, kind):
    table.follow("nixa")
    table.open("Elm Street")
    table.move("dan", "hot")
    table.leap(MINUTE)
    shown = table.alert(kind)["id"]
    table.move("dan", "cold")
    table.move("dan", "hot")
    table.leap(MINUTE)
    table.do("acknowledge_alert", alert=shown)
    assert not table.alert(kind)["acknowledged"]


def test_someone_alone_outside_who_then_taps_in_at_the_door_is_a_new_alert(table):
    table.follow("nixa")
    table.tap("ann", "hot")
    table.leap(MINUTE)
    table.silence("alone")
    table.tap("ann", "hot", "front-door")
    table.leap(MINUTE)
    assert pick(table.alert("alone"), "text acknowledged") == ("Ann Invented is alone inside", False)


def test_a_crew_that_comes_out_and_goes_back_with_no_radio_is_a_new_alert(table):
    table.follow("nixa")
    table.tap("ann", "hot")
    table.do("change_crew", crew="engine-1", radio=False)
    table.silence("no_radio")
    table.tap("ann", "cold")
    table.tap("ann", "hot")
    assert not table.alert("no_radio")["acknowledged"]


def test_a_crew_that_goes_in_from_rehab_has_no_assignment(table):
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", duty="rehab")
    table.do("log_entry", crew="engine-1")
    table.leap(MINUTE)
    assert table.alert("no_assignment")["crew"] == "engine-1"


def test_someone_not_certified_whose_task_is_interior_is_flagged_as_presumed_inside(table):
    table.tap("rookie", "hot")
    table.do("assign_crew", crew="engine-1", task="Search")
    assert table.texts("uncertified_inside") == ["Rookie Invented is presumed inside and is not certified"]


@pytest.mark.parametrize(
    ("command", "fields"),
    [
        ("assign_crew", {"crew": "engine-1", "duty": "rit"}),
        ("assign_role", {"role": "safety", "person": "rookie"}),
    ],
)
def test_someone_who_may_only_watch_is_flagged_in_the_rit_or_in_a_role(table, command, fields):
    table.tap("rookie", "cold")
    table.do(command, **fields)
    assert table.texts("uncertified_inside") == ["Rookie Invented has an active role and is not certified"]


def test_someone_who_may_only_watch_is_flagged_afresh_on_coming_back_to_the_scene(table):
    table.tap("cap rookie", "cold")
    table.do("assign_crew", crew="engine-1", duty="rit")
    table.silence("uncertified_inside")
    for _ in ("out", "in"):
        table.leap(10)
        table.tap("rookie", "cold")
    assert not table.alert("uncertified_inside")["acknowledged"]
