"""Which incident a board shows, which a rig joins, and which rigs are elsewhere. See docs/turnouts.md."""

import pytest

from accountability_node.incident import events as h
from accountability_node.incident.rules.outlook import Outlook
from tests.support.tabletop import MINUTE

HOUR = 60 * MINUTE


def shown(table, on="command"):
    incident = table.board(on)["incident"]
    return incident and incident["name"]


def fire(table, name, *rigs, on="command"):
    table.do("open_incident", on=on, name=name)
    incident = next(each["id"] for each in table.board(on)["incidents"] if each["name"] == name)
    for rig in rigs:
        table.node(rig)
        table.do("take_unit", on=on, unit=rig, incident=incident)
    return incident


def command(table, incident, on="command"):
    table.do("set_strategy", on=on, incident=incident, strategy="offensive")


def sounds(table, rig):
    return table.node(rig).rig_view().evacuation is not None


# What a board shows unasked


def test_with_nothing_under_way_a_board_shows_the_last_call_and_a_rig_the_one_it_never_left(table):
    fire(table, "Elm Street", "engine-1")
    table.wait(2 * HOUR)
    fire(table, "Oak Street")
    table.wait(2 * HOUR)
    assert (shown(table), shown(table, "engine-1")) == ("Oak Street", "Elm Street")


def test_a_rigs_own_board_goes_from_an_old_call_to_the_live_one(table):
    fire(table, "Elm Street", "engine-1")
    table.wait(2 * HOUR)
    fire(table, "Oak Street")
    assert shown(table, "engine-1") == "Oak Street"


def test_opening_more_incidents_takes_no_screen_from_the_first_fire(table):
    for name, rig in (("Elm Street", "engine-1"), ("Oak Street", "engine-2"), ("Ash Street", "tower-4")):
        fire(table, name, rig)
        table.wait(MINUTE)
    assert (shown(table), shown(table, "engine-2")) == ("Elm Street", "Oak Street")


@pytest.mark.parametrize(
    ("quiet_s", "heard", "name"),
    [(5 * MINUTE, True, "Elm Street"), (5 * MINUTE + 1, True, "Oak Street"), (MINUTE, False, "Oak Street")],
)
def test_the_board_goes_to_the_next_call_if_the_last_had_fallen_quiet_or_is_out_of_earshot(
    table, quiet_s, heard, name
):
    fire(table, "Elm Street", "engine-1")
    if not heard:
        table.cut_off("engine-1")
    table.wait(quiet_s)
    fire(table, "Oak Street")
    assert shown(table) == name


def test_each_post_shows_the_fire_that_its_own_officer_works(table):
    fire(table, "Elm Street", "engine-1")
    table.wait(MINUTE)
    fire(table, "Oak Street", "engine-2", on="command-2")
    assert (shown(table), shown(table, "command-2")) == ("Elm Street", "Oak Street")


@pytest.mark.parametrize(("third_at", "name"), [("Elm Street", "Elm Street"), (None, "Oak Street")])
def test_a_post_that_drives_up_shows_the_fire_with_most_rigs_or_else_the_later(table, third_at, name):
    fire(table, "Elm Street", "engine-1", *(["tower-4"] if third_at else []))
    table.wait(MINUTE)
    fire(table, "Oak Street", "engine-2")
    assert shown(table, "command-2") == name


def test_a_post_that_only_watches_stays_on_its_fire_when_a_bigger_one_begins(table):
    fire(table, "Elm Street", "engine-1")
    table.node("command-2")
    table.wait(MINUTE)
    assert shown(table, "command-2") == "Elm Street"
    fire(table, "Oak Street", "engine-2", "tower-4")
    assert shown(table, "command-2") == "Elm Street"


def test_a_post_shows_nothing_of_the_call_that_a_rig_has_come_back_from(table):
    table.node()
    table.cut_off("command")
    table.tap("ann", "cold")
    table.tap("dan", "cold", "engine-2")
    table.leave("engine-1")
    table.wait(10 * MINUTE)
    table.mute("engine-2")
    table.heal()
    assert shown(table) is None


# Which incident a rig joins


def joins(table, incident, rig="engine-2"):
    table.arrive(rig)
    return table.board(rig)["incident"]["id"] == incident and rig in table.on_scene(on=rig)


@pytest.mark.parametrize(("seconds", "joined"), [(0, True), (29, True), (30, False)])
def test_a_rig_joins_a_call_that_it_knows_only_by_relay_if_that_was_worked_just_now(table, seconds, joined):
    table.has_post = False
    table.mute("engine-1")
    table.node("tower-4")
    table.tap("ann", "cold")
    incident = table.board("engine-1")["incident"]["id"]
    table.leap(seconds)
    assert joins(table, incident) == joined


def test_a_rig_joins_an_incident_that_has_long_awaited_its_first(table):
    elm = fire(table, "Elm Street")
    table.wait(30 * MINUTE)
    assert joins(table, elm)


@pytest.mark.parametrize(("seconds", "joined"), [(10 * MINUTE, True), (10 * MINUTE + 1, False)])
def test_a_post_that_hears_none_of_its_rigs_is_at_their_fire_for_ten_minutes_after_a_command(
    table, seconds, joined
):
    elm = fire(table, "Elm Street", "engine-1")
    table.cut_off("engine-1")
    table.wait(seconds)
    assert joins(table, elm) == joined


def meet_the_post(table, rig):
    post = table.node().store
    anchor = h.Anchored(
        ref=post.boot, ref_mono=post.clock.mono(), ref_utc=table.now, ref_trusted=True, ref_post=True, delta=0
    )
    table.node(rig).store.record([anchor])
    table.share()


@pytest.mark.parametrize("logged_silent", [False, True])
@pytest.mark.parametrize(
    ("met", "gone", "joined"),
    [(True, "engine-1", True), (False, "engine-1", False), (True, "engine-1 command", False)],
)
def test_a_rig_joins_a_fire_whose_first_rig_it_does_not_hear_if_it_hears_a_post_that_met_that_rig(
    table, logged_silent, met, gone, joined
):
    table.node("engine-2")
    if met:
        meet_the_post(table, "engine-1")
    table.tap("ann", "cold")
    incident = table.board()["incident"]["id"]
    table.wait()
    table.cut_off(*gone.split())
    (table.wait if logged_silent else table.leap)(MINUTE)
    assert joins(table, incident) == joined


def test_a_post_that_met_a_rig_only_in_the_station_says_nothing_of_where_its_call_is(table):
    meet_the_post(table, "engine-1")
    table.node("engine-2")
    table.mute("engine-1")
    table.wait(10 * MINUTE)
    table.tap("ann", "cold")
    incident = table.board("engine-1")["incident"]["id"]
    table.wait(MINUTE)
    assert not joins(table, incident)


def test_a_rig_joins_the_next_call_once_the_officer_has_moved_on_to_it(table):
    fire(table, "Elm Street", "engine-1")
    table.wait(10 * MINUTE)
    assert joins(table, fire(table, "Oak Street"))


def test_a_rig_that_hears_two_fires_being_worked_waits(table):
    fire(table, "Elm Street", "engine-1")
    table.wait(MINUTE)
    fire(table, "Oak Street")
    table.wait(MINUTE)
    table.arrive("engine-2")
    assert table.unit("engine-2")["unassigned"]


def test_no_rig_joins_a_call_that_only_a_forgotten_mayday_keeps_under_way(table):
    elm = fire(table, "Elm Street", "engine-1")
    table.do("declare_mayday")
    table.wait(2 * HOUR)
    assert not joins(table, elm)


def test_a_node_with_no_heartbeats_joins_the_fire_whose_news_it_was_handed(table):
    table.has_post = False
    table.mute("engine-1")
    table.node("engine-2")
    table.tap("ann", "cold")
    incident = table.board("engine-1")["incident"]["id"]
    table.leap(10 * MINUTE)
    assert joins(table, incident)


# Which rigs an evacuation spares


@pytest.mark.parametrize(
    ("word_before_s", "since", "spared"),
    [
        (10 * MINUTE, "nothing", True),
        (5 * MINUTE, "a tap", True),
        (5 * MINUTE + 1, "a tap", False),
        (10 * MINUTE, "a silence", False),
        (10 * MINUTE, "another rig's silence", True),
        (MINUTE, "ON SCENE", False),
    ],
)
def test_an_officers_word_that_a_rig_is_elsewhere_spares_it_until_something_belies_that(
    table, word_before_s, since, spared
):
    fire(table, "Oak Street", "engine-2", "tower-4")
    table.wait(word_before_s)
    elm = fire(table, "Elm Street", "engine-1")
    table.wait(10)
    if since == "a tap":
        table.tap("dan", "hot", "engine-2")
    elif since == "ON SCENE":
        table.arrive("engine-2")
    elif "silence" in since:
        table.cut_off("engine-2" if since == "a silence" else "tower-4")
        table.wait(MINUTE)
        table.heal()
        table.wait()
    table.do("order_evacuation", incident=elm)
    assert (sounds(table, "engine-1"), sounds(table, "engine-2")) == (True, not spared)


@pytest.mark.parametrize("commanded", [False, True])
def test_commanding_an_incident_since_a_rig_arrived_is_a_word_that_it_is_there(table, commanded):
    oak = fire(table, "Oak Street")
    table.wait(10)
    table.arrive("engine-2")
    if commanded:
        command(table, oak)
    table.wait(10)
    table.do("order_evacuation", incident=fire(table, "Elm Street", "engine-1"))
    assert sounds(table, "engine-2") != commanded


def test_a_tap_from_before_the_officers_latest_word_does_not_belie_it(table):
    oak = fire(table, "Oak Street", "engine-2", on="command-2")
    table.wait(MINUTE)
    table.tap("dan", "hot", "engine-2")
    table.wait(MINUTE)
    command(table, oak, on="command-2")
    table.wait(10 * MINUTE)
    table.do("order_evacuation", incident=fire(table, "Elm Street", "engine-1"))
    assert not sounds(table, "engine-2")


def test_the_latest_word_counts_whichever_post_gave_it(table):
    oak = fire(table, "Oak Street")
    table.wait(MINUTE)
    table.arrive("engine-2")
    command(table, oak, on="command-2")
    table.wait(MINUTE)
    table.do("order_evacuation", incident=fire(table, "Elm Street", "engine-1"))
    assert not sounds(table, "engine-2")


def test_a_word_about_a_call_that_is_over_spares_no_rig(table):
    fire(table, "Oak Street", "engine-2")
    table.wait(2 * HOUR)
    table.do("order_evacuation", incident=fire(table, "Elm Street", "engine-1"))
    assert sounds(table, "engine-2")


# By the events alone


def test_by_the_record_it_is_the_time_of_the_last_event_unless_another_is_given(table):
    ledger = table.node().store.ledger
    fire(table, "Elm Street", "engine-1")
    table.leap(2 * HOUR)
    fire(table, "Oak Street", "engine-2")
    then, later = Outlook.by_the_record(ledger), Outlook.by_the_record(ledger, now=table.now + 2 * HOUR)
    assert (then.now, [each.details.name for each in then.live], later.live) == (
        table.now,
        ["Oak Street"],
        [],
    )
    assert (then.shown.details.name, then.rigs_heard(then.shown)) == ("Oak Street", ["engine-2"])


def test_by_the_record_a_call_lasts_as_long_as_the_given_profile_says(table):
    table.follow("madison", quiet_min=180)
    fire(table, "Elm Street")
    post = table.node()
    assert len(Outlook.by_the_record(post.store.ledger, post.profile, table.now + 2 * HOUR).live) == 1


def test_only_the_incident_that_another_was_opened_beside_is_told_apart_from_it(table):
    table.node("command-2")
    table.cut_off("command-2")
    fire(table, "Ash Street", on="command-2")
    fire(table, "Elm Street")
    fire(table, "Oak Street")
    table.heal()
    outlook = table.node().outlook()
    scenes = {each.details.name[:3]: each for each in outlook.open}
    apart = {(a, b) for a in scenes for b in scenes if outlook.set_apart(scenes[a], scenes[b])}
    assert apart == {("Elm", "Oak"), ("Oak", "Elm")}
