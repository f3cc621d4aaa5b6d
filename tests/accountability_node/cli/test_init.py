import pytest

from accountability_node.cli.init import init
from accountability_node.config.network import Broker
from accountability_node.config.node import shipped_profiles
from accountability_node.errors import TagboardError
from accountability_node.roster.files import read_roster
from accountability_node.shipped import shipped
from firmware.install.plan import load_any_config
from tests.support.fleet import invoke, snapshot

# The names are invented.
ROSTER = """Station roster
Badge #;Name;Unit;Tag 1
101;"Muñoz, Ada";Engine 1;04:A1:B2:C3:D4:E5:80
102;"Stone, Bo";ENGINE 1;
103;"Reed, Cy";Ladder 2;
104;"Hale, Di";Command;
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "our roster.csv").write_text(ROSTER, encoding="cp1252")
    return tmp_path


def bundles(folder):
    return {path.parent.name: load_any_config(path) for path in folder.glob("bundles/*/node.yaml")}


def test_a_roster_gives_a_bundle_for_the_post_and_each_company(here):
    printed = invoke(init, "our roster.csv", "--department", "Madison", "--post-address", "192.0.2.1")
    nodes = bundles(here / "madison")
    assert {name: node.role for name, node in nodes.items()} == {
        "command": "post",
        "engine-1": "apparatus",
        "ladder-2": "apparatus",
    }
    assert nodes["engine-1"].broker == (Broker("192.0.2.1", 8883, tls=True),)
    assert read_roster(nodes["ladder-2"].roster)[0].name == "Ada Muñoz"
    assert not nodes["command"].web.listen.loopback
    assert "4 members, 1 with tags" in printed


def test_the_questions_do_what_the_flags_do_and_the_password_is_not_shown(here):
    answers = [
        "'our roster.csv' ",
        "Oak Grove",
        "nixa",
        "Engine 1, Tanker 3,",
        "",
        "Fire",
        *["open sesame"] * 2,
    ]
    printed = invoke(init, typed="\n".join(answers) + "\n")
    nodes = bundles(here / "oak-grove")
    assert sorted(nodes) == ["command", "engine-1", "tanker-3"]
    assert (nodes["tanker-3"].title, nodes["tanker-3"].sop.stem) == ("Tanker 3", "nixa")
    assert "open sesame" in (here / "oak-grove/bundles/tanker-3/site.yaml").read_text()
    assert "open sesame" not in printed


def test_secrets_are_private_and_the_authoritys_key_is_in_no_bundle(here):
    invoke(
        init, "our roster.csv", "--department", "madison", "--wifi", "Fire", "--wifi-password", "open sesame"
    )
    files = snapshot(here / "madison")
    secret = [path for path, data in files.items() if b"PRIVATE KEY" in data or b"open sesame" in data]
    assert {path.stat().st_mode & 0o777 for path in secret} == {0o600}
    key = files[here / "madison/authority/authority.pem"].partition(b"BEGIN PRIVATE KEY")[2]
    assert [path.name for path, data in files.items() if key in data] == ["authority.pem"]


def test_a_departments_own_procedure_and_https_reach_its_bundles(here):
    (here / "ours.yaml").write_bytes(shipped_profiles()["essex"].read_bytes())
    invoke(init, "--department", "elm", "--sop", "ours.yaml", "--entry", "Door A", "--https")
    nodes = bundles(here / "elm")
    assert (nodes["door-a"].role, nodes["door-a"].sop) == ("entry", here / "elm/bundles/door-a/sop.yaml")
    assert nodes["command"].web.key.exists()


@pytest.mark.parametrize("sop", ["us-air-rehab", "uk-entry-control", "fwdv-7"])
def test_an_example_profile_is_chosen_by_its_name(here, sop):
    invoke(init, "--department", "elm", "--sop", sop, "--rig", "Engine 1")
    assert {node.sop for node in bundles(here / "elm").values()} == {shipped("config", "sop", f"{sop}.yaml")}


def test_names_that_yaml_would_misread_stay_text(here):
    invoke(init, "--department", "no", "--sop", "nixa", "--rig", "007", "--rig", "Car: #1 [b]")
    nodes = bundles(here / "no")
    assert (nodes["007"].department, nodes["007"].node, nodes["car-1-b"].name) == ("no", "007", "Car: #1 [b]")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--sop", "nowhere"], "no procedure 'nowhere'.*madison"),
        (["--rig", "Engine 1", "--rig", "engine-1"], "already a unit called engine-1"),
        (["--rig", "Feed"], "reserved"),
        (["--rig", "../.."], "cannot be used as a name"),
        (["--post-address", "192.168.1.300"], "neither an IP address"),
        (["--timezone", "Central"], "not a time zone.*America/Chicago"),
        (["--wifi", "Fire"], "needs its password"),
        (["--wifi", "Fire", "--wifi-password", "tiny"], "Wi-Fi password.*8 to 63"),
        (["absent.csv"], "absent.csv: No such file"),
    ],
)
def test_a_bad_answer_is_explained_and_nothing_is_written(here, arguments, message):
    with pytest.raises(TagboardError, match=message) as refusal:
        invoke(init, "--department", "madison", *arguments)
    assert "tiny" not in str(refusal.value)
    assert not (here / "madison").exists()


def test_with_no_terminal_and_no_flags_it_says_what_to_give():
    with pytest.raises(TagboardError, match="--department"):
        invoke(init)


def test_a_folder_that_only_a_mac_has_written_in_is_empty(here):
    (here / "madison").mkdir()
    (here / "madison/.DS_Store").touch()
    invoke(init, "--department", "madison")
    assert list(bundles(here / "madison")) == ["command"]


def test_a_second_init_does_not_replace_the_keys(here):
    invoke(init, "--department", "madison")
    before = snapshot(here)
    with pytest.raises(TagboardError, match="fleet add"):
        invoke(init, "--department", "madison")
    assert snapshot(here) == before


@pytest.mark.parametrize("role", ["post", "dispatch"])
def test_the_shipped_examples_are_valid(role):
    assert load_any_config(shipped("config", f"{role}.yaml")).role == role


def test_a_slip_at_a_question_is_explained_and_asked_again(here):
    answers = [
        "nowhere.csv",
        "",
        "Elm",
        "elm",
        "our roster.csv",
        "essex",
        "Feed",
        "Engine 1",
        "192.0.2.1:8883",
        "",
        "",
    ]
    printed = invoke(init, typed="\n".join(answers) + "\n")
    assert sorted(bundles(here / "elm")) == ["command", "engine-1"]
    for complaint in ("No such file", "no procedure 'elm'", "our roster.csv", "reserved", "with no port"):
        assert complaint in printed
