"""The order and the words of a list of people in trouble. See docs/danger.md."""

import pytest

from tests.support.tabletop import MINUTE, pick


def stay_in(table):
    table.do("order_evacuation")
    table.wait(3 * MINUTE)
    return table.alert("still_inside")


def test_whoever_has_been_inside_longest_is_listed_first_with_all_their_crew(table):
    table.tap("ann bob", "hot")
    table.tap("dan eve", "hot", "engine-2")
    for person in ("eve", "bob", "ann", "dan"):
        table.wait(10)
        table.do("log_entry", people=[person])
    assert pick(stay_in(table), "people crew") == (["eve", "dan", "bob", "ann"], None)


def test_those_who_do_not_answer_are_listed_inside_first_and_then_by_time_in_the_hot_zone(table):
    for person, rig in (("dan", "engine-2"), ("ann", "engine-1"), ("eve", "tower-4")):
        table.tap(person, "hot", rig)
        table.wait(10)
    table.do("log_entry", people=["eve"])
    table.do("start_roll_call")
    table.wait(10 * MINUTE)
    assert table.alert("missing")["people"] == ["eve", "dan", "ann"]


@pytest.mark.parametrize(
    ("others", "listed"),
    [
        ("dan", "Ann Invented, Bob Invented, Cat Invented, Dan Invented"),
        ("dan eve", "Engine 1 (3), Engine 2 (2)"),
    ],
)
def test_up_to_four_are_named_and_more_are_counted_by_crew(table, others, listed):
    table.tap("ann bob cat", "hot")
    table.tap(others, "hot", "engine-2")
    for crew in ("engine-1", "engine-2"):
        table.do("log_entry", crew=crew)
        table.wait(10)
    assert stay_in(table)["text"] == f"STILL INSIDE after the evacuation: {listed}"


def test_someone_in_no_crew_is_named_among_the_crews(table):
    table.tap("ann bob cat cap", "hot")
    table.do("log_entry", crew="engine-1")
    table.wait(10)
    table.move("chief", "hot", inside=True)
    assert pick(stay_in(table), "text crew") == (
        "STILL INSIDE after the evacuation: Engine 1 (4), Chief Invented (1)",
        None,
    )


def test_an_alarm_about_one_crew_points_to_that_crew(table):
    table.tap("ann bob", "hot")
    table.do("log_entry", crew="engine-1")
    assert stay_in(table)["crew"] == "engine-1"


def test_someone_missing_from_the_cold_zone_is_listed_after_those_who_were_hot(table):
    table.tap("ann", "cold")
    table.tap("dan", "hot", "engine-2")
    table.do("report_missing", people=["ann", "dan"])
    assert table.alert("missing")["people"] == ["dan", "ann"]
