"""A whole box on a virtual clock: simulated, or on mock pins and the DCC-EX stand-in. A path gives a journal."""

from hardware.cable import Cable
from stellwerk.journal import Folder
from stellwerk.language import Session, log_lines
from stellwerk.runtime import Box, simulated, wired
from stellwerk_hardware.dccex import DccExBus
from stellwerk_hardware.gpio import GpioBus
from stellwerk_hardware.scheduling import VirtualClock
from support import BSTADT, ROOT, table

TALHEIM = (
    (ROOT / "controller/stellwerk/examples/talheim.yaml")
    .read_text()
    .replace("type: gpio", "type: gpio, pins: mock")
    .replace("type: dccex", "type: dccex, refresh: 0")
)


class Clock(VirtualClock):
    """Its disk can be made to hang."""

    def __init__(self):
        super().__init__()
        self.hung = None

    def offload(self, lane, work):
        if self.hung is None:
            self.post(work)
        else:
            self.hung.append(work)

    def hang(self):
        self.hung = []

    def recover(self):
        hung, self.hung = self.hung, None
        for work in hung:
            self.post(work)


class Simulated:
    def __init__(self, path, text=BSTADT, timetable=""):
        self.table, self.clock = table(text, timetable), Clock()
        self.folder = Folder(path, text, self.table, simulated=True)
        self._start(simulated(self.table.layout, self.clock))

    def _start(self, channels):
        self.layout, self.log = self.table.layout, []
        self.box = Box(self.table, channels, self.clock, self.folder)
        self.box.listeners.append(lambda _, outcome: self.log.extend(log_lines(outcome, "en")))
        self.session = Session(self.box)
        self.box.start()
        self.clock.advance()

    def __call__(self, script):
        for line in script.split(";"):
            reply = self.session.execute(line)
            assert reply.ok, f"{line}: {reply.reason}"
            self.clock.advance(reply.wait)
        return self

    def refusal(self, line):
        return self.session.execute(f"refused {line}").text

    def faults(self):
        return "\n".join(fault.render() for fault in self.box.kernel.state.all_faults().values())

    def kill(self):
        """Its clock is never advanced again."""
        self.folder.store.close()
        self.folder.close()


class Rig(Simulated):
    def __init__(self, pins, text=TALHEIM, path=None, occupied=()):
        self.table, self.clock, self.pin = table(text), Clock(), pins.pin
        self.folder = path and Folder(path, text, self.table, simulated=False)
        self.cable, layout = Cable(self.clock), self.table.layout
        buses = {
            "dcc": DccExBus(layout.buses["dcc"], self.clock, self.cable),
            "gpio": GpioBus(layout.buses["gpio"], self.clock),
        }
        self._start(wired(layout, buses, path and self.folder.memory.get("commanded")))
        for name in layout.sections:
            self.occupy(name, name in occupied)
        self("wait 10s")
        self.start_up = self.cable.commands()

    def occupy(self, section, occupied=True):
        pin = self.pin(self.layout.sections[section].detector.spec.pin)
        (pin.drive_high if occupied else pin.drive_low)()

    def drive(self, sections):
        behind = None
        for section in sections.split():
            self.occupy(section)
            self("wait 1s")
            if behind:
                self.occupy(behind, False)
            self("wait 2s")
            behind = section
        return self
