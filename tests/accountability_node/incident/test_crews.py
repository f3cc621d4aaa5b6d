import pytest

from accountability_node.incident.commands import Refused
from accountability_node.incident.events.envelope import rfc3339


@pytest.fixture
def fire(fire):
    fire.tap("eng bob ann cap", "cold", then=6)
    return fire


def test_a_riding_list_is_a_crew_with_its_officer_first_and_the_operator_apart(fire):
    assert fire.crews() == {"Engine 1": ["cap", "ann", "bob"], "Engine 1 Pump operator": ["eng"]}


@pytest.mark.parametrize("how", ["by an officer", "by going Hot"])
def test_the_operator_joins_the_crew_last(fire, how):
    fire.tap("eng", "hot") if how == "by going Hot" else fire.do(
        "change_crew", crew="engine-1", people=["eng"]
    )
    assert fire.crews() == {"Engine 1": ["cap", "ann", "bob", "eng"]}


def test_an_officer_can_say_who_is_at_the_pump(fire):
    fire.do("change_crew", crew="engine-1", operator="bob")
    assert fire.crews()["Engine 1 Pump operator"] == ["bob"]


def test_a_team_split_from_a_crew_keeps_its_assignment_and_history_is_kept(fire):
    fire.do("assign_crew", crew="engine-1", task="Search", place="Floor 2")
    fire.do("form_crew", people=["ann", "bob"], leader="bob")
    fire.do("assign_crew", crew=fire.crew_id("Engine 1 B"), duty="rehab")
    team = next(crew for crew in fire.board()["crews"] if crew["name"] == "Engine 1 B")
    assert (team["members"], [each["text"] for each in team["history"]]) == (
        ["bob", "ann"],
        ["Search, Floor 2", "Rehab"],
    )


def test_people_from_their_own_cars_form_a_crew_without_tapping(fire):
    fire.do("form_crew", people=["dan", "lt"])
    assert (fire.crews()["Crew A"], fire.where()["dan"]) == (["lt", "dan"], "cold")


def test_a_mutual_aid_crew_is_a_name_and_a_count_and_is_released_as_one(fire):
    fire.do("add_people", crew_name="Town 9", names=["Capt. Typed"], count=3)
    members = fire.crews()["Town 9"]
    assert [fire.person(each)["name"] for each in members] == ["Capt. Typed", "Town 9 2", "Town 9 3"]
    fire.do("release_unit", unit=fire.crew_id("Town 9"))
    assert not set(members) & set(fire.where())


def test_a_change_of_shift_swaps_members_but_never_one_who_is_hot(fire):
    fire.tap("bob", "hot")
    with pytest.raises(Refused, match="Bob Invented"):
        fire.do("change_shift", crew="engine-1", leaving=["bob"], arriving=["dan"])
    fire.do("change_shift", crew="engine-1", leaving=["cap", "ann"], arriving=["lt", "dan"])
    assert (fire.crews()["Engine 1"], fire.person("dan")["unit"], fire.person("cap")) == (
        ["lt", "bob", "dan"],
        "engine-1",
        None,
    )


def test_a_whole_crew_goes_in_by_hand_and_its_air_warns_then_alarms(fire):
    fire.do("log_entry", crew="engine-1", point="Side A", place="Attic")
    assert (fire.person("ann")["place"], fire.person("ann")["point"]) == ("Attic", "Side A")
    for minutes, expected in ((14, set()), (2, {"air_low"}), (5, {"air_overdue"})):
        fire.skip(60 * minutes)
        assert {kind for kind in fire.alerts() if kind.startswith("air")} == expected
    fire.do("log_exit", crew="engine-1", point="Side C")
    assert "Ann Invented came out at Side C: Hot" in fire.log()


def test_a_crews_exit_does_not_bring_out_its_missing_member(fire):
    fire.do("log_entry", crew="engine-1")
    fire.do("declare_mayday", people=["bob"])
    fire.do("log_exit", crew="engine-1")
    assert (fire.where()["ann"], fire.where()["bob"]) == ("hot", "inside")


def test_undoing_a_slip_restores_the_clocks_and_erases_nothing(fire):
    fire.do("log_entry", crew="engine-1", place="Attic")
    before = fire.person("ann")
    fire.run(30)
    slip = fire.do("log_exit", crew="engine-1", zone="cold")
    fire.do("undo", events=slip, reason="wrong crew")
    after = fire.person("ann")
    assert [after[key] for key in ("inside_since", "hot_since", "place")] == [
        before["inside_since"],
        before["hot_since"],
        "Attic",
    ]
    assert {line["id"] for line in fire.board()["log"] if line["undone"]} == set(slip)


def test_a_slip_cannot_be_undone_once_the_person_has_moved_again(fire):
    slip = fire.do("move_people", people=["ann"], zone="off", reason="left")
    fire.tap("ann", "hot")
    with pytest.raises(Refused, match="has moved since"):
        fire.do("undo", events=slip, reason="slip")


def test_fixing_time_in_moves_the_air_alarm(fire):
    fire.do("log_entry", people=["ann", "bob"])
    fire.do(
        "fix_time", event=fire.person("ann")["stay_event"], at=rfc3339(fire.time - 1260), reason="logged late"
    )
    assert fire.person("ann")["inside_since"] == pytest.approx(fire.time - 1260, abs=1)
    assert fire.board()["alerts"][0]["text"] == "OVERDUE on air: Engine 1, Ann Invented"


@pytest.mark.parametrize(
    ("sop", "colours"),
    [
        ("madison", ["yellow", "red"]),
        ("essex", ["red", "black"]),
        ("mukwonago", ["white", "orange"]),
        ("nixa", ["red", "red"]),
    ],
)
def test_colours_follow_the_profile(fireground, sop, colours):
    fire = fireground(sop)
    fire.tap("ann", "hot")
    fire.do("form_crew", people=["rookie"])
    assert [fire.person(each)["colour"] for each in ("ann", "rookie")] == colours


def test_a_chief_with_a_role_stands_apart_but_a_captain_in_command_still_leads(fire):
    fire.tap("chief", "cold")
    fire.do("assign_role", role="safety", person="chief")
    fire.do("assign_role", role="commander", person="cap")
    assert (fire.crews()["Engine 1"], fire.person("chief")["crew"]) == (["cap", "ann", "bob"], None)


def test_a_place_has_one_officer_however_it_is_spelt(fire):
    fire.tap("cap ann", "cold")
    fire.do("assign_role", role="division", person="cap", place="2nd floor")
    fire.do("assign_role", role="division", person="ann", place="Floor 2")
    assert [each["person"] for each in fire.board()["incident"]["roles"]] == ["ann"]
    fire.do("assign_role", role="division", place="second floor")
    assert fire.board()["incident"]["roles"] == []
