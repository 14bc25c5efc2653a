"""A virtual cable from the DCC-EX driver to the stand-in, which can be cut in either direction."""

from functools import partial

from stellwerk_hardware.dccex.standin._firmware import Firmware


class Cable:
    def __init__(self, clock):
        self.clock = clock
        self.firmware = Firmware(clock, self._from_station)
        self.listener = None
        self.to_station = self.from_station = True
        self.written = []  # (time, bytes)

    def open(self, listener):
        self.listener = listener
        self.clock.post(listener.opened)

    def write(self, data):
        self.written.append((self.clock.now(), data))
        if self.to_station:
            self.firmware.receive(data)

    def close(self):
        self.listener = None

    def _from_station(self, data):
        if self.listener and self.from_station:
            self.clock.later(0.002, partial(self.listener.received, data))

    def commands(self):
        """What was written since the last call, without heartbeats and status polls."""
        written, self.written = self.written, []
        return [text for _, data in written if (text := data.decode().replace("<#>", "").replace("<s>", ""))]

    def rails(self):
        return [sent.packet for sent in self.firmware.rails.log if sent.powered and sent.packet.kind != "off"]
