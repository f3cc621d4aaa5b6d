"""The two out, the RIT and the officers that a profile requires."""

import pytest

from tests.support.tabletop import MINUTE

ENTRY_CONTROL = {"role": "accountability", "title": "Entry Control Officer", "per": "point"}
EACH_PLACE = {"role": "division", "per": "place"}


def go_in(table, people="ann", **where):
    table.tap(people, "hot")
    table.do("log_entry", people=people.split(), **where)


def work_at(table, place, people="ann", rig="engine-1"):
    table.tap(people, "hot", rig)
    table.do("assign_crew", crew=rig, task="Exposures", place=place)


def vacant(table):
    return sorted(alert["place"] or "" for alert in table.alerts("no_officer"))


# Two out


def one_must_stand_by(table, who, zone="cold", **rule):
    table.follow("madison", stand_by={"outside": 1} | rule)
    go_in(table)
    table.tap(who, zone, "engine-2")
    table.leap(MINUTE)


def covered(table):
    return not table.alerts("no_two_out")


@pytest.mark.parametrize(
    ("who", "zone", "duty", "counts"),
    [
        ("eng", "cold", "staging", False),
        ("eng", "cold", "rit", True),
        ("eng", "hot", "staging", True),
        ("dan", "cold", "staging", True),
    ],
)
def test_an_engineer_is_at_the_pump_unless_hot_or_in_the_rit(table, who, zone, duty, counts):
    one_must_stand_by(table, who, zone, not_counted=["operator"])
    table.do("assign_crew", crew="engine-2", duty=duty)
    assert covered(table) == counts


@pytest.mark.parametrize(
    ("post", "role", "counts"),
    [("commander", "commander", False), ("commander", "safety", True), ("staff", "safety", False)],
)
def test_the_holder_of_a_post_that_the_profile_names_does_not_stand_by(table, post, role, counts):
    one_must_stand_by(table, "dan", not_counted=[post])
    assert covered(table)
    table.do("assign_role", role=role, person="dan")
    assert covered(table) == counts


def test_the_commander_stands_by_where_one_may_double(table):
    one_must_stand_by(table, "dan", not_counted=["commander"], may_double=1)
    table.do("assign_role", role="commander", person="dan")
    assert covered(table)


@pytest.mark.parametrize("zone", ["hot", "cold"])
def test_a_profile_can_count_only_those_who_stand_by_in_the_hot_zone(table, zone):
    one_must_stand_by(table, "dan", zone, where="hot_zone")
    assert covered(table) == (zone == "hot")


@pytest.mark.parametrize(("task", "counts"), [("Search", False), ("Water supply", True)])
def test_a_crew_that_has_been_given_interior_work_no_longer_stands_by(table, task, counts):
    one_must_stand_by(table, "dan")
    table.do("assign_crew", crew="engine-2", task=task)
    assert covered(table) == counts


def test_a_rescue_exception_admits_nobody_after_its_five_minutes(table):
    table.open("Elm Street")
    table.do("log_rescue_exception", reason="a child at the window")
    table.leap(5 * MINUTE + 1)
    go_in(table)
    table.leap(MINUTE)
    assert not covered(table)


# The RIT


def a_rit_at(table, place, people="lt dan", rig="engine-2"):
    table.tap(people, "cold", rig)
    table.do("assign_crew", crew=rig, duty="rit", place=place)


def test_one_point_of_entry_owes_no_rit_before_enough_are_at_work(table):
    table.follow("madison", stand_by={"rit_from": 7, "rit_at_each_point": True})
    go_in(table, point="Front")
    table.leap(MINUTE)
    assert not table.alerts("no_rit")
    go_in(table, "bob", point="Rear")
    table.leap(MINUTE)
    assert table.alerts("no_rit")


def test_a_rit_covers_the_only_point_of_entry_from_anywhere(table):
    table.follow("madison", stand_by={"rit_at_each_point": True})
    go_in(table, point="Front")
    a_rit_at(table, "Side C")
    table.leap(MINUTE)
    assert not table.alerts("no_rit")


def test_each_point_with_no_rit_has_its_own_alert_from_the_first_entry_there(table):
    table.follow("madison", stand_by={"rit_at_each_point": True})
    go_in(table, point="Front")
    go_in(table, "bob", point="Rear")
    a_rit_at(table, "Side C")
    table.leap(MINUTE)
    go_in(table, "cat", point="Rear")
    ids = {alert["place"]: alert["id"] for alert in table.alerts("no_rit")}
    table.do("acknowledge_alert", alert=ids["Front"])
    assert {alert["place"]: alert["acknowledged"] for alert in table.alerts("no_rit")} == {
        "Front": True,
        "Rear": False,
    }


def test_every_rit_that_is_short_or_has_gone_in_is_named(table):
    go_in(table)
    a_rit_at(table, "Front", "dan")
    a_rit_at(table, "Rear", "eve", "engine-3")
    table.leap(MINUTE)
    assert "Engine 2 and Engine 3, the RIT, lacks two members" in table.alert("no_rit")["text"]
    table.do("log_entry", people=["dan", "eve"])
    assert table.texts("no_rit") == ["The RIT, Engine 2 and Engine 3, has gone in. Assign its backup"]


# Officers


@pytest.mark.parametrize(
    ("zone", "working_fire", "due"), [("hot", False, True), ("cold", True, True), ("cold", False, False)]
)
def test_a_safety_officer_is_due_at_a_working_fire_or_with_anyone_hot(table, zone, working_fire, due):
    table.follow("madison", safety_officer_min=10)
    table.tap("ann", zone)
    if working_fire:
        table.do("declare_working_fire")
    table.leap(10 * MINUTE - 1)
    assert not table.alerts("no_safety_officer")
    table.leap(1)
    assert [alert["role"] for alert in table.alerts("no_safety_officer")] == ["safety"] * due
    table.do("assign_role", role="safety", person="chief")
    assert not table.alerts("no_safety_officer")


@pytest.mark.parametrize(("counts_from", "minute"), [("dispatch", 10), ("hot", 12), ("work", 14)])
def test_an_officer_is_due_from_dispatch_the_first_hot_tap_or_the_first_work(table, counts_from, minute):
    table.follow("madison", roles=[{"role": "operations", "after_min": 10, "counts_from": counts_from}])
    table.tap("ann", "cold")
    table.leap(2 * MINUTE)
    table.tap("ann", "hot")
    table.leap(2 * MINUTE)
    table.tap("ann bob", "hot")
    table.do("log_entry", crew="engine-1")
    table.leap((minute - 4) * MINUTE - 1)
    assert vacant(table) == []
    table.leap(1)
    assert vacant(table) == [""]


@pytest.mark.parametrize(("counts_from", "due"), [("dispatch", True), ("hot", False)])
def test_only_an_officer_counted_from_dispatch_is_due_with_nobody_hot(table, counts_from, due):
    table.follow("madison", roles=[{"role": "operations", "counts_from": counts_from}])
    table.tap("ann", "cold")
    assert bool(vacant(table)) == due


def test_the_incidents_own_officer_keeps_the_only_point_of_entry_but_not_two(table):
    table.follow("madison", roles=[ENTRY_CONTROL])
    go_in(table, point="Front")
    table.do("assign_role", role="accountability", person="chief")
    assert vacant(table) == []
    go_in(table, "bob", point="Rear")
    assert vacant(table) == ["Front", "Rear"]


def test_an_entry_at_no_named_point_needs_an_officer_only_until_a_point_is_known(table):
    table.follow("madison", roles=[ENTRY_CONTROL])
    go_in(table)
    assert table.texts("no_officer") == ["There is no Entry Control Officer"]
    go_in(table, "bob", point="Rear")
    assert vacant(table) == ["Rear"]


def test_each_vacant_role_at_each_place_is_acknowledged_by_itself(table):
    table.follow("madison", roles=[EACH_PLACE, {"role": "safety", "per": "place"}])
    work_at(table, "Side B")
    work_at(table, "Side C", "dan", "engine-2")
    table.do("acknowledge_alert", alert=table.alerts("no_officer")[0]["id"])
    assert sorted(alert["acknowledged"] for alert in table.alerts("no_officer")) == [False] * 3 + [True]


@pytest.mark.parametrize(
    ("rule", "place", "holds"),
    [
        (EACH_PLACE, "Side B", False),
        (EACH_PLACE | {"places": ["Rehab"]}, "Rehab", True),
        ({"role": "safety"}, "", True),
    ],
)
def test_nobody_runs_a_place_from_rehab_but_rehab_itself(table, rule, place, holds):
    table.follow("madison", roles=[rule])
    work_at(table, "Side B")
    table.tap("lt", "cold", "engine-2")
    table.do("assign_role", role=rule["role"], place=place, person="lt")
    assert vacant(table) == []
    table.do("assign_crew", crew="engine-2", duty="rehab")
    assert vacant(table) == ([] if holds else [place])


def test_staging_needs_no_officer_unless_the_profile_lists_it(table):
    table.follow("madison", roles=[EACH_PLACE])
    table.tap("ann", "hot")
    table.do("assign_crew", crew="engine-1", duty="staging")
    assert vacant(table) == []


def test_two_crews_are_at_one_place_however_it_was_spelt(table):
    table.follow("madison", roles=[EACH_PLACE | {"from_crews": 2}])
    work_at(table, "Side B")
    work_at(table, "side b", "dan", "engine-2")
    assert vacant(table) == ["Side B"]


def test_a_places_minutes_run_from_when_the_crew_was_sent_there(table):
    table.follow("madison", roles=[EACH_PLACE | {"after_min": 2}])
    table.tap("ann", "hot")
    table.leap(5 * MINUTE)
    table.do("assign_crew", crew="engine-1", task="Exposures", place="Side B")
    table.leap(2 * MINUTE - 1)
    assert vacant(table) == []
    table.leap(1)
    assert vacant(table) == ["Side B"]


def test_a_places_minutes_run_from_the_first_hot_tap_of_a_crew_that_was_sent_from_the_cold_zone(table):
    table.follow("madison", roles=[EACH_PLACE | {"after_min": 2}])
    table.tap("ann bob", "cold")
    table.do("assign_crew", crew="engine-1", task="Exposures", place="Side B")
    table.leap(5 * MINUTE)
    table.tap("ann", "hot")
    table.leap(2 * MINUTE - 1)
    table.tap("ann bob", "hot")
    assert vacant(table) == []
    table.leap(1)
    assert vacant(table) == ["Side B"]
