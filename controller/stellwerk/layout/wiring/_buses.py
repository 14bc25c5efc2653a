"""The `buses` block."""

import re

from stellwerk.layout.source import Record, Reporting, as_name, as_whole
from stellwerk.text import closest, listed, quoted
from stellwerk_hardware.channels import (
    DCCEX_PINS,
    EXPANDER_ADDRESSES,
    NODE_ADDRESSES,
    STANDARD_SHIELD_PINS,
    BusSpec,
    DccExSpec,
    ExpanderSpec,
    GpioSpec,
    HardwareError,
    NodeSpec,
    PluginSpec,
    Z21Spec,
)

OFFSETS = range(-8, 9)
BUS_KEYS = {
    "gpio": ("type", "pins", "coils_at_once", "recharge"),
    "dccex": ("type", "port", "baud", "track", "power_on", "boot_wait", "offset", "shield_pins", "refresh", "watchdog"),
    "mcp23017": ("type", "address", "i2c", "interrupt"),
    "node": ("type", "port", "address", "fade", "recharge"),
    "z21": ("type", "host", "port", "power_on", "offset", "refresh"),
}


def read_buses(block: Record) -> dict[str, BusSpec | None]:
    """Each bus by name; None for one whose type is not known."""
    buses: dict[str, BusSpec | None] = {}
    for name in block:
        with block.reporting(name):
            as_name(name)
        entry = block.record(name, f"bus {name}")
        if "type" not in entry:
            entry.error("type", f"bus {name} has no 'type'", "add 'type:' with gpio, dccex, z21, node or mcp23017")
        written = entry.text("type")
        if not written or written.casefold() not in BUS_KEYS:
            buses[name] = _plugin(entry, written) if written else None
            continue
        kind = entry.choice("type", BUS_KEYS, "")
        entry.allow(BUS_KEYS[kind])
        readers = {"gpio": _gpio, "dccex": _dccex, "mcp23017": _expander, "node": _node, "z21": _z21}
        bus = buses[name] = readers[kind](entry)
        for other, earlier in buses.items():
            if other != name and earlier and _device(earlier) == _device(bus) and not _can_share(earlier, bus):
                hint = "give each node its own 'address'" if kind == "node" else "make one bus of the two"
                block.error(name, f"buses {other} and {name} both use {_device(bus)}", hint)
                break
    return buses


def _device(bus: BusSpec) -> str:
    if isinstance(bus, Z21Spec):
        return f"the Z21 at {bus.host.casefold()}:{bus.port}"
    if isinstance(bus, PluginSpec):
        return f"a board of the driver {bus.kind}"
    if isinstance(bus, ExpanderSpec):
        return f"the address {bus.address:#x} on I2C bus {bus.i2c}"
    return f"the port {bus.port}" if isinstance(bus, DccExSpec | NodeSpec) else "the Raspberry Pi's pins"


def _can_share(one: BusSpec, other: BusSpec) -> bool:
    return isinstance(one, NodeSpec) and isinstance(other, NodeSpec) and 0 != one.address != other.address != 0


def _plugin(entry: Record, kind: str) -> BusSpec | None:
    from stellwerk_hardware.plugin import (
        BadOptions,
        installed,
        make,  # slow to import, and seldom needed
    )

    if kind not in (others := installed()):
        known = [*BUS_KEYS, *others]
        hint = f"install the package that has it, or choose from {listed(known)}"
        if meant := closest(kind, known):
            hint = f"did you mean '{meant}'? If not, install the package that has it"
        cause = f"'type' cannot be {quoted(kind)}: no such driver is built in or installed"
        entry.error("type", cause, hint)
        return None
    options = {key: text for key in entry if key != "type" and (text := entry.text(key)) is not None}
    try:
        return PluginSpec(kind, tuple(options.items()), make(kind, options).pins)
    except BadOptions as error:
        entry.error("type", f"the driver '{kind}' refuses {entry.what}: {error}", "see that driver's manual")
    except HardwareError as error:
        entry.error("type", str(error), "update or remove that package")
    return None


def _z21(entry: Record) -> BusSpec:
    entry.require("host")
    usual = Z21Spec(entry.text("host") or "")
    if usual.host and not _is_host(usual.host):
        hint = "give the station's IPv4 address or its name, and any port under 'port'"
        entry.error("host", f"the host cannot be {quoted(usual.host)}", hint)
    return Z21Spec(
        host=usual.host,
        port=entry.whole("port", range(1, 65536), usual.port),
        power_on=entry.flag("power_on", usual.power_on),
        offset=entry.whole("offset", OFFSETS, usual.offset),
        refresh=entry.seconds("refresh", usual.refresh, most=600),
    )


def _is_host(text: str) -> bool:
    """The system would read 10.0.5 or 10.0.0.010 as some other address."""
    labels = text.split(".")
    if labels[-1].isdigit():
        return len(labels) == 4 and all(re.fullmatch("0|[1-9][0-9]{0,2}", it) and int(it) < 256 for it in labels)
    return len(text) < 254 and all(re.fullmatch("[A-Za-z0-9_-]{1,63}", it) for it in labels)


def _node(entry: Record) -> BusSpec:
    usual = NodeSpec(_port(entry))
    return NodeSpec(
        usual.port,
        entry.whole("address", NODE_ADDRESSES, usual.address),
        entry.seconds("fade", usual.fade, most=0.5),
        entry.seconds("recharge", usual.recharge, most=5),
    )


def _expander(entry: Record) -> BusSpec:
    entry.require("address")
    address = entry.choice("address", map(hex, EXPANDER_ADDRESSES), "0")
    return ExpanderSpec(int(address, 16), entry.whole("i2c", range(256), 1))


def _gpio(entry: Record) -> BusSpec:
    usual = GpioSpec()
    return GpioSpec(
        pins=entry.choice("pins", ("lgpio", "rpigpio", "mock"), usual.pins),
        coils_at_once=entry.whole("coils_at_once", range(1, 9), usual.coils_at_once),
        recharge=entry.seconds("recharge", usual.recharge, most=5),
    )


def _port(entry: Record) -> str:
    entry.require("port")
    port = entry.text("port") or ""
    if "://" in port:
        address = re.fullmatch(r"socket://(?:[\w.-]+|\[[0-9a-fA-F:]+\]):([0-9]{1,5})", port)
        if not address or not 0 < int(address[1]) < 65536:
            hint = "give a device such as /dev/ttyACM0 or COM3, or socket://HOST:2560"
            entry.error("port", f"the port cannot be {quoted(port)}", hint)
    return port


def _dccex(entry: Record) -> BusSpec:
    usual = DccExSpec(_port(entry))
    shield_pins = []
    for word in entry.words("shield_pins"):
        with Reporting(entry.problems, word.line):
            shield_pins.append(as_whole("pin", word.text, DCCEX_PINS))
    return DccExSpec(
        port=usual.port,
        baud=entry.whole("baud", range(9600, 1_000_001), usual.baud),
        track=entry.choice("track", "ABCDEFGH", usual.track),
        power_on=entry.flag("power_on", usual.power_on),
        boot_wait=entry.seconds("boot_wait", usual.boot_wait, most=60),
        offset=entry.whole("offset", OFFSETS, usual.offset),
        refresh=entry.seconds("refresh", usual.refresh, most=600),
        watchdog=entry.flag("watchdog", usual.watchdog),
        shield_pins=tuple(shield_pins) if "shield_pins" in entry else STANDARD_SHIELD_PINS,
    )
