import pytest

from tests.support.tabletop import MINUTE, START, pick

TRIGGERS = [
    ("defensive", "set_strategy", {"strategy": "defensive"}, "going defensive"),
    ("collapse", "report_hazard", {"hazard": "collapse"}, "collapse"),
    ("pass_alarm", "report_hazard", {"hazard": "pass_alarm"}, "PASS alarm"),
    ("benchmark", "reach_benchmark", {"benchmark": "completed_sizeup"}, "size-up complete"),
    ("water_on_fire", "reach_benchmark", {"benchmark": "water_on_fire"}, "water on fire"),
]


def due(table):
    return table.texts("roll_call_due")


def mark(table):
    timer = table.board()["timer"]
    return timer and (timer["due_at"] - START) / MINUTE


def cancel(table):
    table.do("end_roll_call", cancel=True, reason="radio traffic")


@pytest.mark.parametrize(("trigger", "command", "fields", "why"), TRIGGERS)
def test_a_trigger_makes_a_roll_call_due_until_one_begins(table, trigger, command, fields, why):
    table.follow("madison", roll_calls={"due_on": [trigger]})
    table.tap("ann", "hot")
    for _ in ("first", "again"):
        table.do("set_strategy", strategy="offensive")
        table.do("report_hazard", hazard="flashover")
        assert due(table) == []
        table.do(command, **fields)
        assert pick(table.alert("roll_call_due"), "text sounds crew") == (f"Roll call due: {why}", True, None)
        table.silence("roll_call_due")
        table.account_for_everyone()
        assert (due(table), table.board()["roll_call"]["reason"]) == ([], why)


def test_a_trigger_that_the_profile_only_suggests_is_quiet(table):
    table.follow("nixa", roll_calls={"suggested_on": ["collapse"]})
    table.tap("ann", "hot")
    table.do("report_hazard", hazard="collapse")
    assert pick(table.alert("roll_call_suggested"), "text sounds") == ("MARC suggested: collapse", False)
    assert due(table) == []


@pytest.mark.parametrize(
    ("command", "fields", "why"),
    [
        ("declare_mayday", {}, "mayday"),
        ("report_missing", {"people": ["ann"]}, "someone is missing"),
        ("order_evacuation", {}, "evacuation"),
    ],
)
def test_an_emergency_starts_its_own_roll_call_which_is_due_again_if_cancelled(table, command, fields, why):
    table.tap("ann", "hot")
    table.do(command, **fields)
    assert (due(table), *pick(table.board()["roll_call"], "open reason")) == ([], True, why)
    cancel(table)
    assert due(table) == [f"Roll call due: {why}"]


def test_one_roll_call_covers_all_that_is_due_and_gives_the_reasons_oldest_first(table):
    triggers = [
        "collapse",
        "benchmark",
        "defensive",
        "mayday",
        "missing",
        "withdrawal",
        "evacuation",
        "relief",
    ]
    table.follow("madison", roll_calls={"due_on": triggers, "timer": {"every_min": 20}})
    table.tap("ann bob", "hot")
    table.do("order_withdrawal")
    table.do("assign_crew", crew="engine-1", task="Search")
    table.do("declare_mayday")
    for command, fields in [
        ("order_evacuation", {}),
        ("report_missing", {"people": ["ann"]}),
        ("end_roll_call", {"cancel": True, "reason": "radio traffic"}),
        ("change_shift", {"crew": "engine-1", "arriving": ["cat"]}),
        ("assign_crew", {"crew": "engine-1", "duty": "rehab"}),
        ("end_withdrawal", {}),
        ("reach_benchmark", {"benchmark": "water_on_fire"}),
        ("report_hazard", {"hazard": "collapse"}),
        ("report_hazard", {"hazard": "collapse"}),
        ("set_strategy", {"strategy": "defensive"}),
    ]:
        table.leap(1)
        table.do(command, **fields)
    table.leap(20 * MINUTE)
    table.do("start_roll_call")
    assert due(table) == []
    assert table.board()["roll_call"]["reason"] == (
        "mayday; evacuation; someone is missing; change of shift; relieved or transferred; "
        "the withdrawal is complete; water on fire; collapse; going defensive; 20 minutes into the incident"
    )


def test_a_roll_call_that_timed_out_does_not_call_for_another(table):
    table.tap("ann", "hot")
    table.do("start_roll_call")
    table.wait(200)
    assert (table.missing(), due(table)) == ({"ann"}, [])


def test_essex_calls_the_roll_after_each_withdrawal_is_complete(table):
    table.follow("essex")
    table.tap("ann", "hot")
    for _ in ("first", "again"):
        table.do("order_withdrawal")
        assert due(table) == []
        table.do("end_withdrawal")
        assert due(table) == ["PAR due: the withdrawal is complete"]
        table.account_for_everyone()


def test_madison_calls_the_roll_again_before_resuming_after_an_evacuation(table):
    table.tap("ann", "hot")
    table.account_for_everyone()
    table.do("order_evacuation")
    assert due(table) == []
    table.everyone_answers()
    assert due(table) == ["Roll call due: before resuming"]
    table.account_for_everyone()
    assert due(table) == []
    table.do("end_evacuation")
    table.do("order_evacuation")
    table.everyone_answers()
    table.do("report_hazard", hazard="collapse")
    assert due(table) == ["Roll call due: before resuming", "Roll call due: collapse"]


def test_mukwonago_calls_the_roll_of_a_relieved_crew_alone(table):
    table.follow("mukwonago")
    table.tap("ann", "hot")
    table.tap("dan", "hot", "engine-2")
    for _ in ("first", "again"):
        table.do("assign_crew", crew="engine-1", task="Search")
        table.do("assign_crew", crew="engine-1", duty="rehab")
        table.account_for_everyone(crew="engine-2")
        assert pick(table.alert("roll_call_due"), "text crew") == (
            "PAR due for Engine 1: relieved or transferred",
            "engine-1",
        )
        table.account_for_everyone(crew="engine-1")
        assert due(table) == []


def test_each_change_of_shift_calls_for_that_crews_roll_call(table):
    table.follow("mukwonago")
    table.tap("ann", "hot")
    table.do("change_crew", crew="engine-1", radio=True)
    for person in ("bob", "cat"):
        table.do("change_shift", crew="engine-1", arriving=[person])
        assert due(table) == ["PAR due for Engine 1: change of shift"]
        table.account_for_everyone(crew="engine-1")


def test_one_crews_roll_call_does_not_stand_for_everyones(table):
    table.tap("ann", "hot")
    table.tap("dan", "hot", "engine-2")
    table.wait(5 * MINUTE)
    table.do("report_hazard", hazard="collapse")
    table.account_for_everyone(crew="engine-1")
    assert (due(table), mark(table)) == (["Roll call due: collapse"], 20)


def test_madisons_timer_runs_twenty_minutes_from_the_last_roll_call(table):
    table.tap("ann", "cold")
    assert table.board()["timer"] == {"due_at": START + 20 * MINUTE, "amber_at": START + 19 * MINUTE}
    table.wait(20 * MINUTE - 1)
    assert due(table) == []
    table.wait(1)
    assert due(table) == ["Roll call due: 20 minutes into the incident"]
    table.wait(3 * MINUTE)
    table.do("start_roll_call")
    assert (due(table), mark(table)) == ([], 43)
    cancel(table)
    assert (due(table), mark(table)) == (["Roll call due: 20 minutes into the incident"], 20)


def test_a_silenced_timer_sounds_again_at_its_next_mark(table):
    table.tap("ann", "cold")
    table.wait(21 * MINUTE)
    table.silence("roll_call_due")
    table.wait(18 * MINUTE)
    assert not table.alert("roll_call_due")["sounds"]
    table.wait(MINUTE)
    assert pick(table.alert("roll_call_due"), "text sounds") == (
        "Roll call due: 40 minutes into the incident",
        True,
    )


def test_an_empty_scene_has_no_roll_to_call(table):
    table.open("Elm Street")
    table.wait(20 * MINUTE)
    assert due(table) == []


@pytest.mark.parametrize(
    ("begun_s", "next_mark"), [(14 * MINUTE - 1, 15), (14 * MINUTE, 35), (30 * MINUTE, 35)]
)
def test_nixas_marks_are_fixed_from_dispatch_and_a_call_in_the_amber_minute_counts(table, begun_s, next_mark):
    table.follow("nixa")
    table.tap("ann", "hot")
    table.do("describe_incident", dispatched_at=table.time(-5 * MINUTE))
    assert mark(table) == 15
    table.wait(begun_s)
    table.account_for_everyone()
    assert mark(table) == next_mark


def test_essex_suggests_one_from_forty_minutes_once_it_is_a_working_fire(table):
    table.follow("essex")
    table.tap("ann", "hot")
    assert mark(table) is None
    table.do("declare_working_fire")
    assert mark(table) == 40
    table.wait(40 * MINUTE)
    assert (table.texts("roll_call_suggested"), due(table)) == (
        ["PAR suggested: 40 minutes into the incident"],
        [],
    )


def test_marks_that_passed_before_a_working_fire_was_declared_are_not_owed(table):
    table.follow("essex")
    table.tap("ann", "hot")
    table.wait(45 * MINUTE)
    table.do("declare_working_fire")
    assert mark(table) == 60


def test_a_stopped_timer_runs_afresh_from_its_restart(table):
    table.tap("ann", "cold")
    for restart in (5, 10):
        table.do("set_timer", running=False)
        assert mark(table) is None
        table.wait(5 * MINUTE)
        table.do("set_timer", running=True)
        assert mark(table) == restart + 20


def test_a_profile_with_no_timer_has_no_countdown(table):
    table.follow("mukwonago")
    table.tap("ann", "hot")
    assert mark(table) is None


def overlook_bob(table):
    table.tap("ann", "cold")
    table.account_for_everyone()
    table.cut_off("engine-1")
    table.tap("bob", "cold")
    table.wait(10)
    table.do("start_roll_call")


def test_a_roll_call_that_missed_people_on_a_silent_rig_is_due_again(table):
    overlook_bob(table)
    table.everyone_answers()
    table.wait(10)
    table.tap("cat", "cold")
    table.heal()
    table.do("report_hazard", hazard="collapse")
    assert due(table) == ["Roll call due: collapse", "Roll call due: the last one missed 1 on scene"]
    table.account_for_everyone(crew="engine-1")
    assert len(due(table)) == 2
    table.do("start_roll_call")
    assert due(table) == []


def test_a_cancelled_roll_call_overlooked_nobody(table):
    overlook_bob(table)
    cancel(table)
    table.heal()
    assert due(table) == []


def test_someone_who_arrives_as_a_roll_call_ends_was_not_overlooked(table):
    table.tap("ann", "cold")
    table.do("start_roll_call")
    table.cut_off("engine-1")
    table.tap("bob", "cold")
    table.wait(1)
    table.everyone_answers()
    table.heal()
    assert due(table) == []


BEFORE_CLEARING = "The incident cannot be closed. Roll call not done: before clearing the scene."


def test_madison_wants_a_finished_roll_call_of_everyone_before_clearing(table):
    table.tap("ann", "cold")
    assert table.refusal("close_incident") == BEFORE_CLEARING
    table.account_for_everyone(crew="engine-1")
    assert table.refusal("close_incident") == BEFORE_CLEARING
    table.do("start_roll_call")
    cancel(table)
    assert table.refusal("close_incident") == BEFORE_CLEARING
    table.account_for_everyone()
    table.tap("ann", "cold", "engine-2")
    table.do("close_incident")
    assert table.board()["incident"] is None


@pytest.mark.parametrize("taps", [[("bob", "cold")], [("ann", "hot"), ("ann", "cold")]])
def test_the_roll_call_before_clearing_is_spoilt_by_a_newcomer_or_by_going_hot(table, taps):
    table.tap("ann", "cold")
    table.account_for_everyone()
    table.wait(10)
    for who, reader in taps:
        table.tap(who, reader)
    assert table.refusal("close_incident") == BEFORE_CLEARING
    table.account_for_everyone()
    table.do("close_incident")
    assert table.board()["incident"] is None


def test_work_at_another_incident_does_not_spoil_the_roll_call_before_clearing(table):
    elm = table.open("Elm Street")
    table.tap("ann", "cold")
    table.account_for_everyone()
    oak = table.open("Oak Street")
    table.move("dan", "hot", incident=oak)
    table.do("close_incident", incident=elm)
    assert [each["id"] for each in table.board()["incidents"]] == [oak]


def test_a_relieved_crew_that_has_gone_leaves_its_roll_call_to_everyone(table):
    table.follow("mukwonago")
    table.tap("dan", "hot", "engine-2")
    table.tap("ann", "cold")
    table.arrive("engine-1")
    table.do("assign_crew", crew="engine-1", task="Ladders")
    table.do("assign_crew", crew="engine-1", duty="rehab")
    table.move("ann", "off")
    assert pick(table.alert("roll_call_due"), "text crew") == ("PAR due: relieved or transferred", None)


def test_an_absence_from_one_crews_roll_call_calls_for_everyones(table):
    table.tap("ann bob", "hot")
    table.do("start_roll_call", crew="engine-1")
    table.do("answer_roll_call", crew="engine-1", count=1)
    assert due(table) == ["Roll call due: someone is absent"]
    table.do("start_roll_call")
    assert due(table) == []


def test_a_mark_stays_owed_when_the_timer_is_stopped(table):
    table.tap("ann", "cold")
    table.wait(20 * MINUTE)
    table.do("set_timer", running=False)
    assert due(table) == ["Roll call due: 20 minutes into the incident"]
    table.wait(1)
    table.do("report_hazard", hazard="collapse")
    table.account_for_everyone()
    assert table.board()["roll_call"]["reason"] == "20 minutes into the incident; collapse"
    assert due(table) == []


@pytest.mark.parametrize(
    ("rules", "asked"),
    [
        ({"due_on": ["collapse"]}, ["ann", "bob"]),
        ({"suggested_on": ["collapse"]}, ["bob"]),
        ({"timer": {"every_min": 20}}, ["bob"]),
    ],
)
def test_someone_who_left_as_a_roll_call_fell_due_is_asked_only_if_a_trigger_demanded_it(table, rules, asked):
    table.follow("madison", roll_calls=rules)
    table.tap("ann bob", "cold")
    table.wait(20 * MINUTE)
    table.do("report_hazard", hazard="collapse")
    table.move("ann", "off")
    table.do("start_roll_call")
    assert sorted(table.unaccounted()) == asked


def test_a_mark_stays_owed_when_everyone_has_left(table):
    table.tap("ann", "cold")
    table.wait(21 * MINUTE)
    table.move("ann", "off")
    assert due(table) == ["Roll call due: 20 minutes into the incident"]


@pytest.mark.parametrize(("reader", "asked"), [("hot", True), ("cold", False)])
def test_a_scene_that_everyone_left_owes_a_roll_call_only_if_someone_was_hot(table, reader, asked):
    table.open("Elm Street")
    table.tap("ann", reader)
    table.move("ann", "off")
    if asked:
        assert table.refusal("close_incident") == BEFORE_CLEARING
        table.account_for_everyone()
    table.do("close_incident")
    assert table.board()["incident"] is None
