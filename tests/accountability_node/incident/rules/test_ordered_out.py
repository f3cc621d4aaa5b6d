"""Ordered out means out. See docs/danger.md."""

import pytest

from tests.support.tabletop import MINUTE, pick

COME_OUT_S, GRACE_S = 90, 30
ORDERS = {
    "the evacuation": ("order_evacuation", {}),
    "the withdrawal": ("order_withdrawal", {}),
    "going defensive": ("set_strategy", {"strategy": "defensive"}),
}
ENDS = {"the evacuation": "end_evacuation", "the withdrawal": "end_withdrawal"}


def give(table, order):
    kind, fields = ORDERS[order]
    table.do(kind, **fields)


def still_inside(table):
    return {person for alert in table.alerts("still_inside") for person in alert["people"]}


def at_work(table, sop="madison", **changes):
    table.follow(sop, come_out_s=COME_OUT_S, grace_s=GRACE_S, **changes)
    table.tap("ann bob", "hot")
    table.tap("dan eve", "hot", "engine-2")
    table.do("assign_crew", crew="engine-1", task="Search", place="Floor 2")
    table.wait(10)


@pytest.mark.parametrize("order", ORDERS)
def test_crews_have_their_time_to_come_out_and_no_more(table, order):
    at_work(table)
    give(table, order)
    table.wait(COME_OUT_S - 1)
    assert not still_inside(table)
    table.wait(1)
    assert pick(table.alert("still_inside"), "text people crew") == (
        f"STILL INSIDE after {order}: Ann Invented, Bob Invented",
        ["ann", "bob"],
        "engine-1",
    )


def test_someone_who_went_in_as_the_order_was_given_has_that_time_too(table):
    at_work(table)
    table.do("log_entry", crew="engine-2")
    give(table, "the evacuation")
    table.wait(1)
    assert not still_inside(table)


def test_sounding_it_again_gives_nobody_more_time(table):
    at_work(table)
    give(table, "the evacuation")
    table.wait(COME_OUT_S - 1)
    give(table, "the evacuation")
    table.wait(1)
    assert still_inside(table) == {"ann", "bob"}


def test_a_second_evacuation_gives_a_crew_that_was_let_back_in_its_full_time(table):
    at_work(table)
    give(table, "the evacuation")
    table.do("log_exit", crew="engine-1")
    table.do("end_evacuation")
    table.wait(5 * MINUTE)
    table.do("log_entry", crew="engine-1")
    table.wait(10)
    give(table, "the evacuation")
    table.wait(COME_OUT_S - 1)
    assert not still_inside(table)
    table.wait(1)
    assert still_inside(table) == {"ann", "bob"}


@pytest.mark.parametrize("order", ORDERS)
def test_whoever_goes_in_while_the_order_stands_is_reported_at_once(table, order):
    at_work(table)
    give(table, order)
    table.wait(1)
    table.do("log_entry", crew="engine-2")
    assert still_inside(table) == {"dan", "eve"}


@pytest.mark.parametrize("order", ENDS)
def test_ending_the_order_does_not_excuse_those_who_never_came_out(table, order):
    at_work(table)
    give(table, order)
    table.do(ENDS[order])
    table.wait(COME_OUT_S)
    assert still_inside(table) == {"ann", "bob"}


@pytest.mark.parametrize("order", ENDS)
@pytest.mark.parametrize(
    ("word", "fields", "allowed"),
    [
        ("log_entry", {"crew": "engine-1"}, True),
        ("assign_crew", {"crew": "engine-1", "task": "Overhaul"}, True),
        ("set_strategy", {"strategy": "offensive"}, True),
        ("assign_crew", {"crew": "engine-2", "task": "Water supply"}, False),
    ],
)
def test_once_the_order_has_ended_a_crew_goes_back_only_on_an_officers_word(
    table, order, word, fields, allowed
):
    at_work(table)
    give(table, order)
    table.tap("ann bob", "cold")
    table.wait(10)
    table.do(ENDS[order])
    table.wait(10)
    table.do(word, **fields)
    table.tap("ann bob", "hot", "front-door")
    assert still_inside(table) == (set() if allowed else {"ann", "bob"})


@pytest.mark.parametrize(
    ("word", "fields"),
    [("assign_crew", {"crew": "engine-1", "duty": "staging"}), ("set_strategy", {"strategy": "offensive"})],
)
def test_neither_staging_nor_a_strategy_from_before_the_order_lets_a_crew_back_in(table, word, fields):
    at_work(table)
    if word == "set_strategy":
        table.do(word, **fields)
    give(table, "the evacuation")
    table.tap("ann bob", "cold")
    table.do("end_evacuation")
    if word == "assign_crew":
        table.do(word, **fields)
    table.wait(10)
    table.tap("ann", "hot", "front-door")
    assert still_inside(table) == {"ann"}


def test_going_defensive_stands_until_the_strategy_changes(table):
    at_work(table)
    table.do("set_strategy", strategy="offensive")
    give(table, "going defensive")
    table.wait(COME_OUT_S)
    assert still_inside(table) == {"ann", "bob"}
    table.do("set_strategy", strategy="offensive")
    assert not still_inside(table)


@pytest.mark.parametrize("order", ORDERS)
def test_only_an_evacuation_covers_those_at_work_on_no_assignment(table, order):
    at_work(table, hot_means="at_work")
    table.do("assign_crew", crew="engine-1", task="Ventilation", place="Side A")
    table.do("log_exit", crew="engine-1")
    give(table, order)
    table.wait(COME_OUT_S)
    assert still_inside(table) == ({"dan", "eve"} if order == "the evacuation" else set())


@pytest.mark.parametrize(
    ("place", "late"), [("2nd floor", {"ann", "bob"}), ("Side C", {"dan", "eve"}), ("Roof", set())]
)
def test_a_withdrawal_from_one_place_is_for_those_at_work_there(table, place, late):
    at_work(table)
    table.do("assign_crew", crew="engine-2", task="Exposure line", place="Side C")
    table.do("order_withdrawal", place=place)
    table.wait(COME_OUT_S)
    assert still_inside(table) == late


def test_the_alarm_names_the_latest_order(table):
    at_work(table)
    table.do("assign_crew", crew="engine-2", task="Ventilation", place="Roof")
    give(table, "the evacuation")
    table.do("order_withdrawal", place="Roof")
    table.wait(COME_OUT_S)
    assert table.texts("still_inside") == [
        "STILL INSIDE after the withdrawal: Ann Invented, Bob Invented, Dan Invented, Eve Invented"
    ]


def test_a_silenced_alarm_sounds_again_when_someone_goes_in_but_not_when_someone_comes_out(table):
    at_work(table)
    give(table, "the evacuation")
    table.wait(COME_OUT_S)
    table.silence("still_inside")
    table.do("log_exit", people=["ann"])
    assert table.alert("still_inside")["acknowledged"]
    table.do("log_entry", people=["ann"])
    assert not table.alert("still_inside")["acknowledged"]


def test_each_crew_at_work_must_acknowledge_a_withdrawal(table):
    at_work(table, "essex")
    give(table, "the withdrawal")
    table.wait(GRACE_S - 1)
    assert table.texts("not_acknowledged") == []
    table.wait(1)
    assert table.texts("not_acknowledged") == ["The withdrawal is not acknowledged by Engine 1, Engine 2"]
    table.silence("not_acknowledged")
    table.do("acknowledge_withdrawal", crew="engine-1")
    assert pick(table.alert("not_acknowledged"), "text acknowledged") == (
        "The withdrawal is not acknowledged by Engine 2",
        True,
    )
    table.tap("lt", "hot", "tower-4")
    assert not table.alert("not_acknowledged")["acknowledged"]


def test_a_withdrawal_from_one_place_is_acknowledged_only_by_the_crews_there(table):
    at_work(table, "essex")
    table.do("order_withdrawal", place="Floor 2")
    table.wait(GRACE_S)
    assert table.texts("not_acknowledged") == ["The withdrawal is not acknowledged by Engine 1"]
    table.do("acknowledge_withdrawal", crew="engine-1")
    assert table.texts("not_acknowledged") == []


def test_an_evacuation_also_covers_those_inside_from_a_rig_that_waits_for_an_incident(table):
    elm, _ = table.open("Elm Street"), table.open("Oak Street")
    table.tap("ann", "hot", "front-door")
    table.do("order_evacuation", incident=elm)
    table.wait(5 * MINUTE)
    assert table.alert("still_inside", incident=elm)["people"] == ["ann"]


def test_a_silenced_alarm_sounds_again_for_the_next_order(table):
    at_work(table)
    give(table, "the evacuation")
    table.wait(COME_OUT_S)
    table.silence("still_inside")
    give(table, "the withdrawal")
    table.wait(COME_OUT_S)
    assert not table.alert("still_inside")["acknowledged"]


def test_a_crew_that_acknowledged_a_withdrawal_is_asked_again_at_the_next(table):
    at_work(table, "essex")
    give(table, "the withdrawal")
    table.do("acknowledge_withdrawal", crew="engine-1")
    table.do("order_withdrawal", place="Floor 2")
    table.wait(GRACE_S)
    asked = table.alerts("not_acknowledged")
    assert [each["text"].rpartition(" by ")[2] for each in asked] == ["Engine 1", "Engine 2"]
    assert asked[0]["id"] != asked[1]["id"]
