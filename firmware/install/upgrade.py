"""Installs a bundle: builds its version beside the running one, and has that version switch to itself.

Only the standard library may be used here: a bundle's install.sh runs this module on a bare Pi.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from accountability_node.errors import TagboardError
from accountability_node.fleet.libraries import FOLDER
from firmware.install import environment
from firmware.install.environment import CURRENT, PREFIX, WHEEL

STATE = "/var/lib/tagboard"
KEPT_BUNDLE = PREFIX / "bundle"
"""The bundle as last installed. Unlike /etc/tagboard, it is root's alone."""
GO_BACK = PREFIX / "undo" / "go-back.sh"
LOCK = Path("/run/tagboard-install.lock")
HANDED_OVER = "TAGBOARD_BUILT"
"""Set for a version that has just been built and checked. Every later version must go on honouring it."""
WITH_APT = "apt"


class Postponed(TagboardError):
    """Nothing changed, and what was built is kept for the next try."""


def install_beside(
    bundle: Path,
    wheel: Path | None = None,
    libraries: Sequence[Path] = (),
    still_wanted: Callable[[], bool] = lambda: True,
    replace: bool = False,
    use_apt: bool = False,
) -> None:
    """Returns once the node is confirmed running. If it raises, the old program and settings are in place.

    With no `wheel` the program stays, and is repaired if damaged. `libraries` are folders of wheels.
    `still_wanted` is asked between the build, which can take minutes, and the switch. With `use_apt`, the
    internet is then tried for Debian's packages, which can take as long.
    """
    environment.require_root()
    os.umask(0o022)
    # A tap comes before an install. The services are started by systemd, and do not inherit this.
    os.setpriority(os.PRIO_PROCESS, 0, max(10, os.nice(0)))
    with _alone() as lock:
        go_back()
        wheel = wheel or PREFIX / CURRENT / WHEEL
        version = environment.prepare_machine(wheel, [bundle / FOLDER, *libraries])
        if not still_wanted():
            raise Postponed("The new version is built, and waits for a better moment.")
        # The new version knows its own units and settings.
        command = [str(version / "bin" / "tagboard"), "install", str(bundle.absolute())]
        result = subprocess.run(
            [*command, "--replace"] if replace else command,
            env=environment.own_environment() | {HANDED_OVER: WITH_APT if use_apt else ""},
            stderr=subprocess.PIPE,
            pass_fds=[lock],
        )
        if result.returncode:
            go_back()
        others, _, own = f"\n{result.stderr.decode(errors='replace')}".partition("\ntagboard: ")
        sys.stderr.write(others.lstrip())
        if result.returncode:
            why = environment.last_line(result.stderr) or f"status {result.returncode}"
            raise TagboardError(own.strip() or f"The installer stopped ({why}). Install again.")


def go_back() -> None:
    """Undoes a switch that was never confirmed, if there is one."""
    if GO_BACK.exists():
        environment.run(("sh", str(GO_BACK)))


@contextmanager
def _alone() -> Iterator[int]:
    # Imported here because `tagboard --help` loads this module on a laptop too.
    import fcntl

    with LOCK.open("wb") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print("Waiting for another install to end.", flush=True)
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield lock.fileno()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        install_beside(
            Path(sys.argv[1]), Path(sys.argv[2]), replace="--replace" in sys.argv[3:], use_apt=True
        )
    except (TagboardError, OSError) as error:
        sys.exit(f"tagboard: {error}")


def data_dir_of(department: str, node: str) -> str:
    return f"{STATE}/{department}.{node}"
