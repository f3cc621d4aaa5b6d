"""Writes the `readers` block into a rig's config, and leaves the rest as it was."""

import codecs
import contextlib
import json
import os
import re
import shutil
import tempfile
from pathlib import Path

from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import ConfigError, read_yaml
from accountability_node.errors import TagboardError
from firmware.config import SIDES, Side


def write_readers(config: Path, bound: dict[Side, str]) -> None:
    """Replaces the `readers` block, and keeps the rest of the file, its encoding and its owner."""
    config = config.resolve()
    before = config.read_bytes()
    encoding = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}.get(before[:2], "utf-8")
    text = with_readers(before.decode(encoding, "surrogateescape"), bound)
    descriptor, name = tempfile.mkstemp(dir=config.parent, prefix=f".{config.name}.")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(text.encode(encoding, "surrogateescape"))
            file.flush()
            os.fsync(descriptor)
        if _read_or_none(draft) != read_yaml(config, NodeConfig).model_copy(update={"readers": bound}):
            block = with_readers("", bound)
            raise TagboardError(f"{config} is laid out in an unusual way. Put this in it by hand:\n{block}")
        shutil.copymode(config, draft)
        with contextlib.suppress(PermissionError):
            os.chown(draft, config.stat().st_uid, config.stat().st_gid)
        draft.replace(config)
    finally:
        draft.unlink(missing_ok=True)


def _read_or_none(path: Path) -> NodeConfig | None:
    try:
        return read_yaml(path, NodeConfig)
    except ConfigError:
        return None


def with_readers(text: str, bound: dict[Side, str]) -> str:
    newline = "\r\n" if "\r\n" in text else "\n"
    block = newline.join(["readers:", *(f"  {side}: {json.dumps(bound[side])}" for side in SIDES), ""])
    # The key's line, and each indented line after it with any blank lines or comments in between.
    old = re.search(
        r"(?m)(?:^|(?<=\ufeff))readers[ \t]*:.*\n?(?:(?:(?:#.*|\r?)\n)*[ \t\u00a0]+\S.*\n?)*", text
    )
    if old:
        return text[: old.start()] + block + text[old.end() :]
    return text + (newline if text and not text.endswith("\n") else "") + block
