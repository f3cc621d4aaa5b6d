"""An officer says which incident a rig is at."""

import pytest

from tests.support.fireground import HOUR
from tests.support.tabletop import MINUTE, pick


def beside(table, incident):
    (other,) = {each["id"] for each in table.board()["incidents"]} - {incident}
    return other


def sounding(table, *rigs):
    return [rig for rig in rigs if table.node(rig).rig_view().evacuation]


@pytest.fixture
def elm(table):
    elm = table.open("Elm Street")
    table.tap("cap ann", "hot")
    table.tap("lt dan", "hot", "engine-2")
    return elm


@pytest.mark.parametrize("since_arrival", [False, True])
def test_a_rigs_earlier_taps_go_with_it_only_since_arrival(table, elm, since_arrival):
    oak = table.open("Oak Street")
    table.do("take_unit", incident=oak, unit="engine-2", since_arrival=since_arrival)
    tap = "Dan Invented tagged in at Engine 2: Hot"
    assert [tap in table.log(incident=each) for each in (oak, elm)] == [since_arrival, not since_arrival]


def test_saying_that_a_rig_is_where_it_is_moves_nobody_and_is_logged_once(table, elm):
    before = table.board()["people"]
    assert len(table.do("take_unit", unit="engine-2")) == 1
    assert table.do("take_unit", unit="engine-2") == []
    assert table.board()["people"] == before


def test_beside_another_fire_the_officer_can_say_so_again(table, elm):
    table.do("take_unit", unit="engine-2")
    table.open("Oak Street")
    assert len(table.do("take_unit", incident=elm, unit="engine-2")) == 1


def test_a_waiting_rig_is_taken_with_the_taps_that_it_has_had(table):
    elm, _ = table.open("Elm Street"), table.open("Oak Street")
    table.tap("ann", "hot")
    table.do("take_unit", incident=elm, unit="engine-1")
    assert pick(table.unit("engine-1", incident=elm), "on_scene unassigned") == (True, False)
    assert "Ann Invented tagged in at Engine 1: Hot" in table.log(incident=elm)


def test_a_waiting_rig_that_is_at_another_call_gets_an_incident_of_its_own(table):
    fires = {elm := table.open("Elm Street"), table.open("Oak Street")}
    table.tap("ann", "hot")
    table.do("detach_unit", incident=elm, unit="engine-1")
    (own,) = {each["id"] for each in table.board()["incidents"]} - fires
    assert (table.on_scene(incident=own), table.where(incident=own)) == (["engine-1"], {"ann": "hot"})


@pytest.mark.parametrize("way", ["take", "detach"])
def test_a_rig_at_another_call_is_spared_this_ones_evacuation(table, elm, way):
    if way == "take":
        table.do("take_unit", incident=table.open("Oak Street"), unit="engine-2")
    else:
        table.do("detach_unit", unit="engine-2")
    table.do("order_evacuation", incident=elm)
    assert sounding(table, "engine-1", "engine-2") == ["engine-1"]
    assert table.unaccounted(incident=elm) == ["ann", "cap"]


def test_a_detached_rig_is_not_merged_back_and_its_next_taps_are_its_own(table, elm):
    table.do("detach_unit", unit="engine-2")
    table.wait(MINUTE)
    table.tap("eve", "cold", "engine-2")
    assert table.where(incident=beside(table, elm)) == {"dan": "hot", "eve": "cold", "lt": "hot"}
    assert table.where(incident=elm) == {"ann": "hot", "cap": "hot"}
    assert any("Engine 2" in line for line in table.log(incident=elm))


def test_people_whom_an_officer_had_logged_in_are_still_inside_once_detached(table, elm):
    table.do("log_entry", crew="engine-2")
    table.do("detach_unit", unit="engine-2")
    assert table.where(incident=beside(table, elm)) == {"dan": "inside", "lt": "inside"}


@pytest.mark.parametrize("unit", ["tower-4", "engine-2"], ids=["unheard of", "at another fire"])
def test_only_a_rig_of_this_incident_is_detached(table, elm, unit):
    table.do("take_unit", incident=table.open("Oak Street"), unit="engine-2")
    assert table.refusal("detach_unit", incident=elm, unit=unit) == f"No rig '{unit}' is on this incident."


def test_detaching_a_rig_that_was_merged_in_gives_it_back_its_own_incident(table):
    table.add("engine-1")
    table.add("engine-2")
    table.cut_off("engine-2")
    elm = table.open("Elm Street")
    table.tap("ann", "hot")
    table.wait(MINUTE)
    table.tap("dan", "hot", "engine-2")
    own = table.board(on="engine-2")["incident"]["id"]
    table.heal()
    table.wait()
    assert table.on_scene() == ["engine-1", "engine-2"]
    table.do("detach_unit", unit="engine-2")
    table.wait()
    assert (beside(table, elm), table.where(incident=own)) == (own, {"dan": "hot"})
    table.do("order_evacuation", incident=elm)
    assert sounding(table, "engine-1", "engine-2") == ["engine-1"]


def test_the_commander_stays_when_the_rig_at_which_he_tagged_in_is_taken(table, elm):
    table.tap("chief", "cold", "engine-2")
    table.do("assign_role", role="commander", person="chief")
    oak = table.open("Oak Street")
    table.do("take_unit", incident=oak, unit="engine-2")
    assert table.where(incident=elm) == {"ann": "hot", "cap": "hot", "chief": "cold"}
    assert table.where(incident=oak) == {"dan": "hot", "lt": "hot"}


def test_taking_a_rig_leaves_the_people_whom_it_left_over_at_its_last_call(table, elm):
    table.wait(7 * HOUR)
    oak = table.open("Oak Street")
    table.do("take_unit", incident=oak, unit="engine-2")
    assert (table.on_scene(incident=oak), table.where(incident=oak)) == (["engine-2"], {})


def test_a_waiting_rig_can_be_sent_home(table):
    elm, _ = table.open("Elm Street"), table.open("Oak Street")
    table.arrive("engine-1")
    table.do("release_unit", incident=elm, unit="engine-1")
    assert pick(table.unit("engine-1"), "on_scene unassigned") == (False, False)


def test_an_officer_who_releases_a_rig_sends_home_its_role_holders_but_not_the_commander(table):
    table.tap("chief cap", "cold")
    table.do("assign_role", role="commander", person="chief")
    table.do("assign_role", role="safety", person="cap")
    table.move("cap", "hot")
    refusal = table.refusal("release_unit", unit="engine-1")
    assert refusal == "Engine 1 cannot be released. Still in the Hot Zone: Cap Invented."
    table.move("cap", "cold")
    table.do("release_unit", unit="engine-1")
    assert table.where() == {"chief": "cold"}
