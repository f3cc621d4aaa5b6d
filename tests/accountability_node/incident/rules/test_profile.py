import pytest

from tests.support.fireground import STRANGE_TAG
from tests.support.tabletop import MINUTE


def colours(table):
    return {person["id"]: person["colour"] for person in table.board()["people"]}


@pytest.mark.parametrize(
    ("sop", "expected"),
    [
        ("madison", ["yellow", "orange", "red", "grey"]),
        ("essex", ["red", "black", "green", "red"]),
        ("mukwonago", ["white", "white", "orange", "grey"]),
        ("nixa", ["red"] * 4),
    ],
)
def test_each_procedure_colours_its_tags_its_own_way(table, sop, expected):
    table.follow(sop)
    table.tap(f"ann chief {STRANGE_TAG}", "hot")
    table.tap("rookie", "hot", "tower-4")
    table.do("form_crew", people=["chief"])
    assert [colour for _, colour in sorted(colours(table).items())] == expected


@pytest.mark.parametrize(
    ("company", "colour"),
    [("ENGINE-1", "yellow"), ("engine_1 (reserve)", "yellow"), ("Engine1", "yellow"), ("Engine 12", "grey"),
     ("Commander", "grey"), ("Subcommand", "grey"), ("Old City Officer", "orange")],
)  # fmt: skip
def test_a_company_is_matched_by_whole_words_in_any_case_or_punctuation(table, company, colour):
    table.do("add_people", names=["Cy Typed"], company=company)
    assert list(colours(table).values()) == [colour]


def test_the_profile_says_which_ranks_lead_and_which_stay_at_the_pump(table):
    table.follow("madison", officer_ranks=["engineer", "captain"], operator_ranks=["probationary"])
    table.tap("cap eng lt rookie", "cold")
    assert table.crews() == {"Engine 1": ["eng", "cap", "lt"], "Engine 1 Pump operator": ["rookie"]}
    assert [each["id"] for each in table.board()["people"] if each["officer"]] == ["cap", "eng"]


@pytest.mark.parametrize(
    ("task", "place", "inside"), [("Water supply", "Floor 2", True), ("Fire attack", "Side B", False)]
)
def test_a_listed_place_decides_whether_a_crew_is_inside_whatever_its_task(table, task, place, inside):
    table.tap("cap ann", "hot")
    table.do("assign_crew", crew="engine-1", task=task, place=place)
    assert table.person("ann")["presumed_inside"] == inside


@pytest.mark.parametrize(("place", "counts"), [("Side B", True), ("Roof", False), ("Floor 2", False)])
def test_a_crew_given_roof_or_interior_work_is_not_the_two_out(table, place, counts):
    table.tap("cap ann", "hot")
    table.do("log_entry", crew="engine-1")
    table.tap("dan eve", "cold", "engine-2")
    table.do("assign_crew", crew="engine-2", task="Ventilation", place=place)
    table.wait(MINUTE)
    assert bool(table.alerts("no_two_out")) is not counts
