"""Rigs and people that a board mentions although they are on another incident. See docs/turnouts.md."""

import pytest

from accountability_node.incident.events import IncidentsMerged
from tests.support.fireground import HOUR
from tests.support.tabletop import MINUTE


def asked_about(table, incident, **whose):
    return {each["unit"] for each in table.alerts("unassigned", incident=incident, **whose)}


def own_call(table, rig, who, reader):
    """Out of range, the rig opens an incident of its own."""
    table.cut_off(rig)
    table.tap(who, reader, rig)


def at_work(table):
    table.tap("dan", "cold", "engine-2")
    table.tap("eve", "hot", "engine-2")


@pytest.mark.parametrize(
    ("seconds", "then", "listed"),
    [
        (29, None, {"eve"}),
        (30, None, {"dan", "eve"}),
        (30, "a rig comes here", {"eve"}),
        (29, "a tap there", {"dan", "eve"}),
        (0, None, {"eve"}),
    ],
)
def test_a_plainly_second_call_lists_only_the_hot_people_of_the_first(table, seconds, then, listed):
    at_work(table)
    table.leap(seconds)
    here = table.open("Elm Street")
    table.leap(10)
    if then == "a rig comes here":
        table.add("engine-1")
        table.do("take_unit", incident=here, unit="engine-1")
    elif then:
        table.tap("eve", "hot", "engine-2")
    assert (asked_about(table, here), set(table.where(incident=here))) == ({"engine-2"}, listed)


def test_a_call_opened_beside_one_that_an_officer_has_run_lists_only_its_hot_people(table):
    table.tap("dan", "cold", "engine-2")
    table.do("assign_crew", crew="engine-2", task="Water supply")
    table.leap(10 * MINUTE)
    table.tap("eve", "hot", "engine-2")
    table.leap(MINUTE)
    assert table.where(incident=table.open("Elm Street")) == {"eve": "hot"}


def test_dispatch_hears_a_whole_county_and_asks_about_no_rig(table):
    table.add("county", role="dispatch")
    at_work(table)
    assert asked_about(table, table.open("Elm Street"), on="county") == set()


def test_an_incident_that_is_over_asks_about_no_rig(table):
    old = table.open("Last week")
    table.leap(2 * HOUR)
    at_work(table)
    table.open("Elm Street")
    assert asked_about(table, old) == set()


def test_a_rig_that_was_never_in_range_is_not_asked_about(table):
    table.mute("engine-2")
    at_work(table)
    assert asked_about(table, table.open("Elm Street")) == set()


@pytest.mark.parametrize(
    ("silent_for", "crewed", "asked"), [(MINUTE, False, False), (MINUTE, True, True), (0, False, True)]
)
def test_a_silent_rig_is_asked_about_unless_it_is_empty_and_left_before_this_call(
    table, silent_for, crewed, asked
):
    at_work(table) if crewed else table.arrive("engine-2")
    table.cut_off("engine-2")
    table.leap(silent_for)
    here = table.open("Elm Street")
    table.leap(MINUTE)
    assert bool(asked_about(table, here)) == asked


@pytest.fixture
def parted(table):
    """Engine 1's incident, from which Engine 2's was parted again after they merged."""
    table.tap("ann", "hot")
    here = table.board()["incident"]["id"]
    table.leap(10)
    own_call(table, "engine-2", "dan", "hot")
    table.heal()
    table.wait(10)
    table.tap("dan", "hot", "engine-2")
    table.leap(10)
    table.undo(*(each.id for each in table.node().store.ledger.every(IncidentsMerged)))
    table.leap(10)
    return here


def test_undoing_a_merge_answers_for_each_rig_until_it_taps_again(table, parted):
    assert asked_about(table, parted) == set()
    table.tap("eve", "hot", "engine-2")
    assert asked_about(table, parted) == {"engine-2"}


def test_undoing_a_merge_answers_nothing_for_a_third_incident(table, parted):
    assert "engine-2" in asked_about(table, table.open("Elm Street"))


@pytest.mark.parametrize(("here", "stray"), [("cold", True), ("hot", False)])
def test_someone_who_is_here_is_shown_as_another_rig_has_them_only_if_that_is_graver(table, here, stray):
    table.tap("ann", here)
    incident = table.board()["incident"]["id"]
    own_call(table, "engine-2", "ann", "hot")
    table.heal()
    assert (table.where(incident=incident), table.person("ann", incident=incident)["unassigned"]) == (
        {"ann": "hot"},
        stray,
    )


@pytest.mark.parametrize("readers", [("hot", "cold"), ("cold", "hot")])
def test_someone_whom_two_other_rigs_have_is_shown_in_the_greater_danger(table, readers):
    here = table.open("Elm Street")
    for rig, reader in zip(("engine-1", "engine-2"), readers, strict=True):
        own_call(table, rig, "ann", reader)
    table.heal()
    assert table.where(incident=here) == {"ann": "hot"}


def test_a_stray_runs_out_of_air_on_this_board_too(table):
    table.tap("dan", "hot", "door")
    here = table.open("Elm Street")
    table.leap(21 * MINUTE)
    assert table.alert("air_overdue", incident=here)["people"] == ["dan"]


@pytest.mark.parametrize(("gap", "listed"), [(2 * HOUR, {"ann", "bob"}), (2 * HOUR + 1, {"bob"})])
def test_someone_left_hot_is_listed_after_a_lull_of_up_to_two_hours(table, gap, listed):
    for name in ("Monday", "Tuesday", "Wednesday"):
        table.open(name)
        table.leap(3 * HOUR)
    table.tap("ann", "hot")
    table.leap(gap)
    table.tap("bob", "cold")
    assert set(table.where()) == listed


def test_someone_left_hot_is_listed_at_their_rig_s_next_call_while_the_last_is_under_way(table):
    table.arrive("engine-1")
    table.tap("ann", "hot")
    table.leap(10 * MINUTE)
    here = table.open("Elm Street")
    table.arrive("engine-1")
    assert table.person("ann", incident=here)["left_over"]
