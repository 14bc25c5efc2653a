"""Drives and detectors, where JMRI's addresses mean something on our bus."""

import re

from stellwerk.importers import DraftPoint, DraftSection, DraftSignal, LayoutDraft
from stellwerk.importers.jmri import _displays as displays
from stellwerk.importers.jmri._addresses import accessory, direction, is_uncertain, system_and_number
from stellwerk.importers.jmri._tables import INACTIVE, Bean, Tables, is_set, value
from stellwerk.layout import Position
from stellwerk_hardware.channels import specs


def couple(plan: LayoutDraft) -> None:
    """Points on one turnout lie normal together."""
    leaders: dict[str, DraftPoint] = {}
    for point in plan.points:
        if point.turnout and (leader := leaders.setdefault(point.turnout, point)) is not point:
            point.coupled = leader.name
            thrown = Position.LEFT if point.closed is Position.RIGHT else Position.RIGHT
            point.normal = point.closed if leader.closed is leader.straight else thrown


def _pin(sensor: Bean) -> int | None:
    """A DCC-EX sensor's number need not be its pin. JMRI stores that once the command station has told it."""
    pins = (value(it, "value") for it in sensor.xml.iterfind("properties/property") if value(it, "key") == "Pin")
    return next((int(pin) for pin in pins if re.fullmatch("[0-9]{1,5}", pin)), None)


class Wirer:
    def __init__(self, plan: LayoutDraft, tables: Tables, bus: str) -> None:
        self._plan = plan
        self._notes = plan.notes
        self._tables = tables
        self._type = bus
        self._bus = "dcc" if bus == "dccex" else bus
        self._users: dict[str, str] = {}

    def wire(self) -> None:
        for point in self._plan.points:
            self._point(point)
        for signal in self._plan.signals:
            self._signal(signal)
        for section in self._plan.sections:
            if section.block:
                self._section(section)
        self._notes.add(
            "Turnouts whose decoders may get the other direction than they did, or may not be DCC ones. "
            "A signal on them could show green for stop",
            *(str(it) for it in self._tables.turnouts if is_uncertain(it)),
        )
        if self._users:
            self._plan.bus = self._type
            self._notes.add(
                "JMRI's connection. The bus is a placeholder, and command stations differ in how they count addresses "
                "and directions. Fill in the bus, then try every element with 'stellwerk commission'",
                f"bus {self._bus}",
            )

    def _claim(self, name: str, *addresses: str) -> bool:
        if other := next((self._users[it] for it in addresses if it in self._users), None):
            self._notes.add("Not wired, since another element has the address", f"{name} (as {other})")
            return False
        self._users |= dict.fromkeys(addresses, name)
        return True

    def _point(self, point: DraftPoint) -> None:
        if not point.turnout:
            self._notes.add("Points with no drive, since no turnout is known for them", point.name)
            return
        turnout = self._tables.turnouts[point.turnout]
        if point.coupled:
            return
        point.remark = turnout.remark
        if (address := accessory(turnout)) is None:
            self._notes.add("Points with no drive, since their turnout has no DCC address", str(turnout))
        elif self._claim(point.name, f"basic {address}"):
            swapped = direction(turnout, thrown=point.closed is not point.straight)
            point.drive = f"{self._bus} {address}{' swapped' if swapped else ''}"
        if sensors := [self._tables.sensors.use(it) for key in "12" if (it := value(turnout.xml, f"sensor{key}"))]:
            self._notes.add("Feedback of points", f"{point.name}: {', '.join(map(str, sensors))}")

    def _signal(self, signal: DraftSignal) -> None:
        tables = self._tables
        if signal.mast:
            display = displays.of_mast(tables.masts[signal.mast], tables)
        else:
            display = displays.of_head(tables.heads[signal.head], tables)
        if display is None or signal.board:
            self._notes.add("Signals with no drive: virtual, or of a kind that does not map", signal.name)
        elif self._claim(signal.name, *display.addresses):
            signal.drive = f"{self._bus} {display.phrase}"
            if not display.shows_slow:
                self._notes.add("Signals with no slow aspect, which show proceed for Hp 2 as well", signal.name)

    def _section(self, section: DraftSection) -> None:
        tables = self._tables
        drawn, block = tables.layout_blocks[section.block], tables.blocks.use(section.block)
        named = block.xml.find("sensor")
        name = value(drawn.xml, "occupancysensor") or value(block.xml, "occupancysensor")
        name = name or ("" if named is None else value(named, "systemName"))
        section.remark = block.remark if block.user_name else section.block
        if not name:
            self._notes.add("Blocks with no sensor, which the signaller must confirm clear", section.name)
            return
        sensor = tables.sensors.use(name)
        section.remark += f", sensor {sensor}"
        inverted = is_set(sensor.xml, "inverted") != (value(drawn.xml, "occupiedsense") == INACTIVE)
        if self._type == "dccex" and system_and_number(sensor, "S")[0] == "dccpp" and _pin(sensor) is None:
            self._notes.add(
                "Sections with no detector, since the file does not give their sensor's pin, and a wrong one would "
                "always read clear. Add each as 'detector: dcc PIN occupied=low'",
                f"{section.name}: {sensor}{' (without occupied=low)' if inverted else ''}",
            )
        elif (phrase := self._detector(sensor, inverted)) is None:
            sentence = f"Sections with no detector, since a {self._type} bus cannot read their sensor as JMRI did"
            self._notes.add(sentence, f"{section.name}: {sensor}")
        elif self._claim(section.name, f"input {phrase.removesuffix(' occupied=low')}"):
            section.detector = f"{self._bus} {phrase}"

    def _detector(self, sensor: Bean, inverted: bool) -> str | None:
        system, number = system_and_number(sensor, "S")
        if self._type == "dccex":
            pin = _pin(sensor)
            if system != "dccpp" or pin not in specs.DCCEX_PINS or pin in specs.DccExSpec("").shield_pins:
                return None
            return str(pin) if inverted else f"{pin} occupied=low"  # a sensor is active while its pin is low
        if system == "loconet" and not inverted and 1 <= number <= 4096:
            return f"loconet {number}"
        if system == "roco" and not inverted and 1 <= number <= 160:
            return f"rbus {(number - 1) // 8 + 1}.{(number - 1) % 8 + 1}"
        return None
