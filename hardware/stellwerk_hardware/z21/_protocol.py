"""The Z21's LAN records. Bytes in, frozen replies out, no I/O."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import reduce
from operator import xor
from typing import NamedTuple

from stellwerk_hardware.channels import DCC_ADDRESSES, DCC_ASPECTS, Z21_ADDRESSES, Z21_SOURCES

_RBUS, _LOCONET, _CAN = (Z21_SOURCES[name] for name in ("rbus", "loconet", "can"))
_ALWAYS = 0x00000101  # power, accessories and the system state
_SUBSCRIPTIONS = {_RBUS: 0x00000002, _LOCONET: 0x08000000, _CAN: 0x00080000}
_GROUP = 80  # R-Bus inputs in one report


def _record(kind: int, *data: int) -> bytes:
    return bytes((len(data) + 4, 0, kind, 0, *data))


def _xbus(*data: int) -> bytes:
    return _record(0x40, *data, reduce(xor, data))


ASK_LOCK = _record(0x18)
ASK_MASK = _record(0x51)
ASK_TRACK = _record(0x85)
ASK_CAN = _record(0xC4, 0x00, 0x00, 0xD0)
ASK_LOCONET = _record(0xA4, 0x80, 0, 0) + _record(0xA4, 0x81, 0xF8, 0x03)  # Digitrax's way, and Uhlenbrock's
SIGN_OFF = _record(0x30)
POWER_OFF = _xbus(0x21, 0x80)
POWER_ON = _xbus(0x21, 0x81)  # also ends an emergency stop
STOP = _xbus(0x80)


class Output(NamedTuple):
    address: int
    extended: bool = False


def _raw(output: Output) -> tuple[int, int]:
    if output.address not in (DCC_ADDRESSES if output.extended else Z21_ADDRESSES):
        raise ValueError(f"a Z21 cannot reach {output}")
    return divmod(output.address + (3 if output.extended else -1), 256)


def basic(address: int, bit: int, on: bool) -> bytes:
    """Not in queue mode: the station repeats an on until it gets the off, and takes one at a time."""
    return _xbus(0x53, *_raw(Output(address)), 0x80 | on << 3 | bool(bit))


def extended(address: int, aspect: int) -> bytes:
    if aspect not in DCC_ASPECTS:
        raise ValueError(f"{aspect} is not in {DCC_ASPECTS}")
    return _xbus(0x54, *_raw(Output(address, True)), aspect, 0)


def ask(output: Output) -> bytes:
    return _xbus(0x44, *_raw(output), 0) if output.extended else _xbus(0x43, *_raw(output))


def rbus_group(pin: int) -> int:
    return (pin - _RBUS.pins.start) // _GROUP


def ask_rbus(group: int) -> bytes:
    return _record(0x81, group)


def mask_for(pins: set[int]) -> int:
    return _ALWAYS | sum(flag for source, flag in _SUBSCRIPTIONS.items() if any(pin in source.pins for pin in pins))


def subscribe(mask: int) -> bytes:
    return _record(0x50, *mask.to_bytes(4, "little"))


class Track(Enum):
    RUNNING = auto()
    STOPPED = auto()  # an emergency stop; the rails keep their power
    OFF = auto()
    OVERLOAD = auto()
    PROGRAMMING = auto()


@dataclass(frozen=True, slots=True)
class Mask:
    flags: int


@dataclass(frozen=True, slots=True)
class Lock:
    locked: bool


@dataclass(frozen=True, slots=True)
class Memory:
    """The last command that the station had for an output, from anyone. It says nothing of where a point lies."""

    output: Output
    value: int | None


@dataclass(frozen=True, slots=True)
class Levels:
    first: int  # a pin
    high: tuple[bool | None, ...]
    group: int | None = None  # of the R-Bus


Reply = Track | Mask | Lock | Memory | Levels
_BROADCASTS = {0x00: Track.OFF, 0x01: Track.RUNNING, 0x02: Track.PROGRAMMING, 0x08: Track.OVERLOAD}


def parse(datagram: bytes) -> Iterator[Reply]:
    """A record that is damaged or not known is passed over."""
    while 4 <= (length := int.from_bytes(datagram[:2], "little")) <= len(datagram):
        if reply := _interpret(int.from_bytes(datagram[2:4], "little"), datagram[4:length]):
            yield reply
        datagram = datagram[length:]


def _interpret(kind: int, data: bytes) -> Reply | None:
    match kind, *data:
        case 0x40, _, *_ if reduce(xor, data) == 0:
            return _interpret_xbus(data[:-1])
        case 0x18, code:
            return Lock(code == 1)
        case 0x51, _, _, _, _:
            return Mask(int.from_bytes(data, "little"))
        case 0x84, *_ if len(data) >= 16:
            return _track(data[12], data[13])
        case 0x80, (0 | 1) as group, *modules if len(modules) == 10:
            bits = tuple(bool(module >> bit & 1) for module in modules for bit in range(8))
            return Levels(_RBUS.pins[group * _GROUP], bits, group)
        case 0xA4, 0x01, low, high, (0 | 1) as state if (index := high << 8 | low) < len(_LOCONET.pins):
            return Levels(_LOCONET.pins[index], (bool(state),))
        case 0xC4, _, _, module, 0, port, 0x01, _, state, _, _ if port < 8:
            # A clear section that has no voltage may hold anything.
            return Levels(_CAN.pin(module, port + 1), (True if state & 0x10 else False if state & 0x01 else None,))
    return None


def _interpret_xbus(data: bytes) -> Reply | None:
    match tuple(data):
        case 0x43, high, low, state:
            return Memory(Output((high << 8 | low) + 1), {1: 0, 2: 1}.get(state))
        case 0x44, high, low, aspect, status:
            return Memory(Output((high << 8 | low) - 3, True), None if status else aspect)
        case 0x61, what:
            return _BROADCASTS.get(what)
        case 0x81, 0x00:
            return Track.STOPPED
    return None


def _track(state: int, more: int) -> Track:
    if state & 0x04 or more & 0x0D:  # a short here or at a booster, or too hot
        return Track.OVERLOAD
    if state & 0x20:
        return Track.PROGRAMMING
    if state & 0x02 or more & 0x02:  # off, or the supply is too low
        return Track.OFF
    return Track.STOPPED if state & 0x01 else Track.RUNNING
