"""Arguments and exit codes: 0 for success, 1 when a check or case fails, 2 for a wrong call or an unreadable file."""

import argparse
import contextlib
import errno
import importlib
import io
import os
import sys
import traceback
from collections.abc import Sequence

from stellwerk import __version__
from stellwerk.cli._files import Exit
from stellwerk.text import LANGUAGES
from stellwerk_hardware.channels import NODE_ADDRESSES

PLANS = ("loop", "terminus", "oval")
BUSES = ("none", "dccex", "z21", "gpio", "node")
_LAYOUT = "the layout file"
_STATE = "the folder for the journal and the access tokens (default: in your data folder)"


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) < 65536):
        raise argparse.ArgumentTypeError("give a number from 0 to 65535")
    return int(text)


def _positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < len(text.lstrip("0")) <= 6):
        raise argparse.ArgumentTypeError("give a whole number from 1 to 999999")
    return int(text.lstrip("0"))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "stellwerk", description="A signal box for model railways.", epilog="New here? Try 'stellwerk demo'."
    )
    parser.add_argument("--version", action="version", version=f"stellwerk {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    usual = "de" if os.environ.get("STELLWERK_LANG", "").lower().startswith("de") else "en"

    def add(name: str, module: str, summary: str, layout: bool = True) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(module=module)
        if layout:
            command.add_argument("layout", metavar="LAYOUT", help=_LAYOUT)
        if name not in ("check", "flash", "timetable", "schema", "import", "acceptance", "standin"):
            command.add_argument("--lang", choices=LANGUAGES, default=usual, help="the language of messages")
        return command

    new = add("new", "_new", "write a commented starter layout", layout=False)
    new.add_argument("file", metavar="FILE", nargs="?", help="the file to write (default: standard output)")
    new.add_argument(
        "--plan", choices=PLANS, default=PLANS[0], help="a passing loop, a terminus, or an oval with a yard"
    )
    new.add_argument("--bus", choices=BUSES, default=BUSES[0], help="what it is wired to (default: nothing yet)")
    add("schema", "_new", "print the JSON Schema of layout files, for an editor", layout=False)
    importing = add("import", "_import", "print a JMRI Layout Editor panel as a layout file", layout=False)
    importing.set_defaults(command="import_panel")
    importing.add_argument("file", metavar="FILE", help="JMRI's XML file")
    importing.add_argument("--panel", metavar="NAME", action="append", help="only this panel (default: all)")
    importing.add_argument(
        "--bus", choices=("dccex", "z21"), default="dccex", help="for DCC addresses (default: dccex)"
    )
    check = add("check", "_check", "report every mistake in a layout file")
    check.add_argument("--all", action="store_true", help="name every route that detectors cannot free, however many")
    table = add("table", "_table", "print the locking table (Verschlussplan)")
    form = table.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="as JSON")
    form.add_argument("--html", action="store_true", help="as a page to print, with the track diagram")
    add("timetable", "_timetable", "print the graph, each train's Buchfahrplan and each place's Fahrplan, as HTML")
    verify = add("verify", "_verify", "search the signal box's states for an accident")
    verify.add_argument("routes", metavar="ROUTE", nargs="*", help="only these routes, with all that touches them")
    verify.add_argument("--out", metavar="DIR", help="write a page with the findings on the diagram, and their cases")
    verify.add_argument("--thorough", action="store_true", help="let any fault meet any pair of routes; far slower")
    verify.add_argument("--overrun", action="store_true", help="let trains slip past signals that have no overlap, too")
    verify.add_argument("--unlit", action="store_true", help="let no detector see a wagon, whatever the file says")
    verify.add_argument("--seconds", type=_positive, default=1800, metavar="N", help="give up after (default: 1800)")
    verify.add_argument("--jobs", type=_positive, metavar="N", help="processes to use (default: one for each core)")
    run = add("run", "_run", "work the layout in real time")
    run.add_argument("--simulate", action="store_true", help="work a simulated layout instead of the hardware")
    run.add_argument("--state", metavar="DIR", help=_STATE)
    demo = add("demo", "_demo", "watch trains run on a simulated line, and take a hand", layout=False)
    watchdog = add("watchdog", "_watchdog", "print a file that guards the layout against this box dying")
    which = watchdog.add_mutually_exclusive_group(required=True)
    which.add_argument("--exrail", action="store_true", help="a script for the DCC-EX command station")
    which.add_argument("--systemd", action="store_true", help="a unit that starts, watches and restarts the box")
    watchdog.add_argument("--state", metavar="DIR", help=_STATE)
    for command in run, demo, watchdog:
        command.add_argument(
            "--port", type=_port, metavar="N", help="of the web panel (default: 8080, or the next free)"
        )
        command.add_argument(
            "--listen", metavar="ADDRESS", help="open the panel to a network, behind tokens (0.0.0.0: all)"
        )
    demo.set_defaults(state=None)
    wiring = add("wiring", "_wiring", "write the wiring book and its lists")
    wiring.add_argument("--out", metavar="DIR", required=True, help="the folder to write them to")
    commission = add("commission", "_commission", "try every wired element, and print the corrections", layout=False)
    commission.add_argument("layout", metavar="LAYOUT", nargs="?", help=_LAYOUT)
    commission.add_argument("names", metavar="NAME", nargs="*", help="only these elements")
    instead = commission.add_mutually_exclusive_group()
    instead.add_argument("--ports", action="store_true", help="only list the serial ports")
    instead.add_argument("--watch", action="store_true", help="only show the inputs as they change")
    flash = add("flash", "_flash", "put the firmware on an I/O node", layout=False)
    flash.add_argument("port", metavar="PORT", help="its USB port, such as /dev/ttyACM0")
    flash.add_argument(
        "--address", type=int, choices=NODE_ADDRESSES, default=0, help="on RS-485 (default: it uses USB)"
    )
    console = add("console", "_cases", "type commands at a simulated layout, on a virtual clock")
    console.add_argument("--json", action="store_true", help="answer each line with one line of JSON")
    test = add("test", "_cases", "run case files against a simulated layout, or on a bench")
    test.add_argument("cases", metavar="CASE", nargs="+", help="a file of commands and checks")
    test.add_argument("--bench", metavar="FILE", help="work the real buses in real time, facing this bench")
    test.add_argument("--junit", metavar="FILE", help="write the results there, as JUnit XML")
    test.add_argument("--vcd", metavar="DIR", help="write a trace of each case there, for PulseView or GTKWave")
    acceptance = add("acceptance", "_acceptance", "write cases for every route, conflict and lost detection")
    acceptance.add_argument("--out", metavar="DIR", required=True, help="the folder to write them to")
    standin = add("standin", "_standin", "write the example bench, and play its hardware until Ctrl-C", layout=False)
    standin.add_argument("folder", metavar="DIR", help="the folder for its files and ports")
    replay = add("replay", "_replay", "run a recorded evening through the kernel again", layout=False)
    replay.add_argument(
        "source", metavar="DIR|LAYOUT", nargs="?", help="a state folder, a layout for its usual one, or an archive file"
    )
    replay.add_argument("--state", metavar="DIR", help="the state folder")
    replay.add_argument("--list", action="store_true", help="list the evenings")
    replay.add_argument("--evening", type=int, metavar="N", help="which one (default: the last)")
    replay.add_argument("--from", dest="start", metavar="TIME", help="a time of day, such as 19:35")
    replay.add_argument("--to", dest="stop", metavar="TIME", help="a time of day")
    replay.add_argument("--case", action="store_true", help="print that stretch as a case file")
    archive = add("archive", "_archive", "move old evenings from the journal to an archive", layout=False)
    archive.add_argument(
        "source", metavar="DIR|LAYOUT", nargs="?", help="a state folder, or a layout for its usual one"
    )
    archive.add_argument("--state", metavar="DIR", help="the state folder")
    old = archive.add_mutually_exclusive_group()
    old.add_argument("--keep", type=_positive, metavar="N", help="move all but the last N evenings (default: 5)")
    old.add_argument("--before", metavar="DATE", help="move those begun before this day: 2026-09-30 or 30.9.2026")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        # Each command's module is loaded when it is needed: on a Raspberry Pi, imports take longer than a check.
        code: int = getattr(importlib.import_module(f"stellwerk.cli.{options.module}"), options.command)(options)
        sys.stdout.flush()
    except Exit as stop:
        print(stop.message, file=sys.stderr)
        return stop.code
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
        return 0
    except Exception as error:
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            print("stellwerk: the disk is full, so the output is not complete", file=sys.stderr)
            return 1
        if os.environ.get("STELLWERK_DEBUG"):
            traceback.print_exception(error)
        print(f"stellwerk: internal error: {error!r}. STELLWERK_DEBUG=1 shows where; please report it", file=sys.stderr)
        return 1
    return code
