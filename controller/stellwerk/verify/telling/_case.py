"""From a story of moves to a case file, which is played on the simulation before anyone sees it."""

from collections.abc import Iterator, Sequence

from stellwerk.language import SimulatedBox
from stellwerk.text import Message
from stellwerk.verify.judge import Accident
from stellwerk.verify.telling._harms import name_of
from stellwerk.verify.telling._replay import Frame, seen_by
from stellwerk.verify.world import Pause, ScriptRow, World

_HEAD = Message("{harm}: {text}.", "{harm}: {text}.")
_DOES_NOT_PLAY = Message(
    "The simulation does not play this as it stands. Its devices or permissions differ from the search's.",
    "Die Simulation spielt das so nicht ab. Ihre Geräte oder Erlaubnisse weichen von denen der Suche ab.",
)


def as_case(world: World, accident: Accident, frames: Sequence[Frame]) -> tuple[str | Message, ...]:
    """It ends by expecting all that has changed, so it passes for as long as the accident can happen."""
    start, steps = frames[0].seen, frames[1:]
    expected = {it: word for it, word in frames[-1].seen.items() if start[it] != word}
    expected = expected or {it: word for it, word in start.items() if f" {it[1]} " in f" {accident.text.render()} "}
    hurried = _pauses_to_hurry(world, steps)
    return (
        _HEAD(harm=name_of(accident.kind), text=accident.text),
        *[_DOES_NOT_PLAY] * (hurried is None),
        *(line for number, step in enumerate(steps) for line in _lines(step.script, number in (hurried or ()))),
        *(f"expect {kind} {name} {word}" for (kind, name), word in expected.items()),
    )


def _pauses_to_hurry(world: World, steps: Sequence[Frame]) -> set[int] | None:
    """Plain waiting is easier to read. Where it lets some other time run out first, only the one time is hurried."""
    pauses = [number for number, step in enumerate(steps) if any(isinstance(it, Pause) for it in step.script)]
    hurried = set(pauses)
    if not _plays(world, steps, hurried):
        return None
    for number in pauses:
        if _plays(world, steps, hurried - {number}):
            hurried.remove(number)
    return hurried


def _plays(world: World, steps: Sequence[Frame], hurried: set[int]) -> bool:
    bench = SimulatedBox(world.original)
    return all(
        all(bench.execute(line).ok for line in _lines(step.script, number in hurried) if isinstance(line, str))
        and seen_by(bench.box.kernel) == step.seen
        for number, step in enumerate(steps)
    )


def _lines(script: Sequence[ScriptRow], hurry: bool) -> Iterator[str | Message]:
    for it in script:
        if not isinstance(it, Pause):
            yield it
        elif hurry:
            yield from (f"hurry {element}" for element in it.elements)
        else:
            yield f"wait {it.seconds:g}s"
