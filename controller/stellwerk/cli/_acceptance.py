"""`acceptance`: a folder of cases, made from the locking table."""

from argparse import Namespace
from pathlib import Path

from stellwerk.cli._files import Exit, open_table
from stellwerk.testing.acceptance import Acceptance
from stellwerk.testing.rigs import distinct, file_name

_MARK = (
    "# Written by 'stellwerk acceptance', which replaces it. To keep a changed case, rename it and remove this line.\n"
)


def acceptance(options: Namespace) -> int:
    plan, folder = Acceptance(open_table(options.layout)), Path(options.out)
    cases = list(plan.cases())
    if not cases:
        raise Exit(1, f"{options.layout}: the layout has no routes, points or detectors to make cases for")
    paths = [folder / f"{name}.case" for name in distinct(file_name(case.name) for case in cases)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        old = {path for path in folder.glob("*.case") if path.read_bytes().startswith(_MARK.strip().encode())}
        for path in paths:
            if path.exists() and path not in old:
                raise Exit(2, f"{path}: this case was not generated, and would be lost; rename it")
        for path in old:
            path.unlink()
        for path, case in zip(paths, cases, strict=True):
            path.write_text(_MARK + "\n".join(case.lines) + "\n", encoding="utf-8")
    except OSError as error:
        raise Exit(2, f"{error.filename or folder}: cannot be written: {error.strerror}") from error
    for gap in plan.gaps():
        print(f"Not covered: {gap}")
    print(f"Wrote {len(cases)} cases to {folder}")
    return 0
