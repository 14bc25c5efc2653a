"""How long `verify` takes on a passing station, against the first release."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks._first_release import against_first_release
from benchmarks._report import FULL, Size, compared

_BSTADT = Path(__file__).parent.parent / "tests" / "cases" / "bstadt.yaml"
_SEARCH = """
import contextlib, io
from stellwerk.cli._main import main

def work():
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        assert main({arguments!r}) == 0
    return 1e6
"""


def measure(size: Size) -> Iterator[str]:
    arguments = ["verify", str(_BSTADT), *([] if size is FULL else ["Ls1-G3"]), "--jobs", "1"]
    if seconds := against_first_release(_SEARCH.format(arguments=arguments), rounds=1):
        yield compared("`verify` on Bstadt", *seconds, "s", "commit 19ab37f", 2)
