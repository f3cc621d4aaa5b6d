import pytest

from tests.support.tabletop import MINUTE, START, pick


def call(table, fields):
    return pick(table.board()["roll_call"], fields)


def two_crews(table):
    table.tap("ann bob", "hot")
    table.tap("dan eve", "hot", "engine-2")


def test_a_roll_call_completes_when_the_last_crew_has_answered(table):
    two_crews(table)
    table.do("start_roll_call")
    table.do("answer_roll_call", crew="engine-1", count=2)
    assert call(table, "open unaccounted deadline_at") == (True, ["dan", "eve"], START + 180)
    table.wait(65)
    table.do("answer_roll_call", crew="engine-2", count=2)
    assert call(table, "open result people") == (False, "complete", ["ann", "bob", "dan", "eve"])
    assert table.log()[:2] == ["Roll call complete: 4 of 4 in 1:05", "Engine 2 answered: Roll call 2"]


def test_whoever_is_hot_and_silent_is_missing_from_the_moment_that_the_time_runs_out(table):
    two_crews(table)
    table.do("start_roll_call")
    table.do("answer_roll_call", crew="engine-1", count=2)
    table.leap(179)
    assert table.missing() == set()
    table.leap(1)
    assert table.missing() == {"dan", "eve"}
    table.leap(20)
    assert table.person("dan")["missing_since"] == START + 180
    assert pick(table.alert("missing"), "text people") == (
        "MISSING: Dan Invented, Eve Invented (no answer in time, presumed missing)",
        ["dan", "eve"],
    )


def test_someone_found_after_the_time_ran_out_does_not_go_missing_again(table):
    table.tap("ann bob", "hot")
    table.do("start_roll_call")
    table.wait(200)
    table.do("mark_found", people=["ann"])
    table.wait(200)
    assert (table.missing(), table.unaccounted()) == ({"bob"}, ["bob"])


def test_an_answer_to_an_earlier_roll_call_does_not_answer_the_next(table):
    table.tap("ann", "hot")
    table.account_for_everyone()
    table.do("start_roll_call")
    assert table.unaccounted() == ["ann"]


def test_a_latecomer_is_on_the_list_with_the_full_time_from_their_arrival(table):
    table.tap("ann", "hot")
    table.do("start_roll_call")
    table.wait(MINUTE)
    table.tap("bob", "cold")
    table.wait(MINUTE)
    table.tap("bob", "hot")
    table.do("answer_roll_call", people=["ann"])
    assert call(table, "unaccounted deadline_at") == (["bob"], START + MINUTE + 180)


def test_riders_whose_rig_arrives_late_have_the_full_time_from_its_arrival(table):
    table.follow("essex")
    table.tap("dan", "cold", "engine-2")
    table.tap("ann", "hot")
    table.do("start_roll_call")
    table.wait(MINUTE)
    table.arrive("engine-2")
    table.do("answer_roll_call", people=["ann"])
    assert call(table, "unaccounted deadline_at") == (["dan"], START + MINUTE + 180)


def test_someone_whose_earlier_tap_is_heard_late_has_their_time_from_the_start(table):
    table.tap("ann", "hot")
    table.cut_off("engine-1")
    table.tap("bob", "hot")
    table.wait(MINUTE)
    table.do("start_roll_call")
    table.heal()
    table.do("answer_roll_call", people=["ann"])
    assert call(table, "unaccounted deadline_at") == (["bob"], START + MINUTE + 180)


def test_someone_added_to_a_crew_during_its_roll_call_has_the_full_time_from_then(table):
    two_crews(table)
    table.do("change_crew", crew="engine-1", radio=True)
    table.do("start_roll_call", crew="engine-1")
    assert table.unaccounted() == ["ann", "bob"]
    table.wait(MINUTE)
    table.do("change_crew", crew="engine-1", people=["dan"])
    table.wait(10)
    table.do("assign_crew", crew="engine-2", task="Search")
    table.do("answer_roll_call", people=["ann", "bob"])
    assert call(table, "unaccounted deadline_at") == (["dan"], START + MINUTE + 180)


def test_a_divisions_roll_call_lists_those_assigned_or_gone_in_there_and_any_crew_sent_later(table):
    two_crews(table)
    table.do("assign_crew", crew="engine-1", place="Floor 2")
    table.do("log_entry", people=["cat"], place="FLOOR 2")
    table.do("start_roll_call", place="floor 2")
    assert call(table, "place people") == ("floor 2", ["ann", "bob", "cat"])
    table.wait(MINUTE)
    table.do("assign_crew", crew="engine-2", place="Floor 2")
    table.do("answer_roll_call", people=["ann", "bob", "cat"])
    assert call(table, "unaccounted deadline_at") == (["dan", "eve"], START + MINUTE + 180)


@pytest.mark.parametrize(("scope", "people"), [({}, ["ann", "dan"]), ({"crew": "engine-1"}, ["ann"])])
def test_a_missing_person_who_is_off_the_scene_is_on_a_roll_call_of_everyone_only(table, scope, people):
    table.tap("ann", "hot")
    table.do("report_missing", people=["dan"])
    table.do("end_roll_call", cancel=True, reason="again")
    table.move("dan", "off")
    table.do("start_roll_call", **scope)
    assert table.unaccounted() == people


def test_someone_whom_an_officer_takes_off_the_scene_owes_no_answer(table):
    two_crews(table)
    table.do("start_roll_call")
    table.move("ann", "off")
    assert table.unaccounted() == ["bob", "dan", "eve"]


def test_a_crews_roll_call_ends_when_an_officer_takes_the_whole_crew_off(table):
    two_crews(table)
    table.do("start_roll_call", crew="engine-1")
    table.move("ann bob", "off")
    assert call(table, "open people") == (False, [])


def test_someone_who_tagged_off_at_a_rig_that_had_not_heard_still_owes_an_answer(table):
    table.tap("ann bob", "cold")
    table.wait(10)
    table.cut_off("engine-1")
    table.do("start_roll_call")
    table.tap("ann", "cold")
    table.heal()
    table.do("answer_roll_call", people=["bob"])
    assert (table.unaccounted(), table.where()["ann"]) == (["ann"], "off")
    table.do("answer_roll_call", people=["ann"])
    assert (call(table, "result"), table.where()) == (("complete",), {"bob": "cold"})


def test_a_rig_that_drove_off_unaware_of_the_roll_call_still_owes_its_answers(table):
    table.tap("ann", "cold")
    table.tap("dan", "cold", "engine-2")
    table.cut_off("engine-1")
    table.do("start_roll_call")
    table.leave("engine-1")
    table.heal()
    table.do("take_unit", unit=table.node("tower-4").config.node)
    assert table.unaccounted() == ["ann", "dan"]


def test_riders_whose_rig_an_officer_takes_to_another_incident_owe_no_answer(table):
    table.follow("essex")
    table.tap("dan", "cold", "engine-2")
    elm = table.open("Elm Street")
    table.arrive("engine-2")
    table.tap("ann", "cold")
    table.arrive("engine-1")
    table.do("start_roll_call")
    table.do("take_unit", unit="engine-2", incident=table.open("Oak Street"))
    assert table.unaccounted(incident=elm) == ["ann"]


def test_a_wrong_count_withdraws_the_crews_earlier_answer_and_asks_who_is_there(table):
    two_crews(table)
    table.do("start_roll_call")
    table.do("answer_roll_call", crew="engine-1", count=2)
    table.do("answer_roll_call", crew="engine-1", count=3)
    assert table.unaccounted() == ["ann", "bob", "dan", "eve"]
    assert call(table, "mismatches") == ([{"crew": "engine-1", "count": 3, "expected": 2}],)
    assert pick(table.alert("count_mismatch"), "text people crew") == (
        "Engine 1 counts 3, the board has 2. Who is there?",
        ["ann", "bob"],
        "engine-1",
    )
    table.do("answer_roll_call", crew="engine-1", people=["ann"])
    assert (table.unaccounted(), table.alerts("count_mismatch")) == (["bob", "dan", "eve"], [])


def test_taking_a_rig_elsewhere_does_not_excuse_someone_who_had_tagged_off_it(table):
    table.follow("essex")
    table.tap("ann bob", "cold")
    table.arrive("engine-1")
    table.wait(10)
    table.cut_off("engine-1")
    table.do("start_roll_call")
    table.tap("ann", "cold")
    table.heal()
    elm = table.board()["incident"]["id"]
    table.do("take_unit", unit="engine-1", incident=table.open("Oak Street"))
    assert table.unaccounted(incident=elm) == ["ann"]


def test_someone_whom_an_officer_moves_within_the_scene_still_owes_an_answer(table):
    two_crews(table)
    table.do("start_roll_call", crew="engine-1")
    table.move("ann", "cold")
    assert table.unaccounted() == ["ann", "bob"]


def test_someone_whom_an_officer_moves_to_another_incident_owes_no_answer(table):
    table.tap("ann dan", "cold")
    elm = table.board()["incident"]["id"]
    table.do("start_roll_call")
    table.move("dan", "cold", incident=table.open("Oak Street"))
    assert table.unaccounted(incident=elm) == ["ann"]


def test_a_second_press_of_on_scene_gives_a_latecomer_no_more_time(table):
    table.tap("ann", "hot")
    table.do("start_roll_call")
    table.tap("dan", "hot", "engine-2")
    table.leap(MINUTE)
    table.arrive("engine-2")
    table.do("answer_roll_call", people=["ann"])
    assert call(table, "unaccounted deadline_at") == (["dan"], START + 180)


def test_someone_taken_off_and_put_back_during_a_roll_call_owes_an_answer(table):
    table.tap("ann bob", "cold")
    table.do("start_roll_call")
    table.move("ann", "off")
    table.move("ann", "cold")
    assert table.unaccounted() == ["ann", "bob"]


def test_riders_whose_rig_is_taken_away_and_back_owe_an_answer(table):
    table.follow("essex")
    table.tap("dan", "cold", "engine-2")
    elm = table.open("Elm Street")
    table.arrive("engine-2")
    table.move("ann", "cold")
    table.do("start_roll_call")
    table.do("take_unit", unit="engine-2", incident=table.open("Oak Street"))
    table.do("take_unit", unit="engine-2", incident=elm)
    assert table.unaccounted(incident=elm) == ["ann", "dan"]


def test_merging_the_halves_of_a_roll_call_again_excuses_nobody(table):
    table.tap("ann bob", "cold")
    elm = table.board()["incident"]["id"]
    oak = table.open("Oak Street")
    table.node("engine-2")
    table.do("take_unit", unit="engine-2", incident=oak)
    table.tap("dan eve", "cold", "engine-2")
    merged = table.do("merge_incidents", incident=elm, other=oak)
    table.leap(10)
    table.cut_off("engine-2")
    table.do("start_roll_call")
    table.undo(merged[0])
    table.tap("dan", "cold", "engine-2")
    table.heal()
    assert table.unaccounted(incident=oak) == ["dan", "eve"]
    table.do("merge_incidents", incident=elm, other=oak)
    assert table.unaccounted() == ["ann", "bob", "dan", "eve"]
