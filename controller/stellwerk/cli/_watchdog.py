"""`watchdog`."""

import getpass
import os
import sys
from argparse import Namespace

from stellwerk.cli._files import Exit, open_table
from stellwerk.reports import CannotGenerate, exrail, systemd_unit
from stellwerk_hardware.channels import DccExSpec, Z21Spec


def watchdog(options: Namespace) -> int:
    layout = open_table(options.layout).layout
    try:
        if options.systemd:
            command = [
                sys.executable,
                "-m",
                "stellwerk",
                "run",
                os.path.abspath(options.layout),
                "--lang",
                options.lang,
            ]
            flags = {
                "--state": options.state and os.path.abspath(options.state),
                "--port": options.port,
                "--listen": options.listen,
            }
            command += [str(word) for flag, value in flags.items() if value is not None for word in (flag, value)]
            print(systemd_unit(layout, command, os.environ.get("SUDO_USER") or getpass.getuser()))
            return 0
        buses = [name for name, bus in layout.buses.items() if isinstance(bus, DccExSpec) and bus.watchdog]
        kinds = set(map(type, layout.buses.values()))
        if Z21Spec in kinds and DccExSpec not in kinds:
            raise CannotGenerate("a Z21 runs no EXRAIL script; use a 'heartbeat' relay, and --systemd")
        if not buses:
            raise CannotGenerate("no dccex bus of this layout has 'watchdog: true', so the box would send no beat")
        print(
            "\n\n".join(
                (f"// For the station on bus {bus!a}.\n" if len(buses) > 1 else "") + exrail(layout, bus)
                for bus in buses
            )
        )
    except CannotGenerate as error:
        raise Exit(1, f"stellwerk: {error}") from error
    return 0
