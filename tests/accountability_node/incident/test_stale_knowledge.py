"""Nodes that part hold different halves of a call, and archives shelve what would have explained the rest."""

import pytest

from accountability_node.incident import events as h
from accountability_node.incident.state.clocks import Claim, Source
from accountability_node.incident.state.ledger import Ledger
from accountability_node.incident.state.scales import Step, lay_out
from tests.support.fireground import DAY, HOUR, MINUTE

NOON = 1_800_000_000


def close(fire, **which):
    fire.do("close_incident", override=True, reason="over", **which)
    fire.leap(MINUTE)  # The post archives.


def two_fires_and_a_waiting_rig(fireground):
    fire = fireground(sop="essex", rigs=("engine-1", "engine-2", "engine-3"))
    fire.cut_off("engine-3")
    first = fire.node("engine-1").arrive().incident
    fire.run(1)
    second = fire.open("Next door")
    fire.do("take_unit", unit="engine-2", incident=second)
    fire.tap("ann", "cold", at="engine-3")
    fire.heal()
    assert fire.node("engine-3").arrive().incident is None
    fire.run(2)
    return fire, first, second


def test_boots_that_a_corrected_clock_moves_back_keep_their_order():
    claims = {
        "older": Claim(Source.POST, 0, NOON + DAY, "another"),
        "last": Claim(Source.POST, 0, NOON - DAY, "post"),
        "today": Claim(Source.OFFICER, 0, NOON, "post"),
    }
    steps = [Step("last", HOUR, "today", 0), Step("older", HOUR, "today", 0), Step("older", HOUR, "last", 0)]
    scales = lay_out(claims, {}, steps)
    assert [scales[boot].at(boot, 0) for boot in claims] == [NOON - 2 * HOUR, NOON - HOUR, NOON]


@pytest.mark.parametrize("last_heard", ["cold", "hot"])
def test_someone_last_heard_of_at_an_unclosed_call_boards_another_rig_for_the_next(fireground, last_heard):
    fire = fireground(sop="essex")
    for rig in ("engine-1", "engine-2"):
        fire.node(rig).arrive()
        fire.run(1)
    fire.tap("ann", "hot", then=6)
    fire.tap("ann", last_heard)
    assert fire.node("engine-2").leave() is None
    fire.cut_off("engine-2")
    fire.leap(30 * MINUTE)
    fire.tap("ann", "cold", at="engine-2")
    fire.leap(6 * MINUTE)
    arrival = fire.node("engine-2").arrive()
    assert arrival.riders == ("Ann Invented",)
    assert fire.where("engine-2", arrival.incident) == {"ann": "cold"}


def test_a_released_rig_takes_riders_whom_the_last_calls_closing_also_put_back(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",))
    fire.node("engine-1").arrive()
    fire.tap("ann", "hot", then=6)
    fire.tap("ann", "cold")
    fire.cut_off("engine-1")
    close(fire)
    fire.leap(2 * HOUR)
    second = fire.node("engine-1").arrive().incident
    fire.heal(8)
    assert fire.where(incident=second) == {"ann": "cold"}
    fire.do("release_unit", unit="engine-1", incident=second)
    assert [each["id"] for each in fire.board(incident=second)["people"] if each["on_scene"]] == []


def test_a_rig_that_waits_between_two_fires_can_be_sent_to_a_call_of_its_own(fireground):
    fire, first, second = two_fires_and_a_waiting_rig(fireground)
    fire.do("detach_unit", unit="engine-3", incident=first)
    fire.run(2)
    own = fire.incident("engine-3")
    assert own not in (first, second)
    assert (fire.where(incident=own), fire.where(incident=first)) == ({"ann": "cold"}, {})
    fire.do("order_evacuation", incident=first)
    fire.run(2)
    assert "engine-1" in fire.sounding() and "engine-3" not in fire.sounding()


def test_boarding_a_rig_that_was_left_waiting_does_not_carry_on_that_turnout(fireground):
    fire, *_ = two_fires_and_a_waiting_rig(fireground)
    waited = fire.node("engine-3").store.ledger.turnout("engine-3").id
    fire.cut_off("engine-3")
    fire.leap(10 * MINUTE)
    fire.kill("engine-3")
    fire.leap(2 * DAY)
    fire.reboot("engine-3")
    fire.tap("bob", "cold", at="engine-3", then=6)
    arrival = fire.node("engine-3").arrive()
    assert arrival.new and arrival.turnout != waited
    assert "Bob Invented" in arrival.riders


def test_a_closed_call_keeps_a_rig_that_is_later_detached_from_its_sequel(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",))
    fire.tap("ann bob", "cold")
    first = fire.node("engine-1").arrive().incident
    fire.tap("bob", "hot")
    fire.leap(20 * MINUTE)
    fire.cut_off("engine-1")
    close(fire)
    fire.leap(10 * MINUTE)
    fire.node("engine-1").arrive()
    fire.tap("cat", "hot")
    fire.heal(8)
    fire.do("detach_unit", unit="engine-1")
    own = fire.incident("engine-1")
    fire.leap(10 * MINUTE)
    close(fire, incident=own)
    fire.leap(2 * HOUR)
    assert fire.hours(first)["ann"] == pytest.approx(20, abs=1)
    assert "ann" in fire.hours(own)


def test_a_rig_lets_go_of_a_hot_crew_whose_closing_it_hears_of_only_from_an_archive(fireground):
    fire = fireground()
    fire.tap("ann", "hot")
    fire.tap("bob", "cold", at="engine-2")
    fire.cut_off("engine-1")
    close(fire)
    fire.kill("command")
    for _ in range(2):
        fire.leap(2 * HOUR)
        fire.node("engine-2").arrive()
        assert fire.node("engine-2").leave() is None
        fire.leap(10 * MINUTE)
    carried = [each for each in fire.stored("engine-2") if each.kind == "carried"]
    fire.node("engine-1").store.absorb(carried[-1:])
    fire.run(2)
    assert fire.node("engine-1").store.ledger.unit_incident("engine-1") is None
    assert fire.node("engine-1").rig_view().people == ()
    assert fire.board("engine-1")["incident"] is None


def test_a_rig_with_no_clock_names_a_rider_whom_another_rig_listed_last_week(fireground):
    fire = fireground(sop="essex", post=False)
    fire.tap("bob", "cold")
    fire.cut_off("engine-1")
    fire.leap(HOUR)
    fire.tap("ann", "cold", at="engine-2")
    fire.switch_off(7 * DAY, {"engine-1": "1970"})
    fire.tap("ann", "cold")
    fire.node("engine-1").store.absorb(list(fire.node("engine-2").store.ledger.events.values()))
    assert "Ann Invented" in fire.node("engine-1").arrive().riders


def test_a_press_parts_two_calls_that_both_rigs_merged_on_the_way_in(fireground):
    fire = fireground(sop="essex", post=False)
    fire.cut_off("engine-1")
    fire.tap("ann", "cold")
    last_call = fire.node("engine-1").arrive().incident
    fire.leap(40 * MINUTE)
    this_call = fire.node("engine-2").arrive().incident
    fire.leap(3 * MINUTE)
    fire.heal()
    assert [each.kind for each in fire.stored("engine-1")].count("incidents_merged") == 2
    fire.node("engine-1").arrive()
    fire.run(4)
    assert fire.node("engine-2").store.ledger.incident(last_call).ids == (last_call,)
    assert fire.where("engine-2", this_call) == {"ann": "cold"}


def test_a_rig_that_an_officer_took_begins_its_next_call_at_one_press(fireground):
    fire = fireground(rigs=("engine-1",))
    taken = fire.open("Barn")
    fire.do("take_unit", unit="engine-1")
    fire.tap("ann", "cold")
    fire.do("order_evacuation")
    fire.run(2)
    assert fire.sounding() == {"engine-1"}
    fire.cut_off("engine-1")
    fire.leap(20 * MINUTE)
    assert fire.node("engine-1").arrive().incident != taken
    assert fire.node("engine-1").rig_view().evacuation is None


def test_a_rig_that_pressed_since_its_incident_was_last_worked_has_its_cold_listed_too(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",))
    fire.tap("ann bob", "cold")
    fire.node("engine-1").arrive()
    fire.tap("bob", "hot")
    fire.do("describe_incident", name="The last call")
    fire.cut_off("engine-1")
    fire.leap(20 * MINUTE)
    fire.node("engine-1").arrive()
    fire.heal()
    this_call = fire.open("This call")
    fire.run(10)
    assert fire.where(incident=this_call) == {"ann": "cold", "bob": "hot"}


def test_an_old_tag_off_that_comes_back_does_not_end_a_later_ride(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",))
    fire.tap("ann", "cold", then=6)
    assert fire.tap("ann", "cold", then=6).zone == "off"
    fire.tap("ann", "cold")
    fire.node("engine-1").arrive()
    for reader in ("hot", "cold") * 5:
        fire.tap("ann", reader, then=6)
    fire.do("close_incident", override=True, reason="over")
    events = [each for each in fire.stored() if getattr(each.body, "person", None) == "ann"]
    tag_off, put_back = events[1], events[-1]
    assert tag_off.id not in put_back.body.after
    assert list(Ledger("madison", [tag_off, put_back]).present(None)) == ["ann"]


def test_a_hot_member_stays_on_the_fires_board_after_a_cold_tap_at_a_rig_that_cannot_hear_it(fireground):
    fire = fireground(sop="essex")
    fire.tap("ann bob", "hot")
    fire.do("assign_crew", crew="engine-1", task="Search", place="Basement")
    fire.cut_off("engine-2")
    fire.leap(6 * MINUTE)
    assert fire.tap("ann", "cold", at="engine-2").zone == "cold"
    fire.heal()
    assert fire.where(incident=fire.incident("engine-1")) == {"ann": "cold", "bob": "hot"}


def test_an_order_goes_to_todays_fire_though_the_post_woke_to_an_old_roll_call(fireground):
    fire = fireground(rigs=("engine-1",))
    fire.tap("ann", "hot")
    old = fire.incident()
    fire.do("order_evacuation")
    fire.switch_off(3 * HOUR)
    today = fire.open("Today")
    fire.tap("bob", "hot")
    fire.do("order_evacuation", incident=old)
    assert "bob" in fire.board(incident=today)["roll_call"]["unaccounted"]


def test_a_rider_last_heard_of_as_hot_on_another_rig_is_of_the_crew_that_they_board(fireground):
    fire = fireground(sop="essex", post=False)
    fire.tap("ann", "hot")
    fire.cut_off("engine-2")
    fire.switch_off(DAY, {"engine-2": "1970"})
    fire.tap("ann bob", "cold", at="engine-2")
    fire.node("engine-2").arrive()
    crews = fire.board("engine-2")["crews"]
    assert [(crew["id"], sorted(crew["members"])) for crew in crews] == [("engine-2", ["ann", "bob"])]


def test_a_rider_tags_off_at_one_tap_though_another_rig_has_put_them_back_on_its_list(fireground):
    fire = fireground(sop="essex", post=False)
    fire.cut_off("engine-2")
    fire.leap(DAY)
    fire.node("engine-1").arrive()
    fire.tap("ann", "hot", then=6)
    fire.tap("ann", "cold")
    assert fire.node("engine-1").leave() is None
    fire.reboot("engine-2", "last_week")
    fire.machines["engine-2"].clock.trusted = lambda: False
    fire.tap("ann", "cold", at="engine-2")
    fire.node("engine-2").arrive()
    put_back = [each for each in fire.stored("engine-1") if each.kind == "placed"]
    fire.node("engine-2").store.absorb(put_back)
    assert fire.node("engine-2").leave() is None
    fire.leap(10 * MINUTE)
    assert fire.tap("ann", "cold", at="engine-2").zone == "off"


@pytest.mark.parametrize("began_first", ["the last call", "this call"])
def test_a_press_parts_this_call_from_a_last_one_that_was_itself_two_merged(fireground, began_first):
    fire = fireground(sop="essex", rigs=("engine-1", "engine-2", "engine-3"), post=False)
    for island, rig in enumerate(("engine-1", "engine-2", "engine-3"), start=1):
        fire.cut_off(rig, island=island)
    if began_first == "this call":
        fire.node("engine-3").arrive()
    last_call = [fire.node(rig).arrive().incident for rig in ("engine-1", "engine-2")]
    fire.tap("bob cat dan", "cold", at="engine-2")
    fire.cut_off("engine-1", island=2)
    fire.leap(10 * MINUTE)
    assert fire.node("engine-2").leave() is None
    fire.leap(10 * MINUTE)
    if began_first == "the last call":
        fire.node("engine-3").arrive()
    this_call = fire.incident("engine-3")
    fire.cut_off("engine-1", island=3)
    fire.run(4)
    fire.node("engine-1").arrive()
    fire.run(4)
    ledger = fire.node("engine-3").store.ledger
    assert ledger.unit_incident("engine-1").ids == (this_call,)
    assert sorted(ledger.incident(last_call[0]).ids) == sorted(last_call)


def test_a_refused_tag_out_opens_no_incident_when_the_rig_hears_of_the_closing(fireground):
    fire = fireground(rigs=("engine-1",))
    fire.tap("ann", "cold", then=6)
    fire.do("order_evacuation")
    fire.run(2)
    fire.cut_off("engine-1")
    close(fire)
    for _ in range(2):
        assert fire.tap("ann", "cold", then=6).result == "seen"
    fire.heal(8)
    assert [each.kind for each in fire.stored("engine-1")].count("incident_opened") == 1


def test_a_rider_leaves_with_their_own_rig_though_a_stale_list_had_them_assigned_with_another(fireground):
    fire = fireground(sop="essex")
    fire.cut_off("engine-2")
    fire.tap("ann bob cat", "cold")
    fire.leap(5 * HOUR)
    fire.tap("ann", "cold", at="engine-2")
    fire.node("engine-1").arrive()
    fire.run(1)
    fire.do("assign_crew", crew="engine-1", duty="rit")
    fire.node("engine-2").arrive()
    fire.heal(8)
    assert fire.node("engine-2").leave() is None
    assert [each.name for each in fire.node("engine-2").rig_view().people] == ["Ann Invented"]


@pytest.mark.parametrize("late_tap", [False, True])
def test_a_sequel_that_a_rig_tidied_away_is_listed_only_if_it_holds_news(fireground, late_tap):
    fire = fireground()
    fire.tap("ann", "cold")
    fire.tap("dan", "cold", at="engine-2")
    call = fire.incident()
    fire.cut_off("engine-2")
    fire.do("close_incident", override=True, reason="over")
    if late_tap:
        fire.tap("eve", "hot", at="engine-2")
    fire.heal()
    sequel = f"{call}+"
    fire.node("engine-2").store.record(
        [h.IncidentClosed(incident=sequel, incidents=(sequel,), saw={}, name="", tidying=True)]
    )
    fire.run(1)
    with fire.history() as history:
        assert (sequel in {each.id for each in history.incidents()}) == late_tap


def test_a_rolled_back_card_does_not_move_two_trusted_clocks_that_bear_each_other_out():
    claims = {
        "post-1": Claim(Source.TRUSTED_POST, 0, NOON, "post"),
        "post-2": Claim(Source.TRUSTED_POST, 0, NOON + 60, "post"),
        "rig-1": Claim(Source.GUESS, 0, 0, "rig"),
        "rig-2": Claim(Source.GUESS, 0, 0, "rig"),
    }
    links = {("rig-1", "post-1"): 0.0, ("rig-2", "post-2"): 0.0}
    steps = [Step("post-1", 50, "post-2", 0, downtime=10, sound=True), Step("rig-2", 30, "rig-1", 20)]
    scales = lay_out(claims, links, steps)
    assert [scales[boot].at(boot, 0) - NOON for boot in claims] == [0, 60, 0, 60]
    assert all(scale.trusted for scale in scales.values())


def test_two_batteries_that_were_each_caught_years_out_do_not_vouch_for_each_other():
    fast = NOON + 14 * 365 * 86400
    claims = {"post-1": Claim(Source.OFFICER, 1, NOON, "post"), "post-2": Claim(Source.GUESS, 0, 0, "post")}
    links, steps = {}, []
    for rig in ("engine", "ladder"):
        claims |= {f"{rig}-{n}": Claim(Source.TRUSTED_RIG, 0, fast + (n - 1) * 600, rig) for n in (1, 2)}
        links |= {(f"{rig}-{n}", f"post-{n}"): 0.0 for n in (1, 2)}
        steps.append(Step(f"{rig}-1", 500, f"{rig}-2", 0, downtime=100, sound=True))
    assert lay_out(claims, links, steps)["post-2"].at("post-2", 0) == NOON + 600
