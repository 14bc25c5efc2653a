"""`commission`."""

import asyncio
import contextlib
import signal
import threading
import time
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import replace
from typing import Any, TypeVar

from serial.tools.list_ports import comports

from stellwerk.cli._files import Exit, input_lines, open_table
from stellwerk.commissioning import Installation, Skip, Stop, stops, walk
from stellwerk.layout import Layout
from stellwerk.live import LONGEST_SHUTDOWN
from stellwerk.runtime import open_buses
from stellwerk.text import Language, closest, quoted
from stellwerk.text import Message as M
from stellwerk_hardware.channels import HardwareError, StationSpec
from stellwerk_hardware.real_time import LoopScheduler

R = TypeVar("R")

_WARNING = M(
    "Points and signals will move with no interlocking. Take every vehicle off the layout.\n"
    "At any question, 's' skips the element and 'q' ends.",
    "Weichen und Signale bewegen sich ohne Sicherung. Alle Fahrzeuge von der Anlage nehmen.\n"
    "Bei jeder Frage überspringt 's' das Element, und 'q' beendet.",
)
_ENTER = M("then Enter", "dann Eingabetaste")
_WATCHING = M("Inputs are shown as they change.", "Eingänge werden bei jeder Änderung gezeigt.")
_TOTAL = M("{tried} of {all} tried; {wrong} to mend.", "{tried} von {all} geprüft; {wrong} zu berichtigen.")
_WRITE = M("write: {phrase}", "richtig ist: {phrase}")
_NO_PORTS = M("No serial port was found.", "Keine serielle Schnittstelle gefunden.")


class Terminal:
    def __init__(self, language: Language) -> None:
        self._language = language
        self._lines = input_lines()

    def tell(self, message: M) -> None:
        print(message.render(self._language), flush=True)

    def choose(self, question: M, choices: Sequence[M]) -> int:
        numbered = "   ".join(f"{number} {it.render(self._language)}" for number, it in enumerate(choices, 1))
        allowed = [str(number) for number in range(1, len(choices) + 1)] or [""]
        answer = None
        while answer not in allowed:
            print(f"{question.render(self._language)}  [{numbered or _ENTER.render(self._language)}]", flush=True)
            if (answer := next(self._lines, "q").strip().lower()) in ("s", "q"):
                raise Skip if answer == "s" else KeyboardInterrupt
        return allowed.index(answer)


class Loop:
    """The buses' own thread, so that a coil ends on time while a question waits."""

    def __init__(self) -> None:
        self.loop = asyncio.new_event_loop()
        self.scheduler = LoopScheduler(self.loop)

    def call(self, function: Callable[[], R]) -> R:
        async def run() -> R:
            return function()

        return asyncio.run_coroutine_threadsafe(run(), self.loop).result()

    def wait(self, seconds: float) -> None:
        time.sleep(seconds)


def commission(options: Namespace) -> int:
    terminal = Terminal(options.lang)
    if options.ports:
        ports = sorted(comports(include_links=True), key=lambda port: port.device)
        print("\n".join(f"{it.device}  {it.description}  {it.hwid}" for it in ports) or _NO_PORTS.render(options.lang))
        return 0
    if options.layout is None:
        raise Exit(2, "stellwerk: name the layout file, or give --ports")
    layout = open_table(options.layout).layout
    route, tried = _route(layout, options.names), list[Stop]()
    site = None
    with contextlib.suppress(KeyboardInterrupt, Skip):
        if not options.watch:
            terminal.choose(_WARNING, ())
        with _opened(layout, terminal, options.watch) as site:
            if options.watch:
                terminal.choose(_WATCHING, ())
            else:
                walk(site, route, tried)
    if options.watch:
        return 0
    corrections = site.corrections if site else []
    for it in corrections:
        reasons = dict.fromkeys([*it.reasons, *([_WRITE(phrase=it.phrase)] if it.phrase else [])])
        told = "; ".join(reason.render(options.lang) for reason in reasons)
        print(f"{options.layout}:{it.wire.line}: {f'{it.element} {it.key}'.rstrip()}: {told}")
    terminal.tell(_TOTAL(tried=len(tried), all=len(route), wrong=len(corrections)))
    return 1 if corrections or len(tried) < len(route) else 0


def _route(layout: Layout, names: Sequence[str]) -> list[Stop]:
    every = list(stops(layout))
    known = {stop.name for stop in every}
    if not every:
        raise Exit(1, "stellwerk: nothing is wired in this layout; give it 'buses', and its elements their pins")
    for name in names:
        if name not in known:
            hint = f"; did you mean '{meant}'?" if (meant := closest(name, known)) else ""
            raise Exit(2, f"stellwerk: nothing called {quoted(name)} is wired{hint}")
    return [stop for stop in every if not names or stop.name in names]


@contextlib.contextmanager
def _opened(layout: Layout, terminal: Terminal, watching: bool) -> Iterator[Installation]:
    # A refresh would go on repeating what was tried at a wrong address.
    buses: dict[str, Any] = {
        name: replace(bus, refresh=0) if isinstance(bus, StationSpec) else bus for name, bus in layout.buses.items()
    }
    runner = Loop()
    for name in "SIGTERM", "SIGHUP", "SIGTSTP":
        if number := getattr(signal, name, None):
            signal.signal(number, signal.default_int_handler)
    try:
        site = Installation(
            layout, open_buses(replace(layout, buses=buses), runner.scheduler), runner.scheduler, runner, terminal
        )
        site.watching = watching
        threading.Thread(target=runner.loop.run_forever, name="buses", daemon=True).start()
        try:
            runner.call(site.start)
            yield site
        finally:
            finished: Future[None] = Future()
            try:
                runner.call(lambda: site.finish(lambda: finished.set_result(None)))
                with contextlib.suppress(TimeoutError):
                    finished.result(LONGEST_SHUTDOWN)
            finally:
                runner.call(site.close)
    except HardwareError as error:
        raise Exit(1, f"stellwerk: {error}") from error
