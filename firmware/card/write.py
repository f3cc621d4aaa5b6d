"""Puts one node on a card's boot partition."""

import json
import math
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from accountability_node.config.node import NodeConfig
from accountability_node.errors import TagboardError
from accountability_node.fleet.disk import PLAIN, as_yaml, files_in, write_file
from accountability_node.fleet.libraries import FOLDER
from accountability_node.shipped import shipped
from firmware.card.first_boot import BUNDLE, INSTALLED, ORDERS, OURS, START, STATUS, clear_all_but
from firmware.card.imager import BootPartition
from firmware.card.screens import wiring_of
from firmware.config import RigConfig
from firmware.install.machine import MACHINE, Machine

_UNIT = "tagboard-first-boot.service"
_SLACK = 2_000_000


@dataclass(frozen=True)
class Card:
    """Making one checks the partition. Nothing is changed until `write`."""

    partition: BootPartition
    config: NodeConfig
    machine: Machine
    country: str | None
    replace: bool

    def __post_init__(self) -> None:
        installed = self.partition.text(f"{OURS}/{INSTALLED}").strip()
        if installed not in ("", self.node) and not self.replace:
            raise TagboardError(
                f"This card is {installed}. Nothing changed. To make it {self.node}, add --replace."
            )
        self._edits()

    @property
    def node(self) -> str:
        return f"{self.config.department}/{self.config.node}"

    @property
    def displaced(self) -> str | None:
        """Another node, for which the card was written and which has not been set up from it."""
        try:
            node = str(json.loads(self.partition.text(f"{OURS}/{ORDERS}"))["node"])
        except (ValueError, LookupError, TypeError):
            return None
        return node if node != self.node else None

    def write(self, bundle: Path, tokens: Mapping[str, str], libraries: list[Path]) -> None:
        files = {f"{BUNDLE}/{path.name}": path.read_bytes() for path in files_in(bundle)}
        files |= {f"{BUNDLE}/{FOLDER}/{path.name}": path.read_bytes() for path in libraries}
        files |= {f"{BUNDLE}/{access}.token": f"{token}\n".encode() for access, token in tokens.items()}
        files[f"{BUNDLE}/{MACHINE}"] = as_yaml(self.machine.model_dump(mode="json")).encode()
        wiring = wiring_of(self.config) if isinstance(self.config, RigConfig) else {}
        orders = {"node": self.node, "country": self.country, "replace": self.replace, "wiring": wiring}
        files[ORDERS] = json.dumps(orders).encode()
        files[STATUS] = f"Written for {self.node}, which has not started from it yet.\n".encode()
        files[_UNIT] = shipped("systemd", _UNIT).read_bytes()

        ours = self.partition.folder / OURS
        start = ours / Path(START).name
        self._require_room(ours, sum(map(len, files.values())), bool(libraries))
        # start.sh goes first and comes last, so a card that is pulled out too soon installs nothing.
        start.unlink(missing_ok=True)
        ours.mkdir(exist_ok=True)
        clear_all_but(ours, INSTALLED)
        for name, content in files.items():
            write_file(ours / name, content)
        for name, text in self._edits().items():
            mode = 0o755 if name.endswith(".sh") else PLAIN
            write_file(self.partition.folder / name, text.encode(errors="surrogateescape"), mode)
        write_file(start, shipped("config", "system", start.name).read_bytes(), PLAIN)

    def _edits(self) -> dict[str, str]:
        spi = None
        if isinstance(self.config, RigConfig):
            spi = self.config.display is not None and self.config.display.bus == "spi"
        return self.partition.edits(self.machine.hostname, spi)

    def _require_room(self, ours: Path, needed: int, with_libraries: bool) -> None:
        replaced = sum(path.stat().st_size for path in ours.rglob("*") if path.is_file())
        room = shutil.disk_usage(self.partition.folder).free + replaced - _SLACK
        if needed > room:
            short_mb = math.ceil((needed - room) / 10**6)
            other_way = ", or add --no-libraries" if with_libraries else ""
            raise TagboardError(
                f"{self.partition.folder} needs {short_mb} MB more of free space. The card is unchanged. "
                f"Remove what you have put there, and on a Mac empty the Trash{other_way}."
            )
