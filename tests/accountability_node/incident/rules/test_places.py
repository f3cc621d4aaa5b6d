import pytest

from tests.support.tabletop import MINUTE, pick


def names(table):
    return [each["name"] for each in table.board()["places"]]


def counts(table):
    return {each["name"]: each["count"] for each in table.board()["places"] if each["count"]}


def test_places_run_from_the_roof_down_and_then_outside(table):
    for place in ("Floor 10", "Attic", "Basement 2", "Garage", "3rd floor", "Division 4", "floor  2"):
        table.do("add_place", place=place)
    assert names(table) == [
        *("Roof", "Attic", "Floor 10", "Division 4", "3rd floor", "Floor 2", "Floor 1", "Basement"),
        *("Basement 2", "Inside, place not known", "Side A", "Side B", "Side C", "Side D", "Garage"),
        *("At work, no place given", "RIT", "Staging", "Rehab", "Not assigned"),
    ]  # fmt: skip
    assert table.log()[0] == "Place added: Division 4"


def test_the_next_floors_and_division_are_offered_in_the_departments_words(table):
    table.follow("madison", places=["Ground floor", "1st floor", "Cellar"], words={"division": "Sector"})
    assert table.board()["places_to_add"] == ["2nd floor", "Cellar 2", "Sector A"]
    for place in table.board()["places_to_add"]:
        table.do("add_place", place=place)
    assert table.board()["places_to_add"] == ["3rd floor", "Cellar 3", "Sector B"]
    assert names(table)[:5] == ["2nd floor", "1st floor", "Ground floor", "Cellar", "Cellar 2"]


@pytest.mark.parametrize(
    ("sop", "shown", "offered"),
    [
        (
            "uk-entry-control",
            "Roof, Floor 2, Floor 1, Ground floor, Basement, Sector 1, Sector 2, Sector 3, Sector 4",
            ["Floor 3", "Basement 2", "Sector 5"],
        ),
        (
            "fwdv-7",
            "Dach, 2. OG, 1. OG, EG, Keller, Vorderseite, Rückseite",
            ["3. OG", "Keller 2", "Abschnitt 1"],
        ),
    ],
)
def test_other_countries_floors_are_in_order_and_their_numbered_sectors_are_sides(table, sop, shown, offered):
    table.follow(sop)
    table.tap("cap ann", "cold")
    named = [each["name"] for each in table.board()["places"] if each["assignable"]]
    assert (", ".join(named[:-3]), table.board()["places_to_add"]) == (shown, offered)


def test_a_place_stays_when_its_crew_moves_on(table):
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Search", place="Floor 3")
    before = names(table)
    table.do("assign_crew", crew="engine-1", task="Search", place="floor 1")
    assert (names(table), counts(table)) == (before, {"Floor 1": 2})


def test_no_place_comes_or_goes_as_crews_go_in_and_out(table):
    table.tap("cap ann", "hot")
    table.tap("bob cat", "hot", "engine-2")
    table.do("log_entry", crew="engine-1", place="Floor 3")
    before = names(table)
    table.do("log_entry", crew="engine-2")
    assert (names(table), counts(table)) == (before, {"Floor 3": 2, "Inside, place not known": 2})
    for crew in ("engine-1", "engine-2"):
        table.do("log_exit", crew=crew, zone="cold")
    assert (names(table), counts(table)) == (before, {"Not assigned": 4})


def test_everyone_is_counted_once_and_whoever_is_left_inside_stays_on_their_floor(table):
    table.tap("cap ann bob", "hot")
    table.tap("cat", "cold", "engine-2")
    table.do("assign_crew", crew="engine-1", task="Search", place="Floor 2")
    table.wait(5 * MINUTE)
    table.tap("cap ann", "cold")
    table.do("assign_crew", crew="engine-1", duty="rehab")
    assert counts(table) == {"Floor 2": 1, "Rehab": 2, "Not assigned": 1}
    table.do("start_roll_call", place="Floor 2")
    assert table.unaccounted() == ["bob"]


def test_those_inside_at_no_known_place_are_gathered_as_such(table):
    table.tap("cap ann", "hot")
    table.do("log_entry", crew="engine-1")
    (row,) = (each for each in table.board()["places"] if each["count"])
    assert pick(row, "name assignable id") == ("Inside, place not known", False, table.person("ann")["at"])


def test_a_place_has_its_officer_and_rehab_its_own_roll_call(table):
    table.tap("cap ann", "cold")
    table.tap("bob cat", "cold", "engine-2")
    table.do("assign_crew", crew="engine-1", duty="rehab")
    table.do("assign_role", role="division", place="rehab", person="bob")
    assert {each["name"]: each["officer"] for each in table.board()["places"]}["Rehab"] == "bob"
    table.do("start_roll_call", place="Rehab")
    assert table.unaccounted() == ["ann", "bob", "cap"]


def test_every_way_of_typing_a_floor_is_one_place(table):
    for rig, people, place in (("engine-1", "cap ann", "2nd floor"), ("engine-2", "bob cat", "Second Floor")):
        table.tap(people, "hot", rig)
        table.do("assign_crew", crew=rig, task="Search", place=place)
    assert counts(table) == {"Floor 2": 4}
    table.do("order_withdrawal", place="Floor 2")
    table.wait(2 * MINUTE)
    assert len(table.alert("still_inside")["people"]) == 4


def test_rehab_s_roll_call_leaves_out_whoever_is_still_inside(table):
    table.tap("cap ann bob", "hot")
    table.do("log_entry", crew="engine-1")
    table.do("log_exit", people=["cap", "bob"])
    table.do("assign_crew", crew="engine-1", duty="rehab")
    table.do("start_roll_call", place="Rehab")
    assert table.unaccounted() == ["bob", "cap"]


def kinds(table):
    return {each["name"]: each["kind"] for each in table.board()["places"]}


def test_a_places_name_says_what_kind_of_place_it_is(table):
    expected = {
        "Loft floor": "floor",
        "Division 3": "floor",
        "Cellar": "floor",
        "Stairwell": "inside",
        "Porch roof": "roof",
        "Division B": "side",
        "Exterior": "side",
        "Garage 2": "other",
    }
    for place in expected:
        table.do("add_place", place=place)
    assert kinds(table).items() >= expected.items()


def test_an_interior_place_that_the_profile_lists_is_at_ground_level(table):
    table.follow("madison", places=["Basement", "Ground floor", "Stairs", "Floor 1", "Loft floor"])
    table.tap("ann", "cold")
    assert names(table)[:5] == ["Loft floor", "Floor 1", "Ground floor", "Stairs", "Basement"]


@pytest.mark.parametrize(
    ("top", "offered"),
    [
        *(("3rd floor", "4th floor"), ("9th floor", "10th floor"), ("10th floor", "11th floor")),
        *(("11th floor", "12th floor"), ("12th floor", "13th floor"), ("20th floor", "21st floor")),
        *(("110th floor", "111th floor"), ("Floor 7 wing 2", "Floor 8 wing 2"), ("Ground floor", "Floor 1")),
        ("Attic 2", "Floor 1"),
    ],
)
def test_the_floor_above_the_top_one_is_offered_as_it_would_be_written(table, top, offered):
    table.follow("madison", places=[top])
    assert table.board()["places_to_add"] == [offered, "Basement", "Division A"]


def test_no_floor_below_ground_is_offered_where_the_profile_has_no_word_for_one(table):
    table.follow("madison", places=["Floor 1"], interior={"below": []})
    assert table.board()["places_to_add"] == ["Floor 2", "Division A"]


@pytest.mark.parametrize("named_by", ["a mayday", "its details", "a division"])
def test_a_place_is_listed_from_when_it_is_first_named_though_nobody_is_there(table, named_by):
    table.tap("ann", "cold")
    if named_by == "a division":
        table.do("assign_role", role="division", place="Garage", person="ann")
        table.move("ann", "off")
    elif named_by == "a mayday":
        table.do("declare_mayday", place="Garage")
    else:
        table.do("declare_mayday")
        table.do("detail_mayday", mayday=table.board()["maydays"][0]["id"], place="Garage")
    assert ("Garage" in names(table), "Garage" in counts(table)) == (True, False)


def test_those_outside_are_counted_where_they_work_or_command(table):
    table.tap("ann", "cold")
    table.tap("dan eve", "cold", "engine-2")
    table.tap("chief", "cold", "tower-4")
    table.do("assign_crew", crew="engine-1", task="Exposure line", place="Side C")
    table.do("assign_crew", crew="engine-2", task="Water supply")
    table.do("assign_role", role="division", place="Side B", person="chief")
    assert counts(table) == {"Side C": 1, "At work, no place given": 2, "Side B": 1}


@pytest.mark.parametrize("place", ["Roof", "Side C"])
def test_rehab_moves_nobody_who_is_on_the_roof_or_missing(table, place):
    table.tap("ann bob", "hot")
    table.do("assign_crew", crew="engine-1", task="Ventilation", place=place)
    table.wait(MINUTE)
    if place != "Roof":
        table.do("report_missing", people=["ann"])
    table.tap("bob", "cold")
    table.wait(MINUTE)
    table.do("assign_crew", crew="engine-1", duty="rehab")
    assert counts(table) == {place: 1, "Rehab": 1}
