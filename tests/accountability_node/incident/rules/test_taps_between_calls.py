"""What a tap means when the last call may be over. See docs/turnouts.md."""

import pytest

from tests.support.fireground import STRANGE_TAG
from tests.support.tabletop import MINUTE, START, pick

HOUR = 60 * MINUTE


def shown(outcome):
    return outcome.result, outcome.new_turnout, outcome.doubted


@pytest.mark.parametrize(
    ("seconds", "answer"), [(HOUR - 1, ("out", False, False)), (HOUR + 1, ("in", True, False))]
)
def test_a_cold_tap_after_an_hours_quiet_tags_in_at_a_new_call(table, seconds, answer):
    assert shown(table.tap("ann", "cold")) == ("in", True, False)
    table.leap(seconds)
    assert shown(table.tap("ann", "cold")) == answer


def test_after_an_hours_quiet_in_a_dig_it_takes_a_second_tap_to_be_leaving(table):
    table.tap("ann", "cold")
    table.tap("bob", "hot")
    table.do("declare_mayday", people=["bob"])
    table.leap(2 * HOUR)
    assert shown(table.tap("ann", "cold")) == ("in", False, True)
    table.leap(10)
    assert shown(table.tap("ann", "cold")) == ("seen", False, False)


def test_a_cold_tap_on_a_revived_incident_confirms_someone_left_over(table):
    table.tap("ann", "cold")
    table.leap(2 * HOUR)
    table.do("start_roll_call")
    assert table.tap("ann", "cold").result == "in"
    assert not table.person("ann")["left_over"]


@pytest.mark.parametrize(("declared", "uncleared"), [(False, False), (True, True)])
def test_only_tagging_out_of_a_working_fire_sends_a_member_to_command(table, declared, uncleared):
    table.follow("madison", cleared_by_command=True)
    table.tap("ann", "cold")
    if declared:
        table.do("declare_working_fire")
    table.leap(10)
    assert table.tap("bob", "cold").uncleared is False
    assert table.tap("ann", "cold").uncleared is uncleared


@pytest.mark.parametrize(("both", "result"), [(False, "cold"), (True, "stays")])
def test_where_a_second_hot_tap_means_coming_out_one_on_both_readers_does_not(table, both, result):
    table.follow("madison", hot_retap="tag_out")
    table.tap("ann", "hot")
    table.leap(10)
    assert table.tap("ann", "hot", both=both).result == result


@pytest.mark.parametrize(
    ("reader", "at_open", "at_elm"),
    [("hot", False, {"ann": "hot"}), ("cold", False, {}), ("cold", True, {"ann": "hot"})],
)
def test_only_a_cold_tap_ends_hot_at_another_fire(table, reader, at_open, at_elm):
    elm = table.open("Elm Street")
    table.tap("ann", "hot")
    oak = table.open("Oak Street")
    table.arrive("engine-2")
    table.do("take_unit", unit="engine-2", incident=oak)
    table.leap(MINUTE)
    table.tap("ann", reader, "engine-2", at_open=at_open)
    assert (table.where(incident=elm), table.where(incident=oak)) == (at_elm, {"ann": reader})


@pytest.mark.parametrize(("at", "at_elm"), [("engine-2", {"ann": "inside"}), ("back-door", {})])
def test_only_an_entry_board_ends_inside_at_another_fire(table, at, at_elm):
    elm = table.open("Elm Street")
    table.tap("ann", "hot", "front-door")
    oak = table.open("Oak Street")
    table.arrive(at)
    table.do("take_unit", unit=at, incident=oak)
    table.leap(MINUTE)
    table.tap("ann", "cold", at)
    assert table.where(incident=elm) == at_elm


@pytest.mark.parametrize(("hours", "at_first"), [(2, {"ann": "hot"}), (7, {})])
def test_a_hot_tap_at_a_new_call_ends_hot_at_the_last_only_if_that_is_long_over(table, hours, at_first):
    first = table.open("Elm Street")
    table.tap("ann", "hot")
    table.leap(hours * HOUR)
    assert shown(table.tap("ann", "hot")) == ("hot", True, False)
    assert table.where(incident=first) == at_first


@pytest.mark.parametrize(("seconds", "result"), [(6 * HOUR - 1, "stays"), (6 * HOUR, "hot")])
def test_on_a_revived_incident_a_hot_clock_runs_on_unless_it_is_of_another_day(table, seconds, result):
    table.tap("ann", "hot")
    table.leap(seconds)
    table.do("start_roll_call")
    assert table.tap("ann", "hot").result == result
    assert table.person("ann")["hot_since"] == (START if result == "stays" else table.now)


def test_a_sighting_keeps_the_clocks_and_the_rig_when_it_turns_out_to_be_the_last_word(table):
    table.tap("ann", "hot")
    table.leap(MINUTE)
    table.tap("ann", "hot", "front-door")
    table.arrive("engine-2")
    table.cut_off("engine-2")
    table.leap(MINUTE)
    table.tap("ann", "cold", "front-door")
    table.tap("ann", "cold", "tower-4")
    table.leap(MINUTE)
    table.tap("ann", "hot", "engine-2")
    table.heal()
    assert pick(table.person("ann"), "zone unit hot_since") == ("hot", "engine-1", START)


def test_a_rig_whose_first_tap_is_a_sighting_is_on_scene(table):
    table.tap("ann", "hot", "front-door")
    table.tap("ann", "cold", "engine-2")
    assert "engine-2" in table.on_scene()


def test_a_named_tag_answers_with_its_wearers_name_and_is_logged_as_that_member(table):
    table.tap(STRANGE_TAG, "cold")
    table.do("name_tag", tag=STRANGE_TAG, person="ann")
    outcome = table.tap(STRANGE_TAG, "hot")
    assert (outcome.name, outcome.known, outcome.happenings[-1].member) == ("Ann Invented", True, "ann")


def test_a_rig_that_was_off_for_long_and_rejoins_the_same_fire_says_to_tap_again(fireground):
    fire = fireground(rigs=["engine-1"])
    fire.tap("ann", "cold")
    fire.kill("engine-1")
    for strategy in ("offensive", "defensive"):
        fire.leap(40 * MINUTE)
        fire.do("set_strategy", strategy=strategy)
    fire.reboot("engine-1")
    fire.run(3)
    assert shown(fire.tap("ann", "cold", then=10)) == ("in", True, True)
    assert fire.tap("ann", "cold").result == "out"


@pytest.mark.parametrize("rigs", [["engine-2"], ["engine-2", "tower-4"], ["engine-2", "engine-1"]])
def test_a_spent_crew_that_taps_cold_at_the_nearest_rig_stays_a_crew(table, rigs):
    table.tap("ann bob", "hot")
    for rig in rigs:
        table.tap("ann", "hot", rig)
        table.leap(10)
        table.tap("ann", "cold", rig)
        table.leap(10)
    assert table.crews()["Engine 1"] == ["ann", "bob"]


def test_someone_hot_at_two_fires_keeps_the_clock_of_the_one_at_which_they_tap(table):
    elm = table.open("Elm Street")
    table.tap("ann", "hot")
    oak = table.open("Oak Street")
    table.arrive("engine-2")
    table.do("take_unit", unit="engine-2", incident=oak)
    table.leap(MINUTE)
    table.tap("ann", "hot", "engine-2")
    for rig, incident, since in (("engine-1", elm, START), ("engine-2", oak, START + MINUTE)) * 2:
        table.leap(MINUTE)
        assert table.tap("ann", "hot", rig).result == "stays"
        assert table.person("ann", incident=incident)["hot_since"] == since
    table.tap("ann", "cold")
    assert (table.where(incident=elm), table.where(incident=oak)) == ({"ann": "cold"}, {})


def test_someone_who_went_hot_at_a_waiting_rig_keeps_their_clock_at_a_rig_of_the_fire(table):
    elm = table.open("Elm Street")
    table.arrive("engine-2")
    table.open("Oak Street")
    table.tap("ann", "hot")
    table.leap(MINUTE)
    assert table.tap("ann", "hot", "engine-2").result == "stays"
    assert table.person("ann", incident=elm)["hot_since"] == START


def test_where_members_tag_in_on_arrival_a_latecomer_is_logged_though_another_has_left(table):
    table.tap("ann bob", "cold")
    table.leap(MINUTE)
    table.tap("ann cat", "cold")
    assert table.log()[0] == "Cat Invented tagged in at Engine 1: Cold"


# Where members tag aboard


@pytest.mark.parametrize(("boarded_ago", "result"), [(MINUTE, "out"), (HOUR + MINUTE, "in")])
def test_on_a_rig_that_never_left_its_last_call_a_rider_of_over_an_hour_is_boarding(
    table, boarded_ago, result
):
    table.follow("nixa")
    table.arrive("engine-1")
    table.leap(2 * HOUR)
    table.tap("ann", "cold")
    table.leap(boarded_ago)
    assert shown(table.tap("ann", "cold")) == (result, False, result == "in")


def test_a_rider_whose_hot_tap_brings_the_rig_to_its_next_call_is_hot_there(table):
    table.follow("nixa")
    table.arrive("engine-1")
    table.tap("ann bob", "cold")
    table.leap(2 * HOUR)
    assert shown(table.tap("ann", "hot")) == ("hot", True, False)
    assert table.where() == {"ann": "hot", "bob": "cold"}
    assert table.alerts("conflict") == []
    assert sum(line.startswith("Ann") for line in table.log()) == 1


def test_a_rider_carried_to_the_next_call_who_taps_cold_there_is_taken_to_be_boarding(table):
    table.follow("nixa")
    table.arrive("engine-1")
    table.tap("ann", "cold")
    table.leap(2 * HOUR)
    table.arrive("engine-1")
    table.leap(MINUTE)
    assert shown(table.tap("ann", "cold")) == ("in", False, True)


@pytest.mark.parametrize(
    ("shift_h", "seconds", "result"),
    [
        (24, 24 * HOUR - 1, "out"),
        (24, 24 * HOUR, "in"),
        (None, 50 * HOUR - 1, "out"),
        (None, 50 * HOUR, "in"),
    ],
)
def test_a_cold_tap_tags_a_rider_off_until_their_shift_is_over(table, shift_h, seconds, result):
    table.follow("nixa", shift_h=shift_h)
    table.tap("ann", "cold")
    table.leap(seconds)
    assert shown(table.tap("ann", "cold")) == (result, False, result == "in")
    assert table.board()["incident"] is None


@pytest.mark.parametrize(
    ("shift_h", "seconds", "result"), [(None, HOUR - 1, "out"), (None, HOUR + 1, "in"), (24, HOUR + 1, "out")]
)
def test_with_no_shifts_a_rider_who_came_back_an_hour_ago_is_boarding(table, shift_h, seconds, result):
    table.follow("nixa", shift_h=shift_h)
    table.tap("ann", "hot")
    table.tap("ann", "cold")
    table.leave()
    table.leap(seconds)
    assert table.tap("ann", "cold").result == result


@pytest.mark.parametrize(
    ("clock", "off_for", "result"),
    [("right", HOUR - MINUTE, "out"), ("right", 2 * HOUR, "in"), ("stopped", 0, "in")],
)
def test_a_rider_is_boarding_once_the_rig_may_have_been_off_for_long(fireground, clock, off_for, result):
    fire = fireground("nixa", rigs=["engine-1"], post=False)
    fire.tap("ann", "cold")
    fire.switch_off(off_for + 10, {"engine-1": clock})
    assert fire.tap("ann", "cold").result == result


def test_a_rider_from_before_the_rig_was_off_for_long_is_still_boarding_after_on_scene(fireground):
    fire = fireground("nixa", rigs=["engine-1"], post=False)
    fire.tap("ann", "cold")
    fire.switch_off(2 * HOUR)
    fire.node("engine-1").arrive()
    fire.run(10)
    assert fire.tap("ann", "cold").result == "in"


def test_a_short_restart_at_a_call_does_not_cost_a_rider_of_hours_a_second_tap(fireground):
    fire = fireground("nixa", rigs=["engine-1"], post=False)
    fire.tap("ann", "cold")
    fire.leap(3 * HOUR)
    fire.node("engine-1").arrive()
    fire.switch_off(30)
    assert fire.tap("ann", "cold").result == "out"


@pytest.mark.parametrize(("tagged_off", "run"), [(False, False), (True, False), (True, True)])
@pytest.mark.parametrize("boarder", ["cat", "dan"])
def test_once_a_crew_has_begun_to_tag_off_whoever_boards_is_for_the_next_call(
    table, boarder, tagged_off, run
):
    table.follow("nixa")
    table.tap("dan", "cold", "engine-2")
    table.tap("ann bob", "cold")
    table.arrive("engine-1")
    if run:
        table.do("set_strategy", strategy="offensive")
    table.leap(MINUTE)
    if tagged_off:
        table.tap("ann", "cold")
    table.tap(boarder, "cold")
    logged = table.log()[0].startswith(boarder.title())
    assert logged is (run or not tagged_off)


def test_another_rigs_crew_tagging_off_does_not_put_this_one_in_quarters(table):
    table.follow("nixa")
    table.arrive("engine-1", "engine-2")
    table.tap("dan", "cold", "engine-2")
    table.leap(MINUTE)
    table.tap("dan", "cold", "engine-2")
    table.tap("ann", "cold")
    assert table.log()[0] == "Ann Invented tagged in at Engine 1: Cold"


@pytest.mark.parametrize(("heard", "joins"), [(0, False), (1, True), (2, False)])
def test_a_cold_tap_brings_a_rig_in_doubt_only_to_the_one_fire_that_it_hears(table, heard, joins):
    table.follow("nixa")
    table.arrive("engine-1")
    table.leap(2 * HOUR)
    for name in ["Elm Street", "Oak Street"][:heard]:
        table.open(name)
    assert table.tap("ann", "cold").new_turnout is joins


def test_a_cold_tap_at_an_entry_board_is_never_made_in_quarters(table):
    table.follow("nixa")
    assert shown(table.tap("ann", "cold", "front-door")) == ("staged", True, False)


@pytest.mark.parametrize(("in_range", "result"), [(True, "elsewhere"), (False, "in")])
def test_someone_logged_inside_can_board_a_rig_that_no_longer_hears_that_fire(table, in_range, result):
    table.follow("nixa")
    table.add("engine-1")
    table.tap("ann", "hot", "front-door")
    table.do("set_strategy", strategy="offensive")
    if not in_range:
        table.cut_off("engine-1")
    table.leap(10 * MINUTE)
    assert table.tap("ann", "cold").result == result
    table.heal()
    assert table.where() == {"ann": "inside"}


@pytest.mark.parametrize("in_range", [False, True])
def test_a_member_who_changes_to_a_rig_in_quarters_leaves_a_fire_that_it_does_not_hear(table, in_range):
    table.follow("nixa")
    table.add("engine-1")
    table.arrive("engine-2")
    table.tap("dan", "cold", "engine-2")
    table.do("set_strategy", strategy="offensive")
    if not in_range:
        table.cut_off("engine-1")
    table.leap(10 * MINUTE)
    assert table.tap("dan", "cold").result == "moved"
    table.heal()
    assert ("dan" in table.where()) is in_range
