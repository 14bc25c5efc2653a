"""`import`: another program's layout, as a layout file."""

import argparse
import io
import sys

from stellwerk.cli._files import Exit
from stellwerk.importers import Unfit, read_xml, report, write
from stellwerk.importers.jmri import convert
from stellwerk.layout.source import MOST_BYTES, Unreadable


def import_panel(options: argparse.Namespace) -> int:
    try:
        plan = convert(read_xml(options.file), options.panel or (), options.bus)
    except Unreadable as error:
        raise Exit(2, str(error)) from error
    except Unfit as error:
        raise Exit(2, f"{options.file}: cannot be imported: {error}") from error
    text = write(plan)
    if len(text.encode()) > MOST_BYTES:
        raise Exit(2, f"{options.file}: the layout file would be larger than 1 MiB; choose panels with --panel")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # a console's code page may lack the letters of a name
    sys.stdout.write(text)
    if notes := report(plan):
        print(f"{options.file}: not carried over, or to be checked:", *notes, sep="\n", file=sys.stderr)
    return 0
