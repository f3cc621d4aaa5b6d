import shutil

import pytest
import typer

from accountability_node.cli.fleet import fleet
from accountability_node.errors import TagboardError
from accountability_node.fleet.settings import read_settings
from accountability_node.fleet.trust import read_trusts
from accountability_node.link.mqtt.access import guest_port
from accountability_node.link.mqtt.certificates import covers
from firmware.config import load_rig_config
from tests.support.fleet import edit_settings, invoke, make_department, snapshot


@pytest.fixture
def madison(tmp_path, monkeypatch):
    department = make_department(tmp_path)
    monkeypatch.chdir(department.folder)
    return department


@pytest.fixture
def essex(tmp_path):
    return make_department(tmp_path, "essex")


def trusted_by(bundle):
    return {trust.department: trust for trust in read_trusts(bundle / "ca.pem", bundle / "crl.pem")}


def trust(neighbour, file=None):
    spoken = neighbour.own_trust().fingerprint.lower()
    return invoke(fleet, "trust", file or neighbour.trust_file, "--fingerprint", spoken)


def test_adding_a_rig_changes_no_other_bundle(madison):
    before = snapshot(madison.folder / "bundles")
    invoke(fleet, "add", "Ladder 2")
    assert before.items() < snapshot(madison.folder / "bundles").items()
    assert read_settings(madison.bundle("ladder-2") / "node.yaml")["name"] == "Ladder 2"


def test_a_check_in_readers_bundle_loads_as_one_and_stays_one(madison):
    def loaded(node):
        config = load_rig_config(madison.bundle(node) / "node.yaml")
        return config.role, config.check_in

    invoke(fleet, "add", "Car Park", "--role", "check-in")
    assert (loaded("car-park"), loaded("engine-1")) == (("apparatus", True), ("apparatus", False))
    invoke(fleet, "refresh")
    assert loaded("car-park") == ("apparatus", True)


def test_a_revoked_name_gets_new_keys_and_the_old_ones_stay_revoked(madison):
    old = madison.keys("engine-1").certificate
    assert "CAN STILL CONNECT" in invoke(fleet, "revoke", "Engine 1")
    assert "engine-1         revoked" in invoke(fleet, "list")
    invoke(fleet, "add", "Engine 1")
    at_post = trusted_by(madison.bundle("command"))["madison"]
    assert at_post.revokes(old)
    assert not at_post.revokes(madison.keys("engine-1").certificate)


def test_revoking_a_post_revokes_its_bridge_and_keeps_its_journal(madison):
    invoke(fleet, "bridge", "madison/dispatch", "192.0.2.9")
    bridge = madison.keys("command.bridge").certificate
    (madison.bundle("command") / "journal").write_text("evidence")
    invoke(fleet, "revoke", "command")
    assert read_trusts(madison.trust_file)[0].revokes(bridge)
    assert b"evidence" in snapshot(madison.folder).values()


def test_a_lost_bundle_is_written_again_with_the_same_keys(madison):
    before = snapshot(madison.bundle("engine-1"))
    shutil.rmtree(madison.bundle("engine-1"))
    invoke(fleet, "refresh")
    assert snapshot(madison.bundle("engine-1")) == before


def test_a_new_post_address_reaches_the_rigs_and_the_boards_certificate(madison):
    edit_settings(madison.folder / "department.yaml", post_addresses=["192.0.2.5"])
    invoke(fleet, "refresh")
    assert read_settings(madison.bundle("engine-1") / "node.yaml")["broker"] == ["mqtts://192.0.2.5:8883"]
    assert covers(madison.keys("command.web").certificate, ["192.0.2.5"])


def test_trust_reaches_every_bundle_keeps_edits_and_can_be_withdrawn(madison, essex):
    config = edit_settings(madison.bundle("engine-1") / "node.yaml", display={"driver": "sh1106"}, pins=None)
    trust(essex)
    settings = read_settings(config)
    assert (settings["mutual_aid"], settings["display"]) == (["essex"], {"driver": "sh1106"})
    assert "pins" not in settings
    assert list(trusted_by(config.parent)) == ["madison", "essex"]
    invoke(fleet, "distrust", "essex")
    assert "mutual_aid" not in read_settings(config)
    assert list(trusted_by(config.parent)) == ["madison"]


def test_a_trust_file_pasted_into_notepad_still_works(madison, essex, tmp_path):
    pasted = tmp_path / "pasted.txt"
    pasted.write_text("Here is ours:\r\n" + essex.trust_file.read_text().replace("\n", " \r\n"), "utf-16")
    trust(essex, pasted)
    assert madison.neighbours() == [essex.own_trust()]


def test_nothing_is_trusted_until_the_fingerprint_is_confirmed(madison, essex):
    with pytest.raises(TagboardError, match="--fingerprint"):
        invoke(fleet, "trust", essex.trust_file)
    with pytest.raises(TagboardError, match="Ask for the file again"):
        trust(madison, essex.trust_file)
    with pytest.raises(typer.Abort):
        invoke(fleet, "trust", essex.trust_file, typed="n\n")
    assert madison.neighbours() == []
    assert essex.own_trust().fingerprint in invoke(fleet, "trust", essex.trust_file, typed="y\n")
    assert len(madison.neighbours()) == 1


def test_a_neighbours_newer_list_is_taken_and_an_older_one_is_not(madison, essex, tmp_path):
    trust(essex)
    old = shutil.copy(essex.trust_file, tmp_path / "old.pem")
    essex.revoke("engine-1")
    invoke(fleet, "trust", essex.trust_file)
    with pytest.raises(TagboardError, match="older"):
        invoke(fleet, "trust", old)
    assert len(trusted_by(madison.bundle("command"))["essex"].revocations) == 1


@pytest.mark.parametrize(("name", "message"), [("madison", "as yours is"), ("essex", "different authority")])
def test_a_second_authority_cannot_take_a_name(madison, essex, tmp_path, name, message):
    trust(essex)
    with pytest.raises(TagboardError, match=message):
        trust(make_department(tmp_path / "other", name))


def test_two_departments_are_never_given_one_port(madison, essex, tmp_path):
    trust(essex)
    twin = next(name for n in range(10**6) if guest_port(name := f"town-{n}") == guest_port("essex"))
    with pytest.raises(TagboardError, match="share port"):
        trust(make_department(tmp_path, twin))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["add", "Engine", "4"], "in quotes"),
        (["add", "Ladder 2", "Engine 1"], "already a unit called engine-1"),
        (["revoke", "engine-9"], "units are: command, engine-1"),
        (["trust", "department.yaml"], "not a Tagboard authority"),
        (["trust", "bundles/command/cert.pem"], "not a Tagboard authority"),
        (["distrust", "../authority/authority"], "not a department that you trust"),
        (["bridge", "county/dispatch", "192.0.2.9"], "fleet trust"),
        (["bridge", "madison/dispatch", "host\nlistener 1"], "neither an IP address"),
        (["list", "--folder", "bundles"], "not a department folder"),
    ],
)
def test_a_mistake_is_explained_and_changes_nothing(madison, arguments, message):
    before = snapshot(madison.folder)
    with pytest.raises(TagboardError, match=message):
        invoke(fleet, *arguments)
    assert snapshot(madison.folder) == before


def test_a_revocation_held_up_by_a_broken_bundle_says_so_and_is_not_lost(madison):
    stolen = madison.keys("engine-1").certificate
    (madison.bundle("command") / "node.yaml").write_text("web: [")
    with pytest.raises(TagboardError, match="NOT up to date"):
        invoke(fleet, "revoke", "engine-1")
    (madison.bundle("command") / "node.yaml").unlink()
    invoke(fleet, "refresh")
    assert trusted_by(madison.bundle("command"))["madison"].revokes(stolen)


def test_what_a_mac_leaves_beside_each_file_is_passed_over(madison, essex):
    trust(essex)
    invoke(fleet, "revoke", "Engine 1")
    invoke(fleet, "update")
    listed = invoke(fleet, "list")
    for path in list(madison.folder.rglob("*")):
        path.with_name(f"._{path.name}").write_bytes(b"\0\5\26\7")
    assert invoke(fleet, "list") == listed
    assert "Wrote" in invoke(fleet, "update")


def test_a_damaged_revocation_is_named(madison):
    invoke(fleet, "revoke", "Engine 1")
    madison.revoked()[0].write_text("")
    with pytest.raises(TagboardError, match=r"revoked/engine-1.*engine-1\.pem is missing or damaged"):
        invoke(fleet, "list")


def test_a_unit_taken_out_of_the_list_by_hand_is_pointed_out_until_it_is_revoked(madison):
    path, old = madison.folder / "department.yaml", madison.keys("engine-1").certificate
    edit_settings(path, units=read_settings(path)["units"][:1])
    for command in ("list", "refresh", "update"):
        assert "tagboard fleet revoke engine-1" in invoke(fleet, command)
    with pytest.raises(TagboardError, match="revoke engine-1"):
        invoke(fleet, "add", "Engine 1")
    invoke(fleet, "revoke", "Engine 1")
    assert trusted_by(madison.bundle("command"))["madison"].revokes(old)
    assert "STILL WORK" not in invoke(fleet, "list")


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_a_volunteers_comments_outlast_each_change(madison, encoding, newline):
    path = madison.folder / "department.yaml"
    typed = path.read_text().replace("https:", "# Ask Pat first.\nhttps:") + "# The end.\n"
    typed = typed.replace("- node: engine-1", "# At station 2:\n- node: engine-1  # the old pumper")
    path.write_text(typed, encoding, newline=newline)
    invoke(fleet, "add", "Ladder 2")
    assert set(typed.splitlines()) < set(path.read_text().splitlines())
    invoke(fleet, "revoke", "Ladder 2")
    assert path.read_text() == typed
    invoke(fleet, "bridge", "madison/dispatch", "192.0.2.9")
    invoke(fleet, "revoke", "Command")
    assert path.read_text().count("#") == typed.count("#")
    assert [unit["node"] for unit in read_settings(path)["units"]] == ["engine-1"]


def test_words_that_may_have_been_one_name_are_pointed_out(madison):
    assert "2 UNITS: Engine, Four" in invoke(fleet, "add", "Engine", "Four")
    assert "UNITS" not in invoke(fleet, "add", "Engine 5", "tanker-2")
