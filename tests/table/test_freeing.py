"""`check` names a route exactly if the kernel does not free it behind an ordinary train."""

import itertools
import json
import random
from collections import Counter

import pytest

from random_runs.generator import generate
from stellwerk.layout import Kind, Sees
from stellwerk.loading import load
from stellwerk.table import WATCHED, plan_alone
from stellwerk.table.derivation import review_detection
from stellwerk.table.derivation._freeing import Gap, why_never_freed
from support import BSTADT, CASES, Play, layout, run_cli, table

UNLIT = (CASES / "unlit.yaml").read_text()
SPEED = 10  # cm/s
TAIL_TIME = 30


def with_detectors(seed):
    rng, file = random.Random(seed), json.loads(generate(seed).text())
    for block in "point_panels", "key_locks", "local_areas":
        file.pop(block, None)
    if (bare := load(json.dumps(file)).table) is None:
        return None
    lengths, time = {"train_length": rng.choice([60, 100, 150])}, {"tail_time": TAIL_TIME}
    file["settings"] |= rng.choice([lengths, lengths, lengths | time, time])
    for name in bare.layout.sections:
        entry = file["sections"].setdefault(name, {})
        entry["sees"] = rng.choice(["all", "locos", "locos", "passing", "passing"])
        entry |= {"length": rng.choice([30, 50, 100, 160])} if rng.random() < 0.7 else {}
        entry |= {"detector": "none"} if rng.random() < 0.04 else {}
    return table(json.dumps(file))


def reports(derived, route, rng):
    """What the detectors say of a train that starts at the signal, by the distance that it has run."""
    way = [derived.layout.sections[name] for name in (route.approach, *route.sections)]
    lengths = [it.length or rng.choice([40, 120]) for it in way]
    train = rng.uniform(20, min(lengths[0], lengths[-1], derived.layout.settings.train_length or 150) - 2)
    ends = [it - lengths[0] + 1 for it in itertools.accumulate(lengths)]
    stop = ends[-1] + (train + 1 if route.end_kind is Kind.LINE else -1)
    found = []
    for section, length, end in zip(way, lengths, ends, strict=True):
        begin = end - length + (rng.uniform(1, length - 3) if section.sees is Sees.PASSING else 0)
        gone = {Sees.ALL: end + train, Sees.LOCOS: end + 15, Sees.PASSING: begin + 1}[section.sees]
        if not section.no_detector:
            found += [(begin, f"occupy {section.name}"), (gone, f"vacate {section.name}")]
    return sorted(it for it in found if it[0] <= stop)


def after_a_train(derived, route, rng):
    play, sections = Play(derived), derived.layout.sections
    play("; ".join(f"confirm clear {name}" for name, it in sections.items() if it.no_detector))
    for name, position in (it[4:] for it in plan_alone(derived, route).holds if it.position):
        play.bench.execute(f"{derived.layout.movables[name].kind} {name} {position}")
        play("wait 3s")
    lines, at = reports(derived, route, rng), 0
    play("; ".join(line for place, line in lines if place < 0))("wait 5s")
    others = (name for name, it in sections.items() if it.sees is not Sees.ALL and name != route.approach)
    play("; ".join(f"confirm clear {name}" for name in others))
    play(f"permit shunting {route.beyond}" if route.beyond else "")
    if not play.bench.execute(f"{'shunt' if route.shunts else 'route'} {route.start} {route.target}").ok:
        return None
    play(f"wait 5s; expect signal {route.start} {route.aspect}")
    for place, line in lines:
        if place >= 0:
            play(f"wait {(place - at) / SPEED:.3f}s; {line}")
            at = place
    return play(f"wait {2 * TAIL_TIME}s")


def can_be_run(derived, route):
    holds = plan_alone(derived, route).holds
    return route.approach and not any(it.name == route.approach and it.role in WATCHED for it in holds)


def test_a_route_is_named_exactly_if_the_kernel_does_not_free_it():
    seen, wrong = Counter(), []
    for seed in range(60):
        derived = with_detectors(seed)
        said = " ".join(it.cause for it in review_detection(derived, in_full=True)) if derived else ""
        for route in derived.routes.values() if derived else ():
            if can_be_run(derived, route) and (play := after_a_train(derived, route, random.Random(seed))):
                named = route.name in said.replace(",", " ").replace(":", " ").split()
                obstacle = why_never_freed(derived, route)
                seen[obstacle and obstacle.gap] += 1
                if named != (route.name in play.box.kernel.state.runs):
                    wrong.append((seed, route.name, obstacle))
                elif named:
                    play(f"confirm arrival {route.start}; wait 10s; expect route {route.name} idle")
    assert wrong == []
    assert min(seen[it] for it in (None, *Gap)) >= 20


def warnings(text, in_full=False):
    return [f"{it.cause}; {it.hint}" for it in review_detection(table(text), in_full)]


def station(sections, settings="sees: locos, train_length: 150", tracks="[Ga] [Gb]"):
    return layout(f"West [S] A> W.tip\nW.right {tracks} buffer\nW.left [Y] buffer", "routes: {A-Y: {drop: true}}") + (
        f"settings: {{{settings}}}\nsections: {{{sections}}}\n"
    )


@pytest.mark.parametrize(
    ("text", "why", "mend"),
    [
        (station(""), "since there is no 'length' for Ga", "add that (150 cm are needed between W and Gb)"),
        (station("Ga: {length: 110}"), "only 110 cm lie between it and Gb", "a further section 40 cm or more into Gb"),
        (station("", tracks="[Gb]"), "no section lies between it and Gb", "a further section 150 cm or more into Gb"),
        (station("Ga: {length: 9}, Gb: {length: 9}", "sees: locos, train_length: 50, tail_time: 9"), "9 cm", "41 cm"),
        (station("Ga: {detector: none}", ""), "no detector reports a train in Ga", "add 'detector'"),
    ],
)
def test_it_says_why_and_what_to_do(text, why, mend):
    [warning] = warnings(text)
    cause, hint = warning.split("; ", 1)
    assert cause.startswith("detectors can never free A-Gb: ")
    assert why in cause
    assert mend in hint
    assert "'confirm arrival'" in hint


@pytest.mark.parametrize(
    "text",
    [
        BSTADT,
        station("Ga: {length: 150}"),
        station("W: {sees: all}"),
        station("Ga: {sees: all}"),
        station("", "sees: passing, tail_time: 9"),
    ],
)
def test_it_is_silent_where_the_detectors_are_enough(text):
    assert warnings(text) == []


def test_shunting_routes_share_one_warning():
    said = warnings(BSTADT + "settings: {sees: locos, tail_time: 9}")[0]
    assert said.startswith("detectors can never free Ls1-G1, Ls1-G2, Ls1-G3, Ls3-A0, ")
    assert "'confirm clear'" in said


def test_a_line_end_needs_the_signaller_unless_a_neighbour_reports_back():
    [warning] = warnings(UNLIT)
    assert warning.startswith("a train that leaves the layout stays on record in SE")
    play = Play(UNLIT)("occupy G1b; wait 2s; confirm route N1 East; route N1 East; wait 3s").drive("G1b W2 F0 SE")
    play("vacate SE; wait 5min; expect route N1-East idle; expect section SE occupied")
    play("confirm clear SE; expect section SE clear; expect section F0 occupied")
    linked = BSTADT + "settings: {sees: locos, train_length: 150}\nneighbours: [{name: Cheim}]\n"
    said = warnings(linked)
    assert "on record in SA, and bars" in said[-1]
    assert next(it for it in said if "N1-Cheim" in it).endswith("until the train is reported back")


def test_check_stays_short_and_its_exit_code_stays_0(tmp_path):
    blocks = " ".join(f"S{n}> [B{n}]" for n in range(500))
    (path := tmp_path / "a.yaml").write_text(
        layout(f"West [B] {blocks} E> [X] buffer", "settings: {sees: locos, train_length: 99}")
    )
    short, full = run_cli("check", path), run_cli("check", "--all", path)
    assert (short.returncode, full.returncode) == (0, 0)
    assert len(short.stdout.splitlines()) == 12
    assert "490 more routes, for such reasons; 'check --all' names them" in short.stdout
    assert all(f" S{n}-S{n + 1}:" in full.stdout for n in range(499))
