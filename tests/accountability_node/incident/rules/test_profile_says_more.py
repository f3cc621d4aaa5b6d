"""What other departments' procedures ask for, as keys of a profile."""

import re

import pytest

from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import ConfigError, read_yaml
from accountability_node.incident.rules.profile import Profile, StoredProfile
from accountability_node.node import Node
from tests.support.tabletop import MINUTE, START, pick


def inside(table, people="cap ann", rig="engine-1", **where):
    table.tap(people, "hot", rig)
    table.do("log_entry", crew=rig, **where)


@pytest.mark.parametrize(
    ("rule", "alerts"),
    [
        ({}, False),
        ({"outside": 3}, True),
        ({"where": "hot_zone"}, True),
        ({"not_counted": ["commander"]}, True),
        ({"not_counted": ["staff"]}, True),
        ({"not_counted": ["operator"]}, True),
        ({"not_counted": ["operator"], "may_double": 1}, False),
        ({"not_counted": ["operator", "commander"], "may_double": 1}, True),
        ({"not_counted": ["operator", "commander"], "may_double": 2}, False),
    ],
)
def test_a_profile_says_who_stands_by(table, rule, alerts):
    table.follow("madison", stand_by=rule)
    inside(table)
    table.tap("bob cat", "cold", "engine-2")
    table.do("change_crew", crew="engine-2", operator="cat")
    table.do("assign_role", role="commander", person="bob")
    table.wait(MINUTE)
    assert bool(table.alerts("no_two_out")) == alerts


def test_a_rescue_exception_can_still_need_one_outside(table):
    table.follow("madison", stand_by={"in_a_rescue": 1})
    inside(table)
    table.do("log_rescue_exception", reason="a child upstairs")
    table.wait(MINUTE)
    assert table.texts("no_two_out") == ["2 inside and only 0 outside: 1 must stand by, even in a rescue"]
    table.tap("bob", "cold", "engine-2")
    assert not table.alerts("no_two_out")


def test_a_rit_has_a_size_and_is_owed_from_a_number_at_work(table):
    table.follow("madison", stand_by={"rit_size": 3, "rit_from": 3})
    inside(table)
    table.tap("bob cat", "cold", "engine-2")
    table.do("assign_crew", crew="engine-2", duty="rit")
    table.wait(MINUTE)
    assert not table.alerts("no_rit")
    table.do("add_people", count=1, crew="engine-1")
    table.do("log_entry", crew="engine-1")
    table.wait(MINUTE)
    assert "lacks 3 members" in table.alert("no_rit")["text"]


def two_doors(table):
    inside(table, point="Front")
    table.do("add_people", count=2, crew_name="Rear team")
    table.do("log_entry", crew=table.crew("Rear team")["id"], point="Rear")


def test_each_point_of_entry_can_need_its_own_rit(table):
    table.follow("madison", stand_by={"rit_at_each_point": True})
    two_doors(table)
    table.tap("bob cat", "cold", "engine-2")
    table.do("assign_crew", crew="engine-2", duty="rit", place="front")
    table.wait(MINUTE)
    assert table.texts("no_rit") == ["No RIT stands by at Rear"]


@pytest.mark.parametrize("each_point", [False, True])
def test_a_second_point_that_needs_its_own_rit_needs_it_however_few_are_at_work(table, each_point):
    table.follow("madison", stand_by={"rit_from": 7, "rit_at_each_point": each_point})
    inside(table, point="Front")
    table.wait(5 * MINUTE)
    two_doors(table)
    assert not table.alerts("no_rit")
    table.wait(MINUTE)
    assert bool(table.alerts("no_rit")) == each_point


def test_each_point_of_entry_can_need_its_own_officer(table):
    role = {"role": "accountability", "title": "Entry Control Officer", "per": "point", "after_min": 1}
    table.follow("madison", roles=[role])
    two_doors(table)
    table.do("assign_role", role="accountability", name="Dee", place="Front")
    assert not table.alerts("no_officer")
    table.wait(MINUTE)
    assert pick(table.alert("no_officer"), "text role place") == (
        "There is no Entry Control Officer at Rear",
        "accountability",
        "Rear",
    )
    assert table.board()["incident"]["roles"][0]["title"] == "Entry Control Officer, Front"


def test_a_place_needs_its_officer_from_its_second_crew(table):
    table.follow("madison", roles=[{"role": "division", "per": "place", "from_crews": 2, "after_min": 2}])
    for rig, people in (("engine-1", "cap ann"), ("engine-2", "bob cat")):
        table.wait(5 * MINUTE)
        assert not table.alerts("no_officer")
        table.tap(people, "hot", rig)
        table.do("assign_crew", crew=rig, task="Search", place="Floor 2")
    table.wait(2 * MINUTE)
    assert table.texts("no_officer") == ["There is no Division Officer at Floor 2"]
    table.do("assign_role", role="division", place="floor 2", person="cap")
    assert not table.alerts("no_officer")


def test_rehab_can_need_an_officer(table):
    role = {"role": "division", "title": "Rehab Officer", "per": "place", "places": ["Rehab"]}
    table.follow("madison", roles=[role])
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task="Exposures", place="Side B")
    assert not table.alerts("no_officer")
    table.do("assign_crew", crew="engine-1", duty="rehab")
    assert table.texts("no_officer") == ["There is no Rehab Officer at Rehab"]


def test_two_timers_run_apart_and_one_asks_only_the_hot_zone(table):
    timers = {"timer": {"every_min": 30}, "timers": [{"every_min": 10, "of": "hot_zone"}]}
    table.follow("madison", roll_calls=timers)
    table.tap("bob", "cold", "engine-2")
    table.wait(5 * MINUTE)
    table.tap("cap ann", "hot")
    assert table.board()["timer"]["due_at"] == START + 15 * MINUTE
    table.wait(10 * MINUTE)
    assert table.alert("roll_call_due")["place"] == "Hot Zone"
    table.do("start_roll_call", place="Hot Zone")
    assert (table.unaccounted(), table.alerts("roll_call_due")) == (["ann", "cap"], [])
    table.everyone_answers()
    table.tap("cap ann", "cold")
    table.wait(15 * MINUTE)
    assert pick(table.alert("roll_call_due"), "text place") == (
        "Roll call due: 30 minutes into the incident",
        None,
    )


def test_a_timer_can_run_from_the_first_hot_tap_until_a_benchmark(table):
    timer = {"every_min": 10, "counts_from": "hot", "until": "fire_under_control"}
    table.follow("madison", roll_calls={"timer": timer})
    table.tap("cap ann", "cold")
    table.wait(20 * MINUTE)
    assert table.board()["timer"] is None
    table.tap("cap ann", "hot")
    table.wait(11 * MINUTE)
    table.do("reach_benchmark", benchmark="fire_under_control")
    assert table.alerts("roll_call_due")
    table.account_for_everyone()
    assert table.board()["timer"] is None


@pytest.mark.parametrize(("hazard", "met"), [("flashover", True), ("collapse", False)])
def test_a_roll_call_of_the_hot_zone_meets_only_the_triggers_that_say_so(table, hazard, met):
    table.follow("madison", roll_calls={"due_on": ["flashover", "collapse"], "hot_zone_only": ["flashover"]})
    table.tap("cap ann", "hot")
    table.tap("bob", "cold")
    table.do("report_hazard", hazard=hazard)
    table.do("start_roll_call", place="hot zone")
    assert bool(table.alerts("roll_call_due")) is not met


def test_colours_can_go_by_rank(table):
    table.follow("madison", colours={"by": "rank", "match": {"captain": "red"}, "default": "yellow"})
    table.tap("cap ann", "cold")
    assert [table.person(each)["colour"] for each in ("cap", "ann")] == ["red", "yellow"]


@pytest.mark.parametrize("sop", ["madison", "essex"])
@pytest.mark.parametrize("taken_by_an_officer", [False, True])
def test_a_check_in_reader_puts_members_on_scene_and_in_no_crew(table, sop, taken_by_an_officer):
    table.follow(sop)
    table.tap("cap ann", "hot")
    table.add("gate", check_in=True)
    if taken_by_an_officer:
        table.do("take_unit", unit="gate")
    table.tap("bob cat", "cold", "gate")
    table.wait(10)
    assert (table.crews(), pick(table.person("bob"), "on_scene crew")) == (
        {"Engine 1": ["cap", "ann"]},
        (True, None),
    )
    table.do("change_crew", crew="engine-1", people=["bob"])
    assert "bob" in table.crews()["Engine 1"]
    table.do("close_incident", override=True, reason="over")
    table.wait(10)
    assert "cat" not in table.where()


CYLINDER = "litres: 6, full: 300, whistle: 55"


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("air: {warning_min: 25}", "air.warning_min: the warning at 25 would come after the alarm at 20"),
        ("air: {warning_min: 12, overdue_min: 10}", "air.warning_min: the warning at 12"),
        ("air: {litres: 6, full: 300}", "air.whistle: a cylinder needs all of"),
        ("air: {full: 300, whistle: 55}", "air.full: a cylinder needs all of"),
        ("air: {litres: 6, full: 4500, whistle: 55}", "air.full: no cylinder is full at 4500 bar"),
        (f"air: {{unit: psi, {CYLINDER}}}", "air.full: no cylinder is full at 300 psi"),
        ("air: {litres: 6, full: 300, whistle: 300}", "air.whistle: a whistle at 300 leaves no air"),
        (f"air: {{{CYLINDER}, entry_share: 0.1}}", "air.entry_share: it would let someone in at 30"),
        (f"air: {{{CYLINDER}, reserve: 250}}", "air.reserve: a crew would have to turn back"),
        (
            f"air: {{{CYLINDER}, cylinders: {{B: {{litres: 9, full: 200, whistle: 250}}}}}}",
            "cylinders: B: a whistle",
        ),
        (f"air: {{cylinders: {{B: {{{CYLINDER}}}}}}}", "air.cylinders: B must be other than the usual"),
        (f"air: {{{CYLINDER}, turn_back_at_half: true, reserve: 125}}", "air.reserve: a crew would have"),
        ("air: {turn_back_at_half: true}", "air.turn_back_at_half: no gauge is read"),
        ("stand_by: {may_double: 1}", "stand_by.may_double: has no effect while nobody"),
        ("air: {read_at: [0.5]}", "air.read_at: no gauge is read"),
        ("air: {litres_a_minute: .nan}", "air.litres_a_minute: "),
        ("rest: {minutes: 20}", "rest: no rest would ever fall due"),
        ("stand_by: {in_a_rescue: 3}", "stand_by.in_a_rescue: an exception cannot need 3"),
        ("rit: false\nstand_by: {rit_size: 4}", "stand_by: rit_size has no effect while `rit` is false"),
        ("roles: [{role: commander, per: place}]", "roles.0.per: an incident has one commander"),
        ("roles: [{role: division}]", "roles.0.per: a division's officer belongs to a place"),
        ("roll_calls: {hot_zone_only: [collapse]}", "roll_calls.hot_zone_only: collapse calls no roll"),
        ("interior: {outside: [Basement]}", "interior.outside: 'Basement' is also under places"),
        (
            "two_out: false\nstand_by: {outside: 3}",
            "stand_by: outside has no effect while `two_out` is false",
        ),
        (f"air: {{{CYLINDER}, reserve: 245}}", "air.reserve: a crew would have to turn back"),
        ("air: {litres: 6, full: 200, whistle: 100, entry_share: 0.5}", "would let someone in at 100"),
        ("air: {litres: 6, compressibility: 0.8, full: 300, whistle: 250}", "a whistle at 250 leaves no air"),
        (f"air: {{{CYLINDER}, cylinders: {{Usual: {{{CYLINDER}}}}}}}", "Usual must be other than the usual"),
        (
            f"air: {{{CYLINDER}, cylinders: {{B: {{litres: 9, full: 4500, whistle: 55}}}}}}",
            "air.cylinders: B: no cylinder is full at 4500 bar",
        ),
        ("rest: {}", "Give after_entries, after_min or both"),
        ("roles: [{role: operations, per: point}]", "an incident has one operations, not one for each point"),
        (
            "roles: [{role: safety, per: place, counts_from: dispatch}]",
            "when people are there, not from dispatch",
        ),
        ("roles: [{role: safety, places: [Rehab]}]", "roles.0.places: has no effect without `per: place`"),
    ],
)
def test_a_profile_that_contradicts_itself_is_refused_with_the_key_and_the_reason(tmp_path, text, error):
    (path := tmp_path / "sop.yaml").write_text(f"title: Ours\n{text}\n")
    with pytest.raises(ConfigError) as refused:
        read_yaml(path, Profile)
    assert error in str(refused.value)


@pytest.mark.parametrize(
    "keys",
    [
        {"air": {"litres": 6, "full": 100, "whistle": 55}},
        {"air": {"litres": 6, "full": 450, "whistle": 55}},
        {"air": {"litres": 6, "full": 300, "whistle": 55, "reserve": 244}},
        {"air": {"litres": 6, "full": 300, "whistle": 55, "reserve": 122, "turn_back_at_half": True}},
        {"stand_by": {"outside": 2, "in_a_rescue": 2}},
        {"roles": [{"role": "commander", "counts_from": "dispatch"}]},
        {"roll_calls": {"suggested_on": ["collapse"], "hot_zone_only": ["collapse"]}},
    ],
)
def test_a_profile_that_stops_just_short_of_a_contradiction_is_taken(keys):
    assert Profile(title="Ours", **keys).model_fields_set == {"title", *keys}


@pytest.mark.parametrize(
    ("air", "key"),
    [
        (f"litres: 99, full: 300, whistle: 55, read_at: [0.5], cylinders: {{B: {{{CYLINDER}}}}}", "litres"),
        ("overdue_min: 0", "overdue_min"),
    ],
)
def test_one_wrong_figure_is_not_blamed_on_the_keys_that_depend_on_it(tmp_path, air, key):
    (path := tmp_path / "sop.yaml").write_text(f"title: Ours\nair: {{{air}}}\n")
    with pytest.raises(ConfigError) as refused:
        read_yaml(path, Profile)
    assert re.findall(r"air\.(\w+):", str(refused.value)) == [key]


@pytest.mark.parametrize(("limit", "warning"), [(1, 0.75), (12, 9), (15, 15)])
def test_a_short_limit_alone_brings_its_warning_forward(limit, warning):
    assert Profile(title="Ours", air={"overdue_min": limit}).air.warning_min == warning


@pytest.mark.parametrize(("air", "warning"), [("{warning_min: 25}", 20), ("{overdue_min: 12}", 9)])
def test_a_stored_profiles_warning_comes_no_later_than_its_alarm(tmp_path, air, warning):
    (path := tmp_path / "sop.yaml").write_text(f"title: Ours\nair: {air}\n")
    assert read_yaml(path, StoredProfile).air.warning_min == warning


def test_a_stored_profile_whose_air_is_not_a_block_is_refused_by_its_key(tmp_path):
    (path := tmp_path / "sop.yaml").write_text("title: Ours\nair: 20\n")
    with pytest.raises(ConfigError, match="air: "):
        read_yaml(path, StoredProfile)


def test_a_node_that_has_run_on_a_late_warning_still_starts_and_a_new_one_does_not(tmp_path, caplog):
    (sop := tmp_path / "sop.yaml").write_text("title: Ours")
    config = NodeConfig(department="ours", node="engine-1", sop=sop, data_dir=tmp_path / "old")
    Node(config, "apparatus").close()
    sop.write_text("title: Ours\nair: {warning_min: 25, overdue_min: 18}")
    node = Node(config, "apparatus")
    node.close()
    assert (node.profile.air.overdue_min, "air.warning_min" in caplog.text) == (18, True)
    with pytest.raises(ConfigError, match="warning_min"):
        Node(config.model_copy(update={"data_dir": tmp_path / "new"}), "apparatus")


def test_an_entry_control_officer_who_goes_in_has_left_the_post(table):
    table.follow("madison", roles=[{"role": "accountability", "per": "point"}])
    inside(table, point="Front")
    table.tap("bob cat", "hot", "engine-2")
    table.do("assign_role", role="accountability", person="bob", place="Front")
    assert not table.alerts("no_officer")
    table.do("log_entry", crew="engine-2", point="Front")
    assert table.alert("no_officer")["place"] == "Front"
