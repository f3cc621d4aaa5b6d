"""`tagboard post`"""

import logging

from accountability_node.cli import ConfigOption
from accountability_node.config.network import WebConfig
from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import ConfigError, read_yaml
from accountability_node.station import Station, serve_until_stopped

log = logging.getLogger(__name__)


def post(config: ConfigOption) -> None:
    """Run a command post: its journal, the web board, and a broker if none is named."""
    settings = read_yaml(config, NodeConfig)
    if settings.readers is not None or settings.is_rig:
        raise ConfigError(f"{config}: has readers or a rig's role. Run it with `tagboard rig`.")
    settings = settings.model_copy(update={"web": settings.web or WebConfig.model_validate({})})
    with Station(settings, settings.role or "post") as station:
        log.info(
            "The board is at %s. For a sign-in link, run: tagboard token --config %s", station.web_url, config
        )
        serve_until_stopped(lambda: station.alive)
