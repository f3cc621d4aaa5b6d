"""Reads a bundle as its node's installer does, so that a mistake is found while it is still on the laptop."""

from pathlib import Path

from accountability_node.config.node import NodeConfig, shipped_profiles
from accountability_node.config.yaml_file import read_yaml
from accountability_node.errors import TagboardError
from accountability_node.fleet.folder import Folder
from accountability_node.fleet.record import Site, Unit
from accountability_node.fleet.rig_settings import rig_model
from accountability_node.incident.rules.profile import Profile
from accountability_node.link.mqtt.tls import client_context
from accountability_node.roster.files import examine_roster


def load_config(path: Path, rig: type[NodeConfig]) -> NodeConfig:
    """As a `rig` if the file describes one."""
    config = read_yaml(path, NodeConfig)
    return read_yaml(path, rig) if config.is_rig else config


def read_bundle(bundle: Path, rig: type[NodeConfig]) -> tuple[NodeConfig, Site]:
    path = bundle / "node.yaml"
    if not path.is_file():
        raise TagboardError(
            f"{bundle} is not a node's bundle: it has no node.yaml. Name one of the folders inside "
            "`bundles`, in the folder that `tagboard init` made."
        )
    config = load_config(path, rig)
    if config.tls:
        client_context(config.tls)
    if config.roster:
        _check_roster(config.roster)
    return config, read_yaml(bundle / "site.yaml", Site) if (bundle / "site.yaml").exists() else Site()


def check_bundle(department: Folder, unit: Unit) -> NodeConfig:
    """The folder's own files come first, since mending a bundle's copy of one would not last."""
    if (roster := department.folder / "roster.csv").exists():
        _check_roster(roster)
    if department.record.sop == "sop.yaml" and (sop := department.folder / "sop.yaml").exists():
        read_yaml(sop, Profile)
    bundle = department.bundle(unit.node)
    config, _ = read_bundle(bundle, rig_model())
    read_yaml(config.sop, Profile)
    if (config.department, config.node) != (department.record.department, unit.node):
        raise TagboardError(
            f"{bundle / 'node.yaml'} says {config.department}/{config.node}, and its certificate says "
            f"{department.record.department}/{unit.node}. Put `department` and `node` back as they were."
        )
    for path in _files_named(config):
        if not path.is_file() or path.parent.resolve() != bundle.resolve():
            raise TagboardError(
                f"{bundle / 'node.yaml'} names {path}, which would not reach the node. Put the file beside "
                "node.yaml, and give its name alone."
            )
    return config


def _files_named(config: NodeConfig) -> list[Path]:
    paths = [config.sop, config.roster, *(path for _, path in config.tls or ())]
    paths += [config.web.cert, config.web.key] if config.web else []
    return [path for path in paths if path and path not in shipped_profiles().values()]


def _check_roster(path: Path) -> None:
    """Its warnings are left to the node: here they would be repeated for every bundle."""
    try:
        examine_roster(path.read_bytes(), str(path))
    except OSError as error:
        raise TagboardError(f"{path}: {error.strerror}. Check the roster's name and permissions.") from None
