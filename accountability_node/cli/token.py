"""`tagboard token`"""

from typing import Annotated

import segno
import typer

from accountability_node.cli import INSTALLED_CONFIG, ConfigOption
from accountability_node.config.network import WebConfig
from accountability_node.config.node import NodeConfig
from accountability_node.config.yaml_file import ConfigError, read_yaml
from accountability_node.web.addresses import board_urls
from accountability_node.web.tokens import ACCESS, ensure_tokens, read_token, rotate_token, sign_in_link

PURPOSE = {"officer": "Officer (gives every command)", "viewer": "Viewer (only watches)"}


def token(
    config: ConfigOption = INSTALLED_CONFIG,
    rotate: Annotated[
        bool, typer.Option("--rotate", help="Make new tokens, which signs every device out.")
    ] = False,
    viewer: Annotated[
        bool, typer.Option("--viewer", help="Show, or rotate, only the viewer's token.")
    ] = False,
) -> None:
    """Print the links and the QR code that sign a tablet in to the board."""
    settings = read_yaml(config, NodeConfig)
    if settings.web is None and settings.is_rig:
        raise ConfigError(f"{config}: this rig serves no board. Use the post's config, or add a `web` block.")
    web = settings.web or WebConfig.model_validate({})
    wanted = ACCESS[1:] if viewer else ACCESS
    ensure_tokens(settings.data_dir)
    if rotate:
        for access in wanted:
            rotate_token(settings.data_dir, access)
        print("The old links no longer work, and the devices that used them are signed out.")
    urls = board_urls(web)
    tokens = {access: read_token(settings.data_dir, access) for access in wanted}
    segno.make_qr(sign_in_link(urls[0], tokens[wanted[0]])).terminal(compact=True)
    print(f"The code is the {wanted[0]}'s first link.")
    for access, secret in tokens.items():
        print(f"\n{PURPOSE[access]}:", *(sign_in_link(url, secret) for url in urls), sep="\n  ")
    if web.listen.loopback:
        print("\nOnly this machine can open these. For tablets, set `web: listen:` to 0.0.0.0:8080.")
