import pytest

from accountability_node.incident.commands import Refused


@pytest.fixture
def fire(fire):
    fire.tap("cap ann bob", "hot")
    fire.tap("lt dan", "cold", "engine-2", then=6)
    fire.do("assign_crew", crew="engine-1", task="Search", place="Floor 2")
    fire.do("assign_crew", crew="engine-2", duty="rit")
    fire.do("log_entry", crew="engine-1", point="Side A")
    return fire


def test_a_mayday_is_one_press_and_sounds_until_acknowledged(fire):
    fire.do("declare_mayday")
    alert = fire.board()["alerts"][0]
    assert (alert["kind"], alert["sounds"], fire.board()["roll_call"]["open"]) == ("mayday", True, True)
    fire.do("acknowledge_alert", alert=alert["id"])
    alert = fire.board()["alerts"][0]
    assert (alert["kind"], alert["sounds"]) == ("mayday", False)


def test_a_mayday_with_no_incident_opens_one(fireground):
    fire = fireground()
    fire.do("declare_mayday", incident="closed-a-moment-ago")
    assert fire.alerts() == ["mayday"]


def test_it_shows_place_crew_time_inside_and_rit_and_the_radio_words_have_no_name(fire):
    fire.do("change_crew", crew="engine-1", name="Ann's team")
    fire.do("declare_mayday")
    fire.do("detail_mayday", mayday=fire.board()["maydays"][0]["id"], people=["ann"])
    (panel,) = fire.board()["maydays"]
    assert (panel["place"], panel["crews"], panel["rit"][0]["name"]) == (
        "Floor 2",
        ["Ann's team"],
        "Engine 2",
    )
    assert panel["inside_since"] == fire.person("ann")["inside_since"]
    assert "Floor 2" in panel["radio"] and "Ann" not in panel["radio"]


def test_each_of_several_maydays_is_cleared_only_by_naming_its_person(fire):
    declared = fire.do("declare_mayday", people=["ann"])
    fire.do("declare_mayday")
    fire.do("answer_roll_call", crew="engine-1", count=3)
    fire.do("move_people", people=["ann"], zone="off", reason="thought gone")
    fire.tap("ann", "cold", then=6)
    fire.tap("ann", "cold")
    with pytest.raises(Refused, match="as found"):
        fire.do("undo", events=declared[:1], reason="slip")
    assert (fire.missing(), len(fire.board()["maydays"])) == ({"ann"}, 2)
    fire.do("mark_found", people=["ann"])
    (unnamed,) = fire.board()["maydays"]
    fire.do("mark_found", people=["bob"], mayday=unnamed["id"])
    assert (fire.missing(), fire.board()["maydays"]) == (set(), [])


def test_a_stray_mayday_can_be_withdrawn_unless_another_post_put_a_name_to_it(fire):
    fire.add("chief", "post")
    declared = fire.do("declare_mayday")
    fire.run(3)
    fire.cut_off("chief")
    fire.do("detail_mayday", on="chief", mayday=fire.board()["maydays"][0]["id"], people=["ann"])
    fire.do("undo", events=declared[:1], reason="pressed by mistake")
    assert fire.board()["maydays"] == []
    fire.heal()
    assert fire.missing() == {"ann"}


def test_finding_someone_does_not_clear_a_mayday_that_its_author_had_not_heard_of(fire):
    fire.add("chief", "post")
    fire.do("declare_mayday", people=["ann"])
    fire.run(3)
    fire.cut_off("chief")
    fire.do("declare_mayday", on="chief", people=["ann"])
    fire.do("mark_found", people=["ann"])
    fire.heal()
    assert fire.missing() == fire.missing("chief") == {"ann"}


def test_an_evacuation_reaches_every_rig_even_a_late_one_and_the_board_shows_who_has_it(fire):
    fire.cut_off("engine-2")
    fire.do("order_evacuation")
    fire.node("engine-1").acknowledge_evacuation()
    fire.run(1)
    detail = fire.board()["evacuation_detail"]
    assert [(rig["received"], rig["acknowledged"]) for rig in detail["rigs"]] == [
        (True, True),
        (False, False),
    ]
    assert (detail["inside"], fire.board()["roll_call"]["open"]) == (["ann", "bob", "cap"], True)
    fire.add("engine-3")
    fire.heal()
    assert all(fire.node(rig).rig_view().evacuation for rig in ("engine-2", "engine-3"))
    fire.do("end_evacuation")
    assert fire.node("engine-3").rig_view().evacuation is None


def test_an_evacuation_leaves_the_rigs_of_another_incident_alone(fire):
    first = fire.board()["incident"]["id"]
    fire.do("open_incident", name="Other")
    other = next(each["id"] for each in fire.board()["incidents"] if each["id"] != first)
    fire.do("take_unit", incident=other, unit="engine-2")
    fire.do("order_evacuation", incident=first)
    assert [bool(fire.node(rig).rig_view().evacuation) for rig in ("engine-1", "engine-2")] == [True, False]


@pytest.mark.parametrize(
    ("place", "said"),
    [("West stairwell", "West stairwell"), ("Tom West's truck", "truck"), ("West's hose line", "hose line")],
)
def test_the_radio_words_lose_a_name_but_not_a_place_that_sounds_like_it(fire, place, said):
    fire.do("add_people", names=["Tom West"], crew_name="West team")
    fire.do("declare_mayday", people=fire.crews()["West team"], place=place)
    assert f"A member of team in trouble, last known at {said}." in fire.board()["maydays"][0]["radio"]
