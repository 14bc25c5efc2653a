"""Searching a whole layout: every group, on as many cores as there are."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from typing import NamedTuple

from stellwerk.interlocking.model import Phase
from stellwerk.loading import load
from stellwerk.table import Table
from stellwerk.verify import _moves as move
from stellwerk.verify._accidents import Accident
from stellwerk.verify._case import as_case
from stellwerk.verify._groups import RouteGroup, SiteGroup
from stellwerk.verify._railway import Railway, Scope
from stellwerk.verify._search import Search
from stellwerk.verify._store import Call, Values
from stellwerk.verify._world import World


class Task(NamedTuple):
    route: str = ""
    sites: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.route or " + ".join(self.sites)


class Finding(NamedTuple):
    accident: Accident
    case: list[str]


@dataclass(frozen=True)
class Outcome:
    task: Task
    states: int
    complete: bool
    finding: Finding | None = None
    needs_empty_approach: bool = False


def search_all(text: str, railway: Railway, tasks: Sequence[Task], seconds: float, jobs: int) -> Iterator[Outcome]:
    """`text` is the layout file, from which each further process makes its own table. Long groups come first."""
    deadline = time.time() + seconds
    routes = railway.world.table.routes
    tasks = sorted(tasks, key=lambda task: -len(routes[task.route].sections) if task.route else 0)
    if jobs == 1 or len(tasks) < 2:
        yield from (search_one(railway, task, deadline) for task in tasks)
        return
    pool = ProcessPoolExecutor(min(jobs, len(tasks)), initializer=_start_worker, initargs=(text, railway.scope))
    try:
        yield from (it.result() for it in as_completed(pool.submit(_work, task, deadline) for task in tasks))
    except BaseException:
        for process in pool._processes.values():  # the public way to end them came with Python 3.14
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


_railways: list[Railway] = []


def _start_worker(text: str, scope: Scope) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.set_threshold(1_000_000)  # a search makes few cycles, and looking for them would take a third of its time
    table: Table | None = load(text).table
    assert table
    _railways.append(Railway(World(table), scope))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(task: Task, deadline: float) -> Outcome:
    return search_one(_railways[0], task, deadline)


def search_one(railway: Railway, task: Task, deadline: float) -> Outcome:
    if time.time() > deadline:
        return Outcome(task, 0, complete=False)
    if task.sites:
        search = Search(railway.world.store, SiteGroup(railway, task.sites), deadline)
        states = sum(1 for _ in search.states())
        return Outcome(task, states, search.complete, _accident_of(railway.world, search))
    outcome = _search_route(railway, task, deadline, stands=True)
    if outcome.finding and outcome.finding.accident.kind == NEVER_CLEARS:
        other = _search_route(railway, task, deadline, stands=False)
        if not other.finding or other.finding.accident.kind != NEVER_CLEARS:
            return Outcome(
                task, outcome.states + other.states, other.complete, other.finding, needs_empty_approach=True
            )
    return outcome


NEVER_CLEARS, NEVER_FREED = "route that can never clear", "route that is never freed"


def _search_route(railway: Railway, task: Task, deadline: float, stands: bool) -> Outcome:
    world = railway.world
    route = world.table.routes[task.route]
    search = Search(world.store, RouteGroup(railway, route.name, stands), deadline)
    clears = freed = False
    stranded = 0  # the first state in which its train has run to the end, and nothing more will happen by itself
    for values in search.states():
        world.store.look_at(values)
        if freed or len(world.cast.get()) != 1 or world.fault.get() or 1 in world.trains:
            continue
        clears |= world.state.aspects[route.start] is route.aspect
        train, run = world.trains[0], world.store.call(values, (railway.phase, route.name)).value
        if train.route and not train.front and not train.halted and len(train.stretches) < 2:
            freed = run is Phase.IDLE and not _was_released(search)
            stranded = stranded or (search.last if _is_still(railway, values, route.name) else 0)
    finding = _accident_of(world, search)
    if search.complete and not clears:
        finding = _never_clears(world, route.name, stands)
    elif search.complete and not freed:
        text = f"{route.name} stays locked behind its train until it is released by hand"
        finding = _finding(world, Accident(NEVER_FREED, route.name, text), search.story(stranded))
    return Outcome(task, len(search.reached), search.complete, finding)


def _was_released(search: Search) -> bool:
    return any(call[0] is move.take_back for call in search.story(search.last))


def _is_still(railway: Railway, values: Values, route: str) -> bool:
    return not any(railway.world.store.call(values, it).value for it in railway.always + railway.plain_moves(route))


def _never_clears(world: World, name: str, stands: bool) -> Finding:
    story: list[Call] = [(move.place, world, 0, world.table.routes[name].start, stands), (move.try_route, world, name)]
    values = world.store.run({}, story[0]).after({})
    why = world.store.run(values, story[1]).value
    return _finding(world, Accident(NEVER_CLEARS, name, why), story)


def _accident_of(world: World, search: Search) -> Finding | None:
    return search.accident and _finding(world, search.accident, search.story(search.last))


def _finding(world: World, accident: Accident, story: Sequence[Call]) -> Finding:
    return Finding(accident, as_case(world, accident, story))
