"""What the installer places so that a node takes updates."""

from pathlib import Path
from string import Template

from accountability_node.config.node import NodeConfig
from accountability_node.fleet.disk import PLAIN
from accountability_node.fleet.edition import EDITION, read_edition
from accountability_node.fleet.handover import Handover
from accountability_node.shipped import shipped
from firmware.install.upgrade import data_dir_of

UPDATE_UNITS = ("tagboard-update.path",)
"""To enable and restart. The service that it starts may be the one that is installing."""


def update_files(bundle: Path, config: NodeConfig) -> dict[str, tuple[bytes, int]]:
    asking = Handover(Path(data_dir_of(config.department, config.node))).asking
    watch = Template(shipped("systemd", "tagboard-update.path").read_text()).substitute(asking=asking)
    service = shipped("systemd", "tagboard-update.service").read_bytes()
    return {
        "/etc/systemd/system/tagboard-update.path": (watch.encode(), PLAIN),
        "/etc/systemd/system/tagboard-update.service": (service, PLAIN),
        f"/etc/tagboard/{EDITION}": (read_edition(bundle / EDITION).model_dump_json().encode(), PLAIN),
    }
