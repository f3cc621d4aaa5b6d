"""Whom a tag or a number stands for once the roster has changed. See docs/who-is-who.md."""

from dataclasses import replace

import pytest

from accountability_node.incident import events as h
from accountability_node.reports.catalogue import Archive
from accountability_node.roster.member import Member
from tests.support.fireground import HOUR, SPARE_TAGS, STRANGE_TAG, TAGS
from tests.support.tabletop import MINUTE

NINA = Member("150", "Nina", "New", tags=(TAGS["ann"],))
RITA = Member("ann", "Rita", "Recruit", tags=("04DD0000000001",))
ANN_HOT, ANN_COLD = {"Ann Invented": "hot"}, {"Ann Invented": "cold"}


def named(table, **whose):
    return {each["name"]: each["zone"] for each in table.board(**whose)["people"] if not each["left_over"]}


def save(table, *members, on=("command", "engine-1"), **how):
    for name in on:
        table.node(name).roster.edit(members, **how)


def change_ann(table, **changes):
    ann = replace(table.node().roster.member("ann"), **changes)
    save(table, ann, removed={"ann"} - {ann.id}, was={ann.id: "ann"})


def stored(table, kind, node="command"):
    return [each.body for each in table.node().store.ledger.every(kind) if each.node == node]


def close(table):
    incident = table.board()["incident"]["id"]
    table.do("close_incident", override=True, reason="over")
    table.leap(MINUTE)
    return incident


# Names and numbers


@pytest.mark.parametrize("number", ["ann", "207"])
def test_a_member_who_is_renamed_on_scene_is_one_person_under_the_new_name(table, number):
    table.tap("ann", "hot")
    change_ann(table, id=number, last_name="Married")
    table.tap("ann", "cold")
    assert (table.where(), named(table)) == ({"ann": "cold"}, {"Ann Married": "cold"})


def test_an_officer_who_adds_a_renumbered_member_does_not_double_her(table):
    table.tap("ann", "cold")
    change_ann(table, id="207")
    table.do("declare_mayday", people=["207"])
    assert (table.where(), table.missing()) == ({"ann": "cold"}, {"ann"})


def test_a_renumbered_member_who_has_left_comes_back_under_her_new_number(table):
    table.tap("ann", "cold")
    table.move("ann", "off")
    change_ann(table, id="207")
    table.leap(MINUTE)
    table.tap("ann", "cold")
    assert table.where() == {"207": "cold"}


def test_whoever_has_left_an_open_incident_keeps_their_id_in_it(table):
    table.tap("ann", "cold")
    table.move("ann", "off")
    change_ann(table, id="207")
    save(table, RITA)
    table.tap(RITA.tags[0], "cold")
    assert table.id_of("Rita Recruit").startswith("ann~")


def test_a_rider_in_quarters_keeps_their_id(table):
    table.follow("essex")
    table.tap("ann", "cold")
    change_ann(table, id="207")
    save(table, RITA)
    table.tap(RITA.tags[0], "cold")
    table.arrive("engine-1")
    assert named(table) == ANN_COLD | {"Rita Recruit": "cold"}


def test_a_number_that_passes_through_three_hands_is_three_people(table):
    table.tap("ann", "cold")
    for recruit in (RITA, Member("ann", "Tom", "Third", tags=("04DD0000000002",))):
        save(table, removed=["ann"])
        save(table, recruit)
        table.tap(recruit.tags[0], "cold")
    assert set(named(table)) == {"Ann Invented", "Rita Recruit", "Tom Third"}


def test_an_amendment_tells_a_number_s_new_holder_from_its_old_one(table):
    table.tap("ann", "cold")
    table.leap(10 * MINUTE)
    incident = close(table)
    change_ann(table, id="207")
    save(table, RITA)
    table.do("add_people", incident=incident, members=["ann"], reason="forgot to tap")
    table.do("move_people", incident=incident, people=["207"], zone="hot", at=table.time(60), reason="seen")
    people = Archive(table.node().config).record(incident).people
    assert sorted(each.person[:4] for each in people) == ["ann", "ann~"]


def test_a_member_of_two_departments_is_one_person_by_either_tag_and_keeps_her_rank(table):
    table.tap("ann", "hot")
    theirs = table.add("essex:engine-9").roster
    theirs.edit([replace(theirs.member("ann"), rank="Chief")])
    table.tap(SPARE_TAGS["ann"], "hot", "essex:engine-9")
    assert [(each["id"], each["rank"]) for each in table.board()["people"]] == [("ann", "Firefighter")]


# A tag that is handed on


@pytest.mark.parametrize(
    ("zone", "later", "wearer"),
    [
        ("cold", MINUTE, "Ann Invented"),
        ("cold", 2 * HOUR, "Nina New"),
        ("hot", 2 * HOUR, "Ann Invented"),
        ("hot", 7 * HOUR, "Nina New"),
        ("off", MINUTE, "Nina New"),
    ],
)
def test_a_tag_stays_with_its_wearer_while_they_may_be_at_the_call(table, zone, later, wearer):
    table.tap("ann", "hot")
    if zone != "hot":
        table.move("ann", zone)
    table.leap(later)
    save(table, NINA)
    table.tap("ann", "hot")
    assert named(table) == {wearer: "hot"}


def test_a_tag_stays_with_someone_who_is_hot_at_a_rig_that_waits_for_an_incident(table):
    for rig in ("engine-2", "engine-3"):
        table.add(rig)
        table.do("take_unit", incident=table.open(f"Call of {rig}"), unit=rig)
    table.tap("ann", "hot")
    save(table, NINA)
    table.tap("ann", "cold")
    assert named(table) == ANN_COLD


def test_a_disputed_tap_records_both_the_wearer_and_the_roster_s_member(table):
    table.tap("ann", "hot")
    save(table, NINA)
    table.tap("ann", "cold")
    last = table.node().store.ledger.standing("ann").at
    assert (last.who.name, last.member) == ("Ann Invented", "150")


def test_a_tag_that_is_on_no_roster_any_more_is_not_disputed(table):
    table.tap("ann", "hot")
    save(table, removed=["ann"])
    table.tap("ann", "cold")
    assert (named(table), table.alerts("conflict")) == (ANN_COLD, [])


@pytest.mark.parametrize("over", [True, False])
def test_a_spare_tag_keeps_a_typed_name_until_its_incident_is_closed(table, over):
    table.tap(STRANGE_TAG, "cold")
    table.do("name_tag", tag=STRANGE_TAG, name="Gus Guest")
    table.move(next(iter(table.where())), "off")
    close(table) if over else table.leap(MINUTE)
    assert table.tap(STRANGE_TAG, "cold").result == "in"
    assert [name.split()[0] for name in named(table)] == ["Unknown" if over else "Gus"]
    assert all(each.tidying for kind in (h.Undone, h.Placed) for each in stored(table, kind, "engine-1"))


def test_forgetting_one_spare_tag_s_name_leaves_another_s(table):
    other = "04CCCCCCCCCC02"
    table.tap(STRANGE_TAG, "cold")
    table.do("name_tag", tag=STRANGE_TAG, person="bob")
    close(table)
    table.tap(other, "cold")
    table.do("name_tag", tag=other, person="cat")
    table.tap(STRANGE_TAG, "cold")
    assert set(named(table)) == {"Cat Invented", "Unknown tag CCCC01"}


# A rig with the old roster


@pytest.fixture
def reissued(table):
    """Nina has Ann's first tag, and Ann is Hot with her other. Engine 2 has the old roster."""
    table.add("engine-2")
    save(table, NINA)
    table.leap(10)
    table.tap(SPARE_TAGS["ann"], "hot")
    table.leap(10)


@pytest.mark.parametrize(
    ("was", "stale", "now"),
    [(None, "hot", "hot"), (None, "cold", "cold"), ("cold", "hot", "hot"), ("hot", "cold", "hot")],
)
def test_a_stale_tap_goes_to_the_new_wearer_but_never_lowers_her_danger(table, reissued, was, stale, now):
    table.cut_off("engine-2")
    if was:
        table.tap("ann", was)
    table.leap(10)
    table.tap("ann", stale, "engine-2")
    table.heal()
    table.wait(5)
    assert (named(table), table.alerts("conflict")) == (ANN_HOT | {"Nina New": now}, [])


def test_a_stale_tap_is_taken_back_on_its_own_incident_as_a_correction(table, reissued):
    table.tap("ann", "cold", "engine-2")
    wrong, incident = table.person("ann")["event"], table.board()["incident"]["id"]
    table.wait(5)
    (undone,), (back, given) = stored(table, h.Undone), stored(table, h.Placed)
    assert {(each.incident, each.corrects, each.tidying) for each in (undone, back)} == {
        (incident, wrong, True)
    }
    assert (back.who.name, back.unit, given.incident) == ("Ann Invented", "engine-1", incident)


def test_a_former_owner_who_has_tapped_since_a_stale_tap_is_not_put_back(table, reissued):
    table.tap("ann", "hot", "engine-2")
    table.leap(10)
    table.tap(SPARE_TAGS["ann"], "cold")
    table.wait(5)
    assert named(table) == ANN_COLD | {"Nina New": "hot"}
    assert [each.person for each in stored(table, h.Placed)] == ["150"]


def test_a_tap_from_before_the_tag_was_reissued_stands(table):
    table.tap(SPARE_TAGS["ann"], "cold")
    table.tap("ann", "hot")
    save(table, NINA)
    table.wait(5)
    assert named(table) == ANN_HOT


def test_a_tag_reissued_after_its_wearer_came_with_it_renames_nobody(table):
    table.tap("ann", "hot")
    save(table, NINA)
    table.wait(5)
    assert named(table) == ANN_HOT


def test_a_stale_rig_s_only_tap_for_someone_is_renamed_and_keeps_its_clock(table):
    table.add("engine-2")
    save(table, NINA)
    table.leap(10)
    table.tap("cap ann", "hot", "engine-2")
    since = table.now
    table.wait(5)
    assert (named(table)["Nina New"], table.person("150")["hot_since"]) == ("hot", since)
    assert stored(table, h.Undone) == []


@pytest.mark.parametrize("first", ["engine-1", "essex:engine-9"])
def test_doubles_are_joined_all_at_once_under_the_id_that_came_first(table, first):
    (second,) = {"engine-1", "essex:engine-9"} - {first}
    table.tap("cap", "hot", first)
    table.add(second)
    table.cut_off(second)
    table.tap("ann bob", "hot", first)
    came, incident = set(table.where()), table.board()["incident"]["id"]
    table.leap(10)
    table.tap("lt dan ann bob", "hot", second)
    table.heal()
    table.wait(5)
    assert came < set(table.where()) and len(table.where()) == 5
    assert [(each.incident, each.tidying) for each in stored(table, h.TagNamed)] == [(incident, True)] * 2
