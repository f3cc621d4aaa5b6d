"""Who is missing when a roll call's time runs out. See docs/danger.md."""

import pytest

from tests.support.tabletop import MINUTE, pick

LIMIT_S = 3 * MINUTE


@pytest.fixture(autouse=True)
def _three_minutes(table):
    table.follow("madison", roll_calls={"answer_s": LIMIT_S})


def test_whoever_is_hot_at_the_deadline_is_missing_and_whoever_is_cold_is_only_late(table):
    table.tap("ann bob", "hot")
    table.tap("cat", "cold")
    table.do("start_roll_call")
    table.wait(LIMIT_S - 1)
    table.tap("bob", "cold")
    assert table.missing() == set()
    table.wait(1)
    assert (table.missing(), table.unaccounted()) == ({"ann"}, ["ann", "bob", "cat"])


@pytest.mark.parametrize(("late_by", "missing"), [(-1, set()), (1, {"ann"})])
def test_a_cold_tap_counts_only_if_it_came_before_the_deadline(table, late_by, missing):
    table.tap("ann", "hot")
    table.do("start_roll_call")
    table.leap(LIMIT_S + late_by)
    table.tap("ann", "cold")
    table.wait(10)
    assert table.missing() == missing


def test_a_hot_tap_in_the_last_second_is_enough_to_be_missed(table):
    table.tap("ann", "cold")
    table.do("start_roll_call")
    table.leap(LIMIT_S)
    table.tap("ann", "hot")
    assert table.missing() == {"ann"}


def test_someone_who_goes_hot_after_the_deadline_has_their_time_again(table):
    table.tap("ann", "cold")
    table.do("start_roll_call")
    table.wait(LIMIT_S + 10)
    table.tap("ann", "hot")
    table.wait(LIMIT_S - 1)
    assert table.missing() == set()
    table.wait(1)
    assert table.missing() == {"ann"}


@pytest.mark.parametrize(
    ("place", "silent", "missing"),
    [("Floor 2", True, {"ann"}), ("Roof", True, {"ann"}), ("Side A", True, set()), ("Floor 2", False, set())],
)
def test_a_crew_sent_inside_or_aloft_is_missed_though_cold_if_its_rig_is_silent(
    table, place, silent, missing
):
    table.tap("ann", "cold")
    table.tap("dan", "cold", "engine-2")
    table.do("assign_crew", crew="engine-1", task="Ventilation", place=place)
    table.cut_off("engine-2", *(["engine-1"] if silent else []))
    table.wait(MINUTE)
    table.do("start_roll_call")
    table.wait(LIMIT_S)
    assert table.missing() == missing


def test_a_late_answer_clears_silence_but_not_an_officers_report(table):
    table.tap("ann bob", "hot")
    table.do("start_roll_call")
    table.wait(LIMIT_S)
    table.do("report_missing", people=["bob"])
    table.do("answer_roll_call", crew="engine-1", count=2)
    assert table.missing() == {"bob"}


def test_an_answer_clears_a_silence_that_the_post_has_not_yet_logged(table):
    table.tap("ann bob", "hot")
    table.do("start_roll_call")
    table.leap(LIMIT_S)
    table.do("answer_roll_call", people=["ann"])
    table.wait()
    assert table.missing() == {"bob"}


def test_the_alarm_stays_silenced_when_the_post_logs_those_who_did_not_answer(table):
    table.tap("ann", "hot")
    table.do("start_roll_call", crew="engine-1")
    table.leap(10)
    table.do("start_roll_call")
    table.leap(LIMIT_S + 10)
    before = table.alert("missing")["id"]
    table.silence("missing")
    table.wait()
    assert pick(table.alert("missing"), "id acknowledged") == (before, True)


def test_someone_who_was_found_is_not_missed_again_by_the_same_roll_call(table):
    table.tap("ann bob", "hot")
    table.do("start_roll_call")
    table.wait(LIMIT_S)
    table.do("mark_found", people=["ann"])
    table.wait(MINUTE)
    assert table.missing() == {"bob"}


def test_a_silence_is_logged_once(table):
    table.tap("ann", "hot")
    table.do("start_roll_call")
    table.wait(LIMIT_S)
    logged = table.log()
    table.wait()
    assert (table.missing(), table.log()) == ({"ann"}, logged)


def test_someone_named_in_a_mayday_is_not_listed_again_among_those_who_did_not_answer(table):
    table.tap("ann bob", "hot")
    table.do("start_roll_call")
    table.wait(LIMIT_S)
    table.do("declare_mayday", people=["ann"])
    assert (table.missing(), table.alert("missing")["people"]) == ({"ann", "bob"}, ["bob"])


def test_the_gravest_cause_is_the_one_shown(table):
    table.tap("ann bob", "hot")
    table.do("report_missing", people=["ann", "bob"], left_without_tag=True)
    table.do("declare_mayday", people=["ann"])
    assert table.alert("missing")["people"] == ["bob"]


def test_someone_who_was_found_and_misses_the_next_roll_call_sounds_the_alarm_again(table):
    table.tap("ann bob", "hot")
    table.do("start_roll_call")
    table.wait(LIMIT_S)
    table.silence("missing")
    table.do("mark_found", people=["ann"])
    table.do("start_roll_call")
    table.leap(LIMIT_S)
    assert not table.alert("missing")["acknowledged"]


def test_missing_a_second_roll_call_does_not_sound_a_silenced_alarm_again(table):
    table.tap("ann", "hot")
    table.do("start_roll_call")
    table.wait(LIMIT_S)
    table.silence("missing")
    for _ in range(3):
        table.do("start_roll_call")
        table.wait(LIMIT_S)
        assert table.alert("missing")["acknowledged"]


def test_someone_hot_at_a_rig_that_waits_for_an_incident_is_missed_by_an_evacuation(table):
    elm, _ = table.open("Elm Street"), table.open("Oak Street")
    table.tap("ann", "hot")
    table.do("order_evacuation", incident=elm)
    table.wait(10 * MINUTE)
    assert table.missing(incident=elm) == {"ann"}
