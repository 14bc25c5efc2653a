"""The stand-in is held to a transcript that was recorded from the real firmware."""

import re

import pytest

from stellwerk_hardware.dccex.standin._firmware import Firmware
from stellwerk_hardware.scheduling import VirtualClock

# What it does not model: locos, diagnostics commands, current readings, and the memory reports.
NOT_MODELLED = re.compile(r"<(t|J|=|c|D|E|e|-|![PQR])")
NOT_COMPARED = re.compile(r"Free RAM|New DCC queue slot")
PACKET = re.compile(r"dcc \[.*(?:basic .* linear=(-?\d+) bit=(\d) (ON|OFF)|extended linear=(-?\d+) aspect=(\d+))")


class Board:
    def __init__(self, power=False):
        self.clock = VirtualClock()
        self.output = b""
        self.firmware = Firmware(self.clock, self._note)
        self.banner = self.run(1)
        if power:
            self.send("<1>")

    def _note(self, data):
        self.output += data

    def run(self, seconds):
        self.clock.advance(seconds)
        output, self.output = self.output, b""
        return output.decode().splitlines()

    def send(self, text, seconds=1):
        self.firmware.receive(text.encode())
        return self.run(seconds)

    def thrown(self):
        self.run(30)
        return [sent.packet.address for sent in self.firmware.rails.log if sent.packet.kind in ("on", "extended")]


@pytest.fixture(scope="module")
def chapters(reference):
    parts = re.split(r"^# ==== (.*) ====\n", (reference / "protocols/dccex-transcript.txt").read_text(), flags=re.M)
    return {title: text.splitlines() for title, text in zip(parts[1::2], parts[2::2], strict=True)}


def compared(lines):
    return [line for line in lines if not NOT_COMPARED.search(line)]


def replies(lines):
    return compared(line[2:] for line in lines if line.startswith("< "))


def packets(lines):
    found = filter(None, map(PACKET.search, lines))
    return [(it[3].lower(), int(it[1]), int(it[2])) if it[3] else ("extended", int(it[4]), int(it[5])) for it in found]


def steps(lines):
    starts = [index for index, line in enumerate(lines) if line.startswith(("> ", "# input pin", "# define a sensor"))]
    return [lines[start:end] for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)]


def test_boot(chapters):
    assert Board().banner == replies(chapters["boot"])


def test_every_reply_packet_and_pin_of_the_conversation(chapters):
    board, checked = Board(), 0
    titles = ["status and heartbeat", "power", "basic accessories", "extended accessories", "order on the rails"]
    for title in [*titles, "turnouts", "sensors", "outputs", "malformed input"]:
        for first, *rest in steps(chapters[title]):
            board.firmware.rails.log.clear()
            if pin := re.match(r"# input pin (\d+) (pulled LOW)?", first):
                board.firmware.pull(int(pin[1]), low=bool(pin[2]))
                answer = board.run(1)
            elif first.startswith("# define"):
                board.firmware.pull(23, low=True)
                answer = board.run(1)
            elif NOT_MODELLED.match(first[2:]):
                continue
            else:
                answer = board.send(first[2:].replace("\\r\\n", "\r\n"))
            assert compared(answer) == replies(rest), first
            assert [sent.packet for sent in board.firmware.rails.log] == packets(rest), first
            for number, level in re.findall(r"ms pin (3\d) (HIGH|LOW)", "\n".join(rest)):
                assert board.firmware.commands.pins[int(number)] == (level == "HIGH"), first
            checked += 1
    assert checked == 147


def test_overload(chapters):
    board = Board(power=True)
    board.firmware.short_circuit(True)
    expected = replies(chapters["overload"])
    assert board.run(0.73) == expected[:12]
    assert board.send("<s>", 0.01) == expected[12:17]


def test_a_reset_forgets_definitions_and_cuts_power(chapters):
    board = Board(power=True)
    board.send("<S 1 22 1><Z 1 31 0>")
    board.firmware.reset()
    assert board.run(1) == board.banner
    for first, *rest in steps(chapters["reset in mid-run, nothing stored"]):
        if not NOT_MODELLED.match(first[2:]):
            assert board.send(first[2:]) == replies(rest)


def test_bytes_hold_the_bootloader(chapters):
    recorded = re.findall(r"first byte received (\d+) ms", "\n".join(chapters["sending while the bootloader runs"]))
    for count, milliseconds in zip((1, 40), recorded, strict=True):
        board = Board()
        board.firmware.reset()
        start = board.clock.now()
        board.run(0.1)
        for _ in range(count):
            assert board.send("<#>", 0.5) == []
        assert board.run(start + int(milliseconds) / 1000 - 0.1 - board.clock.now()) == []
        assert board.run(0.2) == board.banner


def test_a_burst_loses_commands_and_splices_others(chapters):
    lines = chapters["burst: 200 accessory commands in one write"]
    recorded = [address for _, address, _ in packets(lines)]
    board = Board(power=True)
    answer = board.send("".join(line[2:] for line in lines if line.startswith("> <a")))
    thrown = board.thrown()
    # Which commands survive differs from run to run on the real board too.
    assert thrown[:8] == recorded[:8]
    assert len(thrown) == pytest.approx(len(recorded), abs=5)
    assert set(thrown) - set(range(101, 301))
    assert "<X>" in answer


def test_a_burst_of_heartbeats_loses_half(chapters):
    recorded = replies(chapters["burst: 60 heartbeats in one write"]).count("<# 50>")
    assert Board(power=True).send("<#>" * 60).count("<# 50>") == pytest.approx(recorded, abs=3)


def test_bursts_and_pacing(chapters):
    runs = re.findall(
        r"# one (?:write|every (\d+) ms)\n.*commands <(.) 101 (\d)>.*\n# RESULT: (\d+) sent in \d+ ms, (\d+) reached"
        r" the rails \(last at \+(\d+) ms",
        "\n".join(chapters["other bursts and pacing, each on a new board"]),
    )
    assert len(runs) == 15
    for gap, opcode, value, sent, reached, last in runs:
        board = Board(power=True)
        start = board.clock.now()
        for address in range(101, 101 + int(sent)):
            board.send(f"<{opcode} {address} {value}>", int(gap or 0) / 1000)
        thrown = board.thrown()
        if sent == reached:
            assert thrown == list(range(101, 101 + int(sent)))
            times = [it.time for it in board.firmware.rails.log if it.packet.kind != "off"]
            assert times[-1] - start == pytest.approx(int(last) / 1000, rel=0.1, abs=0.1)
        else:
            assert len(thrown) < int(sent)
            assert len(thrown) == pytest.approx(int(reached), rel=0.15 if gap else 0, abs=0 if int(sent) <= 20 else 4)


def test_the_firmware_crashes_when_its_queue_has_eaten_its_memory(chapters):
    text = "\n".join(chapters["other bursts and pacing, each on a new board"])
    recorded = int(re.search(r"until memory runs out\n.*\n# RESULT: (\d+) sent", text)[1])
    board = Board(power=True)
    answered = sum("<# 50>" in board.send(f"<a {address} 1><#>", 0.0146) for address in range(101, 701))
    assert board.firmware.crashed
    assert answered == pytest.approx(recorded, rel=0.15)
