"""`python -m benchmarks [SUBJECT...]` prints one Markdown table. A missed target is a row, not a failure."""

import argparse

from benchmarks import footprint, kernel, latency, loading, meeting, overtaking, verify
from benchmarks._report import FULL, HEADING, TINY

SUBJECTS = {
    "latency": latency.measure,
    "overtaking": overtaking.measure,
    "kernel": kernel.measure,
    "loading": loading.measure,
    "footprint": footprint.measure,
    "meeting": meeting.measure,
    "verify": verify.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("subjects", metavar="SUBJECT", nargs="*", help=f"{', '.join(SUBJECTS)} (default: all)")
    parser.add_argument("--tiny", action="store_true", help="only show that they run; the figures mean nothing")
    options = parser.parse_args()
    if unknown := set(options.subjects) - SUBJECTS.keys():
        parser.error(f"no such subject: {', '.join(sorted(unknown))}")
    print(HEADING, flush=True)
    for subject in options.subjects or SUBJECTS:
        for row in SUBJECTS[subject](TINY if options.tiny else FULL):
            print(row, flush=True)


main()
