"""Frames on USB or RS-485. Nothing here waits for the other end."""

import sys
from binascii import crc32

import machine
import uselect
from utime import sleep_us

LONGEST = 100
_END, _START = 10, ord(">")


def _parse(frame: bytes) -> "tuple[str, list[int]] | None":
    body = frame[:-9]
    if frame[-9:] != ("*%08x" % crc32(body)).encode():  # noqa: UP031
        return None
    try:
        words = body.decode().split()
        numbers = [int(word) for word in words[1:]]
    except ValueError:
        return None
    return (words[0][1:], numbers) if len(numbers) >= 3 and min(numbers) >= 0 else None


class _Line:
    def __init__(self) -> None:
        self._frame = bytearray()

    def receive(self) -> "tuple[str, list[int]] | None":
        """A verb and its numbers. It takes few bytes at a time, so that a flood cannot hold up a coil's end."""
        for _ in range(LONGEST):
            byte = self._read()
            if not byte:
                break
            if byte[0] == _START:
                self._frame = bytearray(byte)
            elif byte[0] == _END and self._frame:
                frame, self._frame = bytes(self._frame), bytearray()
                return _parse(frame)
            elif 0 < len(self._frame) < LONGEST:
                self._frame.append(byte[0])
        return None

    def send(self, verb: str, numbers: "list[int]") -> None:
        body = ("<" + verb + " " + " ".join([str(number) for number in numbers])).encode()
        self._write(body + ("*%08x\n" % crc32(body)).encode())  # noqa: UP031

    def _read(self) -> "bytes | None":
        raise NotImplementedError

    def _write(self, data: bytes) -> None:
        raise NotImplementedError


class Usb(_Line):
    def __init__(self) -> None:
        super().__init__()
        self._readable, self._writable = uselect.poll(), uselect.poll()
        self._readable.register(sys.stdin, uselect.POLLIN)
        self._writable.register(sys.stdout, uselect.POLLOUT)

    def _read(self) -> "bytes | None":
        return sys.stdin.buffer.read(1) if self._readable.poll(0) else None

    def _write(self, data: bytes) -> None:
        """Byte by byte: with a buffer that is nearly full, a longer write would wait for half a second."""
        for index in range(len(data)):
            if not self._writable.poll(0):
                return
            sys.stdout.buffer.write(data[index : index + 1])


class Rs485(_Line):
    def __init__(self) -> None:
        super().__init__()
        self._talking = machine.Pin(2, machine.Pin.OUT, value=0)
        self._uart = machine.UART(0, baudrate=115200, tx=machine.Pin(0), rx=machine.Pin(1), rxbuf=1024)

    def _read(self) -> "bytes | None":
        byte: bytes | None = self._uart.read(1) if self._uart.any() else None
        return byte

    def _write(self, data: bytes) -> None:
        sleep_us(500)  # for the other end to let go of the cable
        self._talking.value(1)
        self._uart.write(data)
        self._uart.flush()
        sleep_us(150)  # the last byte may still be going out
        self._talking.value(0)
