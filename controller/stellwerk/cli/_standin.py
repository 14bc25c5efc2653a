"""`standin`: the example bench's hardware. Two stand-in command stations on ptys, joined pin to pin."""

import contextlib
import json
import os
import signal
import threading
import time
from argparse import Namespace
from importlib import resources
from pathlib import Path

from stellwerk.cli._files import Exit

_FILES = ("station.yaml", "bench.yaml", "pytest.ini", "test_station.py")


def standin(options: Namespace) -> int:
    if not hasattr(os, "openpty"):
        raise Exit(2, "stellwerk: the example bench needs pseudo-terminals, which this system does not have")
    from stellwerk_hardware.dccex.standin import PtyStation

    folder, ended = Path(options.folder).absolute(), threading.Event()
    with contextlib.ExitStack() as stack:
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            stack.callback(signal.signal, number, signal.signal(number, lambda *_: ended.set()))
        box, bench = stack.enter_context(PtyStation()), stack.enter_context(PtyStation())
        box.wire_to(bench)
        bench.wire_to(box)
        try:
            _write_files(folder)
            for link, station in (folder / "box.port", box), (folder / "bench.port", bench):
                if link.is_symlink():
                    link.unlink()
                link.symlink_to(station.path)
                stack.callback(link.unlink, missing_ok=True)
        except OSError as error:
            raise Exit(2, f"{folder}: cannot be written: {error.strerror}") from error
        while any(station.call(lambda firmware: firmware.booting) for station in (box, bench)):
            time.sleep(0.05)
        print(f"The stand-ins are ready; Ctrl-C ends them. In another terminal, go to {folder} and give:")
        print("  stellwerk acceptance station.yaml --out cases")
        print("  stellwerk test station.yaml cases/*.case --bench bench.yaml", flush=True)
        ended.wait()
    return 0


def _write_files(folder: Path) -> None:
    """A file that is there already may have been changed on purpose."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in _FILES:
        text = (resources.files("stellwerk.examples") / "bench" / name).read_text(encoding="utf-8")
        for port in "box.port", "bench.port":
            text = text.replace(f"port: {port}", f"port: {json.dumps(str(folder / port), ensure_ascii=False)}")
        if (folder / name).exists():
            print(f"Kept {folder / name} as it is.")
        else:
            (folder / name).write_text(text, encoding="utf-8")
