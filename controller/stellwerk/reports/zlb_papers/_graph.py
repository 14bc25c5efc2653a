"""The time-distance graph: the timetable in grey, and what was reported over it."""

from collections.abc import Iterator
from html import escape

from stellwerk.books import Register
from stellwerk.layout import Branch
from stellwerk.timetable import DAY, Plan, time_of_day

_WIDTH, _HEIGHT, _LEFT, _TOP = 900, 260, 90, 24


def graph(branch: Branch, plan: Plan, register: Register, now: int | None) -> str:
    """With `now`, it shows the two hours around it; without, the whole timetable."""
    planned = {
        train: [(time, it.place) for it in calls for time in (it.arrives, it.leaves) if time is not None]
        for train, calls in plan.trains.items()
    }
    times = [time for points in planned.values() for time, _ in points] or [now or 0]
    first, last = (min(times) - 5, max(times) + 5) if now is None else (now - 60, now + 60)
    shift = round(((first + last) - (min(times) + max(times))) / 2 / DAY) * DAY  # the clock counts on past midnight
    kms = [it.km for it in branch.places if it.km is not None]
    spots = kms if len(set(kms)) == len(branch.places) else list(range(len(branch.places)))

    def x(minute: int) -> float:
        return round(_LEFT + (minute - first) / (last - first) * (_WIDTH - _LEFT - 20), 1)

    def y(part: int) -> float:
        return round(_TOP + (spots[part // 2] - spots[0]) / (spots[-1] - spots[0]) * (_HEIGHT - _TOP - 12), 1)

    def path(train: str, points: list[tuple[int, int]], style: str) -> str:
        if not any(first <= time <= last for time, _ in points):
            return ""
        drawn = " ".join(f"{x(time)},{y(part)}" for time, part in points)
        (time, part), upwards = points[0], points[0][1] > points[-1][1]
        label = f'<text x="{x(time) + 8}" y="{y(part) + (-4 if upwards else 12)}">{escape(train)}</text>'
        return f'<polyline points="{drawn}" fill="none" {style}/>' + label * ("#888" in style or train not in planned)

    step = next(it for it in (10, 30, 60, 180, DAY) if (last - first) / it <= 16)
    grid = [
        f'<path d="M{x(it)} {_TOP}V{_HEIGHT}" stroke="#ddd"/><text x="{x(it) - 15}" y="12">{time_of_day(it)}</text>'
        for it in range(first + -first % step, last + 1, step)
    ]
    trains = [
        path(it, [(time + shift, part) for time, part in points], 'stroke="#888"') for it, points in planned.items()
    ]
    trains += [path(train, points, 'stroke="#0b62d0" stroke-width="2.5"') for train, points in _reported(register, now)]
    trains += [] if now is None else [f'<path d="M{x(now)} {_TOP}V{_HEIGHT}" stroke="#c4170e"/>']
    places = [
        f'<path d="M{_LEFT} {y(it)}H{_WIDTH}" stroke="#bbb"/>'
        f'<text x="2" y="{y(it) + 4}">{escape(branch.name(it)[:13])}</text>'
        for it in branch.parts[::2]
    ]
    margin = f'<rect y="{_TOP - 10}" width="{_LEFT}" height="{_HEIGHT}" fill="#fff"/>'
    shapes = "".join([*grid, *trains, margin, *places])
    return (
        f'<svg class="graph" viewBox="0 0 {_WIDTH} {_HEIGHT}" font-size="11"><title>Bildfahrplan</title>{shapes}</svg>'
    )


def _reported(register: Register, now: int | None) -> Iterator[tuple[str, list[tuple[int, int]]]]:
    """Of each train's last journey."""
    journeys: dict[str, list[tuple[int, int]]] = {}
    for it in register.book if now is not None else ():
        if it.kind in ("Fe", "Ak", "Rm", "Ve") and not it.struck:
            points = journeys.get(it.train, [])
            journeys[it.train] = [*(points if points and points[-1][0] <= it.minute else []), (it.minute, it.part)]
    yield from journeys.items()
