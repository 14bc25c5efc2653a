"""`check`."""

from argparse import Namespace

from stellwerk.cli._files import read
from stellwerk.loading import load, with_timetable
from stellwerk.table.derivation import review_detection
from stellwerk.text import counted


def check(options: Namespace) -> int:
    loaded = load(read(options.layout))
    detection = review_detection(loaded.table, options.all) if loaded.table else []
    problems = [(problem.render(options.layout), problem.warning) for problem in (*loaded.problems, *detection)]
    problems += with_timetable(options.layout, loaded.table)[1] if loaded.table else []
    for text, _ in problems:
        print(text)
    warnings = sum(warning for _, warning in problems)
    if loaded.table is None or warnings < len(problems):
        print(f"{counted(len(problems) - warnings, 'mistake')} to mend.")
        return 1
    found = f"{loaded.table.layout.name} is in order: {counted(len(loaded.table.routes), 'route')}"
    print(f"{found}, {counted(warnings, 'warning')}." if warnings else f"{found}.")
    return 0
