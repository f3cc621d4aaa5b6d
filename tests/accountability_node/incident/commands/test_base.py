"""Whom an officer means, and where someone lands whom a command brings onto the scene."""

from dataclasses import replace

import pytest

from accountability_node.roster.member import Member
from tests.support.fireground import HOUR
from tests.support.tabletop import MINUTE, START, pick

RITA = Member("ann", "Rita", "Recruit", tags=("04DD0000000001",))


def give_anns_number_to_rita(table):
    roster = table.node().roster
    roster.edit([replace(roster.member("ann"), id="207")], removed={"ann"}, was={"207": "ann"})
    roster.edit([RITA])


@pytest.mark.parametrize(
    ("kind", "fields"),
    [("add_people", {"members": ["bob"]}), ("move_people", {"people": ["ann"], "zone": "hot"})],
)
def test_a_time_is_given_only_in_amending(table, kind, fields):
    table.tap("ann", "cold")
    refusal = table.refusal(kind, at=table.time(0), reason="by the tags", **fields)
    assert refusal == "`at` is for amending a closed incident. On an open one, use `fix_time` afterwards."


@pytest.mark.parametrize(("left", "lost"), [(False, "Ann Invented"), (True, "Rita Recruit")])
def test_an_id_means_whoever_is_on_the_board_under_it_and_otherwise_its_new_holder(table, left, lost):
    table.tap("ann bob", "cold")
    if left:
        table.move("ann", "off")
    give_anns_number_to_rita(table)
    table.do("declare_mayday", people=["ann"])
    assert table.missing() == {table.id_of(lost)}


def test_a_guest_can_be_added_to_a_crew_by_their_id_on_the_board(table):
    table.tap("ann", "cold")
    table.do("add_people", names=["Vic"])
    table.do("add_people", members=[table.id_of("Vic")], crew="engine-1")
    assert set(table.crews()["Engine 1"]) == {"ann", table.id_of("Vic")}


def test_someone_inside_at_another_fire_of_the_day_is_brought_inside_with_their_clock(table):
    table.tap("ann", "hot")
    table.do("log_entry", people=["ann"])
    table.leap(5 * MINUTE)
    oak = table.open("Oak Street")
    table.do("add_people", incident=oak, members=["ann"])
    assert pick(table.person("ann", incident=oak), "on_scene inside inside_since") == (True, True, START)


@pytest.mark.parametrize(("rig_is_here", "unit"), [(False, None), (True, "engine-1")])
def test_someone_left_inside_on_another_day_comes_cold_and_on_their_rig_only_if_it_is_here(
    table, rig_is_here, unit
):
    table.tap("ann", "hot")
    table.do("log_entry", people=["ann"])
    table.wait(7 * HOUR)
    oak = table.open("Oak Street")
    if rig_is_here:
        table.tap("bob", "cold")
    table.do("add_people", incident=oak, members=["ann"])
    assert pick(table.person("ann", incident=oak), "zone inside hot_since unit") == (
        "cold",
        False,
        None,
        unit,
    )


def test_someone_left_hot_on_another_day_who_is_moved_to_hot_starts_a_new_clock(table):
    table.tap("ann", "hot")
    table.wait(7 * HOUR)
    oak = table.open("Oak Street")
    table.move("ann", "hot", incident=oak)
    assert table.person("ann", incident=oak)["hot_since"] == table.now


def test_someone_left_hot_on_this_same_incident_stays_hot_when_confirmed(table):
    elm = table.open("Elm Street")
    table.tap("ann", "hot")
    table.wait(7 * HOUR)
    table.do("add_people", incident=elm, members=["ann"])
    assert table.person("ann", incident=elm)["zone"] == "hot"


def test_someone_whom_an_officer_has_here_stays_whichever_fire_their_waiting_rig_gets(table):
    elm, oak = table.open("Elm Street"), table.open("Oak Street")
    table.tap("ann bob", "cold")
    table.move("ann", "cold", incident=elm)
    table.move("ann", "hot", incident=elm)
    table.do("take_unit", incident=oak, unit="engine-1")
    assert (table.where(incident=elm), table.where(incident=oak)) == ({"ann": "hot"}, {"bob": "cold"})
