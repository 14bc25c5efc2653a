"""Settings of the interpreter that shorten the time for which other threads can keep a stop waiting."""

import contextlib
import gc
import sys
from collections.abc import Iterator

# On its way a stop gives up the GIL several times, and each time a busy thread may keep it for this long.
SWITCH_INTERVAL = 0.0001


@contextlib.contextmanager
def tuned_for_stops() -> Iterator[None]:
    """For a box that has been built. A collection stops every thread, so it is spared the layout and the table."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_INTERVAL)
    gc.collect()
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
        sys.setswitchinterval(usual)
