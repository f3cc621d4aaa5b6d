"""Stories in which the model year caught the engine out."""

import pytest

from accountability_node.incident.events import TimeFixed, UnitReleased, UnitSilent
from accountability_node.reports.catalogue import Archive
from tests.support.fireground import DAY, HOUR, MINUTE


def small_call(fire, who, at, aboard=False, minutes=20):
    if aboard:
        fire.tap(who, "cold", at=at)
    fire.node(at).arrive()
    incident = fire.incident(at)
    if not aboard:
        fire.tap(who, "cold", at=at)
    fire.leap(minutes * MINUTE)
    if not aboard:
        fire.tap(who, "cold", at=at)
    assert fire.node(at).leave() is None
    fire.leap(10 * MINUTE)  # The rig archives.
    if aboard:
        assert fire.tap(who, "cold", at=at).zone == "off"
    fire.leap(DAY)
    return incident


def with_mutual_aid(fireground, sop):
    fire = fireground(sop=sop, rigs=(), post=False)
    fire.add("command", "post", mutual_aid=("essex",))
    fire.add("engine-9", department="essex", mutual_aid=("madison",))
    fire.run(4)
    return fire


def close(fire):
    fire.do("close_incident", override=True, reason="over")
    fire.leap(MINUTE)  # The post archives.


def test_a_rider_can_tag_off_next_morning_though_nobody_held_on_scene(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",), post=False)
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    fire.leap(9 * HOUR)
    assert "off" in [fire.tap("ann", "cold", then=6).zone for _ in range(3)]


def test_a_rider_who_tagged_off_does_not_come_back(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",))
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    fire.run(1)
    fire.do("close_incident", override=True, reason="over")
    fire.cut_off("engine-1")
    assert fire.tap("ann", "cold", then=0).zone
    fire.leap(MINUTE)
    while fire.tap("ann", "cold", then=6).zone != "off":
        pass
    for _ in range(3):
        small_call(fire, "bob", "engine-1", aboard=True)
    fire.tap("cat", "cold")
    fire.node("engine-1").arrive()
    fire.heal(10)
    assert fire.where() == {"cat": "cold"}


def test_an_incident_opened_beside_a_linked_rigs_asks_about_it(fireground):
    fire = fireground(rigs=("engine-1",))
    fire.node("engine-1").arrive()
    fire.tap("ann bob", "hot")
    fire.leap(2 * MINUTE)
    ours = fire.open("Mill Street")
    fire.run(10)
    assert fire.where(incident=ours) == {"ann": "hot", "bob": "hot"}


def test_a_mutual_aid_crew_that_stayed_aboard_is_on_the_next_board(fireground):
    fire = with_mutual_aid(fireground, "essex")
    fire.tap("ann", "cold", at="engine-9")
    fire.node("engine-9").arrive()
    fire.run(1)
    fire.do("describe_incident", name="First")
    fire.leap(20 * MINUTE)
    fire.node("engine-9").leave()
    fire.run(1)
    fire.cut_off("engine-9")
    close(fire)
    fire.leap(20 * MINUTE)
    fire.node("engine-9").arrive()
    fire.heal(10)
    assert fire.where() == {"essex:ann": "cold"}


def test_a_new_crews_press_is_a_new_call(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",), post=False)
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    first = fire.incident("engine-1")
    fire.leap(45 * MINUTE)  # Nobody holds ON SCENE.
    fire.tap("ann", "cold")  # Off, in quarters.
    fire.leap(50 * MINUTE)
    fire.tap("bob", "cold")
    fire.leap(4 * MINUTE)
    fire.node("engine-1").arrive()
    assert fire.incident("engine-1") != first


def test_a_new_crews_press_is_a_new_call_though_one_came_off_another_rigs_list(fireground):
    fire = fireground(sop="essex", post=False)
    fire.tap("bob", "cold", at="engine-2")
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    first = fire.incident("engine-1")
    fire.leap(45 * MINUTE)
    assert fire.tap("bob", "cold").result == "moved"
    fire.leap(4 * MINUTE)
    fire.node("engine-1").arrive()
    assert fire.incident("engine-1") != first


def test_the_next_crew_earns_nothing_at_a_call_that_their_rig_never_left(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",), post=False)
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    first = fire.incident("engine-1")
    fire.leap(45 * MINUTE)
    fire.tap("ann", "cold")
    fire.leap(50 * MINUTE)
    fire.tap("bob", "cold")
    assert fire.hours(first, "engine-1").keys() == {"ann"}


def test_a_seldom_linked_rigs_rider_outweighs_an_old_tag_off_at_a_busier_one(fireground):
    fire = fireground(sop="essex", post=False)
    fire.cut_off("engine-1", "engine-2")
    fire.reboot("engine-2", "1970")
    for _ in range(2):
        small_call(fire, "ann", "engine-2", aboard=True)
    fire.reboot("engine-2", "1970")
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    fire.heal(10)
    assert fire.where("engine-1") == {"ann": "cold"}


def test_a_chief_who_opens_his_own_incident_sees_the_cold_crew_of_a_rig_in_question(fireground):
    fire = fireground(rigs=("engine-1",))
    fire.tap("ann bob", "cold")
    fire.leap(2 * MINUTE)
    ours = fire.open("Mill Street")
    fire.run(10)
    assert fire.where(incident=ours) == {"ann": "cold", "bob": "cold"}


def test_a_hold_earns_a_riding_crew_its_hours_though_the_incident_closes_much_later(fireground):
    fire = fireground(sop="essex", post=False)
    fire.tap("ann", "cold")
    for rig in ("engine-1", "engine-2"):
        fire.node(rig).arrive()
        fire.run(2)
    incident = fire.incident("engine-1")
    fire.leap(42 * MINUTE)
    assert fire.node("engine-1").leave() is None
    fire.leap(DAY)
    assert fire.hours(incident, "engine-1") == {"ann": pytest.approx(42, abs=1)}


def test_a_report_has_the_riders_who_boarded_before_another_nodes_archive(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",))
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    fire.run(1)
    fire.do("describe_incident", name="First")
    fire.leap(30 * MINUTE)
    fire.cut_off("engine-1")
    close(fire)
    second = small_call(fire, "bob", "engine-1", aboard=True)
    fire.heal(10)
    assert fire.hours(second).keys() == {"ann", "bob"}


def test_a_crew_that_was_closed_over_opens_no_sequel_by_tapping_cold(fireground):
    fire = fireground(rigs=("engine-1",))
    fire.tap("ann bob", "hot")
    fire.cut_off("engine-1")
    fire.do("close_incident", override=True, reason="Seen to leave")
    fire.tap("ann bob", "cold")
    fire.heal()
    assert fire.board()["incidents"] == []
    fire.node("engine-1").arrive()
    fire.run(1)
    assert fire.where() == {}


def test_closing_an_old_incident_does_not_put_back_a_rider_who_tagged_off_unheard(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",))
    fire.tap("ann", "hot")
    fire.tap("ann", "cold", then=6)
    fire.do("describe_incident", name="First")
    fire.cut_off("engine-1")
    assert fire.tap("ann", "cold").zone == "off"
    fire.leap(DAY)
    fire.do("close_incident", override=True, reason="Long over")
    fire.tap("bob", "cold")
    fire.node("engine-1").arrive()
    fire.heal(10)
    assert fire.where() == {"bob": "cold"}


def test_a_report_dates_a_wrong_clocks_taps_though_it_was_checked_calls_ago(fireground):
    fire = fireground()
    fire.reboot("engine-2", "1970")
    fire.run(4)
    fire.cut_off("command")
    fire.open("A drill")
    close(fire)
    fire.run(10)
    fire.tap("ann", "cold")
    incident = fire.incident("engine-1")
    fire.tap("dan", "cold", at="engine-2")
    fire.leap(20 * MINUTE)
    for who, rig in (("ann", "engine-1"), ("dan", "engine-2")):
        fire.tap(who, "cold", at=rig)
        assert fire.node(rig).leave() is None
        fire.run(1)
    fire.leap(MINUTE)
    fire.heal(10)
    assert fire.hours(incident) == pytest.approx({"ann": 20, "dan": 20}, abs=1)


def test_a_neighbours_crew_that_never_tagged_out_is_not_at_its_rigs_next_fire(fireground):
    fire = with_mutual_aid(fireground, "madison")
    fire.tap("ann", "cold", at="engine-9")
    fire.do("describe_incident", name="First")
    fire.cut_off("engine-9")
    close(fire)
    for _ in range(2):
        fire.open("A drill")
        close(fire)
        fire.leap(DAY)
        small_call(fire, "bob", "engine-9")
    fire.tap("cat", "cold", at="engine-9")
    fire.heal(10)
    assert fire.where() == {"essex:cat": "cold"}


def test_a_detached_rig_that_had_opened_its_own_incident_is_spared_the_evacuation(fireground):
    fire = fireground()
    fire.cut_off("engine-2")
    fire.tap("dan", "cold", at="engine-2")
    fire.tap("ann", "hot")
    fire.do("describe_incident", name="High Street")
    ours = fire.incident()
    fire.heal(10)
    fire.do("detach_unit", unit="engine-2", incident=ours)
    fire.leap(10 * MINUTE)
    fire.do("order_evacuation", incident=ours)
    fire.run(2)
    assert fire.sounding() == {"engine-1"}


def test_a_crew_left_hot_at_one_call_still_rides_after_the_next(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",), post=False)
    fire.tap("ann", "hot")
    for _ in range(2):
        fire.leap(2 * HOUR)
        assert fire.node("engine-1").arrive().riders == ("Ann Invented",)
        assert fire.node("engine-1").leave() is None


def test_one_tap_tags_a_crew_off_after_two_calls_back_to_back(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",), post=False)
    fire.tap("ann", "hot")
    fire.tap("ann", "cold")
    for _ in range(2):
        fire.node("engine-1").arrive()
        fire.leap(50 * MINUTE)
        assert fire.node("engine-1").leave() is None
        fire.leap(10 * MINUTE)
    assert fire.tap("ann", "cold").zone == "off"


def test_a_first_press_after_the_whole_crew_tagged_out_is_the_next_call(fireground):
    fire = fireground(rigs=("engine-1",), post=False)
    fire.tap("ann", "cold")
    first = fire.incident("engine-1")
    fire.leap(20 * MINUTE)
    fire.tap("ann", "cold")
    fire.leap(10 * MINUTE)
    fire.node("engine-1").arrive()
    assert fire.incident("engine-1") != first


def test_a_crew_that_stays_aboard_after_a_late_hold_outweighs_last_weeks_tag_off(fireground):
    fire = fireground(sop="essex", post=False)
    fire.cut_off("engine-1", "engine-2")
    small_call(fire, "ann", "engine-2", aboard=True)
    fire.tap("ann", "hot")
    fire.tap("ann", "cold")
    fire.leap(2 * HOUR)
    assert fire.node("engine-1").leave() is None
    fire.heal(10)
    assert fire.node("engine-1").arrive().riders == ("Ann Invented",)


def test_a_rig_joins_the_chiefs_call_and_not_the_last_one_that_it_left_first(fireground):
    fire = fireground()
    fire.cut_off("command")
    fire.tap("dan", "cold", at="engine-2")
    fire.node("engine-1").arrive()
    fire.leap(20 * MINUTE)
    fire.node("engine-1").leave()
    fire.kill("engine-2")
    fire.leap(8 * MINUTE)
    ours = fire.open("Mill Street")
    fire.leap(MINUTE)
    fire.heal(10)
    assert fire.node("engine-1").arrive().incident == ours


def test_a_crew_that_stays_aboard_outweighs_a_tag_off_on_an_old_unclosed_incident(fireground):
    fire = fireground(sop="essex", post=False)
    fire.cut_off("engine-1", "engine-2")
    fire.tap("ann bob", "hot", at="engine-2")
    fire.tap("ann", "cold", at="engine-2", then=6)
    assert fire.tap("ann", "cold", at="engine-2").zone == "off"
    fire.leap(DAY)
    fire.tap("ann", "hot")
    fire.tap("ann", "cold")
    assert fire.node("engine-1").leave() is None
    fire.heal(10)
    assert fire.node("engine-1").arrive().riders == ("Ann Invented",)


def test_someone_whom_a_rig_last_heard_of_as_inside_can_board_it_for_another_call(fireground):
    fire = fireground(sop="essex")
    fire.node("engine-1").arrive()
    fire.tap("ann", "hot")
    fire.do("log_entry", people=["ann"])
    fire.cut_off("engine-2")
    fire.leap(20 * MINUTE)
    assert fire.tap("ann", "cold", at="engine-2").result == "in"
    assert fire.node("engine-2").arrive().riders == ("Ann Invented",)
    fire.heal()
    assert fire.where(incident=fire.incident("engine-1"))["ann"] == "inside"


def test_someone_inside_who_taps_at_a_rig_in_earshot_is_still_inside(fireground):
    fire = fireground(sop="essex")
    fire.node("engine-1").arrive()
    fire.tap("ann", "hot")
    fire.do("log_entry", people=["ann"])
    assert fire.tap("ann", "cold", at="engine-2").result == "elsewhere"
    assert "came_out_elsewhere" in fire.alerts()


def test_a_tap_on_one_rig_outweighs_being_brought_along_by_another(fireground):
    fire = fireground(sop="essex")
    fire.cut_off("engine-1", "engine-2")
    fire.node("engine-1").arrive()
    fire.tap("ann", "cold")
    fire.leap(DAY)
    fire.tap("ann", "cold", at="engine-2")
    fire.leap(4 * MINUTE)
    fire.node("engine-1").arrive()
    fire.node("engine-2").arrive()
    fire.heal(8)
    assert fire.person("ann")["unit"] == "engine-2"
    assert [each.name for each in fire.node("engine-2").rig_view().people] == ["Ann Invented"]


def test_detaching_a_rig_keeps_the_chiefs_own_incident_under_way(fireground):
    fire = fireground()
    fire.tap("ann", "cold")
    fire.tap("dan", "cold", at="engine-2")
    own = fire.incident()
    fire.leap(40 * MINUTE)
    fire.do("detach_unit", unit="engine-2")
    fire.leap(40 * MINUTE)
    board = fire.board(incident=own)
    assert (board["incident"]["under_way"], board["people"][0]["left_over"]) == (True, False)
    assert board["log"][0]["text"] == "Engine 2 was never here, but at another call"


def test_a_roll_call_revives_the_fire_at_hand_though_a_rig_that_left_has_a_livelier_one(fireground):
    fire = fireground()
    fire.tap("ann", "cold")
    own = fire.incident()
    fire.cut_off("engine-2")
    fire.leap(50 * MINUTE)
    other = fire.node("engine-2").arrive().incident
    fire.node().store.absorb(list(fire.node("engine-2").store.ledger.events.values()))
    fire.leap(20 * MINUTE)
    assert other in [each["id"] for each in fire.board()["incidents"] if each["under_way"]]
    fire.do("start_roll_call", incident=own)
    assert fire.board(incident=own)["incident"]["under_way"]


@pytest.mark.parametrize("drive_min", [3, 9])
def test_a_press_after_the_whole_crew_tagged_out_stays_a_call_of_its_own(fireground, drive_min):
    fire = fireground(rigs=("engine-1",), post=False)
    fire.tap("ann", "cold")
    first = fire.incident("engine-1")
    fire.leap(20 * MINUTE)
    fire.tap("ann", "cold")
    fire.leap(drive_min * MINUTE)
    fire.node("engine-1").arrive()
    fire.tap("ann", "cold")
    fire.leap(10 * MINUTE)
    assert first not in fire.node("engine-1").store.ledger.unit_incident("engine-1").ids


def test_a_call_that_its_crew_had_left_is_no_twin_of_the_next(fireground):
    fire = fireground(post=False)
    fire.cut_off("engine-1")
    fire.tap("ann", "cold")
    fire.leap(20 * MINUTE)
    fire.tap("ann", "cold")
    fire.leap(MINUTE)
    fire.tap("dan", "cold", at="engine-2")
    fire.heal(8)
    assert len(fire.board("engine-1")["incidents"]) == 2


def test_one_tap_tags_a_rider_off_though_the_rig_restarted_late_in_the_call(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",))
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    for _ in range(2):
        fire.leap(40 * MINUTE)
        fire.account_for_everyone()
    fire.reboot("engine-1", off_for=30)
    fire.run(6)
    assert fire.tap("ann", "cold").zone == "off"


def test_a_clockless_rigs_later_call_takes_no_hours_from_this_one(fireground):
    fire = fireground()
    fire.tap("ann", "cold")
    fire.tap("dan", "cold", at="engine-2")
    incident = fire.incident()
    fire.cut_off("engine-2")
    fire.kill("engine-2")
    for _ in range(3):
        fire.leap(30 * MINUTE)
        fire.account_for_everyone()
    close(fire)
    fire.leap(DAY)
    fire.reboot("engine-2", "stopped")
    small_call(fire, "ann", "engine-2")
    fire.reboot("engine-2", "stopped")
    fire.heal(8)
    assert fire.hours(incident)["ann"] == pytest.approx(90, abs=1)


def test_a_neighbours_rig_compares_clocks_again_with_a_post_that_has_archived(fireground):
    fire = with_mutual_aid(fireground, "madison")
    fire.cut_off("engine-9")
    fire.do("describe_incident", name="Not theirs")
    close(fire)
    boots = [fire.node(name).store.boot for name in ("engine-9", "command")]
    assert not fire.node().store.ledger.timeline.tied(*boots)
    fire.leap(DAY)
    fire.heal()
    assert fire.node().store.ledger.timeline.tied(*boots)


def test_a_rider_who_was_left_on_the_incident_can_tag_off_the_rig_that_has_left(fireground):
    fire = fireground(sop="essex")
    fire.node("engine-1").arrive()
    fire.node("engine-2").arrive()
    fire.tap("ann", "cold")
    fire.do("release_unit", unit="engine-1")
    fire.do("move_people", people=["ann"], zone="cold", unit="engine-1", reason="a slip")
    fire.cut_off("engine-1")
    fire.leap(15 * MINUTE)
    assert [fire.tap("ann", "cold", then=6).zone for _ in range(2)] == ["cold", "off"]


def test_a_crew_that_only_tagged_in_is_in_the_report_of_a_rig_with_no_clock(fireground):
    fire = fireground(rigs=("engine-1",), post=False)
    fire.reboot("engine-1", "stopped")
    fire.tap("ann", "cold", then=0)
    first = fire.incident("engine-1")
    fire.reboot("engine-1", "stopped")
    fire.node("engine-1").arrive()
    assert fire.hours(first, "engine-1") == {"ann": 0}


def test_a_rig_that_names_its_riders_outweighs_a_closings_guess_at_another_list(fireground):
    fire = fireground(sop="essex")
    fire.cut_off("engine-2")
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    fire.tap("ann", "hot", then=6)
    fire.tap("ann", "cold", then=6)
    fire.cut_off("command")
    close(fire)
    assert fire.tap("ann", "cold").zone == "off"
    assert fire.node("engine-1").leave() is None
    fire.cut_off("engine-1")
    fire.switch_off(DAY, {"engine-2": "1970"})
    fire.tap("ann", "cold", at="engine-2", then=6)
    fire.node("engine-2").arrive()
    fire.tap("ann", "hot", at="engine-2")
    fire.tap("ann", "cold", at="engine-2")
    assert fire.node("engine-2").leave() is None
    fire.leap(2 * HOUR)
    for rig in ("engine-1", "engine-2"):
        fire.node(rig).arrive()
    fire.heal(8)
    assert (fire.person("ann")["unit"], fire.person("ann")["conflict"]) == ("engine-2", False)


def test_a_crew_that_was_refused_its_tag_out_does_not_bring_its_released_rig_back(fire):
    fire.tap("ann", "cold")
    fire.tap("dan", "cold", "engine-2")
    fire.do("start_roll_call")
    fire.cut_off("engine-2")
    fire.do("answer_roll_call", people=["ann", "dan"])
    fire.do("release_unit", unit="engine-2")
    fire.run(6)
    assert fire.tap("dan", "cold", "engine-2").result == "seen"
    fire.heal()
    assert [unit["id"] for unit in fire.board()["units"] if unit["on_scene"]] == ["engine-1"]


def test_a_hot_tap_hours_after_a_closing_that_its_rig_missed_is_no_conflict(fireground):
    fire = fireground("essex")
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    fire.tap("ann", "hot")
    fire.tap("ann", "cold")
    fire.cut_off("engine-1")
    for hazard in ("collapse", "flashover", "explosion") * 5:
        fire.do("report_hazard", hazard=hazard)
    fire.do("close_incident", override=True, reason="Everyone has been seen to leave")
    fire.leap(7 * HOUR)
    fire.node("engine-1").arrive()
    fire.tap("ann", "hot")
    fire.heal()
    assert fire.where() == {"ann": "hot"}
    assert "conflict" not in fire.alerts()


def test_a_post_s_note_days_later_takes_no_hours_from_a_call_that_had_no_clock(fireground):
    fire = fireground(rigs=(), post=False)
    fire.add("engine-1", clock="unchecked")
    fire.tap("ann", "cold")
    fire.leap(30 * MINUTE)
    fire.tap("ann", "cold")
    call, events = fire.incident("engine-1"), fire.stored("engine-1")
    fire.kill("engine-1")
    fire.time += 4 * DAY
    post = fire.add("command", "post")
    post.store.absorb(events)
    post.store.record([UnitSilent(incident=call, unit="engine-1")])
    assert fire.hours(call) == {"ann": pytest.approx(30, abs=0.2)}


def test_nobody_is_asked_about_an_empty_rig_that_was_last_heard_before_the_call(fire):
    fire.node("engine-2").arrive()
    fire.run(2)
    fire.do("describe_incident", name="Earlier")
    fire.kill("engine-2")
    fire.leap(20 * MINUTE)
    later = fire.open("Later")
    fire.tap("ann", "cold")
    assert [each["text"] for each in fire.board(incident=later)["alerts"] if each["unit"] == "engine-2"] == []


@pytest.mark.parametrize("tidying", [False, True])
def test_a_release_that_seems_to_come_before_the_arrival_takes_no_rider_from_the_report(fireground, tidying):
    fire = fireground("essex", rigs=["engine-1"])
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    fire.leap(30 * MINUTE)
    call, store = fire.incident(), fire.node().store
    (arrival,) = store.ledger.joins()["engine-1"]
    (release,) = store.record(
        [UnitReleased(incident=call, unit="engine-1", ends=(arrival.id,), tidying=tidying)]
    )
    store.record([TimeFixed(incident=call, corrects=release.id, shift=-12 * DAY)])
    close(fire)
    assert fire.hours(call) == {"ann": pytest.approx(30, abs=0.2)}
    (rig,) = Archive(fire.node().config).record(call).resources
    assert rig.cleared - rig.arrived == pytest.approx(30 * MINUTE, abs=10)
