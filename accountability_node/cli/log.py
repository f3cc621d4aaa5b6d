"""`tagboard log`"""

from typing import Annotated

import typer

from accountability_node.cli import ConfigOption
from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import read_yaml
from accountability_node.incident.rules.scene import Scene
from accountability_node.incident.state.lifecycle import NO_INCIDENT
from accountability_node.incident.views.narration import narrate
from accountability_node.journal.database import FILE_NAME
from accountability_node.journal.history import History
from accountability_node.node.node import read_profile
from accountability_node.reports.local_time import local, zone_named


def log(
    config: ConfigOption,
    as_json: Annotated[
        bool, typer.Option("--json", help="Every stored event, one JSON object a line.")
    ] = False,
) -> None:
    """Print the latest incident's log, or the whole journal as JSON. The node may be running."""
    settings = read_yaml(config, NodeConfig)
    if not (settings.data_dir / FILE_NAME).exists():
        typer.echo(f"No events: this node has not yet run in {settings.data_dir}.", err=True)
        return
    with History(settings.data_dir, settings.department) as history:
        if as_json:
            for line in history.lines():
                print(line)
            return
        ledger, incident = history.load() if history.incidents() else (history.live(), None)
    scene = Scene(ledger, incident or NO_INCIDENT, read_profile(settings), 0)
    zone = zone_named(settings.timezone)
    for event in ledger.log(incident):
        author = ": ".join(part for part in (event.body.by, event.body.reason) if part)
        text = narrate(scene, event) + (f" ({author})" if author else "")
        printable = "".join(each if each.isprintable() else " " for each in text)
        mark = "~" if ledger.approximate(event) else " "
        print(f"{mark}{local(ledger.time(event), zone):%F %T %Z}  {printable}")
