"""`new` and `schema`."""

import json
import sys
from argparse import Namespace

from stellwerk.cli._files import Exit
from stellwerk.layout.reading import json_schema
from stellwerk.reports import BUSES, PLANS, starter
from stellwerk.text import Message as M

_WRITTEN = M(
    "Wrote {file}. Next: stellwerk run {file} --simulate",
    "{file} ist angelegt. Weiter mit: stellwerk run {file} --simulate",
)


def new(options: Namespace) -> int:
    text = starter(PLANS[options.plan], BUSES.get(options.bus), options.lang)
    if options.file is None:
        sys.stdout.buffer.write(text.encode())
        return 0
    try:
        with open(options.file, "x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        hint = "it is left as it is; give another name" if isinstance(error, FileExistsError) else "give another"
        raise Exit(2, f"stellwerk: {options.file} cannot be written ({error.strerror}); {hint}") from error
    print(_WRITTEN(file=options.file).render(options.lang))
    return 0


def schema(_: Namespace) -> int:
    print(json.dumps(json_schema(), indent=1))
    return 0
