"""`flash`."""

from argparse import Namespace

from stellwerk.cli._files import Exit
from stellwerk_hardware.channels import HardwareError
from stellwerk_hardware.node import flashing


def flash(options: Namespace) -> int:
    try:
        flashing.flash(options.port, options.address)
    except HardwareError as error:
        raise Exit(1, f"stellwerk: {error}") from error
    print(f"The node is ready, for {f'address {options.address} on RS-485' if options.address else 'USB'}.")
    return 0
