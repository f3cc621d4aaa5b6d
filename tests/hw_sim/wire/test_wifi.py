import socket
from contextlib import closing, suppress

import pytest

from hw_sim.wire.wifi import Wifi

PUBLISH = b"\x30\x01x"


@pytest.mark.parametrize("upwards", [True, False])
def test_nothing_crosses_once_the_wifi_is_partitioned(upwards):
    with socket.create_server(("127.0.0.1", 0)) as server, closing(Wifi(server.getsockname()[1])) as wifi:
        address = ("127.0.0.1", int(wifi.url.rpartition(":")[2]))
        with socket.create_connection(address) as node, server.accept()[0] as broker:
            sender, receiver = (node, broker) if upwards else (broker, node)
            sender.sendall(PUBLISH)
            assert receiver.recv(10) == PUBLISH
            wifi.fault = "partition"
            with suppress(ConnectionError):
                sender.sendall(PUBLISH)
            assert receiver.recv(10) == b""
