"""What each board does to its pins, and wiring that fails the wrong way."""

from stellwerk.layout import Layout, Problems
from stellwerk.layout.wiring._terminals import Job, Terminal, pin_name, terminals
from stellwerk_hardware.channels import specs

_PULLED_UP_AT_BOOT = range(9)  # a Raspberry Pi pulls its other pins down
_BURNS = (Job.COIL, Job.MAGNET)
_BELIEVED = {
    Job.CONTACT: "in position",
    Job.STOP_PROOF: "at stop",
    Job.KEY: "a closed contact",
    Job.TRACK_POWER: "power on",
}


def check_boards(layout: Layout, problems: Problems) -> None:
    servos: dict[tuple[str, int], Terminal] = {}
    loconet = specs.Z21_SOURCES["loconet"].pins
    on_z21 = [it for it in terminals(layout) if isinstance(layout.buses[it.wire.bus], specs.Z21Spec)]
    asking = {it.wire.bus for it in on_z21 if it.sense and it.number in loconet}
    for it in on_z21:
        _on_z21(it, it.wire.bus in asking, problems)
    for it in terminals(layout):
        bus = layout.buses[it.wire.bus]
        if it.is_pin and (doubt := _doubt(bus, it)):
            where = f"pin {pin_name(layout, it.wire.bus, it.number)} ({it.label})"
            problems.warn(it.wire.line, f"{where} {doubt[0]}", doubt[1])
        if it.sense:
            _broken_wire(it, it.sense, problems)
        if it.job is Job.SERVO and isinstance(bus, specs.NodeSpec):
            other = servos.setdefault((it.wire.bus, it.number % 16), it)
            if other is not it:
                cause = (
                    f"pins {other.number} and {it.number} of a Pico share one PWM channel, so both servos would move"
                )
                problems.error(it.wire.line, cause, "use pins that are not 16 apart")


def _on_z21(it: Terminal, asks_loconet: bool, problems: Problems) -> None:
    if asks_loconet and it.job is Job.ACCESSORY and it.number in specs.LOCONET_QUERY_ADDRESSES:
        cause = f"address {it.number} is used to ask LocoNet detectors, so {it.element} could move by itself"
        problems.error(it.wire.line, cause, "use an address outside 1017 to 1020")
    if it.sense and not it.sense.active_high and it.job in _BELIEVED:
        cause = f"with a broken wire, {' '.join(filter(None, (it.element, it.job)))} would read as {_BELIEVED[it.job]}"
        problems.warn(it.wire.line, cause, "wire it so that it must close its contact to say so")


def _doubt(bus: specs.BusSpec, it: Terminal) -> tuple[str, str] | None:
    if isinstance(bus, specs.GpioSpec):
        if it.number in (0, 1):
            return "is reserved for a HAT's memory chip, and is pulsed at boot", "use another"
        if it.job in _BURNS and it.number in (14, 15):
            return "belongs to the serial console, which may switch it on at boot", "use another"
        if it.job in _BURNS and (it.number in _PULLED_UP_AT_BOOT) != it.inverted:
            hint = "use one of 2 to 8" if it.inverted else "use one of 9 to 13, or 16 to 27"
            return f"is pulled {'low' if it.inverted else 'high'} while the Pi boots, so its {it.job} may burn", hint
    if isinstance(bus, specs.NodeSpec) and it.job in _BURNS and it.inverted:
        return (
            f"is pulled low while the Pico has no program, so its {it.job} may burn",
            "switch it on with a high level",
        )
    if isinstance(bus, specs.ExpanderSpec) and it.sense and it.number % 8 == 7:
        return "is an output only, by the MCP23017's data sheet", "put the input on another pin"
    if isinstance(bus, specs.DccExSpec) and it.number in (20, 21):
        return "is the I2C bus of an Arduino Mega", "use another, unless the station is a different board"
    return None


def _broken_wire(it: Terminal, sense: specs.Sense, problems: Problems) -> None:
    """With `pull=none`, the board's own resistor decides, which the file does not tell."""
    active = sense.active_high == (sense.pull == "up")
    reads = ("" if active else "clear") if it.job is Job.DETECTOR else _BELIEVED.get(it.job) if active else ""
    if reads and sense.pull != "none":
        cause = f"with a broken wire, {' '.join(filter(None, (it.element, it.job)))} would read as {reads}"
        problems.warn(it.wire.line, cause, f"wire it so that it must pull its pin {_AWAY[sense.pull]} to say so")


_AWAY = {"up": "low", "down": "high"}
