import pytest

from tests.support.tabletop import START, pick


@pytest.fixture
def crews(table):
    table.tap("ann bob", "hot")
    table.tap("dan eve", "hot", "engine-2")


def call(table, fields):
    return pick(table.board()["roll_call"], fields)


pytestmark = pytest.mark.usefixtures("crews")


def test_a_roll_call_is_for_a_crew_or_a_place_where_someone_is(table):
    assert (
        table.refusal("start_roll_call", crew="engine-1", place="Roof") == "Name a crew or a place, not both."
    )
    assert table.refusal("start_roll_call", place="Roof") == "Nobody is assigned to 'Roof'."
    table.do("start_roll_call", crew="engine-2", reason="lost contact")
    assert call(table, "crew people reason") == ("engine-2", ["dan", "eve"], "lost contact")


def test_a_second_touch_starts_no_second_roll_call_unless_its_scope_or_cause_is_new(table):
    assert [len(table.do("start_roll_call", crew="engine-1")) for _ in range(2)] == [1, 0]
    assert len(table.do("start_roll_call")) == 1
    table.do("report_hazard", hazard="collapse")
    assert len(table.do("start_roll_call")) == 1


def test_one_answer_serves_every_open_roll_call(table):
    table.do("start_roll_call", crew="engine-1")
    table.do("start_roll_call")
    table.do("answer_roll_call", crew="engine-1", count=2)
    assert table.unaccounted() == ["dan", "eve"]


@pytest.mark.parametrize("kind", ["answer_roll_call", "end_roll_call"])
def test_with_none_open_there_is_nothing_to_answer_or_end(table, kind):
    assert table.refusal(kind) == "No Roll call is open."


@pytest.mark.parametrize("fields", [{}, {"crew": "engine-1"}, {"count": 2}])
def test_an_answer_needs_a_crew_with_its_count_or_names(table, fields):
    table.do("start_roll_call")
    assert (
        table.refusal("answer_roll_call", **fields)
        == "Give a crew and its count, or the people who answered."
    )


def test_an_absent_member_is_missing_at_once_and_everyone_is_called(table):
    table.do("start_roll_call", crew="engine-1")
    table.do("answer_roll_call", crew="engine-1", people=["ann", "bob"], absent=["bob"])
    assert (table.missing(), *call(table, "crew reason")) == ({"bob"}, None, "someone is missing")
    assert table.log()[1:3] == ["MISSING: Bob Invented (reported missing)", "Accounted for: Ann Invented"]
    table.do("answer_roll_call", absent=["bob"])
    assert table.log()[0] == "Accounted for: nobody"


def test_neither_a_name_nor_a_right_count_speaks_for_someone_missing(table):
    table.do("report_missing", people=["bob"])
    assert table.refusal("answer_roll_call", people=["ann", "bob"]) == (
        "On the missing list: Bob Invented. Mark them as found, by name."
    )
    table.do("answer_roll_call", crew="engine-1", count=2)
    assert (table.missing(), table.unaccounted()) == ({"bob"}, ["bob", "dan", "eve"])


def test_someone_who_answers_without_having_tapped_is_put_on_the_scene(table):
    table.do("start_roll_call")
    table.do("answer_roll_call", people=["cat"])
    assert (table.where()["cat"], table.unaccounted()) == ("cold", ["ann", "bob", "dan", "eve"])


def test_ending_a_roll_call_early_makes_the_silent_missing(table):
    table.do("report_missing", people=["eve"])
    table.do("answer_roll_call", crew="engine-1", count=2)
    table.wait(30)
    table.do("end_roll_call")
    assert call(table, "open result unaccounted") == (False, "incomplete", ["dan", "eve"])
    assert table.person("dan")["missing_since"] == START + 30
    assert table.log()[:2] == [
        "Roll call incomplete: 2 of 4 in 0:30; not accounted for: Dan Invented, Eve Invented",
        "MISSING: Dan Invented (no answer in time, presumed missing)",
    ]


def test_cancelling_needs_a_reason_and_makes_nobody_missing(table):
    table.do("start_roll_call")
    assert table.refusal("end_roll_call", cancel=True) == "Cancelling needs a reason."
    table.do("end_roll_call", cancel=True, reason="pressed by mistake")
    table.wait(200)
    assert (call(table, "open result"), table.missing()) == ((False, "cancelled"), set())


def test_a_late_count_that_is_wrong_is_asked_for_by_name(table):
    table.do("start_roll_call", crew="engine-1")
    table.wait(600)
    table.do("end_roll_call")
    refusal = table.refusal("answer_roll_call", crew="engine-1", count=1)
    assert refusal == "The board has 2. Say who is there, by name."
