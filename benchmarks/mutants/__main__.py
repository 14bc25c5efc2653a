"""`python -m benchmarks.mutants`, from the repository's root, prints the survivors to look at and then the figure."""

import argparse
import math

from tqdm import tqdm

from benchmarks.mutants._labels import Label, labels
from benchmarks.mutants._mutant import Mutant
from benchmarks.mutants._oracles import Oracles
from benchmarks.mutants._population import population, sample
from benchmarks.mutants._search import Outcome, Search
from benchmarks.mutants._tally import Fate, report

FIRST_SECONDS = 4  # of the search, for every mutant
ORACLE_SECONDS = 3  # for every survivor


def fate_of(mutant: Mutant, label: Label, search: Search, oracles: Oracles, quick: bool) -> Fate:
    """The rest of the search is spared a survivor that is known to be harmless. That can only lower the figure."""
    fate = Fate(mutant, search.result(mutant, FIRST_SECONDS), label)
    if fate.survives and not quick:
        fate = fate._replace(harm=oracles.harm(mutant, ORACLE_SECONDS))
        if fate.result.outcome is Outcome.PASSED and not fate.kind.is_harmless:
            fate = fate._replace(result=search.result(mutant, math.inf))
    return fate


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.mutants")
    parser.add_argument("size", type=lambda it: None if it == "all" else int(it), help="of the sample, or 'all'")
    parser.add_argument("names", metavar="NAME", nargs="*", help="only the mutants whose names begin so")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--quick", action="store_true", help="only the search's first seconds, to list what to read")
    options = parser.parse_args()
    mutants = [it for it in population() if it.name.startswith(tuple(options.names) or "")]
    search, oracles, known = Search(), Oracles(), labels()
    tqdm.monitor_interval = 0  # no thread in a process that forks
    chosen = tqdm(sample(mutants, options.seed, options.size), unit="mutant", disable=None)
    fates = [fate_of(it, known.get(it.name, Label()), search, oracles, options.quick) for it in chosen]
    print(*report(fates, len(mutants)), sep="\n")


main()
