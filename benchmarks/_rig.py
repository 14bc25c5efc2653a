"""Real processes, each with a command station or pins. One thread serves them all, so none waits for the GIL."""

import contextlib
import os
import re
import select
import socket
import subprocess
import sys
import tempfile
import time
import tty
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from benchmarks._layouts import wired
from benchmarks._report import require

PATIENCE = 60.0
ROOT = Path(__file__).parent.parent


class Station:
    """Just enough of DCC-EX to keep a box working. Unlike the stand-in, it answers at once."""

    def __init__(self) -> None:
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self.path = os.ttyname(self._far)
        self.heard: dict[bytes, float] = {}  # each command, with when it first came
        self.unsent = b""
        self._unfinished = b""
        self._occupied: dict[int, bool] = {}

    def fileno(self) -> int:
        return self._near

    def close(self) -> None:
        os.close(self._near)
        os.close(self._far)

    def detect(self, pin: int, occupied: bool) -> float:
        """Returns when the report was sent."""
        self._occupied[pin] = occupied
        self.unsent += self._level(pin)
        sent = time.perf_counter()
        self.write()
        return sent

    def write(self) -> None:
        with contextlib.suppress(BlockingIOError):
            self.unsent = self.unsent[os.write(self._near, self.unsent) :]

    def read(self) -> None:
        data = os.read(self._near, 4096)
        came = time.perf_counter()
        *frames, self._unfinished = (self._unfinished + data).split(b">")
        for frame in frames:
            if frame == b"<#":
                self.unsent += b"<# 50>\n"
            elif frame == b"<s":
                self.unsent += b"<p1 A>\n" + b"".join(map(self._level, self._occupied))
            elif frame.startswith(b"<S "):
                self._occupied.setdefault(int(frame.split()[1]), False)
            else:
                self.heard.setdefault(frame + b">", came)

    def _level(self, pin: int) -> bytes:
        return b"<%s %d>\n" % (b"q" if self._occupied[pin] else b"Q", pin)


class Pins:
    """The far side of the mock pins of `benchmarks._pins`."""

    unsent = b""

    def __init__(self) -> None:
        self._near, self.far = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self.heard: dict[bytes, float] = {}

    def fileno(self) -> int:
        return self._near.fileno()

    def close(self) -> None:
        self._near.close()
        self.far.close()

    def detect(self, pin: int, occupied: bool) -> float:
        sent = time.perf_counter()
        self._near.send(bytes((pin, occupied)))
        return sent

    def write(self) -> None:
        """Nothing is ever unsent."""

    def read(self) -> None:
        command, _, when = self._near.recv(64).rpartition(b" ")
        self.heard.setdefault(command, float(when))  # all processes have the same clock


Field = Station | Pins


class Process:
    def __init__(self, arguments: tuple[object, ...], log: Path, shared: tuple[int, ...]) -> None:
        self._log = log
        with log.open("wb") as output:
            command = [sys.executable, "-m", *map(str, arguments)]
            self.child = subprocess.Popen(
                command, 0, stdin=subprocess.PIPE, stdout=output, stderr=output, cwd=ROOT, pass_fds=shared
            )

    def type(self, line: str) -> None:
        assert self.child.stdin
        self.child.stdin.write(line.encode() + b"\n")

    def output(self) -> str:
        return self._log.read_text()

    def has_said(self, text: str) -> bool:
        alive, output = self.child.poll() is None, self.output()
        require(alive or text in output, f"no {text!r} in: {output[-2000:]}")
        return text in output

    def url(self) -> str:
        return str(re.findall(r"http://[\d.:]+", self.output())[0])

    def kill(self) -> None:
        self.child.kill()
        self.child.wait()
        if self.child.stdin:
            self.child.stdin.close()

    def peak_megabytes(self) -> float:
        """The sum of each process's peak, in which a library that they share counts more than once."""
        return sum(int(re.findall(r"VmHWM:\s*(\d+)", it)[0]) for it in self._of_each("status")) * 1024 / 1e6

    def cpu_seconds(self) -> float:
        rows = [it.rpartition(")")[2].split() for it in self._of_each("stat")]
        return sum(int(it[11]) + int(it[12]) for it in rows) / os.sysconf("SC_CLK_TCK")

    def _of_each(self, file: str) -> list[str]:
        """That file in /proc, of this process and of all that descend from it."""
        parents = {}
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError):
                parents[int(stat.parent.name)] = int(stat.read_text().rpartition(")")[2].split()[1])
        family = [self.child.pid]
        for member in family:
            family += [pid for pid, parent in parents.items() if parent == member]
        return [Path(f"/proc/{pid}/{file}").read_text() for pid in family]


class Rig(contextlib.ExitStack):
    def __init__(self) -> None:
        super().__init__()
        self._folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self._stations: list[Field] = []

    def station(self) -> Station:
        self._stations.append(station := self.enter_context(contextlib.closing(Station())))
        return station

    def _pins(self) -> Pins:
        self._stations.append(pins := self.enter_context(contextlib.closing(Pins())))
        return pins

    def start(self, *arguments: object, ready: str, shared: tuple[int, ...] = ()) -> Process:
        """Run a module, until it has said `ready`."""
        process = Process(arguments, Path(tempfile.mkdtemp(dir=self._folder)) / "output", shared)
        self.callback(process.kill)
        self.await_text(process, ready)
        return process

    def box(self, points: int, on_rails: bool = False) -> tuple[Process, Station]:
        station = self.station()
        return self._box(["stellwerk"], wired(points, station.path, on_rails), points), station

    def gpio_box(self) -> tuple[Process, Pins]:
        far = (pins := self._pins()).far.fileno()
        return self._box(["benchmarks._pins", far], wired(2, None), 2, (far,)), pins

    def _box(self, program: list[object], text: str, points: int, shared: tuple[int, ...] = ()) -> Process:
        """`stellwerk run` with a journal, once it has thrown all its points to normal and its panel answers."""
        folder = Path(tempfile.mkdtemp(dir=self._folder))
        (layout := folder / "layout.yaml").write_text(text)
        options = "--state", folder / "state", "--port", 0, "--lang", "en"
        box = self.start(*program, "run", layout, *options, ready=" is ready", shared=shared)
        self.await_text(box, "\nok\n", asking=f"expect point V{points // 2 - 1} right")
        self.await_text(box, "http://")
        with ThreadPoolExecutor() as pool:
            page = pool.submit(lambda: build_opener(ProxyHandler({})).open(box.url(), timeout=PATIENCE).close())
            while not self.serve(0.05, page.done):
                pass
            page.result()
        return box

    def bare_callback(self) -> tuple[Process, Pins]:
        far = (pins := self._pins()).far.fileno()
        return self.start("benchmarks._pins", far, ready="ready", shared=(far,)), pins

    def bare_loop(self) -> tuple[Process, Station]:
        station = self.station()
        return self.start("benchmarks._bare_loop", station.path, ready="ready"), station

    def await_text(self, process: Process, text: str, asking: str = "") -> None:
        deadline = time.monotonic() + PATIENCE
        while not process.has_said(text):
            require(time.monotonic() < deadline, f"no {text!r} in: {process.output()[-2000:]}")
            if asking:
                process.type(asking)
            self.serve(0.05)

    def await_command(self, station: Field, command: bytes) -> float:
        """Returns when it came."""
        require(self.serve(PATIENCE, lambda: command in station.heard), f"{command!r} was not sent")
        return station.heard[command]

    def serve(self, seconds: float, until: Callable[[], bool] = lambda: False) -> bool:
        deadline = time.monotonic() + seconds
        while not until() and (left := deadline - time.monotonic()) > 0:
            readable, writable, _ = select.select(self._stations, [it for it in self._stations if it.unsent], [], left)
            for station in readable:
                station.read()
            for station in writable:
                station.write()
        return until()

    @contextlib.contextmanager
    def browsers(self, box: Process, pages: int, stations: int = 0, wait: bool = True) -> Iterator[Process]:
        """Pages are open, or without `wait` begin to load. Then routes are set in that many stations."""
        load = self.start("benchmarks._browsers", box.url(), pages, stations, ready="ready")
        load.type("")
        if wait:
            self.await_text(load, "open\n")
        yield load
        load.type("")
        self.await_text(load, "done\n")
