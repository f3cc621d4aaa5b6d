"""When a call is over, and who is then left over. See docs/turnouts.md."""

import pytest

from accountability_node.reports.catalogue import Archive
from tests.support.tabletop import MINUTE

HOUR = 60 * MINUTE


def under_way(table):
    return table.board()["incident"]["under_way"]


def left_over(table, incident=None):
    return {each["id"] for each in table.board(incident=incident)["people"] if each["left_over"]}


def minutes_earned(table, incident):
    record = Archive(table.node().config).record(incident)
    return {each.person: round(each.totals[0] / MINUTE) for each in record.people}


@pytest.mark.parametrize(("seconds", "live"), [(HOUR, True), (HOUR + 1, False)])
def test_a_call_is_under_way_for_an_hour_after_its_last_tap(table, seconds, live):
    table.tap("ann", "cold")
    table.leap(seconds)
    assert under_way(table) == live


@pytest.mark.parametrize(("seconds", "live"), [(6 * HOUR - 1, True), (6 * HOUR, False)])
def test_a_dig_keeps_a_call_under_way_for_up_to_six_hours(table, seconds, live):
    table.do("declare_mayday", people=["ann"])
    table.leap(seconds)
    assert under_way(table) == live


@pytest.mark.parametrize("answered", [False, True])
def test_a_mayday_with_no_name_prolongs_a_call_until_a_roll_call_is_completed(table, answered):
    table.tap("ann", "cold")
    table.do("declare_mayday")
    if answered:
        table.everyone_answers()
    else:
        table.do("end_roll_call", cancel=True, reason="no time")
    table.leap(2 * HOUR)
    assert under_way(table) is not answered


def test_a_mayday_prolongs_nothing_once_its_member_is_found(table):
    table.tap("ann bob", "cold")
    table.do("declare_mayday", people=["ann"])
    table.do("mark_found", people=["ann"])
    table.leap(2 * HOUR)
    assert not under_way(table)


@pytest.mark.parametrize(("hours", "left"), [(2, False), (6, True)])
def test_the_crews_are_still_here_after_a_dig_of_under_six_hours(table, hours, left):
    table.tap("ann bob", "cold")
    table.do("declare_mayday", people=["ann"])
    table.leap(hours * HOUR)
    table.do("mark_found", people=["ann"])
    table.do("assign_crew", crew="engine-1", task="Overhaul")
    assert table.person("bob")["left_over"] == left


def test_a_late_answer_to_a_mayday_with_no_name_leaves_nobody_over(table):
    table.tap("ann bob", "cold")
    table.do("declare_mayday")
    table.do("answer_roll_call", people=["bob"])
    table.leap(2 * HOUR)
    table.do("answer_roll_call", people=["ann"])
    assert (under_way(table), left_over(table)) == (True, set())


def test_a_mayday_does_not_vouch_for_the_quiet_before_it(table):
    table.tap("ann", "cold")
    table.leap(2 * HOUR)
    table.do("declare_mayday")
    assert (under_way(table), left_over(table)) == (True, {"ann"})


@pytest.mark.parametrize(("seconds", "hushed"), [(6 * HOUR - 1, False), (6 * HOUR, True)])
def test_an_old_emergency_stops_sounding_after_six_hours(table, seconds, hushed):
    table.do("open_incident", name="Elm Street")
    table.do("report_missing", people=["ann"])
    table.leap(seconds)
    assert table.alert("missing")["sounds"] is not hushed


def test_on_a_revived_incident_an_answer_or_a_tap_shows_that_someone_is_here(table):
    table.tap("ann bob cat", "cold")
    table.account_for_everyone()
    table.leap(90 * MINUTE)
    table.do("start_roll_call")
    assert left_over(table) == {"ann", "bob", "cat"}
    table.do("answer_roll_call", people=["ann"])
    table.tap("bob", "cold")
    assert left_over(table) == {"cat"}


def test_the_move_that_revives_an_incident_shows_its_people_to_be_here_and_free(table):
    table.follow("madison", rest={"after_min": 40}, hot_means="staged")
    table.tap("ann bob", "cold")
    table.leap(2 * HOUR)
    table.move("ann bob", "hot")
    assert (left_over(table), table.crew("Engine 1")["next_up"]) == (set(), 1)


def test_someone_left_over_earns_no_hours_from_the_first_lull_on(table):
    table.tap("ann", "cold")
    incident = table.board()["incident"]["id"]
    table.leap(10 * MINUTE)
    table.tap("bob", "cold")
    for task in ("Overhaul", "Salvage"):
        table.leap(2 * HOUR)
        table.do("assign_crew", crew="engine-1", task=task)
    assert (left_over(table), minutes_earned(table, incident)["ann"]) == ({"ann", "bob"}, 10)


def test_an_answer_after_a_lull_earns_the_time_from_then_and_not_the_gap(table):
    table.tap("ann", "cold")
    incident = table.board()["incident"]["id"]
    table.leap(10 * MINUTE)
    table.tap("bob", "cold")
    table.leap(2 * HOUR)
    table.account_for_everyone()
    table.leap(5 * MINUTE)
    table.move("ann bob", "off")
    assert minutes_earned(table, incident) == {"ann": 15, "bob": 5}


@pytest.mark.parametrize(("minutes", "left"), [(119, set()), (121, {"ann"})])
def test_an_officers_merge_bridges_a_lull_of_up_to_two_hours(table, minutes, left):
    table.tap("ann", "cold")
    first = table.board()["incident"]["id"]
    table.leap(minutes * MINUTE)
    table.do("merge_incidents", incident=table.open("Elm Street"), other=first)
    assert left_over(table) == left


@pytest.mark.parametrize(("seconds", "place"), [(5 * MINUTE - 1, 1), (5 * MINUTE, None)])
def test_a_crew_whose_rig_has_been_silent_for_five_minutes_is_not_counted_on(table, seconds, place):
    table.follow("madison", rest={"after_min": 40})
    table.tap("ann", "cold")
    table.wait(MINUTE)
    table.mute("engine-1")
    table.leap(2)
    table.tap("bob", "cold")
    table.wait(MINUTE)
    table.leap(seconds - MINUTE - 2)
    assert table.crew("Engine 1")["next_up"] == place


@pytest.mark.parametrize("sign", ["heard", "answered"])
def test_a_silent_rigs_crew_counts_again_once_it_is_heard_or_they_answer(table, sign):
    table.follow("madison", rest={"after_min": 40})
    table.tap("ann bob", "cold")
    table.cut_off("engine-1")
    table.wait(10 * MINUTE)
    assert table.crew("Engine 1")["next_up"] is None
    if sign == "heard":
        table.heal()
        table.wait()
    else:
        table.account_for_everyone()
    assert table.crew("Engine 1")["next_up"] == 1


@pytest.mark.parametrize(
    ("aboard_s", "answered", "place"), [(HOUR, False, 1), (HOUR + 1, False, None), (HOUR + 1, True, 1)]
)
def test_riders_from_another_shift_are_counted_on_only_once_they_answer(table, aboard_s, answered, place):
    table.follow("essex", shift_h=1, rest={"after_min": 40})
    table.tap("ann bob", "cold")
    table.leap(aboard_s - 1)
    table.arrive("engine-1")
    table.leap(1)
    if answered:
        table.account_for_everyone()
    assert table.crew("Engine 1")["next_up"] == place


def test_a_member_is_not_shown_to_be_here_by_someone_elses_word_about_their_rig(table):
    table.tap("ann", "cold")
    table.leap(2 * HOUR)
    table.do("start_roll_call")
    table.arrive("engine-1")
    assert left_over(table) == {"ann"}


@pytest.mark.parametrize(("silence_logged", "minutes"), [(False, 10), (True, 20)])
def test_a_crew_that_drove_to_the_next_call_earns_the_time_until_its_rig_was_last_known_here(
    table, silence_logged, minutes
):
    table.arrive("engine-1")
    table.tap("ann", "cold")
    table.tap("eve", "cold", "engine-2")
    incident = table.board()["incident"]["id"]
    table.leap(10 * MINUTE)
    table.tap("bob", "cold")
    table.leap(10 * MINUTE)
    table.cut_off("engine-1")
    (table.wait if silence_logged else table.leap)(10 * MINUTE)
    table.arrive("engine-1")
    table.tap("dan", "cold", "engine-2")
    table.heal()
    assert left_over(table, incident) == {"ann", "bob"}
    assert minutes_earned(table, incident)["ann"] == minutes


def test_someone_put_on_a_rig_that_never_tapped_here_is_left_over_when_it_moves_on(table):
    table.node("engine-1")
    incident = table.open("Elm Street")
    table.do("take_unit", unit="engine-1")
    table.move("ann", "cold", unit="engine-1")
    table.cut_off("engine-1")
    table.leap(10 * MINUTE)
    table.arrive("engine-1")
    table.heal()
    assert left_over(table, incident) == {"ann"}


@pytest.mark.parametrize("merged", [False, True])
def test_a_restart_of_unknown_length_leaves_the_crew_over_until_an_officer_says_it_is_one_fire(
    fireground, merged
):
    fire = fireground(rigs=["engine-1"], post=False)
    fire.tap("ann", "cold")
    first = fire.incident("engine-1")
    fire.reboot("engine-1", "stopped")
    if merged:
        fire.tap("bob", "cold")
        fire.do("merge_incidents", "engine-1", incident=fire.incident("engine-1"), other=first)
    else:
        fire.do("start_roll_call", "engine-1")
    assert fire.person("ann", "engine-1")["left_over"] is not merged


@pytest.mark.parametrize(("clock", "off_for"), [("stopped", 0), ("1970", 0), ("unchecked", 2 * HOUR)])
def test_an_evacuation_sounds_again_after_a_restart_unless_a_clock_shows_it_to_be_old(
    fireground, clock, off_for
):
    fire = fireground(rigs=["engine-1"], post=False)
    fire.tap("ann", "hot")
    fire.do("order_evacuation", "engine-1")
    fire.switch_off(off_for, {"engine-1": clock})
    assert fire.sounding() == (set() if off_for else {"engine-1"})


@pytest.mark.parametrize(("quiet", "left"), [(0, set()), (2 * HOUR, {"dan"})])
def test_one_rigs_restart_does_not_age_what_another_did_a_moment_ago(fireground, quiet, left):
    fire = fireground(post=False)
    fire.tap("ann", "cold")
    fire.tap("dan", "cold", "engine-2")
    fire.cut_off("engine-1")
    fire.leap(quiet + 3)
    fire.reboot("engine-1", "stopped")
    fire.do("start_roll_call", "engine-1")
    fire.heal()
    assert {each["id"] for each in fire.board("engine-2")["people"] if each["left_over"]} - {"ann"} == left


def test_a_rigs_crew_is_not_left_over_once_its_next_call_is_said_to_be_the_same_fire(table):
    table.arrive("engine-1")
    table.tap("ann", "cold")
    first = table.board()["incident"]["id"]
    table.leap(10 * MINUTE)
    table.arrive("engine-1")
    assert left_over(table, first) == {"ann"}
    (second,) = {each["id"] for each in table.board()["incidents"]} - {first}
    table.do("merge_incidents", incident=first, other=second)
    assert left_over(table) == set()
