"""`verify`."""

import os
import re
import shutil
import sys
from argparse import Namespace
from pathlib import Path

from tqdm import tqdm

from stellwerk.cli._files import Exit, open_table, read
from stellwerk.layout import suggest
from stellwerk.text import quoted
from stellwerk.verify import Finding, Railway, Scope, Task, all_tasks, findings, report, search_all


def verify(options: Namespace) -> int:
    text = read(options.layout)
    table = open_table(options.layout, text)
    for name in options.routes:
        if name not in table.routes:
            raise Exit(2, f"stellwerk: there is no route {quoted(name)}; {suggest(name, table.routes)}")
    railway = Railway(table, Scope(options.thorough, options.overrun, options.unlit))
    every = all_tasks(railway)
    tasks = list(map(Task, dict.fromkeys(options.routes))) or every
    if not tasks:
        print(f"{table.layout.name} has no routes and no keys, so there is nothing to search.")
        return 0
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    searching = search_all(text, railway, tasks, options.seconds, min(options.jobs or cores, cores))
    tqdm.monitor_interval = 0  # its thread must not be running when the workers are forked
    verdicts = list(tqdm(searching, total=len(tasks), unit="group", leave=False, disable=None, smoothing=0))
    width = min(120, shutil.get_terminal_size((120, 24)).columns)
    print("\n".join(report(railway, verdicts, len(every) - len(tasks), width)))
    if options.out:
        _write(Path(options.out), findings(verdicts))
    return 0 if all(verdict.complete and not verdict.finding for verdict in verdicts) else 1


def _write(folder: Path, found: list[Finding]) -> None:
    try:
        for finding in found:
            folder.mkdir(parents=True, exist_ok=True)
            path = folder / (re.sub(r"[^\w]+", "-", " ".join(finding.accident[:2])) + ".case")
            path.write_text("\n".join(finding.case) + "\n", "utf-8")
            print(f"Wrote {path}")
    except OSError as error:
        raise Exit(
            2, f"stellwerk: {error.filename} cannot be written ({error.strerror}); give another --out"
        ) from error
