"""The safety kernel: events in, effects out. No I/O, no clock, no threads.

It offers nothing itself. Each of its packages imports only those below it here.

    views        the state as the outside sees it
    memory       what outlasts a restart
    kernel       the one entrance
    requests     buttons and unstaffed line ends, which ask for routes as a signaller would
    supervision  acting on what trains do, signals passed at stop, and what each signal shows
    routes       the route machine, with its guards and actions
    permissions  where the Zugleiter's register and the line block hold routes
    sites        keys, locks, point panels and local areas
    elements     points, derailers, bars and the model clock
    trains       what detectors report, and from that, where trains are
    model        events, effects, the state, and the working space of one event
"""

__all__: list[str] = []
