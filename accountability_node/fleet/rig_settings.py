"""Checks `rig_settings` as a rig would, while the mistake is still on the laptop."""

from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, create_model, model_validator

from accountability_node.config.node import NodeConfig, shipped_profiles
from accountability_node.config.yaml_file import read_yaml

_OWN = "differs from rig to rig. Set it in that rig's bundles/NODE/node.yaml"
_SET_ELSEWHERE = {
    **dict.fromkeys(("node", "name", "role", "check_in"), _OWN),
    **dict.fromkeys(("department", "data_dir", "tls"), "is set by `tagboard init`, and cannot be changed"),
    "sop": "is the whole department's. Set it at the top of this file, with no indent",
    "roster": "is the whole department's. Use `tagboard fleet refresh --roster FILE`",
    "mutual_aid": "follows from `tagboard fleet trust`",
}


class _AsOnARig(BaseModel):
    @model_validator(mode="before")
    @classmethod
    def _with_what_a_bundle_has(cls, given: dict[str, Any]) -> dict[str, Any]:
        for key in given.keys() & _SET_ELSEWHERE:
            raise ValueError(f"{key} {_SET_ELSEWHERE[key]}")
        bundle = {"department": "any", "node": "any", "data_dir": ".", "sop": next(iter(shipped_profiles()))}
        bundle_keys = {
            "tls": dict.fromkeys(("ca", "cert", "key"), "."),
            "pins": "default",
            "display": "default",
        }
        return {key: value for key, value in (bundle | bundle_keys | given).items() if value is not None}


def rig_model() -> type[NodeConfig]:
    """The firmware, which this package may not import, knows the pins, readers and display."""
    points = entry_points(group="tagboard.settings", name="rig")
    return next((point.load() for point in points), NodeConfig)


def check_rig_settings(record: Path) -> None:
    """An error names the line."""
    rig = create_model("Rig", __base__=(_AsOnARig, rig_model()))
    read_yaml(record, create_model("Record", __config__=ConfigDict(extra="ignore"), rig_settings=(rig, ...)))
