import json
import sqlite3
from contextlib import closing

import pytest

from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import read_yaml
from accountability_node.reports.catalogue import Archive, Wanted
from hw_sim.mosquitto import free_port
from hw_sim.site import Program
from hw_sim.tablet import Tablet
from tests.support.command_line import tagboard
from tests.support.fireground import TAGS
from tests.support.waiting import wait_until


@pytest.fixture
def config(fire):
    fire.tap("ann bob", "hot")
    path = fire.folder / "command.yaml"
    path.write_text(
        "department: madison\nnode: command\nsop: madison\ndata_dir: command\ntimezone: America/Chicago"
    )
    return path


def test_log_prints_a_running_nodes_events_as_json_or_in_words(config):
    events = [json.loads(line) for line in tagboard("log", "--config", config, "--json").stdout.splitlines()]
    taps = [(event["tag"], event["member"], event["zone"]) for event in events if event["kind"] == "tag_in"]
    assert taps == [(TAGS["ann"], "ann", "hot"), (TAGS["bob"], "bob", "hot")]
    assert "CDT  Ann Invented tagged in at Engine 1: Hot" in tagboard("log", "--config", config).stdout


def test_verify_prints_final_hashes_and_fails_on_a_changed_event(config, fire):
    last = [event for event in fire.stored() if event.node == "engine-1"][-1]
    whole = tagboard("verify", "--config", config)
    assert (whole.returncode, last.hash in whole.stdout) == (0, True)
    with closing(sqlite3.connect(fire.folder / "command/journal.db")) as database, database:
        database.execute("UPDATE events SET line = replace(line, 'Bob', 'Rob')")
    broken = tagboard("verify", "--config", config)
    assert (broken.returncode, f"event {last.seq} ({last.id}) was changed" in broken.stderr) == (1, True)


def test_backup_and_restore_move_a_post_to_another_folder(config, tmp_path):
    other = tmp_path / "other.yaml"
    other.write_text(config.read_text())
    assert tagboard("backup", "--config", config, "--out", tmp_path / "copy.db").returncode == 0
    assert "exists already" in tagboard("backup", "--config", config, "--out", tmp_path / "copy.db").stderr
    assert tagboard("restore", tmp_path / "copy.db", "--config", other).returncode == 0
    assert tagboard("log", "-c", other, "--json").stdout == tagboard("log", "-c", config, "--json").stdout


def test_a_post_with_no_broker_named_starts_its_own(tmp_path):
    port, config = free_port(), tmp_path / "post.yaml"
    settings = f"embedded_broker: 127.0.0.1:{free_port()}\nweb: {{listen: '127.0.0.1:{port}'}}\n"
    config.write_text("department: madison\nnode: command\nsop: madison\ndata_dir: command\n" + settings)
    post = Program(["accountability_node", "post", "--config", str(config)], tmp_path / "log")
    post.start()
    try:
        wait_until(lambda: all(words in post.log.read_text() for words in ("Connected", "The board is at")))
        assert Tablet(f"http://127.0.0.1:{port}", tmp_path / "command").board()["incident"] is None
        post.process.terminate()
        assert post.process.wait() == 0
    finally:
        post.stop()


@pytest.mark.parametrize("command", ["post", "rig", "log", "verify"])
def test_a_missing_config_is_named_without_a_traceback(command, tmp_path):
    done = tagboard(command, "--config", tmp_path / "absent.yaml")
    assert (done.returncode, "absent.yaml" in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_a_rig_whose_file_names_no_readers_need_not_hold_a_call_that_it_missed(fire):
    fire.tap("ann", "hot")
    fire.kill("engine-2")
    fire.tap("bob", "hot")
    fire.do("close_incident", override=True, reason="over")
    fire.run(15)
    fire.tap("cat", "hot")
    fire.reboot("engine-2")
    fire.run(5)
    settings = "department: madison\nnode: engine-2\nsop: madison\ndata_dir: engine-2\n"
    path = fire.folder / "rig.yaml"
    answers = {}
    for role in ("apparatus", "post"):
        path.write_text(f"{settings}role: {role}")
        answers[role] = tagboard("verify", "--config", path).returncode
    assert answers == {"apparatus": 0, "post": 1}


def test_a_post_that_runs_on_a_profile_of_release_1_also_prints_from_it(config):
    (config.parent / "old.yaml").write_text("title: Ours\nair: {warning_min: 25, overdue_min: 20}")
    config.write_text(config.read_text().replace("sop: madison", "sop: old.yaml"))
    assert "Ann Invented tagged in" in tagboard("log", "--config", config).stdout
    assert Archive(read_yaml(config, NodeConfig)).render("report", Wanted()).data.startswith(b"%PDF")
