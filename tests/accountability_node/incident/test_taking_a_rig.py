"""An officer's word on where a rig is moves its people, and leaves none of them in less danger."""

import pytest

from accountability_node.incident.commands import Refused
from tests.support.fireground import MINUTE


def row(fire, person, incident):
    return next(each for each in fire.board(incident=incident)["people"] if each["id"] == person)


def in_the_basement(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",))
    fire.tap("ann bob", "hot")
    fire.do("assign_crew", crew="engine-1", task="Search", place="Basement")
    fire.leap(6 * MINUTE)
    return fire, fire.incident()


def test_a_crew_that_went_hot_while_its_rig_waited_stays_hot_when_it_is_taken_twice(fireground):
    fire = fireground(sop="essex", rigs=("engine-1",))
    fire.tap("ann", "cold")
    right, wrong = fire.open("Alder"), fire.open("Birch")
    assert fire.node("engine-1").arrive().incident is None
    fire.tap("ann", "hot")
    for incident in (wrong, right):
        fire.do("take_unit", unit="engine-1", incident=incident)
    assert (fire.where(incident=right), fire.where(incident=wrong)) == ({"ann": "hot"}, {})


def test_a_crew_that_is_presumed_inside_stays_so_at_the_fire_that_takes_its_rig(fireground):
    fire, first = in_the_basement(fireground)
    went_in = row(fire, "ann", first)["inside_since"]
    for incident in (fire.open("Birch"), first):
        fire.do("take_unit", unit="engine-1", incident=incident)
        ann = row(fire, "ann", incident)
        assert (ann["presumed_inside"], ann["inside_since"]) == (True, pytest.approx(went_in, abs=1))
        fire.leap(MINUTE)


@pytest.mark.parametrize("word", ["detach_unit", "take_unit"])
def test_a_mayday_goes_with_its_rig_and_keeps_its_place_on_both_boards(fireground, word):
    fire, first = in_the_basement(fireground)
    fire.do("declare_mayday", people=["bob"])
    fire.do(word, unit="engine-1", incident=first if word == "detach_unit" else fire.open("Birch"))
    fire.run(1)
    second = fire.incident("engine-1")
    assert second != first
    for incident in (first, second):
        assert [each["place"] for each in fire.board(incident=incident)["maydays"]] == ["Basement"]


def test_an_assignment_does_not_make_a_cold_crew_hot_because_an_officer_took_its_rig(fireground):
    fire = fireground(rigs=("engine-1",))
    fire.tap("ann bob", "cold")
    next_door = fire.open("Birch")
    fire.do("take_unit", unit="engine-1", incident=next_door)
    fire.do("assign_crew", crew="engine-1", task="Fire attack", place="Floor 1", incident=next_door)
    assert fire.where(incident=next_door) == {"ann": "cold", "bob": "cold"}


def merged_in_a_chain(fireground):
    """Three rigs each opened an incident. Engine 3's went into Engine 2's, and that into Engine 1's."""
    rigs = ("engine-1", "engine-2", "engine-3")
    fire = fireground(rigs=rigs)
    fire.cut_off(*rigs)
    opened = []
    for who, rig in zip(("ann", "bob", "cat"), rigs, strict=True):
        fire.tap(who, "hot", at=rig)
        fire.do("describe_incident", on=rig, name=rig)
        opened.append(fire.incident(rig))
    fire.heal()
    fire.do("merge_incidents", incident=opened[1], other=opened[2])
    return fire, opened, fire.do("merge_incidents", incident=opened[0], other=opened[1])[:1]


def test_a_rig_that_is_sent_to_another_call_takes_no_rig_that_was_merged_into_its_incident(fireground):
    fire, (here, *_), _ = merged_in_a_chain(fireground)
    fire.do("detach_unit", incident=here, unit="engine-2")
    assert fire.where(incident=here) == {"ann": "hot", "cat": "hot"}
    assert fire.where("engine-2") == {"bob": "hot"}


def test_a_mayday_goes_with_an_incident_that_was_merged_into_the_one_that_is_parted(fireground):
    fire, (here, there, _), merge = merged_in_a_chain(fireground)
    fire.do("declare_mayday", incident=here, people=["cat"])
    fire.do("undo", incident=here, events=merge, reason="two fires")
    assert row(fire, "cat", there)["missing"]


def lent_and_inside(fireground):
    """Eve, of Engine 2, works with Engine 1. Engine 2 had opened an incident, which was merged."""
    fire = fireground()
    fire.cut_off("engine-2")
    fire.tap("dan eve", "cold", at="engine-2")
    fire.tap("ann bob", "cold")
    fire.do("describe_incident", name="Alder")
    fire.heal()
    alder = fire.incident()
    fire.do("change_crew", crew="engine-1", people=["eve"])
    fire.tap("ann bob", "hot")
    fire.tap("eve", "hot", at="engine-2")
    fire.do("assign_crew", crew="engine-1", task="Attack", place="Floor 2")
    fire.leap(3 * MINUTE)
    return fire, alder


@pytest.mark.parametrize("word", ["detach", "undo", "take", "take since arrival"])
def test_someone_who_is_inside_with_another_crew_stays_when_their_rig_is_elsewhere(fireground, word):
    fire, alder = lent_and_inside(fireground)
    before = row(fire, "eve", alder)
    if word == "detach":
        fire.do("detach_unit", incident=alder, unit="engine-2")
    elif word == "undo":
        fire.do("undo", events=[fire.board()["incident"]["merges"][0]["event"]], reason="two fires")
    else:
        birch = fire.open("Birch")
        fire.do("take_unit", incident=birch, unit="engine-2", since_arrival=word != "take")
    after = row(fire, "eve", alder)
    assert before["presumed_inside"] and not after["left_over"]
    assert all(after[key] == before[key] for key in ("presumed_inside", "inside_since", "place", "crew"))
    assert fire.where("engine-2") == {"dan": "cold"}
    fire.do("order_evacuation", incident=alder)
    assert sorted(fire.board(incident=alder)["roll_call"]["unaccounted"]) == ["ann", "bob", "eve"]


@pytest.mark.parametrize("order", ["order_evacuation", "order_withdrawal"])
def test_a_merge_is_not_undone_under_an_order_that_one_half_would_lose(fireground, order):
    fire, (here, *_), merge = merged_in_a_chain(fireground)
    fire.do(order, incident=here)
    with pytest.raises(Refused, match="order to come out"):
        fire.do("undo", incident=here, events=merge, reason="two fires")


def test_a_merge_keeps_the_name_of_the_incident_that_was_kept(fireground):
    fire, (here, *_), _ = merged_in_a_chain(fireground)
    assert fire.board(incident=here)["incident"]["name"] == "engine-1"


@pytest.mark.parametrize("opened_beside", [True, False])
def test_late_hot_taps_of_a_closed_call_do_not_merge_into_the_other_fire(fireground, opened_beside):
    fire = fireground()
    fire.cut_off("engine-1")
    fire.tap("dan", "cold", at="engine-2")
    fire.do("describe_incident", name="Alder")
    alder = fire.incident()
    if opened_beside:
        fire.heal()
        fire.do("take_unit", incident=fire.open("Birch"), unit="engine-1")
    fire.tap("ann", "cold")
    birch = fire.incident("engine-1")
    fire.do("describe_incident", on="engine-1", incident=birch, name="Birch")
    fire.heal()
    fire.cut_off("engine-2")
    fire.do("close_incident", incident=alder, override=True, reason="all thought out")
    fire.run(20)
    fire.tap("dan", "hot", at="engine-2")
    fire.heal(10)
    assert row(fire, "dan", birch)["unassigned"]


@pytest.mark.parametrize(("there", "left"), [("cold", {}), ("hot", {"eve": "hot"})])
def test_settling_someone_here_ends_a_cold_stay_at_another_call_and_no_hot_one(fireground, there, left):
    fire = fireground()
    fire.tap("ann", "cold")
    fire.do("describe_incident", name="Alder")
    alder, birch = fire.incident(), fire.open("Birch")
    fire.do("take_unit", incident=birch, unit="engine-2")
    fire.cut_off("engine-2")
    fire.tap("eve", there, at="engine-2")
    fire.tap("eve", "hot")
    fire.heal()
    assert row(fire, "eve", alder)["conflict"]
    fire.do("move_people", incident=alder, people=["eve"], zone="hot", unit="engine-1", reason="seen")
    assert fire.where(incident=birch) == left
    assert row(fire, "eve", alder)["conflict"] == bool(left)
