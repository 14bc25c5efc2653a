"""The inputs that the station relays. A report can be lost, so each kind is asked for again and again."""

from collections.abc import Callable

from stellwerk_hardware.channels import Chatter, HardwareError, Input, ReportedInput, specs
from stellwerk_hardware.scheduling import Scheduler
from stellwerk_hardware.z21 import _protocol as wire

_POLLS = {"can": (wire.ASK_CAN, 1.0), "loconet": (wire.ASK_LOCONET, 5.0)}
CAN_SILENCE = 4.0  # many LocoNet detectors answer no question, so theirs means nothing


class Detectors:
    def __init__(self, scheduler: Scheduler, tell: Callable[[Chatter], None]) -> None:
        self._scheduler = scheduler
        self._tell = tell
        self.inputs: dict[int, ReportedInput] = {}
        self._groups: set[int] = set()
        self._due: dict[str, float] = {}
        self._can_heard: dict[int, float] = {}
        self._listening = False

    def add(self, spec: specs.Sense) -> Input:
        source = specs.z21_source(spec.pin)
        if source is None:
            raise HardwareError(f"a Z21 has no input {spec.pin}")
        if source.name in _POLLS:
            self._due[source.name] = float("-inf")
        else:
            self._groups.add(wire.rbus_group(spec.pin))
        self.inputs[spec.pin] = ReportedInput(spec, self._scheduler, self._tell)
        return self.inputs[spec.pin]

    def listen(self) -> None:
        """Believe reports from now on, and ask for all of them."""
        self._listening = True
        self._due = dict.fromkeys(self._due, float("-inf"))

    def forget(self) -> None:
        self._listening = False
        self._can_heard.clear()
        for each in self.inputs.values():
            each.set_level(None)

    def questions(self) -> tuple[bytes, set[int]]:
        if not self._listening:
            return b"", set()
        now, data = self._scheduler.now(), b"".join(map(wire.ask_rbus, sorted(self._groups)))
        for name in [name for name, due in self._due.items() if due <= now]:
            question, interval = _POLLS[name]
            data += question
            self._due[name] = now + interval
        return data, self._groups

    def expire(self) -> None:
        for pin in [pin for pin, at in self._can_heard.items() if self._scheduler.now() - at > CAN_SILENCE]:
            del self._can_heard[pin]
            self.inputs[pin].set_level(None)

    def heard(self, levels: wire.Levels, link_up: bool) -> None:
        """Only the R-Bus reads clear before it has been scanned."""
        believed = self._listening or (link_up and levels.group is None)
        for pin, high in enumerate(levels.high, levels.first):
            if believed and pin in self.inputs:
                if pin in specs.Z21_SOURCES["can"].pins:
                    self._can_heard[pin] = self._scheduler.now()
                self.inputs[pin].set_level(high)
