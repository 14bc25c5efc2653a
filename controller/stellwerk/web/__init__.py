"""The panel in a browser, and the HTTP API. The web process serves them, so that no page can delay a stop.

It offers nothing itself.

    access  roles and their tokens
    link    what the box and the web process tell each other
    host    in the box's process: starts and watches the web process, and answers it
    server  in the web process: HTTP, the event stream, drawings and printouts
    static  the pages: plain ES modules, with no build step
"""

__all__: list[str] = []
