"""Files that are never seen half written, nor for an instant with looser permissions."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

SECRET = 0o600
PLAIN = 0o644
_LITTER = (".*", "Thumbs.db", "desktop.ini")


def write_file(path: Path, content: bytes | str, mode: int = SECRET) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(descriptor)
        # A USB stick and a Pi's boot partition are FAT, which has no permissions to set.
        with suppress(OSError):
            Path(draft).chmod(mode)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def files_in(folder: Path, pattern: str = "*") -> list[Path]:
    """Without those that macOS and Windows leave, such as the `._` twin of each file on a USB stick."""
    paths = (path for path in sorted(folder.glob(pattern)) if path.is_file())
    return [path for path in paths if not any(map(path.match, _LITTER))]


def as_yaml(settings: dict[str, Any] | list[Any]) -> str:
    return yaml.safe_dump(settings, sort_keys=False, allow_unicode=True)
