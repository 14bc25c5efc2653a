"""From a story of moves to a case file, which is played on the simulation before anyone sees it."""

from collections.abc import Sequence

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.views import VIEWS
from stellwerk.language import SimulatedBox
from stellwerk.text import Message
from stellwerk.verify.judge import Accident
from stellwerk.verify.states import Call, Values
from stellwerk.verify.telling._verdict import Finding
from stellwerk.verify.world import Line, Pause, World

Seen = dict[str, str]  # such as "signal A": "hp1"
Step = tuple[list[Line], Seen]
_KINDS = ("signal", "point", "derailer", "route")


def finding_of(world: World, accident: Accident, story: Sequence[Call]) -> Finding:
    return Finding(accident, _as_case(world, accident, story))


def _as_case(world: World, accident: Accident, story: Sequence[Call]) -> list[str]:
    """It ends by expecting all that has changed, so it passes for as long as the accident can happen."""
    start = _seen_in(world, {})
    steps: list[Step] = []
    values: Values = {}
    for call in story:
        script: list[Line] = []
        world.script = script
        values = world.store.run(values, call).after(values)
        world.script = None
        steps.append((script, _seen_in(world, values)))
    checks = [f"expect {it} {word}" for it, word in (steps[-1][1] if steps else {}).items() if start[it] != word]
    checks = checks or [
        f"expect {it} {word}"
        for it, word in start.items()
        if f" {it.partition(' ')[2]} " in f" {accident.text.render()} "
    ]
    hurried = _pauses_to_hurry(world, steps)
    head = [f"# {accident.kind[0].upper()}{accident.kind[1:]}: {accident.text.render()}."]
    if hurried is None:
        head.append(
            "# The simulation does not play this as it stands: it has every detector, and asks for permissions."
        )
    return [
        *head,
        *(line for number, (script, _) in enumerate(steps) for line in _lines(script, number in (hurried or ()))),
        *checks,
    ]


def _pauses_to_hurry(world: World, steps: Sequence[Step]) -> set[int] | None:
    """Plain waiting is easier to read. Where it lets some other time run out first, only the one time is hurried."""
    pauses = [number for number, (script, _) in enumerate(steps) if any(isinstance(it, Pause) for it in script)]
    hurried = set(pauses)
    if not _plays(world, steps, hurried):
        return None
    for number in pauses:
        if _plays(world, steps, hurried - {number}):
            hurried.remove(number)
    return hurried


def _plays(world: World, steps: Sequence[Step], hurried: set[int]) -> bool:
    bench = SimulatedBox(world.original)
    return all(
        all(bench.execute(line).ok for line in _lines(script, number in hurried)) and _seen(bench.box.kernel) == seen
        for number, (script, seen) in enumerate(steps)
    )


def _lines(script: Sequence[Line], hurry: bool) -> list[str]:
    lines = []
    for it in script:
        if isinstance(it, str):
            lines.append(it)
        elif isinstance(it, Message):
            lines.append(f"# {it.render()}")
        else:
            lines += [f"hurry {element}" for element in it.elements] if hurry else [f"wait {it.seconds:g}s"]
    return lines


def _seen_in(world: World, values: Values) -> Seen:
    seen: Seen = world.store.run(values, (_seen, world.kernel)).value
    return seen


def _seen(kernel: Interlocking) -> Seen:
    views = ((kind, VIEWS[kind]) for kind in _KINDS)
    return {f"{kind} {it}": str(view.facts(kernel, it)["state"]) for kind, view in views for it in view.names(kernel)}
