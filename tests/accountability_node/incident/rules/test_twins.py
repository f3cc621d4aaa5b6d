"""When two incidents merge by themselves. See "Two incidents, or one" in docs/turnouts.md."""

import pytest

from tests.support.tabletop import MINUTE

HOUR, DRIVE = 60 * MINUTE, 5 * MINUTE


def alone(table, who, rig):
    """A rig that hears nobody opens an incident."""
    table.cut_off(rig)
    table.tap(who, "cold", rig)
    return table.board(on=rig)["incident"]["id"]


def incidents(table):
    return {each["id"] for each in table.board()["incidents"]}


def after_meeting(table, but=None):
    table.heal(but)
    table.wait()
    table.wait()
    return incidents(table)


def test_three_rigs_that_could_not_hear_each_other_end_up_on_the_busiest_incident(table):
    alone(table, "ann", "engine-1")
    busiest = alone(table, "dan eve lt", "engine-2")
    alone(table, "cat", "tower-4")
    assert after_meeting(table) == {busiest}
    assert set(table.where()) == {"ann", "cat", "dan", "eve", "lt"}


@pytest.mark.parametrize("name", ["", "Elm Street"])
def test_the_incident_that_an_officer_is_working_outlives_a_busier_one(table, name):
    alone(table, "ann bob cat cap eng", "engine-1")
    table.do("open_incident", name=name)
    (worked,) = incidents(table)
    assert after_meeting(table) == {worked}


@pytest.mark.parametrize(("seconds", "count"), [(HOUR - 1, 1), (HOUR + 1, 2)])
@pytest.mark.parametrize("busier", ["engine-1", "engine-2"])
def test_an_incident_that_nobody_runs_merges_only_in_its_first_hour(table, busier, seconds, count):
    alone(table, "ann", "engine-1")
    table.leap(30 * MINUTE)
    table.tap("bob", "cold")
    table.leap(seconds - 30 * MINUTE)
    alone(table, "dan", "engine-2")
    table.tap("cat cap eng", "cold", busier)
    assert len(after_meeting(table)) == count


@pytest.mark.parametrize(("seconds", "count"), [(HOUR - 1, 1), (HOUR + 1, 2)])
def test_an_old_incident_that_an_officer_runs_merges_if_it_was_under_way(table, seconds, count):
    elm = table.open("Elm Street")
    table.leap(30 * MINUTE)
    table.tap("ann", "cold")
    table.leap(seconds)
    alone(table, "dan", "engine-2")
    table.leap(10)
    table.do("start_roll_call", incident=elm)
    assert len(after_meeting(table)) == count


@pytest.mark.parametrize(
    ("crew", "run", "merged"), [("ann", False, False), ("ann bob", False, True), ("ann", True, True)]
)
def test_a_call_whose_last_member_had_gone_home_merges_only_if_an_officer_works_it(table, crew, run, merged):
    table.tap(crew, "cold")
    if run:
        table.do("set_strategy", strategy="offensive")
    table.leap(MINUTE)
    table.tap("ann", "cold")
    table.leap(MINUTE)
    alone(table, "dan", "engine-2")
    assert (len(after_meeting(table)) == 1) is merged


@pytest.mark.parametrize(("run", "count"), [(False, 2), (True, 1)])
def test_an_incident_with_a_rig_out_of_earshot_merges_only_if_an_officer_works_it(table, run, count):
    table.tap("ann", "cold")
    table.tap("cat", "cold", "tower-4")
    if run:
        table.do("set_strategy", strategy="offensive")
    table.cut_off("tower-4")
    table.leap(MINUTE)
    alone(table, "dan", "engine-2")
    table.heal(but="tower-4")
    table.node().duties.merge_twins()
    assert len(incidents(table)) == count


@pytest.mark.parametrize(("silent", "count"), [(DRIVE - MINUTE, 1), (DRIVE + MINUTE, 2)])
def test_an_officers_incident_is_here_for_five_minutes_after_its_last_rig_was_heard(table, silent, count):
    table.open("Elm Street")
    table.tap("ann", "cold")
    table.wait(10)
    table.cut_off("engine-1")
    table.wait(silent)
    alone(table, "dan", "engine-2")
    assert len(after_meeting(table, but="engine-1")) == count


def test_two_named_incidents_stay_apart_and_so_does_a_third_that_could_be_either(table):
    for who, rig, name in (("ann", "engine-1", "Elm Street"), ("dan", "engine-2", "Oak Street")):
        alone(table, who, rig)
        table.do("describe_incident", on=rig, name=name)
    alone(table, "cat", "tower-4")
    assert len(after_meeting(table)) == 3


def test_an_incident_opened_beside_another_stays_apart(table):
    table.tap("ann", "cold")
    table.open("Oak Street")
    assert len(after_meeting(table)) == 2


@pytest.mark.parametrize("how", ["pressed twice", "tagged out", "left"])
def test_a_rig_that_left_one_call_for_the_other_tells_them_apart(table, how):
    table.tap("dan", "cold", "engine-2")
    table.tap("ann", "cold")
    table.leap(10)
    if how == "pressed twice":
        table.arrive("engine-1")
    elif how == "tagged out":
        table.tap("ann", "cold")
    else:
        table.leave()
    table.cut_off("engine-1")
    table.leap(10 * MINUTE)
    table.arrive("engine-1")
    table.tap("bob", "cold")
    assert len(after_meeting(table)) == 2


def test_another_rigs_leaving_tells_nothing_apart(table):
    table.tap("ann", "cold")
    table.tap("cat", "cold", "tower-4")
    table.leave("tower-4")
    table.leap(MINUTE)
    alone(table, "dan", "engine-2")
    assert len(after_meeting(table)) == 1


@pytest.mark.parametrize("gesture", ["tap", "press"])
def test_a_rig_that_only_doubted_rejoins_the_long_fire_that_went_on_without_it(table, gesture):
    table.tap("ann", "cold")
    table.tap("dan", "cold", "engine-2")
    table.cut_off("engine-1")
    for who in ("eve", "lt"):
        table.leap(40 * MINUTE)
        table.tap(who, "cold", "engine-2")
    if gesture == "press":
        table.arrive("engine-1")
    table.tap("bob", "cold")
    assert len(after_meeting(table)) == 1


def test_a_press_an_hour_after_the_last_one_is_another_call_though_the_fire_went_on(table):
    table.arrive("engine-1", "engine-2")
    table.cut_off("engine-1")
    for who in ("eve", "lt"):
        table.leap(40 * MINUTE)
        table.tap(who, "cold", "engine-2")
    table.arrive("engine-1")
    assert len(after_meeting(table)) == 2


@pytest.mark.parametrize(
    ("before", "after", "count"),
    [
        ({"name": "Oak Street"}, {"number": "26-114"}, 2),
        ({"number": "26-114"}, None, 2),
        (None, {"name": "Oak Street"}, 1),
        (None, None, 1),
    ],
)
@pytest.mark.parametrize("other_first", [False, True])
def test_a_sequel_stays_apart_from_an_incident_that_had_a_name_beside_its_call(
    table, other_first, before, after, count
):
    if other_first:
        alone(table, "dan", "engine-2")
        table.leap(10)
    table.tap("ann", "cold")
    if not other_first:
        table.leap(10)
        alone(table, "dan", "engine-2")
    if before:
        table.do("describe_incident", on="engine-2", **before)
    table.account_for_everyone()
    table.cut_off("engine-1")
    table.do("close_incident")
    table.leap(10)
    table.heal(but="engine-1")
    if after:
        table.do("describe_incident", on="engine-2", **after)
    table.tap("ann", "hot")
    assert len(after_meeting(table)) == count


def test_the_call_before_does_not_keep_a_rig_from_the_one_that_an_officer_has_opened_since(table):
    elm = table.open("Elm Street")
    table.tap("ann", "cold")
    table.leap(20 * MINUTE)
    table.add("engine-2")
    table.cut_off("engine-2")
    oak = table.open("Oak Street")
    table.leap(MINUTE)
    alone(table, "dan", "engine-2")
    assert after_meeting(table) == {elm, oak}


@pytest.mark.parametrize(("drove_on", "merged"), [(True, True), (False, False)])
def test_a_rig_that_is_not_heard_counts_against_a_merge_unless_it_drove_on(table, drove_on, merged):
    table.arrive("engine-1", "engine-2", "tower-4")
    table.leave("tower-4")
    table.cut_off("engine-1", "tower-4")
    table.mute("engine-1")
    for who in ("eve", "lt"):
        table.leap((10 if drove_on else 40) * MINUTE)
        table.tap(who, "cold", "engine-2")
    table.leap(MINUTE)
    if drove_on:
        table.arrive("engine-1")
    table.tap("ann", "cold")
    table.leap(MINUTE)
    alone(table, "cat", "rescue-5")
    assert len(after_meeting(table)) == (2 if merged else 3)


def test_incidents_opened_by_clocks_that_cannot_be_compared_stay_apart(fireground):
    fire = fireground(rigs=["engine-2"], post=False)
    fire.tap("dan", "cold", "engine-2")
    fire.cut_off("engine-2")
    fire.leap(MINUTE)
    fire.add("engine-1", clock="unchecked")
    fire.tap("ann", "cold")
    fire.reboot("engine-1", "stopped")
    fire.do("start_roll_call", "engine-1")
    fire.heal()
    assert len(fire.board("engine-1")["incidents"]) == 2
