"""A closed incident is amended as docs/who-is-who.md says, and its report shows the result."""

import pytest

from accountability_node.reports.catalogue import Archive
from tests.support.fireground import DAY, STRANGE_TAG
from tests.support.tabletop import MINUTE, START

END = 30 * MINUTE
ANN = [("cold", 0, 10), ("hot", 10, 30)]


class Closed:
    """Ann is Cold for ten minutes and Hot for twenty. It is an hour after the closing."""

    def __init__(self, table, meanwhile=lambda: None):
        self.table = table
        table.tap("ann", "cold")
        table.leap(10 * MINUTE)
        table.tap("ann", "hot")
        self.id, self.went_hot = table.board()["incident"]["id"], table.person("ann")["event"]
        table.leap(10 * MINUTE)
        meanwhile()
        table.leap(10 * MINUTE)
        table.do("close_incident", override=True, reason="over")
        table.leap(60 * MINUTE)

    def amend(self, kind, **fields):
        return self.table.do(kind, incident=self.id, reason="by the tags", **fields)

    def refusal(self, kind, **fields):
        return self.table.refusal(kind, incident=self.id, reason="by the tags", **fields)

    def record(self):
        return Archive(self.table.node().config).record(self.id)

    def people(self):
        return {each.name.removesuffix(" Invented"): each for each in self.record().people}

    def minutes(self, name):
        stints = self.people()[name].stints
        return [(s.at.state, (s.start - START) / MINUTE, (s.end - START) / MINUTE) for s in stints]


@pytest.fixture
def fire(table):
    return Closed(table)


def test_an_amendment_needs_a_reason(table, fire):
    refusal = table.refusal("describe_incident", incident=fire.id, name="Elm Street")
    assert refusal == f"Incident '{fire.id}' is not open. To amend it, give a `reason`."


def test_the_report_lists_an_amendment_with_its_author_and_no_board_changes(table, fire):
    before = table.board()
    fire.amend("add_people", members=["bob"], by="Chief", command_id="first")
    fire.amend("describe_incident", name="Elm Street")
    listed = [(e.body.by, e.body.reason, e.body.command) for e in fire.record().amendments]
    assert listed == [("Chief", "by the tags", "first"), ("officer", "by the tags", "")]
    assert table.board() == before


def test_a_command_that_names_no_incident_amends_no_closed_one(table, fire):
    table.do("add_people", members=["bob"], reason="in his own car")
    assert (table.where(), fire.record().amendments) == ({"bob": "cold"}, [])


@pytest.mark.parametrize(
    ("field", "value"), [("name", "Elm Street"), ("number", "26-14"), ("training", True)]
)
def test_any_one_detail_can_be_amended(fire, field, value):
    fire.amend("describe_incident", **{field: value})
    details = fire.record().scene.details
    assert (getattr(details, field), details.dispatched_at) == (value, START)


def test_an_amendment_of_no_detail_is_refused(fire):
    assert fire.refusal("describe_incident") == "Give a name, a number, a dispatch time or the training flag."


@pytest.mark.parametrize("seconds", [-14 * DAY, END])
def test_the_dispatch_time_may_be_from_a_fortnight_before_until_the_closing(table, fire, seconds):
    fire.amend("describe_incident", dispatched_at=table.time(seconds))
    assert fire.record().scene.details.dispatched_at == START + seconds


@pytest.mark.parametrize("seconds", [-15 * DAY, END + 1])
def test_any_other_dispatch_time_is_refused(table, fire, seconds):
    refusal = fire.refusal("describe_incident", dispatched_at=table.time(seconds))
    assert refusal == "The dispatch time must be before the incident closed, and within 14 days of it."


def test_a_fixed_time_changes_the_hours(table, fire):
    fire.amend("fix_time", event=fire.went_hot, at=table.time(4 * MINUTE))
    assert fire.minutes("Ann") == [("cold", 0, 4), ("hot", 4, 30)]


def test_only_an_entry_of_the_original_log_has_its_time_amended(table, fire):
    for event in ("no-such-entry", *fire.amend("describe_incident", name="Elm Street")):
        refusal = fire.refusal("fix_time", event=event, at=table.time(0))
        assert refusal == f"This incident's log has no entry '{event}' whose time can be amended."


@pytest.mark.parametrize(("holder", "name"), [({"person": "bob"}, "Bob"), ({"name": "Vic"}, "Vic")])
def test_an_unknown_tag_gives_its_hours_to_whoever_is_named(table, holder, name):
    fire = Closed(table, lambda: table.tap(STRANGE_TAG, "hot"))
    fire.amend("name_tag", tag=STRANGE_TAG, **holder)
    assert (set(fire.people()), fire.minutes(name)) == ({"Ann", name}, [("hot", 20, 30)])


def test_a_tag_that_was_not_there_cannot_be_named(fire):
    refusal = fire.refusal("name_tag", tag=STRANGE_TAG, name="Vic")
    assert refusal == f"Tag {STRANGE_TAG} was not tapped as an unidentified tag at this incident."


# Adding people


def test_members_and_guests_are_added_cold_from_the_start_until_the_end(fire):
    fire.amend("add_people", members=["bob"], names=["Vic"])
    assert fire.minutes("Bob") == fire.minutes("Vic") == [("cold", 0, 30)]


@pytest.mark.parametrize(("seconds", "since"), [(-60, 0), (6 * MINUTE, 6)])
def test_someone_is_added_from_the_time_given_and_never_before_the_start(table, fire, seconds, since):
    fire.amend("add_people", members=["bob"], at=table.time(seconds))
    assert fire.minutes("Bob") == [("cold", since, 30)]


@pytest.mark.parametrize("seconds", [-61, END + 61])
def test_a_time_over_a_minute_outside_the_incident_is_refused(table, fire, seconds):
    refusal = fire.refusal("add_people", members=["bob"], at=table.time(seconds))
    assert refusal == "That time is not within the incident."


def test_a_time_within_a_minute_of_the_closing_is_the_closing(table, fire):
    fire.amend("move_people", people=["ann"], zone="off", at=table.time(END + 60))
    assert fire.minutes("Ann") == ANN


def test_nobody_is_added_twice(fire):
    fire.amend("add_people", members=["bob"])
    for member in ("ann", "bob"):
        refusal = fire.refusal("add_people", members=["cat", member])
        assert refusal == f"Already in this incident's record: {member.title()} Invented."


def test_adding_nobody_is_refused(fire):
    assert fire.refusal("add_people") == "Give names, members or a count."


def test_someone_is_added_to_a_rig_or_to_a_crew_that_had_none(table):
    fire = Closed(table, lambda: table.do("add_people", names=["Vic"], crew_name="Verona 5"))
    verona = fire.people()["Vic"].came_with
    fire.amend("add_people", members=["bob"], crew="engine-1")
    fire.amend("add_people", members=["cat"], crew=verona)
    record = fire.record()
    units = {each.name[:3]: record.unit_name(each) for each in record.people}
    assert units == {"Ann": "Engine 1", "Bob": "Engine 1", "Cat": "Verona 5", "Vic": "Verona 5"}


def test_a_rig_that_was_not_there_is_refused_with_those_that_were(table):
    fire = Closed(table, lambda: table.arrive("engine-2"))
    refusal = fire.refusal("move_people", people=["ann"], zone="cold", unit="tower-4")
    assert refusal == "'tower-4' was not at this incident. These were: engine-1, engine-2."


def test_an_incident_that_no_rig_reached_says_so(table):
    elm = table.open("Elm Street")
    table.do("close_incident", override=True, reason="cancelled")
    refusal = table.refusal("add_people", incident=elm, members=["bob"], crew="engine-1", reason="forgot")
    assert refusal == "'engine-1' was not at this incident. These were: none."


# Moving people


def test_a_move_holds_until_the_next_logged_one(table, fire):
    fire.amend("move_people", people=["ann"], zone="off", at=table.time(4 * MINUTE))
    assert fire.minutes("Ann") == [("cold", 0, 4), ("hot", 10, 30)]


def test_with_no_time_a_move_runs_from_their_own_last_one(table):
    fire = Closed(table, lambda: table.tap("bob", "cold"))
    fire.amend("move_people", people=["ann"], zone="hot", inside=True)
    assert fire.minutes("Ann") == [("cold", 0, 10), ("inside", 10, 30)]


def test_someone_with_no_logged_move_is_moved_from_the_start_and_onto_the_rig_given(fire):
    fire.amend("move_people", people=["bob"], zone="hot", unit="engine-1")
    assert (fire.minutes("Bob"), fire.people()["Bob"].came_with) == ([("hot", 0, 30)], "engine-1")


def test_nobody_is_inside_and_cold(fire):
    refusal = fire.refusal("move_people", people=["ann"], zone="cold", inside=True)
    assert refusal == "Someone inside is in the Hot Zone."


def test_someone_who_was_never_there_cannot_have_left(fire):
    refusal = fire.refusal("move_people", people=["bob"], zone="off")
    assert refusal == "Bob Invented is not in this incident's record."


def test_someone_whose_only_entry_was_undone_can_be_added(table):
    fire = Closed(table, lambda: table.undo(*table.do("add_people", members=["bob"])))
    assert set(fire.people()) == {"Ann"}
    fire.amend("add_people", members=["bob"])
    assert fire.minutes("Bob") == [("cold", 0, 30)]
