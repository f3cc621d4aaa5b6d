"""An officer's word on where a rig is moves its people, and leaves none of them in less danger."""

import pytest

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
    return fire, opened, fire.do("merge_incidents", incident=opened[0], other=opened[1])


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
