"""Changes one setting in a YAML file that a person may have typed, and leaves the rest as they typed it."""

import json
import textwrap
from collections.abc import Mapping
from typing import Any

import yaml

from accountability_node.fleet.disk import as_yaml


def with_settings(text: str, changes: Mapping[str, Any]) -> str | None:
    """`changes` are top-level keys. None if the file's layout does not allow it."""
    try:
        wanted = {**(yaml.safe_load(text) or {}), **changes}
        for key, value in changes.items():
            text = _with_setting(text if text.endswith("\n") else f"{text}\n", key, value)
        return text if yaml.safe_load(text) == wanted else None
    except yaml.YAMLError:
        return None


def _with_setting(text: str, key: str, value: Any) -> str:
    tree = yaml.compose(text, yaml.SafeLoader)
    pairs = tree.value if isinstance(tree, yaml.MappingNode) else []
    written = textwrap.indent(as_yaml({key: value}), " " * (pairs[0][0].start_mark.column if pairs else 0))
    name, node = next((pair for pair in pairs if pair[0].value == key), (None, None))
    if name is None or node is None:
        return text + written
    had = yaml.safe_load(text)[key]
    if had == value:
        return text
    if had and value and isinstance(node, yaml.SequenceNode):
        return _with_items(text, node, had, value)
    return text[: name.start_mark.index] + written.strip() + text[_end(node) :]


def _with_items(text: str, sequence: yaml.SequenceNode, had: list[Any], wanted: list[Any]) -> str:
    kept, dropped, added = [], [], list(wanted)
    for item, value in zip(sequence.value, had, strict=True):
        if added and added[0] == value:
            kept.append(text[item.start_mark.index : _end(item)])
            del added[0]
        else:
            dropped.append(item)
    if sequence.flow_style:
        items = ", ".join([*kept, *(json.dumps(value, ensure_ascii=False) for value in added)])
        return f"{text[: sequence.start_mark.index]}[{items}]{text[_end(sequence) :]}"
    end = _end_of_line(text, sequence)
    lines = textwrap.indent(as_yaml(added), " " * sequence.start_mark.column) if added else ""
    text = text[:end] + lines + text[end:]
    for item in reversed(dropped):
        text = text[: text.rfind("\n", 0, item.start_mark.index) + 1] + text[_end_of_line(text, item) :]
    return text


def _end(node: yaml.Node) -> int:
    """By its own mark, a block would take in the comments that follow it."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        return _end(node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1])
    return int(node.end_mark.index)


def _end_of_line(text: str, node: yaml.Node) -> int:
    return text.index("\n", _end(node) - 1) + 1
