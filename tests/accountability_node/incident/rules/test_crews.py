import pytest

from tests.support.fireground import STRANGE_TAG
from tests.support.tabletop import START, pick


def test_a_riding_list_is_a_crew_with_its_leader_first_and_its_operator_apart(table):
    table.tap("eng bob lt cap ann", "cold")
    assert table.crews() == {"Engine 1": ["cap", "ann", "bob", "lt"], "Engine 1 Pump operator": ["eng"]}
    fields = "id unit leader at_pump radio duty place"
    assert pick(table.crew("Engine 1"), fields) == ("engine-1", "engine-1", "cap", False, True, None, "")
    pump = table.crew("Engine 1 Pump operator")
    assert pick(pump, "unit leader at_pump") == ("engine-1", None, True)


def test_the_operator_joins_the_crew_last_on_going_hot(table):
    table.tap("eng rookie cap", "hot")
    assert table.crews() == {"Engine 1": ["cap", "rookie", "eng"]}


def test_the_operator_joins_the_crew_when_an_officer_adds_them(table):
    table.tap("eng ann", "cold")
    table.do("change_crew", crew="engine-1", people=["eng"])
    assert table.crews() == {"Engine 1": ["ann", "eng"]}
    table.do("change_crew", crew="engine-1", operator="eng")
    assert table.crews() == {"Engine 1": ["ann"], "Engine 1 Pump operator": ["eng"]}


def test_an_operator_alone_is_the_rigs_crew(table):
    table.tap("eng", "cold")
    assert table.crews() == {"Engine 1": ["eng"]}


def test_a_named_operator_takes_the_pump_from_the_engineer(table):
    table.tap("eng ann bob", "cold")
    table.do("change_crew", crew="engine-1", operator="ann")
    assert table.crews() == {"Engine 1": ["bob", "eng"], "Engine 1 Pump operator": ["ann"]}


def test_members_are_in_the_order_of_their_names_and_an_unknown_tag_is_one_of_them(table):
    table.tap(f"{STRANGE_TAG} bob", "cold")
    table.do("add_people", names=["Cy Typed"], crew="engine-1")
    assert table.crews() == {"Engine 1": ["bob", table.id_of("Cy Typed"), f"tag:{STRANGE_TAG}"]}


def test_crews_are_listed_by_name(table):
    table.tap("ann bob cat", "cold")
    table.do("form_crew", people=["ann"], name="Attack")
    table.do("form_crew", people=["bob"], name="Vent")
    assert list(table.crews()) == ["Attack", "Engine 1", "Vent"]


def test_the_latest_named_leader_leads_until_they_leave_the_crew(table):
    table.tap("cap ann bob cat", "cold")
    table.do("change_crew", crew="engine-1", leader="bob")
    table.do("change_crew", crew="engine-1", leader="cat")
    assert table.crews() == {"Engine 1": ["cat", "ann", "bob", "cap"]}
    table.move("cat", "off")
    assert table.crew("Engine 1")["leader"] == "bob"
    table.move("bob", "off")
    assert table.crew("Engine 1")["leader"] == "cap"


def test_a_crews_latest_name_and_radio_stand_through_other_changes(table):
    table.tap("ann bob", "cold")
    table.do("change_crew", crew="engine-1", name="First", radio=True)
    table.do("change_crew", crew="engine-1", name="Second", radio=False)
    table.do("change_crew", crew="engine-1", leader="bob")
    assert table.crew("Second")["radio"] is False


def test_a_crew_shows_its_latest_assignment_and_keeps_the_earlier_ones(table):
    table.tap("ann bob", "cold")
    for task, place in (("Search", "Floor 1"), ("Fire attack", "Floor 2")):
        table.do("assign_crew", crew="engine-1", task=task, place=place)
        table.wait(10)
    table.do("assign_crew", crew="engine-1", duty="rit", task="Stand by", place="Side A")
    crew = table.crew("Engine 1")
    assert pick(crew, "duty task place") == ("rit", "Stand by", "Side A")
    assert [pick(each, "at text") for each in crew["history"]] == [
        (START, "Search, Floor 1"),
        (START + 10, "Fire attack, Floor 2"),
        (START + 20, "RIT, Stand by, Side A"),
    ]


def test_a_chief_who_holds_a_role_stands_apart_but_a_captain_stays_with_the_crew(table):
    table.tap("chief cap ann", "cold")
    assert table.crews() == {"Engine 1": ["chief", "ann", "cap"]}
    table.do("assign_role", role="commander", person="chief")
    table.do("assign_role", role="safety", person="cap")
    assert table.crews() == {"Engine 1": ["cap", "ann"]}


def test_someone_who_left_the_scene_and_came_back_starts_again_with_their_rig(table):
    table.tap("ann bob cat", "cold")
    table.do("form_crew", people=["ann", "bob"], name="Search")
    table.tap("bob", "hot")
    for _ in ("out", "in"):
        table.wait(10)
        table.tap("ann", "cold")
    assert table.crews() == {"Engine 1": ["ann", "cat"], "Search": ["bob"]}
    assert table.crew("Search")["unit"] is None


def test_a_crew_goes_by_its_rigs_own_name_in_the_profiles_words(table):
    table.follow("essex")
    table.add("engine-1", name="Big Red")
    table.tap("ann eng", "cold")
    table.arrive("engine-1")
    assert list(table.crews()) == ["Big Red", "Big Red Chauffeur"]


@pytest.mark.parametrize(
    ("rig", "name"), [("brush_truck-7", "Brush Truck 7"), ("essex:engine-1", "Essex Engine 1")]
)
def test_a_rig_that_has_not_given_its_name_is_called_after_its_id_and_department(table, rig, name):
    table.open("Elm Street")
    table.node(rig)
    table.move("ann", "cold", unit=rig)
    assert table.crews() == {name: ["ann"]}


def test_two_departments_engine_1_never_read_the_same(table):
    table.tap("ann", "cold")
    table.tap("dan", "cold", "essex:engine-1")
    assert table.crews() == {"Engine 1": ["ann"], "Essex Engine 1": ["essex:dan"]}


@pytest.mark.parametrize(("reader", "settings"), [("front-door", {}), ("check-in", {"check_in": True})])
def test_an_entry_board_and_a_check_in_reader_have_no_riding_list(table, reader, settings):
    table.add(reader, **settings)
    table.tap("ann bob", "hot", reader)
    assert (set(table.where()), table.crews()) == ({"ann", "bob"}, {})


def test_each_incident_has_its_own_crews(table):
    elm, oak = table.open("Elm Street"), table.open("Oak Street")
    table.do("form_crew", incident=elm, people=["ann"], name="Search")
    table.do("form_crew", incident=oak, people=["bob"], name="Vent")
    assert (table.crews(incident=elm), table.crews(incident=oak)) == ({"Search": ["ann"]}, {"Vent": ["bob"]})


def test_a_team_split_from_a_crew_goes_on_with_its_work(table):
    table.tap("ann bob", "cold")
    table.do("assign_crew", crew="engine-1", task="Search")
    table.do("form_crew", people=["bob"])
    assert table.crew("Engine 1 B")["task"] == "Search"


def test_a_team_whose_forming_is_undone_after_it_was_assigned_is_plain_crew(table):
    table.tap("ann bob", "cold")
    formed = table.do("form_crew", people=["bob"], name="Vent")
    table.do("assign_crew", crew=table.crew("Vent")["id"], task="Ladders")
    table.undo(*formed)
    assert table.crews() == {"Crew": ["bob"], "Engine 1": ["ann"]}


def test_crews_that_would_sound_alike_are_numbered_in_the_order_that_they_took_the_name(table):
    table.tap("ann bob cat", "cold")
    table.do("form_crew", people=["ann"], name="Attack")
    table.do("form_crew", people=["bob"], name="Vent")
    table.do("change_crew", crew=table.crew("Attack")["id"], name="Vent")
    table.do("form_crew", people=["cat"], name="VENT")
    assert table.crews() == {"Vent": ["bob"], "Vent (no. 2)": ["ann"], "VENT (no. 3)": ["cat"]}


def test_an_assignment_keeps_a_member_who_taps_at_another_rig(table):
    table.tap("ann bob", "cold")
    table.do("assign_crew", crew="engine-1", task="Ladders")
    table.wait(10)
    table.tap("bob", "cold", "engine-2")
    assert table.crews() == {"Engine 1": ["ann", "bob"]}


def test_a_chief_leaves_an_assigned_crew_on_taking_a_role_until_an_officer_adds_them(table):
    table.tap("chief ann", "cold")
    table.do("assign_crew", crew="engine-1", task="Ladders")
    table.do("assign_role", role="safety", person="chief")
    assert table.crews() == {"Engine 1": ["ann"]}
    table.do("change_crew", crew="engine-1", people=["chief"])
    assert table.crews() == {"Engine 1": ["chief", "ann"]}


def test_a_new_assignment_does_not_restart_the_time_presumed_inside(table):
    table.tap("ann bob", "hot")
    for place in ("Floor 1", "Floor 2"):
        table.do("assign_crew", crew="engine-1", task="Search", place=place)
        table.wait(10)
    assert table.person("ann")["inside_since"] == START


def ann_goes_inside(table):
    table.wait(10)
    table.do("log_entry", people=["ann"])
    table.wait(0.5)


def test_someone_who_taps_on_once_a_member_is_inside_stands_apart_even_after_they_come_out(table):
    table.tap("ann", "hot")
    table.tap("bob", "cold", "engine-2")
    ann_goes_inside(table)
    table.tap("bob cat", "cold")
    assert table.crews() == {"Engine 1": ["ann"]}
    table.wait(10)
    table.do("log_exit", people=["ann"])
    assert table.crews() == {"Engine 1": ["ann"]}


def test_someone_who_taps_on_as_the_first_member_goes_in_is_of_the_crew(table):
    table.tap("ann", "hot")
    table.wait(10)
    table.tap("bob", "hot")
    table.do("log_entry", people=["ann"])
    assert table.crews() == {"Engine 1": ["ann", "bob"]}


def test_a_member_who_is_slow_to_go_hot_is_still_of_the_crew_but_the_operator_stays_at_the_pump(table):
    table.tap("ann", "hot")
    table.wait(10)
    table.tap("bob eng", "cold")
    ann_goes_inside(table)
    table.tap("bob eng", "hot")
    assert table.crews() == {"Engine 1": ["ann", "bob"], "Engine 1 Pump operator": ["eng"]}


def test_an_operator_who_went_hot_before_the_crew_went_in_stays_with_it(table):
    table.tap("ann", "hot")
    table.wait(10)
    table.tap("eng", "hot")
    ann_goes_inside(table)
    table.tap("eng", "hot")
    assert table.crews() == {"Engine 1": ["ann", "eng"]}


def test_someone_whom_an_officer_puts_on_a_rig_joins_its_crew_at_work(table):
    table.tap("ann", "hot")
    ann_goes_inside(table)
    table.move("bob", "cold", unit="engine-1")
    assert table.crews() == {"Engine 1": ["ann", "bob"]}


@pytest.mark.parametrize(("seconds", "members"), [(60, ["ann", "bob"]), (61, ["ann"])])
def test_the_rit_takes_in_a_straggler_for_a_minute(table, seconds, members):
    table.tap("ann", "cold")
    table.do("assign_crew", crew="engine-1", duty="rit")
    table.wait(seconds)
    table.tap("bob", "cold")
    assert table.crews() == {"Engine 1": members}


@pytest.mark.parametrize(("seconds", "members"), [(59, ["ann", "bob"]), (61, ["ann"])])
def test_an_assigned_crew_takes_in_a_straggler_for_a_minute_after_going_hot(table, seconds, members):
    table.tap("ann", "cold")
    table.do("assign_crew", crew="engine-1", task="Ladders", place="Side A")
    table.wait(120)
    table.tap("ann", "hot")
    table.wait(seconds)
    table.tap("bob", "cold")
    assert table.crews() == {"Engine 1": members}
