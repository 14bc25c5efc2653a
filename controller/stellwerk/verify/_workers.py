"""Searching a whole layout: every group, on as many cores as there are."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed

from stellwerk.loading import load
from stellwerk.table import Table
from stellwerk.verify._tasks import search_one
from stellwerk.verify.groups import Railway, Scope
from stellwerk.verify.telling import Task, Verdict

_TICK = 0.25  # seconds


def search_all(
    text: str,
    railway: Railway,
    tasks: Sequence[Task],
    seconds: float,
    jobs: int,
    show: Callable[[int], None] | None = None,
) -> Iterator[Verdict]:
    """`text` is the layout file, from which each further process makes its own table. Long groups come first.

    `show` is told several times a second how many groups are done, from a thread of its own.
    """
    deadline = time.time() + seconds
    routes = railway.world.table.routes
    tasks = sorted(tasks, key=lambda task: -len(routes[task.route].sections) if task.route else 0)
    if jobs == 1 or len(tasks) < 2:
        yield from _shown((search_one(railway, task, deadline) for task in tasks), show)
        return
    pool = ProcessPoolExecutor(min(jobs, len(tasks)), initializer=_start_worker, initargs=(text, railway.scope))
    try:
        futures = [pool.submit(_work, task, deadline) for task in tasks]  # this forks, so no thread may run yet
        yield from _shown((it.result() for it in as_completed(futures)), show)
    except BaseException:
        for process in pool._processes.values():  # the public way to end them came with Python 3.14
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _shown(verdicts: Iterable[Verdict], show: Callable[[int], None] | None) -> Iterator[Verdict]:
    done, over = 0, threading.Event()

    def tick() -> None:
        while show:
            show(done)
            if over.wait(_TICK):
                return

    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        for verdict in verdicts:
            done += 1
            yield verdict
    finally:
        over.set()
        ticker.join()


_railways: list[Railway] = []


def _start_worker(text: str, scope: Scope) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.set_threshold(1_000_000)  # a search makes few cycles, and looking for them would take a third of its time
    table: Table | None = load(text).table
    assert table
    _railways.append(Railway(table, scope))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(task: Task, deadline: float) -> Verdict:
    return search_one(_railways[0], task, deadline)
