"""When a rig's next call begins, and who goes there with it. See docs/turnouts.md."""

import pytest

from tests.support.tabletop import MINUTE, pick

HOUR, DRIVE = 60 * MINUTE, 5 * MINUTE


def press(table, rig="engine-1"):
    arrival = table.node(rig).arrive()
    table.share()
    return arrival


def call_of(table, rig="engine-1"):
    return table.board(on=rig)["incident"]["id"]


def names(people):
    return tuple(f"{each.title()} Invented" for each in people.split())


# Doubt


@pytest.mark.parametrize(("seconds", "new"), [(HOUR - 1, False), (HOUR + 1, True)])
def test_a_waiting_rig_is_in_doubt_an_hour_after_its_own_last_tap(table, seconds, new):
    table.open("Elm Street"), table.open("Oak Street")
    table.arrive("engine-1", "engine-2")
    table.leap(10 * MINUTE)
    table.tap("ann", "cold")
    table.leap(10 * MINUTE)
    table.tap("dan", "cold", "engine-2")
    table.leap(seconds - 10 * MINUTE)
    assert table.tap("bob", "cold").new_turnout is new


@pytest.mark.parametrize(("off_for", "new"), [(HOUR - MINUTE, False), (HOUR + MINUTE, True)])
def test_a_rig_that_was_off_for_an_hour_of_a_long_fire_begins_a_new_turnout(fireground, off_for, new):
    fire = fireground(post=False)
    fire.tap("ann", "cold")
    fire.kill("engine-1")
    for who in ("dan", "eve"):
        fire.leap(off_for / 2)
        fire.tap(who, "cold", "engine-2")
    fire.reboot("engine-1")
    fire.run(3)
    assert fire.tap("bob", "cold").new_turnout is new


@pytest.mark.parametrize(("off_for", "result"), [(MINUTE, "out"), (HOUR + MINUTE, "in")])
def test_a_rig_was_only_off_since_the_post_last_heard_it(fireground, off_for, result):
    fire = fireground(rigs=["engine-1"])
    fire.tap("ann", "cold")
    for strategy in ("offensive", "defensive"):
        fire.leap(40 * MINUTE)
        fire.do("set_strategy", strategy=strategy)
    fire.kill("engine-1")
    for strategy in ("offensive", "defensive"):
        fire.leap(off_for / 2)
        fire.do("set_strategy", strategy=strategy)
    fire.reboot("engine-1")
    fire.run(3)
    assert fire.tap("ann", "cold").result == result


# ON SCENE


@pytest.mark.parametrize(("seconds", "new"), [(DRIVE - 1, False), (DRIVE, True)])
@pytest.mark.parametrize("tapped", [False, True])
def test_a_second_press_is_the_next_call_after_five_minutes_with_no_tap_at_that_rig(
    table, tapped, seconds, new
):
    table.arrive("engine-1", "engine-2")
    if tapped:
        table.leap(MINUTE)
        table.tap("ann", "cold")
        table.leap(MINUTE)
        table.tap("bob", "cold")
    first = call_of(table)
    table.leap(seconds)
    table.tap("dan", "hot", "engine-2")
    assert press(table).new is new
    assert (call_of(table) != first) is new


@pytest.mark.parametrize(("gone", "new"), [("", False), ("ann", False), ("ann bob", True)])
def test_a_first_press_is_the_next_call_once_the_whole_crew_has_tagged_out(table, gone, new):
    table.tap("ann bob", "cold")
    table.tap("dan", "cold", "engine-2")
    table.leap(MINUTE)
    for who in gone.split():
        table.tap(who, "cold")
    table.leap(DRIVE)
    assert press(table).new is new


def test_a_crew_that_moved_to_another_rig_has_not_tagged_out(table):
    table.tap("ann", "cold")
    table.tap("ann dan", "cold", "engine-2")
    table.leap(MINUTE)
    table.tap("dan", "cold", "engine-2")
    table.leap(DRIVE)
    assert not press(table).new


@pytest.mark.parametrize(("ago", "new"), [(30, True), (31, False)])
def test_a_tag_out_in_the_half_minute_before_the_press_was_made_at_the_next_call(table, ago, new):
    table.arrive("engine-1")
    table.tap("ann bob", "cold")
    table.leap(10 * MINUTE)
    table.tap("ann", "cold")
    table.leap(ago)
    assert press(table).new is new


def test_a_crew_that_all_tagged_out_just_before_the_press_is_at_the_next_call(table):
    table.tap("ann bob", "cold")
    table.leap(10 * MINUTE)
    table.tap("ann bob", "cold")
    table.leap(MINUTE)
    assert press(table).new


@pytest.mark.parametrize(("seconds", "lines"), [(DRIVE - 1, 1), (DRIVE, 2)])
def test_a_press_in_mid_fire_is_logged_at_most_once_in_five_minutes(table, seconds, lines):
    table.tap("ann", "hot")
    press(table)
    table.leap(seconds)
    assert not press(table).new
    assert table.log().count("Engine 1 pressed ON SCENE") == lines


@pytest.mark.parametrize("restarted", [False, True])
def test_someone_hot_holds_a_rig_to_its_call_unless_it_has_restarted(fireground, restarted):
    fire = fireground(rigs=["engine-1"], post=False)
    fire.node("engine-1").arrive()
    fire.tap("ann", "hot")
    fire.leap(10 * MINUTE)
    if restarted:
        fire.reboot("engine-1")
    assert fire.node("engine-1").arrive().new is restarted


@pytest.mark.parametrize("linked", [False, True])
def test_a_second_press_is_not_the_next_call_while_a_linked_post_works_this_one(table, linked):
    table.open("Elm Street")
    table.arrive("engine-1")
    if not linked:
        table.cut_off("engine-1")
    table.leap(10 * MINUTE)
    assert press(table).new is not linked


def test_a_rig_with_someone_hot_goes_to_the_other_incident_that_it_hears_a_post_working(table):
    table.tap("ann", "hot")
    table.tap("bob", "cold")
    table.tap("dan", "cold", "engine-2")
    table.leap(10 * MINUTE)
    oak = table.open("Oak Street")
    arrival = press(table)
    assert (arrival.incident, arrival.riders, arrival.left_over) == (oak, (), 2)
    assert table.on_scene(incident=oak) == ["engine-1"]


@pytest.mark.parametrize("first", ["press", "post"])
def test_a_press_that_began_a_turnout_makes_the_one_after_it_another_call(table, first):
    table.arrive("engine-1")
    table.leap(10 * MINUTE)
    if first == "post":
        table.open("Oak Street")
    second = press(table).incident
    table.cut_off("engine-1")
    table.leap(10 * MINUTE)
    assert press(table).incident != second


def test_a_rig_that_waited_is_at_the_next_call_when_it_presses_again_after_being_taken(table):
    elm, _ = table.open("Elm Street"), table.open("Oak Street")
    table.arrive("engine-1")
    table.do("take_unit", unit="engine-1", incident=elm)
    table.cut_off("engine-1")
    table.leap(10 * MINUTE)
    assert press(table).new


# A rig that came into range before its chauffeur pressed


def taken_for_one_fire(table):
    """Returns Engine 1's last call and the chief's fire, which the post has just merged."""
    table.add("engine-1")
    table.cut_off("engine-1")
    last = press(table).incident
    table.tap("ann", "cold")
    table.leap(10 * MINUTE)
    oak = table.open("Oak Street")
    table.tap("dan", "cold", "engine-2")
    table.heal()
    return last, oak


@pytest.mark.parametrize(("seconds", "parted"), [(DRIVE - 1, True), (DRIVE, False)])
def test_a_press_within_five_minutes_takes_back_a_merge_made_on_the_way_in(table, seconds, parted):
    last, oak = taken_for_one_fire(table)
    table.wait()
    assert table.where(incident=oak) == {"ann": "cold", "dan": "cold"}
    table.leap(seconds)
    assert press(table).new is parted
    table.wait()
    assert {each["id"] for each in table.board()["incidents"]} == ({last, oak} if parted else {oak})
    assert ("ann" in table.where(incident=oak)) is not parted
    assert sorted(table.on_scene(incident=oak)) == ["engine-1", "engine-2"]


def test_after_that_merge_is_taken_back_the_rig_has_left_its_last_call_and_announced_this_one(table):
    last, oak = taken_for_one_fire(table)
    table.wait()
    assert press(table).left_over == 1
    assert table.person("ann", incident=last)["left_over"]
    press(table)
    assert "Engine 1 pressed ON SCENE" not in table.log(incident=oak)


def test_a_press_does_not_take_back_an_officers_merge(table):
    table.add("engine-1")
    table.cut_off("engine-1")
    last = press(table).incident
    table.do("describe_incident", on="engine-1", name="Elm Street")
    table.leap(10 * MINUTE)
    oak = table.open("Oak Street")
    table.heal()
    table.do("merge_incidents", incident=oak, other=last)
    assert not press(table).new
    assert len(table.board()["incidents"]) == 1


# Where members tag aboard


@pytest.fixture
def riding(table):
    """Ann and Bob boarded Engine 1, which has pressed ON SCENE."""
    table.follow("nixa")
    table.tap("bob ann", "cold")
    table.arrive("engine-1")
    return table


def test_on_scene_shows_the_rigs_own_riding_list(table):
    table.follow("nixa")
    table.tap("bob ann", "cold")
    table.tap("dan", "cold", "engine-2")
    arrival = press(table)
    assert (arrival.riders, arrival.left_over) == (names("ann bob"), 0)


@pytest.mark.parametrize("seconds", [10 * MINUTE, 2 * HOUR])
def test_the_riding_list_goes_on_to_the_next_call(riding, seconds):
    riding.tap("cat", "cold")
    riding.tap("ann", "hot")
    riding.leap(MINUTE)
    riding.tap("ann", "cold")
    riding.leap(seconds)
    arrival = press(riding)
    assert (arrival.riders, arrival.left_over) == (names("ann bob cat"), 0)
    board = {"on": "engine-1", "incident": arrival.incident}
    for who in ("ann", "bob", "cat"):
        shown = pick(riding.person(who, **board), "name zone unit left_over conflict")
        assert shown == (*names(who), "cold", "engine-1", False, False)


@pytest.mark.parametrize(
    ("taps", "new"),
    [
        ([("cat", "cold")], True),
        ([("bob", "cold")], True),
        ([("dan", "cold")], True),
        ([("eve", "cold")], False),
        ([("cat", "hot"), ("cat", "cold")], False),
    ],
    ids=["boards", "tags off", "changes rigs", "comes out", "goes in and out"],
)
def test_boarding_and_tagging_off_do_not_hide_the_next_call(riding, taps, new):
    riding.tap("dan", "cold", "engine-2")
    riding.tap("eve", "hot", "engine-2")
    riding.leap(10 * MINUTE)
    for who, reader in taps:
        riding.tap(who, reader)
    riding.leap(MINUTE)
    assert press(riding).new is new


@pytest.mark.parametrize("who", ["ann", "cat"])
def test_going_hot_is_not_boarding(riding, who):
    riding.leap(10 * MINUTE)
    riding.tap(who, "hot")
    riding.tap(who, "cold", "engine-2")
    assert not press(riding).new


def test_a_rider_left_hot_at_a_call_that_is_over_rides_on_and_stays_on_its_board(riding):
    first = call_of(riding)
    riding.tap("ann", "hot")
    riding.leap(2 * HOUR)
    arrival = press(riding)
    assert (arrival.riders, arrival.left_over) == (names("ann bob"), 1)
    assert riding.where(incident=first)["ann"] == "hot"
    assert riding.where(incident=arrival.incident)["ann"] == "cold"


@pytest.mark.parametrize("clock", ["right", "stopped"])
def test_a_rider_who_may_still_be_hot_does_not_ride_on_after_a_restart(fireground, clock):
    fire = fireground("nixa", rigs=["engine-1"], post=False)
    fire.tap("ann bob", "cold")
    fire.node("engine-1").arrive()
    fire.tap("ann", "hot")
    fire.leap(10 * MINUTE)
    fire.reboot("engine-1", clock)
    arrival = fire.node("engine-1").arrive()
    assert (arrival.riders, arrival.left_over) == (names("bob"), 1)


@pytest.mark.parametrize(("seconds", "riders"), [(10 * MINUTE, "bob"), (7 * HOUR, "ann bob")])
@pytest.mark.parametrize(
    ("kind", "fields"),
    [("assign_role", {"role": "commander", "person": "ann"}), ("declare_mayday", {"people": ["ann"]})],
)
def test_the_commander_and_the_missing_stay_at_a_call_that_is_under_way(
    riding, kind, fields, seconds, riders
):
    riding.tap("ann", "hot")
    riding.leap(10)
    riding.tap("ann", "cold")
    riding.do(kind, **fields)
    riding.cut_off("engine-1")
    riding.leap(seconds)
    assert press(riding).riders == names(riders)


def test_someone_who_came_out_at_a_rig_that_had_left_the_fire_rides_to_its_next_call(riding):
    riding.tap("dan eve", "hot", "engine-2")
    riding.tap("lt", "cold", "engine-2")
    riding.leave()
    riding.cut_off("engine-1")
    riding.leap(10 * MINUTE)
    riding.tap("dan", "cold")
    riding.leap(MINUTE)
    arrival = press(riding)
    assert arrival.riders == names("ann bob dan")
    riding.heal()
    assert riding.where(incident=arrival.incident)["dan"] == "cold"


# A rig that nobody chose


@pytest.mark.parametrize("tapped", [False, True])
def test_a_rig_that_waited_in_vain_gives_its_taps_an_incident_when_it_reaches_the_next_call(table, tapped):
    fires = {table.open("Elm Street"), table.open("Oak Street")}
    table.arrive("engine-1", "engine-2")
    table.tap("dan", "cold", "engine-2")
    if tapped:
        table.tap("ann", "cold")
    table.cut_off("engine-1")
    table.leap(2 * HOUR)
    arrival = press(table)
    own = {each["id"] for each in table.board(on="engine-1")["incidents"]} - fires - {arrival.incident}
    assert [table.where(on="engine-1", incident=each)["ann"] for each in own] == ["cold"] * tapped
    assert not any(table.board(on="engine-1", incident=each)["incident"]["under_way"] for each in own)
    assert not any(table.on_scene(on="engine-1", incident=each) for each in own)
    assert table.on_scene(on="engine-1") == ["engine-1"]


def test_a_waiting_entry_board_keeps_its_name_and_its_kind_when_it_is_taken(table):
    elm, _ = table.open("Elm Street"), table.open("Oak Street")
    table.add("front-door", name="Side Alpha")
    table.tap("ann", "hot", "front-door")
    table.do("take_unit", unit="front-door", incident=elm)
    assert table.log(incident=elm)[1] == "Ann Invented tagged in at Side Alpha: inside"
    assert table.person("ann", incident=elm)["crew"] is None
