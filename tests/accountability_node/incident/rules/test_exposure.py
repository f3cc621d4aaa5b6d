"""The safety rules work from Hot taps and assignments, with no IN."""

import pytest

from tests.support.tabletop import MINUTE, START, pick


def attack(table, people="cap ann bob", rig="engine-1", place="Basement", task="Fire attack"):
    table.tap(people, "hot", rig)
    table.do("assign_crew", crew=rig, task=task, place=place)


def kinds(table):
    return {alert["kind"] for alert in table.board()["alerts"]}


@pytest.mark.parametrize(
    ("task", "place", "presumed"),
    [
        ("Fire attack", "Basement", True),
        ("Search", "", True),
        ("", "floor 12", True),
        ("Water supply", "Floor 1", True),
        ("Search", "Apartment 4", True),
        ("Fire attack", "Side B", False),
        ("Exterior attack", "", False),
        ("Ventilation", "Roof", False),
        ("Water supply", "", False),
    ],
)
def test_an_interior_assignment_presumes_a_hot_crew_inside(table, task, place, presumed):
    attack(table, task=task, place=place)
    table.tap("cat", "cold")
    assert pick(table.person("ann"), "presumed_inside inside") == (presumed, False)
    assert table.person("ann")["aloft"] == (place == "Roof")
    assert not table.person("cat")["presumed_inside"]


@pytest.mark.parametrize("assigned_first", [True, False])
def test_the_air_runs_from_the_later_of_the_tap_and_the_assignment(table, assigned_first):
    table.tap("cap ann", "cold" if assigned_first else "hot")
    if assigned_first:
        table.do("assign_crew", crew="engine-1", task="Search")
    table.wait(5 * MINUTE)
    table.tap("cap ann", "hot") if assigned_first else table.do("assign_crew", crew="engine-1", task="Search")
    assert pick(table.person("ann"), "inside_since air_overdue_at") == (START + 300, START + 1500)
    table.wait(15 * MINUTE)
    assert table.texts("air_low") == [
        "Air is running low: Engine 1, Ann Invented, Cap Invented (presumed inside)"
    ]
    table.wait(5 * MINUTE)
    table.do("order_evacuation")
    assert (table.alert("air_overdue")["sounds"], table.board()["evacuation_detail"]["inside"]) == (
        True,
        ["ann", "cap"],
    )


@pytest.mark.parametrize("how", ["a Cold tap", "OUT", "OUT at a door"])
def test_only_out_or_a_cold_tap_ends_a_presumption(table, how):
    attack(table)
    table.wait(MINUTE)
    table.do("assign_crew", crew="engine-1", duty="rehab")
    table.tap("ann", "hot")
    assert table.person("ann")["presumed_inside"]
    if how == "OUT":
        table.do("log_exit", crew="engine-1")
    else:
        table.tap("ann", "cold", "door" if "door" in how else "engine-1")
    assert pick(table.person("ann"), "presumed_inside inside_since") == (False, None)


def test_after_out_a_new_assignment_or_a_new_hot_tap_starts_a_new_clock(table):
    attack(table)
    table.wait(10 * MINUTE)
    table.do("log_exit", crew="engine-1")
    table.tap("bob", "cold")
    table.wait(5 * MINUTE)
    table.tap("bob", "hot")
    assert [table.person(each)["inside_since"] for each in ("ann", "bob")] == [None, table.now]
    table.wait(MINUTE)
    table.do("assign_crew", crew="engine-1", task="Overhaul")
    assert table.person("ann")["inside_since"] == table.now


def test_undoing_an_out_puts_the_presumed_clock_back(table):
    attack(table)
    table.wait(10 * MINUTE)
    table.undo(*table.do("log_exit", crew="engine-1"))
    assert pick(table.person("ann"), "presumed_inside inside_since") == (True, START)


@pytest.mark.parametrize("by", ["officer", "door"])
@pytest.mark.parametrize(("minutes", "since"), [(2, 120), (12, 0)])
def test_a_prompt_in_makes_the_clock_exact_and_a_late_one_does_not_reset_it(table, by, minutes, since):
    attack(table)
    table.wait(minutes * MINUTE)
    table.do("log_entry", crew="engine-1") if by == "officer" else table.tap("ann", "hot", "door")
    ann = table.person("ann")
    assert pick(ann, "inside presumed_inside inside_since") == (True, False, START + since)
    assert ann["entered_at"] == (None if since else table.now)


def test_an_officer_restarts_a_clock_only_aloud_and_never_a_missing_person_s(table):
    attack(table)
    table.wait(12 * MINUTE)
    table.do("log_entry", people=["ann"], restart=True)
    assert (table.person("ann")["inside_since"], table.log()[0]) == (
        table.now,
        "Ann Invented is inside, with the clock started afresh",
    )
    table.do("report_missing", people=["bob"])
    assert "Bob Invented" in table.refusal("log_entry", crew="engine-1", restart=True)


@pytest.mark.parametrize(
    ("others", "raised"),
    [
        (None, True),
        ({"task": "Ventilation", "place": "Roof"}, True),
        ({"task": "Search", "place": "Floor 2"}, True),
        ({"duty": "rehab"}, True),
        ({"task": "Water supply"}, False),
        ({"duty": "rit"}, False),
    ],
)
@pytest.mark.parametrize("zone", ["hot", "cold"])
def test_two_out_are_only_those_who_can_come_at_once(table, others, raised, zone):
    attack(table)
    if others:
        table.tap("lt dan", zone, "engine-2")
        table.do("assign_crew", crew="engine-2", **others)
    table.wait(MINUTE)
    assert ("no_two_out" in kinds(table)) == raised


@pytest.mark.parametrize(("sop", "alarm"), [("madison", False), ("nixa", True)])
def test_hot_on_no_assignment_has_a_limit_where_it_means_at_work(table, sop, alarm):
    table.follow(sop)
    table.tap("cap ann", "hot")
    table.wait(30 * MINUTE)
    assert ("air_overdue" in kinds(table), "no_rit" in kinds(table)) == (alarm, alarm)
    table.do("order_evacuation")
    assert (
        table.alert("evacuation")["people"]
        == table.board()["evacuation_detail"]["hot_people"]
        == ["ann", "cap"]
    )


def test_madison_s_staging_is_quiet_and_its_work_asks_for_a_hot_zone_accountability_officer(table):
    table.tap("ann bob cat", "cold")
    for person in ("ann", "bob"):
        table.tap(person, "hot")
        table.wait(4 * MINUTE)
        assert kinds(table) == set()
    table.do("assign_crew", crew="engine-1", task="Exposures")
    table.wait(13 * MINUTE)
    assert {"no_officer", "no_leader", "crew_split"} <= kinds(table) and "no_safety_officer" not in kinds(
        table
    )
    table.do("assign_role", role=table.alert("no_officer")["role"], person="chief")
    assert "no_officer" not in kinds(table)


def test_madison_lets_an_untrained_member_watch_and_no_more(table):
    table.tap("lt rookie", "cold", "engine-2")
    assert kinds(table) == set()
    table.do("assign_crew", crew="engine-2", task="Water supply")
    assert table.alert("uncertified_inside")["people"] == ["rookie"]


def test_a_hot_tap_after_out_is_a_new_entry(table):
    attack(table)
    table.do("log_exit", crew="engine-1")
    table.wait(5 * MINUTE)
    table.tap("ann", "hot")
    assert pick(table.person("ann"), "presumed_inside inside_since") == (True, table.now)


def test_a_crew_that_taps_hot_from_rehab_is_at_work_on_no_assignment(table):
    table.follow("nixa")
    table.tap("cap ann", "cold")
    table.arrive("engine-1")
    table.do("assign_crew", crew="engine-1", duty="rehab")
    table.wait(10)
    table.tap("cap ann", "hot")
    table.wait(30 * MINUTE)
    assert {"no_assignment", "air_overdue"} <= kinds(table)


def test_a_late_assignment_does_not_put_off_the_alarm_of_a_crew_already_at_work(table):
    table.follow("nixa")
    table.tap("cap ann", "hot")
    table.wait(25 * MINUTE)
    table.do("assign_crew", crew="engine-1", task="Search")
    assert table.person("ann")["air_overdue_at"] == START + 30 * MINUTE


def test_a_roof_crew_is_up_there_until_it_comes_down_whatever_it_is_assigned(table):
    attack(table)
    attack(table, "lt dan", "engine-2", "Roof", "Ventilation")
    table.do("assign_crew", crew="engine-2", duty="rit")
    table.do("order_evacuation")
    table.wait(2 * MINUTE)
    assert ("dan" in table.alert("still_inside")["people"], "no_rit" in kinds(table)) == (True, True)
    assert table.texts("evacuation") == ["EVACUATE: 3 still inside, 2 on the roof, 5 in the Hot Zone"]
    table.do("log_exit", crew="engine-2")
    assert "no_rit" not in kinds(table)


def test_a_member_left_on_another_floor_is_alone(table):
    attack(table, place="Floor 2")
    table.wait(MINUTE)
    table.do("log_exit", people=["cap", "bob"])
    table.do("assign_crew", crew="engine-1", task="Search", place="Basement")
    table.wait(MINUTE)
    assert table.alert("alone")["people"] == ["ann"]


# The last known place


def test_an_order_to_go_outside_moves_nobody_who_has_not_come_out(table):
    attack(table)
    table.do("assign_crew", crew="engine-1", task="Exposures", place="Side C")
    table.tap("cap", "cold")
    assert table.person("ann")["place"] == "Basement"


@pytest.mark.parametrize("logged_in", [True, False])
@pytest.mark.parametrize("mayday_first", [True, False])
@pytest.mark.parametrize(
    "then", [{"task": "Search", "place": "Floor 1"}, {"duty": "rehab"}, {"place": "Side C"}]
)
def test_a_trapped_member_s_place_is_their_own(table, logged_in, mayday_first, then):
    attack(table)
    if logged_in:
        table.do("log_entry", crew="engine-1", point="Side C")
    table.wait(5 * MINUTE)
    if mayday_first:
        table.do("declare_mayday", people=["ann"])
    table.wait(MINUTE)
    table.do("log_exit", people=["cap", "bob"], zone="cold")
    table.do("assign_crew", crew="engine-1", **then)
    table.wait(MINUTE)
    if not mayday_first:
        table.do("declare_mayday", people=["ann"])
    panel = table.board()["maydays"][0]
    assert pick(panel, "place inside_since air_out_at") == ("Basement", START, START + 20 * MINUTE)
    assert (panel["presumed_inside"], table.person("ann")["place"]) == (not logged_in, "Basement")


def test_a_crew_that_is_sent_on_together_takes_its_place_along_and_rehab_blanks_nothing(table):
    attack(table, "cap ann bob cat")
    table.wait(MINUTE)
    table.tap("cat", "cold")
    table.do("assign_crew", crew="engine-1", task="Search", place="Floor 1")
    assert pick(table.person("ann"), "place inside_since") == ("Floor 1", START)
    table.do("assign_crew", crew="engine-1", duty="rehab", place="Side A")
    assert table.person("ann")["place"] == "Floor 1"


def test_a_mayday_s_facts_stay_frozen_when_its_person_is_moved(table):
    attack(table)
    table.wait(MINUTE)
    table.do("declare_mayday", people=["ann"])
    table.wait(MINUTE)
    table.tap("ann", "cold")
    assert pick(table.board()["maydays"][0], "place inside_since") == ("Basement", START)


# Crews stay whole


@pytest.mark.parametrize("logged_in", [True, False])
def test_a_latecomer_is_not_brought_out_with_a_crew_that_he_was_never_with(table, logged_in):
    attack(table)
    if logged_in:
        table.do("log_entry", crew="engine-1")
    table.wait(5 if logged_in else 3 * MINUTE)
    table.tap("dan", "cold")
    table.wait(10)
    table.tap("dan", "hot", "door-c")
    table.do("log_exit", crew="engine-1")
    assert (table.where()["dan"], table.crews()["Engine 1"]) == ("inside", ["cap", "ann", "bob"])
    table.do("change_crew", crew="engine-1", people=["dan"])
    assert "dan" in table.crews()["Engine 1"]


def test_a_crew_that_taps_one_by_one_after_its_assignment_is_one_crew(table):
    attack(table, "cap")
    for person in ("ann", "bob"):
        table.wait(20)
        table.tap(person, "hot")
    assert (table.crews()["Engine 1"], table.person("bob")["presumed_inside"]) == (
        ["cap", "ann", "bob"],
        True,
    )


@pytest.mark.parametrize("assigned", [True, False])
def test_a_spent_crew_that_taps_cold_at_the_rit_s_rig_stays_a_crew(table, assigned):
    attack(table) if assigned else table.tap("cap ann bob", "hot")
    table.tap("lt dan", "cold", "engine-2")
    table.do("assign_crew", crew="engine-2", duty="rit")
    table.wait(10)
    table.tap("cap ann bob", "cold", "engine-2")
    assert table.crews() == {"Engine 1": ["cap", "ann", "bob"], "Engine 2": ["lt", "dan"]}


def test_nobody_becomes_the_rit_by_a_tap_at_its_rig(table):
    table.tap("lt dan", "cold", "engine-2")
    table.do("assign_crew", crew="engine-2", duty="rit")
    table.wait(5 * MINUTE)
    table.tap("rookie", "cold", "engine-2")
    assert table.crews() == {"Engine 2": ["lt", "dan"]}


# Coming out


@pytest.mark.parametrize(
    ("out", "place"),
    [("cap", "Basement"), ("bob cat", "Basement"), ("bob", "Floor 1")],
)
@pytest.mark.parametrize("taps_again", [True, False])
def test_a_member_is_left_behind_once_the_leader_or_most_others_are_out(table, out, place, taps_again):
    attack(table, "cap ann bob cat")
    table.do("log_exit", people=out.split())
    table.leap(MINUTE)
    table.do("assign_crew", crew="engine-1", task="Search", place="Floor 1")
    if taps_again:
        table.leap(MINUTE)
        table.tap("ann", "hot")
    assert table.person("ann")["place"] == place


def test_half_of_the_others_is_not_most_of_them(table):
    attack(table)
    table.tap("bob", "cold")
    table.do("assign_crew", crew="engine-1", task="Search", place="Floor 1")
    assert table.person("ann")["place"] == "Floor 1"


@pytest.mark.parametrize("at", ["engine-1", "door"])
def test_a_leader_who_taps_hot_again_has_not_come_out(table, at):
    attack(table)
    table.leap(MINUTE)
    table.tap("cap", "hot", at)
    table.do("assign_crew", crew="engine-1", task="Search", place="Floor 1")
    assert table.person("ann")["place"] == "Floor 1"


@pytest.mark.parametrize(
    ("then", "place"), [({"task": "Exposures", "place": "Side C"}, "Side C"), ({"duty": "rehab"}, "Basement")]
)
def test_an_order_to_go_outside_gives_its_place_to_those_who_then_come_out(table, then, place):
    attack(table)
    table.do("assign_crew", crew="engine-1", **then)
    table.leap(MINUTE)
    table.do("log_exit", crew="engine-1")
    assert table.person("ann")["place"] == place


def counted_at(table, person):
    return {each["id"]: each["name"] for each in table.board()["places"]}[table.person(person)["at"]]


def test_a_member_is_counted_at_their_task_from_before_they_go_hot_until_they_come_out(table):
    table.tap("cap ann", "cold")
    table.do("assign_crew", crew="engine-1", task="Exposures", place="Side C")
    table.tap("bob", "cold")
    assert (counted_at(table, "bob"), table.person("bob")["air_overdue_at"]) == ("Side C", None)
    table.tap("cap ann", "hot")
    table.leap(10)
    table.tap("ann", "cold")
    assert counted_at(table, "cap") == "Side C" != counted_at(table, "ann")


def test_someone_who_left_and_came_back_to_another_rig_has_no_old_assignment(table):
    attack(table)
    table.move("ann", "off")
    table.leap(10)
    table.tap("ann", "hot", "engine-2")
    assert pick(table.person("ann"), "presumed_inside place") == (False, "")


def test_a_mayday_keeps_the_last_place_of_someone_who_is_then_logged_as_gone(table):
    attack(table)
    table.do("declare_mayday", people=["ann"])
    table.leap(MINUTE)
    table.move("ann", "off")
    assert table.board()["maydays"][0]["place"] == "Basement"


def test_a_mayday_has_the_in_that_came_just_before_it(table):
    table.tap("cap ann", "hot")
    table.do("log_entry", crew="engine-1", place="Attic")
    table.do("declare_mayday", people=["ann"])
    assert pick(table.board()["maydays"][0], "place inside_since") == ("Attic", START)


def test_the_missing_are_listed_inside_first_then_hot_then_cold(table):
    for person, zone, rig in (("ann", "cold", "engine-1"), ("bob", "hot", "engine-2"), ("cat", "hot", "e-3")):
        table.tap(person, zone, rig)
        table.leap(10)
    table.do("log_entry", people=["cat"])
    table.do("order_evacuation")
    table.do("end_roll_call", reason="no answer")
    assert [each["people"] for each in table.alerts("missing")] == [["cat", "bob", "ann"]]


@pytest.mark.parametrize(("seconds", "since"), [(181, 181), (182, 0)])
def test_an_in_is_prompt_for_181_seconds(table, seconds, since):
    attack(table)
    table.leap(seconds)
    table.do("log_entry", crew="engine-1")
    assert table.person("ann")["inside_since"] == START + since


@pytest.mark.parametrize("before", ["outside work", "an OUT"])
def test_time_that_was_accounted_for_does_not_shorten_the_next_entry(table, before):
    table.follow("nixa")
    table.tap("cap ann", "hot")
    if before == "an OUT":
        table.do("log_entry", crew="engine-1")
        table.do("log_exit", crew="engine-1")
        assert table.person("ann")["air_overdue_at"] is None
    else:
        table.do("assign_crew", crew="engine-1", task="Exposures")
    table.leap(25 * MINUTE)
    table.do("assign_crew", crew="engine-1", task="Search")
    assert table.person("ann")["air_overdue_at"] == table.now + 20 * MINUTE
