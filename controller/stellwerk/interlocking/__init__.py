"""The safety kernel: events in, effects out. No I/O, no clock, no threads.

It offers nothing itself. Each of its packages imports only those above it here.

    model        events, effects, the state, and the working space of one event
    trains       where trains are
    elements     points, derailers, bars and the model clock
    sites        keys, locks, point panels and local areas
    permissions  where the Zugleiter's register and the line block hold routes
    routes       the route machine, with its guards and actions
    supervision  what detectors report, signals passed at stop, and what each signal shows
    requests     buttons and unstaffed line ends, which ask for routes as a signaller would
    kernel       the one entrance
    memory       what outlasts a restart
    views        the state as the outside sees it
"""

__all__: list[str] = []
