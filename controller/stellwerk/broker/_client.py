"""The connection to the broker. paho has a thread of its own, which only posts to the scheduler."""

import contextlib
import re
import secrets
import socket
import ssl
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from stellwerk.layout import Broker
from stellwerk.layout.source import Unreadable, read_text
from stellwerk.text import Message as M
from stellwerk_hardware.channels import HardwareError
from stellwerk_hardware.scheduling import Scheduler

KEEP_ALIVE = 5
LARGEST_PACKET = 65536
_NO_BROKER = M("the broker at {where} cannot be reached ({why})", "der Broker {where} ist nicht erreichbar ({why})")

Receiver = Callable[[bytes, bool], None]  # the payload, and whether it was retained


def level(name: str) -> str:
    """A name as one level of a topic."""
    return re.sub(r"[%/+#$\s]", lambda it: "".join(f"%{byte:02X}" for byte in it[0].encode()), name)


class Connection(Protocol):
    def subscribe(self, topic: str, receiver: Receiver) -> None:
        """Before `start`. Topics are without the prefix."""

    def start(self, changed: Callable[[M | None], None]) -> None:
        """`changed` hears what is wrong, or None each time the connection is made."""

    def publish(self, topic: str, payload: str, retain: bool = False) -> None:
        """Without a connection it is dropped."""

    def close(self) -> None: ...


class PahoConnection:
    """Raises HardwareError for a file that cannot be used."""

    def __init__(self, broker: Broker, box: str, folder: Path, scheduler: Scheduler) -> None:
        from paho.mqtt import client as paho
        from paho.mqtt.enums import CallbackAPIVersion

        self._broker = broker
        self._scheduler = scheduler
        self._receivers: dict[str, Receiver] = {}
        self._status = f"{broker.prefix}/{level(box)}/status"
        self._changed: Callable[[M | None], None] = lambda _: None
        self._refused = False
        self._client = client = paho.Client(CallbackAPIVersion.VERSION2, f"stellwerk-{secrets.token_hex(6)}")
        try:
            password = broker.password_file and read_text(str(folder / broker.password_file)).strip()
            if broker.tls:
                client.tls_set_context(ssl.create_default_context(cafile=broker.ca_file and folder / broker.ca_file))
        except Unreadable as error:
            raise HardwareError(f"{error}; check 'password_file' under 'mqtt'") from error
        except (OSError, ValueError) as error:
            raise HardwareError(f"{broker.ca_file} cannot be used ({error}); check 'ca_file' under 'mqtt'") from error
        client.username_pw_set(broker.username, password)
        client.will_set(self._status, "offline", retain=True)
        client.reconnect_delay_set(1, 2)
        client.on_connect, client.on_message = self._connected, self._message
        client.on_disconnect, client.on_connect_fail = self._disconnected, self._failed

    def subscribe(self, topic: str, receiver: Receiver) -> None:
        self._receivers[f"{self._broker.prefix}/{topic}"] = receiver

    def start(self, changed: Callable[[M | None], None]) -> None:
        self._changed = changed
        self._client.connect_async(self._broker.host, self._broker.port, KEEP_ALIVE)
        self._client.loop_start()

    def publish(self, topic: str, payload: str, retain: bool = False) -> None:
        self._client.publish(f"{self._broker.prefix}/{topic}", payload, retain=retain)

    def close(self) -> None:
        self._changed = lambda _: None
        self._client.publish(self._status, "offline", retain=True)
        self._client.disconnect()

    def _connected(self, _client: object, _data: object, _flags: object, reason: Any, _properties: object) -> None:
        self._refused = reason.is_failure
        if self._refused:
            return self._trouble(f"{reason}; check 'username' and 'password_file'")
        if isinstance(connected := self._client.socket(), socket.socket):
            connected.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for topic in self._receivers:
            self._client.subscribe(topic)
        self._client.publish(self._status, "online", retain=True)
        return self._scheduler.post(lambda: self._changed(None))

    def _disconnected(self, *_: object) -> None:
        if not self._refused:
            self._trouble("the connection has ended")

    def _failed(self, *_: object) -> None:
        error = sys.exception()
        self._trouble(getattr(error, "verify_message", None) or getattr(error, "strerror", None) or "no answer")

    def _trouble(self, why: str) -> None:
        trouble = _NO_BROKER(where=f"{self._broker.host}:{self._broker.port}", why=why)
        self._scheduler.post(lambda: self._changed(trouble))

    def _message(self, _client: object, _data: object, message: Any) -> None:
        with contextlib.suppress(UnicodeError):
            if len(message.payload) <= LARGEST_PACKET and (receiver := self._receivers.get(message.topic)):
                self._scheduler.post(partial(receiver, message.payload, message.retain))
