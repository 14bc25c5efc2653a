"""Finding a driver among the installed packages. Only one that a layout names is ever imported."""

from collections.abc import Mapping
from importlib.metadata import entry_points

from stellwerk_hardware.channels import HardwareError
from stellwerk_hardware.driver import Driver

GROUP = "stellwerk.drivers"
LONGEST_CAUSE = 200


class BadOptions(HardwareError):
    """The driver is sound, but refuses the bus's keys."""


def installed() -> list[str]:
    return sorted(entry_points(group=GROUP).names)


def cause_of(error: BaseException) -> str:
    text = "".join(char if char.isprintable() else " " for char in str(error)[:LONGEST_CAUSE])
    return text or type(error).__name__


def make(kind: str, options: Mapping[str, str]) -> Driver:
    found = list(entry_points(group=GROUP, name=kind))
    packages = " and ".join(sorted(it.dist.name if it.dist else it.module for it in found))
    if len(found) != 1:
        raise HardwareError(f"{packages} each have a driver '{kind}'" if found else f"no driver '{kind}' is installed")
    broken = f"the driver '{kind}' of the package {packages} is broken"
    try:
        factory = found[0].load()
    except (Exception, SystemExit) as error:
        raise HardwareError(f"{broken} ({cause_of(error)})") from error
    if not (isinstance(factory, type) and issubclass(factory, Driver)):
        raise HardwareError(f"{broken} ({found[0].value} is not a subclass of stellwerk_hardware.driver.Driver)")
    try:
        driver = factory(dict(options))
        pins: object = driver.pins
    except ValueError as error:
        raise BadOptions(cause_of(error)) from error
    except (Exception, SystemExit) as error:
        raise HardwareError(f"{broken} ({cause_of(error)})") from error
    if not (isinstance(pins, range) and pins):
        raise HardwareError(f"{broken} (its 'pins' is not a range with a pin in it)")
    return driver
