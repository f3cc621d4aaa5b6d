import pytest

from accountability_node.node.easel import Easel
from tests.support.fireground import HOUR
from tests.support.tabletop import MINUTE, START, pick


def test_an_incident_that_nobody_described_is_called_after_its_id_and_dispatched_when_it_opened(table):
    table.tap("ann", "cold")
    table.wait(MINUTE)
    incident = table.board()["incident"]
    assert pick(incident, "name named number") == (f"Incident {incident['id'][:4].upper()}", False, "")
    assert pick(incident, "training opened_at dispatched_at") == (False, START, START)


def test_each_detail_stands_until_it_is_given_again(table):
    fields = "name named number training dispatched_at"
    table.do("describe_incident", number="26-114", training=True, dispatched_at=table.time(-300))
    assert pick(table.board()["incident"], fields) == ("Incident 26-114", True, "26-114", True, START - 300)
    table.wait(MINUTE)
    table.do("describe_incident", name="Elm Street")
    assert pick(table.board()["incident"], fields) == ("Elm Street", True, "26-114", True, START - 300)
    table.do("describe_incident", training=False)
    assert pick(table.board()["incident"], fields) == ("Elm Street", True, "26-114", False, START - 300)


def test_a_persons_place_is_where_they_went_in_until_their_crew_is_sent_elsewhere(table):
    table.tap("ann bob cat", "hot")
    assert table.person("ann")["place"] == ""
    table.do("assign_crew", crew="engine-1", task="Search", place="Floor 1")
    table.do("log_entry", people=["ann"], place="Basement")
    table.do("log_entry", people=["bob"])
    assert [table.person(each)["place"] for each in ("ann", "bob", "cat")] == [
        "Basement",
        "Floor 1",
        "Floor 1",
    ]
    table.do("assign_crew", crew="engine-1", task="Search", place="Floor 2")
    table.tap("ann", "hot", "front-door")
    assert table.person("ann")["place"] == "Floor 2"


def test_an_assignment_with_no_place_leaves_someone_where_they_went_in(table):
    table.tap("ann bob", "hot")
    table.do("log_entry", crew="engine-1", place="Basement")
    table.do("log_entry", people=["dan"], place="Attic")
    table.do("assign_crew", crew="engine-1", task="Search")
    assert [table.person(each)["place"] for each in ("ann", "dan")] == ["Basement", "Attic"]


def test_a_role_is_vacant_once_its_holder_has_left(table):
    table.tap("ann", "cold")
    table.do("assign_role", role="safety", person="chief")
    table.move("chief", "off")
    assert table.board()["incident"]["roles"] == []


def test_the_log_still_names_a_crew_that_has_left(table):
    table.add("engine-1", name="Big Red")
    table.tap("ann bob eng", "cold")
    table.do("form_crew", people=["ann"], name="Search")
    table.do("form_crew", people=["dan"], name="Vent")
    for crew in table.board()["crews"]:
        table.do("assign_crew", crew=crew["id"], duty="rehab")
    table.move("ann bob eng dan", "off")
    assert {line for line in table.log() if "assigned" in line} == {
        f"{name} assigned: Rehab" for name in ("Search", "Vent", "Big Red", "Big Red Pump operator")
    }


def test_someone_is_missing_since_the_first_news_of_it(table):
    table.tap("ann", "hot")
    table.wait(10)
    table.do("report_missing", people=["ann"])
    table.wait(10)
    table.do("declare_mayday", people=["ann"])
    assert table.person("ann")["missing_since"] == START + 10
    table.do("mark_found", people=["ann"])
    assert (table.missing(), table.board()["maydays"]) == (set(), [])


def test_a_rig_is_on_the_scene_of_its_own_incident_only(table):
    elm = table.open("Elm Street")
    table.arrive("engine-1")
    oak = table.open("Oak Street")
    table.arrive("engine-2")
    assert (table.on_scene(incident=elm), table.on_scene(incident=oak)) == (["engine-1"], [])


def test_riders_in_quarters_are_on_no_incidents_board(table):
    table.follow("essex")
    table.tap("dan", "cold", "engine-2")
    table.tap("ann", "hot")
    assert table.where() == {"ann": "hot"}


def test_the_latest_strategy_stands(table):
    table.tap("ann", "cold")
    for strategy in ("offensive", "defensive", "offensive"):
        table.do("set_strategy", strategy=strategy)
    assert table.board()["incident"]["strategy"] == "offensive"


def test_a_streamed_board_has_people_left_over_as_soon_as_their_call_is_over(table):
    table.tap("ann", "cold")
    easel, shown = Easel(table.node()), []
    for seconds in (HOUR - 0.1, 0.9):
        table.leap(seconds)
        shown.append(easel.board()["people"][0]["left_over"])
    assert shown == [False, True]


def test_a_hot_member_is_missing_as_soon_as_their_time_to_answer_runs_out(table):
    table.tap("ann", "hot")
    table.do("start_roll_call")
    table.leap(10 * MINUTE)
    assert table.missing() == {"ann"}


def test_an_evacuation_and_a_withdrawal_are_on_their_own_incident_s_board(table):
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Search", place="Attic")
    table.do("order_withdrawal", place="Attic")
    assert [each["place"] for each in table.board()["withdrawals"]] == ["Attic"]
    table.do("order_evacuation")
    assert table.alert("evacuation")["people"] == ["ann", "cap"]


# What the officer saw


def seen(table):
    return {"ann": table.person("ann")["stay"]}


@pytest.mark.parametrize(
    ("zone", "since", "refusal"),
    [
        ("cold", ["off", "cold"], "again"),
        ("hot", ["cold", "hot"], "again"),
        ("hot", ["log_entry", "log_exit"], "again"),
        ("hot", ["report_missing"], "is missing now"),
    ],
)
def test_a_command_is_refused_if_its_person_s_stay_is_no_longer_the_one_seen(table, zone, since, refusal):
    table.tap("ann", zone)
    saw = seen(table)
    for step in since:
        table.do(step, people=["ann"]) if "_" in step else table.move("ann", step)
    assert refusal in table.refusal("move_people", people=["ann"], zone="off", reason="gone", saw=saw)


def test_a_cold_tap_at_another_rig_is_the_same_stay(table):
    table.tap("ann", "cold")
    saw = seen(table)
    table.tap("ann", "cold", "engine-2")
    assert seen(table) == saw


# A mayday's place


def test_a_mayday_has_the_places_of_its_people_and_the_place_that_it_gives_is_only_theirs(table):
    table.tap("ann bob cat", "hot")
    for person, place in (("ann", "Attic"), ("bob", "Basement"), ("cat", "Floor 1")):
        table.do("log_entry", people=[person], place=place)
    table.do("declare_mayday", people=["ann", "bob"])
    assert table.board()["maydays"][0]["place"] == "Attic, Basement"
    table.do("declare_mayday", people=["cat"], place="Stairs")
    assert [table.person(each)["place"] for each in ("ann", "cat")] == ["Attic", "Stairs"]


def test_a_mayday_for_someone_who_never_tagged_in_has_no_place(table):
    table.do("declare_mayday", people=["ann"])
    assert table.board()["maydays"][0]["place"] == ""


def test_a_missing_member_keeps_their_place_whatever_is_logged_later(table):
    table.tap("ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Search", place="Attic")
    table.do("report_missing", people=["ann"])
    table.leap(MINUTE)
    table.do("log_entry", people=["ann"], place="Basement")
    assert table.person("ann")["place"] == "Attic"


def test_no_assignment_presumes_a_missing_member_inside(table):
    table.tap("cap ann", "hot")
    table.do("report_missing", people=["ann"])
    table.leap(MINUTE)
    table.do("assign_crew", crew="engine-1", task="Search")
    assert [table.person(each)["presumed_inside"] for each in ("cap", "ann")] == [True, False]


# Two incidents


def call_for(table, rig, name):
    table.node(rig)
    incident = table.open(name)
    table.do("take_unit", incident=incident, unit=rig)
    return incident


def summary(table, incident):
    return {each["id"]: each for each in table.board()["incidents"]}[incident]


@pytest.fixture
def on_both(table):
    """Ann is Hot at the first, and Cold at the second."""
    incidents = call_for(table, "engine-1", "Elm Street"), call_for(table, "engine-2", "Oak Street")
    table.cut_off("engine-2")
    table.tap("ann", "hot")
    table.tap("ann", "cold", "engine-2")
    table.heal()
    return incidents


def test_someone_on_two_incidents_is_a_conflict_on_both(table, on_both):
    assert [table.person("ann", incident=each)["conflict"] for each in on_both] == [True, True]


def test_someone_who_has_left_one_of_two_incidents_is_no_conflict_on_the_other(table, on_both):
    table.move("ann", "off", incident=on_both[1])
    assert not table.person("ann", incident=on_both[0])["conflict"]


def test_each_incident_keeps_its_own_account_of_someone(table, on_both):
    table.leap(7 * HOUR)
    zones = [summary(table, each)["left_over"][0]["zone"] for each in on_both]
    assert zones == ["hot", "cold"]


def test_a_rig_that_waits_between_two_incidents_has_its_people_on_both_boards(table):
    incidents = call_for(table, "engine-1", "Elm Street"), call_for(table, "engine-2", "Oak Street")
    table.tap("cat", "cold", "engine-3")
    assert [table.where(incident=each) for each in incidents] == [{"cat": "cold"}] * 2


@pytest.mark.parametrize(
    ("people", "then", "deserted"),
    [("ann", None, True), ("", None, False), ("ann", "a rig stays", False), ("ann", "hours pass", False)],
)
def test_a_call_is_deserted_once_its_rigs_have_moved_on_without_its_people(table, people, then, deserted):
    table.arrive("engine-1", *["engine-2"] * (then == "a rig stays"))
    first = table.board()["incident"]["id"]
    if people:
        table.tap(people, "cold")
    table.leap(10 * MINUTE)
    table.cut_off("engine-1")
    table.leap(10)
    table.arrive("engine-1")
    table.heal()
    if then == "hours pass":
        table.leap(2 * HOUR)
    assert summary(table, first)["deserted"] == deserted


@pytest.mark.parametrize(("zone", "incidents"), [("hot", 1), ("cold", 2)])
def test_no_rig_joins_a_call_that_only_a_mayday_prolongs_unless_someone_is_hot(table, zone, incidents):
    table.tap("ann", zone)
    table.do("declare_mayday", people=["ann"])
    table.leap(2 * HOUR)
    table.arrive("engine-2")
    assert len(table.board()["incidents"]) == incidents


# Who protects


def attack_with_a_rit(table):
    table.tap("cap ann", "hot")
    table.arrive("engine-2")
    table.do("assign_crew", crew="engine-1", task="Search")
    table.do("assign_crew", crew="engine-2", duty="rit")
    table.leap(5 * MINUTE)


def test_a_missing_member_does_not_count_towards_the_rit(table):
    table.tap("lt dan", "cold", "engine-2")
    attack_with_a_rit(table)
    assert not table.alerts("no_rit")
    table.do("report_missing", people=["dan"])
    assert table.alerts("no_rit")


@pytest.mark.parametrize(
    ("over", "answered", "counts"), [(0, False, True), (1, False, False), (1, True, True)]
)
def test_riders_of_another_shift_are_no_rit_until_they_answer(table, over, answered, counts):
    table.follow("madison", tag_in="aboard", shift_h=24)
    table.tap("lt dan", "cold", "engine-2")
    table.leap(24 * HOUR - 5 * MINUTE + over)
    attack_with_a_rit(table)
    if answered:
        table.account_for_everyone()
    assert bool(table.alerts("no_rit")) != counts


@pytest.mark.parametrize("declared", [True, False])
def test_only_a_working_fire_holds_those_who_tag_out(table, declared):
    table.follow("madison", cleared_by_command=True)
    table.tap("ann bob", "cold")
    if declared:
        table.do("declare_working_fire")
    table.leap(MINUTE)
    table.tap("ann", "cold")
    assert ("ann" in table.where()) == declared
