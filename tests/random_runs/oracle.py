"""An independent judge of safety.

It reads the generated track lines itself and looks only at the simulated field: where blades lie, what lamps show,
where trains are. It uses neither the layout's graph, nor the table, nor the kernel's state.
"""

from dataclasses import dataclass, field

THROUGH = {"a": "b", "b": "a", "c": "d", "d": "c"}


@dataclass
class Way:
    sections: list = field(default_factory=list)
    moving_parts: list = field(default_factory=list)
    junctions: set = field(default_factory=set)
    unused_legs: list = field(default_factory=list)
    faults: list = field(default_factory=list)
    diverges: bool = False
    beyond: list | None = None  # the words after its end signal


def turned(word):
    return word[1:] + ">" if word[0] == "<" else "<" + word[:-1] if word[-1] == ">" else word


class Oracle:
    def __init__(self, plan, simulation):
        self.plan = plan
        self.field = simulation
        self.lines = [line for words in plan.tracks for line in (words, [turned(word) for word in reversed(words)])]
        self.leaving = {line[0]: line[1:] for line in self.lines}
        self.after = {
            word[:-1]: line[index + 1 :] for line in self.lines for index, word in enumerate(line) if word[-1] == ">"
        }
        self.mains = [name for name in self.after if "kind" not in plan.signals.get(name, {})]
        self.starts = [name for name in self.after if name[0] == "S"]
        self.goals = {}  # where the last shunting move from each signal was told to go
        self.open_sites = set()
        self.ghosts = set()
        self._at_stop = {name: {} for name in self.starts}  # how many signals each train had passed when it last was
        for name in self.starts:
            self._watch(name)

    def _watch(self, signal):
        self.field.signals[signal].waiting.append(lambda: self._watch(signal))
        if self.shows(signal) == "hp0":
            self._at_stop[signal] = {it: len(it.driver.passed) for it in self.field.trains}

    def section(self, junction):
        return self.plan.points.get(junction, {}).get("section", junction)

    def lies(self, name):
        return self.field.blades[name].position

    def shows(self, signal):
        return self.field.signals[signal].aspect

    def occupied(self, but=()):
        return self.ghosts.union(*(train.sections for train in self.field.trains if train not in but))

    def let_go(self, signal):
        """The trains that have passed a signal since it cleared. Not every detector sees them at once."""
        if all(it["sees"] == "all" for it in self.plan.measures.values()):
            return []
        return [it for it in self.field.trains if signal in it.driver.passed[self._at_stop[signal].get(it, 0) :]]

    def walk(self, words, overlap_of=None, goal=None):
        """Where a train would go: to the next main signal, or for an overlap, through one section.

        A shunting move ends in its `goal`, or at the next signal of any kind.
        """
        way = Way()

        def enter(section):
            if goal in way.sections and section != goal:
                return False
            if way.sections[-1:] != [section]:
                if overlap_of and (way.sections or section in overlap_of.sections):
                    return False
                way.sections.append(section)
            return True

        while True:
            for index, word in enumerate(words[:-1]):
                if word[-1] == ">" and word[:-1] in (self.starts if goal else self.mains) and not overlap_of:
                    way.beyond = words[index + 1 :]
                    return way
                if word[0] == "[" and not enter(word[1:-1]):
                    return way
                if word.startswith("Gs") and not (overlap_of and way.sections) and goal not in way.sections:
                    way.moving_parts.append(word)
                    if self.lies(word) != "off" and not overlap_of:
                        way.faults.append(f"{word} is not off")
            name, _, leg = words[-1].partition(".")
            if not leg or name in way.junctions or not enter(self.section(name)):
                return way
            way.junctions.add(name)
            if leg in THROUGH:
                out = THROUGH[leg]
                way.unused_legs += [f"{name}.{other}" for other in THROUGH if other not in (leg, out)]
            else:
                lies = self.lies(name)
                way.moving_parts.append(name)
                if lies and leg != "tip" and self.plan.points[name].get("spring"):
                    lies = leg
                if lies is None or leg not in ("tip", lies):
                    way.faults.append(f"{name} does not lie right")
                    return way
                out = lies if leg == "tip" else "tip"
                way.diverges |= lies != self.plan.points[name]["straight"]
                way.unused_legs.append(f"{name}.{'left' if lies == 'right' else 'right'}")
            words = self.leaving[f"{name}.{out}"]

    def ahead_of(self, train):
        """The way that a moving train has before it, up to the next main signal."""
        if train.front is None or train.parked:
            return Way()
        origin, passed = train.front
        line = self.lines[list(self.field.layout.tracks).index(origin)]
        return (
            Way() if train.destination in train.sections[:1] else self.walk(line[1 + passed :], goal=train.destination)
        )

    def permitted_ways(self):
        ways = {
            name: self.walk(self.after[name], goal=self.goals[name] if self.shows(name) == "sh1" else None)
            for name in self.starts
            if self.shows(name) != "hp0"
        }
        return ways | {f"train {train.name}": self.ahead_of(train) for train in self.field.trains}

    def check_move(self, name):
        for site, (block, points) in self.plan.sites.items():
            if name in points and block != "local_areas":
                assert self.shows(f"D{site}") == "hp0", f"{name} moves under a Kennlicht"
                goes_home = self.field.machines[name]._wanted == self.field.machines[name]._normal
                assert site in self.open_sites or goes_home, f"{name} leaves normal without a key"
        for owner, way in self.permitted_ways().items():
            assert name not in way.moving_parts, f"{name} moves in the way of {owner}"

    def check(self):
        assert self.field.accidents == []
        for site, (block, points) in self.plan.sites.items():
            if block != "local_areas" and self.shows(f"D{site}") == "kennlicht":
                assert site not in self.open_sites
                assert all(self.lies(name) == self.plan.points[name]["normal"] for name in points)
        in_other_hands = {name for site in self.open_sites for name in self.plan.sites[site][1]}
        owners = {}
        for owner, way in self.permitted_ways().items():
            assert way.faults == [], owner
            # Zs 1 cannot go out at once behind a train that has passed it over a dead detector.
            just_passed = any(train.driver.passed[-1:] == [owner] for train in self.field.trains)
            gone = self.let_go(owner) if owner in self.starts else []
            for section in [] if (just_passed and self.shows(owner) == "zs1") or gone else way.sections:
                assert owners.setdefault(section, owner) == owner, f"{section} is promised twice"
            if owner in self.starts:
                assert not in_other_hands & way.junctions, f"{owner} leads over a point that the crew may move"
            if owner in self.starts and self.shows(owner) == "sh1":
                assert way.sections[-1] == self.goals[owner]
                assert not self.occupied(gone) & set(way.sections[:-1]), f"{owner} leads through an occupied section"
            elif owner in self.starts and self.shows(owner) != "zs1":
                self.check_proceed(owner, way)

    def check_proceed(self, signal, way):
        assert self.shows(signal) == ("hp2" if way.diverges else "hp1")
        assert way.sections
        assert not self.plan.sections.keys() & way.sections, f"{signal} leads into a siding"
        overlap = self.walk(way.beyond, way) if way.beyond and self.plan.overlaps else Way()
        occupied = self.occupied(but=self.let_go(signal))
        assert not occupied & {*way.sections, *overlap.sections}, f"{signal} leads into an occupied section"
        assert overlap.faults == [] or self.coupled() & overlap.junctions, f"the overlap of {signal}"
        met = []
        gaps = [gap for leg in way.unused_legs for gap in self.flank(signal, way, leg, [], None, met)]
        # A gap behind a protector that lies wrong is excused only if this very route needs it to lie so.
        needed = {*overlap.moving_parts, *self.coupled(), *(name for name in met if met.count(name) > 1)}
        assert {failed for failed, _ in gaps if failed} <= needed, f"the flank of {signal} is open"
        for name in self.starts:
            if self.shows(name) == "sh1":
                shunted = set(self.walk(self.after[name], goal=self.goals[name]).sections)
                assert not any(shunted & set(space) for _, space in gaps), f"shunting on the open flank of {signal}"

    def coupled(self):
        return {it for name, point in self.plan.points.items() if "coupled" in point for it in (name, point["coupled"])}

    def flank(self, signal, way, leg, space, failed, met, seen=()):
        """Go out as far as a vehicle could come from. Yields each gap: its failed protector, and its sections."""

        def protected(but=None):
            occupied = self.occupied(but=self.let_go(signal))
            assert not (set(space) - {but}) & occupied, f"a vehicle is in the flank space of {signal}"

        if leg in seen:
            return protected()
        words = self.leaving[leg]
        for word in words[:-1]:
            if word[0] == "<":
                assert self.shows(word[1:]) == "hp0" or word[1:] == signal, f"{word[1:]} leads into {signal}'s flank"
                return protected()
            if word.startswith("Gs"):
                if self.lies(word) == "on":
                    return protected()
                failed = failed or word
            elif word[1:-1] in self.plan.sections or (word[-1] == ">" and space and space[-1] not in way.sections):
                yield failed, [*space, word[1:-1]]
                return
            elif word[0] == "[":
                space = [*space, word[1:-1]]
        name, _, end = words[-1].partition(".")
        if not end:
            yield failed, space
            return
        if name in way.junctions:
            return protected()
        point = self.plan.points.get(name, {})
        if end in ("left", "right") and not (point.get("spring") and end == point["normal"]):
            met.append(name)
            if self.lies(name) not in (end, None):
                return protected(but=self.section(name))
            failed = failed or name
        for out in {"tip": ["left", "right"], "left": ["tip"], "right": ["tip"]}.get(end) or [THROUGH[end]]:
            yield from self.flank(signal, way, f"{name}.{out}", [*space, self.section(name)], failed, met, (*seen, leg))
