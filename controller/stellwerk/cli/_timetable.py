"""`timetable`."""

from argparse import Namespace

from stellwerk.cli._files import Exit, open_table
from stellwerk.interlocking.model import State
from stellwerk.reports.zlb_papers import paper
from stellwerk.timetable import plan_from


def timetable(options: Namespace) -> int:
    derived = open_table(options.layout)
    if not derived.timetable:
        raise Exit(1, "stellwerk: this layout has no timetable; name its CSV file with 'timetable'")
    state = State({}, {}, {}, plan=plan_from(derived.timetable, derived.layout.schedule)[0])
    print(paper("timetable", derived.layout, state).encode("ascii", "xmlcharrefreplace").decode())
    return 0
