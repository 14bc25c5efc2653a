"""The wiring book and its lists."""

import csv
import io
import re
from html import unescape
from xml.etree import ElementTree

import pytest
from gpiozero.pins.mock import MockFactory

from stellwerk.layout.wiring import Job, terminals
from stellwerk.reports import Sheet, as_csv
from stellwerk.reports.wiring_book import _pinouts as pinouts
from stellwerk.reports.wiring_book import files
from stellwerk.reports.wiring_book._jobs import JOBS
from stellwerk_hardware.channels._specs import NODE_PINS
from support import ADORF, LINE, ROOT, run_cli, table

KIT = ROOT / "wiring/starter-kit/adorf.yaml"
NODES = """
buses:
  usb: {type: node, port: /dev/ttyACM1}
  near: {type: node, port: /dev/ttyUSB0, address: 1}
  far: {type: node, port: /dev/ttyUSB0, address: 2}
"""


def wired(buses, first="none", second="none", language="en"):
    text = ADORF.replace("normal: right", f"normal: right, drive: {first}")
    return files(table(text.replace("normal: left", f"normal: left, drive: {second}") + buses).layout, language)


def rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=";"))[1:]


def counts(made):
    return {part: int(count) for count, part in rows(made["parts.csv"])}


def drawings(made):
    """The texts of each drawing, in order."""
    images = re.findall("<svg.*?</svg>", made["wiring.html"].decode(), re.DOTALL)
    return [["".join(it.itertext()) for it in ElementTree.fromstring(svg).findall(".//{*}text")] for svg in images]


def beside(texts, pin):
    """Its physical number, and the first label."""
    return texts[texts.index(pin) + 1 :][:2]


def test_the_pi_header_is_the_one_that_gpiozero_knows():
    header = MockFactory().board_info.headers["J8"]
    assert pinouts.PI.names == tuple(header.pins[number].name for number in range(1, 41))
    assert pinouts.PI.rows()[-1] == (39, 40)


def test_known_positions_on_the_pico_and_the_expander():
    assert [it for it in pinouts.PICO.names if it.startswith("GP")] == [f"GP{pin}" for pin in NODE_PINS]
    pico = {"GP0": 1, "GP2": 4, "GP15": 20, "GP16": 21, "GP22": 29, "GP26": 31, "GP28": 34, "3V3": 36, "VSYS": 39}
    assert {name: pinouts.PICO.position(name) for name in pico} == pico
    chip = {"GPB0": 1, "VDD": 9, "SCL": 12, "SDA": 13, "A0": 15, "RESET": 18, "INTA": 20, "GPA0": 21, "GPA7": 28}
    assert {name: pinouts.MCP23017.position(name) for name in chip} == chip
    assert pinouts.MCP23017.rows()[0] == (1, 28)


def test_every_terminal_is_listed_drawn_and_tested():
    layout = table(LINE).layout
    made = files(layout, "en")
    pins = [it for it in terminals(layout) if it.is_pin]
    addresses = [it for it in terminals(layout) if not it.is_pin]
    assert sorted((row[0], row[4].strip('="')) for row in rows(made["terminals.csv"])) == sorted(
        (it.wire.bus, it.label) for it in pins
    )
    assert [int(row[1]) for row in rows(made["dcc-addresses.csv"])] == sorted(it.number for it in addresses)
    drawn = dict(zip(layout.buses, drawings(made), strict=True))
    assert [it.label for it in pins if it.label not in drawn[it.wire.bus]] == []
    assert len([row for row in rows(made["tests.csv"]) if row[0]]) == len(pins) + len(addresses)
    assert set(JOBS) == set(Job)


def test_an_expander_shows_its_address_straps_and_brings_the_pi():
    pi, chip = drawings(wired("buses: {desk: {type: mcp23017, address: 0x23}}", "desk motor left=A0 right=B1"))
    assert [beside(chip, pin) for pin in ("A0", "A1", "A2")] == [["15", "3V3"], ["16", "3V3"], ["17", "GND"]]
    assert beside(chip, "GPB1") == ["2", "W11 right"]
    assert beside(pi, "GPIO2") == ["3", "desk"]


def test_only_nodes_on_rs485_get_a_transceiver_and_a_line_is_terminated_once():
    made = wired(NODES, "usb servo 2 left=1100 right=1900 frog=28", "far coils left=16 right=22")
    usb, _, far = drawings(made)
    assert beside(usb, "GP2") == ["4", "W11"]
    assert beside(far, "GP2") == ["4", "MAX3485 DE (3), /RE (2)"]
    wanted = {"Raspberry Pi Pico": 3, "Transceiver MAX3485": 2, "Resistor 120 Ω": 2, "MOSFET IRLML6344": 3, "Servo": 1}
    assert wanted.items() <= counts(made).items()


def test_an_inverted_output_is_not_given_a_standard_circuit():
    made = wired("buses: {gpio: {type: gpio}}", "gpio coils left=5 right=6 inverted")
    assert {tuple(row[-2:]) for row in rows(made["terminals.csv"])} == {("low", "your own")}
    assert "MOSFET IRLML6344" not in counts(made)


@pytest.mark.parametrize(
    ("phrase", "expected"), [("1", "1 1 1"), ("4", "4 1 4"), ("5", "5 2 1"), ("1 offset=-4", "-3 0 1")]
)
def test_decoder_and_output(phrase, expected):
    (row,) = rows(wired("buses: {dcc: {type: dccex, port: COM3}}", f"dcc {phrase}")["dcc-addresses.csv"])
    assert row[1:4] == expected.split()


def test_csv_is_for_a_german_excel():
    data = wired("buses: {gpio: {type: gpio}}", "gpio relay 17", language="de")["terminals.csv"]
    assert data.decode() == (
        "\ufeffBus;Pin;Anschluss;Aufgabe;Für;Aktiv;Schaltung\r\ngpio;GPIO17;11;Relais;W11 links;high;Sperrmagnet\r\n"
    )


@pytest.mark.parametrize(
    "name", ["01", "1-2", "1e5", "=1+1", "+A1", "-A1", "@SUM(A1)", "Mai-1", "DEC2", "wahr", "\t=1"]
)
def test_names_that_excel_would_read_stay_text(name):
    assert rows(as_csv(Sheet("", "", ["x", "y"], [[name, "W1;a"]]))) == [[f'="{name}"', "W1;a"]]


def test_a_name_cannot_leave_its_string():
    assert rows(as_csv(Sheet("", "", ["x"], [['"&A1&"']]))) == [['="""&A1&"""']]


@pytest.mark.parametrize("name", ["$x^2$", "a&b", "&lt;", "@0@", "\\1", "{en}", 'a"b', "Süd"])
def test_names_stay_text_in_the_book(name):
    text = KIT.read_text().replace("[G11]", f"[{name}]").replace("  G11:", f"  '{name}':")
    made = files(table(text.replace("name: Adorf", "name: <script>x</script>")).layout, "en")
    assert beside(drawings(made)[0], "GPIO16") == ["36", name]
    page = made["wiring.html"].decode()
    assert "<script" not in page
    assert name in map(unescape, re.findall("<td>([^<]*)", page))


def test_long_names_keep_their_position_in_the_drawing_and_are_whole_in_the_list():
    name = "W" * 32
    made = files(table(KIT.read_text().replace("W11", name)).layout, "en")
    assert beside(drawings(made)[0], "GPIO10") == ["19", "W" * 19 + "…WWWWWWW left"]
    assert f"{name} left" in [row[4] for row in rows(made["terminals.csv"])]


def test_the_command_writes_the_starter_kit_and_leaves_other_files(tmp_path):
    (tmp_path / "adorf.yaml").write_bytes(KIT.read_bytes())
    (tmp_path / "parts.csv").write_text("stale")
    assert run_cli("wiring", KIT, "--out", tmp_path, "--lang", "en").returncode == 0
    written, kept = ({it.name: it.read_bytes() for it in folder.iterdir()} for folder in (tmp_path, KIT.parent))
    assert written == kept, "see the end of wiring/README.md"


def test_a_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").write_text("mine")
    done = run_cli("wiring", KIT, "--out", tmp_path / "file")
    assert (done.returncode, (tmp_path / "file").read_text()) == (2, "mine")
    assert "cannot write" in done.stdout + done.stderr


def test_a_layout_without_wiring_writes_nothing(tmp_path):
    done = run_cli("wiring", ROOT / "tests/cases/adorf.yaml", "--out", tmp_path / "book")
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "has no wiring" in done.stdout + done.stderr
