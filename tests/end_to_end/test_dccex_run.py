"""`stellwerk run` in a process of its own, and the DCC-EX stand-in at the other end of a pty or a socket."""

import os
import re
import select
import signal
import socket
import threading

import pytest
import yaml

from end_to_end.harness import Process
from stellwerk_hardware.dccex.standin import PtyStation
from support import eventually, layout, table

SMALL = layout(
    "West [S] A> [G] East",
    """
    buses: {dcc: {type: dccex, port: "PORT"}}
    signals: {A: {drive: dcc 20}}
    sections: {S: {detector: dcc 22}, G: {detector: dcc 23}}
    settings: {clear_delay: 0}
    """,
)


def commands(station):
    return [it for it in re.findall("<[^>]*>", station.received.decode()) if it not in ("<#>", "<s>")]


def on_rails(station):
    log = station.call(lambda firmware: list(firmware.rails.log))
    return [sent.packet for sent in log if sent.powered and sent.packet.kind != "off"]


def hold_low(station, pins, low=True):
    station.call(lambda firmware: [firmware.pull(pin, low) for pin in pins])


def test_a_train_runs_over_three_routes_of_swtbahn_standard(reference, tmp_path):
    text = (reference / "layouts/swtbahn-standard.yaml").read_text()
    bare, file = table(text).layout, yaml.safe_load(text)
    pins = {name: 100 + number for number, name in enumerate(bare.sections)}
    for number, name in enumerate(file["points"], 1):  # point1 is address 1, and so on
        file["points"][name]["drive"] = f"dcc {number}"
    file["signals"] = {
        name: {"drive": f"dcc extended {200 + int(name[6:])} hp0=0 hp1=1 hp2=2"} for name in bare.signals
    }
    file["sections"] = {name: {"detector": f"dcc {pin}"} for name, pin in pins.items()}
    file["settings"] = {"throw_time": 0.3, "clear_delay": 0.05, "overlap_time": 0.1}

    with PtyStation() as station:
        file["buses"] = {"dcc": {"type": "dccex", "port": station.path, "refresh": 0}}
        (tmp_path / "wired.yaml").write_text(yaml.safe_dump(file, sort_keys=False))
        hold_low(station, pins.values())
        with Process("run", tmp_path / "wired.yaml") as box:
            box.sees("Bus dcc is ready")
            for name in bare.movables:
                box.until(f"point {name} right")
            stops = [f"<A {200 + int(name[6:])} 0>" for name in bare.signals]
            start_up = commands(station)
            assert start_up[: len(pins) + 1] == [*(f"<S {pin} {pin} 1>" for pin in pins.values()), "<1 MAIN>"]
            assert start_up[len(pins) + 1 : -13] == stops
            assert sorted(start_up[-13:]) == sorted(f"<a {address} 0>" for address in range(1, 14))

            here = "seg13"
            hold_low(station, [pins[here]], low=False)
            for start, end, aspect, point, sections in [
                ("signal8", "signal3", "hp2", "point6", "seg14 seg2 seg3 seg4 seg5"),
                ("signal3", "signal6", "hp1", "point2", "seg6 seg7 seg8 seg9"),
                ("signal6", "signal15", "hp2", "point3", "seg10 seg23 seg24 seg25 seg26 seg30b seg31 seg32b"),
            ]:
                assert box.ask(f"route {start} {end}") == "ok"
                shown = ("extended", 200 + int(start[6:]), int(aspect[-1]))
                eventually(lambda shown=shown: shown in on_rails(station))
                assert "locked by route" in box.ask(f"point {point} left")
                for section in sections.split():
                    hold_low(station, [pins[section]], low=False)
                    box.until(f"section {section} occupied")
                    hold_low(station, [pins[here]])
                    box.until(f"section {here} clear")
                    here = section
                box.until(f"route {start}-{end} idle")

            journey = [
                *("<a 1 1>", "<A 208 2>", "<A 208 0>"),
                *("<A 203 1>", "<A 203 0>"),
                *(
                    "<a 10 1>",
                    "<a 11 1>",
                    "<a 4 1>",
                    "<a 3 1>",
                    "<A 206 2>",
                    "<A 206 0>",
                ),  # farthest first; 11 protects
            ]
            assert commands(station)[len(start_up) :] == journey
            assert [f"<{'a' if kind == 'on' else 'A'} {a} {v}>" for kind, a, v in on_rails(station)][-11:] == journey
            box.type("quit")
            assert box.end() == 0
            assert commands(station)[len(start_up) + len(journey) :] == stops


def clear_signal_a(box, station):
    box.sees("Bus dcc is ready")
    box.until("section G clear")
    assert box.ask("route A East") == "ok"
    eventually(lambda: on_rails(station)[-1] == ("on", 20, 1))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_29_a_signal_to_the_process_puts_signals_to_stop(tmp_path, number):
    with PtyStation() as station:
        (tmp_path / "small.yaml").write_text(SMALL.replace("PORT", station.path))
        hold_low(station, (22, 23))
        with Process("run", tmp_path / "small.yaml") as box:
            clear_signal_a(box, station)
            assert "for the simulation" in box.ask("vacate G")
            box.process.send_signal(number)
            assert box.end() == 0
            assert on_rails(station)[-1] == ("on", 20, 0)


def test_over_a_socket_and_what_happens_when_it_goes(tmp_path):
    with PtyStation() as station, socket.create_server(("127.0.0.1", 0)) as server:
        (tmp_path / "small.yaml").write_text(SMALL.replace("PORT", f"socket://127.0.0.1:{server.getsockname()[1]}"))
        hold_low(station, (22, 23))
        unplug = threading.Event()

        def bridge():
            client, pty = server.accept()[0], os.open(station.path, os.O_RDWR | os.O_NOCTTY)
            while not unplug.is_set():
                for ready in select.select([client, pty], [], [], 0.05)[0]:
                    if ready is client:
                        os.write(pty, client.recv(4096))
                    else:
                        client.sendall(os.read(pty, 4096))
            server.close()
            client.close()
            os.close(pty)

        threading.Thread(target=bridge, daemon=True).start()
        with Process("run", tmp_path / "small.yaml") as box:
            clear_signal_a(box, station)
            unplug.set()
            box.sees("bus dcc has no connection")
            box.until("signal A hp0")
            box.until("section G occupied")
            box.type("quit")
            box.sees("they may not be at stop")


def test_a_missing_port_is_waited_for_and_named_in_refusals(tmp_path):
    (tmp_path / "small.yaml").write_text(SMALL.replace("PORT", str(tmp_path / "usb")))
    with Process("run", tmp_path / "small.yaml") as box:
        box.sees("has no connection")
        assert "check the cable and 'port'" in box.ask("route A East")
        with PtyStation() as station:
            hold_low(station, (22, 23))
            (tmp_path / "usb").symlink_to(station.path)
            clear_signal_a(box, station)


def deafen(firmware):
    firmware.crashed = True


def test_every_fault_of_the_station_stops_the_signal_and_ends_by_itself(tmp_path):
    with PtyStation() as station:
        (tmp_path / "small.yaml").write_text(SMALL.replace("PORT", station.path))
        hold_low(station, (22, 23))
        with Process("run", tmp_path / "small.yaml") as box:
            clear_signal_a(box, station)
            for fault, told, cure in [
                (lambda it: it.short_circuit(True), "short circuit", lambda it: it.short_circuit(False)),
                (lambda it: it.receive(b"<0>"), "track power is off", lambda it: it.receive(b"<1>")),
                (lambda it: it.reset(), "has restarted", lambda it: None),
                (deafen, "does not answer", lambda it: it.reset()),
            ]:
                station.call(fault)
                box.sees(told)
                assert box.ask("expect signal A hp0") == "ok"
                station.call(cure)
                box.sees("Bus dcc is ready")
                box.until("section G clear")
                assert on_rails(station)[-1] == ("on", 20, 0)
                assert box.ask("clear-again A") == "ok"
                eventually(lambda: on_rails(station)[-1] == ("on", 20, 1))


def test_two_boxes_cannot_share_a_serial_port(tmp_path):
    with PtyStation() as station:
        (tmp_path / "small.yaml").write_text(SMALL.replace("PORT", station.path))
        hold_low(station, (22, 23))
        with Process("run", tmp_path / "small.yaml") as box:
            clear_signal_a(box, station)
            with Process("run", tmp_path / "small.yaml", "--state", tmp_path / "other") as second:
                second.sees("has no connection")
            assert box.ask("expect signal A hp1") == "ok"
