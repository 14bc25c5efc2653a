"""Messages as bytes: a length and a pickle. The link is a socket pair that only the box and its child hold."""

import io
import pickle
from collections.abc import Iterator
from types import MappingProxyType
from typing import Any, ClassVar

_HEAD = 4


def _read_only(mapping: dict[Any, Any]) -> MappingProxyType[Any, Any]:
    return MappingProxyType(mapping)


class _Pickler(pickle.Pickler):
    dispatch_table: ClassVar[Any] = {MappingProxyType: lambda proxy: (_read_only, (dict(proxy),))}  # type: ignore[misc]


def frame(message: object) -> bytes:
    _Pickler(body := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(message)
    return body.tell().to_bytes(_HEAD) + body.getbuffer()


class Frames:
    def __init__(self) -> None:
        self._unread = bytearray()

    def feed(self, data: bytes) -> Iterator[Any]:
        """The messages that are whole now."""
        unread = self._unread
        unread += data
        while len(unread) >= (end := _HEAD + int.from_bytes(unread[:_HEAD])):
            message = pickle.loads(unread[_HEAD:end])
            del unread[:end]
            yield message
