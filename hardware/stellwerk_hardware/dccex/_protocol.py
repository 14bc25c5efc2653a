"""The DCC-EX wire format, as CommandStation-EX 5.6.0 speaks it. Bytes in, frozen replies out, no I/O."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from stellwerk_hardware.channels import DCC_ADDRESSES, DCC_ASPECTS, DCCEX_PINS

LONGEST_FRAME = 2048

PING = b"<#>"
STATUS = b"<s>"
HALT = b"<!>"  # sets every loco's speed to stop
HOLD = b"<!P>"
LET_GO = b"<!R>"  # locos resume their set speeds at once, so HALT must come first


def _checked(number: int, allowed: range) -> int:
    """The firmware wraps numbers that are too large, and would work some other address."""
    if number not in allowed:
        raise ValueError(f"{number} is not in {allowed}")
    return number


def basic(address: int, bit: int) -> bytes:
    if _checked(address, DCC_ADDRESSES) < 1:  # the linear form refuses 0
        return b"<a 0 %d %d>" % (address + 3, _checked(bit, range(2)))
    return b"<a %d %d>" % (address, _checked(bit, range(2)))


def extended(address: int, aspect: int) -> bytes:
    return b"<A %d %d>" % (_checked(address, DCC_ADDRESSES), _checked(aspect, DCC_ASPECTS))


def set_pin(pin: int, high: bool) -> bytes:
    return b"<z %d>" % (_checked(pin, DCCEX_PINS) * (1 if high else -1))


def define_sensor(pin: int, pull_up: bool) -> bytes:
    """A sensor's id is its pin."""
    return b"<S %d %d %d>" % (_checked(pin, DCCEX_PINS), pin, pull_up)


def describe_turnout(number: int) -> bytes:
    return b"<T %d X>" % _checked(number, range(65536))


def power(on: bool) -> bytes:
    return b"<1 MAIN>" if on else b"<0 MAIN>"


class Word(Enum):
    PONG = auto()
    REJECTED = auto()
    BOOTING = auto()
    IDENTITY = auto()
    READY = auto()
    HOST_LOST = auto()


@dataclass(frozen=True, slots=True)
class Level:
    sensor: int
    high: bool


@dataclass(frozen=True, slots=True)
class Power:
    track: str | None  # None for all tracks
    on: bool


@dataclass(frozen=True, slots=True)
class Overload:
    track: str
    present: bool


@dataclass(frozen=True, slots=True)
class Turnout:
    """A turnout that someone has defined in the station. We define none."""

    number: int
    thrown: bool


@dataclass(frozen=True, slots=True)
class TurnoutAddress:
    number: int
    address: int


News = Level | Power | Overload | Turnout | TurnoutAddress
Reply = Word | News

# A diagnostic may hold '>' and line ends, so only '*>' ends it. No other reply holds '<' or a line end.
_FRAME = re.compile(rb"<\*.*?\*>|<(?!\*)[^<>\n]*>", re.DOTALL)
_UNFINISHED = re.compile(rb"<\*.*|<[^<>\n]*\Z", re.DOTALL)
_LEVEL = re.compile(rb"<([Qq]) (\d{1,5})>")  # with three numbers it would be a definition
_LEVEL_ALONE = re.compile(_LEVEL.pattern + rb"\s*")


class Parser:
    def __init__(self) -> None:
        self._buffer = b""

    def feed(self, data: bytes) -> list[Reply]:
        if not self._buffer and (found := _LEVEL_ALONE.fullmatch(data)):  # the short way, for a stop may be waiting
            return [Level(int(found[2]), found[1] == b"q")]
        self._buffer += data
        return [reply for frame in self._frames() if (reply := _interpret(frame))]

    def _frames(self) -> Iterator[bytes]:
        buffer, start = self._buffer, 0
        while (start := buffer.find(b"<", start)) >= 0:
            if frame := _FRAME.match(buffer, start, start + LONGEST_FRAME):
                yield frame[0]
                start = frame.end()
            elif len(buffer) - start < LONGEST_FRAME and _UNFINISHED.match(buffer, start):
                break
            else:
                start += 1
        self._buffer = buffer[start:] if start >= 0 else b""


def _interpret(frame: bytes) -> Reply | None:
    if found := _LEVEL.fullmatch(frame):
        return Level(int(found[2]), high=found[1] == b"q")
    if re.fullmatch(rb"<# \d+>", frame):
        return Word.PONG
    if found := re.fullmatch(rb"<p([01])(?: ([A-H]))?>", frame):
        return Power(found[2].decode() if found[2] else None, on=found[1] == b"1")
    if found := re.match(rb"<\* TRACK ([A-H]) (POWER OVERLOAD|FAULT PIN detected|NORMAL)", frame):
        return Overload(found[1].decode(), present=found[2] != b"NORMAL")
    if found := re.fullmatch(rb"<H (\d{1,4}|[0-2]\d{4}) ([01])>", frame):
        return Turnout(int(found[1]), found[2] == b"1")
    if found := re.fullmatch(rb"<H (\d{1,5}) DCC (\d{1,3}) ([0-3]) [01]>", frame):
        return TurnoutAddress(int(found[1]), (int(found[2]) - 1) * 4 + int(found[3]) + 1)
    if frame.startswith(b"<*") and b"<* License GPLv3" in frame:
        return Word.BOOTING
    if frame.startswith(b"<iDCC-EX"):
        return Word.IDENTITY
    return {b"<X>": Word.REJECTED, b'<@ 0 3 "Ready">': Word.READY, b"<U HOSTLOST>": Word.HOST_LOST}.get(frame)
