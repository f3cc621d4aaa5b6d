"""An emergency that a restart, a long quiet or the undoing of a merge cuts in two."""

import pytest

from tests.support.fireground import HOUR, MINUTE

NO_CLOCKS = {"command": "stopped", "engine-1": "stopped"}


def power_cut_with_a_crew_inside(fireground, emergency, **details):
    fire = fireground(rigs=("engine-1",))
    fire.tap("ann bob", "hot")
    fire.do("describe_incident", name="Alder")
    fire.do("log_entry", people=["ann", "bob"])
    fire.do(emergency, **details)
    alder = fire.incident()
    fire.switch_off(30, NO_CLOCKS)
    return fire, alder


@pytest.mark.parametrize(
    ("emergency", "words"), [("order_evacuation", "EVACUATION"), ("declare_mayday", "MAYDAY")]
)
def test_the_board_sounds_for_an_emergency_that_a_restart_with_no_clock_left_behind(
    fireground, emergency, words
):
    fire, _ = power_cut_with_a_crew_inside(fireground, emergency)
    fire.tap("eng", "cold", then=2)
    alert = fire.board()["alerts"][0]
    assert (alert["kind"], alert["level"], alert["sounds"]) == ("left_over", "emergency", True)
    assert words in alert["text"]


def test_it_sounds_again_when_that_crew_goes_missing_and_a_merge_brings_the_horn_back(fireground):
    fire, alder = power_cut_with_a_crew_inside(fireground, "order_evacuation")
    fire.tap("eng", "cold", then=2)
    fire.do("acknowledge_alert", alert=fire.alert("left_over")["id"])
    assert not fire.alert("left_over")["sounds"]
    fire.leap(6 * MINUTE)
    assert fire.alert("left_over")["sounds"]
    fire.do("merge_incidents", other=alder)
    fire.run(2)
    assert (fire.sounding(), fire.missing()) == ({"engine-1"}, {"ann", "bob"})


def test_last_week_s_emergency_is_a_quiet_notice_where_a_clock_can_tell(fireground):
    fire = fireground(rigs=("engine-1",))
    fire.tap("ann bob", "hot")
    fire.do("order_evacuation")
    fire.switch_off(7 * 24 * HOUR, {"engine-1": "stopped"})
    fire.tap("eng", "cold", then=2)
    assert (fire.alert("left_over")["level"], fire.alert("left_over")["sounds"]) == ("notice", False)


def test_an_evacuation_asks_for_the_hot_crew_of_every_rig_that_sounds_it(fireground):
    fire, alder = power_cut_with_a_crew_inside(fireground, "declare_mayday", people=["bob"])
    fire.tap("cap cat", "hot", then=2)
    fire.do("order_evacuation", incident=alder)
    assert fire.board(incident=alder)["roll_call"]["unaccounted"] == ["ann", "bob", "cap", "cat"]


@pytest.fixture(params=[(), ("cat",)], ids=["nobody named", "never marked found"])
def hours_after_a_mayday(fire, request):
    """Everyone went home from it, and the rigs are on shore power."""
    fire.tap("ann bob", "cold")
    fire.tap("lt dan", "cold", "engine-2")
    fire.do("assign_crew", crew="engine-2", duty="rit")
    fire.do("declare_mayday", people=request.param)
    fire.do("order_evacuation")
    fire.do("answer_roll_call", people=["ann", "bob", "lt", "dan"])
    fire.leap(3 * HOUR)
    return fire


def test_a_mayday_that_nobody_ended_draws_in_no_later_call(hours_after_a_mayday):
    fire, last_call = hours_after_a_mayday, hours_after_a_mayday.incident()
    assert fire.node("engine-1").arrive().incident != last_call
    assert fire.tap("ann", "cold", then=3).result in ("in", "moved")
    assert "engine-1" not in fire.sounding()
    assert "mayday" in [alert["kind"] for alert in fire.board(incident=last_call)["alerts"]]


def test_a_mayday_that_nobody_ended_lends_no_cover_hours_later(hours_after_a_mayday):
    fire = hours_after_a_mayday
    fire.tap("cap eng", "hot")
    today = fire.incident("engine-1")
    fire.do("log_entry", people=["cap", "eng"], incident=today)
    fire.leap(2 * MINUTE)
    assert {"no_rit", "no_two_out"} <= {alert["kind"] for alert in fire.board(incident=today)["alerts"]}


def test_a_mayday_that_nobody_ended_lets_no_cold_tap_tag_out_hours_later(hours_after_a_mayday):
    assert [hours_after_a_mayday.tap(each, "cold").result for each in ("ann", "bob")] == ["in", "in"]


@pytest.mark.parametrize("begun_before_the_merge", [False, True])
def test_each_half_of_an_undone_merge_goes_on_with_the_roll_call(fire, begun_before_the_merge):
    fire.tap("ann bob", "hot")
    alder, birch = fire.incident(), fire.open("Birch")
    fire.do("take_unit", unit="engine-2", incident=birch)
    fire.tap("lt dan", "hot", "engine-2")
    if begun_before_the_merge:
        fire.do("start_roll_call", incident=birch)
    merge = fire.do("merge_incidents", incident=alder, other=birch)[0]
    if not begun_before_the_merge:
        fire.do("start_roll_call")
    fire.do("answer_roll_call", people=["ann", "lt"])
    fire.leap(2 * MINUTE)
    fire.do("undo", events=[merge], reason="two fires")
    boards = [fire.board(incident=each) for each in (alder, birch)]
    assert [board["roll_call"]["unaccounted"] for board in boards] == [["bob"], ["dan"]]
    fire.leap(MINUTE + 5)
    missing = [fire.board(incident=each)["maydays"] for each in (alder, birch)]
    assert [[panel["people"] for panel in panels] for panels in missing] == [[["bob"]], [["dan"]]]


def test_undoing_a_merge_reopens_no_roll_call_that_was_completed_meanwhile(fire):
    fire.tap("ann", "hot")
    alder, birch = fire.incident(), fire.open("Birch")
    fire.do("take_unit", unit="engine-2", incident=birch)
    fire.tap("dan", "hot", "engine-2")
    fire.do("start_roll_call", incident=birch)
    merge = fire.do("merge_incidents", incident=alder, other=birch)[0]
    fire.do("answer_roll_call", people=["ann", "dan"])
    fire.leap(4 * MINUTE)
    fire.do("undo", events=[merge], reason="two fires")
    board = fire.board(incident=birch)
    assert (board["roll_call"]["result"], board["maydays"]) == ("complete", [])


def two_fires(fire):
    fire.tap("ann bob", "cold")
    alder, birch = fire.incident(), fire.open("Birch")
    fire.do("take_unit", unit="engine-2", incident=birch)
    return alder, birch


def test_a_mayday_with_no_name_stands_on_both_halves_of_an_undone_merge(fire):
    alder, birch = two_fires(fire)
    fire.tap("lt dan", "hot", "engine-2")
    merge = fire.do("merge_incidents", incident=alder, other=birch)[0]
    fire.do("declare_mayday", place="Basement")
    fire.do("undo", events=[merge], reason="two fires")
    panels = [fire.board(incident=each)["maydays"] for each in (alder, birch)]
    assert [[panel["place"] for panel in each] for each in panels] == [["Basement"], ["Basement"]]


@pytest.mark.parametrize("sop", ["madison", "essex"])
@pytest.mark.parametrize("word", ["take_unit", "since_arrival", "detach_unit"])
def test_a_crew_that_this_fire_s_entry_board_has_inside_stays_when_its_rig_goes(fireground, sop, word):
    fire = fireground(sop, rigs=("engine-1", "door"))
    fire.tap("ann bob eng", "hot")
    fire.tap("ann bob", "hot", "door")
    alder, birch = fire.incident(), fire.open("Birch")
    if word == "detach_unit":
        fire.do(word, unit="engine-1", incident=alder)
    else:
        fire.do("take_unit", unit="engine-1", incident=birch, since_arrival=word == "since_arrival")
    here = [row for row in fire.board(incident=alder)["people"] if not row["unassigned"]]
    assert [(row["id"], row["inside"], row["left_over"], row["conflict"]) for row in here] == [
        ("ann", True, False, False),
        ("bob", True, False, False),
    ]


@pytest.fixture
def quiet_hour(fire):
    """A crew is at work in the basement, and nobody has touched a reader or the tablet for 61 minutes."""
    fire.tap("ann bob", "hot")
    fire.do("assign_crew", crew="engine-1", task="Overhaul", place="Basement")
    fire.alder = fire.incident()
    fire.leap(61 * MINUTE)
    return fire


@pytest.mark.parametrize("at", ["engine-1", "engine-2"])
def test_an_evacuation_after_a_quiet_hour_asks_for_the_crew_that_was_left_at_work(quiet_hour, at):
    quiet_hour.tap("dan", "cold", at)
    quiet_hour.do("order_evacuation")
    assert quiet_hour.board()["roll_call"]["unaccounted"] == ["ann", "bob", "dan"]


@pytest.mark.parametrize("sign", ["pressed", "restarted", "hours later"])
def test_it_does_not_once_their_rig_has_plainly_been_away(quiet_hour, sign):
    fire = quiet_hour
    if sign == "pressed":
        fire.node("engine-1").arrive()
    elif sign == "restarted":
        fire.reboot("engine-1")
    fire.leap(HOUR if sign == "hours later" else 4)
    fire.tap("dan", "cold", "engine-2")
    fire.do("order_evacuation")
    assert fire.board()["roll_call"]["unaccounted"] == ["dan"]


@pytest.mark.parametrize("given", ["on their board", "on the live board", "named afterwards"])
def test_a_mayday_after_a_quiet_hour_keeps_the_last_known_place(quiet_hour, given):
    fire = quiet_hour
    fire.tap("dan", "cold", "engine-2")
    if given == "named afterwards":
        fire.do("declare_mayday")
        fire.do("detail_mayday", mayday=fire.board()["maydays"][0]["id"], people=["ann"])
    else:
        fire.do("declare_mayday", people=["ann"], incident=fire.alder if given == "on their board" else None)
    board = fire.board()
    assert [(panel["people"], panel["place"]) for panel in board["maydays"]] == [(["ann"], "Basement")]
    assert fire.where()["bob"] == "hot"


@pytest.mark.parametrize(("named", "sounding"), [(True, set()), (False, {"engine-2"})])
def test_with_no_clock_a_rig_that_starts_at_a_named_fire_does_not_sound_the_last_one_s_order(
    fire, named, sounding
):
    fire.tap("lt dan", "hot", "engine-2")
    fire.do("order_evacuation")
    for name in fire.machines:
        fire.kill(name)
    fire.time += 7 * 24 * HOUR
    for name, clock in NO_CLOCKS.items():
        fire.reboot(name, clock)
    fire.run(4)
    fire.tap("ann bob", "hot", then=2)
    fire.do("describe_incident", name="Oak") if named else fire.do("log_entry", people=["ann", "bob"])
    fire.leap(10 * MINUTE)
    fire.reboot("engine-2", "stopped")
    fire.run(10)
    assert fire.sounding() == sounding
