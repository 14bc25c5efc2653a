"""From each mutant's fate to the figure."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from benchmarks.mutants._labels import Kind, Label
from benchmarks.mutants._mutant import Mutant
from benchmarks.mutants._search import Outcome, Result


class Fate(NamedTuple):
    mutant: Mutant
    result: Result
    label: Label
    harm: str | None = None  # what an oracle has seen

    @property
    def survives(self) -> bool:
        return self.result.outcome in (Outcome.PASSED, Outcome.OUT_OF_TIME)

    @property
    def kind(self) -> Kind:
        """An oracle's word counts for more than a label."""
        return Kind.UNSAFE if self.harm and self.label.kind is not Kind.UNSAFE_OUTSIDE else self.label.kind


def report(fates: Sequence[Fate], population: int) -> Iterator[str]:
    survivors = [it for it in fates if it.survives]
    for fate in (it for it in survivors if not it.kind.is_harmless):
        mutant, notes = fate.mutant, filter(None, (fate.kind, fate.label.why, fate.harm, *fate.result))
        yield f"{mutant.name}, line {mutant.statement[0]}: {'; '.join(notes)}\n{mutant.change}\n"
    outcomes = Counter(it.result.outcome for it in fates if not it.survives)
    kinds = Counter(it.kind for it in survivors)
    yield f"| Of {len(fates)} mutants, out of {population} | |\n| --- | --- |"
    yield from (f"| {it} | {outcomes[it]} |" for it in Outcome if outcomes[it])
    yield from (f"| survives: {it} | {kinds[it]} |" for it in Kind if kinds[it])
    found, missed = outcomes[Outcome.ACCIDENT], kinds[Kind.UNSAFE] + kinds[Kind.UNSAFE_OUTSIDE]
    if unsafe := found + missed:
        low, high = wilson(found, unsafe)
        yield f"\nFound: {found} of {unsafe} unsafe, {found / unsafe:.0%} (95% interval {low:.0%} to {high:.0%})."
        yield f"The oracles saw harm in {sum(bool(it.harm) for it in survivors)} of the {missed} that were missed."
    if kinds[Kind.UNREAD]:
        yield f"That is too high if any of the {kinds[Kind.UNREAD]} unread survivors is unsafe. See labels.yaml."


def wilson(hits: int, count: int, z: float = 1.96) -> tuple[float, float]:
    middle, spread = hits + z * z / 2, z * math.sqrt(hits * (count - hits) / count + z * z / 4)
    return (middle - spread) / (count + z * z), (middle + spread) / (count + z * z)
