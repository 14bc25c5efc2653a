"""The conversation with one MCP23017 (IOCON.BANK = 0). Every method blocks, and raises OSError if the chip is gone."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

# Each register of port A is followed by port B's.
IODIR, IPOL, GPINTEN, DEFVAL, INTCON, IOCON, GPPU, INTF, INTCAP, GPIO, OLAT = range(0x00, 0x16, 2)
_MODE = 0x44  # MIRROR and ODR: one open-drain interrupt line for both ports


class I2c(Protocol):
    def read_i2c_block_data(self, address: int, register: int, length: int, /) -> list[int]: ...

    def write_i2c_block_data(self, address: int, register: int, data: Sequence[int], /) -> None: ...

    def close(self) -> None: ...


class PinSetup(NamedTuple):
    """Bit masks."""

    inputs: int = 0
    outputs: int = 0
    pull_ups: int = 0


class WasReset(OSError):
    """The chip answers, but has forgotten its set-up, as after a dip in its supply."""


class Chip:
    def __init__(self, open_bus: Callable[[], I2c], address: int) -> None:
        self._open_bus = open_bus
        self._address = address
        self._bus: I2c | None = None
        self._latched: int | None = None  # None until it is set up

    def exchange(self, plan: PinSetup, latch: int) -> list[int]:
        """Write the outputs and read the pins: as they were when one changed, if one did, and as they are."""
        try:
            if self._latched is None:
                self._set_up(plan, latch)
            if latch != self._latched:
                self._write(OLAT, latch)
            self._latched = latch
            assert self._bus
            # One read from IODIR to GPIO shows the set-up and the levels, and clears the interrupt.
            data = self._bus.read_i2c_block_data(self._address, IODIR, GPIO + 2)
            words = {register: data[register] | data[register + 1] << 8 for register in range(0, len(data), 2)}
            if words[IODIR] != 0xFFFF & ~plan.outputs or data[IOCON] != _MODE or words[GPPU] != plan.pull_ups:
                raise WasReset("it has lost its set-up")
        except OSError:
            self.close()
            raise
        caught = words[GPIO] & ~words[INTF] | words[INTCAP] & words[INTF]
        return list(dict.fromkeys((caught, words[GPIO])))

    def close(self) -> None:
        bus, self._bus, self._latched = self._bus, None, None
        if bus:
            bus.close()

    def _set_up(self, plan: PinSetup, latch: int) -> None:
        """The latch is written before any pin becomes an output, so none blips."""
        self._bus = self._open_bus()
        self._write(IOCON, _MODE << 8 | _MODE)
        for register, value in (OLAT, latch), (IPOL, 0), (GPPU, plan.pull_ups), (IODIR, 0xFFFF & ~plan.outputs):
            self._write(register, value)
        self._write(INTCON, 0)
        self._write(GPINTEN, plan.inputs)
        self._bus.read_i2c_block_data(self._address, GPIO, 2)  # forget whatever was caught before
        self._latched = latch

    def _write(self, register: int, value: int) -> None:
        assert self._bus
        self._bus.write_i2c_block_data(self._address, register, [value & 0xFF, value >> 8])
