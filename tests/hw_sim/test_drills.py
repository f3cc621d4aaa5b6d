import csv
import io
import re
from pathlib import Path

import pytest
from pypdf import PdfReader

from accountability_node.config.yaml_file import ConfigError
from hw_sim.drill.battery_clock import FAST_S
from hw_sim.drill.faults import switches
from hw_sim.drill.player import NotMet, Player
from hw_sim.drill.scenario import built_in, load_scenario
from hw_sim.drill.stage import Stage
from tests.support.command_line import tagboard

MANUAL = (Path(__file__).parents[2] / "docs/drills.md").read_text()
EXAMPLES = re.findall(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)

# Minutes on scene, Hot, inside and in rehab, added up by hand from each scenario's waits.
MINUTES = {
    "madison": {
        "Rafael Muñoz": (32, 28, 19, 4),
        "Dara O'Fallon": (32, 4, 3, 0),
        "Marguerite Oyelaran": (32, 0, 0, 0),
    },
    "essex": {
        "Łucja Zielak": (48, 25, 0, 0),
        "Desmond Halvorsen": (27, 0, 0, 0),
        "County investigator": (3, 0, 0, 0),
    },
    "mukwonago": {
        "Minh Nguyễn": (22, 14, 14, 0),
        "Odette Brannock": (22, 10, 10, 10),
        "Wendell Ashgrove": (20, 0, 0, 9),
    },
    "nixa": {
        "Rafael Muñoz": (21.67, 17.67, 14.67, 0),
        "Łukasz Dombrek": (10, 7, 7, 0),
        "Jamal Everhart": (11.67, 0, 0, 0),
    },
}
PEOPLE = {"madison": 10, "essex": 12, "mukwonago": 11, "nixa": 13}
COLUMNS = ("on_scene_min", "hot_min", "inside_min", "rehab_min")


@pytest.mark.parametrize("department", MINUTES)
def test_each_departments_drill_plays_through_and_its_report_has_the_scenarios_totals(department, tmp_path):
    with Stage(load_scenario(department), tmp_path) as stage:
        player = Player(stage, lambda _: None, patience_s=60)
        player.play()
    for command in (["verify"], ["report", "--out", tmp_path / "out"]):
        done = tagboard(*command, "--config", tmp_path / "command.yaml")
        assert done.returncode == 0, done.stderr

    (hours,), (report,) = (tmp_path.glob(f"out/*{end}") for end in ("hours.csv", "report.pdf"))
    rows = {row["name"]: row for row in csv.DictReader(io.StringIO(hours.read_text("utf-8-sig")))}
    assert len(rows) == PEOPLE[department]
    # A step comes up to `lag_s` after its time in the scenario, and a total can span two stays.
    slack = 0.1 + 2 * player.lag_s / 60
    for name, minutes in MINUTES[department].items():
        assert [float(rows[name][column]) for column in COLUMNS] == pytest.approx(minutes, abs=slack), name
    text = " ".join(page.extract_text() for page in PdfReader(report).pages)
    assert text.count("there is no Safety Officer") == (department == "essex")
    assert [words for words in ("MAYDAY", "EVACUATION", *MINUTES[department]) if words not in text] == []


def test_the_fault_drill_loses_nobody(tmp_path):
    with Stage(load_scenario("faults"), tmp_path) as stage:
        Player(stage, lambda _: None, patience_s=60).play()
        assert len(stage.tablet.board()["people"]) == 9


def test_a_third_alarm_of_twelve_rigs_and_fifty_people_is_worked_with_no_entry_logged(tmp_path):
    scenario = load_scenario("third-alarm")
    assert [rig.role for rig in scenario.rigs.values()] == ["apparatus"] * 12
    assert "log_entry" not in {step.command["kind"] for step in scenario.steps if step.command}
    with Stage(scenario, tmp_path) as stage:
        Player(stage, lambda _: None, patience_s=60).play()
        assert len(stage.tablet.board()["people"]) == 50


@pytest.mark.parametrize(("name", "calls"), [("month", 9), ("month-aboard", 3)])
def test_in_a_month_each_call_is_one_incident(name, calls, tmp_path):
    with Stage(load_scenario(name), tmp_path) as stage:
        Player(stage, lambda _: None, patience_s=60).play()
        assert len(stage.tablet.incidents()) == calls


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.splitlines()[0])
def test_the_manuals_examples_play(example, tmp_path):
    (tmp_path / "example.yaml").write_text(example)
    done = tagboard("drill", tmp_path / "example.yaml", "--headless", "--patience", 60)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_manual_has_examples_and_lists_every_drill():
    assert EXAMPLES
    assert [name for name in built_in() if f"`{name}`" not in MANUAL] == []


def test_every_fault_is_in_the_manual(tmp_path):
    with Stage(load_scenario("mukwonago"), tmp_path) as stage:
        faults = {what for at in ("engine-1", "command", "broker") for what in switches(stage, at)}
    assert {what for what in faults if f"`{what.replace('hot_', 'cold_')}`" not in MANUAL} == set()


SMALL = "title: Small\nrigs: {engine-1: {}}\nsteps:\n  - tap: {who: 101, at: engine-1, reader: hot}\n"


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ("  - expect: {hot: [103]}", "step 2: hot: expected ['103'], but it is ['101']"),
        ("  - command: {kind: close_incident}", "step 2: close_incident was refused"),
        ("  - fault: {at: engine-1, what: fire}", "Its faults: cold_unplugged"),
        ("  - wait: soon", "line 5: steps.1.wait"),
    ],
)
def test_a_headless_drill_fails_and_says_where(tmp_path, steps, words):
    (tmp_path / "own.yaml").write_text(SMALL + steps)
    done = tagboard("drill", tmp_path / "own.yaml", "--headless", "--patience", 4)
    assert (done.returncode, words in done.stderr, "Traceback" in done.stderr) == (1, True, False), (
        done.stderr
    )


def own_drill(folder, text):
    (folder / "own.yaml").write_text(text)
    return load_scenario(str(folder / "own.yaml"))


@pytest.fixture
def stage(tmp_path):
    """One member is Hot at Engine 1."""
    (tmp_path / "stage").mkdir()
    with Stage(own_drill(tmp_path, SMALL), tmp_path / "stage") as stage:
        Player(stage, lambda _: None, patience_s=60).play()
        yield stage


def play(stage, *steps, patience_s=60):
    text = SMALL.partition("steps:")[0] + f"steps: [{', '.join(f'{{{step}}}' for step in steps)}]"
    stage.scenario = own_drill(stage.folder, text)
    Player(stage, lambda _: None, patience_s=patience_s).play()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SMALL + "sop: madisen", "line 5: sop: 'madisen' is neither a built-in procedure nor a file"),
        (SMALL.replace("{}", f"{{name: {'x' * 41}}}"), "line 2: rigs.engine-1.name"),
        (SMALL + "  - wait: 400 days", "line 5: steps.1.wait: '400 days' is more than a year"),
        (SMALL + "  - switch_on: {at: engine-1, clock: slow}", "line 5: steps.1.switch_on.clock"),
        (SMALL + "  - expect: {alerts_exclude: no_rti}", "'no_rti' is not a kind of alert"),
    ],
)
def test_a_mistake_is_blamed_on_the_drills_own_file(tmp_path, text, words):
    with pytest.raises(ConfigError) as refusal:
        own_drill(tmp_path, text)
    assert str(refusal.value).startswith(str(tmp_path / "own.yaml"))
    assert words in str(refusal.value)


def test_a_profile_beside_the_drill_is_found(tmp_path):
    (tmp_path / "ours.yaml").write_text("title: Ours")
    assert own_drill(tmp_path, SMALL + "sop: ours.yaml").sop == str(tmp_path / "ours.yaml")


def test_each_step_that_checks_something_can_fail(stage):
    play(stage, "command: {kind: assign_crew, crew: Engine 1, task: Search}", "wait: 2min")
    play(stage, "expect: {alerts_include: alone, presumed_inside: 101, maydays: {}}")
    for step, words in {
        "expect: {alerts_include: mayday}": "expected mayday among them",
        "expect: {alerts_exclude: alone}": "expected no alone",
        "expect: {presumed_inside: []}": "presumed_inside: expected",
        "expect: {still_inside: 101}": "still_inside: expected",
        "expect: {maydays: {Basement: 101}}": "maydays: expected",
        "expect: {left_over: 101}": "left_over: expected",
        "expect: {unassigned: 101}": "unassigned: expected",
        "expect: {incidents: 2}": "incidents: expected 2, but it is 1",
        "expect: {elapsed_min: 0}": "elapsed_min: expected 0",
        "expect: {hot_min: {101: 0}}": "hot_min of 101: expected 0",
        "expect: {hot_min: {103: 0}}": "but it is None",
        "expect: {next_roll_call_min: 20}": "next_roll_call_min: expected 20",
        "expect: {board: Nowhere}": "no open incident is called 'Nowhere'",
        "repeat: unsent": "no earlier command",
        "switch_on: {at: engine-1, clock: absent}": "is on already",
    }.items():
        with pytest.raises(NotMet, match=words):
            play(stage, step, patience_s=0)


def test_a_taps_beeps_are_not_an_alarm_and_an_alarms_pauses_are_not_quiet(stage):
    stage.rig("engine-1").tap(stage.members["103"].tags[0], "hot")
    with pytest.raises(NotMet, match="expected sounding"):
        play(stage, "expect: {buzzer: {engine-1: sounding}}", patience_s=1)
    play(stage, "command: {kind: order_evacuation}", "expect: {buzzer: {engine-1: sounding}}")
    # Madison's signal comes round in 5.6 s.
    with pytest.raises(NotMet, match="expected quiet"):
        play(stage, "expect: {buzzer: {engine-1: quiet}}", patience_s=6)


@pytest.mark.parametrize("fault", ["partition", "unheard"])
def test_a_long_wait_silences_only_a_rig_that_is_out_of_earshot(stage, fault):
    def silences():
        return [line for line in stage.tablet.board()["log"] if line["kind"] == "unit_silent"]

    play(stage, "expect: {linked: {engine-1: true}}", "wait: 3 days")
    assert stage.rig("engine-1").node.rig_view().linked
    assert silences() == []
    play(stage, "tap: {who: 101, at: engine-1, reader: hot}", f"fault: {{at: engine-1, what: {fault}}}")
    play(stage, "wait: 1min", "expect: {alerts_include: unit_silent}")
    assert len(silences()) == 1


def test_a_rig_wakes_with_the_clock_that_it_was_given_and_keeps_it(stage):
    for switch, days_ahead, trusted in [
        ("{at: engine-1, clock: absent}", -2, False),
        ("engine-1", -4, False),
        ("{at: engine-1, clock: years_fast}", FAST_S / 86400, True),
        ("{at: engine-1, clock: right}", 0, True),
    ]:
        play(stage, "switch_off: [engine-1, command]", "wait: 2 days", f"switch_on: {switch}")
        clock = stage.rig("engine-1").node.store.clock
        assert (round((clock.utc() - stage.now()) / 86400), clock.trusted()) == (days_ahead, trusted)
        assert clock.mono() < 3600


def test_an_incident_that_nobody_named_goes_by_the_alert_that_tells_of_it(stage):
    play(
        stage,
        "command: {kind: open_incident, name: Mill Street}",
        "tap: {who: 103, at: engine-1, reader: hot}",
        "expect: {board: Mill Street, unassigned: [101, 103], alerts_include: unassigned}",
        "command: {kind: merge_incidents, incident: Mill Street, other: unassigned}",
        "expect: {incidents: 1, hot: [101, 103], unassigned: []}",
    )
