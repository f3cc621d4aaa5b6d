"""Builds a version of the program beside the one that runs. Nothing here changes what runs.

Only the standard library may be used here: a bundle's install.sh runs this module on a bare Pi.
"""

import hashlib
import importlib.util
import itertools
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from accountability_node.errors import TagboardError
from accountability_node.fleet.libraries import FOLDER, Pin, Target, read_pins, wheels_in
from firmware.install.integrity import MANIFEST, VERSIONS, damage, seal, sealed
from firmware.install.unpack import adopt, installed_in, is_whole, unpack

PREFIX = Path("/opt/tagboard")
SYSTEM_PYTHON = "/usr/bin/python3"
CURRENT = "current"
WHEEL = "tagboard.whl"
"""Each version keeps the wheel that it was built from, to be repaired from."""
_PINS = "accountability_node/_shipped/requirements.txt"
_NEEDS_INTERNET = "This step needs the internet and a clock that is right; check both"
_SITE = f"lib/python3.{sys.version_info.minor}/site-packages"
_COMMAND = "#!{python}\nfrom accountability_node.cli import main\n\nmain()\n"

Command = tuple[str, ...]


class NeedsInternet(TagboardError):
    pass


def without_password(text: str) -> str:
    """The URL of a private repository may hold a token."""
    return re.sub(r"(?<=://)[^/\s]+@", "***@", text)


def own_environment() -> dict[str, str]:
    """With install.sh's PYTHONPATH, another Python would take the wheel for its installed copy."""
    kept = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    return kept | {"DEBIAN_FRONTEND": "noninteractive", "PYTHONUNBUFFERED": "1"}


def run(command: Command, remedy: str = "Its own message is above; put that right") -> None:
    shown = without_password(shlex.join(command))
    print(f"  run    {shown}", flush=True)
    try:
        subprocess.run(command, check=True, umask=0o022, env=own_environment())
    except FileNotFoundError:
        raise TagboardError(f"This machine has no {command[0]}. Use Raspberry Pi OS or Debian.") from None
    except subprocess.CalledProcessError:
        failure = NeedsInternet if remedy == _NEEDS_INTERNET else TagboardError
        raise failure(f"`{shown}` failed. {remedy}, then install again: it is safe to repeat.") from None


def apt_commands(packages: Iterable[str]) -> list[Command]:
    wanted = tuple(packages)
    apt = ("apt-get", "--option=Acquire::http::Timeout=20", "--option=DPkg::Lock::Timeout=120")
    install = (*apt, "install", "--yes", "--no-install-recommends", *wanted)
    # After a power cut in mid-install, apt does nothing until dpkg has finished its work.
    return [("dpkg", "--configure", "--pending"), (*apt, "update"), install] if wanted else []


def require_root() -> None:
    if os.geteuid() != 0:
        raise TagboardError("Installing changes the whole machine. Run the same command with sudo in front.")


def pinned_requirements(wheel: Path) -> bytes:
    if is_whole(wheel):
        with zipfile.ZipFile(wheel) as packed:
            if _PINS in packed.namelist():
                return packed.read(_PINS)
    raise TagboardError(f"{wheel} is damaged, or is not Tagboard's wheel. Copy it again.")


def set_up(
    wheel: Path, prefix: Path = PREFIX, python: str = SYSTEM_PYTHON, libraries: Sequence[Path] = ()
) -> Path:
    """Returns the folder of a whole, flushed version. One that is there already is used, if it is undamaged.

    The internet is needed only for a library that no version has, and no folder in `libraries`.
    """
    pins = read_pins(pinned_requirements(wheel))
    key = hashlib.sha256(wheel.read_bytes() + os.fsencode(Path(python).resolve())).hexdigest()[:12]
    name = f"tagboard-{key}"
    versions = prefix / VERSIONS
    for version in sorted(versions.glob("*")):
        if version.name.startswith(name) and not damage(version):
            return version
        if not (version / MANIFEST).exists() and version.resolve() != (prefix / CURRENT).resolve():
            shutil.rmtree(version)
    version = next(path for n in itertools.count(1) if not (path := versions / f"{name}.{n}").exists())
    try:
        _build(version, wheel, python, pins, [*libraries, prefix / FOLDER])
    except BaseException:
        shutil.rmtree(version, ignore_errors=True)
        raise
    return version


def _build(version: Path, wheel: Path, python: str, pins: list[Pin], folders: list[Path]) -> None:
    """The last of `folders` is this machine's own store of wheels."""
    # lgpio comes from apt: it has no wheel for Python 3.13, where pip picks an empty version 0.0.0.2.
    run((python, "-m", "venv", "--without-pip", "--system-site-packages", str(version)))
    site, own_python, command = version / _SITE, version / "bin" / "python", version / "bin" / "tagboard"
    print(f"  add    {len(pins)} libraries", flush=True)
    known, missing = _adopt_libraries(pins, version)
    if missing := _unpack_libraries(missing, folders, site):
        _pip_wheel(python, folders[-1], "--prefer-binary", *map(str, missing))
        if missing := _unpack_libraries(missing, folders, site):
            raise NeedsInternet(f"pip fetched no wheel of {missing[0]} for this machine. Install again.")
    unpack(wheel, site)
    shutil.copyfile(wheel, version / WHEEL)
    command.write_text(_COMMAND.format(python=own_python), "utf-8")
    command.chmod(0o755)

    print("  compile and check it", flush=True)
    # The services cannot write here, and would otherwise compile every module at every start.
    sources = [str(path) for path in site.rglob("*.py")]
    listed = "\n".join(path for path in sources if not Path(importlib.util.cache_from_source(path)).exists())
    compile_all = (own_python, "-m", "compileall", "-qq", "-i", "-")
    subprocess.run(compile_all, input=os.fsencode(listed), env=own_environment())
    # Listing the commands imports every one of them.
    tried = subprocess.run((command, "--help"), capture_output=True, env=own_environment())
    if tried.returncode:
        raise TagboardError(f"{wheel.name} does not run here ({last_line(tried.stderr)}). Nothing changed.")
    print("  flush  it to the disk", flush=True)
    seal(version, known)


def last_line(output: bytes) -> str:
    return output.decode(errors="replace").strip().rpartition("\n")[2]


def _adopt_libraries(pins: list[Pin], version: Path) -> tuple[dict[Path, str], list[Pin]]:
    """Returns the digests of the files that were taken from other versions, and the pins that none had."""
    known: dict[Path, str] = {}
    missing = list(pins)
    # Release 1.0 kept its one environment in the prefix itself.
    for other in [*(set(version.parent.iterdir()) - {version}), version.parents[1]]:
        records, digests = installed_in(other / _SITE), sealed(other)
        for pin in records.keys() & missing:
            if taken := adopt(records[pin], digests, version / _SITE):
                known |= taken
                missing.remove(pin)
    return known, missing


def _unpack_libraries(pins: list[Pin], folders: list[Path], site: Path) -> list[Pin]:
    """Returns the pins that had no sound wheel. Those that did are stored, for a repair with no internet."""
    here, missing, store = Target(platform.machine(), sys.version_info.minor), list(pins), folders[-1]
    store.mkdir(exist_ok=True)
    for pin, wheel in wheels_in(folders):
        if pin not in missing or not here.fits(wheel):
            continue
        if is_whole(wheel):
            unpack(wheel, site)
            missing.remove(pin)
            if wheel.parent != store:
                shutil.copyfile(wheel, store / wheel.name)
        elif wheel.parent == store:
            wheel.unlink()
    return missing


def _pip_wheel(python: str, folder: Path, *wanted: str) -> None:
    for command in apt_commands([] if importlib.util.find_spec("ensurepip") else ["python3-venv"]):
        run(command, _NEEDS_INTERNET)
    with tempfile.TemporaryDirectory() as scratch:
        run((python, "-m", "venv", scratch), "Install python3-venv with apt")
        pip = (f"{scratch}/bin/python", "-m", "pip", "wheel", "--no-deps", "--disable-pip-version-check")
        run((*pip, "--wheel-dir", str(folder), *wanted), _NEEDS_INTERNET)


def wheel_from(source: str, scratch: Path) -> Path:
    """`source` is a wheel, a checkout or a git URL."""
    if source.endswith(".whl"):
        return Path(source).absolute()
    _pip_wheel(sys.executable, scratch, source if source.startswith("git+") else str(Path(source).absolute()))
    if wheel := next(scratch.glob("tagboard-*.whl"), None):
        return wheel
    raise TagboardError(f"{without_password(source)} is not Tagboard. Check the address.")


def prepare_machine(wheel: Path, libraries: Sequence[Path] = ()) -> Path:
    require_root()
    if sys.maxsize < 2**32:
        raise TagboardError("This is a 32-bit system. Write Raspberry Pi OS Lite (64-bit) to the card.")
    return set_up(wheel, libraries=libraries)
