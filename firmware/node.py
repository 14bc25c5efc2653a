"""The node's loop, and what it does with each request. README.md has the protocol."""

import json
import os
import random

import machine
import rp2
from utime import sleep_ms, ticks_diff, ticks_ms

from board import Board
from cable import Rs485, Usb

VERSION = 1
SILENCE = 1000  # ms
WATCHDOG = 1500  # ms; writing the plan to flash can take some hundreds
MOST_CHANNELS = 26


def _load(name: str) -> "str | None":
    try:
        with open(name) as file:
            return file.read()
    except OSError:
        return None


def _store(name: str, text: str) -> None:
    with open("new", "w") as file:
        file.write(text)
    os.rename("new", name)


class Node:
    def __init__(self, address: int) -> None:
        self._address = address
        self._cable = Rs485() if address else Usb()
        self._draft: list[list[int]] = []
        self._session = 0  # none
        self._ready = False  # the box has confirmed the plan in this session
        self._request: list[int] = []
        self._reply = ("L", [0])
        self._heard = self._looked = ticks_ms()
        self._nudged = False
        try:
            self._plan = json.loads(_load("plan.json") or "[]")
            self.board = Board(self._plan)
        except (IndexError, TypeError, ValueError):
            self._plan, self.board = [], Board([])

    def turn(self) -> None:
        now = ticks_ms()
        self.board.tick(now)
        if self._session and ticks_diff(now, self._heard) > SILENCE:
            self._end_session()
        frame = self._cable.receive()
        if frame and frame[1][0] == self._address:
            self._answer(frame[0], frame[1])
        elif self._ready and self.board.changed and not self._nudged and not self._address:
            self._nudged = True
            self._cable.send("N", [0, self._session, 0])
        if not self._session and ticks_diff(now, self._looked) > 100:
            self._looked = now
            if rp2.bootsel_button():
                self.board.cut_coils()
                _store("service", "1")
                machine.reset()  # nothing else stops the watchdog

    def _end_session(self) -> None:
        self._session, self._ready, self._request = 0, False, []
        self.board.make_safe()

    def _answer(self, verb: str, numbers: "list[int]") -> None:
        session, sequence = numbers[1], numbers[2]
        if numbers == self._request:
            reply = self._reply  # the answer was lost; nothing is done twice
        elif verb != "H" and (not session or session != self._session):
            reply = ("L", [])
        elif verb != "H" and not 0 < (sequence - self._request[2]) % 65536 < 32768:
            return
        else:
            try:
                reply = self._carry_out(verb, numbers[3:])
            except (AttributeError, IndexError, OSError, TypeError, ValueError):
                self._end_session()
                self._cable.send("E", numbers[:3])
                return
            self._request, self._reply, self._heard = numbers, reply, ticks_ms()
        self._cable.send(reply[0], numbers[:3] + reply[1])

    def _carry_out(self, verb: str, values: "list[int]") -> "tuple[str, list[int]]":
        if verb == "H":
            self._end_session()
            self._draft = []
            self._session = random.randint(1, 0xFFFFFF) if values == [VERSION] else 0
            return "V", [VERSION, self._session]
        if verb == "D" and not self._ready and len(self._draft) < MOST_CHANNELS:
            self._draft.append(values)
        elif verb == "C" and not self._ready and values == [len(self._draft)]:
            self._take_plan()
        elif not self._ready:
            raise ValueError
        elif verb != "P":
            self.board.command(verb, values[0], values[1:])
        self._nudged = False
        return "A", self.board.status() if self._ready else []

    def _take_plan(self) -> None:
        """The same plan again leaves every output as it is, and spares the flash."""
        if self._draft != self._plan:
            self.board.release()
            self._plan, self.board = [], Board([])
            self.board = Board(self._draft)
            _store("plan.json", json.dumps(self._draft))
            self._plan = self._draft
        self.board.status()  # what changed before now is no news
        self._ready = True


def run() -> None:
    node = Node(int(_load("address") or 0))
    if _load("service"):
        os.remove("service")
        return
    watchdog = machine.WDT(timeout=WATCHDOG)
    while True:
        watchdog.feed()
        node.turn()
        sleep_ms(1)
