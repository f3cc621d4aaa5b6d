"""What a rig leaves behind at its last call, and when its going tells two calls apart."""

import pytest

from tests.support.tabletop import MINUTE

HOUR = 60 * MINUTE


def incidents(table, on="command"):
    return {each["id"] for each in table.board(on)["incidents"]}


@pytest.mark.parametrize(
    ("there", "here", "count"),
    [("press", "press", 2), ("tag out", "press", 2), ("tap", "press", 1), ("press", "tap", 1)],
)
def test_after_an_hour_out_of_range_only_a_press_at_both_ends_makes_two_calls(table, there, here, count):
    table.tap("ann", "cold")
    table.arrive("engine-2", "tower-4")
    table.leave("tower-4")
    table.leap(10)
    if there == "press":
        table.arrive("engine-1")
    elif there == "tag out":
        table.tap("ann", "cold")
    table.cut_off("engine-1")
    for who in ("dan", "eve"):
        table.leap(40 * MINUTE)
        table.tap(who, "cold", "engine-2")
    if here == "press":
        table.arrive("engine-1")
    table.tap("bob", "cold")
    table.heal()
    table.wait()
    assert len(incidents(table)) == count


def test_a_rig_that_left_the_scene_and_is_next_tapped_out_of_range_is_at_another_call(table):
    table.tap("dan", "cold", "engine-2")
    table.tap("ann", "cold")
    table.leave()
    table.cut_off("engine-1")
    table.leap(10 * MINUTE)
    table.tap("bob", "cold")
    table.heal()
    table.wait()
    assert len(incidents(table)) == 2


@pytest.mark.parametrize(("off_for", "count"), [(MINUTE, 1), (10 * MINUTE, 2)])
def test_a_press_after_a_restart_is_another_call_only_if_there_was_time_to_drive(fireground, off_for, count):
    fire = fireground(rigs=["engine-1"])
    fire.node("engine-1").arrive()
    fire.tap("ann", "cold")
    fire.do("set_strategy", strategy="offensive")
    fire.leap(10 * MINUTE)
    fire.cut_off("engine-1")
    fire.leap(off_for)
    fire.do("set_strategy", strategy="defensive")
    fire.reboot("engine-1", "stopped")
    fire.node("engine-1").arrive()
    fire.heal(10)
    assert len(incidents(fire)) == count


def test_a_rigs_reaching_the_next_call_does_not_revive_the_last(table):
    first = table.open("Elm Street")
    table.tap("ann", "cold")
    table.leap(2 * HOUR)
    table.arrive("engine-1")
    assert not table.board(incident=first)["incident"]["under_way"]
    assert table.on_scene(incident=first) == []
    assert table.log()[-1] == "Incident opened"


def test_a_waiting_rig_joins_the_fire_that_its_two_turn_out_to_be(table):
    elm, oak = table.open("Elm Street"), table.open("Oak Street")
    table.tap("ann", "cold")
    table.do("merge_incidents", incident=elm, other=oak)
    table.wait()
    assert (incidents(table), table.on_scene()) == ({elm}, ["engine-1"])


@pytest.mark.parametrize(("tagged", "own"), [("aboard", 1), ("in and out", 1), ("nobody", 0)])
def test_a_rig_that_nobody_chose_is_owed_an_incident_if_it_brought_anyone(table, tagged, own):
    table.follow("nixa" if tagged == "aboard" else "madison")
    fires = {table.open("Elm Street"), table.open("Oak Street")}
    if tagged == "aboard":
        table.tap("ann", "cold")
    table.arrive("engine-1")
    for _ in range(2 * (tagged == "in and out")):
        table.tap("ann", "cold")
        table.leap(MINUTE)
    table.cut_off("engine-1")
    table.leap(2 * HOUR)
    today = table.node("engine-1").arrive().incident
    assert len(incidents(table, "engine-1") - fires - {today}) == own


def test_a_rider_who_goes_on_to_the_next_call_is_no_longer_on_the_last(table):
    table.follow("nixa")
    table.arrive("engine-1")
    first = table.board()["incident"]["id"]
    table.tap("ann", "cold")
    table.leap(2 * HOUR)
    table.arrive("engine-1")
    (second,) = incidents(table) - {first}
    assert (table.where(incident=first), table.where(incident=second)) == ({}, {"ann": "cold"})
