"""Searching in this process, where a test can have changed the kernel."""

from stellwerk.verify import Railway, Scope, Task, all_tasks, findings, search_all
from support import Play, table


def search(text, *routes, **scope):
    """The outcome for each of these routes; without any, for every group."""
    railway = Railway(table(text), Scope(**scope))
    return list(search_all(text, railway, list(map(Task, routes)) or all_tasks(railway), seconds=3600, jobs=1))


def finding(text, *routes, **scope):
    """The shortest. Its case must play on the simulation."""
    found = findings(search(text, *routes, **scope))[0]
    Play(text)("\n".join(line.partition("#")[0] for line in found.case))
    assert found.case[-1].startswith("expect")
    return found


def is_clean(text, *routes, **scope):
    outcomes = search(text, *routes, **scope)
    return bool(outcomes) and all(it.complete and not it.finding for it in outcomes)
