"""Finds which reader is Cold and which is Hot by a tap on each."""

import contextlib
import time
from collections.abc import Callable, Sequence
from enum import Enum
from pathlib import Path

from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import read_yaml
from accountability_node.errors import TagboardError
from firmware.config import SIDES, Side, is_path
from firmware.readers import ReaderError, TagReader, open_reader
from firmware.readers.pcsc import pcsc_addresses
from firmware.readers.presence import REARM_S
from firmware.readers.speeds import SpeedLimits
from firmware.readers_setting import with_readers as with_readers
from firmware.readers_setting import write_readers as write_readers

Say = Callable[[str], object]

# By-path names follow the socket. By-id names do not, and cheap adapters all share one.
_PORTS = ("serial/by-path/*", "serial0", "ttyAMA[1-9]")


def candidate_ports(dev: Path = Path("/dev")) -> list[str]:
    """The serial ports that may have a reader, each once and by a name that survives replugging."""
    ports: dict[Path, str] = {}
    for pattern in _PORTS:
        for path in sorted(dev.glob(pattern)):
            ports.setdefault(path.resolve(), str(path))
    return list(ports.values())


def candidate_readers() -> list[str]:
    return [*candidate_ports(), *pcsc_addresses()]


class Prompt(Enum):
    """A line for a terminal, and a headline and a hint for the OLED."""

    NO_READER = "No reader answers. Plug both in.", "NO READERS", "Plug both in"
    ONE_READER = "Only one reader answers. Plug the other in.", "1 READER", "Plug the other in"
    CLEAR = "Take every tag off the readers.", "LIFT TAG", "Take every tag away"
    COLD = "Hold a tag to the COLD Zone reader.", "TAP COLD", "Any tag. Not counted"
    HOT = "Hold a tag to the HOT Zone reader.", "TAP HOT", "The same tag"
    TOGETHER = (
        "Two readers saw a tag at once. Mount them at least 15 cm apart.",
        "TOO CLOSE",
        "Keep 15 cm apart",
    )
    COLD_AGAIN = "That is the COLD reader again.", "COLD AGAIN", "Tap the other reader"
    SAME_TAG = "That was another tag. Start again, with one tag for both.", "START AGAIN", "One tag for both"
    DONE = "Both are bound.", "READY", "Taps count from now"
    UNCHANGED = "Nobody tapped, so they stay as they were.", "NO CHANGE", "Taps count from now"

    def __init__(self, line: str, headline: str, hint: str) -> None:
        self.line, self.headline, self.hint = line, headline, hint


def open_all(
    addresses: Sequence[str], stack: contextlib.ExitStack, limits: SpeedLimits | None = None
) -> tuple[list[TagReader], list[str]]:
    """The readers that open, and what is wrong with the others."""
    readers, problems = [], []
    for address in addresses:
        try:
            readers.append(stack.enter_context(open_reader(address, limits)))
        except ReaderError as error:
            problems.append(str(error))
    return readers, problems


class Tapping:
    """Watches several readers for the one that is tapped. It raises TimeoutError once `over` says so."""

    def __init__(
        self, readers: list[TagReader], ask: Callable[[Prompt], object], over: Callable[[], bool]
    ) -> None:
        self._readers, self._ask, self._over = readers, ask, over

    def find(self, prompt: Prompt, cold: str | None = None) -> tuple[str, str]:
        """The address of the reader that a tag is held to, and that tag's UID."""
        while True:
            # A tag left lying on a reader would otherwise swap Cold and Hot.
            self.await_empty()
            self._ask(prompt)
            while not (seen := self._look()):
                pass
            if len(seen | self._look_well()) > 1:
                self._ask(Prompt.TOGETHER)
            elif cold in seen:
                self._ask(Prompt.COLD_AGAIN)
            else:
                return seen.popitem()

    def await_empty(self) -> None:
        if self._look_well():
            self._ask(Prompt.CLEAR)
            # Any sooner, and the tag may only have dropped out.
            seen_at = time.monotonic()
            while time.monotonic() - seen_at < REARM_S:
                seen_at = time.monotonic() if self._look() else seen_at

    def _look(self) -> dict[str, str]:
        if self._over():
            raise TimeoutError
        time.sleep(0.01)
        return {reader.address: uid for reader in self._readers if (uid := reader.sense())}

    def _look_well(self) -> dict[str, str]:
        """Looks at least twice, and for as long as the slowest reader needs."""
        until = time.monotonic() + max(reader.lag_s for reader in self._readers)
        seen = self._look() | self._look()
        while time.monotonic() < until:
            seen |= self._look()
        return seen


def bind_readers(
    config: Path, ports: Sequence[str] = (), say: Say = print, timeout_s: float = 120
) -> dict[Side, str]:
    """Asks through `say` for a tap on each reader. The file changes only once both are known."""
    limits = SpeedLimits(read_yaml(config, NodeConfig).data_dir)
    ports = [str(Path(port).absolute()) if is_path(port) else port for port in ports]
    with contextlib.ExitStack() as stack:
        readers, problems = open_all(ports or candidate_readers(), stack, limits)
        if len(readers) < len(SIDES):
            remedy = "Plug both in, or name each with --port. A sealed USB reader needs pcscd and pyscard."
            raise TagboardError("\n".join([f"Found {len(readers)} of the 2 readers. {remedy}", *problems]))
        bound: dict[Side, str] = {}
        tapping = Tapping(readers, lambda prompt: say(prompt.line), lambda: time.monotonic() > give_up)
        for side in SIDES:
            give_up = time.monotonic() + timeout_s
            try:
                bound[side], _ = tapping.find(Prompt[side.upper()], bound.get("cold"))
            except TimeoutError:
                raise TagboardError(
                    f"No tag was held to the {side.upper()} reader alone, so nothing changed. Run it again."
                ) from None
            say(f"The {side.upper()} reader is {bound[side]}")
    write_readers(config, bound)
    return bound
