"""Naming a mayday, sending the RIT, and orders to come out."""

import pytest

from accountability_node.incident.commands import Changed
from tests.support.fireground import HOUR
from tests.support.tabletop import MINUTE, START, pick


def panel(table, **whose):
    (only,) = table.board(**whose)["maydays"]
    return only


def ticked(table):
    return {step["text"]: step["at"] for step in panel(table)["steps"] if step["at"]}


@pytest.fixture
def crews(table):
    table.tap("cap ann", "hot")
    table.tap("lt dan", "cold", "engine-2")
    table.do("assign_crew", crew="engine-1", task="Search", place="Basement")


@pytest.fixture
def mayday(table, crews):
    table.do("declare_mayday", people=["ann"])
    return panel(table)["id"]


def test_the_rit_is_presumed_inside_at_the_last_known_place_and_its_step_is_ticked_once(table, mayday):
    table.do("send_rit", mayday=mayday, crew="engine-2")
    assert pick(table.crew("Engine 2"), "task place") == ("RIT rescue", "Basement")
    assert pick(table.person("dan"), "zone presumed_inside") == ("hot", True)
    assert [pick(each, "id place") for each in panel(table)["rit_sent"]] == [("engine-2", "Basement")]
    table.leap(MINUTE)
    assert len(table.do("send_rit", mayday=mayday, crew="engine-2")) == 1
    assert ticked(table) == {"RIT sent": START}


def test_a_checklist_with_no_rit_step_has_nothing_ticked(table):
    table.follow("madison", mayday_steps=["Priority given"])
    table.tap("lt dan", "cold")
    table.do("declare_mayday")
    table.do("send_rit", mayday=panel(table)["id"], crew="engine-1")
    assert (ticked(table), table.where()) == ({}, {"dan": "hot", "lt": "hot"})


def test_a_crew_whose_members_are_all_missing_has_nobody_to_send(table, mayday):
    table.do("detail_mayday", mayday=mayday, people=["cap"])
    assert table.refusal("send_rit", mayday=mayday, crew="engine-1") == "Engine 1 has nobody to send."


@pytest.mark.parametrize(
    ("kind", "field"), [("send_rit", {"crew": "engine-2"}), ("take_step", {"step": "x"})]
)
def test_a_rescue_is_for_an_open_mayday(table, mayday, kind, field):
    assert table.refusal(kind, mayday="other", **field) == "No mayday 'other' is open."


def test_a_step_is_logged_once(table, mayday):
    table.do("take_step", mayday=mayday, step="RIT sent")
    assert (table.do("take_step", mayday=mayday, step="RIT sent"), ticked(table)) == ([], {"RIT sent": START})


@pytest.mark.parametrize(("steps", "listed"), [(["Announce", "Search"], "Announce; Search"), ([], "none")])
def test_a_step_that_is_not_on_the_checklist_is_refused_with_those_that_are(table, steps, listed):
    table.follow("madison", mayday_steps=steps)
    table.do("declare_mayday")
    refusal = table.refusal("take_step", mayday=panel(table)["id"], step="Ladder")
    assert refusal == f"The checklist has no such step. Its steps: {listed}."


def test_a_new_place_redirects_that_maydays_rit_and_a_new_name_does_not(table, mayday):
    table.do("send_rit", mayday=mayday, crew="engine-2")
    table.do("detail_mayday", mayday=mayday, people=["cap"])
    assert table.crew("Engine 2")["place"] == "Basement"
    table.do("detail_mayday", mayday=mayday, place="Attic")
    assert [table.crew(each)["place"] for each in ("Engine 1", "Engine 2")] == ["Basement", "Attic"]


@pytest.mark.parametrize(("wrong", "left"), [("ann", ["cap"]), ("cap", ["ann"])])
def test_a_wrong_name_comes_off_whenever_it_was_given(table, mayday, wrong, left):
    table.do("detail_mayday", mayday=mayday, people=["cap"])
    table.do("detail_mayday", mayday=mayday, wrongly=[wrong])
    assert (panel(table)["people"], table.missing()) == (left, set(left))


def test_only_someone_who_is_named_can_have_been_named_wrongly(table, mayday):
    refusal = table.refusal("detail_mayday", mayday=mayday, wrongly=["dan"])
    assert refusal == "Not named in this mayday: Dan Invented."


@pytest.mark.parametrize(
    ("out", "inside"),
    [("by an officer since", True), ("by an officer before", False), ("by her own tap", False)],
)
def test_naming_someone_takes_back_only_an_officers_out_since_the_mayday(table, crews, out, inside):
    if out == "by an officer before":
        table.do("log_exit", crew="engine-1")
    table.leap(MINUTE)
    table.do("declare_mayday")
    table.leap(MINUTE)
    if out == "by an officer since":
        table.do("log_exit", crew="engine-1")
    elif out == "by her own tap":
        table.tap("ann", "cold")
    table.do("detail_mayday", mayday=panel(table)["id"], people=["ann"])
    assert table.person("ann")["presumed_inside"] is inside
    assert sum(line["undone"] for line in table.board()["log"]) == inside


@pytest.mark.parametrize("named", ["at once", "later"])
@pytest.mark.parametrize(("hours", "place"), [(0, "Basement"), (7, "")])
def test_a_mayday_takes_its_place_from_another_board_of_the_same_day(table, crews, named, hours, place):
    table.wait(hours * HOUR)
    oak = table.open("Oak Street")
    table.do("declare_mayday", incident=oak, people=["ann"] if named == "at once" else [])
    if named == "later":
        table.do("detail_mayday", incident=oak, mayday=panel(table, incident=oak)["id"], people=["ann"])
    assert panel(table, incident=oak)["place"] == place


def test_a_place_that_was_said_outweighs_another_boards(table, crews):
    oak = table.open("Oak Street")
    table.do("declare_mayday", incident=oak, place="Attic")
    table.do("detail_mayday", incident=oak, mayday=panel(table, incident=oak)["id"], people=["ann"])
    assert panel(table, incident=oak)["place"] == "Attic"


# Orders to come out


def test_ending_the_evacuation_that_was_seen_ends_no_later_one(table, crews):
    table.do("order_evacuation")
    first = table.board()["evacuation_detail"]["id"]
    table.do("order_evacuation")
    with pytest.raises(Changed, match=r"^The evacuation has been ordered again\.$"):
        table.do("end_evacuation", order=first)
    table.do("end_evacuation", order=table.board()["evacuation_detail"]["id"])
    assert not table.board()["evacuation"]


def test_an_evacuation_that_names_neither_of_two_fires_spares_no_rig(table, crews):
    table.do("describe_incident", name="Elm Street")
    table.do("take_unit", incident=table.open("Oak Street"), unit="engine-2")
    table.do("order_evacuation")
    assert [bool(table.node(rig).rig_view().evacuation) for rig in ("engine-1", "engine-2")] == [True, True]


def test_a_withdrawal_that_is_over_cannot_be_acknowledged(table, crews):
    assert table.refusal("acknowledge_withdrawal", crew="engine-1") == "No withdrawal is under way."
    table.do("order_withdrawal")
    (first,) = table.board()["withdrawals"]
    table.do("end_withdrawal")
    table.do("order_withdrawal")
    refusal = table.refusal("acknowledge_withdrawal", crew="engine-1", withdrawal=first["id"])
    assert refusal == "That withdrawal is over."


def test_a_maydays_roll_call_says_why_it_began(table, mayday):
    assert table.board()["roll_call"]["reason"] == "mayday"


def test_an_evacuation_asks_for_the_hot_crew_of_a_rig_on_another_fire_that_is_not_spared(table):
    elm = table.open("Elm Street")
    table.tap("ann", "hot")
    table.leap(MINUTE)
    table.add("engine-2")
    table.do("take_unit", incident=table.open("Oak Street"), unit="engine-2")
    table.tap("dan", "hot", "engine-2")
    table.tap("bob", "cold")
    table.tap("eve", "cold", "engine-2")
    table.do("order_evacuation")
    assert table.unaccounted(incident=elm) == ["ann", "bob", "dan"]


@pytest.mark.parametrize(("hours", "asked"), [(3, ["ann", "cap", "eve"]), (7, ["eve"])])
def test_an_evacuation_from_a_quiet_board_of_today_asks_for_those_hot_on_it(table, crews, hours, asked):
    elm = table.board()["incident"]["id"]
    table.cut_off("engine-1", "engine-2")
    table.wait(hours * HOUR)
    oak = table.open("Oak Street")
    table.tap("eve", "hot", "tower-4")
    table.do("order_evacuation", incident=elm)
    assert table.unaccounted(incident=oak) == asked


def test_a_missing_member_does_not_stop_a_rig_at_another_call_from_being_spared(table, mayday):
    elm = table.board()["incident"]["id"]
    table.do("take_unit", incident=table.open("Oak Street"), unit="engine-2")
    table.do("order_evacuation", incident=elm)
    assert [bool(table.node(rig).rig_view().evacuation) for rig in ("engine-1", "engine-2")] == [True, False]
