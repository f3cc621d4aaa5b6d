import pytest

from accountability_node.incident.events.envelope import rfc3339


def shown(fire, person, on="command"):
    row = fire.person(person, on)
    return row["hot_since"], row["approximate"]


@pytest.mark.parametrize("clock", ["1970", "last_week", "next_week"])
def test_taps_on_a_wrong_clock_are_approximate_and_right_once_a_post_is_heard(fire, clock):
    fire.cut_off("engine-1")
    fire.reboot("engine-1", clock)
    tapped = fire.time
    fire.tap("ann", "hot", then=125)
    rider = fire.node("engine-1").rig_view().people[0]
    assert (rider.minutes, rider.approximate, shown(fire, "ann", "engine-1")[1]) == (2, False, True)
    fire.heal()
    assert shown(fire, "ann") == (pytest.approx(tapped, abs=0.2), False)


@pytest.mark.parametrize("name", ["engine-1", "command"])
@pytest.mark.parametrize("step", ["1970", "next_week"])
def test_a_step_of_any_clock_moves_no_timer(fire, name, step):
    fire.tap("ann", "hot", then=100)
    fire.machines[name].clock.set_to(step)
    fire.tap("bob", "hot", then=50)
    board = fire.board()
    assert [board["now"] - person["hot_since"] for person in board["people"]] == pytest.approx(
        [150, 50], abs=0.3
    )


@pytest.mark.parametrize("clock", ["1970", "last_week"])
def test_a_boot_that_never_heard_a_post_stays_approximate_and_near_the_truth(fire, clock):
    fire.cut_off("engine-1")
    fire.reboot("engine-1", clock)
    tapped = fire.time
    fire.tap("ann", "hot", then=60)
    fire.tap("bob", "hot")
    fire.reboot("engine-1", clock)
    fire.heal()
    assert shown(fire, "ann") == (pytest.approx(tapped, abs=30), True)


def test_minutes_in_hot_survive_a_reboot_into_the_past_with_no_post(fireground):
    fire = fireground(rigs=("engine-1",), post=False)
    fire.tap("ann", "hot", then=600)
    fire.tap("bob", "hot")
    fire.reboot("engine-1", "1970")
    fire.run(65)
    assert [rider.minutes for rider in fire.node("engine-1").rig_view().people] == [11, 1]
    assert all(rider.approximate for rider in fire.node("engine-1").rig_view().people)


def test_a_post_that_wakes_in_the_past_keeps_its_timers(fire):
    fire.tap("ann", "hot", then=100)
    fire.reboot("command", "last_week", off_for=50)
    fire.run(4)
    assert fire.board()["now"] - fire.person("ann")["hot_since"] == pytest.approx(154, abs=0.5)


def test_an_officer_sets_the_clock_of_a_fleet_that_has_none(fireground):
    fire = fireground(rigs=(), post=False)
    fire.add("command", "post", "1970")
    fire.add("engine-1", clock="1970")
    tapped = fire.time
    fire.tap("ann", "hot", then=10)
    assert (shown(fire, "ann")[1], fire.board()["clock"]) == (True, "guess")
    fire.do("set_clock", now=rfc3339(fire.time))
    assert shown(fire, "ann") == (pytest.approx(tapped, abs=0.2), False)


def test_a_reply_that_sat_in_a_queue_makes_no_anchor(fire):
    fire.cut_off("engine-1", jitter_s=8)
    fire.reboot("engine-1", "1970")
    tapped = fire.time
    fire.tap("ann", "hot", then=60)
    since, approximate = shown(fire, "ann")
    assert approximate or since == pytest.approx(tapped, abs=0.4)


def minutes_hot(fire, on="command"):
    board = fire.board(on)
    times = [line["at"] for line in board["log"]] + [board["incident"]["opened_at"]]
    assert max(times) <= board["now"] + 0.5
    return round((board["now"] - fire.person("ann", on)["hot_since"]) / 60)


@pytest.mark.parametrize("post", ["unchecked", "stopped", "1970", "right"])
@pytest.mark.parametrize("rig", ["years_fast", "days_fast"])
@pytest.mark.parametrize("then", ["the same", "1970"])
def test_timers_run_on_when_a_rig_with_a_wrong_battery_clock_and_its_post_both_restart(
    fireground, post, rig, then
):
    fire = fireground(rigs=(), post=False)
    fire.add("command", "post", post)
    fire.add("engine-1", clock=rig)
    fire.run(3)
    fire.tap("ann bob", "hot")
    fire.leap(600)
    fire.tap("cat", "hot")
    fire.kill("engine-1")
    fire.reboot("command", post, off_for=5)
    fire.leap(120)
    assert minutes_hot(fire) == 12
    fire.reboot("engine-1", rig if then == "the same" else then)
    fire.leap(120)
    assert minutes_hot(fire) == minutes_hot(fire, "engine-1") == 14
    assert 5 < (fire.board()["timer"]["due_at"] - fire.board()["now"]) / 60 < 6
    if then == "the same":
        assert fire.board()["incident"]["under_way"]
        assert ("clocks_disagree" in fire.alerts()) == (post != "1970")


@pytest.mark.parametrize("others", [["unchecked"], ["unchecked", "right"], ["1970", "right"], ["right"]])
def test_one_battery_clock_that_is_years_fast_does_not_set_the_date(fireground, others):
    fire = fireground(rigs=(), post=False)
    fire.add("engine-1", clock="years_fast")
    for name, role, clock in zip(("command", "engine-2"), ("post", "apparatus"), others, strict=False):
        fire.add(name, role, clock)
    fire.tap("ann", "hot", then=4)
    assert fire.board()["now"] == pytest.approx(fire.time, abs=1)
    assert "Engine 1 is 14 years ahead" in fire.alert("clocks_disagree")["text"]


def test_a_rig_that_comes_after_the_post_s_restart_with_a_fast_clock_stretches_no_timer(fireground):
    fire = fireground(rigs=(), post=False)
    fire.add("command", "post", "unchecked")
    fire.do("add_people", members=["ann"])
    fire.do("log_entry", people=["ann"])
    fire.leap(300)
    fire.reboot("command", "unchecked", off_for=60)
    fire.add("engine-1", clock="days_fast")
    fire.run(4)
    assert minutes_hot(fire) == 6


def test_taps_from_the_future_of_a_rig_that_never_anchored_are_brought_back(fireground):
    fire = fireground(rigs=())
    fire.add("engine-1", clock="years_fast")
    fire.cut_off("engine-1", hears=False)
    fire.tap("ann", "hot", then=5)
    fire.leap(180)
    assert minutes_hot(fire) == 3


@pytest.mark.parametrize("post", ["1970", "stopped"])
def test_a_battery_clock_that_wakes_years_ahead_in_mid_fire_stretches_no_timer(fireground, post):
    fire = fireground(rigs=("engine-1",), post=False)
    fire.add("command", "post", post)
    fire.tap("ann", "hot", then=3)
    fire.leap(480)
    fire.tap("bob", "hot")
    fire.switch_off(5, {"command": post, "engine-1": "years_fast"})
    fire.leap(120)
    assert (minutes_hot(fire), "clocks_disagree" in fire.alerts()) == (10, True)


@pytest.mark.parametrize("lead", [0.0, 0.009, 0.010, 0.011])
def test_jitter_between_a_node_s_two_clocks_moves_no_time_on_the_board(fire, lead):
    clock, timeline = fire.machines["engine-1"].clock, fire.node().store.ledger.timeline
    clock._error = lead
    fire.tap("ann bob", "cold", then=6)
    before = timeline.changes
    for person, jitter in zip(("cap", "cat", "eng", "lt"), (0.002, -0.002, 0.04, -0.002), strict=True):
        clock._error = lead + jitter
        fire.tap(person, "cold")
    assert timeline.changes == before
