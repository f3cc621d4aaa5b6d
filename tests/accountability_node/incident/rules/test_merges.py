"""Taking a merge back. See docs/turnouts.md."""

import pytest

from tests.support.tabletop import MINUTE

LIMIT_S = 3 * MINUTE


def fire(table, name, rig, people):
    incident = table.open(name)
    table.node(rig)
    table.do("take_unit", unit=rig, incident=incident)
    table.tap(people, "hot", rig)
    return incident


def merge(table, kept, other):
    return table.do("merge_incidents", incident=kept, other=other)[0]


def undo(table, merged, incident):
    table.do("undo", events=[merged], reason="two fires", incident=incident)


@pytest.fixture
def fires(table):
    table.follow("madison", roll_calls={"answer_s": LIMIT_S, "due_on": ["mayday"]})
    return fire(table, "Elm Street", "engine-1", "ann bob"), fire(table, "Oak Street", "engine-2", "dan eve")


def each_board(look, fires):
    return [look(incident=each) for each in fires]


def test_a_roll_call_goes_on_in_both_halves_in_the_time_that_is_left(table, fires):
    merged = merge(table, *fires)
    table.do("start_roll_call")
    table.do("answer_roll_call", people=["ann", "dan"])
    table.wait(MINUTE)
    undo(table, merged, fires[0])
    assert each_board(table.unaccounted, fires) == [["bob"], ["eve"]]
    table.wait(LIMIT_S - MINUTE - 1)
    assert each_board(table.missing, fires) == [set(), set()]
    table.wait(1)
    assert each_board(table.missing, fires) == [{"bob"}, {"eve"}]


def test_a_half_that_has_answered_is_not_asked_again(table, fires):
    merged = merge(table, *fires)
    table.do("start_roll_call")
    table.do("answer_roll_call", people=["dan", "eve"])
    undo(table, merged, fires[0])
    assert table.unaccounted(incident=fires[0]) == ["ann", "bob"]
    assert table.board(incident=fires[1])["roll_call"] is None


def test_a_roll_call_goes_back_with_its_incident_and_the_answers_given_meanwhile(table, fires):
    table.do("start_roll_call", incident=fires[1])
    merged = merge(table, *fires)
    table.do("answer_roll_call", people=["dan"])
    undo(table, merged, fires[0])
    assert table.unaccounted(incident=fires[1]) == ["eve"]


def test_a_roll_call_that_was_completed_meanwhile_stays_complete(table, fires):
    for each in fires:
        table.do("start_roll_call", incident=each)
    merged = merge(table, *fires)
    table.everyone_answers()
    undo(table, merged, fires[0])
    assert [board["roll_call"]["open"] for board in each_board(table.board, fires)] == [False, False]


def maydays(table, fires):
    return [[each["place"] for each in board["maydays"]] for board in each_board(table.board, fires)]


def test_a_mayday_with_no_name_goes_on_in_both_halves(table, fires):
    merged = merge(table, *fires)
    table.do("declare_mayday", place="Basement")
    undo(table, merged, fires[0])
    assert maydays(table, fires) == [["Basement"], ["Basement"]]


def test_so_does_one_from_a_post_that_had_not_heard_of_the_merge(table, fires):
    table.node("command-2")
    table.cut_off("command-2")
    merged = merge(table, *fires)
    table.wait(10)
    for strategy in ("offensive", "defensive", "offensive"):
        table.do("set_strategy", on="command-2", incident=fires[1], strategy=strategy)
    table.do("declare_mayday", on="command-2", incident=fires[1], place="Basement")
    table.heal()
    undo(table, merged, fires[0])
    assert maydays(table, fires) == [["Basement"], ["Basement"]]


def test_a_mayday_from_before_the_merge_goes_back_to_its_own_fire(table, fires):
    table.do("declare_mayday", place="Basement", incident=fires[1])
    undo(table, merge(table, *fires), fires[0])
    assert maydays(table, fires) == [[], ["Basement"]]


def test_one_undo_parts_two_fires_that_two_posts_had_each_merged(table, fires):
    table.node("command-2")
    table.cut_off("command-2")
    merged = merge(table, *fires)
    table.do("merge_incidents", on="command-2", incident=fires[0], other=fires[1])
    table.heal()
    undo(table, merged, fires[0])
    assert each_board(table.on_scene, fires) == [["engine-1"], ["engine-2"]]


def test_what_had_been_merged_into_a_fire_goes_back_with_it_and_its_part_of_the_roll_call(table, fires):
    merge(table, fires[1], fire(table, "Ash Street", "tower-4", "lt"))
    merged = merge(table, *fires)
    table.do("start_roll_call")
    undo(table, merged, fires[0])
    assert each_board(table.on_scene, fires) == [["engine-1"], ["engine-2", "tower-4"]]
    assert each_board(table.unaccounted, fires) == [["ann", "bob"], ["dan", "eve", "lt"]]
