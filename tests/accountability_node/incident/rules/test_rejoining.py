import pytest

from accountability_node.incident import events as h
from accountability_node.incident.rules.rejoining import rejoin
from tests.support.tabletop import MINUTE, pick

HOUR = 60 * MINUTE


def waiting(table):
    return [each["id"] for each in table.board()["units"] if each["unassigned"]]


def two_fires(table):
    return table.open("Elm Street"), table.open("Oak Street")


# A rig that waits for an officer's choice


@pytest.mark.parametrize(("seconds", "rigs"), [(HOUR, ["engine-1", "engine-2"]), (HOUR + 1, [])])
def test_rigs_that_went_home_unchosen_stop_waiting_an_hour_after_their_last_tap(table, seconds, rigs):
    two_fires(table)
    table.arrive("engine-1", "engine-2", "tower-4")
    table.wait(10)
    table.tap("ann", "cold")
    table.tap("dan", "cold", "engine-2")
    table.cut_off("engine-1", "engine-2", "tower-4")
    table.wait(seconds)
    assert waiting(table) == rigs


def test_a_rig_that_waited_with_nobody_aboard_leaves_no_incident_behind(table):
    two_fires(table)
    table.arrive("engine-1")
    table.cut_off("engine-1")
    table.wait(HOUR + 1)
    assert (waiting(table), len(table.node().store.ledger.every(h.IncidentOpened))) == ([], 2)


def test_a_rig_waits_for_as_long_as_one_of_its_two_fires_is_worked(table):
    elm, _ = two_fires(table)
    table.arrive("engine-1")
    table.cut_off("engine-1")
    table.wait(40 * MINUTE)
    table.do("set_strategy", incident=elm, strategy="offensive")
    table.wait(40 * MINUTE)
    assert waiting(table) == ["engine-1"]


def test_a_waiting_rig_gets_an_incident_of_its_own_once_both_fires_fall_quiet(table):
    fires = two_fires(table)
    table.wait(HOUR - MINUTE)
    table.tap("ann", "hot")
    assert waiting(table) == ["engine-1"]
    table.wait(2 * MINUTE)
    assert table.board()["incident"]["id"] not in fires
    assert (table.on_scene(), table.where()) == (["engine-1"], {"ann": "hot"})


# A rig that is on no turnout


def test_a_check_in_reader_that_an_officer_took_for_a_rig_says_once_that_it_has_no_crew(table):
    elm = table.open("Elm Street")
    table.add("check-in", check_in=True)
    table.do("take_unit", unit="check-in")
    table.wait()
    table.wait()
    table.tap("ann", "cold", "check-in")
    assert (table.where(), table.crews()) == ({"ann": "cold"}, {})
    _, said = table.node().store.ledger.every(h.UnitJoined)
    assert (said.body.incident, said.body.tidying) == (elm, True)


def tag_in_on_no_incident(table):
    rig = table.node("engine-1")
    rig.store.record([h.TagIn(person="ann", zone="hot", unit="engine-1", reader="hot")])
    return rig


@pytest.mark.parametrize(("seconds", "on_scene"), [(HOUR, True), (HOUR + 1, False)])
def test_a_hot_tap_that_is_on_no_incident_turns_its_rig_out_within_the_hour(table, seconds, on_scene):
    rig = tag_in_on_no_incident(table)
    table.wait(seconds)
    assert rig.rig_view().on_scene == on_scene


def test_by_the_record_alone_a_rig_with_someone_hot_belongs_on_a_scene(table):
    rig = tag_in_on_no_incident(table)
    assert [type(each) for each in rejoin(rig.store.ledger, rig.rig)] == [h.IncidentOpened, h.UnitJoined]


# A rig that leaves without the latest news


@pytest.fixture
def unaware(table):
    """Engine 1 has Bob and Cat. Engine 2 has Ann."""
    table.open("Elm Street")
    table.tap("bob cat", "cold")
    table.tap("ann", "cold", "engine-2")
    table.wait(10)
    return table


def drive_off(table):
    assert table.leave() is None
    table.heal()
    table.wait()


def test_those_whom_an_officer_had_put_in_another_crew_stay_with_it_and_keep_their_time(unaware):
    table = unaware
    stays = {person: table.person(person)["stay_event"] for person in ("bob", "cat")}
    table.move("cat", "hot")
    table.move("cat", "cold")
    table.cut_off("engine-1")
    for person in ("ann", "bob", "cat"):
        table.do("change_crew", crew="engine-2", people=[person])
    drive_off(table)
    assert table.crews() == {"Engine 2": ["ann", "bob", "cat"]}
    for person, stay in stays.items():
        assert pick(table.person(person), "zone unit stay_event conflict") == (
            "cold",
            "engine-2",
            stay,
            False,
        )


def test_someone_who_was_given_a_role_stays_on_no_rig(unaware):
    unaware.cut_off("engine-1")
    unaware.do("assign_role", role="safety", person="bob")
    drive_off(unaware)
    assert (set(unaware.where()), unaware.person("bob")["unit"]) == ({"ann", "bob"}, None)


def test_an_order_given_after_the_rig_left_brings_nobody_back(unaware):
    unaware.cut_off("engine-1")
    unaware.leave()
    unaware.wait()
    unaware.do("change_crew", crew="engine-2", people=["bob"])
    unaware.heal()
    unaware.wait()
    assert set(unaware.where()) == {"ann"}


def test_someone_who_tagged_out_is_not_brought_back(unaware):
    unaware.cut_off("engine-1")
    unaware.tap("bob", "cold")
    unaware.wait()
    unaware.do("set_strategy", strategy="offensive")
    unaware.do("change_crew", crew="engine-2", people=["bob", "ann"])
    drive_off(unaware)
    assert set(unaware.where()) == {"ann"}


def test_someone_who_left_from_another_rig_is_not_brought_back(unaware):
    unaware.do("change_crew", crew="engine-2", people=["ann"])
    unaware.tap("ann", "cold", "engine-2")
    drive_off(unaware)
    assert unaware.where() == {}


@pytest.mark.parametrize("kind", ["change_crew", "form_crew"])
def test_a_crew_of_the_rigs_own_people_leaves_with_it(unaware, kind):
    unaware.do(kind, people=["bob"], **({"crew": "engine-1"} if kind == "change_crew" else {}))
    drive_off(unaware)
    assert set(unaware.where()) == {"ann"}


def test_an_officer_who_releases_a_rig_sends_its_safety_officer_with_it(unaware):
    unaware.do("assign_role", role="safety", person="bob")
    unaware.do("release_unit", unit="engine-1")
    unaware.wait()
    assert set(unaware.where()) == {"ann"}


def test_a_rider_who_was_given_a_role_stays_though_the_riding_list_drove_off(table):
    table.follow("essex")
    table.tap("bob cat", "cold")
    table.open("Elm Street")
    table.arrive("engine-1")
    table.wait(10)
    table.cut_off("engine-1")
    table.do("assign_role", role="safety", person="bob")
    drive_off(table)
    assert table.where() == {"bob": "cold"}
