"""`tagboard verify`"""

from accountability_node.cli import ConfigOption
from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import read_yaml
from accountability_node.errors import TagboardError
from accountability_node.journal import verify as chains
from accountability_node.journal.history import History


def verify(config: ConfigOption) -> None:
    """Check every stream's hash chain, and name the first changed or missing event."""
    settings = read_yaml(config, NodeConfig)
    with History(settings.data_dir, settings.department) as history:
        checks = chains.verify(history, partial=settings.is_rig)
    for check in checks:
        print(f"{check.node}, stream {check.stream}: {check.events} events, {check.first} to {check.last}")
        if check.forked:
            print("  two copies of one card wrote to this stream; both branches are kept")
        print(f"  BROKEN: {check.problem}" if check.problem else f"  whole; final hash {check.final_hash}")
    if broken := [check for check in checks if check.problem]:
        raise TagboardError(
            f"{broken[0].node}: {broken[0].problem}. Keep this journal as it is, and compare it with "
            "a backup or with another node's."
        )
