"""Random layouts. Legs are joined at random, which gives loops, ovals, triangles and worse."""

import itertools
import json
import random
from dataclasses import dataclass, field

BETWEEN_LEGS = [
    "",
    "",
    "",
    "[]",
    "< [] >",
    "< [] >",
    "< [] >",
    "< [] [] >",
    "[] >",
    "< []",
    "[] > []",
    "[] < > []",
    "G []",
]
TO_AN_END = [
    "[] < [] line",
    "< [] line",
    "< [] buffer",
    "< [] > [] line",
    "G L [siding] buffer",
    "[siding] buffer",
    "[] buffer",
]
LONGEST = 90  # cm, of a train


@dataclass
class Plan:
    tracks: list = field(default_factory=list)  # each a list of words
    points: dict = field(default_factory=dict)
    signals: dict = field(default_factory=dict)
    sections: dict = field(default_factory=dict)
    sites: dict = field(default_factory=dict)  # the block of each site, and its points
    overlaps: bool = True
    measures: dict = field(default_factory=dict)  # by section: its length, and what its detector sees

    def text(self):
        sections = {name: self.sections.get(name, {}) | it for name, it in (self.sections | self.measures).items()}
        entries = {"points": self.points, "signals": self.signals, "sections": sections}
        for name, (block, points) in self.sites.items():
            covered = {} if block == "local_areas" else {"signals": [f"D{name}"]}
            entries.setdefault(block, {})[name] = {"points": points} | covered
        settings = {"overlaps": self.overlaps, "release_time": 60, "overlap_time": 4}
        settings |= {"train_length": LONGEST} if self.measures else {}
        return json.dumps({"format": 1, "tracks": [" ".join(it) for it in self.tracks], "settings": settings} | entries)

    def measure(self, rng, kinds):
        """Many sections are shorter than a train."""
        for word in (word for words in self.tracks for word in words):
            junction, dot, _ = word.partition(".")
            if dot or word[0] == "[":
                name = self.points.get(junction, {}).get("section", junction) if dot else word[1:-1]
                length = rng.choice([20, 30] if dot else [40, 60, 100, 150])
                self.measures.setdefault(name, {"length": length, "sees": rng.choice(kinds)})


def generate(seed):
    rng = random.Random(seed)
    plan = Plan(overlaps=rng.random() < 0.8)
    numbers = itertools.count(1)

    def words(pattern):
        for word in pattern.split():
            n = next(numbers)
            if word == "[siding]":
                plan.sections[f"T{n}"] = {"siding": True}
            if word == "L":
                plan.signals[f"S{n}"] = {"kind": "shunt"}
            elif word in "<>" and rng.random() < 0.4:
                plan.signals[f"S{n}"] = rng.choice([{"shunt": True}] * 3 + [{"kind": "shunt"}])
            forms = {"<": f"<S{n}", "L": f"<S{n}", ">": f"S{n}>", "G": f"Gs{n}", "line": f"Line{n}", "buffer": word}
            yield forms.get(word, f"[T{n}]")

    for n in range(rng.randint(1, 7)):
        plan.points[f"W{n}"] = {key: rng.choice(["left", "right"]) for key in ("normal", "straight")}
    legs = [f"{name}.{leg}" for name in plan.points for leg in ("tip", "left", "right")]
    legs += [f"K{n}.{leg}" for n in range(rng.choice([0, 0, 1, 2])) for leg in "abcd"]
    rng.shuffle(legs)
    paired = set()
    while legs:
        leg = legs.pop()
        if not legs or rng.random() < 0.4:
            plan.tracks.append([leg, *words(rng.choice(TO_AN_END))])
            continue
        other = legs.pop()
        plan.tracks.append([leg, *words(rng.choice(BETWEEN_LEGS)), other])
        first, second = leg.split(".")[0], other.split(".")[0]
        if len(plan.tracks[-1]) == 2 and first != second and {first, second} <= plan.points.keys() - paired:
            paired |= {first, second}
            plan.points[second] |= rng.choice([{"section": first}, {"coupled": first}, {}])
    for name in sorted(plan.points.keys() - paired):
        if rng.random() < 0.08:
            plan.points[name]["spring"] = True
        elif rng.random() < 0.3:
            plan.sites[f"X{name}"] = (block := rng.choice(["point_panels", "key_locks", "local_areas"]), [name])
            if block != "local_areas":
                plan.signals[f"DX{name}"] = {"kind": "covering"}
                plan.tracks.append(["buffer", f"[U{name}]", f"DX{name}>", "buffer"])
    return plan
