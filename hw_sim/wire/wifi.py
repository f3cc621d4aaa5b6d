"""The Wi-Fi between one node and its broker: a loopback relay that can mistreat MQTT packets."""

import select
import socket
import threading
from contextlib import suppress
from typing import Literal

WifiFault = Literal["partition", "half_open", "deaf", "unheard", "duplicates", "reordering"]

_PUBLISH = 3
_LOOK_S = 0.1


def split_packets(data: bytes) -> tuple[list[bytes], bytes]:
    """The whole packets at the start of `data`, and the rest."""
    packets: list[bytes] = []
    while True:
        end = next((index for index in range(1, min(len(data), 5)) if data[index] < 0x80), None)
        if end is None:
            return packets, data
        size = end + 1 + sum((byte & 0x7F) << 7 * place for place, byte in enumerate(data[1 : end + 1]))
        if len(data) < size:
            return packets, data
        packets.append(data[:size])
        data = data[size:]


class Wifi:
    """`deaf` loses what the broker publishes to the node, and `unheard` what the node publishes."""

    def __init__(self, broker_port: int) -> None:
        self.fault: WifiFault | None = None
        self._broker_port = broker_port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"mqtt://127.0.0.1:{self._listener.getsockname()[1]}"
        self._closed = False
        self._thread = threading.Thread(target=self._accept, name="wifi", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed = True
        self._thread.join()
        self._listener.close()

    def _accept(self) -> None:
        while not self._closed:
            if select.select([self._listener], [], [], _LOOK_S)[0]:
                threading.Thread(target=self._serve, args=(self._listener.accept()[0],), daemon=True).start()

    def _serve(self, node: socket.socket) -> None:
        with node, suppress(OSError), socket.create_connection(("127.0.0.1", self._broker_port)) as broker:
            for end in (node, broker):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._relay(node, broker)

    def _relay(self, node: socket.socket, broker: socket.socket) -> None:
        other = {node: broker, broker: node}
        unfinished = {node: b"", broker: b""}
        held = {node: b"", broker: b""}
        dead = False
        while not self._closed:
            # A half-open socket stays dead when the Wi-Fi returns. Only a new connection works.
            dead |= self.fault == "half_open"
            ready = select.select([node] if dead else [node, broker], [], [], _LOOK_S)[0]
            if self.fault == "partition":
                return
            for source in ready:
                if not (data := source.recv(65536)):
                    return
                packets, unfinished[source] = split_packets(unfinished[source] + data)
                for packet in () if dead or self.fault == "half_open" else packets:
                    publish = packet[0] >> 4 == _PUBLISH
                    if publish and self.fault == ("unheard" if source is node else "deaf"):
                        continue
                    if publish and self.fault == "reordering" and not held[source]:
                        held[source] = packet
                        continue
                    copies = 2 if publish and self.fault == "duplicates" else 1
                    other[source].sendall(packet * copies + held[source])
                    held[source] = b""
            for source in () if ready or dead else (node, broker):
                other[source].sendall(held[source])
                held[source] = b""
