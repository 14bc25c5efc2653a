"""Putting the firmware on a node, through mpremote."""

import subprocess
import sys
from pathlib import Path

from stellwerk_hardware.channels import HardwareError

_PACKAGED = Path(__file__).parent / "_firmware"
FIRMWARE = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[3] / "firmware"
_PATIENCE = 60

# With main.py away first and back last, a copy that is cut short leaves a node that can be flashed again.
_PREPARE = """
import os
for name in ("main.py", "plan.json"):
    if name in os.listdir():
        os.remove(name)
with open("address", "w") as file:
    file.write("{address:d}")
"""


def flash(port: str, address: int) -> None:
    """Raises HardwareError."""
    steps = ["connect", f"port:{port}", "resume", "exec", _PREPARE.format(address=address)]
    for file in sorted(FIRMWARE.glob("*.py"), key=lambda file: file.name == "main.py"):
        steps += ["+", "fs", "cp", file.name, f":{file.name}"]
    command = [sys.executable, "-m", "mpremote", *steps, "+", "reset"]
    try:
        done = subprocess.run(command, cwd=FIRMWARE, capture_output=True, text=True, timeout=_PATIENCE, check=False)
        why = (done.stdout + done.stderr).strip().rpartition("\n")[2][-200:] if done.returncode else None
    except subprocess.TimeoutExpired:
        why = "it does not answer"
    if why is not None:
        raise HardwareError(
            f"the node on {port} cannot be flashed ({why}). It needs MicroPython, and no box may be using it. "
            "If it has this firmware already, press its BOOTSEL button once while it runs, and try again"
        )
