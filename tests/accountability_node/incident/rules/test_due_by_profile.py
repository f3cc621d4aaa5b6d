"""The profile's `before` and `hot_zone_only`, and timers of the Hot Zone."""

import pytest

from tests.support.tabletop import MINUTE, START

BEFORE = {"due_on": ["defensive"], "before": ["defensive"]}
HOT_ONLY = {"due_on": ["collapse", "flashover"], "hot_zone_only": ["collapse"]}


def owed(table):
    return bool(table.alerts("roll_call_due"))


def mark(table):
    timer = table.board()["timer"]
    return timer and (timer["due_at"] - START) / MINUTE


@pytest.mark.parametrize(("seconds", "due"), [(0, False), (5 * MINUTE, False), (5 * MINUTE + 1, True)])
def test_a_roll_call_that_ended_in_the_last_five_minutes_has_met_going_defensive(table, seconds, due):
    table.follow("madison", roll_calls=BEFORE)
    table.tap("ann", "hot")
    table.do("start_roll_call")
    table.wait(min(seconds, MINUTE))
    table.everyone_answers()
    table.wait(seconds)
    table.do("set_strategy", strategy="defensive")
    assert owed(table) == due


def test_one_crews_roll_call_has_not_met_going_defensive(table):
    table.follow("madison", roll_calls=BEFORE)
    table.tap("ann", "hot")
    table.account_for_everyone(crew="engine-1")
    table.do("set_strategy", strategy="defensive")
    assert owed(table)


@pytest.mark.parametrize(("hazard", "due"), [("collapse", False), ("flashover", True)])
def test_a_roll_call_of_the_hot_zone_meets_only_the_triggers_listed_for_it(table, hazard, due):
    table.follow("madison", roll_calls=HOT_ONLY)
    table.tap("ann", "hot")
    table.do("report_hazard", hazard=hazard)
    table.account_for_everyone(place="Hot Zone")
    assert owed(table) == due


@pytest.mark.parametrize(("reader", "place"), [("hot", "Hot Zone"), ("cold", None)])
def test_with_the_hot_zone_empty_the_board_asks_for_everyone(table, reader, place):
    table.follow("madison", roll_calls=HOT_ONLY)
    table.tap("ann", reader)
    table.do("report_hazard", hazard="collapse")
    assert table.alert("roll_call_due")["place"] == place


@pytest.mark.parametrize("by_officer", [False, True])
def test_a_timer_from_hot_starts_with_the_first_person_to_go_hot(table, by_officer):
    table.follow("madison", roll_calls={"timer": {"every_min": 10, "counts_from": "hot"}})
    table.tap("bob", "cold")
    table.wait(3 * MINUTE)
    assert mark(table) is None
    if by_officer:
        table.move("ann", "hot")
    else:
        table.tap("ann", "hot")
    assert mark(table) == 13


def test_a_timer_of_the_hot_zone_runs_from_when_its_people_went_hot(table):
    table.follow("madison", roll_calls={"timer": {"every_min": 10, "of": "hot_zone"}})
    table.tap("ann", "cold")
    assert mark(table) is None
    table.wait(3 * MINUTE)
    table.tap("ann", "hot")
    table.wait(MINUTE)
    table.do("log_entry", people=["ann"])
    assert mark(table) == 13


@pytest.mark.parametrize(("seconds", "due"), [(10 * MINUTE - 1, False), (10 * MINUTE, True)])
def test_a_timers_last_benchmark_cancels_only_marks_that_are_still_to_come(table, seconds, due):
    table.follow("madison", roll_calls={"timer": {"every_min": 10, "until": "fire_under_control"}})
    table.tap("ann", "hot")
    table.wait(seconds)
    table.do("reach_benchmark", benchmark="fire_under_control")
    table.wait(1)
    assert owed(table) == due
