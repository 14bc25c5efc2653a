"""Random commands, trains and faults on random layouts, judged by the oracle."""

import functools
import itertools
import os
import random
import sys
from collections import Counter

import pytest
from hypothesis import assume, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from random_runs.generator import LONGEST, generate
from random_runs.oracle import Oracle
from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Phase, Reading, SetRoute
from stellwerk.language import Failure
from stellwerk.simulation import SimulatedTrain, formation
from stellwerk.table import plan_alone
from support import Play, routes, table

EXAMPLES = int(os.environ.get("STELLWERK_EXAMPLES", "300"))
picks = st.integers(0, 999)
seen = Counter()


def pick(items, number):
    items = list(items)
    return items[number % len(items)] if items else None


def amid_traffic(**arguments):
    """A rule after which ordinary working goes on, so that whatever it did meets moving trains."""

    def decorate(action):
        @functools.wraps(action)
        def step(self, **values):
            action(self, **values)
            self.oracle.check()
            self.traffic()

        return rule(**arguments)(step)

    return decorate


class Evening(RuleBasedStateMachine):
    """Railcars that go by whole sections, with detectors that see everything."""

    play = None

    def plan(self, seed):
        return generate(seed)

    @initialize(seed=st.integers(0, 10**9))
    def build(self, seed):
        plan = self.plan(seed)
        play = Play(plan.text())
        self.field, self.kernel, self.layout = play.field, play.box.kernel, play.box.layout
        self.oracle = Oracle(plan, self.field)
        # Routes that a train can wait for on plain track, and that do not need that track clear.
        self.routes = [
            route
            for route in self.kernel.table.routes.values()
            if not route.shunts
            and (route.approach or "").startswith("T")
            and route.approach not in {hold.name for hold in plan_alone(self.kernel.table, route).holds}
        ]
        assume(self.routes)
        self.play, self.seed, self.all_trains = play, seed, []
        self.rng = random.Random(seed)
        self.field.survey.reed_places = {name: random.Random(name).uniform(0.3, 0.7) for name in plan.measures}
        for machine in self.field.machines.values():
            machine._moving = self.point_moves
        self.twin = Interlocking(self.kernel.table, self.kernel.equipment, self.kernel.state.copy())
        play.box.listeners.append(self.replay)

    def point_moves(self, name):
        self.field._moving(name)
        self.oracle.check_move(name)

    def replay(self, event, outcome):
        assert self.twin.handle(event) == outcome

    def command(self, line):
        before = self.kernel.state.copy()
        reply = self.play.bench.session.execute(line)
        assert reply.failure in (None, Failure.REFUSED), reply
        if reply.failure:
            assert reply.rule
            assert self.kernel.state == before
        seen[line.split()[0], reply.ok] += 1
        return reply.ok

    def pass_time(self, seconds):
        for _ in range(int(seconds * 2)):
            self.play.bench.clock.advance(0.5)
            self.oracle.check()

    def put_train(self, route):
        if self.play.facts("section", route.approach)["locked"] or route.approach in self.oracle.occupied():
            return None
        self.all_trains.append(SimulatedTrain(self.field, str(len(self.all_trains)), route.start, speed=50))
        return self.all_trains[-1]

    def can_lead_both_ways(self, train):
        alone = not any(set(it.sections) & set(train.sections) for it in self.field.trains if it is not train)
        return alone and len(train.vehicles) == len(train.sections) == 1

    def traffic(self):
        rng = self.rng
        if rng.random() < 0.15:
            self.mend()
        if len(self.field.trains) < 3 and rng.random() < 0.5:
            self.put_train(rng.choice(self.routes))
        for train in list(self.field.trains):
            options = [route for route in self.kernel.table.routes_from.get(train.waiting_at, ()) if not route.shunts]
            if options and not train.driver.shunting and rng.random() < 0.7:
                route = rng.choice(options)
                self.command(rng.choice([f"route {route.start} {route.target}"] * 4 + [f"clear-again {route.start}"]))
            elif train.standing and rng.random() < 0.3:
                train.remove()
        self.pass_time(rng.choice([0, 0.5, 1, 2, 4]))

    @amid_traffic(number=picks)
    def set_route(self, number):
        route = pick([route for route in self.kernel.table.routes.values() if not route.shunts], number)
        self.command(f"route {route.start} {route.target}")

    @amid_traffic(number=picks, order=st.booleans())
    def shunt(self, number, order):
        route = pick([route for route in self.kernel.table.routes.values() if route.shunts], number)
        if route is None:
            return
        if route.beyond and order:
            self.command(f"permit shunting {route.beyond}")
        earlier = self.oracle.goals.get(route.start)
        self.oracle.goals[route.start] = route.end
        if not self.command(f"shunt {route.start} {route.target}"):
            self.oracle.goals[route.start] = earlier
            return
        for train in list(self.field.trains):
            if train.driver.shunting and not train.driver.passed and train.sections == [route.approach]:
                train.remove()  # it was waiting for some other move
        # A simulated loco cannot buffer up, so it is sent only to where no train stands.
        free = not any(route.end in train.sections for train in self.field.trains)
        if free and (route.approach or "").startswith("T") and (train := self.put_train(route)):
            train.driver.shunting, train.destination = True, route.end

    @amid_traffic(number=picks, opening=st.booleans(), side=st.integers(0, 1))
    def crew(self, number, opening, side):
        if site := pick(self.oracle.plan.sites, number):
            point = self.layout.movables[self.oracle.plan.sites[site][1][0]]
            self.work_site(site, opening)
            self.command(f"throw {point.name} {point.sides[side]}")

    def work_site(self, site, opening):
        area = self.oracle.plan.sites[site][0] == "local_areas"
        verbs = ("take-back", "hand-over") if area else ("key remove", "key insert")
        if self.command(f"{verbs[opening]} {site}"):
            (self.oracle.open_sites.add if opening else self.oracle.open_sites.discard)(site)

    @amid_traffic(number=picks, verb=st.sampled_from(["stop", "cancel", "release", "clear-again", "zs1"]))
    def work_signal(self, number, verb):
        busy = [self.kernel.table.routes[name].start for name in self.kernel.state.runs]
        signal = pick(busy * 5 + self.oracle.mains, number)
        if verb == "zs1" and signal not in self.oracle.mains:
            return
        # Before Zs 1 the signaller looks along the track, since that is what the detectors cannot do for him.
        ahead = set(self.oracle.walk(self.oracle.after[signal]).sections)
        if verb == "zs1" and any(ahead & set(train.sections) for train in self.field.trains):
            return
        if self.command(f"{verb} {signal}") and verb == "cancel":
            for train in self.field.trains:
                if train.driver.shunting and train.driver.passed[-1:] == [signal]:
                    train.park()  # he stops a move before he takes its route away

    @amid_traffic(number=picks, side=st.integers(0, 1))
    def throw(self, number, side):
        movable = pick(self.layout.movables.values(), number)
        self.command(f"{movable.kind} {movable.name} {movable.sides[side]}")

    @amid_traffic(number=picks, what=st.sampled_from(["stuck", "lost", "trailed", "block"]))
    def break_point(self, number, what):
        it = pick(self.layout.movables.values(), number)
        self.command(f"block {it.kind} {it.name}" if what == "block" else f"fault {it.kind} {it.name} {what}")

    @amid_traffic(number=picks, what=st.sampled_from(["ghost", "lost", "block", "flicker"]))
    def disturb_section(self, number, what):
        name = pick(self.layout.sections, number)
        if what == "ghost":
            self.oracle.ghosts.add(name)
            self.command(f"occupy {name}")
        elif what == "flicker":
            for train in self.field.trains[:1]:
                self.flicker(train)
        else:
            self.command(f"block section {name}" if what == "block" else f"fault section {name} lost")

    def flicker(self, train):
        self.field.detectors[train.sections[0]].occupy(train, False)
        self.field.detectors[train.sections[0]].occupy(train, True)

    def mend(self):
        for it in self.layout.movables.values():
            self.play(f"repair {it.kind} {it.name}; unblock {it.kind} {it.name}")
            self.command(f"reset {it.kind} {it.name}")
        for name in self.layout.sections:
            self.oracle.ghosts.discard(name)
            self.play(f"vacate {name}; repair section {name}; unblock section {name}")
        self.pass_time(1)

    @amid_traffic(emergency=st.booleans())
    def interrupt(self, emergency):
        self.command("emergency-stop" if emergency else "power off")
        self.pass_time(1)
        self.command("emergency-lift" if emergency else "power on")
        for train in self.field.trains:
            if train.halted:
                train.resume()
        self.pass_time(2)

    @amid_traffic(number=picks, lift=st.booleans())
    def handle_train(self, number, lift):
        train = pick([train for train in self.field.trains if train.standing], number)
        if train and lift:
            train.remove()
        elif train and not train.driver.shunting and self.can_lead_both_ways(train):
            # A driver changes ends only where a main signal stands right in front of him.
            words = self.oracle.lines[list(self.layout.tracks).index(train.front.origin)]
            before = words[1 : train.front.passed]
            if before and before[-1][0] == "<" and before[-1][1:] in self.oracle.mains:
                train.turn_round()

    @amid_traffic(seconds=st.sampled_from([0.5, 1, 2, 5, 7, 61]))
    def wait(self, seconds):
        self.pass_time(seconds)

    @invariant()
    def safe(self):
        self.oracle.check()

    def teardown(self):
        """Whatever has happened, the box can be brought to order, and then a train gets through."""
        if self.play is None or sys.exc_info()[0]:
            return
        seen["shunting moves"] += sum(bool(train.driver.passed) for train in self.all_trains if train.driver.shunting)
        seen["signals passed"] += sum(len(train.driver.passed) for train in self.all_trains)
        for train in list(self.field.trains):
            train.remove()
        self.mend()
        self.pass_time(7)
        self.mend()
        for name in list(self.kernel.state.runs):
            route = self.kernel.table.routes[name]
            self.command(f"release {route.start} {route.target}")
        self.pass_time(64)
        assert not self.kernel.state.runs
        assert not self.kernel.state.holds
        for site, (_, (point,)) in self.oracle.plan.sites.items():
            self.work_site(site, opening=True)
            self.command(f"throw {point} {self.layout.movables[point].normal}")
            self.pass_time(3)
            self.work_site(site, opening=False)
        assert not self.oracle.open_sites
        assert self.twin.state == self.kernel.state
        fixed = {it.name: it.normal for it in self.layout.movables.values() if it.spring}
        for block, points in self.oracle.plan.sites.values():
            fixed |= {name: self.layout.movables[name].normal for name in points if block != "local_areas"}
        claims = {route: plan_alone(self.kernel.table, route).holds for route in self.routes}
        usable = [
            route
            for route, holds in claims.items()
            if all(fixed.get(hold.name, hold.position) is hold.position for hold in holds if hold.position)
        ]
        if (route := pick(usable, self.seed)) is None:
            return
        seen["trains at the end"] += 1
        train = self.last_train(route)
        self.play(f"route {route.start} {route.target}")
        self.pass_time(40)
        assert train.driver.passed == [route.start]
        assert train.gone or train.sections[0] == route.sections[-1]
        self.is_freed(route, train)

    def last_train(self, route):
        return self.put_train(route)

    def is_freed(self, route, train):
        assert not self.kernel.state.runs


class RealEvening(Evening):
    """Trains with wagons, which stall and lose them, on measured track with detectors of one kind."""

    sees = None

    def plan(self, seed):
        plan = generate(seed)
        plan.measure(random.Random(seed), [self.sees])
        return plan

    def put_train(self, route, length=None):
        """Where no route or other train needs the track, and no point is running."""
        length = length or self.rng.choice([25, 45, 70, LONGEST])
        vehicles = formation(length, lit_tail=self.rng.random() < 0.2)
        body = self.field.rails.before(route.start, vehicles)
        sections = [span.cell.section for span in body.spans if span.cell.section] if body else []
        taken = self.oracle.occupied().union(*(it.sections for it in self.oracle.permitted_ways().values()))
        if not body or any(it in taken or self.play.facts("section", it)["locked"] for it in sections):
            return None
        if any(self.kernel.state.points[it].target for it in self.layout.movables):
            return None
        # Where wagons are not seen, a report next to another train would be taken for a move of that one.
        beside = (sections[0], *(it.into for it in self.kernel.table.borders[sections[0]]))
        if self.sees != "all" and any(it in self.kernel.state.trains for it in beside):
            return None
        if self.sees != "all" and self.kernel.state.sections[sections[0]].seen is not Reading.CLEAR:
            return None  # its detector is dead, or held by something else, and would never tell of it
        self.all_trains.append(
            train := SimulatedTrain(self.field, str(len(self.all_trains)), route.start, vehicles, 50)
        )
        return train

    def flicker(self, train):
        train.set_contact(False)
        self.pass_time(0.5)
        train.set_contact(True)

    def last_train(self, route):
        train = self.put_train(route, length=20)
        self.pass_time(1)
        self.look_round()
        return train

    def is_freed(self, route, train):
        """With at most the signaller's word."""
        self.look_round()
        if self.sees != "all" and self.kernel.state.runs:
            self.command(f"confirm arrival {route.start}")
        self.pass_time(5)
        assert not self.kernel.state.runs

    def look_round(self, share=1):
        """He confirms clear what he sees is clear."""
        taken, shown = self.oracle.occupied(), self.kernel.state.sections
        clear = [
            it for it in shown if it not in taken and shown[it].seen is Reading.CLEAR and self.rng.random() < share
        ]
        if self.sees != "all" and clear:
            self.command(f"confirm clear {' '.join(clear)}")

    def traffic(self):
        for train in self.field.trains:
            if train.stalled and self.rng.random() < 0.5:
                train.resume()
        for train in list(self.field.trains):
            if train.standing and train.has_loco and len(train.vehicles) > 1:
                self.may_leave_a_wagon(train)
        self.look_round(share=self.rng.choice([0, 0.5, 1, 1]))
        super().traffic()

    def may_leave_a_wagon(self, train):
        """Only a shunting move may, unless the detectors see every vehicle."""
        has_shunted = train.driver.shunting and train.driver.passed
        if self.rng.random() < (0.8 if has_shunted else 0.1 if self.sees == "all" else 0):
            seen["wagons left"] += 1
            train.uncouple(1, f"{train.name}/{len(train.vehicles)}")
            train.run_to(train.destination)

    def mend(self):
        super().mend()
        for train in self.field.trains:
            train.resume()
        self.look_round()

    def pass_time(self, seconds):
        """No train stalls for as long as a counted release takes: the signaller would not give that."""
        for train in self.field.trains:
            if train.stalled and any(it.state is Phase.RELEASING for it in self.kernel.state.runs.values()):
                train.resume()
        super().pass_time(seconds)

    @amid_traffic(number=picks)
    def stall(self, number):
        if train := pick(self.field.trains, number):
            seen["stalls"] += not train.standing
            train.stall()

    @amid_traffic()
    def confirm_arrivals(self):
        for name in list(self.kernel.state.runs):
            route = self.kernel.table.routes[name]
            trains = [it for it in self.field.trains if it.driver.passed[-1:] == [route.start]]
            beyond = set(route.sections[route.past_points :])
            inside = self.oracle.occupied() & {route.approach, *route.sections}
            if self.oracle.shows(route.start) == "hp0" and trains and trains[-1].standing and set() < inside <= beyond:
                self.command(f"confirm arrival {route.start}")


def test_nothing_unsafe_happens_and_trains_get_through():
    seen.clear()
    run_state_machine_as_test(Evening, settings=settings(max_examples=EXAMPLES, stateful_step_count=60))
    # The runs must have been busy, or safety would be no feat.
    assert seen["signals passed"] > 2 * EXAMPLES
    assert seen["trains at the end"] > EXAMPLES / 2
    assert seen["shunting moves"] > EXAMPLES / 10
    for verb in "route", "shunt", "point", "cancel", "release", "clear-again", "zs1", "key", "throw", "hand-over":
        assert seen[verb, True], verb
        assert seen[verb, False], verb


@pytest.mark.parametrize("sees", ["all", "locos", "passing"])
def test_real_trains_are_safe_too(sees):
    seen.clear()
    examples = EXAMPLES // 5
    machine = type("RealEvening", (RealEvening,), {"sees": sees})
    run_state_machine_as_test(machine, settings=settings(max_examples=examples, stateful_step_count=60))
    assert seen["signals passed"] > examples
    assert seen["trains at the end"] > examples / 2
    # Where wagons are unseen, random commands seldom free a shunting route. The evenings shunt and leave wagons there.
    for what in ("stalls", "wagons left", "shunting moves") if sees == "all" else ("stalls",):
        assert seen[what], what


def test_the_tables_conflicts_are_the_kernels():
    pairs = Counter()
    for seed in range(40):
        plan = generate(seed)
        plan.sites.clear()
        text = plan.text()
        listed, derived = routes(text) | routes(text, "shunt"), table(text).routes
        play = Play(text)
        start = play.box.kernel.state

        def together(first, second, play=play, start=start):
            kernel = Interlocking(play.box.kernel.table, play.box.kernel.equipment, start.copy())
            kernel.state.orders.update(filter(None, (first.beyond, second.beyond)))
            return not any(kernel.handle(SetRoute(it.start, it.target, it.shunts)).refusal for it in (first, second))

        for one, other in itertools.combinations(derived.values(), 2):
            conflict = other.name in listed[one.name]["conflicts"]
            assert conflict != (together(one, other) or together(other, one)), (seed, one.name, other.name)
            pairs[conflict] += 1
    assert min(pairs[True], pairs[False]) > 100
