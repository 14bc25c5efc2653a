"""`console` and `test`: the command language on a simulated layout and a virtual clock, or on a bench."""

import contextlib
import json
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from stellwerk.cli._files import Exit, input_lines, open_table, read
from stellwerk.interlocking.views import snapshot
from stellwerk.language import SimulatedBox, log_lines
from stellwerk.testing import SetupError, Unsupported
from stellwerk.testing.opening import open_bench, started
from stellwerk.testing.rigs import Result, Rig, Verdict, junit, trace_paths, unseen


def _logged(bench: SimulatedBox) -> list[str]:
    """A list that the box's messages are added to from now on."""
    log: list[str] = []
    bench.box.listeners.append(lambda _, outcome: log.extend(log_lines(outcome, bench.session.language)))
    return log


def console(options: Namespace) -> int:
    bench = SimulatedBox(open_table(options.layout), options.lang)
    log = _logged(bench)
    for line in input_lines():
        log.clear()
        reply = bench.execute(line)
        if options.json:
            print(json.dumps(reply.as_json() | {"state": snapshot(bench.box.kernel), "log": log}), flush=True)
        elif line.partition("#")[0].strip():
            print("\n".join((reply.reason or reply.text or "ok", *(f"  {entry}" for entry in log))), flush=True)
        if reply.quit:
            break
    return 0


def test(options: Namespace) -> int:
    table = open_table(options.layout)
    cases = [(path, read(path)) for path in options.cases]
    try:
        wiring = None if options.bench is None else open_bench(options.bench, table.layout, read(options.bench))
    except SetupError as error:
        raise Exit(1, str(error)) from error
    traces = _traces(options.vcd, options.cases)
    # Until a case has run, the report says so. An old one could be taken for this run's.
    results = [Result(path, "error", f"{path}: not run") for path in options.cases]
    _write_report(options, results)
    if wiring and (note := unseen(table.layout, wiring)):
        print(note.render(options.lang))
    try:
        for index, ((path, text), trace) in enumerate(zip(cases, traces, strict=True)):
            began = time.monotonic()
            verdict, reason = _run_case(partial(started, table, wiring, options.lang, trace), text)
            results[index] = Result(path, verdict, f"{path}:{reason}", time.monotonic() - began)
            print(results[index].reason, flush=True)
            if verdict == "error":
                break
    finally:
        _write_report(options, results)
    verdicts = [result.verdict for result in results]
    passed, skipped, left = verdicts.count("ok"), verdicts.count("skipped"), len(cases) - index - 1
    failed = len(cases) - passed - skipped - left
    print(
        f"{passed} passed, {failed} failed" + f", {skipped} skipped" * bool(skipped) + f", {left} not run" * bool(left)
    )
    return 1 if failed or not passed else 0


def _traces(folder: str | None, cases: Sequence[str]) -> Sequence[str | None]:
    if folder is None:
        return [None] * len(cases)
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Exit(2, f"{folder}: cannot be used as a folder for traces: {error.strerror}") from error
    return trace_paths(folder, (Path(path).stem for path in cases))


def _write_report(options: Namespace, results: Sequence[Result]) -> None:
    if options.junit is None:
        return
    path = Path(options.junit)
    if path.suffix in (".case", ".yaml", ".yml"):  # as after a forgotten file name
        raise Exit(2, f"{path}: this looks like a case or a layout; give --junit a name such as report.xml")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(junit(Path(options.layout).stem, results))
    except OSError as error:
        raise Exit(2, f"{path}: cannot be written: {error.strerror}") from error


def _run_case(start: Callable[[], Rig], text: str) -> tuple[Verdict, str]:
    """The text follows the file's name and a colon. After an error, the hardware is not fit for further cases."""
    lines = text.split("\n")
    if not any(line.partition("#")[0].strip() for line in lines):
        return "failure", "1: the case has no commands, so it checks nothing"
    verdict, reason = "ok", ""
    try:
        with contextlib.closing(start()) as rig:
            verdict, reason = outcome = _run_lines(rig, lines)
    except SetupError as error:
        return "error", f" {error}" if verdict == "ok" else f"{reason}\n    then: {error}"
    return outcome


def _run_lines(rig: Rig, lines: Sequence[str]) -> tuple[Verdict, str]:
    """A case ends at its first failure, since the lines after it count on that one."""
    for number, line in enumerate(lines, 1):
        try:
            reply = rig.execute(line)
        except Unsupported as why:
            return "skipped", f"{number}: skipped: {why}"
        if not reply.ok:
            return "failure", rig.with_context(f"{number}: {reply.reason}")
        if reply.quit:
            break
    return "ok", " ok"
