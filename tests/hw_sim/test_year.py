import shutil
import subprocess
from dataclasses import replace
from functools import partial

import pytest

from accountability_node.node import Node
from hw_sim.year import records
from hw_sim.year.play import play_year
from hw_sim.year.verdict import Promise, Verdict
from tests.releases.kept import ROOT, export, python_in
from tests.support.command_line import tagboard

ON_THE_RELEASE = """
from hw_sim.year.play import play_year

for seed in (1, 4):
    print(*(finding.promise.name for finding in play_year(seed, 24).broken))
"""
STORIES = {
    "back to back",
    "at once",
    "mutual aid",
    "no hold",
    "evacuations",
    "maydays",
    "retries",
    "no_rit owed",
    "no_two_out owed",
}


def test_short_years_keep_every_promise():
    total = Verdict()
    for seed in range(7):
        total.add(play_year(seed, 16))
    assert total.broken == []
    assert total.stories.keys() >= STORIES
    assert total.well_run["calls"] > total.untidy["calls"] > 0


def test_the_rules_of_release_6050021_fail_the_year(tmp_path):
    source = export("6050021", tmp_path)
    shutil.copytree(ROOT / "hw_sim/year", source / "hw_sim/year")
    for helper in ("clocks.py", "profile_cache.py"):
        shutil.copy(ROOT / "hw_sim" / helper, source / "hw_sim")
    (source / "years.py").write_text(ON_THE_RELEASE)
    run = subprocess.run(**python_in(source, "years"), capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    assert set(run.stdout.split()) >= Promise.__members__.keys() - {"TAPS_WORK", "FULL_HOURS"}


def show_the_hot_as_cold(board):
    return board | {"people": [person | {"zone": "cold"} for person in board["people"]]}


def assume_a_rit(board):
    return board | {"alerts": [alert for alert in board["alerts"] if alert["kind"] != "no_rit"]}


def mute_the_horn(view):
    return replace(view, evacuation=None)


def pay(minutes, reports_csv):
    header, *rows = (line.split(",") for line in reports_csv.decode().splitlines())
    for row in rows:
        row[header.index("on_scene_min")] = minutes
    return "\n".join(map(",".join, (header, *rows))).encode()


@pytest.mark.parametrize(
    ("owner", "name", "spoil", "promise"),
    [
        (Node, "board", show_the_hot_as_cold, Promise.ON_THE_BOARD),
        (Node, "board", assume_a_rit, Promise.PROTECTION),
        (Node, "rig_view", mute_the_horn, Promise.SOUNDS),
        (records, "hours_csv", partial(pay, "1440"), Promise.HOURS),
        (records, "hours_csv", partial(pay, "2"), Promise.FULL_HOURS),
    ],
)
def test_the_referee_notices_what_is_broken_on_purpose(monkeypatch, owner, name, spoil, promise):
    real = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: spoil(real(*arguments)))
    assert {finding.promise for finding in play_year(6, 3).broken} == {promise}


def test_one_call_of_a_seed_replays_exactly_in_another_process():
    story = []
    play_year(0, 4, lambda call, line: story.append(line) if call in (0, 3) else None)
    replayed = tagboard("simulate", "--year", "--seed", 0, "--calls", 4, "--call", 3)
    assert any("call 3" in line for line in story)
    assert replayed.stdout.splitlines()[: len(story)] == story
    assert replayed.stdout.endswith("Year 0 kept every promise.\n")


def test_several_years_print_the_rates_of_questions_and_second_taps():
    run = tagboard("simulate", "--year", "--seeds", 2, "--calls", 2, "--jobs", 1)
    assert "well-run calls: 0 questions (0.000 a call), 0 second taps (0.000 a call)" in run.stdout
    assert "2 of 2 years kept every promise" in run.stdout
